"""How cells look, and how text is put into them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from copy import copy
from functools import cache
from itertools import accumulate
from typing import Any, Literal

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.lines import text_width, wrap
from eqres_xl.spec.text import Lang

Style = Literal[
    "title",
    "section",  # a heading within a sheet
    "text",  # running text, wrapped
    "note",  # small and grey, wrapped
    "header",
    "optional",  # the header of a column that may stay blank
    "label",  # a row's heading
    "cell",  # a table's body
    "wrapped",  # a table's body, for long text
    "hint",  # a table's body, small and grey
    "boxed",  # a hint that needs setting apart from its neighbours
    "result",  # a figure to notice
    "input",
    "warning",
    "alert",  # what must be read before any figure
    "link",
    "subject",  # what a report is about, under its title
    "headline",  # the answer
    "figure",  # a figure beside the answer
    "tile",  # the words above and below either
    "listed",  # the body of a report's table
    "listed header",
    "listed label",
    "listed total",
    "notable",  # a listed value past a first limit
    "severe",  # and past a second
]

FONT_NAMES: dict[Lang, str] = {"en": "Arial", "ja": "Yu Gothic"}
FONT_SIZE = 10
LINE_HEIGHT = 16.5  # points; Yu Gothic needs more than Arial
MAX_CELL_TEXT = 32_767
_MAX_ROW_HEIGHT = 409
_SCREEN = 140  # characters

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_EXCEL_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def font(lang: Lang, size: float = FONT_SIZE, color: str = palette.INK, **options: Any) -> Font:
    return Font(name=FONT_NAMES[lang], size=size, color="FF" + color, family=2, **options)


def fill(color: str) -> PatternFill:
    return PatternFill("solid", start_color="FF" + color, end_color="FF" + color)


def _border(color: str, *edges: str) -> Border:
    sides: dict[str, Any] = {edge: Side() for edge in ("left", "right", "top", "bottom")}
    for edge in edges:
        sides[edge] = Side("thin", color="FF" + color)
    return Border(**sides)


def named_styles(lang: Lang) -> list[NamedStyle]:
    """Return the workbook's style for each `Style`, in the language's font."""
    plain = font(lang)
    small = font(lang, 9, palette.MUTED)
    stressed = font(lang, 9, palette.WARNING_INK, bold=True)
    no_fill = PatternFill()
    tint = fill(palette.TINT)
    bare = _border(palette.RULE)
    ruled = _border(palette.RULE, "bottom")
    boxed = _border(palette.RULE, "left", "right", "top", "bottom")
    middle = Alignment(vertical="center")
    wrapped = Alignment(vertical="center", wrap_text=True)
    centred = Alignment(horizontal="center", vertical="center", wrap_text=True)
    shrunk = Alignment(horizontal="center", vertical="center", shrink_to_fit=True)
    looks: dict[Style, tuple[Font, PatternFill, Border, Alignment]] = {
        "title": (font(lang, 16, palette.NAVY, bold=True), no_fill, bare, middle),
        "section": (
            font(lang, 11, palette.NAVY, bold=True),
            no_fill,
            _border(palette.NAVY, "bottom"),
            middle,
        ),
        "text": (plain, no_fill, bare, wrapped),
        "note": (small, no_fill, bare, wrapped),
        "header": (font(lang, color=palette.WHITE, bold=True), fill(palette.NAVY), boxed, centred),
        "optional": (font(lang, color=palette.NAVY), tint, boxed, centred),
        "label": (plain, tint, ruled, wrapped),
        "cell": (plain, no_fill, ruled, middle),
        "wrapped": (plain, no_fill, ruled, wrapped),
        "hint": (small, no_fill, ruled, wrapped),
        "boxed": (small, no_fill, boxed, wrapped),
        "result": (font(lang, 11, palette.NAVY, bold=True), no_fill, ruled, middle),
        "input": (font(lang, color=palette.INPUT_INK), fill(palette.INPUT_FILL), boxed, middle),
        "warning": (font(lang, color=palette.WARNING_INK), fill(palette.WARNING_FILL), bare, wrapped),
        "alert": (font(lang, color=palette.ALERT_INK, bold=True), fill(palette.ALERT_FILL), bare, wrapped),
        "link": (font(lang, color=palette.INPUT_INK, underline="single"), no_fill, ruled, middle),
        "subject": (font(lang, 12, bold=True), no_fill, bare, wrapped),
        "headline": (font(lang, 32, palette.NAVY, bold=True), tint, bare, shrunk),
        "figure": (font(lang, 16, palette.NAVY, bold=True), tint, bare, shrunk),
        "tile": (font(lang, 9), tint, bare, centred),
        "listed": (font(lang, 9), no_fill, ruled, wrapped),
        "listed header": (font(lang, 9, palette.WHITE, bold=True), fill(palette.NAVY), boxed, centred),
        "listed label": (font(lang, 9), tint, ruled, wrapped),
        "listed total": (font(lang, 9, bold=True), tint, ruled, wrapped),
        "notable": (stressed, no_fill, ruled, wrapped),
        "severe": (stressed, fill(palette.WARNING_FILL), ruled, wrapped),
    }
    return [NamedStyle(style_name(style), *look) for style, look in looks.items()]


@cache
def font_size(style: Style) -> float:
    return next(float(named.font.size) for named in named_styles("en") if named.name == style_name(style))


def style_name(style: Style) -> str:
    return f"EQRES {style}"


def cell_text(text: str) -> str:
    """Return text as a workbook can store it. Excel would read a bare "_x000D_" as a character's code."""
    return _EXCEL_ESCAPE.sub("_x005F_", _NOT_XML.sub("\ufffd", text))[:MAX_CELL_TEXT]


def put(
    sheet: Worksheet, row: int, column: int, value: Any, style: Style = "cell", number_format: str = ""
) -> Cell:
    """Write a value. A string stays text even if it looks like a formula; for one, set `.value` after."""
    cell = sheet.cell(row, column)
    assert isinstance(cell, Cell)
    cell.style = style_name(style)
    if number_format:
        cell.number_format = number_format
    if isinstance(value, str):
        cell.value = cell_text(value)
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@", "'")):
            cell.quotePrefix = True  # so that it is still text after the user edits it
    else:
        cell.value = value
    return cell


def align(
    cell: Cell,
    horizontal: Literal["left", "center", "right"],
    indent: int = 0,
    vertical: Literal["top", "center", "bottom"] = "center",
) -> None:
    """Align a cell's contents, and keep its wrapping."""
    wrapped = cell.alignment.wrap_text
    cell.alignment = Alignment(horizontal=horizontal, vertical=vertical, wrap_text=wrapped, indent=indent)


def link(cell: Cell, sheet_name: str) -> None:
    """Make a cell lead to the top of another sheet."""
    cell.hyperlink = Hyperlink(cell.coordinate, location=f"{quote_sheetname(sheet_name)}!A1")


def put_across(
    sheet: Worksheet, row: int, first: int, last: int, value: Any, style: Style, number_format: str = ""
) -> Cell:
    """Write a value across merged columns, in a row tall enough for it. Set the widths first."""
    cell = put(sheet, row, first, value, style, number_format)
    merge_across(cell, last)
    if isinstance(value, str):
        width = sum(sheet.column_dimensions[get_column_letter(c)].width for c in range(first, last + 1))
        lang: Lang = "en" if cell.font.name == FONT_NAMES["en"] else "ja"
        size = cell.font.size or FONT_SIZE
        fit_height(sheet, row, value, width, size, bool(cell.alignment.wrap_text), lang)
    return cell


def merge_across(cell: Cell, last: int) -> None:
    """Merge a styled cell with those to its right, up to this column."""
    sheet, row, first = cell.parent, cell.row, cell.column
    if last > first:
        # Worksheet.merge_cells rebuilds the border of every covered cell, which takes seconds on a full page.
        sheet.merged_cells.ranges.add(CellRange(min_col=first, min_row=row, max_col=last, max_row=row))
        for column in range(first + 1, last + 1):
            sheet.cell(row, column)._style = copy(cell._style)


def put_heading(sheet: Worksheet, title: str, note: str, widths: Sequence[float]) -> None:
    """Write a sheet's title in row 1, and its note in row 2 across the columns of the first screen."""
    put_across(sheet, 1, 1, 1, title, "title")
    if note:
        shown = max(1, sum(reach <= _SCREEN for reach in accumulate(widths)))
        put_across(sheet, 2, 1, shown, note, "note")
    else:
        sheet.row_dimensions[2].height = 6


def fit_height(
    sheet: Worksheet,
    row: int,
    text: str,
    width: float,
    size: float = FONT_SIZE,
    wrapped: bool = True,
    lang: Lang = "ja",
) -> None:
    """Make a row tall enough for text in a cell of this width. Excel does not fit merged cells."""
    if not wrapped:
        text = ""  # any text then takes one line
    height = text_height(text, width, size, lang)
    sheet.row_dimensions[row].height = max(height, sheet.row_dimensions[row].height or 0)


def text_height(text: str, width: float, size: float = FONT_SIZE, lang: Lang = "ja") -> float:
    """Return the height in points of a row that holds this text in a cell `width` characters wide."""
    scale = size / FONT_SIZE
    room, spacing = 1.0, LINE_HEIGHT
    if lang == "en" and text_width(text) == len(text):
        # Arial's lines are closer, and its running text is narrower than the digits that measure a column.
        room, spacing = 1.06, 13.5
    lines = len(wrap(text, max(2, int(room * (width - 1) / scale))))
    return min(_MAX_ROW_HEIGHT, (LINE_HEIGHT + (lines - 1) * spacing) * scale + 2)


def set_widths(sheet: Worksheet, widths: Iterable[float], first: int = 1) -> None:
    for column, width in enumerate(widths, first):
        sheet.column_dimensions[get_column_letter(column)].width = width
