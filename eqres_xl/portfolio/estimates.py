"""Figures read from weighted draws, each with its standard error."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from eqres_xl.compute import Floats, Ints

_NORMAL_POINTS = ndtri((np.arange(200) + 0.5) / 200)


def pair_gaps(terms: Floats) -> Floats:
    """The differences within each stratum's pair, whose squares sum to the variance of the terms' sum."""
    return terms[..., 0::2] - terms[..., 1::2]


@dataclass(frozen=True)
class Estimate:
    """A value with its first-order error in each stratum, so that errors cancel in a difference."""

    value: float
    gaps: Floats = field(default_factory=lambda: np.zeros(0), repr=False)

    @property
    def error(self) -> float:
        return float(np.sqrt(np.sum(self.gaps**2)))

    def __sub__(self, other: Estimate) -> Estimate:
        """For estimates from the same draws, or from the same draws topped up."""
        gaps = np.zeros(max(len(self.gaps), len(other.gaps)))
        gaps[: len(self.gaps)] += self.gaps
        gaps[: len(other.gaps)] -= other.gaps
        return Estimate(self.value - other.value, gaps)


class LossSample:
    """The loss of each draw, with the annual rate (for a scenario, the probability) that it stands for."""

    def __init__(self, weight: Floats, loss: Floats) -> None:
        self.weight = weight
        # Rounded so that equal sums, added in different orders, are one step of the curve.
        self.loss = np.round(loss, 8)
        self._order = np.argsort(-self.loss, kind="stable")
        self._falling = self.loss[self._order]
        self._rate = np.concatenate([[0.0], np.cumsum(weight[self._order])])

    def rates_above(self, losses: ArrayLike) -> tuple[Floats, Floats]:
        """The rate of exceeding each loss, and its standard error."""
        count = np.searchsorted(-self._falling, -np.asarray(losses, dtype=float))
        rank = np.empty_like(self._order)
        rank[self._order] = np.arange(len(rank))
        partner = np.arange(len(rank)) ^ 1
        # A pair's squared gap is w² once its larger loss counts, and (w − w')² once both do.
        step = self.weight * (self.weight - 2 * self.weight[partner] * (rank > rank[partner]))
        variance = np.concatenate([[0.0], np.cumsum(step[self._order])])
        return self._rate[count], np.sqrt(np.maximum(variance[count], 0.0))

    def losses_at(self, rates: ArrayLike) -> Floats:
        """The smallest loss that is exceeded at no more than each rate."""
        count = np.searchsorted(self._rate[1:], np.asarray(rates, dtype=float) * (1 + 1e-9), side="right")
        return np.asarray(np.append(self._falling, 0.0)[count])

    def loss_at(self, rate: float) -> Estimate:
        """Its error is the spread of the losses read across the error of the rate, so steps count too."""
        loss = float(self.losses_at(rate))
        top, foot = (self.weight * side for side in (self.loss > loss, self.loss >= loss))
        nearer_top = loss == 0 or (top.any() and rate - top.sum() < foot.sum() - rate)
        gaps = pair_gaps(top if nearer_top else foot)
        rate_error = Estimate(rate, gaps).error
        if rate_error == 0:
            return Estimate(loss)
        spread = np.std(self.losses_at(rate + rate_error * _NORMAL_POINTS) - loss)
        return Estimate(loss, gaps * (spread / rate_error))

    def tail_value(self, rate: float) -> Estimate:
        """The mean of the largest losses whose rates add up to `rate`."""
        threshold = float(self.losses_at(rate))
        terms = self.weight * np.maximum(self.loss - threshold, 0.0) / rate
        return Estimate(threshold + float(terms.sum()), pair_gaps(terms))

    def tail_weight(self, rate: float) -> Floats:
        """Each draw's weight within that tail. Draws at its threshold share the rate that is left."""
        threshold = float(self.losses_at(rate))
        above = self.weight * (self.loss > threshold)
        if threshold == 0:
            return above
        level = self.weight * (self.loss == threshold)
        return np.asarray(above + level * max(rate - above.sum(), 0.0) / level.sum())

    def mean(self) -> Estimate:
        terms = self.weight * self.loss
        return Estimate(float(terms.sum()), pair_gaps(terms))

    def mean_beside(self, whole: LossSample, exact_mean: float) -> Estimate:
        """The mean of these losses, a part of `whole`, corrected by the error in the whole's known mean."""
        terms, whole_terms = self.weight * self.loss, whole.weight * whole.loss
        gaps, whole_gaps = pair_gaps(terms), pair_gaps(whole_terms)
        spread = np.sum(whole_gaps**2)
        slope = np.sum(gaps * whole_gaps) / spread if spread else 0.0
        mean = terms.sum() - slope * (whole_terms.sum() - exact_mean)
        return Estimate(float(np.clip(mean, 0.0, exact_mean)), gaps - slope * whole_gaps)


@dataclass(frozen=True)
class Shares:
    """The sums that give each part's share of a weighted total. Those of separate chunks of draws add."""

    parts: Floats
    squares: Floats
    cross: Floats

    @classmethod
    def of(cls, terms: Floats) -> Shares:
        """`terms` has a row per part and a column per draw, in pairs."""
        gaps = pair_gaps(terms)
        return cls(terms.sum(axis=1), (gaps * gaps).sum(axis=1), (gaps * gaps.sum(axis=0)).sum(axis=1))

    @classmethod
    def by_group(cls, terms: Floats, group: Ints, groups: int) -> Shares:
        """For draws that each belong wholly to one part."""
        signed = terms * np.resize([1.0, -1.0], len(terms))
        partner = np.arange(len(terms)) ^ 1
        gap = signed + signed[partner]
        own_gap = np.where(group == group[partner], gap, signed)
        sums = [np.bincount(group, each, groups) for each in (terms, signed * own_gap, signed * gap)]
        return cls(*np.array(sums, dtype=float))

    def __add__(self, other: Shares) -> Shares:
        return Shares(self.parts + other.parts, self.squares + other.squares, self.cross + other.cross)

    def result(self) -> tuple[Floats, Floats]:
        """The shares and their standard errors; NaN where the total is zero."""
        total = self.parts.sum() or np.nan
        share = self.parts / total
        variance = self.squares - 2 * share * self.cross + share**2 * self.cross.sum()
        return share, np.sqrt(np.maximum(variance, 0.0)) / total
