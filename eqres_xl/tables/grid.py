"""Raw cells with their origin: what every file, Excel range and data frame becomes before it is read."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, zip_longest
from os import PathLike
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from eqres_xl.spec.errors import Place, column_letters
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.spelling import as_typed

if TYPE_CHECKING:
    import pandas as pd

Position: TypeAlias = tuple[int, int]  # a cell's row and column, as offsets from the top left


def is_blank(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and not as_typed(cell))


@dataclass(frozen=True)
class NoValue:
    """A formula whose result the file does not store."""


class Percent(float):
    """A fraction that its cell shows as a percentage, so that a "(%)" header must not scale it again."""


class Divided(float):
    """A number as its format shows it, in thousands or the like, where the format names no unit."""

    divisor: int

    def __new__(cls, shown: float, divisor: int = 1) -> Divided:
        number = super().__new__(cls, shown)
        number.divisor = divisor
        return number


class Span(NamedTuple):
    """The offsets of a merged cell's first and last rows and columns."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    """A block of cells. None and "" are blank; an Excel error is its text, such as "#N/A"."""

    rows: Sequence[Sequence[Any]]
    file: Words = ""
    sheet: str = ""
    first_row: int = 1
    first_column: int = 1
    separator: str = ""  # of a text file
    # For a grid gathered from scattered cells: where the cell at each (row, column) offset really is.
    origins: Mapping[tuple[int, int], Place] = field(default_factory=dict)
    turned: bool = False  # its rows are the sheet's columns
    labels: Mapping[int, Any] | None = None  # see `Place.labels`
    merged: Sequence[Span] | None = None  # None where the source does not tell
    struck: frozenset[Position] = frozenset()  # the cells that are struck through
    corrected: frozenset[Position] = frozenset()  # those from whose text a struck part has been removed

    def is_blank(self) -> bool:
        return all(map(is_blank, chain.from_iterable(self.rows)))

    def transposed(self) -> Grid:
        rows = list(zip_longest(*self.rows, fillvalue=""))
        merged = self.merged and [Span(span.left, span.top, span.right, span.bottom) for span in self.merged]
        struck = frozenset((column, row) for row, column in self.struck)
        corrected = frozenset((column, row) for row, column in self.corrected)
        return replace(
            self, rows=rows, separator="", turned=True, merged=merged, struck=struck, corrected=corrected
        )

    def letters(self, index: int) -> str:
        """Return a column's letters on the sheet, or its row number there if the grid is transposed."""
        if self.turned:
            return str(self.first_row + index)
        return column_letters(self.first_column + index)

    def place(self, row: int | None = None, column: int | None = None, header: Words = "") -> Place:
        """Return the place of the cell at these offsets from the top left."""
        if row is not None and column is not None and (row, column) in self.origins:
            origin = self.origins[row, column]
            return replace(origin, header=origin.header or header)
        if self.origins:
            return Place(self.file, self.sheet, header=header)
        labels = self.labels
        if self.turned:
            row, column = column, row
            labels = None
        row_number = 0 if row is None else self.first_row + row
        column_number = 0 if column is None else self.first_column + column
        return Place(self.file, self.sheet, row_number, column_number, header, labels=labels)


@dataclass(frozen=True)
class Book:
    """A workbook's sheets. `names` maps each defined name to its cells."""

    sheets: Sequence[Grid]
    file: Words = ""
    names: Mapping[str, Grid] = field(default_factory=dict)
    # The stamp of a workbook that this product wrote (see `spec.workbooks`); None for any other.
    kind: str | None = None
    format_version: int | None = None
    hidden: frozenset[str] = frozenset()  # the names of hidden sheets
    warnings: Sequence[Text] = ()


Source: TypeAlias = "str | PathLike[str] | Grid | Book | pd.DataFrame"
