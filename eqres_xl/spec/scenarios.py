"""The option, inputs and results of single earthquakes: scenarios, and those that were observed."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import intensity, results
from eqres_xl.spec.fields import Choice, Field, Naming, TableSpec
from eqres_xl.spec.text import Text

SCENARIO = Field(
    "scenario",
    Text("Scenario earthquake", "想定地震"),
    "text",
    help=Text(
        'A named earthquake ("Kobe 1995"), a source\'s name, or LAT,LON,DEPTH,MAGNITUDE (Mw) and optionally '
        "type, strike and dip. Separate several with semicolons.",
        "地震の名前（例: 兵庫県南部地震）、震源の名前、または「緯度,経度,深さ,マグニチュード（Mw）」"
        "（続けて地震タイプ・走向・傾斜角も指定可）。複数あるときはセミコロンで区切ります。",
    ),
    aliases=("シナリオ地震",),
)

OBSERVED_INTENSITY = Field(
    "intensity",
    Text("Observed intensity", "震度"),
    "text",
    help=Text(
        "After an earthquake, the JMA intensity observed there: a class such as 6- or 6弱, or an "
        "instrumental value such as 5.7. Blank is unknown.",
        "地震の後、その場所で観測された震度。6弱などの震度階級か、5.7 などの計測震度。"
        "空欄は不明として扱います。",
    ),
    aliases=("観測震度", "計測震度", "震度階級", "最大震度", "JMA intensity", "shindo", "MaxInt"),
    naming=Naming(unlike="想定|予測|予想|設計|確率|expected|design"),
)
MUNICIPALITY = Field(
    "municipality",
    Text("Municipality", "市区町村"),
    "text",
    help=Text(
        "Its name, such as 仙台市青葉区 or JMA's 仙台青葉区, or its five-digit code.",
        "名称（例: 仙台市青葉区、気象庁の表記の仙台青葉区）、または5桁の市区町村コード。",
    ),
    aliases=("市町村", "市町村名", "市区町村名", "自治体", "自治体名", "所在地", "住所", "city", "address"),
    required=True,
)
PREFECTURE = Field(
    "prefecture",
    Text("Prefecture", "都道府県"),
    "text",
    help=Text("Needed where two municipalities share a name.", "同名の市区町村があるときに必要です。"),
    aliases=("都道府県名", "県名"),
)
OBSERVED = TableSpec(
    "observed",
    Text("Observed intensities", "観測震度"),
    (PREFECTURE, MUNICIPALITY, OBSERVED_INTENSITY),
    Text(
        "After an earthquake, a row for each municipality with its intensity.",
        "地震の後に、市区町村ごとの震度を1行に1つ書きます。",
    ),
    max_rows=20_000,
)

EARTHQUAKE = replace(
    SCENARIO,
    label=Text("Earthquake", "地震"),
    help=Text("The scenario, or the observation.", "想定地震、または観測された地震。"),
    aliases=(),
)
PGV = replace(
    results.PGV,
    help=Text(
        "At the surface: a scenario's median, or that of the observed intensity.",
        "地表の値。想定地震では中央値、観測では震度からの換算値。",
    ),
)
INTENSITY = Field(
    "intensity",
    Text("Intensity", "計測震度"),
    help=Text(
        "JMA instrumental intensity at that PGV. For an observed class, its middle.",
        "その最大速度に対応する計測震度。震度階級で観測されたときは、その中央の値。",
    ),
    digits=2,
)
INTENSITY_CLASS = Field(
    "intensity_class",
    Text("Class", "震度階級"),
    "choice",
    help=Text("The JMA class of that intensity.", "その計測震度の気象庁震度階級。"),
    choices=intensity.CLASSES,
)
MEAN_LOSS = results.money(
    "mean_loss",
    Text("Mean loss", "平均損失"),
    Text("The mean physical loss in that earthquake.", "その地震による物的損失の平均。"),
)
MEAN_LOSS_RATIO = Field(
    "mean_loss_ratio",
    Text("Loss ratio", "損失率"),
    "ratio",
    help=Text("The mean loss over the replacement cost.", "平均損失 ÷ 再調達価格。"),
    digits=1,
)
DOWNTIME_DAYS = replace(
    results.DOWNTIME_DAYS,
    label=Text("Downtime", "停止日数"),
    aliases=("Days closed",),
    help=Text("The mean, in that earthquake.", "その地震による営業停止日数の平均。"),
)
BUSINESS_LOSS = replace(
    results.BUSINESS_LOSS,
    key="mean_business_loss",
    aliases=("Lost profit",),
    help=Text("The mean downtime, times the daily loss.", "停止日数の平均 × 1日あたりの営業損失。"),
)
RANK = Field(
    "rank",
    Text("Order", "点検順"),
    "integer",
    help=Text(
        "In which to inspect: sites whose report is awaited, then by loss ratio. Blank with no report.",
        "点検の順序。震度が未入電の地点、次いで損失率の大きい順。震度の情報がない地点は空欄。",
    ),
)
BASIS = Field(
    "intensity_source",
    Text("Intensity from", "震度の根拠"),
    "choice",
    help=Text("Where the site's intensity comes from.", "その地点の震度の出どころ。"),
    choices=(
        Choice("scenario", Text("Scenario", "想定")),
        Choice("site", Text("The site", "現地")),
        Choice("municipality", Text("Municipality", "市区町村")),
        Choice("nearest", Text("Nearest municipality", "最寄りの市区町村")),
        Choice("awaited", Text("Awaited", "未入電")),
        Choice("unknown", Text("Unknown", "不明")),
    ),
)
LOW_LOSS = results.money(
    "mean_loss_low",
    Text("Loss, foot of class", "階級下限での損失"),
    Text(
        "The mean loss at the lowest intensity of the observed class.",
        "観測された震度階級の下限での平均損失。",
    ),
)
HIGH_LOSS = results.money(
    "mean_loss_high",
    Text("Loss, top of class", "階級上限での損失"),
    Text(
        "The mean loss at the highest intensity of the observed class.",
        "観測された震度階級の上限での平均損失。",
    ),
)
LONGEST_DOWNTIME = replace(
    DOWNTIME_DAYS,
    key="longest_downtime_days",
    label=Text("Downtime, worst site", "停止日数（最長の地点）"),
    aliases=("Days closed, worst site",),
    help=Text("The largest of the sites' mean downtimes.", "地点ごとの平均停止日数のうち最大のもの。"),
)
UNKNOWN_COUNT = Field(
    "unknown_count",
    Text("Sites unknown", "不明の地点数"),
    "integer",
    help=Text(
        "They are in no total, and may be damaged too.",
        "合計に含まれない地点の数。被害がないとは限りません。",
    ),
)
SITE_LOSSES = Text("Each site in each earthquake", "地震別・地点別の損失")
