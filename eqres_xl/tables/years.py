"""The Western year in a year, a Japanese era year or a date."""

from __future__ import annotations

import datetime
import re

from eqres_xl.places.spelling import with_digits
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import CellError, as_text, clean, quoted

# Excel's day numbers for 1927 to 2099. Smaller numbers are taken as years.
SERIALS = (10_000, 73_050)
EXCEL_EPOCH = datetime.date(1899, 12, 30)
# The year before each era's first, and its length.
_ERAS = {
    **dict.fromkeys(("明治", "明", "m", "meiji"), (1867, 45)),
    **dict.fromkeys(("大正", "大", "t", "taisho"), (1911, 15)),
    **dict.fromkeys(("昭和", "昭", "s", "showa"), (1925, 64)),
    **dict.fromkeys(("平成", "平", "h", "heisei"), (1988, 31)),
    **dict.fromkeys(("令和", "令", "r", "reiwa"), (2018, 99)),
}
_REST = r"(?:年度?|[-/.]|$)(?:\d{1,2}(?:月|[-/.]|$)(?:\d{1,2}日?)?)?(?:竣工|築|建築|完成|新築)?"
_MONTH = r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_ERA_YEAR = re.compile(rf"({'|'.join(_ERAS)})\.?(\d{{1,2}}|元){_REST}")
_YEAR_FIRST = re.compile(rf"(?:西暦)?(\d{{4}})(?:{_REST}|-{_MONTH}(?:-\d\d?)?)")
_YEAR_LAST = re.compile(rf"(?:(?:\d\d?[-/.]){{1,2}}|(?:\d\d?[-/.]?)?{_MONTH}[-/]?(?:\d\d?,)?)(\d{{4}})")
_FULL_DATE = re.compile(r"(\d{4}|\D+\d\d?|\D+元)[-/.年](\d\d?)[-/.月](\d\d?)日?")
_TIME = re.compile(r"[ t]\d\d?:\d\d.*")
_NOT_A_YEAR = Text(
    '"{cell}" is not a year. Write one such as 1975, 昭和50年 or 1975/3/1.',
    "「{cell}」は年として読めません。1975、昭和50年、1975/3/1 のように入力してください。",
)


def serial_date(number: float) -> datetime.date:
    """Return the date of one of Excel's day numbers, with any time of day dropped."""
    return EXCEL_EPOCH + datetime.timedelta(int(number))


def parse_year(cell: object) -> float:
    """Return the Western year of a year, an era year or a date. Raise CellError if the cell is none."""
    year = None
    if isinstance(cell, datetime.date):
        year = cell.year
    elif isinstance(cell, int | float):
        year = _numeric_year(cell)
    elif isinstance(cell, str) and len(cell) <= 100:
        year = _written_year(with_digits(clean(cell)).casefold())
    if year is None:
        raise CellError(_NOT_A_YEAR.format(cell=quoted(cell)))
    return float(year)


def is_era(text: str) -> bool:
    return clean(text).casefold().rstrip(".") in _ERAS


def parse_date(cell: object) -> datetime.date | None:
    """Return the date, if the cell gives a year, a month and a day in that order, or is an Excel date."""
    if isinstance(cell, datetime.date):
        return datetime.date(cell.year, cell.month, cell.day)
    text = _date_alone(clean(as_text(cell)[:100]).casefold())
    if re.fullmatch(r"\d{5}(?:\.\d*)?", text) and SERIALS[0] <= float(text) <= SERIALS[1]:
        return serial_date(float(text))
    parts = _FULL_DATE.fullmatch(text) or re.fullmatch(r"(\d{4})(\d\d)(\d\d)", text)
    if parts is None:
        return None
    year = _written_year(parts[1])
    if year is None:
        return None
    try:
        return datetime.date(year, int(parts[2]), int(parts[3]))
    except ValueError:
        return None


def _date_alone(text: str) -> str:
    """Remove a time of day, remarks in brackets, spaces and a leading apostrophe."""
    return re.sub(r"\(.*?\)|\s|^'", "", _TIME.sub("", text))


def _numeric_year(number: float) -> int | None:
    """Return the year of 1975, 1975.3 (March), 197503, 19750301 or one of Excel's day numbers."""
    if abs(number) < SERIALS[0]:
        return int(number)
    if SERIALS[0] <= number <= SERIALS[1]:
        return serial_date(number).year
    digits = re.fullmatch(r"([12]\d{3})(?:0[1-9]|1[0-2])(?:[0-3]\d)?", f"{number:.15g}")
    return int(digits[1]) if digits else None


def _written_year(text: str) -> int | None:
    if re.search(r"\d\s*\n\s*\d", _TIME.sub("", text)):
        return None  # two numbers
    text = _date_alone(text)
    if re.fullmatch(r"[12][,.]\d{3}", text):  # with a thousands separator
        return int(text[0] + text[2:])
    if re.fullmatch(r"-?\d+(?:\.\d+)?", text):
        return _numeric_year(float(text))
    era = _ERA_YEAR.fullmatch(text)
    if era:
        before, length = _ERAS[era[1]]
        year = 1 if era[2] == "元" else int(era[2])
        return before + year if 1 <= year <= length else None
    date = _YEAR_FIRST.fullmatch(text) or _YEAR_LAST.fullmatch(text)
    return int(date[1]) if date else None
