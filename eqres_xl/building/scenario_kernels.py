"""Losses of many buildings at given motions, compiled."""

from __future__ import annotations

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, STRUCTURE, Inventory
from eqres_xl.building.quantile_kernels import Edges, loss_exceeded, rank_edges, weigh_edges
from eqres_xl.building.tree_kernels import (
    NO_PARTNER,
    Tree,
    build_tree,
    frame_range,
    partner_of,
    set_probabilities,
)
from eqres_xl.compute import Floats, Ints, kernel

_PARTS = len(COMPONENTS)


@kernel(_nrt=False)
def scenario_rows(
    tree: Tree, edges: Edges, inventory: Inventory, rows: Ints, log_motion: Floats, tail: float, out: Floats
) -> None:
    """Columns of `out`: mean, variance, quantile and downtime."""
    size, can_fail, count = 0, False, 0
    for i in range(len(rows)):
        b = rows[i]
        if i == 0 or b != rows[i - 1]:
            size, can_fail = build_tree(tree, inventory, b)
            count = rank_edges(edges, tree.loss, tree.width, size)
        set_probabilities(tree, can_fail, log_motion[i])
        mean = variance = closed = 0.0
        for j in range(size):
            mean += tree.probability[j] * tree.loss[j]
            closed += tree.probability[j] * tree.downtime[j]
        for j in range(size):
            variance += tree.probability[j] * ((tree.loss[j] - mean) ** 2 + tree.width[j] ** 2 / 12)
        weigh_edges(edges, tree.width, tree.probability, count)
        out[i, 0], out[i, 1] = mean, variance
        out[i, 2] = loss_exceeded(edges, count, tail)
        out[i, 3] = closed * inventory.construction_days[b]


@kernel(_nrt=False)
def component_rows(tree: Tree, inventory: Inventory, start: int, log_motion: Floats, out: Floats) -> None:
    """Each component's mean loss, for the buildings from `start` on."""
    for i in range(len(out)):
        b = start + i
        size, can_fail = build_tree(tree, inventory, b)
        set_probabilities(tree, can_fail, log_motion[i])
        failure = tree.probability[size - 1] if can_fail else 0.0
        for c in range(_PARTS):
            cost, standing = inventory.cost[b, c], 1.0 if c == FOUNDATION else 1.0 - failure
            out[i, c] = _mean_ratio(tree, inventory, b, c) * cost * standing if cost else 0.0
        out[i, FOUNDATION] += failure * tree.loss[size - 1]


@kernel(inline="always")
def _mean_ratio(tree: Tree, inventory: Inventory, b: int, c: int) -> float:
    """The mean loss ratio of component c, by the chances that `set_probabilities` has set."""
    branch, partner = c, NO_PARTNER
    if inventory.follows_frame[b, c]:
        branch, partner = STRUCTURE, partner_of(inventory, b)
    partner_states = 0 if partner == NO_PARTNER else tree.states[partner]
    ratio = 0.0
    for e in range(partner_states + 1):
        partner_at = inventory.first[b, partner] + e - 1 if e else -1
        partner_chance = tree.chance[partner, e] if partner_states else 1.0
        for k in range(tree.states[branch] + 1):
            low, high = frame_range(inventory, inventory.first[b, branch] + k - 1 if k else -1, partner_at, c)
            ratio += tree.chance[branch, k] * partner_chance * (low + high) / 2
    return ratio
