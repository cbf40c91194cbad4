"""The options and results of a response analysis."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.jobs.response.columns import RADIANS, SECONDS
from eqres_xl.jobs.response.frame_types import FRAME_TYPE
from eqres_xl.spec import curves, graded_columns, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.results import FRAGILITY_METHOD
from eqres_xl.spec.sampling import SEED
from eqres_xl.spec.text import Text

HYSTERESIS = Field(
    "hysteresis",
    Text("Hysteresis", "履歴特性"),
    "choice",
    help=Text(
        "takeda loses stiffness with damage, as concrete does; kinematic keeps it, as steel does.",
        "武田型は損傷とともに剛性が低下します（RC・SRC造向け）。標準型は低下しません（S造向け）。",
    ),
    choices=(
        Choice("takeda", Text("Takeda type", "武田型"), ("degrading", "剛性低下型", "武田", "武田モデル")),
        Choice("kinematic", Text("Kinematic", "標準型"), ("normal", "移動硬化", "移動硬化型", "ノーマル")),
    ),
    default="takeda",
)
DAMPING = Field(
    "damping",
    Text("Damping ratio", "減衰定数"),
    "ratio",
    help=Text("Of the first mode. Blank is the paper's 3%.", "1次モードの値。空欄なら論文と同じ 3%。"),
    minimum=0,
    maximum=0.3,
    digits=1,
)
DAMPING_TYPE = Field(
    "damping_type",
    Text("Damping type", "減衰の型"),
    "choice",
    help=Text(
        "Proportional to the current (tangent) stiffness, or to the initial. The latter gives smaller "
        "drifts.",
        "瞬間剛性比例型か初期剛性比例型か。初期剛性比例型のほうが変形は小さくなります。",
    ),
    choices=(
        Choice("tangent", Text("Current stiffness", "瞬間剛性比例"), ("current", "瞬間剛性比例型")),
        Choice("initial", Text("Initial stiffness", "初期剛性比例"), ("初期剛性比例型",)),
    ),
    default="tangent",
)
RUNS = Field(
    "runs",
    Text("Runs", "解析ケース数"),
    "integer",
    help=Text(
        "The number of simulated motions: 1,000 by default, and four times as many halve the intervals. Your "
        "own records are each run at several levels, to make up at least this many (200 by default).",
        "模擬地震動の数。既定は 1,000 で、4倍にすると信頼区間の幅が半分になります。"
        "指定した地震波は、合計がこの数（既定は 200）以上になるよう、それぞれ複数の強さで解析します。",
    ),
    minimum=1,
    maximum=10_000,
)
PGV_RANGE = Field(
    "pgv_range",
    Text("PGV range", "最大速度の範囲"),
    "numbers",
    units.VELOCITY,
    Text(
        "The lowest and highest PGV to which motions are scaled. The range must span every state's median. "
        "With a type of frame, blank is 5 to 800.",
        "地震波の振幅を調整する最大速度の下限と上限。すべての被害状態の中央値を含む範囲にします。"
        "架構形式の限界値を使うときは、空欄なら 5〜800 です。",
    ),
    minimum=0.01,
    maximum=2000,
    default=(10.0, 400.0),
)
FRAME_PGV_RANGE = (5.0, 800.0)  # wider, since a frame type's limits lie further apart than the default ones
UNSCALED = Field(
    "unscaled",
    Text("Use motions unscaled", "振幅を調整しない"),
    "flag",
    help=Text("Run each motion once, at its own strength.", "各地震波を、元の振幅のまま1回ずつ解析します。"),
    default=False,
)
MAGNITUDES = Field(
    "magnitudes",
    Text("Magnitudes", "マグニチュードの範囲"),
    "numbers",
    help=Text(
        "The moment magnitude of simulated motions: one value, or the lowest and highest.",
        "模擬地震動のモーメントマグニチュード。1つの値、または下限と上限。",
    ),
    minimum=5,
    maximum=8.5,
    default=(6.5, 8.0),
)
DISTANCES = Field(
    "distances",
    Text("Distances", "断層最短距離の範囲"),
    "numbers",
    units.KILOMETRES,
    Text(
        "The distance of simulated motions from the rupture: one value, or the nearest and farthest.",
        "模擬地震動の断層最短距離。1つの値、または下限と上限。",
    ),
    minimum=1,
    maximum=300,
    default=(5.0, 50.0),
)
ADDED_LOG_STD = Field(
    "added_log_std",
    Text("Added log standard deviation", "付加する対数標準偏差"),
    help=Text(
        "Uncertainty in strength, drift limits and the model, added to each fitted ζ as a root sum of "
        "squares.",
        "耐力・限界変形角・モデル化の不確定性。各被害状態の ζ に二乗和平方根で加えます。",
    ),
    minimum=0,
    maximum=2,
    default=0.0,
    digits=2,
)
CURVE = replace(curves.CURVE, required=False, default="response")
LOSS_MODEL = replace(
    graded_columns.LOSS_MODEL,
    help=Text(
        "With no drift limits given, the states carry this model's losses: the whole building's ranges under "
        "standard and graded, and the structure's ratios under eqres. Blank follows the buildings table, or "
        "else is eqres.",
        "限界変形角の表がないとき、各被害状態にこのモデルの損失を与えます。標準モデルと段階損失モデルは"
        "建物全体の損失の範囲、論文モデルは躯体の損失率です。空欄なら建物の表に従い、表がなければ論文モデルです。",
    ),
)
OPTIONS = (
    HYSTERESIS,
    DAMPING,
    DAMPING_TYPE,
    RUNS,
    PGV_RANGE,
    UNSCALED,
    MAGNITUDES,
    DISTANCES,
    SEED,
    ADDED_LOG_STD,
    CURVE,
    LOSS_MODEL,
    FRAME_TYPE,
)

REACHED = Field(
    "reached",
    Text("Runs reaching it", "到達数"),
    "integer",
    help=Text(
        "Collapsed runs reach every state.",
        "限界値に達した解析ケースの数。崩壊したケースはすべての状態に数えます。",
    ),
)
FIT = Field(
    "fit",
    Text("Fit", "推定の可否"),
    "choice",
    help=Text(
        "Whether a curve could be fitted, or why not.", "曲線を推定できたかどうかと、できない場合の理由。"
    ),
    choices=(
        Choice("fitted", Text("Fitted", "推定可")),
        Choice("too_rare", Text("Too rarely reached", "到達が少ない")),
        Choice("too_common", Text("Nearly always reached", "未到達が少ない")),
        Choice("no_scatter", Text("No scatter", "ばらつき不明")),
        Choice("no_trend", Text("No trend with PGV", "最大速度と無相関")),
    ),
)


def _bounds(field: Field, name: Text) -> tuple[Field, Field]:
    """Declare the low and high ends of a result's confidence interval."""
    help = Text("An end of its confidence interval, 90% by default.", "信頼区間（既定は90%）の端の値。")
    bound = replace(field, help=help, aliases=())
    low = replace(bound, key=f"{field.key}_low", label=Text("{n}, low", "{n}の下限").format(n=name))
    high = replace(bound, key=f"{field.key}_high", label=Text("{n}, high", "{n}の上限").format(n=name))
    return low, high


MEDIAN = replace(curves.MEDIAN, unit=units.VELOCITY)
MEDIAN_BOUNDS = _bounds(MEDIAN, MEDIAN.label)
LOG_STD_BOUNDS = _bounds(curves.LOG_STD, Text("ζ", "ζ "))

MODE = Field(
    "mode",
    Text("Mode", "次数"),
    "integer",
    help=Text("Longest period first.", "周期の長いものから数えます。"),
)
PERIOD = Field(
    "period",
    Text("Period", "固有周期"),
    unit=SECONDS,
    help=Text("At the initial stiffness.", "初期剛性による値。"),
    digits=3,
)
MASS_SHARE = Field(
    "mass_share",
    Text("Effective mass", "有効質量比"),
    "ratio",
    help=Text("The mode's share of the total mass.", "そのモードの有効質量 ÷ 全質量。"),
    digits=1,
)
STIFFNESS = Field(
    "stiffness",
    Text("Initial stiffness", "初期剛性"),
    unit=units.symbol("kN/mm", {1.0: "kn/mm"}),
    help=Text("The first slope of the skeleton.", "骨格曲線の第1勾配。"),
    digits=1,
)
SLOPE_RATIOS = tuple(
    Field(
        f"slope_ratio_{n}",
        Text("Slope {n} over slope 1", "第{n}勾配比").format(n=n),
        help=Text("That branch's stiffness over the initial.", "その区間の剛性 ÷ 初期剛性。"),
        digits=3,
    )
    for n in (2, 3)
)
YIELD_COEFFICIENT = Field(
    "yield_coefficient",
    Text("Yield shear coefficient", "降伏層せん断力係数"),
    help=Text("Shear 2 over the weight that the storey carries.", "層せん断力2 ÷ その層が支える重量。"),
    digits=3,
)

RUN = Field(
    "run", Text("Run", "ケース"), "integer", help=Text("Counted from 1.", "1 から数えた解析ケースの番号。")
)
MAGNITUDE = Field(
    "magnitude",
    Text("Magnitude", "マグニチュード"),
    help=Text("Of a simulated motion.", "模擬地震動のモーメントマグニチュード。"),
    digits=2,
)
DISTANCE = Field(
    "distance",
    Text("Distance", "断層最短距離"),
    unit=units.KILOMETRES,
    help=Text("Of a simulated motion, from the rupture.", "模擬地震動の断層最短距離。"),
    digits=1,
)
SCALE = Field(
    "scale_factor",
    Text("Scale factor", "倍率"),
    help=Text("By which the motion was multiplied.", "地震波の振幅に掛けた値。"),
    digits=2,
)
PEAK_DRIFT = Field(
    "peak_drift",
    Text("Peak drift angle", "最大層間変形角"),
    unit=RADIANS,
    help=Text(
        "In a collapsed run, up to the moment of collapse.", "崩壊したケースでは、崩壊した時点までの値。"
    ),
    digits=5,
)
COLLAPSED = Field(
    "collapsed",
    Text("Collapsed", "崩壊"),
    "flag",
    help=Text(
        "A storey reached the collapse drift or lost all its strength, and the run was stopped.",
        "いずれかの層が打ち切りの変形角に達するか耐力を失い、解析を打ち切ったケース。",
    ),
)
CONVERGED = Field(
    "converged",
    Text("Converged", "収束"),
    "flag",
    help=Text(
        "The peak drift settled as the time step was halved. If not, the worse of the last two results "
        "counts.",
        "時間刻みを半分にしていったとき、最大変形角が収束したかどうか。"
        "収束しなければ、最後の2回のうち大きいほうを使います。",
    ),
)
TIME_STEP = Field(
    "time_step",
    Text("Time step", "積分時間刻み"),
    unit=SECONDS,
    help=Text("Of the result that was kept.", "採用した結果の時間刻み。"),
    digits=5,
)
STEP_CHANGE = Field(
    "step_change",
    Text("Change on halving", "刻み半減時の変化率"),
    "ratio",
    help=Text(
        "In the peak drift, at the last halving of the step.",
        "最後に時間刻みを半分にしたときの、最大変形角の変化率。",
    ),
    digits=2,
)
ROUTE = Field(
    "route",
    Text("Structural fragility", "躯体のフラジリティ"),
    "choice",
    help=Text(
        "From the buildings table, or from this analysis.",
        "建物の表の指定によるものか、この応答解析によるものか。",
    ),
    choices=(
        Choice("is", Text("By Is value", "Is値による")),
        Choice("murao", Text("By structure and era", "構造種別・年代による")),
        Choice("response", Text("By response analysis", "応答解析による")),
        *(choice for choice in FRAGILITY_METHOD.choices if choice.key not in ("is", "murao")),
    ),
)
