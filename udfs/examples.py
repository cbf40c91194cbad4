"""The functions' examples, evaluated with no Excel."""

from __future__ import annotations

import math
from typing import Any

from eqres_xl.spec.text import Lang

from .cells import Cells, Origin
from .declare import Function
from .evaluate import evaluate


def gives_its_example(function: Function, lang: Lang = "en") -> bool:
    """Evaluate the function's example, and return whether it gives the expected value."""
    example = function.example
    left_out = [None] * (len(function.arguments) - len(example.arguments))
    values = [*example.arguments, *left_out]
    cells = [_cells(argument.key, value) for argument, value in zip(function.arguments, values, strict=True)]
    rows = evaluate(function, cells, lang).rows
    row, column = example.at or (1, 1)
    if row > len(rows) or column > len(rows[0]):
        return False
    result = rows[row - 1][column - 1]
    if isinstance(example.expected, str):
        return bool(result == example.expected)
    return type(result) is float and math.isclose(result, example.expected, rel_tol=example.tolerance)


def _cells(key: str, value: Any) -> Cells:
    if isinstance(value, list):  # a range, at A1 of a sheet that is named after the argument
        return Cells(value, key, Origin("", key, 1, 1))
    return Cells([[value]], key)
