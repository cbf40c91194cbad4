"""The first sheet of a results workbook: a report that prints on A4."""

from __future__ import annotations

import math
from collections.abc import Sequence

from openpyxl.cell.cell import Cell
from openpyxl.styles import Alignment
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import summary
from eqres_xl.reports.display import display_column, number_format
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.xlsx.charts import place
from eqres_xl.reports.xlsx.figures import ChartData, has_long_names, map_picture
from eqres_xl.reports.xlsx.styles import LINE_HEIGHT, Style, fit_height, link, put_across, set_widths
from eqres_xl.reports.xlsx.tables import column_width, format_cell, header_text, put_record
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.figures import Bars, Figure, Map
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Lang, Text, Words, say

# Tables of different shapes share the page by merging the columns of a fine grid.
_COLUMNS = 60
_USUAL_WIDTH, _MOST_WIDTH = 112, 160  # characters
_PIXELS = 7  # to a character
_PAGE_SHAPE = 1.40  # A4's printable height over its width is 1.47; fonts differ
_CHART_SHAPE = {1: 0.55, 2: 0.42}  # height over the page's width, by the number of charts across
_MAP_SHAPE = 0.63  # two to a page
_WIDEST_TEXT = 44


def _widths(table: ResultTable, lang: Lang) -> list[int]:
    return [column_width(field, column, lang, _WIDEST_TEXT) for field, column in table.columns.items()]


class Front:
    """Writes blocks down the sheet, and starts a new page rather than split one."""

    def __init__(self, sheet: Worksheet, tables: Sequence[ResultTable], lang: Lang) -> None:
        self.sheet = sheet
        self.lang = lang
        self.row = 1
        needed = [sum(_widths(table, lang)) * 1.08 for table in tables if not summary.as_records(table)]
        self._width = min(_MOST_WIDTH, max([_USUAL_WIDTH, *needed]))
        self._points = self._width * _PIXELS * 0.75
        self._page_top = self._block_top = 1
        set_widths(sheet, [self._width / _COLUMNS] * _COLUMNS)

    def line(self, words: Words, style: Style) -> Cell:
        self.row += 1
        return put_across(self.sheet, self.row - 1, 1, _COLUMNS, say(words, self.lang), style)

    def title(self, title: Text) -> None:
        cell = self.line(title, "title")
        cell.alignment = Alignment(vertical="center", wrap_text=True)
        fit_height(self.sheet, cell.row, title(self.lang), self._width, cell.font.size, lang=self.lang)

    def section(self, title: Words) -> None:
        self._end_block()
        self._skip(1, 10)
        self.line(title, "section")
        self._skip(1, 4)

    def lines(self, title: Text, items: Sequence[Words], style: Style) -> None:
        if items:
            self.section(title)
        for item in items:
            self.line(item, style)

    def table(self, table: ResultTable) -> None:
        self.section(table.title)
        if summary.as_records(table):
            self._records(table)
        else:
            self._rows(table)
        if table.note.en:
            self.line(table.note, "note")

    def contents(self, title: Text, sheets: Sequence[str]) -> None:
        self.section(title)
        for start in range(0, len(sheets), 3):
            for (first, last), name in zip(_spans([1, 1, 1]), sheets[start : start + 3], strict=False):
                link(put_across(self.sheet, self.row, first, last, name, "link"), name)
            self.row += 1

    def figures(self, title: Text, figures: Sequence[Figure], data: ChartData | None) -> None:
        if figures:
            self.section(title)
        rows: list[list[Figure]] = []
        for figure in figures:
            if rows and len(rows[-1]) == 1 and all(_is_small(one, self.lang) for one in (*rows[-1], figure)):
                rows[-1].append(figure)
            else:
                rows.append([figure])
        for row in rows:
            self._figure_row(row, data)
            self._end_block()

    def finish(self) -> None:
        self._end_block()
        self.sheet.print_area = f"A1:{column_letters(_COLUMNS)}{self.row - 1}"

    def _figure_row(self, figures: Sequence[Figure], data: ChartData | None) -> None:
        shape = _MAP_SHAPE if isinstance(figures[0], Map) else _CHART_SHAPE[len(figures)]
        height = math.ceil(self._points * shape / LINE_HEIGHT)
        for (first, last), figure in zip(_spans([1] * len(figures)), figures, strict=True):
            if isinstance(figure, Map):
                picture = map_picture(
                    figure, self.lang, self._width * _PIXELS * 0.85, height * LINE_HEIGHT / 0.75
                )
                self.sheet.add_image(picture, f"{column_letters(_COLUMNS // 10 + 1)}{self.row}")
            elif data:
                cells = f"{column_letters(first)}{self.row}:{column_letters(last)}{self.row + height - 1}"
                place(self.sheet, data.chart(figure), cells)
        self._skip(height, LINE_HEIGHT)
        self._skip(1, 6)

    def _rows(self, table: ResultTable) -> None:
        widths = _widths(table, self.lang)
        used = _COLUMNS if len(widths) > 3 or sum(widths) > self._width * 0.6 else _COLUMNS * 2 // 3
        for (first, last), (field, column) in zip(_spans(widths, used), table.columns.items(), strict=True):
            put_across(self.sheet, self.row, first, last, header_text(field, self.lang), "header")
            code = number_format(field, column)
            for row, value in enumerate(display_column(field, column, self.lang), self.row + 1):
                format_cell(put_across(self.sheet, row, first, last, value, "wrapped"), field, code)
        self.row += len(table) + 1

    def _records(self, table: ResultTable) -> None:
        count = len(table)
        label, *values, unit = _spans([34, *[30 if count == 1 else 20] * count, 48 if count == 1 else 18])
        columns = list(table.columns.items())
        if summary.has_names(table):
            field, column = columns.pop(0)
            names = [field.label(self.lang), *display_column(field, column, self.lang), None]
            for span, name in zip([label, *values, unit], names, strict=True):
                put_across(self.sheet, self.row, *span, name, "header")
            self.row += 1
        for field, column in columns:
            put_across(self.sheet, self.row, *label, field.label(self.lang), "label")
            for span, value in zip(values, display_column(field, column, self.lang), strict=True):
                put_record(self.sheet, self.row, span, value, number_format(field, column), "result")
            put_across(
                self.sheet, self.row, *unit, field.unit.label(self.lang) if field.unit else None, "hint"
            )
            self.row += 1

    def _skip(self, rows: int, height: float) -> None:
        for row in range(self.row, self.row + rows):
            self.sheet.row_dimensions[row].height = height
        self.row += rows

    def _end_block(self) -> None:
        heights = self.sheet.row_dimensions
        for row in range(self._block_top, self.row):
            heights[row].height = heights[row].height or LINE_HEIGHT + 2

        def overflows(end: int) -> bool:
            return sum(heights[row].height for row in range(self._page_top, end)) > self._points * _PAGE_SHAPE

        # A block taller than a page is split where it must be.
        for row in [self._block_top, *range(self._block_top + 1, self.row)]:
            if row > self._page_top and overflows(self.row if row == self._block_top else row + 1):
                self.sheet.row_breaks.append(Break(id=row - 1))
                self._page_top = row
        self._block_top = self.row


def _is_small(figure: Figure, lang: Lang) -> bool:
    """Whether half the page's width is enough."""
    if isinstance(figure, Map):
        return False
    if isinstance(figure, Bars):
        return len(figure.categories) <= 8 and len(figure.series) <= 6 and not has_long_names(figure, lang)
    return sum(text_width(say(series.label, lang)) + 6 for series in figure.series) <= 110


def _spans(weights: Sequence[float], columns: int = _COLUMNS) -> list[tuple[int, int]]:
    """The first and last grid column of each of a row's cells, in proportion to their weights."""
    spans, last, reached = [], 0, 0.0
    for weight in weights:
        reached += weight
        first, last = last + 1, max(last + 1, round(columns * reached / sum(weights)))
        spans.append((first, last))
    return spans
