"""The observed intensity at each building: its own, or else its municipality's."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.inputs.observed import OBSERVED_INPUT
from eqres_xl.inputs.observed.readings import UNKNOWN, Reading, column_readings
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
    """One for each report given, or else one for the buildings' own intensities. Raises InputError."""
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
    readings, basis = [], []
    by_municipality: dict[Municipality | None, Reading] = {None: UNKNOWN}
    for row, reading in enumerate(own):
        source = "site"
        if not reading.is_known and report.readings:
            municipality, source = places.municipality[row], "municipality"
            if municipality is None:
                municipality, source = _nearest(places.lat[row], places.lon[row]), "nearest"
            if municipality and municipality not in by_municipality:
                by_municipality[municipality] = _reading_of(municipality, report.readings)
            reading = max(reading, by_municipality[municipality], key=lambda each: each.severity)
        if not reading.is_known:
            source = "awaited" if reading.awaited else "unknown"
        readings.append(reading)
        basis.append(source)
    if (by_nearest := np.array(basis) == "nearest").any():
        places.table.findings.warn(_BY_NEAREST.format(ids=listed_ids(places.table, by_nearest)))
    return Observation(report.name, report.note, readings, basis)


def _reading_of(place: Municipality, readings: Mapping[Municipality, Reading]) -> Reading:
    """Its own. Failing that, the highest of those that lie in it, or in which it lies."""
    if place in readings:
        return readings[place]
    overlapping = [
        reading for other, reading in readings.items() if _is_part(place, other) or _is_part(other, place)
    ]
    return max(overlapping, key=lambda reading: reading.severity, default=UNKNOWN)


def _is_part(ward: Municipality, whole: Municipality) -> bool:
    if ward.prefecture != whole.prefecture:
        return False
    if whole.kind == "city":
        return ward.name.startswith(whole.name)
    return ward.name in FORMER_WARDS.get(whole.name, ())


def _nearest(lat: float, lon: float) -> Municipality | None:
    """Of those whose towns reach as far as the site."""
    present, (centre_lat, centre_lon, reach) = _centres()
    distance = great_circle(lat, lon, centre_lat, centre_lon)
    reaching = np.flatnonzero(distance <= reach + _BEYOND_TOWNS_KM)
    return present[reaching[distance[reaching].argmin()]] if len(reaching) else None


@cache
def _centres() -> tuple[list[Municipality], Floats]:
    present = municipalities()
    return present, np.array([(place.lat, place.lon, place.reach) for place in present]).T
