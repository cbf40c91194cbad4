"""A call's arguments as rows for the assessment, whose own checks decide which of them go on."""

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
    """The arguments that were given, as columns of the buildings table. `fixed` holds for every row."""
    given = {"scenario_pgv" if key == "pgv" else key: call[key] for key in call.given}
    columns = {key: values for key, values in given.items() if key in BUILDINGS.by_key}
    return columns | {key: np.full(call.size, value) for key, value in fixed.items()}


def sound_rows(call: Call, columns: Columns, check: Check[Checked]) -> Rows[Checked] | None:
    """For `Each` arguments. An element that fails a check shows its error; None if all do."""
    if "hazard" in call.given or not columns:  # a hazard table may name its curves by position
        columns = {**columns, "id": (call.positions + 1).astype(str)}
    rows = _checked(call, columns, np.arange(call.size), check)
    if not rows.table.rejections and not call.rejected:
        return rows
    for mask, key, message in rows.table.rejections:
        call.reject(mask, _argument(call, key), message)
    sound = np.delete(rows.elements, list(call.rejected))
    if not len(sound):
        return None
    return _checked(call, {key: values[sound] for key, values in columns.items()}, sound, check)


def all_rows(call: Call, columns: Columns, check: Check[Checked]) -> Rows[Checked]:
    """For a function that spills a table: its ranges, of one length, describe that many buildings."""
    columns = columns or {"id": np.array(["1"])}
    size = max(map(len, columns.values()))
    for key, values in columns.items():
        if len(values) not in (1, size):
            raise call.fail(_argument(call, key), _SIZES_DIFFER)
        if len(values) > MAX_DETAILED:
            raise call.fail(_argument(call, key), _TOO_MANY.format(n=MAX_DETAILED))
    columns = {key: np.resize(values, size) for key, values in columns.items()}
    rows = _checked(call, columns, np.arange(size), check)
    for mask, column, message in rows.table.rejections:
        if mask.any():
            words = message if isinstance(message, Text) else message(int(mask.argmax()))
            raise call.fail(_argument(call, column), words)
    return rows


def spread(call: Call, rows: Rows[Any], values: NDArray[Any], warning_marks: Marks[Text]) -> NDArray[Any]:
    """The rows' values in the places of their elements, each of which keeps its own warnings."""
    if call.size == 1:
        warn(call, warning_marks)
        return values
    for element, warnings in zip(rows.elements.tolist(), warning_marks.by_row(), strict=True):
        if warnings:
            call.notes[element] = [warning for warning in warnings if warning is not NO_HAZARD]
    result = np.full((call.size, *values.shape[1:]), np.nan, dtype=values.dtype)
    result[rows.elements] = values
    return result


def warn(call: Call, warning_marks: Marks[Text]) -> None:
    """A formula that is given a PGV lacks no hazard."""
    call.findings.warnings.extend(warning for warning in warning_marks.items if warning is not NO_HAZARD)


def _checked(call: Call, columns: Columns, elements: Ints, check: Check[Checked]) -> Rows[Checked]:
    findings = Findings(warnings=call.findings.warnings)
    table = Table.of(BUILDINGS, columns, findings)
    sources = {"hazard": call["hazard"]} if "hazard" in call.given else {}
    request = Request(sources, {key: call.values.get(key) for key in _OPTIONS}, call.constants, findings)
    return Rows(elements, table, request, check(table, request))


def _argument(call: Call, column: str | None) -> str:
    """The argument to name for a fault in this column."""
    key = "pgv" if column == "scenario_pgv" else column
    return key if key and key in call.values else call.first
