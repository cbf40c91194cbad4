"""Maps: land and sea, then cells, lines and points, with a legend beside them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch, Rectangle
from matplotlib.transforms import ScaledTranslation
from numpy.typing import ArrayLike, NDArray

from eqres_xl.hazard.extent import Extent
from eqres_xl.reports.pictures.charts import MANY_POINTS
from eqres_xl.reports.pictures.coast import land_path
from eqres_xl.reports.pictures.frame import draw_graticule, draw_scale_bar, map_extent
from eqres_xl.reports.pictures.inset import Inset, find_inset
from eqres_xl.reports.pictures.names import Name, place_names
from eqres_xl.reports.pictures.style import INK, MUTED, color, phrase
from eqres_xl.spec.figures import Map, MapCells, MapLines, MapPoints, Scale
from eqres_xl.spec.text import SENTENCES, Lang, Text, Words, join

SEA, LAND, SHORE, NO_VALUE = "#E3EEF5", "#FAF8F2", "#71808A", "#BBBBBB"
_SEA_OPACITY = 0.25  # cells are faded there, not removed: reclaimed land may lie outside the drawn coast
_MAX_PIXELS = 3000  # along one side of a grid's image
_MARKERS = {"circle": "o", "star": "*", "square": "s", "triangle": "^"}
_LINES: dict[str, dict[str, Any]] = {
    "fault": {"color": "#B2182B", "linewidth": 0.7},
    "outline": {"color": "#333333", "linewidth": 0.9, "linestyle": (0, (5, 2.5))},
    "coast": {"color": "#3D4A52", "linewidth": 0.6},
}
_CREDIT = Text("Coast: Natural Earth.", "海岸線: Natural Earth")
_INSET = Text("The inset enlarges the crowded part.", "枠内は密集部の拡大図。")
_UNKNOWN = Text("No value", "値なし")
_NAMES_LEFT_OUT = Text("No room for {n:,} of the names.", "名称 {n:,} 件は重なるため省略。")

Entry = tuple[Artist, Words]


def draw_map(axes: Axes, figure: Map, lang: Lang) -> Callable[[], None]:
    """Draw the map. Call the result once the layout is fixed, to write the points' names."""
    inset = find_inset(figure)
    extent = inset.whole if inset else map_extent(figure)
    entries, names = _draw_layers(axes, figure, extent, lang)
    draw_graticule(axes, extent)
    scale_bar = draw_scale_bar(axes, extent, lang)
    _draw_legend(axes, entries + _scale_entries(figure), lang)
    axes.set_title(phrase(figure.title, lang, 62, 2), y=1)  # a stated height spares a search for one

    enlarged: list[tuple[Axes, list[Name], list[Artist]]] = []
    if inset:
        small = _draw_inset(axes, inset)
        inner = _draw_layers(small, figure, inset.part, lang)[1]
        small.set(xlim=inset.part[2:], ylim=inset.part[:2])
        enlarged.append((small, inner, draw_scale_bar(small, inset.part, lang)))
        names, scale_bar = [name for name in names if name not in inner], [*scale_bar, small]

    def caption(*remarks: Words) -> None:
        text = join(
            [part for part in (figure.note, _INSET if inset else "", *remarks, _CREDIT) if part], SENTENCES
        )
        axes.set_xlabel(phrase(text, lang, 96, 4), loc="left", size=7, color=MUTED, ma="left")

    def write_names() -> None:
        axes.apply_aspect()
        for small, _, _ in enlarged:  # an inset learns its place only when it is drawn
            small.set_position(small.get_axes_locator()(small, None))  # type: ignore[arg-type]
        left_out = sum(place_names(*part) for part in [(axes, names, scale_bar), *enlarged])
        caption(_NAMES_LEFT_OUT.format(n=left_out) if left_out else "")

    caption(_NAMES_LEFT_OUT.format(n=len(names)) if names or inset else "")  # so that the layout leaves room
    return write_names


def _draw_layers(axes: Axes, figure: Map, extent: Extent, lang: Lang) -> tuple[list[Entry], list[Name]]:
    """Returns the legend's entries, and the names of the points within `extent`."""
    axes.set_facecolor(SEA)
    path = land_path(extent)
    land = PathPatch(path, facecolor=LAND, linewidth=0, zorder=0.5)
    axes.add_artist(land)
    axes.add_artist(PathPatch(path, fill=False, edgecolor=SHORE, linewidth=0.45, joinstyle="round", zorder=2))
    entries: list[Entry] = []
    names: list[Name] = []
    for layer in figure.layers:
        if isinstance(layer, MapCells):
            _draw_cells(axes, layer, figure.scale, extent, land)
        elif isinstance(layer, MapLines):
            entries.append((_draw_lines(axes, layer, extent), layer.label))
        else:
            entries += _draw_points(axes, layer, figure.scale, extent)
            more = _names(layer, extent, lang)
            names = more + names if layer.marker == "star" else names + more
    return entries, names


def _draw_inset(axes: Axes, inset: Inset) -> Axes:
    """Its empty frame, joined by a line to a box round the part that it enlarges."""
    small = axes.inset_axes(inset.box, xticks=[], yticks=[], zorder=10)
    small.spines[:].set(color=INK, linewidth=0.9)
    (south, north, west, east), whole = inset.part, inset.whole
    axes.add_artist(Rectangle((west, south), east - west, north - south, fill=False, color=INK, zorder=6))
    left, bottom, width, height = inset.box
    lon = whole.west + (whole.east - whole.west) * np.array([left, left + width])
    lat = whole.south + (whole.north - whole.south) * np.array([bottom, bottom + height])
    centre = (west + east) / 2, (south + north) / 2
    ends = [centre[0], np.clip(centre[0], *lon)], [centre[1], np.clip(centre[1], *lat)]
    axes.plot(*ends, color=INK, linewidth=0.6, zorder=3.9, scalex=False, scaley=False)
    return small


def _numbers(values: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(values, dtype=float).ravel()


def _class_colors(values: NDArray[np.float64], scale: Scale | None) -> NDArray[np.float64]:
    """RGBA rows. A value on a bound belongs to the class above it."""
    if scale is None:
        raise ValueError("a map with values needs a scale")
    classes = np.minimum(np.searchsorted(scale.bounds, values, side="right"), len(scale.colors) - 1)
    return to_rgba_array([*scale.colors, NO_VALUE])[np.where(np.isnan(values), -1, classes)]


def _draw_cells(axes: Axes, cells: MapCells, scale: Scale | None, extent: Extent, land: PathPatch) -> None:
    places, values = (
        np.array([extent.unwrap(_numbers(cells.lon)), _numbers(cells.lat)]),
        _numbers(cells.values),
    )
    known = np.isfinite(places).all(axis=0) & ~np.isnan(values)
    if not known.any():
        return
    order = np.argsort(values[known])  # where a huge grid is thinned, the largest value shows
    places, values = places[:, known][:, order], values[known][order]
    first = places.min(axis=1)
    step = np.maximum([cells.lon_step, cells.lat_step], np.ptp(places, axis=1) / _MAX_PIXELS)
    column, row = np.rint((places.T - first) / step).astype(int).T
    image = np.zeros((row.max() + 1, column.max() + 1, 4), dtype=np.uint8)
    image[row, column] = np.rint(_class_colors(values, scale) * 255)
    (west, south), (east, north) = first - step / 2, first + step * (np.array(image.shape[1::-1]) - 0.5)
    look: dict[str, Any] = {"origin": "lower", "extent": (west, east, south, north), "interpolation": "none"}
    axes.imshow(image, alpha=_SEA_OPACITY, zorder=1, **look)
    if len(np.asarray(land.get_path().vertices)):
        axes.imshow(image, zorder=1.1, **look).set_clip_path(land)


def _draw_lines(axes: Axes, lines: MapLines, extent: Extent) -> Artist:
    lon, lat = extent.unwrap(_numbers(lines.lon)), _numbers(lines.lat)
    jumps = np.flatnonzero(np.abs(np.diff(lon)) > 180) + 1  # where a line passes behind the globe
    return axes.plot(
        np.insert(lon, jumps, np.nan), np.insert(lat, jumps, np.nan), zorder=3, **_LINES[lines.style]
    )[0]


def _diameters(points: MapPoints) -> NDArray[np.float64]:
    return np.broadcast_to(np.nan_to_num(_numbers(points.size), nan=6.0), _numbers(points.lat).shape)


def _draw_points(axes: Axes, points: MapPoints, scale: Scale | None, extent: Extent) -> list[Entry]:
    diameters = _diameters(points)
    star, crowd = points.marker == "star", len(diameters) > 150
    plain = INK if star else color(0)
    order = np.argsort(-diameters, kind="stable")  # small markers stay visible on large ones
    axes.scatter(
        extent.unwrap(_numbers(points.lon))[order],
        _numbers(points.lat)[order],
        diameters[order] ** 2,
        facecolors=plain if points.values is None else _class_colors(_numbers(points.values)[order], scale),
        marker=_MARKERS[points.marker],
        edgecolors="white" if points.values is None else INK,
        linewidths=0.25 if crowd else 0.6,
        alpha=0.8 if crowd else 1,
        zorder=5 if star else 4,
        rasterized=len(diameters) > MANY_POINTS,
    )
    face = plain if points.values is None else "white"

    def sample(diameter: float) -> Artist:
        return Line2D(
            [], [], ls="none", marker=_MARKERS[points.marker], ms=diameter, mfc=face, mec=INK, mew=0.5
        )

    if points.size_key:
        return [
            (_heading(), points.label),
            *((sample(diameter), words) for words, diameter in points.size_key),
        ]
    return [(sample(11 if star else 6), points.label)] if len(diameters) else []


def _names(points: MapPoints, extent: Extent, lang: Lang) -> list[Name]:
    lat, lon = _numbers(points.lat), extent.unwrap(_numbers(points.lon))
    rows = zip(points.names, lon, lat, _diameters(points), extent.contains(lat, lon), strict=False)
    names = [Name(phrase(words, lang, 26), x, y, diameter) for words, x, y, diameter, shown in rows if shown]
    return [name for name in names if name.text]


def _heading() -> Artist:
    return Patch(visible=False)


def _scale_entries(figure: Map) -> list[Entry]:
    if figure.scale is None:
        return []
    classes = list(zip(figure.scale.colors, figure.scale.labels, strict=False))[::-1]
    points = (layer for layer in figure.layers if isinstance(layer, MapPoints))
    if any(layer.values is not None and np.isnan(_numbers(layer.values)).any() for layer in points):
        classes.append((NO_VALUE, _UNKNOWN))
    swatches = [(Patch(facecolor=fill, edgecolor=MUTED, linewidth=0.4), label) for fill, label in classes]
    return [(_heading(), figure.scale.title), *swatches]


def _draw_legend(axes: Axes, entries: list[Entry], lang: Lang) -> None:
    shown = [(handle, phrase(words, lang, 22, 3)) for handle, words in entries if phrase(words, lang)]
    if not shown:
        return
    handles, labels = zip(*shown, strict=True)
    largest = max((handle.get_markersize() for handle in handles if isinstance(handle, Line2D)), default=0)
    legend = axes.legend(
        handles,
        labels,
        loc="upper left",
        bbox_to_anchor=(1.02, 1),
        borderaxespad=0,
        borderpad=0.2,
        labelspacing=max(0.65, largest / 8.5 - 1.1),  # in heights of the type
        handlelength=1.8,
    )
    for handle, text in zip(handles, legend.get_texts(), strict=True):
        if not handle.get_visible():  # a heading starts where the symbols do
            text.set_transform(text.get_transform() + ScaledTranslation(-0.3, 0, axes.figure.dpi_scale_trans))
            text.set_color(MUTED)
