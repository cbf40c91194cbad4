"""A portfolio after retrofits, moves, sales, purchases and insurance, on the same earthquakes as before."""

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
from eqres_xl.portfolio.plan import Draws, top_up
from eqres_xl.portfolio.simulation import Simulator

_NONE: Ints = np.zeros(0, dtype=np.int64)


class Treatment(NamedTuple):
    """Buildings keep their rows. One that is sold stays, with nothing to lose, and purchases come last."""

    portfolio: Portfolio  # as it would be afterwards
    retrofitted: Ints
    moved: Ints
    covers: Sequence[Cover]
    sold: Ints = _NONE


def treated_simulator(
    before: Simulator, expected: Expected, treatment: Treatment, law: SpatialCorrelation | None
) -> tuple[Expected, Simulator]:
    """The means and the simulator afterwards. `law` is the spatial correlation, where `before` has one."""
    after, shaking, residuals = treatment.portfolio, before.shaking, before.residuals
    changed = np.unique(np.concatenate([treatment.retrofitted, treatment.moved, treatment.sold]))
    changed = changed[changed < before.portfolio.size]
    moved = np.intersect1d(changed, treatment.moved)
    added = np.arange(before.portfolio.size, after.size)
    if len(changed):
        old = expected_losses(before.portfolio.take(changed), shaking)
        new = expected_losses(after.take(changed), shaking)
        expected = expected.with_buildings(changed, old, new)
    if len(added):
        expected = expected.extended(expected_losses(after.take(added), shaking))
        residuals = residuals.extended(after.vectors[:, added], law)
    if law and len(moved):
        residuals = residuals.moved(moved, after.vectors[:, moved], law)
    return expected, Simulator(after, shaking, residuals)


def topped_up(before: Risk, after: Simulator, expected: Expected, sampling: Sampling) -> Draws:
    """The draws of `before`, and more for earthquakes that matter only to `after`, given its means."""
    assert before.plan is not None
    return top_up(before.draws, before.plan, plan_for(after, expected, sampling), [sampling.seed, 1])[0]


def treated_risk(
    before: Risk,
    expected: Expected,
    treatment: Treatment,
    sampling: Sampling,
    law: SpatialCorrelation | None,
    progress: Progress = no_progress,
) -> tuple[Expected, Risk]:
    """The means and the risk afterwards.

    After a retrofit or a move, the draws begin with those of `before`, so most sampling error cancels in the
    difference. Otherwise they are the very same, so a sale cannot raise the loss, nor a purchase lower it.
    `before` must then have drawn for the purchases too: see `annual_risk`.
    """
    expected, simulator = treated_simulator(before.simulator, expected, treatment, law)
    draws = before.draws
    if len(treatment.retrofitted) or len(treatment.moved):
        draws = topped_up(before, simulator, expected, sampling)
    return expected, Risk(simulator, draws, simulator.run(draws, treatment.covers, progress))
