"""Reading a filled-in building workbook back, by its defined names and never by position."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, zip_longest
from typing import Any

from eqres_xl.places.municipalities import municipalities
from eqres_xl.spec import curves
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.places import GROUND, REPLIES
from eqres_xl.spec.sites import ADDRESS, WARNINGS
from eqres_xl.spec.standard_columns import PML_DEFINITION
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

PREFECTURE = Field(
    "prefecture",
    Text("Prefecture", "都道府県"),
    "text",
    help=Text("Choose from the list.", "一覧から選びます。"),
)
MUNICIPALITY = Field(
    "municipality",
    Text("Municipality", "市区町村"),
    "text",
    help=Text(
        "Choose the prefecture first. The hazard is that at its central town, and the ground the median over "
        "its towns.",
        "都道府県を選んでから一覧で選びます。ハザードは代表点の値、地盤増幅率は町丁目の中央値を使います。",
    ),
)
ADDRESS_PARTS = (PREFECTURE, MUNICIPALITY, ADDRESS)
ADDRESSES_DIFFER = Text(
    "This address does not begin with the prefecture and municipality chosen above. Keep only what follows "
    "the municipality, or clear those two.",
    "この所在地は、上で選んだ都道府県・市区町村で始まっていません。"
    "市区町村より後の部分だけにするか、上の2つを空欄にしてください。",
)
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
    """Return the defined name of an input cell, or of a column of the hazard or curves table."""
    return f"in_{table.key}_{field.key}" if table else f"in_{field.key}"


def joined_address(prefecture: str, municipality: str, address: str) -> str:
    """Return the address that the two drop-downs and the cell under them make together."""
    if not (prefecture or municipality) or _has_prefecture(address):
        return address
    return prefecture + municipality + address.removeprefix(municipality)


def _has_prefecture(address: str) -> bool:
    return address.startswith(tuple({place.prefecture for place in municipalities()}))


def address_parts(book: Book) -> dict[str, str]:
    """Return those of ADDRESS_PARTS that are filled in, by key, as the formulas read them."""
    parts = {}
    for field, cells in _named_cells(book, ADDRESS_PARTS):
        if _is_filled(cells):
            parts[field.key] = " ".join(str(_column(cells)[0]).split())
    return parts


def below_name(table: TableSpec) -> str:
    """Return the defined name of the rows under a table, which must stay empty."""
    return f"below_{table.key}"


def carried_name(table: TableSpec) -> str:
    """Return the name of the cell for a table's warnings. A workbook has it only if there were any."""
    return f"carried_{table.key}"


def checksums(points: Sequence[Sequence[float]]) -> tuple[float, float]:
    """Return two sums over a curve's (level, rate) points, which show that it has not been edited."""
    return sum(level for level, _ in points), sum(level * rate for level, rate in points)


def building_sources(book: Book) -> dict[str, Source]:
    """Return the "buildings" input, and those of the other inputs that are filled in, by key."""
    _check_intact(book)
    hazard = _table(book, curves.HAZARD)
    # The model is run again, which brings its warnings and follows a change of location.
    if hazard is not None and _is_model_curve(book, hazard):
        hazard = None
    sources = {
        "buildings": _building(book),
        "hazard": _with_carried(book, curves.HAZARD, hazard),
        "curves": _with_carried(book, curves.CURVES, _table(book, curves.CURVES)),
        "constants": _constants(book),
        REPLIES.key: next((sheet for sheet in book.sheets if sheet.sheet in REPLIES.title), None),
    }
    return {key: grid for key, grid in sources.items() if grid is not None}


def building_options(book: Book) -> dict[str, tuple[Any, Place]]:
    """Return the assessment's options that the workbook sets, each as its raw cell and its place."""
    probabilities = book.names.get(input_name(curves.PROBABILITY, curves.HAZARD))
    options = [GROUND, PML_DEFINITION]
    if probabilities and _is_filled(probabilities):
        options.append(curves.YEARS)
    return {
        field.key: (_column(cells)[0], cells.place(0, 0, field.label))
        for field, cells in _named_cells(book, options)
        if _is_filled(cells)
    }


def hazard_origin(book: Book) -> str:
    """Return the user's own statement of where the hazard table came from."""
    cells = book.names.get(ORIGIN_NAME)
    if cells and _is_filled(cells):
        return str(_column(cells)[0])
    return ""


def _check_intact(book: Book) -> None:
    """Refuse a workbook some of whose input would go unread."""
    # The formulas' own reading of an input outlives the input's name when its row is deleted.
    fields = (*BUILDINGS.fields, PREFECTURE, MUNICIPALITY, GROUND, PML_DEFINITION)
    expected = [
        field for field in fields if field.key == "cost_structure" or f"read_{field.key}" in book.names
    ]
    lost = [name for name in map(input_name, expected) if name not in book.names]
    problems = [Problem(_NAMES_LOST.format(name=name), Place(book.file)) for name in lost]
    for table in (curves.HAZARD, curves.CURVES):
        below = book.names.get(below_name(table))
        if below is not None and not below.is_blank():
            problems.append(Problem(OVERRUN, below.place(0)))
    if problems:
        raise InputError(problems)


def _is_model_curve(book: Book, hazard: Grid) -> bool:
    """Whether the hazard table is still the Japan model's curve, as it was pasted in.

    It is judged from the cells, since a script that edits a workbook leaves its formulas no values.
    """
    header, *rows = hazard.rows
    if list(header[1:]) != [curves.RATE.key] or not all(name in book.names for name in CHECKSUM_NAMES):
        return False
    points = [row for row in rows if not all(map(is_blank, row))]
    stored = [_column(book.names[name])[0] for name in CHECKSUM_NAMES]
    if not all(isinstance(cell, int | float) for cell in chain(*points, stored)):
        return False
    pairs = zip(checksums(points), stored, strict=True)
    return all(math.isclose(computed, pasted, rel_tol=CHECKSUM_TOLERANCE) for computed, pasted in pairs)


def _column(cells: Grid) -> list[Any]:
    return [row[0] if row else None for row in cells.rows] or [None]


def _is_filled(cells: Grid) -> bool:
    return any(not is_blank(value) for value in _column(cells))


def _side_by_side(book: Book, columns: Sequence[tuple[Field, Grid]]) -> Grid:
    """Put named cells or columns side by side under their keys. Each cell keeps its place."""
    header = [field.key for field, _ in columns]
    body = [list(row) for row in zip_longest(*(_column(cells) for _, cells in columns))]
    origins = {}
    for column, (field, cells) in enumerate(columns):
        for row in range(len(body)):
            origins[row + 1, column] = cells.place(row, 0, field.label)
    return Grid([header, *body], book.file, columns[0][1].sheet, origins=origins)


def _named_cells(
    book: Book, fields: Sequence[Field], table: TableSpec | None = None
) -> list[tuple[Field, Grid]]:
    names = ((field, input_name(field, table)) for field in fields)
    return [(field, book.names[name]) for field, name in names if name in book.names]


def _building(book: Book) -> Grid:
    """Return the Input sheet as a table of one row, with the drop-downs joined into its address."""
    columns = _named_cells(book, BUILDINGS.fields)
    parts = address_parts(book)
    if parts.keys() <= {ADDRESS.key}:
        return _side_by_side(book, columns)
    prefecture, municipality, rest = (parts.get(field.key, "") for field in ADDRESS_PARTS)
    address = joined_address(prefecture, municipality, rest)
    if not address.startswith(prefecture + municipality):
        place = book.names[input_name(ADDRESS)].place(0, 0, ADDRESS.label)
        raise InputError([Problem(ADDRESSES_DIFFER, place)])
    for position, (field, _) in enumerate(columns):
        if field.key == ADDRESS.key:
            columns[position] = field, replace(book.names[input_name(MUNICIPALITY)], rows=[[address]])
    return _side_by_side(book, columns)


def _table(book: Book, table: TableSpec) -> Grid | None:
    columns = _named_cells(book, table.fields, table)
    if not any(_is_filled(cells) for _, cells in columns):
        return None
    # The hazard table offers a column for each way to give the frequency; only those in use count.
    return _side_by_side(
        book, [(field, cells) for field, cells in columns if field.required or _is_filled(cells)]
    )


def _with_carried(book: Book, table: TableSpec, grid: Grid | None) -> Grid | None:
    """Return the table with its column of warnings, as it first came."""
    cells = book.names.get(carried_name(table))
    if grid is None or cells is None or not _is_filled(cells):
        return grid
    header, *body = grid.rows
    rows = [[*header, WARNINGS.key]]
    origins = dict(grid.origins)
    for number, row in enumerate(body, 1):
        warnings = None if all(map(is_blank, row)) else _column(cells)[0]
        rows.append([*row, warnings])
        origins[number, len(header)] = cells.place(0, 0, WARNINGS.label)
    return replace(grid, rows=rows, origins=origins)


def _constants(book: Book) -> Grid | None:
    """Return the constants that the workbook overrides, as a table of names and values."""
    given = [
        (name.removeprefix(OVERRIDE_PREFIX), cells)
        for name, cells in book.names.items()
        if name.startswith(OVERRIDE_PREFIX) and _is_filled(cells)
    ]
    if not given:
        return None
    rows = [["constant", "value"]]
    origins = {}
    for row, (key, cells) in enumerate(given, 1):
        rows.append([key, _column(cells)[0]])
        origins[row, 0] = origins[row, 1] = cells.place(0, 0, key)
    return Grid(rows, book.file, given[0][1].sheet, origins=origins)
