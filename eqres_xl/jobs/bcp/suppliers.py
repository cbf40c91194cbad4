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
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.buildings import SiteBuildings, tolerable_shares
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
    """Return the rows of the sites named, or else of all but the primary. Errors go into the findings."""
    typed = request.options[SUPPLIERS.key]
    place = request.place(SUPPLIERS.key)
    if not typed:
        site_count = len(places) if places else 0
        return np.array([row for row in range(site_count) if row != primary_row], dtype=int)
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
    positions: Sites,
    rho: Floats,
    site_buildings: SiteBuildings | None,
    suppliers: Ints,
) -> dict[Field, float]:
    """Return the chance that any supplier is out of service, and how many were counted.

    `positions` and `rho`, the correlation with the primary site, are for the whole table of sites. The chance
    is NaN if no supplier is a building, or if too many are.
    """
    building_rows = site_buildings.rows if site_buildings else np.zeros(0, dtype=int)
    counted = np.flatnonzero(np.isin(building_rows, suppliers))
    figures: dict[Field, float] = {
        bcp_results.ANY_OUTAGE: np.nan,
        bcp_results.ANY_OUTAGE_ERROR: np.nan,
        bcp_results.SUPPLIER_COUNT: len(counted),
        bcp_results.UNTIMED_SUPPLIERS: 0,
        bcp_results.UNASSESSED_SUPPLIERS: len(suppliers) - len(counted),
    }
    if site_buildings is None or not 0 < len(counted) <= MAX_SUPPLIERS:
        return figures
    rows = site_buildings.rows[counted]
    buildings = site_buildings.buildings
    days = request.options["outage_days"]
    supplier_sites = Sites(positions.lat[rows], positions.lon[rows], buildings.loss_amplification()[counted])
    between, _ = condition.model.split(request.constants)
    within = SpatialCorrelation.of("pgv", request.constants)
    ln_motion = draw_motions(condition, supplier_sites, rho[rows], between, within, _DRAWS)
    tolerable = tolerable_shares(buildings, buildings.inventory, days)[counted]
    chance = any_outage(buildings.inventory.take(counted), ln_motion, tolerable)
    figures[bcp_results.ANY_OUTAGE] = float(chance.mean())
    figures[bcp_results.ANY_OUTAGE_ERROR] = float(chance.std() / np.sqrt(_DRAWS))
    if days:
        figures[bcp_results.UNTIMED_SUPPLIERS] = int(np.count_nonzero(~buildings.has_period[counted]))
    return figures


def two_chances(request: Request) -> Text:
    """Return the note that tells a table's chance of closing from its chance of outage."""
    days = request.options["outage_days"]
    wording = _TWO_CHANCES if days else _KNOWN_TIME
    return wording.format(closure=bcp_results.CLOSURE.label, outage=bcp_results.OUTAGE.label, days=days)


def any_stops_in_words(request: Request, row: Mapping[str, Any]) -> Text:
    """State the chance in a row that has the columns of `any_stops`. The text is blank if it is unknown."""
    chance = row[bcp_results.ANY_OUTAGE.key]
    if np.isnan(chance):
        return BLANK
    days = request.options["outage_days"]
    count = row[bcp_results.SUPPLIER_COUNT.key]
    untimed = row[bcp_results.UNTIMED_SUPPLIERS.key]
    which = _NAMED if request.options[SUPPLIERS.key] else _ASSESSED
    stops = _CLOSES
    if days and untimed < count:
        stops = _CLOSES_LONG.format(days=days)
    decimals = 0 if chance >= 0.1 else 1
    sentences = [_ANY.format(sites=which.format(n=count), stops=stops, chance=percent_text(chance, decimals))]
    if untimed:
        sentences.append(_UNTIMED.format(n=untimed))
    unassessed = row[bcp_results.UNASSESSED_SUPPLIERS.key]
    if unassessed:
        sentences.append(_LEFT_OUT.format(n=unassessed))
    return join(sentences, SENTENCES)
