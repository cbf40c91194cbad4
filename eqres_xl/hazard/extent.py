"""The box that holds a set of places, anywhere on the globe."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.hazard.geometry import EARTH_RADIUS, destination


class Extent(NamedTuple):
    """West lies in [-180, 180) and east is never less, so a box across the date line has east above 180."""

    south: float
    north: float
    west: float
    east: float

    @property
    def circles_globe(self) -> bool:
        return self.east - self.west > 330

    def unwrap(self, lon: ArrayLike) -> NDArray[np.float64]:
        """Longitudes within half a turn of the box's middle."""
        middle = (self.west + self.east) / 2
        return (np.asarray(lon, dtype=float) - middle + 180) % 360 + middle - 180

    def contains(self, lat: ArrayLike, lon: ArrayLike) -> NDArray[np.bool_]:
        y, x = np.asarray(lat, dtype=float), self.unwrap(lon)
        slack = 1e-9  # for rounding in `unwrap`
        return (y >= self.south) & (y <= self.north) & (x >= self.west - slack) & (x <= self.east + slack)


def circle(lat: float, lon: float, km: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The latitudes and longitudes of a closed ring round a place."""
    return destination(lat, lon, np.linspace(0, 360, 181), min(km, np.pi * EARTH_RADIUS))


def extent_of(lat: ArrayLike, lon: ArrayLike) -> Extent:
    """The narrowest box round one or more places: it leaves out the widest empty band of longitude."""
    given = np.asarray(lon, dtype=float)
    longitudes = np.unique(given - 360 * np.floor((given + 180) / 360))
    previous = np.roll(longitudes, 1)
    previous[0] -= 360
    widest = int(np.argmax(longitudes - previous))
    latitudes = np.asarray(lat, dtype=float)
    east = longitudes[-1] if widest == 0 else previous[widest] + 360
    return Extent(float(latitudes.min()), float(latitudes.max()), float(longitudes[widest]), float(east))
