"""A report as a PDF, whose text flows from page to page. The same report always gives the same bytes."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import groupby
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import Color, HexColor
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    Image,
    LongTable,
    PageBreak,
    PageTemplate,
    Spacer,
)

from eqres_xl.reports import palette
from eqres_xl.reports.document import design
from eqres_xl.reports.document.design import CELLS, MARGIN, PARAGRAPHS, TEXT_WIDTH, Type
from eqres_xl.reports.document.fonts import ems, glyph, printable
from eqres_xl.reports.document.layout import Caption, Cell, Element, Grid, Line, Picture, Side
from eqres_xl.reports.lines import clip, wrap
from eqres_xl.spec.text import Lang

_TEXT_HEIGHT = design.PAGE_HEIGHT - 2 * MARGIN
_BOLD_STROKE = 0.035  # ems: the embedded fonts have one weight, so bold is an outline round it
_MIDDLE = 0.36  # ems from the baseline up to the middle of a line
_FILL, _FILL_AND_STROKE = 0, 2  # PDF's modes of drawing text
_ALONG = {"left": 0.0, "center": 0.5, "right": 1.0}  # the share of a line's spare room that goes before it
_OUTLINE_LEVELS = {"title": 0, "chapter": 1, "appendix": 1, "part": 2}
_LEAST_LINES, _LEAST_ROWS = 2, 4  # of a paragraph and of a table, on the page where it begins
_MOST_ROW_LINES = 20
_FOOTER_CHARACTERS = 100


def write_pdf(documents: Iterable[Sequence[Element]], lang: Lang) -> bytes:
    """Return a PDF of these typeset documents, each of which begins a page."""
    rl_config.useA85 = 0  # ReportLab would encode every picture as text, slowly
    story: list[Flowable] = []
    for elements in documents:
        if story:
            story.append(PageBreak())
        story += _flowables(elements)
    file = io.BytesIO()
    _Pages(file, lang).build(story)
    return file.getvalue()


@cache
def _color(code: str) -> Color:
    return HexColor("#" + code)


def _draw_line(canvas: Canvas, text: str, x: float, y: float, look: Type) -> None:
    """Draw a line of text that starts at `x` and has its middle at `y`, changing font as needed."""
    pen = canvas.beginText(x, y - _MIDDLE * look.size)
    glyphs = [glyph(character, look.bold) for character in text]
    for font, run in groupby(glyphs, lambda pair: pair[0]):
        pen.setFont(font, look.size)
        if look.bold:
            pen.setTextRenderMode(_FILL if font == "Helvetica-Bold" else _FILL_AND_STROKE)
        pen.textOut("".join(drawn for _, drawn in run))
    canvas.drawText(pen)


class _Paragraph(Flowable):
    """A paragraph. ReportLab's own cannot mix fonts by character, and breaks Japanese lines badly."""

    def __init__(self, lines: list[str], look: Type, side: Side = "left", bullet: str = "") -> None:
        super().__init__()
        self.lines = lines
        self.look = look
        self.side = side
        self.bullet = bullet
        self.spaceBefore = look.before
        self.spaceAfter = look.after
        self.height = len(lines) * look.leading
        self.heading: Line | None = None

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width = width
        return width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        count = min(int(height / self.look.leading), len(self.lines) - _LEAST_LINES)
        if count < _LEAST_LINES:
            return []
        blank_bullet = " " if self.bullet else ""  # keeps the indent on the next page
        return [
            _Paragraph(self.lines[:count], self.look, self.side, self.bullet),
            _Paragraph(self.lines[count:], self.look, self.side, blank_bullet),
        ]

    def draw(self) -> None:
        canvas, look = self.canv, self.look
        canvas.setFillColor(_color(look.color))
        if look.bold:
            canvas.setStrokeColor(_color(look.color))
            canvas.setLineWidth(_BOLD_STROKE * look.size)
        middle = self.height - look.leading / 2
        indent = 0.0
        if self.bullet:
            _draw_line(canvas, self.bullet, 0, middle, look)
            indent = design.BULLET_INDENT
        for index, line in enumerate(self.lines):
            spare = self.width - look.size * ems(line, look.bold)
            _draw_line(canvas, line, _ALONG[self.side] * spare + indent, middle - index * look.leading, look)


def _paragraph(
    text: str, look: Type, width: float = TEXT_WIDTH, side: Side = "left", bullet: str = ""
) -> _Paragraph:
    """Return a paragraph of the text, wrapped to `width` points."""
    if bullet:
        width -= design.BULLET_INDENT
    room = width / look.size  # ems
    text = printable(text)
    if "\n" not in text and ems(text, look.bold) <= room:
        return _Paragraph([text], look, side, bullet)
    return _Paragraph(wrap(text, room, lambda line: ems(line, look.bold)), look, side, bullet)


def _flowables(elements: Sequence[Element]) -> Iterator[Flowable]:
    """A heading waits for what follows it, and goes to the next page if that cannot begin on this one."""
    waiting: list[_Paragraph] = []
    for element in elements:
        if isinstance(element, Line) and element.style in (*_OUTLINE_LEVELS, "subject"):
            heading = _paragraph(f"{element.number}  {element.text}".strip(), PARAGRAPHS[element.style])
            heading.heading = element
            waiting.append(heading)
            continue
        flowables, needed = _set_element(element)
        needed += sum(map(_height, waiting))
        yield CondPageBreak(min(needed, _TEXT_HEIGHT - 1))
        yield from waiting
        yield from flowables
        waiting = []
    yield from waiting


def _set_element(element: Element) -> tuple[list[Flowable], float]:
    """Return an element's flowables, and the height that must be free for it to begin."""
    if isinstance(element, Grid):
        return _table(element)
    if isinstance(element, Picture):
        height = TEXT_WIDTH * element.shape
        caption = _caption(element.caption)
        picture = Image(io.BytesIO(element.png), TEXT_WIDTH, height)
        return [picture, caption, Spacer(0, design.AFTER_TABLE / 2)], height + _height(caption)
    look = PARAGRAPHS[element.style]
    if element.style == "alert":
        box = LongTable(
            [[_paragraph(element.text, look, TEXT_WIDTH - 12)]], [TEXT_WIDTH], spaceAfter=look.after
        )
        box.setStyle([("BACKGROUND", (0, 0), (0, 0), _color(look.fill))])
        return [box], look.leading
    bullet = "•" if element.style == "bullet" else ""
    paragraph = _paragraph(element.text, look, bullet=bullet)
    return [paragraph], min(len(paragraph.lines), 2 * _LEAST_LINES - 1) * look.leading


def _height(paragraph: _Paragraph) -> float:
    return float(paragraph.height + paragraph.spaceBefore + paragraph.spaceAfter)


def _caption(caption: Caption) -> _Paragraph:
    return _paragraph(
        f"{caption.label} {caption.number}  {caption.text}", PARAGRAPHS["caption"], side="center"
    )


def _table(grid: Grid) -> tuple[list[Flowable], float]:
    widths = design.column_widths(grid, TEXT_WIDTH)
    rows: list[list[_Paragraph]] = []
    for row in grid.rows:
        rows += _set_row(row, widths)
    contents, heights = [], []
    for cells in rows:
        contents.append([[cell] for cell in cells])
        heights.append(max(cell.height for cell in cells) + 2 * design.CELL_ABOVE)
    table = LongTable(
        contents,
        widths,
        heights,
        _table_style(rows, is_ruled=grid.kind != "tiles"),
        repeatRows=int(grid.has_headings),
        spaceAfter=0 if grid.note else design.AFTER_TABLE,
    )
    above, below = [], []
    if grid.caption:
        above.append(_caption(grid.caption))
    if grid.note:
        below.append(_paragraph(grid.note, PARAGRAPHS["note"]))
    needed = sum(heights) + sum(map(_height, below))
    if len(heights) > design.MOST_ROWS_UNSPLIT or needed > _TEXT_HEIGHT / 2.5:
        # A long table may be split, so only its first rows need fit.
        needed = max(heights[0], min(sum(heights[:_LEAST_ROWS]), _TEXT_HEIGHT / 4))
    return [*above, table, *below], needed + sum(map(_height, above))


def _set_row(row: Sequence[Cell], widths: Sequence[float]) -> Iterator[list[_Paragraph]]:
    """Yield a row's wrapped cells. A very tall row becomes several, between which a page can end."""
    cells = [
        _paragraph(cell.text, CELLS[cell.look], width - 2 * design.CELL_SIDE + 0.01, cell.side)
        for cell, width in zip(row, widths, strict=True)
    ]
    for start in range(0, max(len(paragraph.lines) for paragraph in cells), _MOST_ROW_LINES):
        yield [
            _Paragraph(paragraph.lines[start : start + _MOST_ROW_LINES], paragraph.look, paragraph.side)
            for paragraph in cells
        ]


def _table_style(rows: Sequence[Sequence[_Paragraph]], *, is_ruled: bool) -> list[tuple[Any, ...]]:
    all_cells = (0, 0), (-1, -1)
    style: list[tuple[Any, ...]] = [
        ("VALIGN", *all_cells, "MIDDLE"),
        ("LEFTPADDING", *all_cells, design.CELL_SIDE),
        ("RIGHTPADDING", *all_cells, design.CELL_SIDE),
        ("TOPPADDING", *all_cells, design.CELL_ABOVE),
        ("BOTTOMPADDING", *all_cells, design.CELL_ABOVE),
    ]
    if not is_ruled:
        style.append(("BACKGROUND", *all_cells, _color(palette.TINT)))
        return style
    for y, row in enumerate(rows):
        for x, cell in enumerate(row):
            if cell.look.fill:
                style.append(("BACKGROUND", (x, y), (x, y), _color(cell.look.fill)))
    style.append(("GRID", *all_cells, 0.5, _color(palette.RULE)))
    return style


class _Pages(BaseDocTemplate):
    """A4 pages, with bookmarks for the headings, and the report's name and the page's number at the foot."""

    def __init__(self, file: io.BytesIO, lang: Lang) -> None:
        size = (design.PAGE_WIDTH, design.PAGE_HEIGHT)
        super().__init__(file, pagesize=size, invariant=True, lang=lang, author="", creator="EQRES-XL")
        frame = Frame(MARGIN, MARGIN, TEXT_WIDTH, _TEXT_HEIGHT, 0, 0, 0, 0)
        self.addPageTemplates(PageTemplate(frames=[frame], onPageEnd=self._draw_footer))
        self._name = ""
        self._bookmarks = 0
        self._level = -1

    def afterFlowable(self, flowable: Flowable) -> None:
        """Bookmark a heading that has just been drawn, and keep the report's name for the footer."""
        if not isinstance(flowable, _Paragraph) or flowable.heading is None:
            return
        heading = flowable.heading
        if heading.style == "subject":
            self._name += "  " + heading.text
            return
        if heading.style == "title":
            self._name = heading.text
            self.canv.setTitle(heading.text)
        self._bookmarks += 1
        self._level = min(_OUTLINE_LEVELS[heading.style], self._level + 1)
        self.canv.bookmarkPage(str(self._bookmarks))
        self.canv.addOutlineEntry(
            f"{heading.number} {heading.text}".strip(), str(self._bookmarks), self._level
        )

    def _draw_footer(self, canvas: Canvas, document: BaseDocTemplate) -> None:
        look = PARAGRAPHS["footer"]
        number = str(canvas.getPageNumber())
        canvas.setFillColor(_color(look.color))
        _draw_line(canvas, printable(clip(self._name, _FOOTER_CHARACTERS)), MARGIN, MARGIN / 2, look)
        _draw_line(canvas, number, MARGIN + TEXT_WIDTH - look.size * ems(number), MARGIN / 2, look)
