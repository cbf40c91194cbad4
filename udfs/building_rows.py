"""Makes a call's arguments into rows of the buildings table, and has the assessment check them."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.marks import Marks
from eqres_xl.compute import Ints
from eqres_xl.jobs.assess.details import MAX_DETAILED
from eqres_xl.running.job import Request
from eqres_xl.spec.building_warnings import NO_HAZARD
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

from .declare import Call

Checked = TypeVar("Checked")
Columns = Mapping[str, NDArray[Any]]
# Marks the table's bad rows, and returns what the next step needs.
Check = Callable[[Table, Request], Checked]

_OPTIONS = ("years", "ground", "pml_definition")
_SIZES_DIFFER = Text(
    "The ranges differ in length. Give ranges of one length, or single cells.",
    "範囲の長さが揃っていません。同じ長さの範囲か、単一のセルを指定してください。",
)
_TOO_MANY = Text("Give at most {n} values.", "値は {n} 個までにしてください。")


class Rows(NamedTuple, Generic[Checked]):
    """Rows that have passed their checks."""

    elements: Ints  # their positions in the call
    table: Table
    request: Request
    checked: Checked


def columns_of(call: Call, **fixed: Any) -> dict[str, NDArray[Any]]:
    """Return the given arguments as columns of the buildings table. `fixed` holds for every row."""
    columns = {}
    for key in call.given:
        column = "scenario_pgv" if key == "pgv" else key
        if column in BUILDINGS.by_key:
            columns[column] = call[key]
    for column, value in fixed.items():
        columns[column] = np.full(call.size, value)
    return columns


def valid_rows(call: Call, columns: Columns, check: Check[Checked]) -> Rows[Checked] | None:
    """Return the rows of `Each` arguments that pass the check, or None. The others show their errors."""
    if "hazard" in call.given or not columns:  # a hazard table may name its curves by position
        columns = {**columns, "id": (call.positions + 1).astype(str)}
    rows = _check_rows(call, columns, np.arange(call.size), check)
    if not rows.table.rejections and not call.rejected:
        return rows
    for mask, key, message in rows.table.rejections:
        call.reject(mask, _argument_key(call, key), message)
    valid = np.delete(rows.elements, list(call.rejected))
    if not len(valid):
        return None
    return _check_rows(call, {key: values[valid] for key, values in columns.items()}, valid, check)


def all_rows(call: Call, columns: Columns, check: Check[Checked]) -> Rows[Checked]:
    """Return the rows of a function that spills a table. A bad row fails the whole call.

    Its ranges, which have one length, describe that many buildings.
    """
    columns = columns or {"id": np.array(["1"])}
    size = max(map(len, columns.values()))
    for key, values in columns.items():
        if len(values) not in (1, size):
            raise call.fail(_argument_key(call, key), _SIZES_DIFFER)
        if len(values) > MAX_DETAILED:
            raise call.fail(_argument_key(call, key), _TOO_MANY.format(n=MAX_DETAILED))
    columns = {key: np.resize(values, size) for key, values in columns.items()}
    rows = _check_rows(call, columns, np.arange(size), check)
    for mask, column, message in rows.table.rejections:
        if not mask.any():
            continue
        if not isinstance(message, Text):
            message = message(int(mask.argmax()))
        raise call.fail(_argument_key(call, column), message)
    return rows


def to_elements(
    call: Call, rows: Rows[Any], values: NDArray[Any], warning_marks: Marks[Text]
) -> NDArray[Any]:
    """Return the rows' values at their places in the call, with NaN elsewhere, and record their warnings."""
    if call.size == 1:
        warn(call, warning_marks)
        return values
    for element, warnings in zip(rows.elements.tolist(), warning_marks.by_row(), strict=True):
        if warnings:
            call.element_warnings[element] = [warning for warning in warnings if warning is not NO_HAZARD]
    result = np.full((call.size, *values.shape[1:]), np.nan, dtype=values.dtype)
    result[rows.elements] = values
    return result


def warn(call: Call, warning_marks: Marks[Text]) -> None:
    """Record the rows' warnings for the whole call. A formula that is given a PGV needs no hazard."""
    call.findings.warnings.extend(warning for warning in warning_marks.items if warning is not NO_HAZARD)


def _check_rows(call: Call, columns: Columns, elements: Ints, check: Check[Checked]) -> Rows[Checked]:
    findings = Findings(warnings=call.findings.warnings)
    table = Table.of(BUILDINGS, columns, findings)
    sources = {}
    if "hazard" in call.given:
        sources["hazard"] = call["hazard"]
    options = {key: call.values.get(key) for key in _OPTIONS}
    request = Request(sources, options, call.constants, findings)
    return Rows(elements, table, request, check(table, request))


def _argument_key(call: Call, column: str | None) -> str:
    """Return the key of the argument to name for an error in this column."""
    key = "pgv" if column == "scenario_pgv" else column
    if key and key in call.values:
        return key
    return call.first_key
