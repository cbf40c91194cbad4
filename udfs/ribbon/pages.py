"""Parts of a report as workbooks of their own, laid out by the writers of the whole report."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from openpyxl import Workbook

from eqres_xl.reports import summary
from eqres_xl.reports.files import writing
from eqres_xl.reports.xlsx.book import Appendix, add_sheet, new_workbook, write_workbook
from eqres_xl.reports.xlsx.figures import DATA_TITLE, ChartData
from eqres_xl.reports.xlsx.front import Front
from eqres_xl.reports.xlsx.tables import add_table
from eqres_xl.running.job import Job
from eqres_xl.spec.figures import Picture
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import Lang, Text
from eqres_xl.spec.workbooks import RESULTS_KIND
from eqres_xl.templates.sheets import add_settings

_ROWS = 30


def write_part(part: Report, title: Text, path: Path, lang: Lang) -> None:
    """A page with the heads of the tables and the figures, and then each table in full."""
    book = new_workbook(RESULTS_KIND, lang)
    page = add_sheet(book, title(lang))
    appendices: dict[str, Appendix | None] = {}
    for table in part.tables:
        appendices |= add_table(book, table, lang)
    figures = part.figures()
    charted = any(not isinstance(figure, Picture) for figure in figures)
    data = ChartData(add_sheet(book, DATA_TITLE(lang), landscape=True), lang) if charted else None
    excerpts: Sequence[summary.Excerpt] = summary.excerpts(part, _ROWS)
    front = Front(page, [excerpt.table for excerpt in excerpts], lang)
    front.line(part.title, "title")
    for alert in part.alerts:
        front.line(alert, "alert")
    for excerpt in excerpts:
        front.table(excerpt.table)
        if excerpt.cut:
            front.line(excerpt.cut, "note")
    front.figures(Text("Figures", "図"), figures, data)
    front.lines(
        summary.WARNINGS_TITLE, [text for text in part.warnings if text not in part.alerts], "warning"
    )
    front.finish()
    _save(book, appendices, path)


def write_tables(tables: Sequence[ResultTable], path: Path, lang: Lang) -> None:
    book = new_workbook(RESULTS_KIND, lang)
    appendices: dict[str, Appendix | None] = {}
    for table in tables:
        appendices |= add_table(book, table, lang)
    _save(book, appendices, path)


def write_settings(job: Job, path: Path, lang: Lang) -> None:
    book = new_workbook(job.template, lang)
    add_settings(book, job, {}, lang)
    _save(book, {}, path)


def _save(book: Workbook, appendices: Mapping[str, Appendix | None], path: Path) -> None:
    with writing(path) as file:
        write_workbook(book, file, {name: rows for name, rows in appendices.items() if rows})
