"""The methods written out plainly, sharing no code with the engine."""

import itertools
import math

import numpy as np
from scipy.stats import norm

IS_STATES = [(50, 0.1, 0), (100, 0.1, 0), (150, 0.5, 0.5), (200, 1, 1), (250, 1, 1)]
OFFICE = {
    "a0": 200,
    "is_value": 0.56,
    "cost_structure": 197,
    "cost_equipment": 190,
    "cost_finish": 144,
    "cost_other": 17,
}


def by_is(is_value):
    """States as (median, log std, loss ratio, downtime ratio)."""
    return [(median * is_value / 0.4, 0.6, loss, downtime) for median, loss, downtime in IS_STATES]


def chances(states, motion):
    reached = np.minimum.accumulate([norm.cdf(np.log(motion / m) / z) for m, z, *_ in states])
    return -np.diff([np.ones_like(motion), *reached, np.zeros_like(motion)], axis=0)


def branches(components, motion, foundation=None):
    """(probability, loss, downtime ratio) for components given as (cost, states)."""
    motion = np.asarray(motion, dtype=float)
    stands = 1.0 if foundation is None else chances([foundation[1:]], motion)[0]
    options = [
        list(zip(chances(s, motion), [0, *(c * r for *_, r, _ in s)], [0, *(d for *_, d in s)], strict=True))
        for c, s in components
    ]
    for path in itertools.product(*options):
        yield stands * math.prod(p for p, _, _ in path), sum(x for _, x, _ in path), max(d for *_, d in path)
    if foundation is not None:
        yield 1 - stands, foundation[0] + sum(cost for cost, _ in components), 1.0


def aij_rate(a0, motion):
    return -math.log(0.99) * (motion / (a0 / 15)) ** (-1 / 0.54)


def state_rate(levels, rates, median, log_std):
    """The closed form of ∫ Φ(ln(v / median) / ζ) |d rate| on power-law segments with their extensions."""
    x, y = np.log(levels), np.log(rates)
    slopes = -np.diff(y) / np.diff(x)
    edges = [x[0] + y[0] / slopes[0], *x[1:-1], np.inf]
    z = (np.array(edges) - math.log(median)) / log_std
    total = norm.cdf(z[0])  # by parts, with the rate of 1 a year at the lower end
    for i, k in enumerate(slopes):
        scale = y[i] - k * (math.log(median) - x[i]) + (k * log_std) ** 2 / 2
        total += math.exp(scale) * (norm.sf(z[i] + k * log_std) - norm.sf(z[i + 1] + k * log_std))
    return total
