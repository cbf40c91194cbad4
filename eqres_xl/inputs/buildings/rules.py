"""A rule that the engine and the live workbook both apply: its message, array test and formula together."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np

from eqres_xl.building.marks import Marks
from eqres_xl.spec.text import Text

Subject = TypeVar("Subject")
ROUNDING = 1e-9  # the relative difference under which two figures count as equal
_DECIMALS = 3  # of a ratio in a message, which shows it to 0.1%


class Figure(NamedTuple):
    """What fills a slot of a message."""

    value: Callable[[Any], Any]
    formula: str


@dataclass(frozen=True)
class Rule(Generic[Subject]):
    """`test` marks the buildings that get the message; `formula` says the same of the workbook's building.

    The formula is evaluated only for sound input. Of `figures`, the first is each building's own, and the
    others are common to all.
    """

    message: Text
    test: Callable[[Subject], Any]
    formula: str
    figures: Mapping[str, Figure] = field(default_factory=dict)


def apply_rules(rules: Iterable[Rule[Subject]], subject: Subject, warning_marks: Marks[Text]) -> None:
    """Give each rule's message to the buildings that its test marks."""
    for rule in rules:
        rows = rule.test(subject)
        if not rule.figures:
            warning_marks.add(rows, rule.message)
        elif np.count_nonzero(rows):
            values = {slot: figure.value(subject) for slot, figure in rule.figures.items()}
            slot = next(iter(values))
            own = values.pop(slot).round(_DECIMALS)
            warning_marks.add_figured(rows, own, partial(_format_message, rule.message, slot, values))


def _format_message(message: Text, slot: str, common: Mapping[str, float], figure: float) -> Text:
    return message.format(**{slot: figure}, **common)
