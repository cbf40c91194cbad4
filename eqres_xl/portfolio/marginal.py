"""How much of a portfolio's loss goes with each building, or with each change, on one set of draws."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from eqres_xl.compute import Floats, Progress, no_progress
from eqres_xl.portfolio.analysis import Risk
from eqres_xl.portfolio.estimates import Estimate, LossSample

# The standard error reads the curve at rates up to about this many times the one asked for.
_MARGIN = 1.5
_WIDENING = 4.0


def marginal_losses(risk: Risk, rate: float, progress: Progress = no_progress) -> list[Estimate]:
    """For each building, how far the loss exceeded at this rate falls without it, in million yen.

    Only the draws with the largest losses are simulated again. They are enough once every building's answer
    lies above the largest loss that was left out.
    """
    size, reach = risk.simulator.portfolio.size, rate
    while True:
        reach *= _WIDENING
        floor = float(risk.loss.losses_at(reach))
        in_pair = (risk.loss.loss >= floor).reshape(-1, 2).any(axis=1)
        rows = np.flatnonzero(np.repeat(in_pair, 2))
        draws, total = risk.draws.take(rows), risk.outcomes.loss[rows]
        own = risk.simulator.group_losses(draws, np.arange(size), size, progress)
        others = np.subtract(total, own, out=own)
        if floor == 0 or all(draws.weight @ (loss >= floor) > _MARGIN * rate for loss in others):
            whole = LossSample(draws.weight, total).loss_at(rate)
            return [whole - LossSample(draws.weight, loss).loss_at(rate) for loss in others]


def stepwise_changes(weight: Floats, before: Floats, after: Floats, rate: float) -> list[Estimate]:
    """The rise in the loss exceeded at this rate, as each group in turn goes from `before` to `after`.

    Both hold losses by group and draw, and `weight` is the rate that each draw stands for.
    """
    total = before.sum(axis=0)
    losses = [LossSample(weight, total).loss_at(rate)]
    for old, new in zip(before, after, strict=True):
        total = total + (new - old)
        losses.append(LossSample(weight, total).loss_at(rate))
    return [later - earlier for earlier, later in pairwise(losses)]
