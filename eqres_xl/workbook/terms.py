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
    """Gives each constant as its cell's name, and records which were asked for."""

    read: set[Constant] = field(default_factory=set)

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
    return Term(_bracketed(left) + operator + _bracketed(right), is_compound=True)


def _bracketed(term: Term) -> str:
    return f"({term.text})" if term.is_compound else term.text
