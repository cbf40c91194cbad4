"""The hazard of the AIJ 1993 load recommendations: V = (A0 / 15) × (rate / rate of 100 years)^−0.54."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import HazardCurves, SiteHazard, rate_of_return_period
from eqres_xl.spec.building_constants import AIJ_BASE_PERIOD, AIJ_DIVISOR, AIJ_EXPONENT, AIJ_PERIODS
from eqres_xl.spec.constants import Constants


@lru_cache(maxsize=8)
def _unit_curve(base_period: float, exponent: float) -> HazardCurves:
    """The law is one power law, so two points at the ends of its stated range give all of it."""
    rates = rate_of_return_period(AIJ_PERIODS)
    return HazardCurves.from_points([((rates / rate_of_return_period(base_period)) ** -exponent, rates)])


def aij_hazard(a0: Floats, constants: Constants) -> SiteHazard:
    """Return the hazard of PGV on standard ground, in cm/s, with V₀ = A₀ / 15 (EQRES paper, §4).

    `a0` is each site's basic peak acceleration in cm/s², shape (n,).
    """
    curves = _unit_curve(constants[AIJ_BASE_PERIOD], constants[AIJ_EXPONENT])
    return SiteHazard(curves, np.zeros(len(a0), dtype=np.int64), a0 / constants[AIJ_DIVISOR])
