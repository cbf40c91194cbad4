"""The active faults round a site, and their map."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import KM_PER_DEGREE, Patches, great_circle
from eqres_xl.hazard.motion import distances
from eqres_xl.spec.figures import Map, MapLines, MapPoints
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join, say

_REACH = 150  # km: farther faults are off the map, and not worth naming
_HALF_HEIGHT = 52  # km from the site to the top of the map
_SHAPE = 1.62  # the map's width over its height
_MOST_NAMED = 5
_TRACE = [0, 1, 5]  # among the points of a plane's outline: the ends of its upper edge, and the gap
_MINOR_FAULTS = "Other active faults"  # the model's one source for all faults outside the major zones
_MINOR = Text("a minor fault", "主要活断層帯以外の活断層")
_NUMBERED = Text("{n}: {name}, {km:.0f}\u00a0km", "{n}: {name} {km:.0f}\u00a0km")
_NEAREST = Text(
    "The nearest active fault in the source model is {name}, {km:.0f} km from the site to its plane.",
    "震源モデルの活断層のうち敷地に最も近いのは{name}で、断層面までの距離は約 {km:.0f} km である。",
)
_NEAREST_MAJOR = Text(
    "Its nearest major fault is {name}, at {km:.0f} km.",
    "同モデルの主要活断層帯では{name}が最も近く、約 {km:.0f} km である。",
)
_NONE_NEAR = Text(
    "The model has no active fault within {km} km.", "{km} km 以内に、震源モデルの活断層はない。"
)
_TITLE = Text("Active faults near the site", "敷地周辺の活断層")
_NOTE = Text(
    "Upper edges of the model's faults; plate boundaries are not drawn.",
    "線はモデルの断層面の上端。プレート境界は図示していない。",
)


class Fault(NamedTuple):
    name: Words
    distance: float  # km from the site to its plane
    trace: Floats  # shape (2, planes, 3): latitudes and longitudes of each upper edge's ends, then NaN


def nearby_faults(events: EventSet, lat: float, lon: float) -> list[Fault]:
    """Return the model's active faults within reach of a site, the nearest first."""
    mapped = events.take((np.diff(events.patch_start) > 0) & (events.kind == CRUSTAL))
    distance = distances(mapped, lat, lon)
    faults = []
    for source in np.unique(mapped.source[distance <= _REACH]):
        ruptures = (mapped.source == source) & (distance <= _REACH)
        planes = Patches(*np.unique(mapped.take(ruptures).patches, axis=1))
        trace = np.reshape(planes.outlines(), (2, len(planes.lat), -1))[:, :, _TRACE]
        name = events.names[source]
        if say(name, "en") == _MINOR_FAULTS:
            name = _MINOR
        faults.append(Fault(name, float(distance[ruptures].min()), trace))
    return sorted(faults, key=lambda fault: fault.distance)


def nearest_fault(faults: Sequence[Fault]) -> Text:
    """Name the nearest of these faults, and the nearest major one if that is another."""
    if not faults:
        return _NONE_NEAR.format(km=_REACH)
    sentences = [_NEAREST.format(name=faults[0].name, km=faults[0].distance)]
    major = next((fault for fault in faults if fault.name != _MINOR), None)
    if major and major is not faults[0]:
        sentences.append(_NEAREST_MAJOR.format(name=major.name, km=major.distance))
    return join(sentences, SENTENCES)


def fault_map(lat: float, lon: float, faults: Sequence[Fault]) -> Map:
    """Map the faults round a site.

    The nearest major faults are numbered, since names would hide one another where faults are dense.
    """
    half_height = _HALF_HEIGHT / KM_PER_DEGREE
    half_width = _SHAPE * half_height / math.cos(math.radians(lat))
    site = Text("Site", "対象地")
    layers: list[MapLines | MapPoints] = [MapPoints(site, [lat], [lon], "star", 15, names=[site])]
    numbered: list[Floats] = []
    for fault in faults:
        position = _number_position(fault, lat, lon)
        label = BLANK
        on_map = abs(position[0] - lat) < half_height and abs(position[1] - lon) < half_width
        if on_map and fault.name != _MINOR and len(numbered) < _MOST_NAMED:
            numbered.append(position)
            label = _NUMBERED.format(n=len(numbered), name=fault.name, km=fault.distance)
        layers.append(MapLines(label, fault.trace[0], fault.trace[1], "fault"))
    if numbered:
        lats, lons = np.transpose(numbered)
        numbers = [str(number) for number in range(1, len(numbered) + 1)]
        layers.append(MapPoints("", lats, lons, size=4, names=numbers))
    extent = (lat - half_height, lat + half_height, lon - half_width, lon + half_width)
    return Map("faults", _TITLE, layers, extent=extent, note=_NOTE)


def _number_position(fault: Fault, lat: float, lon: float) -> Floats:
    """Return a point of the trace that is near the site, but clear of its ends, where faults meet."""
    along = np.array([0.2, 0.5, 0.8])
    points = (fault.trace[:, :, :1] * (1 - along) + fault.trace[:, :, 1:2] * along).reshape(2, -1)
    return np.asarray(points[:, np.argmin(great_circle(lat, lon, points[0], points[1]))])
