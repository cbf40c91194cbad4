"""The rows of a printed page, measured before they are written.

Tables of different shapes share a sheet by merging the columns of a fine grid.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any, Literal, NamedTuple

from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports.xlsx.styles import Style, align, font_size, merge_across, put, text_height
from eqres_xl.spec.text import Lang

CHARACTERS = 2  # to a column of the grid
PIXELS = 7  # to a character
POINTS = 0.75  # to a pixel

Span = tuple[int, int]  # the first and the last column
Side = Literal["left", "center", "right"]


class Piece(NamedTuple):
    """A cell of the page, merged across the grid columns of its span."""

    span: Span
    value: Any
    style: Style
    number_format: str = ""
    side: Side | None = None


class Row(NamedTuple):
    height: float
    pieces: Sequence[Piece] = ()
    draw: Callable[[int], None] | None = None  # given the row's number, anchors a picture or chart there


def row_of(pieces: Sequence[Piece], lang: Lang) -> Row:
    """Return a row tall enough for its text, since Excel does not fit merged cells."""

    def height(piece: Piece) -> float:
        first, last = piece.span
        width = (last - first + 1) * CHARACTERS
        if piece.side == "left":
            width -= 1  # for the indent
        text = piece.value if isinstance(piece.value, str) else ""
        return text_height(text, width, font_size(piece.style), lang)

    return Row(max(map(height, pieces)), pieces)


def write_row(sheet: Worksheet, number: int, row: Row) -> None:
    """Write a row's cells at this row number, and anchor any picture or chart that it has."""
    sheet.row_dimensions[number].height = row.height
    for piece in row.pieces:
        first, last = piece.span
        cell = put(sheet, number, first, piece.value, piece.style, piece.number_format)
        if piece.side:
            align(cell, piece.side, indent=int(piece.side == "left"))
        merge_across(cell, last)
    if row.draw:
        row.draw(number)


def spans(weights: Sequence[float], columns: int) -> list[Span]:
    """Share these columns among a row's cells, in proportion to their weights. Each gets at least one."""
    shares = []
    last = 0
    for weight_so_far in accumulate(weights):
        first = last + 1
        last = max(first, round(columns * weight_so_far / sum(weights)))
        shares.append((first, last))
    return shares
