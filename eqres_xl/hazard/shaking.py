"""An event set under a ground-motion model, and the hazard that it gives."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Mask, Progress, no_progress, run_chunks
from eqres_xl.hazard import motion_arrays
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import unit_vectors
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.motion import nearest_distances, pack, site_motion
from eqres_xl.hazard.motion_layout import NO_MOTION, SIGMA, Z_FIRST, Z_LAST, Z_STEPS, Packed
from eqres_xl.hazard.recurrence import Renewal

# Merging events needs a smooth distribution, and pays only when they are many.
_MERGE_FROM_EVENTS, _MERGE_FROM_SIGMA, _MERGE_FROM_TRUNCATION = 2000, 0.2, 1.0
_PAIRS_PER_CHUNK = 4_000_000
_SITE_OVERHEAD = 10_000  # the work at a site beside its events, in events


class Hazard(NamedTuple):
    rates: Floats  # (sites, levels): annual rates of exceedance
    values: Floats  # (sites, target rates): the motion exceeded at each rate, or 0 where none is


@dataclass(frozen=True, eq=False)
class Shaking:
    """Residuals are normal within ±`truncation` sigmas; an event past `max_distance` km gives no motion."""

    events: EventSet
    model: Model
    truncation: float = math.inf
    max_distance: float = math.inf
    renewals: tuple[Renewal, ...] = ()  # only `chances_within` tells them from Poisson sources

    @cached_property
    def packed(self) -> Packed:
        """For `motion.motions`, `motion.site_motion` and the kernels. The cut-off is built in."""
        return pack(self.events, self.model, self.max_distance)

    def take(self, rows: Ints | Mask) -> Shaking:
        return self.of(self.events.take(rows))

    def of(self, events: EventSet) -> Shaking:
        """Other events, as Poisson sources, under the same model."""
        return replace(self, events=events, renewals=())

    def near(self, lat: Floats, lon: Floats) -> Shaking:
        """Without the events that the cut-off keeps from all of these sites."""
        if math.isinf(self.max_distance):
            return self
        reaching = nearest_distances(self.events, lat, lon, self.model.distance) <= self.max_distance
        return replace(self, events=self.events.take(reaching))

    def hazard(
        self,
        lat: ArrayLike,
        lon: ArrayLike,
        levels: ArrayLike = (),
        target_rates: ArrayLike = (),
        progress: Progress = no_progress,
        *,
        compiled: bool = False,
    ) -> Hazard:
        """Sum ν(a) = Σ νᵢ Φ(ln(Aᵢ / a) / β) over the events, on the reference ground (BCP paper, eq. 2).

        Args:
            lat, lon: The sites in degrees, shape (sites,).
            levels: The motions a in the model's unit, shape (levels,) or (sites, levels).
            target_rates: Annual rates at which the motion is wanted, shape (target rates,).
            compiled: Whether the kernel is known to be compiled already. If not, a small sum does without it.
        """
        sites = np.ascontiguousarray(unit_vectors(lat, lon).reshape(3, -1).T)
        ln_levels = np.log(np.atleast_1d(np.asarray(levels, dtype=float)))
        ln_levels = np.broadcast_to(ln_levels, (len(sites), ln_levels.shape[-1]))
        targets = np.array(target_rates, dtype=float, ndmin=1)
        result = Hazard(np.empty(ln_levels.shape), np.empty((len(sites), len(targets))))
        packed, rate, tail = self.packed, np.ascontiguousarray(self.events.rate), _tail(self.truncation)
        if self.truncation == 0:
            packed, tail = pack(self.events, self.model.with_sigma(0.0), self.max_distance), _tail(math.inf)
        merge = bool(
            len(rate) >= _MERGE_FROM_EVENTS
            and self.truncation >= _MERGE_FROM_TRUNCATION
            and packed.events[SIGMA].min() >= _MERGE_FROM_SIGMA
        )
        if compiled or self._repays_compiling(sites):
            from eqres_xl.hazard.exceedance_kernels import site_hazard
        else:
            site_hazard = motion_arrays.site_hazard

        def work(start: int, stop: int) -> None:
            rows = slice(start, stop)
            result.rates[rows], result.values[rows] = site_hazard(
                packed, rate, sites[rows], tail, merge, ln_levels[rows].copy(), targets
            )

        run_chunks(work, len(sites), max(1, _PAIRS_PER_CHUNK // (len(rate) + _SITE_OVERHEAD)), progress)
        return result

    def _repays_compiling(self, sites: Floats) -> bool:
        """For sites of shape (n, 3). The first stands for all in how many events reach it."""

        def too_many(events: int) -> bool:
            return len(sites) * (events + _SITE_OVERHEAD) > motion_arrays.MOST_PAIRS

        return too_many(len(self.events)) and too_many(len(motion_arrays.within_reach(self.packed, sites[0])))

    def chances_within(
        self, years: float, lat: ArrayLike, lon: ArrayLike, levels: ArrayLike, rates: Floats
    ) -> Floats:
        """Return the probability of exceeding each level at least once within `years`.

        `rates` are those that `hazard` found for the levels. They and the result have shape (sites, levels).
        """
        compiled = bool(self.renewals) and self._repays_compiling(unit_vectors(lat, lon).reshape(3, -1).T)

        def in_one_cycle(ruptures: EventSet) -> Floats:
            return self.of(ruptures).hazard(lat, lon, levels, compiled=compiled).rates

        poisson, chance = np.array(rates), np.zeros_like(rates)
        for renewal in self.renewals:
            expected = each = in_one_cycle(renewal.whole)
            if renewal.halves:
                first, second = map(in_one_cycle, renewal.halves)
                expected = each + first + second
                each = expected - first * second / renewal.halves[0].rate.sum()
            poisson -= renewal.rate * expected
            chance += (1 - chance) * renewal.cycle.chance_within(years, np.minimum(each, 1.0))
        return chance - (1 - chance) * np.expm1(-years * np.maximum(poisson, 0.0))

    def event_rates(self, lat: float, lon: float, levels: ArrayLike) -> Floats:
        """Shape (levels, events): how often each event exceeds each level at one site."""
        ln_median, sigma = site_motion(self.packed, lat, lon)
        scatter = np.maximum(sigma, 1e-12) if self.truncation else 1e-12
        z = (np.log(np.asarray(levels, dtype=float))[:, None] - ln_median) / scatter
        chance = motion_arrays.chance(z, _tail(self.truncation or math.inf))
        return np.where(ln_median == NO_MOTION, 0.0, chance * self.events.rate)


@cache
def _normal_tail() -> Floats:
    points = np.arange(Z_FIRST * Z_STEPS, Z_LAST * Z_STEPS) / Z_STEPS
    return np.array([math.erfc(z) / 2 for z in (points / math.sqrt(2)).tolist()])


@lru_cache(maxsize=8)
def _tail(truncation: float) -> Floats:
    lost = math.erfc(max(truncation, 1e-6) / math.sqrt(2)) / 2
    tail = np.clip((_normal_tail() - lost) / (1 - 2 * lost), 0.0, 1.0)
    tail[0], tail[-2:] = 1.0, 0.0
    return tail
