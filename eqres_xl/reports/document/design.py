"""The page, the type and the widths of columns, which the Word file and the PDF share. Lengths are points."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.reports import palette
from eqres_xl.reports.document.fonts import ems
from eqres_xl.reports.document.layout import Cell, Grid

PAGE_WIDTH, PAGE_HEIGHT = 595.3, 841.9  # A4
MARGIN = 56.7  # 20 mm
TEXT_WIDTH = PAGE_WIDTH - 2 * MARGIN
CELL_SIDE, CELL_ABOVE = 4.0, 2.0  # padding
AFTER_TABLE = 8.0
BULLET_INDENT = 12.0
MOST_ROWS_UNSPLIT = 14  # a longer table may run over to the next page

_LABEL_SHARE = 0.23  # of a table of facts
_ANSWER_WEIGHT = 1.35  # the first tile's width over another's
_NEARLY_FULL = 0.55  # a table that takes more of the text's width takes it all, as does one with a note
_SPARE = 14.0  # in each column of a narrower table
_SLACK = 1.06  # Word's fonts are not the ones that are measured
_SHORT_HEADINGS = (8.5, 6.5, 4.5)  # ems: a heading stays on one line up to the first that leaves room
_SHORT_TEXT = 5.0  # ems: this always stays on one line
_SCRIPT_GAP = 0.25  # ems, which a word processor may put between Latin and Japanese letters
_NEW_SCRIPT = re.compile(r"(?<=[0-9A-Za-z])[ぁ-鿿]|[ぁ-鿿](?=[0-9A-Za-z])")
_UNBROKEN = re.compile(r"[!-ɏ]+|.")


class Type(NamedTuple):
    """The type of a paragraph or a cell. `before` and `after` are the space above and below it."""

    size: float
    leading: float
    bold: bool = False
    color: str = palette.INK
    before: float = 0
    after: float = 0
    fill: str = ""


# By the style of a paragraph.
PARAGRAPHS = {
    "title": Type(18, 26, True, palette.NAVY, after=4),
    "subject": Type(12, 18, True, after=6),
    "alert": Type(10, 16, True, palette.ALERT_INK, 4, 8, palette.ALERT_FILL),
    "chapter": Type(13, 19, True, palette.NAVY, 14, 6),
    "appendix": Type(13, 19, True, palette.NAVY, 14, 6),
    "part": Type(11, 16, True, palette.NAVY, 9, 4),
    "text": Type(10, 16, after=5),
    "bullet": Type(10, 16, after=3),
    "note": Type(8, 12, color=palette.MUTED, before=3, after=8),
    "caption": Type(9, 14, True, before=7, after=3),
    "footer": Type(8, 12, color=palette.MUTED),
}
# By the look of a cell.
CELLS = {
    "": Type(8.5, 12),
    "heading": Type(8.5, 12, True, palette.NAVY, fill=palette.TINT),
    "label": Type(8.5, 12, fill=palette.TINT),
    "notable": Type(8.5, 12, True),
    "severe": Type(8.5, 12, True, palette.ALERT_INK, fill=palette.ALERT_FILL),
    "total": Type(8.5, 12, True, fill=palette.TINT),
    "tile": Type(8.5, 12, fill=palette.TINT),
    "figure": Type(15, 30, True, palette.NAVY, fill=palette.TINT),
    "answer": Type(24, 30, True, palette.NAVY, fill=palette.TINT),
}


def column_widths(grid: Grid, room: float) -> list[float]:
    """Return the widths of a table's columns, which together take at most `room`."""
    if grid.kind == "facts":
        return [_LABEL_SHARE * room, (1 - _LABEL_SHARE) * room]
    if grid.kind == "tiles":
        weights = np.ones(len(grid.rows[0]))
        weights[0] = _ANSWER_WEIGHT
        return list(room * weights / weights.sum())
    return list(_listing_widths(grid, room))


def _listing_widths(grid: Grid, room: float) -> Floats:
    """Where the page is too narrow, headings wrap first, and then text. Numbers never do."""
    columns = list(zip(*grid.rows, strict=True))
    unwrapped = np.array([max(map(_unwrapped_width, column)) for column in columns])
    if unwrapped.sum() <= room:
        spare = (room - unwrapped.sum()) / len(columns)
        fills_page = grid.note or unwrapped.sum() > _NEARLY_FULL * room
        if not fills_page:
            spare = min(spare, _SPARE)
        return np.asarray(unwrapped + spare)

    # `body` is each column's width with only its heading wrapped, and `least` with its text wrapped too.
    first_body_row = int(grid.has_headings)
    texts = [max(map(_unwrapped_width, column[first_body_row:])) for column in columns]
    for short_heading in _SHORT_HEADINGS:
        least = np.array([_least_column_width(column, short_heading) for column in columns])
        body = np.maximum(least, texts)
        if body.sum() <= room:
            return _with_whole_headings(body, unwrapped, room)
    if least.sum() >= room:
        return np.asarray(least * room / least.sum())

    # The widest columns give way first: all that wrap come down to one width.
    caps = np.linspace(0, room, 500)
    widths = np.clip(caps[:, None], least, body)
    fitted = widths[widths.sum(axis=1) <= room][-1]
    return np.asarray(fitted * room / fitted.sum())


def _with_whole_headings(body: Floats, unwrapped: Floats, room: float) -> Floats:
    """A column gets all the room that its heading lacks, or none: a part would leave one letter to wrap."""
    widths = body.copy()
    for column in np.argsort(unwrapped - body, kind="stable"):
        if widths.sum() + unwrapped[column] - body[column] <= room:
            widths[column] = unwrapped[column]
    return np.asarray(widths + (room - widths.sum()) / len(widths))


def _padded(cell: Cell, width: float) -> float:
    """Return the points that a cell needs for text that is `width` ems wide."""
    return _SLACK * width * CELLS[cell.look].size + 2 * CELL_SIDE


def _unwrapped_width(cell: Cell) -> float:
    bold = CELLS[cell.look].bold
    widths = []
    for line in cell.text.split("\n"):
        widths.append(ems(line, bold) + _SCRIPT_GAP * len(_NEW_SCRIPT.findall(line)))
    return _padded(cell, max(widths))


def _least_column_width(column: Sequence[Cell], short_heading: float) -> float:
    return max(_least_width(cell, short_heading) for cell in column)


def _least_width(cell: Cell, short_heading: float) -> float:
    """Return the width of a cell that wraps as far as it may. A heading of `short_heading` ems does not."""
    if cell.look != "heading" and cell.side != "left":
        return _unwrapped_width(cell)
    bold = CELLS[cell.look].bold
    lines = [ems(line, bold) for line in cell.text.split("\n")]
    longest_word = max((ems(word, bold) for word in _UNBROKEN.findall(cell.text)), default=0)
    if cell.look != "heading":
        width = max(min(max(lines), _SHORT_TEXT), longest_word)
        return _padded(cell, min(width, 2 * _SHORT_TEXT))
    label, *units = lines
    if label > short_heading:
        label = label / 2 + 0.5  # on two lines
    if cell.text.isascii():
        units = []  # an English unit may wrap between its words
    return _padded(cell, max(longest_word, label, *units))
