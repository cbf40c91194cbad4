"""A lognormal fragility curve from whether each run reached a state, by maximum likelihood.

Only the outcome of a run enters, so a collapse needs no drift: it has reached every state.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.special import chdtri, log_ndtr, stdtrit

from eqres_xl.compute import Floats, Ints, Mask

Outcome = Literal["fitted", "too_rare", "too_common", "no_scatter", "no_trend"]
_UNKNOWN = (math.nan, math.nan)
_WIDEST = 10.0  # in the logarithm: an interval wider than this says nothing more


@dataclass(frozen=True)
class Fit:
    outcome: Outcome
    reached: int
    median: float = math.nan
    log_std: float = math.nan
    median_interval: tuple[float, float] = _UNKNOWN
    log_std_interval: tuple[float, float] = _UNKNOWN


def _hazard(x: Floats) -> Floats:
    """φ(x)/Φ(x), which stays finite far into the tail."""
    return np.asarray(np.exp(-0.5 * x * x - log_ndtr(x)) / math.sqrt(2 * math.pi))


def _probit(design: Floats, sign: Floats) -> Floats:
    """Newton's method on a concave likelihood, with steps cut back until it rises."""
    theta = np.zeros(2)
    for _ in range(200):
        margin = sign * (design @ theta)
        ratio = _hazard(margin)
        step = np.linalg.solve((design.T * ratio * (margin + ratio)) @ design, design.T @ (sign * ratio))
        while log_ndtr(sign * (design @ (theta + step))).sum() < log_ndtr(margin).sum() - 1e-12:
            step /= 2
        theta = theta + step
        if np.abs(step).max() < 1e-10 * (1 + np.abs(theta).max()):
            break
    return theta


def _errors(index: Floats, sign: Floats, log_std: float, motion: Ints) -> Floats:
    """The standard errors of ln median and ln ζ.

    Runs of one record at several levels are not independent. There the scatter of the records' scores
    gives the variance (the sandwich estimate), unless that for independent runs is larger.
    """
    gradient = -np.column_stack([np.full(len(index), 1 / log_std), index])
    inverse = np.linalg.inv((gradient.T * _hazard(index) * _hazard(-index)) @ gradient)
    variance = np.diag(inverse)
    records = int(motion.max()) + 1
    if records < len(motion):
        scores = np.zeros((records, 2))
        np.add.at(scores, motion, gradient * (sign * _hazard(sign * index))[:, None])
        variance = np.maximum(variance, ((scores @ inverse) ** 2).sum(axis=0) * records / (records - 1))
    return np.sqrt(variance)


def fit_state(
    pgv: Floats, reached: Mask, motion: Ints, *, confidence: float, fewest: float, largest_log_std: float
) -> Fit:
    """Fit P(reached) = Φ(ln(PGV / median) / ζ) to the runs. The arrays have shape (runs,).

    Args:
        pgv: Each run's PGV in cm/s, which is also the median's unit.
        reached: True where the run reached the damage state.
        motion: The record that each run used, numbered from 0.
        confidence: The probability that the intervals of the median and ζ cover.
        fewest: The least number of runs that must reach the state, and that must not.
        largest_log_std: A fit with a larger ζ is reported as having no trend.
    """
    count = int(reached.sum())
    if count < fewest:
        return Fit("too_rare", count)
    if len(reached) - count < fewest:
        return Fit("too_common", count)
    x = np.log(pgv)
    if x[reached].mean() <= x[~reached].mean() + 1e-9:
        return Fit("no_trend", count)
    if x[reached].min() >= x[~reached].max() - 1e-9 or motion.max() == 0:
        return Fit("no_scatter", count)
    sign, centred = np.where(reached, 1.0, -1.0), x - x.mean()
    offset, slope = _probit(np.column_stack([np.ones(len(x)), centred]), sign)
    if slope * largest_log_std < 1:
        return Fit("no_trend", count)
    median, log_std = math.exp(x.mean() - offset / slope), float(1 / slope)
    errors = _errors(offset + slope * centred, sign, log_std, motion)
    records, tail = int(motion.max()) + 1, (1 - confidence) / 2
    spread = math.exp(min(-stdtrit(records - 1, tail) * errors[0], _WIDEST))
    # ζ is a standard deviation estimated from few runs, so its interval is that of one: skewed upward, with
    # the degrees of freedom that give its standard error, and no more than the records allow.
    freedom = min(max(0.5 / errors[1] ** 2, 1.0), records - 1)
    low, high = log_std * np.sqrt((freedom + 1) / chdtri(freedom, [tail, 1 - tail]))
    return Fit("fitted", count, median, log_std, (median / spread, median * spread), (low, high))
