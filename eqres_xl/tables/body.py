"""Which rows under a header are data, and not blanks, totals, footnotes or the header again."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import is_blank
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header
from eqres_xl.tables.spelling import clean, plain, quoted

_TOTALS = {"合計", "総合計", "総計", "小計", "計", "平均", "total", "totals", "grandtotal", "subtotal", "sum"}
_TOTAL_INITIALS = frozenset("合総小計平tTgGsSＴｔ")
_UNSETTLED = _TOTAL_INITIALS | set("#※-=－―ー")
_FOOTNOTE = re.compile(r"[#※*]|\(?(?:注|備考|出典|出所|資料|以上|notes?\b|sources?\b)", re.IGNORECASE)
_TOTAL_ROW = Text(
    'The row "{cell}" is taken for a total and left out.', "「{cell}」の行は集計行とみなして除きました。"
)
_NOTE_ROW = Text(
    'The row "{cell}" is taken for a note and left out.', "「{cell}」の行は注記とみなして除きました。"
)
_LONG_ROW = Text(
    "The row has {found} cells, and the header {expected}. Put quotation marks around any number or text "
    "that holds the separator, or save the table from Excel.",
    "見出しは {expected} 列ですが、この行は {found} 列あります。"
    "区切り文字を含む数値や文字列は引用符で囲むか、Excel から保存し直してください。",
)
_SHORT_ROW = Text(
    "The row has {found} cells, and the header {expected}; the missing ones are read as blank. Check that "
    "nothing was cut off. Rows like this: {n}.",
    "見出しは {expected} 列ですが、この行は {found} 列のため、残りを空欄として読みました（該当 {n} 行）。"
    "途中で切れていないか確認してください。",
)


def data_rows(grid: Grid, header: Header, findings: Findings) -> Ints:
    """The offsets of the rows that hold data."""
    indices = sorted(column.index for column in header.columns)
    first, last = indices[0], indices[-1]
    heading = grid.rows[header.row]
    repeated = heading[first] if first < len(heading) else None
    kept = []
    for offset in range(header.body, len(grid.rows)):
        row = grid.rows[offset]
        # Nearly every row is settled by its first and last cells.
        if len(row) > last and (cell := row[first]) != repeated:
            start = (cell.strip()[:1] if isinstance(cell, str) else cell is not None) or "#"
            if start not in _UNSETTLED and row[last] not in ("", None) and not first:
                kept.append(offset)
                continue
        if _is_data(grid, offset, header, indices, findings):
            kept.append(offset)
    if grid.separator:
        _check_widths(grid, header, kept, findings)
    return np.array(kept, dtype=np.int64)


def _filled(row: Sequence[Any]) -> list[Any]:
    return [cell for cell in row if cell is not None and not (isinstance(cell, str) and not cell.strip())]


def _is_rule(cell: Any) -> bool:
    return isinstance(cell, str) and not clean(cell).strip("-=ー")


def _is_data(grid: Grid, offset: int, header: Header, indices: list[int], findings: Findings) -> bool:
    row = grid.rows[offset]
    if all(is_blank(row[index]) or _is_rule(row[index]) for index in indices if index < len(row)):
        return False
    if any(row == grid.rows[above] for above in range(header.row, header.body)):
        return False
    cells = _filled(row)
    if not isinstance(cells[0], str):
        return True
    start, place = cells[0].strip(), grid.place(offset)
    if start[0] in _TOTAL_INITIALS and plain(start) in _TOTALS and _is_total(grid, offset, header, cells):
        findings.warn(_TOTAL_ROW.format(cell=quoted(start)), place)
        return False
    if len(indices) < 2 or (len(cells) > 1 and not start.startswith(("# ", "※"))):
        return True
    if _FOOTNOTE.match(clean(start)):
        return any(isinstance(cell, float) or re.fullmatch(r"[\d.]+", str(cell)) for cell in cells)
    later = grid.rows[offset + 1 : offset + 50]
    set_apart = not _filled(grid.rows[offset - 1]) or len(start) > 25
    if set_apart and offset > header.body and all(len(_filled(other)) < 2 for other in later):
        findings.warn(_NOTE_ROW.format(cell=quoted(start)), place)
        return False
    return True


def _is_total(grid: Grid, offset: int, header: Header, cells: list[Any]) -> bool:
    """A building may be called Total, but then its row is as full as the others, and rarely the last."""
    fullest = max((len(_filled(row)) for row in grid.rows[header.body : offset][:50]), default=0)
    is_last = not any(map(_filled, grid.rows[offset + 1 : offset + 50]))
    return len(cells) < fullest or (is_last and offset > header.body)


def _check_widths(grid: Grid, header: Header, offsets: list[int], findings: Findings) -> None:
    """An unquoted "1,200" shifts every later cell, which no check of single cells can be sure to notice."""
    width = max(len(row) for row in grid.rows[header.row : header.body])
    needed = max(column.index for column in header.columns) + 1
    odd = [offset for offset in offsets if len(grid.rows[offset]) != width]
    for offset in odd:
        row = grid.rows[offset]
        split = len(odd) < len(offsets) and any(
            re.fullmatch(r"\d{1,3},\d{3}(?:\.\d*)?", f"{left},{right}")
            for left, right in itertools.pairwise(row)
        )
        if len(row) > width and (split or _filled(row[width:])):
            findings.error(_LONG_ROW.format(found=len(row), expected=width), grid.place(offset))
    short = [offset for offset in odd if len(grid.rows[offset]) < needed]
    if short:
        message = _SHORT_ROW.format(found=len(grid.rows[short[0]]), expected=width, n=len(short))
        findings.warn(message, grid.place(short[0]))
