"""Columns from rows of cells; and the rows of a long text file kept by column, in a third of the memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Ints, Mask

_BLOCK = 500  # rows, which stay in the processor's cache
_SHORT = 16  # characters, up to which an array holds a text in less room than Python does


class PackedRows(Sequence[list[str]]):
    """Each column is one array. The few cells of rows longer than the first rows are kept apart."""

    def __init__(self, columns: list[NDArray[Any]], widths: Ints, beyond: NDArray[Any]) -> None:
        self._columns, self.widths, self._beyond = columns, widths, beyond

    @classmethod
    def of(cls, rows: Iterable[list[str]]) -> PackedRows:
        rows = iter(rows)
        blocks: list[list[NDArray[Any]]] = []
        widths: list[int] = []
        long: dict[int, list[str]] = {}
        while block := list(islice(rows, _BLOCK)):
            sizes = list(map(len, block))
            blocks = blocks or [[] for _ in range(max(1, *sizes))]
            width = len(blocks)
            if max(sizes) > width:
                long |= {n: row[width:] for n, row in enumerate(block, len(widths)) if len(row) > width}
            columns = zip_longest(*block, fillvalue="")
            for column in blocks:
                cells = next(columns, ("",) * len(block))
                longest = max(map(len, cells))
                column.append(np.array(cells, dtype=f"U{longest or 1}" if longest <= _SHORT else object))
            widths += sizes
        beyond = np.empty(len(widths), dtype=object)
        for row, extra in long.items():
            beyond[row] = extra
        return cls([np.concatenate(blocks.pop(0)) for _ in range(len(blocks))], np.array(widths), beyond)

    def __len__(self) -> int:
        return len(self.widths)

    @overload
    def __getitem__(self, row: int) -> list[str]: ...
    @overload
    def __getitem__(self, row: slice) -> PackedRows: ...
    def __getitem__(self, row: int | slice) -> list[str] | PackedRows:
        if isinstance(row, slice):
            return PackedRows([column[row] for column in self._columns], self.widths[row], self._beyond[row])
        return [column.item(row) for column in self._columns[: self.widths[row]]] + (self._beyond[row] or [])

    def __iter__(self) -> Iterator[list[str]]:
        for start in range(0, len(self), _BLOCK):
            block = self[start : start + _BLOCK]
            rows = zip(*(column.tolist() for column in block._columns), strict=True)
            for row, width, extra in zip(rows, block.widths.tolist(), block._beyond, strict=True):
                yield [*row[:width], *(extra or ())]

    def column(self, index: int) -> NDArray[Any]:
        if index < len(self._columns):
            return self._columns[index]
        cells = np.full(len(self), "", dtype=object)
        for row in np.flatnonzero(self.widths > index).tolist():
            cells[row] = self._beyond[row][index - len(self._columns)]
        return cells


def row_widths(rows: Sequence[Sequence[Any]]) -> Ints:
    return rows.widths if isinstance(rows, PackedRows) else np.fromiter(map(len, rows), np.int64, len(rows))


def column_cells(rows: Sequence[Sequence[Any]], indices: list[int]) -> dict[int, NDArray[Any]]:
    """Arrays of objects or of strings, which must not be changed. A short row has "" at its end."""
    if isinstance(rows, PackedRows):
        return {index: rows.column(index) for index in indices}
    width = max(indices, default=0) + 1
    cells = {index: np.empty(len(rows), dtype=object) for index in indices}
    for start in range(0, len(rows), _BLOCK):
        block = [row if len(row) >= width else [*row, *[""] * width] for row in rows[start : start + _BLOCK]]
        columns = list(zip(*block, strict=False))
        for index, column in cells.items():
            column[start : start + _BLOCK] = np.fromiter(columns[index], object, len(block))
    return cells


def all_text(cells: NDArray[Any]) -> str:
    """The cells that hold text, each on a line: one search of this is far quicker than one of each."""
    if cells.dtype != object:
        return "\n".join(cells.tolist())
    return "\n".join([cell for cell in cells.tolist() if type(cell) is str])


def filled_cells(cells: NDArray[Any]) -> Mask:
    """Quick, and so blind to a cell that holds only spaces."""
    if cells.dtype != object:
        return np.asarray(cells != "")
    return np.asarray(np.not_equal(cells, "") & np.not_equal(cells, np.array(None)))
