"""What every job that has places declares. `inputs.sites.places` and `inputs.sites.ground` act on it."""

from __future__ import annotations

from eqres_xl.running.job import Input
from eqres_xl.spec.places import GROUND, ONLINE, REPLIES
from eqres_xl.spec.text import Text

TOWNS_INPUT = Input(
    "towns",
    None,
    Text(
        "Geolonia's town list (latest.csv), which places addresses at their towns with no connection. "
        "Blank takes the installed list, if there is one (eqres towns); none takes no list.",
        "Geolonia 住所データ（latest.csv）。インターネットに接続せずに、住所を町丁目まで特定します。"
        "省略するとインストール済みのデータ（eqres towns）を使い、none なら使いません。",
    ),
    title=Text("Town list", "町丁目データ"),
)
REPLIES_INPUT = Input("replies", REPLIES, REPLIES.help)
PLACE_INPUTS = (TOWNS_INPUT, REPLIES_INPUT)
PLACE_OPTIONS = (GROUND, ONLINE)
