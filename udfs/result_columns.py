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


def chosen_table(call: Call, whole: ResultTable) -> ResultTable:
    if call[KEY] is None:
        return whole
    return replace(whole, columns=computed(whole.columns, _fields(call, whole, call[KEY])))


def chosen_cells(call: Call, whole: ResultTable, default: Sequence[str]) -> NDArray[Any]:
    """A row of cells for each of the table's, with no header. A number that is missing stays NaN."""
    fields = _fields(call, whole, default if call[KEY] is None else call[KEY])
    columns = computed(whole.columns, fields)
    cells = np.empty((len(whole), len(fields)), dtype=object)
    for index, field in enumerate(fields):
        column = columns[field]
        shown = column if is_number_array(column) else display_column(field, column, call.lang)
        cells[:, index] = ["" if cell is None else cell for cell in shown]
    return cells


def _fields(call: Call, whole: ResultTable, names: Sequence[str]) -> list[Field]:
    return named_fields(whole.columns, names, call.place(KEY))
