"""What the console and a workbook's first page show of a report."""

from __future__ import annotations

import re
from array import array
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from eqres_xl.reports.display import display_column, is_number_array
from eqres_xl.spec.constants import UNPUBLISHED
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.sites import ID, NAME, WARNINGS
from eqres_xl.spec.text import SENTENCES, Text, Words, join, say

WARNINGS_TITLE = WARNINGS.label
WARNING = Text("Warning: {warning}", "注意: {warning}")
NOTES_TITLE = Text("Notes", "補足")
MAX_RECORDS = 6  # side by side
_MAX_NAMED = 3
_MAX_ROW_WARNINGS = 20
_FIGURE = re.compile(r"\d[\d,.]*%?")
_FOR_ROWS = Text("[{who}] {warning}", "［{who}］{warning}")
_MORE_WARNINGS = Text(
    "{n:,} more warnings are in the results' warnings column.",
    "ほか {n:,} 件は、結果の「注意事項」列にあります。",
)
_LIKEWISE = Text("Likewise, with other figures: {who}.", "{who} も同様です（数値は異なります）。")


@dataclass(frozen=True)
class Excerpt:
    """`table` holds the first rows of the summary columns of `whole`."""

    table: ResultTable
    whole: ResultTable

    @property
    def cut(self) -> Text | None:
        """A sentence that says how many rows are shown, or None if all are."""
        if len(self.table) == len(self.whole):
            return None
        wording = Text("The first {shown:,} of {n:,} rows.", "全 {n:,} 行のうち最初の {shown:,} 行。")
        return wording.format(shown=len(self.table), n=len(self.whole))


def excerpts(report: Report, rows: int) -> list[Excerpt]:
    """Return the first rows of each table, less blank columns and warnings, which `all_warnings` gathers."""
    shown = []
    for table in report.tables:
        fields = {field.key: field for field in table.columns if field.key != WARNINGS.key}
        keys = list(fields)
        if table.summary is not None:
            keys = [key for key in table.summary if key in fields]
        columns = {}
        for key in keys:
            field = fields[key]
            cells = table.columns[field][:rows]
            if any(cell is not None for cell in display_column(field, cells, "en")):
                columns[field] = cells
        if columns:
            shown.append(Excerpt(replace(table, columns=columns), table))
    return shown


def as_records(table: ResultTable) -> bool:
    """Whether to turn the table on its side."""
    return table.layout == "record" and 0 < len(table) <= MAX_RECORDS


def has_names(table: ResultTable) -> bool:
    """Whether the first column names the rows, and so heads them when the table is on its side."""
    return len(table) > 1 and len(table.columns) > 1 and next(iter(table.columns)).kind in ("text", "choice")


def sum_known(values: Column) -> float:
    """Sum the values that are not NaN. The sum is NaN if all are."""
    numbers = np.asarray(values, dtype=float)
    if np.isnan(numbers).all():
        return np.nan
    return float(np.nansum(numbers))


def is_blank(column: Column) -> bool:
    if is_number_array(column):
        return bool(np.isnan(column).all())
    return all(
        value is None or value == "" or (isinstance(value, float) and np.isnan(value)) for value in column
    )


def all_warnings(report: Report) -> list[Text]:
    """Return the report's warnings that are not alerts, and then those of its main table's rows."""
    general = [warning for warning in report.warnings if warning not in report.alerts]
    if report.tables[0].handed_on is not None:  # its column is for the job that reads it
        return general
    return [*general, *row_warnings(report.tables[0], report.warnings)]


def row_warnings(table: ResultTable, but: Collection[Text] = ()) -> list[Text]:
    """Return each warning of a table's rows once, naming those rows. The warnings in `but` are left out.

    Warnings that differ only in their figures are of one kind, and share an entry.
    """
    if not any(field.key == WARNINGS.key for field in table.columns):
        return []
    rows = _rows_by_warning(table[WARNINGS.key])
    kinds: dict[str, list[Words]] = {}
    for warning in rows:
        if warning and warning not in but:
            without_figures = _FIGURE.sub("", say(warning, "en"))
            kinds.setdefault(without_figures, []).append(warning)
    entries = []
    for warnings in list(kinds.values())[:_MAX_ROW_WARNINGS]:
        if len(table) == 1:
            entries += [join([warning]) for warning in warnings]
        else:
            entries.append(_with_rows_named(table, warnings, rows))
    if len(kinds) > _MAX_ROW_WARNINGS:
        entries.append(_MORE_WARNINGS.format(n=len(kinds) - _MAX_ROW_WARNINGS))
    return entries


def _rows_by_warning(column: Column) -> dict[Words, array[int]]:
    """Return the rows that have each warning. A cell holds one warning, a list of them, or None."""
    rows: dict[Words, array[int]] = defaultdict(lambda: array("i"))  # a tenth of a list's memory
    for row, cell in enumerate(column):
        if isinstance(cell, str | Text):
            rows[cell].append(row)
        elif cell:
            for warning in cell:
                rows[warning].append(row)
    return rows


def _with_rows_named(table: ResultTable, warnings: Sequence[Words], rows: dict[Words, array[int]]) -> Text:
    """State the first of several warnings of one kind, with its rows, and name the rows of the others."""
    first, *others = warnings
    entry = _FOR_ROWS.format(who=_row_names(table, rows[first]), warning=first)
    if not others:
        return entry
    other_rows = array("i", np.unique(np.concatenate([rows[warning] for warning in others])))
    return join([entry, _LIKEWISE.format(who=_row_names(table, other_rows))], SENTENCES)


def _row_names(table: ResultTable, rows: Sequence[int]) -> Text:
    """Name the first few of these rows: by ID, or else by name, or else by number."""
    if len(rows) == len(table):
        return Text("all {n:,}", "全 {n:,} 件").format(n=len(rows))
    keys = [field.key for field in table.columns]
    column: Column
    if ID.key in keys:
        column = table[ID.key]
    elif NAME.key in keys:
        column = table[NAME.key]
    else:
        column = range(1, len(table) + 1)
    names: list[Words] = []
    for row in rows:
        name = column[row]
        names.append(name if isinstance(name, Text) else str(name))
    if ID.key in keys and say(names[0], "en").isdecimal():
        return join(["ID", some_of(names)], Text(" ", " "))
    return some_of(names)


def some_of(names: Sequence[Words], most: int = _MAX_NAMED) -> Text:
    """List the first few names, and say how many more there are."""
    first = join(names[:most])
    if len(names) <= most:
        return first
    return Text("{who} and {n:,} more", "{who} ほか {n:,} 件").format(who=first, n=len(names) - most)


def assumed_note(report: Report) -> Text | None:
    """Say how many of the constants used have no published source. Return None if all have one."""
    count = sum(item.status in UNPUBLISHED for item in report.assumptions)
    if not count:
        return None
    return Text(
        "Assumed, inferred or calibrated, not published: {count} of the {n} constants and models used.",
        "使用した定数・モデル {n} 件のうち {count} 件は、公表値ではなく仮定・逆算・較正によるものです。",
    ).format(count=count, n=len(report.assumptions))
