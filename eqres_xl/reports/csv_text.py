"""A result table as CSV, with keys as headers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from eqres_xl.reports.display import convert_column, is_number_array, list_text
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang, Text

_NUMBER = "%.12g"
_BLOCK = 5_000  # rows
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]*)?")
_NEEDS_QUOTES = re.compile('[",;\t\r\n]')


def csv_pieces(table: ResultTable, lang: Lang, separator: str = ",") -> Iterator[str]:
    # Without the byte order mark, Japanese Excel reads the file as cp932.
    yield "\ufeff" + separator.join(_quoted(field.key) for field in table.columns) + "\r\n"
    for start in range(0, len(table), _BLOCK):
        parts = [_slot(column[start : start + _BLOCK], lang) for column in table.columns.values()]
        line = separator.join(slot for slot, _ in parts) + "\r\n"
        yield "".join(map(line.__mod__, zip(*(cells for _, cells in parts), strict=True)))


def _slot(column: Column, lang: Lang) -> tuple[str, list[Any]]:
    """A %-format and the values for it. Formatting a row at a time is what makes large tables quick."""
    if not is_number_array(column):
        return "%s", convert_column(column, lambda value: _cell(value, lang))
    finite = np.isfinite(column)
    if finite.all():
        return ("%d" if column.dtype.kind in "iu" else _NUMBER), (column + 0).tolist()  # + 0 unsigns a zero
    cells = np.full(len(column), "", dtype=object)
    cells[finite] = [_NUMBER % value for value in (column[finite] + 0).tolist()]
    return "%s", cells.tolist()


def _cell(value: Any, lang: Lang) -> str:
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None:
        return ""
    if isinstance(value, int | float):
        return _NUMBER % (value + 0) if math.isfinite(value) else ""
    if isinstance(value, Text):
        return _quoted(value(lang))
    return _quoted(list_text(value, lang) if isinstance(value, list | tuple) else str(value))


def _quoted(text: str) -> str:
    if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text  # a spreadsheet would run it
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
