"""A checked table of sources, expanded into events."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.recurrence import Cycle, Renewal, SourceModel, gutenberg_richter
from eqres_xl.hazard.sources import Fault, Floating, area_points
from eqres_xl.spec import source_constants, source_messages
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.sources import MAGNITUDE_RANGE, MAX_EVENTS
from eqres_xl.spec.text import Words
from eqres_xl.tables.reader import Table
from eqres_xl.tables.sources import SourceTable

_MOST_ROWS_NAMED = 1000


def expand_sources(sources: SourceTable, constants: Constants, findings: Findings) -> SourceModel:
    """Expand each row of the table into its earthquakes. Raise InputError with all the errors so far."""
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
    return _with_renewals(_with_names(events, rows, table), rows, table, constants)


def _with_names(events: EventSet, rows: Ints, table: Table) -> EventSet:
    """Number and name the events' sources. `rows` gives each event's row of the table.

    Rows that have the same name are one source.
    """
    labels: list[Words] = np.where(table.given("name"), table["name"], table["id"]).tolist()
    unnamed = np.flatnonzero(~table.given("name") & ~table.given("id"))
    for row in unnamed:
        if len(unnamed) <= _MOST_ROWS_NAMED:
            labels[row] = source_messages.ROW.format(row=table.place(row, "depth").row or row + 1)
        else:
            labels[row] = source_messages.UNNAMED
    position: dict[Words, int] = {}
    source = np.array([position.setdefault(label, len(position)) for label in labels], dtype=np.int64)
    return replace(events, source=source[rows], names=list(position))


def _with_renewals(events: EventSet, rows: Ints, table: Table, constants: Constants) -> SourceModel:
    """Each row with a last earthquake is a cycle, whose events come with their chances in one cycle."""
    renewing = table.given("last_event")
    ruptures = events.take(renewing[rows])
    rupture_rows = rows[renewing[rows]]
    scale = np.ones(len(table))  # of each row's rates: for a cycle, its earthquakes a year
    renewals = []
    for row in np.flatnonzero(renewing):
        aperiodicity = table["aperiodicity"][row]
        if np.isnan(aperiodicity):
            aperiodicity = constants[source_constants.APERIODICITY]
        cycle = Cycle(
            interval=table["interval"][row],
            elapsed=constants[source_constants.RENEWAL_START] - table["last_event"][row],
            aperiodicity=aperiodicity,
        )
        scale[row] = cycle.rate(constants[source_constants.RENEWAL_WINDOW])
        renewals.append(Renewal(cycle, scale[row], ruptures.take(rupture_rows == row)))
    return SourceModel(replace(events, rate=events.rate * scale[rows]), tuple(renewals))


class _Expansion:
    """Expands checked rows into events. Each event's source is the number of its row."""

    def __init__(self, table: Table, constants: Constants, findings: Findings) -> None:
        self.table = table
        self.constants = constants
        self.findings = findings
        self.count = 0
        self.kind = np.select([table["kind"] == kind.key for kind in KINDS], range(len(KINDS)))
        self.rate = np.where(table.given("rate"), table["rate"], 1 / table["interval"])
        self.rate[table.given("last_event")] = 1.0  # in each cycle

    def points(self, rows: Ints) -> Iterator[EventSet]:
        """Yield the points that have one magnitude, and then those of each Gutenberg–Richter law together."""
        single = self.table.given("magnitude")[rows]
        yield self._point_events(rows[single], self.table["magnitude"][rows[single]], np.ones(1))
        rows = rows[~single]
        laws, law = np.unique([self.table[key][rows] for key in MAGNITUDE_RANGE], axis=1, return_inverse=True)
        order = np.argsort(law.ravel(), kind="stable")
        ends = np.cumsum(np.bincount(law.ravel()))
        for same_law in np.split(rows[order], ends)[: laws.shape[1]]:
            magnitudes, shares = self._magnitudes(same_law[0])
            self._count_events(len(same_law) * len(shares), same_law[0])
            yield self._point_events(same_law[:, None], magnitudes, shares)

    def area(self, row: int, corners: Floats) -> EventSet:
        """Return a grid of points over the area, which share the row's rate."""
        lat, lon, area_shares = area_points(
            corners[0], corners[1], self.constants[source_constants.AREA_STEP]
        )
        if not len(lat):
            self.findings.error(source_messages.NO_AREA, self.table.place(row, "coordinates"))
        magnitudes, shares = self._magnitudes(row)
        self._count_events(len(lat) * len(shares), row)
        rates = self.rate[row] * shares * area_shares[:, None]
        depth = self.table["depth"][row]
        return EventSet.points(rates, lat[:, None], lon[:, None], depth, magnitudes, self.kind[row], row)

    def fault(self, row: int, edge: Floats | None, *, floats: bool) -> Iterator[EventSet]:
        """Yield the fault's ruptures of each magnitude. `edge` is its upper edge, where that is given."""

        def cell(key: str) -> float:
            return float(self.table[key][row])

        plane = {"top": cell("depth"), "dip": cell("dip"), "width": cell("width")}
        if edge is None:
            fault = Fault.straight(
                lat=cell("lat"), lon=cell("lon"), strike=cell("strike"), length=cell("length"), **plane
            )
        else:
            fault = Fault(lat=edge[0], lon=edge[1], **plane)
        floating = None
        if floats:
            floating = Floating(
                self.constants[source_constants.RUPTURE_AREA_OFFSET],
                self.constants[source_constants.RUPTURE_ASPECT],
                self.constants[source_constants.RUPTURE_STEP],
            )
        for magnitude, share in zip(*self._magnitudes(row), strict=True):
            *_, along, down = fault.layout(magnitude, floating)
            # A rupture takes twice the memory of a point, and more on a fault of many bends.
            self._count_events(along * down * (len(fault.lat) // 8 + 2), row)
            events = fault.events(self.rate[row] * share, magnitude, self.kind[row], floating)
            yield replace(events, source=np.full(len(events), row))

    def _point_events(self, rows: Ints, magnitudes: Floats, shares: Floats) -> EventSet:
        lat, lon, depth = (self.table[key][rows] for key in ("lat", "lon", "depth"))
        return EventSet.points(self.rate[rows] * shares, lat, lon, depth, magnitudes, self.kind[rows], rows)

    def _magnitudes(self, row: int) -> tuple[Floats, Floats]:
        """Return a row's magnitudes, and each one's share of its rate."""
        if not np.isnan(self.table["magnitude"][row]):
            return np.array([self.table["magnitude"][row]]), np.ones(1)
        least, greatest, b_value = (self.table[key][row] for key in MAGNITUDE_RANGE)
        return gutenberg_richter(least, greatest, b_value, self.constants[source_constants.MAGNITUDE_STEP])

    def _count_events(self, events: int, row: int) -> None:
        """Count events before they are made, and stop the run if there would be too many."""
        self.count += events
        if self.count > MAX_EVENTS:
            raise self.findings.fail(
                source_messages.TOO_MANY.format(limit=MAX_EVENTS), self.table.place(row, "shape")
            )
