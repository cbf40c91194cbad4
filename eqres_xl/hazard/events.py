"""Event sets: the earthquakes that sources expand into, each with an annual rate."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.geometry import Patches
from eqres_xl.spec.ground_motion import CRUSTAL

if TYPE_CHECKING:
    from eqres_xl.spec.text import Words

_COLUMNS = ("rate", "magnitude", "kind", "lat", "lon", "depth", "radius", "top", "source", "path")


@dataclass(frozen=True, eq=False)
class EventSet:
    """Event i is centred at (lat, lon, depth) and belongs to the source `names[source[i]]`.

    Its rupture is the patches `patch_start[i] : patch_start[i + 1]`. Without any, it is a horizontal disc
    of `radius` km at the depth `top`, which is a point when the radius is 0.
    """

    rate: Floats
    magnitude: Floats
    kind: Ints  # positions in spec.ground_motion.KINDS
    lat: Floats
    lon: Floats
    depth: Floats
    radius: Floats
    top: Floats
    source: Ints
    names: Sequence[Words]
    patch_start: Ints
    patches: Patches
    # Shape (events, 3): a correction to the ln median at the trench axis (see `trench`), its growth per km
    # of the site's distance from the axis, and the most that it may be.
    path: Floats

    @classmethod
    def points(
        cls,
        rate: ArrayLike,
        lat: ArrayLike,
        lon: ArrayLike,
        depth: ArrayLike,
        magnitude: ArrayLike,
        kind: ArrayLike = CRUSTAL,
        source: ArrayLike = 0,
        names: Sequence[Words] = ("",),
    ) -> EventSet:
        """Point events. The arguments broadcast, and are then flattened."""
        columns = np.broadcast_arrays(rate, magnitude, lat, lon, depth, kind, source)
        rates, magnitudes, lats, lons, depths = (column.astype(float).ravel() for column in columns[:5])
        kinds, sources = (column.astype(np.int64).ravel() for column in columns[5:])
        no_radius, no_patches = np.zeros_like(rates), np.zeros(len(rates) + 1, dtype=np.int64)
        place = (lats, lons, depths, no_radius, depths)
        return cls(
            rates,
            magnitudes,
            kinds,
            *place,
            sources,
            names,
            no_patches,
            Patches.none(),
            np.zeros((len(rates), 3)),
        )

    @classmethod
    def joined(cls, parts: Sequence[EventSet]) -> EventSet:
        """All the events, in order. Sources of the same name become one."""
        names = list(dict.fromkeys(name for part in parts for name in part.names))
        position = {name: index for index, name in enumerate(names)}
        parts = [
            replace(part, source=np.array([position[name] for name in part.names], np.int64)[part.source])
            for part in parts
        ]
        counts = np.concatenate([[0], *(np.diff(part.patch_start) for part in parts)])
        return cls(
            **{key: np.concatenate([getattr(part, key) for part in parts]) for key in _COLUMNS},
            names=names,
            patch_start=np.cumsum(counts, dtype=np.int64),
            patches=Patches(*np.concatenate([part.patches for part in parts], axis=1)),
        )

    def __len__(self) -> int:
        return len(self.rate)

    def take(self, rows: Ints | Mask | slice) -> EventSet:
        """Some of the events. The sources keep their numbers."""
        start, kept = patch_rows(self.patch_start, rows)
        return replace(
            self,
            **{key: getattr(self, key)[rows] for key in _COLUMNS},
            patch_start=start,
            patches=Patches(*(column[kept] for column in self.patches)),
        )


def patch_rows(patch_start: Ints, rows: Ints | Mask | slice) -> tuple[Ints, Ints]:
    """For some of the events: their own `patch_start`, and the positions of their patches among all."""
    first = patch_start[:-1][rows]
    counts = patch_start[1:][rows] - first
    start = np.zeros(len(counts) + 1, dtype=np.int64)
    np.cumsum(counts, out=start[1:])
    return start, np.repeat(first - start[:-1], counts) + np.arange(start[-1])


def on_known_fault(events: EventSet) -> Mask:
    """Return true for each event whose source has only rupture planes, shape (events,).

    A zone's large earthquakes have planes too, but its small ones do not.
    """
    zones = events.source[np.diff(events.patch_start) == 0]
    return ~np.isin(events.source, zones)
