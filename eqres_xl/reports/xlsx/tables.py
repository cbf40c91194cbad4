"""A result table in full, on a sheet of its own."""

from __future__ import annotations

import math
from collections.abc import Mapping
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
    """The width of a column's widest cell, in characters."""
    if is_number_array(column) and is_numeric(field):
        finite, write = column[np.isfinite(column)], notation(field, column)
        return max(len(write(value)) for value in (finite.min(), finite.max())) if finite.size else 0
    return max(map(text_width, display_texts(field, column[:_SAMPLE], lang)), default=0)


def column_width(field: Field, column: Column, lang: Lang, widest: int = _WIDEST) -> int:
    body = body_width(field, column, lang)
    if body > 2 * widest and widest == _WIDEST:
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
    """The heading, with its unit on a line of its own."""
    label = field.label(lang)
    return f"{label}\n{field.heading(lang).removeprefix(label).strip()}".strip()


def format_cell(cell: Cell, field: Field, code: str) -> None:
    """Numbers go right and text left, both clear of the cell's edge."""
    # The margin is in the format because LibreOffice drops a right indent in some cells.
    cell.number_format = code + MARGIN if is_numeric(field) else code
    if is_numeric(field) or field.kind == "flag":
        align(cell, "right" if is_numeric(field) else "center")
    else:
        align(cell, "left", indent=1)


def add_table(book: Workbook, table: ResultTable, lang: Lang) -> dict[str, Appendix | None]:
    """Add the table's sheet, or several if it passes Excel's last row. Returns their rows by sheet name."""
    table = replace(table, columns=dict(list(table.columns.items())[:MAX_COLUMNS]))
    if len(table) == 1 and (summary.as_records(table) or len(table.columns) > 10):
        return {_add_record(book, table, lang).title: None}
    most = MAX_ROWS - HEADER_ROW
    parts = (
        replace(
            table, columns={field: column[start : start + most] for field, column in table.columns.items()}
        )
        for start in range(0, max(1, len(table)), most)
    )
    return dict(_add_rows(book, part, lang) for part in parts)


def _add_rows(book: Workbook, table: ResultTable, lang: Lang) -> tuple[str, Appendix]:
    # Blank columns are hidden, not left out, so that every column keeps its place from run to run.
    hidden = [
        field.key in table.hidden or (len(table) > 0 and summary.is_blank(column))
        for field, column in table.columns.items()
    ]
    sizes = [column_width(field, column, lang) for field, column in table.columns.items()]
    widths = [
        0 if hide and index else size for index, (hide, size) in enumerate(zip(hidden, sizes, strict=True))
    ]
    sheet = add_sheet(book, table.title(lang), landscape=sum(widths) > _PORTRAIT)
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / _LANDSCAPE)
    set_widths(sheet, sizes)
    naming = 2 if [field.key for field in table.columns][:2] == [ID.key, NAME.key] else 1
    put_heading(sheet, table.title(lang), table.note(lang), widths)
    wide, styles = sum(widths) > _LANDSCAPE, []
    # Tall rows make a wide table hard to scan, so there only the warnings are wrapped.
    texts = [f for f in table.columns if not is_numeric(f) and (not wide or f.key == WARNINGS.key)]
    wrapped = {
        f: size
        for f, size in zip(table.columns, sizes, strict=True)
        if f in texts and len(table) <= _MOST_WRAPPED
    }
    for index, (field, column) in enumerate(table.columns.items(), 1):
        put_across(sheet, HEADER_ROW, index, index, header_text(field, lang), "header")
        sheet.column_dimensions[column_letters(index)].hidden = not widths[index - 1]
        model = Cell(sheet)
        model.style = style_name("wrapped" if field in wrapped else "cell")
        format_cell(model, field, number_format(field, column))
        styles.append(model.style_id)
    if len(table) > 10 and any(map(is_numeric, table.columns)):
        # Room for the filter buttons, which sit at the foot of each heading.
        sheet.row_dimensions[HEADER_ROW].height += 14
        for cell in sheet[HEADER_ROW]:
            align(cell, "center", vertical="top")
        sheet.auto_filter.ref = f"A{HEADER_ROW}:{column_letters(len(widths))}{HEADER_ROW + len(table)}"
    sheet.freeze_panes = f"{column_letters(naming + 1 if wide else 1)}{HEADER_ROW + 1}"
    sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    if wide:
        sheet.print_title_cols = f"A:{column_letters(naming)}"
    return sheet.title, appendix(table, HEADER_ROW + 1, styles, lang, _heights(table, wrapped, lang))


def _heights(table: ResultTable, wrapped: Mapping[Field, int], lang: Lang) -> list[float]:
    """Each row's height, given the widths of the wrapped columns; none for a long table."""
    heights = [text_height("", 10)] * len(table) if len(table) <= _MOST_WRAPPED else []
    for field, width in wrapped.items():
        texts = display_texts(field, table.columns[field], lang)
        needed = {text: text_height(text, width - 1, lang=lang) for text in set(texts)}
        heights = [max(height, needed[text]) for height, text in zip(heights, texts, strict=True)]
    return heights


def put_record(
    sheet: Worksheet, row: int, span: tuple[int, int], value: Any, code: str, style: Style
) -> None:
    """A value of a table on its side, where numbers and words share a column."""
    if isinstance(value, str):
        long = text_width(value) > LONG_TEXT
        cell = put_across(sheet, row, *span, value, "wrapped", "" if long else "@" + MARGIN)
        align(cell, "left" if long else "right")
    else:
        align(put_across(sheet, row, *span, value, style, code + MARGIN), "right")


def _add_record(book: Workbook, table: ResultTable, lang: Lang) -> Worksheet:
    """A table of one row, on its side, with the meaning of each value."""
    labels = min(44, max(text_width(field.label(lang)) for field in table.columns) + 3)
    widths = [labels, 24, 16, *([56] if any(field.help.en for field in table.columns) else [])]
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
        put_record(sheet, row, (2, last), value, number_format(field, column), "wrapped")
        hints = {3: field.unit.label(lang) if field.unit else "", 4: field.help(lang)}
        for index in range(last + 1, len(widths) + 1):
            put_across(sheet, row, index, index, hints[index] or None, "hint")
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    return sheet
