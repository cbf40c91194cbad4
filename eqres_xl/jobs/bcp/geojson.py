"""The results as GeoJSON (RFC 7946): the grid's cells as polygons, then the sites as points."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

from eqres_xl.inputs.earthquakes.scenario_maps import INTENSITY_SCALE
from eqres_xl.jobs.bcp.places import MapGrid
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import ResultTable

Feature = dict[str, Any]

# By class of intensity. Classes 0 and 1 share the scale's first colour.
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


def _wrapped(lon: float) -> float:
    """Return the longitude within ±180°."""
    return (lon + 180) % 360 - 180


def collection(features: Iterable[Feature]) -> dict[str, Any]:
    return {"type": "FeatureCollection", "features": list(features)}


def point_features(layer: str, table: ResultTable) -> Iterator[Feature]:
    """Yield a point for each row of the table, with the row as its properties."""
    for record in table.records():
        yield _feature(layer, record, "Point", [round(_wrapped(record["lon"]), 7), record["lat"]])


def cell_features(table: ResultTable, grid: MapGrid) -> Iterator[Feature]:
    """Yield a rectangle round each point of the grid. A cell on the date line ends there."""
    for record in table.records():
        lat = float(record["lat"])
        lon = _wrapped(float(record["lon"]))
        ring = []
        for east, north in _CORNERS:
            corner_lon = min(max(lon + east * grid.lon_step, -180), 180)
            corner_lat = lat + north * grid.lat_step
            ring.append([round(corner_lon, 7), round(corner_lat, 7)])
        yield _feature("grid", record, "Polygon", [ring])
