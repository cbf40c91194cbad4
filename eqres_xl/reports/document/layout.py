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
    Cautions,
    Document,
    Facts,
    Figures,
    Heading,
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
    setter = _Setter(lang)
    elements: list[Element] = [Line("title", setter.words(document.title))]
    elements += [Line("alert", setter.words(limitation(alert))) for alert in document.alerts]
    for block in _without_empty_sections(document.blocks):
        elements += setter.elements(block)
    return elements


def _without_empty_sections(blocks: Sequence[Block]) -> list[Block]:
    """Drop the blocks with nothing to say, and then each heading with nothing under it."""
    kept: list[Block] = []
    for block in reversed([block for block in blocks if not _is_empty(block)]):
        if isinstance(block, Heading):
            following = kept[-1] if kept else block
            ends_here = isinstance(following, Heading) and (
                following.level != "part" or block.level == "part"
            )
            if not kept or ends_here:
                continue
        kept.append(block)
    return kept[::-1]


def _is_empty(block: Block) -> bool:
    match block:
        case Paragraph():
            return not say(block.words, "en")
        case Listing():
            return not block.table.columns or not len(block.table)
        case Facts():
            return not any(say(words, "en") for _, words in block.lines)
        case Cautions():
            return not limitations(block.warnings)
    return False


def _clean(text: str) -> str:
    """With one kind of line break, and without the codes that XML cannot hold."""
    return _UNPRINTABLE.sub("", _LINE_BREAK.sub("\n", text))


class _Setter:
    """Numbers the headings, tables and figures as it goes."""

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
                yield from (Line(block.style, line) for line in self.words(block.words).split("\n"))
            case Cautions():
                yield from (Line("bullet", self.words(words)) for words in limitations(block.warnings))
            case Answer():
                yield self._tiles(block.tiles)
            case Facts():
                lines = [(self.words(label), self.words(words)) for label, words in block.lines]
                yield Grid(
                    [[Cell(label, look="label"), Cell(text)] for label, text in lines if text], "facts"
                )
            case Listing():
                yield self._listing(block)
            case Figures():
                yield from (self._picture(figure, block.shape) for figure in block.figures)

    def _next(self, counter: object) -> int:
        self._counts[counter] += 1
        return self._counts[counter]

    def _heading(self, heading: Heading) -> Line:
        self._last_heading, count = heading.title, self._next(heading.level)
        if heading.level == "part":
            number = f"{self._chapter}.{count}"
        elif heading.level == "chapter":
            self._chapter, self._counts["part"] = str(count), 0
            number = f"{count}."
        else:
            self._chapter, self._counts["part"] = chr(ord("A") + count - 1), 0
            number = APPENDIX.format(letter=self._chapter)(self._lang)
        return Line(heading.level, self.words(heading.title), number)

    def _caption(self, label: Text, title: Text) -> Caption:
        return Caption(
            label(self._lang), self._next(label), self.words(title if title.en else self._last_heading)
        )

    def _picture(self, figure: Figure, shape: float) -> Picture:
        from eqres_xl.reports.document.pictures import page_picture

        png, shape = page_picture(replace(figure, title=BLANK), self._lang, shape)
        return Picture(png, shape, self._caption(FIGURE, figure.title))

    def _tiles(self, tiles: Sequence[Tile]) -> Grid:
        values = [self._texts(report_field(tile.field, [tile.value]), [tile.value])[0] for tile in tiles]
        rows = [
            [Cell(self.words(tile.field.label), "center", "tile") for tile in tiles],
            [Cell(value, "center", "figure" if index else "answer") for index, value in enumerate(values)],
            [Cell(self.words(tile.note), "center", "tile") for tile in tiles],
        ]
        return Grid([row for row in rows if any(cell.text for cell in row)], "tiles")

    def _texts(self, field: Field, column: Column) -> list[str]:
        texts = display_texts(field, column, self._lang)
        if is_numeric(field):
            return texts
        ours = [bool(field.choices) or isinstance(cell, Text) for cell in column]
        pairs = zip(texts, ours, strict=True)
        return [self.words(Text(text, text) if is_ours else text) for text, is_ours in pairs]

    def _column_heading(self, field: Field) -> str:
        unit = Text("\n({u})", "\n（{u}）").format(u=field.unit.label) if field.unit else BLANK
        return self.words(field.label) + self.words(unit)

    def _listing(self, listing: Listing) -> Grid:
        table = for_report(listing.table)
        columns = [self._cells(listing, field, column) for field, column in table.columns.items()]
        if summary.as_records(table):
            rows = [
                [Cell(self.words(field.heading), look="label"), *(c._replace(side="right") for c in cells)]
                for field, cells in zip(table.columns, columns, strict=True)
            ]
            if summary.has_names(table):
                rows[0] = [Cell(cell.text, "center", "heading") for cell in rows[0]]
        else:
            headings = [Cell(self._column_heading(field), "center", "heading") for field in table.columns]
            rows = [headings, *map(list, zip(*columns, strict=True))]
        return Grid(rows, "listing", self._caption(TABLE, table.title), self.words(limitation(table.note)))

    def _cells(self, listing: Listing, field: Field, column: Column) -> list[Cell]:
        shown = display_column(field, column, self._lang)
        has_numbers = is_numeric(field) or any(isinstance(cell, int | float) for cell in shown)
        side: Side = "left"
        texts = self._texts(field, column)
        if field.choices or field.kind == "flag":
            side = "center"
        elif has_numbers or field.kind == "raw":
            side = "right"
        elif max(map(text_width, texts)) <= _SHORT_TEXT:
            side = "center"
        stress = listing.stress.get(field.key) or [""] * len(column)
        cells = [
            Cell(text + (_STARS[mark] if listing.starred else ""), side, mark)
            for text, mark in zip(texts, stress, strict=True)
        ]
        if listing.ends_in_total:
            cells[-1] = cells[-1]._replace(look="total")
        return cells
