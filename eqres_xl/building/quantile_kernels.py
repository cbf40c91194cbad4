"""Quantiles of an event tree's loss, compiled. A branch's loss is one value, or uniform over a range."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints, kernel


class Edges(NamedTuple):
    """Room for the ends of the branches' ranges, from the largest loss down. A single loss is one edge.

    The weight of exceeding a loss is linear between edges, and jumps at a single loss.
    """

    loss: Floats
    branch: Ints  # j at the top of branch j, and ~j at the foot of its range
    above: Floats  # the weight of the larger losses
    reached: Floats  # the same, with the edge's own

    @classmethod
    def allocate(cls, branches: int) -> Edges:
        loss, above, reached = np.zeros((3, 2 * branches))
        return cls(loss=loss, branch=np.zeros(2 * branches, np.int64), above=above, reached=reached)


@kernel(inline="always")
def rank_edges(edges: Edges, mean: Floats, width: Floats, size: int) -> int:
    """Set the edges of `size` branches, by Shell's sort with nothing allocated. Returns their number."""
    loss, branch, count = edges.loss, edges.branch, 0
    for j in range(size - 1, -1, -1):
        loss[count], branch[count] = mean[j] + width[j] / 2, j
        count += 1
        if width[j] > 0.0:
            loss[count], branch[count] = max(mean[j] - width[j] / 2, 0.0), ~j
            count += 1
    gap = 1
    while gap < count // 9:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            value, owner, k = loss[i], branch[i], i
            while k >= gap and loss[k - gap] < value:
                loss[k], branch[k] = loss[k - gap], branch[k - gap]
                k -= gap
            loss[k], branch[k] = value, owner
        gap //= 3
    return count


@kernel(inline="always")
def weigh_edges(edges: Edges, width: Floats, weight: Floats, count: int) -> None:
    """Sum the branches' weights, which are probabilities or annual rates, down the edges."""
    loss, branch, above, reached = edges
    total, density, open_ranges = 0.0, 0.0, 0
    for i in range(count):
        if open_ranges:
            total += density * (loss[i - 1] - loss[i])
        above[i], j = total, branch[i]
        if j < 0:
            open_ranges -= 1
            density = max(density - weight[~j] / width[~j], 0.0) if open_ranges else 0.0
        elif width[j] > 0.0:
            open_ranges += 1
            density += weight[j] / width[j]
        else:
            total += weight[j]
        reached[i] = total


@kernel(inline="always")
def loss_exceeded(edges: Edges, count: int, limit: float) -> float:
    """The smallest loss such that the larger ones weigh no more than `limit` together."""
    loss, _, above, reached = edges
    tolerant = limit * (1.0 + 1e-12)
    for i in range(count):
        if above[i] > tolerant:
            along = max(limit - reached[i - 1], 0.0) / (above[i] - reached[i - 1])
            return float(loss[i - 1] + along * (loss[i] - loss[i - 1]))
        if reached[i] > tolerant:
            return float(loss[i])
    return 0.0
