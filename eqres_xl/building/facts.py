"""What is known of buildings, and which way of modelling each that leads to."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.inventory import FOUNDATION, STRUCTURE
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec.building_constants import MURAO_TYPES

if TYPE_CHECKING:
    from eqres_xl.building.models.model import LossModel

METHODS = ("curve", "is", "murao", "after_1994", "wood", "qu_qun", "new_code")
BY_CURVE, BY_IS, BY_MURAO, AFTER_1994, BY_WOOD, BY_QU_QUN, BY_NEW_CODE = range(len(METHODS))
TYPES = (*MURAO_TYPES, "W")
RC, WOOD = TYPES.index("RC"), TYPES.index("W")
NO_CURVE = NO_TYPE = -1


@dataclass(frozen=True)
class ModelChoice:
    """Which loss model each of n buildings takes."""

    size: int
    rows: Mapping[LossModel, Mask]  # only the models that some building takes

    def where(self, holds: Callable[[LossModel], bool]) -> Mask:
        """The buildings of whose model this holds."""
        found = np.zeros(self.size, dtype=bool)
        for model, rows in self.rows.items():
            if holds(model):
                found |= rows
        return found

    def of(self, row: int) -> LossModel:
        return next(model for model, rows in self.rows.items() if rows[row])

    @cached_property
    def parts_apart(self) -> Mask:
        return self.where(lambda model: model.parts_apart)

    @cached_property
    def one_whole(self) -> Mask:
        return self.where(lambda model: model.one_whole)

    @cached_property
    def takes_design(self) -> Mask:
        return self.where(lambda model: model.takes_design)

    @cached_property
    def takes_strength(self) -> Mask:
        return self.where(lambda model: model.takes_strength)


@dataclass(frozen=True, kw_only=True)
class Facts:
    """What is known of n buildings. NaN is "not given"."""

    models: ModelChoice
    cost: Floats  # (n, 5), million yen; a whole cost that is not split stands as the structure's
    has_cost: Mask  # elsewhere `cost` holds shares that sum to 1, so that losses are ratios
    ownership: Floats
    is_value: Floats
    qu_qun: Floats
    zone_factor: Floats  # 1 where none is given
    new_code: Mask  # built to the 1981 code
    structure: NDArray[np.int8]  # positions in TYPES
    year: Floats  # which chooses the era
    storeys: Floats
    piloti: Floats  # the shape factor, 1 with none
    isolated: Mask
    strength_factor: Floats
    curve: Ints  # (n, 5) positions among the user's curves
    in_pga: Mask  # the structure's own curve is in PGA
    median: Floats  # (n, 5)
    log_std: Floats  # (n, 5)
    construction_days: Floats
    daily_loss: Floats

    @cached_property
    def method(self) -> NDArray[np.int8]:
        """How the structure is modelled: by its own curve, or else as its loss model says."""
        method = np.zeros(self.models.size, dtype=np.int8)
        for model, rows in self.models.rows.items():
            np.copyto(method, model.method(self), where=rows, casting="unsafe")
        method[self.curve[:, STRUCTURE] != NO_CURVE] = BY_CURVE
        return method

    @cached_property
    def own_fragility(self) -> Mask:
        """(n, 5): the components with a curve, a median or a log standard deviation of their own."""
        return np.asarray((self.curve != NO_CURVE) | ~(np.isnan(self.median) & np.isnan(self.log_std)))

    @cached_property
    def apart(self) -> Mask:
        """(n, 5): the components that are a branch of their own, which the frame does not damage."""
        apart = self.own_fragility | self.models.parts_apart[:, None]
        apart[:, STRUCTURE] = False
        return apart

    @cached_property
    def one_state(self) -> Mask:
        """(n, 5): the components with a single damage state, whose median is given or is the default."""
        present = self.cost > 0
        present[:, FOUNDATION] |= ~np.isnan(self.median[:, FOUNDATION])
        return np.asarray(present & self.apart & (self.curve == NO_CURVE))
