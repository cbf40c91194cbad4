"""What passes between the add-in's VBA and Python: text in records of fields, and blocks of cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any

from .cells import Origin

RECORD, FIELD = "\x1e", "\x1f"
MAX_SHEET_CELLS = 5_000_000  # in the used range of a sheet that the ribbon reads

# COM gives an error cell as this plus its number. xlwings names the seven oldest errors, and leaves the newer
# ones (#SPILL!, #CALC! ...) as integers, which must not be read as numbers.
COM_ERROR_BASE = -2146828288
_COM_ERRORS = range(COM_ERROR_BASE + 2000, COM_ERROR_BASE + 2100)
_NOT_IN_FIELD = re.compile(f"[\0{RECORD}{FIELD}]")

# What the VBA is to do: a word, and its arguments.
Step = tuple[str | int, ...]


def records(text: str | None) -> list[list[str]]:
    return [record.split(FIELD) for record in (text or "").split(RECORD)]


def reply(steps: Iterable[Step]) -> str:
    return RECORD.join(FIELD.join(_NOT_IN_FIELD.sub(" ", str(field)) for field in step) for step in steps)


def read_block(
    block: Sequence[Sequence[Any]] | None, fields: Sequence[str]
) -> tuple[list[list[Any]], Origin | None]:
    """Cells as the reader of files gives them. `fields` holds their origin, then runs of number formats."""
    rows = [
        ["#VALUE!" if type(cell) is int and cell in _COM_ERRORS else cell for cell in row]
        for row in block or [[None]]
    ]
    for run in fields[1:]:
        _apply_format(rows, *run.split(":", 3))
    return rows, Origin.parse(fields[0])


def _apply_format(rows: list[list[Any]], column: str, first: str, last: str, code: str) -> None:
    from eqres_xl.tables.xlsx_parts import format_meaning

    if amend := format_meaning(code):
        index = int(column) - 1
        for row in rows[int(first) - 1 : int(last)]:
            row[index] = amend(row[index])
