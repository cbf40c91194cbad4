"""What users are told of look-ups."""

from __future__ import annotations

from eqres_xl.spec.sites import AMPLIFICATION
from eqres_xl.spec.text import Text

WHAT = {
    "town": Text("the town of the address", "所在地の町丁目"),
    "ground": Text("J-SHIS's 250 m ground", "J-SHIS の表層地盤（250 mメッシュ）"),
    "curve": Text("J-SHIS's hazard curve", "J-SHIS のハザード曲線"),
}
STAGES = {
    "town": Text("Looking up towns", "町丁目の照合"),
    "ground": Text("J-SHIS's ground", "J-SHIS 表層地盤の取得"),
    "curve": Text("J-SHIS's curves", "J-SHIS ハザード曲線の取得"),
}
# An assumption's key, label, value and source.
CITED = {
    "ground": (
        "ground:jshis",
        AMPLIFICATION.label,
        "J-SHIS V4",
        Text(
            "J-SHIS (NIED), 250 m site amplification and landform, V4 (2020). Fetched {when}.",
            "防災科学技術研究所 J-SHIS の表層地盤（250 mメッシュ、V4・2020年）。取得日 {when}。",
        ),
    ),
    "curve": (
        "hazard:jshis",
        Text("Hazard curve", "ハザード曲線"),
        "J-SHIS Y2024",
        Text(
            "J-SHIS (NIED), 2024, average case, all earthquakes: 30-year probabilities of bedrock PGV, taken "
            "as Poisson for annual rates. Fetched {when}.",
            "防災科学技術研究所 J-SHIS（2024年版、平均ケース、すべての地震）の工学的基盤の最大速度の"
            "30年超過確率を、ポアソン過程として年超過頻度に換算。取得日 {when}。",
        ),
    ),
}

FAILED = Text(
    "This row lacks {what}, which could not be fetched. {reason} Or run it without --online.",
    "この行について、{what}を取得できませんでした。{reason}--online を外せば、内蔵のデータで計算できます。",
)
REFUSED = Text(
    "The request was refused (HTTP {status}): too many calls, or a proxy blocks the site. Run it again "
    "later; what was fetched is kept.",
    "要求が拒否されました（HTTP {status}。回数の制限、またはプロキシによる遮断）。"
    "時間をおいて再実行してください（取得済みの分は保存されています）。",
)
HTTP_ERROR = Text(
    "The service reported an error (HTTP {status}). Run it again later.",
    "サービスがエラーを返しました（HTTP {status}）。時間をおいて再実行してください。",
)
TIMED_OUT = Text(
    "The service did not answer in time. Check the connection, and run it again.",
    "応答がなく、タイムアウトしました。接続を確認して再実行してください。",
)
NO_CONNECTION = Text(
    "The connection failed. Check the network and the proxy (the system's setting, or HTTPS_PROXY).",
    "接続できません。ネットワークとプロキシ（OS の設定、または環境変数 HTTPS_PROXY）を確認してください。",
)
PROXY_SIGN_IN = Text(
    "The proxy asks for a sign-in (HTTP 407). Set HTTPS_PROXY to http://USER:PASSWORD@HOST:PORT.",
    "プロキシが認証を求めています（HTTP 407）。"
    "環境変数 HTTPS_PROXY を http://ユーザー名:パスワード@ホスト:ポート の形で設定してください。",
)
UNTRUSTED = Text(
    "The server's certificate is not trusted. If your network inspects traffic, have its certificate added "
    "to the system's.",
    "サーバーの証明書を確認できません。通信を検査する社内ネットワークでは、"
    "その証明書を OS に登録するよう管理者に依頼してください。",
)
GARBLED = Text(
    "The reply could not be understood: a proxy may have sent a page of its own. Run it again later.",
    "応答の内容を解釈できません（プロキシが別のページを返した可能性があります）。"
    "時間をおいて再実行してください。",
)
FORBIDDEN_HERE = Text(
    "EQRES_OFFLINE forbids connections on this computer. Ask whoever set it.",
    "このコンピューターでは、環境変数 EQRES_OFFLINE により接続が禁止されています。管理者に確認してください。",
)
TOO_MANY = Text(
    "This would take {n:,} look-ups, and the limit is {most:,}. Split the table, or use downloaded files "
    "(--towns, --amplification).",
    "{n:,} 件の照会が必要になり、上限の {most:,} 件を超えます。"
    "表を分けるか、ダウンロードしたファイル（--towns、--amplification）を使ってください。",
)

LACKING = {
    "town": Text(
        "No town of the address is in the town list, so the row stands at its municipality. Check the town's "
        "name, or give the latitude and longitude.",
        "所在地の町丁目が町丁目データに見つからないため、市区町村の代表点に置きました。"
        "町名を確認するか、緯度・経度を入力してください。",
    ),
    "ground": Text(
        "J-SHIS has no ground for this 250 m mesh (water, or HTTP 404), so the built-in 1 km mean is used.",
        "この 250 mメッシュの地盤データが J-SHIS にない（水域、または HTTP 404）ため、"
        "内蔵の 1 km 平均を使いました。",
    ),
    "curve": Text(
        "J-SHIS has no hazard curve for this mesh (HTTP 404), so the built-in Japan model is used.",
        "このメッシュのハザード曲線が J-SHIS にない（HTTP 404）ため、内蔵の日本モデルを使いました。",
    ),
}
NO_LANDFORM = Text(
    "J-SHIS's landform could not be fetched. No figure depends on it.",
    "J-SHIS の微地形区分を取得できませんでした。計算結果には影響しません。",
)
NOT_STORED = Text(
    "The stored replies lack {what} for this row, so the built-in figures are used. Run it online to add it.",
    "この行の分は、{what}がオンライン取得記録にないため、内蔵のデータを使いました。"
    "オンラインで再実行すると追加されます。",
)
DAMAGED_REPLY = Text(
    "This stored reply has been altered and cannot be read. Delete its row, and run it online again.",
    "この取得記録は書き換えられていて読めません。この行を削除し、オンラインで再実行してください。",
)
HOW_TO_REPEAT = Text(
    "To repeat this run with no connection, keep this sheet in the input workbook, or give this file as "
    "--replies. From J-SHIS (NIED) and Geolonia (CC BY 4.0).",
    "このシートを入力のブックに残すか、このファイルを --replies に指定すると、"
    "接続せずに同じ計算を再現できます。"
    "出典: 防災科学技術研究所 J-SHIS、Geolonia 住所データ（CC BY 4.0）。",
)
