"""Areas and faults, and the events that they expand into."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import (
    EARTH_RADIUS,
    Patches,
    azimuth,
    coordinates,
    destination,
    great_circle,
    inside_polygon,
    unit_vectors,
)

_LEAST_CELLS_ACROSS, _MOST_SAMPLES_ACROSS, _SAMPLES_PER_CELL = 20, 2400, 4


def area_points(lat: Floats, lon: Floats, step: float) -> tuple[Floats, Floats, Floats]:
    """Cut a polygon into cells, and return each centroid's latitude, longitude and share of the area.

    `lat` and `lon` are the corners, in degrees. A cell is `step` km wide, or less in a small polygon.
    """
    centre = coordinates(unit_vectors(lat, lon).mean(axis=1))
    # Lambert's azimuthal projection keeps areas.
    radius = 2 * EARTH_RADIUS * np.sin(great_circle(*centre, lat, lon) / (2 * EARTH_RADIUS))
    heading = np.radians(azimuth(*centre, lat, lon))
    corners = radius * np.array([np.sin(heading), np.cos(heading)])
    low, span = corners.min(axis=1), np.ptp(corners, axis=1)
    cells = np.clip(np.ceil(span / step), _LEAST_CELLS_ACROSS, _MOST_SAMPLES_ACROSS).astype(int)
    samples = min(_SAMPLES_PER_CELL, _MOST_SAMPLES_ACROSS // cells.max())
    x, y = (low[axis] + span[axis] * _midpoints(cells[axis] * samples) for axis in (0, 1))
    column, row = np.nonzero(inside_polygon(x[:, None], y, corners[0], corners[1]))
    cell = column // samples * cells[1] + row // samples
    sums = np.array([np.bincount(cell, values) for values in (None, x[column], y[row])], dtype=float)
    count, east, north = sums[:, sums[0] > 0]
    distance = 2 * EARTH_RADIUS * np.arcsin(np.hypot(east, north) / count / (2 * EARTH_RADIUS))
    return *destination(*centre, np.degrees(np.arctan2(east, north)), distance), count / max(len(cell), 1)


def _midpoints(count: int) -> Floats:
    return (np.arange(count) + 0.5) / count


class Floating(NamedTuple):
    """A rupture of magnitude M covers 10^(M - area_offset) km², and moves over the fault by `step` km."""

    area_offset: float
    aspect: float
    step: float


@dataclass(frozen=True)
class Fault:
    """A surface that dips to the right of its upper edge, which runs through (lat, lon) at `top` km."""

    lat: Floats
    lon: Floats
    top: float
    dip: float
    width: float

    @classmethod
    def straight(
        cls, *, lat: float, lon: float, top: float, strike: float, dip: float, length: float, width: float
    ) -> Fault:
        """A rectangle whose upper edge starts at (lat, lon)."""
        return cls(*destination(lat, lon, strike, [0, length]), top, dip, width)

    @cached_property
    def _bends(self) -> Floats:
        """The distance along the upper edge to each of its points."""
        legs = great_circle(self.lat[:-1], self.lon[:-1], self.lat[1:], self.lon[1:])
        return np.concatenate([[0.0], np.cumsum(legs)])

    @property
    def length(self) -> float:
        return float(self._bends[-1])

    def layout(self, magnitude: float, floating: Floating | None) -> tuple[float, float, int, int]:
        """A rupture's length and width, and the numbers of its positions along strike and down dip."""
        if floating is None:
            return self.length, self.width, 1, 1
        area = 10 ** (magnitude - floating.area_offset)
        width = min(math.sqrt(area / floating.aspect), self.width)
        length = min(area / width, self.length)
        width = min(area / length, self.width)
        along, down = (math.ceil(room / floating.step) for room in (self.length - length, self.width - width))
        return length, width, max(along, 1), max(down, 1)

    def events(self, rate: float, magnitude: float, kind: int, floating: Floating | None = None) -> EventSet:
        """Equally likely ruptures of one magnitude, each with its hypocentre at its middle."""
        length, width, along, down = self.layout(magnitude, floating)
        start = np.repeat((self.length - length) * _midpoints(along), down)
        dip_middle = np.tile((self.width - width) * _midpoints(down), along) + width / 2
        first = np.maximum(start[:, None], self._bends[:-1])
        last = np.minimum(start[:, None] + length, self._bends[1:])
        event, leg = np.nonzero(last > first)
        first, last = first[event, leg], last[event, leg]
        shape = (np.full(len(leg), self.dip), last - first, np.full(len(leg), width))
        patches = Patches(*self._place((first + last) / 2, dip_middle[event]), *shape)
        lat, lon, depth, _ = self._place(start + length / 2, dip_middle)
        points = EventSet.points(rate / len(start), lat, lon, depth, magnitude, kind)
        return replace(points, patch_start=np.searchsorted(event, np.arange(len(start) + 1)), patches=patches)

    def _place(self, along: Floats, down: Floats) -> tuple[Floats, Floats, Floats, Floats]:
        """The latitude, longitude, depth and strike at these distances along strike and down dip."""
        leg = np.clip(np.searchsorted(self._bends, along) - 1, 0, len(self.lat) - 2)
        begin = self.lat[leg], self.lon[leg]
        edge = destination(
            *begin, azimuth(*begin, self.lat[leg + 1], self.lon[leg + 1]), along - self._bends[leg]
        )
        strike = azimuth(*edge, self.lat[leg + 1], self.lon[leg + 1])
        dip = math.radians(self.dip)
        lat, lon = destination(*edge, strike + 90, down * math.cos(dip))
        # Meridians converge, so the strike turns on the way down a wide fault.
        turn = (lon - edge[1] + 180) % 360 - 180
        return lat, lon, self.top + down * math.sin(dip), strike + turn * np.sin(np.radians(lat))
