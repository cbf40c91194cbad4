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

from .arguments import Broadcast, Fault, read_whole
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
    """Rows of float, str, bool and ExcelError, with what EQRES_WHY says of them."""

    rows: list[list[Any]]
    reasons: dict[tuple[int, int], Problem] = dataclasses.field(default_factory=dict)
    warnings: Sequence[Text] = ()
    notes: dict[tuple[int, int], Sequence[Text]] = dataclasses.field(default_factory=dict)  # of single cells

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
    except Fault as fault:
        return Outcome.failed(fault.error, fault.problem)
    except Exception as error:
        return Outcome.failed(ExcelError.VALUE, Problem(describe_failure(error)))


def _run(function: Function, arguments: Sequence[Cells], lang: Lang) -> Outcome:
    pairs = expand(list(zip(function.arguments, arguments, strict=True)))
    values = {a.key: read_whole(a, cells) for a, cells in pairs if not isinstance(a, Each)}
    by_key = {cells.key: cells for _, cells in pairs}
    given = {cells.key for _, cells in pairs if not cells.blank}
    call = Call(values, lang, lambda key: by_key[key].place(), given, arguments[0].key)
    each = [(argument, cells) for argument, cells in pairs if isinstance(argument, Each)]
    if each:
        broadcast = Broadcast(each)
        values.update(broadcast.values)
        call.positions = broadcast.valid
        outcome = _elements(function, call, broadcast, pairs)
    else:
        outcome = _whole(_result(function, call), lang)
        outcome.rows += [[alert(lang), *[""] * (len(outcome.rows[0]) - 1)] for alert in call.alerts]
    outcome.warnings = call.findings.warnings
    return outcome


def _result(function: Function, call: Call) -> Any:
    result = function.body(call)
    call.findings.check()
    return result


def _whole(result: Any, lang: Lang) -> Outcome:
    if isinstance(result, ResultTable):
        return Outcome(_table_rows(result, lang))
    return _block(_rows(result, lang))


def _table_rows(table: ResultTable, lang: Lang) -> list[list[Any]]:
    """Excel would show None as 0, and the VBA takes an integer for an error value."""

    def cells(field: Field, column: Column) -> list[Any]:
        if is_number_array(column) and field.kind != "flag" and not np.isinf(column).any():
            numbers = np.asarray(column, dtype=float)
            return list(np.where(np.isnan(numbers), "", numbers.astype(object)).tolist())
        shown = display_column(field, column, lang)
        return ["" if cell is None else float(cell) if type(cell) is int else cell for cell in shown]

    columns = [cells(field, column) for field, column in table.columns.items()]
    return [[field.heading(lang) for field in table.columns], *map(list, zip(*columns, strict=True))]


def _elements(function: Function, call: Call, broadcast: Broadcast, pairs: Sequence[Pair]) -> Outcome:
    """A cell, or a row, for each element; those with a fault show its error."""
    height, width = broadcast.shape
    results = _rows(_result(function, call), call.lang) if call.size else []
    faults = dict(broadcast.faults)
    for index, (key, message, error) in call.rejected.items():
        element = int(broadcast.valid[index])
        argument, cells = next(pair for pair in pairs if pair[0].key == key)
        place = cells.place(broadcast.source(key, element))
        value = call[key][index]
        is_free_text = isinstance(value, str) and value not in ("", *(c.key for c in argument.field.choices))
        error = error or (ExcelError.VALUE if is_free_text else ExcelError.NUM)
        faults[element] = Fault(error, Problem(message, place))
    span = len(results[0]) if results else 1
    if span > 1 and width > 1:
        raise InputError(_COLUMNS_ONLY)
    rows: list[list[Any]] = [[""] * (width * span) for _ in range(height)]
    for element, result in zip(broadcast.valid.tolist(), results, strict=True):
        row, column = divmod(element, width)
        rows[row][column : column + span] = result
    outcome = _block(rows)
    for index, notes in call.notes.items():
        row, first = divmod(int(broadcast.valid[index]), width)
        outcome.notes |= {(row, column): notes for column in range(first, first + span)}
    for element, fault in faults.items():
        row, first = divmod(element, width)
        for column in range(first, first + span):
            outcome.mark(row, column, fault.error, fault.problem)
    return outcome


def _rows(result: Any, lang: Lang) -> list[list[Any]]:
    """A value, column or block as rows."""
    items = result.tolist() if isinstance(result, np.ndarray) else result
    if not _is_sequence(items):
        items = [items]
    return [[_cell(cell, lang) for cell in row] if _is_sequence(row) else [_cell(row, lang)] for row in items]


def _is_sequence(item: Any) -> bool:
    return isinstance(item, list | np.ndarray) or type(item) is tuple


def _cell(value: Any, lang: Lang) -> float | str | bool:
    if isinstance(value, Text):
        return value(lang)
    if isinstance(value, str):
        return str(value)
    return bool(value) if isinstance(value, bool | np.bool_) else float(value)


def _block(rows: list[list[Any]]) -> Outcome:
    outcome = Outcome(rows or [[math.nan]])
    for r, row in enumerate(outcome.rows):
        for c, cell in enumerate(row):
            if type(cell) is float and not math.isfinite(cell):
                fault = (ExcelError.NA, _NO_VALUE) if math.isnan(cell) else (ExcelError.NUM, _NOT_FINITE)
                outcome.mark(r, c, *fault)
    return outcome


def _shorten_text(outcome: Outcome) -> Outcome:
    """Cut the long strings of an array. EQRES_WHY gives them in full."""
    if len(outcome.rows) > 1 or len(outcome.rows[0]) > 1:
        for r, row in enumerate(outcome.rows):
            for c, cell in enumerate(row):
                if type(cell) is str and len(cell) > MAX_TEXT_IN_ARRAY:
                    row[c] = cell[: MAX_TEXT_IN_ARRAY - 1] + "…"
                    outcome.reasons[r, c] = Problem(Text(cell, cell))
    return outcome
