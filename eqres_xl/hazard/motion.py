"""The ground motion that an event set causes under a model, on the model's reference ground."""

from __future__ import annotations

import math
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard import motion_arrays
from eqres_xl.hazard import motion_layout as k
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import KM_PER_DEGREE, Patches, heading_vectors, unit_vectors
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.motion_layout import Packed
from eqres_xl.hazard.trench import axis_arcs
from eqres_xl.spec.ground_motion import CRUSTAL

_MOST_PLACES = 64
_NO_TRENCH = np.empty((0, 4, 3))
_GEOMETRIES: WeakKeyDictionary[EventSet, dict[str, Packed]] = WeakKeyDictionary()


class Motion(NamedTuple):
    """A lognormal motion: the natural logarithm of its median, and its log standard deviation."""

    ln_median: Floats
    sigma: Floats


def pack(events: EventSet, model: Model, max_distance: float = math.inf) -> Packed:
    """Work out, once, all that depends on the event alone. Past `max_distance` km there is no motion."""
    packed = _pack_geometry(events, model.distance)
    table = packed.events.copy()
    table[k.OFFSET2] += model.offset_squared(events.depth)
    table[k.CUT_OFF] = np.sqrt(max_distance**2 + model.offset_squared(events.depth))
    table[k.LEVEL : k.SIGMA + 1] = model.terms(events.magnitude, events.depth, events.kind)
    table[k.CEILING] = table[k.LEVEL]
    if model.takes_path_terms and events.path.any():
        level, per_km, most = events.path.T
        table[k.CEILING] += most
        table[k.LEVEL] += level
        table[k.PER_TRENCH_KM] = per_km
        packed = packed._replace(trench=axis_arcs())
    if model.nied_sigma:
        pgv = model.nied_sigma.terms(events.magnitude, events.depth, events.kind)
        crustal, size = events.kind == CRUSTAL, np.exp(pgv.level)
        table[k.REACH] = np.where(crustal, k.CRUSTAL_FAR_KM, size / k.WEAK_PGV - pgv.near)
        table[k.V_SIZE : k.V_DECAY + 1] = np.where(crustal, 0.0, size), pgv.near, pgv.decay
    return packed._replace(events=table)


def motions(packed: Packed, sites: Floats, events: Ints | slice = slice(None)) -> Motion:
    """Return the motion of each event at each site, in the model's unit, as arrays of shape (events, sites).

    `sites` is `unit_vectors(lat, lon)`, of shape (3, sites).
    """
    from eqres_xl.hazard.motion_kernels import event_rows

    if isinstance(events, slice):
        events = np.arange(*events.indices(packed.events.shape[1]))
    motion = Motion(*np.empty((2, len(events), sites.shape[1])))
    event_rows(packed, np.ascontiguousarray(events, np.int64), np.ascontiguousarray(sites), *motion)
    return motion


def site_motion(packed: Packed, lat: float, lon: float) -> Motion:
    """Return the motion of every event at one site, as arrays of shape (events,)."""
    return Motion(*_site_row(packed, lat, lon)[1:])


def distances(events: EventSet, lat: float, lon: float, measure: str = "rupture") -> Floats:
    """The distance in km from one site to every event, by a key of `spec.ground_motion.DISTANCES`."""
    return np.asarray(_site_row(_pack_geometry(events, measure), lat, lon)[0])


def nearest_distances(events: EventSet, lat: Floats, lon: Floats, measure: str) -> Floats:
    """Return a lower bound on each event's distance in km to the nearest site, shape (events,).

    It is exact for up to 64 places.
    """
    places = np.unique(np.column_stack([lat, lon]), axis=0)
    slack, step = 0.0, 0.05
    while len(places) > _MOST_PLACES:
        step *= 2
        places = np.unique(np.round(np.column_stack([lat, lon]) / step), axis=0) * step
        slack = step * KM_PER_DEGREE * math.sqrt(0.5)
    packed = _pack_geometry(events, measure)
    nearest = np.full(len(events), math.inf)
    for place_lat, place_lon in places:
        np.minimum(nearest, _site_row(packed, place_lat, place_lon, len(places))[0], out=nearest)
    return np.maximum(nearest - slack, 0.0)


def _site_row(packed: Packed, lat: float, lon: float, sites: int = 1) -> Floats:
    count = packed.events.shape[1]
    if count * sites <= motion_arrays.MOST_PAIRS:
        return motion_arrays.site_row(packed, unit_vectors(lat, lon))
    from eqres_xl.hazard.motion_kernels import site_row

    rows = np.empty((3, count))
    x, y, z = unit_vectors(lat, lon)
    site_row(packed, 0, x, y, z, rows[0], rows[1], rows[2])
    return rows


def _pack_geometry(events: EventSet, measure: str) -> Packed:
    """Not to be changed: it is kept for as long as the events are."""
    known = _GEOMETRIES.setdefault(events, {})
    if measure not in known:
        known[measure] = _geometry(events, measure)
    return known[measure]


def _geometry(events: EventSet, measure: str) -> Packed:
    table = np.zeros((k.V_DECAY + 1, len(events)))
    table[k.X : k.Z + 1] = unit_vectors(events.lat, events.lon)
    table[k.CUT_OFF] = math.inf
    table[k.NEAR] = 1.0  # keeps the median finite at no distance until a model is filled in
    if measure in ("hypocentral", "epicentral"):
        table[k.OFFSET2] = events.depth**2 if measure == "hypocentral" else 0.0
        return Packed(table, np.zeros_like(events.patch_start), _pack_patches(Patches.none()), _NO_TRENCH)
    counts = np.diff(events.patch_start)
    if measure == "surface":
        patches = _pack_patches(events.patches.projected())
    else:
        patches = _pack_patches(events.patches)
        table[k.OFFSET2] = np.where(counts == 0, events.top**2, 0.0)
    centres = np.repeat(table[k.X : k.Z + 1], counts, axis=1)
    reach = motion_arrays.arc(patches[:, k.CENTRE : k.CENTRE + 3].T - centres)
    reach += np.hypot(patches[:, k.HALF_LENGTH], patches[:, k.HALF_WIDTH])
    table[k.RADIUS] = events.radius
    table[k.RADIUS, counts > 0] = np.maximum.reduceat(reach, events.patch_start[:-1][counts > 0])
    return Packed(table, events.patch_start, patches, _NO_TRENCH)


def _pack_patches(patches: Patches) -> Floats:
    lat, lon, dip = patches.lat, patches.lon, np.radians(patches.dip)
    centre, along = unit_vectors(lat, lon), heading_vectors(lat, lon, patches.strike)
    rows = [
        *centre,
        *along,
        *np.cross(along, centre, axis=0),
        *(patches.depth, np.cos(dip), np.sin(dip), patches.length / 2, patches.width / 2),
    ]
    return np.ascontiguousarray(np.transpose(rows))
