"""The inputs, options and constants of conditional hazard."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.inputs.buildings import FOR_ONE_BUILDING
from eqres_xl.spec import buildings, curves, sites, sources, units
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text

MAX_POINTS = 100_000
DEFAULT_RADIUS = 200.0  # km
STEPS_PER_RADIUS = 40  # about 5,000 points
MAX_PERCENTILES = 9
MAX_SUPPLIERS = 500

_LOCATION = sources.SITES.fields
_RETROFIT_COST = replace(
    buildings.RETROFIT_COST,
    help=Text("Shown beside the retrofit's effect.", "補強の効果と並べて表示します。"),
)


def _as_optional(field: Field) -> Field:
    """Return a building's column as the table of sites has it, where a row need not be a building."""
    if field.key == _RETROFIT_COST.key:
        return _RETROFIT_COST
    if field.required:
        return replace(field, required=False)
    return field


BUILDING_FIELDS = tuple(
    _as_optional(field)
    for field in buildings.BUILDINGS.fields
    if field.key not in sources.SITES.by_key and field not in FOR_ONE_BUILDING
)
SITES = replace(
    sources.SITES,
    fields=(*_LOCATION, *BUILDING_FIELDS),
    help=Text(
        "A row per office, plant or supplier, with its address or its latitude and longitude. Add a "
        "fragility (Is value, structure type or curve) and costs where you know them, for losses and outage.",
        "1行に1拠点（本社・工場・取引先など）。所在地か緯度・経度が必要です。"
        "耐震性能（Is値・構造種別・曲線名）と再調達価格を入力した行は、損失と操業停止も評価します。",
    ),
    max_rows=MAX_POINTS,
)

PRIMARY = Field(
    "primary",
    Text("Primary site", "主地点"),
    "text",
    help=Text(
        "Where the shaking is given: LAT,LON, an address, or the ID or name of one of the sites. "
        "Not needed with a scenario.",
        "揺れを指定する地点。「緯度,経度」、住所、または地点の表にある ID か名称。"
        "想定地震を指定するときは省略できます。",
    ),
)
PGV = replace(
    curves.PGV,
    label=Text("PGV at the primary site", "主地点の最大速度"),
    help=Text(
        "At the surface. Give one of PGV, intensity and return period.",
        "地表の値。最大速度・震度・再現期間のいずれか1つを指定します。",
    ),
    minimum=0.001,
    maximum=10_000,
)
INTENSITY = Field(
    "intensity",
    Text("Intensity at the primary site", "主地点の震度"),
    "text",
    help=Text(
        "A JMA class such as 5+ or 6-, taken at its lower bound, or an instrumental value such as 5.7.",
        "5強・6弱などの震度階級（その下限の値を使います）、または 5.7 などの計測震度。",
    ),
    aliases=("震度", "計測震度"),
)
RETURN_PERIOD = replace(
    curves.RETURN_PERIOD,
    label=Text("Return period at the primary site", "主地点の再現期間"),
    help=Text(
        "Takes the motion from the primary site's hazard curve.", "主地点のハザード曲線から揺れを求めます。"
    ),
    aliases=curves.RETURN_PERIOD.label,
    minimum=2,
    maximum=1e6,
)
PRIMARY_AMPLIFICATION = replace(
    sites.AMPLIFICATION,
    key="primary_amplification",
    label=Text("Amplification at the primary site", "主地点の地盤増幅率"),
    help=Text(
        "By default that of the primary site's row, or of the J-SHIS files, or else 1.",
        "既定は地点の表にある主地点の値、なければ J-SHIS ファイルの値、それもなければ 1。",
    ),
    aliases=(),
)
RADIUS = Field(
    "radius",
    Text("Radius of the map", "マップの半径"),
    unit=units.KILOMETRES,
    help=Text(
        "Adds a grid of points round the primary site. Without a table of sites it is 200 km by default.",
        "主地点の周りに格子点を設けます。地点の表がない場合の既定は 200 km。",
    ),
    minimum=1,
    maximum=1000,
    digits=0,
)
SPACING = Field(
    "spacing",
    Text("Grid spacing", "格子間隔"),
    unit=units.KILOMETRES,
    help=Text(
        "By default a fortieth of the radius, which gives about 5,000 points.",
        "既定は半径の1/40（約5,000点）。",
    ),
    minimum=0.02,
    maximum=1000,
)
PERCENTILES = Field(
    "percentiles",
    Text("Percentiles", "パーセンタイル"),
    "numbers",
    help=Text(
        "The chances, in percent, of not exceeding the PGV and intensity to be given, such as 16,84.",
        "最大速度と震度を求める非超過確率（%）。例: 16,84。",
    ),
    minimum=1,
    maximum=99.9,
    default=(10.0, 50.0, 90.0),
)
OUTAGE_DAYS = Field(
    "outage_days",
    Text("Tolerable downtime", "許容停止日数"),
    unit=units.DAYS,
    help=Text(
        "A building is out of service when it is closed for longer than this.",
        "この日数を超えて閉鎖される建物を「操業停止」と数えます。",
    ),
    aliases=("目標復旧時間",),
    minimum=0,
    maximum=36_500,
    default=0.0,
    digits=0,
)
SUPPLIERS = Field(
    "suppliers",
    Text("Suppliers", "対象の取引先"),
    "text",
    help=Text(
        "IDs or names of sites, separated by commas, for the chance that any of them stops. By default all "
        "but the primary site.",
        "いずれかが停止する確率を求める地点の ID か名称（カンマ区切り）。既定は主地点以外のすべて。",
    ),
)
OPTIONS = (
    PRIMARY,
    INTENSITY,
    PGV,
    RETURN_PERIOD,
    PRIMARY_AMPLIFICATION,
    RADIUS,
    SPACING,
    PERCENTILES,
    OUTAGE_DAYS,
)

EVENT_LIMIT = Constant(
    "conditional_event_limit",
    30_000,
    Text("Most events summed at each site", "各地点で合計する地震数の上限"),
    "assumed",
    Text(
        "Beyond it, an even sample stands for the least likely events.",
        "これを超える分は、寄与の小さい地震を均等に抽出して代表させます。",
    ),
    minimum=1000,
    maximum=sources.MAX_EVENTS,
)
