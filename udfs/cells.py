"""Cells as they cross between Excel and Python."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from enum import IntEnum
from itertools import chain
from typing import Any, NamedTuple

from eqres_xl.spec.errors import Place
from eqres_xl.tables.grid import Grid, Position, Span


class ExcelError(IntEnum):
    """An error value, by its number in VBA's CVErr."""

    NULL = 2000
    DIV0 = 2007
    VALUE = 2015
    REF = 2023
    NAME = 2029
    NUM = 2036
    NA = 2042


ERRORS = {
    "#NULL!": ExcelError.NULL,
    "#DIV/0!": ExcelError.DIV0,
    "#VALUE!": ExcelError.VALUE,
    "#REF!": ExcelError.REF,
    "#NAME?": ExcelError.NAME,
    "#NUM!": ExcelError.NUM,
    "#N/A": ExcelError.NA,
}


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


class Origin(NamedTuple):
    """The top left cell of a range."""

    book: str
    sheet: str
    row: int
    column: int

    @classmethod
    def parse(cls, text: str | None) -> Origin | None:
        """Read "book:sheet:row:column" as the add-in's VBA writes it. No sheet's name holds a colon."""
        if not text:
            return None
        book, sheet, row, column = text.rsplit(":", 3)
        return cls(book, sheet, int(row), int(column))

    def moved(self, down: int, across: int) -> Origin:
        return self._replace(row=self.row + down, column=self.column + across)


class Looks(NamedTuple):
    """The formatting that changes how a range is read. `Grid` describes each field."""

    merged: list[Span]
    struck: set[Position]
    corrected: set[Position]


class Cells:
    """An argument as Excel passed it. A value typed into the formula, or computed there, has no origin."""

    def __init__(
        self,
        rows: Sequence[Sequence[Any]],
        key: str,
        origin: Origin | None = None,
        looks: Looks | None = None,
    ) -> None:
        self.rows = rows
        self.key = key
        self.origin = origin
        self.looks = looks
        self.shape = (len(rows), len(rows[0]))
        self.blank = all(map(is_blank, chain.from_iterable(rows)))

    def flattened(self) -> list[Any]:
        """Return the cells in one list, row after row."""
        return list(chain.from_iterable(self.rows))

    def place(self, index: int = 0) -> Place:
        """The place of a cell, counted along the rows."""
        if self.origin is None:
            return Place(header=self.key)
        row, column = divmod(index, self.shape[1])
        return Place("", self.origin.sheet, self.origin.row + row, self.origin.column + column, self.key)

    def grid(self) -> Grid:
        """Return the range as the table reader takes it."""
        if self.origin is None:
            return Grid(self.rows, self.key)
        grid = Grid(self.rows, "", self.origin.sheet, self.origin.row, self.origin.column)
        return self._with_looks(grid, 0, 0)

    def sheet_grid(self, file: str) -> Grid:
        """The used range of a sheet, counted from A1 as a file's is."""
        assert self.origin is not None
        down = self.origin.row - 1
        across = self.origin.column - 1
        rows: list[list[Any]] = [[] for _ in range(down)]
        rows += [[None] * across + list(row) for row in self.rows]
        return self._with_looks(Grid(rows, file, self.origin.sheet), down, across)

    def _with_looks(self, grid: Grid, down: int, across: int) -> Grid:
        """Return the grid with this range's formatting, moved down and across by so many cells."""
        if self.looks is None:
            return grid
        merged, struck, corrected = self.looks
        return replace(
            grid,
            merged=[
                Span(span.top + down, span.left + across, span.bottom + down, span.right + across)
                for span in merged
            ],
            struck=frozenset((row + down, column + across) for row, column in struck),
            corrected=frozenset((row + down, column + across) for row, column in corrected),
        )
