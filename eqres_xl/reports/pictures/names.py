"""Placing the names of points on a map so that none covers another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from numpy.typing import NDArray

from eqres_xl.reports.pictures.frame import HALO
from eqres_xl.reports.pictures.style import INK

MAX_NAMES = 80
_GAPS = (2.5, 12.0, 24.0, 40.0, 60.0)  # points from marker to name; all but the first get a leader line
_ANGLES = np.radians([0, 180, 90, 270, 40, 140, 320, 220, 20, 160, 340, 200, 65, 115, 295, 245])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]).round(6)

Boxes = NDArray[np.float64]  # rows of left, bottom, right, top, in points


class Name(NamedTuple):
    text: str
    lon: float
    lat: float
    diameter: float


def place_names(axes: Axes, names: Sequence[Name], keep_clear: Sequence[Artist]) -> int:
    """Write each name in the nearest free place, in order, and return how many found none."""
    if not names:
        return 0
    axes.apply_aspect()
    to_points = 72 / axes.figure.dpi
    centres = axes.transData.transform([(name.lon, name.lat) for name in names]) * to_points
    radii = np.array([[name.diameter / 2] for name in names])
    room = _Room(
        _box(axes),
        np.hstack([centres - radii, centres + radii]),
        np.array([_box(artist) for artist in keep_clear]).reshape(-1, 4),
    )
    placed = 0
    for name, centre in zip(names[:MAX_NAMES], centres, strict=False):
        label = axes.annotate(name.text, (name.lon, name.lat), (0, 0), textcoords="offset points")
        label.set(size=8, ha="center", va="center", path_effects=HALO, zorder=9, in_layout=False)
        half_size = np.ptp(_box(label).reshape(2, 2), axis=0) / 2 + 1
        free_place = room.claim(centre, name.diameter / 2, half_size)
        if free_place is None:
            label.remove()
            continue
        middle, leader = free_place
        label.xyann = tuple(middle - centre)
        if len(leader):
            line = axes.transData.inverted().transform(leader[[0, -1]] / to_points)
            axes.plot(*line.T, color=INK, linewidth=0.5, zorder=3.9, scalex=False, scaley=False)
        placed += 1
    return len(names) - placed


def _box(artist: Any) -> Boxes:
    return np.array(artist.get_window_extent().extents) * 72 / artist.figure.dpi


@dataclass
class _Room:
    """What is taken on a map. Names avoid everything; leader lines may cross marks, but not writing."""

    frame: Boxes
    marks: Boxes
    writing: Boxes

    def claim(self, centre: Boxes, radius: float, half: Boxes) -> tuple[Boxes, Boxes] | None:
        """Take the nearest free box of half-size `half`. Return its middle, and points along its leader."""
        for gap in _GAPS:
            middles = centre + _DIRECTIONS * (radius + gap) + np.sign(_DIRECTIONS) * half
            boxes = np.hstack([middles - half, middles + half])
            within = ((boxes[:, :2] >= self.frame[:2]) & (boxes[:, 2:] <= self.frame[2:])).all(axis=1)
            for box in boxes[within & ~_overlap(boxes, self.marks) & ~_overlap(boxes, self.writing)]:
                count = int(gap / 2) if gap > _GAPS[0] else 0
                leader = np.linspace(centre, np.clip(centre, box[:2], box[2:]), count)
                dots = np.hstack([leader - 0.5, leader + 0.5])
                if not _overlap(dots, self.writing).any():
                    self.marks = np.vstack([self.marks, dots])
                    self.writing = np.vstack([self.writing, box])
                    return (box[:2] + box[2:]) / 2, leader
        return None


def _overlap(boxes: Boxes, others: Boxes) -> NDArray[np.bool_]:
    """Whether each of `boxes` overlaps any of `others`."""
    meet = (boxes[:, None, :2] < others[:, 2:]) & (boxes[:, None, 2:] > others[:, :2])
    return np.asarray(np.any(np.all(meet, axis=2), axis=1))
