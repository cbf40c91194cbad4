"""What a loss model is: its curves, and the rules that give each building one of them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from typing import ClassVar, NamedTuple

import numpy as np

from eqres_xl.building.curves import BuiltInCurve, Curve
from eqres_xl.building.facts import Facts
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec.constants import Constant

BY_IS_CURVE = "is"


class Assignment(NamedTuple):
    """A built-in curve, and the buildings that take it."""

    curve: str  # a key of the model's `curves`
    rows: Mask
    scale: Floats  # (n,), on its medians


class LossModel(ABC):
    """Each method is given the facts of all n buildings, and `rows` marks those that take this model."""

    key: ClassVar[str]
    # Every built-in curve, for the engine and the live workbook. BY_IS_CURVE is that of an Is value of 1.
    curves: ClassVar[Mapping[str, BuiltInCurve]]
    pml_method: ClassVar[str] = "exact"
    # The tops of ranges of loss, which a user's constants must not make fall from state to state.
    rising_tops: ClassVar[tuple[tuple[Constant, ...], ...]] = ()

    # Every component is a branch of its own. So it needs costs by component, and has nothing for wood.
    parts_apart: ClassVar[bool] = False
    # The loss of all that the structure's curve stands for is reported as one, under the structure.
    one_whole: ClassVar[bool] = False
    # It reads the seismic code, Qu/Qun, Z, storeys, use and floor area.
    takes_design: ClassVar[bool] = False
    # It reads base isolation and the strength factor.
    takes_strength: ClassVar[bool] = True

    @abstractmethod
    def method(self, facts: Facts) -> Ints:
        """How each structure is modelled if it has no curve of its own: positions in METHODS."""

    @abstractmethod
    def frames(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Iterator[Assignment]:
        """The curves of the structures that have none of their own."""

    def strength(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
        """The further factor on each structure's medians, which stays when its Is value changes."""
        return np.ones(len(rows))

    def equipment(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Assignment | None:
        """The curve of a second branch, which damages the components that the frame does."""
        return None

    def own_frame(self, curve: Curve, rows: Mask, constants: TracedConstants) -> Curve:
        """A user's curve, as this model takes it for the structure."""
        return curve._replace(states=[state._replace(grade="") for state in curve.states])

    def soft_ground(
        self, facts: Facts, rows: Mask, amplification: Floats, constants: TracedConstants
    ) -> Floats:
        """The factor on a motion that is bedrock times `amplification`, for the loss."""
        return np.ones(len(rows))
