"""One building's event tree, branch by branch, and what is read from it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.annual_kernels import Quadrature, branch_rates
from eqres_xl.building.inventory import FOUNDATION, Inventory
from eqres_xl.building.losses import log_motion
from eqres_xl.building.tree_kernels import Tree, grow, shake
from eqres_xl.compute import Floats, Ints, interpreted_if_brief
from eqres_xl.hazard.curves import SiteHazard

NOT_REACHED = -1


class EventTree(NamedTuple):
    # (branches, 5): each component's state, 0 for no damage, and NOT_REACHED after a foundation's failure
    states: Ints
    probability: Floats  # at the motion
    loss: Floats
    downtime_days: Floats
    rate: Floats  # a year, over all motions; NaN with no hazard

    def loss_curve(self) -> tuple[Floats, Floats]:
        """Each loss above zero that can occur, rising, and the annual rate of that loss or more."""
        losses, group = np.unique(np.round(self.loss, 9), return_inverse=True)
        rates = np.bincount(group, self.rate)[::-1].cumsum()[::-1]
        return losses[losses > 0], rates[losses > 0]


def event_tree(inventory: Inventory, b: int, motion: float, hazard: SiteHazard | None = None) -> EventTree:
    """Building b's tree at a surface motion; `hazard` is that of the whole inventory."""
    one = inventory.take([b])
    tree = Tree.room_for(one)
    with interpreted_if_brief(tree.annual_steps):
        size, can_fail = grow(tree, one, 0)
        shake(tree, can_fail, float(log_motion(motion)))
        rates = np.full(size, np.nan)
        if hazard is not None:
            start, curve = hazard.curves.start, hazard.curve[b]
            x, y = (values[start[curve] : start[curve + 1]] for values in hazard.curves[1:])
            room = Quadrature.room_for(tree)
            branch_rates(tree, can_fail, room, x, y, float(np.log(hazard.scale[b])))
            rates = room.rates.sum(axis=0)[:size]
    states = np.indices(tuple(tree.states + 1)).reshape(len(tree.states), -1).T
    if can_fail:
        states = np.vstack([states, np.full(len(tree.states), NOT_REACHED)])
        states[-1, FOUNDATION] = tree.states[FOUNDATION] + 1
    days = tree.downtime[:size] * one.construction_days[0]
    return EventTree(states, tree.probability[:size], tree.loss[:size], days, rates)


def exceedance(inventory: Inventory, b: int, component: int, motions: Floats) -> Floats:
    """P(state or worse) of one component by itself, shaped (states, motions)."""
    from scipy.special import ndtr

    states = inventory.first[b, component] + np.arange(inventory.states[b, component])
    log_median = inventory.log_median[states] + inventory.log_scale[b, component]
    z = (log_motion(motions) - log_median[:, None]) / inventory.log_std[states, None]
    return np.asarray(np.minimum.accumulate(ndtr(z), axis=0))
