"""Loss, downtime and outage of buildings whose motion is known only as a distribution."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.tree_kernels import Tree, build_tree, set_probabilities
from eqres_xl.compute import Floats, kernel, run_chunks

_CHUNK = 256


class Consequences(NamedTuple):
    """Means over the motion, each of shape (n,). The loss is in million yen."""

    loss: Floats
    downtime_days: Floats
    outage: Floats  # the probability of a downtime above the tolerable one


@kernel()
def _rows(
    tree: Tree,
    inventory: Inventory,
    first: int,
    log_motion: Floats,
    weight: Floats,
    tolerable: Floats,
    out: Floats,
) -> None:
    for b in range(first, first + len(out)):
        size, can_fail = build_tree(tree, inventory, b)
        row = out[b - first]
        for node in range(weight.shape[1]):
            set_probabilities(tree, can_fail, log_motion[b, node])
            for branch in range(size):
                chance = weight[b, node] * tree.probability[branch]
                row[0] += chance * tree.loss[branch]
                row[1] += chance * tree.downtime[branch]
                row[2] += chance * (tree.downtime[branch] > tolerable[b] * (1 + 1e-12))


def consequences(inventory: Inventory, motion: Floats, weight: Floats, tolerable: Floats) -> Consequences:
    """Average each building's loss, downtime and outage over its possible motions.

    Args:
        motion: Surface motions in cm/s (cm/s² for curves in PGA), shape (n, k).
        weight: The probability of each of those motions, shape (n, k).
        tolerable: The longest downtime that is no outage, as a share of the construction period, shape (n,).
    """
    out, room, log_motion = np.zeros((inventory.size, 3)), Tree.allocate(inventory), np.log(motion)

    def work(start: int, stop: int) -> None:
        _rows(room.fresh(), inventory, start, log_motion, weight, tolerable, out[start:stop])

    run_chunks(work, inventory.size, _CHUNK)
    return Consequences(out[:, 0], out[:, 1] * inventory.construction_days, np.minimum(out[:, 2], 1.0))
