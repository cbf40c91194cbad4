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
_LIKEWISE = Text("Likewise, with other figures: {who}.", "{who} も同様です（数値は異なります）。")


@dataclass(frozen=True)
class Excerpt:
    """The first rows of a table's summary columns. `whole` is the table itself."""

    table: ResultTable
    whole: ResultTable

    @property
    def cut(self) -> Text | None:
        if len(self.table) == len(self.whole):
            return None
        wording = Text("The first {shown:,} of {n:,} rows.", "全 {n:,} 行のうち最初の {shown:,} 行。")
        return wording.format(shown=len(self.table), n=len(self.whole))


def excerpts(report: Report, rows: int) -> list[Excerpt]:
    """The tables to show, less their blank columns and their warnings, which `all_warnings` gathers."""
    found = []
    for table in report.tables:
        fields = {field.key: field for field in table.columns if field.key != WARNINGS.key}
        keys = fields if table.summary is None else [key for key in table.summary if key in fields]
        columns = {fields[key]: table.columns[fields[key]][:rows] for key in keys}
        columns = {f: c for f, c in columns.items() if any(v is not None for v in display_column(f, c, "en"))}
        if columns:
            found.append(Excerpt(replace(table, columns=columns), table))
    return found


def as_records(table: ResultTable) -> bool:
    """Whether to turn the table on its side."""
    return table.layout == "record" and 0 < len(table) <= MAX_RECORDS


def has_names(table: ResultTable) -> bool:
    """Whether the first column names the rows, and so heads them when the table is on its side."""
    return len(table) > 1 and len(table.columns) > 1 and next(iter(table.columns)).kind in ("text", "choice")


def is_blank(column: Column) -> bool:
    if is_number_array(column):
        return bool(np.isnan(column).all())
    return all(
        value is None or value == "" or (isinstance(value, float) and np.isnan(value)) for value in column
    )


def all_warnings(report: Report) -> list[Text]:
    """The report's warnings but its alerts, then those of its main table's rows."""
    general = [warning for warning in report.warnings if warning not in report.alerts]
    if report.tables[0].handed_on is not None:  # its column is for the job that reads it
        return general
    return [*general, *row_warnings(report.tables[0], report.warnings)]


def row_warnings(table: ResultTable, but: Collection[Text] = ()) -> list[Text]:
    """Each warning of a table's rows once, with those rows. Warnings that differ only in figures are one."""
    keys = [field.key for field in table.columns]
    if WARNINGS.key not in keys:
        return []
    rows: dict[Words, array[int]] = defaultdict(lambda: array("i"))  # a tenth of a list's memory
    for row, cell in enumerate(table[WARNINGS.key]):
        for warning in [cell] if isinstance(cell, str | Text) else cell or ():
            rows[warning].append(row)
    kinds: dict[str, list[Words]] = {}
    for warning in rows:
        if warning and warning not in but:
            kinds.setdefault(_FIGURE.sub("", say(warning, "en")), []).append(warning)
    gathered = []
    for first, *alike in list(kinds.values())[:_MAX_ROW_WARNINGS]:
        if len(table) == 1:
            gathered += [join([warning]) for warning in (first, *alike)]
            continue
        words = Text("[{who}] {warning}", "［{who}］{warning}").format(
            who=_who(table, rows[first]), warning=first
        )
        if alike:
            others = array("i", np.unique(np.concatenate([rows[warning] for warning in alike])))
            words = join([words, _LIKEWISE.format(who=_who(table, others))], SENTENCES)
        gathered.append(words)
    if len(kinds) > _MAX_ROW_WARNINGS:
        more = Text(
            "{n:,} more warnings are in the results' warnings column.",
            "ほか {n:,} 件は、結果の「注意事項」列にあります。",
        )
        gathered.append(more.format(n=len(kinds) - _MAX_ROW_WARNINGS))
    return gathered


def _who(table: ResultTable, rows: Sequence[int]) -> Text:
    if len(rows) == len(table):
        return Text("all {n:,}", "全 {n:,} 件").format(n=len(rows))
    keys = [field.key for field in table.columns]
    names = next((table[key] for key in (ID.key, NAME.key) if key in keys), range(1, len(table) + 1))
    named: list[Words] = [name if isinstance(name := names[row], Text) else str(name) for row in rows]
    numbered = ID.key in keys and say(named[0], "en").isdecimal()
    return join(["ID", some_of(named)], Text(" ", " ")) if numbered else some_of(named)


def some_of(names: Sequence[Words], most: int = _MAX_NAMED) -> Text:
    """The first few names, and how many more there are."""
    first = join(names[:most])
    if len(names) <= most:
        return first
    return Text("{who} and {n:,} more", "{who} ほか {n:,} 件").format(who=first, n=len(names) - most)


def assumed_note(report: Report) -> Text | None:
    """How many of the constants used no publication backs."""
    count = sum(item.status in UNPUBLISHED for item in report.assumptions)
    if not count:
        return None
    return Text(
        "Assumed, inferred or calibrated, not published: {count} of the {n} constants and models used.",
        "使用した定数・モデル {n} 件のうち {count} 件は、公表値ではなく仮定・逆算・較正によるものです。",
    ).format(count=count, n=len(report.assumptions))
