"""The Japan model's events."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import as_file, files
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Ints
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import Patches
from eqres_xl.hazard.ground_motion import Model, si_midorikawa_1999
from eqres_xl.hazard.recurrence import Cycle, Renewal, SourceModel, bpt_probability
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.hazard.trench import path_terms
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.japan import source_names
from eqres_xl.spec.source_constants import (
    JAPAN_MAX_DISTANCE,
    NANKAI_PROBABILITY,
    RENEWAL_START,
    RENEWAL_WINDOW,
    TRENCH_LIMIT,
)

if TYPE_CHECKING:
    from eqres_xl.spec.text import Text, Words

EVENT_COLUMNS = ("rate", "magnitude", "lat", "lon", "depth", "radius", "top")
_MOST_KEPT = 2  # models under different constants, each of some 25 MB
_NANKAI, _NANKAI_YEARS = 0, 30.0  # its place among the cycles, and the period of its published chance
_NANKAI_PARTS = slice(0, 5), slice(5, 7), slice(7, 9)  # of its ruptures: whole, western half, eastern half


@cache
def _stored() -> dict[str, NDArray[Any]]:
    with as_file(files(__package__) / "data" / "japan.npz") as path, np.load(path) as arrays:
        return dict(arrays)


def japan_sources(constants: Constants) -> SourceModel:
    """Finite ruptures first, then the background. Calls with equal constants share one: never change it."""
    start = constants[RENEWAL_START]
    if NANKAI_PROBABILITY.key in constants.overrides:
        nankai = constants[NANKAI_PROBABILITY]
    else:
        nankai = None
        constants.cite(replace(constants.describe(NANKAI_PROBABILITY), value=_nankai_probability(start)))
    return _sources(start, constants[RENEWAL_WINDOW], constants[TRENCH_LIMIT], nankai)


def japan_events(constants: Constants) -> EventSet:
    return japan_sources(constants).events


def japan_shaking(constants: Constants) -> Shaking:
    """The events with the model and the cut-off that they were built for, kept ready from call to call."""
    sources = japan_sources(constants)
    model = si_midorikawa_1999.pgv_model(constants)
    return _shaking(sources, model, constants[JAPAN_MAX_DISTANCE])


def scenario_ruptures() -> tuple[EventSet, list[str]]:
    """J-SHIS's ruptures that a scenario can name, at a rate of 1, and their sources' English names."""
    return _stored_events("scenario_"), _stored()["scenario_sources"].tolist()


def source_group(name: Words) -> Words:
    """The Earthquake Research Committee's group of a source. A fault zone or a user's source is its own."""
    if isinstance(name, str):
        return name
    return _groups().get(name, name)


def source_groups(names: Sequence[Words]) -> tuple[Ints, list[Words]]:
    """For each source the position of its group, and the groups' names."""
    groups = [source_group(name) for name in names]
    position = {name: index for index, name in enumerate(dict.fromkeys(groups))}
    return np.array([position[name] for name in groups], dtype=np.int64), list(position)


def event_groups(events: EventSet) -> tuple[Ints, list[Words]]:
    """For each event the position of its group, and the groups' names."""
    group, names = source_groups(events.names)
    return group[events.source], names


@cache
def _groups() -> dict[Text, Text]:
    sources, groups = (source_names(_stored()[key].tolist()) for key in ("names", "groups"))
    return dict(zip(sources, groups, strict=True))


@lru_cache(maxsize=_MOST_KEPT)
def _shaking(sources: SourceModel, model: Model, max_distance: float) -> Shaking:
    return Shaking(sources.events, model, max_distance=max_distance, renewals=sources.renewals)


@lru_cache(maxsize=_MOST_KEPT)
def _sources(start: float, window: float, trench_limit: float, nankai: float | None) -> SourceModel:
    # As stored, an event of a cycle has its chance in one cycle for a rate.
    stored, cycle_of = _stored_events(), _stored()["cycle"]
    pacific = _stored()["pacific"][stored.source]
    stored = replace(stored, path=path_terms(np.where(pacific, stored.depth, 0.0), trench_limit))
    rate, renewals = stored.rate.copy(), []
    for index, cycle in enumerate(_cycles(start, nankai)):
        members = np.flatnonzero(cycle_of == index)
        if _is_poisson(cycle):
            rate[members] /= cycle.interval
            continue
        cycle_rate = cycle.rate(window)
        rate[members] *= cycle_rate
        if index == _NANKAI:
            whole, west, east = (stored.take(members[part]) for part in _NANKAI_PARTS)
            renewals.append(Renewal(cycle, cycle_rate, whole, halves=(west, east)))
        else:
            renewals.append(Renewal(cycle, cycle_rate, stored.take(members)))
    return SourceModel(replace(stored, rate=rate), tuple(renewals))


def _stored_events(prefix: str = "") -> EventSet:
    """Without the trench correction."""
    stored = {key.removeprefix(prefix): array for key, array in _stored().items() if key.startswith(prefix)}
    columns: dict[str, Any] = {key: stored[key].astype(float) for key in EVENT_COLUMNS}
    columns |= {key: stored[key].astype(np.int64) for key in ("kind", "source", "patch_start")}
    columns["magnitude"] = columns["magnitude"].round(3)
    columns["path"] = np.zeros((len(columns["rate"]), 3))
    names = source_names(stored["names"].tolist())
    return EventSet(**columns, names=names, patches=Patches(*stored["patches"].astype(float)))


def _cycles(start: float, nankai: float | None) -> list[Cycle]:
    """As they stand in the year `start`, and with this chance of a Nankai earthquake, if one is given."""
    cycles = [
        Cycle(interval, start - last if start >= math.floor(last) else math.nan, aperiodicity)
        for interval, last, aperiodicity in _stored()["cycles"].tolist()
    ]
    if nankai is not None and _is_poisson(cycles[_NANKAI]):
        cycles[_NANKAI] = cycles[_NANKAI]._replace(interval=-_NANKAI_YEARS / math.log1p(-nankai))
    elif nankai is not None:
        cycles[_NANKAI] = cycles[_NANKAI].with_probability(nankai, _NANKAI_YEARS)
    return cycles


def _is_poisson(cycle: Cycle) -> bool:
    """So it is taken in a year before its last earthquake, since the one before that is not stored."""
    return math.isnan(cycle.elapsed)


@lru_cache(maxsize=_MOST_KEPT)
def _nankai_probability(start: float) -> float:
    cycle = _cycles(start, None)[_NANKAI]
    if _is_poisson(cycle):
        return round(-math.expm1(-_NANKAI_YEARS / cycle.interval), 2)
    return round(float(bpt_probability(*cycle, _NANKAI_YEARS)), 2)
