"""A report that goes to a client, as headings, paragraphs, tables and figures, in no file format yet.

A `Text` is the program's own wording, which `reports.document.voice` puts into a report's style. A plain
string is a user's, and is printed as it was typed.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text, Words

Stress = Literal["", "notable", "severe"]


class Tile(NamedTuple):
    """One result, shown large under its field's label."""

    field: Field
    value: float | str
    note: Words = ""


class Answer(NamedTuple):
    """A row of tiles. The first is the report's main result, and is the largest."""

    tiles: Sequence[Tile]


class Heading(NamedTuple):
    """A heading, which stays on the page of the block that follows it."""

    title: Words
    level: Literal["chapter", "appendix", "part"] = "chapter"  # chapters are numbered


class Paragraph(NamedTuple):
    words: Words
    style: Literal["subject", "text", "note"] = "text"


@dataclass(frozen=True)
class Listing:
    """A table. Its title, or else the heading above it, is its caption.

    `stress` marks cells, by the key of their column.
    """

    table: ResultTable
    stress: Mapping[str, Sequence[Stress]] = field(default_factory=dict)
    ends_in_total: bool = False
    starred: bool = False  # a stressed number also gets one star or two, which a monochrome copy keeps


class Facts(NamedTuple):
    """A label and its words on each line. Lines with no words are left out."""

    lines: Sequence[tuple[Text, Words]]


class Limitations(NamedTuple):
    """Warnings, as the operator gets them. A client is given the limitations alone, without the advice."""

    warnings: Sequence[Text]


class Figures(NamedTuple):
    """Charts side by side, or one map. A figure's title, or else the heading above it, is its caption."""

    figures: Sequence[Figure]
    shape: float  # height over the page's width
    with_next: bool = False  # stays on the page of the block that follows it


Block = Answer | Heading | Paragraph | Listing | Facts | Limitations | Figures


class Pages(NamedTuple):
    blocks: Sequence[Block]
    # The keys of the tables whose sheets show behind the report. The others are there too, but hidden.
    sheets: Collection[str]


class Document(NamedTuple):
    """One report, which begins a page. A file may hold several in turn."""

    title: Text
    alerts: Sequence[Text]  # read before any figure
    blocks: Sequence[Block]
