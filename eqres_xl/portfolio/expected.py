"""Mean losses by event and by building, without sampling. Correlation does not affect them.

Each building's mean loss is tabulated against log motion and averaged over the scatter, once for each of
a few sigmas. An event's mean loss is then a look-up by its median and sigma at the building.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from eqres_xl.building.inventory import Inventory
from eqres_xl.building.tree_kernels import Tree, build_tree, set_probabilities
from eqres_xl.compute import Floats, Ints, Progress, kernel, map_chunks, no_progress
from eqres_xl.hazard.motion_kernels import site_row
from eqres_xl.hazard.motion_layout import SIGMA, Packed
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.exposure import Portfolio

_LN_FIRST, _LN_STEP, _LN_NODES = -5.0, 1 / 32, 512
_VARIANCE_STEP = 0.015
_NEAR_SOURCE = (0.7, 1.2)  # bounds on NIED's sigma over its value afar
_NOISE = 1e-14  # of the largest loss: what the Fourier transform leaves of zero
_REACH = 7.0  # sigmas
_BUILDINGS, _EVENTS = 16, 512  # taken together, their tables and motions stay in the cache


class Expected(NamedTuple):
    """Mean losses in million yen: of each event over all buildings, and of each building in a year."""

    event_loss: Floats  # (events,)
    event_business_loss: Floats  # (events,)
    ael: Floats  # (buildings,)
    annual_business_loss: Floats  # (buildings,)

    def extended(self, added: Expected) -> Expected:
        """With further buildings after the last, given their own means."""
        return Expected(
            self.event_loss + added.event_loss,
            self.event_business_loss + added.event_business_loss,
            np.concatenate([self.ael, added.ael]),
            np.concatenate([self.annual_business_loss, added.annual_business_loss]),
        )

    def with_buildings(self, rows: Ints, before: Expected, after: Expected) -> Expected:
        """With some buildings changed, given their own means before and after."""
        by_event = [np.maximum(self[k] - before[k] + after[k], 0.0) for k in (0, 1)]
        ael, business = self.ael.copy(), self.annual_business_loss.copy()
        ael[rows], business[rows] = after.ael, after.annual_business_loss
        return Expected(by_event[0], by_event[1], ael, business)


def expected_losses(portfolio: Portfolio, shaking: Shaking, progress: Progress = no_progress) -> Expected:
    """Average each building's mean loss over the lognormal motion of each event, and sum both ways.

    An event's loss is the sum over the buildings. A building's AEL is Σ rate × mean loss, over the events.
    """
    variances = _variances(shaking)
    spectra = _scatter_spectra(variances, shaking.truncation)
    packed, rate = shaking.packed, np.array(shaking.events.rate)
    places = np.column_stack([*portfolio.vectors, np.log(portfolio.amplification)])

    inventory = portfolio.inventory
    kinds = 2 if inventory.daily_loss.any() else 1

    def work(start: int, stop: int) -> tuple[Floats, Floats]:
        tables = _averaged(_mean_losses(inventory.take(np.arange(start, stop)))[:, :kinds], spectra)
        by_event, by_building = np.zeros((kinds, len(rate))), np.zeros((2, stop - start))
        _add_means(packed, rate, places[start:stop], variances[0], tables, by_event, by_building)
        return by_event, by_building

    events, buildings = np.zeros((2, len(rate))), []
    for by_event, by_building in map_chunks(work, portfolio.size, _BUILDINGS, progress):
        events[:kinds] += by_event
        buildings.append(by_building)
    most = np.array([inventory.total_cost, inventory.construction_days * inventory.daily_loss])
    by_event = np.where(events > _NOISE * most.sum(axis=1, keepdims=True), events, 0.0)
    annual = np.hstack(buildings)
    by_building = np.where(annual > _NOISE * most * rate.sum(), annual, 0.0)
    return Expected(by_event[0], by_event[1], by_building[0], by_building[1])


def _variances(shaking: Shaking) -> Floats:
    """Evenly spaced values of sigma squared that span the model's, with the usual one among them."""
    sigma = shaking.packed.events[SIGMA]
    least, most = _NEAR_SOURCE if shaking.model.nied_sigma else (1.0, 1.0)
    usual = np.sort(sigma)[len(sigma) // 2] ** 2
    first = np.floor(((least * sigma.min()) ** 2 - usual) / _VARIANCE_STEP)
    last = np.floor(((most * sigma.max()) ** 2 - usual) / _VARIANCE_STEP) + 1
    return np.asarray(usual + _VARIANCE_STEP * np.arange(first, last + 1))


def _scatter_spectra(variances: Floats, truncation: float) -> Floats:
    """The Fourier transform of the residual's distribution over the grid's steps, for each variance."""
    # Cutting into steps adds step²/12 to the variance, and interpolating in the table step²/6.
    sigma = np.sqrt(np.maximum(variances - _LN_STEP**2 / 4, 1e-12))[:, None]
    size = _LN_NODES + 128 * int(np.ceil(2 * _REACH * sigma.max() / _LN_STEP / 128))
    offset = np.abs(np.fft.fftfreq(size, 1 / size)) * _LN_STEP
    limit = np.clip(truncation, 1e-6, _REACH)
    inner, outer = (np.clip((offset + side * _LN_STEP) / sigma, -limit, limit) for side in (-0.5, 0.5))
    chance = ndtr(-inner) - ndtr(-outer)
    return np.fft.rfft(chance / chance.sum(axis=1, keepdims=True)).real


def _averaged(means: Floats, spectra: Floats) -> Floats:
    """Shape (buildings, kinds, variances, median motions). The last axis runs on past the grid."""
    margin = spectra.shape[1] - 1 - _LN_NODES // 2
    # The transform is circular, so the grid's two ends are held apart by copies of their values.
    padded = np.concatenate([means, means[..., [-1] * margin + [0] * margin]], axis=-1)
    tables = np.fft.irfft(np.fft.rfft(padded)[:, :, None] * spectra)
    tables[..., 0] = 0.0  # also serves an event beyond the cut-off
    return tables


def _mean_losses(inventory: Inventory) -> Floats:
    """Shape (buildings, 2, motions): the mean physical and business loss at each motion of the grid."""
    # The grid cannot place a curve that is steeper than this, and the scatter hides the difference.
    smoothed = inventory._replace(log_std=np.maximum(inventory.log_std, 0.6 * _LN_STEP))
    means = np.empty((inventory.size, 2, _LN_NODES))
    _tabulate(Tree.allocate(smoothed), smoothed, means)
    return means


@kernel(fastmath={"contract", "reassoc"})
def _tabulate(tree: Tree, inventory: Inventory, means: Floats) -> None:
    for b in range(len(means)):
        size, can_fail = build_tree(tree, inventory, b)
        for k in range(_LN_NODES):
            set_probabilities(tree, can_fail, _LN_FIRST + _LN_STEP * k)
            loss = downtime = 0.0
            for j in range(size):
                loss += tree.probability[j] * tree.loss[j]
                downtime += tree.probability[j] * tree.downtime[j]
            means[b, 0, k] = loss
            means[b, 1, k] = downtime * inventory.construction_days[b] * inventory.daily_loss[b]


@kernel(fastmath={"contract", "nnan", "nsz"})
def _add_means(
    packed: Packed,
    rate: Floats,
    places: Floats,
    least_variance: float,
    tables: Floats,
    by_event: Floats,
    by_building: Floats,
) -> None:
    """`places` holds each building's unit vector and log amplification."""
    scratch, cell = np.empty((3, _EVENTS)), np.empty(_EVENTS, np.uint32)
    _, kinds, rows, width = tables.shape
    for first in range(0, len(rate), _EVENTS):
        size = min(_EVENTS, len(rate) - first)
        along, across, weight = scratch[1, :size], scratch[2, :size], rate[first : first + size]
        for b in range(len(places)):
            site_row(
                packed, first, places[b, 0], places[b, 1], places[b, 2], scratch[0, :size], along, across
            )
            shift = places[b, 3] - _LN_FIRST
            for k in range(size):
                x = min(max((along[k] + shift) * (1 / _LN_STEP), 0.0), _LN_NODES - 1.001)
                y = min(max((across[k] ** 2 - least_variance) * (1 / _VARIANCE_STEP), 0.0), rows - 1.001)
                column, row = np.int32(x), np.int32(y)
                along[k], across[k], cell[k] = x - column, y - row, row * width + column
            for kind in range(kinds):
                table, sums, annual = tables[b, kind].ravel(), by_event[kind, first : first + size], 0.0
                for k in range(size):
                    i, j, one = np.uint64(cell[k]), np.uint64(cell[k] + width), np.uint64(1)
                    low = table[i] + along[k] * (table[i + one] - table[i])
                    high = table[j] + along[k] * (table[j + one] - table[j])
                    mean = low + across[k] * (high - low)
                    sums[k] += mean
                    annual += weight[k] * mean
                by_building[kind, b] += annual
