"""The page, the type and the widths of columns, which the Word file and the PDF share. Lengths are points."""

from __future__ import annotations

import re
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
    """Where the page is too narrow, headings wrap first, and then text. Numbers never do."""
    count = len(grid.rows[0])
    if grid.kind == "facts":
        return [_LABEL_SHARE * room, (1 - _LABEL_SHARE) * room]
    if grid.kind == "tiles":
        weights = np.array([_ANSWER_WEIGHT, *[1] * (count - 1)])
        return list(room * weights / weights.sum())
    columns = list(zip(*grid.rows, strict=True))
    whole = np.array([max(map(_whole_width, column)) for column in columns])
    texts = [max(map(_whole_width, column[grid.has_headings :])) for column in columns]
    for short in _SHORT_HEADINGS:
        least = np.array([max(_least_width(cell, short) for cell in column) for column in columns])
        body = np.maximum(least, texts)
        if body.sum() <= room:
            break
    if whole.sum() <= room:
        spare = (room - whole.sum()) / count
        return list(whole + (spare if grid.note or whole.sum() > _NEARLY_FULL * room else min(spare, _SPARE)))
    if body.sum() <= room:
        return list(_with_whole_headings(body, whole, room))
    if least.sum() >= room:
        return list(least * room / least.sum())
    # The widest columns give way first: all that wrap come down to one width.
    caps = np.linspace(0, room, 500)
    widths = np.clip(caps[:, None], least, body)
    fitted = widths[widths.sum(axis=1) <= room][-1]
    return list(fitted * room / fitted.sum())


def _with_whole_headings(body: Floats, whole: Floats, room: float) -> Floats:
    """A column gets all the room that its heading lacks, or none: a part would leave one letter to wrap."""
    widths = body.copy()
    for column in np.argsort(whole - body, kind="stable"):
        if widths.sum() + whole[column] - body[column] <= room:
            widths[column] = whole[column]
    return np.asarray(widths + (room - widths.sum()) / len(widths))


def _padded(cell: Cell, width: float) -> float:
    return _SLACK * width * CELLS[cell.look].size + 2 * CELL_SIDE


def _whole_width(cell: Cell) -> float:
    bold, lines = CELLS[cell.look].bold, cell.text.split("\n")
    return _padded(
        cell, max(ems(line, bold) + _SCRIPT_GAP * len(_NEW_SCRIPT.findall(line)) for line in lines)
    )


def _least_width(cell: Cell, short_heading: float) -> float:
    bold, lines = CELLS[cell.look].bold, cell.text.split("\n")
    if cell.look != "heading" and cell.side != "left":
        return _whole_width(cell)
    longest = max(ems(line, bold) for line in lines)
    word = max((ems(word, bold) for word in _UNBROKEN.findall(cell.text)), default=0)
    if cell.look != "heading":
        return _padded(cell, min(max(min(longest, _SHORT_TEXT), word), 2 * _SHORT_TEXT))
    label = ems(lines[0], bold)
    unit = 0 if cell.text.isascii() else max((ems(line, bold) for line in lines[1:]), default=0)
    return _padded(cell, max(word, unit, label if label <= short_heading else label / 2 + 0.5))
