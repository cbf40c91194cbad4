"""What a look-up gives, and the table in which a workbook keeps it."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Mapping
from datetime import date
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import rate_of_probability
from eqres_xl.inputs.online import messages
from eqres_xl.inputs.online.town_file import town_at
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.places import REPLIES, REPLY, REPLY_DATE, REPLY_KEY, REPLY_KIND
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.sites import AMPLIFICATION, AVS30
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import read_table
from eqres_xl.tables.spelling import clean
from eqres_xl.tables.years import serial_date

_LONGEST_LANDFORM = 40
_UNREADABLE = (ValueError, TypeError, KeyError, OverflowError, RecursionError)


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
        """The curve's PGVs and annual rates, without probabilities of 0 or 1, which give no rate."""
        pgv = np.array(self.pgv)
        probability = np.array(self.probability)
        usable = (pgv > 0) & (probability > 0) & (probability < 1)
        return pgv[usable], rate_of_probability(probability[usable], self.years)


Replies = dict[tuple[str, str], Reply]  # by kind and key


def checked_ground(amplification: float, avs30: float, landform: str) -> Ground:
    """Return a mesh's ground. Raise ValueError or TypeError for values that no mesh can have."""
    in_range = 0 <= amplification <= AMPLIFICATION.maximum and 0 <= avs30 <= AVS30.maximum
    is_name = isinstance(landform, str) and len(landform) <= _LONGEST_LANDFORM and landform.isprintable()
    if not (in_range and is_name):
        raise ValueError(landform)
    return Ground(amplification, avs30, landform)


def checked_curve(pgv: list[Any], probability: list[Any], years: float) -> Curve:
    """Return a hazard curve. Raise ValueError or TypeError for values that do not make one."""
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
    """Return a row for each reply, with its value as JSON. `read_replies` reads this table."""
    kinds, keys = zip(*replies, strict=True)
    texts = []
    for reply in replies.values():
        fields = reply.value._asdict() if reply.value else {}
        texts.append(json.dumps(fields, ensure_ascii=False))
    columns = {
        REPLY_KIND: kinds,
        REPLY_KEY: keys,
        REPLY_DATE: [reply.fetched.isoformat() for reply in replies.values()],
        REPLY: texts,
    }
    return ResultTable(REPLIES.key, REPLIES.title, columns, messages.HOW_TO_REPEAT)


def read_replies(source: Source, findings: Findings) -> Replies:
    """Read the stored replies. Errors go to `findings`."""
    # The sheet is ours, so its title and notes need no warning.
    warnings = list(findings.warnings)
    table = read_table(source, REPLIES, findings, allow_empty=True)
    findings.warnings[:] = warnings

    columns = (table[field.key] for field in REPLIES.fields)
    replies: Replies = {}
    bad_date = np.zeros(len(table), dtype=bool)
    bad_value = np.zeros(len(table), dtype=bool)
    for row, (kind, key, day, text) in enumerate(zip(*columns, strict=True)):
        if not kind:
            continue  # the reader has given this row its error
        try:
            fetched = _date(day)
        except _UNREADABLE:
            bad_date[row] = True
            continue
        try:
            replies[kind, key] = Reply(_value(kind, text), fetched)
        except _UNREADABLE:
            bad_value[row] = True
    table.reject(bad_date, REPLY_DATE.key, messages.DAMAGED_REPLY)
    table.reject(bad_value, REPLY.key, messages.DAMAGED_REPLY)
    return replies


def _value(kind: str, text: str) -> Any:
    """Read and check a reply's JSON. An empty object says that the service had nothing."""
    fields = json.loads(text)
    if fields == {}:
        return None
    return _CHECKS[kind](**fields)


def _date(cell: Any) -> date:
    """Read a date as we wrote it, or as the day number that Excel has since made of it."""
    if isinstance(cell, int | float):
        return serial_date(cell)
    year, month, day = map(int, re.findall(r"\d+", clean(str(cell)))[:3])
    return date(year, month, day)
