"""Columns whose meaning depends on the columns beside them, such as 分 after 緯度 and 合計 after costs."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection
from dataclasses import replace

from eqres_xl.spec import units
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.tables.names import BRACKETS, BY_ALIAS, BY_USER, SUBDIVISIONS, Column
from eqres_xl.tables.spelling import plain

# Headers that name a total without saying of what, the surer first.
_BARE_TOTALS = (r"(?:総?合計|総計|総額|(?:grand)?total)(?:金?額)?", r"計")

_Columns = dict[int, Column]  # by the column's index
_Paths = list[tuple[str, ...]]  # each column's header cells, from the top down


def settle_columns(columns: _Columns, paths: _Paths, spec: TableSpec, named: Collection[int]) -> _Columns:
    """Add to and take from `columns`, and return those that were set aside.

    `named` holds the indices of the columns whose meaning the user stated.
    """
    _add_minutes_and_seconds(columns, paths, named)
    _drop_months_and_days(columns, paths, named)
    strays = {index: column for index, column in columns.items() if _is_stray(column, columns, paths)}
    for index in strays:
        del columns[index]
    for field in spec.fields:
        if field.naming.total_of:
            strays |= _settle_total(field, columns, paths, taken={*strays, *named})
    return strays


def _add_minutes_and_seconds(columns: _Columns, paths: _Paths, named: Collection[int]) -> None:
    for index, path in enumerate(paths):
        if index in columns or index in named or not path:
            continue
        before = columns.get(index - 1)
        if not before or before.field.unit is not units.DEGREES:
            continue
        for role, words in SUBDIVISIONS.items():
            if re.fullmatch(words, plain(path[-1])):
                columns[index] = replace(before, index=index, text=" ".join(path), notes=(), role=role)


def _drop_months_and_days(columns: _Columns, paths: _Paths, named: Collection[int]) -> None:
    """Beside 年 under one heading, 月 and 日 are the rest of a date."""
    years = [column for column in columns.values() if column.field.naming.cells == "year"]
    headings = _headings(years, paths)
    for index, path in enumerate(paths):
        if len(path) > 1 and path[:-1] in headings and path[-1] in ("月", "日") and index not in named:
            columns.pop(index, None)


def _headings(columns: list[Column], paths: _Paths) -> set[tuple[str, ...]]:
    """Return what stands above the names of these columns."""
    return {paths[column.index][:-1] for column in columns if column.index < len(paths)}


def _is_stray(column: Column, columns: _Columns, paths: _Paths) -> bool:
    """Whether the column has a field's name in its header, but cannot be taken to give that field."""
    if column.role != "unknown":
        return column.role == "unlike"
    if sum(other.field is column.field for other in columns.values()) > 1:
        return True
    if column.index >= len(paths):
        return False
    heading = paths[column.index][:1]
    return sum(path[:1] == heading for path in paths) > 1


def _settle_total(total: Field, columns: _Columns, paths: _Paths, taken: set[int]) -> _Columns:
    """Decide which cost columns give the total and which its parts. Return those that were set aside."""
    parts = [column for column in columns.values() if column.field.key in total.naming.total_of]
    # These, such as 建築, are some of the total but match none of its parts.
    portions = [column for column in columns.values() if column.field is total and column.role == "alone"]
    if parts:
        _add_bare_total(total, parts, columns, paths, taken)
    has_structure = any(column.field.key == "cost_structure" for column in parts)
    if portions and parts and not has_structure:
        return _add_parts_to_total(total, parts, columns)
    unusable = portions
    if all(column.role == "alone" and not column.groups for column in parts):
        # With no other cost beside it, 昇降機 is more likely a count than a cost.
        unusable = portions + parts
    strays = {}
    for column in unusable:
        if column.rank != BY_USER:
            strays[column.index] = columns.pop(column.index)
    return strays


def _add_bare_total(
    total: Field, parts: list[Column], columns: _Columns, paths: _Paths, taken: set[int]
) -> None:
    """Take a column headed 合計 for the total, if it stands under no heading or under that of a part."""
    headings = {(), *_headings(parts, paths)}
    for words in _BARE_TOTALS:
        for index, path in enumerate(paths):
            if index in columns or index in taken or not path:
                continue
            heading, name = path[:-1], path[-1]
            if heading in headings and re.fullmatch(words, plain(BRACKETS.sub("", name))):
                notes = tuple(BRACKETS.findall(name))
                groups = tuple(itertools.chain(*map(BRACKETS.findall, heading)))
                columns[index] = Column(total, index, " ".join(path), BY_ALIAS, notes, groups, "total")
        if any(column.field is total and column.role != "alone" for column in columns.values()):
            return


def _add_parts_to_total(total: Field, parts: list[Column], columns: _Columns) -> _Columns:
    """建築 beside 設備 is structure and finish in one, so only the sum of all the parts can be used.

    Return the subtotals, which are set aside so that nothing is counted twice.
    """
    subtotals = {}
    for column in parts:
        is_itemised = any(other.field is column.field and other.role in ("part", "alone") for other in parts)
        if is_itemised and column.role in ("whole", "total"):
            subtotals[column.index] = columns.pop(column.index)
        else:
            columns[column.index] = replace(column, field=total, role="part")
    return subtotals
