"""ERISA-P's three files: earthquakes, map lines and active faults (Tomatsu, Katayama and Nagata, Table 1).

A file whose values are separated by blanks or tabs, in no fixed columns, is first rewritten in fixed ones.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.catalog import columns
from eqres_xl.jobs.catalog.readers.records import Column, Records, integer_format, real_format
from eqres_xl.jobs.catalog.readers.rows import Rows
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import Field
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text

Lines = tuple[Floats, Floats]  # latitudes and longitudes of polylines, separated by NaN

_MISFIT = Text(
    "This line does not fit ERISA-P's format, {format}. Correct it, or start it with # to pass over it.",
    "この行は ERISA-P の書式（{format}）に合いません。修正するか、行頭に # を付けて読み飛ばしてください。",
)
_PEN_UP = 3


class _Layout(NamedTuple):
    description: Text
    widths: tuple[tuple[int, ...], ...]  # each set of column widths that files use; the last is the widest
    split: Callable[[bytes], list[bytes]] = bytes.split


def _split_earthquake(line: bytes) -> list[bytes]:
    """Split a line at its blanks. From 100°E on, the longitude runs into the date, and is cut from it."""
    values = line.split()
    if len(values) == 5 and len(values[2]) >= 8:
        values[2:3] = values[2][:-5], values[2][-5:]
    return values


def _split_point(line: bytes) -> list[bytes]:
    """Split a line at its blanks. A longitude of six digits runs into the latitude, and is cut from it."""
    values = line.split()
    if len(values) == 2 and len(values[1]) == 11:
        values[1:] = values[1][:5], values[1][5:]
    return values


def _split_fault(line: bytes) -> list[bytes]:
    """Split a line at its blanks. Outside fixed columns, an angle with no point is in whole degrees."""
    number, *angles = line.split()
    with_points = [angle if b"." in angle else angle + b"." for angle in angles]
    return [number, *with_points]


_EARTHQUAKES = _Layout(
    Text(
        "six numbers of 5 characters: number, year, month and day, then longitude, latitude and magnitude "
        "× 100",
        "5桁の整数6個: 番号、年、月日、経度×100、緯度×100、マグニチュード×100",
    ),
    ((5, 5, 5, 5, 5, 5),),
    _split_earthquake,
)
# The table gives the longitude 5 columns, but its own sample, 141980, needs 6.
_MAP = _Layout(
    Text(
        "2 or 3 in 2 characters, latitude × 1000 in 5, longitude × 1000 in 5 or 6",
        "2桁の 2 または 3、5桁の緯度×1000、5桁または6桁の経度×1000",
    ),
    ((2, 5, 5), (2, 5, 6), (2, 6, 6), (2, 7, 7)),
    _split_point,
)
_FAULTS = _Layout(
    Text(
        "a number of 5 characters, then the longitude and latitude of each end in 10",
        "5桁の番号に続き、始点と終点の経度・緯度を各10桁",
    ),
    ((5, 10, 10, 10, 10),),
    _split_fault,
)
WHOLE_NUMBERS = re.compile(rb"(?=.{6})[-\d \t]+$")
_FAULT_NUMBERS = re.compile(rb"(?=.*\d[ \t]+-?\d)[-\d. \t]+$")


def _parse_month_and_day(text: bytes) -> float | None:
    """Parse 100 × month + day."""
    value = integer_format()(text)
    if value is not None and 0 <= value <= 1231 and value % 100 <= 31:
        return value
    return None


_HUNDREDTHS = integer_format(100)
_YEAR = Column(columns.YEAR.label, 6, 10, integer_format(), columns.YEAR.minimum, columns.YEAR.maximum)
_MONTH_AND_DAY = Column(Text("Month and day", "月日"), 11, 15, _parse_month_and_day, blank=0.0)
_LON = Column(LON.label, 16, 20, _HUNDREDTHS, LON.minimum, LON.maximum, math.nan)
_LAT = Column(LAT.label, 21, 25, _HUNDREDTHS, LAT.minimum, LAT.maximum, math.nan)
_MAGNITUDE = Column(columns.MAGNITUDE.label, 26, 30, _HUNDREDTHS, 0, columns.MAGNITUDE.maximum, math.nan)


def is_erisa_earthquakes(records: Records) -> bool:
    return records.resemble(WHOLE_NUMBERS) and not _has_header(records) and len(records.lines[0]) > 12


def is_erisa_faults(records: Records) -> bool:
    return records.resemble(_FAULT_NUMBERS) and not _has_header(records)


def _has_header(records: Records) -> bool:
    """Whether the first lines hold words. Only a header sets a table of numbers apart from these formats."""
    return any(re.search(rb"[A-Za-z]{3}|[\x80-\xff]{4}", line[:200]) for line in records.lines[:5])


def read_erisa_earthquakes(records: Records, findings: Findings) -> Rows:
    """Read the earthquake file, which gives neither depths nor times of day."""
    records, _ = _in_fixed_columns(records, _EARTHQUAKES, findings)
    year = records.read(_YEAR, findings)
    month, day = np.divmod(records.read(_MONTH_AND_DAY, findings), 100)
    lon = records.read(_LON, findings)
    lat = records.read(_LAT, findings)
    magnitude = records.read(_MAGNITUDE, findings)
    magnitude[magnitude == 0] = np.nan  # Fortran makes no difference between 0 and a blank
    seconds = np.full_like(year, np.nan)
    rows = Rows("erisa", year, month, day, seconds, lat, lon, magnitude)
    rows.check_dates(lambda mask, message: records.reject(mask, message, findings))
    return rows


def read_erisa_map(records: Records, findings: Findings) -> Lines:
    """Read the map file, which holds a plotter's moves. A point reached with the pen up starts a line."""
    records, (_, lat_width, lon_width) = _in_fixed_columns(records, _MAP, findings)
    lat_end = 2 + lat_width
    thousandths = integer_format(1000)
    pen_column = Column(Text("Pen flag", "ペンの上下"), 1, 2, integer_format(), 2, _PEN_UP)
    lat_column = Column(LAT.label, 3, lat_end, thousandths, LAT.minimum, LAT.maximum)
    lon_column = Column(LON.label, lat_end + 1, lat_end + lon_width, thousandths, LON.minimum, LON.maximum)
    pen = records.read(pen_column, findings)
    lat = records.read(lat_column, findings)
    lon = records.read(lon_column, findings)
    starts = np.flatnonzero(pen[1:] == _PEN_UP) + 1
    return np.insert(lat, starts, np.nan), np.insert(lon, starts, np.nan)


def read_erisa_faults(records: Records, findings: Findings) -> Lines:
    """Read the active fault file, which has a straight segment on each line."""
    records, _ = _in_fixed_columns(records, _FAULTS, findings)

    def read_angle(field: Field, first: int) -> Floats:
        column = Column(field.label, first, first + 9, real_format(5), field.minimum, field.maximum)
        return records.read(column, findings)

    start_lon = read_angle(columns.START_LON, 6)
    start_lat = read_angle(columns.START_LAT, 16)
    end_lon = read_angle(columns.END_LON, 26)
    end_lat = read_angle(columns.END_LAT, 36)
    return segments(start_lat, end_lat), segments(start_lon, end_lon)


def segments(start: Floats, end: Floats) -> Floats:
    """Return one coordinate of straight segments as a polyline: start, end and NaN for each."""
    return np.column_stack([start, end, np.full_like(start, np.nan)]).ravel()


def _in_fixed_columns(
    records: Records, layout: _Layout, findings: Findings
) -> tuple[Records, tuple[int, ...]]:
    """Return the lines in fixed columns, and the columns' widths. A line that does not fit is an error."""
    lines = [line.rstrip(b" \t\x1a") for line in records.lines]
    sample = lines[:50]

    def count_fitting(widths: tuple[int, ...]) -> int:
        return sum(_is_fixed(line, widths) for line in sample)

    # A line that does not fit is emptied.
    widths = max(layout.widths, key=count_fitting)
    if 2 * count_fitting(widths) >= len(sample):
        lengths = (sum(widths), sum(widths[:-1]))  # only a blank last value may shorten a line
        lines = [line if len(line) in lengths else b"" for line in lines]
    else:
        widths = layout.widths[-1]
        lines = [_set_in_columns(layout.split(line), widths) if line.strip() else b"" for line in lines]
    records.reject([not line for line in lines], _MISFIT.format(format=layout.description), findings)
    return replace(records, lines=lines).take(lines), widths


def _is_fixed(line: bytes, widths: tuple[int, ...]) -> bool:
    """Whether the line is exactly a right-aligned number in each column."""
    ends = np.cumsum(widths)
    return len(line) == ends[-1] and all(
        re.fullmatch(rb" *-?[\d.]*", line[end - width : end]) for end, width in zip(ends, widths, strict=True)
    )


def _set_in_columns(values: list[bytes], widths: tuple[int, ...]) -> bytes:
    """Join the values into a fixed-width line, or return b"" if they do not fit. Excess decimals are cut."""
    if len(values) != len(widths):
        return b""
    line = b""
    for value, width in zip(values, widths, strict=True):
        if len(value) > width and not re.fullmatch(rb"-?\d{1,3}\.\d+", value):
            return b""
        line += value[:width].rjust(width)
    return line
