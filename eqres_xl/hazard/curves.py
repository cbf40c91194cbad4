"""Hazard curves: annual rates of exceedance, as power laws between given points."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, interpreted_if_brief
from eqres_xl.hazard.curve_kernels import levels_at, rates_at

_STEPS = 20  # roughly the work of one look-up


def rate_of_probability(probability: ArrayLike, years: ArrayLike = 1.0) -> Floats:
    """Return the annual rate ν = −ln(1 − P) / years, the inverse of `probability_of_rate`."""
    with np.errstate(divide="ignore"):
        return np.asarray(-np.log1p(-np.asarray(probability, dtype=float)) / np.asarray(years))


def probability_of_rate(rate: ArrayLike, years: float = 1.0) -> Floats:
    """Return P = 1 − exp(−ν × years) for the annual rate ν of a Poisson process (BCP paper, eq. 1)."""
    return np.asarray(-np.expm1(-np.asarray(rate, dtype=float) * years))


def rate_of_return_period(return_period: ArrayLike) -> Floats:
    """A return period r means an annual probability of 1/r."""
    return rate_of_probability(1.0 / np.asarray(return_period, dtype=float))


class HazardCurves(NamedTuple):
    """Several curves. Curve i has the points `start[i] : start[i + 1]`, by rising level.

    Between points, log rate is linear in log level. Above the last point a curve goes on at its last
    falling slope. Below the first it goes on at its first slope up to a rate of 1 a year, and is flat from
    there down. Every curve has at least two points, never rises, and falls somewhere.
    """

    start: Ints
    log_level: Floats
    log_rate: Floats

    @classmethod
    def from_points(cls, curves: Iterable[tuple[ArrayLike, ArrayLike]]) -> HazardCurves:
        """From (levels, annual rates) pairs, levels rising. Points with a rate of 0 are dropped."""
        levels, rates = [], []
        for level, rate in curves:
            keep = np.asarray(rate) > 0
            levels.append(np.log(np.asarray(level, dtype=float)[keep]))
            rates.append(np.log(np.asarray(rate, dtype=float)[keep]))
        start = np.cumsum([0, *map(len, levels)], dtype=np.int64)
        return cls(start, np.concatenate(levels), np.concatenate(rates))

    @classmethod
    def joined(cls, parts: list[HazardCurves]) -> HazardCurves:
        sizes = np.concatenate([[0], *(np.diff(part.start) for part in parts)])
        return cls(
            np.cumsum(sizes, dtype=np.int64),
            np.concatenate([part.log_level for part in parts]),
            np.concatenate([part.log_rate for part in parts]),
        )

    @property
    def size(self) -> int:
        return len(self.start) - 1

    def points(self, curve: int) -> tuple[Floats, Floats]:
        """The levels and rates that define one curve."""
        span = slice(self.start[curve], self.start[curve + 1])
        return np.exp(self.log_level[span]), np.exp(self.log_rate[span])

    def level_at(self, rate: ArrayLike, curve: ArrayLike = 0) -> Floats:
        """The highest level exceeded at each annual rate; 0 where the curve never reaches that rate."""
        rates, curves, shape = _paired(rate, curve)
        with interpreted_if_brief(_STEPS * len(rates)):
            return levels_at(*self, curves, rates).reshape(shape)

    def rate_at(self, level: ArrayLike, curve: ArrayLike = 0) -> Floats:
        """The annual rate of exceeding each level."""
        levels, curves, shape = _paired(level, curve)
        with interpreted_if_brief(_STEPS * len(levels)):
            return rates_at(*self, curves, levels).reshape(shape)


def _paired(values: ArrayLike, curve: ArrayLike) -> tuple[Floats, Ints, tuple[int, ...]]:
    numbers, curves = np.asarray(values, dtype=float), np.asarray(curve, dtype=np.int64)
    if numbers.shape != curves.shape:
        numbers, curves = np.broadcast_arrays(numbers, curves)
    return numbers.flatten(), curves.flatten(), numbers.shape


class SiteHazard(NamedTuple):
    """The hazard of n sites: site b has curve `curve[b]`, with its levels multiplied by `scale[b]`."""

    curves: HazardCurves
    curve: Ints
    scale: Floats

    def take(self, rows: Ints) -> SiteHazard:
        return SiteHazard(self.curves, self.curve[rows], self.scale[rows])

    def level_at(self, rate: ArrayLike) -> Floats:
        return self.curves.level_at(rate, self.curve) * self.scale

    def rate_at(self, level: ArrayLike) -> Floats:
        return self.curves.rate_at(np.asarray(level) / self.scale, self.curve)
