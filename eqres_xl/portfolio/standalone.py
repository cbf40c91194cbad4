"""Each building's own risk curve: its event tree on its site's hazard curve, with no sampling."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.losses import annual_losses
from eqres_xl.compute import Floats, Progress, map_chunks, no_progress
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.exposure import Portfolio

_LN_LEVELS = np.arange(-3.0, 10.0, 0.1)
# Keeps a curve positive and falling where no earthquake reaches.
_LEAST_RATES = 1e-30 * np.exp(-_LN_LEVELS)
_CHUNK = 64


class Standalone(NamedTuple):
    """Both have a row per building and a column per rate."""

    loss: Floats
    motion: Floats  # at the surface


def standalone_losses(
    portfolio: Portfolio, shaking: Shaking, rates: Floats, progress: Progress = no_progress
) -> Standalone:
    def work(start: int, stop: int) -> Floats:
        part = portfolio.take(np.arange(start, stop))
        hazard = site_hazard(part, shaking)
        loss = annual_losses(part.inventory, hazard, rates[None]).probable_loss
        return np.array([loss, np.column_stack([hazard.level_at(rate) for rate in rates])])

    return Standalone(*np.concatenate(list(map_chunks(work, portfolio.size, _CHUNK, progress)), axis=1))


def site_hazard(portfolio: Portfolio, shaking: Shaking) -> SiteHazard:
    (lat, lon), site = np.unique([portfolio.lat, portfolio.lon], axis=1, return_inverse=True)
    levels = np.exp(_LN_LEVELS)
    rates = np.minimum.accumulate(shaking.hazard(lat, lon, levels).rates, axis=1) + _LEAST_RATES
    curves = HazardCurves.from_points((levels, row) for row in rates)
    return SiteHazard(curves, site.ravel(), portfolio.amplification)
