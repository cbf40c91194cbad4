"""What the add-in's VBA calls, through xlwings' COM server."""

from __future__ import annotations

from functools import cache
from typing import Any

import xlwings as xw

from eqres_xl.spec.errors import Problem
from eqres_xl.spec.text import Lang

from .background import ENGINE
from .cells import Cells, ExcelError, Origin
from .declare import Function, Table
from .evaluate import Outcome, evaluate
from .failures import STALE
from .functions import all_functions
from .protocol import for_values, read_block, records
from .reasons import remember
from .ribbon import running


# xlwings' usual converters take three times as long as assessing a large table, and read #SPILL! as a number.
@xw.func
@xw.arg("request", "raw")
@xw.ret("raw")
def call_function(*request: Any) -> list[list[Any]]:
    """Evaluate a formula, given its name, language, places and arguments.

    `places` has a record for its own cell, and then one for each argument.

    Numbers go back as floats and error values as integers, which the VBA passes to CVErr.
    """
    name, lang, places, *arguments = request
    formula_record, *argument_records = records(places)
    function = all_functions().get(name)
    if function is None or len(arguments) > len(function.arguments):
        outcome = Outcome.failed(ExcelError.NAME, Problem(STALE))
    else:
        # Excel calculates nothing while a button waits, so any press still at work has been abandoned.
        running.cancel()
        with ENGINE:
            outcome = evaluate(function, _cells(function, arguments, argument_records), _language(lang))
    if formula := Origin.parse(formula_record[0]):
        remember(formula, outcome)
    for row, column in outcome.reasons:
        if isinstance(outcome.rows[row][column], ExcelError):
            outcome.rows[row][column] = int(outcome.rows[row][column])
    return outcome.rows


@xw.func
@xw.arg("blocks", "raw")
def press_button(request: str, *blocks: Any) -> str:
    """Begin a ribbon button's work on the workbook's cells, a block for each sheet.

    While the reply is a "progress" step, the VBA calls `await_button`.
    """
    return running.start(request, blocks)


@xw.func
def await_button(lang: str) -> str:
    """Wait a moment for the press under way, and return its steps or a "progress" step."""
    return running.outcome(_language(lang))


@xw.func
def cancel_button(lang: str) -> bool:
    running.cancel()
    return True


def _language(lang: str | None) -> Lang:
    return "ja" if lang == "ja" else "en"


def _cells(function: Function, blocks: list[Any], argument_records: list[list[str]]) -> list[Cells]:
    """Return the cells of each of the function's arguments.

    An argument that is left out arrives as None with no origin, or not at all if no later one is given.
    """
    cells = [_left_out(argument.key) for argument in function.arguments]
    sent = zip(function.arguments, blocks, argument_records, strict=False)
    for index, (argument, block, fields) in enumerate(sent):
        if block is None and not fields[0]:
            continue
        if not isinstance(argument, Table):
            fields = for_values(fields)
        cells[index] = read_block(block, fields, argument.key)
    return cells


@cache
def _left_out(key: str) -> Cells:
    return Cells([[None]], key)
