"""Which earthquakes make up the hazard at a site."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.motion import distances
from eqres_xl.hazard.shaking import Shaking

MAGNITUDE_BANDS = np.arange(0, 10.1, 0.5)
DISTANCE_BANDS = np.array([0.0, 10, 20, 30, 50, 75, 100, 150, 200, 300])


class Contributions(NamedTuple):
    """Shares of the rate of exceeding one level. All are 0 for a level that is 0 or never exceeded."""

    by_source: Floats
    magnitude: Floats  # each source's mean, weighted by share; NaN where it has no share
    distance: Floats
    by_band: Floats  # (magnitude bands, distance bands), which begin at the values above

    def grouped(self, group: Ints, count: int) -> Contributions:
        """With `count` groups in place of the sources, each of which belongs to its `group`."""
        total, magnitude, distance = group_means(group, count, self.by_source, self.magnitude, self.distance)
        return Contributions(total, magnitude, distance, self.by_band)


def group_means(group: Ints, count: int, weight: Floats, *values: Floats) -> list[Floats]:
    """Each group's total weight, then its weighted mean of each of `values`; NaN where it has no weight."""
    total = np.bincount(group, weight, count).astype(float)
    sums = (np.bincount(group, np.where(weight > 0, weight * one, 0.0), count) for one in values)
    return [total, *(summed / np.where(total > 0, total, np.nan) for summed in sums)]


def contributions(shaking: Shaking, lat: float, lon: float, levels: Floats) -> list[Contributions]:
    """Split the rate of exceeding each level, on the model's reference ground, among the sources."""
    events = shaking.events
    distance = distances(events, lat, lon)
    band = _band(events.magnitude, MAGNITUDE_BANDS) * len(DISTANCE_BANDS) + _band(distance, DISTANCE_BANDS)
    shape = len(MAGNITUDE_BANDS), len(DISTANCE_BANDS)
    results = []
    for level in levels:
        # Just under the level, so that an event without scatter counts at its own median.
        rates = shaking.event_rates(lat, lon, [level * (1 - 1e-6)])[0] if level else np.zeros(len(events))
        shares = rates / (rates.sum() or 1.0)
        total, magnitude, mean_distance = group_means(
            events.source, len(events.names), shares, events.magnitude, distance
        )
        by_band = np.bincount(band, shares, shape[0] * shape[1]).reshape(shape)
        results.append(Contributions(total, magnitude, mean_distance, by_band.astype(float)))
    return results


def _band(values: Floats, starts: Floats) -> Ints:
    return np.searchsorted(starts, values + 1e-9) - 1
