"""Laying figures out on a page, and saving it."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Page
from PIL import Image

from eqres_xl.reports.pictures.charts import draw_bars, draw_chart
from eqres_xl.reports.pictures.frame import squeeze
from eqres_xl.reports.pictures.inset import shown_extent
from eqres_xl.reports.pictures.maps import draw_map
from eqres_xl.reports.pictures.soil_column import draw_soil_column
from eqres_xl.reports.pictures.style import DPI, house_style
from eqres_xl.spec.figures import Bars, Figure, Map, SoilColumn
from eqres_xl.spec.text import Lang

WIDTH = 7.2  # inches, of one figure
_CHART_HEIGHT, _COLUMN_HEIGHT = 4.6, 6.6  # inches
_EDGE, _TICKS_LEFT, _TICKS_BELOW = 0.12, 0.62, 0.27  # inches: the margins of a map on its own
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw_sheet(figures: Sequence[Figure], lang: Lang, format: str, tallest: float = math.inf) -> bytes:
    """Return the figures on one page, as a file's bytes. No row of them is taller than `tallest` inches."""
    with house_style(lang):
        page = lay_out(figures, lang, tallest)
        if format == "png":
            return png_bytes(page_image(page))
        output = io.BytesIO()
        page.savefig(output, format=format, dpi=DPI, metadata=_NO_DATE[format])
        return output.getvalue()


def lay_out(figures: Sequence[Figure], lang: Lang, tallest: float) -> Page:
    """Return a page with the figures in rows. Call it, and draw the page, within `house_style`."""
    columns = _figures_across(len(figures))
    heights = []
    for start in range(0, len(figures), columns):
        row = figures[start : start + columns]
        heights.append(min(max(map(_height, row)), tallest))
    if len(figures) == 1 and isinstance(figures[0], Map):
        return _lone_map(figures[0], lang, heights[0])

    page = Page((WIDTH * columns, sum(heights)), dpi=DPI, layout="constrained")
    FigureCanvasAgg(page)
    layout: Any = page.get_layout_engine()
    layout.set(w_pad=0.12, h_pad=0.1)
    grid = page.add_gridspec(len(heights), columns, height_ratios=heights)
    name_writers = []  # one for each map
    for index, figure in enumerate(figures):
        part = page.add_subfigure(grid[divmod(index, columns)])
        if isinstance(figure, SoilColumn):
            draw_soil_column(part, figure, lang)
        elif isinstance(figure, Map):
            name_writers.append(draw_map(part.add_subplot(), figure, lang))
        elif isinstance(figure, Bars):
            draw_bars(part.add_subplot(), figure, lang)
        else:
            draw_chart(part.add_subplot(), figure, lang)
    # A map keeps its aspect, so its margins take more than one pass to settle.
    passes = 3 if name_writers else 1
    for _ in range(passes):
        layout.execute(page)
    page.set_layout_engine("none")
    for write_names in name_writers:
        write_names()
    return page


def _figures_across(count: int) -> int:
    if count == 1:
        return 1
    if count <= 8:
        return 2
    return 3


def _lone_map(figure: Map, lang: Lang, height: float) -> Page:
    """Lay out a map from one measurement of what surrounds it, in half the time of matplotlib's layout."""
    page = Page((WIDTH, height), dpi=DPI)
    FigureCanvasAgg(page)
    axes = page.add_axes((0, 0, 1, 1))
    write_names = draw_map(axes, figure, lang)
    title_width, title_height = _inches(axes._left_title)  # type: ignore[attr-defined]
    caption_width, caption_height = _inches(axes.xaxis.label)
    legend_width, _ = _inches(axes.get_legend())

    room_across = WIDTH - _TICKS_LEFT - legend_width - 2 * _EDGE
    bottom = _EDGE + caption_height + _TICKS_BELOW
    for_title = title_height + _EDGE if figure.title.en else 0
    room_up = height - bottom - for_title - _EDGE
    shape = _shape(figure)
    across = min(room_across, room_up / shape)
    up = across * shape
    widest = max(across + legend_width + _EDGE, title_width, caption_width)
    left = max(_TICKS_LEFT, (WIDTH + _TICKS_LEFT - _EDGE - widest) / 2)
    axes.set_position((left / WIDTH, (bottom + room_up - up) / height, across / WIDTH, up / height))
    axes.xaxis.set_label_coords(0, -_TICKS_BELOW / up)
    write_names()
    return page


def _inches(artist: Artist | None) -> tuple[float, float]:
    """Return an artist's width and height."""
    if artist is None:
        return 0.0, 0.0
    width, height = artist.get_window_extent().size
    return width / DPI, height / DPI


def _shape(figure: Map) -> float:
    """Return the map's height over its width."""
    extent = shown_extent(figure)
    return (extent.north - extent.south) / ((extent.east - extent.west) * squeeze(extent))


def _height(figure: Figure) -> float:
    if isinstance(figure, SoilColumn):
        return _COLUMN_HEIGHT
    if not isinstance(figure, Map):
        return _CHART_HEIGHT
    return round(min(max(5.0 * _shape(figure) + 1.2, 4.0), 7.4), 1)


def page_image(page: Page) -> Image.Image:
    """Draw a page, and return its pixels."""
    canvas = FigureCanvasAgg(page)
    canvas.draw()
    image = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
    return image.convert("RGB")


def png_bytes(image: Image.Image) -> bytes:
    output = io.BytesIO()
    image.save(output, "PNG", dpi=(DPI, DPI), compress_level=3)
    return output.getvalue()
