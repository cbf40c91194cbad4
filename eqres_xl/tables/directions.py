"""A table by storey and direction, as diagnosis reports lay it out: with X and Y side by side."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.spec.namings import DIRECTION
from eqres_xl.spec.reading import ColumnUse
from eqres_xl.tables.combining import fill_table
from eqres_xl.tables.headers import Header
from eqres_xl.tables.names import Column
from eqres_xl.tables.spelling import clean
from eqres_xl.tables.table import Table

_DIRECTION = re.compile(rf"(?:(?<![a-z])|(?<=\bis))(?:{DIRECTION})(?![a-z])")


def fill_by_direction(
    table: Table, header: Header, cells: dict[int, NDArray[Any]]
) -> tuple[Table, dict[int, ColumnUse]]:
    """As `fill_table`. Where the directions stand side by side, each row becomes one for each of them."""
    by_direction: dict[str, list[Column]] = {}
    for column in header.columns:
        by_direction.setdefault(_direction(column), []).append(column)
    shared = by_direction.pop("", [])
    if not by_direction or "direction" in header.keys:
        uses = fill_table(table, header, cells)
        _fill_storeys_down(table)
        return table, uses
    parts, uses = [], {}
    for direction, own in by_direction.items():
        columns = [*shared, *(replace(column, role="whole") for column in own)]
        part = replace(table, columns={}, values={}, filled={}, faulty={}, rejections=[])
        uses |= fill_table(part, replace(header, columns=columns), cells)
        part.put("direction", list(range(len(part))), direction, own[0])
        parts.append(part)
    # A storey that has figures for some direction needs no row for the others.
    has_figures = np.column_stack(
        [
            part.any_given(c.field.key for c in own)
            for part, own in zip(parts, by_direction.values(), strict=True)
        ]
    )
    has_figures[:, 0] |= ~has_figures.any(axis=1)
    return _interleaved(parts).without(np.flatnonzero(~has_figures.ravel()).tolist()), uses


def _direction(column: Column) -> str:
    found = _DIRECTION.search(clean(column.text).casefold()) if column.role == "part" else None
    return re.sub(r"方向|軸|dir(?:ection)?", "", found[0]).capitalize() if found else ""


def _interleaved(parts: list[Table]) -> Table:
    first = parts[0]
    table = replace(
        first, rows=np.repeat(first.rows, len(parts)), columns={}, values={}, filled={}, faulty={}
    )
    sound = np.zeros(len(first), dtype=bool)
    for part in reversed(parts):
        table.columns |= part.columns
    for key in table.columns:
        table.values[key] = np.column_stack([part[key] for part in parts]).ravel()
        table.filled[key] = np.column_stack([part.given(key) for part in parts]).ravel()
        table.faulty[key] = np.column_stack([part.faulty.get(key, sound) for part in parts]).ravel()
    return table


def _fill_storeys_down(table: Table) -> None:
    """A storey or a direction is written once for the rows that share it."""
    for key in filter(table.has, ("storey", "direction")):
        stated = table.given(key) | table.given("id") & (table["id"] != np.roll(table["id"], 1))
        above = np.maximum.accumulate(np.where(stated, np.arange(len(table)), 0))
        table[key][:] = table[key][above]
        table.filled[key] = table.given(key)[above]
