"""What the add-in's VBA calls, through xlwings' COM server. Nothing else is reachable from Excel."""

from __future__ import annotations

from typing import Any

import xlwings as xw

from eqres_xl.spec.text import Lang

from .cells import Cells, ExcelError, Origin, name_errors
from .evaluate import evaluate
from .functions import all_functions
from .reasons import remember


@xw.func
@xw.arg("arguments", ndim=2, err_to_str=True)
def call_function(name: str, lang: str, origins: str, *arguments: Any) -> list[list[Any]]:
    """Evaluate a formula. `origins` places its own cell and then each argument, a line each.

    Numbers go back as floats and error values as integers, which the VBA passes to CVErr.
    """
    function = all_functions()[name]
    formula, *places = map(Origin.parse, (origins or "").split("\n"))
    cells = [
        Cells(name_errors(rows), argument.key, origin)
        for argument, rows, origin in zip(function.arguments, arguments, places, strict=True)
    ]
    outcome = evaluate(function, cells, _language(lang))
    if formula:
        remember(formula, outcome)
    for row, column in outcome.reasons:
        if isinstance(outcome.rows[row][column], ExcelError):
            outcome.rows[row][column] = int(outcome.rows[row][column])
    return outcome.rows


def _language(code: str) -> Lang:
    return "ja" if code == "ja" else "en"
