"""How the within-event residuals of ground motion at two sites are correlated."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.correlation import BY_MEASURE


class SpatialCorrelation(NamedTuple):
    """The correlation exp(−k x^δ) at a distance of x km (BCP paper, eq. 9).

    The between-event residual is common to all sites.
    """

    k: float
    delta: float

    @classmethod
    def of(cls, measure: str, constants: Constants) -> SpatialCorrelation:
        """For "pgv" or "pga"."""
        k, delta = BY_MEASURE[measure]
        return cls(constants[k], constants[delta])

    def at(self, distance: ArrayLike) -> Floats:
        return np.asarray(np.exp(-self.k * np.asarray(distance, dtype=float) ** self.delta))
