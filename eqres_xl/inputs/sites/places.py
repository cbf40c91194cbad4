"""Where the rows of a table stand: by latitude and longitude, by mesh code or by address."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.folders import installed_town_list
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.hazard.japan.territory import in_japan
from eqres_xl.places.addresses import Match, match_address
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.places.municipalities import Municipality
from eqres_xl.running.job import Request
from eqres_xl.spec import places as say
from eqres_xl.spec import sites
from eqres_xl.spec.errors import NOWHERE, Place
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sources import SITES
from eqres_xl.spec.text import SENTENCES, Text, join
from eqres_xl.tables.files import is_path
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.points import parse_point
from eqres_xl.tables.reader import Table
from eqres_xl.tables.sites import Sites, place_by_mesh
from eqres_xl.tables.spelling import quoted

if TYPE_CHECKING:
    from eqres_xl.inputs.borings.sites import SiteBorings
    from eqres_xl.inputs.online.lookups import Lookups

_BEYOND_TOWNS_KM = 10.0  # how far a municipality may stretch past its farthest town
_IDS_LISTED = 5
_NO_TOWN_LIST = ("none", "なし")


@dataclass(frozen=True)
class Places(Sites):
    """A row for each of the table's. `inputs.sites.ground` fills in the ground, from `amplification` on."""

    located_by: NDArray[Any]  # a key of `sites.LOCATED_BY`; "" with no position
    by_address: Mask
    municipality: list[Municipality | None]
    matched_address: NDArray[Any]
    amplification: Floats
    ground_source: NDArray[Any]  # a key of `sites.GROUND_SOURCE`
    firm: Floats  # the 10th and 90th percentiles, where the ground is a municipality's; otherwise NaN
    soft: Floats
    landform: NDArray[Any]
    warning_marks: Marks[Text]
    lookups: Lookups | None  # where the request is online, or has a town list or stored replies
    borings: dict[int, SiteBorings] = field(default_factory=dict)  # by row

    def columns(self, *, spread: bool = True) -> dict[Field, Column]:
        """What a result says of how each row was placed, and of its ground, with or without its `spread`."""
        percentiles = {sites.FIRM_AMPLIFICATION: self.firm, sites.SOFT_AMPLIFICATION: self.soft}
        return {
            sites.LOCATED_BY: self.located_by,
            sites.GROUND_SOURCE: self.ground_source,
            sites.ADDRESS: _addresses(self.table),
            sites.MATCHED_ADDRESS: self.matched_address,
            **(percentiles if spread else {}),
            sites.LANDFORM: self.landform,
        }

    def details(self) -> list[ResultTable]:
        """The online replies that were used, if any were."""
        return self.lookups.tables() if self.lookups else []

    def report_warnings(self) -> None:
        """As warnings that name their rows, for a job whose results have no warnings by row."""
        for warning, rows in self.warning_marks.masks.items():
            if self.table.grid.rows:
                warning = say.FOR_ROWS.format(warning=warning, ids=listed_ids(self.table, rows))
            self.table.findings.warn(warning, NOWHERE if self.table.grid.rows else self.table.place())


def listed_ids(table: Table, rows: Mask) -> Text:
    ids = table.ids[rows]
    first = join(ids[:_IDS_LISTED].tolist())
    return first if len(ids) <= _IDS_LISTED else say.AND_MORE.format(ids=first, n=len(ids) - _IDS_LISTED)


def locate(
    request: Request,
    table: Table,
    *,
    needed: ArrayLike = True,
    together: bool = False,
    beside: Places | None = None,
) -> Places:
    """Fills in the table's `lat` and `lon`, which still do not count as given. Faults are not raised.

    A row that is `needed` and cannot be placed is a fault. `together` is for a job that shakes its rows at
    once, where it matters that two stand at one point. `beside` is other places of the same request.
    """
    needed = np.broadcast_to(np.asarray(needed, dtype=bool), len(table))
    typed = table.any_given(["lat", "lon"])
    for key in ("lat", "lon"):
        table.reject(needed & typed & ~table.given(key), key, say.HALF_A_PLACE)
    typed |= place_by_mesh(table)
    has_address = table.given("address")
    table.reject(needed & ~typed & ~has_address, "address" if table.has("address") else "lat", say.NO_PLACE)
    places = _unplaced(table, beside.lookups if beside else _lookups(request))
    places.located_by[~np.isnan(places.lat + places.lon)] = "given"
    if has_address.any():
        matches = _match(places, has_address, needed & ~typed)
        _check_against_addresses(places)
        _place_by_address(places, {row: match for row, match in matches.items() if not typed[row]})
    if places.by_address.any():
        request.constants.cite(say.POSITIONS)
    if together and (coarse := places.located_by == "municipality").any():
        points = places.lat + 1j * places.lon
        shared, count = np.unique(points[coarse], return_counts=True)
        places.warning_marks.add(coarse & np.isin(points, shared[count > 1]), say.SHARED_POSITION)
    return places


def locate_point(request: Request, text: str, place: Place, *, beside: Places | None = None) -> Places | None:
    """One place, written in an option as LAT,LON or as an address. None after a fault."""
    match, findings = match_address(text), request.findings
    if match.municipality:
        cells: dict[str, Any] = {"address": [text]}
    elif match.choices or re.search("[都道府県市区町村]", text):
        findings.error(refusal(text, match), place)
        return None
    else:
        lat, lon = parse_point(text, place, findings)
        if math.isnan(lat + lon):
            return None
        cells = {"lat": [lat], "lon": [lon]}
    table = Table.of(SITES, cells, findings)
    table.grid = Grid([], place.text, origins={(-1, -1): place})  # so that a fault names no row
    return locate(request, table, beside=beside)


def point_of(request: Request, text: str, place: Place) -> tuple[float, float]:
    """The position of `locate_point`, with a word on where an address was put. NaN after a fault."""
    point = locate_point(request, text, place)
    if point is None:
        return math.nan, math.nan
    if point.by_address[0]:
        request.findings.warn(placed_at(point), place)
    point.report_warnings()
    return float(point.lat[0]), float(point.lon[0])


def placed_at(point: Places) -> Text:
    return say.PLACED_AT.format(name=point.matched_address[0], lat=point.lat[0], lon=point.lon[0])


def is_online(request: Request) -> bool:
    """A workbook may be a stranger's, so its settings cannot allow a connection."""
    return bool(request.options.get("online")) and not request.place("online").sheet


def _lookups(request: Request) -> Lookups | None:
    online = is_online(request)
    if request.options.get("online") and not online:
        request.findings.warn(say.ONLINE_NOT_BY_SETTING, request.place("online"))
    file, installed = request.sources.get("towns"), None
    if file is None and not online:
        installed = installed_town_list()
    elif is_path(file) and Path(file).name.lower() in _NO_TOWN_LIST:
        file = None
    if not (online or installed or file is not None or "replies" in request.sources):
        return None
    from eqres_xl.inputs.online.lookups import Lookups

    return Lookups(request, online=online, town_file=file, installed=installed)


def warn_of_sea(places: Places, rows: ArrayLike) -> None:
    """For the `rows` that are meant to be in Japan."""
    rows = np.logical_and(rows, places.located_by == "given")
    if rows.any():
        rows &= np.isnan(mapped_amplification(places.lat, places.lon))
    if rows.any():
        places.warning_marks.add(rows & in_japan(places.lat, places.lon), say.AT_SEA)


def _addresses(table: Table) -> NDArray[Any]:
    return table["address"] if "address" in table.spec.by_key else np.full(len(table), "", dtype=object)


def _unplaced(table: Table, lookups: Lookups | None) -> Places:
    size = len(table)
    return Places(
        table,
        table["lat"],
        table["lon"],
        located_by=np.full(size, "", dtype=object),
        by_address=np.zeros(size, dtype=bool),
        municipality=[None] * size,
        matched_address=np.full(size, "", dtype=object),
        amplification=np.ones(size),
        ground_source=np.full(size, "none", dtype=object),
        firm=np.full(size, np.nan),
        soft=np.full(size, np.nan),
        landform=np.full(size, "", dtype=object),
        warning_marks=Marks(size),
        lookups=lookups,
    )


def _match(places: Places, has_address: Mask, needed: Mask) -> dict[int, Match]:
    """The rows whose address names one municipality."""
    table, addresses = places.table, places.table["address"]
    by_text = {address: match_address(address) for address in dict.fromkeys(addresses[has_address])}
    matches = {row: by_text[addresses[row]] for row in np.flatnonzero(has_address).tolist()}
    unknown, other_code = has_address.copy(), np.zeros(len(table), dtype=bool)
    for row, match in matches.items():
        if match.municipality:
            places.municipality[row], unknown[row] = match.municipality, False
            places.matched_address[row], other_code[row] = (
                match.municipality.full_name,
                match.other_postal_code,
            )
    table.reject(unknown & needed, "address", lambda row: refusal(addresses[row], matches[row]))
    places.warning_marks.add(unknown & ~needed, say.ADDRESS_UNUSED)
    places.warning_marks.add(other_code, say.OTHER_POSTAL_CODE)
    for address, match in by_text.items():
        if match.municipality and match.name_alone:
            warning = say.NAME_ALONE.format(name=match.municipality.full_name)
            places.warning_marks.add(needed & (addresses == address), warning)
    return {row: match for row, match in matches.items() if match.municipality}


def refusal(address: str, match: Match) -> Text:
    """Why an address that names no single municipality is refused."""
    choices = join(place.full_name for place in match.choices)
    if match.ambiguous:
        return say.AMBIGUOUS_ADDRESS.format(address=quoted(address), choices=choices)
    hint = [say.PERHAPS.format(choices=choices)] if match.choices else []
    return join([say.UNKNOWN_ADDRESS.format(address=quoted(address)), *hint], SENTENCES)


def _check_against_addresses(places: Places) -> None:
    centres = [
        (place.lat, place.lon, place.reach) if place else (np.nan,) * 3 for place in places.municipality
    ]
    lat, lon, reach = np.array(centres).T
    far = great_circle(places.lat, places.lon, lat, lon) > reach + _BEYOND_TOWNS_KM
    places.warning_marks.add(far, say.FAR_FROM_ADDRESS)


def _place_by_address(places: Places, matches: dict[int, Match]) -> None:
    whole_city = np.zeros(len(places), dtype=bool)
    for row, match in matches.items():
        assert match.municipality is not None
        places.lat[row], places.lon[row] = match.municipality.lat, match.municipality.lon
        places.located_by[row], places.by_address[row] = "municipality", True
        whole_city[row] = match.municipality.kind == "city"
    if places.lookups and matches:
        from eqres_xl.inputs.online.rows import place_at_towns

        place_at_towns(places, places.lookups, matches)
    places.warning_marks.add(whole_city & (places.located_by == "municipality"), say.NO_WARD)
