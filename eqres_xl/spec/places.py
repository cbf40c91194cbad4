"""The options for addresses and ground, the sources of the built-in figures, and what users are told."""

from __future__ import annotations

from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.fields import Choice, Field, TableSpec
from eqres_xl.spec.text import Text

GROUND = Field(
    "ground",
    Text("Ground", "地盤"),
    "choice",
    help=Text(
        "The amplification of places that give none: japan, the built-in J-SHIS figures, or none. Blank is "
        "japan for an address and for buildings on the Japan model, and otherwise none.",
        "地盤増幅率の入力がない地点の扱い。japan は内蔵の J-SHIS の値、none は増幅なし。"
        "空欄なら、住所で指定した地点と日本モデルで評価する建物は japan、それ以外は none。",
    ),
    choices=(
        Choice("japan", Text("Built-in (J-SHIS)", "内蔵値（J-SHIS）"), ("日本", "内蔵")),
        Choice("none", Text("No amplification", "増幅なし"), ("なし", "bedrock", "基盤")),
    ),
)
WHAT_IS_SENT = Text(
    "Municipalities' names are sent to Geolonia (geolonia.github.io), and the codes of 250 m and 1 km meshes "
    "to J-SHIS (j-shis.bosai.go.jp). No street address, building name or cost is sent.",
    "Geolonia（geolonia.github.io）に市区町村名を、J-SHIS（j-shis.bosai.go.jp）に 250 m・1 km メッシュの"
    "コードを送信します。番地・建物名・金額は送信しません。",
)
ONLINE = Field(
    "online",
    Text("Look up online", "オンラインで取得"),
    "flag",
    help=Text(
        "Places addresses at their towns, and fetches J-SHIS's 250 m ground and landform and, for assess "
        "and hazard, its 2024 curve. " + WHAT_IS_SENT.en,
        "住所を町丁目まで特定し、J-SHIS の 250 mメッシュの地盤・微地形区分を取得します。"
        "assess と hazard では2024年版のハザード曲線も取得します。" + WHAT_IS_SENT.ja,
    ),
)

TOWNS_INSTALLED = Text(
    "Addresses are now placed at their towns, with no connection.",
    "これからは、接続せずに住所を町丁目まで特定します。",
)

REPLY_KIND = Field(
    "lookup",
    Text("Look-up", "取得項目"),
    "choice",
    help=Text("What was looked up.", "取得した情報の種類。"),
    choices=(
        Choice("town", Text("Town", "町丁目")),
        Choice("ground", Text("Ground", "表層地盤")),
        Choice("curve", Text("Hazard curve", "ハザード曲線"), ("ハザードカーブ",)),
    ),
    required=True,
)
REPLY_KEY = Field(
    "lookup_key",
    Text("Address or mesh", "住所・メッシュ"),
    "text",
    help=Text(
        "The address or mesh code that the reply is for.", "応答の対象となる住所またはメッシュコード。"
    ),
    required=True,
)
REPLY_DATE = Field(
    "fetched",
    Text("Fetched on", "取得日"),
    "raw",
    help=Text("The day on which the service replied.", "サービスから応答を得た日。"),
    required=True,
)
REPLY = Field(
    "reply",
    Text("Reply", "応答"),
    "text",
    help=Text("The part of the reply that is used, as JSON.", "応答のうち計算に使う部分（JSON）。"),
    required=True,
)
REPLIES = TableSpec(
    "replies",
    Text("Online replies", "オンライン取得記録"),
    (REPLY_KIND, REPLY_KEY, REPLY_DATE, REPLY),
    Text(
        "What an online run fetched, or its results workbook. It repeats that run with no connection.",
        "オンラインで取得した内容の記録（またはそれを含む計算結果のブック）。"
        "同じ計算を、接続せずに再現します。",
    ),
)

BUILT_IN_GROUND = Assumption(
    "ground:japan",
    Text("Site amplification", "地盤増幅率"),
    "japan",
    "public",
    Text(
        "Processed from the 250 m site amplification (V3, 2014) of J-SHIS (NIED): its 1 km mean in 5% steps, "
        "or its median over a municipality's towns.",
        "防災科学技術研究所 J-SHIS の表層地盤（250 mメッシュ、V3・2014年）を加工して作成。"
        "1 km メッシュの平均（5%刻み）、または市区町村内の町丁目の中央値。",
    ),
)
POSITIONS = Assumption(
    "positions",
    Text("Positions of addresses", "住所の位置"),
    "Geolonia",
    "public",
    Text(
        "Processed from Geolonia's address data (CC BY 4.0), itself from MLIT's location reference data. A "
        "municipality stands at its most central town.",
        "Geolonia 住所データ（CC BY 4.0、国土交通省 位置参照情報に基づく）を加工して作成。"
        "市区町村の代表点は、最も中心に近い町丁目の位置。",
    ),
)

NO_PLACE = Text(
    "This row has no position. Give its address, or its latitude and longitude.",
    "位置の指定がありません。所在地、または緯度と経度を入力してください。",
)
HALF_A_PLACE = Text("Give both latitude and longitude.", "緯度と経度の両方を入力してください。")
UNKNOWN_ADDRESS = Text(
    'No municipality is recognised in "{address}". Write it in Japanese, with the present name of its city, '
    "ward, town or village (東京都千代田区…), or give the latitude and longitude.",
    "「{address}」から市区町村を特定できません。都道府県と現在の市区町村名から書く（東京都千代田区…）か、"
    "緯度・経度を入力してください。",
)
PERHAPS = Text("Did you mean {choices}?", "候補: {choices}。")
AMBIGUOUS_ADDRESS = Text(
    '"{address}" fits several municipalities: {choices}. Begin it with one of these.',
    "「{address}」に該当する市区町村が複数あります: {choices}。いずれかの形で書き始めてください。",
)
ADDRESS_UNUSED = Text(
    "The address names no single municipality, and is not used. Begin it with the prefecture.",
    "所在地から市区町村を特定できないため、所在地は計算に使っていません。都道府県と市区町村から書いてください。",
)
NO_WARD = Text(
    "No ward of this city is recognised in the address, so the centre and ground of the whole city are used. "
    "Add the ward, or check its name.",
    "所在地から区を特定できないため、市全体の代表点と地盤を使っています。区名を加えるか、確認してください。",
)
OTHER_POSTAL_CODE = Text(
    "The postal code is that of another prefecture than the address. The address is used; check both.",
    "郵便番号が所在地と異なる都道府県のものです。所在地のほうを使いましたが、両方を確認してください。",
)
NAME_ALONE = Text(
    "The address has no prefecture, city or district, and is placed in {name}. If it is a town (町名) of "
    "some city instead, that is wrong: write the address from the prefecture on.",
    "所在地に都道府県・市・郡がないため、{name}とみなしました。"
    "市内の町名であれば誤りです。都道府県から入力してください。",
)
FAR_FROM_ADDRESS = Text(
    "The latitude and longitude lie far from the municipality of the address. They are used; check both.",
    "緯度・経度が所在地の市区町村から大きく離れています。緯度・経度のほうを使いましたが、両方を確認してください。",
)
AT_SEA = Text(
    "The position is at sea or on a lake, over 1 km from land. Check the latitude and longitude.",
    "この位置は陸から 1 km 以上離れた海上または湖上です。緯度・経度を確認してください。",
)
SHARED_POSITION = Text(
    "Sites placed at the same municipality stand at one point, and so shake alike in every earthquake. Give "
    "latitudes and longitudes, or install the town list (eqres towns install), to set them apart.",
    "同じ市区町村の代表点に置いた敷地は同一地点となり、どの地震でも同じように揺れるものとして扱われます。"
    "区別するには、緯度・経度を入力するか、町丁目データを導入（eqres towns install）してください。",
)
ON_BEDROCK = Text(
    "No site amplification is given, so the motion is that of bedrock. Soft ground shakes up to about twice "
    "as hard: give the amplification or AVS30, or in Japan set the ground to japan (--ground japan).",
    "地盤増幅率の指定がないため、基盤の揺れで評価しています。軟弱地盤では2倍程度になることがあります。"
    "地盤増幅率か AVS30 を入力するか、国内なら「地盤」を japan（--ground japan）にしてください。",
)
HAZARD_AS_GIVEN = Text(
    "No site amplification is given, so the hazard is taken as that at the surface. If it is for bedrock, as "
    "J-SHIS's curves and A0 are, give the amplification or AVS30; if not, give 1.",
    "地盤増幅率の指定がないため、ハザードをそのまま地表の値として使っています。J-SHIS の曲線や A0 のように"
    "基盤の値なら地盤増幅率か AVS30 を、地表の値なら地盤増幅率に 1 を入力してください。",
)
NO_BUILT_IN_GROUND = Text(
    "The built-in ground does not cover this position (water, or outside Japan), so 1 is used. Give the "
    "amplification or AVS30.",
    "この位置（水域または国外）には内蔵の地盤データがないため、地盤増幅率を 1 としました。"
    "地盤増幅率か AVS30 を入力してください。",
)
NO_POSITION_FOR_GROUND = Text(
    "The built-in ground needs an address or a position, so 1 is used. Give one, or the amplification.",
    "内蔵の地盤データには所在地か緯度・経度が必要なため、地盤増幅率を 1 としました。"
    "位置か地盤増幅率を入力してください。",
)
NOT_IN_FILES = Text(
    "The J-SHIS files give no amplification here (water, or a mesh not supplied), so the built-in 1 km mean "
    "is used.",
    "J-SHIS のファイルにこの位置の増幅率がない（水域、または未指定のメッシュ）ため、"
    "内蔵の 1 km 平均を使いました。",
)
FILES_NEED_A_TOWN = Text(
    "The J-SHIS files are not used for a row placed only at its municipality. Give its latitude and "
    "longitude, or install the town list (eqres towns install).",
    "市区町村までしか位置を特定していない行には、J-SHIS のファイルを使っていません。"
    "緯度・経度を入力するか、町丁目データを導入（eqres towns install）してください。",
)
BORING_GROUND_UNUSED = Text(
    "The boring log's AVS30 is not used for the motion: the row gives its own ground, or its hazard takes no "
    "AVS30.",
    "地盤増幅率か AVS30 の入力があるか、ハザードが AVS30 を使わないため、ボーリングによる AVS30 は"
    "揺れの計算に使っていません。",
)
GROUND_IS_FOR_PGV = Text(
    "The built-in ground amplifies PGV over Vs 400 bedrock, and does not suit {model}, so it is not used. "
    "Give the amplification.",
    "内蔵の地盤データは Vs 400 の工学的基盤に対する最大速度の増幅率で、{model} には使えないため、"
    "適用していません。地盤増幅率を入力してください。",
)
PLACED_AT = Text(
    "The address is placed at the centre of {name} ({lat:.4f}, {lon:.4f}).",
    "住所は {name} の代表点（緯度 {lat:.4f}、経度 {lon:.4f}）に置きました。",
)
ONLINE_NOT_BY_SETTING = Text(
    "A workbook's setting cannot allow a connection, and none was opened. Use the ribbon's online button, or "
    "--online.",
    "ブックの設定では接続を許可できないため、接続していません。"
    "リボンのオンライン取得のボタンか、--online を使ってください。",
)
FOR_ROWS = Text("{warning} (ID {ids})", "{warning}（ID: {ids}）")
AND_MORE = Text("{ids} and {n:,} more", "{ids} ほか {n:,} 件")
