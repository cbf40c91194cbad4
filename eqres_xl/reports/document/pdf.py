"""A report as a PDF, whose text flows from page to page. The same report always gives the same bytes."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import Any

from reportlab import rl_config
from reportlab.lib.colors import HexColor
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
_ALONG = {"left": 0.0, "center": 0.5, "right": 1.0}
_OUTLINE_LEVELS = {"title": 0, "chapter": 1, "appendix": 1, "part": 2}
_LEAST_LINES, _LEAST_ROWS = 2, 4  # of a paragraph and of a table, on the page where it begins
_MOST_ROW_LINES = 20
_FOOTER_CHARACTERS = 100


def write_pdf(documents: Iterable[Sequence[Element]], lang: Lang) -> bytes:
    rl_config.useA85 = 0  # ReportLab would encode every picture as text, slowly
    story: list[Flowable] = []
    for elements in documents:
        story += [PageBreak()] if story else []
        story += _flowables(elements)
    file = io.BytesIO()
    _Pages(file, lang).build(story)
    return file.getvalue()


def _draw_line(canvas: Canvas, text: str, x: float, y: float, look: Type) -> None:
    """`y` is the middle of the line."""
    pen = canvas.beginText(x, y - _MIDDLE * look.size)
    for font, run in groupby((glyph(character, look.bold) for character in text), lambda pair: pair[0]):
        pen.setFont(font, look.size)
        if look.bold:
            pen.setTextRenderMode(0 if font == "Helvetica-Bold" else 2)
        pen.textOut("".join(drawn for _, drawn in run))
    canvas.drawText(pen)


class _Words(Flowable):
    """A paragraph. ReportLab's own cannot mix fonts by character, and breaks Japanese lines badly."""

    def __init__(self, lines: list[str], look: Type, side: Side = "left", bullet: str = "") -> None:
        super().__init__()
        self.lines, self.look, self.side, self.bullet = lines, look, side, bullet
        self.spaceBefore, self.spaceAfter = look.before, look.after
        self.height = len(lines) * look.leading
        self.heading: Line | None = None

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.width = width
        return width, self.height

    def split(self, width: float, height: float) -> list[Flowable]:
        count = min(int(height / self.look.leading), len(self.lines) - _LEAST_LINES)
        if count < _LEAST_LINES:
            return []
        return [
            _Words(self.lines[:count], self.look, self.side, self.bullet),
            _Words(self.lines[count:], self.look, self.side, self.bullet and " "),
        ]

    def draw(self) -> None:
        canvas, look = self.canv, self.look
        canvas.setFillColor(HexColor("#" + look.color))
        if look.bold:
            canvas.setStrokeColor(HexColor("#" + look.color))
            canvas.setLineWidth(_BOLD_STROKE * look.size)
        middle = self.height - look.leading / 2
        if self.bullet:
            _draw_line(canvas, self.bullet, 0, middle, look)
        for index, line in enumerate(self.lines):
            x = _ALONG[self.side] * (self.width - look.size * ems(line, look.bold))
            _draw_line(
                canvas,
                line,
                x + design.BULLET_INDENT * bool(self.bullet),
                middle - index * look.leading,
                look,
            )


def _words(text: str, look: Type, width: float = TEXT_WIDTH, side: Side = "left", bullet: str = "") -> _Words:
    room = (width - design.BULLET_INDENT * bool(bullet)) / look.size
    text = printable(text)
    if "\n" not in text and ems(text, look.bold) <= room:
        return _Words([text], look, side, bullet)
    return _Words(wrap(text, room, lambda line: ems(line, look.bold)), look, side, bullet)


def _flowables(elements: Sequence[Element]) -> Iterator[Flowable]:
    """A heading waits for what follows it, and goes to the next page if that cannot begin on this one."""
    waiting: list[_Words] = []
    for element in elements:
        if isinstance(element, Line) and element.style in (*_OUTLINE_LEVELS, "subject"):
            waiting.append(_words(f"{element.number}  {element.text}".strip(), PARAGRAPHS[element.style]))
            waiting[-1].heading = element
            continue
        flowables, needed = _set(element)
        needed += sum(words.height + words.spaceBefore + words.spaceAfter for words in waiting)
        yield CondPageBreak(min(needed, _TEXT_HEIGHT - 1))
        yield from (*waiting, *flowables)
        waiting = []
    yield from waiting


def _set(element: Element) -> tuple[list[Flowable], float]:
    """An element's flowables, and the height that must be free for it to begin."""
    if isinstance(element, Grid):
        return _table(element)
    if isinstance(element, Picture):
        height = TEXT_WIDTH * element.shape
        caption = _caption(element.caption)
        picture = Image(io.BytesIO(element.png), TEXT_WIDTH, height)
        return [picture, caption, Spacer(0, design.AFTER_TABLE / 2)], height + _height(caption)
    look = PARAGRAPHS[element.style]
    if element.style == "alert":
        box = LongTable([[_words(element.text, look, TEXT_WIDTH - 12)]], [TEXT_WIDTH], spaceAfter=look.after)
        box.setStyle([("BACKGROUND", (0, 0), (0, 0), HexColor("#" + look.fill))])
        return [box], look.leading
    words = _words(element.text, look, bullet="•" if element.style == "bullet" else "")
    return [words], min(len(words.lines), 2 * _LEAST_LINES - 1) * look.leading


def _height(words: _Words) -> float:
    return float(words.height + words.spaceBefore + words.spaceAfter)


def _caption(caption: Caption) -> _Words:
    return _words(f"{caption.label} {caption.number}  {caption.text}", PARAGRAPHS["caption"], side="center")


def _table(grid: Grid) -> tuple[list[Flowable], float]:
    widths = design.column_widths(grid, TEXT_WIDTH)
    rows = [part for row in grid.rows for part in _set_row(row, widths)]
    heights = [max(words.height for words in row) + 2 * design.CELL_ABOVE for row in rows]
    table = LongTable(
        [[[words] for words in row] for row in rows],
        widths,
        heights,
        _table_style(rows, is_ruled=grid.kind != "tiles"),
        repeatRows=int(grid.has_headings),
        spaceAfter=0 if grid.note else design.AFTER_TABLE,
    )
    above = [_caption(grid.caption)] if grid.caption else []
    below = [_words(grid.note, PARAGRAPHS["note"])] if grid.note else []
    needed = sum(heights) + sum(map(_height, below))
    if len(heights) > design.MOST_ROWS_UNSPLIT or needed > _TEXT_HEIGHT / 2.5:
        needed = max(heights[0], min(sum(heights[:_LEAST_ROWS]), _TEXT_HEIGHT / 4))
    return [*above, table, *below], needed + sum(map(_height, above))


def _set_row(row: Sequence[Cell], widths: Sequence[float]) -> Iterator[list[_Words]]:
    """A very tall row becomes several, between which a page can end."""
    cells = [
        _words(cell.text, CELLS[cell.look], width - 2 * design.CELL_SIDE + 0.01, cell.side)
        for cell, width in zip(row, widths, strict=True)
    ]
    for start in range(0, max(len(words.lines) for words in cells), _MOST_ROW_LINES):
        yield [
            _Words(words.lines[start : start + _MOST_ROW_LINES], words.look, words.side) for words in cells
        ]


def _table_style(rows: Sequence[Sequence[_Words]], *, is_ruled: bool) -> list[tuple[Any, ...]]:
    whole = (0, 0), (-1, -1)
    style: list[tuple[Any, ...]] = [("VALIGN", *whole, "MIDDLE")]
    style += [(f"{side}PADDING", *whole, design.CELL_SIDE) for side in ("LEFT", "RIGHT")]
    style += [(f"{side}PADDING", *whole, design.CELL_ABOVE) for side in ("TOP", "BOTTOM")]
    if not is_ruled:
        return [*style, ("BACKGROUND", *whole, HexColor("#" + palette.TINT))]
    for y, row in enumerate(rows):
        fills = [(x, words.look.fill) for x, words in enumerate(row)]
        style += [("BACKGROUND", (x, y), (x, y), HexColor("#" + fill)) for x, fill in fills if fill]
    return [*style, ("GRID", *whole, 0.5, HexColor("#" + palette.RULE))]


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
        heading = flowable.heading if isinstance(flowable, _Words) else None
        if heading is None:
            return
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
        look, number = PARAGRAPHS["footer"], str(canvas.getPageNumber())
        canvas.setFillColor(HexColor("#" + look.color))
        _draw_line(canvas, printable(clip(self._name, _FOOTER_CHARACTERS)), MARGIN, MARGIN / 2, look)
        _draw_line(canvas, number, MARGIN + TEXT_WIDTH - look.size * ems(number), MARGIN / 2, look)
