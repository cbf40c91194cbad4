"""Land outlines from Natural Earth, cut to a map's extent and thinned to its resolution."""

from __future__ import annotations

import math
from functools import cache
from importlib import resources

import numpy as np
from matplotlib.path import Path
from numpy.typing import NDArray

from eqres_xl.hazard.extent import Extent

_STEPS_ACROSS = 1200  # vertices closer than this share of the map are merged


@cache
def _rings() -> tuple[list[NDArray[np.float64]], NDArray[np.float64], NDArray[np.float64]]:
    """Return each ring's (lon, lat) vertices, and the south-west and north-east corners of each ring."""
    with (resources.files(__package__) / "data" / "land.npz").open("rb") as file, np.load(file) as data:
        points = data["steps"].cumsum(axis=1).T * data["scale"] + data["origin"]
        starts = data["lengths"].cumsum() - data["lengths"]
    return (
        np.split(points, starts[1:]),
        np.minimum.reduceat(points, starts),
        np.maximum.reduceat(points, starts),
    )


def land_path(extent: Extent) -> Path:
    """Return the land in and just round `extent`, as closed rings in (lon, lat)."""
    rings, lows, highs = _rings()
    low = np.array([extent.west, extent.south])
    high = np.array([extent.east, extent.north])
    step = (high - low) / _STEPS_ACROSS
    # A map may run past 180°, so the land is repeated for each turn of the globe that it shows.
    first_turn = math.ceil((low[0] - highs[:, 0].max()) / 360)
    last_turn = int(high[0] - lows[:, 0].min()) // 360
    paths = []
    for turn in range(first_turn, last_turn + 1):
        shift = np.array([360.0 * turn, 0.0])
        visible = ((highs + shift >= low) & (lows + shift <= high)).all(axis=1)
        for index in np.flatnonzero(visible & (highs - lows > step).any(axis=1)):
            ring = _cut(rings[index][:-1] + shift, low - 20 * step, high + 20 * step)
            ring = _thin(ring, step)
            if len(ring) >= 3:
                paths.append(Path(np.vstack([ring, ring[:1]]), closed=True))
    return Path.make_compound_path(*paths)


def _cut(
    ring: NDArray[np.float64], low: NDArray[np.float64], high: NDArray[np.float64]
) -> NDArray[np.float64]:
    """Return the part of a ring within a box, by Sutherland and Hodgman's method."""
    for axis, bound, sign in ((0, low[0], 1), (0, high[0], -1), (1, low[1], 1), (1, high[1], -1)):
        depth = sign * (ring[:, axis] - bound)
        inside = depth >= 0
        if inside.all():
            continue
        crosses = inside != np.roll(inside, -1)
        share = depth / np.where(crosses, depth - np.roll(depth, -1), 1)
        crossings = ring + share[:, None] * (np.roll(ring, -1, axis=0) - ring)
        ring = np.stack([ring, crossings], axis=1)[np.stack([inside, crosses], axis=1)]
    return ring


def _thin(ring: NDArray[np.float64], step: NDArray[np.float64]) -> NDArray[np.float64]:
    """Drop each vertex that is in the same cell of a grid as the one before it."""
    cells = np.floor(ring / step)
    return ring[(cells != np.roll(cells, 1, axis=0)).any(axis=1)]
