"""Losses of many buildings, compiled: at given motions, and integrated over hazard curves."""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, Inventory
from eqres_xl.building.tree_kernels import REACH, Tree, grow, loss_exceeded, shake, sort_by_loss
from eqres_xl.compute import Floats, Ints, kernel
from eqres_xl.hazard.curve_kernels import end_slopes
from eqres_xl.hazard.curves import SiteHazard

_PARTS = len(COMPONENTS)
# Gauss-Legendre rules on [0, 1]: row n holds the n-point rule.
_NODES, _WEIGHTS = np.zeros((2, 5, 4))
for _n in (2, 3, 4):
    _x, _w = np.polynomial.legendre.leggauss(_n)
    _NODES[_n, :_n], _WEIGHTS[_n, :_n] = (_x + 1) / 2, _w / 2
_PANEL_IN_STDS = 1.25  # a panel spans at most this many log standard deviations of a curve that is rising
_PANEL_IN_RATE = 2.0  # and at most this fall in log rate
_RISING = 5.5  # standard deviations from the median within which a curve counts as rising
_NEGLIGIBLE = 1e-7  # motions rarer than this share of the damage so far are lumped together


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


@kernel(inline="always")
def _panel_width(tree: Tree, can_fail: bool, x: float) -> tuple[float, bool]:
    """How far the fragility curves let a panel from x reach, and whether any curve has yet to reach 1."""
    width, pending = 4.0, False
    for c in range(_PARTS):
        for k in range(tree.states[c] + (can_fail and c == FOUNDATION)):
            std = tree.log_std[c, k]
            ahead = tree.log_median[c, k] - x
            if ahead > -_RISING * std:
                pending = True
                width = min(width, max(_PANEL_IN_STDS * std, (ahead - REACH * std) / 2))
    return width, pending


@kernel()
def branch_rates(
    tree: Tree, size: int, can_fail: bool, x: Floats, y: Floats, shift: float, rates: Floats
) -> None:
    """Each branch's annual rate, ∫ probability × |d rate|, on the curve (x + shift, y) in logarithms.

    `rates[0]` takes the motions between the curve's points, and `rates[1]` those on its extensions.
    """
    rates[:, :size] = 0.0
    below, above, at = end_slopes(x, y)
    last, damage, rest = len(x) - 1, 0.0, 0.0
    for k in range(-1, last + 1):
        anchor = max(k, 0)
        slope = below if k < 0 else above if k == last else (y[k + 1] - y[k]) / (x[k + 1] - x[k])
        end, outside = math.inf if k == last else x[k + 1], int(k < 0 or k == last)
        while at < end:
            rest = math.exp(y[anchor] + slope * (at - x[anchor]))
            reach, pending = _panel_width(tree, can_fail, at + shift)
            if k == last and (not pending or rest <= _NEGLIGIBLE * damage):
                end = at
            elif slope == 0.0 or rest <= 1e-300:
                at = end
            else:
                reach = max(min(reach, -_PANEL_IN_RATE / slope), 1e-13)
                width = min(reach, end - at)
                points = 4 if width > 0.45 * reach else 3 if width > 0.1 * reach else 2
                for n in range(points):
                    step = width * _NODES[points, n]
                    weight = -slope * rest * math.exp(slope * step) * width * _WEIGHTS[points, n]
                    shake(tree, can_fail, at + step + shift)
                    for j in range(size):
                        rates[outside, j] += weight * tree.probability[j]
                    damage += weight * tree.probability[size - 1]
                at = end if width == end - at else at + width
    shake(tree, can_fail, at + shift)
    for j in range(size):
        rates[1, j] += rest * tree.probability[j]


@kernel()
def annual_rows(
    tree: Tree, inventory: Inventory, hazard: SiteHazard, start: int, limits: Floats, out: Floats
) -> None:
    """Columns of `out`: AEL, its part from the extensions, days closed, and the loss at each limit."""
    order, rates = np.empty(len(tree.loss), np.int64), np.empty((2, len(tree.loss)))
    curves = hazard.curves
    for i in range(len(out)):
        b = start + i
        size, can_fail = grow(tree, inventory, b)
        first, stop = curves.start[hazard.curve[b]], curves.start[hazard.curve[b] + 1]
        x, y = curves.log_level[first:stop], curves.log_rate[first:stop]
        branch_rates(tree, size, can_fail, x, y, math.log(hazard.scale[b]), rates)
        loss = extended = closed = 0.0
        for j in range(size):
            extended += rates[1, j] * tree.loss[j]
            rates[0, j] += rates[1, j]
            loss += rates[0, j] * tree.loss[j]
            closed += rates[0, j] * tree.downtime[j]
        out[i, 0], out[i, 1], out[i, 2] = loss, extended, closed * inventory.construction_days[b]
        sort_by_loss(tree.loss, order, size)
        for k in range(limits.shape[1]):
            out[i, 3 + k] = loss_exceeded(tree.loss, rates[0], order, size, limits[i, k])


@kernel()
def branch_probabilities(tree: Tree, can_fail: bool, log_motion: float) -> None:
    shake(tree, can_fail, log_motion)
