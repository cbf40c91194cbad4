"""A portfolio after retrofits, moves and insurance, on the same simulated earthquakes as before."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Ints, Progress, no_progress
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.portfolio.analysis import Risk, Sampling, plan_for
from eqres_xl.portfolio.expected import Expected, expected_losses
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.insurance import Cover
from eqres_xl.portfolio.plan import top_up
from eqres_xl.portfolio.simulation import Simulator


class Treatment(NamedTuple):
    portfolio: Portfolio  # as it would be afterwards
    retrofitted: Ints
    moved: Ints
    covers: Sequence[Cover]

    @property
    def changed(self) -> Ints:
        return np.union1d(self.retrofitted, self.moved)


def treated_risk(
    before: Risk,
    expected: Expected,
    treatment: Treatment,
    sampling: Sampling,
    law: SpatialCorrelation | None,
    progress: Progress = no_progress,
) -> tuple[Expected, Risk]:
    """The means and the risk afterwards.

    The draws begin with those of `before`, so most sampling error cancels in the difference.
    `law` is the spatial correlation, where `before` has one.
    """
    simulator, draws, rows = before.simulator, before.draws, treatment.changed
    if len(rows):
        drawn = plan_for(simulator, expected, sampling)
        shaking, after, residuals = simulator.shaking, treatment.portfolio, simulator.residuals
        old, new = (expected_losses(each.take(rows), shaking) for each in (simulator.portfolio, after))
        expected = expected.with_buildings(rows, old, new)
        if law and len(treatment.moved):
            residuals = residuals.moved(treatment.moved, after.vectors[:, treatment.moved], law)
        simulator = Simulator(after, shaking, residuals)
        draws = top_up(draws, drawn, plan_for(simulator, expected, sampling), sampling.seed)
    return expected, Risk(simulator, draws, simulator.run(draws, treatment.covers, progress))
