"""The first sheet of a results workbook: a report that prints on A4."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from openpyxl.drawing.image import Image
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import summary
from eqres_xl.reports.display import display_value, for_report, number_format, report_field
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.xlsx.charts import place
from eqres_xl.reports.xlsx.figures import ChartData, has_long_names, map_picture
from eqres_xl.reports.xlsx.listing import listing_rows, natural_columns
from eqres_xl.reports.xlsx.page_grid import CHARACTERS, PIXELS, POINTS, Piece, Row, row_of, spans, write_row
from eqres_xl.reports.xlsx.styles import LINE_HEIGHT, Style, link, set_widths
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.figures import Bars, Figure, Picture
from eqres_xl.spec.pages import Answer, Block, Facts, Figures, Heading, Limitations, Listing, Paragraph, Tile
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Lang, Text, Words, say

_USUAL_COLUMNS, _MOST_COLUMNS = 48, 80  # the usual page prints at full size
REPORT_COLUMNS = 52  # the widest at which a table still prints in 8 points
_PAGE_SHAPE = 1.46  # just under A4's printable height over its width
_CHART_SHAPE = {1: 0.55, 2: 0.42}  # height over the page's width, by the number of charts across
_MAP_SHAPE = 0.63  # two to a page
_LEAST_SHRINK = 0.75  # of a figure, so that it fits on the page that is under way
_LEAST_ROWS = 4  # of a table, on either side of a page break
_NEVER_SPLIT = 0.42  # of a page: a taller table is split, so that no more than this is left empty
_SHORT_TABLE = 85  # points, left for the block that a figure stays with
_FIGURE_ROWS = 8
_GAP = Row(6)
_LIMITATION = Text("Limitation {n}", "留意事項 {n}")
_APPENDIX = Text("Appendix: {title}", "付録　{title}")


class Front:
    """Writes blocks down the sheet. It starts a new page rather than split one, but for a long table."""

    def __init__(
        self, sheet: Worksheet, tables: Sequence[ResultTable], lang: Lang, *, widest: int = _MOST_COLUMNS
    ) -> None:
        """The page is made wide enough for `tables`, up to `widest` columns of the grid."""
        self.sheet = sheet
        self.lang = lang
        self._next_row = 1
        needed = [sum(natural_columns(table, lang)) for table in tables if not summary.as_records(table)]
        self._columns = min(widest, max([_USUAL_COLUMNS, *needed]))
        self._page_width = self._columns * CHARACTERS * PIXELS * POINTS
        self._page_height = self._page_width * _PAGE_SHAPE
        self._room = self._page_height  # what is left of the page that is under way
        self._waiting: list[Row] = []  # headings, until it is known on which page their block begins
        self._chapters = 0
        self._in_appendix = False
        set_widths(sheet, [CHARACTERS] * self._columns)

    def add(self, block: Block, data: ChartData | None = None) -> None:
        """Write a block. A block of charts needs the `data` sheet for their points."""
        match block:
            case Heading():
                self._heading(block)
            case Paragraph():
                self.line(block.words, block.style)
            case Answer():
                self._place(self._answer(block.tiles))
            case Listing():
                self._listing(block)
            case Facts():
                self._facts(block)
            case Limitations():
                lines = [(_LIMITATION.format(n=n), words) for n, words in enumerate(block.warnings, 1)]
                self._facts(Facts(lines))
            case Figures() if block.with_next:
                self._waiting += self._figure_rows(block, data)
            case Figures():
                self._place(self._figure_rows(block, data))

    def line(self, words: Words, style: Style) -> None:
        self._place([self._line(words, style)])

    def lines(self, title: Text, items: Sequence[Words], style: Style) -> None:
        """Write a paragraph for each item under a heading, or nothing if there are none."""
        if items:
            self.add(Heading(title, "part"))
        for item in items:
            self.line(item, style)

    def table(self, table: ResultTable) -> None:
        self.add(Heading(table.title, "part"))
        self.add(Listing(table))

    def figures(self, title: Text, figures: Sequence[Figure], data: ChartData | None) -> None:
        """Write figures under a heading, with small charts two abreast."""
        if figures:
            self.add(Heading(title, "part"))
        rows: list[list[Figure]] = []
        for figure in figures:
            if rows and len(rows[-1]) == 1 and all(_is_small(one, self.lang) for one in (*rows[-1], figure)):
                rows[-1].append(figure)
            else:
                rows.append([figure])
        for row in rows:
            shape = _MAP_SHAPE if isinstance(row[0], Picture) else _CHART_SHAPE[len(row)]
            self.add(Figures(row, shape), data)

    def finish(self) -> None:
        """End the printed area at the last row written."""
        self.sheet.print_area = f"A1:{column_letters(self._columns)}{self._next_row - 1}"

    def contents(self, title: Text, sheets: Sequence[str], notes: Sequence[Words]) -> None:
        """Write links to other sheets. They follow `finish`, because they mean nothing on paper."""
        self._write([Row(LINE_HEIGHT), self._line(title, "section")])
        across = spans([1, 1, 1], self._columns)
        for start in range(0, len(sheets), len(across)):
            pieces = [Piece(span, name, "link") for span, name in zip(across, sheets[start:], strict=False)]
            self._write([row_of(pieces, self.lang)])
            for piece in pieces:
                link(self.sheet[f"{column_letters(piece.span[0])}{self._next_row - 1}"], piece.value)
        self._write([self._line(note, "note") for note in notes])

    def _line(self, words: Words, style: Style) -> Row:
        return row_of([Piece((1, self._columns), say(words, self.lang), style)], self.lang)

    def _heading(self, heading: Heading) -> None:
        title = say(heading.title, self.lang)
        if heading.level == "chapter":
            self._chapters += 1
            title = f"{self._chapters}. {title}"
        elif heading.level == "appendix":
            title = _APPENDIX.format(title=title)(self.lang)
            if not self._in_appendix:
                self._break_page()
            self._in_appendix = True
        self._waiting += [Row(10), self._line(title, "section"), Row(4)]

    def _answer(self, tiles: Sequence[Tile]) -> list[Row]:
        labels, values, notes = [], [], []
        weights = [1.6] + [1.0] * (len(tiles) - 1)
        across = spans(weights, self._columns)
        for index, (span, tile) in enumerate(zip(across, tiles, strict=True)):
            field = report_field(tile.field, [tile.value])
            value = display_value(field, tile.value, self.lang)
            code = number_format(field, [tile.value], self.lang)
            style: Style = "headline" if index == 0 else "figure"
            labels.append(Piece(span, field.label(self.lang), "tile"))
            values.append(Piece(span, value, style, code))
            notes.append(Piece(span, say(tile.note, self.lang) or None, "tile"))
        edge = Row(5, [Piece((1, self._columns), None, "tile")])
        return [edge, row_of(labels, self.lang), Row(46, values), row_of(notes, self.lang), edge, _GAP]

    def _facts(self, facts: Facts) -> None:
        left, right = spans([1, 5], self._columns)
        rows = []
        for label, words in facts.lines:
            text = say(words, self.lang)
            if not text:
                continue
            pieces = [
                Piece(left, label(self.lang), "listed label", side="left"),
                Piece(right, text, "listed", side="left"),
            ]
            rows.append(row_of(pieces, self.lang))
        if _height([*self._waiting, *rows]) <= self._page_height:
            self._place(rows)
        else:
            for row in rows:
                self._place([row])

    def _listing(self, listing: Listing) -> None:
        table = for_report(listing.table)
        head, body = listing_rows(replace(listing, table=table), self._columns, self.lang)
        foot = []
        if table.note.en:
            foot.append(self._line(table.note, "note"))
        if _height([*head, *body, *foot]) <= _NEVER_SPLIT * self._page_height:
            self._place([*head, *body, *foot])
            return
        first = min(_LEAST_ROWS, len(body))
        last = max(first, len(body) - _LEAST_ROWS)
        self._place([*head, *body[:first]])
        groups = [[row] for row in body[first:last]]
        groups.append([*body[last:], *foot])
        for rows in groups:
            if _height(rows) <= self._room:
                self._place(rows)
            else:  # these rows begin a page, so the head is repeated
                self._place([*head, *rows])

    def _figure_rows(self, block: Figures, data: ChartData | None) -> list[Row]:
        """Return blank rows as tall as the figures. The first of them draws the figures as it is written."""
        height = self._page_width * block.shape
        room = self._room - _height([*self._waiting, _GAP, _GAP])
        if block.with_next:
            room -= _SHORT_TABLE
        if _LEAST_SHRINK * height <= room < height:
            height = room
        first = block.figures[0]
        if isinstance(first, Picture):
            # A little less than the page's width, which is less where the sheet's font is narrower.
            picture = map_picture(first, self.lang, 0.98 * self._page_width / POINTS, height / POINTS)
            height = picture.height * POINTS
            draw = partial(self._draw_map, picture)
        else:
            assert data
            draw = partial(self._draw_charts, block.figures, data)
        step = Row(math.floor(height / _FIGURE_ROWS / POINTS) * POINTS)  # Excel rounds a row to whole pixels
        return [_GAP, step._replace(draw=draw), *[step] * (_FIGURE_ROWS - 1), _GAP]

    def _draw_map(self, picture: Image, top: int) -> None:
        indent = int((self._page_width / POINTS - picture.width) / 2 / (CHARACTERS * PIXELS))
        self.sheet.add_image(picture, f"{column_letters(1 + indent)}{top}")

    def _draw_charts(self, figures: Sequence[Figure], data: ChartData, top: int) -> None:
        for (first, last), figure in zip(spans([1] * len(figures), self._columns), figures, strict=True):
            assert not isinstance(figure, Picture)
            cells = f"{column_letters(first)}{top}:{column_letters(last)}{top + _FIGURE_ROWS - 1}"
            place(self.sheet, data.chart(figure), cells)

    def _place(self, rows: Sequence[Row]) -> None:
        """Write rows that stay together, under any heading that waits for them."""
        rows = [*self._waiting, *rows]
        self._waiting = []
        if _height(rows) > self._room:
            self._break_page()
        self._write(rows)

    def _break_page(self) -> None:
        if self._room < self._page_height:
            self.sheet.row_breaks.append(Break(id=self._next_row - 1))
            self._room = self._page_height

    def _write(self, rows: Sequence[Row]) -> None:
        for row in rows:
            write_row(self.sheet, self._next_row, row)
            self._next_row += 1
            self._room -= row.height


def _height(rows: Sequence[Row]) -> float:
    return sum(row.height for row in rows)


def _is_small(figure: Figure, lang: Lang) -> bool:
    """Whether half the page's width is enough."""
    if isinstance(figure, Picture):
        return False
    if isinstance(figure, Bars):
        return len(figure.categories) <= 8 and len(figure.series) <= 6 and not has_long_names(figure, lang)
    return sum(text_width(say(series.label, lang)) + 6 for series in figure.series) <= 90
