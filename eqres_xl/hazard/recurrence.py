"""How often a source breaks, and at which magnitudes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet

_SERIES_BELOW = -35.0
_TIME_STEPS = 400
_STEADY_FROM_CYCLES = 200
_NEGLIGIBLE = 1e-9


def gutenberg_richter(least: float, greatest: float, b_value: float, step: float) -> tuple[Floats, Floats]:
    """Cut a range of magnitude into equal bins no wider than `step`, and return their centres and shares.

    A bin's share of the earthquakes is proportional to 10^(−b M).
    """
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
    """Return the chance of an earthquake within `years`, when `elapsed` years have passed without one.

    P = 1 − S(elapsed + years) / S(elapsed), where S is the survival function of the Brownian passage time
    distribution with the mean `interval` in years. The arguments broadcast.
    """
    before, after = (_log_survival(t, interval, aperiodicity) for t in (elapsed, np.add(elapsed, years)))
    return np.asarray(np.maximum(-np.expm1(after - before), 0.0))


class Cycle(NamedTuple):
    """A source that breaks by the Brownian passage time distribution, and last did so `elapsed` years ago."""

    interval: float
    elapsed: float
    aperiodicity: float

    def rate(self, years: float) -> float:
        """The expected number of earthquakes within `years`, the second and later included, over `years`."""
        if years / self.interval > _STEADY_FROM_CYCLES:
            return 1 / self.interval
        return float(self._at_least(years).sum()) / years

    def chance_within(self, years: float, each: Floats) -> Floats:
        """That a thing happens within `years`, when `each` is the chance that one earthquake brings it."""
        if years / self.interval > _STEADY_FROM_CYCLES:
            return np.asarray(-np.expm1(-each * years / self.interval))
        at_least = self._at_least(years)
        # The k-th earthquake brings it first if there is a k-th, and the k - 1 before it did not.
        chance = np.zeros_like(each)
        for reached in at_least[at_least >= _NEGLIGIBLE * at_least[0]][::-1]:
            chance = reached * each + (1 - each) * chance
        return chance

    def with_probability(self, probability: float, years: float) -> Cycle:
        """With the mean interval that gives this chance of an earthquake within `years`."""
        short, long = 1.0, 1e5
        while long / short > 1 + 1e-9:
            interval = math.sqrt(short * long)
            if bpt_probability(interval, self.elapsed, self.aperiodicity, years) > probability:
                short = interval
            else:
                long = interval
        return self._replace(interval=long)

    def _at_least(self, years: float) -> Floats:
        """The chances of at least one earthquake within `years`, of at least two, and so on."""
        interval, elapsed, aperiodicity = self
        cycles = years / interval
        times = np.linspace(0, years, _TIME_STEPS + 1)
        first = np.diff(bpt_probability(interval, elapsed, aperiodicity, times))
        # The sum of k intervals is BPT too, with k times the mean and 1/√k times the aperiodicity.
        k = np.arange(1, cycles + 8 * aperiodicity * (math.sqrt(cycles) + 4 * aperiodicity) + 1)[:, None]
        left = years - (times[:-1] + times[1:]) / 2
        later = -np.expm1(_log_survival(left, k * interval, aperiodicity / np.sqrt(k)))
        return np.append(first.sum(), later @ first)


class Renewal(NamedTuple):
    """The ways in which a cycle ends: in one of the `whole` ruptures, or in one of each of two `halves`.

    The rate of each of these events is its chance in one cycle.
    """

    cycle: Cycle
    rate: float  # of cycles a year, at which the ruptures stand among all the events
    whole: EventSet
    halves: tuple[EventSet, EventSet] | None = None


class SourceModel(NamedTuple):
    """Every event at its annual rate, and the cycles behind those that are not Poisson."""

    events: EventSet
    renewals: tuple[Renewal, ...] = ()

    def plus(self, other: SourceModel) -> SourceModel:
        return SourceModel(EventSet.joined([self.events, other.events]), self.renewals + other.renewals)
