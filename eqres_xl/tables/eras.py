"""A year that is spread over columns, as on forms: 元号, 年 and 月, or 西暦 beside a bare 和暦."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.spec.text import Text
from eqres_xl.tables.headers import texts
from eqres_xl.tables.years import is_era

if TYPE_CHECKING:
    from eqres_xl.tables.leftovers import Leftovers

_GIVES_ERA = Text("The era of the year beside it", "隣の列の年の元号")


def join_eras(leftovers: Leftovers, cells: dict[int, NDArray[Any]]) -> None:
    """Gives each column of years within an era its era's name. Changes the header's columns, and `cells`."""
    header = leftovers.header
    years = [c for c in (*header.columns, *header.strays.values()) if c.field.naming.cells == "year"]
    everything = leftovers.cells | cells
    for column in years:
        for era in (column.index - 1, column.index):
            number = era + 1
            if column.role == "unlike" or not _holds(everything.get(era), is_era):
                continue
            if not _holds(everything.get(number), _is_within_era):
                continue
            pairs = zip(_texts(everything[era]), _texts(everything[number]), strict=True)
            joined = np.array([name + year if year else "" for name, year in pairs], dtype=object)
            # Beside them, 月 and 日 give no year.
            others = [c for c in leftovers.header.columns if c.field is column.field and c.index > number]
            days = [c.index for c in others if _holds(everything[c.index], _is_within_era)]
            for index in (era, number, *days):
                leftovers.release(index, cells)
            leftovers.adopt(replace(column, index=number, notes=(), role="whole"), joined, cells)
            leftovers.mark_used([era], _GIVES_ERA)
    years = [column for column in leftovers.header.columns if column.field.naming.cells == "year"]
    bare = [column.index for column in years if _holds(cells[column.index], _is_within_era)]
    if len(bare) < len(years):
        for index in bare:
            leftovers.release(index, cells)


def _texts(cells: NDArray[Any]) -> list[str]:
    return [texts([cell])[0] for cell in cells.tolist()]


def _is_within_era(text: str) -> bool:
    return bool(re.fullmatch(r"(?:\d\d?|元)(?:年度?|月|日)?", text))


def _holds(cells: NDArray[Any] | None, test: Any) -> bool:
    """Judged by the first of its cells."""
    sample = [text for text in texts(cells[:200].tolist()) if text.strip("-")] if cells is not None else []
    return bool(sample) and all(map(test, sample))
