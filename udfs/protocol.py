"""What passes between the add-in's VBA and Python: text in records of fields, and blocks of cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any

from eqres_xl.tables.grid import Span

from .cells import ERRORS, Cells, Looks, Origin

RECORD, FIELD = "\x1e", "\x1f"
MAX_SHEET_CELLS = 5_000_000  # in the used range of a sheet that the ribbon reads
REPLIES_MAKER = "replies"  # marks the sheet of online replies, the one sheet of ours that is also an input

# COM gives an error cell as this plus its number. The newer errors (#SPILL!, #CALC! ...) count as #VALUE!.
COM_ERROR_BASE = -2146828288
_COM_ERRORS = range(COM_ERROR_BASE + 2000, COM_ERROR_BASE + 2100)
_ERROR_NAMES = {int(error): name for name, error in ERRORS.items()}
_PLAIN = {float, str, type(None)}
_PERCENT_OR_ZEROS = re.compile(r"format:\d+:\d+:\d+:(00|.*%)")
_NOT_IN_FIELD = re.compile(f"[\0{RECORD}{FIELD}]")

# What the VBA is to do: a word, and its arguments.
Step = tuple[str | int, ...]


def records(text: str | None) -> list[list[str]]:
    """Split text from the VBA into records, and each record into its fields."""
    return [record.split(FIELD) for record in (text or "").split(RECORD)]


def reply(steps: Iterable[Step]) -> str:
    """Join steps into text for the VBA. A separator inside a field becomes a space."""
    return RECORD.join(map(_record, steps))


def _record(step: Step) -> str:
    return FIELD.join(_NOT_IN_FIELD.sub(" ", str(field)) for field in step)


def read_block(block: Any, fields: Sequence[str], key: str = "") -> Cells:
    """A value, row or block from COM as the reader of files would give it.

    `fields` holds its origin, and then how its cells look. Each such field is a word, a column and a row,
    counted from 1 within the block, and the rest, all joined by colons:

        format:column:row:last row:number format
        struck:column:row:last row
        partly:column:row:a 1 for each character that is struck through, and a 0 for each other
        merged:column:row:rows:columns
    """
    if not isinstance(block, tuple | list):
        block = [[block]]
    elif not isinstance(block[0], tuple | list):
        block = [block]
    rows = [_converted_row(row) for row in block]
    looks = _apply_looks(rows, fields[1:])
    return Cells(rows, key, Origin.parse(fields[0]), looks)


def _apply_looks(rows: list[list[Any]], fields: Sequence[str]) -> Looks:
    """Change the values that their formatting changes, and return the formatting that the reader needs."""
    looks = Looks([], set(), set())
    for field in fields:
        word, column_number, row_number, rest = field.split(":", 3)
        row = int(row_number) - 1
        column = int(column_number) - 1
        if word == "format":
            end, code = rest.split(":", 1)
            _apply_format(rows[row : int(end)], column, code)
        elif word == "struck":
            for struck_row in range(row, int(rest)):
                if rows[struck_row][column] is not None:
                    looks.struck.add((struck_row, column))
        elif word == "partly":
            rows[row][column] = _without_struck(rows[row][column], rest)
            looks.corrected.add((row, column))
        elif word == "merged":
            height, width = map(int, rest.split(":"))
            looks.merged.append(Span(row, column, row + height - 1, column + width - 1))
    return looks


def for_values(fields: Sequence[str]) -> list[str]:
    """The fields that count for an argument that is no table: its origin, percentages and leading zeros.

    As in Excel's own functions, no other look changes such a value. Money in yen stays in yen.
    """
    return [fields[0], *filter(_PERCENT_OR_ZEROS.match, fields[1:])]


def _without_struck(text: str, marks: str) -> str:
    """Return the text without its struck characters. Excel counts in UTF-16, where a rare kanji takes two."""
    units = text.encode("utf-16-le", "surrogatepass")
    kept = (units[2 * index : 2 * index + 2] for index, mark in enumerate(marks) if mark == "0")
    return b"".join(kept).decode("utf-16-le", "replace")


def _converted_row(row: Sequence[Any]) -> list[Any]:
    # Testing the type here saves a call for nearly every cell of a large sheet.
    return [cell if type(cell) in _PLAIN else _converted(cell) for cell in row]


def _converted(cell: Any) -> Any:
    """Return a date or an error value from COM as the reader of files gives it."""
    if isinstance(cell, datetime):  # pywin32 marks a date as UTC, which it is not
        return datetime(*cell.timetuple()[:6])
    if type(cell) is int and cell in _COM_ERRORS:
        return _ERROR_NAMES.get(cell - COM_ERROR_BASE, "#VALUE!")
    return cell


def _apply_format(rows: list[list[Any]], column: int, code: str) -> None:
    from eqres_xl.tables.formats import format_meaning

    if amend := format_meaning(code):
        for row in rows:
            row[column] = amend(row[column])
