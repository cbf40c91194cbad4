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


def any_filled(reads: list[ColumnValues]) -> Mask:
    return np.asarray(np.any([read.filled for read in reads], axis=0))


def lowest(reads: list[ColumnValues]) -> Floats:
    return np.asarray(np.fmin.reduce([read.values for read in reads]))


def summed(reads: list[ColumnValues]) -> Floats:
    """Add the columns. The sum is NaN where all are blank, or where one cannot be read."""
    return np.where(any_filled(reads), sum(np.where(read.filled, read.values, 0) for read in reads), np.nan)


def joined(reads: list[ColumnValues]) -> NDArray[Any]:
    """Join each row's address from the prefecture down, without any part that another repeats."""

    def order(read: ColumnValues) -> tuple[bool, bool, int]:
        text = read.column.text
        return "県" not in text, "市" not in text, read.column.index

    rows = zip(*(read.values.tolist() for read in sorted(reads, key=order)), strict=True)
    return np.array([_one_address(list(dict.fromkeys(filter(None, row)))) for row in rows], dtype=object)


def _one_address(parts: list[str]) -> str:
    # A short name such as 港区 may be in another part by chance, but not in a whole address.
    whole = next((part for part in parts[1:] if part.startswith(parts[0])), "")
    kept = []
    for part in parts:
        repeated = len(part) > 2 and any(part != other and part in other for other in parts)
        if not repeated and (part == whole or part not in whole):
            kept.append(part)
    return "".join(kept)


def are_same(mine: NDArray[Any], theirs: NDArray[Any], field: Field) -> bool:
    """Whether two columns' values agree, to within the rounding that their field allows."""
    if field.kind not in NUMERIC_KINDS:
        return bool((mine == theirs).all())
    tolerance = 1e-3 if field.unit is units.DEGREES else 0.0
    rounding = 5e-3 if field.unit is units.AREA else 1e-9  # as between m² and 坪
    return bool(np.isclose(mine, theirs, rtol=rounding, atol=tolerance).all())
