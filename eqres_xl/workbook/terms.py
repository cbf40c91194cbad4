"""The `Values` with which a loss model's curves come out as formulas instead of numbers."""

from __future__ import annotations

from dataclasses import dataclass, field

from eqres_xl.spec.constants import Constant
from eqres_xl.workbook.formulas import const


@dataclass(frozen=True)
class Term:
    """A piece of formula that can be added, subtracted, multiplied and divided."""

    text: str
    is_compound: bool = False  # it needs brackets within another

    def __add__(self, other: Term | float) -> Term:
        return _joined(self, "+", other)

    def __sub__(self, other: Term | float) -> Term:
        return _joined(self, "-", other)

    def __mul__(self, other: Term | float) -> Term:
        return _joined(self, "*", other)

    def __truediv__(self, other: Term | float) -> Term:
        return _joined(self, "/", other)


@dataclass
class Terms:
    read: set[Constant] = field(default_factory=set)  # the constants that have been asked for

    def __getitem__(self, constant: Constant) -> Term:
        self.read.add(constant)
        return Term(const(constant))

    def exp(self, power: Term) -> Term:
        return Term(f"EXP({power.text})")

    def max(self, first: Term, second: Term) -> Term:
        return Term(f"MAX({first.text},{second.text})")


def _joined(left: Term, operator: str, right: Term | float) -> Term:
    if not isinstance(right, Term):
        right = Term(f"{right:.15G}", is_compound=right < 0)
    operands = (f"({term.text})" if term.is_compound else term.text for term in (left, right))
    return Term(operator.join(operands), is_compound=True)
