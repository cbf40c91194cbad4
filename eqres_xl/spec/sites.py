"""Columns that name and place a site, shared by the tables of sites and of buildings."""

from __future__ import annotations

from eqres_xl.spec import units
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.fields import Field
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
    ),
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
AMPLIFICATION = Field(
    "amplification",
    Text("Site amplification", "地盤増幅率"),
    help=Text(
        "Surface motion over bedrock motion (J-SHIS's ARV). Blank takes it from AVS30, or else 1.",
        "地表の揺れ ÷ 基盤の揺れ（J-SHIS の ARV）。空欄なら AVS30 から求め、それもなければ 1。",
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
