"""The components of a building, and the columns of the buildings table that each of them has."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, namings, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text

COMPONENTS = {
    "foundation": Text("Foundation", "基礎"),
    "structure": Text("Structure", "躯体"),
    "equipment": Text("Equipment", "設備"),
    "finish": Text("Finish", "仕上げ"),
    "other": Text("Other", "その他"),
}
NON_STRUCTURAL = ("equipment", "finish", "other")
OVERRIDABLE = ("foundation", *NON_STRUCTURAL)
_SPELLINGS = {
    "finish": ("仕上げ", "仕上"),
    "structure": ("躯体", "構造体", "く体"),
    "equipment": ("設備", "設備機器"),
}
_COST_NAMES = {
    "structure": ("構造躯体", "構造部材", "構造工事費", "主体構造費", "structural cost"),
    "equipment": ("建築設備", "附属設備", "付属設備", "建物附属設備", "建物付属設備", "MEP", "M&E"),
    "finish": ("建築仕上げ", "建築仕上", "仕上材", "finishes", "finishing"),
}


def _component_aliases(component: str, *endings: str) -> tuple[str, ...]:
    names = _SPELLINGS.get(component, (COMPONENTS[component].ja,))
    return tuple(name + ending for name in names for ending in endings)


_COST_HELP = Text(
    "Replacement cost of this component. One total cost can stand in for all the components.",
    "この部位の再調達価格。部位別の代わりに、建物全体の再調達価格1つでもかまいません。",
)
_FOUNDATION_COST_HELP = Text(
    "Replacement cost. In the standard and graded models it is damaged with the structure. In the paper's "
    "model it adds foundation failure, which loses the whole building.",
    "再調達価格。標準・段階損失モデルでは、躯体と同じ損失率とします。"
    "論文モデルでは、入力すると基礎被害（建物全損）の分岐が加わります。",
)
COSTS = {
    key: Field(
        f"cost_{key}",
        Text("{c} cost", "{c}の再調達価格").format(c=name),
        unit=units.MONEY,
        help=_FOUNDATION_COST_HELP if key == "foundation" else _COST_HELP,
        aliases=(
            *_component_aliases(key, "", "再調達価格", "価格", "費", "工事費", "費用", "コスト"),
            f"再調達価格{name.ja}",
            *_COST_NAMES.get(key, ()),
        ),
        naming=namings.COSTS[key],
        minimum=0,
        maximum=1e12,
        digits=1,
    )
    for key, name in COMPONENTS.items()
}
CURVE_NAMES = {
    key: Field(
        f"{key}_curve",
        Text("{c} curve", "{c}の曲線名").format(c=name),
        "text",
        help=Text(
            "A name from the curves table. It takes the place of the other ways to give this fragility.",
            "フラジリティ曲線の表にある名前。この部位のほかの指定より優先します。",
        ),
        aliases=_component_aliases(key, "曲線", "曲線名", "カーブ", "フラジリティ"),
    )
    for key, name in COMPONENTS.items()
}
_BLANK_IS_DEFAULT = Text("Blank uses the assumed default.", "空欄なら仮定の既定値を使います。")
MEDIANS = {
    key: replace(
        curves.MEDIAN,
        key=f"{key}_median",
        label=Text("{c} median", "{c}の耐力中央値").format(c=COMPONENTS[key]),
        unit=units.VELOCITY,
        help=Text("The PGV at which damage has a 50% chance. {b}", "被害確率が50%となる最大速度。{b}").format(
            b=_BLANK_IS_DEFAULT
        ),
        aliases=_component_aliases(key, "中央値", "の中央値", "耐力中央値"),
        required=False,
    )
    for key in OVERRIDABLE
}
LOG_STDS = {
    key: replace(
        curves.LOG_STD,
        key=f"{key}_log_std",
        label=Text("{c} log std", "{c}の対数標準偏差").format(c=COMPONENTS[key]),
        help=Text("ζ, in natural logarithms. {b}", "ζ（自然対数）。{b}").format(b=_BLANK_IS_DEFAULT),
        aliases=_component_aliases(key, "対数標準偏差"),
        required=False,
    )
    for key in OVERRIDABLE
}
