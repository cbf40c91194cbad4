"""What every job that has places declares. `jobs.places` and `jobs.site_ground` act on it."""

from __future__ import annotations

from eqres_xl.jobs.job import Input
from eqres_xl.spec.places import GROUND, ONLINE, REPLIES
from eqres_xl.spec.text import Text

TOWNS_INPUT = Input(
    "towns",
    None,
    Text(
        "Geolonia's town list (latest.csv), which places addresses at their towns with no connection.",
        "Geolonia 住所データ（latest.csv）。インターネットに接続せずに、住所を町丁目まで特定します。",
    ),
    title=Text("Town list", "町丁目データ"),
)
REPLIES_INPUT = Input("replies", REPLIES, REPLIES.help)
PLACE_INPUTS = (TOWNS_INPUT, REPLIES_INPUT)
PLACE_OPTIONS = (GROUND, ONLINE)
