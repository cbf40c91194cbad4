"""Which of a catalogue's earthquakes count for a site, and over how many years."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.catalog import Catalog, Coverage, coverage
from eqres_xl.hazard.catalog_statistics import LEAST_FITTED, GutenbergRichter, gutenberg_richter, mainshocks
from eqres_xl.hazard.extent import Extent, extent_of
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.jobs.catalog.options import GAP_EVENTS, WINDOWS
from eqres_xl.jobs.catalog.readers.files import LoadedCatalog, first_reasons
from eqres_xl.jobs.catalog.wording import describe_catalog, reasons_text
from eqres_xl.running.job import Request
from eqres_xl.spec.text import Text

_ROUNDING = 1e-9
_TOO_FEW = Text(
    "Earthquakes selected: {n}. At least {least} are needed for a line, so check the site, or widen the "
    "radius, years or magnitudes. Left out: {reasons}. {catalog}",
    "対象地震は {n} 個で、回帰に必要な {least} 個に足りません。評価地点を確認するか、"
    "半径・期間・マグニチュードの範囲を広げてください。除外した記録: {reasons}。{catalog}",
)


@dataclass(frozen=True)
class Selection:
    """The earthquakes that count for a site, and the years over which they were observed."""

    source: LoadedCatalog
    site: tuple[float, float]  # latitude and longitude
    radius: float  # km
    events: Catalog
    distance: Floats  # epicentral, km
    left_out: dict[str, int]
    coverage: Coverage
    lowest: float  # the least magnitude that the catalogue could have supplied

    @cached_property
    def extent(self) -> Extent:
        """The extent of the whole catalogue, and not only of the earthquakes selected."""
        return extent_of(self.source.events.lat, self.source.events.lon)

    @cached_property
    def recurrence(self) -> GutenbergRichter:
        return gutenberg_richter(self.events.magnitude, self.coverage.years, self.lowest)


def select(source: LoadedCatalog, site: tuple[float, float], request: Request) -> Selection:
    """Select by years, magnitude and radius, and drop aftershocks if asked. Too few raise InputError."""
    options = request.options
    events = source.events
    since = options["since"]
    until = options["until"]
    outside_years = np.zeros(len(events), dtype=bool)
    if since is not None:
        outside_years |= events.year < since
    if until is not None:
        outside_years |= events.year > until
    distance = great_circle(*site, events.lat, events.lon)
    reasons = {
        "years": outside_years,
        "magnitude": events.magnitude < options["min_magnitude"] - _ROUNDING,
        "radius": distance > options["radius"],
        "aftershock": np.zeros(len(events), dtype=bool),
    }
    large_enough = ~reasons["magnitude"]
    if options["decluster"]:  # over all years and places, since a mainshock may lie outside those chosen
        request.constants.cite(WINDOWS)
        reasons["aftershock"][large_enough] = ~mainshocks(events.take(large_enough))
    kept, counts = first_reasons(reasons)
    left_out = source.left_out | counts
    if kept.sum() < LEAST_FITTED:
        raise request.findings.fail(
            _TOO_FEW.format(
                n=kept.sum(),
                least=LEAST_FITTED,
                reasons=reasons_text(left_out),
                catalog=describe_catalog(source),
            )
        )
    covered = coverage(events, since, until, request.constants[GAP_EVENTS])
    lowest = float(events.magnitude[large_enough].min())
    return Selection(
        source, site, options["radius"], events.take(kept), distance[kept], left_out, covered, lowest
    )
