"""One building's event tree, compiled: its branches, and their probabilities at a motion.

Branches run through every combination of the components' states, the last component fastest and "no
damage" first. A foundation that can fail adds one last branch, which ends the tree there.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, STRUCTURE, Inventory
from eqres_xl.compute import Floats, Ints, kernel

_PARTS = len(COMPONENTS)
NO_PARTNER = -1
REACH = 9.0  # standard deviations past which Φ is taken as 0 or 1
_STEPS = 64  # cubic pieces of Φ in a standard deviation; they hold it to 1e-10


def _normal_pieces() -> Floats:
    z = np.linspace(-REACH, REACH, int(2 * REACH * _STEPS) + 1)
    value = np.array([0.5 * math.erfc(-x / math.sqrt(2)) for x in z])
    slope = np.exp(-z * z / 2) / math.sqrt(2 * math.pi) / _STEPS
    rise, left, right = np.diff(value), slope[:-1], slope[1:]
    return np.column_stack([value[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise])


_PIECES = _normal_pieces()


@kernel(inline="always")
def normal_cdf(z: float) -> float:
    """Φ(z), several times quicker than erfc."""
    position = (z + REACH) * _STEPS
    if not position > 0.0:
        return 0.0
    if position >= len(_PIECES):
        return 1.0
    k = int(position)
    t = position - k
    return min(_PIECES[k, 0] + t * (_PIECES[k, 1] + t * (_PIECES[k, 2] + t * _PIECES[k, 3])), 1.0)


class Tree(NamedTuple):
    """Room for the tree of one building at a time."""

    states: Ints  # (5,) the damage states of each component, a foundation's failure aside
    log_median: Floats  # (5, states)
    log_std: Floats  # (5, states)
    loss: Floats  # (branches,) the mean
    width: Floats  # (branches,) of the range of loss
    downtime: Floats  # (branches,) as a share of the construction period
    probability: Floats  # (branches,)
    chance: Floats  # (5, states + 1) of each state, "no damage" first
    partner_state: Ints  # (branches,) the state of the frame's partner
    frame_loss: Floats  # (2, states + 1, states + 1): see `price_frame`

    @classmethod
    def allocate(cls, inventory: Inventory) -> Tree:
        states = int(inventory.states.max(initial=0)) + 1
        branches = int(inventory.branch_bound.max(initial=1))
        return cls(
            states=np.zeros(_PARTS, np.int64),
            log_median=np.zeros((_PARTS, states)),
            log_std=np.zeros((_PARTS, states)),
            loss=np.zeros(branches),
            width=np.zeros(branches),
            downtime=np.zeros(branches),
            probability=np.zeros(branches),
            chance=np.zeros((_PARTS, states)),
            partner_state=np.zeros(branches, np.int64),
            frame_loss=np.zeros((2, states, states)),
        )

    @property
    def scenario_steps(self) -> int:
        """Roughly the work of one building at one motion."""
        return 100 + 4 * len(self.loss)

    @property
    def annual_steps(self) -> int:
        """Roughly the work of one building on its hazard curve."""
        return 50 * self.scenario_steps

    def fresh(self) -> Tree:
        """As much room again, for another thread."""
        return Tree._make(array.copy() for array in self)


@kernel(inline="always")
def partner_of(inventory: Inventory, b: int) -> int:
    """The component whose branch is the frame's partner, or NO_PARTNER."""
    for c in range(STRUCTURE + 1, _PARTS):
        if inventory.follows_frame[b, c] and inventory.states[b, c] > 0:
            return c
    return NO_PARTNER


@kernel(inline="always")
def frame_range(inventory: Inventory, frame: int, partner: int, c: int) -> tuple[float, float]:
    """Component c's range of loss ratios, given the positions of two states, or -1 for no damage."""
    low = high = 0.0
    if frame >= 0:
        low, high = inventory.loss_low[frame, c], inventory.loss_high[frame, c]
    if partner >= 0:
        low, high = max(low, inventory.loss_low[partner, c]), max(high, inventory.loss_high[partner, c])
    return low, high


@kernel(inline="always")
def price_frame(inventory: Inventory, b: int, partner: int, out: Floats) -> None:
    """The loss of all that follows the frame: `out[0]` its mean, and `out[1]` the width of its range.

    Both are by the frame's state and its partner's, "no damage" first.
    """
    frame_first, frame_states = inventory.first[b, STRUCTURE], inventory.states[b, STRUCTURE]
    partner_first, partner_states = 0, 0
    if partner != NO_PARTNER:
        partner_first, partner_states = inventory.first[b, partner], inventory.states[b, partner]
    for k in range(frame_states + 1):
        for e in range(partner_states + 1):
            out[0, k, e] = out[1, k, e] = 0.0
    for c in range(_PARTS):
        cost = inventory.cost[b, c]
        if cost == 0.0 or not inventory.follows_frame[b, c]:
            continue
        for k in range(frame_states + 1):
            for e in range(partner_states + 1):
                frame_at, partner_at = frame_first + k - 1 if k else -1, partner_first + e - 1 if e else -1
                low, high = frame_range(inventory, frame_at, partner_at, c)
                out[0, k, e] += (low + high) / 2 * cost
                out[1, k, e] += (high - low) * cost


@kernel(inline="always")
def downtime_share(inventory: Inventory, b: int, s: int) -> float:
    """How long state s closes building b, as a share of its construction period."""
    days, period = inventory.closed_days[s], inventory.construction_days[b]
    if days == 0.0:
        return float(inventory.downtime_ratio[s])
    return float(max(inventory.downtime_ratio[s], days / max(days, period)))


@kernel(_nrt=False)
def build_tree(tree: Tree, inventory: Inventory, b: int) -> tuple[int, bool]:
    """Set up building b. Returns its number of branches, and whether the last is foundation failure."""
    loss, width, downtime, partner_state = tree.loss, tree.width, tree.downtime, tree.partner_state
    loss[0] = width[0] = downtime[0] = 0.0
    partner_state[0] = 0
    size, can_fail, partner = 1, False, partner_of(inventory, b)
    for c in range(_PARTS - 1, -1, -1):
        tree.states[c] = 0
        own_cost = 0.0 if inventory.follows_frame[b, c] else inventory.cost[b, c]
        for k in range(inventory.states[b, c]):
            s = inventory.first[b, c] + k
            tree.log_median[c, k] = inventory.log_median[s] + inventory.log_scale[b, c]
            tree.log_std[c, k] = inventory.log_std[s]
            low, high = inventory.loss_low[s, c], inventory.loss_high[s, c]
            if c == FOUNDATION and low >= 1.0:
                can_fail = True
                break
            tree.states[c] += 1
            closed = downtime_share(inventory, b, s)
            for i in range(size):
                j = (k + 1) * size + i
                loss[j] = loss[i] + (low + high) / 2 * own_cost
                width[j] = width[i] + (high - low) * own_cost
                downtime[j] = max(downtime[i], closed)
                partner_state[j] = k + 1 if c == partner else partner_state[i]
        if c == STRUCTURE:
            price_frame(inventory, b, partner, tree.frame_loss)
            for k in range(tree.states[c] + 1):
                for i in range(size):
                    loss[k * size + i] += tree.frame_loss[0, k, partner_state[i]]
                    width[k * size + i] += tree.frame_loss[1, k, partner_state[i]]
        size *= tree.states[c] + 1
    if can_fail:
        loss[size], width[size], downtime[size] = 0.0, 0.0, 1.0
        for c in range(_PARTS):
            loss[size] += inventory.cost[b, c]
    return size + can_fail, can_fail


@kernel(inline="always")
def set_probabilities(tree: Tree, can_fail: bool, log_motion: float) -> None:
    """Set the chances of the states, and the probabilities of the branches, at one motion."""
    states, log_median, log_std = tree.states, tree.log_median, tree.log_std
    probability, chance = tree.probability, tree.chance
    probability[0], size, failure = 1.0, 1, 0.0
    for c in range(_PARTS - 1, -1, -1):
        reached, count = 1.0, states[c]
        for k in range(count + (can_fail and c == FOUNDATION)):
            worse = min(reached, normal_cdf((log_motion - log_median[c, k]) / log_std[c, k]))
            chance[c, k], reached = reached - worse, worse
        if can_fail and c == FOUNDATION:
            failure = reached
        else:
            chance[c, count] = reached
        for k in range(count, -1, -1):
            for i in range(size):
                probability[k * size + i] = probability[i] * chance[c, k]
        size *= count + 1
    if can_fail:
        probability[size] = failure
