"""Each site's expected motion at several motions of the primary site: its conditional hazard curve.

One sample of the events serves every level, so an event's motion at a site is computed once.
"""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats, Progress, kernel, no_progress, run_chunks
from eqres_xl.hazard.conditional import SAME_PLACE_KM, Primary, Sites, even_sample
from eqres_xl.hazard.geometry import unit_vectors
from eqres_xl.hazard.motion import pack
from eqres_xl.hazard.motion_kernels import FAST, site_row
from eqres_xl.hazard.motion_layout import Packed

_CHUNK = 64
# The sample needs no more places than there are events outside this share of any level's weight.
_SLIGHT, _FEWEST_EVENTS = 1e-4, 2_000


def expected_by_level(
    primary: Primary, levels: Floats, sites: Sites, rho: Floats, limit: int, progress: Progress = no_progress
) -> Floats:
    """Return each site's expected surface motion at each level of the primary site, shape (sites, levels).

    This is `Distributions.expected`, in the model's unit.

    Args:
        levels: Surface motions at the primary site.
        rho: The correlation of each site's residual with the primary site's, shape (sites,).
        limit: The most events to sample.
    """
    expected = np.empty((len(rho), len(levels)))
    if not expected.size:
        return expected
    weight, epsilon = np.array([primary.causes(level) for level in levels]).transpose(1, 0, 2)
    importance = weight.max(axis=0)
    weighty = int(np.count_nonzero(np.cumsum(np.sort(importance)) > _SLIGHT))
    size = min(limit, max(weighty, _FEWEST_EVENTS))
    rows, stands_for = even_sample(primary.shaking.events, importance, size)
    weight = np.ascontiguousarray(weight[:, rows] / importance[rows] * stands_for)
    weight /= weight.sum(axis=1, keepdims=True)
    epsilon = np.ascontiguousarray(epsilon[:, rows])
    packed = pack(primary.shaking.events.take(rows), primary.shaking.model)
    vectors = np.ascontiguousarray(unit_vectors(sites.lat, sites.lon).T)

    def work(start: int, stop: int) -> None:
        _sum_events(packed, weight, epsilon, vectors[start:stop], rho[start:stop], expected[start:stop])

    run_chunks(work, len(rho), _CHUNK, progress)
    # At the primary site itself the motion is known, and is given back free of rounding.
    here = primary.site.distances(sites) < SAME_PLACE_KM
    expected *= sites.amplification[:, None]
    expected[here] = levels * (sites.amplification[here, None] / primary.site.amplification)
    return np.maximum(expected, np.finfo(float).tiny)


@kernel(**FAST)
def _exp(x: float) -> float:
    """To 1 part in a million for |x| < 9, and several at a time, which the library's exp does not allow."""
    y = max(x, -64.0) / 64
    y = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120)))))
    for _ in range(6):
        y *= y
    return y


@kernel(**FAST)
def _sum_events(
    packed: Packed, weight: Floats, epsilon: Floats, vectors: Floats, rho: Floats, expected: Floats
) -> None:
    count = weight.shape[1]
    distance, ln_median, sigma = np.empty(count), np.empty(count), np.empty(count)
    for site in range(len(rho)):
        site_row(packed, 0, vectors[site, 0], vectors[site, 1], vectors[site, 2], distance, ln_median, sigma)
        for level in range(len(weight)):
            weights, epsilons, total = weight[level], epsilon[level], 0.0
            for event in range(count):
                total += weights[event] * _exp(ln_median[event] + rho[site] * sigma[event] * epsilons[event])
            expected[site, level] = total
