"""A checked table of sources, expanded into events."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.recurrence import Cycle, Renewal, SourceModel, gutenberg_richter
from eqres_xl.hazard.sources import Fault, Floating, area_points
from eqres_xl.spec import source_constants as c
from eqres_xl.spec import source_messages as say
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.sources import MAGNITUDE_RANGE, MAX_EVENTS
from eqres_xl.spec.text import Words
from eqres_xl.tables.reader import Table
from eqres_xl.tables.sources import SourceTable

_MOST_ROWS_NAMED = 1000


def expand_sources(sources: SourceTable, constants: Constants, findings: Findings) -> SourceModel:
    """This raises all the faults found so far."""
    findings.check()
    table, shape, outlines = sources
    expansion = _Expansion(table, constants, findings)
    parts = list(expansion.points(np.flatnonzero(shape == "point")))
    for row in map(int, np.flatnonzero(shape != "point")):
        if shape[row] == "area":
            parts.append(expansion.area(row, outlines[row]))
        else:
            parts.extend(expansion.fault(row, outlines.get(row), floats=shape[row] == "floating"))
    findings.check()
    rows = np.concatenate([part.source for part in parts])
    events = EventSet.joined([replace(part, source=np.zeros_like(part.source)) for part in parts])
    return _with_renewals(_named(events, rows, table), rows, table, constants)


def _named(events: EventSet, rows: Ints, table: Table) -> EventSet:
    """`rows` gives each event's row of the table."""
    labels: list[Words] = np.where(table.given("name"), table["name"], table["id"]).tolist()
    unnamed = np.flatnonzero(~table.given("name") & ~table.given("id"))
    few = len(unnamed) <= _MOST_ROWS_NAMED
    for row in unnamed:
        labels[row] = say.ROW.format(row=table.place(row, "depth").row or row + 1) if few else say.UNNAMED
    position: dict[Words, int] = {}
    source = np.array([position.setdefault(label, len(position)) for label in labels], dtype=np.int64)
    return replace(events, source=source[rows], names=list(position))


def _with_renewals(events: EventSet, rows: Ints, table: Table, constants: Constants) -> SourceModel:
    """Each row with a last earthquake is a cycle, whose events come with their chances in one cycle."""
    renewing, scale, renewals = table.given("last_event"), np.ones(len(table)), []
    ruptures, their_rows = events.take(renewing[rows]), rows[renewing[rows]]
    for row in np.flatnonzero(renewing):
        aperiodicity = table["aperiodicity"][row]
        cycle = Cycle(
            interval=table["interval"][row],
            elapsed=constants[c.RENEWAL_START] - table["last_event"][row],
            aperiodicity=constants[c.APERIODICITY] if np.isnan(aperiodicity) else aperiodicity,
        )
        scale[row] = cycle.rate(constants[c.RENEWAL_WINDOW])
        renewals.append(Renewal(cycle, scale[row], ruptures.take(their_rows == row)))
    return SourceModel(replace(events, rate=events.rate * scale[rows]), tuple(renewals))


class _Expansion:
    """Expands checked rows. An event's source is its row."""

    def __init__(self, table: Table, constants: Constants, findings: Findings) -> None:
        self.table, self.constants, self.findings = table, constants, findings
        self.count = 0
        self.kind = np.select([table["kind"] == kind.key for kind in KINDS], range(len(KINDS)))
        self.rate = np.where(table.given("rate"), table["rate"], 1 / table["interval"])
        self.rate[table.given("last_event")] = 1.0  # in each cycle

    def points(self, rows: Ints) -> Iterator[EventSet]:
        single = self.table.given("magnitude")[rows]
        yield self._at(rows[single], self.table["magnitude"][rows[single]], np.ones(1))
        rows = rows[~single]
        laws, law = np.unique([self.table[key][rows] for key in MAGNITUDE_RANGE], axis=1, return_inverse=True)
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

    def fault(self, row: int, edge: Floats | None, *, floats: bool) -> Iterator[EventSet]:
        def cell(key: str) -> float:
            return float(self.table[key][row])

        plane = {"top": cell("depth"), "dip": cell("dip"), "width": cell("width")}
        if edge is None:
            fault = Fault.straight(**{key: cell(key) for key in ("lat", "lon", "strike", "length")}, **plane)
        else:
            fault = Fault(lat=edge[0], lon=edge[1], **plane)
        scaling = (c.RUPTURE_AREA_OFFSET, c.RUPTURE_ASPECT, c.RUPTURE_STEP)
        floating = Floating(*(self.constants[constant] for constant in scaling)) if floats else None
        for magnitude, share in zip(*self._magnitudes(row), strict=True):
            *_, along, down = fault.layout(magnitude, floating)
            # A rupture takes twice the memory of a point, and more on a fault of many bends.
            self._make_room(along * down * (len(fault.lat) // 8 + 2), row)
            events = fault.events(self.rate[row] * share, magnitude, self.kind[row], floating)
            yield replace(events, source=np.full(len(events), row))

    def _at(self, rows: Ints, magnitudes: Floats, shares: Floats) -> EventSet:
        lat, lon, depth = (self.table[key][rows] for key in ("lat", "lon", "depth"))
        return EventSet.points(self.rate[rows] * shares, lat, lon, depth, magnitudes, self.kind[rows], rows)

    def _magnitudes(self, row: int) -> tuple[Floats, Floats]:
        if not np.isnan(self.table["magnitude"][row]):
            return np.array([self.table["magnitude"][row]]), np.ones(1)
        least, greatest, b_value = (self.table[key][row] for key in MAGNITUDE_RANGE)
        return gutenberg_richter(least, greatest, b_value, self.constants[c.MAGNITUDE_STEP])

    def _make_room(self, events: int, row: int) -> None:
        self.count += events
        if self.count > MAX_EVENTS:
            raise self.findings.fail(say.TOO_MANY.format(limit=MAX_EVENTS), self.table.place(row, "shape"))
