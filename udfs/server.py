"""What the add-in's VBA calls, through xlwings' COM server."""

from __future__ import annotations

from itertools import zip_longest
from typing import Any

import xlwings as xw

from eqres_xl.spec.errors import Problem

from .cells import Cells, ExcelError, Origin
from .declare import Function
from .evaluate import Outcome, evaluate
from .failures import STALE
from .functions import all_functions
from .protocol import read_block, records
from .reasons import remember


@xw.func
@xw.arg("arguments", ndim=2, err_to_str=True)
def call_function(name: str, lang: str, places: str, *arguments: list[Any]) -> list[list[Any]]:
    """Evaluate a formula. `places` has a record for its own cell, and then one for each argument.

    Numbers go back as floats and error values as integers, which the VBA passes to CVErr.
    """
    (own, *_), *described = records(places)
    function = all_functions().get(name)
    if function is None or len(arguments) > len(function.arguments):
        outcome = Outcome.failed(ExcelError.NAME, Problem(STALE))
    else:
        outcome = evaluate(function, _cells(function, arguments, described), "ja" if lang == "ja" else "en")
    if formula := Origin.parse(own):
        remember(formula, outcome)
    for row, column in outcome.reasons:
        if isinstance(outcome.rows[row][column], ExcelError):
            outcome.rows[row][column] = int(outcome.rows[row][column])
    return outcome.rows


@xw.func
@xw.arg("blocks", ndim=2, err_to_str=True)
def press_button(request: str, *blocks: list[Any]) -> str:
    """Do a ribbon button's work on the workbook's cells, a block for each sheet."""
    from .ribbon.press import press

    return press(request, blocks)


def _cells(function: Function, arguments: tuple[list[Any], ...], described: list[list[str]]) -> list[Cells]:
    """An add-in from an earlier release lacks the newest arguments, which are then blank."""
    cells = []
    for argument, block, fields in zip_longest(function.arguments, arguments, described):
        rows, origin = read_block(block, fields or [""])
        cells.append(Cells(rows, argument.key, origin))
    return cells
