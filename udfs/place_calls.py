"""The bodies of the functions for a place in Japan."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.japan import in_japan, japan_shaking, near_noto
from eqres_xl.inputs.sites.ground import fill_ground, uses_built_in
from eqres_xl.inputs.sites.places import Places, locate, warn_of_sea
from eqres_xl.running.job import Request
from eqres_xl.spec import sites
from eqres_xl.spec.japan import NOTO_FAULTS_MISSING, OUTSIDE_JAPAN, SCREENING
from eqres_xl.spec.places import HALF_A_PLACE, NO_PLACE
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import BLANK
from eqres_xl.tables.table import Table

from .building_rows import Rows, to_elements, valid_rows
from .cells import ExcelError
from .declare import Call
from .result_columns import chosen_cells

_DEFAULT_COLUMNS = (sites.LAT.key, sites.LON.key, sites.AMPLIFICATION.key)


def place(call: Call) -> NDArray[Any]:
    """Return the chosen facts about each element's place, in shape (elements, columns)."""
    rows = _located(call)
    if rows is None:
        return np.full(call.size, np.nan)
    places = _with_ground(rows, by_default=True)
    amplification = np.where(places.ground_source == "none", np.nan, places.amplification)
    columns = {sites.LAT: places.lat, sites.LON: places.lon, sites.AMPLIFICATION: amplification}
    table = ResultTable("places", BLANK, {**columns, **places.columns()})
    return to_elements(call, rows, chosen_cells(call, table, _DEFAULT_COLUMNS), places.warning_marks)


def japan_pgv(call: Call) -> Floats:
    """Return the Japan model's PGV (cm/s) at each element's place and return period."""
    rows = _located(call)
    if rows is None:
        return np.full(call.size, np.nan)
    call.findings.warn(SCREENING)
    places = _with_ground(rows, by_default=False)
    periods = call["return_period"][rows.elements]
    places.warning_marks.add(near_noto(places.lat, places.lon), NOTO_FAULTS_MISSING)
    shaking = japan_shaking(call.constants)
    bedrock = np.zeros(len(periods))
    for period in set(periods.tolist()):
        same = periods == period
        rate = rate_of_return_period(period)
        bedrock[same] = shaking.hazard(places.lat[same], places.lon[same], (), rate).values[:, 0]
    return to_elements(call, rows, bedrock * places.amplification, places.warning_marks)


def _located(call: Call) -> Rows[Places] | None:
    """Return the elements that have a position or an address that can be placed, or None."""
    no_lat = np.isnan(call["lat"])
    no_lon = np.isnan(call["lon"])
    if np.count_nonzero(no_lat | no_lon):
        no_address = np.array([not address for address in call["address"].tolist()])
        call.reject(no_lat & no_lon & no_address, call.first_key, NO_PLACE, ExcelError.NA)
        call.reject(no_lat & ~no_lon, "lat", HALF_A_PLACE, ExcelError.NA)
        call.reject(no_lon & ~no_lat, "lon", HALF_A_PLACE, ExcelError.NA)
    columns = {key: call[key] for key in call.given & {"lat", "lon", "address"}}
    return valid_rows(call, columns, _check)


def _check(table: Table, request: Request) -> Places:
    places = locate(request, table)
    table.reject((places.located_by == "given") & ~in_japan(places.lat, places.lon), "lat", OUTSIDE_JAPAN)
    return places


def _with_ground(rows: Rows[Places], *, by_default: bool) -> Places:
    """Return the places with the built-in ground, where it applies.

    With `ground` left out, an address takes it, and a position does only if `by_default` is True.
    """
    places = rows.checked
    mapped = uses_built_in(rows.request, places.by_address | by_default)
    if mapped.any():
        fill_ground(rows.request, places, np.full(len(mapped), np.nan), wanted=True, mapped=mapped)
        warn_of_sea(places, mapped)
    return places
