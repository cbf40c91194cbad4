"""NIED's correction for deep earthquakes in the Pacific plate, which shake sites near the trench more.

    log10 factor = (AT_TRENCH + PER_KM × the site's distance from the trench axis) × (depth − SHALLOW_KM)

The equation and the axis are from the technical report of the national maps (2009), as read in OpenQuake.
"""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.geometry import unit_vectors

AXIS_LAT = (24.0, 29.0, 33.8, 35.8, 36.55, 37.7, 39.2, 40.1, 41.0, 42.0, 45.5)
AXIS_LON = (143.5, 143.0, 141.9, 142.4, 143.25, 143.8, 144.2, 144.3, 144.65, 146.8, 153.0)
AT_TRENCH, PER_KM, SHALLOW_KM = 9.905e-3, -4.021e-5, 30.0


def path_terms(depth: Floats, limit: float) -> Floats:
    """`EventSet.path` for Pacific-plate earthquakes at these depths in km. `limit` bounds the factor."""
    scale = math.log(10) * np.maximum(depth - SHALLOW_KM, 0)
    return np.column_stack([scale * AT_TRENCH, scale * PER_KM, (scale > 0) * math.log(limit)])


def axis_arcs() -> Floats:
    """The axis as great-circle arcs, laid out as `Packed.trench`."""
    corners = unit_vectors(AXIS_LAT, AXIS_LON).T
    start, end = corners[:-1], corners[1:]
    pole = np.cross(start, end)
    pole /= np.linalg.norm(pole, axis=1, keepdims=True)
    return np.stack([start, np.cross(pole, start), end, np.cross(pole, end)], axis=1)
