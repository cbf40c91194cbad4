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
from eqres_xl.tables.cells import NUMERIC_KINDS, blank_value, is_blank, parse_value, value_type
from eqres_xl.tables.grid import Divided, Percent
from eqres_xl.tables.numbers import Notation, scaled
from eqres_xl.tables.remarks import (
    EARLIEST_PLAIN_YEAR,
    ISOLATED,
    Implied,
    Interpretation,
    interpret,
    reinterpret,
)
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


class ParsedColumn(NamedTuple):
    values: NDArray[Any]
    filled: Mask
    errors: dict[int, Text]  # by row
    warnings: dict[int, Text]
    implied: tuple[tuple[int, Implied], ...] = ()  # by row: what its cell also says of another field
    only_numbers: bool = False  # every cell is known to be a number alone, or blank


class _ParsedCell(NamedTuple):
    value: Any
    filled: bool
    error: Text | None = None
    warning: Text | None = None
    implies: Implied | None = None


def parse_column(field: Field, cells: Sequence[Any], notation: Notation) -> ParsedColumn:
    """Parse a column's cells. A bad cell gives a blank value and an entry in `errors`."""
    parsed = (
        _numbers_at_once(field, cells, notation)
        or _text_at_once(field, cells)
        or _choices_at_once(field, cells, notation)
        or _each_cell(field, cells, notation)
    )
    if field.kind == "ratio" and notation.scale and 0 < np.nanmax(parsed.values, initial=0) <= 0.01:
        row = int(np.nanargmax(parsed.values))
        if not isinstance(cells[row], Percent) and "%" not in clean(str(cells[row])):
            parsed.warnings[row] = _PERCENT_OF_PERCENT.format(cell=quoted(cells[row]))
    if not parsed.only_numbers and field.unit and notation.scale is None:
        for row, cell in enumerate(cells):
            # Yen shown in millions need no warning, since million yen is the unit in any case.
            if type(cell) is Divided and cell.divisor != 1_000_000:
                parsed.warnings[row] = _AS_SHOWN.format(divisor=cell.divisor, unit=field.unit.label)
                break
    return parsed


def errors_as_blanks(parsed: ParsedColumn) -> ParsedColumn:
    """Make blanks of the cells that could not be read, with one warning for each different error."""
    first_rows = {message: row for row, message in reversed(parsed.errors.items())}
    errors = {row: message for message, row in first_rows.items()}
    warnings = _first_warnings(errors, _MORE_BLANKS)
    for row in list(warnings)[:_MAX_WARNINGS]:  # A further one only counts the rest.
        warnings[row] = join([errors[row], _SO_BLANK], SENTENCES)
    parsed.filled[list(parsed.errors)] = False
    return parsed._replace(errors={}, warnings=parsed.warnings | warnings)


def _numbers_at_once(field: Field, cells: Sequence[Any], notation: Notation) -> ParsedColumn | None:
    """Parse a column in which every cell is blank or a plain number in range. Otherwise return None."""
    if field.kind not in ("number", "integer", "ratio", "year") or notation.decimal_comma:
        return None
    types = set(map(type, cells))
    if not types <= {str, float, int, type(None)}:
        return None
    texts = cells if types == {str} else [cell for cell in cells if type(cell) is str]
    written = "\n".join(texts)
    if "_" in written:
        return None  # float() would take 1_000
    if "," in written and field.kind == "number" and not _NOT_THOUSANDS.search(written):
        cells = [cell.replace(",", "") if type(cell) is str else cell for cell in cells]
    try:
        numbers: Iterator[Any] = map(_BLANKS.get, cells, cells)  # NaN for a blank, and else the cell
        values = np.fromiter(map(float, numbers), np.float64, len(cells))
    except (ValueError, OverflowError):
        return None
    filled = np.isfinite(values)
    if not set(map(cells.__getitem__, np.flatnonzero(~filled).tolist())) <= _BLANKS.keys():
        return None  # A cell says "nan" or "inf".
    with np.errstate(over="ignore"):
        values = scaled(values, notation.scale or 1.0) + 0.0
    given = values[filled]
    valid = np.isfinite(given) & (given >= field.minimum) & (given <= field.maximum)
    if field.positive:
        valid &= given > 0
    if field.kind in ("integer", "year"):
        valid &= given == np.floor(given)
    if field.kind == "year":
        valid &= np.abs(given) < SERIALS[0]
    if field.naming.cells == "year":
        valid &= given >= EARLIEST_PLAIN_YEAR
    if not valid.all():
        return None
    return ParsedColumn(values, filled, {}, {}, only_numbers=True)


def _choices_at_once(field: Field, cells: Sequence[Any], notation: Notation) -> ParsedColumn | None:
    """Parse a column in which every cell is blank or plainly one of the choices. Otherwise return None."""
    if field.kind != "choice" or set(map(type, cells)) != {str}:
        return None
    keys = {}
    for cell in set(cells):
        parsed = _parse_cell(field, cell, notation)
        if parsed.error or parsed.warning or parsed.implies:
            return None
        keys[cell] = parsed.value
    values = np.fromiter(map(keys.get, cells), object, len(cells))
    return ParsedColumn(values, values != "", {}, {})


def _text_at_once(field: Field, cells: Sequence[Any]) -> ParsedColumn | None:
    """Parse a column of text that needs only its spaces stripped. Otherwise return None."""
    if field.kind != "text" or set(map(type, cells)) != {str} or _SPECIAL_TEXT.search("".join(cells)):
        return None
    values = np.array([cell.strip() for cell in cells], dtype=object)
    return ParsedColumn(values, values != "", {}, {})


def _each_cell(field: Field, cells: Sequence[Any], notation: Notation) -> ParsedColumn:
    """Parse each different cell once. A warning goes to the first row that has the cell."""
    warnings: dict[int, Text] = {}
    seen: dict[tuple[type, Any, int], _ParsedCell] = {}
    results: list[_ParsedCell] = []
    for row, cell in enumerate(cells):
        identity = cell if cell.__hash__ else id(cell)
        key = (type(cell), identity, getattr(cell, "divisor", 1))
        if row > 0 and type(cell) is str and cell.strip() in DITTOS:
            parsed = results[-1]
            if key not in seen:
                seen[key] = parsed
                warnings[row] = _DITTO.format(cell=cell.strip())
        elif key in seen:
            parsed = seen[key]
        else:
            parsed = seen[key] = _parse_cell(field, cell, notation)
            # One warning serves for all of Excel's day numbers in a column of years.
            if parsed.warning and not (warnings and field.kind == "year" and _is_serial(cell)):
                warnings[row] = parsed.warning
        results.append(parsed)
    return ParsedColumn(
        values=np.fromiter((cell.value for cell in results), value_type(field), len(results)),
        filled=np.array([cell.filled for cell in results], dtype=bool),
        errors={row: cell.error for row, cell in enumerate(results) if cell.error},
        warnings=_first_warnings(warnings, _MORE_READINGS),
        implied=tuple((row, cell.implies) for row, cell in enumerate(results) if cell.implies),
    )


def _first_warnings(warnings: dict[int, Text], more: Text) -> dict[int, Text]:
    """Keep the first few warnings, and count the rest in the message `more`."""
    rows = sorted(warnings)
    kept = {row: warnings[row] for row in rows[:_MAX_WARNINGS]}
    if len(rows) > _MAX_WARNINGS:
        kept[rows[_MAX_WARNINGS]] = more.format(n=len(rows) - _MAX_WARNINGS)
    return kept


def _is_serial(cell: Any) -> bool:
    """Whether the cell looks like one of Excel's day numbers."""
    return bool(re.fullmatch(r"\d{5}(?:\.\d*)?", quoted(cell)))


def _parse_cell(field: Field, cell: Any, notation: Notation) -> _ParsedCell:
    blank = blank_value(field)
    if is_blank(cell):
        return _ParsedCell(blank, False)
    word = ""
    if isinstance(cell, str) and field.kind != "text":
        word = clean(cell).casefold()
    if _DASH.fullmatch(word):
        return _ParsedCell(blank, False)
    if field.naming.cells == "date":
        return _parse_date_cell(field, cell)
    try:
        value = parse_value(field, cell, notation)
    except CellError as error:
        if _UNKNOWN.fullmatch(word) and not field.required and field.kind in (*NUMERIC_KINDS, "choice"):
            return _ParsedCell(blank, False, warning=_READ_AS_BLANK.format(cell=quoted(cell)))
        return _with_remark(field, cell, notation) or _ParsedCell(blank, True, error=error.message)
    if field.kind == "year" and _is_serial(cell):
        return _ParsedCell(value, True, warning=_READ_AS_DATE.format(cell=quoted(cell), year=value))
    if field.kind == "number" and _SPACED_THOUSANDS.fullmatch(word):
        return _ParsedCell(value, True, warning=_ONE_NUMBER.format(cell=quoted(cell)))
    return _as_interpreted(field, cell, reinterpret(field, cell, value), notation) or _ParsedCell(value, True)


def _parse_date_cell(field: Field, cell: Any) -> _ParsedCell:
    """Keep the cell as it is, for its job to find the month in, unless its year must be read otherwise."""
    year = _parse_cell(_as_year(field), cell, Notation())
    if year.error or not year.filled:
        return year._replace(value=None)
    if year.warning and not _is_serial(cell):
        return year
    return _ParsedCell(parse_value(field, cell), True)


@cache
def _as_year(field: Field) -> Field:
    return replace(field, kind="year", minimum=1800, maximum=2200, naming=Naming(cells="year"))


def _with_remark(field: Field, cell: Any, notation: Notation) -> _ParsedCell | None:
    if type(cell) not in (str, int, float, datetime.time):
        return None
    return _as_interpreted(field, cell, interpret(field, cell), notation)


def _as_interpreted(
    field: Field, cell: Any, meaning: Interpretation | None, notation: Notation
) -> _ParsedCell | None:
    """Return the value that the cell means, with a warning that says so. None if it gives no valid value."""
    if meaning is None:
        return None
    if not meaning.cell:
        if field.required:
            return None
        return _ParsedCell(blank_value(field), False, warning=_READ_AS_BLANK.format(cell=quoted(cell)))
    try:
        value = parse_value(field, meaning.cell, notation)
    except CellError:
        return None
    if field.naming.cells in ("storeys", "isolation") and not meaning.why.en:
        return _ParsedCell(value, True)  # This is simply how such cells are written.
    why = Text("", " ")
    if meaning.why.en:
        why = Text(" ({w})", "（{w}）").format(w=meaning.why)
    if meaning.implies is ISOLATED:
        why = Text("{w}, base-isolated", "{w}の免震建物").format(w=why)
    labels = field.choice_labels | {"no": _NOT_ISOLATED}
    warning = _READ_AS.format(cell=quoted(cell), value=labels.get(meaning.cell, meaning.cell), why=why)
    return _ParsedCell(value, True, warning=warning, implies=meaning.implies)
