"""What a catalogue says of a site: the frequency line of its motions, the b-value, and aftershocks."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.hazard.geometry import great_circle

LEAST_FITTED = 3
_LOG_RAREST, _LOG_LARGEST = -7, 300  # a line must not overflow at any rate that can be asked of it
_LEAST_IN_TAIL = 5
_PIVOT_RANK = 2  # about the geometric mean of the three strongest motions' ranks
_DAYS_A_YEAR = 365.25


class FrequencyLine(NamedTuple):
    """log10 motion = intercept + slope log10 rate, through the `fitted` largest of the `ranked` motions."""

    intercept: float
    slope: float
    r_squared: float
    fitted: int
    ranked: Floats  # from the largest down
    rates: Floats  # a year, of each of `ranked` or more
    flattened: bool = False  # its slope is the steepest allowed, and not that of the points

    def motion_at(self, rate: ArrayLike) -> Floats:
        return np.asarray(10 ** (self.intercept + self.slope * np.log10(rate)))

    def observed_at(self, rate: ArrayLike) -> Floats:
        """The motion between the points themselves; NaN beyond them."""
        logs = np.interp(np.log(rate), np.log(self.rates), np.log(self.ranked), np.nan, np.nan)
        return np.asarray(np.exp(logs))


def tail_count(earthquakes: int) -> int:
    """How many of the strongest motions make the tail: the square root of their number, and at least 5."""
    return max(_LEAST_IN_TAIL, round(math.sqrt(earthquakes)))


def frequency_line(
    motions: Floats, years: float, count: int, steepest: float = math.inf
) -> FrequencyLine | None:
    """Fit log10 motion = intercept + slope × log10 rate to the `count` largest motions, by least squares.

    `motions` has shape (earthquakes,), in any one unit. The k-th largest has the annual rate k / years.
    A line whose slope is below −`steepest` is turned to that slope, about its point at the second rank.
    The result is None if the motions make no line.
    """
    ranked = np.sort(motions[motions > 0])[::-1]
    rates = np.arange(1, len(ranked) + 1) / years
    x, y = np.log10(rates[:count]), np.log10(ranked[:count])
    if len(y) < LEAST_FITTED or not 1e-9 < y[0] - y[-1] < math.inf:
        return None
    dx, dy = x - x.mean(), y - y.mean()
    slope = float(dx @ dy / (dx @ dx))
    intercept = float(y.mean() - slope * x.mean())
    flattened = slope < -steepest
    if flattened:
        intercept += (slope + steepest) * float(x[_PIVOT_RANK - 1])
        slope = -steepest
    if intercept + slope * _LOG_RAREST > _LOG_LARGEST:
        return None
    misfit = y - intercept - slope * x
    r_squared = max(0.0, 1 - float(misfit @ misfit / (dy @ dy)))
    return FrequencyLine(intercept, slope, r_squared, len(y), ranked, rates, flattened)


class GutenbergRichter(NamedTuple):
    """log10 (earthquakes a year of magnitude M or more) = a - b M, from M = `lowest` up."""

    a: float
    b: float
    b_error: float
    lowest: float

    def rate_at(self, magnitude: ArrayLike) -> Floats:
        return np.asarray(10 ** (self.a - self.b * np.asarray(magnitude)))


def gutenberg_richter(magnitudes: Floats, years: float, lowest: float) -> GutenbergRichter:
    """Estimate a and b from the magnitudes of `lowest` or more that were observed in `years`.

    b = log10 e / (mean M − lowest + ΔM / 2) is Aki's estimate, with Utsu's allowance for the rounding ΔM.
    Both are NaN if all magnitudes are alike.
    """
    if len(magnitudes) < 2 or np.ptp(magnitudes) == 0:
        return GutenbergRichter(math.nan, math.nan, math.nan, lowest)
    b = math.log10(math.e) / (float(magnitudes.mean()) - lowest + rounding_step(magnitudes) / 2)
    a = math.log10(len(magnitudes) / years) + b * lowest
    return GutenbergRichter(a, b, b / math.sqrt(len(magnitudes)), lowest)


def magnitude_bins(magnitudes: Floats) -> tuple[Floats, Ints]:
    """Every tenth of a magnitude from the least to the greatest, and the count from each to the next."""
    tenths = np.floor(10 * magnitudes + 1e-6).astype(np.int64)
    counts = np.bincount(tenths - tenths.min())
    return (tenths.min() + np.arange(len(counts))) / 10, counts


def rounding_step(magnitudes: Floats) -> float:
    """0.1, 0.01 or 0; or their mean, for a catalogue that mixes them."""

    def share(step: float) -> float:
        return float(np.mean(np.abs(magnitudes - step * np.rint(magnitudes / step)) < 1e-6))

    # One in ten of the magnitudes that are given to 0.01 falls on a tenth by chance.
    hundredths = min((share(0.01) - share(0.1)) / 0.9, share(0.01))
    return 0.1 * (share(0.01) - hundredths) + 0.01 * hundredths


def mainshocks(catalog: Catalog) -> Mask:
    """Return true for each earthquake that is not a foreshock or aftershock, shape (earthquakes,).

    Those lie within Gardner and Knopoff's distance and time of a larger mainshock, before or after it.
    """
    order = np.argsort(catalog.time, kind="stable")
    time, lat, lon, m = (
        values[order] for values in (catalog.time, catalog.lat, catalog.lon, catalog.magnitude)
    )
    reach = 10 ** (0.1238 * m + 0.983)
    span = 10 ** np.where(m < 6.5, 0.5409 * m - 0.547, 0.032 * m + 2.7389) / _DAYS_A_YEAR
    first, last = np.searchsorted(time, time - span), np.searchsorted(time, time + span, side="right")
    main, settled = np.zeros((2, len(time)), dtype=bool)
    for event in np.argsort(-m, kind="stable"):
        if not settled[event]:
            main[order[event]] = True
            near = slice(first[event], last[event])
            settled[near] |= great_circle(lat[event], lon[event], lat[near], lon[near]) <= reach[event]
    return np.asarray(main)
