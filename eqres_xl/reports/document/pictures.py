"""A figure at the width of a report's text, with the report's words on it."""

from __future__ import annotations

import io
from dataclasses import fields, is_dataclass, replace
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Page
from matplotlib.ticker import NullLocator
from PIL import Image, ImageChops

from eqres_xl.reports.document.voice import client_words
from eqres_xl.reports.pictures.charts import draw_chart
from eqres_xl.reports.pictures.sheet import WIDTH, draw_sheet
from eqres_xl.reports.pictures.style import DPI, house_style
from eqres_xl.spec.figures import Chart, Figure
from eqres_xl.spec.text import Lang, Text

_LEFT, _RIGHT, _BELOW, _ABOVE = 1.25, 0.75, 0.52, 0.1  # inches round a chart's axes
_EDGE = 6  # pixels of paper that are kept under a picture


def page_picture(figure: Figure, lang: Lang, shape: float) -> tuple[bytes, float]:
    """A PNG whose height over its width is at most `shape`, and what it is."""
    figure = _reworded(figure)
    if isinstance(figure, Chart):
        picture = _chart(figure, lang, shape * WIDTH)
    else:
        picture = Image.open(io.BytesIO(draw_sheet([figure], lang, "png", tallest=shape * WIDTH)))
    _, _, _, bottom = ImageChops.invert(picture).getbbox() or (0, 0, 0, picture.height)
    picture = picture.crop((0, 0, picture.width, min(bottom + _EDGE, picture.height)))
    file = io.BytesIO()
    picture.save(file, "PNG", dpi=(DPI, DPI), compress_level=3)
    return file.getvalue(), picture.height / picture.width


def _reworded(value: Any) -> Any:
    if isinstance(value, Text):
        return Text(client_words(value, "en"), client_words(value, "ja"))
    if is_dataclass(value) and not isinstance(value, type):
        return replace(
            value, **{field.name: _reworded(getattr(value, field.name)) for field in fields(value)}
        )
    return [_reworded(item) for item in value] if type(value) is list else value


def _chart(chart: Chart, lang: Lang, height: float) -> Image.Image:
    """With set margins and no minor ticks, it takes a third of the time of matplotlib's own layout."""
    with house_style(lang):
        page = Page((WIDTH, height), dpi=DPI)
        canvas = FigureCanvasAgg(page)
        axes = page.add_axes((0, 0, 1, 1))
        draw_chart(axes, chart, lang)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_minor_locator(NullLocator())
        bottom = _BELOW + sum(legend.get_window_extent().height / DPI + 0.05 for legend in page.legends)
        across, up = WIDTH - _LEFT - _RIGHT, height - bottom - _ABOVE
        axes.set_position((_LEFT / WIDTH, bottom / height, across / WIDTH, up / height))
        canvas.draw()
    return Image.frombuffer("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba())).convert("RGB")
