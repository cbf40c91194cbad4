"""The table of earthquake sources, checked and expanded into events."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import destination, great_circle
from eqres_xl.hazard.recurrence import gutenberg_richter, renewal_rate
from eqres_xl.hazard.sources import Fault, Floating, area_points
from eqres_xl.spec import source_constants as c
from eqres_xl.spec import source_messages as say
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.sources import MAX_EVENTS, SOURCES
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table

_MOST_ROWS_NAMED = 1000
_MOST_POINTS, _LONGEST_KM = 500, 5000
_RANGE = ("min_magnitude", "max_magnitude", "b_value")


def load_sources(source: Source, constants: Constants, findings: Findings) -> EventSet | None:
    """The events of a table of sources; None once any input has a fault."""
    table = read_table(source, SOURCES, findings)
    guess = np.select([table.given("dip"), table.given("coordinates")], ["fault", "area"], "point")
    shape = np.where(table.given("shape"), table["shape"], guess)
    _check_geometry(table, shape)
    _check_magnitudes(table)
    _check_recurrence(table, constants)
    outlines = {
        int(row): _outline(table, int(row), shape[row], findings)
        for row in np.flatnonzero(table.given("coordinates") & np.isin(shape, ("area", "fault", "floating")))
    }
    if findings.problems:
        return None
    expansion = _Expansion(table, constants, findings)
    parts = list(expansion.points(np.flatnonzero(shape == "point")))
    for row in map(int, np.flatnonzero(shape != "point")):
        if shape[row] == "area":
            parts.append(expansion.area(row, outlines[row]))
        else:
            parts.extend(expansion.fault(row, outlines.get(row), shape[row] == "floating"))
    return None if findings.problems else expansion.named(parts)


def _require(table: Table, rows: Mask, keys: tuple[str, ...], message: Text) -> None:
    for key in keys:
        table.reject(rows & ~table.given(key), key, message)


def _forbid(table: Table, rows: Mask, keys: tuple[str, ...], message: Text) -> None:
    for key in keys:
        table.reject(rows & table.given(key), key, message)


def _check_geometry(table: Table, shape: Floats) -> None:
    point, area, traced = shape == "point", shape == "area", table.given("coordinates")
    fault = ~point & ~area
    _require(table, point, ("lat", "lon"), say.POINT_NEEDS)
    _require(table, area, ("coordinates",), say.AREA_NEEDS)
    _require(table, fault, ("dip", "width"), say.FAULT_NEEDS)
    _require(table, fault & ~traced, ("lat", "lon", "strike", "length"), say.FAULT_NEEDS)
    _forbid(table, point, ("coordinates",), say.NOT_FOR_SHAPE)
    _forbid(table, point | area, ("length", "width"), say.NOT_FOR_SHAPE)
    _forbid(table, fault & traced, ("strike", "length"), say.EDGE_TWICE)


def _check_magnitudes(table: Table) -> None:
    single = table.given("magnitude")
    ranged = table.given("min_magnitude") | table.given("max_magnitude") | table.given("b_value")
    table.reject(single == ranged, "magnitude", say.ONE_MAGNITUDE)
    _require(table, ranged & ~single, _RANGE, say.ONE_MAGNITUDE)
    table.reject(table["max_magnitude"] <= table["min_magnitude"], "max_magnitude", say.EMPTY_RANGE)


def _check_recurrence(table: Table, constants: Constants) -> None:
    renewal = table.given("last_event")
    table.reject(table.given("rate") == table.given("interval"), "rate", say.ONE_RATE)
    _forbid(table, renewal & ~table.given("interval"), ("rate",), say.RENEWAL_NEEDS)
    _require(table, table.given("aperiodicity"), ("last_event",), say.RENEWAL_NEEDS)
    if renewal.any():
        start = constants[c.RENEWAL_START]
        table.reject(table["last_event"] > start, "last_event", say.FUTURE.format(year=start))


def _outline(table: Table, row: int, shape: str, findings: Findings) -> Floats:
    """Shape (2, points): latitudes and longitudes, with no point repeating the one before."""
    text = unicodedata.normalize("NFKC", table["coordinates"][row]).replace("−", "-")
    words = re.sub(r"[;,、/|()\[\]]", " ", text).split()
    readable = len(words) % 2 == 0 and all(re.fullmatch(r"[-+]?\d+(\.\d*)?", word) for word in words)
    points = np.array(words if readable else [], dtype=float).reshape(-1, 2).T
    lat, lon = points
    points = points[:, np.append(True, great_circle(lat[1:], lon[1:], lat[:-1], lon[:-1]) > 1e-6)[: len(lat)]]
    if points.shape[1] < (3 if shape == "area" else 2) or (abs(lat) > 90).any() or (abs(lon) > 360).any():
        findings.error(say.BAD_COORDINATES, table.place(row, "coordinates"))
    elif len(lat) > _MOST_POINTS or great_circle(lat[0], lon[0], lat, lon).max() > _LONGEST_KM:
        message = say.LONG_COORDINATES.format(points=_MOST_POINTS, km=_LONGEST_KM)
        findings.error(message, table.place(row, "coordinates"))
    return points


class _Expansion:
    """Expands checked rows. Until `named`, an event's source is its row."""

    def __init__(self, table: Table, constants: Constants, findings: Findings) -> None:
        self.table, self.constants, self.findings = table, constants, findings
        self.count = 0
        self.kind = np.select([table["kind"] == kind.key for kind in KINDS], range(len(KINDS)))
        self.rate = np.where(table.given("rate"), table["rate"], 1 / table["interval"])
        for row in np.flatnonzero(table.given("last_event")):
            alpha = table["aperiodicity"][row]
            self.rate[row] = renewal_rate(
                table["interval"][row],
                constants[c.RENEWAL_START] - table["last_event"][row],
                constants[c.APERIODICITY] if np.isnan(alpha) else alpha,
                constants[c.RENEWAL_WINDOW],
            )

    def points(self, rows: Ints) -> Iterator[EventSet]:
        single = self.table.given("magnitude")[rows]
        yield self._at(rows[single], self.table["magnitude"][rows[single]], np.ones(1))
        rows = rows[~single]
        laws, law = np.unique([self.table[key][rows] for key in _RANGE], axis=1, return_inverse=True)
        order = np.argsort(law.ravel(), kind="stable")
        for alike in np.split(rows[order], np.cumsum(np.bincount(law.ravel())))[: laws.shape[1]]:
            magnitudes, shares = self._magnitudes(alike[0])
            self._make_room(len(alike) * len(shares), alike[0])
            yield self._at(alike[:, None], magnitudes, shares)

    def area(self, row: int, corners: Floats) -> EventSet:
        lat, lon, parts = area_points(corners[0], corners[1], self.constants[c.AREA_STEP])
        if not len(lat):
            self.findings.error(say.NO_AREA, self.table.place(row, "coordinates"))
        magnitudes, shares = self._magnitudes(row)
        self._make_room(len(lat) * len(shares), row)
        rates, depth = self.rate[row] * shares * parts[:, None], self.table["depth"][row]
        return EventSet.points(rates, lat[:, None], lon[:, None], depth, magnitudes, self.kind[row], row)

    def fault(self, row: int, edge: Floats | None, floats: bool) -> Iterator[EventSet]:
        def cell(key: str) -> float:
            return float(self.table[key][row])

        if edge is None:
            edge = np.array(destination(cell("lat"), cell("lon"), cell("strike"), [0, cell("length")]))
        fault = Fault(edge[0], edge[1], cell("depth"), cell("dip"), cell("width"))
        scaling = (c.RUPTURE_AREA_OFFSET, c.RUPTURE_ASPECT, c.RUPTURE_STEP)
        floating = Floating(*(self.constants[constant] for constant in scaling)) if floats else None
        for magnitude, share in zip(*self._magnitudes(row), strict=True):
            *_, along, down = fault.layout(magnitude, floating)
            # A rupture takes twice the memory of a point, and more on a fault of many bends.
            self._make_room(along * down * (len(fault.lat) // 8 + 2), row)
            events = fault.events(self.rate[row] * share, magnitude, self.kind[row], floating)
            yield replace(events, source=np.full(len(events), row))

    def named(self, parts: list[EventSet]) -> EventSet:
        table = self.table
        labels: list[Words] = np.where(table.given("name"), table["name"], table["id"]).tolist()
        unnamed = np.flatnonzero(~table.given("name") & ~table.given("id"))
        for row in unnamed:
            few = len(unnamed) <= _MOST_ROWS_NAMED
            labels[row] = say.ROW.format(row=table.place(row, "depth").row or row + 1) if few else say.UNNAMED
        position: dict[Words, int] = {}
        source = np.array([position.setdefault(label, len(position)) for label in labels], dtype=np.int64)
        rows = np.concatenate([part.source for part in parts])
        events = EventSet.joined([replace(part, source=np.zeros_like(part.source)) for part in parts])
        return replace(events, source=source[rows], names=list(position))

    def _at(self, rows: Ints, magnitudes: Floats, shares: Floats) -> EventSet:
        place = (self.table[key][rows] for key in ("lat", "lon", "depth"))
        lat, lon, depth = place
        return EventSet.points(self.rate[rows] * shares, lat, lon, depth, magnitudes, self.kind[rows], rows)

    def _magnitudes(self, row: int) -> tuple[Floats, Floats]:
        if not np.isnan(self.table["magnitude"][row]):
            return np.array([self.table["magnitude"][row]]), np.ones(1)
        least, greatest, b_value = (self.table[key][row] for key in _RANGE)
        return gutenberg_richter(least, greatest, b_value, self.constants[c.MAGNITUDE_STEP])

    def _make_room(self, events: int, row: int) -> None:
        self.count += events
        if self.count > MAX_EVENTS:
            raise self.findings.fail(say.TOO_MANY.format(limit=MAX_EVENTS), self.table.place(row, "shape"))
