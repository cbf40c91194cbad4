"""A column of raw cells to an array: all at once where they are plain, one by one where they are not."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Mask
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import NUMERIC_KINDS, blank_value, is_blank, parse_value
from eqres_xl.tables.grid import Percent
from eqres_xl.tables.numbers import Notation, scaled
from eqres_xl.tables.spelling import CellError, clean, quoted
from eqres_xl.tables.table import filled_column
from eqres_xl.tables.years import SERIALS

_BLANKS: dict[Any, Any] = {"": math.nan, None: math.nan}
_DASH = re.compile(r"[-ー]{1,3}")
_UNKNOWN = {"n/a", "na", "n.a.", "null", "none", "unknown", "tbd", "不明", "未定", "なし", "該当なし"}
_SPECIAL_TEXT = re.compile(r'[^ -~]|#|="|Err:')
_READ_AS_BLANK = Text(
    '"{cell}" is read as blank, here and wherever else this column has it.',
    "この列の「{cell}」は空欄として読みました。",
)
_READ_AS_DATE = Text(
    "{cell} is read as an Excel date in {year:.0f}, and so are numbers like it in this column.",
    "{cell} を Excel の日付（{year:.0f}年）として読みました。この列の同様の数値も同じです。",
)
_PERCENT_OF_PERCENT = Text(
    "The header says %, and no value is above 1: {cell} is read as {cell}%. If the cells are fractions, "
    "remove the % from the header.",
    "見出しが % で、値がすべて 1 以下です。{cell} は {cell}% として読みます。"
    "値が比率なら、見出しの % を除いてください。",
)


class Parsed(NamedTuple):
    values: NDArray[Any]
    filled: Mask
    errors: dict[int, Text]  # by row
    warnings: dict[int, Text]


def parse_column(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed:
    parsed = _plain_numbers(field, cells, notation) or _plain_text(field, cells)
    parsed = parsed or _each_cell(field, cells, notation)
    if field.default is not None:
        unset = ~parsed.filled
        unset[list(parsed.errors)] = True
        parsed.values[unset] = filled_column(field, 1, field.default)
    if field.kind == "ratio" and notation.scale and 0 < np.nanmax(parsed.values, initial=0) <= 0.01:
        row = int(np.nanargmax(parsed.values))
        if not isinstance(cells[row], Percent) and "%" not in clean(str(cells[row])):
            parsed.warnings[row] = _PERCENT_OF_PERCENT.format(cell=quoted(cells[row]))
    return parsed


def _plain_numbers(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed | None:
    if field.kind not in ("number", "integer", "ratio", "year") or notation.decimal_comma:
        return None
    types = set(map(type, cells))
    if not types <= {str, float, int, type(None)}:
        return None
    if str in types and "_" in "".join(cells if len(types) == 1 else (c for c in cells if type(c) is str)):
        return None  # float() would take 1_000
    try:
        numbers: Iterator[Any] = map(_BLANKS.get, cells, cells)
        values = np.fromiter(map(float, numbers), np.float64, len(cells))
    except (ValueError, OverflowError):
        return None
    filled = np.isfinite(values)
    if not all(cells[row] in ("", None) for row in np.flatnonzero(~filled).tolist()):
        return None
    with np.errstate(over="ignore"):
        values = scaled(values, notation.scale or 1.0) + 0.0
    given = values[filled]
    sound = np.isfinite(given) & (given >= field.minimum) & (given <= field.maximum)
    if field.positive:
        sound &= given > 0
    if field.kind in ("integer", "year"):
        sound &= given == np.floor(given)
    if field.kind == "year":
        sound &= np.abs(given) < SERIALS[0]
    return Parsed(values, filled, {}, {}) if sound.all() else None


def _plain_text(field: Field, cells: Sequence[Any]) -> Parsed | None:
    if field.kind != "text" or set(map(type, cells)) != {str} or _SPECIAL_TEXT.search("".join(cells)):
        return None
    values = np.array([cell.strip() for cell in cells], dtype=object)
    return Parsed(values, values != "", {}, {})


def _each_cell(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed:
    values, filled = filled_column(field, len(cells), blank_value(field)), np.zeros(len(cells), dtype=bool)
    errors: dict[int, Text] = {}
    warnings: dict[int, Text] = {}
    seen: dict[tuple[type, Any], tuple[Any, bool, Text | None]] = {}
    for row, cell in enumerate(cells):
        key = (type(cell), cell if cell.__hash__ else id(cell))
        if key not in seen:
            value, given, error, warning = _one(field, cell, notation)
            seen[key] = value, given, error
            if warning and len(warnings) < 3:
                warnings[row] = warning
        values[row], filled[row], error = seen[key]
        if error:
            errors[row] = error
    return Parsed(values, filled, errors, warnings)


def _one(field: Field, cell: Any, notation: Notation) -> tuple[Any, bool, Text | None, Text | None]:
    """The value, whether the cell is filled, its error and its warning."""
    blank = blank_value(field)
    if is_blank(cell):
        return blank, False, None, None
    word = clean(cell).casefold() if isinstance(cell, str) and field.kind != "text" else ""
    if _DASH.fullmatch(word):
        return blank, False, None, None
    try:
        value = parse_value(field, cell, notation)
    except CellError as error:
        if word in _UNKNOWN and not field.required and field.kind in (*NUMERIC_KINDS, "choice"):
            return blank, False, None, _READ_AS_BLANK.format(cell=quoted(cell))
        return blank, True, error.message, None
    if field.kind == "year" and re.fullmatch(r"\d{5}(?:\.\d*)?", quoted(cell)):
        return value, True, None, _READ_AS_DATE.format(cell=quoted(cell), year=value)
    return value, True, None, None
