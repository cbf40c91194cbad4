"""A site's row that holds the total of its wings' rows, and must not be counted beside them."""

from __future__ import annotations

import re

import numpy as np

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec.text import Text
from eqres_xl.tables.listing import listed_rows, warn_of_rows
from eqres_xl.tables.packed import all_text
from eqres_xl.tables.scales import cost_keys
from eqres_xl.tables.spelling import clean
from eqres_xl.tables.spread import PLACE_KEYS
from eqres_xl.tables.table import Table, last_marked

_ROUNDED = 2e-3  # by which a total may differ from the sum of costs that were rounded one by one
_EXACT = 1e-5  # where nothing but the sum shows a total, since in a long list some rows add up by chance
_MAX_DEPTH = 3  # a site, its buildings and their wings
_MAX_PARTS = 500

_INDENT = " \u3000\xa0・･-－―─└┗├┣→>＞∟"
_OF_WHICH = re.compile(r"[(（]?(?:うち|内訳|of which)")
_WING = re.compile(
    r".*棟|.*校舎|第?\d+(?:号館|期|工場|倉庫)|[本別新旧東西南北a-z]館|体育館|屋内運動場|事務所|倉庫|工場|車庫|守衛所|食堂|"
    r"(?:wing|block|building|bldg\.?) ?\w{1,2}|annex"
)

_LEFT_OUT_AS_TOTAL = Text(
    "Each of these has the summed cost of the rows under it, and is left out as their total: {rows}.",
    "次の行は価格がその下の行の合計に等しいため、集計行とみなして除きました: {rows}。",
)
_COUNTED_TWICE = Text(
    "These rows look like parts of a row next to them, and are counted beside it: {rows}. If they are, "
    "remove either the whole or its parts.",
    "次の行は隣の行の内訳のようですが、別の建物として重ねて数えています: {rows}。"
    "内訳であれば、全体の行か内訳の行のどちらかを除いてください。",
)


def leave_out_site_totals(table: Table) -> Table:
    """Leave out each row that the layout and the costs both show to be the total of those under it.

    Where only one of the two shows it, all the rows count, with a warning.
    """
    if not cost_keys(table.spec) & table.columns.keys() or not table.has("name") or len(table) < 2:
        return table
    layout = _Layout(table)
    for _ in range(_MAX_DEPTH):
        totals = layout.totals()
        if not totals:
            break
        for total, parts in totals.items():
            _hand_down_place(table, total, parts)
        warn_of_rows(table, _LEFT_OUT_AS_TOTAL, list(totals))
        table = table.without(list(totals))
        layout = _Layout(table)
    runs = _runs(layout.possible_parts())
    if runs:
        table.findings.warn_and_advise(_COUNTED_TWICE.format(rows=listed_rows(table, runs)), table.place())
    return table


class _Layout:
    """The costs, indents and places of a table's rows, which show which rows are totals of others."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._costs = _costs(table)
        self._indents = _indents(table)
        self._places = _place_numbers(table)

    def totals(self) -> dict[int, range]:
        """Return the rows that are totals, each with its parts. Of nested totals, only the innermost."""
        last = _ends_of_sums(self._costs, _ROUNDED)
        rows = np.flatnonzero(last >= 0)
        indented = self._indents[rows + 1] > self._indents[rows]
        several_at_one_place = (last[rows] > rows + 1) & self._at_one_place(rows, last[rows])
        rows = rows[indented | several_at_one_place]
        sums = {row: range(row + 1, last[row] + 1) for row in rows.tolist()}
        totals = {total: parts for total, parts in sums.items() if self._are_parts(total, parts)}
        return {total: parts for total, parts in totals.items() if totals.keys().isdisjoint(parts)}

    def _at_one_place(self, first: Ints, last: Ints) -> Mask:
        return np.asarray(self._places[first] == self._places[last])

    def _are_parts(self, total: int, parts: range) -> bool:
        """Whether the rows are indented under the other, numbered 1-2 under its 1, or named as its wings."""
        table = self._table
        if (self._indents[parts.start : parts.stop] > self._indents[total]).all():
            return True
        if table.has("id") and all(table["id"][part].startswith(table["id"][total] + "-") for part in parts):
            return True
        site, *names = (clean(table["name"][row]).casefold() for row in (total, *parts))
        if not site:
            return False
        if all(name != site and name.startswith(site) for name in names):
            return True
        return not _WING.fullmatch(site) and all(_WING.fullmatch(n) or _OF_WHICH.match(n) for n in names)

    def possible_parts(self) -> Mask:
        """Mark the rows named うち…, indented under a cost, or adding up to a neighbour at one place."""
        table = self._table
        size = len(table)
        names = table["name"].tolist()
        parts = np.zeros(size, dtype=bool)
        if _OF_WHICH.search("".join(names)):
            parts[1:] = [bool(_OF_WHICH.match(name)) for name in names[1:]]
        outermost = self._indents == self._indents.min()
        head = last_marked(outermost)
        parts |= ~outermost & outermost[head] & (self._costs[head] > 0)
        if not any(map(table.has, PLACE_KEYS)):
            return parts
        for order in (np.arange(size), np.arange(size)[::-1]):  # the total may be above or below
            last = _ends_of_sums(self._costs[order], _EXACT)
            rows = np.flatnonzero(last > np.arange(size) + 1)
            for row in rows[self._at_one_place(order[rows], order[last[rows]])].tolist():
                parts[order[row + 1 : last[row] + 1]] = True
        return parts


def _costs(table: Table) -> Floats:
    """Return each row's total cost: as given, or else the sum of its components' costs."""
    total = next(field for field in table.spec.fields if field.naming.total_of)
    parts = sum(np.nan_to_num(table[key]) for key in total.naming.total_of if table.has(key))
    if not table.has(total.key):
        return np.asarray(parts)
    return np.where(np.isnan(table[total.key]), parts, table[total.key])


def _ends_of_sums(costs: Floats, tolerance: float) -> Ints:
    """For each row whose cost is the sum of the rows right after it, return the last of those; else -1."""
    running = np.cumsum(costs)
    last = np.minimum(np.searchsorted(running, running + costs * (1 - tolerance)), len(costs) - 1)
    equal = (costs > 0) & (np.abs(running[last] - running - costs) <= costs * tolerance)
    return np.where(equal & (last - np.arange(len(costs)) <= _MAX_PARTS), last, -1)


def _indents(table: Table) -> Ints:
    """Return the number of spaces or marks before each name, as it was typed."""
    names = table.raw_cells("name")
    if not re.search(f"\n[{re.escape(_INDENT)}]", "\n" + all_text(names)):
        return np.zeros(len(table), dtype=np.int64)
    counts = [len(cell) - len(cell.lstrip(_INDENT)) if type(cell) is str else 0 for cell in names.tolist()]
    return np.where(table.given("name"), counts, 0)


def _place_numbers(table: Table) -> Ints:
    """Number the places: the number grows where a row gives another than the one above. Blanks do not."""
    moved = np.zeros(len(table), dtype=bool)
    for key in filter(table.has, PLACE_KEYS):
        rows = np.flatnonzero(table.given(key))
        moved[rows[1:]] |= table[key][rows[1:]] != table[key][rows[:-1]]
    return np.cumsum(moved)


def _hand_down_place(table: Table, total: int, parts: range) -> None:
    """Give a site's place to its parts that have none, since it is often written in the site's row alone."""
    keys = [key for key in PLACE_KEYS if table.has(key)]
    # This runs once for each total, so it looks at the parts alone and not at the whole table.
    rows = [row for row in parts if not any(table.given(key)[row] for key in keys)]
    for key in keys:
        if table.given(key)[total]:
            table.put(key, rows, table[key][total], table.columns[key])


def _runs(rows: Mask) -> list[list[int]]:
    """Group the marked rows into runs of neighbours."""
    marked = np.flatnonzero(rows)
    return [run.tolist() for run in np.split(marked, np.flatnonzero(np.diff(marked) > 1) + 1) if len(run)]
