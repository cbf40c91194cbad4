"""A table that has been read: checked columns, each cell of which can be traced to its place."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, SupportsInt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.compute import Ints, Mask
from eqres_xl.spec.errors import MAX_PROBLEMS, Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import blank_value, value_type
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.names import BY_ALIAS, BY_KEY, Column
from eqres_xl.tables.notes import Note
from eqres_xl.tables.packed import column_cells


def filled_column(field: Field, size: int, value: Any) -> NDArray[Any]:
    """Return a column of the field's type, with this value in every row."""
    column = np.empty(size, dtype=value_type(field))
    column.fill(value)
    return column


def last_marked(marked: Mask) -> Ints:
    """For each row, return the nearest marked row at or above it, or 0 if there is none."""
    return np.maximum.accumulate(np.where(marked, np.arange(len(marked)), 0))


class Rejection(NamedTuple):
    """The rows that one check refused, with the key of the field and the message."""

    rows: Mask
    key: str | None
    message: Text | Callable[[int], Text]


@dataclass
class Table:
    """A table's checked values. Its dictionaries are by field key, and each array has one entry a row."""

    spec: TableSpec
    grid: Grid
    rows: Ints  # each row's offset in the grid
    columns: dict[str, Column]
    values: dict[str, NDArray[Any]]
    filled: dict[str, Mask]  # True where the cell is not blank
    has_error: dict[str, Mask]  # True where the cell has an error
    findings: Findings
    rejections: list[Rejection] = field(default_factory=list)  # all, also those past the limit of messages
    notes: list[Note] = field(default_factory=list)  # the text around it

    @classmethod
    def of(cls, spec: TableSpec, values: Mapping[str, NDArray[Any]], findings: Findings) -> Table:
        """Make a table of columns that are already checked, and come from no grid."""
        size = len(next(iter(values.values()))) if values else 0
        table = cls(spec, Grid([]), np.arange(size), {}, {}, {}, {}, findings)
        for index, (key, cells) in enumerate(values.items()):
            column = np.array(cells, dtype=value_type(spec[key]))
            if column.dtype == float:
                filled = ~np.isnan(column)
            else:
                filled = np.array([cell not in ("", None, ()) for cell in column], dtype=bool)
            if filled.any():
                table.columns[key] = Column(spec[key], index, key, BY_KEY)
                table.filled[key] = filled
                table[key][filled] = column[filled]
        return table

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, key: str) -> NDArray[Any]:
        """Floats, or objects for text. A blank or bad cell holds the field's default, or else its blank."""
        if key not in self.values:
            field = self.spec[key]
            fill = blank_value(field) if field.default is None else field.default
            self.values[key] = filled_column(field, len(self), fill)
        return self.values[key]

    def has(self, key: str) -> bool:
        """Whether the table has this column."""
        return key in self.columns

    def given(self, key: str) -> Mask:
        """Return True where the cell is not blank, whether or not it could be read."""
        if key in self.filled:
            return self.filled[key]
        return np.zeros(len(self), dtype=bool)

    def mask(self, rows: Iterable[int]) -> Mask:
        """Return True in these rows, and False in the others."""
        mask = np.zeros(len(self), dtype=bool)
        mask[list(rows)] = True
        return mask

    def any_given(self, keys: Iterable[str]) -> Mask:
        """Return True where any of these columns is not blank."""
        rows = np.zeros(len(self), dtype=bool)
        for key in self.filled.keys() & keys:
            rows |= self.filled[key]
        return rows

    def header(self, key: str) -> str:
        """Return the column's header as the user wrote it, or "" if there is no such column."""
        return self.columns[key].text if key in self.columns else ""

    @cached_property
    def ids(self) -> NDArray[Any]:
        """The `id` column, with the row's position in the table where it is blank."""
        blank = np.flatnonzero(self["id"] == "")
        if not len(blank):
            return self["id"]
        ids = self["id"].copy()
        taken = set(filter(None, ids.tolist()))
        names = map(str, (blank + 1).tolist())
        ids[blank] = [f"({name})" if name in taken else name for name in names]
        return ids

    def take(self, rows: Ints) -> Table:
        """Return a table of these rows, which keep their places and their IDs."""
        taken = self._subset(rows)
        if "id" in self.spec.by_key:
            taken.values["id"] = self.ids[rows]
        return taken

    def without(self, rows: list[int]) -> Table:
        """Return the table as if these rows had never been data. Rows with no ID are numbered afresh."""
        if not rows:
            return self
        return self._subset(np.delete(np.arange(len(self)), rows))

    def _subset(self, kept: Ints) -> Table:
        values = {key: column[kept] for key, column in self.values.items()}
        filled = {key: column[kept] for key, column in self.filled.items()}
        has_error = {key: column[kept] for key, column in self.has_error.items()}
        return replace(
            self, rows=self.rows[kept], values=values, filled=filled, has_error=has_error, rejections=[]
        )

    def put(self, key: str, rows: list[int], values: Any, source: Column) -> None:
        """Give these rows values of a field, found in the column `source`, which may be another field's."""
        if not rows:
            return
        self.columns.setdefault(key, Column(self.spec[key], source.index, source.text, BY_ALIAS))
        self[key][rows] = values
        self.filled[key] = self.given(key).copy()
        self.filled[key][rows] = True

    def raw_cells(self, key: str) -> NDArray[Any]:
        """Return the column's cells as the user typed them. They are gone once the table has been read."""
        index = self.columns[key].index
        top = int(self.rows.min(initial=len(self.grid.rows)))
        return column_cells(self.grid.rows[top:], [index])[index][self.rows - top]

    def place(
        self, row: SupportsInt | None = None, key: str | None = None, column: Column | None = None
    ) -> Place:
        """Return the place of a cell, a row, a column or the table.

        `column` picks one of a field's several columns.
        """
        column = column or self.columns.get(key or "")
        offset = None if row is None else int(self.rows[int(row)])
        if column:
            place = self.grid.place(offset, column.index, column.text)
        elif key in self.spec.by_key:
            place = self.grid.place(offset, None, self.spec[key].label)
        else:
            place = self.grid.place(offset)
        if offset is None:
            return place
        return replace(place, record=(self.spec.key, offset))

    def reject(
        self,
        mask: ArrayLike,
        key: str | None,
        message: Text | Callable[[int], Text],
        column: Column | None = None,
    ) -> None:
        """Report an error in the field `key` of the rows in `mask`, but not in a cell that already has one.

        `message` may be a function of the row. `column` picks one of a field's several columns.
        """
        if not np.count_nonzero(mask):
            return
        new = np.broadcast_to(np.asarray(mask, dtype=bool), len(self)).copy()
        if key is not None:
            has_error = self.has_error.setdefault(key, np.zeros(len(self), dtype=bool))
            new &= ~has_error
            has_error |= new
        self.rejections.append(Rejection(new, key, message))
        self._report(np.flatnonzero(new).tolist(), key, message, column)

    def _report(
        self, rows: list[int], key: str | None, message: Text | Callable[[int], Text], column: Column | None
    ) -> None:
        """Record the first rows' errors one by one. The rest join a like error, or are only counted."""

        def message_for(row: int) -> Text:
            return message if isinstance(message, Text) else message(row)

        findings = self.findings
        rest: list[int] = []
        if findings.bad_rows is None:  # Otherwise each row needs its own error, in order to be skipped.
            rows, rest = rows[:MAX_PROBLEMS], rows[MAX_PROBLEMS:]
        for row in rows:
            findings.error(message_for(row), self.place(row, key, column))
        if not rest:
            return
        same = findings.same_cause(message_for(rest[0]), self.place(rest[0], key, column))
        if same and (isinstance(message, Text) or all(message_for(row) == same.message for row in rest)):
            same.more_rows.extend((self.rows[rest] + self.grid.first_row).tolist())
        else:
            findings.omitted += len(rest)
