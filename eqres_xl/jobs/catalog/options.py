"""The options and constants of the analysis of a catalogue."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import sites, sources, units
from eqres_xl.spec.constants import Assumption, Constant
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.ground_motion import CENTIMETRES
from eqres_xl.spec.text import Text

DEFAULT_MODELS = (sources.DEFAULT_MODEL, "si-midorikawa-pga", "mcguire-pgd")
LEAST_FIT_COUNT = 10

SITE = Field(
    "site",
    Text("Site (latitude, longitude)", "評価地点（緯度, 経度）"),
    "text",
    help=Text(
        "In decimal degrees, such as 35.68,139.77, or an address in Japan.",
        "十進の度（例: 35.68,139.77）、または住所で指定します。",
    ),
    required=True,
)
RADIUS = Field(
    "radius",
    Text("Radius", "対象半径"),
    unit=units.KILOMETRES,
    help=Text(
        "Takes the epicentres within this distance of the site.", "震央距離がこの値以内の地震を対象にします。"
    ),
    positive=True,
    maximum=100_000,
    default=400.0,
    digits=0,
)
SINCE = Field(
    "since",
    Text("First year", "開始年"),
    "integer",
    help=Text(
        "The first year taken. By default the catalogue's.",
        "対象とする最初の年（西暦）。既定はカタログの最初の年。",
    ),
    minimum=-9999,
    maximum=9999,
)
UNTIL = replace(
    SINCE,
    key="until",
    label=Text("Last year", "終了年"),
    help=Text(
        "The last year taken. By default the catalogue's.",
        "対象とする最後の年（西暦）。既定はカタログの最後の年。",
    ),
)
MIN_MAGNITUDE = Field(
    "min_magnitude",
    Text("Least magnitude", "マグニチュード下限"),
    help=Text(
        "Takes earthquakes of this magnitude or more. The catalogue should be complete from it up.",
        "この値以上の地震を対象にします。カタログに漏れのない範囲で指定してください。",
    ),
    minimum=-5,
    maximum=10,
    default=5.0,
    digits=1,
)
MODEL = replace(
    sources.MODEL,
    help=Text(
        "One name, or several with commas between to compare them; the first gives the main result. By "
        "default your own equations, or else " + ", ".join(DEFAULT_MODELS) + ".",
        "式の名前。コンマで区切って複数書くと比較でき、最初の式が主結果になります。既定は距離減衰式の表の式、"
        "表がなければ " + "、".join(DEFAULT_MODELS) + "。",
    ),
)
RETURN_PERIODS = Field(
    "return_periods",
    Text("Return periods", "再現期間"),
    "numbers",
    unit=units.YEARS,
    help=Text("At which to give the motion, such as 100,475.", "地震動を求める再現期間（例: 100,475）。"),
    minimum=1.01,
    maximum=1e6,
    default=(10.0, 20.0, 50.0, 100.0, 200.0, 475.0),
)
FIT_COUNT = Field(
    "fit_count",
    Text("Earthquakes in the fit", "回帰に使う地震数"),
    "integer",
    help=Text(
        "Fits the line to this many of the strongest motions, by least squares alone, in place of the rule "
        "of the fit.",
        "回帰の方法によらず、地震動の大きい順にこの個数を使い、最小二乗法だけで回帰します。",
    ),
    minimum=3,
    maximum=1e9,
)
TAIL, YEARLY = "tail", "yearly"
FIT = Field(
    "fit",
    Text("Rule of the fit", "回帰の方法"),
    "choice",
    help=Text(
        "tail, the default, fits the strongest √n of n motions (at least 5) and limits the slope. yearly "
        "fits one per year observed (at least 10), and overstates rare motions where earthquakes are few.",
        "既定の tail は、n 個のうち上位 √n 個（最低5個）で回帰し、傾きに上限を設けます。"
        "yearly は観測年数と同じ個数（最低10個）で回帰し、地震が少ないとまれな地震動が過大になります。",
    ),
    choices=(
        Choice(TAIL, Text("The tail", "上位の地震動")),
        Choice(YEARLY, Text("One per year", "観測年数と同数")),
    ),
)
DECLUSTER = Field(
    "decluster",
    Text("Leave out aftershocks", "余震を除く"),
    "flag",
    help=Text(
        "Leaves out aftershocks and foreshocks by Gardner and Knopoff's windows.",
        "Gardner・Knopoff の時空間ウィンドウで余震と前震を除きます。",
    ),
)
AVS30 = replace(
    sites.AVS30,
    help=Text(
        "The site's mean shear-wave velocity in the top 30 m. Gives surface motion, by the models that have "
        "a rule for it. Leave it blank for a curve that goes on to a building assessment.",
        "表層30 mの平均S波速度。地盤補正のある式では地表の揺れを求めます。"
        "建物の評価に渡すハザード曲線を作るときは空欄にします。",
    ),
)
MAGNITUDE_COLUMN = Field(
    "magnitude_column",
    Text("Magnitude column", "マグニチュードの列"),
    "text",
    help=Text(
        "The header to read, in a table with several magnitudes.",
        "マグニチュードの列が複数ある表で、使う列の見出し。",
    ),
)
MAGNITUDE_CONVERSION = Field(
    "magnitude_conversion",
    Text("Magnitude conversion (A, B)", "マグニチュードの換算（A, B）"),
    "numbers",
    help=Text(
        "The equations are given A × M + B in place of the catalogue's M. By default M is used as given.",
        "距離減衰式に、カタログの M に代えて A × M + B を与えます。既定では換算しません。",
    ),
    minimum=-5,
    maximum=5,
)
OPTIONS = (
    SITE,
    RADIUS,
    SINCE,
    UNTIL,
    MIN_MAGNITUDE,
    MODEL,
    RETURN_PERIODS,
    FIT_COUNT,
    DECLUSTER,
    AVS30,
    MAGNITUDE_COLUMN,
    MAGNITUDE_CONVERSION,
    FIT,
)

_BY_DEPTH = Text(
    "A rough rule for subduction zones, used where the catalogue gives no type.",
    "カタログに地震タイプがない場合に使う、沈み込み帯を想定した目安。",
)
UNKNOWN_DEPTH = Constant(
    "catalog_unknown_depth",
    20.0,
    Text("Depth of an earthquake that has none", "深さ不明の地震に与える深さ"),
    "assumed",
    Text("A shallow earthquake.", "浅い地震を想定。"),
    units.KILOMETRES,
    maximum=700,
    positive=False,
)
CRUSTAL_DEPTH = Constant(
    "catalog_crustal_depth",
    25.0,
    Text("Depth to which earthquakes count as crustal", "地殻内地震とみなす深さの上限"),
    "assumed",
    _BY_DEPTH,
    units.KILOMETRES,
    maximum=1000,
    positive=False,
)
INTERPLATE_DEPTH = replace(
    CRUSTAL_DEPTH,
    key="catalog_interplate_depth",
    value=60.0,
    label=Text("Depth to which the rest count as interplate", "プレート間地震とみなす深さの上限"),
)
DEPTH_CAP = Constant(
    "catalog_depth_cap",
    200.0,
    Text("Depth at which an equation's depth term stops growing", "距離減衰式の深さ項を頭打ちとする深さ"),
    "assumed",
    Text(
        "Unchecked, the term would make deep-focus earthquakes the strongest. Distances use the true depth.",
        "深さ項をそのまま外挿すると深発地震の揺れが過大になるため。距離の計算には実際の深さを使う。",
    ),
    units.KILOMETRES,
    minimum=50,
    maximum=1000,
)
GAP_EVENTS = Constant(
    "catalog_gap_events",
    10.0,
    Text("Missing earthquakes that mark a hole in the record", "記録の欠落とみなす地震数"),
    "assumed",
    Text(
        "An empty stretch is not counted as observed if the record beside it would have put this many there.",
        "前後の記録からこの個数以上の地震が見込まれるのに1つもない期間は、観測年数に数えない。",
    ),
    minimum=1,
    maximum=1e9,
)
STEEPEST_SLOPE = Constant(
    "catalog_steepest_slope",
    1.0,
    Text("Steepest slope of the tail", "回帰線の傾きの上限"),
    "assumed",
    Text(
        "At 1, motion grows in proportion to the return period. A steeper line gives it no finite mean.",
        "傾き 1 では地震動が再現期間に比例する。これより急な線では、地震動の平均値が有限にならない。",
    ),
    minimum=0.1,
    maximum=100,
)
GREATEST_PGV = Constant(
    "catalog_greatest_pgv",
    300.0,
    Text("Greatest possible PGV", "起こりうる最大速度の上限"),
    "assumed",
    Text(
        "Single records beside a fault have reached about this. A median motion cannot.",
        "断層のごく近くの個々の記録がこの程度に達した例はあるが、中央値の地震動では起こりえない。",
    ),
    units.VELOCITY,
)
GREATEST_PGA = replace(
    GREATEST_PGV,
    key="catalog_greatest_pga",
    value=2000.0,
    label=Text("Greatest possible PGA", "起こりうる最大加速度の上限"),
    unit=units.ACCELERATION,
)
GREATEST_PGD = replace(
    GREATEST_PGV,
    key="catalog_greatest_pgd",
    value=500.0,
    label=Text("Greatest possible PGD", "起こりうる最大変位の上限"),
    unit=CENTIMETRES,
)
CONSTANTS = (
    UNKNOWN_DEPTH,
    CRUSTAL_DEPTH,
    INTERPLATE_DEPTH,
    DEPTH_CAP,
    GAP_EVENTS,
    STEEPEST_SLOPE,
    GREATEST_PGV,
    GREATEST_PGA,
    GREATEST_PGD,
)

WINDOWS = Assumption(
    "aftershock_windows",
    Text("Aftershock windows", "余震の時空間ウィンドウ"),
    "Gardner–Knopoff",
    "public",
    Text(
        "The fitted form of Gardner and Knopoff's (1974) windows, as read in a public implementation.",
        "Gardner・Knopoff（1974）のウィンドウの近似式。公開された実装で確認。",
    ),
)
