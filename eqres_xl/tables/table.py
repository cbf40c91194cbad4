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
from eqres_xl.tables.cells import NUMERIC_KINDS, blank_value
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.names import Column
from eqres_xl.tables.notes import Note
from eqres_xl.tables.packed import column_cells


def filled_column(field: Field, size: int, value: Any) -> NDArray[Any]:
    column = np.empty(size, dtype=float if field.kind in NUMERIC_KINDS else object)
    column.fill(value)
    return column


class Rejection(NamedTuple):
    rows: Mask
    key: str | None
    message: Text | Callable[[int], Text]


@dataclass
class Table:
    spec: TableSpec
    grid: Grid
    rows: Ints  # each row's offset in the grid
    columns: dict[str, Column]
    values: dict[str, NDArray[Any]]
    filled: dict[str, Mask]
    faulty: dict[str, Mask]
    findings: Findings
    rejections: list[Rejection] = field(default_factory=list)  # all, also those past the limit of messages
    notes: list[Note] = field(default_factory=list)  # the text around it

    @classmethod
    def of(cls, spec: TableSpec, values: Mapping[str, NDArray[Any]], findings: Findings) -> Table:
        """A table of columns that are already checked, and come from no grid."""
        size = len(next(iter(values.values()))) if values else 0
        table = cls(spec, Grid([]), np.arange(size), {}, {}, {}, {}, findings)
        for index, (key, cells) in enumerate(values.items()):
            column = np.array(cells, dtype=float if spec[key].kind in NUMERIC_KINDS else object)
            blank = np.isnan(column) if column.dtype == float else [c in ("", None, ()) for c in column]
            filled = ~np.array(blank, dtype=bool)
            if filled.any():
                table.columns[key], table.filled[key] = Column(spec[key], index, key, 0), filled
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
        """The rows whose cell is not blank, whether or not it could be read."""
        return self.filled[key] if key in self.filled else np.zeros(len(self), dtype=bool)

    def any_given(self, keys: Iterable[str]) -> Mask:
        """The rows with a cell that is not blank in any of these columns."""
        rows = np.zeros(len(self), dtype=bool)
        for key in self.filled.keys() & keys:
            rows |= self.filled[key]
        return rows

    def header(self, key: str) -> str:
        """The column's header as the user wrote it."""
        return self.columns[key].text if key in self.columns else ""

    @cached_property
    def ids(self) -> NDArray[Any]:
        """The `id` column, with the row's position in the table where it is blank."""
        blank = np.flatnonzero(self["id"] == "")
        if not len(blank):
            return self["id"]
        ids = self["id"].copy()
        taken = set(ids.tolist()) if len(blank) < len(ids) else set()
        names = map(str, (blank + 1).tolist())
        ids[blank] = [f"({name})" if name in taken else name for name in names]
        return ids

    def take(self, rows: Ints) -> Table:
        """Some of the rows, which keep their places and their IDs."""
        taken = self._subset(rows)
        if "id" in self.spec.by_key:
            taken.values["id"] = self.ids[rows]
        return taken

    def without(self, rows: list[int]) -> Table:
        """Less these rows, as if they had never been data: the others are numbered afresh."""
        if not rows:
            return self
        return self._subset(np.delete(np.arange(len(self)), rows))

    def _subset(self, kept: Ints) -> Table:
        values, filled, faulty = (
            {key: column[kept] for key, column in columns.items()}
            for columns in (self.values, self.filled, self.faulty)
        )
        return replace(self, rows=self.rows[kept], values=values, filled=filled, faulty=faulty, rejections=[])

    def put(self, key: str, rows: list[int], values: Any, source: Column) -> None:
        """Give these rows values of a field, found in the column `source`, which may be another field's."""
        if not rows:
            return
        self.columns.setdefault(key, Column(self.spec[key], source.index, source.text, 2))
        self[key][rows] = values
        self.filled[key] = self.given(key).copy()
        self.filled[key][rows] = True

    def typed(self, key: str) -> NDArray[Any]:
        """Return the column's cells as the user typed them. They are gone once the table has been read."""
        index = self.columns[key].index
        top = int(self.rows.min(initial=len(self.grid.rows)))
        return column_cells(self.grid.rows[top:], [index])[index][self.rows - top]

    def place(
        self, row: SupportsInt | None = None, key: str | None = None, column: Column | None = None
    ) -> Place:
        """`column` is for a field that has several."""
        column = column or self.columns.get(key or "")
        offset = None if row is None else int(self.rows[int(row)])
        if column:
            place = self.grid.place(offset, column.index, column.text)
        else:
            place = self.grid.place(offset, None, self.spec[key].label if key in self.spec.by_key else "")
        return place if offset is None else replace(place, record=(self.spec.key, offset))

    def reject(
        self,
        mask: ArrayLike,
        key: str | None,
        message: Text | Callable[[int], Text],
        column: Column | None = None,
    ) -> None:
        """Report a fault in these rows' cells, but not in a cell that already has one."""
        if not np.count_nonzero(mask):
            return
        new = np.broadcast_to(np.asarray(mask, dtype=bool), len(self)).copy()
        if key is not None:
            faulty = self.faulty.setdefault(key, np.zeros(len(self), dtype=bool))
            new &= ~faulty
            faulty |= new
        self.rejections.append(Rejection(new, key, message))
        rows, findings = np.flatnonzero(new).tolist(), self.findings
        listed = rows if findings.bad_rows is not None else rows[:MAX_PROBLEMS]
        words = (lambda row: message) if isinstance(message, Text) else message
        for row in listed:
            findings.error(words(row), self.place(row, key, column))
        rest = rows[len(listed) :]
        same = findings.same_cause(words(rest[0]), self.place(rest[0], key, column)) if rest else None
        if same and (isinstance(message, Text) or all(words(row) == same.message for row in rest)):
            same.more_rows.extend((self.rows[rest] + self.grid.first_row).tolist())
        else:
            findings.omitted += len(rest)
