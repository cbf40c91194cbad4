"""A report as lines of plain text."""

from __future__ import annotations

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from eqres_xl.reports import summary
from eqres_xl.reports.conditions import settings_line
from eqres_xl.reports.display import display_texts, for_report, is_numeric, unit_label
from eqres_xl.reports.lines import heading_width, one_line, pad, text_width, wrap
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import SENTENCES, Lang, Text, Words, join, say

ROWS = 20
_MOST_FOR_RICH = 300  # rows; Rich takes 0.1 ms a cell, so those after them are only padded
_GAP = "  "
_WIDEST_TEXT = 40
_NARROWEST_TEXT = 12
_SEE_ALL = Text(
    "--table {key} shows all; --out saves all.", "すべて表示するには --table {key}、保存するには --out。"
)
_SEE_ASSUMPTIONS = Text("--table assumptions lists them.", "一覧は --table assumptions で表示します。")
_SEE_MORE = Text(
    "The report: --out report.docx or .pdf. Every table: --out results.xlsx. One table: --table NAME.",
    "報告書は --out report.docx か .pdf、全表は --out results.xlsx、1つの表は --table 名前 で出力します。",
)
_ALERT = Text("*** {alert}", "【重要】{alert}")


@dataclass
class _Column:
    label: str
    unit: str
    cells: list[str]
    right: bool  # whether it is aligned to the right
    width: int = 0


def report_lines(report: Report, lang: Lang, width: int) -> Iterator[str]:
    """Yield the job's answer where it states one, and otherwise the first rows of each table."""
    for alert in report.alerts:
        yield from _paragraph(_ALERT.format(alert=alert), lang, width)
    yield from _paragraph(report.title, lang, width)
    if report.headline is None:
        yield from _summary_lines(report, lang, width)
        return
    for item in report.headline():
        if isinstance(item, ResultTable):
            yield from table_lines(for_report(item), lang, width)
        else:
            yield from _paragraph(item, lang, width)
    for warning in summary.all_warnings(report):
        yield from _paragraph(summary.WARNING.format(warning=warning), lang, width)
    assumed = summary.assumed_note(report)
    if assumed:
        yield from _paragraph(join([assumed, _SEE_ASSUMPTIONS], SENTENCES), lang, width)
    yield from _paragraph(_SEE_MORE, lang, width)


def _paragraph(words: Words, lang: Lang, width: int) -> Iterator[str]:
    """Yield wrapped lines. Those after the first are indented, so that each paragraph's start can be seen."""
    text = one_line(say(words, lang))
    if text_width(text) <= width:
        yield text
        return
    first, *rest = wrap(text, width - len(_GAP))
    yield first
    for line in rest:
        yield _GAP + line


def _summary_lines(report: Report, lang: Lang, width: int) -> Iterator[str]:
    yield "=" * min(width, text_width(report.title(lang)))
    settings = settings_line(report.settings, lang)
    if settings:
        yield from wrap(one_line(settings), width)
    for excerpt in summary.excerpts(report, ROWS):
        yield ""
        yield from table_lines(excerpt.table, lang, width)
        if excerpt.cut:
            note = join([excerpt.cut, _SEE_ALL.format(key=excerpt.table.key)], SENTENCES)
            yield from wrap(note(lang), width)
    yield from _bullets(summary.WARNINGS_TITLE, summary.all_warnings(report), lang, width)
    notes = list(report.notes)
    assumed = summary.assumed_note(report)
    if assumed:
        notes.append(join([assumed, _SEE_ASSUMPTIONS], SENTENCES))
    yield from _bullets(summary.NOTES_TITLE, notes, lang, width)


def table_lines(table: ResultTable, lang: Lang, width: int) -> Iterator[str]:
    """Yield a table with its title and note.

    Columns that do not fit the screen go on below, where the first column is repeated.
    """
    if table.title.en:
        yield one_line(table.title(lang))
    filled = {field: column for field, column in table.columns.items() if not summary.is_blank(column)}
    table = replace(table, columns=filled or table.columns)
    columns = _sideways_columns(table, lang) if summary.as_records(table) else _upright_columns(table, lang)
    _set_widths(columns, width)
    for index, block in enumerate(_blocks(columns, width)):
        if index:
            yield ""
        yield from _block_lines(block)
    if table.note.en:
        yield from wrap(table.note(lang), width)


def _bullets(title: Text, items: Sequence[Words], lang: Lang, width: int) -> Iterator[str]:
    if items:
        yield ""
        yield title(lang)
    for item in items:
        first, *rest = wrap(one_line(say(item, lang)), width - 2)
        yield "- " + first
        for line in rest:
            yield "  " + line


def _upright_columns(table: ResultTable, lang: Lang) -> list[_Column]:
    """Return the table's columns as text."""
    columns = []
    for field, column in table.columns.items():
        label = one_line(field.label(lang))
        cells = [one_line(text) for text in display_texts(field, column, lang)]
        columns.append(_Column(label, unit_label(field)(lang), cells, right=is_numeric(field)))
    return columns


def _sideways_columns(table: ResultTable, lang: Lang) -> list[_Column]:
    """Return the table turned on its side: a column of labels, one for each record, and one of units."""
    rows = _upright_columns(table, lang)
    names = _Column("", "", [""] * len(table), right=False)
    if summary.has_names(table):
        names = rows.pop(0)
    columns = [_Column(names.label, "", [row.label for row in rows], right=False)]
    for index, name in enumerate(names.cells):
        columns.append(_Column(name, "", [row.cells[index] for row in rows], right=True))
    units = [row.unit for row in rows]
    if any(units):
        columns.append(_Column("", "", units, right=False))
    return columns


def _set_widths(columns: Sequence[_Column], width: int) -> None:
    """Set the widths: headings on one line if there is room, else wrapped; then long text is wrapped."""

    def excess() -> int:
        return sum(column.width + len(_GAP) for column in columns) - len(_GAP) - width

    bodies = [min(_WIDEST_TEXT, max(map(text_width, column.cells), default=0)) for column in columns]
    for column, body in zip(columns, bodies, strict=True):
        column.width = max(body, text_width(column.label), text_width(column.unit), 1)
    for column, body in sorted(zip(columns, bodies, strict=True), key=lambda pair: pair[1] - pair[0].width):
        if excess() > 0:
            column.width = max(body, heading_width(column.label), min(11, text_width(column.unit)), 1)
    texts = [column for column in columns if column.width > _NARROWEST_TEXT and not column.right]
    if 0 < excess() <= sum(column.width - _NARROWEST_TEXT for column in texts):
        while excess() > 0:
            max(texts, key=lambda column: column.width).width -= 1


def _blocks(columns: Sequence[_Column], width: int) -> list[list[_Column]]:
    """Split the columns into blocks that fit the width. Each block begins with the first column."""
    blocks = [[columns[0]]]
    for column in columns[1:]:
        used = sum(other.width + len(_GAP) for other in blocks[-1])
        if len(blocks[-1]) > 1 and used + column.width > width:
            blocks.append([columns[0]])
        blocks[-1].append(column)
    return blocks


def _block_lines(columns: Sequence[_Column]) -> Iterator[str]:
    # Imported here, so that an answer with no table does not wait for it.
    from rich.console import Console
    from rich.table import Table

    def wrapped(text: str, column: _Column) -> str:
        """Wrap the text here, since Rich would begin a line with Japanese punctuation."""
        return text if text_width(text) <= column.width else "\n".join(wrap(text, column.width))

    table = Table(box=None, padding=(0, len(_GAP), 0, 0), pad_edge=False)
    has_labels = any(column.label for column in columns)
    has_units = any(column.unit for column in columns)
    for column in columns:
        heading = []
        if has_labels:
            heading.append(column.label)
        if has_units:
            heading.append(column.unit)
        heading.append("-" * column.width)
        table.add_column(
            "\n".join(wrapped(line, column) for line in heading),
            justify="right" if column.right else "left",
            width=column.width,
            overflow="fold",
        )
    rows = zip(*(column.cells for column in columns), strict=True)
    for row in islice(rows, _MOST_FOR_RICH):
        table.add_row(*map(wrapped, row, columns))
    page = io.StringIO()
    width = sum(column.width + len(_GAP) for column in columns)
    plain: dict[str, Any] = {"markup": False, "emoji": False, "highlight": False, "color_system": None}
    Console(file=page, width=width, height=1, legacy_windows=False, force_jupyter=False, **plain).print(table)
    yield from (line.rstrip() for line in page.getvalue().splitlines())
    for row in rows:
        cells = [pad(cell, column.width, column.right) for cell, column in zip(row, columns, strict=True)]
        yield _GAP.join(cells).rstrip()
