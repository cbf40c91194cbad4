"""Where the motion is given, and where it is wanted: the primary site, the listed sites and the grid."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.geometry import KM_PER_DEGREE, great_circle
from eqres_xl.inputs.sites.places import Places, locate_point, placed_at
from eqres_xl.jobs.bcp import columns as bcp_columns
from eqres_xl.places.addresses import match_address
from eqres_xl.running.job import Request
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.points import parse_point
from eqres_xl.tables.spelling import plain, quoted

_SAME_SITE_KM = 0.01  # more than rounding to four decimals of a degree moves a place
_NEARBY_KM = 1.0
_HIGHEST_LATITUDE = 85.0

_NOT_A_SITE = Text(
    '"{value}" is neither a position (latitude first, such as 35.69,139.69), nor an address, nor the ID or '
    "name of a site. The IDs begin: {ids}.",
    "「{value}」は位置（緯度,経度の順。例: 35.69,139.69）としても住所としても読めず、"
    "地点の表の ID・名称にもありません。ID の例: {ids}。",
)
_SEVERAL = Text(
    'Several sites are named "{value}". Give the ID of one: {ids}.',
    "「{value}」という名称の地点が複数あります。ID で指定してください: {ids}。",
)
_NEARLY = Text(
    'Site "{id}" lies {metres:,.0f} m from the primary site and is treated as another place. If it is the '
    "primary site, give its ID instead of a position.",
    "地点「{id}」は主地点から {metres:,.0f} m 離れているため、別の場所として扱いました。"
    "この地点が主地点なら、位置ではなく ID を指定してください。",
)
_TOO_FINE = Text(
    "This grid would have about {n:,.0f} points, and the limit is {limit:,}. "
    "Use a spacing of {km:.2g} km or more.",
    "格子点が約 {n:,.0f} 点になり、上限の {limit:,} 点を超えます。"
    "格子間隔を {km:.2g} km 以上にしてください。",
)
_TOO_COARSE = Text(
    "The spacing is larger than the radius, {radius:g} km. Make it smaller.",
    "格子間隔が半径（{radius:g} km）を超えています。小さくしてください。",
)
_POLAR = Text(
    "A grid cannot reach beyond latitude 85°. Use a table of sites.",
    "緯度85度を超える範囲には格子を作れません。地点の表を使ってください。",
)


class Position(NamedTuple):
    """Where the primary site is."""

    lat: float
    lon: float
    row: int | None = None  # in the table of sites
    point: Places | None = None  # where it is no row of that table


@dataclass(frozen=True)
class MapGrid:
    """Points at even steps of latitude and longitude, north to south. One is the primary site."""

    lat: Floats
    lon: Floats
    lat_step: float
    lon_step: float
    radius: float  # km
    spacing: float  # km
    centre: int  # the primary site's index


def locate_primary(request: Request, sites: Places | None) -> Position | None:
    """Find the primary site by its ID, name, address or position. Return None after an error.

    A row of the table that stands at the given position is the primary site.
    """
    given = request.options["primary"]
    findings = request.findings
    place = request.place("primary")
    rows = rows_called(given, sites) if sites else []
    if sites and len(rows) == 1:
        return _position_of_row(sites, rows[0])
    if sites and rows:
        findings.error(_SEVERAL.format(value=quoted(given), ids=join(sites.table.ids[rows[:10]])), place)
        return None
    match = match_address(given)
    is_address = match.municipality or match.ambiguous
    if sites and not is_address and math.isnan(sum(parse_point(given, place, Findings()))):
        findings.error(_NOT_A_SITE.format(value=quoted(given), ids=join(sites.table.ids[:5])), place)
        return None
    point = locate_point(request, given, place, beside=sites)
    if point is None:
        return None
    if point.by_address[0]:
        findings.warn(placed_at(point), place)
    return _match_to_row(Position(float(point.lat[0]), float(point.lon[0]), point=point), sites, request)


def rows_called(given: str, sites: Places) -> list[int]:
    """Return the rows that have this ID, or else this name or address. An exact spelling comes first."""
    columns = (sites.table.ids, sites.table["name"], sites.table["address"])
    for spell in (str, plain):
        for column in columns:
            rows = [row for row, text in enumerate(column) if text and spell(text) == spell(given)]
            if rows:
                return rows
    return []


def _position_of_row(sites: Places, row: int) -> Position | None:
    lat = float(sites.lat[row])
    lon = float(sites.lon[row])
    if math.isnan(lat + lon):
        return None
    return Position(lat, lon, row)


def _match_to_row(position: Position, sites: Places | None, request: Request) -> Position | None:
    """Return the row of the table that stands at this position, or else the position. Warn of a near miss."""
    if sites is None:
        return position
    distance = np.nan_to_num(great_circle(position.lat, position.lon, sites.lat, sites.lon), nan=math.inf)
    row = int(np.argmin(distance))
    by_address = position.point is not None and position.point.by_address[0]
    if distance[row] <= _SAME_SITE_KM and not by_address:  # two addresses may share a centre
        return _position_of_row(sites, row)
    if distance[row] <= _NEARBY_KM:
        request.findings.warn(_NEARLY.format(id=sites.table.ids[row], metres=1000 * distance[row]))
    return position


def make_grid(request: Request, centre: Position, wanted: bool) -> MapGrid | None:
    """Return the grid if it is `wanted` or the options ask for one. Return None after an error."""
    radius = request.options["radius"]
    spacing = request.options["spacing"]
    if not (wanted or radius or spacing):
        return None
    radius = radius or bcp_columns.DEFAULT_RADIUS
    spacing = spacing or radius / bcp_columns.STEPS_PER_RADIUS
    count = math.pi * (radius / spacing) ** 2
    reach = abs(centre.lat) + radius / KM_PER_DEGREE
    if reach > _HIGHEST_LATITUDE:
        request.findings.error(_POLAR, request.place("radius"))
    elif spacing > radius:
        request.findings.error(_TOO_COARSE.format(radius=radius), request.place("spacing"))
    elif count > bcp_columns.MAX_POINTS:
        least_spacing = 1.05 * radius * math.sqrt(math.pi / bcp_columns.MAX_POINTS)
        request.findings.error(
            _TOO_FINE.format(n=count, limit=bcp_columns.MAX_POINTS, km=least_spacing),
            request.place("spacing"),
        )
    else:
        return _grid(centre, radius, spacing, reach)
    return None


def _grid(centre: Position, radius: float, spacing: float, reach: float) -> MapGrid:
    """Return the points within `radius` km, `spacing` km apart. `reach` is their highest latitude."""
    lat_step = spacing / KM_PER_DEGREE
    lon_step = lat_step / math.cos(math.radians(centre.lat))
    rows = math.ceil(radius / spacing)
    columns = math.ceil(rows * lat_step / math.cos(math.radians(reach)) / lon_step)
    north, east = (steps.ravel() for steps in np.mgrid[rows : -rows - 1 : -1, -columns : columns + 1])
    lat = centre.lat + north * lat_step
    lon = centre.lon + east * lon_step
    lon = np.where(east == 0, lon, (lon + 180) % 360 - 180)
    inside = great_circle(centre.lat, centre.lon, lat, lon) <= radius * (1 + 1e-9)
    middle = int(np.flatnonzero(((north == 0) & (east == 0))[inside])[0])
    return MapGrid(lat[inside], lon[inside], lat_step, lon_step, radius, spacing, middle)
