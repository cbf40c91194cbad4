"""How many buildings one earthquake damages (Shizuma and Nakamura, eq. 11–12 and 16–19).

The buildings share their response and have independent capacities. Given the response, the count is
Poisson-binomial; its distribution is that one integrated over the response.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from eqres_xl.compute import Floats, Progress, map_chunks, no_progress
from eqres_xl.portfolio import damage_count_kernels as kernels
from eqres_xl.portfolio.damage_count_kernels import CERTAIN

FULL = 1 - 1e-6  # a ρ above this is taken as 1
_NOISE = 1e-15  # the rounding of the inverse transform
_NODES, _WEIGHTS = legendre.leggauss(32)
# One rule of the quadrature spans at most so many deviations: of the count given the response, and of
# the response itself or of any one building's capacity.
_COUNT_SPAN, _CURVE_SPAN = 18.0, 4.0


class _Panel(NamedTuple):
    """A range of the response, the buildings whose fate is open in it, and the number surely damaged."""

    low: float
    high: float
    groups: Floats  # rows: offset, slope and count, as the kernels take them
    damaged: int
    rules: int = 1  # Gauss-Legendre rules side by side; for several, power sums are interpolated from one


def response_share(response_std: ArrayLike, capacity_std: ArrayLike, mean_ratio: ArrayLike = 1.0) -> Floats:
    """ρ = ζ_A²/(ζ_A² + ζ_C²). With a ratio of mean response to mean capacity, the paper's eq. 12 instead."""
    response = np.multiply(response_std, mean_ratio)
    return np.asarray((response / np.hypot(response, capacity_std)) ** 2)


def mean_correlation(share: Floats, count: Floats) -> float:
    """The mean over all pairs of buildings of their correlation coefficient, √(ρᵢρⱼ) by eq. 11."""
    total = count.sum()
    if total < 2 or np.ptp(share) == 0:
        return float(share[0])
    return float(((count @ np.sqrt(share)) ** 2 - count @ share) / (total * (total - 1)))


def distribution(
    probability: ArrayLike, rho: ArrayLike, count: ArrayLike = 1, progress: Progress = no_progress
) -> Floats:
    """Return P(k buildings are damaged), for k from 0 to the number of buildings (eq. 16 to 19).

    Given the common response z, a building is damaged with probability Φ((Φ⁻¹(p) + √ρ z) / √(1 − ρ)).
    The three arguments broadcast, with an entry for each group of like buildings.

    Args:
        probability: p, the probability that one building is damaged.
        rho: ρ, as `response_share` gives it. If it is 1 for any building, it must be 1 for all.
        count: The number of buildings in the group.
    """
    p, share, number = (a.astype(float).ravel() for a in np.broadcast_arrays(probability, rho, count))
    if (share > FULL).all():
        return _fully_correlated(p, number)
    kinds, kind = np.unique(p + 1j * share, return_inverse=True)
    spread = np.sqrt(1 - kinds.imag)
    groups = np.array([ndtri(kinds.real) / spread, np.sqrt(kinds.imag) / spread, np.bincount(kind, number)])
    panels = list(_panels(_Panel(-CERTAIN, CERTAIN, groups, 0)))
    pmf = np.zeros(int(number.sum()) + 1)
    # Small panels go in batches, so that handing them to a thread costs less than their work.
    batch = 1 + 2000 * len(panels) // (sum(panel.groups.shape[1] for panel in panels) + 20 * len(panels))
    for parts in map_chunks(lambda a, b: [_integrate(p) for p in panels[a:b]], len(panels), batch, progress):
        for start, part in parts:
            pmf[start : start + len(part)] += part
    pmf[pmf < _NOISE] = 0.0
    return np.asarray(pmf / pmf.sum())


def _fully_correlated(p: Floats, count: Floats) -> Floats:
    """As the response grows, the buildings fail in order of weakness."""
    order = np.argsort(-p, kind="stable")
    damaged = np.concatenate([[0], np.cumsum(count[order])]).astype(np.int64)
    chances = np.append(1.0, p[order]) - np.append(p[order], 0.0)
    return np.bincount(damaged, chances).astype(float)


def _panels(whole: _Panel) -> Iterator[_Panel]:
    """Split a range of the response until each part is smooth enough to integrate."""
    offset, slope, count = whole.groups
    least, most = offset + slope * whole.low, offset + slope * whole.high
    damaged = whole.damaged + int(count[least >= CERTAIN].sum())
    undecided = (least < CERTAIN) & (most > -CERTAIN)
    groups = whole.groups if undecided.all() else np.ascontiguousarray(whole.groups[:, undecided])
    (_, slope, count), least, most = groups, least[undecided], most[undecided]
    # The count moves by at most one deviation in 1/√I of response, I being its Fisher information.
    information = (count * slope**2 * np.exp(-0.36 * np.clip(0.0, least, most) ** 2)).sum() * 2 / math.pi
    curve_spans = (whole.high - whole.low) * slope.max(initial=1.0) / _CURVE_SPAN
    rules = math.ceil(max((whole.high - whole.low) * math.sqrt(information) / _COUNT_SPAN, curve_spans))
    if rules <= 1 or (curve_spans <= 1 and _series_holds(count, np.maximum(-least, most))):
        yield _Panel(whole.low, whole.high, groups, damaged, rules)
        return
    parts = min(max(math.ceil(curve_spans), 2), 8)
    for low, high in pairwise(np.linspace(whole.low, whole.high, parts + 1).tolist()):
        yield from _panels(_Panel(low, high, groups, damaged))


def _series_holds(count: Floats, farthest: Floats) -> bool:
    tail = ndtr(-farthest)
    return bool((count * tail * (1 - tail)).sum() >= kernels.SERIES_VARIANCE)


def _integrate(panel: _Panel) -> tuple[int, Floats]:
    offset, slope, count = panel.groups
    half = (panel.high - panel.low) / 2
    points = ((2 * np.arange(panel.rules)[:, None] + 1 + _NODES) / panel.rules - 1).ravel()
    nodes = panel.low + half * (1 + points)
    weights = (
        np.tile(_WEIGHTS, panel.rules) * half / panel.rules * np.exp(-0.5 * nodes**2) / math.sqrt(2 * math.pi)
    )
    part = np.zeros(int(count.sum()) + 1)
    if not slope.any():
        kernels.add_products(offset, slope, count, nodes[:1], weights.sum(keepdims=True), part)
    elif panel.rules == 1:
        kernels.add_products(offset, slope, count, nodes, weights, part)
    else:
        sums = kernels.power_sums(offset, slope, count, panel.low + half * (1 + _NODES))
        series = legendre.legfit(_NODES, sums, len(_NODES) - 1)
        kernels.add_series(count.sum(), legendre.legvander(points, len(_NODES) - 1) @ series, weights, part)
    return panel.damaged, part


def quantile(pmf: Floats, level: ArrayLike) -> Floats:
    """Return the smallest count that is not exceeded with each probability. `pmf` is a `distribution`."""
    # The allowance keeps rounding from tipping an exact tie, such as 90% of a uniform distribution.
    index = np.searchsorted(np.cumsum(pmf), np.asarray(level) - 1e-9)
    return np.asarray(np.minimum(index, len(pmf) - 1), dtype=float)


def standard_deviation(pmf: Floats) -> float:
    """Return the standard deviation of the number of damaged buildings. `pmf` is a `distribution`."""
    counts = np.arange(len(pmf))
    return math.sqrt(pmf @ (counts - pmf @ counts) ** 2)
