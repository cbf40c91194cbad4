"""Compiled work on one site's mixture of normal distributions of ln motion."""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats, kernel

MEAN_BINS, SIGMA_BINS = 64, 3
_REACH = 6.5  # standard deviations, past which a component has no weight to speak of
_ROOT2, _ROOT2PI = math.sqrt(2), math.sqrt(2 * math.pi)


@kernel(fastmath=True)
def _span(values: Floats) -> tuple[float, float]:
    low = high = values[0]
    for i in range(len(values)):
        low, high = min(low, values[i]), max(high, values[i])
    return low, high


@kernel(fastmath={"contract", "reassoc", "nsz"})
def merge(weight: Floats, epsilon: Floats, rho: float, ln_median: Floats, sigma: Floats) -> Floats:
    """Condition each event's motion, and merge events that are alike into components with the same moments.

    The rows of the result are the weights, the means, the variances of the events' means, and the mean
    variances about those means. `ln_median` is overwritten.
    """
    for i in range(len(weight)):
        ln_median[i] += rho * sigma[i] * epsilon[i]
    low, high = _span(ln_median)
    narrow, wide = _span(sigma)
    per_mean, per_sigma = MEAN_BINS / (high - low + 1e-6), SIGMA_BINS / (wide - narrow + 1e-6)
    sums = np.zeros((MEAN_BINS * SIGMA_BINS, 4))
    for i in range(len(weight)):
        w, x, s = weight[i], ln_median[i] - low, sigma[i]
        cell = min(int(x * per_mean), MEAN_BINS - 1) * SIGMA_BINS + min(
            int((s - narrow) * per_sigma), SIGMA_BINS - 1
        )
        row = np.uint64(cell)  # an unsigned index spares the test for wrap-around
        sums[row, 0] += w
        sums[row, 1] += w * x
        sums[row, 2] += w * x * x
        sums[row, 3] += w * s * s
    parts, count = np.empty((4, len(sums))), 0
    for cell in range(len(sums)):
        w = sums[cell, 0]
        if w > 0:
            mean = sums[cell, 1] / w
            parts[0, count], parts[1, count] = w, low + mean
            parts[2, count] = max(sums[cell, 2] / w - mean * mean, 0.0)
            parts[3, count] = max(1 - rho * rho, 0.0) * sums[cell, 3] / w
            count += 1
    return parts[:, :count].copy()


@kernel()
def _deviation(parts: Floats, c: int) -> float:
    return max(math.sqrt(parts[2, c] + parts[3, c]), 1e-12)


@kernel()
def means(parts: Floats) -> tuple[float, float]:
    """The mean of the events' medians, and the mean of the motion itself."""
    of_medians = of_motion = 0.0
    for c in range(parts.shape[1]):
        median = parts[0, c] * math.exp(parts[1, c] + parts[2, c] / 2)
        of_medians += median
        of_motion += median * math.exp(parts[3, c] / 2)
    return of_medians, of_motion


@kernel()
def _above(parts: Floats, x: float) -> float:
    total = 0.0
    for c in range(parts.shape[1]):
        total += parts[0, c] * math.erfc((x - parts[1, c]) / (_deviation(parts, c) * _ROOT2))
    return min(total / 2, 1.0)


@kernel()
def _density(parts: Floats, x: float, least_deviation: float) -> float:
    total = 0.0
    for c in range(parts.shape[1]):
        deviation = max(_deviation(parts, c), least_deviation)
        z = (x - parts[1, c]) / deviation
        if abs(z) < _REACH:
            total += parts[0, c] * math.exp(-z * z / 2) / deviation
    return total / _ROOT2PI


@kernel()
def _support(parts: Floats) -> tuple[float, float]:
    low, high = math.inf, -math.inf
    for c in range(parts.shape[1]):
        reach = _REACH * _deviation(parts, c)
        low, high = min(low, parts[1, c] - reach), max(high, parts[1, c] + reach)
    return low, high


@kernel()
def exceedance(parts: Floats, ln_levels: Floats, out: Floats) -> None:
    for index in range(len(ln_levels)):
        out[index] = _above(parts, ln_levels[index])


@kernel()
def quantiles(parts: Floats, probabilities: Floats, out: Floats) -> None:
    """Fill in quantiles of ln motion, by Newton's method within a shrinking bracket."""
    for index in range(len(probabilities)):
        low, high = _support(parts)
        x = (parts[0] * parts[1]).sum()
        for _ in range(100):
            excess = _above(parts, x) - (1 - probabilities[index])
            low, high = (x, high) if excess > 0 else (low, x)
            ahead = x + excess / _density(parts, x, 0.0)
            step = ahead - x if low <= ahead <= high else (low + high) / 2 - x
            x += step
            if abs(step) < 1e-5:
                break
        out[index] = x


@kernel()
def nodes(parts: Floats, ln_motion: Floats, weight: Floats) -> None:
    """Fill in a rule for expectations: the trapezoidal, which is near exact for normal densities."""
    low, high = _support(parts)
    step = (high - low) / (len(weight) - 1)
    total = 0.0
    for index in range(len(weight)):
        ln_motion[index] = low + index * step
        # A component much narrower than the step would fall between the nodes.
        weight[index] = _density(parts, ln_motion[index], 0.7 * step)
        total += weight[index]
    for index in range(len(weight)):
        weight[index] /= total
