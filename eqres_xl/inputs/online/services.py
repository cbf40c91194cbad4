"""What is asked of Geolonia and J-SHIS, and what is taken from their replies."""

from __future__ import annotations

import os
from typing import Any
from urllib.parse import quote

from eqres_xl.inputs.online.replies import Curve, Ground, checked_curve, checked_ground
from eqres_xl.inputs.online.town_file import TownRow, town_at, whole_towns
from eqres_xl.places.municipalities import Municipality
from eqres_xl.places.towns import Town

_TOWNS = "https://geolonia.github.io/japanese-addresses/api/ja"
_JSHIS = "https://www.j-shis.bosai.go.jp/map/api"
_YEARS = 30


def _base(variable: str, usual: str) -> str:
    """An environment variable may name a mirror."""
    return (os.environ.get(variable) or usual).rstrip("/")


def towns_url(place: Municipality) -> str:
    return f"{_base('EQRES_TOWNS_URL', _TOWNS)}/{quote(place.prefecture)}/{quote(place.name)}.json"


def town_list_url() -> str:
    """Return the address of the list of every town in Japan."""
    return _base("EQRES_TOWNS_URL", _TOWNS).removesuffix("/api/ja") + "/latest.csv"


def ground_url(mesh: str) -> str:
    return f"{_base('EQRES_JSHIS_URL', _JSHIS)}/sstrct/V4/meshinfo.geojson?meshcode={mesh}"


def curve_url(mesh: str) -> str:
    return f"{_base('EQRES_JSHIS_URL', _JSHIS)}/pshm/Y2024/AVR/TTL_MTTL/T{_YEARS}/hzcv.json?meshcode={mesh}"


def towns_of(document: Any) -> list[Town]:
    """Read Geolonia's towns. A few have no position. Positions are numbers, or in older files strings."""
    if not isinstance(document, list):
        raise TypeError
    rows = []
    for row in document:
        if row["town"] and row["lat"] and row["lng"]:
            town = town_at(str(row["town"]), float(row["lat"]), float(row["lng"]))
            rows.append(TownRow(town, is_koaza=bool(row.get("koaza"))))
    return whole_towns(rows)


def ground_of(document: Any) -> Ground:
    """Read J-SHIS's ground of one mesh. Water has an AVS of 0, and "-" stands for a missing value."""
    _check_status(document)
    mesh = document["features"][0]["properties"]
    avs30 = _number(mesh["AVS"])
    amplification = _number(mesh["ARV"])
    if not avs30:
        amplification = 0.0
    landform = mesh.get("JNAME") or ""
    if landform == "-":
        landform = ""
    return checked_ground(amplification, avs30, landform)


def _number(value: Any) -> float:
    return 0.0 if value in ("-", None) else float(value)


def curve_of(document: Any) -> Curve:
    """Read J-SHIS's hazard curve of one mesh."""
    _check_status(document)
    return checked_curve(document["sim"]["value"], document["prob"]["value"], _YEARS)


def _check_status(document: Any) -> None:
    if document.get("status", "Success") != "Success":
        raise ValueError(document["status"])
