"""A year that is spread over columns, as on forms: 元号, 年 and 月, or 西暦 beside a bare 和暦."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.spec.text import Text
from eqres_xl.tables.headers import cell_text, texts
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.names import Column
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.years import is_era

_GIVES_ERA = Text("The era of the year beside it", "隣の列の年の元号")


def join_eras(leftovers: Leftovers, cells: Cells) -> None:
    """Put its era's name before each year that is counted within an era.

    This changes the header's columns in `leftovers`, and their `cells`.
    """
    header = leftovers.header
    all_cells = leftovers.cells | cells
    for column in (*header.columns, *header.strays.values()):
        if column.field.naming.cells != "year" or column.role == "unlike":
            continue
        for era in (column.index - 1, column.index):  # The year's header may stand over either column.
            if _holds(all_cells.get(era), is_era) and _holds(all_cells.get(era + 1), _is_within_era):
                _join_era(column, era, all_cells, leftovers, cells)
    # Beside a column of whole years, one of years with no era is not needed.
    years = [column for column in leftovers.header.columns if column.field.naming.cells == "year"]
    bare = [column.index for column in years if _holds(cells[column.index], _is_within_era)]
    if len(bare) < len(years):
        for index in bare:
            leftovers.release(index, cells)


def _join_era(column: Column, era: int, all_cells: Cells, leftovers: Leftovers, cells: Cells) -> None:
    """Make one column of years from the eras at the index `era` and the numbers to their right."""
    number = era + 1
    pairs = zip(_texts(all_cells[era]), _texts(all_cells[number]), strict=True)
    joined = np.array([name + year if year else "" for name, year in pairs], dtype=object)
    # Beside them, 月 and 日 give no year.
    later = [c.index for c in leftovers.header.columns if c.field is column.field and c.index > number]
    months_and_days = [index for index in later if _holds(all_cells[index], _is_within_era)]
    for index in (era, number, *months_and_days):
        leftovers.release(index, cells)
    leftovers.adopt(replace(column, index=number, notes=(), role="whole"), joined, cells)
    leftovers.mark_used([era], _GIVES_ERA)


def _texts(cells: NDArray[Any]) -> list[str]:
    return [cell_text(cell) for cell in cells.tolist()]


def _is_within_era(text: str) -> bool:
    return bool(re.fullmatch(r"(?:\d\d?|元)(?:年度?|月|日)?", text))


def _holds(cells: NDArray[Any] | None, test: Callable[[str], bool]) -> bool:
    """Whether the column has text, and all of it passes the test. Only its first cells are tried."""
    if cells is None:
        return False
    sample = [text for text in texts(cells[:200].tolist()) if text.strip("-")]
    return bool(sample) and all(map(test, sample))
