"""What a building was designed to and is used for: its seismic code, and whether it is a warehouse."""

from __future__ import annotations

import datetime
import re
import unicodedata
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.buildings.columns import column, repeated
from eqres_xl.spec.standard_columns import NEW_CODE, OLD_CODE, USE_SEPARATORS, WAREHOUSE_WORDS
from eqres_xl.spec.standard_constants import NEW_CODE_COMPLETION, NEW_CODE_MONTH, NEW_CODE_YEAR
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import CellError, as_text, clean, quoted
from eqres_xl.tables.table import Table
from eqres_xl.tables.years import SERIALS, parse_year, serial_date

_NOT_A_DATE = Text(
    '"{cell}" is not a date. Write one such as 1981/6/1 or 昭和56年6月1日, or leave it blank.',
    "「{cell}」は日付として読めません。1981/6/1、昭和56年6月1日 のように入力するか、空欄にしてください。",
)
_NO_MONTH = Text(
    'The 1981 code applies to permits from 1 June 1981, and "{cell}" does not tell the month. Write the '
    "year, month and day in that order, or give the seismic code.",
    "新耐震基準は1981年6月1日以降の確認に適用されますが、「{cell}」では月がわかりません。"
    "年・月・日の順に入力するか、耐震基準を指定してください。",
)
_MONTH_AFTER_YEAR = re.compile(r"\D*(?:1981|56)\s*[年/.-]\s*(\d\d?)(?!\d).*|1981(\d\d)(?:\d\d)?")
_YEAR_FIRST = re.compile(
    r"(?:\d{4}|(?:[MTSHR]|明治|大正|昭和|平成|令和)(?:\d\d?|元))[年/.-]\d\d?(?:[月/.-](?:\d\d?日?)?)?"
)
DENIALS = ("以外", "非", "なし", "non-", "not ")


class Design(NamedTuple):
    """The seismic code of n buildings, and the dates that it follows from. Arrays have shape (n,)."""

    new_code: Mask
    old_code: Mask  # neither is true where the code is unknown
    stated: Mask  # by the seismic code or the permit date, and not presumed from the completion
    permit_year: Floats
    new_permit: Floats  # 1 from June 1981, 0 before, NaN with no date
    era_year: Floats  # the year that chooses the era's curves


def read_design(table: Table, rows: Mask) -> Design:
    """Find each building's code: from `seismic_code`, else the permit date, else the year of completion.

    `rows` are those whose loss model reads the code. For the others only their year of completion counts.
    """
    completed = column(table, "year")
    # Qu/Qun is a calculation of the 1981 code, so with no year it stands for that code.
    presumed_new = (completed >= NEW_CODE_COMPLETION) | (np.isnan(completed) & table.given("qu_qun"))
    presumed_old = completed < NEW_CODE_COMPLETION
    if not (table.has("seismic_code") or table.has("permit_date")):
        blank = repeated(np.nan, len(table))
        return Design(presumed_new, presumed_old, repeated(False, len(table)), blank, blank, completed)
    permit_year, new_permit = _permits(table, rows)
    code = column(table, "seismic_code")
    stated_new = rows & np.where(code == "", new_permit == 1, code == NEW_CODE)
    stated_old = rows & np.where(code == "", new_permit == 0, code == OLD_CODE)
    stated = stated_new | stated_old
    era_year = np.where(rows & np.isnan(completed), permit_year, completed)
    era_year[stated_new] = np.fmax(era_year[stated_new], NEW_CODE_YEAR)
    era_year[stated_old] = np.fmin(era_year[stated_old], NEW_CODE_YEAR - 1)
    new_code = np.where(stated, stated_new, presumed_new)
    old_code = np.where(stated, stated_old, presumed_old)
    return Design(new_code, old_code, stated, permit_year, new_permit, era_year)


def _permits(table: Table, rows: Mask) -> tuple[Floats, Floats]:
    """Return each permit's year, and 1 or 0 for whether it falls under the 1981 code. NaN is unknown."""
    year, month = np.full((2, len(table)), np.nan)
    cells = column(table, "permit_date")
    given = rows & table.given("permit_date")
    dates = {cell: _year_and_month(cell) for cell in set(cells[given].tolist())}
    for row in np.flatnonzero(given).tolist():
        year[row], month[row] = dates[cells[row]]
    decides_code = given & np.not_equal(cells, np.array(None)) & ~table.given("seismic_code")
    month_missing = (year == NEW_CODE_YEAR) & np.isnan(month)
    table.reject(
        decides_code & np.isnan(year), "permit_date", lambda row: _NOT_A_DATE.format(cell=quoted(cells[row]))
    )
    table.reject(
        decides_code & month_missing, "permit_date", lambda row: _NO_MONTH.format(cell=quoted(cells[row]))
    )
    new = (year > NEW_CODE_YEAR) | ((year == NEW_CODE_YEAR) & (month >= NEW_CODE_MONTH))
    return year, np.where(np.isnan(year) | month_missing, np.nan, new)


def _year_and_month(cell: Any) -> tuple[float, float]:
    """Return a date's year and month, or NaN for what is not stated. Text gives a month for 1981 alone."""
    if isinstance(cell, str) and re.fullmatch(r"\d{5}(?:\.0*)?", clean(cell)):
        cell = float(clean(cell))
    if isinstance(cell, int | float) and SERIALS[0] <= cell <= SERIALS[1]:
        cell = serial_date(cell)
    if isinstance(cell, datetime.date):
        return cell.year, cell.month
    try:
        year = parse_year(cell)
    except CellError:
        return np.nan, np.nan
    if not 1868 <= year <= 2200:
        return np.nan, np.nan
    if cell == 1981.1:  # As a number, it may have been typed as January or as October.
        return year, np.nan
    match = _MONTH_AFTER_YEAR.fullmatch(re.sub(r"\(.*?\)", "", clean(as_text(cell))))
    if match is None:
        return year, np.nan
    month = int(match[1] or match[2])
    if not 1 <= month <= 12:
        return year, np.nan
    return year, month


def permit_text(cell: Any) -> str:
    """Return a permit date as text for the live workbook: as it was typed, if the year comes first."""
    text = clean(as_text(cell))
    if re.fullmatch(r"\d{5}", text) and SERIALS[0] <= int(text) <= SERIALS[1]:
        cell = serial_date(int(text))
    if isinstance(cell, datetime.date):
        return f"{cell.year}/{cell.month}/{cell.day}"
    year, month = _year_and_month(cell)
    if np.isnan(year) or _YEAR_FIRST.fullmatch(text):
        return text
    if np.isnan(month):
        return f"{year:.0f}"
    return f"{year:.0f}/{month:.0f}"


def warehouses(table: Table) -> Mask:
    """True where a building's first use is a warehouse's: 倉庫・事務所 is one, and 事務所・倉庫 is not."""
    if not table.has("use"):
        return repeated(False, len(table))
    uses = table["use"].tolist()
    is_warehouse = {use: _is_warehouse(use) for use in set(uses)}
    return np.array([is_warehouse[use] for use in uses], dtype=bool)


def _is_warehouse(use: str) -> bool:
    first = unicodedata.normalize("NFKC", use).casefold()
    for separator in USE_SEPARATORS:
        first = first.split(separator)[0]
    return any(word in first for word in WAREHOUSE_WORDS) and not any(word in first for word in DENIALS)
