"""Fragility curves: lognormal damage states, and what each state costs."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from eqres_xl.building.inventory import COMPONENTS
from eqres_xl.spec.constants import Constant, Constants

if TYPE_CHECKING:
    from eqres_xl.spec.text import Words

NO_GRADE = -1
# A float in the engine. In the live workbook it is a term of a formula, which adds and multiplies alike.
Number = Any


class State(NamedTuple):
    """P(this state or worse | V) = Φ(ln(V / median) / log_std), as in the EQRES paper, §5."""

    label: Words
    median: Number  # cm/s, or cm/s² in a curve of PGA
    log_std: Number
    low: Sequence[Number]  # the ends of its range of loss, as a ratio of each of the COMPONENTS' cost
    high: Sequence[Number]
    downtime_ratio: Number = 0.0  # of the construction period
    closed_days: Number = 0.0  # at least, but no more than the construction period
    grade: str = ""  # its place on the common scale, GRADES, where it has one


class Curve(NamedTuple):
    states: Sequence[State]  # mildest first
    measure: str = "pgv"


def for_all(ratio: Number) -> tuple[Number, ...]:
    """The same loss ratio for every component."""
    return (ratio,) * len(COMPONENTS)


class Values(Protocol):
    """What a built-in curve is made from: numbers for the engine, and formulas for the live workbook."""

    def __getitem__(self, constant: Constant) -> Number: ...

    def exp(self, power: Number) -> Number: ...

    def max(self, first: Number, second: Number) -> Number: ...


BuiltInCurve = Callable[[Values], Curve]


class Numbers:
    """The engine's `Values`."""

    def __init__(self, constants: Constants) -> None:
        self.constants = constants

    def __getitem__(self, constant: Constant) -> float:
        return self.constants[constant]

    def exp(self, power: float) -> float:
        return math.exp(power)

    def max(self, first: float, second: float) -> float:
        return max(first, second)
