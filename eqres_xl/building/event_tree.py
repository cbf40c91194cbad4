"""One building's event tree, branch by branch, and what is read from it."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.annual_kernels import Quadrature, branch_rates
from eqres_xl.building.inventory import FOUNDATION, STRUCTURE, Inventory
from eqres_xl.building.losses import log_motion
from eqres_xl.building.tree_kernels import Tree, build_tree, set_probabilities
from eqres_xl.compute import Floats, Ints, interpreted_if_brief
from eqres_xl.hazard.curves import SiteHazard

NOT_REACHED = -1


class EventTree(NamedTuple):
    """The branches of one tree (EQRES paper, §2). Arrays run over branches; losses are in million yen."""

    # (branches, 5): each component's state, 0 for no damage, and NOT_REACHED after a foundation's failure
    states: Ints
    probability: Floats  # at the motion
    loss: Floats  # the mean
    downtime_days: Floats
    rate: Floats  # a year, over all motions; NaN with no hazard
    width: Floats  # of the range of loss
    downtime_ratio: Floats  # of the construction period

    def loss_added_by(self, component: int) -> Floats:
        """The part of each branch's mean loss that is due to this component's state. The parts sum to it.

        The frame counts all that it would cost alone, and its partner what it adds to that.
        """
        standing = self.states[:, STRUCTURE] != NOT_REACHED
        loss = self.loss[standing].reshape(self.states[standing][-1] + 1)
        if component == STRUCTURE:
            added = np.broadcast_to(loss[:1, :, :1, :1, :1], loss.shape)
        else:
            added = loss - loss.take([0], axis=component)
        return np.append(added, self.loss[~standing] * (component == FOUNDATION))

    def loss_curve(self) -> tuple[Floats, Floats]:
        """Each single loss and end of a range above zero, rising, and the annual rate of that or more."""
        ends = np.concatenate([self.loss - self.width / 2, self.loss + self.width / 2])
        losses = np.unique(np.round(ends, 9))
        return losses[losses > 0], self.rate_of_loss(losses[losses > 0])

    def rate_of_loss(self, losses: Floats) -> Floats:
        """The annual rate of each of these losses or more."""
        single, ranged = self.width == 0, self.width > 0
        order = np.argsort(self.loss[single])
        from_each = np.append(self.rate[single][order][::-1].cumsum()[::-1], 0.0)
        rates = from_each[np.searchsorted(np.round(self.loss[single][order], 9), losses)]
        for mean, width, rate in zip(self.loss[ranged], self.width[ranged], self.rate[ranged], strict=True):
            rates += rate * np.clip(0.5 + (mean - losses) / width, 0.0, 1.0)
        return np.asarray(rates)


def event_tree(inventory: Inventory, b: int, motion: float, hazard: SiteHazard | None = None) -> EventTree:
    """Return building b's tree at a surface motion in cm/s (cm/s² for curves in PGA).

    `hazard` is that of the whole inventory. Without it, the branches' annual rates are NaN.
    """
    one = inventory.take([b])
    tree = Tree.allocate(one)
    with interpreted_if_brief(tree.annual_steps):
        size, can_fail = build_tree(tree, one, 0)
        set_probabilities(tree, can_fail, float(log_motion(motion)))
        rates = np.full(size, np.nan)
        if hazard is not None:
            start, curve = hazard.curves.start, hazard.curve[b]
            x, y = (values[start[curve] : start[curve + 1]] for values in hazard.curves[1:])
            room = Quadrature.allocate(tree)
            branch_rates(tree, can_fail, room, x, y, float(np.log(hazard.scale[b])))
            rates = room.rates[0, :size]
    states = np.indices(tuple(tree.states + 1)).reshape(len(tree.states), -1).T
    if can_fail:
        states = np.vstack([states, np.full(len(tree.states), NOT_REACHED)])
        states[-1, FOUNDATION] = tree.states[FOUNDATION] + 1
    days = tree.downtime[:size] * one.construction_days[0]
    probability, loss, width = tree.probability[:size], tree.loss[:size], tree.width[:size]
    return EventTree(states, probability, loss, days, rates, width, tree.downtime[:size])


def state_range(inventory: Inventory, b: int, component: int, s: int) -> tuple[float, float]:
    """Return the ends of state s's range of loss, as ratios of the cost that it damages in building b."""
    cost = inventory.cost[b] * inventory.follows_frame[b]
    if component != STRUCTURE or not cost.any():
        return float(inventory.loss_low[s, component]), float(inventory.loss_high[s, component])
    share = cost / cost.sum()
    return float(inventory.loss_low[s] @ share), float(inventory.loss_high[s] @ share)


def exceedance(inventory: Inventory, b: int, component: int, motions: Floats) -> Floats:
    """Return P(state or worse) of one component by itself, shaped (states, motions).

    P = Φ((ln V − λ) / ζ) at each surface motion V (EQRES paper, §5.1), capped at that of the state before.
    """
    from scipy.special import ndtr

    states = inventory.first[b, component] + np.arange(inventory.states[b, component])
    log_median = inventory.log_median[states] + inventory.log_scale[b, component]
    z = (log_motion(motions) - log_median[:, None]) / inventory.log_std[states, None]
    return np.asarray(np.minimum.accumulate(ndtr(z), axis=0))
