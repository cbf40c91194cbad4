"""Bedrock hazard curves for any number of places in Japan."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Progress, no_progress
from eqres_xl.hazard.curves import HazardCurves
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.spec.ground_motion import CRUSTAL

# In cm/s: closest where buildings are damaged and the curve bends most.
LEVELS = np.concatenate([[1.0, 2.0, 3.2, 5.0, 7.0], np.geomspace(10, 250, 25), [320.0, 420.0, 560.0]])
_GRID_STEP = 0.05  # degrees
_EXACT_UP_TO = 5000
_LEAST_RATE = 1e-30
_MOST_REMEMBERED = 20_000  # places
_REMEMBERED: WeakKeyDictionary[Shaking, dict[complex, Floats]] = WeakKeyDictionary()


def bedrock_curves(
    shaking: Shaking, lat: Floats, lon: Floats, progress: Progress = no_progress
) -> tuple[HazardCurves, bool]:
    """A curve for each place, and whether they were so many that the background was interpolated."""
    places, place = np.unique(lat + 1j * lon, return_inverse=True)
    lat, lon = places.real, places.imag
    cell, within = np.divmod(np.array([lat, lon]) / _GRID_STEP, 1)
    corners = (cell[0] + 1j * cell[1])[:, None] + np.array([0, 1j, 1, 1 + 1j])
    nodes, node = np.unique(corners, return_inverse=True)
    interpolate = len(places) > max(_EXACT_UP_TO, len(nodes))
    if interpolate:
        # Hazard peaks sharply over a fault, so active faults are still summed at each place.
        faults = (np.diff(shaking.events.patch_start) > 0) & (shaking.events.kind == CRUSTAL)
        background = _rates(
            shaking.take(~faults), nodes.real * _GRID_STEP, nodes.imag * _GRID_STEP, no_progress
        )
        rates = _rates(shaking.take(faults), lat, lon, progress)
        north, east = within
        weights = ((1 - north) * (1 - east), (1 - north) * east, north * (1 - east), north * east)
        for corner, weight in zip(node.reshape(-1, 4).T, weights, strict=True):
            rates += background[corner] * weight[:, None]
    else:
        rates = _remembered_rates(shaking, places, progress)
    log_rate = np.minimum.accumulate(np.log(np.maximum(rates, _LEAST_RATE)), axis=1)[place]
    start = np.arange(len(place) + 1, dtype=np.int64) * len(LEVELS)
    return HazardCurves(start, np.tile(np.log(LEVELS), len(place)), log_rate.ravel()), interpolate


def _remembered_rates(shaking: Shaking, places: NDArray[np.complex128], progress: Progress) -> Floats:
    """At places given as lat + i lon. Excel asks for the same few at every recalculation."""
    if len(places) > _MOST_REMEMBERED:
        return _rates(shaking, places.real, places.imag, progress)
    known = _REMEMBERED.setdefault(shaking, {})
    found = {place: known.get(place) for place in places.tolist()}
    new = np.array([place for place, rates in found.items() if rates is None])
    if len(new):
        if len(known) + len(new) > _MOST_REMEMBERED:
            known.clear()
        computed = dict(zip(new.tolist(), _rates(shaking, new.real, new.imag, progress), strict=True))
        known |= computed
        found |= computed
    return np.array(list(found.values()))


def _rates(shaking: Shaking, lat: Floats, lon: Floats, progress: Progress) -> Floats:
    return shaking.hazard(lat, lon, LEVELS, progress=progress).rates
