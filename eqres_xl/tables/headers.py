"""Finding a table's header in a grid, and which column holds which field in which unit."""

from __future__ import annotations

import difflib
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from eqres_xl.spec import units
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.spelling import clean, plain, quoted, unit_spelling

SEARCH_ROWS = 200
_MAX_COLUMNS = 2_000
_MAX_LENGTH = 120
_BRACKETS = re.compile(r"[(\[{【〔<〈]([^()\[\]{}【】〔〕<>〈〉]*)[)\]}】〕>〉]")
_REMARKS = re.compile(r"(?:required|optional|必須|任意|税込み?|税抜き?|西暦|和暦|十進|10進|-|)")
_NUMBER = re.compile(r"[-+(¥]?[\d.,]+%?\)?")
_PERCENT = {"%": 0.01, "percent": 0.01, "pct": 0.01, "パーセント": 0.01}
_ALL_UNITS = {
    spelling for unit in vars(units).values() if isinstance(unit, units.Unit) for spelling in unit.spellings
} | set(_PERCENT)
_MONEY_NOTE = re.compile(r"(?:単位|units?|amounts?in|金額は?)[:=は]?([^()\[\]、。;]+)|\((.+?)\)")

_TWICE = Text(
    'This column and "{other}" both give {field}. Remove or rename one of them.',
    "この列と「{other}」の列が、どちらも{field}を表しています。一方を削除するか、見出しを変えてください。",
)
_SECOND_IGNORED = Text(
    'This column is not used: "{other}" already gives {field}.',
    "{field}は「{other}」の列から読むため、この列は使いません。",
)
_WRONG_UNIT = Text(
    'The unit "{found}" does not fit {field}. Use {unit}.',
    "単位「{found}」は{field}には使えません。{unit} で入力してください。",
)
_UNKNOWN_UNIT = Text(
    '"{found}" in the header is not a known unit; the numbers are read as {unit}.',
    "見出しの「{found}」は単位として認識できないため、数値を {unit} として読みます。",
)
_MISSPELT = Text(
    'This column is not used. Did you mean "{name}"?',
    "この列は使われません。「{name}」の誤りではありませんか。",
)


@dataclass(frozen=True)
class Column:
    field: Field
    index: int
    text: str
    rank: int  # 0 if the header is the field's key, 1 a label, 2 an alias
    notes: tuple[str, ...] = ()  # the rest of the header: a unit, or a remark
    scale: float | None = None


@dataclass(frozen=True)
class Header:
    """`row` is the header's main row and `body` the first row under it, both as offsets into the grid."""

    row: int
    body: int
    columns: list[Column]

    @property
    def keys(self) -> set[str]:
        return {column.field.key for column in self.columns}


def find_header(grid: Grid, spec: TableSpec) -> Header | None:
    """The row that names the most fields, read together with a group row above or a second row below."""
    best, row = 0, 0
    for index, cells in enumerate(grid.rows[:SEARCH_ROWS]):
        if best > 1 and index > row + 20:
            break
        found = {column.field for text in _texts(cells) if (column := _match(text, spec))}
        if len(found) > best:
            best, row = len(found), index
    if not best:
        return None
    main = _texts(grid.rows[row])
    above = _texts(grid.rows[row - 1]) if row else []
    if not any(above[next(i for i, text in enumerate(main) if text) + 1 :]):
        above = []  # a title
    below = _texts(grid.rows[row + 1]) if row + 1 < len(grid.rows) else []
    if not _continues_header(main, below, spec):
        return Header(row, row + 1, list(_stacked(above, main, spec, upper_is_header=False)))
    return Header(row, row + 2, list(_stacked(main, below, spec, upper_is_header=True)))


def check_header(grid: Grid, header: Header, spec: TableSpec, findings: Findings) -> dict[str, Column]:
    """Each field's column with its scale, after reporting doubled, misspelt and wrongly measured ones."""
    money = _money_note(grid.rows[: header.row + 1], {c.text for c in header.columns})
    chosen: dict[str, Column] = {}
    for column in sorted(header.columns, key=lambda column: column.rank):
        first = chosen.get(column.field.key)
        if first is None:
            chosen[column.field.key] = replace(column, scale=_scale(column, money, grid, header, findings))
            continue
        names = {"other": first.text, "field": column.field.label}
        place = grid.place(header.row, column.index, column.text)
        if first.rank == column.rank and column.field.kind != "text":
            findings.error(_TWICE.format(**names), place)
        else:
            findings.warn(_SECOND_IGNORED.format(**names), place)
    used = {column.index for column in header.columns}
    unused = {name: field for name, (field, _) in _names(spec).items() if field.key not in chosen}
    for index, text in enumerate(_texts(grid.rows[header.row])):
        if index not in used and (field := closest(_BRACKETS.sub("", text), unused)):
            name = field.key if text.isascii() else field.label.ja
            findings.warn(_MISSPELT.format(name=name), grid.place(header.row, index, text))
    return chosen


def closest(text: str, fields: dict[str, Any]) -> Any:
    """The value under the name that `text` looks like a misspelling of, or None."""
    name = plain(text)
    cutoff = 0.8 if name.isascii() else 0.74
    found = difflib.get_close_matches(name, list(fields), 1, cutoff) if len(name) > 2 else []
    return fields[found[0]] if found else None


def _texts(cells: Sequence[Any]) -> list[str]:
    return [
        "" if cell is None else " ".join(clean(str(cell)[:_MAX_LENGTH]).split())
        for cell in cells[:_MAX_COLUMNS]
    ]


@lru_cache(maxsize=64)
def _names(spec: TableSpec) -> dict[str, tuple[Field, int]]:
    names: dict[str, tuple[Field, int]] = {}
    for field in spec.fields:
        names.update({plain(alias): (field, 2) for alias in field.aliases})
    for field in spec.fields:
        names.update({plain(label): (field, 1) for label in field.label})
    return names | {plain(field.key): (field, 0) for field in spec.fields}


def _sizes(field: Field) -> dict[str, float]:
    if field.unit is None:
        return _PERCENT if field.kind in ("ratio", "number") else {}
    return {**{unit_spelling(label): 1.0 for label in field.unit.label}, **field.unit.spellings}


@lru_cache(maxsize=4096)
def _match(text: str, spec: TableSpec) -> Column | None:
    """Any bracket may be part of the name, as in 再調達価格(躯体), or a note on it."""
    if not text or _NUMBER.fullmatch(text):
        return None
    names, pieces = _names(spec), _BRACKETS.split(text, maxsplit=3)
    for kept in itertools.product((True, False), repeat=len(pieces) // 2):
        name = plain("".join(piece for i, piece in enumerate(pieces) if i % 2 == 0 or kept[i // 2]))
        if name in names:
            notes = tuple(piece for piece, keep in zip(pieces[1::2], kept, strict=True) if not keep)
            return Column(names[name][0], 0, text, names[name][1], notes)
    for cut in range(len(text) - 1, 0, -1):  # a unit with no brackets, as in depth_km
        found, unit = names.get(plain(text[:cut])), text[cut:].strip("_/ ")
        apart = text[cut - 1] in "_/ " or not unit[:1].isascii() or unit == "%"
        if found and apart and unit_spelling(unit) in _sizes(found[0]):
            return Column(found[0], 0, text, found[1], (unit,))
    return None


def _is_unit(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text)) or unit_spelling(text) in _ALL_UNITS


def _continues_header(main: list[str], below: list[str], spec: TableSpec) -> bool:
    """Whether the row under the header holds units or more names, and not data."""
    cells = [(over, text) for over, text in itertools.zip_longest(main, below, fillvalue="") if text]
    if any(_NUMBER.fullmatch(text) for _, text in cells):
        return False
    cells = [(over, text) for over, text in cells if text != "-"]
    like = sum(
        bool(_is_unit(text) or _match(text, spec) or _match(over + text, spec)) for over, text in cells
    )
    return 2 * like > len(cells)


def _stacked(upper: list[str], lower: list[str], spec: TableSpec, upper_is_header: bool) -> Iterator[Column]:
    """The columns of two header rows. A merged cell's text is in its first column only."""
    group, seen = "", set()
    for index, (over, under) in enumerate(itertools.zip_longest(upper, lower, fillvalue="")):
        group = over or (group if under else "")
        alone = _match(under, spec)
        own = _match(over, spec) if upper_is_header or not under or _is_unit(under) else None
        if own and (not alone or _is_unit(under)):
            joined = _match(f"{over} {under}", spec)
            notes = (*own.notes, under.strip("()[]")) if _is_unit(under) else own.notes
            column: Column | None = joined or replace(own, notes=notes)
        else:
            grouped = over or not alone or alone.field in seen
            column = (_match(f"{group} {under}", spec) if under and grouped else None) or alone
            if column and not column.notes:
                notes = (group, *_BRACKETS.findall(group))
                column = replace(column, notes=tuple(n for n in notes if _size(n, column.field)))
        if column:
            seen.add(column.field)
            yield replace(column, index=index)


def _size(note: str, field: Field) -> float | None:
    sizes, spelling = _sizes(field), re.sub(r"^(?:単位|units?):?", "", unit_spelling(note))
    options = (spelling, spelling.removeprefix("in"), *re.split(r"[,、・;]", spelling))
    return next((sizes[option] for option in options if option in sizes), None)


def _money_note(rows: Sequence[Sequence[Any]], headers: set[str]) -> str:
    """The unit in a note such as 単位:千円 above or beside the header."""
    for text in (text for cells in reversed(rows) for text in _texts(cells) if text not in headers):
        for stated, bracketed in _MONEY_NOTE.findall(unit_spelling(text)):
            unit = stated or (bracketed if _BRACKETS.fullmatch(text) else "")
            unit = re.sub(r"^(?:単位|units?):?", "", unit).rstrip(",.")
            if unit in units.MONEY.spellings:
                return str(unit)
    return ""


def _scale(column: Column, money: str, grid: Grid, header: Header, findings: Findings) -> float | None:
    field, place = column.field, grid.place(header.row, column.index, column.text)
    for note in column.notes:
        if size := _size(note, field):
            return size
    if field.unit is None:
        return None
    own_names = {plain(name) for name in (field.key, *field.label, *field.aliases)}
    for note in column.notes:
        spelling, wording = unit_spelling(note), {"found": quoted(note), "unit": field.unit.label}
        if spelling in _ALL_UNITS or re.search(r"円|yen|jpy|ドル|usd|\$|eur", spelling):
            findings.error(_WRONG_UNIT.format(field=field.label, **wording), place)
        elif not _REMARKS.fullmatch(spelling) and plain(note) not in own_names:
            findings.warn(_UNKNOWN_UNIT.format(**wording), place)
    return field.unit.spellings.get(money)
