"""Event trees integrated over hazard curves, compiled.

A branch's annual rate is ∫ probability × |d rate|. The integral is a Gauss-Legendre sum over panels that end
at the curve's points and are narrow where a fragility curve rises. It agrees with the closed form on
power-law segments to 1e-5, and also covers what has none: branches, and curves that cross.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, STRUCTURE, Inventory
from eqres_xl.building.quantile_kernels import Edges, loss_exceeded, rank_edges, weigh_edges
from eqres_xl.building.tree_kernels import REACH, Tree, build_tree
from eqres_xl.compute import Floats, kernel
from eqres_xl.hazard.curve_kernels import end_slopes
from eqres_xl.hazard.curves import SiteHazard

_PARTS = len(COMPONENTS)
_BLOCK = 128  # motions worked on at a time
_LANES = 8  # motions in the widest vector
_SQUARINGS = 6
_PANEL_IN_STDS = 1.25  # a panel spans at most this many log standard deviations of a curve that is rising
_PANEL_IN_RATE = 2.0  # and at most this fall in log rate
_RISING = 5.0  # standard deviations past its median up to which a curve counts as rising
_NEVER = 1e-18  # motions rarer than this a year are lumped together


def _gauss_rules() -> Floats:
    """Nodes and weights on [0, 1]; row n holds the n-point rule."""
    rules = np.zeros((2, 5, 4))
    for count in (2, 3, 4):
        nodes, weights = np.polynomial.legendre.leggauss(count)
        rules[:, count, :count] = (nodes + 1) / 2, weights / 2
    return rules


def _tail_root() -> Floats:
    """Φ(-z)^(1/64) is so smooth that a polynomial holds it. The highest power first, for z scaled to ±1."""

    def root(x: Any) -> Any:
        tails = [math.erfc((each + 1) * REACH / 2 / math.sqrt(2)) / 2 for each in x.tolist()]
        return np.asarray(np.array(tails) ** 2.0**-_SQUARINGS)

    powers = np.polynomial.chebyshev.cheb2poly(np.polynomial.chebyshev.chebinterpolate(root, 15))
    # Rounded, so that every processor compiles the same numbers.
    return np.asarray(powers[::-1].round(11))


_NODES, _WEIGHTS = _gauss_rules()
_TAIL_ROOT = _tail_root()
_EXP_SERIES = np.array([1 / math.factorial(power) for power in range(8, -1, -1)])


class Quadrature(NamedTuple):
    """Room for a block of motions, which is the last axis of each array but `rates`."""

    log_motion: Floats
    weight: Floats  # the annual rate that the motion stands for
    log_fall: Floats  # of the rate, from the start of the motion's panel; not yet in `weight`
    extended: Floats  # 1 for a motion beyond the hazard curve's points, else 0
    reached: Floats  # the chance of each state or worse before it is capped, state after state
    chance: Floats  # (5, states + 1): of each state, "no damage" first
    products: Floats  # (branches,): of the combinations of equipment, finish and other
    row: Floats
    rates: Floats  # (2, branches): from all motions, and from the hazard curve's extensions

    @classmethod
    def allocate(cls, tree: Tree) -> Quadrature:
        branches = len(tree.loss)
        return cls(
            log_motion=np.zeros(_BLOCK),
            weight=np.zeros(_BLOCK),
            log_fall=np.zeros(_BLOCK),
            extended=np.zeros(_BLOCK),
            reached=np.zeros(tree.chance.size * _BLOCK),
            chance=np.zeros((*tree.chance.shape, _BLOCK)),
            products=np.zeros((branches, _BLOCK)),
            row=np.zeros(_BLOCK),
            rates=np.zeros((2, branches)),
        )


@kernel(inline="always")
def _small_exp(x: float) -> float:
    """e^x to 1e-9 for x from -2 to 0, in a form that vectorises."""
    t, series = x / 8, 0.0
    for k in range(len(_EXP_SERIES)):
        series = series * t + _EXP_SERIES[k]
    series *= series
    series *= series
    return series * series


@kernel(inline="always")
def _smooth_cdf(z: float) -> float:
    """Φ(z) to 1e-7 of its tail, with no look-up, so that it vectorises."""
    x, odd, even = min(abs(z), REACH) * (2 / REACH) - 1, 0.0, 0.0
    for k in range(0, len(_TAIL_ROOT), 2):
        odd = odd * (x * x) + _TAIL_ROOT[k]
        even = even * (x * x) + _TAIL_ROOT[k + 1]
    root = odd * x + even
    for _ in range(_SQUARINGS):
        root *= root
    tail = root if abs(z) < REACH else 0.0
    return tail if z < 0.0 else 1.0 - tail


@kernel(fastmath={"reassoc", "contract", "nnan", "nsz"}, _nrt=False)
def _add_block(tree: Tree, can_fail: bool, room: Quadrature, count: int) -> None:
    """Add weight × probability, summed over the block's motions, to each branch's rates."""
    log_motion, weight, log_fall, extended, reached, chance, products, row, rates = room
    states = tree.states
    while count % _LANES:  # motions of no weight fill the last vector
        log_motion[count] = weight[count] = log_fall[count] = 0.0
        count += 1
    for n in range(count):
        weight[n] *= _small_exp(log_fall[n])
    filled = 0
    for c in range(_PARTS):
        for k in range(states[c] + (can_fail and c == FOUNDATION)):
            median, scale = tree.log_median[c, k], 1.0 / tree.log_std[c, k]
            of_state = reached[filled : filled + count]
            for n in range(count):
                of_state[n] = (log_motion[n] - median) * scale
            filled += count
    for n in range(filled):  # one long loop, as each costs a slow start and finish
        reached[n] = _smooth_cdf(reached[n])
    filled = 0
    for c in range(_PARTS):
        for n in range(count):
            chance[c, 0, n] = 1.0
        for k in range(states[c] + (can_fail and c == FOUNDATION)):
            of_state, milder, worse = reached[filled : filled + count], chance[c, k], chance[c, k + 1]
            for n in range(count):
                worse[n] = min(milder[n], of_state[n])
                milder[n] -= worse[n]
            filled += count
    size = 1
    for n in range(count):
        products[0, n] = weight[n]
    for c in range(_PARTS - 1, STRUCTURE, -1):
        for k in range(states[c] if states[c] else -1, -1, -1):
            for i in range(size):
                for n in range(count):
                    row[n] = products[i, n] * chance[c, k, n]
                for n in range(count):
                    products[k * size + i, n] = row[n]
        size *= states[c] + 1
    branch = 0
    for f in range(states[FOUNDATION] + 1):
        for s in range(states[STRUCTURE] + 1):
            for n in range(count):
                row[n] = chance[FOUNDATION, f, n] * chance[STRUCTURE, s, n]
            for i in range(size):
                total = beyond = 0.0
                for n in range(count):
                    total += row[n] * products[i, n]
                    beyond += row[n] * products[i, n] * extended[n]
                rates[0, branch] += total
                rates[1, branch] += beyond
                branch += 1
    if can_fail:
        total = beyond = 0.0
        for n in range(count):
            failing = weight[n] * chance[FOUNDATION, states[FOUNDATION] + 1, n]
            total += failing
            beyond += failing * extended[n]
        rates[0, branch] += total
        rates[1, branch] += beyond


@kernel(inline="always")
def _panel_reach(tree: Tree, can_fail: bool, log_motion: float) -> tuple[float, float]:
    """The widest panel that the fragility curves allow from here, and the log motion up to which it holds."""
    reach, until = math.inf, math.inf
    for c in range(_PARTS):
        for s in range(tree.states[c] + (can_fail and c == FOUNDATION)):
            ahead, std = tree.log_median[c, s] - log_motion, tree.log_std[c, s]
            if ahead > -_RISING * std:
                narrowest, far = _PANEL_IN_STDS * std, (ahead - REACH * std) / 2
                reach = min(reach, max(narrowest, far))
                until = min(until, log_motion if far > narrowest else log_motion + ahead + _RISING * std)
    return reach, until


@kernel(_nrt=False)
def branch_rates(tree: Tree, can_fail: bool, room: Quadrature, x: Floats, y: Floats, shift: float) -> None:
    """Set `room.rates` for the hazard curve with log levels x + shift and log rates y."""
    log_motion, weight, log_fall, extended = room.log_motion, room.weight, room.log_fall, room.extended
    for j in range(room.rates.shape[1]):
        room.rates[0, j] = room.rates[1, j] = 0.0
    below, above, at = end_slopes(x, y)
    last, count, rest = len(x) - 1, 0, 0.0
    allowed, until = 0.0, -math.inf
    for k in range(-1, last + 1):
        anchor = max(k, 0)
        slope = below if k < 0 else above if k == last else (y[k + 1] - y[k]) / (x[k + 1] - x[k])
        end = math.inf if k == last else x[k + 1]
        while at < end:
            if count > _BLOCK - 5:
                _add_block(tree, can_fail, room, count)
                count = 0
            if at + shift >= until:
                allowed, until = _panel_reach(tree, can_fail, at + shift)
            rest = math.exp(y[anchor] + slope * (at - x[anchor]))
            if rest <= _NEVER or (k == last and allowed == math.inf):
                break
            reach = min(allowed, -_PANEL_IN_RATE / slope) if slope < 0.0 else end - at
            width = min(max(reach, 1e-13), end - at)
            points = 4 if width > 0.5 * reach else 3 if width > 0.12 * reach else 2
            for n in range(points):
                step = width * _NODES[points, n]
                log_motion[count], log_fall[count] = at + step + shift, slope * step
                weight[count] = -slope * rest * width * _WEIGHTS[points, n]
                extended[count] = k < 0 or k == last
                count += 1
            at = end if width == end - at else at + width
        if at < end:
            break
    log_motion[count], weight[count], log_fall[count], extended[count] = at + shift, rest, 0.0, 1.0
    _add_block(tree, can_fail, room, count + 1)


@kernel(_nrt=False)
def annual_rows(
    tree: Tree,
    room: Quadrature,
    edges: Edges,
    inventory: Inventory,
    hazard: SiteHazard,
    start: int,
    limits: Floats,
    out: Floats,
) -> None:
    """Columns of `out`: AEL, its part from the extensions, downtime, and the loss at each limit."""
    curves, rates = hazard.curves, room.rates
    for i in range(len(out)):
        b = start + i
        size, can_fail = build_tree(tree, inventory, b)
        first, stop = curves.start[hazard.curve[b]], curves.start[hazard.curve[b] + 1]
        x, y = curves.log_level[first:stop], curves.log_rate[first:stop]
        branch_rates(tree, can_fail, room, x, y, math.log(hazard.scale[b]))
        loss = extended = closed = 0.0
        for j in range(size):
            loss += rates[0, j] * tree.loss[j]
            extended += rates[1, j] * tree.loss[j]
            closed += rates[0, j] * tree.downtime[j]
        out[i, 0], out[i, 1], out[i, 2] = loss, extended, closed * inventory.construction_days[b]
        count = rank_edges(edges, tree.loss, tree.width, size)
        weigh_edges(edges, tree.width, rates[0], count)
        for k in range(limits.shape[1]):
            out[i, 3 + k] = loss_exceeded(edges, count, limits[i, k])
