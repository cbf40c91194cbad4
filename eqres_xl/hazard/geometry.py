"""Places on a spherical Earth, and rectangular patches of fault beneath it. Lengths are in km."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Mask

EARTH_RADIUS = 6371.0
KM_PER_DEGREE = EARTH_RADIUS * np.pi / 180


def unit_vectors(lat: ArrayLike, lon: ArrayLike) -> Floats:
    """Shape (3, ...): the x, y and z of places on the unit sphere."""
    phi, lam = np.broadcast_arrays(np.radians(lat), np.radians(lon))
    return np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], dtype=float)


def heading_vectors(lat: ArrayLike, lon: ArrayLike, azimuth: ArrayLike) -> Floats:
    """Shape (3, ...): horizontal unit vectors that point `azimuth` degrees clockwise from north."""
    phi, lam, angle = np.broadcast_arrays(np.radians(lat), np.radians(lon), np.radians(azimuth))
    east, north, sin_lam, cos_lam = np.sin(angle), np.cos(angle), np.sin(lam), np.cos(lam)
    inward = north * np.sin(phi)
    return np.array(
        [-east * sin_lam - inward * cos_lam, east * cos_lam - inward * sin_lam, north * np.cos(phi)]
    )


def coordinates(vectors: Floats) -> tuple[Floats, Floats]:
    """The latitudes and longitudes of vectors of any length."""
    x, y, z = vectors
    return np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))


def great_circle(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """Return the distance in km over the surface, between places in degrees. The arguments broadcast."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    across = np.sin(np.radians(np.subtract(lon2, lon1)) / 2) ** 2
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * across
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1.0))))


def azimuth(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> Floats:
    """The heading at the first place towards the second, in degrees clockwise from north."""
    phi1, phi2, lam = np.radians(lat1), np.radians(lat2), np.radians(np.subtract(lon2, lon1))
    north = np.cos(phi1) * np.sin(phi2) - np.sin(phi1) * np.cos(phi2) * np.cos(lam)
    return np.asarray(np.degrees(np.arctan2(np.sin(lam) * np.cos(phi2), north)) % 360)


def destination(lat: ArrayLike, lon: ArrayLike, heading: ArrayLike, km: ArrayLike) -> tuple[Floats, Floats]:
    """Where a great circle leads. The arguments broadcast."""
    lat, lon, heading, angle = np.broadcast_arrays(lat, lon, heading, np.divide(km, EARTH_RADIUS))
    ahead = heading_vectors(lat, lon, heading)
    return coordinates(unit_vectors(lat, lon) * np.cos(angle) + ahead * np.sin(angle))


def inside_polygon(x: Floats, y: Floats, corner_x: Floats, corner_y: Floats) -> Mask:
    """Which points of a plane lie within a polygon, by the even-odd rule."""
    inside = np.zeros(np.broadcast_shapes(np.shape(x), np.shape(y)), dtype=bool)
    edges = np.array([corner_x, corner_y, np.roll(corner_x, 1), np.roll(corner_y, 1)])
    heights = edges[1::2, :]
    # Only an edge that spans the height of some point can be crossed.
    spanning = (heights.max(axis=0) > np.fmin.reduce(y, axis=None, initial=np.inf)) & (
        heights.min(axis=0) <= np.fmax.reduce(y, axis=None, initial=-np.inf)
    )
    for x0, y0, x1, y1 in edges.T[spanning & (heights[0] != heights[1])]:
        inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return inside


class Patches(NamedTuple):
    """Rectangles, by their centres. Each dips to the right of its strike; angles are in degrees."""

    lat: Floats
    lon: Floats
    depth: Floats
    strike: Floats
    dip: Floats
    length: Floats
    width: Floats

    @classmethod
    def none(cls) -> Patches:
        return cls(*np.empty((7, 0)))

    def centre(self) -> Floats:
        """The latitude, longitude and depth of the middle of their area."""
        return np.asarray(np.average(self[:3], axis=1, weights=self.length * self.width))

    def projected(self) -> Patches:
        """The patches as seen from above, lying on the surface."""
        flat = np.zeros_like(self.dip)
        return self._replace(depth=flat, dip=flat, width=self.width * np.cos(np.radians(self.dip)))

    def outlines(self) -> tuple[Floats, Floats]:
        """The latitudes and longitudes of the surface projections, as closed lines separated by NaN."""
        along = np.outer(self.length / 2, [-1, 1, 1, -1, -1, np.nan])
        across = np.outer(self.projected().width / 2, [-1, -1, 1, 1, -1, np.nan])
        heading = self.strike[:, None] + np.degrees(np.arctan2(across, along))
        lat, lon = destination(self.lat[:, None], self.lon[:, None], heading, np.hypot(along, across))
        return lat.ravel(), lon.ravel()
