"""What users are told about the built-in Japan model."""

from __future__ import annotations

from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.text import Text

JAPAN_MODEL = Assumption(
    "sources:japan",
    Text("Source model", "震源モデル"),
    "japan",
    "assumed",
    Text(
        "This project's screening model. Faults and subduction earthquakes are simplified from the 2017 "
        "source parameters of J-SHIS (NIED); background rates are smoothed from the JMA and USGS catalogues.",
        "本プロジェクトの概略評価用モデル。活断層と海溝型地震は "
        "J-SHIS（防災科学技術研究所）2017年版の震源パラメータを"
        "簡略化し、背景地震は気象庁と USGS の地震カタログを平滑化して作成。",
    ),
)
SCREENING_WITHOUT_ADVICE = Text(
    "The hazard comes from the built-in Japan model, a screening model and not the national hazard map.",
    "ハザードは内蔵の日本モデル（概略評価用）によるもので、全国地震動予測地図そのものではありません。",
)
SCREENING = Text(
    SCREENING_WITHOUT_ADVICE.en
    + " For a formal assessment, use the site's J-SHIS curve or a site-specific study.",
    SCREENING_WITHOUT_ADVICE.ja
    + "正式な評価には、その地点の J-SHIS のハザード曲線か、個別の検討結果を使ってください。",
)
NOTO_FAULTS_MISSING = Text(
    "Round Noto the built-in model understates the hazard. It lacks the offshore active faults evaluated in "
    "2024–25, such as the Noto-hanto-hokugan fault zone, the Monzen fault zone and the Toyama-trough-seien "
    "fault; the 14 in this sea have a 12–14% chance of M7 or more in 30 years. Add them as extra sources, "
    'and check the scenario "Noto 2024".',
    "能登半島周辺では、内蔵モデルはハザードを過小に評価します。2024〜25年に長期評価された海域活断層"
    "（能登半島北岸断層帯、門前断層帯、富山トラフ西縁断層など。この海域の14断層で M7 以上の30年確率は "
    "12〜14%）を含まないためです。追加震源として入力し、想定地震「2024年能登半島地震」でも確認してください。",
)
OUTSIDE_JAPAN = Text(
    "This place is outside Japan, or on a remote islet that the built-in model does not cover. Check the "
    "latitude and longitude, or give your own sources or hazard curve.",
    "この位置は内蔵の日本モデルの対象範囲外（国外、または一部の離島）です。"
    "緯度・経度を確認するか、震源の表またはハザード曲線を指定してください。",
)


def source_names(pairs: list[list[str]]) -> list[Text]:
    return [Text(en, ja) for en, ja in pairs]
