"""A result table in full, on a sheet of its own."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import summary
from eqres_xl.reports.conditions import ITEM, MEANING, UNIT, VALUE
from eqres_xl.reports.display import (
    display_column,
    display_texts,
    is_number_array,
    is_numeric,
    notation,
    number_format,
    unit_label,
)
from eqres_xl.reports.lines import heading_width, text_width
from eqres_xl.reports.xlsx.book import MAX_COLUMNS, MAX_ROWS, Appendix, add_sheet
from eqres_xl.reports.xlsx.bulk import appendix
from eqres_xl.reports.xlsx.styles import (
    Style,
    align,
    put_across,
    put_heading,
    set_widths,
    style_name,
    text_height,
)
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sites import ID, NAME, WARNINGS
from eqres_xl.spec.text import Lang

HEADER_ROW = 3
MARGIN = "_ _ "  # in a number format, the width of two spaces
_WIDEST = 70
LONG_TEXT = 40
_SAMPLE = 300  # rows of text measured for a column's width
_MOST_WRAPPED = 2_000  # rows; fitting the heights of more makes a workbook slow to open
_PORTRAIT, _LANDSCAPE = 115, 185  # the widths that print legibly on A4


def body_width(field: Field, column: Column, lang: Lang) -> int:
    """Return the width of a column's widest cell, in characters."""
    if is_number_array(column) and is_numeric(field):
        finite = column[np.isfinite(column)]
        if not finite.size:
            return 0
        write = notation(field, column)
        return max(len(write(finite.min())), len(write(finite.max())))
    return max(map(text_width, display_texts(field, column[:_SAMPLE], lang)), default=0)


def _column_width(field: Field, column: Column, lang: Lang) -> int:
    body = body_width(field, column, lang)
    widest = _WIDEST
    if body > 2 * widest:
        widest *= 2  # or a row's warnings would make it as tall as the screen
    return max(min(body + 1, widest), header_width(field, lang), 6) + 2


def header_width(field: Field, lang: Lang) -> int:
    """Return the width that a column's heading needs. A short label stays on one line."""
    longest_line, brackets = (20, 4) if lang == "ja" else (10, 2)
    label = field.label(lang)
    width = text_width(label)
    if width > longest_line:
        width = heading_width(label) + 3
    if field.unit:
        unit = text_width(field.unit.label(lang)) + brackets
        width = max(width, min(unit, 18))
    return width


def header_text(field: Field, lang: Lang) -> str:
    """Return the heading, with its unit on a line of its own."""
    label = field.label(lang)
    unit = field.heading(lang).removeprefix(label).strip()
    return f"{label}\n{unit}".strip()


def _column_style(sheet: Worksheet, field: Field, column: Column, style: Style) -> int:
    """Return the index of a column's style. Numbers go right and text left, both clear of the edge."""
    cell = Cell(sheet)
    cell.style = style_name(style)
    code = number_format(field, column)
    if is_numeric(field):
        # The margin is in the format because LibreOffice drops a right indent in some cells.
        cell.number_format = code + MARGIN
        align(cell, "right")
    elif field.kind == "flag":
        cell.number_format = code
        align(cell, "center")
    else:
        cell.number_format = code
        align(cell, "left", indent=1)
    return int(cell.style_id)


def add_table(book: Workbook, table: ResultTable, lang: Lang) -> dict[str, Appendix | None]:
    """Add the table's sheet, or several if it passes Excel's last row.

    Return the rows that `write_workbook` must append, by sheet name. None marks a sheet that is complete.
    """
    table = replace(table, columns=dict(list(table.columns.items())[:MAX_COLUMNS]))
    if len(table) == 1 and (summary.as_records(table) or len(table.columns) > 10):
        sheet = _add_record(book, table, lang)
        return {sheet.title: None}
    rows_per_sheet = MAX_ROWS - HEADER_ROW
    appendices: dict[str, Appendix | None] = {}
    for start in range(0, max(1, len(table)), rows_per_sheet):
        columns = {field: column[start : start + rows_per_sheet] for field, column in table.columns.items()}
        name, rows = _add_rows(book, replace(table, columns=columns), lang)
        appendices[name] = rows
    return appendices


def _add_rows(book: Workbook, table: ResultTable, lang: Lang) -> tuple[str, Appendix]:
    """Add a sheet with the table's headings. Return its name, and the rows to append to it."""
    widths = [_column_width(field, column, lang) for field, column in table.columns.items()]
    shown_widths = _shown_widths(table, widths)
    is_wide = sum(shown_widths) > _LANDSCAPE
    sheet = add_sheet(book, table.title(lang), landscape=sum(shown_widths) > _PORTRAIT)
    sheet.page_setup.fitToWidth = math.ceil(sum(shown_widths) / _LANDSCAPE)
    set_widths(sheet, widths)
    put_heading(sheet, table.title(lang), table.note(lang), shown_widths)

    styles = []
    wrapped = {}
    for index, (field, column) in enumerate(table.columns.items()):
        number = index + 1
        put_across(sheet, HEADER_ROW, number, number, header_text(field, lang), "header")
        sheet.column_dimensions[column_letters(number)].hidden = not shown_widths[index]
        # Tall rows make a wide table hard to scan, so there only the warnings are wrapped.
        may_wrap = not is_numeric(field) and (not is_wide or field.key == WARNINGS.key)
        style: Style = "cell"
        if may_wrap and len(table) <= _MOST_WRAPPED:
            style = "wrapped"
            wrapped[field] = widths[index]
        styles.append(_column_style(sheet, field, column, style))
    if len(table) > 10 and any(map(is_numeric, table.columns)):
        _add_filter(sheet, table)
    _keep_headings_in_view(sheet, table, is_wide=is_wide)
    return sheet.title, appendix(table, HEADER_ROW + 1, styles, lang, _heights(table, wrapped, lang))


def _shown_widths(table: ResultTable, widths: Sequence[int]) -> list[int]:
    """Return the widths with 0 for each hidden column. The first column always shows."""
    shown = list(widths)
    for index, (field, column) in enumerate(table.columns.items()):
        # Blank columns are hidden, not left out, so that every column keeps its place from run to run.
        is_blank = len(table) > 0 and summary.is_blank(column)
        if index > 0 and (is_blank or field.key in table.hidden):
            shown[index] = 0
    return shown


def _add_filter(sheet: Worksheet, table: ResultTable) -> None:
    # Room for the filter buttons, which sit at the foot of each heading.
    sheet.row_dimensions[HEADER_ROW].height += 14
    for cell in sheet[HEADER_ROW]:
        align(cell, "center", vertical="top")
    sheet.auto_filter.ref = f"A{HEADER_ROW}:{column_letters(len(table.columns))}{HEADER_ROW + len(table)}"


def _keep_headings_in_view(sheet: Worksheet, table: ResultTable, *, is_wide: bool) -> None:
    """Freeze the header and repeat it on each page. A wide table's naming columns stay in view too."""
    sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    frozen_columns = 0
    if is_wide:
        keys = [field.key for field in table.columns]
        frozen_columns = 2 if keys[:2] == [ID.key, NAME.key] else 1
        sheet.print_title_cols = f"A:{column_letters(frozen_columns)}"
    sheet.freeze_panes = f"{column_letters(frozen_columns + 1)}{HEADER_ROW + 1}"


def _heights(table: ResultTable, wrapped: Mapping[Field, int], lang: Lang) -> list[float]:
    """Return each row's height, given the widths of the wrapped columns. A long table gets none."""
    if len(table) > _MOST_WRAPPED:
        return []
    heights = [text_height("", 10)] * len(table)
    for field, width in wrapped.items():
        texts = display_texts(field, table.columns[field], lang)
        needed = {text: text_height(text, width - 1, lang=lang) for text in set(texts)}
        heights = [max(height, needed[text]) for height, text in zip(heights, texts, strict=True)]
    return heights


def _put_record_value(sheet: Worksheet, row: int, last: int, value: Any, code: str) -> None:
    """Write a value of a table on its side, from column 2 to `last`. Numbers and words share that column."""
    if not isinstance(value, str):
        cell = put_across(sheet, row, 2, last, value, "wrapped", code + MARGIN)
        align(cell, "right")
    elif text_width(value) > LONG_TEXT:
        cell = put_across(sheet, row, 2, last, value, "wrapped")
        align(cell, "left")
    else:
        cell = put_across(sheet, row, 2, last, value, "wrapped", "@" + MARGIN)
        align(cell, "right")


def _add_record(book: Workbook, table: ResultTable, lang: Lang) -> Worksheet:
    """Add a sheet with a table of one row on its side, and the meaning of each value."""
    longest_label = max(text_width(field.label(lang)) for field in table.columns)
    widths = [min(44, longest_label + 3), 24, 16]
    if any(field.help.en for field in table.columns):
        widths.append(56)
    sheet = add_sheet(book, table.title(lang))
    set_widths(sheet, widths)
    put_heading(sheet, table.title(lang), table.note(lang), widths)
    for index, heading in enumerate((ITEM, VALUE, UNIT, MEANING)[: len(widths)], 1):
        put_across(sheet, HEADER_ROW, index, index, heading.label(lang), "header")
    for row, (field, column) in enumerate(table.columns.items(), HEADER_ROW + 1):
        (value,) = display_column(field, column, lang)
        last = len(widths) if text_width(str(value)) > LONG_TEXT else 2
        sheet.row_dimensions[row].hidden = value is None or field.key in table.hidden
        put_across(sheet, row, 1, 1, field.label(lang), "label")
        _put_record_value(sheet, row, last, value, number_format(field, column))
        hints = {3: unit_label(field)(lang), 4: field.help(lang)}
        for index in range(last + 1, len(widths) + 1):
            put_across(sheet, row, index, index, hints[index] or None, "hint")
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    return sheet
