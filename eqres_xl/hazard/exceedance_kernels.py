"""Compiled hazard sums.

At each site, events of nearly the same median and sigma are merged into one at their rate-weighted mean.
That is exact for an event alone in its bin, errs only in the second order otherwise, and leaves some
hundreds of terms to sum at each level in place of every event.
"""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats, Ints, kernel
from eqres_xl.hazard.geometry import EARTH_RADIUS
from eqres_xl.hazard.motion_kernels import FAST, site_row
from eqres_xl.hazard.motion_layout import (
    CRUSTAL_RISE,
    CUT_OFF,
    LN_BINS,
    LN_FIRST,
    LN_RANGE,
    LN_STEPS,
    NO_MOTION,
    RADIUS,
    SIGMA,
    SIGMA_STEPS,
    SUBDUCTION_FALL,
    Z_FIRST,
    Z_STEPS,
    Packed,
    X,
    Y,
    Z,
)

_BLOCK = 256  # events whose motions stay in the first-level cache


@kernel(**FAST)
def _block_bounds(packed: Packed) -> Floats:
    """For each block of events: a centre, and the chord beyond which the cut-off silences them all."""
    e = packed.events
    bounds = np.zeros(((e.shape[1] + _BLOCK - 1) // _BLOCK, 4))
    for block in range(len(bounds)):
        first, last = block * _BLOCK, min((block + 1) * _BLOCK, e.shape[1])
        x, y, z = e[X, (first + last) // 2], e[Y, (first + last) // 2], e[Z, (first + last) // 2]
        reach = 0.0
        for i in range(first, last):
            chord = math.sqrt((e[X, i] - x) ** 2 + (e[Y, i] - y) ** 2 + (e[Z, i] - z) ** 2)
            reach = max(reach, chord + (e[RADIUS, i] + e[CUT_OFF, i]) / EARTH_RADIUS)
        bounds[block, 0], bounds[block, 1], bounds[block, 2], bounds[block, 3] = x, y, z, reach
    return bounds


@kernel(**FAST)
def _gather(
    packed: Packed,
    bounds: Floats,
    rate: Floats,
    site: Floats,
    first_row: int,
    bins: Floats,
    used: Ints,
    terms: Floats,
) -> int:
    """Fill `terms` with the rate, ln median and 1/sigma of the merged events; return their number."""
    scratch = np.empty((3, _BLOCK))
    count = 0
    for first in range(0, len(rate), _BLOCK):
        x, y, z, reach = bounds[first // _BLOCK]
        if (site[0] - x) ** 2 + (site[1] - y) ** 2 + (site[2] - z) ** 2 > reach**2 + 1e-12:
            continue
        size = min(_BLOCK, len(rate) - first)
        ln_median, sigma, weight = scratch[1, :size], scratch[2, :size], rate[first : first + size]
        site_row(packed, first, site[0], site[1], site[2], scratch[0, :size], ln_median, sigma)
        for k in range(size):
            if ln_median[k] == NO_MOTION or weight[k] <= 0:
                continue
            if len(bins) == 0:
                terms[0, count], terms[1, count] = weight[k], ln_median[k]
                terms[2, count] = 1 / max(sigma[k], 1e-12)
                count += 1
                continue
            column = np.uint64(min(max((ln_median[k] - LN_FIRST) * LN_STEPS, 0.0), LN_BINS - 1.0))
            index = np.uint64(int(sigma[k] * SIGMA_STEPS) - first_row) * np.uint64(LN_BINS) + column
            if bins[index, 0] == 0:
                used[count] = index
                count += 1
            bins[index, 0] += weight[k]
            bins[index, 1] += weight[k] * ln_median[k]
            bins[index, 2] += weight[k] * sigma[k]
    for n in range(count if len(bins) else 0):
        total, medians, sigmas = bins[used[n], 0], bins[used[n], 1], bins[used[n], 2]
        terms[0, n], terms[1, n], terms[2, n] = total, medians / total, total / sigmas
        bins[used[n], 0] = bins[used[n], 1] = bins[used[n], 2] = 0.0
    return count


@kernel(**FAST)
def _rate(terms: Floats, count: int, tail: Floats, ln_level: float) -> float:
    total, last = 0.0, len(tail) - 2.0
    for n in range(count):
        position = min(max(((ln_level - terms[1, n]) * terms[2, n] - Z_FIRST) * Z_STEPS, 0.0), last)
        k = np.uint32(np.int32(position))
        total += terms[0, n] * (tail[k] + (position - np.int32(k)) * (tail[k + np.uint32(1)] - tail[k]))
    return total


@kernel()
def _level(terms: Floats, count: int, tail: Floats, rate: float) -> float:
    """The highest level exceeded at `rate`, or 0: false position on log axes, kept honest by halving."""
    low, high = -LN_RANGE, LN_RANGE
    above, below = math.log(_rate(terms, count, tail, low) / rate), -math.inf
    if not above >= 0:
        return 0.0
    for step in range(200):
        if high - low < 1e-7:
            break
        trial = (low + high) / 2
        if high - low < 2 and math.isfinite(below) and step % 4:
            trial = low + (high - low) * min(max(above / (above - below), 1e-3), 1 - 1e-3)
        excess = math.log(_rate(terms, count, tail, trial) / rate)
        if 0 < abs(excess) < 1e-8:
            return math.exp(trial)
        if excess >= 0:
            low, above = trial, excess
        else:
            high, below = trial, excess
    return math.exp(low)


@kernel()
def site_hazard(
    packed: Packed,
    rate: Floats,
    sites: Floats,
    tail: Floats,
    merge: bool,
    ln_levels: Floats,
    target_rates: Floats,
) -> tuple[Floats, Floats]:
    """For sites of shape (n, 3): the rates at each one's row of `ln_levels`, and its levels at the rates."""
    first_row, rows = 0, 0
    if merge:
        first_row = int((packed.events[SIGMA].min() - SUBDUCTION_FALL) * SIGMA_STEPS) - 1
        rows = int((packed.events[SIGMA].max() + CRUSTAL_RISE) * SIGMA_STEPS) + 2 - first_row
    bins = np.zeros((rows * LN_BINS, 3))
    most = min(len(rate), len(bins)) if merge else len(rate)
    used, terms = np.empty(most, np.int64), np.empty((3, most))
    rates, levels = np.empty(ln_levels.shape), np.empty((len(sites), len(target_rates)))
    bounds = _block_bounds(packed)
    for j in range(len(sites)):
        count = _gather(packed, bounds, rate, sites[j], first_row, bins, used, terms)
        for k in range(ln_levels.shape[1]):
            rates[j, k] = _rate(terms, count, tail, ln_levels[j, k])
        for k in range(len(target_rates)):
            levels[j, k] = _level(terms, count, tail, target_rates[k])
    return rates, levels
