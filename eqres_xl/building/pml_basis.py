"""The three definitions of PML, and the factor on a building's medians that gives a stated PML.

| Definition | PML is |
|---|---|
| motion | the loss not exceeded, with 90% probability, at the return period's motion (EQRES paper, §8) |
| scenario | the same in the return period's earthquake, over the scatter of its motion |
| risk_curve | the loss that is exceeded once in the return period, over all earthquakes |

An earthquake that comes once a year has its motion's exceedance probability as its hazard curve. So the last
two are both the loss that a hazard curve exceeds at some rate: 0.1 a year, or that of the return period.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.losses import PmlRule, annual_losses, pml_at
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import SiteHazard
from eqres_xl.spec.standard_constants import FIT_LIMIT

_HALVINGS = 26  # of the range of the factor's logarithm, which leaves it within 1e-7


class AtMotion(NamedTuple):
    """PML as a quantile of the loss at one motion for each building."""

    motion: Floats  # (n,), as the loss model takes it
    rule: PmlRule

    def pml(self, inventory: Inventory) -> Floats:
        return pml_at(inventory, self.motion, self.rule)

    def take(self, rows: Ints | slice) -> AtMotion:
        return AtMotion(self.motion[rows], self.rule.take(rows))

    def times(self, factor: Floats | float) -> AtMotion:
        """With all motions times a factor, which gives what the medians divided by it do."""
        return AtMotion(self.motion * factor, self.rule)


class AtRate(NamedTuple):
    """PML as the loss that a hazard curve exceeds at an annual rate."""

    hazard: SiteHazard  # of the motion as the loss model takes it
    rate: Floats  # (n,), a year

    def pml(self, inventory: Inventory) -> Floats:
        return annual_losses(inventory, self.hazard, self.rate).probable_loss

    def take(self, rows: Ints | slice) -> AtRate:
        curves, curve, scale = self.hazard
        return AtRate(SiteHazard(curves, curve[rows], scale[rows]), self.rate[rows])

    def times(self, factor: Floats | float) -> AtRate:
        return AtRate(self.hazard._replace(scale=self.hazard.scale * factor), self.rate)


# What the PMLs of n buildings are read from. `pml` gives them in the inventory's money.
PmlBasis = AtMotion | AtRate


def fit_factor(inventory: Inventory, basis: PmlBasis, target: Floats) -> Floats:
    """Find the least factor on all of each building's medians with which its PML is at most the target.

    `target` is a loss in million yen. It and the result have shape (n,). The factor stays between
    1 / FIT_LIMIT and FIT_LIMIT. At those limits, or where PML steps, the target can be missed.
    """
    weak, strong = np.full(inventory.size, -np.log(FIT_LIMIT)), np.full(inventory.size, np.log(FIT_LIMIT))
    # A target of the whole cost is met by every factor; the fit is the one from which PML begins to fall.
    target = np.minimum(target, inventory.total_cost * (1 - 1e-9))
    for _ in range(_HALVINGS):
        middle = (weak + strong) / 2
        too_high = basis.times(np.exp(-middle)).pml(inventory) > target
        weak, strong = np.where(too_high, middle, weak), np.where(too_high, strong, middle)
    return np.asarray(np.exp(strong))
