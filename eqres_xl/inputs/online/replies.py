"""What a look-up gives, and the table in which a workbook keeps it."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from datetime import date, timedelta
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import rate_of_probability
from eqres_xl.inputs.online import messages as say
from eqres_xl.inputs.online.town_file import town_at
from eqres_xl.spec import places as spec
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.sites import AMPLIFICATION, AVS30
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import read_table
from eqres_xl.tables.spelling import clean

_EXCEL_DAY_ZERO = date(1899, 12, 30)
_LONGEST_LANDFORM = 40


class LookupFailed(Exception):
    def __init__(self, reason: Text) -> None:
        super().__init__(reason.en)
        self.reason = reason


class Reply(NamedTuple):
    value: Any  # a Town, Ground or Curve; None where the service has none
    fetched: date


class Ground(NamedTuple):
    amplification: float  # 0 over water
    avs30: float
    landform: str


class Curve(NamedTuple):
    pgv: list[float]  # on bedrock
    probability: list[float]
    years: float

    @property
    def points(self) -> tuple[Floats, Floats]:
        """Levels and annual rates. A probability of 0 or 1 says nothing of the rate."""
        pgv, probability = np.array(self.pgv), np.array(self.probability)
        usable = (pgv > 0) & (probability > 0) & (probability < 1)
        return pgv[usable], rate_of_probability(probability[usable], self.years)


Replies = dict[tuple[str, str], Reply]  # by kind and key


def checked_ground(amplification: float, avs30: float, landform: str) -> Ground:
    """Raises ValueError or TypeError."""
    sound = 0 <= amplification <= AMPLIFICATION.maximum and 0 <= avs30 <= AVS30.maximum
    if not (
        sound and isinstance(landform, str) and len(landform) <= _LONGEST_LANDFORM and landform.isprintable()
    ):
        raise ValueError(landform)
    return Ground(amplification, avs30, landform)


def checked_curve(pgv: list[Any], probability: list[Any], years: float) -> Curve:
    """Raises ValueError or TypeError."""
    if not (isinstance(pgv, list) and isinstance(probability, list) and len(pgv) == len(probability) <= 500):
        raise ValueError(pgv)
    curve = Curve([float(level) for level in pgv], [float(chance) for chance in probability], years)
    rising = all(0 <= low < high < 1e4 for low, high in pairwise(curve.pgv))
    falling = all(0 <= low <= high <= 1 for high, low in pairwise(curve.probability))
    if not (rising and falling and 0 < years <= 1000 and len(set(curve.points[1])) > 1):
        raise ValueError(pgv)
    return curve


_CHECKS: dict[str, Callable[..., Any]] = {"town": town_at, "ground": checked_ground, "curve": checked_curve}


def replies_table(replies: Mapping[tuple[str, str], Reply]) -> ResultTable:
    kinds, keys = zip(*replies, strict=True)
    values: list[dict[str, Any]] = [
        reply.value._asdict() if reply.value else {} for reply in replies.values()
    ]
    columns = {
        spec.REPLY_KIND: kinds,
        spec.REPLY_KEY: keys,
        spec.REPLY_DATE: [reply.fetched.isoformat() for reply in replies.values()],
        spec.REPLY: [json.dumps(value, ensure_ascii=False) for value in values],
    }
    return ResultTable(spec.REPLIES.key, spec.REPLIES.title, columns, say.HOW_TO_REPEAT)


def read_replies(source: Source, findings: Findings) -> Replies:
    """Faults go to `findings`. The sheet is ours, so its title and notes need no warning."""
    warnings = list(findings.warnings)
    table = read_table(source, spec.REPLIES, findings, allow_empty=True)
    findings.warnings[:] = warnings
    columns = (table[field.key] for field in spec.REPLIES.fields)
    replies: Replies = {}
    damaged = {key: np.zeros(len(table), dtype=bool) for key in (spec.REPLY_DATE.key, spec.REPLY.key)}
    for row, (kind, key, day, text) in enumerate(zip(*columns, strict=True)):
        reading = spec.REPLY_DATE.key
        try:
            fetched, reading = _date(day), spec.REPLY.key
            fields = json.loads(text)
            replies[kind, key] = Reply(_CHECKS[kind](**fields) if fields != {} else None, fetched)
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            damaged[reading][row] = bool(kind)
    for key, rows in damaged.items():
        table.reject(rows, key, say.DAMAGED_REPLY)
    return replies


def _date(cell: Any) -> date:
    """As we wrote it, or as Excel has since turned it into a date."""
    if isinstance(cell, int | float):
        return _EXCEL_DAY_ZERO + timedelta(days=int(cell))
    year, month, day = map(int, re.findall(r"\d+", clean(str(cell)))[:3])
    return date(year, month, day)
