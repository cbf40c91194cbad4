"""Reading a filled-in building workbook back, by its defined names and never by position."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from eqres_xl.spec import curves
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import is_blank
from eqres_xl.tables.grid import Book, Grid, Source

KIND = "building"
OVERRIDE_PREFIX = "set_"
# Cells that hold the `checksums` of the Japan model's curve, in a workbook that had it pasted in.
CHECKSUM_NAMES = ("model_level_sum", "model_product_sum")
CHECKSUM_TOLERANCE = 1e-12
ORIGIN_NAME = "hazard_origin"
ROWS_BELOW = 500  # under each table, watched for input that overran it

_NAMES_LOST = Text(
    "This building workbook has lost the defined name {name}, so its input cannot be found. "
    "Copy the input into a new workbook (eqres new).",
    "この建物ブックには名前 {name} がないため、入力を読み取れません。"
    "新しいブック（eqres new）に入力を写してください。",
)
OVERRUN = Text(
    "There is input below the table's last row. Remove it, or give the longer table to eqres new as a file.",
    "表の最終行より下に入力があります。削除するか、長い表はファイルとして eqres new で取り込んでください。",
)


def input_name(field: Field, table: TableSpec | None = None) -> str:
    """The defined name of an input cell, or of a column of the hazard or curves table."""
    return f"in_{table.key}_{field.key}" if table else f"in_{field.key}"


def below_name(table: TableSpec) -> str:
    return f"below_{table.key}"


def checksums(points: Sequence[Sequence[float]]) -> tuple[float, float]:
    """Two sums over a curve's (level, rate) points, by which to tell that it has not been edited."""
    return sum(level for level, _ in points), sum(level * rate for level, rate in points)


def building_sources(book: Book) -> dict[str, Source]:
    """The "buildings" input, and those of "hazard", "curves" and "constants" that are filled in."""
    _check_intact(book)
    hazard = _table(book, curves.HAZARD)
    found = {
        "buildings": _building(book),
        # The model is run again, which brings its warnings and follows a change of location.
        "hazard": None if hazard is None or _is_model_curve(book, hazard) else hazard,
        "curves": _table(book, curves.CURVES),
        "constants": _constants(book),
    }
    return {key: grid for key, grid in found.items() if grid is not None}


def building_options(book: Book) -> dict[str, tuple[Any, Place]]:
    """The assessment's options that the workbook sets, each as its raw cell and its place."""
    years = book.names.get(input_name(curves.YEARS))
    probabilities = book.names.get(input_name(curves.PROBABILITY, curves.HAZARD))
    if years is None or probabilities is None or not (_filled(years) and _filled(probabilities)):
        return {}
    return {curves.YEARS.key: (_column(years)[0], years.place(0, 0, curves.YEARS.label))}


def hazard_origin(book: Book) -> str:
    """Where the user says that the hazard table came from."""
    cells = book.names.get(ORIGIN_NAME)
    return str(_column(cells)[0]) if cells and _filled(cells) else ""


def _check_intact(book: Book) -> None:
    """Refuse a workbook some of whose input would go unread."""
    # The formulas' own reading of an input outlives the input's name when its row is deleted.
    expected = [field for field in BUILDINGS.fields if field.required or f"read_{field.key}" in book.names]
    lost = [name for name in map(input_name, expected) if name not in book.names]
    problems = [Problem(_NAMES_LOST.format(name=name), Place(book.file)) for name in lost]
    for table in (curves.HAZARD, curves.CURVES):
        below = book.names.get(below_name(table))
        if below is not None and any(not is_blank(cell) for row in below.rows for cell in row):
            problems.append(Problem(OVERRUN, below.place(0)))
    if problems:
        raise InputError(problems)


def _is_model_curve(book: Book, hazard: Grid) -> bool:
    """Judged from the cells themselves: a script that edits a workbook leaves its formulas no values."""
    header, *rows = hazard.rows
    if list(header[1:]) != [curves.RATE.key] or not all(name in book.names for name in CHECKSUM_NAMES):
        return False
    points = [row for row in rows if not all(map(is_blank, row))]
    stored = [_column(book.names[name])[0] for name in CHECKSUM_NAMES]
    if not all(isinstance(cell, int | float) for row in (*points, stored) for cell in row):
        return False
    pairs = zip(checksums(points), stored, strict=True)
    return all(math.isclose(found, pasted, rel_tol=CHECKSUM_TOLERANCE) for found, pasted in pairs)


def _column(cells: Grid) -> list[Any]:
    return [row[0] if row else None for row in cells.rows] or [None]


def _filled(cells: Grid) -> bool:
    return any(not is_blank(value) for value in _column(cells))


def _gathered(book: Book, columns: Sequence[tuple[Field, Grid]]) -> Grid:
    """Named cells or columns side by side under their keys, each cell remembering where it is."""
    values = [_column(cells) for _, cells in columns]
    height = max(map(len, values))
    body = [[column[row] if row < len(column) else None for column in values] for row in range(height)]
    origins = {
        (row + 1, column): cells.place(row, 0, field.label)
        for column, (field, cells) in enumerate(columns)
        for row in range(height)
    }
    return Grid([[field.key for field, _ in columns], *body], book.file, columns[0][1].sheet, origins=origins)


def _named(book: Book, fields: Sequence[Field], table: TableSpec | None = None) -> list[tuple[Field, Grid]]:
    names = ((field, input_name(field, table)) for field in fields)
    return [(field, book.names[name]) for field, name in names if name in book.names]


def _building(book: Book) -> Grid:
    return _gathered(book, _named(book, BUILDINGS.fields))


def _table(book: Book, table: TableSpec) -> Grid | None:
    columns = _named(book, table.fields, table)
    if not any(_filled(cells) for _, cells in columns):
        return None
    # The hazard table offers a column for each way to give the frequency; only those in use count.
    return _gathered(book, [(field, cells) for field, cells in columns if field.required or _filled(cells)])


def _constants(book: Book) -> Grid | None:
    given = [
        (name.removeprefix(OVERRIDE_PREFIX), cells)
        for name, cells in book.names.items()
        if name.startswith(OVERRIDE_PREFIX) and _filled(cells)
    ]
    if not given:
        return None
    rows = [["constant", "value"], *([key, _column(cells)[0]] for key, cells in given)]
    origins = {
        (row, column): cells.place(0, 0, key)
        for row, (key, cells) in enumerate(given, 1)
        for column in range(2)
    }
    return Grid(rows, book.file, given[0][1].sheet, origins=origins)
