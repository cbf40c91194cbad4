"""Shear-wave velocity from N values, and what follows from a profile of it.

A profile is `edges`, the depths in m of its slices' boundaries from 0 down, and a value for each slice.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Mask

AVS_DEPTH = 30.0  # m
FIRM_CLAY_N, FIRM_SAND_N, FIRM_VS = 25.0, 50.0, 300.0  # any of these makes the base of the ground period
CLASS_PERIODS = (0.2, 0.75)  # s, the longest of ground classes 1 and 2


class Period(NamedTuple):
    seconds: float
    depth: float  # m, of the base, or of the profile's bottom where it has no base
    base_reached: bool


def imai_velocity(n_value: Floats) -> Floats:
    """Vs = 97.0 N^0.314 in m/s, for any soil. An N below 1 counts as 1."""
    return 97.0 * np.maximum(n_value, 1.0) ** 0.314


def road_bridge_velocity(n_value: Floats, is_clay: Mask) -> Floats:
    """Vs in m/s by 道路橋示方書: 100 N^⅓ for clay of N 1 to 25, and 80 N^⅓ for sand of N 1 to 50."""
    clay = 100.0 * np.cbrt(np.clip(n_value, 1.0, FIRM_CLAY_N))
    sand = 80.0 * np.cbrt(np.clip(n_value, 1.0, FIRM_SAND_N))
    return np.where(is_clay, clay, sand)


def avs30(edges: Floats, velocity: Floats) -> float:
    """Return AVS30 = 30 / Σ H/Vs over the top 30 m. Velocities are in m/s.

    Below a shorter profile, its last slice is continued.
    """
    within = np.minimum(edges, AVS_DEPTH)
    within[-1] = AVS_DEPTH
    return float(AVS_DEPTH / np.sum(np.diff(within) / velocity))


def ground_period(edges: Floats, velocity: Floats, firm: Mask, least_thickness: float) -> Period:
    """Return TG = 4 Σ H/Vs in s, with `velocity` in m/s.

    The sum ends at the first `firm` ground that is `least_thickness` m thick, or goes on to the bottom.
    """
    changes = np.flatnonzero(np.diff(firm, prepend=False, append=False))
    base = len(velocity)
    for start, end in changes.reshape(-1, 2):
        if end == len(velocity) or edges[end] - edges[start] >= least_thickness - 1e-9:
            base = int(start)
            break
    seconds = 4 * np.sum(np.diff(edges)[:base] / velocity[:base])
    return Period(float(seconds), float(edges[base]), base < len(velocity))


def ground_class(period: float) -> int:
    """1, 2 or 3: the class of ground for buildings (第1種 to 第3種)."""
    return 1 + int(np.searchsorted(CLASS_PERIODS, period))
