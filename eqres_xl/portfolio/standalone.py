"""Each building's own risk curve: its event tree on its site's hazard curve, with no sampling."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.losses import annual_losses
from eqres_xl.compute import Floats, Progress, map_chunks, no_progress
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.exposure import Portfolio

_LN_LEVELS = np.arange(-2.0, 9.0, 0.125)
# Keeps a curve positive and falling where no earthquake reaches.
_LEAST_RATES = 1e-30 * np.exp(-_LN_LEVELS)
_RATE_STEP = 0.01  # in ln rate, for the integral that gives tail values


class Standalone(NamedTuple):
    loss: Floats  # the probable loss, by building and rate
    tail_value: Floats  # by rate, summed over the buildings


def standalone_losses(
    inventory: Inventory, hazard: SiteHazard, rates: Floats, progress: Progress = no_progress
) -> Standalone:
    """Return each building's own loss at each annual rate, and the sum of their tail values, in million yen.

    `rates` has shape (k,), and the losses (buildings, k). The tail value at a rate is the mean of the
    probable losses at all lower rates.
    """
    edges = np.exp(np.arange(np.log(rates.min() / 1000), np.log(rates.max()) + 2 * _RATE_STEP, _RATE_STEP))
    asked = np.concatenate([rates, edges * np.exp(-_RATE_STEP / 2)])[None]

    def work(start: int, stop: int) -> tuple[Floats, Floats]:
        rows = np.arange(start, stop)
        loss = annual_losses(inventory.take(rows), hazard.take(rows), asked).probable_loss
        return loss[:, : len(rates)].copy(), loss[:, len(rates) :].sum(axis=0)

    own, summed = zip(*map_chunks(work, inventory.size, 512, progress), strict=True)
    integral = np.cumsum(np.sum(summed, axis=0) * np.diff(edges, prepend=0.0))
    return Standalone(np.concatenate(own), np.interp(rates, edges, integral) / rates)


def site_hazard(portfolio: Portfolio, shaking: Shaking, progress: Progress = no_progress) -> SiteHazard:
    """Return the hazard curve of each building: that of its place, with its own amplification."""
    (lat, lon), site = np.unique([portfolio.lat, portfolio.lon], axis=1, return_inverse=True)
    levels = np.exp(_LN_LEVELS)
    rates = (
        np.minimum.accumulate(shaking.hazard(lat, lon, levels, progress=progress).rates, axis=1)
        + _LEAST_RATES
    )
    curves = HazardCurves.from_points((levels, row) for row in rates)
    return SiteHazard(curves, site.ravel(), portfolio.amplification)
