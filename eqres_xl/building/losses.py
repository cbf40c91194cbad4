"""Loss metrics of many buildings: at a motion (NEL, PML, downtime) and in a year (AEL, probable loss)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.building.annual_kernels import Quadrature, annual_rows
from eqres_xl.building.inventory import COMPONENTS, Inventory
from eqres_xl.building.scenario_kernels import scenario_rows
from eqres_xl.building.tree_kernels import Tree
from eqres_xl.compute import Floats, Ints, Mask, Progress, interpreted_if_brief, no_progress, run_chunks
from eqres_xl.hazard.curves import SiteHazard

_CHUNK = 4096
PML_METHODS = ("beta", "exact", "factor")
BETA, EXACT, FACTOR = range(3)


class ScenarioLosses(NamedTuple):
    total_cost: Floats
    mean: Floats
    variance: Floats
    quantile: Floats  # the event tree's own
    downtime_days: Floats
    by_component: Floats  # (n, 5) means; a foundation's failure counts the whole building
    confidence: float


class AnnualLosses(NamedTuple):
    mean: Floats
    from_extensions: Floats  # the part of the mean from beyond the hazard curve's points
    downtime_days: Floats
    probable_loss: Floats  # shaped as the rates that were asked for


class PmlRule(NamedTuple):
    """Each building's way to PML."""

    method: Ints  # positions in PML_METHODS
    factor: Floats
    confidence: float

    def take(self, rows: Ints) -> PmlRule:
        return PmlRule(self.method[rows], self.factor[rows], self.confidence)


def log_motion(motion: ArrayLike) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(motion, dtype=float))


def scenario_losses(
    inventory: Inventory, motion: ArrayLike, confidence: float = 0.9, rows: Ints | None = None
) -> ScenarioLosses:
    """Building `rows[i]` (by default, building i) at the surface motion `motion[i]`."""
    index = np.arange(inventory.size) if rows is None else np.array(rows, dtype=np.int64)
    motions = np.broadcast_to(log_motion(motion), index.shape).copy()
    out = np.empty((len(index), 4 + len(COMPONENTS)))
    room = Tree.room_for(inventory)

    def work(start: int, stop: int) -> None:
        span = slice(start, stop)
        scenario_rows(room.fresh(), inventory, index[span], motions[span], 1 - confidence, out[span])

    with interpreted_if_brief(len(index) * room.scenario_steps):
        run_chunks(work, len(index), _CHUNK)
    mean, variance, quantile, days = out[:, :4].T
    return ScenarioLosses(inventory.total_cost[index], mean, variance, quantile, days, out[:, 4:], confidence)


def annual_losses(
    inventory: Inventory, hazard: SiteHazard, rate: ArrayLike, progress: Progress = no_progress
) -> AnnualLosses:
    """Integrate each building's event tree over its hazard curve.

    `rate` is the annual rate of the probable loss: one for all, one each (n,), or several each (n, k) or
    (1, k).
    """
    rates = np.asarray(rate, dtype=float)
    table = rates if rates.ndim == 2 else rates.reshape(-1, 1)
    limits = np.broadcast_to(table, (inventory.size, table.shape[1])).copy()
    out = np.empty((inventory.size, 3 + limits.shape[1]))
    room = Tree.room_for(inventory)

    def work(start: int, stop: int) -> None:
        span = slice(start, stop)
        annual_rows(
            room.fresh(), Quadrature.room_for(room), inventory, hazard, start, limits[span], out[span]
        )

    with interpreted_if_brief(inventory.size * room.annual_steps):
        run_chunks(work, inventory.size, _CHUNK, progress)
    return AnnualLosses(out[:, 0], out[:, 1], out[:, 2], out[:, 3:] if rates.ndim == 2 else out[:, 3])


def beta_pml(losses: ScenarioLosses) -> tuple[Floats, Mask]:
    """The quantile of a beta distribution fitted by moments, and where none fits (then the tree's own)."""
    from scipy.special import betaincinv

    total = losses.total_cost
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        mean = losses.mean / total
        weight = losses.mean * (total - losses.mean) / losses.variance - 1  # α + β
    fits = np.flatnonzero(np.isfinite(weight) & (weight > 1e-9) & (mean > 0) & (mean < 1))
    ratio = np.full(len(total), np.nan)

    def work(start: int, stop: int) -> None:
        rows = fits[start:stop]
        ratio[rows] = betaincinv(
            mean[rows] * weight[rows], (1 - mean[rows]) * weight[rows], losses.confidence
        )

    run_chunks(work, len(fits), _CHUNK)
    fell_back = np.isnan(ratio)
    return np.where(fell_back, losses.quantile, ratio * total), fell_back


def factor_pml(losses: ScenarioLosses, factor: ArrayLike) -> Floats:
    return np.asarray(np.minimum(np.asarray(factor) * losses.mean, losses.total_cost))


def pml(losses: ScenarioLosses, rule: PmlRule) -> Floats:
    beta = beta_pml(losses)[0] if (rule.method == BETA).any() else losses.quantile
    return np.asarray(np.choose(rule.method, [beta, losses.quantile, factor_pml(losses, rule.factor)]))
