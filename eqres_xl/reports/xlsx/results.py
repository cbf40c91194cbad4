"""The results workbook of any job."""

from __future__ import annotations

from collections.abc import Sequence
from typing import BinaryIO

from openpyxl import Workbook

from eqres_xl import __version__
from eqres_xl.reports import summary
from eqres_xl.reports.conditions import ITEM, KEY, MEANING, UNIT, settings_line, settings_table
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
from eqres_xl.spec.text import BLANK, SENTENCES, Lang, Text, join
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
    pages = report.pages() if report.pages else None
    book = _begun(report, pages, lang)
    tables = [*report.tables, *report.details()]
    appendices: dict[str, Appendix | None] = {}
    for table in [*tables, _terms(tables), settings_table(report.settings)]:
        if len(table) or table is tables[0]:
            added = add_table(book, table, lang)
            appendices |= added
            if pages and table.key not in pages.sheets:
                for name in added:
                    book[name].sheet_state = "hidden"
    if report.assumptions:
        add_assumptions(book, report.assumptions, lang)
    for table in filter(len, report.input_tables):
        appendices |= add_table(book, table, lang)
    front = _write_front(book, report, pages, lang)

    shown = [sheet.title for sheet in book.worksheets[1:] if sheet.sheet_state == "visible"]
    hidden = [name for name in book.sheetnames[1:] if name not in shown]
    notes = [_MADE_BY] if pages else []
    if hidden:
        notes.append(_HIDDEN.format(names=join(hidden)))
    front.contents(_CONTENTS, shown, notes)
    if report.is_printable:
        mark_as_report(book.worksheets[0])
    write_workbook(book, file, {name: rows for name, rows in appendices.items() if rows})


def _begun(report: Report, pages: Pages | None, lang: Lang) -> Workbook:
    book = new_workbook(RESULTS_KIND, lang, report.title(lang))
    add_sheet(book, (_REPORT if pages else _SUMMARY)(lang))
    return book


def _write_front(book: Workbook, report: Report, pages: Pages | None, lang: Lang) -> Front:
    excerpts = [] if pages else summary.excerpts(report, _ROWS)
    if pages:
        listed = [block.table for block in pages.blocks if isinstance(block, Listing)]
        front = Front(book.worksheets[0], listed, lang, widest=REPORT_COLUMNS)
    else:
        front = Front(book.worksheets[0], [excerpt.table for excerpt in excerpts], lang)
    front.line(report.title, "title")
    for alert in report.alerts:
        front.line(alert, "alert")
    if pages:
        figures = [one for block in pages.blocks if isinstance(block, Figures) for one in block.figures]
        data = _chart_data(book, figures, lang)
        if data:
            data.sheet.sheet_state = "hidden"
        for block in pages.blocks:
            front.add(block, data)
    else:
        _summarise(front, report, excerpts, book)
    front.finish()
    return front


def _summarise(front: Front, report: Report, excerpts: Sequence[summary.Excerpt], book: Workbook) -> None:
    if report.headline:
        for item in report.headline():
            if not isinstance(item, ResultTable):
                front.line(item, "text")
    front.line(_MADE_BY, "note")
    if settings := settings_line(report.settings, front.lang):
        front.line(settings, "label")
    for excerpt in excerpts:
        front.table(excerpt.table)
        if excerpt.cut:
            front.line(join([excerpt.cut, _SEE_SHEET.format(name=excerpt.table.title)], SENTENCES), "note")
    front.lines(summary.WARNINGS_TITLE, summary.all_warnings(report), "warning")
    assumed = summary.assumed_note(report)
    front.lines(summary.NOTES_TITLE, [*report.notes, *([assumed] if assumed else [])], "text")
    figures = report.figures()
    front.figures(Text("Figures", "図"), figures, _chart_data(book, figures, front.lang))


def _chart_data(book: Workbook, figures: Sequence[Figure], lang: Lang) -> ChartData | None:
    if all(isinstance(figure, Picture) for figure in figures):
        return None
    return ChartData(add_sheet(book, DATA_TITLE(lang), landscape=True), lang)


def _terms(tables: Sequence[ResultTable]) -> ResultTable:
    """What each heading means, with the key that CSV and JSON use for it."""
    terms: dict[tuple[str, Text], Field] = {}
    for field, column in (pair for table in tables for pair in table.columns.items()):
        if field.help.en and field.key not in (ID.key, NAME.key) and not summary.is_blank(column):
            terms.setdefault((field.key, field.label), field)
    fields = terms.values()
    return ResultTable(
        "terms",
        Text("Terms", "用語"),
        {
            ITEM: [field.label for field in fields],
            UNIT: [field.unit.label if field.unit else BLANK for field in fields],
            MEANING: [field.help for field in fields],
            KEY: [field.key for field in fields],
        },
    )
