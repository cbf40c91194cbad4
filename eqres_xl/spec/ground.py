"""The constants of boring logs and liquefaction, and the column in which a user gives their own finding."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.constants import Assumption, Constant
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text

METRES = units.symbol("m", {1.0: "m メートル gl-m gl−m", 0.01: "cm", 0.001: "mm"})
PERCENT = units.symbol("%", {1.0: "%"})
KN_PER_M3 = units.symbol("kN/m³", {1.0: "kn/m3 kn/m^3", 9.80665: "t/m3 tf/m3 g/cm3 mg/m3 t/m^3 g/cm^3"})

LIQUEFACTION = Field(
    "liquefaction",
    Text("Liquefaction finding", "液状化の所見"),
    "text",
    help=Text(
        "Your own words, printed in place of the finding from a boring log. They change no figure.",
        "ボーリングによる判定に代えて記載する所見。計算結果には影響しません。",
    ),
    aliases=("液状化", "液状化判定", "液状化の可能性", "液状化危険度", "液状化所見", "液状化リスク"),
)
NOT_IN_PML = Text(
    "Liquefaction changes the PML only through a foundation curve that the user gives.",
    "液状化は、基礎のフラジリティを指定した場合に限り、それを通じて PML に反映されます。",
)

_AIJ = Text(
    "AIJ, Recommendations for Design of Building Foundations (2019), as public programs give it",
    "日本建築学会 建築基礎構造設計指針（2019）。公開プログラムで確認",
)
_CHOSEN = Text("This project's choice", "本プロジェクトで設定")
_FUKUI = Text(
    "Median by soil name, in 1,227 samples of Fukui Prefecture's open data",
    "福井県のオープンデータ 1,227 試料の、土質名ごとの中央値",
)
_USUAL = Text("A usual value for such soil", "この土質の一般的な値")

AIJ_METHOD = Assumption("liquefaction:aij", Text("FL and PL", "FL値・PL値"), "AIJ 2019", "public", _AIJ)
STRAIN_CHART = Assumption(
    "liquefaction:strain",
    Text("Cyclic shear strain, for Dcy", "繰返しせん断ひずみ（Dcy 用）"),
    "0.5–8%",
    "public",
    Text(
        "A third party's reading of the chart in the AIJ's recommendations",
        "建築基礎構造設計指針の図を第三者が読み取った値",
    ),
)
IMAI = Assumption(
    "vs:imai",
    Text("Vs from N", "N値による Vs"),
    "97.0 N^0.314",
    "public",
    Text("Imai's equation for all soils, at second hand", "今井の式（全土質）。二次資料で確認"),
)
ROAD_BRIDGE = Assumption(
    "vs:road_bridge",
    Text("Vs from N and soil", "N値と土質による Vs"),
    "100 N^(1/3), 80 N^(1/3)",
    "public",
    Text(
        "Specifications for Highway Bridges, for clay and for sand, at second hand",
        "道路橋示方書（粘性土・砂質土）。二次資料で確認",
    ),
)

MAGNITUDE = Constant(
    "liquefaction_magnitude",
    7.5,
    Text("Magnitude for liquefaction", "液状化判定のマグニチュード"),
    "public",
    _AIJ,
    minimum=5,
    maximum=9.5,
)
FINES_LIMIT = Constant(
    "liquefaction_fines_limit",
    35.0,
    Text("Most fines in soil that is assessed", "判定対象とする細粒分含有率の上限"),
    "public",
    _AIJ,
    PERCENT,
    maximum=100,
)
MOST_N = Constant(
    "most_n_value",
    300.0,
    Text("Greatest N converted from a refusal", "換算N値の上限"),
    "assumed",
    _CHOSEN,
    minimum=50,
    maximum=1500,
)
BASE_THICKNESS = Constant(
    "base_thickness",
    5.0,
    Text("Least thickness of the base of the ground period", "地盤周期の基盤とみなす最小の層厚"),
    "assumed",
    _CHOSEN,
    METRES,
    maximum=50,
)
BORING_REACH = Constant(
    "boring_reach",
    200.0,
    Text("Distance within which a log serves a building", "ボーリングを建物に対応づける距離"),
    "assumed",
    _CHOSEN,
    METRES,
    maximum=5000,
)


def _fines(key: str, value: float, soil: Text) -> Constant:
    label = Text("Fines content of {soil}", "細粒分含有率（{soil}）").format(soil=soil)
    return Constant(f"fines_{key}", value, label, "inferred", _FUKUI, PERCENT, maximum=100, positive=False)


def _weight(key: str, value: float, soil: Text) -> Constant:
    label = Text("Unit weight of {soil}", "単位体積重量（{soil}）").format(soil=soil)
    return Constant(f"unit_weight_{key}", value, label, "assumed", _USUAL, KN_PER_M3, minimum=10, maximum=30)


class Soil(NamedTuple):
    """A class of soil, with what is assumed of it where nothing was measured."""

    group: str  # fill, gravel, sand, clay, rock or unknown
    fines: Constant | None
    unit_weight: Constant
    borderline: bool = False  # its samples lie on both sides of the limit of fines, so it is assessed


_GRAVEL = _weight("gravel", 20.0, Text("gravel and rock", "礫・岩"))
_SAND = _weight("sand", 18.0, Text("sand and fill", "砂・盛土"))
_CLAY = _weight("clay", 17.0, Text("clay and silt", "粘土・シルト"))
_SAND_FINES = _fines("sand", 14.0, Text("sand", "砂"))
SOILS = {
    "gravel": Soil("gravel", _fines("gravel", 9.0, Text("gravel", "礫・砂礫")), _GRAVEL),
    "silty_gravel": Soil(
        "gravel", _fines("silty_gravel", 17.0, Text("silty gravel", "シルト混じり礫")), _GRAVEL
    ),
    "sand": Soil("sand", _SAND_FINES, _SAND),
    "sand_with_silt": Soil(
        "sand", _fines("sand_with_silt", 23.0, Text("sand with silt", "シルト混じり砂")), _SAND
    ),
    "silty_sand": Soil("sand", _fines("silty_sand", 39.0, Text("silty sand", "シルト質砂")), _SAND, True),
    "fill": Soil("fill", _fines("fill", 40.0, Text("fill", "盛土・埋土")), _SAND, True),
    "sandy_silt": Soil("clay", _fines("sandy_silt", 63.0, Text("sandy silt", "砂質シルト")), _CLAY),
    "clay": Soil("clay", _fines("clay", 97.0, Text("clay and silt", "粘土・シルト")), _CLAY),
    "rock": Soil("rock", None, _GRAVEL),
    "unknown": Soil("unknown", _SAND_FINES, _SAND),
}
CONSTANTS = (
    MAGNITUDE,
    FINES_LIMIT,
    MOST_N,
    BASE_THICKNESS,
    *dict.fromkeys(soil.fines for soil in SOILS.values() if soil.fines),
    _GRAVEL,
    _SAND,
    _CLAY,
)
