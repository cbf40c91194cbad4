"""A table of earthquake sources, checked."""

from __future__ import annotations

import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.spec import source_messages
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.source_constants import RENEWAL_START
from eqres_xl.spec.sources import MAGNITUDE_RANGE
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table

_MOST_POINTS, _LONGEST_KM = 500, 5000


class SourceTable(NamedTuple):
    table: Table
    shape: NDArray[Any]  # each row's, as given or as its other cells imply
    outlines: dict[int, Floats]  # by row: the latitudes and longitudes of an area's corners or a fault's edge


def read_sources(source: Source, spec: TableSpec, constants: Constants, findings: Findings) -> SourceTable:
    """Read a table of earthquake sources. Its errors are recorded in `findings`."""
    table = read_table(source, spec, findings)
    guess = np.select([table.given("dip"), table.given("coordinates")], ["fault", "area"], "point")
    shape = np.where(table.given("shape"), table["shape"], guess)
    _check_geometry(table, shape)
    _check_magnitudes(table)
    _check_recurrence(table, constants)
    has_outline = table.given("coordinates") & np.isin(shape, ("area", "fault", "floating"))
    outlines = {row: _outline(table, row, shape[row]) for row in np.flatnonzero(has_outline).tolist()}
    return SourceTable(table, shape, outlines)


def _require(table: Table, rows: Mask, keys: tuple[str, ...], message: Text) -> None:
    for key in keys:
        table.reject(rows & ~table.given(key), key, message)


def _forbid(table: Table, rows: Mask, keys: tuple[str, ...], message: Text) -> None:
    for key in keys:
        table.reject(rows & table.given(key), key, message)


def _check_geometry(table: Table, shape: NDArray[Any]) -> None:
    traced = table.given("coordinates")
    point = shape == "point"
    area = shape == "area"
    fault = ~point & ~area
    _require(table, point, ("lat", "lon"), source_messages.POINT_NEEDS)
    _require(table, area, ("coordinates",), source_messages.AREA_NEEDS)
    _require(table, fault, ("dip", "width"), source_messages.FAULT_NEEDS)
    _require(table, fault & ~traced, ("lat", "lon", "strike", "length"), source_messages.FAULT_NEEDS)
    _forbid(table, point, ("coordinates",), source_messages.NOT_FOR_SHAPE)
    _forbid(table, point | area, ("length", "width"), source_messages.NOT_FOR_SHAPE)
    _forbid(table, fault & traced, ("strike", "length"), source_messages.EDGE_TWICE)


def _check_magnitudes(table: Table) -> None:
    single = table.given("magnitude")
    ranged = table.given("min_magnitude") | table.given("max_magnitude") | table.given("b_value")
    table.reject(single == ranged, "magnitude", source_messages.ONE_MAGNITUDE)
    _require(table, ranged & ~single, MAGNITUDE_RANGE, source_messages.ONE_MAGNITUDE)
    table.reject(
        table["max_magnitude"] <= table["min_magnitude"], "max_magnitude", source_messages.EMPTY_RANGE
    )


def _check_recurrence(table: Table, constants: Constants) -> None:
    renewal = table.given("last_event")
    table.reject(table.given("rate") == table.given("interval"), "rate", source_messages.ONE_RATE)
    _forbid(table, renewal & ~table.given("interval"), ("rate",), source_messages.RENEWAL_NEEDS)
    _require(table, table.given("aperiodicity"), ("last_event",), source_messages.RENEWAL_NEEDS)
    if renewal.any():
        start = constants[RENEWAL_START]
        table.reject(table["last_event"] > start, "last_event", source_messages.FUTURE.format(year=start))


def _outline(table: Table, row: int, shape: str) -> Floats:
    """Return latitudes and longitudes in degrees, shape (2, points). No point repeats the one before."""
    text = unicodedata.normalize("NFKC", table["coordinates"][row]).replace("−", "-")
    words = re.sub(r"[;,、/|()\[\]]", " ", text).split()
    if len(words) % 2 or not all(re.fullmatch(r"[-+]?\d+(\.\d*)?", word) for word in words):
        words = []
    points = np.array(words, dtype=float).reshape(-1, 2).T
    lat, lon = points
    is_new = np.ones(len(lat), dtype=bool)
    is_new[1:] = great_circle(lat[1:], lon[1:], lat[:-1], lon[:-1]) > 1e-6
    fewest = 3 if shape == "area" else 2
    place = table.place(row, "coordinates")
    if is_new.sum() < fewest or (abs(lat) > 90).any() or (abs(lon) > 360).any():
        table.findings.error(source_messages.BAD_COORDINATES, place)
    elif len(lat) > _MOST_POINTS or great_circle(lat[0], lon[0], lat, lon).max() > _LONGEST_KM:
        message = source_messages.LONG_COORDINATES.format(points=_MOST_POINTS, km=_LONGEST_KM)
        table.findings.error(message, place)
    return points[:, is_new]
