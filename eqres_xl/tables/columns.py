"""A column of raw cells to an array: all at once where they are plain, one by one where they are not."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Mask
from eqres_xl.spec.fields import Field, Naming
from eqres_xl.spec.text import SENTENCES, Text, join
from eqres_xl.tables.cells import NUMERIC_KINDS, blank_value, is_blank, parse_value
from eqres_xl.tables.grid import Divided, Percent
from eqres_xl.tables.numbers import Notation, scaled
from eqres_xl.tables.remarks import ISOLATED, Implied, Reading, read_remark, second_thoughts
from eqres_xl.tables.spelling import CellError, clean, quoted
from eqres_xl.tables.years import SERIALS

_BLANKS: dict[Any, Any] = {"": math.nan, None: math.nan}
_NOT_THOUSANDS = re.compile(r"[^0-9.,\n]|,(?!\d{3}(?!\d))|(?<!\d),|\d{4},|\.\d*,|(?<![\d,])0\d*,")
_DASH = re.compile(r"[-ー]{1,3}")
_UNKNOWN = re.compile(
    r"n/a|n\.?a\.?|null|none|unknown|tbd|\?+|不[明詳]|未[定詳]|未確認|未調査|調査中|確認中|非公[表開]|"
    r"(?:該当|記載|記録|資料|データ)?(?:なし|無し)"
)
_SPACED_THOUSANDS = re.compile(r"\d{1,3} \d{3}")
_EARLIEST_PLAIN_YEAR = 1912  # an earlier year of building gets a closer look
DITTOS = {"〃", "同上", "々", "ditto", "仝"}
_MAX_WARNINGS = 12  # of one column
_SPECIAL_TEXT = re.compile(r'[^ -~ぁ-ゖァ-ー一-鿿０-９Ａ-Ｚａ-ｚ（）－]|#|="|Err:|同上|仝|ditto')
_READ_AS_BLANK = Text(
    '"{cell}" is read as blank, here and wherever else this column has it.',
    "この列の「{cell}」は空欄として読みました。",
)
_READ_AS = Text('"{cell}" is read as {value}{why}.', "「{cell}」は {value}{why}として読みました。")
_SO_BLANK = Text(
    "It is read as blank, here and wherever else this column has it.",
    "この列の同じセルは空欄として読みました。",
)
_MORE_BLANKS = Text(
    "{n:,} more kinds of cell in this column cannot be read, and are read as blank.",
    "この列では、ほかに {n:,} 種類の読めないセルを空欄として読みました。",
)
_NOT_ISOLATED = Text("not base-isolated", "免震なし")
_ONE_NUMBER = Text(
    '"{cell}" is read as one number, with a space between its thousands.',
    "「{cell}」は、空白を桁区切りとする1つの数値として読みました。",
)
_AS_SHOWN = Text(
    "The number format shows this column's numbers divided by {divisor:,}, and no unit is stated. They are "
    "read as shown, in {unit}.",
    "この列は表示形式により {divisor:,} 分の1で表示されていますが、単位の記載がありません。"
    "表示どおりの数値を{unit}として読みました。",
)
_DITTO = Text(
    '"{cell}" is read as the cell above, here and wherever else this column has it.',
    "この列の「{cell}」は、上のセルと同じ値として読みました。",
)
_MORE_READINGS = Text(
    "{n:,} more cells of this column hold more than a value, and were read in the same ways.",
    "この列では、ほかに {n:,} 種類のセルを同様に解釈して読みました。",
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
    implied: tuple[tuple[int, Implied], ...] = ()  # by row: what its cell also says of another field
    bare: bool = False  # every cell is known to be a number alone, or blank


class _Cell(NamedTuple):
    value: Any
    filled: bool
    error: Text | None = None
    warning: Text | None = None
    implies: Implied | None = None


def parse_column(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed:
    parsed = _plain_numbers(field, cells, notation) or _plain_text(field, cells)
    parsed = parsed or _plain_choices(field, cells, notation) or _each_cell(field, cells, notation)
    if field.kind == "ratio" and notation.scale and 0 < np.nanmax(parsed.values, initial=0) <= 0.01:
        row = int(np.nanargmax(parsed.values))
        if not isinstance(cells[row], Percent) and "%" not in clean(str(cells[row])):
            parsed.warnings[row] = _PERCENT_OF_PERCENT.format(cell=quoted(cells[row]))
    if not parsed.bare and field.unit and notation.scale is None:
        # Yen shown in millions need no word, since million yen is the unit in any case.
        row = next((n for n, c in enumerate(cells) if type(c) is Divided and c.divisor != 1_000_000), -1)
        if row >= 0:
            parsed.warnings[row] = _AS_SHOWN.format(divisor=cells[row].divisor, unit=field.unit.label)
    return parsed


def without_faults(parsed: Parsed) -> Parsed:
    """The cells that could not be read become blanks, each kind of fault with a warning."""
    first_rows = {message: row for row, message in reversed(parsed.errors.items())}
    rows = sorted(first_rows.values())
    warnings = {row: join([parsed.errors[row], _SO_BLANK], SENTENCES) for row in rows[:_MAX_WARNINGS]}
    if rest := rows[_MAX_WARNINGS:]:
        warnings[rest[0]] = _MORE_BLANKS.format(n=len(rest))
    parsed.filled[list(parsed.errors)] = False
    return parsed._replace(errors={}, warnings=parsed.warnings | warnings)


def _plain_numbers(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed | None:
    if field.kind not in ("number", "integer", "ratio", "year") or notation.decimal_comma:
        return None
    types = set(map(type, cells))
    if not types <= {str, float, int, type(None)}:
        return None
    written = "\n".join(cells if types == {str} else (cell for cell in cells if type(cell) is str))
    if "_" in written:
        return None  # float() would take 1_000
    if "," in written and field.kind == "number" and not _NOT_THOUSANDS.search(written):
        cells = [cell.replace(",", "") if type(cell) is str else cell for cell in cells]
    try:
        numbers: Iterator[Any] = map(_BLANKS.get, cells, cells)
        values = np.fromiter(map(float, numbers), np.float64, len(cells))
    except (ValueError, OverflowError):
        return None
    filled = np.isfinite(values)
    if not set(map(cells.__getitem__, np.flatnonzero(~filled).tolist())) <= _BLANKS.keys():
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
    if field.naming.cells == "year":
        sound &= given >= _EARLIEST_PLAIN_YEAR
    return Parsed(values, filled, {}, {}, bare=True) if sound.all() else None


def _plain_choices(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed | None:
    if field.kind != "choice" or set(map(type, cells)) != {str}:
        return None
    read = {cell: _one(field, cell, notation) for cell in set(cells)}
    if any(cell.error or cell.warning or cell.implies for cell in read.values()):
        return None
    keys = {cell: found.value for cell, found in read.items()}
    values = np.fromiter(map(keys.get, cells), object, len(cells))
    return Parsed(values, values != "", {}, {})


def _plain_text(field: Field, cells: Sequence[Any]) -> Parsed | None:
    if field.kind != "text" or set(map(type, cells)) != {str} or _SPECIAL_TEXT.search("".join(cells)):
        return None
    values = np.array([cell.strip() for cell in cells], dtype=object)
    return Parsed(values, values != "", {}, {})


def _each_cell(field: Field, cells: Sequence[Any], notation: Notation) -> Parsed:
    warnings: dict[int, Text] = {}
    seen: dict[tuple[type, Any, int], _Cell] = {}
    read: list[_Cell] = []
    for row, cell in enumerate(cells):
        key = (type(cell), cell if cell.__hash__ else id(cell), getattr(cell, "divisor", 1))
        if row and type(cell) is str and cell.strip() in DITTOS:
            found = read[-1]
            if key not in seen:
                seen[key], warnings[row] = found, _DITTO.format(cell=cell.strip())
        elif key in seen:
            found = seen[key]
        else:
            found = seen[key] = _one(field, cell, notation)
            if found.warning and not (warnings and field.kind == "year" and _is_serial(cell)):
                warnings[row] = found.warning
        read.append(found)
    if rest := list(warnings)[_MAX_WARNINGS:]:
        warnings = dict(list(warnings.items())[:_MAX_WARNINGS]) | {
            rest[0]: _MORE_READINGS.format(n=len(rest))
        }
    return Parsed(
        np.fromiter(
            (cell.value for cell in read), float if field.kind in NUMERIC_KINDS else object, len(read)
        ),
        np.array([cell.filled for cell in read], dtype=bool),
        {row: cell.error for row, cell in enumerate(read) if cell.error},
        warnings,
        tuple((row, cell.implies) for row, cell in enumerate(read) if cell.implies),
    )


def _is_serial(cell: Any) -> bool:
    return bool(re.fullmatch(r"\d{5}(?:\.\d*)?", quoted(cell)))


def _one(field: Field, cell: Any, notation: Notation) -> _Cell:
    blank = blank_value(field)
    if is_blank(cell):
        return _Cell(blank, False)
    word = clean(cell).casefold() if isinstance(cell, str) and field.kind != "text" else ""
    if _DASH.fullmatch(word):
        return _Cell(blank, False)
    if field.naming.cells == "date":
        return _date(field, cell)
    try:
        value = parse_value(field, cell, notation)
    except CellError as error:
        if _UNKNOWN.fullmatch(word) and not field.required and field.kind in (*NUMERIC_KINDS, "choice"):
            return _Cell(blank, False, warning=_READ_AS_BLANK.format(cell=quoted(cell)))
        return _with_remark(field, cell, notation) or _Cell(blank, True, error.message)
    if field.kind == "year" and _is_serial(cell):
        return _Cell(value, True, warning=_READ_AS_DATE.format(cell=quoted(cell), year=value))
    if field.kind == "number" and _SPACED_THOUSANDS.fullmatch(word):
        return _Cell(value, True, warning=_ONE_NUMBER.format(cell=quoted(cell)))
    reading = second_thoughts(field, cell, value)
    return (reading and _as_read(field, cell, reading, notation)) or _Cell(value, True)


def _date(field: Field, cell: Any) -> _Cell:
    """The cell as it is, for its job to find the month in, unless its year has to be read otherwise."""
    year = _one(_as_year(field), cell, Notation())
    if year.error or not year.filled:
        return year._replace(value=None)
    if year.warning and not _is_serial(cell):
        return year
    return _Cell(parse_value(field, cell), True)


@cache
def _as_year(field: Field) -> Field:
    return replace(field, kind="year", minimum=1800, maximum=2200, naming=Naming(cells="year"))


def _with_remark(field: Field, cell: Any, notation: Notation) -> _Cell | None:
    reading = read_remark(field, cell) if type(cell) in (str, int, float, datetime.time) else None
    return None if reading is None else _as_read(field, cell, reading, notation)


def _as_read(field: Field, cell: Any, reading: Reading, notation: Notation) -> _Cell | None:
    """The cell as its reading, with a warning that gives it."""
    if not reading.cell:
        if field.required:
            return None
        return _Cell(blank_value(field), False, warning=_READ_AS_BLANK.format(cell=quoted(cell)))
    try:
        value = parse_value(field, reading.cell, notation)
    except CellError:
        return None
    if field.naming.cells in ("storeys", "isolation") and not reading.why.en:
        return _Cell(value, True)  # these are simply how such cells are written
    labels = {choice.key: choice.label for choice in field.choices} | {"no": _NOT_ISOLATED}
    why = Text(" ({w})", "（{w}）").format(w=reading.why) if reading.why.en else Text("", " ")
    if reading.implies is ISOLATED:
        why = Text("{w}, base-isolated", "{w}の免震建物").format(w=why)
    warning = _READ_AS.format(cell=quoted(cell), value=labels.get(reading.cell, reading.cell), why=why)
    return _Cell(value, True, None, warning, reading.implies)
