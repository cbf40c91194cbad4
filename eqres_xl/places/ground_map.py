"""The built-in ground: the mean of J-SHIS's amplification over the land of each 1 km mesh, in 5% steps."""

from __future__ import annotations

from functools import cache

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.mesh import has_mesh
from eqres_xl.places.stored import stored_arrays

STEP = 1.05
UNITY = 64  # the stored step of an amplification of 1; 0 is water
SIDE = 80  # 1 km meshes along a first-order mesh, which is one stored tile
_PER_LAT, _PER_LON = 120, 80  # 1 km meshes to a degree
_NEIGHBOURS = ((-1, -1), (-1, 0), (-1, 1), (0, -1), (0, 1), (1, -1), (1, 0), (1, 1))  # north and east


def cell_indices(lat: Floats, lon: Floats) -> tuple[Ints, Ints]:
    """Return the row and column of each place's 1 km mesh, counted from the equator and from 100°E."""
    row = np.floor(lat * _PER_LAT + 1e-7).astype(np.int64)
    column = np.floor((lon - 100) * _PER_LON + 1e-7).astype(np.int64)
    return row, column


def mapped_amplification(lat: Floats, lon: Floats) -> Floats:
    """Return each place's amplification, which is NaN at sea, abroad and where there is no position.

    A mesh of water beside land takes its neighbours' mean.
    """
    factor = np.full(len(lat), np.nan)
    inside = has_mesh(lat, lon)
    row, column = cell_indices(lat[inside], lon[inside])
    steps = _steps(row, column).astype(float)
    water = steps == 0
    around = np.array([_steps(row[water] + north, column[water] + east) for north, east in _NEIGHBOURS])
    land = np.count_nonzero(around, axis=0)
    steps[water] = np.where(land > 0, np.round(around.sum(axis=0) / np.maximum(land, 1)), np.nan)
    factor[inside] = np.round(STEP ** (steps - UNITY), 2)
    return factor


@cache
def _tile_numbers() -> Ints:
    """Return the stored tile of each first-order mesh code. Tile 0 is all water."""
    codes = stored_arrays("ground.npz")["codes"]
    numbers = np.zeros(10_200, dtype=np.int64)
    numbers[codes] = np.arange(len(codes))
    return numbers


def _steps(row: Ints, column: Ints) -> Ints:
    tile = _tile_numbers()[row // SIDE * 100 + column // SIDE]
    return stored_arrays("ground.npz")["tiles"][tile, row % SIDE, column % SIDE].astype(np.int64)
