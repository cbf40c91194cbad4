"""The values read from a column, and the ways in which several columns give one field."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Mask
from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.tables.cells import NUMERIC_KINDS
from eqres_xl.tables.names import Column


class ColumnValues(NamedTuple):
    """A column's values, or those of several columns combined under the first."""

    column: Column
    values: NDArray[Any]
    filled: Mask

    def filled_from(self, other: ColumnValues) -> ColumnValues:
        """Return these values, with the other column's in their blanks."""
        values = np.where(self.filled, self.values, other.values)
        return ColumnValues(self.column, values, self.filled | other.filled)


def any_filled(columns: list[ColumnValues]) -> Mask:
    return np.asarray(np.any([column.filled for column in columns], axis=0))


def lowest(columns: list[ColumnValues]) -> Floats:
    return np.asarray(np.fmin.reduce([column.values for column in columns]))


def summed(columns: list[ColumnValues]) -> Floats:
    """Add the columns. The sum is NaN where all are blank, or where one cannot be read."""
    total = sum(np.where(column.filled, column.values, 0) for column in columns)
    return np.where(any_filled(columns), total, np.nan)


def joined(columns: list[ColumnValues]) -> NDArray[Any]:
    """Join each row's address from the prefecture down, without any part that another repeats."""

    def order(part: ColumnValues) -> tuple[bool, bool, int]:
        text = part.column.text
        return "県" not in text, "市" not in text, part.column.index

    rows = zip(*(part.values.tolist() for part in sorted(columns, key=order)), strict=True)
    return np.array([_one_address(row) for row in rows], dtype=object)


def _one_address(cells: tuple[str, ...]) -> str:
    """Join the parts, leaving out those that another part contains."""
    parts = list(dict.fromkeys(filter(None, cells)))
    # A short name such as 港区 may be in another part by chance, but not in a whole address.
    full_address = next((part for part in parts[1:] if part.startswith(parts[0])), "")
    kept = []
    for part in parts:
        repeated = len(part) > 2 and any(part != other and part in other for other in parts)
        if not repeated and (part == full_address or part not in full_address):
            kept.append(part)
    return "".join(kept)


def are_same(first: NDArray[Any], second: NDArray[Any], field: Field) -> bool:
    """Whether two columns' values agree, to within the rounding that their field allows."""
    if field.kind not in NUMERIC_KINDS:
        return bool((first == second).all())
    tolerance = 1e-3 if field.unit is units.DEGREES else 0.0
    rounding = 5e-3 if field.unit is units.AREA else 1e-9  # as between m² and 坪
    return bool(np.isclose(first, second, rtol=rounding, atol=tolerance).all())
