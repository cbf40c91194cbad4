"""The results of the ground job, and those that a boring log adds to a building's."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.inputs.borings import columns
from eqres_xl.spec import ground, sites, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.ground import METRES, PERCENT
from eqres_xl.spec.text import BLANK, Text

_KPA = units.symbol("kPa", {1.0: "kpa"})
_CENTIMETRES = units.symbol("cm", {1.0: "cm"})
_SECONDS = units.Unit(Text("s", "秒"), {"s": 1.0})

LOG_ID = replace(columns.LOG_ID, help=BLANK)
FILE = Field("file", Text("File", "ファイル"), "text")
LABORATORY_FILE = Field("laboratory_file", Text("Laboratory file", "土質試験のファイル"), "text")
LENGTH = Field("length", Text("Length", "掘進長"), unit=METRES, digits=2)
TEST_COUNT = Field("tests", Text("Tests", "貫入試験の数"), "integer")
WATER_DEPTH = replace(
    columns.WATER_DEPTH, help=Text("Below the surface, as used.", "判定に用いた、地表面からの深さ。")
)
AVS30 = replace(
    sites.AVS30,
    help=Text(
        "The travel-time mean of Vs over the top 30 m. Below a shorter log, its last Vs is continued.",
        "表層30 mの平均S波速度（走時平均）。柱状図より深い部分には、最下部の Vs を延長します。",
    ),
)
AMPLIFICATION = replace(
    sites.AMPLIFICATION,
    help=Text(
        "Of PGV over Vs 400 bedrock, from AVS30.", "AVS30 から求めた、工学的基盤に対する最大速度の増幅率。"
    ),
)
BUILT_IN_AMPLIFICATION = Field(
    "amplification_built_in",
    Text("Built-in amplification", "地盤増幅率（内蔵値）"),
    help=Text(
        "J-SHIS's figure for the place, to compare with the boring log's.",
        "ボーリングによる値と比べるための、その位置の J-SHIS の値。",
    ),
    digits=2,
)
GROUND_PERIOD = Field(
    "ground_period",
    Text("Ground period", "地盤周期"),
    unit=_SECONDS,
    help=Text(
        "TG = 4 Σ H/Vs, down to clay of N 25, sand of N 50 or Vs 300. A lower bound if no base is reached.",
        "TG = 4ΣH/Vs。N値25以上の粘性土、N値50以上の砂質土、Vs 300 以上の層を基盤とします。"
        "基盤に達していなければ下限値です。",
    ),
    digits=2,
)
GROUND_CLASS = Field(
    "ground_class",
    Text("Ground class", "地盤種別"),
    "integer",
    help=Text(
        "1 up to a period of 0.2 s, 2 up to 0.75 s, and 3 above.",
        "地盤周期 0.2 秒以下が第1種、0.75 秒以下が第2種、それを超えると第3種。",
    ),
)
BASE_DEPTH = Field(
    "base_depth",
    Text("Depth of the base", "基盤の深度"),
    unit=METRES,
    help=Text("Blank if the log does not reach it.", "基盤に達していなければ空欄。"),
    digits=1,
)
STATUS = Field(
    "liquefaction_status",
    Text("Liquefaction assessed", "液状化判定の範囲"),
    "choice",
    help=Text("How far the log lets liquefaction be assessed.", "柱状図から液状化を判定できた範囲。"),
    choices=(
        Choice("assessed", Text("In full", "全深度")),
        Choice("partial", Text("Top part only", "浅部のみ")),
        Choice("no_n_values", Text("No: no N values", "判定不能（N値なし）")),
        Choice("no_water_level", Text("No: no water level", "判定不能（水位なし）")),
    ),
)
FINDING = Field("finding", ground.LIQUEFACTION.label, "text")
SITE_FINDING = replace(
    ground.LIQUEFACTION,
    help=Text(
        "Your own finding, or else that from the boring log.", "入力された所見、またはボーリングによる判定。"
    ),
)

PGA = Field("pga", Text("Acceleration", "地表面水平加速度"), unit=units.ACCELERATION, digits=0)
PL = Field(
    "pl",
    Text("PL", "PL値"),
    help=Text(
        "The liquefaction index: ∫ max(0, 1 − FL) (10 − 0.5 z) dz over the top 20 m.",
        "液状化指数。深さ20 mまでの ∫ max(0, 1 − FL)(10 − 0.5z) dz。",
    ),
    digits=1,
)
PL_CLASS = Field(
    "pl_class",
    Text("Liquefaction risk", "液状化の危険度"),
    "choice",
    help=Text("By PL: 0, up to 5, up to 15, and above.", "PL値が 0、5以下、15以下、15超で区分します。"),
    choices=(
        Choice("very_low", Text("very low", "かなり低い")),
        Choice("low", Text("low", "低い")),
        Choice("high", Text("high", "高い")),
        Choice("very_high", Text("very high", "極めて高い")),
    ),
)
DCY = Field(
    "dcy",
    Text("Dcy", "Dcy"),
    unit=_CENTIMETRES,
    help=Text(
        "The surface's displacement: the cyclic strain summed over the ground with FL below 1.",
        "地表面の動的変位。FL が 1 未満の層の繰返しせん断ひずみを積分した値。",
    ),
    digits=1,
)
LEAST_FL = Field("least_fl", Text("Least FL", "最小の FL値"), digits=2)
THICKNESS = Field(
    "liquefied_thickness", Text("Thickness with FL < 1", "FL < 1 の層厚"), unit=METRES, digits=1
)

SOURCES = (
    Choice("measured", Text("Measured", "実測")),
    Choice("layer", Text("Same layer", "同じ層の試料")),
    Choice("given", Text("As given", "入力値")),
    Choice("n_value", Text("From N", "N値から推定")),
    Choice("assumed", Text("Assumed", "仮定")),
)
DEPTH = replace(
    columns.DEPTH,
    help=Text("In XML, 0.15 m below the test's start.", "XML では、試験の開始深度の 0.15 m 下。"),
)
SOIL = replace(columns.SOIL, help=BLANK)
N_VALUE = replace(
    columns.N_VALUE, kind="number", digits=1, help=Text("Blows for 30 cm.", "貫入量30 cmに換算した打撃回数。")
)
FINES = replace(columns.FINES, help=BLANK)
FINES_SOURCE = Field("fines_source", Text("Fines from", "Fc の出典"), "choice", choices=SOURCES)
UNIT_WEIGHT = replace(columns.UNIT_WEIGHT, help=BLANK)
WEIGHT_SOURCE = Field("unit_weight_source", Text("Weight from", "重量の出典"), "choice", choices=SOURCES)
TOTAL_STRESS = Field("total_stress", Text("Total stress", "全応力"), unit=_KPA, digits=1)
EFFECTIVE_STRESS = Field("effective_stress", Text("Effective stress", "有効応力"), unit=_KPA, digits=1)
NA = Field("na", Text("Na", "補正N値 Na"), help=Text("N √(100/σ′) + ΔNf.", "N√(100/σ′) + ΔNf。"), digits=1)
RESISTANCE = Field(
    "resistance",
    Text("R", "抵抗比 R"),
    help=Text("The liquefaction resistance ratio τl/σ′.", "液状化抵抗比 τl/σ′。"),
    digits=3,
)
STANDS_FOR = Field(
    "thickness",
    Text("Thickness", "層厚"),
    unit=METRES,
    help=Text(
        "Of the saturated ground above 20 m for which a test stands: half-way to its neighbours.",
        "その試験が代表する、深さ20 mまでの飽和層の厚さ（上下の試験との中間まで）。",
    ),
    digits=2,
)
REASON = Field(
    "not_assessed",
    Text("Not assessed", "対象外の理由"),
    "choice",
    choices=(
        Choice("dry", Text("Above water", "水位以浅")),
        Choice("deep", Text("Below 20 m", "20 m以深")),
        Choice("fines", Text("Fines", "細粒土")),
        Choice("dense", Text("N ≥ 50", "N値50以上")),
        Choice("rock", Text("Rock", "岩")),
        Choice("chosen", Text("By choice", "指定による")),
        Choice("no_water_level", Text("No water level", "水位不明")),
    ),
)
STRESS_RATIO = Field(
    "stress_ratio",
    Text("L", "L"),
    help=Text("The cyclic stress ratio τd/σ′.", "繰返しせん断応力比 τd/σ′。"),
    digits=3,
)
FL = Field(
    "fl",
    Text("FL", "FL"),
    help=Text("R/L. Below 1, the soil may liquefy.", "R/L。1 未満で液状化の可能性があります。"),
    digits=2,
)
STRAIN = Field(
    "strain",
    Text("γcy", "γcy"),
    unit=PERCENT,
    help=Text("The cyclic shear strain, where FL is below 1.", "FL が 1 未満の層の繰返しせん断ひずみ。"),
    digits=1,
)

TOP = replace(columns.TOP, help=BLANK)
BOTTOM = replace(columns.BOTTOM, help=BLANK)
VS = replace(columns.VS, help=Text("As used for AVS30.", "AVS30 の計算に用いた値。"))
VS_SOURCE = Field("vs_source", Text("Vs from", "Vs の出典"), "choice", choices=SOURCES)
PERIOD_VS = Field(
    "period_vs",
    Text("Vs for the period", "地盤周期用の Vs"),
    unit=units.SOIL_SPEED,
    help=Text(
        "PS logging, or else by the Specifications for Highway Bridges.",
        "PS検層の値、または道路橋示方書の式による値。",
    ),
    digits=0,
)

BORINGS = Field(
    "boring",
    Text("Boring logs", "使用したボーリング"),
    "text",
    help=Text("The logs that were matched to the building.", "建物に対応づけたボーリング。"),
)
BORING_AVS30 = replace(
    AVS30,
    key="boring_avs30",
    label=Text("AVS30 by boring", "ボーリングによる AVS30"),
    help=Text("The mean over the building's logs.", "建物に対応づけたボーリングの平均。"),
)


def at_pga(field: Field, pga: float) -> Field:
    """Return the field for one acceleration, such as fl_200."""
    label = Text("{label} {pga:g} gal", "{label} {pga:g} gal").format(label=field.label, pga=pga)
    return replace(field, key=f"{field.key}_{pga:g}", label=label)
