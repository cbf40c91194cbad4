"""A table's rows as sheet XML. openpyxl, which makes an object of each cell, is ten times slower."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np

from eqres_xl.reports.display import Cell, convert_column, display_column, is_number_array
from eqres_xl.reports.xlsx.book import Appendix
from eqres_xl.reports.xlsx.styles import cell_text
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang

_BLOCK = 2_000  # rows
_NUMBER = "%.14g"  # the most digits that Python formats by its quick method


def appendix(table: ResultTable, rows: range, first_row: int, styles: Sequence[int], lang: Lang) -> Appendix:
    """These rows of a table, from column A of `first_row` on, with a style's index for each column."""
    extent = f"A1:{column_letters(len(styles))}{first_row + len(rows) - 1}"
    return extent, _blocks(table, rows, first_row - rows.start, styles, lang)


def _blocks(table: ResultTable, rows: range, offset: int, styles: Sequence[int], lang: Lang) -> Iterator[str]:
    for start in rows[::_BLOCK]:
        stop = min(start + _BLOCK, rows.stop)
        numbers = [str(row) for row in range(start + offset, stop + offset)]
        line, values = '<row r="%s">', [numbers]
        for index, ((field, column), style) in enumerate(zip(table.columns.items(), styles, strict=True), 1):
            slot, cells = _slot(field, column[start:stop], lang)
            line += f'<c r="{column_letters(index)}%s" s="{style}"{slot}'
            values += [numbers, cells]
        yield "".join(map((line + "</row>").__mod__, zip(*values, strict=True)))


def _slot(field: Field, column: Column, lang: Lang) -> tuple[str, list[Any]]:
    if is_number_array(column) and field.kind != "flag" and np.isfinite(column).all():
        return f"><v>{_NUMBER}</v></c>", column.tolist()
    return "%s", convert_column(display_column(field, column, lang), _content)


def _content(cell: Cell) -> str:
    if cell is None:
        return "/>"
    if isinstance(cell, str):
        return f' t="inlineStr"><is><t xml:space="preserve">{escape(cell_text(cell))}</t></is></c>'
    return f"><v>{_NUMBER % cell}</v></c>"
