"""Earthquakes that two files both record, each with its own clock, epicentre and magnitude."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.hazard.geometry import EARTH_RADIUS, unit_vectors


class _Tolerance(NamedTuple):
    """How far two records of one earthquake may differ. All the values are assumed."""

    kilometres: float
    days: float
    magnitude: float


_SAME_INSTANT = _Tolerance(150.0, 60 / 86_400, 1.5)  # once the files' clocks are aligned
_SAME_DAY = _Tolerance(50.0, 1.0, 0.5)  # where the clocks are not known
_CLOCK_STEPS = 48  # in a day: time zones differ by half-hours
# Files overlap if at least this share, and this number, of their records match.
_LEAST_SHARE = 0.02
_LEAST_COUNT = 3
_TIME_AXIS = 3  # of the points that are compared: x, y and z in km, days, and magnitude


def recorded_before(events: Catalog, file: Ints, has_clock: Mask) -> Mask:
    """Mark the records whose earthquake an earlier file also has.

    `file` numbers each record's file, and `has_clock` marks the records with a time of day.
    """
    days = _day_numbers(events.time)
    points = np.column_stack([*(unit_vectors(events.lat, events.lon) * EARTH_RADIUS), days, events.magnitude])
    repeats = np.zeros(len(events), dtype=bool)
    for number in np.unique(file)[1:]:
        later = np.flatnonzero(file == number)
        same_period = (days > days[later].min() - 2) & (days < days[later].max() + 2)
        earlier = np.flatnonzero((file < number) & ~repeats & same_period)
        matched, partners = _pairs(points, later, earlier, _SAME_DAY)
        both_have_clocks = has_clock[matched] & has_clock[partners]
        files_overlap = len(matched) >= max(_LEAST_SHARE * min(len(later), len(earlier)), _LEAST_COUNT)
        if files_overlap:
            repeats[matched[~both_have_clocks]] = True
            differences = days[matched] - days[partners]
            points[later, _TIME_AXIS] -= _clock_offset(differences[both_have_clocks])
        simultaneous, _ = _pairs(points, later[has_clock[later]], earlier[has_clock[earlier]], _SAME_INSTANT)
        repeats[simultaneous] = True
    return repeats


def _clock_offset(differences: Floats) -> float:
    """Return the days by which one file's clock is ahead: the commonest difference, to the half-hour."""
    if not len(differences):
        return 0.0
    steps, counts = np.unique(np.rint(differences * _CLOCK_STEPS), return_counts=True)
    return steps[np.argmax(counts)] / _CLOCK_STEPS


def _day_numbers(time: Floats) -> Floats:
    """Convert decimal years to a count of days, since a year's fraction is longer in a leap year."""

    def new_year(year: Floats) -> Floats:
        return 365 * year + (year - 1) // 4 - (year - 1) // 100 + (year - 1) // 400

    year = np.floor(time)
    return new_year(year) + (time - year) * (new_year(year + 1) - new_year(year))


def _pairs(points: Floats, rows: Ints, others: Ints, within: _Tolerance) -> tuple[Ints, Ints]:
    """Pair each of `rows` with the nearest of `others` within the tolerance. No record is in two pairs."""
    if not len(rows) or not len(others):
        return rows[:0], others[:0]
    from scipy.spatial import KDTree

    kilometres, days, magnitude = within
    scale = np.array([kilometres, kilometres, kilometres, days, magnitude])
    tree = KDTree(points[others] / scale)
    distance, nearest = tree.query(points[rows] / scale, p=np.inf, distance_upper_bound=1)
    nearest = np.asarray(nearest)
    closest_first = np.argsort(distance)[: np.isfinite(distance).sum()]
    # Where several rows have the same partner, the closest keeps it.
    _, first_claims = np.unique(nearest[closest_first], return_index=True)
    paired = closest_first[first_claims]
    return rows[paired], others[nearest[paired]]
