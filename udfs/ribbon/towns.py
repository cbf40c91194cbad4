"""The button that installs the town list."""

from __future__ import annotations

from eqres_xl.folders import installed_town_list
from eqres_xl.spec.places import TOWNS_INSTALLED
from eqres_xl.spec.text import Text

from ..protocol import Step
from .messages import paragraphs
from .open_workbook import ONLINE, Press

LABEL = Text("Town list", "町丁目データ")
HELP = Text(
    "Asks first, and then downloads the list of Japan's towns, once. Buttons and formulas then place each "
    "address at its town, with no connection.",
    "確認のうえ、全国の町丁目データを一度だけダウンロードします。"
    "以後は、ボタンでも関数でも、接続せずに住所を町丁目まで特定します。",
)
_ASK = Text(
    "This downloads Geolonia's list of towns (CC BY 4.0) from {url}. Nothing of yours is sent. Results for "
    "addresses will change, as each moves from its municipality's centre to its town. Connect to the "
    "internet?",
    "Geolonia 住所データ（CC BY 4.0）を {url} からダウンロードします。入力内容は送信しません。"
    "所在地が市区町村の代表点から町丁目に移るため、計算結果が変わります。インターネットに接続しますか？",
)
_ASK_AGAIN = Text(
    "A town list is installed already. Connect to the internet, and replace it with the latest from {url}?",
    "町丁目データはインストール済みです。インターネットに接続し、{url} の最新版に更新しますか？",
)
_RECALCULATE = Text(
    "Press Ctrl+Alt+F9 to recalculate the formulas of open workbooks.",
    "開いているブックの数式は、Ctrl+Alt+F9 で再計算してください。",
)


def install_towns(press: Press) -> list[Step]:
    """Ask whether to go online, and on a Yes download and install the town list."""
    from eqres_xl.inputs.online.installed_towns import install
    from eqres_xl.inputs.online.services import town_list_url

    if ONLINE not in press.agreed:
        question = _ASK_AGAIN if installed_town_list() else _ASK
        return [("confirm", question.format(url=town_list_url())(press.lang), ONLINE)]
    lines = [install(None, stage=press.stage).text, TOWNS_INSTALLED]
    if not press.on_mac:
        lines.append(_RECALCULATE)
    return [("say", paragraphs(lines, press))]
