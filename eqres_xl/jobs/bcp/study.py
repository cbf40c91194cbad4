"""The computed results, from which the tables, figures and GeoJSON are drawn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats
from eqres_xl.hazard.conditional import (
    Condition,
    Distributions,
    Primary,
    Sites,
    distributions,
    residual_correlation,
)
from eqres_xl.hazard.conditional_causes import Causes, Groups
from eqres_xl.hazard.conditional_curves import expected_by_level
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.intensity import intensity_class, intensity_of_pgv, pgv_of_intensity
from eqres_xl.jobs.bcp.columns import EVENT_LIMIT
from eqres_xl.jobs.bcp.given import Given
from eqres_xl.jobs.bcp.places import MapGrid
from eqres_xl.jobs.bcp.results import REACHING
from eqres_xl.running.job import Request
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.text import Text

_CURVE_PERIODS = np.array([10, 20, 50, 100, 200, 475, 1000, 2500, 5000, 10_000], dtype=float)
# One sample of the events serves all of a curve's levels. These are its largest sizes, as multiples of the
# limit for one level.
_CURVE_SAMPLE = 5
_CURVE_SAMPLE_FOR_MANY_SITES = 2
_MANY_SITES = 1000


class Points(NamedTuple):
    """Named places with their ground: the listed sites, or the grid's points."""

    ids: Sequence[str]
    names: Sequence[str]
    sites: Sites

    def label(self, row: int) -> str:
        return self.names[row] or self.ids[row]

    def take(self, rows: Sequence[int]) -> Points:
        sites = Sites(*(column[list(rows)] for column in self.sites))
        return Points([self.ids[row] for row in rows], [self.names[row] for row in rows], sites)


class Curves(NamedTuple):
    return_period: Floats  # at the primary site
    primary_pgv: Floats
    pgv: Floats  # (sites, return periods)


@dataclass(frozen=True, eq=False)
class Study:
    """The calculations of one run, each made when it is first read. PGV is at the surface, in cm/s."""

    request: Request
    primary: Primary
    primary_name: str
    given: Given
    listed: Points | None
    grid: MapGrid | None
    cells: Points | None  # the grid's points
    has_ground: bool  # whether they have site amplification

    @property
    def main(self) -> Points:
        """The points of the main table: the listed sites, or else the grid's."""
        points = self.listed or self.cells
        assert points
        return points

    @property
    def percentiles(self) -> list[float]:
        return sorted(set(self.request.options["percentiles"]))

    @property
    def primary_class(self) -> int:
        """The primary site's class of intensity, as an index into `CLASSES`."""
        return int(intensity_class(self.intensity(self.given.condition.motion)))

    @property
    def condition_in_words(self) -> Text:
        name = self.primary_name or Text("the primary site", "主地点")
        wording = Text("{c} at {name}", "{name}で震度{c}")
        return wording.format(c=CLASSES[self.primary_class].label, name=name)

    @cached_property
    def thinned_condition(self) -> Condition:
        """The condition, thinned to the most events that are summed at each site."""
        return self.given.condition.thinned(int(self.request.constants[EVENT_LIMIT]))

    @cached_property
    def causes(self) -> Causes:
        return Causes(self.given.condition)

    @cached_property
    def earthquake_groups(self) -> Groups:
        """The earthquakes in groups of like ones, from the likeliest down."""
        return self.causes.scenarios()

    @cached_property
    def at_cells(self) -> Distributions:
        """The distribution of PGV at each point of the grid."""
        assert self.cells
        return self._solve(self.cells, Text("Map", "マップ"))

    @cached_property
    def at_main(self) -> Distributions:
        """The distribution of PGV at each point of the main table."""
        if self.listed:
            return self._solve(self.listed, Text("Sites", "地点"))
        return self.at_cells

    def intensity(self, pgv: ArrayLike) -> Floats:
        """Return the JMA instrumental intensity, rounded so that a given one comes back as it was given."""
        return np.round(intensity_of_pgv(pgv, self.request.constants), 10)

    def correlation(self, sites: Sites) -> Floats:
        """Return the correlation of each site's residual with the primary site's, shape (sites,)."""
        constants = self.request.constants
        between, _ = self.primary.shaking.model.split(constants)
        return residual_correlation(
            self.primary.site.distances(sites), between, SpatialCorrelation.of("pgv", constants)
        )

    def in_event(self, event: int, sites: Sites) -> Floats:
        """Return the median PGV at each site, if this one event gave the primary site its motion."""
        condition = self.given.condition.take(np.array([event]), np.ones(1))
        return distributions(condition, sites, self.correlation(sites)).expected

    def curves(self, sites: Sites) -> Curves:
        """Return the paper's conditional hazard curves: each site's PGV at the primary's return periods."""
        levels = self.primary.motion_at(rate_of_return_period(_CURVE_PERIODS))
        periods = _CURVE_PERIODS[levels > 0]
        levels = levels[levels > 0]
        progress = self.request.stage(Text("Hazard curves", "ハザード曲線"))
        multiple = _CURVE_SAMPLE_FOR_MANY_SITES if len(sites.lat) > _MANY_SITES else _CURVE_SAMPLE
        events = multiple * self.request.constants[EVENT_LIMIT]
        pgv = expected_by_level(self.primary, levels, sites, self.correlation(sites), int(events), progress)
        return Curves(periods, levels, pgv)

    def _solve(self, points: Points, stage: Text) -> Distributions:
        levels = pgv_of_intensity(list(REACHING), self.request.constants)
        probabilities = np.divide(self.percentiles, 100)
        rho = self.correlation(points.sites)
        return distributions(
            self.thinned_condition,
            points.sites,
            rho,
            levels,
            probabilities,
            progress=self.request.stage(stage),
        )
