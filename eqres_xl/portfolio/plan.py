"""Which earthquakes to simulate: a stratified sample that favours the tail, with exact weights.

A cell is one event with its between-event residual in one band. A plan gives each cell an expected number
of draws, and a draw's weight is its cell's annual rate over that number. Any plan that reaches every cell
is unbiased, so the guesses below about which cells matter affect only the standard errors.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from eqres_xl.compute import Floats, Ints

_EDGES = np.array([-np.inf, -1.5, -0.75, 0.0, 0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, np.inf])
_ABOVE = ndtr(-_EDGES)
_BAND_PROBABILITY = -np.diff(_ABOVE)
_BAND_MEAN = -np.diff(np.exp(-0.5 * _EDGES**2)) / np.sqrt(2 * np.pi) / _BAND_PROBABILITY

# How far one deviation of a residual that all buildings share raises the probit of the loss ratio.
_LEVERAGE = 0.55
# Draws are spread over the cells whose severity recurs between these annual rates, or those asked for.
_FREQUENT, _RARE = 1 / 20, 1e-4
_SEVERITY_STEP = 0.02
# A loss ratio's last bits differ between processors. Floored and rounded, they do not change the draws.
_LEAST_RATIO, _SEVERITY_DIGITS = 1e-8, 2
# This share of the draws follows the mean loss instead, so that no cell that can cause loss is starved.
_GUARD_SHARE = 0.3


class Plan(NamedTuple):
    rate: Floats  # (events,)
    expected: Floats  # (bands, events), the expected number of draws
    order: Ints  # the events from mild to severe, so that a stratum holds cells that are alike


class Draws(NamedTuple):
    """Draws 2j and 2j + 1 are an independent pair from stratum j."""

    event: Ints
    band: Ints
    residual: Floats  # between events, in standard deviations
    key: NDArray[np.uint64]  # seeds all other random numbers of the draw
    weight: Floats  # the annual rate that the draw stands for

    @property
    def size(self) -> int:
        return len(self.event)

    def take(self, rows: Ints | slice) -> Draws:
        return Draws._make(array[rows] for array in self)


def even_plan(rate: Floats, samples: int) -> Plan:
    """Draws in proportion to the rates, for the whole distribution of a scenario."""
    return Plan(rate, samples * np.outer(_BAND_PROBABILITY, rate / rate.sum()), np.arange(len(rate)))


def tail_plan(rate: Floats, loss_ratio: Floats, between: float, samples: int, asked: Floats) -> Plan:
    """Draws that favour rare, large losses.

    `loss_ratio` is each event's mean share of value lost, `between` the fraction of sigma that all
    buildings share, and `asked` the annual rates at which losses will be read.
    """
    severity = ndtri(np.clip(loss_ratio, _LEAST_RATIO, 0.999)).round(_SEVERITY_DIGITS)
    leverage = _LEVERAGE * between
    cell_severity = (severity + leverage * _BAND_MEAN[:, None]) / np.sqrt(1 - leverage**2)
    cell_rate = np.outer(_BAND_PROBABILITY, rate)
    rank = ((cell_severity.max() - cell_severity) / _SEVERITY_STEP).astype(np.int64)
    rank_rate = np.bincount(rank.ravel(), cell_rate.ravel())
    recurrence = np.maximum(np.cumsum(rank_rate), min(_RARE, asked.min()))
    tail = recurrence**-0.75 * np.minimum(1.0, max(_FREQUENT, asked.max()) / recurrence) ** 0.5
    guard = ndtr(cell_severity.max() - _SEVERITY_STEP * np.arange(len(rank_rate))) ** 0.75
    per_rate = sum(
        share * samples * wanted / np.sum(wanted * rank_rate)
        for wanted, share in ((tail, 1 - _GUARD_SHARE), (guard, _GUARD_SHARE))
    )
    return Plan(rate, cell_rate * np.asarray(per_rate)[rank], np.argsort(severity, kind="stable"))


def draw(plan: Plan, seed: int) -> Draws:
    """As many draws as the plan expects, which must be an even number."""
    return _weighted(_stratified(plan.expected, plan.order, [seed, 0]), plan.rate, plan.expected)


def top_up(draws: Draws, drawn: Plan, wanted: Plan, seed: list[int]) -> tuple[Draws, Plan]:
    """Keep the draws of one plan, and add draws where another plan wants more.

    A changed portfolio thus meets the original's earthquakes, and also those that matter only to it.
    The plan returned is that of all the draws. Each further top-up of them needs a seed of its own.
    """
    lacking = np.maximum(wanted.expected - drawn.expected, 0.0)
    total = lacking.sum()
    if total < 1.0:
        return draws, drawn
    lacking *= 2 * np.ceil(total / 2) / total
    extra = _stratified(lacking, wanted.order, seed)
    joined = Draws(*(np.concatenate(pair) for pair in zip(draws, extra, strict=True)))
    both = Plan(np.maximum(drawn.rate, wanted.rate), drawn.expected + lacking, drawn.order)
    return _weighted(joined, both.rate, both.expected), both


def _weighted(draws: Draws, rate: Floats, expected: Floats) -> Draws:
    cell_rate = rate[draws.event] * _BAND_PROBABILITY[draws.band]
    return draws._replace(weight=cell_rate / expected[draws.band, draws.event])


def _stratified(expected: Floats, order: Ints, seed: list[int]) -> Draws:
    """Lay the cells end to end, cut the line into strata of two expected draws, and draw two from each."""
    ends = np.cumsum(expected[:, order])
    count = 2 * round(ends[-1] / 2)
    # Raw bits, because NumPy keeps those, and not its distributions, the same from release to release.
    bits, key = np.random.PCG64(seed).random_raw((2, count))
    position = (np.arange(count) // 2 + (bits >> 11) * 2.0**-53) * (2 * ends[-1] / count)
    cell = np.searchsorted(ends, np.minimum(position, np.nextafter(ends[-1], 0)), side="right")
    band, rank = np.divmod(cell, len(order))
    event = order[rank]
    rest = np.clip((ends[cell] - position) / expected[band, event], 1e-12, 1 - 1e-12)
    residual = -ndtri(_ABOVE[band + 1] + rest * _BAND_PROBABILITY[band])
    return Draws(event, band, residual, key, np.ones(count))
