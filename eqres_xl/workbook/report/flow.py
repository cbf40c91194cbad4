"""Writing the report down its sheet, a row at a time, on a grid of narrow columns."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Font
from openpyxl.worksheet.pagebreak import Break

from eqres_xl.reports import palette
from eqres_xl.reports.document.voice import client_words
from eqres_xl.reports.xlsx.styles import Style, fill, set_widths
from eqres_xl.spec.text import Text, Words
from eqres_xl.workbook.formulas import quoted
from eqres_xl.workbook.page import DASH, Page, Side, at, block

COLUMNS = 48
LINE = 16  # points
# Excel's columns differ in width from one printer to the next, so a page must fit even at full size.
PAGE_HEIGHT = 745
_COLUMN_WIDTH = 2
_NAME_LENGTH = {"en": 36, "ja": 30}  # characters, at the head of a page
_WORKINGS = Text("Workings of the report (not printed)", "報告書の計算欄（印刷されません）")


class Formula(str):
    """A formula without its equals sign, where words could stand as well."""


class Piece(NamedTuple):
    """Merged cells, `span` columns wide."""

    span: int
    value: Formula | Words
    style: Style = "listed"
    cell_format: str = ""
    side: Side | None = None
    size: float = 0  # of the font, if not the style's
    one_line: bool = False  # shrink the text to fit instead of wrapping it


def label(span: int, words: Formula | Words) -> Piece:
    return Piece(span, words, "listed label", side="left")


def heading(span: int, words: Formula | Words) -> Piece:
    return Piece(span, words, "listed header")


def phrase(span: int, formula: str, side: Side = "left") -> Piece:
    """Return a piece with the words that a formula makes, once the input is sound."""
    return Piece(span, when_ready(formula), side=side, one_line=True)


def figure(span: int, formula: str, cell_format: str, style: Style = "listed", when: str = "ready") -> Piece:
    """Return a piece with a number, or with a dash while there is none."""
    value = Formula(f"IF({when},IF(ISNUMBER({formula}),{formula},{quoted(DASH)}),{quoted(DASH)})")
    return Piece(span, value, style, cell_format, "center", one_line=True)


def when_ready(formula: str) -> Formula:
    return Formula(f"IF(ready,{formula},{quoted(DASH)})")


class Flow:
    """The report's sheet, and the row that is to be written next. Heights are in points."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.next_row = 1
        self._page_top = 1
        self._chapters = 0
        self._workings: list[tuple[str, Words, Formula]] = []
        set_widths(page.sheet, [_COLUMN_WIDTH] * COLUMNS)

    def say(self, words: Words, **formulas: str) -> str:
        """As `Page.say`, in a report's style."""
        return self.page.say(client_words(words, self.page.lang), **formulas)

    def row(self, height: float, pieces: Iterable[Piece] = ()) -> list[Cell]:
        """Write the pieces from left to right, and return their cells. With none, the row is a gap."""
        cells = []
        column = 1
        for piece in pieces:
            cells.append(self._put(self.next_row, column, piece))
            column += piece.span
        self.page.height(self.next_row, height)
        self.next_row += 1
        return cells

    def paragraph(
        self, height: float, value: Formula | Words, style: Style = "note", size: float = 8
    ) -> Cell:
        (cell,) = self.row(height, [Piece(COLUMNS, value, style, size=size)])
        cell.alignment = Alignment(vertical="top", wrap_text=True)
        return cell

    def chapter(self, title: Text) -> None:
        """Write a numbered heading. Each but the first begins a page, and names the building."""
        self._chapters += 1
        numbered = Text("{n}. {t}", "{n}. {t}").format(n=self._chapters, t=title)
        if self._chapters == 1:
            self.row(24, [Piece(COLUMNS, numbered, "section", size=12)])
        else:
            self._end_page()
            self.page.sheet.row_breaks.append(Break(id=self.next_row - 1))
            most = _NAME_LENGTH[self.page.lang]
            name = Formula(f'LEFT(report_subject,{most})&IF(LEN(report_subject)>{most},"…","")')
            half = COLUMNS // 2
            pieces = [
                Piece(half, numbered, "section", size=12),
                Piece(half, name, "section", side="right", size=8, one_line=True),
            ]
            _, name_cell = self.row(24, pieces)
            self.page.resize(name_cell, 8, palette.MUTED)
        notice = self.paragraph(23, Formula("report_notice"))
        self.restyle([notice], "has_fit", palette.WARNING_INK)

    def subheading(self, title: Formula | Words) -> None:
        self.row(5)
        (cell,) = self.row(18, [Piece(COLUMNS, title, "text", one_line=True)])
        self.page.resize(cell, 10, palette.NAVY, bold=True)

    def chart(self, chart: Any, top: int, column: int, span: int) -> None:
        """Put a chart over the rows from `top` to the last one written."""
        self.page.chart(chart, top, column, self.next_row - top, span)

    def working(self, name: str, words: Words, formula: Formula) -> str:
        """Keep a named formula for `write_workings` to put under the report. Return the name."""
        self._workings.append((name, words, formula))
        return name

    def restyle(
        self, cells: Sequence[Cell], condition: str, ink: str, background: str = "", bold: bool = False
    ) -> None:
        """Give the cells these colours while the condition holds."""
        shading = fill(background) if background else None
        rule = FormulaRule([condition], font=Font(color="FF" + ink, bold=bold), fill=shading)
        self.page.sheet.conditional_formatting.add(" ".join(cell.coordinate for cell in cells), rule)

    def end_print_area(self) -> None:
        self._end_page()
        self.page.sheet.print_area = block(1, 1, self.next_row - 1, COLUMNS)
        self.page.sheet.print_options.horizontalCentered = True

    def write_workings(self) -> None:
        self.row(3 * LINE)
        self.row(LINE, [Piece(COLUMNS, _WORKINGS, "note")])
        for name, words, formula in self._workings:
            self.page.name(name, self.next_row, 35)
            self.row(
                LINE, [Piece(34, words, "hint", one_line=True), Piece(14, formula, "hint", side="right")]
            )

    def _end_page(self) -> None:
        heights = self.page.sheet.row_dimensions
        height = sum(heights[row].height for row in range(self._page_top, self.next_row))
        assert height <= PAGE_HEIGHT, f"the page that ends at {at(self.next_row, 1)} is {height} points tall"
        self._page_top = self.next_row

    def _put(self, row: int, column: int, piece: Piece) -> Cell:
        if isinstance(piece.value, Formula):
            cell = self.page.formula(
                row, column, piece.value, piece.cell_format, piece.style, span=piece.span
            )
        else:
            words = client_words(piece.value, self.page.lang)
            cell = self.page.text(row, column, words, piece.style, piece.span)
            cell.number_format = piece.cell_format or cell.number_format
        if piece.size:
            font = copy(cell.font)
            font.size = piece.size
            cell.font = font
        if piece.side or piece.one_line:
            cell.alignment = Alignment(
                horizontal=piece.side or cell.alignment.horizontal,
                vertical="center",
                indent=int(piece.side == "left"),
                wrap_text=not piece.one_line,
                shrink_to_fit=piece.one_line,
            )
        return cell
