"""The sheet that lists each constant with its value, status and source."""

from __future__ import annotations

from collections.abc import Sequence

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.conditions import STATUS, VALUE, assumptions_table
from eqres_xl.reports.display import display_rows
from eqres_xl.reports.xlsx.book import add_sheet
from eqres_xl.reports.xlsx.styles import Style, align, fill, put_across, set_widths
from eqres_xl.spec.constants import STATUS_LABELS, STATUS_MEANINGS, Assumption, Status
from eqres_xl.spec.text import Lang

_WIDTHS = (44, 18, 13, 12, 52, 30)
_STYLES: tuple[Style, ...] = ("wrapped", "wrapped", "wrapped", "wrapped", "wrapped", "hint")
_HEADER_ROW = 4


def add_assumptions(book: Workbook, assumptions: Sequence[Assumption], lang: Lang) -> None:
    """Add the sheet of assumptions, with a key to their statuses under it."""
    table = assumptions_table(assumptions)
    sheet = add_sheet(book, table.title(lang), landscape=True)
    set_widths(sheet, _WIDTHS)
    put_across(sheet, 1, 1, len(_WIDTHS), table.title(lang), "title")
    put_across(sheet, 2, 1, len(_WIDTHS), table.note(lang), "note")
    headings, *rows = display_rows(table, lang)
    for column, heading in enumerate(headings, 1):
        put_across(sheet, _HEADER_ROW, column, column, heading, "header")
    for row, (item, values) in enumerate(zip(assumptions, rows, strict=True), _HEADER_ROW + 1):
        for column, (field, value, style) in enumerate(zip(table.columns, values, _STYLES, strict=True), 1):
            cell = put_across(sheet, row, column, column, value, style)
            if field is VALUE:
                align(cell, "right", indent=1)
            elif field is STATUS:
                mark_status(cell, item.status)
    write_status_key(sheet, _HEADER_ROW + len(rows) + 2, len(_WIDTHS), lang)
    sheet.freeze_panes = f"A{_HEADER_ROW + 1}"
    sheet.print_title_rows = f"{_HEADER_ROW}:{_HEADER_ROW}"


def write_status_key(sheet: Worksheet, row: int, columns: int, lang: Lang) -> None:
    """Say what each status means."""
    put_across(sheet, row, 1, columns, STATUS.label(lang), "section")
    for line, (status, label) in enumerate(STATUS_LABELS.items(), row + 1):
        put_across(sheet, line, 1, columns, f"{label(lang)}: {STATUS_MEANINGS[status](lang)}", "note")


def mark_status(cell: Cell, status: Status) -> None:
    """Draw a reviewer's eye to the values that no publication backs."""
    align(cell, "center")
    if status in ("assumed", "calibrated"):
        cell.fill = fill(palette.WARNING_FILL)
    elif status == "user":
        cell.fill = fill(palette.INPUT_FILL)
