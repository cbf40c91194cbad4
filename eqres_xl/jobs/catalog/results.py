"""The results of the analysis of a catalogue."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.jobs.catalog import columns, options
from eqres_xl.spec import curves, units
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.ground_motion import CENTIMETRES, MEASURES
from eqres_xl.spec.text import Text

RETURN_PERIOD = curves.RETURN_PERIOD
OBSERVED = Field(
    "observed",
    Text("From the points", "回帰前の値"),
    help=Text(
        "The motion of that return period among the earthquakes themselves. Blank beyond the record.",
        "回帰線によらず、各地震の点から読み取った値。観測期間を超える再現期間では空欄。",
    ),
)
EXTRAPOLATED = Field(
    "extrapolated",
    Text("Extrapolated", "外挿"),
    "flag",
    help=Text(
        "Whether the value lies beyond the points fitted.", "回帰に使った点の範囲の外にある値かどうか。"
    ),
)

MODEL = replace(options.MODEL, help=Text("The equation's name.", "式の名前。"))
MEASURE = replace(
    curves.MEASURE,
    help=Text("The motion that the equation gives.", "その式が与える地震動の指標。"),
    choices=tuple(Choice(key, field.heading) for key, field in MEASURES.items()),
)
LINE = Text(
    "log10 motion = intercept + slope × log10 annual rate.",
    "log10（地震動）= 切片 + 傾き × log10（年超過頻度）",
)
INTERCEPT = Field("intercept", Text("Intercept", "切片"), help=LINE, digits=3)
SLOPE = Field("slope", Text("Slope", "傾き"), help=LINE, digits=3)
R_SQUARED = Field(
    "r_squared",
    Text("R²", "決定係数"),
    help=Text(
        "How straight the points lie. Ranked points always score high, so it is no measure of accuracy.",
        "点が直線に乗る度合い。順位付きの点では常に高くなるため、精度の指標にはなりません。",
    ),
    digits=3,
)
FIT_COUNT = replace(
    options.FIT_COUNT,
    help=Text("The strongest motions, to which the line is fitted.", "回帰に使った上位の地震の数。"),
)

EVENT_COUNT = Field(
    "event_count",
    Text("Earthquakes selected", "対象地震数"),
    "integer",
    help=Text(
        "Within the radius, years and magnitudes.", "半径・期間・マグニチュードの条件を満たす地震の数。"
    ),
)
YEARS_OBSERVED = Field(
    "years_observed",
    Text("Time observed", "観測年数"),
    unit=units.YEARS,
    help=Text(
        "The years chosen, less those that the catalogue does not cover.",
        "対象期間から、カタログに記録のない期間を除いた年数。",
    ),
    digits=1,
)
B_VALUE = Field(
    "b_value",
    Text("b-value", "b値"),
    help=Text(
        "Of log10 N = a − bM, by maximum likelihood (Aki and Utsu).",
        "log10 N = a − bM の b。最尤法（安芸・宇津）による。",
    ),
    digits=2,
)
B_ERROR = Field(
    "b_error", Text("Standard error of b", "b値の標準誤差"), help=Text("b / √n.", "b ÷ √n。"), digits=2
)
A_VALUE = Field(
    "a_value",
    Text("a-value", "a値"),
    help=Text(
        "N is the number a year of magnitude M or more.", "N は、マグニチュード M 以上の地震の1年あたりの数。"
    ),
    digits=2,
)

REASON = Field(
    "reason",
    Text("Reason", "理由"),
    "choice",
    help=Text(
        "A record is counted under the first that applies.", "複数に該当する記録は、最初の理由で数えます。"
    ),
    choices=tuple(Choice(key, label) for key, label in columns.REASONS.items()),
)
RECORDS = Field(
    "records", Text("Records", "件数"), "integer", help=Text("Rows of the catalogue.", "カタログの行数。")
)

RANK = Field(
    "rank", Text("No.", "順位"), "integer", help=Text("By motion, the strongest first.", "地震動の大きい順。")
)
DATE = replace(
    columns.DATE, kind="text", help=Text("By the catalogue's own clock.", "カタログの時刻系による日付。")
)
MAGNITUDE = replace(columns.MAGNITUDE, help=Text("As the catalogue gives it.", "カタログに記載の値。"))
DEPTH = replace(columns.DEPTH, help=Text("Blank where the catalogue has none.", "カタログにない場合は空欄。"))
KIND = replace(columns.KIND, help=Text("As the equations were given it.", "距離減衰式に与えた地震タイプ。"))
DISTANCE = Field(
    "distance",
    Text("Epicentral distance", "震央距離"),
    unit=units.KILOMETRES,
    help=Text("From the site to the epicentre.", "評価地点から震央までの距離。"),
    digits=0,
)
COUNT = Field(
    "count",
    Text("Earthquakes", "地震数"),
    "integer",
    help=Text("From this magnitude to below the next.", "このマグニチュード以上、次の値未満の地震の数。"),
)
CUMULATIVE_RATE = replace(
    curves.RATE,
    help=Text(
        "Earthquakes a year of this magnitude or more.", "このマグニチュード以上の地震の、1年あたりの数。"
    ),
)

PERIOD = Field(
    "period",
    Text("Natural period", "固有周期"),
    unit=units.Unit(Text("s", "秒"), {"s": 1.0, "秒": 1.0}),
    help=Text("Of an oscillator with 5% damping.", "減衰定数5%の1質点系の周期。"),
    digits=2,
)
SA = replace(
    MEASURES["sa"],
    help=Text(
        "By Kanno et al. (2006), with a frequency line for each period.",
        "Kanno ほか（2006）の式により、周期ごとに回帰した値。",
    ),
)
SV = Field(
    "sv",
    Text("Pseudo-velocity", "擬似速度応答"),
    unit=units.VELOCITY,
    help=Text("Spectral acceleration × period / 2π.", "加速度応答 × 周期 ÷ 2π。"),
)
SD = Field(
    "sd",
    Text("Spectral displacement", "変位応答"),
    unit=CENTIMETRES,
    help=Text("Spectral acceleration × (period / 2π)².", "加速度応答 ×（周期 ÷ 2π）²。"),
    digits=3,
)
