"""A figure at the width of a report's text, with the report's words on it."""

from __future__ import annotations

from dataclasses import fields, is_dataclass, replace
from typing import Any

from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure as Page
from matplotlib.ticker import NullLocator
from PIL import Image, ImageChops

from eqres_xl.reports.document.voice import client_words
from eqres_xl.reports.pictures.charts import draw_chart
from eqres_xl.reports.pictures.sheet import WIDTH, lay_out, page_image, png_bytes
from eqres_xl.reports.pictures.style import DPI, house_style
from eqres_xl.spec.figures import Chart, Figure
from eqres_xl.spec.text import Lang, Text

_LEFT, _RIGHT, _BELOW, _ABOVE = 1.25, 0.75, 0.52, 0.1  # inches round a chart's axes
_EDGE = 6  # pixels of paper that are kept under a picture


def page_picture(figure: Figure, lang: Lang, shape: float) -> tuple[bytes, float]:
    """Return a PNG whose height over its width is at most `shape`, and that ratio as it turned out."""
    figure = _reworded(figure)
    if isinstance(figure, Chart):
        picture = _chart(figure, lang, shape * WIDTH)
    else:
        with house_style(lang):
            picture = page_image(lay_out([figure], lang, tallest=shape * WIDTH))
    inked = ImageChops.invert(picture).getbbox()
    if inked:
        bottom = inked[3]
        picture = picture.crop((0, 0, picture.width, min(bottom + _EDGE, picture.height)))
    return png_bytes(picture), picture.height / picture.width


def _reworded(value: Any) -> Any:
    """Return a figure, or a part of one, with every Text in it worded for a client."""
    if isinstance(value, Text):
        return Text(client_words(value, "en"), client_words(value, "ja"))
    if is_dataclass(value) and not isinstance(value, type):
        changes = {field.name: _reworded(getattr(value, field.name)) for field in fields(value)}
        return replace(value, **changes)
    if type(value) is list:
        return [_reworded(item) for item in value]
    return value


def _chart(chart: Chart, lang: Lang, height: float) -> Image.Image:
    """Draw with set margins and no minor ticks, in a third of the time of matplotlib's own layout."""
    with house_style(lang):
        page = Page((WIDTH, height), dpi=DPI)
        FigureCanvasAgg(page)
        axes = page.add_axes((0, 0, 1, 1))
        draw_chart(axes, chart, lang)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_minor_locator(NullLocator())
        bottom = _BELOW + sum(legend.get_window_extent().height / DPI + 0.05 for legend in page.legends)
        across = WIDTH - _LEFT - _RIGHT
        up = height - bottom - _ABOVE
        axes.set_position((_LEFT / WIDTH, bottom / height, across / WIDTH, up / height))
        return page_image(page)
