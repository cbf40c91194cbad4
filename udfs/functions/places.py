"""Worksheet functions for a place in Japan, given by its address or its position. Neither goes online."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, hazard_results, sites
from eqres_xl.spec.places import GROUND
from eqres_xl.spec.text import Text

from ..declare import Each, Example, One, deferred, function
from ..result_columns import columns_argument

_PERIOD = replace(curves.RETURN_PERIOD, minimum=1.01, maximum=1e8, default=hazard_results.USUAL_PERIOD)
_GROUND = replace(
    GROUND,
    help=Text(
        "japan amplifies by the built-in ground; none gives bedrock. Blank is japan for an address, and none "
        "for a latitude and longitude.",
        "japan は内蔵の地盤増幅率を掛けた地表の値、none は基盤の値。"
        "省略すると、所在地で指定したときは japan、緯度・経度で指定したときは none。",
    ),
)

PLACE = function(
    "EQRES_PLACE",
    Text(
        "The latitude, longitude and site amplification of an address, as a row: its municipality's centre "
        "and median ground. A latitude and longitude give the ground of their 1 km mesh.",
        "所在地の緯度・経度・地盤増幅率（市区町村の代表点と中央値）を横1行で返します。"
        "緯度・経度を指定すると、その 1 km メッシュの地盤増幅率を返します。",
    ),
    Each(sites.ADDRESS, optional=True),
    columns_argument(
        Text(
            "Any of lat, lon, amplification, amplification_firm, amplification_soft, matched_address, "
            "located_by and ground_source, or their headings. The first three by default.",
            "lat、lon、amplification、amplification_firm、amplification_soft、matched_address、"
            "located_by、ground_source、またはその見出し。省略すると最初の3つ。",
        )
    ),
    Each(sites.LAT, optional=True),
    Each(sites.LON, optional=True),
    example=Example(
        ("東京都千代田区",),
        35.69,
        Text("Chiyoda's latitude, to 0.04 degrees.", "千代田区の緯度（誤差 0.04 度以内）。"),
        at=(1, 1),
        tolerance=1e-3,
    ),
)(deferred("place_calls", "place"))
JAPAN_PGV = function(
    "EQRES_JAPAN_PGV",
    Text(
        "PGV in cm/s at a return period, from the built-in Japan model (for screening): on Vs 400 bedrock "
        "for a latitude and longitude, and at the surface for an address.",
        "内蔵の日本モデル（概略評価用）による、再現期間に対する最大速度（cm/s）を返します。"
        "緯度・経度で指定すると工学的基盤（Vs 400）、所在地で指定すると地表の値です。",
    ),
    Each(sites.LAT, optional=True),
    Each(sites.LON, optional=True),
    Each(_PERIOD, optional=True),
    Each(sites.ADDRESS, optional=True),
    One(_GROUND, optional=True),
    example=Example(
        (35.18, 136.91),
        74.1,
        Text("J-SHIS's 2024 value for Nagoya (NIED).", "J-SHIS 2024年版（防災科研）の名古屋の値。"),
        tolerance=0.25,
    ),
)(deferred("place_calls", "japan_pgv"))
