"""An observed intensity, as the range of instrumental values that it allows."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from eqres_xl.hazard.intensity import intensity_class, parse_intensity
from eqres_xl.spec.intensity import BOUNDS, NOT_AN_INTENSITY
from eqres_xl.spec.scenarios import OBSERVED_INTENSITY
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import clean, quoted
from eqres_xl.tables.table import Table

# Class 7 has no upper bound. It is assumed to be as wide as the four classes below it.
_EDGES = (0.0, *BOUNDS, 7.0)
_NO_REPORT = ("", "-", "?", "不明", "未確認", "確認中", "unknown", "n/a")
_HALVES = Text(
    "An intensity of 5 or 6 does not say lower or upper, so it is taken to span both. "
    "Write 5-, 5+, 6- or 6+.",
    "震度「5」「6」は弱・強の別がないため、両方にまたがる幅としました。5弱・5強・6弱・6強のように入力してください。",
)


class Reading(NamedTuple):
    """The range of an instrumental intensity. A measured value has no width, and no report is NaN."""

    low: float = math.nan
    high: float = math.nan
    awaited: bool = False  # JMA expects 5 lower or more there, and the station has not reported

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.low)

    @property
    def severity(self) -> float:
        """A number by which to choose the highest of several. One that is awaited is just below 5 lower."""
        if self.awaited:
            return 4.49
        if not self.is_known:
            return -1.0
        return (self.low + self.high) / 2


UNKNOWN = Reading()


def highest(readings: Iterable[Reading]) -> Reading:
    """Return the most severe reading: the first of several that are equal, and UNKNOWN of none."""
    return max(readings, key=lambda reading: reading.severity, default=UNKNOWN)


def parse_reading(typed: str) -> Reading | None:
    """Read an intensity, or return None. A whole number is a class, and a decimal an instrumental value."""
    text = re.sub(r"\s", "", clean(typed)).lower()
    if text in _NO_REPORT:
        return UNKNOWN
    if "未入電" in text or text == "awaited":
        return Reading(awaited=True)
    whole_number = re.fullmatch(r"(?:震度|shindo|jma)?([0-7])", text)
    if whole_number:
        number = int(whole_number[1])
        return Reading(max(number - 0.5, _EDGES[0]), min(number + 0.5, _EDGES[-1]))
    value = parse_intensity(text)
    if value is None or text.endswith("以上"):
        return None
    if text[-1].isdecimal():
        return Reading(value, value)
    position = int(intensity_class(value))
    return Reading(_EDGES[position], _EDGES[position + 1])


def column_readings(table: Table) -> list[Reading]:
    """Read a table's `intensity` column. Its errors go into the findings."""
    key = OBSERVED_INTENSITY.key
    cells = table[key]
    parsed = {text: parse_reading(text) for text in set(cells)}
    unread = np.array([parsed[text] is None for text in cells], dtype=bool)
    table.reject(unread, key, lambda row: NOT_AN_INTENSITY.format(value=quoted(cells[row])))
    if {Reading(4.5, 5.5), Reading(5.5, 6.5)} & set(parsed.values()):
        table.findings.warn(_HALVES, table.place(key=key))
    return [parsed[text] or UNKNOWN for text in cells]
