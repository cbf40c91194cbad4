"""The results as GeoJSON (RFC 7946): the grid's cells as polygons, then the sites as points."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from eqres_xl.inputs.earthquakes.scenario_maps import INTENSITY_SCALE
from eqres_xl.jobs.bcp.places import MapGrid
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import ResultTable

Feature = dict[str, Any]

_COLORS = dict(
    zip((choice.key for choice in CLASSES), (INTENSITY_SCALE.colors[0], *INTENSITY_SCALE.colors), strict=True)
)
_CORNERS = ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5), (-0.5, -0.5))  # anticlockwise


def _feature(layer: str, record: dict[str, Any], kind: str, coordinates: Any) -> Feature:
    properties = {"layer": layer, **record, "color": _COLORS[record["intensity_class"]]}
    return {
        "type": "Feature",
        "geometry": {"type": kind, "coordinates": coordinates},
        "properties": properties,
    }


def point_features(layer: str, table: ResultTable) -> Iterator[Feature]:
    for record in table.records():
        yield _feature(layer, record, "Point", [round((record["lon"] + 180) % 360 - 180, 7), record["lat"]])


def cell_features(table: ResultTable, grid: MapGrid) -> Iterator[Feature]:
    """A cell on the date line ends there."""
    for record in table.records():
        lat, lon = float(record["lat"]), (float(record["lon"]) + 180) % 360 - 180
        ring = [
            [round(min(max(lon + east * grid.lon_step, -180), 180), 7), round(lat + north * grid.lat_step, 7)]
            for east, north in _CORNERS
        ]
        yield _feature("grid", record, "Polygon", [ring])
