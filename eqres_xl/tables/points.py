"""One place, written as latitude and longitude in a single option or cell."""

from __future__ import annotations

import math
import re

from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import clean, parse_value
from eqres_xl.tables.spelling import quoted

_NOT_A_POINT = Text(
    '"{cell}" is not a place. Write the latitude (−90 to 90) and then the longitude, as in 35.68,139.77.',
    "「{cell}」は位置として読めません。35.68,139.77 のように、緯度（−90～90）、経度の順に書いてください。",
)


def parse_point(text: str, place: Place, findings: Findings) -> tuple[float, float]:
    """A fault is recorded in `findings`, and gives NaN."""
    inner = clean(text).strip("()[] ")
    parts = re.split(r"[,;、/]", inner) if re.search(r"[,;、/]", inner) else inner.split()
    try:
        lat, lon = (parse_value(field, part) for field, part in zip((LAT, LON), parts, strict=True))
    except ValueError:
        lat = lon = math.nan
    if math.isnan(lat + lon):
        findings.error(_NOT_A_POINT.format(cell=quoted(text)), place)
    return lat, lon
