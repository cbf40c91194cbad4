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
from eqres_xl.spec import sites
from eqres_xl.spec.errors import NOWHERE, Place
from eqres_xl.spec.fields import Field
from eqres_xl.spec.places import (
    ADDRESS_UNUSED,
    AMBIGUOUS_ADDRESS,
    AND_MORE,
    AT_SEA,
    FAR_FROM_ADDRESS,
    FOR_ROWS,
    HALF_A_PLACE,
    NAME_ALONE,
    NO_PLACE,
    NO_WARD,
    ONLINE_NOT_BY_SETTING,
    OTHER_POSTAL_CODE,
    PERHAPS,
    PLACED_AT,
    POSITIONS,
    SHARED_POSITION,
    UNKNOWN_ADDRESS,
)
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
    """Where each row of a table stands. `inputs.sites.ground` fills in the fields from `amplification` on."""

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
        """Return the result columns that say how each row was placed, and where its ground comes from.

        `spread` adds the amplifications of the municipality's firm and soft ground.
        """
        columns: dict[Field, Column] = {
            sites.LOCATED_BY: self.located_by,
            sites.GROUND_SOURCE: self.ground_source,
            sites.ADDRESS: _addresses(self.table),
            sites.MATCHED_ADDRESS: self.matched_address,
        }
        if spread:
            columns[sites.FIRM_AMPLIFICATION] = self.firm
            columns[sites.SOFT_AMPLIFICATION] = self.soft
        columns[sites.LANDFORM] = self.landform
        return columns

    def details(self) -> list[ResultTable]:
        """Return the table of the online replies that were used, if any were."""
        return self.lookups.tables() if self.lookups else []

    def report_warnings(self) -> None:
        """Make each warning one of the run that names its rows, for a job with no warnings by row."""
        table = self.table
        for warning, rows in self.warning_marks.masks.items():
            if table.grid.rows:
                table.findings.warn(FOR_ROWS.format(warning=warning, ids=listed_ids(table, rows)), NOWHERE)
            else:  # one point, given in an option
                table.findings.warn(warning, table.place())


def listed_ids(table: Table, rows: Mask) -> Text:
    """List the IDs of the first few of these rows, and count the rest."""
    ids = table.ids[rows]
    first = join(ids[:_IDS_LISTED].tolist())
    if len(ids) <= _IDS_LISTED:
        return first
    return AND_MORE.format(ids=first, n=len(ids) - _IDS_LISTED)


def locate(
    request: Request,
    table: Table,
    *,
    needed: ArrayLike = True,
    together: bool = False,
    beside: Places | None = None,
) -> Places:
    """Place each row, and fill in the table's `lat` and `lon`, which still do not count as given.

    A row that is `needed` and cannot be placed is an error, which is recorded and not raised. `together` is
    for a job that shakes its rows at once, where it matters that two stand at one point. `beside` is other
    places of the same request, whose look-ups are shared.
    """
    needed = np.broadcast_to(np.asarray(needed, dtype=bool), len(table))
    typed = table.any_given(["lat", "lon"])
    for key in ("lat", "lon"):
        table.reject(needed & typed & ~table.given(key), key, HALF_A_PLACE)
    typed |= place_by_mesh(table)
    has_address = table.given("address")
    place_key = "address" if table.has("address") else "lat"
    table.reject(needed & ~typed & ~has_address, place_key, NO_PLACE)
    lookups = beside.lookups if beside else _lookups(request)
    places = _unplaced(table, lookups)
    places.located_by[~np.isnan(places.lat + places.lon)] = "given"
    if has_address.any():
        matches = _match_addresses(places, has_address, needed & ~typed)
        _check_against_addresses(places)
        _place_by_address(places, {row: match for row, match in matches.items() if not typed[row]})
    if places.by_address.any():
        request.constants.cite(POSITIONS)
    if together:
        _warn_of_shared_positions(places)
    return places


def _warn_of_shared_positions(places: Places) -> None:
    """Warn of the rows that stand at one point because only their municipality is known."""
    coarse = places.located_by == "municipality"
    if not coarse.any():
        return
    points = places.lat + 1j * places.lon
    distinct, count = np.unique(points[coarse], return_counts=True)
    places.warning_marks.add(coarse & np.isin(points, distinct[count > 1]), SHARED_POSITION)


def locate_point(request: Request, text: str, place: Place, *, beside: Places | None = None) -> Places | None:
    """Place one point, written in an option as LAT,LON or as an address. Return None after an error."""
    findings = request.findings
    match = match_address(text)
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
    table.grid = Grid([], place.text, origins={(-1, -1): place})  # so that an error names no row
    return locate(request, table, beside=beside)


def point_of(request: Request, text: str, place: Place) -> tuple[float, float]:
    """Return the latitude and longitude of `locate_point`, and warn of where an address was put.

    Both are NaN after an error.
    """
    point = locate_point(request, text, place)
    if point is None:
        return math.nan, math.nan
    if point.by_address[0]:
        request.findings.warn(placed_at(point), place)
    point.report_warnings()
    return float(point.lat[0]), float(point.lon[0])


def placed_at(point: Places) -> Text:
    """Say where the address of one point was put."""
    return PLACED_AT.format(name=point.matched_address[0], lat=point.lat[0], lon=point.lon[0])


def _lookups(request: Request) -> Lookups | None:
    """Return the request's look-ups, or None if it is offline with no town list and no stored replies."""
    online = request.is_online
    if request.options.get("online") and not online:
        request.findings.warn(ONLINE_NOT_BY_SETTING, request.place("online"))
    file = request.sources.get("towns")
    installed = None
    if file is None and not online:
        installed = installed_town_list()
    elif is_path(file) and Path(file).name.lower() in _NO_TOWN_LIST:
        file = None
    if not (online or installed or file is not None or "replies" in request.sources):
        return None
    from eqres_xl.inputs.online.lookups import Lookups

    return Lookups(request, online=online, town_file=file, installed=installed)


def warn_of_sea(places: Places, rows: ArrayLike) -> None:
    """Warn of typed positions that lie at sea, among the `rows` that are meant to be in Japan."""
    rows = np.logical_and(rows, places.located_by == "given")
    if rows.any():
        rows &= np.isnan(mapped_amplification(places.lat, places.lon))
    if rows.any():
        places.warning_marks.add(rows & in_japan(places.lat, places.lon), AT_SEA)


def _addresses(table: Table) -> NDArray[Any]:
    if "address" in table.spec.by_key:
        return table["address"]
    return np.full(len(table), "", dtype=object)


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


def _match_addresses(places: Places, has_address: Mask, needed: Mask) -> dict[int, Match]:
    """Find each address's municipality, and return the matches of the rows that name exactly one."""
    table, addresses = places.table, places.table["address"]
    by_text = {address: match_address(address) for address in dict.fromkeys(addresses[has_address])}
    matches = {row: by_text[addresses[row]] for row in np.flatnonzero(has_address).tolist()}
    unknown = has_address.copy()
    other_code = np.zeros(len(table), dtype=bool)
    for row, match in matches.items():
        if match.municipality:
            unknown[row] = False
            other_code[row] = match.other_postal_code
            places.municipality[row] = match.municipality
            places.matched_address[row] = match.municipality.full_name
    table.reject(unknown & needed, "address", lambda row: refusal(addresses[row], matches[row]))
    places.warning_marks.add(unknown & ~needed, ADDRESS_UNUSED)
    places.warning_marks.add(other_code, OTHER_POSTAL_CODE)
    for address, match in by_text.items():
        if match.municipality and match.name_alone:
            warning = NAME_ALONE.format(name=match.municipality.full_name)
            places.warning_marks.add(needed & (addresses == address), warning)
    return {row: match for row, match in matches.items() if match.municipality}


def refusal(address: str, match: Match) -> Text:
    """Say why an address that names no single municipality is refused."""
    choices = join(place.full_name for place in match.choices)
    if match.ambiguous:
        return AMBIGUOUS_ADDRESS.format(address=quoted(address), choices=choices)
    sentences = [UNKNOWN_ADDRESS.format(address=quoted(address))]
    if match.choices:
        sentences.append(PERHAPS.format(choices=choices))
    return join(sentences, SENTENCES)


def _check_against_addresses(places: Places) -> None:
    """Warn of typed positions that lie far from the municipality of their address."""
    centres = []
    for municipality in places.municipality:
        if municipality:
            centres.append((municipality.lat, municipality.lon, municipality.reach))
        else:
            centres.append((np.nan, np.nan, np.nan))
    lat, lon, reach = np.array(centres).T
    far = great_circle(places.lat, places.lon, lat, lon) > reach + _BEYOND_TOWNS_KM
    places.warning_marks.add(far, FAR_FROM_ADDRESS)


def _place_by_address(places: Places, matches: dict[int, Match]) -> None:
    """Put these rows at their municipalities, and then at their towns if the look-ups know those."""
    whole_city = np.zeros(len(places), dtype=bool)
    for row, match in matches.items():
        assert match.municipality is not None
        places.lat[row], places.lon[row] = match.municipality.lat, match.municipality.lon
        places.located_by[row] = "municipality"
        places.by_address[row] = True
        whole_city[row] = match.municipality.kind == "city"
    if places.lookups and matches:
        from eqres_xl.inputs.online.rows import place_at_towns

        place_at_towns(places, places.lookups, matches)
    places.warning_marks.add(whole_city & (places.located_by == "municipality"), NO_WARD)
