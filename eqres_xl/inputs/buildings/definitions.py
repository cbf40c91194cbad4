"""What each definition of PML is read from, for the buildings of any job."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.losses import PmlRule
from eqres_xl.building.pml_basis import AtMotion, AtRate, PmlBasis
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE, PML_DEFINITION
from eqres_xl.spec.standard_constants import SCENARIO_SPREAD
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

if TYPE_CHECKING:
    from eqres_xl.hazard.motion import Motion
    from eqres_xl.hazard.shaking import Shaking

MOST_IN_SCENARIO = 5000  # buildings, since each has its own ranking of all earthquakes
_NO_MOTION = ((1e-6, 2e-6), (1.0, 1e-30))  # the curve of a site that no earthquake reaches

_NEEDS_HAZARD = Text(
    "A PML on the risk curve needs the building's hazard. Give its address, position, A0 or a hazard table, "
    "or use the definition motion.",
    "リスクカーブ基準の PML には、その建物のハザードが必要です。所在地・緯度経度・A0・ハザード表のいずれかを"
    "指定するか、定義を地震動基準（motion）にしてください。",
)
_NEEDS_EARTHQUAKES = Text(
    "A scenario PML needs the earthquakes of the Japan model. Give the building an address or a position in "
    "Japan, with no A0 and with curves in PGV, or use the definition motion or risk_curve.",
    "シナリオ地震基準の PML には、日本モデルの地震が必要です。国内の所在地か緯度経度を指定する"
    "（A0 は空欄、曲線は最大速度）か、"
    "定義を地震動基準（motion）・リスクカーブ基準（risk_curve）にしてください。",
)
_TOO_MANY = Text(
    "Scenario PMLs are found for at most {n:,} buildings at once. Split the table, or use the definition "
    "motion or risk_curve.",
    "シナリオ地震基準の PML を一度に求められるのは {n:,} 棟までです。表を分けるか、"
    "定義を地震動基準（motion）・リスクカーブ基準（risk_curve）にしてください。",
)


def run_definition(request: Request) -> str:
    """Return the run's definition of PML, which says which of the three `pml` and `pml_ratio` hold."""
    return str(request.options.get(PML_DEFINITION.key) or AT_MOTION)


class Scenario(NamedTuple):
    """The earthquakes about one annual rate, in a building's ranking of them by mean loss."""

    events: Ints
    weight: Floats  # sums to 1
    motion: Motion  # of each, as the loss model takes it


@dataclass(kw_only=True)
class PmlSites:
    """The hazard and the earthquakes at n buildings. Motions are as the loss model takes them."""

    table: Table
    hazard: SiteHazard
    has_hazard: Mask
    amplification: Floats  # from bedrock, with the factor for soft ground
    lat: Floats
    lon: Floats
    among_earthquakes: Callable[[], Mask]  # the buildings that the events of `load_shaking` stand for
    load_shaking: Callable[[], Shaking]
    # Earthquakes are ranked by these buildings' losses, so that a fit or a retrofit meets the same ones.
    ranked_by: Inventory
    constants: Constants
    _scenarios: dict[tuple[int, float], Scenario | None] = field(default_factory=dict)

    @cached_property
    def shaking(self) -> Shaking:
        return self.load_shaking()

    def check(self, definition: str, rows: Mask, key: str | None) -> None:
        """Record an error in column `key` of those rows that lack what the definition needs."""
        if definition == ON_RISK_CURVE:
            self.table.reject(rows & ~self.has_hazard, key, _NEEDS_HAZARD)
        elif definition == IN_SCENARIO:
            if np.count_nonzero(rows) > MOST_IN_SCENARIO:
                self.table.findings.error(_TOO_MANY.format(n=MOST_IN_SCENARIO), self.table.place(None, key))
            else:
                self.table.reject(rows & ~self.among_earthquakes(), key, _NEEDS_EARTHQUAKES)

    def basis(self, definition: str, rows: Ints, rate: Floats, rule: PmlRule) -> PmlBasis:
        """Return what the PMLs of these buildings are read from, each at its annual `rate`.

        `rows` and `rate` have one length, and a row may repeat. `rule` is that of all n buildings.
        """
        if definition == AT_MOTION:
            return AtMotion(self.hazard.take(rows).level_at(rate), rule.take(rows))
        if definition == ON_RISK_CURVE:
            return AtRate(self.hazard.take(rows), rate)
        from eqres_xl.building.scenario_pml import motion_curve

        # The scenario is taken to happen once a year, so that a loss's rate is its chance in the scenario.
        points: list[tuple[ArrayLike, ArrayLike]] = []
        for scenario in self.scenarios(rows, rate):
            if scenario:
                points.append(motion_curve(scenario.motion, scenario.weight))
            else:
                points.append(_NO_MOTION)
        once_a_year = SiteHazard(HazardCurves.from_points(points), np.arange(len(rows)), np.ones(len(rows)))
        return AtRate(once_a_year, np.full(len(rows), 1 - rule.confidence))

    def scenarios(self, rows: Ints, rate: Floats) -> list[Scenario | None]:
        """Return each row's scenario at its rate, or None where all earthquakes together are rarer."""
        asked = list(zip(rows.tolist(), rate.tolist(), strict=True))
        missing: dict[int, list[float]] = {}
        for row, annual_rate in asked:
            if (row, annual_rate) not in self._scenarios:
                missing.setdefault(row, []).append(annual_rate)
        for row, rates in missing.items():
            self._rank(row, rates)
        return [self._scenarios[pair] for pair in asked]

    def _rank(self, row: int, rates: list[float]) -> None:
        """Rank the earthquakes by one building's mean loss, and store its scenario at each annual rate."""
        from eqres_xl.building.scenario_pml import mean_losses, neighbours_in_rank
        from eqres_xl.hazard.motion import Motion, site_motion
        from eqres_xl.hazard.motion_layout import NO_MOTION

        bedrock = site_motion(self.shaking.packed, self.lat[row], self.lon[row])
        felt = np.flatnonzero(bedrock.ln_median != NO_MOTION)
        ln_median = bedrock.ln_median[felt] + math.log(self.amplification[row])
        sigma = bedrock.sigma[felt]
        loss = mean_losses(self.ranked_by.take([row]), Motion(ln_median, sigma))
        event_rates = self.shaking.events.rate[felt]
        for rate in rates:
            near = neighbours_in_rank(event_rates, loss, rate, self.constants[SCENARIO_SPREAD])
            if near is None:
                self._scenarios[row, rate] = None
            else:
                motion = Motion(ln_median[near.events], sigma[near.events])
                self._scenarios[row, rate] = Scenario(felt[near.events], near.weight, motion)
