"""Rows that have a position."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.mesh import mesh_cell
from eqres_xl.spec.sources import NOT_A_MESH
from eqres_xl.tables.reader import Table


@dataclass(frozen=True)
class Sites:
    """`lat` and `lon` have the centres of mesh codes filled in; the other columns are in `table`."""

    table: Table
    lat: Floats
    lon: Floats

    def __len__(self) -> int:
        return len(self.lat)


def place_by_mesh(table: Table) -> Mask:
    """Put the rows that have only a mesh code at its centre. Return True for those rows."""
    by_mesh = table.given("mesh") & ~table.any_given(["lat", "lon"])
    unreadable = np.zeros(len(table), dtype=bool)
    for row in np.flatnonzero(by_mesh):
        cell = mesh_cell(table["mesh"][row])
        if cell:
            table["lat"][row], table["lon"][row] = cell.centre
        else:
            unreadable[row] = True
    table.reject(unreadable, "mesh", lambda row: NOT_A_MESH.format(value=table["mesh"][row]))
    return by_mesh
