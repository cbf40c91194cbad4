"""The motion at other sites, given the motion at a primary site (Fukushima et al., eq. 3-12).

Given the motion a, event i has the residual ε = ln(a / A) / σ at the primary site and a weight in
proportion to ν φ(ε) / σ. At a site whose residual has the correlation ρ with that one, its ln motion is
normal, with the mean ln A' + ρ σ' ε and the variance σ'² (1 − ρ²).
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Progress, no_progress, run_chunks
from eqres_xl.hazard import conditional_kernels as kernels
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import great_circle, unit_vectors
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.motion import pack, site_motion
from eqres_xl.hazard.motion_kernels import site_row
from eqres_xl.hazard.motion_layout import NO_MOTION
from eqres_xl.hazard.shaking import Shaking

SAME_PLACE_KM = 1e-6
_NEGLIGIBLE = 1e-14  # of the weight
_CHUNK = 64


class Sites(NamedTuple):
    lat: Floats
    lon: Floats
    amplification: Floats


class Site(NamedTuple):
    lat: float
    lon: float
    amplification: float = 1.0

    def distances(self, sites: Sites) -> Floats:
        return great_circle(self.lat, self.lon, sites.lat, sites.lon)


class Distributions(NamedTuple):
    """The surface motion at each site. Every array has a row per site."""

    expected: Floats  # the paper's result: the weighted mean of the events' conditional medians
    mean: Floats  # the mean of the motion, scatter included
    quantiles: Floats
    exceedance: Floats  # the probability of each level or more
    node_motion: Floats  # with `node_weight`, a rule for the expectation of any smooth function
    node_weight: Floats


@dataclass(frozen=True, eq=False)
class Condition:
    """The earthquakes that may have caused a surface motion at the primary site. The weights sum to 1."""

    site: Site
    motion: float
    model: Model
    events: EventSet
    weight: Floats
    epsilon: Floats

    def take(self, rows: Ints, weight: Floats) -> Condition:
        events, epsilon = self.events.take(rows), self.epsilon[rows]
        return replace(self, events=events, weight=weight / weight.sum(), epsilon=epsilon)

    def thinned(self, limit: int) -> Condition:
        """At most `limit` events: the heavy ones as they are, and an even sample that stands for the rest."""
        if len(self.events) <= limit:
            return self
        return self.take(*even_sample(self.events, self.weight, limit))


def even_sample(events: EventSet, weights: Floats, limit: int) -> tuple[Ints, Floats]:
    """The rows of at most `limit` of these weighted events, and the weight that each then stands for."""
    if np.count_nonzero(weights) <= limit:
        return np.flatnonzero(weights), weights[weights > 0]
    # Neighbours in this order are alike in size and place, so that an even sample is a stratified one.
    rows = np.lexsort((events.lon, np.floor(events.lat * 3), np.floor(events.magnitude * 3), events.kind))
    weight = weights[rows]
    ranked = np.sort(weight)
    # With k events kept whole, the others share limit - k places; none of them may outweigh its place.
    place = np.cumsum(ranked)[::-1][:limit] / np.arange(limit, 0, -1)
    whole = int(np.argmax(ranked[::-1][:limit] <= place))
    share = np.minimum(weight / place[whole], 1.0)
    kept = np.diff(np.floor(np.cumsum(share) + 0.5), prepend=0.0) > 0
    return rows[kept], np.maximum(weight[kept], place[whole])


class Primary:
    """The events that reach the primary site, and their motion at its surface. The model needs scatter.

    A cut-off distance only chooses those events: once one has happened, it shakes every site.
    """

    def __init__(self, shaking: Shaking, site: Site) -> None:
        ln_median, sigma = site_motion(shaking.packed, site.lat, site.lon)
        reaching = (ln_median != NO_MOTION) & (shaking.events.rate > 0)
        self.shaking, self.site = replace(shaking, events=shaking.events.take(reaching)), site
        self.ln_median, self.sigma = ln_median[reaching] + math.log(site.amplification), sigma[reaching]

    def rate_at(self, motion: float) -> float:
        """The annual rate of exceeding a surface motion."""
        site = self.site
        return float(self.shaking.hazard(site.lat, site.lon, [motion / site.amplification]).rates[0, 0])

    def chance_within(self, years: float, motion: float) -> float:
        """Of exceeding a surface motion at least once."""
        site, rates = self.site, np.array([[self.rate_at(motion)]])
        bedrock = [motion / site.amplification]
        return float(self.shaking.chances_within(years, site.lat, site.lon, bedrock, rates)[0, 0])

    def motion_at(self, rates: ArrayLike) -> Floats:
        """The surface motion exceeded at each annual rate; 0 where earthquakes are rarer than that."""
        site = self.site
        return self.shaking.hazard(site.lat, site.lon, target_rates=rates).values[0] * site.amplification

    def causes(self, motion: float) -> tuple[Floats, Floats]:
        """Return each event's probability of having given this motion, and its ε (BCP paper, eq. 3 and 4)."""
        epsilon = (math.log(motion) - self.ln_median) / self.sigma
        # In logarithms, so that a motion far beyond every event still has weights.
        ln_weight = np.log(self.shaking.events.rate) - np.log(self.sigma) - epsilon**2 / 2
        weight = np.exp(ln_weight - ln_weight.max())
        return weight / weight.sum(), epsilon

    def given(self, motion: float) -> Condition:
        events, (weight, epsilon) = self.shaking.events, self.causes(motion)
        whole = Condition(self.site, motion, self.shaking.model, events, weight, epsilon)
        possible = np.flatnonzero(weight > _NEGLIGIBLE)
        return whole.take(possible, weight[possible])


def residual_correlation(distance: ArrayLike, between: float, within: SpatialCorrelation) -> Floats:
    """Return ρ at a distance in km, as the BCP paper's eq. 5 to 9 give it with γ₁ = 1.

    `between` is the between-event sigma as a fraction of the total, β₁ / β.
    """
    spatial = np.where(np.less(distance, SAME_PLACE_KM), 1.0, within.at(distance))
    return np.asarray(1 - (1 - between**2) * (1 - spatial))


def distributions(
    condition: Condition,
    sites: Sites,
    rho: Floats,
    levels: ArrayLike = (),
    probabilities: ArrayLike = (),
    nodes: int = 0,
    progress: Progress = no_progress,
) -> Distributions:
    """Return the surface motion at each site, given that at the primary site (BCP paper, eq. 8 and 10).

    Args:
        rho: The correlation of each site's residual with the primary site's, shape (sites,).
        levels: Surface motions in the model's unit, whose probabilities of being reached are wanted.
        probabilities: Those at which the quantiles are wanted.
        nodes: The number of points in each site's `node_motion`.
    """
    packed, count = pack(condition.events, condition.model), len(rho)
    levels, probabilities = np.asarray(levels, dtype=float), np.asarray(probabilities, dtype=float)
    vectors, ln_levels = unit_vectors(sites.lat, sites.lon).T, np.log(levels / sites.amplification[:, None])
    means, ln_quantiles, exceedance, ln_nodes, node_weight = (
        np.empty((count, width)) for width in (2, len(probabilities), len(levels), nodes, nodes)
    )

    def work(start: int, stop: int) -> None:
        distance, ln_median, sigma = np.empty((3, len(condition.events)))
        for j, (x, y, z) in enumerate(vectors[start:stop].tolist(), start):
            site_row(packed, 0, x, y, z, distance, ln_median, sigma)
            parts = kernels.merge(condition.weight, condition.epsilon, rho[j], ln_median, sigma)
            means[j] = kernels.means(parts)
            kernels.quantiles(parts, probabilities, ln_quantiles[j])
            kernels.exceedance(parts, ln_levels[j], exceedance[j])
            if nodes:
                kernels.nodes(parts, ln_nodes[j], node_weight[j])

    run_chunks(work, count, _CHUNK, progress)
    factor = sites.amplification[:, None]
    motions = (means * factor, np.exp(ln_quantiles) * factor, np.exp(ln_nodes) * factor)

    # At the primary site itself the motion is known, and is given back free of rounding.
    site = condition.site
    here = site.distances(sites) < SAME_PLACE_KM
    known = condition.motion * (factor[here] / site.amplification)
    for values in motions:
        np.maximum(values, np.finfo(float).tiny, out=values)
        values[here] = known
    exceedance[here] = known >= levels * (1 - 1e-9)
    return Distributions(motions[0][:, 0], motions[0][:, 1], motions[1], exceedance, motions[2], node_weight)


def curve_rates(primary_rate: Floats, motion: Floats) -> Floats:
    """The annual rate at which each conditional motion is reached (eq. 11, summed).

    `motion` has a row per site and a column per level at the primary site, whose rates fall. Where a row
    rises, its rates are the primary site's. It can also fall, as nearer earthquakes take over; each
    stretch then counts for the part of it, linear on log-log axes, that lies above the motion.
    """
    x, ln_rate = np.log(motion), np.log(primary_rate)
    rates = np.where(x[:, -1:] >= x, primary_rate[-1], 0.0)
    for level in range(len(primary_rate) - 1):
        start, end = x[:, level, None], x[:, level + 1, None]
        rising = end >= start
        share = np.divide(x - start, end - start, out=np.where(x > start, 1.0, 0.0), where=end != start)
        crossing = np.exp(ln_rate[level] + np.clip(share, 0, 1) * (ln_rate[level + 1] - ln_rate[level]))
        rates += np.where(rising, crossing - primary_rate[level + 1], primary_rate[level] - crossing)
    return np.asarray(np.maximum(rates, 0.0))
