"""A retrofit that a ledger records as finished, which must not be taken for a plan."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Mask
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import blank_value
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.listing import warn_of_rows
from eqres_xl.tables.packed import all_text
from eqres_xl.tables.spelling import CellError, clean, plain
from eqres_xl.tables.table import Table
from eqres_xl.tables.years import parse_year

_PREFIX = "retrofit_"
_AFTER = "retrofit_is_value"
_PASSING_IS = 0.6  # which a diagnosis usually requires
_FIRST_YEAR = 1950  # a smaller number in such a column is no year of a retrofit

# The headers of columns that say when, or whether, the work was done.
_ABOUT_WORK = re.compile(
    r"(?:耐震(?:補強|改修|化|対策)|補強|改修|耐震(?=工事)|(?:seismic)?retrofit(?:ted)?)(?:補強|改修|工事|等)*の?"
    r"(?:(?:実施|完了|竣工|施工)?(?:年度?|年月日?|日|時期|year|date)(?:西暦|和暦)?|(?:実施)?の?(?:状況|有無)|実施|履歴|済み?|status|done)?"
    r"|(?:工事|実施|完了|施工)+(?:年度?|年月日?|日|時期|状況)|yearofretrofit"
)
_SEISMIC = re.compile(r"耐震|補強|retrofit")
_DONE = re.compile(
    r"(?:耐震)?(?:補強|改修|工事|実施|対策)*(?:済み?|完了)|実施|あり|有り?|[○〇◯●]|yes|done|completed?"
)
_SAYS_DONE = re.compile(r"(?:耐震(?:補強|改修|化)|補強)(?:工事)?を?(?:実施)?(?:済|完了)|\b[Rr]etrofitted")
_SAYS_REFURBISHED = re.compile(r"^(?:改修|工事|対策)(?:済み?|完了)$")
_YEAR_IN_ERA = re.compile(r"[1-9]\d?(?:\.0)?(?:年度?)?")
_NOT_YET = re.compile(r"予定|計画|検討|目標|見込|未(?!満)|一部|plan|target|\bnot\b")

_TAKEN_AS_DONE = Text(
    "By the table the retrofit is finished (補強済), so the Is value after it is taken as the present one, "
    "and no further retrofit is assessed: {rows}. If it is a plan, write 予定 beside its year or status.",
    "表の記載から耐震補強済と判断し、補強後の Is値を現状の値として使いました"
    "（補強の効果は評価しません）: {rows}。"
    "計画であれば、年度や状況に「予定」と書き添えてください。",
)
_SEEMS_DONE = Text(
    "These seem to be retrofitted already (補強済), but nothing is credited for it: {rows}. If the work is "
    'finished, give the Is value after it in the column "Is value".',
    "次の建物は耐震補強済のようですが、補強の効果は見込んでいません: {rows}。"
    "工事が完了していれば、補強後の Is値を「Is値」の列に入力してください。",
)
_SHOWS_FINISHED = Text("Shows that a retrofit is finished", "補強済かどうかの判定")
_ONLY_AFTER = Text(
    "The table gives an Is value only after a retrofit, which is taken as a plan. If the work is finished "
    '(補強済), head the column "Is value".',
    "Is値が補強後の列にしかないため、補強は計画として扱いました。"
    "補強済であれば、見出しを「Is値」に変えてください。",
)


def apply_finished_retrofits(table: Table, leftovers: Leftovers) -> None:
    """Use the values after a retrofit where the work is plainly done. Warn where it only may be."""
    if _AFTER not in table.spec.by_key:
        return
    evidence = _Evidence(table, leftovers)
    done = evidence.done
    some_work = evidence.some_work
    after = table.given(_AFTER)
    # A cost, or a header such as 補強後Is値(計画), speaks for a plan.
    planned = table.given("retrofit_cost") & ~done
    if _NOT_YET.search(table.header(_AFTER).casefold()):
        planned[:] = True
    finished = (done | some_work) & after & ~planned
    uncredited = done & ~after & ~_passes_diagnosis(table)
    uncredited |= (done | some_work | evidence.unclear) & after & ~finished
    warn_of_rows(table, _TAKEN_AS_DONE, np.flatnonzero(finished).tolist())
    warn_of_rows(table, _SEEMS_DONE, np.flatnonzero(uncredited).tolist())
    if (after & ~finished & ~uncredited & ~planned).any() and not table.has("is_value"):
        table.findings.warn_and_advise(_ONLY_AFTER, table.place(None, _AFTER))
    if finished.any():
        _finish(table, finished)
        leftovers.mark_used(evidence.columns, _SHOWS_FINISHED)


class _Evidence:
    """What the table says of each row's retrofit."""

    def __init__(self, table: Table, leftovers: Leftovers) -> None:
        self.done = np.zeros(len(table), dtype=bool)  # a seismic retrofit is finished
        self.some_work = self.done.copy()  # some work is finished, which may be any refurbishment
        self.unclear = self.done.copy()  # something was done, or has a year with no era
        self.columns: list[int] = []  # the leftover columns that show finished work
        for key in filter(table.has, ("name", "is_value", "seismic_code", "use")):
            self.done |= _cells_saying(table.raw_cells(key), _SAYS_DONE)
        header = leftovers.header
        for index, cells in leftovers.cells.items():
            if index not in header.named and not _NOT_YET.search(header.text(index).casefold()):
                self._add(index, header.names(index), cells)

    def _add(self, index: int, names: list[str], cells: NDArray[Any]) -> None:
        """Add what a leftover column says. `names` are the forms of its header, from `Header.names`."""
        name = next(filter(_ABOUT_WORK.fullmatch, names), "")
        if not name or ("診断" in names[0] and not _SEISMIC.search(name)):
            self.done |= _cells_saying(cells, _SAYS_DONE)
            self.some_work |= _cells_saying(cells, _SAYS_REFURBISHED)
            return
        past = _cells_where(cells, _is_past)
        if _SEISMIC.search(name):
            self.done |= past
        elif name == names[0] and not name.startswith("実施"):
            self.some_work |= past
        else:  # a group above it, or a column beside it, may say that it is other work
            self.unclear |= past
        self.unclear |= _cells_where(cells, lambda cell: bool(_YEAR_IN_ERA.fullmatch(clean(cell))))
        if past.any():
            self.columns.append(index)


def _passes_diagnosis(table: Table) -> Mask:
    """An Is value that passes a diagnosis is taken to be the one after the work."""
    return np.asarray(table["is_value"] >= _PASSING_IS)


def _cells_where(cells: NDArray[Any], test: Callable[[str], bool]) -> Mask:
    """Return True where a cell's text passes the test, which is run once for each different text."""
    texts = [str(cell) for cell in cells.tolist()]
    passing = set(filter(test, set(texts)))
    return np.array([text in passing for text in texts], dtype=bool)


def _cells_saying(cells: NDArray[Any], phrase: re.Pattern[str]) -> Mask:
    """Return True where a cell holds a phrase of finished work, and does not qualify it."""
    written = all_text(cells)
    if not any(word in written for word in ("済", "完了", "etrofitted")):  # quicker than any pattern
        return np.zeros(len(cells), dtype=bool)
    return _cells_where(cells, lambda cell: bool(phrase.search(cell) and not _NOT_YET.search(cell)))


def _is_past(cell: str) -> bool:
    """Whether a cell says that the work is done, or gives only years that are over."""
    text = clean(cell).casefold()
    if _NOT_YET.search(text):
        return False
    if _DONE.fullmatch(plain(re.sub(r"\(.*\)", "", text))) or _SAYS_DONE.search(text):
        return True
    try:
        years = [parse_year(part) for part in re.split(r"[~〜・、]", re.sub(r"実施|済み?|完了", "", text))]
    except CellError:
        return False
    return min(years) > _FIRST_YEAR and max(years) < datetime.date.today().year


def _finish(table: Table, rows: Mask) -> None:
    """Each column for after the retrofit takes its twin's place, and the retrofit's own columns go blank."""
    for key, column in list(table.columns.items()):
        if not key.startswith(_PREFIX):
            continue
        moved = np.flatnonzero(rows & table.given(key)).tolist()
        twin = key.removeprefix(_PREFIX)
        if twin in table.spec.by_key:
            table.put(twin, moved, table[key][moved], column)
        table[key][moved] = blank_value(column.field)
        table.filled[key] = table.given(key) & ~rows
