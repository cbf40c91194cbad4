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
from numpy.typing import NDArray

from eqres_xl.hazard.extent import Extent
from eqres_xl.reports.pictures.charts import MANY_POINTS
from eqres_xl.reports.pictures.coast import land_path
from eqres_xl.reports.pictures.frame import draw_graticule, draw_scale_bar, map_extent
from eqres_xl.reports.pictures.inset import Inset, find_inset
from eqres_xl.reports.pictures.names import Name, place_names
from eqres_xl.reports.pictures.style import INK, MUTED, color, phrase
from eqres_xl.reports.plotting import flat_floats
from eqres_xl.spec.figures import Map, MapCells, MapLines, MapPoints, Scale
from eqres_xl.spec.text import SENTENCES, Lang, Text, Words, join

SEA, LAND, SHORE, NO_VALUE = "#E3EEF5", "#FAF8F2", "#71808A", "#BBBBBB"
_SEA_OPACITY = 0.25  # cells are faded there, not removed: reclaimed land may lie outside the drawn coast
_MAX_PIXELS = 3000  # along one side of a grid's image
_CROWD = 150  # points; more than these get thin edges, and show through one another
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
    keep_clear = draw_scale_bar(axes, extent, lang)
    _draw_legend(axes, entries + _scale_entries(figure), lang)
    axes.set_title(phrase(figure.title, lang, 62, 2), y=1)  # a stated height spares a search for one

    if inset:
        inset_axes = _draw_inset(axes, inset)
        _, inset_names = _draw_layers(inset_axes, figure, inset.part, lang)
        inset_axes.set(xlim=(inset.part.west, inset.part.east), ylim=(inset.part.south, inset.part.north))
        inset_scale_bar = draw_scale_bar(inset_axes, inset.part, lang)
        names = [name for name in names if name not in inset_names]
        keep_clear.append(inset_axes)

    def write_caption(names_left_out: int | None) -> None:
        sentences: list[Words] = []
        if figure.note:
            sentences.append(figure.note)
        if inset:
            sentences.append(_INSET)
        if names_left_out is not None:
            sentences.append(_NAMES_LEFT_OUT.format(n=names_left_out))
        text = join([*sentences, _CREDIT], SENTENCES)
        axes.set_xlabel(phrase(text, lang, 96, 4), loc="left", size=7, color=MUTED, ma="left")

    def write_names() -> None:
        axes.apply_aspect()
        if inset:  # an inset learns its place only when it is drawn
            locate: Any = inset_axes.get_axes_locator()
            inset_axes.set_position(locate(inset_axes, None))
        left_out = place_names(axes, names, keep_clear)
        if inset:
            left_out += place_names(inset_axes, inset_names, inset_scale_bar)
        write_caption(left_out or None)

    # The caption starts at its longest, so that the layout leaves room for it.
    write_caption(len(names) if names or inset else None)
    return write_names


def _draw_layers(axes: Axes, figure: Map, extent: Extent, lang: Lang) -> tuple[list[Entry], list[Name]]:
    """Draw the land and the layers. Return the legend's entries, and the names of the points in `extent`."""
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
            if layer.marker == "star":  # its names are placed first
                names = _names(layer, extent, lang) + names
            else:
                names += _names(layer, extent, lang)
    return entries, names


def _draw_inset(axes: Axes, inset: Inset) -> Axes:
    """Draw the inset's empty frame, joined by a line to a box round the part that it enlarges."""
    inset_axes = axes.inset_axes(inset.box, xticks=[], yticks=[], zorder=10)
    inset_axes.spines[:].set(color=INK, linewidth=0.9)
    south, north, west, east = inset.part
    whole = inset.whole
    axes.add_artist(Rectangle((west, south), east - west, north - south, fill=False, color=INK, zorder=6))
    left, bottom, width, height = inset.box
    lon = whole.west + (whole.east - whole.west) * np.array([left, left + width])
    lat = whole.south + (whole.north - whole.south) * np.array([bottom, bottom + height])
    mid_lon = (west + east) / 2
    mid_lat = (south + north) / 2
    # The line runs from the box's middle to the nearest point of the frame.
    line_lon = [mid_lon, np.clip(mid_lon, *lon)]
    line_lat = [mid_lat, np.clip(mid_lat, *lat)]
    axes.plot(line_lon, line_lat, color=INK, linewidth=0.6, zorder=3.9, scalex=False, scaley=False)
    return inset_axes


def _class_colors(values: NDArray[np.float64], scale: Scale | None) -> NDArray[np.float64]:
    """Return a row of RGBA for each value. A value on a bound belongs to the class above it."""
    if scale is None:
        raise ValueError("a map with values needs a scale")
    classes = np.minimum(np.searchsorted(scale.bounds, values, side="right"), len(scale.colors) - 1)
    return to_rgba_array([*scale.colors, NO_VALUE])[np.where(np.isnan(values), -1, classes)]


def _draw_cells(axes: Axes, cells: MapCells, scale: Scale | None, extent: Extent, land: PathPatch) -> None:
    """Draw a grid as an image, faded over the sea."""
    places = np.array([extent.unwrap(flat_floats(cells.lon)), flat_floats(cells.lat)])
    values = flat_floats(cells.values)
    has_value = np.isfinite(places).all(axis=0) & ~np.isnan(values)
    if not has_value.any():
        return
    order = np.argsort(values[has_value])  # where a huge grid is thinned, the largest value shows
    places = places[:, has_value][:, order]
    values = values[has_value][order]
    first = places.min(axis=1)
    step = np.maximum([cells.lon_step, cells.lat_step], np.ptp(places, axis=1) / _MAX_PIXELS)
    column, row = np.rint((places.T - first) / step).astype(int).T
    image = np.zeros((row.max() + 1, column.max() + 1, 4), dtype=np.uint8)
    image[row, column] = np.rint(_class_colors(values, scale) * 255)
    rows, columns, _ = image.shape
    west, south = first - step / 2
    east, north = first + step * (np.array([columns, rows]) - 0.5)
    look: dict[str, Any] = {"origin": "lower", "extent": (west, east, south, north), "interpolation": "none"}
    axes.imshow(image, alpha=_SEA_OPACITY, zorder=1, **look)
    if len(np.asarray(land.get_path().vertices)):
        axes.imshow(image, zorder=1.1, **look).set_clip_path(land)


def _draw_lines(axes: Axes, lines: MapLines, extent: Extent) -> Artist:
    lon = extent.unwrap(flat_floats(lines.lon))
    lat = flat_floats(lines.lat)
    jumps = np.flatnonzero(np.abs(np.diff(lon)) > 180) + 1  # where a line passes behind the globe
    lon = np.insert(lon, jumps, np.nan)
    lat = np.insert(lat, jumps, np.nan)
    (line,) = axes.plot(lon, lat, zorder=3, **_LINES[lines.style])
    return line


def _diameters(points: MapPoints) -> NDArray[np.float64]:
    return np.broadcast_to(np.nan_to_num(flat_floats(points.size), nan=6.0), flat_floats(points.lat).shape)


def _draw_points(axes: Axes, points: MapPoints, scale: Scale | None, extent: Extent) -> list[Entry]:
    """Draw the points, and return their entries for the legend."""
    diameters = _diameters(points)
    order = np.argsort(-diameters, kind="stable")  # small markers stay visible on large ones
    look: dict[str, Any] = {"linewidths": 0.6, "alpha": 1, "zorder": 4}
    fill, legend_diameter = color(0), 6
    if points.marker == "star":
        look["zorder"] = 5
        fill, legend_diameter = INK, 11
    if len(diameters) > _CROWD:
        look |= {"linewidths": 0.25, "alpha": 0.8}
    if points.values is None:
        look |= {"facecolors": fill, "edgecolors": "white"}
    else:
        look |= {"facecolors": _class_colors(flat_floats(points.values)[order], scale), "edgecolors": INK}
        fill = "white"
    marker = _MARKERS[points.marker]
    axes.scatter(
        extent.unwrap(flat_floats(points.lon))[order],
        flat_floats(points.lat)[order],
        diameters[order] ** 2,
        marker=marker,
        rasterized=len(diameters) > MANY_POINTS,
        **look,
    )

    def sample(diameter: float) -> Artist:
        return Line2D([], [], ls="none", marker=marker, ms=diameter, mfc=fill, mec=INK, mew=0.5)

    if points.size_key:
        samples = [(sample(diameter), words) for words, diameter in points.size_key]
        return [(_heading_handle(), points.label), *samples]
    if not len(diameters):
        return []
    return [(sample(legend_diameter), points.label)]


def _names(points: MapPoints, extent: Extent, lang: Lang) -> list[Name]:
    lat = flat_floats(points.lat)
    lon = extent.unwrap(flat_floats(points.lon))
    rows = zip(points.names, lon, lat, _diameters(points), extent.contains(lat, lon), strict=False)
    names = [Name(phrase(words, lang, 26), x, y, diameter) for words, x, y, diameter, shown in rows if shown]
    return [name for name in names if name.text]


def _heading_handle() -> Artist:
    """Return the invisible symbol that marks a legend's entry as a heading."""
    return Patch(visible=False)


def _scale_entries(figure: Map) -> list[Entry]:
    if figure.scale is None:
        return []
    classes = list(zip(figure.scale.colors, figure.scale.labels, strict=False))[::-1]
    points = (layer for layer in figure.layers if isinstance(layer, MapPoints))
    if any(layer.values is not None and np.isnan(flat_floats(layer.values)).any() for layer in points):
        classes.append((NO_VALUE, _UNKNOWN))
    swatches = [(Patch(facecolor=fill, edgecolor=MUTED, linewidth=0.4), label) for fill, label in classes]
    return [(_heading_handle(), figure.scale.title), *swatches]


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
