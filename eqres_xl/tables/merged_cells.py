"""Cells merged down over several rows, of which a workbook stores only the first."""

from __future__ import annotations

import numpy as np

from eqres_xl.spec import units
from eqres_xl.spec.text import Text
from eqres_xl.tables.numbers import is_money
from eqres_xl.tables.table import Table, last_marked

_SHARED = Text(
    "Cells of this column are merged over several rows, and are read as the value of each.",
    "この列には複数の行にまたがる結合セルがあり、各行に同じ値があるものとして読みました。",
)
_SHARED_MONEY = Text(
    "This cell is merged with the one above, so it is unclear how much of the sum is this row's. Give each "
    "row its own, or put them in one row.",
    "上のセルと結合されているため、この行の金額が判断できません。行ごとに金額を入力するか、1行にまとめてください。",
)
_SHARED_AREA = Text(
    "An area is merged over several buildings, and is read as that of the first alone.",
    "複数の建物にまたがって結合された面積は、最初の建物だけの値として読みました。",
)
_MAYBE_MERGED = Text(
    "A blank that follows a part share is read as 100% ({n:,} in all, from here). If the cells were merged, "
    "type the share for each building. If it is wholly owned, type 100%.",
    "持分が 100% 未満の建物に続く空欄（ここから計 {n:,} 件）は、100% として読みました。"
    "結合セルであれば建物ごとに持分を、単独所有であれば 100% を入力してください。",
)


def share_merged(table: Table) -> None:
    """Give a merged cell's value to each row that it spans, once the rows of one building are gathered."""
    if table.grid.merged is None:
        _warn_of_blank_shares(table)
        return
    for key, column in table.columns.items():
        spans = [span for span in table.grid.merged if span.left == column.index and span.bottom > span.top]
        if not spans or key == table.spec.unique:
            continue
        given = table.given(key)
        source = np.arange(len(table))  # the row whose value each row takes
        for span in spans:
            first, end = np.searchsorted(table.rows, [span.top, span.bottom + 1])
            if end > first and table.rows[first] == span.top and given[first]:
                source[first:end] = first
        covered = ~given & given[source]
        if not covered.any():
            continue
        if is_money(column.field):
            table.reject(covered, key, _SHARED_MONEY)
        elif column.field.unit is units.AREA:
            table.findings.warn(_SHARED_AREA, table.place(None, key))
        else:
            table[key][covered] = table[key][source[covered]]
            table.filled[key] = given | covered
            table.findings.warn(_SHARED, table.place(None, key))


def _warn_of_blank_shares(table: Table) -> None:
    """Warn of a blank under a part share. In a file that shows no merging, it may mean the share above."""
    if not table.has("ownership"):
        return
    given = table.given("ownership")
    above = last_marked(given)
    blanks = np.flatnonzero(~given & given[above] & (table["ownership"][above] < 1))
    if len(blanks):
        first = table.place(blanks[0], "ownership")
        table.findings.warn(_MAYBE_MERGED.format(n=len(blanks)), first)
