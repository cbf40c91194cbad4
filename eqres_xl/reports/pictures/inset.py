"""Where a wide map is crowded, and where on it an enlargement of that part can stand."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.hazard.extent import Extent
from eqres_xl.reports.pictures.frame import map_extent, squeeze
from eqres_xl.spec.figures import Map, MapPoints

_WIDE = 3.0  # degrees: a map of a smaller area needs no inset
_LEAST_CROWD = 6  # points
_CROWDED_WITHIN = 0.035  # of the map's longer side: about two markers
_MOST_SEARCHED = 500  # points, as centres of a crowd
_LEAST_SPAN = 0.2  # degrees
_CORE = 90  # percent: in a great crowd, the outermost points would shrink the rest again
_WIDTH, _HEIGHT = 0.48, 0.66  # of the inset, over the map's
# Left and bottom, as shares of the map: over the Pacific above the scale bar, or over the Sea of Japan.
_CORNERS = ((0.99 - _WIDTH, 0.11), (0.01, 0.99 - _HEIGHT))
_SHAPES = (1.3, 1.45, 1.6, 1.8, 2.0, 2.3)  # width over height, to which the map is widened to make room
_CLEARANCE = 0.03

Points = NDArray[np.float64]


class Inset(NamedTuple):
    whole: Extent  # the map's, widened where that makes room
    part: Extent
    box: tuple[float, float, float, float]  # left, bottom, width and height, as shares of the map


def find_inset(figure: Map) -> Inset | None:
    """Return the enlargement that a map needs, or None if it needs none or has no room for one.

    Only a map with named points gets one: those are the points that a reader looks for.
    """
    extent = map_extent(figure)
    layers = [layer for layer in figure.layers if isinstance(layer, MapPoints)]
    side = max(extent.north - extent.south, (extent.east - extent.west) * squeeze(extent))
    if figure.extent is not None or side < _WIDE or not any(len(layer.names) for layer in layers):
        return None
    lat = np.concatenate([np.ravel(layer.lat) for layer in layers]).astype(float)
    lon = extent.unwrap(np.concatenate([np.ravel(layer.lon) for layer in layers]).astype(float))
    finite = np.isfinite(lat + lon)
    lat, lon = lat[finite], lon[finite]
    crowd = _crowd(np.column_stack([lon * squeeze(extent), lat]), _CROWDED_WITHIN * side)
    if crowd.sum() < _LEAST_CROWD:
        return None
    for shape in _SHAPES:
        for left, bottom in _CORNERS:
            whole = _widened(extent, shape, westward=left < _WIDTH / 2)
            if not _hides_points(whole, left, bottom, lat, lon):
                part = _around(lat[crowd], lon[crowd], whole)
                return Inset(whole, part, (left, bottom, _WIDTH, _HEIGHT))
    return None


def _hides_points(whole: Extent, left: float, bottom: float, lat: Points, lon: Points) -> bool:
    """Whether an inset with its corner at these shares of the map would cover any point."""
    x = (lon - whole.west) / (whole.east - whole.west) - left
    y = (lat - whole.south) / (whole.north - whole.south) - bottom
    within_width = abs(x - _WIDTH / 2) < _WIDTH / 2 + _CLEARANCE
    within_height = abs(y - _HEIGHT / 2) < _HEIGHT / 2 + _CLEARANCE
    return bool((within_width & within_height).any())


def shown_extent(figure: Map) -> Extent:
    """Return the map's extent, with any room that its inset needs."""
    inset = find_inset(figure)
    return inset.whole if inset else map_extent(figure)


def _crowd(points: Points, reach: float) -> NDArray[np.bool_]:
    """Return a mask of the largest group of points that lie within `reach` of one of them."""
    every = math.ceil(len(points) / _MOST_SEARCHED)
    centres = points[::every]
    crowds = (np.abs(points - centre).max(axis=1) <= reach for centre in centres)
    return np.asarray(max(crowds, key=np.count_nonzero))


def _widened(extent: Extent, shape: float, *, westward: bool) -> Extent:
    """Widen the extent to one side, until its width over its height is at least `shape`."""
    across = max(0, shape * (extent.north - extent.south) / squeeze(extent) - (extent.east - extent.west))
    if westward:
        return extent._replace(west=extent.west - across)
    return extent._replace(east=extent.east + across)


def _around(lat: Points, lon: Points, whole: Extent) -> Extent:
    """Return the extent of the crowd with a margin, in the shape of the inset."""
    percent_shown = 100 if len(lat) < 4 * _LEAST_CROWD else _CORE
    ends = [(100 - percent_shown) / 2, (100 + percent_shown) / 2]
    south, north = np.percentile(lat, ends)
    west, east = np.percentile(lon, ends)
    narrowing = squeeze(Extent(south, north, west, east))
    shape = (whole.north - whole.south) / ((whole.east - whole.west) * squeeze(whole)) * _HEIGHT / _WIDTH
    half_up = 0.65 * max(north - south, (east - west) * narrowing * shape, _LEAST_SPAN)
    half_across = half_up / shape / narrowing
    mid_lat = (south + north) / 2
    mid_lon = (west + east) / 2
    return Extent(mid_lat - half_up, mid_lat + half_up, mid_lon - half_across, mid_lon + half_across)
