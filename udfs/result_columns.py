"""The `columns` argument: which columns of a result a formula gives."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.reports.display import display_column, is_number_array
from eqres_xl.spec.columns import COLUMNS, computed, named_fields
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text

from .declare import Call, Many

KEY = COLUMNS.key


def columns_argument(help: Text) -> Many:
    return Many(Field(KEY, Text("Columns", "列"), "text", help=help), optional=True)


def chosen_table(call: Call, table: ResultTable) -> ResultTable:
    """Return the table with only the columns that the call names, or whole if it names none."""
    if call[KEY] is None:
        return table
    return replace(table, columns=computed(table.columns, _fields(call, table, call[KEY])))


def chosen_cells(call: Call, table: ResultTable, default: Sequence[str]) -> NDArray[Any]:
    """Return the named columns, or else `default`, in shape (rows, columns). A missing number stays NaN."""
    names = default if call[KEY] is None else call[KEY]
    fields = _fields(call, table, names)
    columns = computed(table.columns, fields)
    cells = np.empty((len(table), len(fields)), dtype=object)
    for index, field in enumerate(fields):
        column = columns[field]
        if not is_number_array(column):
            column = display_column(field, column, call.lang)
        cells[:, index] = ["" if cell is None else cell for cell in column]
    return cells


def _fields(call: Call, table: ResultTable, names: Sequence[str]) -> list[Field]:
    return named_fields(table.columns, names, call.place(KEY))
