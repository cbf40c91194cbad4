"""Finding a table's header in a grid: its rows, and for each column one name from all of them."""

from __future__ import annotations

import itertools
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from eqres_xl.spec import units
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import TableSpec
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.names import BRACKETS, NUMBER, SUBDIVISIONS, Column, is_unit, resolve
from eqres_xl.tables.spelling import clean, plain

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
_BARE_TOTALS = (r"(?:総?合計|総計|総額|(?:grand)?total)(?:金?額)?", r"計")
_UNIT_WORDS = {"単位", "unit", "units", "$", "us$", "usd", "ドル", "千ドル", "€", "eur"}
_DATE_PARTS = {"元号", "年号", "和暦", "西暦", "月"}
_NO_MEANINGS: Mapping[str, str] = MappingProxyType({})

Path = tuple[str, ...]


@dataclass(frozen=True)
class Header:
    """`top` is its first row, `row` its main row and `body` the first under it, as offsets into the grid."""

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
        return " ".join(self.paths[index]) if index < len(self.paths) else ""

    def names(self, index: int) -> list[str]:
        """The column's header, plain and without brackets: whole, and then less each group above it."""
        path = self.paths[index] if index < len(self.paths) else ()
        return [plain(BRACKETS.sub("", "".join(path[top:]))) for top in range(len(path))]


def texts(cells: Sequence[Any]) -> list[str]:
    shown = (
        "" if c is None else f"{c:.15g}" if isinstance(c, float) else str(c) for c in cells[:_MAX_COLUMNS]
    )
    return ["" if _UNNAMED.fullmatch(text) else " ".join(clean(text[:_MAX_LENGTH]).split()) for text in shown]


def find_header(
    grid: Grid, spec: TableSpec, meanings: Mapping[str, str] = _NO_MEANINGS, *, by_letter: bool = False
) -> Header | None:
    """The row that names the most fields, read together with the rows of groups and units around it.

    `meanings` gives the user's own names of fields by header or, with `by_letter`, by column letter.
    """
    best, row = 0, 0
    stated = {plain(header) for header in meanings}
    for index, cells in enumerate(grid.rows[:SEARCH_ROWS]):
        if best > 1 and index > row + 20:
            break
        names = [text for text in texts(cells) if text and not NUMBER.fullmatch(text)]
        found = {column.field for text in names if (column := resolve((text,), spec))}
        count = len(found) + len(stated.intersection(map(plain, names)) if stated else ())
        if count > best:
            best, row = count, index
    if not best:
        return None
    levels, top, body = [texts(grid.rows[row])], row, row + 1
    while len(levels) < _MAX_LEVELS:  # a row of groups may explain a row below that made no sense without it
        if body < len(grid.rows) and _continues(levels, below := texts(grid.rows[body]), spec):
            levels, body = [*levels, below], body + 1
        elif top and (groups := _groups(texts(grid.rows[top - 1]), levels, spec)):
            levels, top = [groups, *levels], top - 1
        else:
            break
    paths = _paths(levels)
    columns = {i: replace(c, index=i) for i, path in enumerate(paths) if path and (c := resolve(path, spec))}
    named = _apply_meanings(columns, paths, spec, meanings, grid if by_letter else None)
    strays = _settle(columns, paths, spec, named)
    if not columns and not strays:
        return None
    return Header(top, row, body, paths, [columns[index] for index in sorted(columns)], strays, named)


def _continues(levels: list[list[str]], below: list[str], spec: TableSpec) -> bool:
    """Whether the row under these holds units or more names, and not data."""
    filled = [index for index, text in enumerate(below) if text and text != "-"]
    if not filled:
        return False
    above = [any(cells) for cells in itertools.zip_longest(*levels, below[:0], fillvalue="")]
    above += [False] * (len(below) + 1 - len(above))
    paths = _paths([*levels, below], over_blanks=True)  # a further row may fill them
    first = above.index(True)
    # Under merged cells, and nowhere else: the row of X方向 and Y方向 under Is値.
    spanned = [i for i in filled if not above[i] or (not above[i + 1] and i + 1 in filled)]
    numbers = [below[index] for index in filled if NUMBER.fullmatch(below[index])]
    if numbers:
        storeys = [i for i in spanned if re.fullmatch(r"\d\d?", below[i]) and _is_part(paths[i], spec)]
        if len(storeys) < max(2, len(numbers)) or first in filled:
            return False
    like = sum(_is_header_cell(below[index], paths[index], spec) for index in filled)
    if 2 * like > len(filled):
        return True
    return first < filled[0] and len(spanned) > 1 and 2 * (like + len(spanned)) > len(filled)


def _is_part(path: Path, spec: TableSpec) -> bool:
    return bool((column := resolve(path, spec)) and column.role == "part")


def _is_header_cell(text: str, path: Path, spec: TableSpec) -> bool:
    if is_unit(text) or plain(text) in _UNIT_WORDS or (text[0] in "([" and BRACKETS.fullmatch(text)):
        return True
    if text in _DATE_PARTS:
        return True
    column = resolve(path, spec)
    return bool(column and column.role != "unknown" and not BRACKETS.fullmatch(text))


def _groups(above: list[str], levels: list[list[str]], spec: TableSpec) -> list[str]:
    """The cells of the row above that head groups of columns; none if it is a title."""
    groups = [text if not _NO_GROUP.search(text) or resolve((text,), spec) else "" for text in above]
    filled = [index for index, text in enumerate(groups) if text]
    first = min(next(i for i, text in enumerate(level) if text) for level in levels)
    if len(filled) == 1 and is_unit(groups[filled[0]].strip("()[]")):
        return []
    if len(filled) == 2 and filled[1] == filled[0] + 1 and NUMBER.fullmatch(groups[filled[1]]):
        return []  # a label and its value
    if filled and filled[-1] <= first:
        heads = (
            filled == [first] and first < len(levels[0]) and _is_part((groups[first], levels[0][first]), spec)
        )
        return groups if heads else []
    return groups if filled else []


def _paths(levels: list[list[str]], *, over_blanks: bool = False) -> list[Path]:
    """A merged cell's text is in its first column only, and covers the names that follow under it."""
    paths: list[Path] = []
    left = [""] * len(levels)
    for own in itertools.zip_longest(*levels, fillvalue=""):
        if over_blanks and not any(own):
            paths.append(())
            continue
        first = next((level for level, text in enumerate(own) if text), 0)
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
    named = {}
    for header, name in meanings.items():
        wanted = [index for index, path in enumerate(paths) if path and plain("".join(path)) == plain(header)]
        wanted = wanted or [
            index
            for index, path in enumerate(paths)
            if plain(header) in (plain(text) for cell in path for text in (cell, BRACKETS.sub("", cell)))
        ]
        if not wanted and grid is not None and not grid.turned:
            letters = (column_letters(grid.first_column + index) for index in range(len(paths) + 26))
            wanted = [index for index, letter in enumerate(letters) if letter == header.upper()]
        meant = None if plain(name) in _IGNORE else resolve((clean(name),), spec)
        for index in wanted if meant or plain(name) in _IGNORE else ():
            named[index] = header
            columns.pop(index, None)
            if meant:
                path = paths[index] if index < len(paths) else ()
                stated = [t for cell in reversed(path) for t in (cell, *BRACKETS.findall(cell)) if is_unit(t)]
                notes = meant.notes or tuple(stated[:1])
                columns[index] = replace(meant, index=index, text=" ".join(path), rank=-1, notes=notes)
    return named


def _settle(
    columns: dict[int, Column], paths: list[Path], spec: TableSpec, named: dict[int, str]
) -> dict[int, Column]:
    """Decide the columns whose meaning depends on their neighbours. Returns those set aside."""
    for index, path in enumerate(paths):
        before = columns.get(index - 1)
        if (
            index not in columns
            and index not in named
            and path
            and before
            and before.field.unit is units.DEGREES
        ):
            for role in (
                role for role, words in SUBDIVISIONS.items() if re.fullmatch(words, plain(path[-1]))
            ):
                columns[index] = replace(before, index=index, text=" ".join(path), notes=(), role=role)
    # Beside 年 under one heading, 月 and 日 are the rest of a date.
    dated = {paths[i][:-1] for i, c in columns.items() if c.field.naming.cells == "year" and i < len(paths)}
    for index, path in enumerate(paths):
        if len(path) > 1 and path[:-1] in dated and path[-1] in ("月", "日") and index not in named:
            columns.pop(index, None)
    strays = {}
    for index, column in list(columns.items()):
        rivals = sum(other.field is column.field for other in columns.values())
        shared = sum(path[:1] == paths[index][:1] for path in paths) > 1 if index < len(paths) else False
        if column.role == "unlike" or (column.role == "unknown" and (rivals > 1 or shared)):
            strays[index] = column
    for index in strays:
        del columns[index]
    for total in (field for field in spec.fields if field.naming.total_of):
        _settle_total(total.key, columns, strays, paths, spec, named)
    return strays


def _settle_total(
    key: str,
    columns: dict[int, Column],
    strays: dict[int, Column],
    paths: list[Path],
    spec: TableSpec,
    named: dict[int, str],
) -> None:
    total = spec[key]
    parts = [column for column in columns.values() if column.field.key in total.naming.total_of]
    shares = [column for column in columns.values() if column.field is total and column.role == "alone"]
    groups = {(), *(paths[column.index][:-1] for column in parts if column.index < len(paths))}
    for words in _BARE_TOTALS if parts else ():
        for index, path in enumerate(paths):
            free = index not in columns and index not in strays and index not in named
            if (
                free
                and path
                and re.fullmatch(words, plain(BRACKETS.sub("", path[-1])))
                and path[:-1] in groups
            ):
                rest = tuple(note for text in path[:-1] for note in BRACKETS.findall(text))
                notes = tuple(BRACKETS.findall(path[-1]))
                columns[index] = Column(total, index, " ".join(path), 2, notes, None, rest, "total")
        if any(column.field is total and column.role != "alone" for column in columns.values()):
            break
    has_structure = any(column.field.key == "cost_structure" for column in parts)
    if shares and parts and not has_structure:
        # 建築 beside 設備 is structure and finish in one, so only the sum of them all can be used.
        for column in parts:
            in_detail = any(
                other.field is column.field and other.role in ("part", "alone") for other in parts
            )
            if in_detail and column.role in ("whole", "total"):
                strays[column.index] = columns.pop(column.index)
            else:
                columns[column.index] = replace(column, field=total, role="part")
        return
    # With no other cost beside it, 昇降機 is more likely a count than a cost.
    lone = parts if all(column.role == "alone" and not column.groups for column in parts) else []
    for column in (*shares, *lone):
        if column.rank >= 0:
            strays[column.index] = columns.pop(column.index)
