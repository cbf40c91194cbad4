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


def write_excerpt(report: Report, title: Text, path: Path, lang: Lang) -> None:
    """Write a page with the report's figures and the first rows of its tables, and then each table whole."""
    book = new_workbook(RESULTS_KIND, lang)
    page = add_sheet(book, title(lang))
    appendices = _add_tables(book, report.tables, lang)
    figures = report.figures()
    chart_data = None
    if any(not isinstance(figure, Picture) for figure in figures):
        chart_data = ChartData(add_sheet(book, DATA_TITLE(lang), landscape=True), lang)
    excerpts: Sequence[summary.Excerpt] = summary.excerpts(report, _ROWS)
    front = Front(page, [excerpt.table for excerpt in excerpts], lang)
    front.line(report.title, "title")
    for alert in report.alerts:
        front.line(alert, "alert")
    for excerpt in excerpts:
        front.table(excerpt.table)
        if excerpt.cut:
            front.line(excerpt.cut, "note")
    front.figures(Text("Figures", "図"), figures, chart_data)
    warnings = [warning for warning in report.warnings if warning not in report.alerts]
    front.lines(summary.WARNINGS_TITLE, warnings, "warning")
    front.finish()
    _save(book, appendices, path)


def write_tables(tables: Sequence[ResultTable], path: Path, lang: Lang) -> None:
    """Write a workbook with a sheet for each table."""
    book = new_workbook(RESULTS_KIND, lang)
    _save(book, _add_tables(book, tables, lang), path)


def write_settings(job: Job, path: Path, lang: Lang) -> None:
    """Write a workbook that holds only the job's Settings sheet."""
    book = new_workbook(job.template, lang)
    add_settings(book, job, {}, lang)
    _save(book, {}, path)


def _add_tables(book: Workbook, tables: Sequence[ResultTable], lang: Lang) -> dict[str, Appendix | None]:
    appendices: dict[str, Appendix | None] = {}
    for table in tables:
        appendices |= add_table(book, table, lang)
    return appendices


def _save(book: Workbook, appendices: Mapping[str, Appendix | None], path: Path) -> None:
    with writing(path) as file:
        write_workbook(book, file, {name: rows for name, rows in appendices.items() if rows})
