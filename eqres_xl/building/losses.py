"""Loss metrics of many buildings: at a motion (NEL, PML, downtime) and in a year (AEL, probable loss)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.building.annual_kernels import Quadrature, annual_rows
from eqres_xl.building.curves import NO_GRADE
from eqres_xl.building.inventory import COMPONENTS, STRUCTURE, Inventory
from eqres_xl.building.quantile_kernels import Edges
from eqres_xl.building.scenario_kernels import component_rows, scenario_rows
from eqres_xl.building.tree_kernels import Tree
from eqres_xl.compute import Floats, Ints, Mask, Progress, interpreted_if_brief, no_progress, run_chunks
from eqres_xl.hazard.curves import SiteHazard
from eqres_xl.spec.graded_constants import GRADES

_CHUNK = 4096
PML_METHODS = ("beta", "exact", "factor")
BETA, EXACT, FACTOR = range(3)


class ScenarioLosses(NamedTuple):
    """Losses at given motions. Arrays have shape (n,), and money is in million yen."""

    total_cost: Floats
    mean: Floats
    variance: Floats
    quantile: Floats  # the event tree's own
    downtime_days: Floats
    confidence: float


class AnnualLosses(NamedTuple):
    """Losses over a hazard curve: shape (n,), in million yen a year and days a year.

    `probable_loss` is a single loss, in million yen.
    """

    mean: Floats
    from_extensions: Floats  # the part of the mean from beyond the hazard curve's points
    downtime_days: Floats
    probable_loss: Floats  # shaped as the rates that were asked for


class PmlRule(NamedTuple):
    """How each building's PML is found. The arrays have shape (n,), and `confidence` is such as 0.9."""

    method: NDArray[np.int8]  # positions in PML_METHODS
    factor: Floats
    confidence: float

    def take(self, rows: Ints | slice) -> PmlRule:
        return PmlRule(self.method[rows], self.factor[rows], self.confidence)


def log_motion(motion: ArrayLike) -> Floats:
    """Return the natural logarithm of each motion. No motion gives minus infinity."""
    with np.errstate(divide="ignore"):
        return np.log(np.asarray(motion, dtype=float))


def scenario_losses(
    inventory: Inventory,
    motion: ArrayLike,
    confidence: float = 0.9,
    rows: Ints | None = None,
    progress: Progress = no_progress,
) -> ScenarioLosses:
    """Compute each event tree's loss at one motion. The mean is NEL = Σ Pᵢ Cᵢ (EQRES paper, §2).

    Args:
        motion: The surface motion in cm/s (cm/s² for curves in PGA), one for all or one for each row.
        confidence: The probability with which the loss `quantile` is not exceeded.
        rows: The building of each result, which may repeat. By default, each building once.
    """
    index = np.arange(inventory.size) if rows is None else np.array(rows, dtype=np.int64)
    motions = np.broadcast_to(log_motion(motion), index.shape).copy()
    out = np.empty((len(index), 4))
    room = Tree.allocate(inventory)

    def work(start: int, stop: int) -> None:
        span = slice(start, stop)
        edges = Edges.allocate(len(room.loss))
        scenario_rows(room.fresh(), edges, inventory, index[span], motions[span], 1 - confidence, out[span])

    with interpreted_if_brief(len(index) * room.scenario_steps):
        run_chunks(work, len(index), _CHUNK, progress)
    mean, variance, quantile, days = out.T
    return ScenarioLosses(inventory.total_cost[index], mean, variance, quantile, days, confidence)


def losses_by_component(inventory: Inventory, motion: Floats) -> Floats:
    """Split each building's mean loss among its components: shape (n, 5), in million yen.

    `motion` is the surface motion, of shape (n,). All the loss of a foundation's failure is the foundation's.
    """
    out, motions = np.empty((inventory.size, len(COMPONENTS))), log_motion(motion)
    room = Tree.allocate(inventory)

    def work(start: int, stop: int) -> None:
        component_rows(room.fresh(), inventory, start, motions[start:stop], out[start:stop])

    with interpreted_if_brief(inventory.size * room.scenario_steps):
        run_chunks(work, inventory.size, _CHUNK)
    return out


def annual_losses(
    inventory: Inventory, hazard: SiteHazard, rate: ArrayLike, progress: Progress = no_progress
) -> AnnualLosses:
    """Integrate each building's event tree over its hazard curve. The mean is AEL (EQRES paper, §2).

    AEL = ∫ NEL(V) |dν(V)|, where ν(V) is the annual rate of exceeding the motion V.

    Args:
        hazard: The hazard of the surface motion at each of the n buildings.
        rate: The annual rate with which the probable loss is exceeded. Give one for all, one for each
            building (n,), or several, as (n, k) or (1, k).
    """
    rates = np.asarray(rate, dtype=float)
    table = rates if rates.ndim == 2 else rates.reshape(-1, 1)
    limits = np.broadcast_to(table, (inventory.size, table.shape[1])).copy()
    out = np.empty((inventory.size, 3 + limits.shape[1]))
    room = Tree.allocate(inventory)

    def work(start: int, stop: int) -> None:
        span = slice(start, stop)
        quadrature, edges = Quadrature.allocate(room), Edges.allocate(len(room.loss))
        annual_rows(room.fresh(), quadrature, edges, inventory, hazard, start, limits[span], out[span])

    with interpreted_if_brief(inventory.size * room.annual_steps):
        run_chunks(work, inventory.size, _CHUNK, progress)
    probable_loss = out[:, 3:] if rates.ndim == 2 else out[:, 3]
    return AnnualLosses(out[:, 0], out[:, 1], out[:, 2], probable_loss)


def beta_pml(losses: ScenarioLosses) -> tuple[Floats, Mask]:
    """Fit a beta distribution to each loss ratio by its moments, and return its quantile in million yen.

    With the ratio's mean m and variance v, α + β = m (1 − m) / v − 1 and α = m (α + β). The second result is
    true where no distribution fits. There the quantile is the event tree's own. Both have shape (n,).
    """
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
    """Return factor × NEL, but at most the total cost: shape (n,), in million yen."""
    return np.asarray(np.minimum(np.asarray(factor) * losses.mean, losses.total_cost))


def pml(losses: ScenarioLosses, rule: PmlRule, beta: Floats | None = None) -> Floats:
    """Return each building's PML by its own method: shape (n,), in million yen.

    `beta` is the first result of `beta_pml`, if the caller already has it.
    """
    if (rule.method == EXACT).all():
        return losses.quantile
    if beta is None:
        beta = losses.quantile  # This is never chosen, unless a building takes the beta method.
        if (rule.method == BETA).any():
            beta = beta_pml(losses)[0]
    return np.asarray(np.choose(rule.method, [beta, losses.quantile, factor_pml(losses, rule.factor)]))


def pml_at(inventory: Inventory, motion: ArrayLike, rule: PmlRule) -> Floats:
    """Return each building's PML in million yen at its surface motion, as `scenario_losses` takes it."""
    return pml(scenario_losses(inventory, motion, rule.confidence), rule)


def grade_chances(inventory: Inventory, grades: Ints, motion: Floats) -> Floats:
    """Return the probability of no damage to each structure, and then of each of GRADES.

    The result has shape (1 + grades, n), and is NaN where a building's curve lacks the grade.

    Args:
        grades: The position in GRADES of each of the inventory's damage states, shape (states,).
        motion: The surface motion at each building, shape (n,).
    """
    from scipy.special import ndtr

    first, states = inventory.first[:, STRUCTURE], inventory.states[:, STRUCTURE]
    demand = log_motion(motion) - inventory.log_scale[:, STRUCTURE]
    chances = np.full((1 + len(GRADES), inventory.size), np.nan)
    rows = np.flatnonzero(grades[first] != NO_GRADE)
    grade, reached = np.zeros(len(rows), dtype=np.int64), np.ones(len(rows))
    for rank in range(len(GRADES) + 1):
        further = rank < states[rows]
        state = first[rows] + rank * further
        worse = ndtr((demand[rows] - inventory.log_median[state]) / inventory.log_std[state])
        worse = np.minimum(worse, reached) * further
        chances[grade, rows] = reached - worse
        rows, grade, reached = rows[further], 1 + grades[state[further]], worse[further]
    return chances
