"""A report as a Word file, with styles, numbered headings, tables and captions that Word knows as such."""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any
from xml.sax.saxutils import escape

from docx.document import Document as WordFile
from docx.oxml.ns import qn
from docx.section import Section
from docx.shared import Pt

from eqres_xl.reports.document import design
from eqres_xl.reports.document.design import CELLS
from eqres_xl.reports.document.layout import Caption, Cell, Element, Grid, Line, Picture
from eqres_xl.reports.document.word_styles import TABLE_EDGES, Styles, shading, twips
from eqres_xl.reports.document.word_template import MARKER, blank_file, open_template, xml
from eqres_xl.reports.files import AnyPath
from eqres_xl.spec.text import Lang

_KEEP = "<w:keepNext/>"
_NEW_PAGE = "<w:pageBreakBefore/>"
_SPACE = '<w:t xml:space="preserve">'
_LONG_CELL = 400  # characters: its row may be split between pages
_LEAST_ROWS = 3  # of a long table, on the page where it begins
_FIRST_ROW, _FIRST_COLUMN, _NO_BANDS = 0x20, 0x80, 0x600  # the parts of its style that a table uses


def write_word(documents: Iterable[Sequence[Element]], lang: Lang, template: AnyPath | None = None) -> bytes:
    """Return a Word file of these typeset documents. Raise InputError if the template cannot be read."""
    file = open_template(template) if template else blank_file(lang)
    writer = _Writer(file, lang)
    for elements in documents:
        writer.add_document(elements)
    writer.finish(with_footer=not template)
    output = io.BytesIO()
    file.save(output)
    return output.getvalue()


def _run(text: str, properties: str = "") -> str:
    """Return the markup of a run of text."""
    lines = escape(text).replace("\n", f"</w:t><w:br/>{_SPACE}").replace("\t", f"</w:t><w:tab/>{_SPACE}")
    if not text.isascii() and max(text) >= "\u3000":
        # Without the hint, Word sets such signs as × and ① in Japanese text in the Latin font.
        properties = '<w:rFonts w:hint="eastAsia"/>' + properties
    if properties:
        properties = f"<w:rPr>{properties}</w:rPr>"
    return f"<w:r>{properties}{_SPACE}{lines}</w:t></w:r>"


def _field(instruction: str, shown: str) -> str:
    return f'<w:fldSimple w:instr=" {instruction} ">{_run(shown)}</w:fldSimple>'


def _place_for_report(file: WordFile) -> Any:
    """Return the empty paragraph before which the report goes: the template's marker, or its end."""
    for paragraph in file.paragraphs:
        if paragraph.text.strip() == MARKER:
            return paragraph.clear()._p
    last = file.element.body.xpath("*[not(self::w:sectPr)][last()]")
    if last and last[0].tag == qn("w:p") and not last[0].xpath("w:r|w:pPr/w:sectPr"):
        return last[0]
    return file.add_paragraph()._p


def _text_width(section: Section) -> float:
    """Return the points between a section's margins, or our own width where it states no page."""
    if not section.page_width:
        return design.TEXT_WIDTH
    width = section.page_width.pt
    for margin in (section.left_margin, section.right_margin):
        if margin:
            width -= margin.pt
    return width


class _Writer:
    """Adds documents to a Word file. `is_later` marks those after the first, whose numbering restarts."""

    def __init__(self, file: WordFile, lang: Lang) -> None:
        self._file = file
        self._styles = Styles(file, lang)
        self._place = _place_for_report(file)
        section = file.sections[len(self._place.xpath("preceding::w:sectPr"))]
        self._width = _text_width(section)
        self._title = ""
        self._lists: dict[str, str] = {}  # the numbering of a later report's headings
        self._picture_id = file.part.next_id

    def add_document(self, elements: Sequence[Element]) -> None:
        is_later = bool(self._title)
        if is_later:
            self._lists = self._styles.new_lists()
        for element in elements:
            for part in self._parts(element, is_later):
                self._place.addprevious(part)

    def finish(self, *, with_footer: bool) -> None:
        if not self._place.xpath("w:pPr/w:sectPr"):
            self._place.getparent().remove(self._place)
        self._file.core_properties.title = self._title
        if with_footer:
            tab = f'<w:tabs><w:tab w:val="right" w:pos="{twips(self._width)}"/></w:tabs>'
            footer = self._paragraph("footer", _run(self._title + "\t") + _field("PAGE", "1"), tab)
            self._file.sections[0].footer._element[:] = [xml(footer)]

    def _paragraph(self, style: str, runs: str, properties: str = "") -> str:
        return f'<w:p><w:pPr><w:pStyle w:val="{self._styles.ids[style]}"/>{properties}</w:pPr>{runs}</w:p>'

    def _parts(self, element: Element, is_later: bool) -> Iterator[Any]:
        if isinstance(element, Line):
            yield xml(self._line(element, is_later))
        elif isinstance(element, Picture):
            yield self._picture(element)
            yield xml(self._caption(element.caption, is_later))
        else:
            if element.caption:
                yield xml(self._caption(element.caption, is_later, _KEEP))
            yield xml(self._table(element))
            if element.note:
                yield xml(self._paragraph("note", _run(element.note)))
            else:
                yield xml(self._paragraph("gap", ""))

    def _line(self, line: Line, is_later: bool) -> str:
        style: str = line.style
        if style == "part" and line.number[0].isalpha():
            style = "appendix part"
        properties = self._lists.get(style, "")
        if style == "title":
            self._title = line.text
            if is_later:
                properties = _NEW_PAGE + properties
        return self._paragraph(style, _run(line.text), properties)

    def _caption(self, caption: Caption, is_later: bool, properties: str = "") -> str:
        instruction = rf"SEQ {caption.label} \* ARABIC"
        if is_later and caption.number == 1:
            instruction += r" \r 1"  # restarts the numbers
        number = _field(instruction, str(caption.number))
        runs = _run(caption.label + " ") + number + _run("  " + caption.text)
        return self._paragraph("caption", runs, properties)

    def _picture(self, picture: Picture) -> Any:
        width = min(self._width, design.TEXT_WIDTH)
        inline = self._file.part.new_pic_inline(io.BytesIO(picture.png), Pt(width), Pt(width * picture.shape))
        self._picture_id += 1
        inline.docPr.set("id", str(self._picture_id))
        for side in "TBLR":  # or LibreOffice leaves a gap, and the picture runs into the margin
            inline.set(f"dist{side}", "0")
        inline.docPr.set("descr", picture.caption.text)
        paragraph = xml(self._paragraph("picture", ""))
        paragraph.add_r().add_drawing(inline)
        return paragraph

    def _table(self, grid: Grid) -> str:
        widths = [twips(width) for width in design.column_widths(grid, self._width)]
        properties = self._table_properties(grid, sum(widths))
        columns = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
        characters = sum(len(cell.text) for cell in chain.from_iterable(grid.rows))
        is_short = len(grid.rows) <= design.MOST_ROWS_UNSPLIT and characters < 2 * _LONG_CELL
        rows = []
        for number, row in enumerate(grid.rows[:-1], 1):
            rows.append(self._row(row, widths, keep_with_next=is_short or number < _LEAST_ROWS))
        rows.append(self._row(grid.rows[-1], widths, keep_with_next=bool(grid.note)))
        return f"<w:tbl>{properties}<w:tblGrid>{columns}</w:tblGrid>{''.join(rows)}</w:tbl>"

    def _table_properties(self, grid: Grid, width: int) -> str:
        look = _NO_BANDS
        if grid.has_headings:
            look |= _FIRST_ROW
        if grid.rows[-1][0].look == "label":
            look |= _FIRST_COLUMN
        borders = ""
        if grid.kind == "tiles":
            edges = "".join(f'<w:{edge} w:val="nil"/>' for edge in TABLE_EDGES)
            borders = f"<w:tblBorders>{edges}</w:tblBorders>"
        return (
            f'<w:tblPr><w:tblStyle w:val="{self._styles.table}"/><w:tblW w:w="{width}" w:type="dxa"/>'
            f'<w:jc w:val="center"/>{borders}'
            f'<w:tblLayout w:type="fixed"/><w:tblLook w:val="{look:04X}"/></w:tblPr>'
        )

    def _row(self, row: Sequence[Cell], widths: Sequence[int], *, keep_with_next: bool) -> str:
        is_long = max(len(cell.text) for cell in row) > _LONG_CELL
        properties = ""
        if not is_long:
            properties += "<w:cantSplit/>"
        if row[0].look == "heading":
            properties += "<w:tblHeader/>"
        keep = _KEEP if keep_with_next and not is_long else ""
        cells = "".join(self._cell(cell, width, keep) for cell, width in zip(row, widths, strict=True))
        return f"<w:tr><w:trPr>{properties}</w:trPr>{cells}</w:tr>"

    def _cell(self, cell: Cell, width: int, keep: str) -> str:
        """Headings and labels take their shade from the table's style, so that a template can change it."""
        look = CELLS[cell.look]
        style, bold, fill = "cell", "", ""
        if cell.look in ("heading", "figure", "answer"):
            style = cell.look
        elif look.bold:
            bold = "<w:b/>"
        if cell.look not in ("heading", "label"):
            fill = shading(look.fill)
        run = _run(cell.text, bold)
        paragraph = self._paragraph(style, run, f'{keep}<w:jc w:val="{cell.side}"/>')
        properties = f'<w:tcW w:w="{width}" w:type="dxa"/>{fill}<w:vAlign w:val="center"/>'
        return f"<w:tc><w:tcPr>{properties}</w:tcPr>{paragraph}</w:tc>"
