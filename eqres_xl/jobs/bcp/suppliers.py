"""The chance that any of the named suppliers stops."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from eqres_xl.building.any_outage import any_outage
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.conditional import Condition, Sites
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.joint_motion import draw_motions
from eqres_xl.inputs.sites.places import Places
from eqres_xl.jobs.bcp import results as r
from eqres_xl.jobs.bcp.buildings import Described, tolerable_shares
from eqres_xl.jobs.bcp.columns import MAX_SUPPLIERS, SUPPLIERS
from eqres_xl.jobs.bcp.places import rows_called
from eqres_xl.reports.rounding import percent_text
from eqres_xl.running.job import Request
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import BLANK, SENTENCES, Text, join
from eqres_xl.tables.spelling import quoted

_DRAWS = 20_000

_NO_SUCH_SITE = Text(
    'No site has the ID or name "{name}". Name suppliers that are in the table of sites.',
    "ID または名称が「{name}」の地点がありません。地点の表にある取引先を指定してください。",
)
_TOO_MANY = Text("Name at most {n:,} suppliers.", "取引先は {n:,} 件以内で指定してください。")
_ANY = Text(
    "The chance that at least one of {sites} {stops} is {chance}.",
    "{sites}のうち1か所以上が{stops}確率は {chance} です。",
)
_NAMED = Text("{n:,} named suppliers", "指定した取引先 {n:,} 件")
_ASSESSED = Text("{n:,} sites", "{n:,} 地点")
_CLOSES = Text("closes for a time", "操業を停止する")
_CLOSES_LONG = Text("closes for over {days:g} days", "{days:g} 日を超えて停止する")
_UNTIMED = Text(
    "For {n:,} of them the time to repair is unknown, so any closure counts.",
    "うち {n:,} 件は復旧日数が不明のため、日数を問わず停止と数えています。",
)
_TWO_CHANCES = Text(
    '"{closure}" is the chance of closing for any time, and "{outage}" for over {days:g} days.',
    "{closure}は日数を問わず停止する確率、{outage}は {days:g} 日を超えて停止する確率です。",
)
_KNOWN_TIME = Text(
    '"{outage}" is given only where the time to repair is known.',
    "{outage}は、復旧日数がわかる建物についてのみ示します。",
)
_LEFT_OUT = Text(
    "Those of unknown construction ({n:,}) are not counted, and may close too.",
    "構造が不明な {n:,} 件は数えていませんが、これらも停止する可能性があります。",
)


def supplier_rows(request: Request, places: Places | None, primary_row: int | None) -> Ints:
    """The sites named, or else all but the primary site. Faults go into the findings."""
    typed, place = request.options[SUPPLIERS.key], request.place(SUPPLIERS.key)
    if not typed:
        return np.array([row for row in range(len(places) if places else 0) if row != primary_row], dtype=int)
    rows: set[int] = set()
    for name in filter(None, map(str.strip, re.split(r"[,;、，；\n]", typed))):
        called = rows_called(name, places) if places else []
        if not called:
            request.findings.error(_NO_SUCH_SITE.format(name=quoted(name)), place)
        rows.update(called)
    if len(rows) > MAX_SUPPLIERS:
        request.findings.error(_TOO_MANY.format(n=MAX_SUPPLIERS), place)
    return np.array(sorted(rows), dtype=int)


def any_stops(
    request: Request,
    condition: Condition,
    at: Sites,
    rho: Floats,
    described: Described | None,
    suppliers: Ints,
) -> dict[Field, float]:
    """`at` and `rho` are for the whole table of sites. The chance is blank if none is a building."""
    counted = np.flatnonzero(np.isin(described.rows if described else [], suppliers))
    found: dict[Field, float] = {
        r.ANY_OUTAGE: np.nan,
        r.ANY_OUTAGE_ERROR: np.nan,
        r.SUPPLIER_COUNT: len(counted),
        r.UNTIMED_SUPPLIERS: 0,
        r.UNASSESSED_SUPPLIERS: len(suppliers) - len(counted),
    }
    if described is None or not 0 < len(counted) <= MAX_SUPPLIERS:
        return found
    rows, buildings, days = described.rows[counted], described.buildings, request.options["outage_days"]
    felt = Sites(at.lat[rows], at.lon[rows], buildings.loss_amplification()[counted])
    between, _ = condition.model.split(request.constants)
    within = SpatialCorrelation.of("pgv", request.constants)
    ln_motion = draw_motions(condition, felt, rho[rows], between, within, _DRAWS)
    tolerable = tolerable_shares(buildings, buildings.inventory, days)[counted]
    chance = any_outage(buildings.inventory.take(counted), ln_motion, tolerable)
    found[r.ANY_OUTAGE] = float(chance.mean())
    found[r.ANY_OUTAGE_ERROR] = float(chance.std() / np.sqrt(_DRAWS))
    if days:
        found[r.UNTIMED_SUPPLIERS] = int(np.count_nonzero(~buildings.has_period[counted]))
    return found


def two_chances(request: Request) -> Text:
    """What tells a table's two chances of closing apart."""
    days = request.options["outage_days"]
    wording = _TWO_CHANCES if days else _KNOWN_TIME
    return wording.format(closure=r.CLOSURE.label, outage=r.OUTAGE.label, days=days)


def any_stops_in_words(request: Request, row: Mapping[str, Any]) -> Text:
    """For a table's row that has the columns of `any_stops`. Blank where the chance is."""
    if np.isnan(row[r.ANY_OUTAGE.key]):
        return BLANK
    days, untimed = request.options["outage_days"], row[r.UNTIMED_SUPPLIERS.key]
    is_timed = days and untimed < row[r.SUPPLIER_COUNT.key]
    which = _NAMED if request.options[SUPPLIERS.key] else _ASSESSED
    parts = [
        _ANY.format(
            sites=which.format(n=row[r.SUPPLIER_COUNT.key]),
            stops=_CLOSES_LONG.format(days=days) if is_timed else _CLOSES,
            chance=percent_text(row[r.ANY_OUTAGE.key], 0 if row[r.ANY_OUTAGE.key] >= 0.1 else 1),
        )
    ]
    if untimed:
        parts.append(_UNTIMED.format(n=untimed))
    if unassessed := row[r.UNASSESSED_SUPPLIERS.key]:
        parts.append(_LEFT_OUT.format(n=unassessed))
    return join(parts, SENTENCES)
