"""Which earthquakes lie behind the motion at the primary site."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.conditional import Condition
from eqres_xl.hazard.motion import distances

# Each band begins at its edge.
MAGNITUDE_EDGES = (6.0, 7.0, 8.0)
DISTANCE_EDGES = (20.0, 40.0, 60.0, 100.0, 150.0, 250.0)
_NEAR_KM = 60.0


class Groups(NamedTuple):
    """Groups of events, largest share first, with their weighted means."""

    share: Floats
    magnitude: Floats
    distance: Floats
    epsilon: Floats
    typical: Ints  # the event that stands for the group


class Causes:
    """The shares of the events in a condition, summed in several ways. Distances are to the rupture."""

    def __init__(self, condition: Condition) -> None:
        self.condition, self.events = condition, condition.events
        self.distance = distances(self.events, condition.site.lat, condition.site.lon)
        self._magnitude_band = np.searchsorted(MAGNITUDE_EDGES, self.events.magnitude + 1e-9)

    def by_source(self) -> Groups:
        return self._grouped(self.events.source)

    def scenarios(self) -> Groups:
        """Events that a planner can treat as one: of one source, kind and magnitude band, near or far."""
        columns = (self.events.source, self.events.kind, self._magnitude_band, self.distance >= _NEAR_KM)
        return self._grouped(np.ravel_multi_index(columns, [int(column.max()) + 1 for column in columns]))

    def by_magnitude_and_distance(self) -> Floats:
        """Shares, with a row per band of magnitude and a column per band of distance."""
        shares = np.zeros((len(MAGNITUDE_EDGES) + 1, len(DISTANCE_EDGES) + 1))
        distance_band = np.searchsorted(DISTANCE_EDGES, self.distance, side="right")
        np.add.at(shares, (self._magnitude_band, distance_band), self.condition.weight)
        return shares

    def _grouped(self, label: Ints) -> Groups:
        weight, group = self.condition.weight, np.unique(label, return_inverse=True)[1]
        share = np.bincount(group, weight).astype(float)
        features = np.array([self.events.magnitude, self.distance, self.condition.epsilon])
        means = np.array([np.bincount(group, weight * feature) / share for feature in features])
        # The likeliest event among those close to the group's mean magnitude and distance.
        offset = ((features[0] - means[0, group]) / 0.2) ** 2
        offset += (np.log((features[1] + 10) / (means[1, group] + 10)) / 0.2) ** 2
        order = np.lexsort((offset / 2 - np.log(weight), group))
        typical = order[np.searchsorted(group[order], np.arange(len(share)))]
        ranked = np.argsort(-share, kind="stable")
        magnitude, distance, epsilon = means[:, ranked]
        return Groups(share[ranked], magnitude, distance, epsilon, typical[ranked])
