"""A document set in one language: every word, number and picture that Word and the PDF then both print."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from eqres_xl.reports import summary
from eqres_xl.reports.display import display_column, display_texts, for_report, is_numeric, report_field
from eqres_xl.reports.document.voice import client_words, limitation, limitations
from eqres_xl.reports.lines import text_width
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.pages import (
    Answer,
    Block,
    Document,
    Facts,
    Figures,
    Heading,
    Limitations,
    Listing,
    Paragraph,
    Tile,
)
from eqres_xl.spec.report import Column
from eqres_xl.spec.text import BLANK, Lang, Text, Words, say

Style = Literal["title", "subject", "alert", "chapter", "part", "appendix", "text", "bullet", "note"]
Side = Literal["left", "center", "right"]
Look = Literal["", "heading", "label", "notable", "severe", "total", "tile", "figure", "answer"]

TABLE, FIGURE = Text("Table", "表"), Text("Figure", "図")
APPENDIX = Text("Appendix {letter}", "付録{letter}")
_SHORT_TEXT = 10  # half-width characters: a column of these is centred
_STARS = {"": "", "notable": "*", "severe": "**"}
_LINE_BREAK = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Line(NamedTuple):
    """A paragraph."""

    style: Style
    text: str
    number: str = ""  # of a heading


class Caption(NamedTuple):
    label: str  # "Table" or "Figure"
    number: int
    text: str


class Cell(NamedTuple):
    text: str
    side: Side = "left"
    look: Look = ""


@dataclass(frozen=True)
class Grid:
    """A table. A first row of headings is repeated on every page."""

    rows: Sequence[Sequence[Cell]]
    kind: Literal["listing", "facts", "tiles"]
    caption: Caption | None = None
    note: str = ""

    @property
    def has_headings(self) -> bool:
        return self.rows[0][0].look == "heading"


class Picture(NamedTuple):
    png: bytes
    shape: float  # height over width; it is as wide as the text
    caption: Caption


Element = Line | Grid | Picture


def set_document(document: Document, lang: Lang) -> list[Element]:
    """Typeset a document in one language, as the paragraphs, tables and pictures to print."""
    typesetter = _Typesetter(lang)
    elements: list[Element] = [Line("title", typesetter.words(document.title))]
    elements += [Line("alert", typesetter.words(limitation(alert))) for alert in document.alerts]
    for block in _without_empty_sections(document.blocks):
        elements += typesetter.elements(block)
    return elements


def _without_empty_sections(blocks: Sequence[Block]) -> list[Block]:
    """Drop the blocks with nothing to say, and then each heading with nothing under it."""
    kept: list[Block] = []
    following: Block | None = None
    for block in reversed(blocks):
        if _is_empty(block):
            continue
        if isinstance(block, Heading) and _ends_section(following, block):
            continue
        kept.append(block)
        following = block
    return kept[::-1]


def _ends_section(block: Block | None, heading: Heading) -> bool:
    """Whether the section under `heading` ends before `block`. None stands for the document's end."""
    if block is None:
        return True
    if not isinstance(block, Heading):
        return False
    return block.level != "part" or heading.level == "part"


def _is_empty(block: Block) -> bool:
    match block:
        case Paragraph():
            return not say(block.words, "en")
        case Listing():
            return not block.table.columns or not len(block.table)
        case Facts():
            return not any(say(words, "en") for _, words in block.lines)
        case Limitations():
            return not limitations(block.warnings)
    return False


def _clean(text: str) -> str:
    """Return text with one kind of line break, and without the codes that XML cannot hold."""
    return _UNPRINTABLE.sub("", _LINE_BREAK.sub("\n", text))


class _Typesetter:
    """Turns blocks into elements, and numbers the headings, tables and figures as it goes."""

    def __init__(self, lang: Lang) -> None:
        self._lang = lang
        self._counts: Counter[object] = Counter()
        self._chapter = ""
        self._last_heading: Words = ""

    def words(self, words: Words) -> str:
        return _clean(client_words(words, self._lang))

    def elements(self, block: Block) -> Iterator[Element]:
        match block:
            case Heading():
                yield self._heading(block)
            case Paragraph():
                for line in self.words(block.words).split("\n"):
                    yield Line(block.style, line)
            case Limitations():
                for words in limitations(block.warnings):
                    yield Line("bullet", self.words(words))
            case Answer():
                yield self._tiles(block.tiles)
            case Facts():
                yield self._facts(block)
            case Listing():
                yield self._listing(block)
            case Figures():
                for figure in block.figures:
                    yield self._picture(figure, block.shape)

    def _next_number(self, counter: object) -> int:
        self._counts[counter] += 1
        return self._counts[counter]

    def _heading(self, heading: Heading) -> Line:
        self._last_heading = heading.title
        count = self._next_number(heading.level)
        if heading.level == "part":
            number = f"{self._chapter}.{count}"
        elif heading.level == "chapter":
            self._chapter = str(count)
            self._counts["part"] = 0
            number = f"{count}."
        else:
            self._chapter = chr(ord("A") + count - 1)
            self._counts["part"] = 0
            number = APPENDIX.format(letter=self._chapter)(self._lang)
        return Line(heading.level, self.words(heading.title), number)

    def _caption(self, label: Text, title: Text) -> Caption:
        words = title if title.en else self._last_heading
        return Caption(label(self._lang), self._next_number(label), self.words(words))

    def _picture(self, figure: Figure, shape: float) -> Picture:
        from eqres_xl.reports.document.pictures import page_picture

        png, shape = page_picture(replace(figure, title=BLANK), self._lang, shape)
        return Picture(png, shape, self._caption(FIGURE, figure.title))

    def _facts(self, facts: Facts) -> Grid:
        rows = []
        for label, words in facts.lines:
            text = self.words(words)
            if text:
                rows.append([Cell(self.words(label), look="label"), Cell(text)])
        return Grid(rows, "facts")

    def _tiles(self, tiles: Sequence[Tile]) -> Grid:
        labels, values, notes = [], [], []
        for index, tile in enumerate(tiles):
            field = report_field(tile.field, [tile.value])
            (value,) = self._texts(field, [tile.value])
            look: Look = "answer" if index == 0 else "figure"
            labels.append(Cell(self.words(tile.field.label), "center", "tile"))
            values.append(Cell(value, "center", look))
            notes.append(Cell(self.words(tile.note), "center", "tile"))
        rows = []
        for row in (labels, values, notes):
            if any(cell.text for cell in row):
                rows.append(row)
        return Grid(rows, "tiles")

    def _texts(self, field: Field, column: Column) -> list[str]:
        """Return a column as text. The program's words are reworded for a client, and a user's are not."""
        texts = display_texts(field, column, self._lang)
        if is_numeric(field):
            return texts
        worded = []
        for text, cell in zip(texts, column, strict=True):
            if field.choices or isinstance(cell, Text):
                worded.append(self.words(Text(text, text)))
            else:
                worded.append(self.words(text))
        return worded

    def _column_heading(self, field: Field) -> str:
        heading = self.words(field.label)
        if field.unit:
            heading += self.words(Text("\n({u})", "\n（{u}）").format(u=field.unit.label))
        return heading

    def _listing(self, listing: Listing) -> Grid:
        table = for_report(listing.table)
        columns = [self._cells(listing, field, column) for field, column in table.columns.items()]
        if summary.as_records(table):
            rows = []
            for field, cells in zip(table.columns, columns, strict=True):
                label = Cell(self.words(field.heading), look="label")
                values = [cell._replace(side="right") for cell in cells]
                rows.append([label, *values])
            if summary.has_names(table):
                rows[0] = [Cell(cell.text, "center", "heading") for cell in rows[0]]
        else:
            headings = [Cell(self._column_heading(field), "center", "heading") for field in table.columns]
            rows = [headings, *map(list, zip(*columns, strict=True))]
        caption = self._caption(TABLE, table.title)
        note = self.words(limitation(table.note))
        return Grid(rows, "listing", caption, note)

    def _cells(self, listing: Listing, field: Field, column: Column) -> list[Cell]:
        texts = self._texts(field, column)
        side = self._side(field, column, texts)
        stresses = listing.stress.get(field.key) or [""] * len(column)
        cells = []
        for text, stress in zip(texts, stresses, strict=True):
            if listing.starred:
                text += _STARS[stress]
            cells.append(Cell(text, side, stress))
        if listing.ends_in_total:
            cells[-1] = cells[-1]._replace(look="total")
        return cells

    def _side(self, field: Field, column: Column, texts: Sequence[str]) -> Side:
        """Numbers go right, choices and short words in the centre, and longer text left."""
        if field.choices or field.kind == "flag":
            return "center"
        if is_numeric(field) or field.kind == "raw":
            return "right"
        if any(isinstance(cell, int | float) for cell in display_column(field, column, self._lang)):
            return "right"
        if max(map(text_width, texts)) <= _SHORT_TEXT:
            return "center"
        return "left"
