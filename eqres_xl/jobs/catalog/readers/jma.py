"""The 96-column hypocentre records of JMA's Seismological Bulletin, in its hypocentre and intensity files."""

from __future__ import annotations

import math
import re
from contextlib import suppress
from functools import lru_cache

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.catalog import columns
from eqres_xl.jobs.catalog.readers.records import Column, Parser, Records, integer_format
from eqres_xl.jobs.catalog.readers.rows import Rows
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text

_HYPOCENTRE = re.compile(rb"[A-Z]\d{4}[\d ]{8}")
_STATION = re.compile(rb"\d{7} ")  # the intensity at one station, which follows its earthquake
_NOT_EARTHQUAKES = (b"3", b"4")  # in column 61: artificial, and eruptions or other
_SHORTEST = 55  # up to the magnitude's type; an editor may have trimmed the blanks after it
_NOT_A_RECORD = Text(
    "This line is not a JMA hypocentre record: it is cut short, or out of step with the 96 columns. "
    "Restore it from the original file, or start it with # to pass over it.",
    "この行は気象庁の震源レコードとして読めません（途中で切れているか、96桁の桁位置がずれています）。"
    "元のファイルから復元するか、行頭に # を付けて読み飛ばしてください。",
)


def _fixed_point(decimals: int) -> Parser:
    """Return a parser for which trailing blanks are undetermined decimals: with two, " 553 " is 55.3."""
    parse_digits = integer_format(10**decimals)

    def parse(text: bytes) -> float | None:
        digits = text.rstrip(b" ")
        if len(text) - len(digits) > decimals:
            return None
        return parse_digits(digits.ljust(len(text), b"0"))

    return parse


def _degrees(text: bytes) -> float | None:
    """Parse whole degrees. The sign may stand apart from the digits, and "- 0" keeps it."""
    match = re.fullmatch(rb" *(-?) *(\d+)", text)
    return float(match[1] + match[2]) if match else None


def _magnitude(text: bytes) -> float | None:
    """Parse a magnitude in tenths. Below zero, -1 is -0.1, A0 is -1.0, B0 is -2.0 and C0 is -3.0."""
    if re.fullmatch(rb"[ABC]\d", text):
        return -(10 * (b"ABC".index(text[0]) + 1) + int(text[1:])) / 10
    return integer_format(10)(text)


_DATE = (
    Column(columns.YEAR.label, 2, 5, integer_format(), 1, columns.YEAR.maximum),
    Column(columns.MONTH.label, 6, 7, integer_format(), 1, 12, math.nan),
    Column(columns.DAY.label, 8, 9, integer_format(), 1, 31, math.nan),
)
_CLOCK = (
    Column(columns.HOUR.label, 10, 11, integer_format(), 0, 24, math.nan),
    Column(columns.MINUTE.label, 12, 13, integer_format(), 0, 60, math.nan),
    Column(columns.SECOND.label, 14, 17, _fixed_point(2), 0, 61, 0.0),
)
_LAT_DEGREES = Column(LAT.label, 22, 24, _degrees, -89, 89, math.nan)
_LON_DEGREES = Column(LON.label, 33, 36, _degrees, -180, 180, math.nan)
_DEPTH = Column(columns.DEPTH.label, 45, 49, _fixed_point(2), 0, columns.DEPTH.maximum, math.nan)
_MAGNITUDE = Column(columns.MAGNITUDE.label, 53, 54, _magnitude, -4, columns.MAGNITUDE.maximum, math.nan)


def is_jma(records: Records) -> bool:
    start = Records(records.lines[:20], records.numbers[:20], records.origin)
    return _hypocentres(start).resemble(_HYPOCENTRE) and b"," not in start.lines[0][:50]


def read_jma(records: Records, findings: Findings) -> Rows:
    """Read the hypocentre records, and pass over the stations' intensities between them."""
    records = _hypocentres(records)
    aligned = np.array([_is_aligned(line) for line in records.lines], dtype=bool)
    records.reject(~aligned, _NOT_A_RECORD, findings)
    records = records.take(aligned)
    year, month, day = (records.read(column, findings) for column in _DATE)
    # Errors in the clock are dropped: old records have such as 16:91, and a rate needs only the date.
    hour, minute, second = (records.read(column, Findings()) for column in _CLOCK)
    rows = Rows(
        format="jma",
        year=year,
        month=month,
        day=day,
        seconds=3600 * hour + 60 * minute + second,
        lat=_angle(records, _LAT_DEGREES, findings),
        lon=_angle(records, _LON_DEGREES, findings),
        magnitude=records.read(_MAGNITUDE, findings),
        depth=records.read(_DEPTH, findings),
        region=[_region(line[68:]) for line in records.lines],
        not_earthquake=np.array([line[60:61] in _NOT_EARTHQUAKES for line in records.lines], dtype=bool),
    )
    rows.check_dates(lambda mask, message: records.reject(mask, message, findings))
    return rows


def _hypocentres(records: Records) -> Records:
    return records.take(not _STATION.match(line) for line in records.lines)


def _is_aligned(line: bytes) -> bool:
    """Whether a line keeps to the columns.

    Column 55 holds the magnitude's type as a letter, unless the magnitude is blank too. A character lost
    or gained would move a digit into that column, or the letter out of it.
    """
    return len(line) >= _SHORTEST and line[:1].isupper() and (line[54:55].isalpha() or line[52:55] == b"   ")


def _angle(records: Records, degrees: Column, findings: Findings) -> Floats:
    """Read whole degrees and the minutes that follow them, as decimal degrees."""
    minutes = Column(degrees.label, degrees.last + 1, degrees.last + 4, _fixed_point(2), 0, 60, 0.0)
    whole_degrees = records.read(degrees, findings)
    return whole_degrees + np.copysign(records.read(minutes, findings) / 60, whole_degrees)


@lru_cache(maxsize=4096)
def _region(tail: bytes) -> str:
    """Return the region's name. It fills 22 bytes of Shift JIS, even in a file since saved as UTF-8."""
    with suppress(UnicodeDecodeError):
        tail = tail.decode("utf-8").encode("cp932", "replace")
    return "".join(filter(str.isprintable, tail[:22].decode("cp932", "ignore"))).strip()
