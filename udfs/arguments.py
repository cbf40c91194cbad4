"""Reads a worksheet function's arguments with the parser that reads files."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.spec.errors import InputError, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import CellError, parse_value

from .cells import ERRORS, Cells, ExcelError, is_blank
from .declare import Argument, Many, Reference, Table

MAX_ELEMENTS = 1_048_576  # the rows of a sheet

_BLANK = Text("A value is needed here, but it is blank.", "値が必要ですが、空欄です。")
_NOT_ONE = Text("Give one value here, not a range.", "範囲ではなく、値を1つ指定してください。")
_NOT_A_LINE = Text("Give one row or one column here.", "1行または1列の範囲を指定してください。")
_SIZES_DIFFER = Text(
    "The ranges differ in size ({sizes}). Give ranges of one size, or single cells.",
    "範囲の大きさが揃っていません（{sizes}）。同じ大きさの範囲か、単一のセルを指定してください。",
)
_TOO_MANY = Text(
    "The result would have {n:,} cells, and the limit is {limit:,}. Give smaller ranges.",
    "結果が {n:,} セルになり、上限の {limit:,} を超えます。範囲を小さくしてください。",
)


@dataclass
class ArgumentError(Exception):
    """A bad argument: the error value that the cell shows, and the reason that EQRES_WHY gives."""

    error: ExcelError
    problem: Problem


def _parse(argument: Argument, cells: Cells, index: int, cell: Any) -> Any:
    """Return one cell's value. An error cell passes its own error on, as in Excel's own functions."""
    field = argument.field
    if is_blank(cell):
        if not argument.optional:
            raise ArgumentError(ExcelError.NA, Problem(_BLANK, cells.place(index)))
        if field.default is not None:
            return field.default
        return parse_value(field, None)
    try:
        return parse_value(field, cell)
    except CellError as error:
        raise ArgumentError(_error_value(cell), Problem(error.message, cells.place(index))) from None


def _error_value(cell: Any) -> ExcelError:
    """Return the error value for a cell that cannot be read."""
    if type(cell) in (int, float):
        return ExcelError.NUM
    return ERRORS.get(cell, ExcelError.VALUE)


def _array(argument: Argument, values: Sequence[Any]) -> NDArray[Any]:
    if argument.field.kind in ("number", "integer", "ratio", "year", "flag"):
        return np.array(values, dtype=float)
    return np.fromiter(values, dtype=object, count=len(values))


@cache
def _default(field: Field) -> NDArray[Any]:
    """Return the value of an argument that is left out, in an array of shape (1,)."""
    argument = Argument(field, optional=True)
    value = _array(argument, [_parse(argument, Cells([[None]], field.key), 0, None)])
    value.flags.writeable = False  # every scalar call shares it
    return value


def _row_or_column(cells: Cells) -> list[Any]:
    """The cells of a row or column, without the blanks at its end."""
    if min(cells.shape) > 1:
        raise ArgumentError(ExcelError.VALUE, Problem(_NOT_A_LINE, cells.place()))
    line = cells.flattened()
    while line and is_blank(line[-1]):
        line.pop()
    return line


def read_argument(argument: Argument, cells: Cells) -> Any:
    """Return the value of an argument that does not broadcast, which is any kind but `Each`."""
    if isinstance(argument, Reference):
        return cells
    if cells.blank:
        if not argument.optional:
            raise ArgumentError(ExcelError.NA, Problem(_BLANK, cells.place()))
        return argument.field.default
    if isinstance(argument, Table):
        if cells.shape == (1, 1) and cells.rows[0][0] in ERRORS:  # what a broken reference gives
            _parse(argument, cells, 0, cells.rows[0][0])
        return cells.grid()
    if isinstance(argument, Many):
        return _array(argument, _parse_all(argument.field, cells))
    if argument.field.kind == "numbers":  # each cell may hold a list
        return tuple(chain.from_iterable(_parse_all(argument.field, cells)))
    if cells.shape != (1, 1):
        raise ArgumentError(ExcelError.VALUE, Problem(_NOT_ONE, cells.place()))
    value = _parse(argument, cells, 0, cells.rows[0][0])
    if argument.field.kind == "flag":
        return bool(value)
    return value


def _parse_all(field: Field, cells: Cells) -> list[Any]:
    """Return the values of a row or column. A blank before its last value is an error."""
    required = Argument(field)
    return [_parse(required, cells, index, cell) for index, cell in enumerate(_row_or_column(cells))]


class Broadcast:
    """The `Each` arguments of one call. Elements are counted along the rows of the result.

    `shape` is the result's rows and columns. `errors` holds the elements that have a bad cell, and `valid`
    lists the others. `values` holds each argument by its key, as an array with a value for each of `valid`.
    """

    def __init__(self, arguments: Sequence[tuple[Argument, Cells]]) -> None:
        self.values: dict[str, NDArray[Any]] = {}
        given = []
        for argument, cells in arguments:
            # Most arguments of most calls are left out, and take no part in the broadcast.
            if argument.optional and cells.blank and cells.shape == (1, 1):
                self.values[argument.key] = _default(argument.field)
            else:
                given.append((argument, cells))
        self.shape = _common_shape([cells for _, cells in given])
        self.errors: dict[int, ArgumentError] = {}
        self.valid = np.arange(math.prod(self.shape))
        self._indices = {argument.key: self._cell_indices(cells) for argument, cells in given}
        parsed = {argument.key: self._read(argument, cells) for argument, cells in given}
        if self.errors:
            self.valid = np.delete(self.valid, list(self.errors))
        if len(self.valid) != 1:
            self.values = {key: default.repeat(len(self.valid)) for key, default in self.values.items()}
        for key, values in parsed.items():
            self.values[key] = values[self._indices[key][self.valid]]

    def cell_index(self, key: str, element: int) -> int:
        """Return the index of the argument's cell that went into this element."""
        if key not in self._indices:  # it was left out
            return 0
        return int(self._indices[key][element])

    def _cell_indices(self, cells: Cells) -> NDArray[np.intp]:
        """Return, for each element, the index of the cell that goes into it."""
        if cells.shape == self.shape:
            return self.valid
        indices = np.arange(math.prod(cells.shape))
        return np.broadcast_to(indices.reshape(cells.shape), self.shape).ravel()

    def _read(self, argument: Argument, cells: Cells) -> NDArray[Any]:
        """Return each cell's value, and record a bad cell's error for every element that it goes into."""
        values = []
        bad_cells = {}
        for index, cell in enumerate(cells.flattened()):
            try:
                values.append(_parse(argument, cells, index, cell))
            except ArgumentError as error:
                values.append(None)
                bad_cells[index] = error.with_traceback(None)
        if bad_cells:
            for element, index in enumerate(self._indices[argument.key].tolist()):
                if index in bad_cells:
                    self.errors.setdefault(element, bad_cells[index])
        return _array(argument, values)


def _common_shape(arguments: Sequence[Cells]) -> tuple[int, int]:
    """Return the rows and columns of the result. A single row or column is repeated to fill them."""
    shapes = {(1, 1), *(cells.shape for cells in arguments)}
    rows = max(height for height, _ in shapes)
    columns = max(width for _, width in shapes)
    if any(height not in (1, rows) or width not in (1, columns) for height, width in shapes):
        sizes = [
            f"{cells.key} {cells.shape[0]}×{cells.shape[1]}" for cells in arguments if cells.shape != (1, 1)
        ]
        raise InputError(_SIZES_DIFFER.format(sizes=", ".join(sizes)))
    if rows * columns > MAX_ELEMENTS:
        raise InputError(_TOO_MANY.format(n=rows * columns, limit=MAX_ELEMENTS))
    return rows, columns
