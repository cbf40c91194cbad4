"""The observed intensity at each building: its own, or else its municipality's."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.inputs.observed import OBSERVED_INPUT
from eqres_xl.inputs.observed.readings import UNKNOWN, Reading, column_readings, highest
from eqres_xl.inputs.observed.reports import OBSERVED_NAME, IntensityReport, read_report
from eqres_xl.inputs.sites.places import Places, listed_ids
from eqres_xl.places.municipalities import FORMER_WARDS, Municipality, municipalities
from eqres_xl.running.job import Request
from eqres_xl.spec.scenarios import OBSERVED_INTENSITY
from eqres_xl.spec.text import Text, Words

_BEYOND_TOWNS_KM = 3.0  # assumed: how far past a municipality's farthest town a site may still be in it
_AT_SITES = Text("The intensities are those given for each building.", "震度は、建物ごとの入力値によります。")
_BY_NEAREST = Text(
    "Buildings with no address take the intensity of the municipality whose centre is nearest, which may not "
    "be their own (ID {ids}). Give their addresses.",
    "所在地のない建物には、中心が最も近い市区町村の震度を用いており、実際の市区町村と異なることがあります"
    "（ID {ids}）。所在地を入力してください。",
)
_WHICH_EARTHQUAKE = Text(
    "With several reports, it is not known which earthquake this column is of. Give one report, or clear it.",
    "観測震度のファイルが複数あるため、この列がどの地震の震度かわかりません。"
    "ファイルを1つにするか、この列を空欄にしてください。",
)


class Observation(NamedTuple):
    """One earthquake, with an entry for each building."""

    name: Words
    note: Text
    readings: list[Reading]
    basis: list[str]  # keys of `spec.scenarios.BASIS`


def read_observations(request: Request, places: Places) -> list[Observation]:
    """Return an observation for each report given, or else one of the buildings' own intensities.

    Raise InputError with all the errors found so far.
    """
    findings, table = request.findings, places.table
    own = column_readings(table)
    has_own = table.given(OBSERVED_INTENSITY.key).any()
    reports = [read_report(source, findings) for source in request.sources.get(OBSERVED_INPUT.key, [])]
    if has_own and len(reports) > 1:
        findings.error(_WHICH_EARTHQUAKE, table.place(key=OBSERVED_INTENSITY.key))
    findings.check()
    if has_own and not reports:
        reports = [IntensityReport(OBSERVED_NAME, _AT_SITES, {})]
    return [_at_sites(report, own, places) for report in reports]


def _at_sites(report: IntensityReport, own: list[Reading], places: Places) -> Observation:
    """Give each building its own reading, or else that of its municipality, or else of the nearest."""
    readings, basis = [], []
    by_municipality: dict[Municipality | None, Reading] = {None: UNKNOWN}
    for row, reading in enumerate(own):
        source = "site"
        if not reading.is_known and report.readings:
            municipality = places.municipality[row]
            source = "municipality"
            if municipality is None:
                municipality = _nearest(places.lat[row], places.lon[row])
                source = "nearest"
            if municipality and municipality not in by_municipality:
                by_municipality[municipality] = _reading_of(municipality, report.readings)
            reading = highest([reading, by_municipality[municipality]])
        if not reading.is_known:
            source = "awaited" if reading.awaited else "unknown"
        readings.append(reading)
        basis.append(source)
    by_nearest = np.array(basis) == "nearest"
    if by_nearest.any():
        places.table.findings.warn(_BY_NEAREST.format(ids=listed_ids(places.table, by_nearest)))
    return Observation(report.name, report.note, readings, basis)


def _reading_of(place: Municipality, readings: Mapping[Municipality, Reading]) -> Reading:
    """Return a municipality's own reading, or else the highest of those that lie in it or contain it."""
    if place in readings:
        return readings[place]
    overlapping = [
        reading for other, reading in readings.items() if _lies_in(place, other) or _lies_in(other, place)
    ]
    return highest(overlapping)


def _lies_in(ward: Municipality, outer: Municipality) -> bool:
    if ward.prefecture != outer.prefecture:
        return False
    if outer.kind == "city":
        return ward.name.startswith(outer.name)
    return ward.name in FORMER_WARDS.get(outer.name, ())


def _nearest(lat: float, lon: float) -> Municipality | None:
    """Return the municipality with the nearest centre, of those whose towns reach as far as the site."""
    present, (centre_lat, centre_lon, reach) = _centres()
    distance = great_circle(lat, lon, centre_lat, centre_lon)
    reaching = np.flatnonzero(distance <= reach + _BEYOND_TOWNS_KM)
    if not len(reaching):
        return None
    nearest = reaching[distance[reaching].argmin()]
    return present[nearest]


@cache
def _centres() -> tuple[list[Municipality], Floats]:
    """Return today's municipalities, and an array whose rows are their latitude, longitude and reach."""
    present = municipalities()
    return present, np.array([(place.lat, place.lon, place.reach) for place in present]).T
