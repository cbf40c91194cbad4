"""Columns of the buildings table as arrays."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.inventory import COMPONENTS
from eqres_xl.compute import Floats
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.tables.cells import blank_value
from eqres_xl.tables.table import Table

_LONG = 50_000  # rows


@lru_cache(maxsize=512, typed=True)
def repeated(value: Any, shape: int | tuple[int, int]) -> NDArray[Any]:
    """Return an array of one value. It takes no room and cannot be written to, so it can be shared."""
    dtype = object if isinstance(value, str | None) else None
    return np.broadcast_to(np.array(value, dtype=dtype), shape)


def compact(values: NDArray[Any]) -> NDArray[Any]:
    """Replace a long column that holds one value throughout by `repeated`. Return any other as it is."""
    if len(values) <= _LONG:
        return values
    uniform = repeated(values[0], len(values))
    if np.array_equal(values, uniform, equal_nan=values.dtype.kind == "f"):
        return uniform
    return values


def column(table: Table, key: str) -> NDArray[Any]:
    """Return a column of the buildings table, blank where the user's or a job's own table leaves it out."""
    if key in table.values:
        return table[key]
    field = BUILDINGS[key]
    blank = blank_value(field) if field.default is None else field.default
    return repeated(blank, len(table))


def numbers(table: Table, key: str, blank: Floats | float) -> Floats:
    """Return a column of numbers, with `blank` in the rows that have none."""
    if table.has(key):
        return np.where(np.isnan(table[key]), blank, table[key])
    if isinstance(blank, np.ndarray):
        return blank
    return repeated(blank, len(table))


def by_component(table: Table, pattern: str, blank: float = np.nan) -> Floats:
    """Return the columns that a pattern such as "cost_{}" names, shaped (buildings, components)."""
    shape = (len(table), len(COMPONENTS))
    keys = [pattern.format(component) for component in COMPONENTS]
    if table.columns.keys().isdisjoint(keys):
        return repeated(blank, shape)
    values = np.full(shape, blank)
    for component, key in enumerate(keys):
        if table.has(key):
            values[:, component] = numbers(table, key, blank)
    return values
