"""What a job returns: tables, figures, warnings and assumptions, in no language or file format yet."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from numpy.typing import NDArray

from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.text import BLANK, Text, Words

if TYPE_CHECKING:
    from eqres_xl.spec.pages import Document, Pages

# Cells are numbers (NaN is blank), str, Text, or a list of str or Text (a row's warnings).
# A choice column holds its keys; CSV, JSON and pandas keep them, and people see the labels.
Column = Sequence[Any] | NDArray[Any]


@dataclass(frozen=True)
class ResultTable:
    """Columns of equal length. `title` also names the sheet, so it stays within 31 characters."""

    key: str
    title: Text
    columns: Mapping[Field, Column]
    note: Text = BLANK
    # The keys of the columns that the console shows: all by default, none to leave the table out.
    summary: tuple[str, ...] | None = None
    # "record" shows each row as a column of label and value pairs: for one row, or a few side by side.
    layout: Literal["rows", "record"] = "rows"
    # Set on a table that another job reads. It then ends with a column of these warnings and the run's.
    handed_on: Sequence[Text] | None = None
    # The keys of columns that a workbook hides: formulas still reach them, and other formats show them.
    hidden: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __getitem__(self, key: str) -> Column:
        # Only this column is read, since reading a column may compute it.
        fields = {field.key: field for field in self.columns}
        return self.columns[fields[key]]

    def records(self) -> list[dict[str, Any]]:
        keys = [field.key for field in self.columns]
        return [dict(zip(keys, row, strict=True)) for row in zip(*self.columns.values(), strict=True)]


@dataclass
class Report:
    """A job's result. Details, figures and JSON are built only when an output asks for them."""

    title: Text
    # `tables[0]` is the main table: what a CSV holds and a worksheet function spills.
    tables: Sequence[ResultTable]
    # The `--json` document. It may hold arrays, NaN (written as null) and Text.
    json: Callable[[], Any]
    details: Callable[[], Sequence[ResultTable]] = tuple
    figures: Callable[[], Sequence[Figure]] = tuple
    notes: Sequence[Text] = ()
    # Further text files by extension, such as ".geojson", as JSON documents.
    documents: Mapping[str, Callable[[], Any]] = field(default_factory=dict)
    # The answer, in a few sentences and small tables. The console shows it in place of `tables`.
    headline: Callable[[], Sequence[Words | ResultTable]] | None = None
    # The printed report. Without it, the first sheet shows the head of each table, and every figure.
    pages: Callable[[], Pages] | None = None
    # In place of `pages`, reports that no workbook holds, such as one for each building.
    chapters: Callable[[], Iterable[Document]] | None = None
    word_template: Any = None  # the path of the user's own, which `run_job` sets
    # What must be read before any figure, such as that a total is incomplete. Each is among `warnings` too.
    alerts: list[Text] = field(default_factory=list)
    # Tables about the input, such as how its columns were read. They follow the details in every output.
    input_tables: list[ResultTable] = field(default_factory=list)
    # `run_job` adds the request's warnings, the constants used and the options as they applied.
    warnings: list[Text] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    settings: list[tuple[Field, Any]] = field(default_factory=list)

    @property
    def is_printable(self) -> bool:
        """Whether it has a report to hand on, which is then all that its workbook prints, and its PDF."""
        return any((self.headline, self.pages, self.chapters))

    def table(self, key: str) -> ResultTable:
        """Return the table with this key. The details are built only if it is not among the others."""
        for table in (*self.tables, *self.input_tables):
            if table.key == key:
                return table
        for table in self.details():
            if table.key == key:
                return table
        raise KeyError(key)
