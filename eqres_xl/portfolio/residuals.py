"""The scatter of ground motion at each building, and how it is shared between buildings.

Sites are drawn one after another, from coarse spacing to fine, each given its nearest predecessors
(Vecchia's method). Work and memory grow with the number of sites, not with its square, and the result is
exact while every site can have all its predecessors as neighbours.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri

from eqres_xl.compute import Floats, Ints, Progress, kernel, map_chunks, no_progress
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.geometry import EARTH_RADIUS
from eqres_xl.portfolio.normals import MOTION_STREAM, STREAMS, Keys, Singles, fill_normals

NEIGHBOURS = 40
_SAME_PLACE_DIGITS = 8  # of a unit vector: 6 cm
_NUGGET = 1e-9  # keeps the equations solvable for sites that are all but perfectly correlated


class Residuals(NamedTuple):
    """Building b's residual is `between` × the event's + `within` × that of site `site[b]`.

    Site s has `own[s]` × a fresh normal number + the sum of `weights[s]` × its `neighbours[s]`.
    """

    between: float
    within: float
    site: Ints
    neighbours: Ints
    weights: Floats
    own: Floats
    places: Floats  # (sites, 3) unit vectors; none where place does not matter

    @classmethod
    def independent(cls, buildings: int) -> Residuals:
        return cls._unplaced(0.0, 1.0, np.arange(buildings))

    @classmethod
    def full(cls, buildings: int) -> Residuals:
        return cls._unplaced(1.0, 0.0, np.zeros(buildings, np.int64))

    @classmethod
    def spatial(
        cls,
        vectors: Floats,
        split: tuple[float, float],
        law: SpatialCorrelation,
        progress: Progress = no_progress,
    ) -> Residuals:
        """For buildings at `unit_vectors(lat, lon)`, with sigma split between and within events."""
        places, site = np.unique(vectors.T.round(_SAME_PLACE_DIGITS), axis=0, return_inverse=True)
        order = _coarse_to_fine(places)
        places = places[order]
        neighbours, weights, own = _conditionals(places, 0, law, progress)
        return cls(*split, np.argsort(order)[site.ravel()], neighbours, weights, own, places)

    @classmethod
    def _unplaced(cls, between: float, within: float, site: Ints) -> Residuals:
        none = (site[-1] + 1, 0)
        return cls(
            between,
            within,
            site,
            np.zeros(none, np.int64),
            np.zeros(none),
            np.ones(none[0]),
            np.zeros((0, 3)),
        )

    def moved(self, buildings: Ints, vectors: Floats, law: SpatialCorrelation) -> Residuals:
        """With some buildings at new places. All others keep their random numbers."""
        known = len(self.places)
        new, position = np.unique(vectors.T.round(_SAME_PLACE_DIGITS), axis=0, return_inverse=True)
        places, site = np.concatenate([self.places, new]), self.site.copy()
        site[buildings] = known + position.ravel()
        added = _conditionals(places, known, law)
        neighbours, weights, own = (np.concatenate(pair) for pair in zip(self[3:6], added, strict=True))
        return self._replace(site=site, neighbours=neighbours, weights=weights, own=own, places=places)

    def extended(self, vectors: Floats, law: SpatialCorrelation | None) -> Residuals:
        """With further buildings after the last. All others keep their random numbers."""
        size = len(self.site) + vectors.shape[1]
        if law is None:
            return self._unplaced(self.between, self.within, np.arange(size))
        longer = self._replace(site=np.resize(self.site, size))
        return longer.moved(np.arange(len(self.site), size), vectors, law)

    def at_sites(self, common: Floats, keys: Keys, truncation: float = math.inf) -> Singles:
        """The total residuals in sigmas, by site and draw, given each draw's between-event residual."""
        field = np.empty((len(self.own), len(keys)), np.float32)
        _draw_sites(self.neighbours, self.weights, self.own, keys, field)
        field *= np.float32(self.within)
        field += (self.between * common).astype(np.float32)
        if math.isfinite(truncation):  # quantile for quantile, so that each site keeps its hazard curve
            lost = ndtr(-truncation)
            field[:] = -np.sign(field) * ndtri(lost + (1 - 2 * lost) * ndtr(-np.abs(field)))
        return field


@kernel(fastmath={"contract"})
def _draw_sites(neighbours: Ints, weights: Floats, own: Floats, keys: Keys, field: Singles) -> None:
    total = np.empty(len(keys), np.float32)
    for s in range(len(own)):
        fill_normals(keys, STREAMS * s + MOTION_STREAM, total)
        for d in range(len(keys)):
            total[d] *= np.float32(own[s])
        for k in range(neighbours.shape[1]):
            weight, other = np.float32(weights[s, k]), neighbours[s, k]
            if weight != 0:
                for d in range(len(keys)):
                    total[d] += weight * field[other, d]
        for d in range(len(keys)):
            field[s, d] = total[d]


def _coarse_to_fine(places: Floats) -> Ints:
    """An order that takes one place from each cell of ever finer grids."""
    shuffled = np.argsort(np.random.PCG64(0).random_raw(len(places)))
    level = np.full(len(places), 30)
    for depth in range(19, -1, -1):
        x, y, z = ((places[shuffled] + 1) * 2.0**depth).astype(np.int64).T
        level[np.unique(x << 42 | y << 21 | z, return_index=True)[1]] = depth
    return shuffled[np.argsort(level, kind="stable")]


def _conditionals(
    places: Floats, first: int, law: SpatialCorrelation, progress: Progress = no_progress
) -> tuple[Ints, Floats, Floats]:
    """The neighbours, weights and own deviation of each place from `first` on."""
    neighbours = _nearest_earlier(places, first)

    def solve(start: int, stop: int) -> Floats:
        return _regress(places, np.arange(first + start, first + stop), neighbours[start:stop], law)

    solved = np.concatenate(list(map_chunks(solve, len(neighbours), 256, progress)))
    return np.maximum(neighbours, 0), np.ascontiguousarray(solved[:, :-1]), solved[:, -1].copy()


def _nearest_earlier(places: Floats, first: int) -> Ints:
    """Padded with -1 where there are too few."""
    from scipy.spatial import KDTree

    blocks = []
    while first < len(places):
        stop = min(max(first + first // 4, first + NEIGHBOURS), len(places))
        found = KDTree(places[:stop]).query(places[first:stop], 2 * NEIGHBOURS)[1]
        later = found >= np.arange(first, stop)[:, None]
        nearest = np.argsort(later, axis=1, kind="stable")[:, :NEIGHBOURS]
        blocks.append(np.take_along_axis(np.where(later, -1, found), nearest, axis=1))
        first = stop
    return np.concatenate(blocks).astype(np.int64)


def _regress(places: Floats, sites: Ints, neighbours: Ints, law: SpatialCorrelation) -> Floats:
    """A row per site: its weights, then the deviation that its neighbours leave unexplained."""
    group = np.column_stack([neighbours, sites])
    i, j = np.triu_indices(NEIGHBOURS + 1, 1)
    chord = np.sqrt(sum((axis[group][:, i] - axis[group][:, j]) ** 2 for axis in places.T))
    distance = 2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1.0))
    matrix = np.tile(np.eye(NEIGHBOURS + 1) * (1 + _NUGGET), (len(sites), 1, 1))
    matrix[:, i, j] = matrix[:, j, i] = law.at(distance) * ((group >= 0)[:, i] & (group >= 0)[:, j])
    weights = np.linalg.solve(matrix[:, :-1, :-1], matrix[:, :-1, -1:])[..., 0]
    explained = (weights * matrix[:, :-1, -1]).sum(axis=1)
    return np.column_stack([weights, np.sqrt(np.maximum(1 - explained, 0.0))])
