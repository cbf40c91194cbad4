"""Losses of many buildings at given motions, compiled."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, Inventory
from eqres_xl.building.tree_kernels import Tree, grow, loss_exceeded, shake, sort_by_loss
from eqres_xl.compute import Floats, Ints, kernel

_PARTS = len(COMPONENTS)


@kernel()
def scenario_rows(
    tree: Tree, inventory: Inventory, rows: Ints, log_motion: Floats, tail: float, out: Floats
) -> None:
    """Columns of `out`: mean, variance, quantile, days closed, and the mean by component."""
    order = np.empty(len(tree.loss), np.int64)
    size, can_fail = 0, False
    for i in range(len(rows)):
        b = rows[i]
        if i == 0 or b != rows[i - 1]:
            size, can_fail = grow(tree, inventory, b)
            sort_by_loss(tree.loss, order, size)
        shake(tree, can_fail, log_motion[i])
        mean = variance = closed = 0.0
        for j in range(size):
            mean += tree.probability[j] * tree.loss[j]
            closed += tree.probability[j] * tree.downtime[j]
        for j in range(size):
            variance += tree.probability[j] * (tree.loss[j] - mean) ** 2
        out[i, 0], out[i, 1] = mean, variance
        out[i, 2] = loss_exceeded(tree.loss, tree.probability, order, size, tail)
        out[i, 3] = closed * inventory.construction_days[b]
        failure = tree.probability[size - 1] if can_fail else 0.0
        for c in range(_PARTS):
            ratio = 0.0
            for k in range(tree.states[c]):
                ratio += tree.chance[c, k + 1] * inventory.loss_ratio[inventory.first[b, c] + k]
            out[i, 4 + c] = ratio * inventory.cost[b, c] * (1.0 if c == FOUNDATION else 1.0 - failure)
        out[i, 4 + FOUNDATION] += failure * tree.loss[size - 1]
