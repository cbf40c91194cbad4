"""Finding a table's header in a grid: its rows, and for each column one name from all of them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import TableSpec
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.names import BRACKETS, BY_USER, NUMBER, Column, is_unit, resolve
from eqres_xl.tables.neighbours import settle_columns
from eqres_xl.tables.spelling import as_text, clean, plain

SEARCH_ROWS = 200
_MAX_LEVELS = 4  # three rows of names, and one of units
_MAX_COLUMNS = 2_000
_MAX_LENGTH = 120
_IGNORE = {"ignore", "unused", "skip", "none", "無視", "不使用", "使わない", "なし", ""}
_UNNAMED = re.compile(r"Unnamed: \d+(?:_level_\d+)?")  # what pandas makes of a blank header
# Text above a header that heads no column: a sentence, a sample, a date, or a note on the units.
_NO_GROUP = re.compile(
    r"。|\.$|^(?:例:|e\.g\.|[※#]|\(?注)|単位|\bunits?\b|現在$|時点|作成|\d{4}[-/年]\d", re.I
)
_UNIT_WORDS = {"単位", "unit", "units", "$", "us$", "usd", "ドル", "千ドル", "€", "eur"}
_DATE_PARTS = {"元号", "年号", "和暦", "西暦", "月"}
_NO_MEANINGS: Mapping[str, str] = MappingProxyType({})

Path = tuple[str, ...]


@dataclass(frozen=True)
class Header:
    """A table's header. `top`, `row` and `body` are the offsets of its first, main and following rows."""

    top: int
    row: int
    body: int
    paths: list[Path]  # each column's header cells from the top down, with the merged ones filled in
    columns: list[Column]  # those that give a field
    strays: dict[int, Column]  # by index: those that have a field's name, but do not give it
    named: dict[int, str]  # by index: the user's name for each column whose meaning they stated

    @property
    def keys(self) -> set[str]:
        return {column.field.key for column in self.columns}

    def text(self, index: int) -> str:
        """Return the column's header cells as one text."""
        return " ".join(self.path(index))

    def path(self, index: int) -> Path:
        """Return the column's header cells from the top down. A column beyond the header has none."""
        return self.paths[index] if index < len(self.paths) else ()

    def names(self, index: int) -> list[str]:
        """Return the plain header without brackets: whole, and then with each group dropped from the top."""
        path = self.path(index)
        return [plain(BRACKETS.sub("", "".join(path[top:]))) for top in range(len(path))]


def texts(cells: Sequence[Any]) -> list[str]:
    """Return the cells as short texts on one line."""
    return [cell_text(cell) for cell in cells[:_MAX_COLUMNS]]


def cell_text(cell: Any) -> str:
    """Return a cell as a short text on one line."""
    if cell is None:
        return ""
    text = as_text(cell)
    if _UNNAMED.fullmatch(text):
        return ""
    return " ".join(clean(text[:_MAX_LENGTH]).split())


def find_header(
    grid: Grid, spec: TableSpec, meanings: Mapping[str, str] = _NO_MEANINGS, *, by_letter: bool = False
) -> Header | None:
    """Find the row that names the most fields, and read it with the rows of groups and units around it.

    `meanings` gives the user's own names of fields by header or, with `by_letter`, by column letter.
    """
    row = _main_row(grid, spec, meanings)
    if row is None:
        return None
    levels, top = _levels_around(row, grid, spec)
    body = top + len(levels)
    paths = _paths(levels)
    columns = {}
    for index, path in enumerate(paths):
        column = resolve(path, spec)
        if column:
            columns[index] = replace(column, index=index)
    named = _apply_meanings(columns, paths, spec, meanings, grid if by_letter else None)
    strays = settle_columns(columns, paths, spec, named)
    if not columns and not strays:
        return None
    return Header(top, row, body, paths, [columns[index] for index in sorted(columns)], strays, named)


def _main_row(grid: Grid, spec: TableSpec, meanings: Mapping[str, str]) -> int | None:
    """Return the first of the rows that name the most fields, or None if no row names any."""
    most_fields = row = 0
    stated = {plain(header) for header in meanings}
    for index, cells in enumerate(grid.rows[:SEARCH_ROWS]):
        if most_fields > 1 and index > row + 20:
            break
        names = [text for text in texts(cells) if text and not NUMBER.fullmatch(text)]
        count = count_fields(names, spec)
        if stated:
            count += len(stated.intersection(map(plain, names)))
        if count > most_fields:
            most_fields, row = count, index
    return row if most_fields else None


def count_fields(names: list[str], spec: TableSpec) -> int:
    """Count the different fields that these texts name."""
    columns = [resolve((name,), spec) for name in names]
    return len({column.field for column in columns if column})


def _levels_around(row: int, grid: Grid, spec: TableSpec) -> tuple[list[list[str]], int]:
    """Return the texts of the header's rows from the top down, and the offset of the first row.

    A row of groups may explain a row below that made no sense without it, so both ends are tried in turn.
    """
    levels = [texts(grid.rows[row])]
    top = row
    while len(levels) < _MAX_LEVELS:
        body = top + len(levels)
        if body < len(grid.rows):
            below = texts(grid.rows[body])
            if _continues(levels, below, spec):
                levels.append(below)
                continue
        if top == 0:
            break
        groups = _groups(texts(grid.rows[top - 1]), levels, spec)
        if not groups:
            break
        levels.insert(0, groups)
        top -= 1
    return levels, top


def _continues(levels: list[list[str]], below: list[str], spec: TableSpec) -> bool:
    """Whether the row under these holds units or more names, and not data."""
    filled = [index for index, text in enumerate(below) if text and text != "-"]
    if not filled:
        return False
    above = [any(cells) for cells in itertools.zip_longest(*levels, fillvalue="")]
    above += [False] * (len(below) + 1 - len(above))
    paths = _paths([*levels, below], over_blanks=True)  # a further row may fill them
    first = above.index(True)
    # Under merged cells, and nowhere else: the row of X方向 and Y方向 under Is値.
    spanned = [i for i in filled if not above[i] or (not above[i + 1] and i + 1 in filled)]
    numbers = [below[index] for index in filled if NUMBER.fullmatch(below[index])]
    if numbers:  # These are data, unless they all number the storeys under one name.
        storeys = [i for i in spanned if re.fullmatch(r"\d\d?", below[i]) and _is_part(paths[i], spec)]
        if len(storeys) < max(2, len(numbers)) or first in filled:
            return False
    header_cells = sum(_is_header_cell(below[index], paths[index], spec) for index in filled)
    if 2 * header_cells > len(filled):
        return True
    return first < filled[0] and len(spanned) > 1 and 2 * (header_cells + len(spanned)) > len(filled)


def _is_part(path: Path, spec: TableSpec) -> bool:
    column = resolve(path, spec)
    return column is not None and column.role == "part"


def _is_header_cell(text: str, path: Path, spec: TableSpec) -> bool:
    if is_unit(text) or plain(text) in _UNIT_WORDS or (text[0] in "([" and BRACKETS.fullmatch(text)):
        return True
    if text in _DATE_PARTS:
        return True
    column = resolve(path, spec)
    return bool(column and column.role != "unknown" and not BRACKETS.fullmatch(text))


def _groups(above: list[str], levels: list[list[str]], spec: TableSpec) -> list[str]:
    """Return the cells of the row above that head groups of columns, or none if that row is a title."""
    groups = list(above)
    for index, text in enumerate(above):
        if _NO_GROUP.search(text) and not resolve((text,), spec):
            groups[index] = ""
    filled = [index for index, text in enumerate(groups) if text]
    first = min(map(_first_filled, levels))
    if len(filled) == 1 and is_unit(groups[filled[0]].strip("()[]")):
        return []
    if len(filled) == 2 and filled[1] == filled[0] + 1 and NUMBER.fullmatch(groups[filled[1]]):
        return []  # a label and its value
    if not filled:
        return []
    if filled[-1] > first:
        return groups
    # Text at the left alone is a title, unless it makes the column under it a part of a field.
    if filled == [first] and first < len(levels[0]) and _is_part((groups[first], levels[0][first]), spec):
        return groups
    return []


def _first_filled(cells: Sequence[str]) -> int:
    return next((index for index, text in enumerate(cells) if text), 0)


def _paths(levels: list[list[str]], *, over_blanks: bool = False) -> list[Path]:
    """Return each column's header cells from the top down.

    A merged cell's text is in its first column only, and covers the names that follow under it. With
    `over_blanks`, it also reaches past a column that has no header.
    """
    paths: list[Path] = []
    left = [""] * len(levels)
    for own in itertools.zip_longest(*levels, fillvalue=""):
        if over_blanks and not any(own):
            paths.append(())
            continue
        first = _first_filled(own)
        left = [*left[:first], *own[first:]]
        paths.append(tuple(dict.fromkeys(filter(None, left))))
    return paths


def _apply_meanings(
    columns: dict[int, Column],
    paths: list[Path],
    spec: TableSpec,
    meanings: Mapping[str, str],
    grid: Grid | None,
) -> dict[int, str]:
    """Give the columns the fields that the user stated. Return the user's name for each, by index."""
    named = {}
    for header, name in meanings.items():
        meant = None
        if plain(name) not in _IGNORE:
            meant = resolve((clean(name),), spec)
            if not meant:
                continue
        for index in _columns_called(header, paths, grid):
            named[index] = header
            columns.pop(index, None)
            if meant:
                path = paths[index] if index < len(paths) else ()
                notes = meant.notes or _lowest_unit(path)
                columns[index] = replace(meant, index=index, text=" ".join(path), rank=BY_USER, notes=notes)
    return named


def _columns_called(header: str, paths: list[Path], grid: Grid | None) -> list[int]:
    """Find columns by their whole header, else by one of its cells, else (given a grid) by letter."""
    name = plain(header)
    indices = [index for index, path in enumerate(paths) if path and plain("".join(path)) == name]
    if indices:
        return indices
    for index, path in enumerate(paths):
        if any(name in (plain(cell), plain(BRACKETS.sub("", cell))) for cell in path):
            indices.append(index)
    if indices or grid is None or grid.turned:
        return indices
    letters = [column_letters(grid.first_column + index) for index in range(len(paths) + 26)]
    return [index for index, letter in enumerate(letters) if letter == header.upper()]


def _lowest_unit(path: Path) -> tuple[str, ...]:
    """Return the unit that stands nearest the data in a column's header, if there is one."""
    for cell in reversed(path):
        for text in (cell, *BRACKETS.findall(cell)):
            if is_unit(text):
                return (text,)
    return ()
