"""Constants by which sources become events."""

from __future__ import annotations

from eqres_xl.spec import units
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.text import Text

_STEP = Text(
    "Fine enough for the PEER verification cases that have scatter.",
    "ばらつきを考慮する PEER の検証問題を再現できる細かさ。",
)
_PEER = Text("PEER's verification instructions, Set 1.", "PEER の検証問題（Set 1）の設定。")

RENEWAL_START = Constant(
    "renewal_start_year",
    2026,
    Text("Year at whose start renewal (BPT) rates are evaluated", "更新過程（BPT）の評価基準年（1月1日）"),
    "assumed",
    Text(
        "Fixed, so that a result does not change with the day on which it is computed.",
        "計算した日によって結果が変わらないよう、固定しています。",
    ),
    minimum=1,
    maximum=3000,
)
RENEWAL_WINDOW = Constant(
    "renewal_window",
    30,
    Text("Window over which renewal (BPT) rates are averaged", "更新過程（BPT）の頻度を平均する期間"),
    "assumed",
    Text("The period of the national hazard maps.", "全国地震動予測地図と同じ期間。"),
    units.YEARS,
    minimum=0.01,
    maximum=10_000,
)
RENEWAL_CHANCES = Constant(
    "renewal_chances",
    1,
    Text(
        "Chances follow renewal cycles (1) or are Poisson (0)", "確率に更新過程を考慮（1）／ポアソン過程（0）"
    ),
    "public",
    Text(
        "The national hazard maps take a renewal source's chance from its BPT distribution.",
        "全国地震動予測地図と同様に、更新過程の震源の確率を BPT 分布から求めます。",
    ),
    maximum=1,
    positive=False,
)
APERIODICITY = Constant(
    "default_aperiodicity",
    0.24,
    Text("BPT aperiodicity where none is given", "BPT分布のばらつき α の既定値"),
    "public",
    Text("J-SHIS's value for active faults (NIED).", "J-SHIS（防災科研）の活断層に対する値。"),
    minimum=0.05,
    maximum=2,
)
MAGNITUDE_STEP = Constant(
    "magnitude_step",
    0.1,
    Text("Widest magnitude bin", "マグニチュードの刻み幅（上限）"),
    "assumed",
    _STEP,
    minimum=0.005,
    maximum=1,
)
AREA_STEP = Constant(
    "area_step",
    5.0,
    Text("Spacing of an area's points", "領域震源の格子間隔"),
    "assumed",
    _STEP,
    units.KILOMETRES,
    minimum=0.1,
    maximum=200,
)
RUPTURE_STEP = Constant(
    "rupture_step",
    1.0,
    Text("Spacing of floating ruptures", "断層内で破壊域を動かす間隔"),
    "assumed",
    _STEP,
    units.KILOMETRES,
    minimum=0.01,
    maximum=200,
)
RUPTURE_AREA_OFFSET = Constant(
    "rupture_area_offset",
    4.0,
    Text("Magnitude less log10 of the rupture area in km²", "マグニチュード − log10 破壊面積（km²）"),
    "public",
    _PEER,
    minimum=2,
    maximum=6,
)
RUPTURE_ASPECT = Constant(
    "rupture_aspect",
    2.0,
    Text("Length over width of a floating rupture", "破壊域の長さ ÷ 幅"),
    "public",
    _PEER,
    minimum=0.1,
    maximum=20,
)
FINITE_FROM = Constant(
    "scenario_finite_from",
    6.0,
    Text("Magnitude from which a scenario has a rupture plane", "想定地震を断層面として扱う規模の下限"),
    "assumed",
    Text(
        "A smaller rupture is under 15 km long. Below this, a scenario with no strike or dip is a point.",
        "これより小さい地震の断層は長さ 15 km 未満。走向・傾斜角の指定がなければ点震源とする。",
    ),
    maximum=11,
)
JAPAN_MAX_DISTANCE = Constant(
    "japan_max_distance",
    400.0,
    Text("Cut-off distance of the Japan model", "日本モデルの打ち切り距離"),
    "assumed",
    Text(
        "Beyond it, the largest earthquakes give a median of about 2 cm/s.",
        "これより遠いと、最大級の地震でも最大速度の中央値は 2 cm/s 程度です。",
    ),
    units.KILOMETRES,
    minimum=50,
    maximum=20_100,
)
TRENCH_LIMIT = Constant(
    "trench_correction_limit",
    3.0,
    Text("Greatest factor of the trench correction", "異常震域補正（太平洋プレート）の倍率の上限"),
    "assumed",
    Text(
        "What NIED's correction gives at Choshi, Honshu's nearest point to the trench, for an earthquake "
        "140 km deep. Unbounded, it passes 12 in the Ogasawara Islands.",
        "本州で海溝に最も近い銚子で、深さ 140 km の地震に対して防災科研の補正式が与える倍率。"
        "上限がないと、小笠原諸島では12倍を超えます。",
    ),
    minimum=1,
    maximum=1000,
)
NANKAI_PROBABILITY = Constant(
    "nankai_probability",
    0.79,
    Text("Chance of a Nankai Trough earthquake in 30 years", "南海トラフの地震の30年発生確率"),
    "inferred",
    Text(
        "Unless it is set, it follows from J-SHIS's interval of 88.2 years and the year of evaluation. In "
        "September 2025 the Earthquake Research Committee published both 60–90% or more, and 20–50%.",
        "指定がなければ、J-SHIS の発生間隔 88.2 年と評価基準年から求めます。"
        "地震調査委員会は2025年9月に「60〜90%程度以上」と「20〜50%」を併記して公表しています。",
    ),
    minimum=0.01,
    maximum=0.99,
)
JAPAN_CONSTANTS = (RENEWAL_START, RENEWAL_WINDOW, JAPAN_MAX_DISTANCE, TRENCH_LIMIT, NANKAI_PROBABILITY)
TABLE_CONSTANTS = (APERIODICITY, MAGNITUDE_STEP, AREA_STEP, RUPTURE_STEP, RUPTURE_AREA_OFFSET, RUPTURE_ASPECT)
CONSTANTS = (*JAPAN_CONSTANTS, *TABLE_CONSTANTS)
