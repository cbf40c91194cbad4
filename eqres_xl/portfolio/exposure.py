"""Buildings at their places."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.geometry import unit_vectors


class Portfolio(NamedTuple):
    """Buildings with their positions in degrees and their site amplification, each of shape (n,)."""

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

    def holding(self, held: Mask) -> Portfolio:
        """Return the portfolio in which only the `held` buildings can lose anything.

        The others keep their rows, so that every building keeps its random numbers.
        """
        inventory = self.inventory._replace(
            cost=self.inventory.cost * held[:, None],
            daily_loss=self.inventory.daily_loss * held,
            states=self.inventory.states * held[:, None],
        )
        return self._replace(inventory=inventory)

    def joined(self, other: Portfolio) -> Portfolio:
        """These buildings, and then the other's."""
        later = other.inventory._replace(first=other.inventory.first + len(self.inventory.log_median))
        pairs = ([getattr(self.inventory, name), getattr(later, name)] for name in Inventory._fields)
        inventory = Inventory._make(np.concatenate(pair) for pair in pairs)
        return Portfolio(
            inventory,
            np.concatenate([self.lat, other.lat]),
            np.concatenate([self.lon, other.lon]),
            np.concatenate([self.amplification, other.amplification]),
        )
