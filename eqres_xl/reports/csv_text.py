"""A result table as CSV, with keys as headers."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from eqres_xl.reports.display import convert_column, is_number_array, list_text
from eqres_xl.reports.quick_text import FIGURES, Part, decimals, join_rows
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang, Text

_BLOCK = 5_000  # rows
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r]")
_SIGNED_NUMBER = re.compile(r"[+-][0-9]+(\.[0-9]*)?")
_HARMLESS = re.compile(r"[\w,]*")  # cells that need neither quotes nor a guard, joined by commas
_NEEDS_QUOTES = re.compile('[",;\t\r\n]')


def csv_pieces(table: ResultTable, lang: Lang, separator: str = ",") -> Iterator[bytes]:
    """Yield the file's bytes: the header, and then a block of rows at a time."""
    # Without the byte order mark, Japanese Excel reads the file as cp932.
    yield (separator.join(_quoted(field.key) for field in table.columns) + "\r\n").encode("utf-8-sig")
    for start in range(0, len(table), _BLOCK):
        parts: list[Part] = []
        for column in table.columns.values():
            parts += [separator.encode(), _cells(column[start : start + _BLOCK], lang)]
        yield join_rows([*parts[1:], b"\r\n"], min(_BLOCK, len(table) - start))


def _cells(column: Column, lang: Lang) -> Part:
    if is_number_array(column):
        return decimals(column)
    if set(map(type, column)) == {str}:
        # Plain words are checked and encoded all at once, which is quicker than cell by cell.
        text = ",".join(column)
        if _HARMLESS.fullmatch(text):
            cells = text.encode().split(b",")
            if len(cells) == len(column):  # no cell has a comma of its own
                return cells
    return convert_column(column, lambda value: _cell(value, lang).encode("utf-8", "replace"))


def _cell(value: Any, lang: Lang) -> str:
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None:
        return ""
    if isinstance(value, int | float):
        return f"{value:z.{FIGURES}g}" if math.isfinite(value) else ""
    if isinstance(value, Text):
        return _quoted(value(lang))
    if isinstance(value, list | tuple):
        return _quoted(list_text(value, lang))
    return _quoted(str(value))


def _quoted(text: str) -> str:
    if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text):
        text = "'" + text  # a spreadsheet would run it
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text
