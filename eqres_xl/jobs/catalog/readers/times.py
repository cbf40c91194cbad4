"""Origin times as catalogues write them. A column keeps the clock of the first time zone that it names."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import CellError, clean, quoted
from eqres_xl.tables.years import EXCEL_EPOCH, parse_year

YEAR, MONTH, DAY, SECONDS = range(4)  # the rows of `Times.parts`

_NAN = math.nan
_LAST_YEAR = 3000  # a larger number is one of Excel's day numbers
_LAST_SERIAL = 400_000
_SECONDS_A_DAY = 86_400
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
_CLOCK = re.compile(
    r"(?:^|[ t_,]|(?<=日)|(?<=\d{4}[-/]\d\d[-/]\d\d))"
    r"(?P<half_ja>午前|午後)?(?P<hour>\d\d?)[:時]"
    r"(?:(?P<minute>\d\d?)(?:[:分](?:(?P<second>\d\d?(?:[.,]\d*)?)秒?)?)?)?"
    r"(?:頃|ごろ)? ?(?P<half_en>[ap]m)? ?(?P<zone>z|\(?(?:utc?|gmt|jst)\)?|[-+]\d\d(?::?\d\d)?)?$"
)
_YEAR_FIRST = re.compile(
    r"(-?\d{3,4}|\D{1,2}(?:\d\d?|元))(?:[-/.年] ?(?:(\d\d?)(?:[-/.月] ?(?:(\d\d?)日?)?)?)?)?"
)
_PACKED = re.compile(r"(\d{4})(\d\d)(\d\d)(?:t?(\d\d)(\d\d)(\d\d(?:\.\d+)?)?z?)?")
_YEAR_LAST = re.compile(r"(\d\d?)[-/.](\d\d?)[-/.](\d{4})")
_NAMED_MONTH = re.compile(rf"(?:(\d\d?)[-. ]*)?({'|'.join(_MONTHS)})[a-z]*[-. ]*(?:(\d\d?),? )?(\d{{4}})")
_NOT_A_TIME = Text(
    '"{cell}" is not a date or time. Write it year first, as in 1923-09-01 11:58.',
    "「{cell}」は日付・時刻として読めません。1923-09-01 11:58 のように年から書いてください。",
)


class Moment(NamedTuple):
    """What one cell says of a time. A part that it does not give is NaN."""

    year: float = _NAN
    month: float = _NAN
    day: float = _NAN
    seconds: float = _NAN  # since midnight; infinite for an impossible clock
    either_order: bool = False  # the year came last, so month and day may be the other way round
    zone: float = _NAN  # seconds ahead of UTC

    @property
    def parts(self) -> tuple[float, float, float, float]:
        return self.year, self.month, self.day, self.seconds


class Times(NamedTuple):
    """A column of times, parsed."""

    parts: Floats  # of shape (4, cells): year, month, day and seconds since midnight
    errors: dict[int, Text]  # by the cell's position
    order_unknown: bool  # the dates do not show whether month or day comes first, so both are NaN
    zones_differ: bool


def parse_times(cells: Sequence[Any]) -> Times:
    """Parse a column of dates, times or both.

    The column as a whole decides whether its numbers are years or Excel's day numbers, whether the month or
    the day comes first, and the time zone.
    """
    numbers = (cell for cell in map(_as_number, cells) if isinstance(cell, float))
    serials = any(_LAST_YEAR < number < _LAST_SERIAL for number in numbers)
    moments = []
    errors = {}
    for row, cell in enumerate(cells):
        try:
            moments.append(_parse_cell(cell, serials))
        except ValueError:
            moments.append(Moment())
            errors[row] = _NOT_A_TIME.format(cell=quoted(cell))
    year, month, day, seconds, either_order, zone = (
        np.array(moments, float).reshape(-1, len(Moment._fields)).T
    )
    order_unknown = _order_month_and_day(month, day, either_order > 0)
    for row in np.flatnonzero((month > 12) | (day > 31)).tolist():
        errors[row] = _NOT_A_TIME.format(cell=quoted(cells[row]))
    parts = np.array([year, month, day, seconds])
    zones_differ = _convert_to_first_zone(parts, zone)
    return Times(parts, errors, order_unknown, zones_differ)


def _order_month_and_day(month: Floats, day: Floats, ambiguous: Mask) -> bool:
    """Swap month and day in place where the day came first. Return True if the order cannot be told.

    A number above 12 shows the order. With none, or with one in each position, both become NaN.
    """
    day_first = (month[ambiguous] > 12).any()
    month_first = (day[ambiguous] > 12).any()
    if ambiguous.any() and day_first == month_first:
        month[ambiguous] = _NAN
        day[ambiguous] = _NAN
        return True
    if day_first:
        month[ambiguous], day[ambiguous] = day[ambiguous], month[ambiguous]
    return False


def _convert_to_first_zone(parts: Floats, zone: Floats) -> bool:
    """Convert the times in place to the first zone that is named. Return True if any was in another."""
    with_zone = np.flatnonzero(~np.isnan(zone))
    if not len(with_zone):
        return False
    first_zone = zone[with_zone[0]]
    in_other_zone = with_zone[zone[with_zone] != first_zone]
    for row in in_other_zone:
        parts[:, row] = _shifted(parts[:, row], first_zone - zone[row])
    return len(in_other_zone) > 0


def _shifted(parts: Floats, seconds: float) -> Sequence[float] | Floats:
    """Return the year, month, day and time of day that are `seconds` later."""
    try:
        midnight = datetime.datetime(int(parts[YEAR]), int(parts[MONTH]), int(parts[DAY]))
        return _from_datetime(midnight + datetime.timedelta(seconds=parts[SECONDS] + seconds)).parts
    except (ValueError, OverflowError):  # no complete date, or a wrong one that is reported later
        return parts


def _as_number(cell: Any) -> Any:
    """Return an integer, or text that is a short number, as a float. Return any other cell as it is."""
    if isinstance(cell, str):
        return float(cell) if re.fullmatch(r"\d{1,6}(?:\.\d+)?", cell) else cell
    return float(cell) if type(cell) is int else cell


def _parse_cell(cell: Any, serials: bool) -> Moment:
    """Parse one cell, or raise ValueError. With `serials`, a number is Excel's day number and not a year."""
    cell = _as_number(cell)
    match cell:
        case None:
            return Moment()
        case datetime.datetime():
            return _from_datetime(cell)
        case datetime.date():
            return Moment(cell.year, cell.month, cell.day)
        case datetime.time():
            return Moment(seconds=_time_of_day(cell))
        case datetime.timedelta():
            return Moment(seconds=cell.total_seconds() % _SECONDS_A_DAY)
        case float() if 0 <= cell < 1:
            return Moment(seconds=_SECONDS_A_DAY * cell)
        case float() if serials and 1 <= cell < _LAST_SERIAL:
            return _from_serial(cell)
        case float() if 1 <= cell <= _LAST_YEAR:
            return from_decimal_year(cell)
    return _parse_text(clean(quoted(cell)).casefold())


def _from_datetime(instant: datetime.datetime) -> Moment:
    return Moment(instant.year, instant.month, instant.day, _time_of_day(instant.time()))


def _time_of_day(time: datetime.time) -> float:
    return _seconds(time.hour, time.minute, time.second + time.microsecond / 1e6)


def _from_serial(days: float) -> Moment:
    """Convert one of Excel's day numbers. A whole number gives no time of day."""
    epoch = datetime.datetime.combine(EXCEL_EPOCH, datetime.time())  # a bare date would drop the fraction
    moment = _from_datetime(epoch + datetime.timedelta(days))
    if days % 1 == 0:
        return moment._replace(seconds=_NAN)
    return moment


def from_decimal_year(value: float) -> Moment:
    """Convert a year with a fraction, such as 1923.67. A whole number gives the year alone."""
    if value % 1 == 0:
        return Moment(value)
    year = math.floor(value)
    start = datetime.datetime(2000 + year % 400, 1, 1)  # the calendar repeats every 400 years
    year_length = start.replace(year=start.year + 1) - start
    return _from_datetime(start + year_length * (value - year))._replace(year=year)


def _parse_text(text: str) -> Moment:
    """Parse a date, a clock, or a date followed by a clock."""
    if packed := _PACKED.fullmatch(text):
        return _from_packed(packed)
    seconds = zone = _NAN
    if clock := _CLOCK.search(text):
        seconds = _clock_seconds(clock)
        if clock["zone"]:
            zone = _zone_offset(clock["zone"])
        text = text[: clock.start()].strip(", ")
    if not text:
        return Moment(seconds=seconds)
    return _parse_date(text)._replace(seconds=seconds, zone=zone)


def _from_packed(packed: re.Match[str]) -> Moment:
    """Convert digits with no separators, such as 19230901 or 19230901115832."""
    year, month, day, hour, minute, second = packed.groups()
    seconds = _NAN
    if hour:
        seconds = _seconds(float(hour), float(minute), float(second or 0))
    return Moment(float(year), float(month), float(day), seconds)


def _clock_seconds(clock: re.Match[str]) -> float:
    hour = float(clock["hour"])
    minute = float(clock["minute"] or 0)
    second = float((clock["second"] or "0").replace(",", "."))
    half_of_day = clock["half_ja"] or clock["half_en"]
    if half_of_day:
        hour %= 12
    if half_of_day in ("pm", "午後"):
        hour += 12
    return _seconds(hour, minute, second)


def _zone_offset(text: str) -> float:
    """Return the seconds by which a zone such as z, jst or +09:00 is ahead of UTC."""
    if text[0] not in "+-":
        return 9 * 3600 if "jst" in text else 0
    digits = text[1:].replace(":", "")
    offset = 3600 * int(digits[:2]) + 60 * int(digits[2:] or 0)
    return -offset if text[0] == "-" else offset


def _parse_date(text: str) -> Moment:
    """Parse a date with its year first, its year last, its month by name, or no separators."""
    if date := _YEAR_FIRST.fullmatch(text):
        year, month, day = date.groups()
        is_western = year.lstrip("-").isdigit()
        western_year = float(year) if is_western else parse_year(year)
        return Moment(western_year, float(month or _NAN), float(day or _NAN))
    if date := _YEAR_LAST.fullmatch(text):
        month, day, year = date.groups()
        return Moment(float(year), float(month), float(day), either_order=True)
    if date := _NAMED_MONTH.fullmatch(text):
        day_before, month, day_after, year = date.groups()
        return Moment(float(year), _MONTHS.index(month) + 1, float(day_before or day_after or _NAN))
    if date := _PACKED.fullmatch(text):
        return _from_packed(date)
    raise CellError(_NOT_A_TIME)


def _seconds(hour: float, minute: float, second: float) -> float:
    """Return the seconds since midnight, or infinity for an impossible clock such as 04:61:00."""
    if hour > 24 or minute > 60 or second > 61:
        return math.inf
    return 3600 * hour + 60 * minute + second
