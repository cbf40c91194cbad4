"""Columns that name and place a site, shared by the tables of sites and of buildings."""

from __future__ import annotations

from eqres_xl.spec import namings, units
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Text

ID = Field(
    "id",
    Text("ID", "ID"),
    "text",
    help=Text(
        "Kept as text, and must not repeat. Blank gives the row's position in the table.",
        "文字列として扱います。重複はできません。空欄なら表の中での連番になります。",
    ),
    aliases=(
        "building id",
        "site id",
        "建物ID",
        "地点ID",
        "物件ID",
        "建物番号",
        "物件番号",
        "地点番号",
        "管理番号",
        "物件No",
        "物件コード",
        "建物No",
        "建物コード",
        "property id",
        "asset id",
        "LocNumber",
    ),
)
NAME = Field(
    "name",
    Text("Name", "名称"),
    "text",
    help=Text("Shown in the results.", "結果に表示する名前。"),
    aliases=(
        "building name",
        "site name",
        "建物名",
        "建物名称",
        "物件名",
        "物件名称",
        "地点名",
        "拠点名",
        "名前",
        "施設名",
        "施設名称",
        "ビル名",
        "棟名",
        "棟名称",
        "不動産等の名称",
        "property name",
        "asset name",
        "LocName",
    ),
    naming=namings.NAME,
)
LAT = Field(
    "lat",
    Text("Latitude", "緯度"),
    unit=units.DEGREES,
    help=Text("Decimal degrees, north positive.", "十進の度。北緯が正。"),
    aliases=("北緯",),
    minimum=-90,
    maximum=90,
    digits=4,
)
LON = Field(
    "lon",
    Text("Longitude", "経度"),
    unit=units.DEGREES,
    help=Text("Decimal degrees, east positive.", "十進の度。東経が正。"),
    aliases=("long", "lng", "東経"),
    minimum=-180,
    maximum=360,
    digits=4,
)
ADDRESS = Field(
    "address",
    Text("Address", "所在地"),
    "text",
    help=Text(
        "In Japanese, at least as far as the municipality. It places a row with no latitude and longitude.",
        "市区町村までは必ず入力してください。緯度・経度が空欄の行の位置を、この住所から求めます。",
    ),
    aliases=(
        "住所",
        "住居表示",
        "物件所在地",
        "建物所在地",
        "物件住所",
        "street address",
        "所在",
        "所在地住所",
        "location",
    ),
    naming=namings.ADDRESS,
)
AMPLIFICATION = Field(
    "amplification",
    Text("Site amplification", "地盤増幅率"),
    help=Text(
        "Surface motion over bedrock motion (J-SHIS's ARV). Blank takes it from AVS30, or else as the "
        "ground setting says.",
        "地表の揺れ ÷ 基盤の揺れ（J-SHIS の ARV）。空欄なら AVS30 から求め、"
        "それもなければ「地盤」の設定に従います。",
    ),
    aliases=("増幅率", "表層地盤増幅率", "ARV"),
    positive=True,
    maximum=20,
    digits=2,
)
AVS30 = Field(
    "avs30",
    Text("AVS30", "AVS30"),
    unit=units.SOIL_SPEED,
    help=Text(
        "Mean shear-wave velocity of the top 30 m. Used where the amplification is blank.",
        "表層30 mの平均S波速度。地盤増幅率が空欄のときに使います。",
    ),
    aliases=("vs30", "平均S波速度"),
    minimum=30,
    maximum=4000,
    digits=0,
)
WARNINGS = Field("warnings", Text("Warnings", "注意事項"), "text")

LOCATED_BY = Field(
    "located_by",
    Text("Placed by", "位置の求め方"),
    "choice",
    help=Text("How the latitude and longitude were found.", "緯度・経度をどのように求めたか。"),
    choices=(
        Choice("given", Text("As given", "入力値")),
        Choice("town", Text("Town", "町丁目の代表点")),
        Choice("municipality", Text("Municipality", "市区町村の代表点")),
    ),
)
MATCHED_ADDRESS = Field(
    "matched_address",
    Text("Address read as", "住所の照合結果"),
    "text",
    help=Text(
        "The municipality, and the town if one was found, that the address was read as.",
        "住所から特定した市区町村（特定できた場合は町丁目まで）。",
    ),
)
GROUND_SOURCE = Field(
    "ground_source",
    Text("Ground from", "地盤の出典"),
    "choice",
    help=Text("Where the site amplification came from.", "地盤増幅率の出典。"),
    choices=(
        Choice("given", Text("As given", "入力値")),
        Choice("avs30", Text("AVS30", "AVS30 から換算")),
        Choice("file", Text("J-SHIS file, 250 m", "J-SHIS ファイル（250 m）")),
        Choice("online", Text("J-SHIS online, 250 m", "J-SHIS オンライン（250 m）")),
        Choice("mesh", Text("Built-in 1 km mean", "内蔵値（1 km 平均）")),
        Choice("municipality", Text("Municipality's median", "内蔵値（市区町村の中央値）")),
        Choice("none", Text("None", "増幅なし")),
        Choice("boring", Text("Boring log", "ボーリング柱状図")),
    ),
)
_SPREAD = Text(
    "Where the ground is a municipality's median: the {p}th percentile over its towns.",
    "地盤増幅率が市区町村の中央値のとき、その町丁目の{p}パーセンタイル値。",
)
FIRM_AMPLIFICATION = Field(
    "amplification_firm",
    Text("Amplification, firm ground", "地盤増幅率（硬い側）"),
    help=_SPREAD.format(p=10),
    digits=2,
)
SOFT_AMPLIFICATION = Field(
    "amplification_soft",
    Text("Amplification, soft ground", "地盤増幅率（軟らかい側）"),
    help=_SPREAD.format(p=90),
    digits=2,
)
LANDFORM = Field(
    "landform",
    Text("Landform", "微地形区分"),
    "text",
    help=Text(
        "J-SHIS's class of the 250 m mesh, if fetched.", "J-SHIS から取得した 250 mメッシュの微地形区分。"
    ),
)

_FUJIMOTO = Text("Fujimoto and Midorikawa (2006)", "藤本・翠川（2006）")
AVS30_REFERENCE = Constant(
    "avs30_reference",
    400.0,
    Text("Shear-wave velocity of bedrock", "工学的基盤のS波速度"),
    "public",
    _FUJIMOTO,
    units.SOIL_SPEED,
)
AVS30_EXPONENT = Constant(
    "avs30_exponent",
    0.852,
    Text("Exponent of amplification by AVS30", "AVS30 による増幅率の指数"),
    "public",
    _FUJIMOTO,
    maximum=3,
)
CONSTANTS = (AVS30_REFERENCE, AVS30_EXPONENT)
