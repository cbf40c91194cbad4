"""One place, written as latitude and longitude in a single option or cell."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import partial

import numpy as np

from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import parse_value
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.names import BY_ALIAS, Column
from eqres_xl.tables.spelling import clean, quoted
from eqres_xl.tables.table import Table

_HEADER = re.compile(
    r"(?:位置|地点|所在地?|地図|gps)?(?:座標値?|緯度[/、と]?経度|経度[/、と]?緯度|緯経度|経緯度|北緯/?東経|情報)+(?:世界測地系|wgs84|10進)?|"
    r"(?:gps)?coord(?:inate)?s?|lat(?:itude)?/?(?:long?(?:itude)?|lng)|lon/?lat|gps|geometry|wkt|position|(?:google)?(?:maps?|マップ|地図)(?:url)?"
)
_DECIMAL_OR_DEGREES = re.compile(r"\d[.．]\d|\d[°度]")
_MAP_LINK = re.compile(r"(?:/@|[?&](?:q|ll|query)=)(-?\d+\.\d+,-?\d+\.\d+)")
_WELL_KNOWN_TEXT = re.compile(r"point ?\((\S+) (\S+)", re.IGNORECASE)  # longitude first
_BEFORE_LONGITUDE = re.compile(r"(?<=.)(?=東経|西経|経度)|(?<=[NS]) ?(?=\d.*[EW]$)|(?<=.)(?=[EW] ?\d)")
_GIVES_POSITION = Text("Latitude and longitude", "緯度と経度")
_NOT_A_POINT = Text(
    '"{cell}" is not a place. Write the latitude (−90 to 90) and then the longitude, as in 35.68,139.77.',
    "「{cell}」は位置として読めません。35.68,139.77 のように、緯度（−90～90）、経度の順に書いてください。",
)


def parse_point(text: str, place: Place, findings: Findings) -> tuple[float, float]:
    """Return the latitude and longitude in degrees. An error is recorded in `findings`, and gives NaN."""
    point = _point(text)
    if point is None:
        findings.error(_NOT_A_POINT.format(cell=quoted(text)), place)
        return math.nan, math.nan
    return point


def _point(text: str, *, either_order: bool = False) -> tuple[float, float] | None:
    """With `either_order`, the longitude may come first if it could be no latitude."""
    inner = clean(text).strip("()[] ")
    if link := _MAP_LINK.search(inner):
        inner = link[1]
    if well_known := _WELL_KNOWN_TEXT.fullmatch(inner):
        inner = f"{well_known[2]},{well_known[1]}"
    parts = re.split(r"[,;、/\n]", inner)
    if len(parts) == 1:
        parts = _BEFORE_LONGITUDE.split(inner)
    if len(parts) == 1:
        parts = inner.split()
    parts = [re.sub(r"^\s*(?:緯度|経度|lat|lon|lng)[ :=]*", "", part, flags=re.IGNORECASE) for part in parts]
    orders = [parts]
    if either_order:
        orders.append(parts[::-1])
    for order in orders:
        with suppress(ValueError):
            lat, lon = (parse_value(field, part) for field, part in zip((LAT, LON), order, strict=True))
            if not math.isnan(lat + lon):
                return lat, lon
    return None


def read_points(table: Table, leftovers: Leftovers) -> None:
    """Fill in latitude and longitude from cells that hold both, as a map service copies them."""
    if not {"lat", "lon"} <= table.spec.by_key.keys() or "coordinates" in table.spec.by_key:
        return
    header = leftovers.header
    for index, cells in leftovers.cells.items():
        if index in header.named or not any(map(_HEADER.fullmatch, header.names(index))):
            continue
        column = Column(table.spec["lat"], index, header.text(index), BY_ALIAS)
        texts = {row: str(cells[row]) for row in _rows_to_place(table) if re.search(r"\d", str(cells[row]))}
        placed = _put_points(table, texts, column)
        if placed:
            table.reject(table.mask(texts.keys() - placed), "lat", partial(_not_a_point, texts), column)
            leftovers.mark_used([index], _GIVES_POSITION)
    if table.has("address"):
        _read_points_in_addresses(table)


def _read_points_in_addresses(table: Table) -> None:
    """An address that is a point gives the position, and becomes blank."""
    addresses = table["address"]
    if not _DECIMAL_OR_DEGREES.search("\n".join(addresses.tolist())):
        return
    texts = {row: addresses[row] for row in _rows_to_place(table)}
    placed = _put_points(table, texts, table.columns["address"])
    addresses[placed] = ""
    table.filled["address"][placed] = False


def _rows_to_place(table: Table) -> list[int]:
    return list(np.flatnonzero(~table.any_given(["lat", "lon"])).tolist())


def _not_a_point(texts: dict[int, str], row: int) -> Text:
    return _NOT_A_POINT.format(cell=quoted(texts[row]))


def _put_points(table: Table, texts: dict[int, str], column: Column) -> list[int]:
    """Put in the table each text, by row, that is a point. Return those rows."""
    points = {}
    for row, text in texts.items():
        # Two whole numbers are likelier a sheet of a map, and 34,7 is one number.
        if not _DECIMAL_OR_DEGREES.search(text):
            continue
        point = _point(text, either_order=True)
        if point:
            points[row] = point
    for position, key in enumerate(("lat", "lon")):
        table.put(key, list(points), [point[position] for point in points.values()], column)
    return list(points)
