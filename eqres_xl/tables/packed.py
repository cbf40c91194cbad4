"""Taking columns out of rows of cells, and keeping the rows of a long text file in little memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Ints, Mask

Cells: TypeAlias = dict[int, NDArray[Any]]  # the raw cells of some columns, by the column's index

_BLOCK = 500  # rows, which stay in the processor's cache
_SHORT = 16  # characters, up to which an array holds a text in less room than Python does


class PackedRows(Sequence[list[str]]):
    """Rows of text, stored as one array for each column. Lists would take several times the memory.

    Two kinds of row are also kept apart, as lists: those with more cells than the first rows have, and the
    first rows themselves. An array is as wide as its longest text, so a title or a header in it would widen
    every cell under it.
    """

    def __init__(
        self, columns: list[NDArray[Any]], widths: Ints, apart: dict[int, list[str]], offsets: range
    ) -> None:
        self._columns = columns
        self.widths = widths  # the number of cells in each row
        self._apart = apart  # by the row's offset in the file
        self._offsets = offsets  # of these rows in the file

    @classmethod
    def of(cls, rows: Iterable[list[str]], most_rows: int) -> PackedRows:
        """Pack up to `most_rows` rows a block at a time, so that they are never all held as lists."""
        rows = iter(rows)
        first_rows = list(islice(rows, _BLOCK))
        apart = dict(enumerate(first_rows))
        widths = list(map(len, first_rows))
        width = max([1, *widths])
        columns: list[NDArray[Any]] = [np.zeros(most_rows, dtype="U1") for _ in range(width)]
        while block := list(islice(rows, _BLOCK)):
            start = len(widths)
            widths += map(len, block)
            if max(widths[start:]) > width:
                apart |= {offset: row for offset, row in enumerate(block, start) if len(row) > width}
            for index, cells in enumerate(_transposed(block, width)):
                columns[index] = columns[index].astype(_type_to_hold(columns[index], cells), copy=False)
                columns[index][start : len(widths)] = cells
        for column, cells in zip(columns, _transposed(first_rows, width), strict=True):
            column[: len(cells)] = cells  # A text that is too long is cut here, and restored by `column`.
        size = len(widths)
        return cls([column[:size] for column in columns], np.array(widths), apart, range(size))

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, row: int) -> list[str]: ...
    @overload
    def __getitem__(self, row: slice) -> PackedRows: ...
    def __getitem__(self, row: int | slice) -> list[str] | PackedRows:
        if isinstance(row, slice):
            columns = [column[row] for column in self._columns]
            return PackedRows(columns, self.widths[row], self._apart, self._offsets[row])
        if self._offsets[row] in self._apart:
            return list(self._apart[self._offsets[row]])
        return [column.item(row) for column in self._columns[: self.widths[row]]]

    def __iter__(self) -> Iterator[list[str]]:
        for start in range(0, len(self), _BLOCK):
            block = self[start : start + _BLOCK]
            rows = zip(*(column.tolist() for column in block._columns), strict=True)
            for offset, row, width in zip(block._offsets, rows, block.widths.tolist(), strict=True):
                yield list(self._apart.get(offset, row[:width]))

    def column(self, index: int) -> NDArray[Any]:
        """Return a column's cells. They are copied only if a row that is kept apart does not fit."""
        cells = self._columns[index] if index < len(self._columns) else np.full(len(self), "")
        missing = {}
        for offset, row in self._apart.items():
            if offset in self._offsets and index < len(row):
                position = self._offsets.index(offset)
                if cells.item(position) != row[index]:
                    missing[position] = row[index]
        if missing:
            texts = list(missing.values())
            cells = cells.astype(_type_to_hold(cells, texts))
            cells[list(missing)] = texts
        return cells


def _transposed(rows: list[list[str]], width: int) -> Iterator[tuple[str, ...]]:
    """Yield exactly `width` columns of the rows, with "" where a row is short."""
    columns = zip_longest(*rows, fillvalue="")
    for _ in range(width):
        yield next(columns, ("",) * len(rows))


def _type_to_hold(column: NDArray[Any], texts: Sequence[str]) -> np.dtype[Any]:
    """Return the type that a column needs if these texts are to be put in it."""
    longest = max(map(len, texts))
    if longest > _SHORT:
        return np.dtype(object)
    return np.promote_types(column.dtype, f"U{longest or 1}")


def row_widths(rows: Sequence[Sequence[Any]]) -> Ints:
    """Return the number of cells in each row."""
    if isinstance(rows, PackedRows):
        return rows.widths
    return np.fromiter(map(len, rows), np.int64, len(rows))


def column_cells(rows: Sequence[Sequence[Any]], indices: list[int]) -> Cells:
    """Return these columns as arrays of objects or of strings, with "" where a row is short.

    The arrays may be shared with `rows`, and must not be changed.
    """
    if isinstance(rows, PackedRows):
        return {index: rows.column(index) for index in indices}
    width = max(indices, default=0) + 1
    padding = [""] * width
    cells = {index: np.empty(len(rows), dtype=object) for index in indices}
    for start in range(0, len(rows), _BLOCK):
        block = [row if len(row) >= width else [*row, *padding] for row in rows[start : start + _BLOCK]]
        columns = list(zip(*block, strict=False))
        for index, column in cells.items():
            column[start : start + _BLOCK] = np.fromiter(columns[index], object, len(block))
    return cells


def all_text(cells: NDArray[Any]) -> str:
    """Join the cells that hold text, each on a line. One search of this is far quicker than one of each."""
    if cells.dtype != object:
        return "\n".join(cells.tolist())
    return "\n".join([cell for cell in cells.tolist() if type(cell) is str])


def filled_cells(cells: NDArray[Any]) -> Mask:
    """Return True where a cell is not empty. For speed, a cell that holds only spaces counts as filled."""
    if cells.dtype != object:
        return np.asarray(cells != "")
    return np.asarray(np.not_equal(cells, "") & np.not_equal(cells, np.array(None)))
