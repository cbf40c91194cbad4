"""Where the Japan model applies."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.geometry import inside_polygon

# An outline round the islands and their coastal waters, as lat and lon: the model's reach, and no border.
_OUTLINE = """
45.7 140.6, 45.7 142.4, 44.7 144.0, 45.7 148.0, 45.7 149.1, 45.0 149.1, 42.6 146.0, 41.5 143.6,
39.5 142.6, 35.5 141.4, 33.0 140.6, 30.0 140.9, 28.0 142.6, 26.5 142.8, 24.0 141.9, 24.0 140.9,
27.3 140.4, 32.4 139.2, 34.1 138.4, 33.0 135.8, 32.3 133.0, 30.0 131.4, 28.0 130.4, 26.8 129.0,
26.2 131.7, 25.5 131.7, 25.6 128.0, 24.3 125.6, 23.8 123.7, 24.2 122.7, 24.8 122.7, 25.3 125.2,
26.7 126.4, 29.0 128.6, 32.0 128.1, 33.0 128.3, 34.3 128.95, 34.85 129.35, 34.9 130.8, 36.6 132.8,
36.6 133.7, 36.4 135.6, 38.1 136.6, 38.7 138.3, 40.0 139.2, 42.3 139.0, 43.6 140.0
"""
_CORNER_LAT, _CORNER_LON = np.array(_OUTLINE.replace(",", " ").split(), dtype=float).reshape(-1, 2).T


def outline() -> tuple[Floats, Floats]:
    """The latitudes and longitudes of the outline's corners."""
    return _CORNER_LAT, _CORNER_LON


def in_japan(lat: Floats, lon: Floats) -> Mask:
    """Return true for each place, in degrees, that the Japan model covers."""
    return inside_polygon(lon, lat, _CORNER_LON, _CORNER_LAT)


def near_noto(lat: Floats, lon: Floats) -> Mask:
    """The Noto Peninsula, from Takaoka north, off which lie active faults that the model lacks."""
    return (lat >= 36.75) & (lat <= 38.0) & (lon >= 136.4) & (lon <= 137.45)
