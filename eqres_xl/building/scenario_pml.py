"""The earthquakes behind a scenario PML.

All earthquakes are ranked by the mean loss that they cause, and the scenario is the one at which their summed
rate reaches that of the return period (portfolio paper, §4). Which one that is, among thousands with nearly
the same loss, is arbitrary. So it stands with its neighbours in rank, each weighted by its nearness.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.losses import annual_losses, scenario_losses
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.motion import Motion

_LOG_MOTIONS = np.arange(-1, 7.5, 1 / 16)  # ln cm/s, at which the mean loss is tabulated
_NODES = 7  # of the Gauss-Hermite rule that averages it over an earthquake's scatter
_REACH = 3.0  # spreads from the return period's rate, past which an earthquake has no weight
_SIGMAS_BELOW, _SIGMAS_ABOVE, _LEVEL_STEP = 4.0, 5.0, 1 / 16  # the grid of a scenario's motion, in ln


class Neighbours(NamedTuple):
    events: Ints  # from the largest mean loss down
    weight: Floats  # sums to 1


def neighbours_in_rank(
    event_rate: Floats, event_loss: Floats, rate: float, spread: float
) -> Neighbours | None:
    """The earthquakes about the annual `rate` on the event curve; None if all together are rarer.

    The weights are those of a lognormal rate about `rate`, with the log standard deviation `spread`.
    """
    from scipy.special import ndtr

    order = np.argsort(-event_loss, kind="stable")
    summed = np.cumsum(event_rate[order])
    if not len(summed) or summed[-1] < rate * (1 - 1e-9):
        return None
    with np.errstate(divide="ignore"):
        distance = np.clip(np.log(summed / rate) / spread, -_REACH, _REACH)
    weight = np.diff(ndtr(distance), prepend=ndtr(-_REACH))
    near = weight > 0
    return Neighbours(order[near], weight[near] / weight[near].sum())


def mean_losses(building: Inventory, motion: Motion) -> Floats:
    """Return one building's mean loss in each earthquake: shape (events,), in million yen.

    `motion` gives each earthquake's lognormal surface PGV at the building, in ln cm/s.
    """
    same = np.zeros(len(_LOG_MOTIONS), dtype=np.int64)
    table = scenario_losses(building, np.exp(_LOG_MOTIONS), rows=same).mean
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    at_nodes = np.interp(motion.ln_median + nodes[:, None] * motion.sigma, _LOG_MOTIONS, table)
    return np.asarray(np.average(at_nodes, axis=0, weights=weights))


def motion_curve(motion: Motion, weight: Floats) -> tuple[Floats, Floats]:
    """Return levels in cm/s, and the probability of exceeding each, in one of these earthquakes.

    `weight` has shape (events,), and is the probability that it is each of them.
    """
    from scipy.special import ndtr

    sigma = np.maximum(motion.sigma, _LEVEL_STEP)
    lowest = np.floor((motion.ln_median - _SIGMAS_BELOW * sigma).min() / _LEVEL_STEP) * _LEVEL_STEP
    log_levels = np.arange(lowest, (motion.ln_median + _SIGMAS_ABOVE * sigma).max(), _LEVEL_STEP)
    chances = ndtr((motion.ln_median - log_levels[:, None]) / sigma) @ weight
    return np.exp(log_levels), np.minimum.accumulate(chances)


def loss_ratios(
    building: Inventory, motion: Motion, weight: Floats, confidence: float
) -> tuple[float, float]:
    """Return one building's mean loss ratio, and its quantile, under the curve of `motion_curve`."""
    curve = HazardCurves.from_points([motion_curve(motion, weight)])
    once_a_year = SiteHazard(curve, np.zeros(1, dtype=np.int64), np.ones(1))
    annual, cost = annual_losses(building, once_a_year, 1 - confidence), building.total_cost[0]
    return float(annual.mean[0] / cost), float(annual.probable_loss[0] / cost)
