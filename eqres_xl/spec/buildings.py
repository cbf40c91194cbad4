"""The buildings table."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, namings, particulars, sites, standard_columns, units
from eqres_xl.spec.component_columns import (
    COSTS,
    CURVE_NAMES,
    LOG_STDS,
    MEDIANS,
    OVERRIDABLE,
)
from eqres_xl.spec.fields import Choice, Field, Naming, TableSpec
from eqres_xl.spec.graded_columns import COST_TOTAL, ISOLATED, LOSS_MODEL, OWNERSHIP, STOREYS, STRENGTH_FACTOR
from eqres_xl.spec.ground import LIQUEFACTION
from eqres_xl.spec.text import Text

A0 = Field(
    "a0",
    Text("Basic acceleration A0", "基本最大加速度 A0"),
    unit=units.ACCELERATION,
    help=Text(
        "From the map in the AIJ 1993 load recommendations; Tokyo is 200. A hazard table takes its place.",
        "建築物荷重指針（1993）の地図の値。東京は 200。ハザード表があればそちらを使います。",
    ),
    aliases=("基本最大加速度", "基本加速度", "basic acceleration"),
    positive=True,
    maximum=5000,
    digits=0,
)
IS_VALUE = Field(
    "is_value",
    Text("Is value", "Is値"),
    help=Text(
        "The seismic index from a seismic diagnosis. It already includes any piloti.",
        "耐震診断による構造耐震指標。ピロティの影響は Is値に含まれています。",
    ),
    aliases=(
        "is",
        "構造耐震指標",
        "構造耐震指標Is",
        "構造耐震指標Is値",
        "耐震指標",
        "耐震指標Is値",
        "Is指標",
        "seismic index",
    ),
    positive=True,
    maximum=10,
    digits=2,
    naming=namings.IS_VALUE,
)
STRUCTURE = Field(
    "structure",
    Text("Structure type", "構造種別"),
    "choice",
    help=Text(
        "With the year, chooses the fragility curves when there is no Is value.",
        "Is値がないとき、建築年とあわせて被害関数を選びます。",
    ),
    aliases=(
        "構造",
        "構造形式",
        "主要構造",
        "主体構造",
        "建物構造",
        "構造区分",
        "構造・規模",
        "構造・階数",
        "構造/階数",
    ),
    naming=namings.STRUCTURE,
    choices=(
        Choice("RC", Text("RC", "RC造"), ("鉄筋コンクリート造", "鉄筋コンクリート", "reinforced concrete")),
        Choice(
            "SRC",
            Text("SRC", "SRC造"),
            ("鉄骨鉄筋コンクリート造", "鉄骨鉄筋コンクリート", "steel reinforced concrete"),
        ),
        Choice("S", Text("Steel", "S造"), ("鉄骨造", "鉄骨", "重量鉄骨造", "重量鉄骨")),
        Choice(
            "LS", Text("Light steel", "軽量S造"), ("LS造", "軽量S", "軽量鉄骨造", "軽量鉄骨", "LGS", "LGS造")
        ),
        Choice("W", Text("Wood", "木造"), ("W造", "木", "wooden", "timber")),
    ),
)
YEAR = Field(
    "year",
    Text("Year built", "建築年"),
    "year",
    help=Text(
        "Such as 1975, 昭和50年 or a date. Blank uses Murao's curves for all eras.",
        "1975、昭和50年、日付など。空欄なら全年代の被害関数を使います。",
    ),
    aliases=(
        "built",
        "construction year",
        "竣工年",
        "竣工",
        "建設年",
        "建築年代",
        "建設年代",
        "竣工年月",
        "竣工年月日",
        "竣工日",
        "建築年月",
        "建築年月日",
        "建築時期",
        "築年",
        "築年月",
        "築年月日",
        "竣工時期",
        "竣工年度",
        "建築年度",
        "建設年度",
        "建築年次",
        "新築年月",
        "新築年月日",
        "完成年",
        "完成年月",
        "completion year",
        "year of construction",
    ),
    naming=namings.YEAR,
    minimum=1800,
    maximum=2200,
    digits=0,
)
# A raw cell, because it holds either one of its choices or a number.
PILOTI = Field(
    "piloti",
    Text("Piloti", "ピロティ"),
    "raw",
    help=Text(
        "An open ground storey in an RC or SRC building: none, full, uneven, or a shape factor up to 1.",
        "RC・SRC造のピロティ。なし・あり・偏在、または形状係数（1 以下）。",
    ),
    aliases=("piloti factor", "ピロティ係数", "ピロティ有無", "ピロティの有無", "ピロティー", "形状係数"),
    choices=(
        Choice("none", Text("None", "なし"), ("no", "n", "false", "無", "無し", "×")),
        Choice("full", Text("Full", "あり"), ("yes", "y", "true", "有", "有り", "全面", "全体", "○", "〇")),
        Choice("uneven", Text("Uneven", "偏在"), ("偏心", "一部", "partial")),
    ),
    positive=True,
    maximum=1,
    digits=2,
)
CONSTRUCTION_DAYS = Field(
    "construction_days",
    Text("Construction period", "工期"),
    unit=units.DAYS,
    help=Text(
        "Days to rebuild. Blank estimates it from the total cost.",
        "建て替えに要する日数。空欄なら再調達価格から推定します。",
    ),
    aliases=("工期日数", "建設日数", "建設工期"),
    minimum=0,
    maximum=36_500,
    digits=0,
)
DAILY_LOSS = Field(
    "daily_loss",
    Text("Loss per day closed", "1日あたりの営業損失"),
    unit=units.MONEY_PER_DAY,
    help=Text("Business lost for each day closed. Blank is 0.", "営業停止1日あたりの損失額。空欄は 0。"),
    aliases=(
        "1日当たりの損失額",
        "1日あたりの損失額",
        "1日当たりの営業損失",
        "1日あたり損失",
        "1日当たり損失",
        "営業損失日額",
        "日額損失",
        "休業損失日額",
        "1日あたりの休業損失",
        "1日当たりの休業損失",
        "1日あたり休業損失",
        "business loss per day",
    ),
    minimum=0,
    maximum=1e12,
    default=0.0,
    digits=2,
)
RETURN_PERIOD = replace(
    curves.RETURN_PERIOD,
    help=Text(
        "For NEL and PML. 475 years is a 10% chance in 50 years.",
        "NEL と PML を求める再現期間。475年は50年超過確率10%に当たります。",
    ),
    minimum=2,
    maximum=1e6,
    default=475.0,
)
SCENARIO_PGV = replace(
    curves.PGV,
    key="scenario_pgv",
    label=Text("Scenario PGV", "想定地震の最大速度"),
    help=Text(
        "A surface PGV for NEL and PML, in place of the return period's. No amplification is applied.",
        "再現期間の代わりに NEL と PML に使う地表の最大速度。地盤増幅率は掛けません。",
    ),
    aliases=("想定最大速度", "想定PGV", "シナリオPGV"),
    maximum=5000,
)
PML_METHOD = Field(
    "pml_method",
    Text("PML method", "PML算定法"),
    "choice",
    help=Text(
        "beta fits a beta distribution to the event tree; exact is the tree's own 90% point; factor is a "
        "multiple of NEL. Blank is exact in the standard and graded models, and beta in the paper's.",
        "ベータ分布はイベントツリーの平均と分散に当てはめ、厳密はツリーそのものの90%点、"
        "係数は NEL の定数倍です。空欄なら、標準・段階損失モデルでは厳密、論文モデルではベータ分布。",
    ),
    aliases=("PML算定方法", "PMLの算定法", "PML手法", "PML方式"),
    choices=(
        Choice("beta", Text("Beta", "ベータ分布"), ("ベータ", "β", "β分布")),
        Choice("exact", Text("Exact", "厳密"), ("厳密解", "厳密値")),
        Choice("factor", Text("Factor", "係数"), ("係数法", "倍率")),
    ),
)
PML_FACTOR = Field(
    "pml_factor",
    Text("PML factor", "PML係数"),
    help=Text("PML over NEL for the factor method. Blank is 3.30.", "係数法での PML ÷ NEL。空欄なら 3.30。"),
    aliases=("PML倍率",),
    positive=True,
    maximum=100,
    digits=2,
)
TARGET_PML_RATIO = Field(
    "target_pml_ratio",
    Text("Target PML ratio", "目標PML率"),
    "ratio",
    help=Text(
        "Such as 15%. Gives the Is value needed to bring PML down to this share of the total cost.",
        "15% など。PML をこの比率以下にするのに必要な Is値を求めます。",
    ),
    aliases=("目標PML比率",),
    positive=True,
    maximum=1,
    digits=1,
)


def _after_retrofit(field: Field) -> Field:
    aliases: list[str] = []
    for when in ("補強後", "改修後"):
        for name in (field.label.ja, *field.aliases):
            aliases += [when + name, name + when]
    naming = Naming(cells=field.naming.cells)
    if field is IS_VALUE:
        naming = namings.RETROFIT_IS_VALUE
    return replace(
        field,
        key=f"retrofit_{field.key}",
        label=Text("{f} after retrofit", "補強後の{f}").format(f=field.label),
        help=Text("Blank leaves it as it is.", "空欄なら現状のままです。"),
        aliases=tuple(aliases),
        naming=naming,
    )


# Each of these has a twin, retrofit_<key>, that takes its place after the retrofit.
RETROFITTABLE = (IS_VALUE, PILOTI, *CURVE_NAMES.values(), *MEDIANS.values(), ISOLATED, STRENGTH_FACTOR)
RETROFITS = {field.key: _after_retrofit(field) for field in RETROFITTABLE}
RETROFIT_COST = Field(
    "retrofit_cost",
    Text("Retrofit cost", "補強費用"),
    unit=units.MONEY,
    help=Text("Gives the benefit-cost ratio.", "入力すると費用便益比を求めます。"),
    aliases=(
        "補強費",
        "補強工事費",
        "改修費",
        "改修費用",
        "耐震補強費",
        "耐震補強費用",
        "耐震補強工事費",
        "耐震改修費",
    ),
    positive=True,
    maximum=1e12,
    digits=1,
)
RETROFIT_LIFE = Field(
    "retrofit_life",
    Text("Remaining life", "残存供用年数"),
    unit=units.YEARS,
    help=Text(
        "Years over which the retrofit pays back. Blank assumes 30.",
        "補強の効果を見込む年数。空欄なら30年と仮定します。",
    ),
    aliases=("供用年数", "供用期間", "残存年数"),
    positive=True,
    maximum=1000,
    digits=0,
)
DISCOUNT_RATE = Field(
    "discount_rate",
    Text("Discount rate", "割引率"),
    "ratio",
    help=Text("A year, such as 4%. Blank assumes 4%.", "年率（4% など）。空欄なら 4% と仮定します。"),
    minimum=0,
    maximum=0.5,
    digits=1,
)

BUILDINGS = TableSpec(
    "buildings",
    Text("Buildings", "建物"),
    (
        sites.ID,
        sites.NAME,
        sites.ADDRESS,
        STRUCTURE,
        YEAR,
        IS_VALUE,
        COST_TOTAL,
        STOREYS,
        ISOLATED,
        STRENGTH_FACTOR,
        OWNERSHIP,
        sites.LAT,
        sites.LON,
        A0,
        sites.AMPLIFICATION,
        sites.AVS30,
        PILOTI,
        LOSS_MODEL,
        *COSTS.values(),
        CONSTRUCTION_DAYS,
        DAILY_LOSS,
        RETURN_PERIOD,
        SCENARIO_PGV,
        PML_METHOD,
        PML_FACTOR,
        TARGET_PML_RATIO,
        RETROFITS["is_value"],
        RETROFIT_COST,
        RETROFIT_LIFE,
        DISCOUNT_RATE,
        *(field for key in OVERRIDABLE for field in (MEDIANS[key], LOG_STDS[key])),
        *CURVE_NAMES.values(),
        *(field for key, field in RETROFITS.items() if key != "is_value"),
        *standard_columns.COLUMNS,
        LIQUEFACTION,
        *particulars.COLUMNS,
    ),
    Text(
        "A row per building: its address (or latitude and longitude, A0 or a hazard table), its structure "
        "and year (or Is value, or curve), and its replacement cost. With no cost, the ratios still come.",
        "1行に1棟。所在地（または緯度経度・A0・ハザード表）、構造種別と建築年（または Is値・曲線名）、"
        "再調達価格を入力します。再調達価格がなくても損失率は求まります。",
    ),
    unique="id",
)
