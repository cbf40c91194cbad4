"""Laying figures out on a page, and saving it."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence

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

WIDTH, _CHART_HEIGHT, _COLUMN_HEIGHT = 7.2, 4.6, 6.6  # inches
_EDGE, _TICKS_LEFT, _TICKS_BELOW = 0.12, 0.62, 0.27  # inches: the margins of a map on its own
_NO_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def draw_sheet(figures: Sequence[Figure], lang: Lang, format: str, tallest: float = math.inf) -> bytes:
    """No row of figures is taller than `tallest` inches."""
    columns = 1 if len(figures) == 1 else 2 if len(figures) <= 8 else 3
    rows = math.ceil(len(figures) / columns)
    heights = [max(map(_height, figures[row * columns : (row + 1) * columns])) for row in range(rows)]
    heights = [min(height, tallest) for height in heights]
    with house_style(lang):
        if len(figures) == 1 and isinstance(figures[0], Map):
            return _save(_lone_map(figures[0], lang, heights[0]), format)
        page = Page((WIDTH * columns, sum(heights)), dpi=DPI, layout="constrained")
        FigureCanvasAgg(page)
        page.get_layout_engine().set(w_pad=0.12, h_pad=0.1)  # type: ignore[union-attr, call-arg]
        grid = page.add_gridspec(rows, columns, height_ratios=heights)
        finishers = []
        for index, figure in enumerate(figures):
            part = page.add_subfigure(grid[divmod(index, columns)])
            if isinstance(figure, SoilColumn):
                draw_soil_column(part, figure, lang)
            elif isinstance(figure, Map):
                finishers.append(draw_map(part.add_subplot(), figure, lang))
            elif isinstance(figure, Bars):
                draw_bars(part.add_subplot(), figure, lang)
            else:
                draw_chart(part.add_subplot(), figure, lang)
        # A map keeps its aspect, so its margins take more than one pass to settle.
        for _ in range(3 if finishers else 1):
            page.get_layout_engine().execute(page)  # type: ignore[union-attr]
        page.set_layout_engine("none")
        for finish in finishers:
            finish()
        return _save(page, format)


def _lone_map(figure: Map, lang: Lang, height: float) -> Page:
    """Laid out from one measurement of what surrounds it, in half the time that matplotlib's layout takes."""
    page = Page((WIDTH, height), dpi=DPI)
    FigureCanvasAgg(page)
    axes = page.add_axes((0, 0, 1, 1))
    write_names = draw_map(axes, figure, lang)
    title, caption, legend = (
        (0.0, 0.0) if artist is None else tuple(side / DPI for side in artist.get_window_extent().size)
        for artist in (axes._left_title, axes.xaxis.label, axes.get_legend())  # type: ignore[attr-defined]
    )
    room_across = WIDTH - _TICKS_LEFT - legend[0] - 2 * _EDGE
    bottom = _EDGE + caption[1] + _TICKS_BELOW
    room_up = height - bottom - (title[1] + _EDGE if figure.title.en else 0) - _EDGE
    across = min(room_across, room_up / _shape(figure))
    up = across * _shape(figure)
    widest = max(across + legend[0] + _EDGE, title[0], caption[0])
    left = max(_TICKS_LEFT, (WIDTH + _TICKS_LEFT - _EDGE - widest) / 2)
    axes.set_position((left / WIDTH, (bottom + room_up - up) / height, across / WIDTH, up / height))
    axes.xaxis.set_label_coords(0, -_TICKS_BELOW / up)
    write_names()
    return page


def _shape(figure: Map) -> float:
    """Height over width."""
    extent = shown_extent(figure)
    return (extent.north - extent.south) / ((extent.east - extent.west) * squeeze(extent))


def _height(figure: Figure) -> float:
    if isinstance(figure, SoilColumn):
        return _COLUMN_HEIGHT
    if not isinstance(figure, Map):
        return _CHART_HEIGHT
    return round(min(max(5.0 * _shape(figure) + 1.2, 4.0), 7.4), 1)


def _save(page: Page, format: str) -> bytes:
    output = io.BytesIO()
    if format == "png":
        canvas = FigureCanvasAgg(page)
        canvas.draw()
        picture = Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba())).convert(
            "RGB"
        )
        picture.save(output, "PNG", dpi=(DPI, DPI), compress_level=3)
    else:
        page.savefig(output, format=format, dpi=DPI, metadata=_NO_DATE[format])
    return output.getvalue()
