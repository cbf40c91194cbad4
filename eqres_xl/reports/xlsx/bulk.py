"""A table's rows as sheet XML. openpyxl, which makes an object of each cell, is many times slower."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from html import escape

import numpy as np

from eqres_xl.reports.display import Cell, convert_column, display_value, is_number_array
from eqres_xl.reports.quick_text import FIGURES, Part, decimals, join_rows, where
from eqres_xl.reports.xlsx.book import Appendix
from eqres_xl.reports.xlsx.styles import cell_text
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang

_BLOCK = 2_000  # rows


def appendix(
    table: ResultTable, first_row: int, styles: Sequence[int], lang: Lang, heights: Sequence[float] = ()
) -> Appendix:
    """Return a table's rows as XML, from column A of `first_row` on.

    `styles` has the index of each column's style, and `heights`, if given, each row's height in points.
    """

    def blocks() -> Iterator[bytes]:
        for start in range(0, len(table), _BLOCK):
            rows = slice(start, min(start + _BLOCK, len(table)))
            row_numbers = decimals(np.arange(rows.start, rows.stop) + first_row)
            parts: list[Part] = [b'<row r="', row_numbers]
            if heights:
                parts += [b'" ht="', decimals(np.array(heights[rows])), b'" customHeight="1']
            parts.append(b'">')
            for index, ((field, column), style) in enumerate(zip(table.columns.items(), styles, strict=True)):
                parts += [f'<c r="{column_letters(index + 1)}'.encode(), row_numbers, b'" s="%d"' % style]
                parts += _contents(field, column[rows], lang)
            yield join_rows([*parts, b"</row>"], len(row_numbers))

    extent = f"A1:{column_letters(len(styles))}{first_row + len(table) - 1}"
    return extent, blocks()


def _contents(field: Field, column: Column, lang: Lang) -> list[Part]:
    """Return the XML of a column's cells from the end of their attributes on."""
    if not is_number_array(column) or field.kind == "flag" or np.isinf(column).any():
        return [convert_column(column, lambda value: _content(display_value(field, value, lang)))]
    filled = ~np.isnan(column)
    if filled.all():
        return [b"><v>", decimals(column), b"</v></c>"]
    return [b">", where(filled, b"<v>"), decimals(column), where(filled, b"</v>"), b"</c>"]


def _content(cell: Cell) -> bytes:
    if cell is None:
        return b"/>"
    if isinstance(cell, str):
        text = escape(cell_text(cell), quote=False).encode()
        return b' t="inlineStr"><is><t xml:space="preserve">%s</t></is></c>' % text
    return b"><v>%.*g</v></c>" % (FIGURES + 3, cell)
