"""Simulates earthquakes on a portfolio, a chunk of draws at a time."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, STRUCTURE, Inventory
from eqres_xl.building.tree_kernels import downtime_share, partner_of, price_frame
from eqres_xl.compute import Floats, Ints, Progress, kernel, map_chunks, no_progress
from eqres_xl.hazard.motion import motions
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.estimates import Shares
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.insurance import Cover, payments
from eqres_xl.portfolio.normals import RANGE_STREAMS, STREAMS, Keys, Singles, fill_normals, fill_uniforms
from eqres_xl.portfolio.plan import Draws
from eqres_xl.portfolio.residuals import Residuals

_COMPONENTS = len(COMPONENTS)
_LOSS, _BUSINESS, _DAMAGED, _CLOSED, _CLOSED_DAYS = range(5)
# A chunk holds about this many losses, but enough draws to fill vector registers.
_CHUNK_LOSSES, _FEWEST_DRAWS, _MOST_DRAWS = 2**18, 32, 1024


class Outcomes(NamedTuple):
    """The portfolio's totals, each of shape (draws,). Money is in million yen."""

    loss: Floats
    business_loss: Floats
    damaged: Floats  # buildings with any loss
    closed: Floats  # buildings with any downtime
    closed_days: Floats  # until the last building reopens
    ceded: Floats  # paid by insurance for damage
    ceded_business: Floats  # paid by insurance for business loss


class Losses(NamedTuple):
    loss: Floats  # (buildings, draws), million yen
    days: Floats  # (buildings, draws), downtime in days
    totals: Floats  # (5, draws), the first five of Outcomes


class _Room(NamedTuple):
    """The working arrays of `_damage`, which takes one building at a time."""

    # By draw.
    normal: Singles  # sets a component's capacity
    within: Singles  # the place of the losses within their ranges, from -1/2 to 1/2
    reached: Ints
    level: Ints  # a component's damage state, 0 for none
    pair: Ints  # the frame's state × the number of states + its partner's
    loss: Floats
    width: Floats
    downtime: Floats
    standing: Floats  # 0 where the foundation has failed
    # By a component's damage state, "no damage" first.
    cost_of: Floats
    width_of: Floats
    days_of: Floats
    # As `price_frame` fills it, and views of its two halves by `pair`.
    frame_loss: Floats
    frame_cost: Floats
    frame_width: Floats

    @classmethod
    def allocate(cls, inventory: Inventory, draws: int) -> _Room:
        states = int(inventory.states.max()) + 1
        frame_loss = np.zeros((2, states, states))
        arrays = [
            *np.empty((2, draws), np.float32),
            *np.empty((3, draws), np.int64),
            *np.empty((4, draws)),
            *np.zeros((3, states)),
            frame_loss,
            *frame_loss.reshape(2, -1),
        ]
        return cls._make(arrays)


class Simulator:
    """Draws each building's motion, damage state and loss in the earthquakes that it is given.

    A building's ln motion is ln amplification + ln median + σ × residual.
    """

    def __init__(self, portfolio: Portfolio, shaking: Shaking, residuals: Residuals) -> None:
        self.portfolio, self.shaking, self.residuals = portfolio, shaking, residuals
        self._vectors = portfolio.vectors
        self._log_amplification = np.log(portfolio.amplification)
        self._chunk = int(np.clip(_CHUNK_LOSSES // portfolio.size // 32 * 32, _FEWEST_DRAWS, _MOST_DRAWS))

    def run(self, draws: Draws, covers: Sequence[Cover] = (), progress: Progress = no_progress) -> Outcomes:
        """Return the portfolio's totals in each draw, with what the covers pay."""

        def work(start: int, stop: int) -> Floats:
            loss, days, totals = self.losses(draws.take(slice(start, stop)))
            if not covers:
                return np.vstack([totals, np.zeros((2, stop - start))])
            business_loss = days * self.portfolio.inventory.daily_loss[:, None]
            return np.vstack([totals, *payments(covers, loss, business_loss)])

        rows = np.hstack(list(map_chunks(work, draws.size, self._chunk, progress)))
        return Outcomes(*rows)

    def shares(self, draws: Draws, weight: Floats, progress: Progress = no_progress) -> Shares:
        """Each building's share of the draws' losses under these weights, by simulating them again."""
        rows = np.flatnonzero(np.repeat(weight.reshape(-1, 2).any(axis=1), 2))

        def work(start: int, stop: int) -> Shares:
            chunk = rows[start:stop]
            return Shares.of(self.losses(draws.take(chunk)).loss * weight[chunk])

        nothing = Shares.of(np.zeros((self.portfolio.size, 2)))
        return sum(map_chunks(work, len(rows), self._chunk, progress), nothing)

    def group_losses(
        self, draws: Draws, group: Ints, groups: int, progress: Progress = no_progress
    ) -> Floats:
        """The summed loss by group and draw. `group` is that of each building."""
        summed = np.zeros((groups, draws.size))

        def work(start: int, stop: int) -> None:
            loss = self.losses(draws.take(slice(start, stop))).loss
            for building, row in enumerate(group.tolist()):
                summed[row, start:stop] += loss[building]

        list(map_chunks(work, draws.size, self._chunk, progress))
        return summed

    def losses(self, draws: Draws) -> Losses:
        """Return every building's loss and downtime in these draws. All of it is held in memory."""
        events, row = np.unique(draws.event, return_inverse=True)
        motion = motions(self.shaking.packed, self._vectors, events)
        scatter = self.residuals.at_sites(draws.residual, draws.key, self.shaking.truncation)
        loss, days = np.empty((2, self.portfolio.size, draws.size))
        totals = np.zeros((5, draws.size))
        _surface_motion(*motion, row, self._log_amplification, self.residuals.site, scatter, loss)
        inventory = self.portfolio.inventory
        _damage(inventory, draws.key, _Room.allocate(inventory, draws.size), loss, days, totals)
        return Losses(loss, days, totals)


@kernel(fastmath={"contract"})
def _surface_motion(
    ln_median: Floats,
    sigma: Floats,
    row: Ints,
    log_amplification: Floats,
    site: Ints,
    scatter: Singles,
    out: Floats,
) -> None:
    for b in range(len(site)):
        s = site[b]
        for d in range(len(row)):
            r = np.uint64(row[d])
            out[b, d] = log_amplification[b] + ln_median[r, b] + sigma[r, b] * scatter[s, d]


# Without reference counts, which cost more than the arithmetic where a chunk has few draws.
@kernel(fastmath={"contract", "nnan", "nsz"}, _nrt=False)
def _damage(
    inventory: Inventory, keys: Keys, room: _Room, table: Floats, days: Floats, totals: Floats
) -> None:
    """Turn a table of log motions, by building and draw, into losses, fill in `days`, and add to the totals.

    One normal number sets a component's capacity for all its states, so a state is reached only
    through those before it, which caps curves that cross. One uniform number places all the building's
    losses within their ranges.
    """
    normal, within, reached, level, pair, loss, width, downtime, standing = room[:9]
    cost_of, width_of, days_of, frame_loss, frame_cost, frame_width = room[9:]
    count, most = len(keys), len(cost_of)
    for b in range(len(table)):
        motion, whole, ranged = table[b], 0.0, False
        partner = partner_of(inventory, b)
        for d in range(count):
            loss[d], width[d], downtime[d], standing[d], pair[d] = 0.0, 0.0, 0.0, 1.0, 0
        for c in range(_COMPONENTS):
            cost, first, states = inventory.cost[b, c], inventory.first[b, c], inventory.states[b, c]
            whole += cost
            if states == 0:
                continue
            fill_normals(keys, STREAMS * b + c, normal)
            for d in range(count):
                reached[d], level[d] = 1, 0
            for s in range(first, first + states):
                low, high = inventory.loss_low[s, c], inventory.loss_high[s, c]
                ranged |= high > low
                cost_of[s - first + 1], width_of[s - first + 1] = cost * (low + high) / 2, cost * (high - low)
                days_of[s - first + 1] = downtime_share(inventory, b, s)
                median, spread = inventory.log_scale[b, c] + inventory.log_median[s], inventory.log_std[s]
                for d in range(count):
                    reached[d] &= motion[d] > median + spread * normal[d]
                    level[d] += reached[d]
            for d in range(count):
                downtime[d] = max(downtime[d], days_of[np.uint64(level[d])])
            if inventory.follows_frame[b, c]:
                stride = most if c == STRUCTURE else 1
                for d in range(count):
                    pair[d] += stride * level[d]
                continue
            for d in range(count):
                loss[d] += cost_of[np.uint64(level[d])]
            for d in range(count if ranged else 0):
                width[d] += width_of[np.uint64(level[d])]
            for s in range(states if c == FOUNDATION else 0):
                if inventory.loss_low[first + s, c] >= 1:
                    for d in range(count):
                        standing[d] *= level[d] <= s
        price_frame(inventory, b, partner, frame_loss)
        for d in range(count):
            loss[d] += frame_cost[np.uint64(pair[d])]
        if ranged:
            fill_uniforms(keys, RANGE_STREAMS + b, within)
            for d in range(count):
                loss[d] += (width[d] + frame_width[np.uint64(pair[d])]) * within[d]
        closure = inventory.construction_days[b] * inventory.daily_loss[b]
        for d in range(count):
            motion[d] = loss[d] * standing[d] + whole * (1 - standing[d])
            downtime[d] = max(downtime[d], 1 - standing[d])
        for d in range(count):
            totals[_LOSS, d] += motion[d]
            totals[_DAMAGED, d] += motion[d] > 0
        for d in range(count):
            totals[_BUSINESS, d] += closure * downtime[d]
            totals[_CLOSED, d] += downtime[d] > 0
        period = inventory.construction_days[b]
        for d in range(count):
            days[b, d] = period * downtime[d]
            totals[_CLOSED_DAYS, d] = max(totals[_CLOSED_DAYS, d], days[b, d])
