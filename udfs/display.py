"""A result table as cells."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import SENTENCES, Lang, Text, join


def table_rows(table: ResultTable, lang: Lang) -> list[list[Any]]:
    """The header and the rows. Numbers are floats, and a blank is ""."""
    columns = [_cells(field, column, lang) for field, column in table.columns.items()]
    return [[field.heading(lang) for field in table.columns], *map(list, zip(*columns, strict=True))]


def _cells(field: Field, column: Column, lang: Lang) -> list[Any]:
    labels = {choice.key: choice.label(lang) for choice in field.choices}

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return labels.get(value, str(value))
        if isinstance(value, Text):
            return value(lang)
        if isinstance(value, list | tuple):
            return join(value, SENTENCES)(lang) if value else ""
        return float(value) if value is not None and math.isfinite(value) else ""

    return [cell(value) for value in (column.tolist() if isinstance(column, np.ndarray) else column)]
