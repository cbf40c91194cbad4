"""A report's figures in a workbook: charts bound to a sheet of their data, and maps as pictures."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from openpyxl.cell.cell import Cell
from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.drawing.image import Image
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import pictures
from eqres_xl.reports.display import number_format
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.plotting import plottable, series_color_index
from eqres_xl.reports.xlsx.charts import Plot, axis_format, bar_chart, xy_chart
from eqres_xl.reports.xlsx.styles import put, put_across, set_widths, style_name
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Bars, Chart, Picture
from eqres_xl.spec.text import BLANK, Lang, Text, Words, say

DATA_TITLE = Text("Chart data", "グラフのデータ")
_MOST_POINTS = 3_000  # of one series
_FIRST_ROW = 4


class ChartData:
    """The sheet that holds each chart's points, a block of columns for each chart."""

    def __init__(self, sheet: Worksheet, lang: Lang) -> None:
        self.sheet = sheet
        self.lang = lang
        self._column = 0
        sheet.freeze_panes = f"A{_FIRST_ROW}"

    def chart(self, figure: Chart | Bars) -> BarChart | ScatterChart:
        """Write a figure's points to the sheet, and return a chart that is bound to them."""
        first = self._column + 1
        chart = self._xy(figure) if isinstance(figure, Chart) else self._bars(figure)
        put_across(self.sheet, 1, first, max(first, self._column), figure.title(self.lang), "label")
        self._column += 1
        set_widths(self.sheet, [3], self._column)
        self.sheet.page_setup.fitToWidth = math.ceil(self._column / 14)
        return chart

    def _xy(self, figure: Chart) -> ScatterChart:
        markers = sum(np.size(series.x) for series in figure.series if "points" in series.style)
        crowded = markers > 100
        plots = []
        xs = [np.empty(0)]
        ys = [np.empty(0)]
        for index, series in enumerate(figure.series):
            x = plottable(series.x, figure.x)
            y = plottable(series.y, figure.y)
            kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
            if not kept.size:
                continue
            kept = kept[_thinned(y[kept])]
            if not np.array_equal(x[kept], xs[-1]):  # otherwise it shares the last series' column
                x_cells = self._add_column("", figure.x, x[kept].tolist())
            y_cells = self._add_column(series.label, figure.y, y[kept].tolist())
            color = series_color_index(series.color, index)
            plots.append(Plot(series.label, x_cells, y_cells, series.style, color, crowded))
            xs.append(x[kept])
            ys.append(y[kept])
        all_x = np.concatenate(xs)
        all_y = np.concatenate(ys)
        x_axis = _bounded(figure.x, all_x)
        y_axis = _bounded(figure.y, all_y)
        chart = xy_chart(figure.title, x_axis, y_axis, plots, self.lang)
        _label_ticks(chart.x_axis, x_axis, all_x)
        _label_ticks(chart.y_axis, y_axis, all_y)
        return chart

    def _bars(self, figure: Bars) -> BarChart:
        names = self._add_column("", Axis(""), [say(category, self.lang) for category in figure.categories])
        plots = []
        all_heights = np.empty(0)
        for label, values in figure.series:
            heights = plottable(values, figure.y)
            cells = [value if math.isfinite(value) else None for value in heights.tolist()]
            plots.append(Plot(label, names, self._add_column(label, figure.y, cells)))
            all_heights = np.append(all_heights, heights)
        axis = figure.y
        if not figure.stacked:
            axis = _bounded(axis, all_heights)
        sideways = has_long_names(figure, self.lang)
        chart = bar_chart(figure.title, axis, plots, self.lang, figure.stacked, sideways)
        _label_ticks(chart.y_axis, axis, np.append(all_heights, 0))
        return chart

    def _add_column(self, name: Words, axis: Axis, values: Sequence[Any]) -> Reference:
        self._column += 1
        sheet, column = self.sheet, self._column
        width = 16 if axis.label else 36  # a column of categories has no label
        set_widths(sheet, [width], column)
        put_across(sheet, 2, column, column, say(name, self.lang) or None, "header")
        put_across(sheet, 3, column, column, say(axis.label, self.lang) or None, "optional")
        field = Field("", BLANK, "ratio" if axis.percent else "number")
        styled = Cell(sheet)
        styled.style = style_name("cell")
        styled.number_format = number_format(field, values)
        for row, value in enumerate(values, _FIRST_ROW):
            if isinstance(value, str):
                put(sheet, row, column, value)
            else:
                sheet.cell(row, column, value)._style = styled._style  # far quicker than by name
        return Reference(sheet, column, _FIRST_ROW, column, _FIRST_ROW + max(1, len(values)) - 1)


def has_long_names(figure: Bars, lang: Lang) -> bool:
    """Whether the bars must lie on their side for their names to be read."""
    widest = max((text_width(say(name, lang)) for name in figure.categories), default=0)
    return widest > 16 and len(figure.categories) <= 20


def _label_ticks(axis: Any, spec: Axis, values: np.ndarray) -> None:
    values = values[np.isfinite(values)]
    if values.size:
        low = values.min() if spec.minimum is None else spec.minimum
        high = values.max() if spec.maximum is None else spec.maximum
        axis.numFmt.formatCode = axis_format(spec, high - low)


def _thinned(y: np.ndarray) -> np.ndarray:
    """Return the positions of the first, lowest and highest points of each stretch, so no peak is lost."""
    if y.size <= _MOST_POINTS:
        return np.arange(y.size)
    kept = [y.size - 1]
    for stretch in np.array_split(np.arange(y.size), _MOST_POINTS // 3):
        values = y[stretch]
        kept += [stretch[0], stretch[values.argmin()], stretch[values.argmax()]]
    return np.unique(kept)


def _bounded(axis: Axis, values: np.ndarray) -> Axis:
    """Make a log axis run between powers of ten, since Excel counts its gridlines from the minimum."""
    values = values[np.isfinite(values)]
    if not axis.log or not values.size:
        return axis
    low = math.floor(math.log10(axis.minimum or values.min()) + 1e-9)
    high = math.ceil(math.log10(axis.maximum or values.max()) - 1e-9)
    return replace(axis, minimum=10.0**low, maximum=10.0 ** max(high, low + 1))


def map_picture(figure: Picture, lang: Lang, width: float, height: float) -> Image:
    """Return a map or a soil column as a picture that fits in a box of this many pixels."""
    picture = Image(io.BytesIO(pictures.render_within(figure, lang, height / width)))
    scale = min(width / picture.width, height / picture.height)
    picture.width = round(picture.width * scale)
    picture.height = round(picture.height * scale)
    return picture
