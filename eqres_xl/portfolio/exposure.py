"""Buildings at their places."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.geometry import unit_vectors


class Portfolio(NamedTuple):
    inventory: Inventory
    lat: Floats
    lon: Floats
    amplification: Floats

    @property
    def size(self) -> int:
        return self.inventory.size

    @property
    def total_cost(self) -> float:
        return float(self.inventory.cost.sum())

    @property
    def vectors(self) -> Floats:
        return unit_vectors(self.lat, self.lon)

    def take(self, rows: Ints) -> Portfolio:
        return Portfolio(self.inventory.take(rows), self.lat[rows], self.lon[rows], self.amplification[rows])
