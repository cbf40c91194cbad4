"""Runs a declared function on cells, and lays out its result as cells."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from eqres_xl.reports.display import display_column, is_number_array
from eqres_xl.spec.errors import InputError, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang, Text

from .arguments import ArgumentError, Broadcast, read_argument
from .cells import Cells, ExcelError
from .declare import Call, Each, Function
from .failures import describe_failure
from .named_values import Pair, expand

# Excel turns a whole array from VBA into #VALUE! if one of its strings is longer.
MAX_TEXT_IN_ARRAY = 255

_NO_VALUE = Problem(Text("These inputs give no value.", "この入力に対する値はありません。"))
_NOT_FINITE = Problem(Text("These inputs give no finite value.", "この入力では有限の値になりません。"))
_COLUMNS_ONLY = Text(
    "This function gives a row for each input. Give its inputs down a column, or use TRANSPOSE.",
    "この関数は入力1件につき1行を返します。入力は縦1列で指定するか、TRANSPOSE を使ってください。",
)


@dataclasses.dataclass
class Outcome:
    """Rows of float, str, bool and ExcelError, with what EQRES_WHY says of them.

    `warnings` hold for every cell. `reasons` and `cell_warnings` are keyed by row and column, from 0.
    """

    rows: list[list[Any]]
    reasons: dict[tuple[int, int], Problem] = dataclasses.field(default_factory=dict)
    warnings: Sequence[Text] = ()
    cell_warnings: dict[tuple[int, int], Sequence[Text]] = dataclasses.field(default_factory=dict)

    @classmethod
    def failed(cls, error: ExcelError, problem: Problem) -> Outcome:
        return cls([[error]], {(0, 0): problem})

    def mark(self, row: int, column: int, error: ExcelError, problem: Problem) -> None:
        self.rows[row][column] = error
        self.reasons[row, column] = problem


def evaluate(function: Function, arguments: Sequence[Cells], lang: Lang) -> Outcome:
    """The function's result. Whatever goes wrong becomes an error value with a reason."""
    try:
        return _shorten_text(_run(function, arguments, lang))
    except ArgumentError as bad:
        return Outcome.failed(bad.error, bad.problem)
    except Exception as error:
        return Outcome.failed(ExcelError.VALUE, Problem(describe_failure(error)))


def _run(function: Function, arguments: Sequence[Cells], lang: Lang) -> Outcome:
    pairs = expand(list(zip(function.arguments, arguments, strict=True)))
    values = {}
    to_broadcast = []
    for argument, cells in pairs:
        if isinstance(argument, Each):
            to_broadcast.append((argument, cells))
        else:
            values[argument.key] = read_argument(argument, cells)
    by_key = {cells.key: cells for _, cells in pairs}
    given = {cells.key for _, cells in pairs if not cells.blank}
    call = Call(values, lang, lambda key: by_key[key].place(), given, arguments[0].key)
    if to_broadcast:
        broadcast = Broadcast(to_broadcast)
        values.update(broadcast.values)
        call.positions = broadcast.valid
        outcome = _run_elements(function, call, broadcast, pairs)
    else:
        outcome = _run_once(function, call)
    outcome.warnings = call.findings.warnings
    return outcome


def _result(function: Function, call: Call) -> Any:
    result = function.body(call)
    call.findings.check()
    return result


def _run_once(function: Function, call: Call) -> Outcome:
    """Run a function that has no `Each` arguments. Its alerts follow the result, in a row each."""
    result = _result(function, call)
    if isinstance(result, ResultTable):
        outcome = Outcome(_table_rows(result, call.lang))
    else:
        outcome = _with_error_values(_rows(result, call.lang))
    padding = [""] * (len(outcome.rows[0]) - 1)
    for alert in call.alerts:
        outcome.rows.append([alert(call.lang), *padding])
    return outcome


def _table_rows(table: ResultTable, lang: Lang) -> list[list[Any]]:
    """Return a table's header and rows."""
    header = [field.heading(lang) for field in table.columns]
    columns = [_column_cells(field, column, lang) for field, column in table.columns.items()]
    return [header, *map(list, zip(*columns, strict=True))]


def _column_cells(field: Field, column: Column, lang: Lang) -> list[Any]:
    if is_number_array(column) and field.kind != "flag" and not np.isinf(column).any():
        numbers = np.asarray(column, dtype=float)
        return list(np.where(np.isnan(numbers), "", numbers.astype(object)).tolist())
    cells = []
    for cell in display_column(field, column, lang):
        if cell is None:  # which Excel would show as 0
            cell = ""
        elif type(cell) is int:  # which the VBA would take for an error value
            cell = float(cell)
        cells.append(cell)
    return cells


def _run_elements(function: Function, call: Call, broadcast: Broadcast, pairs: Sequence[Pair]) -> Outcome:
    """Run a function on its `Each` arguments. An element gets a cell or a row, and a bad one its error."""
    height, width = broadcast.shape
    results = []
    span = 1  # the cells that each element's result takes
    if call.size:
        results = _rows(_result(function, call), call.lang)
    if results:
        span = len(results[0])
    errors = broadcast.errors | _rejections(call, broadcast, pairs)
    if span > 1 and width > 1:
        raise InputError(_COLUMNS_ONLY)

    def cells_of(element: int) -> list[tuple[int, int]]:
        row, first = divmod(element, width)
        return [(row, column) for column in range(first, first + span)]

    rows: list[list[Any]] = [[""] * (width * span) for _ in range(height)]
    for element, result in zip(broadcast.valid.tolist(), results, strict=True):
        row, column = divmod(element, width)
        rows[row][column : column + span] = result
    outcome = _with_error_values(rows)
    for index, warnings in call.element_warnings.items():
        for cell in cells_of(int(broadcast.valid[index])):
            outcome.cell_warnings[cell] = warnings
    for element, bad in errors.items():
        for row, column in cells_of(element):
            outcome.mark(row, column, bad.error, bad.problem)
    return outcome


def _rejections(call: Call, broadcast: Broadcast, pairs: Sequence[Pair]) -> dict[int, ArgumentError]:
    """Return the error of each element that the function's body rejected, with the cell to blame."""
    errors = {}
    for index, (key, message, error) in call.rejected.items():
        element = int(broadcast.valid[index])
        argument, cells = next(pair for pair in pairs if pair[0].key == key)
        place = cells.place(broadcast.cell_index(key, element))
        if error is None:
            error = _default_error(argument.field, call[key][index])
        errors[element] = ArgumentError(error, Problem(message, place))
    return errors


def _default_error(field: Field, value: Any) -> ExcelError:
    """Return #VALUE! for free text, and #NUM! for a number, a blank or one of the field's choices."""
    choices = [choice.key for choice in field.choices]
    if isinstance(value, str) and value and value not in choices:
        return ExcelError.VALUE
    return ExcelError.NUM


def _rows(result: Any, lang: Lang) -> list[list[Any]]:
    """Return a value, column or block as rows of cells."""
    if isinstance(result, np.ndarray):
        result = result.tolist()
    if not _is_sequence(result):
        result = [result]
    rows = []
    for item in result:
        if _is_sequence(item):
            rows.append([_cell(value, lang) for value in item])
        else:
            rows.append([_cell(item, lang)])
    return rows


def _is_sequence(item: Any) -> bool:
    """A `Text` is a tuple too, but counts as one value."""
    return isinstance(item, list | np.ndarray) or type(item) is tuple


def _cell(value: Any, lang: Lang) -> float | str | bool:
    if isinstance(value, Text):
        return value(lang)
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bool | np.bool_):
        return bool(value)
    return float(value)


def _with_error_values(rows: list[list[Any]]) -> Outcome:
    """Return these rows with #N/A for NaN, and #NUM! for infinity."""
    outcome = Outcome(rows or [[math.nan]])
    for row, cells in enumerate(outcome.rows):
        for column, cell in enumerate(cells):
            if type(cell) is not float or math.isfinite(cell):
                continue
            if math.isnan(cell):
                outcome.mark(row, column, ExcelError.NA, _NO_VALUE)
            else:
                outcome.mark(row, column, ExcelError.NUM, _NOT_FINITE)
    return outcome


def _shorten_text(outcome: Outcome) -> Outcome:
    """Cut the long strings of an array. EQRES_WHY gives them in full."""
    if len(outcome.rows) == 1 and len(outcome.rows[0]) == 1:
        return outcome
    for row, cells in enumerate(outcome.rows):
        for column, cell in enumerate(cells):
            if type(cell) is str and len(cell) > MAX_TEXT_IN_ARRAY:
                cells[column] = cell[: MAX_TEXT_IN_ARRAY - 1] + "…"
                outcome.reasons[row, column] = Problem(Text(cell, cell))
    return outcome
