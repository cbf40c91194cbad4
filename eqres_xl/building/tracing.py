"""Constants as the loss models read them, with a record of which buildings rest on which."""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from eqres_xl.building.curves import BuiltInCurve, Curve, Numbers
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.spec.constants import Constant, Constants


class TracedConstants(NamedTuple):
    constants: Constants
    used: Marks[Constant]

    def read(self, constant: Constant, rows: Mask) -> float:
        """The constant's value for these buildings. With none, it does not count as used, and is NaN."""
        if not np.count_nonzero(rows):
            return np.nan
        self.used.add(rows, constant)
        return self.constants[constant]

    def curve(self, make: BuiltInCurve, rows: Mask) -> Curve:
        curve, reading = _evaluate(make, tuple(self.constants.overrides.items()))
        self.used.add(rows, *self.constants.adopt(reading))
        return curve

    def with_default(self, given: Floats, rows: Mask, constant: Constant) -> Floats:
        """`given`, with the constant in place of NaN in these rows."""
        unset = rows & np.isnan(given)
        if not np.count_nonzero(unset):
            return given
        return np.where(unset, self.read(constant, unset), given)


@lru_cache(maxsize=256)
def _evaluate(make: BuiltInCurve, overrides: tuple[tuple[str, float], ...]) -> tuple[Curve, Constants]:
    """The curve, and the record of the constants that it read. Worksheet functions ask again and again."""
    reading = Constants(dict(overrides))
    return make(Numbers(reading)), reading
