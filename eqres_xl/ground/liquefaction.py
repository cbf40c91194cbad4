"""FL, PL and Dcy by the AIJ's 建築基礎構造設計指針 (2019). Depths are in m, and stresses in kPa."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Mask

DEEPEST = 20.0  # m, below which nothing is assessed
PL_BOUNDS = (0.0, 5.0, 15.0)  # the greatest PL of each class but the last
_WATER_WEIGHT = 9.8  # kN/m³
_GRAVITY = 980.0  # cm/s², as the standard rounds it
_FINES, _N_INCREMENT = (5.0, 10.0, 20.0, 50.0), (0.0, 6.0, 8.0, 11.0)

# For each strain in %, the least Na that keeps the strain to it, at each of the stress ratios.
_STRESS_RATIOS = (0.05, 0.08, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6)
_LEAST_NA = {
    0.5: (0, 5.25, 7.7, 13, 16.6, 20.75, 22.25, 22.75, 22.5),
    1.0: (0, 4.75, 6.95, 11.25, 13.85, 16.5, 17.25, 17.5, 17),
    2.0: (0, 4.25, 5.75, 8.5, 10, 11.05, 11.2, 11.1, 10.75),
    4.0: (0, 3.2, 4.5, 5.85, 6.5, 6.55, 6.25, 6, 5.7),
}
_GREATEST_STRAIN = 8.0


class Resistance(NamedTuple):
    """What does not depend on the shaking, at each test. From `na` on, NaN where it is not assessed."""

    depth: Floats
    top: Floats  # of the saturated ground above 20 m for which the test stands
    bottom: Floats
    total_stress: Floats
    effective_stress: Floats
    na: Floats
    ratio: Floats  # R


class Liquefaction(NamedTuple):
    """At one peak acceleration. The arrays are by test, and NaN where it is not assessed."""

    pga: float  # cm/s², at the surface
    stress_ratio: Floats  # L
    fl: Floats
    strain: Floats  # %, and 0 where FL is 1 or more
    pl: float
    dcy: float  # cm


def total_stress(depth: Floats, edges: Floats, unit_weight: Floats) -> Floats:
    """Return the total vertical stress in kPa at each depth.

    `unit_weight` is in kN/m³, with shape (slices,). `edges` are the slices' boundaries, shape (slices + 1,).
    """
    return np.interp(depth, edges, np.cumsum([0.0, *(np.diff(edges) * unit_weight)]))


def edges_of_tests(depth: Floats) -> Floats:
    """A test stands for the ground half-way to its neighbours, and the last for as much below as above."""
    middles = (depth[:-1] + depth[1:]) / 2
    below_last = depth[-1] - middles[-1] if len(middles) else 0.5
    return np.array([0.0, *middles, depth[-1] + below_last])


def resistance(
    depth: Floats, n_value: Floats, fines: Floats, stress: Floats, water_depth: float, susceptible: Mask
) -> Resistance:
    """Compute Na = N √(100/σ′) + ΔNf, and R = 0.45 × 0.57 × [s/100 + (s/80)¹⁴] with s = 16 √Na.

    Every array has shape (tests,).

    Args:
        depth: The depth of each penetration test in m, rising.
        fines: The fines content in %.
        stress: The total vertical stress in kPa.
        water_depth: The depth of the water table in m.
        susceptible: True where the soil can liquefy. Such a test is assessed if some of the ground that it
            stands for is saturated and above 20 m.
    """
    edges = np.minimum(np.maximum(edges_of_tests(depth), water_depth), DEEPEST)
    assessed = susceptible & (np.diff(edges) > 0)
    effective = stress - _WATER_WEIGHT * np.maximum(depth - water_depth, 0.0)
    na = n_value * np.sqrt(100 / effective) + np.interp(fines, _FINES, _N_INCREMENT)
    na = np.where(assessed, na, np.nan)
    s = 16 * np.sqrt(na)
    ratio = 0.45 * 0.57 * (s / 100 + (s / 80) ** 14)
    return Resistance(depth, edges[:-1], edges[1:], stress, effective, na, ratio)


def liquefaction(soil: Resistance, pga: float, magnitude: float) -> Liquefaction:
    """Compute L = 0.1 (M − 1) (αmax/g) (σ/σ′) (1 − 0.015 z), FL = R/L, and the sums PL and Dcy.

    PL = ∫ max(0, 1 − FL) (10 − 0.5 z) dz, and Dcy = Σ γ H over the ground with FL below 1.
    `pga` is αmax, the peak acceleration at the surface in cm/s², and `magnitude` is M.
    """
    reduction = 1 - 0.015 * np.minimum(soil.depth, 2 * DEEPEST)
    load = 0.1 * (magnitude - 1) * pga / _GRAVITY * soil.total_stress / soil.effective_stress * reduction
    load = np.where(np.isnan(soil.na), np.nan, load)
    fl = soil.ratio / load
    thickness = soil.bottom - soil.top
    weight = 10 - 0.5 * (soil.top + soil.bottom) / 2
    pl = np.nansum(np.maximum(1 - fl, 0.0) * weight * thickness)
    strain = np.where(fl < 1, cyclic_strain(soil.na, load), 0.0)
    strain[np.isnan(fl)] = np.nan
    dcy = np.nansum(strain * thickness)  # 1% of 1 m is 1 cm
    return Liquefaction(pga, load, fl, strain, float(pl), float(dcy))


def cyclic_strain(na: Floats, stress_ratio: Floats) -> Floats:
    """The least strain in % on the standard's chart whose curve Na reaches."""
    reached = [na >= np.interp(stress_ratio, _STRESS_RATIOS, least) for least in _LEAST_NA.values()]
    return np.select(reached, list(_LEAST_NA), _GREATEST_STRAIN)


def pl_class(pl: float) -> int:
    """0 for a PL of 0, 1 up to 5, 2 up to 15, and 3 above."""
    return int(np.searchsorted(PL_BOUNDS, pl))
