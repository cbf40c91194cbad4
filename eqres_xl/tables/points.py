"""One place, written as latitude and longitude in a single option or cell."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import clean, parse_value
from eqres_xl.tables.names import Column
from eqres_xl.tables.spelling import quoted
from eqres_xl.tables.table import Table

if TYPE_CHECKING:
    from eqres_xl.tables.leftovers import Leftovers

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
    """A fault is recorded in `findings`, and gives NaN."""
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
    for order in (parts, parts[::-1]) if either_order else (parts,):
        with suppress(ValueError):
            lat, lon = (parse_value(field, part) for field, part in zip((LAT, LON), order, strict=True))
            if not math.isnan(lat + lon):
                return lat, lon
    return None


def read_points(table: Table, leftovers: Leftovers) -> None:
    """Fills in latitude and longitude from cells that hold both, as a map service copies them."""
    if not {"lat", "lon"} <= table.spec.by_key.keys() or "coordinates" in table.spec.by_key:
        return
    for index, cells in leftovers.cells.items():
        header = leftovers.header.text(index)
        if index in leftovers.header.named or not any(map(_HEADER.fullmatch, leftovers.header.names(index))):
            continue
        column = Column(table.spec["lat"], index, header, 2)
        rows = np.flatnonzero(~table.any_given(["lat", "lon"])).tolist()
        texts = {row: str(cells[row]) for row in rows if re.search(r"\d", str(cells[row]))}
        if placed := _place(table, texts, column):
            unread = np.isin(np.arange(len(table)), list(texts.keys() - placed))
            table.reject(unread, "lat", partial(_not_a_point, texts), column)
            leftovers.mark_used([index], _GIVES_POSITION)
    if table.has("address") and _DECIMAL_OR_DEGREES.search("\n".join(table["address"].tolist())):
        rows = np.flatnonzero(~table.any_given(["lat", "lon"])).tolist()
        texts = {
            row: table["address"][row] for row in rows if _DECIMAL_OR_DEGREES.search(table["address"][row])
        }
        placed = _place(table, texts, table.columns["address"])
        table["address"][placed] = ""
        table.filled["address"][placed] = False


def _not_a_point(texts: dict[int, str], row: int) -> Text:
    return _NOT_A_POINT.format(cell=quoted(texts[row]))


def _place(table: Table, texts: dict[int, str], column: Column) -> list[int]:
    """Returns the rows whose text is a point."""
    points = {}
    for row, text in texts.items():
        # Two whole numbers are likelier a sheet of a map, and 34,7 is one number.
        if _DECIMAL_OR_DEGREES.search(text) and (point := _point(text, either_order=True)):
            points[row] = point
    for position, key in enumerate(("lat", "lon")):
        table.put(key, list(points), [point[position] for point in points.values()], column)
    return list(points)
