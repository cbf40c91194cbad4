"""How often a source breaks, and at which magnitudes."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats

_SERIES_BELOW = -35.0
_TIME_STEPS = 400
_STEADY_FROM_CYCLES = 200


def gutenberg_richter(least: float, greatest: float, b_value: float, step: float) -> tuple[Floats, Floats]:
    """The centres of equal bins no wider than `step`, and the share of the earthquakes in each."""
    edges = np.linspace(least, greatest, max(math.ceil((greatest - least) / step - 1e-9), 1) + 1)
    centres = (edges[:-1] + edges[1:]) / 2
    shares = 10 ** (-b_value * (centres - least))
    return centres, shares / shares.sum()


def _log_cdf(z: Floats) -> Floats:
    """ln Φ(z). Importing scipy's would take a third of a one-site run."""
    far = np.minimum(z, _SERIES_BELOW)
    q = far**-2
    series = np.log1p(q * (-1 + q * (3 - 15 * q))) - far**2 / 2 - np.log(-far * math.sqrt(2 * math.pi))
    exact = np.log(np.vectorize(math.erfc, [float])(-np.maximum(z, _SERIES_BELOW) / math.sqrt(2)) / 2)
    return np.where(z < _SERIES_BELOW, series, exact)


def _log_survival(time: ArrayLike, mean: ArrayLike, aperiodicity: ArrayLike) -> Floats:
    """ln P(no earthquake by `time`) under the Brownian passage time distribution."""
    root: Floats = np.sqrt(np.maximum(np.divide(time, mean), 1e-12))
    alpha = np.asarray(aperiodicity, dtype=float)
    first = _log_cdf((1 / root - root) / alpha)
    second = 2 / alpha**2 + _log_cdf(-(1 / root + root) / alpha)
    return np.asarray(first + np.log1p(-np.exp(np.minimum(second - first, -1e-15))))


def bpt_probability(
    interval: ArrayLike, elapsed: ArrayLike, aperiodicity: ArrayLike, years: ArrayLike
) -> Floats:
    """The chance of at least one earthquake within `years`, when `elapsed` years have passed without one."""
    before, after = (_log_survival(t, interval, aperiodicity) for t in (elapsed, np.add(elapsed, years)))
    return np.asarray(np.maximum(-np.expm1(after - before), 0.0))


def renewal_rate(interval: float, elapsed: float, aperiodicity: float, years: float) -> float:
    """The expected number of earthquakes within `years`, the second and later included, over `years`."""
    cycles = years / interval
    if cycles > _STEADY_FROM_CYCLES:
        return 1 / interval
    times = np.linspace(0, years, _TIME_STEPS + 1)
    first = np.diff(bpt_probability(interval, elapsed, aperiodicity, times))
    # The sum of k intervals is BPT too, with k times the mean and 1/√k times the aperiodicity.
    k = np.arange(1, cycles + 8 * aperiodicity * (math.sqrt(cycles) + 4 * aperiodicity) + 1)[:, None]
    left = years - (times[:-1] + times[1:]) / 2
    later = -np.expm1(_log_survival(left, k * interval, aperiodicity / np.sqrt(k))).sum(axis=0)
    return float(first @ (1 + later)) / years
