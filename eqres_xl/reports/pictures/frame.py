"""What surrounds a map's data: its extent, graticule and scale bar. The projection is equirectangular."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patheffects import withStroke

from eqres_xl.hazard.extent import Extent, extent_of
from eqres_xl.reports.pictures.style import INK
from eqres_xl.reports.plotting import flat_floats
from eqres_xl.spec.figures import Map, MapCells, MapLines
from eqres_xl.spec.text import Lang, Text

HALO = [withStroke(linewidth=2.2, foreground="white")]
_KM_PER_DEGREE = 111.19
_WORLD = Extent(-84.0, 84.0, -30.0, 330.0)
_LEAST_SPAN = 0.6  # degrees; the coast is too coarse for a closer view of bare points
_GRATICULE_STEPS = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 30, 60)


def squeeze(extent: Extent) -> float:
    """Return the length of a degree of longitude over that of a degree of latitude, at the map's middle."""
    return max(math.cos(math.radians((extent.south + extent.north) / 2)), 0.15)


def map_extent(figure: Map) -> Extent:
    """Return the map's stated extent, or else one that holds its points and cells with a margin."""
    if figure.extent is not None:
        south, north, west, east = figure.extent
        if east < west:
            east += 360
        return _widen(Extent(south, north, west, east), margin=0, least=0.002, squareness=0.25)
    layers = [layer for layer in figure.layers if not isinstance(layer, MapLines)] or figure.layers
    lats = [np.empty(0)]
    lons = [np.empty(0)]
    for layer in layers:
        lat = flat_floats(layer.lat)
        lon = flat_floats(layer.lon)
        if isinstance(layer, MapCells):
            lats += [lat - layer.lat_step / 2, lat + layer.lat_step / 2]
            lons += [lon - layer.lon_step / 2, lon + layer.lon_step / 2]
        else:
            lats.append(lat)
            lons.append(lon)
    lat = np.concatenate(lats)
    lon = np.concatenate(lons)
    finite = np.isfinite(lat) & np.isfinite(lon)
    if not finite.any():
        return _WORLD
    box = extent_of(lat[finite], lon[finite])
    if any(isinstance(layer, MapCells) for layer in layers):
        return _widen(box, margin=0.02, least=0.002, squareness=0.5)
    return _widen(box, margin=0.1, least=_LEAST_SPAN, squareness=0.8)


def _widen(box: Extent, margin: float, least: float, squareness: float) -> Extent:
    """Add a margin, as a share of each side, and make each side at least `least` degrees long.

    The shorter side is then kept to at least `squareness` of the longer.
    """
    height = max((box.north - box.south) * (1 + 2 * margin), least)
    width = max((box.east - box.west) * (1 + 2 * margin) * squeeze(box), least)
    if width < 180:
        shortest = max(height, width) * squareness
        height = max(height, shortest)
        width = max(width, shortest)
    lat = (box.south + box.north) / 2
    lon = (box.west + box.east) / 2
    half_width = min(width / squeeze(box), 360) / 2
    return Extent(max(lat - height / 2, -90), min(lat + height / 2, 90), lon - half_width, lon + half_width)


def _degrees(value: float, positive: str, negative: str) -> str:
    value = round(value, 6)
    text = f"{abs(value):g}°"
    if abs(value) in (0, 180):
        return text
    hemisphere = positive if value > 0 else negative
    return text + hemisphere


def draw_graticule(axes: Axes, extent: Extent) -> None:
    """Set the map's limits, and draw its meridians and parallels at round steps."""
    south, north, west, east = extent
    width = (east - west) * squeeze(extent)
    side = max(north - south, width)

    def ticks(low: float, high: float, most: float) -> list[float]:
        step = next((step for step in _GRATICULE_STEPS if (high - low) / step <= most), 90)
        return [step * n for n in range(math.ceil(low / step), math.floor(high / step) + 1)]

    meridians = ticks(west, east, max(7 * width / side, 2))
    parallels = ticks(south, north, max(8 * (north - south) / side, 3))
    axes.set_xticks(meridians, [_degrees((lon + 180) % 360 - 180, "E", "W") for lon in meridians])
    axes.set_yticks(parallels, [_degrees(lat, "N", "S") for lat in parallels])
    axes.set(xlim=(west, east), ylim=(south, north), aspect=1 / squeeze(extent), axisbelow=False)
    axes.grid(color="#56707F", alpha=0.25, linewidth=0.4)
    axes.tick_params(length=2.5, labelsize=8)


def draw_scale_bar(axes: Axes, extent: Extent, lang: Lang) -> list[Artist]:
    """Draw a bar of a round length, true along the middle parallel, and return it with its label.

    It lies to the right, which on a map of Japan is the Pacific.
    """
    across = (extent.east - extent.west) * squeeze(extent) * _KM_PER_DEGREE
    power = 10 ** math.floor(math.log10(across / 4))
    length = max(n * power for n in (1, 2, 5) if n * power <= across / 4)
    label = f"{length:,g} km"
    if extent.north - extent.south > 12:
        middle = _degrees(round((extent.south + extent.north) / 2), "N", "S")
        label = Text("{km} at {lat}", "{km}（{lat}）").format(km=label, lat=middle)(lang)
    ends = [0.96 - length / across, 0.96]
    (bar,) = axes.plot(
        ends, [0.04, 0.04], "-|", color=INK, linewidth=1.3, markersize=5, transform=axes.transAxes, zorder=8
    )
    text = axes.annotate(label, (0.96, 0.04), (-1, 5), "axes fraction", "offset points", ha="right")
    text.set(size=8, path_effects=HALO, zorder=8)
    return [bar, text]
