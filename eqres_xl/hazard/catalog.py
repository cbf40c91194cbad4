"""Catalogues of past earthquakes, and the years that they cover."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.compute import Floats, Ints, Mask

UNKNOWN_KIND = -1
_NEIGHBOURS = 5  # the years on each side of an empty one that show what it would have held
_EDGE_YEARS, _EDGE_EVENTS = 10, 10  # the least that shows the rate at either end of a catalogue


@dataclass(frozen=True, eq=False)
class Catalog:
    """Earthquakes, each timed by the catalogue's own clock and calendar."""

    time: Floats  # in years: noon on 2 July 1923 is 1923.5
    month: Ints  # 0 where unknown
    day: Ints  # 0 where unknown
    lat: Floats
    lon: Floats
    depth: Floats  # km, positive downward; NaN where unknown
    magnitude: Floats
    kind: Ints  # positions in spec.ground_motion.KINDS, or UNKNOWN_KIND
    region: NDArray[Any]

    @classmethod
    def joined(cls, parts: Sequence[Catalog]) -> Catalog:
        return cls(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(cls)))

    def __len__(self) -> int:
        return len(self.time)

    @property
    def year(self) -> Ints:
        return np.floor(self.time).astype(np.int64)

    def take(self, rows: Ints | Mask) -> Catalog:
        return Catalog(*(getattr(self, f.name)[rows] for f in fields(self)))


def days_in_month(year: Ints, month: Ints) -> Ints:
    """Return the length of each month, counted from 1, in the Gregorian calendar."""
    first = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    return np.asarray(((first + 1).astype("datetime64[D]") - first.astype("datetime64[D]")).astype(np.int64))


def decimal_years(year: Ints, month: Ints, day: Ints, seconds: ArrayLike = 0.0) -> Floats:
    """Return each date as a year and its fraction, which never reaches the next year.

    An unknown month or day (0) stands for the middle of its span. `seconds` count from midnight.
    """

    def day_number(months: Ints) -> Ints:
        return ((year - 1970) * 12 + months).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)

    start, end = day_number(0 * month), day_number(0 * month + 12)
    days = day_number(month - 1) - start + np.where(day > 0, day - 1, 14) + np.divide(seconds, 86400)
    return np.where(month > 0, np.minimum(days / (end - start), 1 - 1e-10), 0.5) + year.astype(float)


class Coverage(NamedTuple):
    """The time for which a catalogue was kept: from `start` to `end`, less the whole years in `gaps`."""

    start: float
    end: float
    gaps: Ints

    @property
    def years(self) -> float:
        return self.end - self.start - len(self.gaps)

    def elapsed(self, time: Floats) -> Floats:
        """The years of observation up to each time."""
        return time - self.start - np.searchsorted(self.gaps, np.floor(time))


def coverage(catalog: Catalog, since: float | None, until: float | None, surprise: float) -> Coverage:
    """What the catalogue covers of the years `since` to `until`, both included; by default, of its own.

    A stretch with no earthquake is taken for a hole in the record, and not for a quiet time, when the
    record beside it would have put `surprise` earthquakes or more there.
    """
    time, year = np.sort(catalog.time), catalog.year
    start = float(year.min() if since is None else since)
    end = float(year.max() if until is None else until) + 1
    dated = (catalog.month > 0).all()
    first, last = (time[0], time[-1]) if dated else (year.min(), year.max() + 1)
    if (first - start) * _edge_rate(time - time[0]) >= surprise:
        start = _snapped(first, year.min(), _edge_rate(time - time[0]), surprise)
    if (end - last) * _edge_rate(time[-1] - time[::-1]) >= surprise:
        end = _snapped(last, year.max() + 1, _edge_rate(time[-1] - time[::-1]), surprise)
    gaps = _missing_years(year, surprise)
    return Coverage(start, max(start, end), gaps[(gaps >= start) & (gaps < end)])


def _edge_rate(elapsed: Floats) -> float:
    """Earthquakes a year near the end of the record from which `elapsed` counts."""
    window = min(max(_EDGE_YEARS, elapsed[:_EDGE_EVENTS][-1]), elapsed[-1])
    return float(np.count_nonzero(elapsed <= window) - 1) / max(window, 1.0)


def _snapped(time: float, new_year: float, rate: float, surprise: float) -> float:
    return float(new_year if abs(time - new_year) * rate < surprise else time)


def _missing_years(year: Ints, surprise: float) -> Ints:
    present, counts = np.unique(year, return_counts=True)
    gaps = [np.empty(0, np.int64)]
    for after in np.flatnonzero(np.diff(present) > 1) + 1:
        sides = counts[max(after - _NEIGHBOURS, 0) : after], counts[after : after + _NEIGHBOURS]
        if min(np.median(side) for side in sides) >= surprise:
            gaps.append(np.arange(present[after - 1] + 1, present[after]))
    return np.concatenate(gaps)
