"""The results workbook of any job."""

from __future__ import annotations

from collections.abc import Sequence
from typing import BinaryIO

from openpyxl import Workbook

from eqres_xl import __version__
from eqres_xl.reports import summary
from eqres_xl.reports.conditions import ITEM, KEY, MEANING, UNIT, settings_line, settings_table
from eqres_xl.reports.display import unit_label
from eqres_xl.reports.xlsx.assumptions import add_assumptions
from eqres_xl.reports.xlsx.book import (
    PRODUCT,
    Appendix,
    add_sheet,
    mark_as_report,
    new_workbook,
    write_workbook,
)
from eqres_xl.reports.xlsx.figures import DATA_TITLE, ChartData
from eqres_xl.reports.xlsx.front import REPORT_COLUMNS, Front
from eqres_xl.reports.xlsx.tables import add_table
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Figure, Picture
from eqres_xl.spec.pages import Figures, Listing, Pages
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.sites import ID, NAME
from eqres_xl.spec.text import SENTENCES, Lang, Text, join
from eqres_xl.spec.workbooks import RESULTS_KIND

_ROWS = 30
_SUMMARY = Text("Summary", "概要")
_REPORT = Text("Report", "報告書")
_CONTENTS = Text("Sheets", "シート一覧")
_MADE_BY = Text(
    "Computed by {product} {version}. The figures are stored values: run it again after changing the input.",
    "{product} {version} による計算結果です。数値は固定値のため、入力を変えたときは計算し直してください。",
).format(product=PRODUCT, version=__version__)
_SEE_SHEET = Text('The sheet "{name}" has them all.', "すべての行はシート「{name}」にあります。")
_HIDDEN = Text(
    "Hidden (right-click a sheet's tab, then Unhide): {names}.",
    "非表示のシート（シート見出しを右クリックして「再表示」）: {names}。",
)


def write_results(report: Report, file: BinaryIO, lang: Lang) -> None:
    """Write the workbook: a first sheet that prints, and then a sheet for each table."""
    pages = report.pages() if report.pages else None
    book = new_workbook(RESULTS_KIND, lang, report.title(lang))
    first_title = _REPORT if pages else _SUMMARY
    add_sheet(book, first_title(lang))
    appendices = _add_tables(book, report, pages, lang)
    notes = []
    if pages:
        front = _write_pages(book, report, pages, lang)
        notes.append(_MADE_BY)  # a summary says this itself
    else:
        front = _write_summary(book, report, lang)
    front.finish()

    shown = [sheet.title for sheet in book.worksheets[1:] if sheet.sheet_state == "visible"]
    hidden = [name for name in book.sheetnames[1:] if name not in shown]
    if hidden:
        notes.append(_HIDDEN.format(names=join(hidden)))
    front.contents(_CONTENTS, shown, notes)
    if report.is_printable:
        mark_as_report(book.worksheets[0])
    write_workbook(book, file, appendices)


def _add_tables(book: Workbook, report: Report, pages: Pages | None, lang: Lang) -> dict[str, Appendix]:
    """Add the sheets of the tables and the assumptions. Return the rows to append, by sheet name."""
    tables = [*report.tables, *report.details()]
    appendices: dict[str, Appendix | None] = {}
    for table in [*tables, _terms(tables), settings_table(report.settings)]:
        if not len(table) and table is not tables[0]:
            continue
        added = add_table(book, table, lang)
        appendices |= added
        if pages and table.key not in pages.sheets:
            for name in added:
                book[name].sheet_state = "hidden"
    if report.assumptions:
        add_assumptions(book, report.assumptions, lang)
    for table in report.input_tables:
        if len(table):
            appendices |= add_table(book, table, lang)
    return {name: rows for name, rows in appendices.items() if rows}


def _write_title(front: Front, report: Report) -> None:
    front.line(report.title, "title")
    for alert in report.alerts:
        front.line(alert, "alert")


def _write_pages(book: Workbook, report: Report, pages: Pages, lang: Lang) -> Front:
    """Write the job's own report on the first sheet."""
    tables = []
    figures: list[Figure] = []
    for block in pages.blocks:
        if isinstance(block, Listing):
            tables.append(block.table)
        elif isinstance(block, Figures):
            figures += block.figures
    front = Front(book.worksheets[0], tables, lang, widest=REPORT_COLUMNS)
    _write_title(front, report)
    data = _chart_data(book, figures, lang)
    if data:
        data.sheet.sheet_state = "hidden"
    for block in pages.blocks:
        front.add(block, data)
    return front


def _write_summary(book: Workbook, report: Report, lang: Lang) -> Front:
    """Write the first rows of each table, the warnings, the notes and the figures on the first sheet."""
    excerpts = summary.excerpts(report, _ROWS)
    front = Front(book.worksheets[0], [excerpt.table for excerpt in excerpts], lang)
    _write_title(front, report)
    if report.headline:
        for item in report.headline():
            if not isinstance(item, ResultTable):
                front.line(item, "text")
    front.line(_MADE_BY, "note")
    settings = settings_line(report.settings, lang)
    if settings:
        front.line(settings, "label")
    for excerpt in excerpts:
        front.table(excerpt.table)
        if excerpt.cut:
            front.line(join([excerpt.cut, _SEE_SHEET.format(name=excerpt.table.title)], SENTENCES), "note")
    front.lines(summary.WARNINGS_TITLE, summary.all_warnings(report), "warning")
    notes = list(report.notes)
    assumed = summary.assumed_note(report)
    if assumed:
        notes.append(assumed)
    front.lines(summary.NOTES_TITLE, notes, "text")
    figures = report.figures()
    front.figures(Text("Figures", "図"), figures, _chart_data(book, figures, lang))
    return front


def _chart_data(book: Workbook, figures: Sequence[Figure], lang: Lang) -> ChartData | None:
    """Add the sheet for the charts' points, unless no figure is a chart."""
    if all(isinstance(figure, Picture) for figure in figures):
        return None
    return ChartData(add_sheet(book, DATA_TITLE(lang), landscape=True), lang)


def _terms(tables: Sequence[ResultTable]) -> ResultTable:
    """Return a table of what each heading means, with the key that CSV and JSON use for it."""
    terms: dict[tuple[str, Text], Field] = {}
    for table in tables:
        for field, column in table.columns.items():
            if field.help.en and field.key not in (ID.key, NAME.key) and not summary.is_blank(column):
                terms.setdefault((field.key, field.label), field)
    fields = terms.values()
    return ResultTable(
        "terms",
        Text("Terms", "用語"),
        {
            ITEM: [field.label for field in fields],
            UNIT: [unit_label(field) for field in fields],
            MEANING: [field.help for field in fields],
            KEY: [field.key for field in fields],
        },
    )
