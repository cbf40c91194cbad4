"""The hazard curve at each building, from which the building engine gives its own risk curve."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Progress, no_progress
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.exposure import Portfolio

_LN_LEVELS = np.arange(-2.0, 9.0, 0.125)
# Keeps a curve positive and falling where no earthquake reaches.
_LEAST_RATES = 1e-30 * np.exp(-_LN_LEVELS)


def site_hazard(portfolio: Portfolio, shaking: Shaking, progress: Progress = no_progress) -> SiteHazard:
    (lat, lon), site = np.unique([portfolio.lat, portfolio.lon], axis=1, return_inverse=True)
    levels = np.exp(_LN_LEVELS)
    rates = (
        np.minimum.accumulate(shaking.hazard(lat, lon, levels, progress=progress).rates, axis=1)
        + _LEAST_RATES
    )
    curves = HazardCurves.from_points((levels, row) for row in rates)
    return SiteHazard(curves, site.ravel(), portfolio.amplification)
