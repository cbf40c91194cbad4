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
    """An array of one value, which takes no room and cannot be written to, and so can be shared."""
    return np.broadcast_to(np.array(value, dtype=object if isinstance(value, str | None) else None), shape)


def compact(values: NDArray[Any]) -> NDArray[Any]:
    """A long column that holds one value throughout, as `repeated`; any other as it is."""
    if len(values) <= _LONG:
        return values
    same = repeated(values[0], len(values))
    return same if np.array_equal(values, same, equal_nan=values.dtype.kind == "f") else values


def column(table: Table, key: str) -> NDArray[Any]:
    """A column of the buildings table, blank where the user's or a job's own table leaves it out."""
    if key in table.values:
        return table[key]
    field = BUILDINGS[key]
    return repeated(blank_value(field) if field.default is None else field.default, len(table))


def numbers(table: Table, key: str, blank: Floats | float) -> Floats:
    """A column of numbers, with `blank` where it has none."""
    if table.has(key):
        return np.where(np.isnan(table[key]), blank, table[key])
    return blank if isinstance(blank, np.ndarray) else repeated(blank, len(table))


def by_component(table: Table, pattern: str, blank: float = np.nan) -> Floats:
    """The columns that a pattern such as "cost_{}" names, shaped (buildings, components)."""
    values = repeated(blank, (len(table), len(COMPONENTS)))
    for component, key in enumerate(map(pattern.format, COMPONENTS)):
        if table.has(key):
            values = values if values.flags.writeable else values.copy()
            values[:, component] = numbers(table, key, blank)
    return values
