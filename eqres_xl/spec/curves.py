"""The two tables of curves that users supply: hazard and fragility."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import units
from eqres_xl.spec.fields import Choice, Field, TableSpec
from eqres_xl.spec.sites import ID
from eqres_xl.spec.text import Text

MAX_STATES = 20

PGV = Field(
    "pgv",
    Text("PGV", "最大速度"),
    unit=units.VELOCITY,
    help=Text("Peak ground velocity.", "地震動の最大速度（PGV）。"),
    aliases=("最大地動速度", "最大速度PGV", "基盤最大速度", "速度", "velocity", "bedrock pgv"),
    minimum=0,
    maximum=1e6,
    digits=1,
)
PGA = Field(
    "pga",
    Text("PGA", "最大加速度"),
    unit=units.ACCELERATION,
    help=Text("Peak ground acceleration.", "地震動の最大加速度（PGA）。"),
    aliases=("最大地動加速度", "最大加速度PGA", "基盤最大加速度", "加速度", "acceleration", "bedrock pga"),
    minimum=0,
    maximum=1e7,
    digits=0,
)
PROBABILITY = Field(
    "probability",
    Text("Exceedance probability", "超過確率"),
    "ratio",
    help=Text(
        "In one year, unless the number of years is stated, as in the header 30年超過確率.",
        "年数の指定（見出しの「30年超過確率」など）がなければ、1年あたりの確率。",
    ),
    aliases=("確率", "probability of exceedance", "poe"),
    minimum=0,
    maximum=1,
)
ANNUAL_PROBABILITY = Field(
    "annual_probability", Text("Annual exceedance probability", "年超過確率"), "ratio", minimum=0, maximum=1
)
RATE = Field(
    "rate",
    Text("Annual exceedance rate", "年超過頻度"),
    unit=units.PER_YEAR,
    help=Text("Times a year that the level is exceeded.", "その強さを超える揺れの、1年あたりの回数。"),
    aliases=(
        "annual rate",
        "exceedance rate",
        "frequency",
        "頻度",
        "超過頻度",
        "年発生率",
        "年発生頻度",
        "発生頻度",
    ),
    minimum=0,
    maximum=1e6,
)
RETURN_PERIOD = Field(
    "return_period",
    Text("Return period", "再現期間"),
    unit=units.YEARS,
    help=Text("The reciprocal of the annual exceedance probability.", "年超過確率の逆数。"),
    minimum=1,
    maximum=1e15,
    digits=0,
)
YEARS = Field(
    "years",
    Text("Years of the hazard probabilities", "超過確率の対象年数"),
    unit=units.YEARS,
    help=Text(
        "The period that the hazard table's probabilities cover, such as 30 or 50. By default 1, or what "
        "the header or a J-SHIS file states.",
        "ハザード表の超過確率が何年間のものか（30、50 など）。"
        "既定は1年、または見出しや J-SHIS ファイルが示す年数。",
    ),
    positive=True,
    maximum=100_000,
    digits=0,
)
HAZARD = TableSpec(
    "hazard",
    Text("Hazard", "ハザード"),
    (
        PGV,
        PGA,
        PROBABILITY,
        RATE,
        RETURN_PERIOD,
        replace(
            ID,
            help=Text(
                "Only for a curve per building: the ID of the building that the row belongs to.",
                "建物ごとに曲線を変える場合のみ、その行が属する建物の ID。",
            ),
        ),
    ),
    Text(
        "A bedrock hazard curve, a row per level: PGV (or PGA) with a probability, "
        "a rate or a return period.",
        "基盤のハザード曲線。1行に1点、最大速度（または最大加速度）と、"
        "超過確率・年超過頻度・再現期間のいずれかを書きます。",
    ),
)

CURVE = Field(
    "curve",
    Text("Curve", "曲線名"),
    "text",
    help=Text("The name by which buildings refer to the curve.", "建物の表からこの曲線を指すときの名前。"),
    aliases=("curve name", "曲線", "カーブ", "カーブ名", "フラジリティ曲線"),
    required=True,
)
STATE = Field(
    "state",
    Text("Damage state", "被害状態"),
    "text",
    help=Text("The state's name, mildest first.", "被害状態の名前。軽いものから順に書きます。"),
    aliases=("状態", "被害レベル", "損傷状態", "被災度", "被害程度", "被害モード"),
)
MEASURE = Field(
    "measure",
    Text("Measure", "地震動指標"),
    "choice",
    help=Text("The motion in which the median is given.", "中央値を表す地震動の指標。"),
    aliases=("指標",),
    choices=(
        Choice("pgv", Text("PGV", "最大速度"), ("速度", "最大地動速度")),
        Choice("pga", Text("PGA", "最大加速度"), ("加速度", "最大地動加速度")),
    ),
    default="pgv",
)
MEDIAN = Field(
    "median",
    Text("Median", "中央値"),
    unit=units.MOTION,
    help=Text(
        "The surface motion at which half of such buildings reach the state.",
        "その被害状態以上になる確率が50%となる地表の揺れ。",
    ),
    aliases=("耐力中央値",),
    positive=True,
    maximum=1e9,
    required=True,
    digits=1,
)
LOG_STD = Field(
    "log_std",
    Text("Log standard deviation", "対数標準偏差"),
    help=Text("ζ, in natural logarithms.", "ζ（自然対数）。"),
    aliases=("zeta", "ζ"),
    minimum=0.001,
    maximum=3,
    required=True,
    digits=3,
)
LOSS_RATIO = Field(
    "loss_ratio",
    Text("Loss ratio", "損失率"),
    "ratio",
    help=Text(
        "Repair cost over the replacement cost of what the curve stands for. Give it, or a range.",
        "復旧費 ÷ その曲線が表す部分の再調達価格。損失率か、その範囲（下限と上限）を入力します。",
    ),
    aliases=("被害率", "損害率", "損失比"),
    minimum=0,
    maximum=1,
    digits=1,
)
_RANGE = Text(
    "With both ends given, the state's loss is spread evenly between them.",
    "下限と上限の両方を入力すると、その被害状態の損失は範囲内に一様に分布するものとします。",
)
LOSS_LOW = replace(
    LOSS_RATIO,
    key="loss_low",
    label=Text("Lowest loss ratio", "損失率の下限"),
    help=_RANGE,
    aliases=("loss min", "loss ratio low", "loss ratio min", "損失率下限", "下限損失率", "最小損失率"),
)
LOSS_HIGH = replace(
    LOSS_RATIO,
    key="loss_high",
    label=Text("Highest loss ratio", "損失率の上限"),
    help=_RANGE,
    aliases=("loss max", "loss ratio high", "loss ratio max", "損失率上限", "上限損失率", "最大損失率"),
)
DOWNTIME_RATIO = Field(
    "downtime_ratio",
    Text("Downtime ratio", "営業停止率"),
    "ratio",
    help=Text("Downtime over the construction period. Blank is 0.", "営業停止日数 ÷ 工期。空欄は 0。"),
    aliases=("停止率", "休業率", "工期比", "営業停止日数比"),
    minimum=0,
    maximum=1,
    default=0.0,
    digits=1,
)
GRADE = Field(
    "grade",
    Text("Grade of damage", "対応する被災度"),
    "choice",
    help=Text(
        "For a structure's curve in the standard model: the state then takes that grade's ranges of loss for "
        "each component, in place of its own loss ratio.",
        "標準モデルで躯体の曲線に使う場合、この被害状態には損失率に代えて、"
        "その被災度の部位別の損失率の範囲を適用します。",
    ),
    choices=(
        Choice("cosmetic", Text("Cosmetic", "ごく軽微")),
        Choice("slight", Text("Slight", "軽微")),
        Choice("minor", Text("Minor", "小破")),
        Choice("moderate", Text("Moderate", "中破")),
        Choice("major", Text("Major", "大破")),
        Choice("collapse", Text("Collapse", "倒壊")),
    ),
)
CURVES = TableSpec(
    "curves",
    Text("Curves", "フラジリティ曲線"),
    (CURVE, STATE, MEASURE, MEDIAN, LOG_STD, LOSS_RATIO, DOWNTIME_RATIO, LOSS_LOW, LOSS_HIGH, GRADE),
    Text(
        "Your own lognormal fragility curves, a row per damage state.",
        "独自の対数正規フラジリティ曲線。1行に1つの被害状態を書きます。",
    ),
)
