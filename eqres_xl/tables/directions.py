"""A table by storey and direction, as diagnosis reports lay it out: with X and Y side by side."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from eqres_xl.spec.namings import DIRECTION
from eqres_xl.spec.reading import ColumnUse
from eqres_xl.tables.combining import fill_table
from eqres_xl.tables.headers import Header
from eqres_xl.tables.names import Column
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.spelling import clean
from eqres_xl.tables.table import Table, last_marked

_DIRECTION = re.compile(rf"(?:(?<![a-z])|(?<=\bis))(?:{DIRECTION})(?![a-z])")


def fill_by_direction(table: Table, header: Header, cells: Cells) -> tuple[Table, dict[int, ColumnUse]]:
    """Do as `fill_table` does. If the directions stand side by side, each row becomes one for each."""
    by_direction: dict[str, list[Column]] = {}
    for column in header.columns:
        by_direction.setdefault(_direction(column), []).append(column)
    shared = by_direction.pop("", [])
    if not by_direction or "direction" in header.keys:
        uses = fill_table(table, header, cells)
        _fill_storeys_down(table)
        return table, uses
    parts = []
    has_figures = []
    uses = {}
    for direction, own in by_direction.items():
        columns = [*shared, *(replace(column, role="whole") for column in own)]
        part = replace(table, columns={}, values={}, filled={}, has_error={}, rejections=[])
        uses |= fill_table(part, replace(header, columns=columns), cells)
        part.put("direction", list(range(len(part))), direction, own[0])
        parts.append(part)
        has_figures.append(part.any_given(column.field.key for column in own))
    # A storey keeps a row for each direction that has figures, or its first row if none has.
    keep = np.column_stack(has_figures)
    keep[:, 0] |= ~keep.any(axis=1)
    return _interleaved(parts).without(np.flatnonzero(~keep.ravel()).tolist()), uses


def _direction(column: Column) -> str:
    """Return the direction that the column's header names, such as "X", or else ""."""
    match = _DIRECTION.search(clean(column.text).casefold())
    if column.role != "part" or not match:
        return ""
    return re.sub(r"方向|軸|dir(?:ection)?", "", match[0]).capitalize()


def _interleaved(parts: list[Table]) -> Table:
    """Join tables of equal length: the first row of each, then the second row of each, and so on."""
    first = parts[0]
    table = replace(
        first, rows=np.repeat(first.rows, len(parts)), columns={}, values={}, filled={}, has_error={}
    )
    no_errors = np.zeros(len(first), dtype=bool)
    for part in reversed(parts):
        table.columns |= part.columns
    for key in table.columns:
        table.values[key] = np.column_stack([part[key] for part in parts]).ravel()
        table.filled[key] = np.column_stack([part.given(key) for part in parts]).ravel()
        table.has_error[key] = np.column_stack([part.has_error.get(key, no_errors) for part in parts]).ravel()
    return table


def _fill_storeys_down(table: Table) -> None:
    """A storey or a direction is written once for the rows that share it."""
    for key in filter(table.has, ("storey", "direction")):
        begins_building = table.given("id") & (table["id"] != np.roll(table["id"], 1))
        above = last_marked(table.given(key) | begins_building)
        table[key][:] = table[key][above]
        table.filled[key] = table.given(key)[above]
