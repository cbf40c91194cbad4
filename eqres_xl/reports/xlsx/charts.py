"""Native Excel charts bound to cells.

Every setting that Excel and openpyxl default differently is stated: left alone, Excel would hide the axes,
lay titles over the plot, smooth the lines and give each point its own colour.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.axis import ChartLines
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumFmt, NumRef, StrRef
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series, SeriesLabel
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.chart.text import Text as ChartText
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Font,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
    RichTextProperties,
)
from openpyxl.worksheet.cell_range import CellRange
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.plotting import series_color_index
from eqres_xl.reports.xlsx.styles import FONT_NAMES, cell_text
from eqres_xl.spec.figures import Axis
from eqres_xl.spec.text import Lang, Words, say

Cells: TypeAlias = Reference | str  # a range with its sheet, such as "'Hazard'!$A$2:$A$40"
_POINT = 12_700  # English metric units
_UPRIGHT = -5_400_000  # a quarter turn, in 60,000ths of a degree
_MARKER_SIZES = {"points": 6, "line_points": 5}  # by the style of a series
_CROWDED_MARKER_SIZE = 3


@dataclass(frozen=True)
class Plot:
    """One series. A label that is a Reference follows its cell; `x` is a bar chart's categories."""

    label: Words | Reference
    x: Cells
    y: Cells
    style: str = "line"  # as `spec.figures.Series.style`
    color: int | None = None
    crowded: bool = False  # so many points that their markers must be small


def xy_chart(title: Words, x: Axis, y: Axis, plots: Sequence[Plot], lang: Lang) -> ScatterChart:
    """Return a chart of lines and points on two numeric axes."""
    chart = ScatterChart(scatterStyle="lineMarker", varyColors=False)
    for index, plot in enumerate(plots):
        color = palette.series_color(series_color_index(plot.color, index))
        series = _series(index, plot, lang)
        series.xVal = AxDataSource(numRef=NumRef(f=str(plot.x)))
        series.yVal = NumDataSource(numRef=NumRef(f=str(plot.y)))
        series.smooth = False
        series.graphicalProperties = GraphicalProperties(ln=_stroke(plot.style, color))
        series.marker = _marker(plot, color)
        chart.series.append(series)
    _format_value_axis(chart.x_axis, x, "b", lang)
    _format_value_axis(chart.y_axis, y, "l", lang)
    chart.x_axis.crosses = chart.y_axis.crosses = "min"  # else a log axis is crossed at 1, mid-plot
    _format_chart(chart, title, lang)
    return chart


def bar_chart(
    title: Words, y: Axis, plots: Sequence[Plot], lang: Lang, stacked: bool = False, sideways: bool = False
) -> BarChart:
    """Return a chart of bars, side by side or stacked, and upright or on their side."""
    chart = BarChart(barDir="col", grouping="clustered", varyColors=False)
    chart.gapWidth = 60
    chart.overlap = 0
    if stacked:
        chart.grouping = "stacked"
        chart.overlap = 100
    for index, plot in enumerate(plots):
        series = _series(index, plot, lang)
        series.cat = AxDataSource(strRef=StrRef(f=str(plot.x)))
        series.val = NumDataSource(numRef=NumRef(f=str(plot.y)))
        series.invertIfNegative = False
        color = palette.series_color(series_color_index(plot.color, index))
        series.graphicalProperties = GraphicalProperties(solidFill=color, ln=LineProperties(noFill=True))
        chart.series.append(series)
    if sideways:
        _format_axis(chart.x_axis, "", "l", lang)
        _format_value_axis(chart.y_axis, y, "b", lang)
        chart.barDir = "bar"
        # The first category goes on top, and the scale stays at the foot.
        chart.x_axis.scaling.orientation = "maxMin"
        chart.y_axis.crosses = "max"
        chart.y_axis.tickLblPos = "nextTo"
    else:
        _format_axis(chart.x_axis, "", "b", lang)
        _format_value_axis(chart.y_axis, y, "l", lang)
    chart.y_axis.crossBetween = "between"
    _format_chart(chart, title, lang)
    return chart


def place(sheet: Worksheet, chart: BarChart | ScatterChart, cells: str) -> None:
    """Put a chart exactly over a range such as "B10:H28"."""
    area: Any = CellRange(cells)
    start = AnchorMarker(col=area.min_col - 1, row=area.min_row - 1, colOff=2 * _POINT, rowOff=2 * _POINT)
    chart.anchor = TwoCellAnchor(_from=start, to=AnchorMarker(col=area.max_col, row=area.max_row))
    sheet.add_chart(chart)


def _series(index: int, plot: Plot, lang: Lang) -> Series:
    if isinstance(plot.label, Reference):
        label = SeriesLabel(strRef=StrRef(f=str(plot.label)))
    else:
        label = SeriesLabel(v=cell_text(say(plot.label, lang)))
    return Series(idx=index, order=index, tx=label)


def _line(color: str, points: float = 0.75) -> LineProperties:
    return LineProperties(solidFill=color, w=round(points * _POINT))


def _stroke(style: str, color: str) -> LineProperties:
    if style == "points":
        return LineProperties(noFill=True)
    line = _line(color, 1.75)
    line.prstDash = "dash" if style == "dashed" else "solid"
    return line


def _marker(plot: Plot, color: str) -> Marker:
    if plot.style not in _MARKER_SIZES:
        return Marker("none")
    size = _CROWDED_MARKER_SIZE if plot.crowded else _MARKER_SIZES[plot.style]
    return Marker("circle", size=size, spPr=GraphicalProperties(solidFill=color, ln=_line(color)))


def _font(lang: Lang, size: float, bold: bool = False) -> CharacterProperties:
    face = Font(typeface=FONT_NAMES[lang])
    color = palette.NAVY if bold else palette.INK
    return CharacterProperties(sz=round(size * 100), b=bold, solidFill=color, latin=face, ea=face)


def _rich_text(font: CharacterProperties, text: str = "", turn: int | None = None) -> RichText:
    paragraph = Paragraph(pPr=ParagraphProperties(defRPr=font))
    paragraph.r = []
    if text:
        paragraph.r = [RegularTextRun(rPr=font, t=cell_text(text))]
    return RichText(bodyPr=RichTextProperties(rot=turn, vert="horz"), p=[paragraph])


def _title(text: str, font: CharacterProperties, turn: int | None = None) -> Title | None:
    if not text:
        return None
    return Title(tx=ChartText(rich=_rich_text(font, text, turn)), overlay=False)


def _format_axis(axis: Any, label: str, side: str, lang: Lang) -> None:
    """Format an axis that lies at the left ("l") or the bottom ("b")."""
    axis.delete = False
    axis.axPos = side
    turn = _UPRIGHT if side == "l" else None
    axis.title = _title(label, _font(lang, 9), turn)
    axis.txPr = _rich_text(_font(lang, 9))
    axis.tickLblPos = "low"
    axis.majorTickMark, axis.minorTickMark = "out", "none"
    axis.scaling.orientation = "minMax"
    axis.spPr = GraphicalProperties(ln=_line(palette.MUTED))
    axis.crosses = "autoZero"


def _format_value_axis(axis: Any, spec: Axis, side: str, lang: Lang) -> None:
    _format_axis(axis, say(spec.label, lang), side, lang)
    axis.scaling.logBase = 10 if spec.log else None
    axis.scaling.min, axis.scaling.max = spec.minimum, spec.maximum
    axis.majorGridlines = ChartLines(GraphicalProperties(ln=_line(palette.GRID, 0.5)))
    if spec.log and spec.minimum and spec.maximum and spec.maximum <= 1e3 * spec.minimum:
        axis.minorGridlines = ChartLines(GraphicalProperties(ln=_line(palette.GRID, 0.25)))
    axis.crossBetween = "midCat"
    axis.numFmt = NumFmt(axis_format(spec), sourceLinked=False)


def axis_format(spec: Axis, span: float | None = None) -> str:
    """Return the number format of the tick labels. `span` is the range of the data, where it is known."""
    if spec.percent and spec.log:
        return "[>=0.0099]0%;0.0###%"
    if spec.percent:
        span = span or spec.maximum or 1
        return "0.0##%" if span < 0.1 else "0%"
    if spec.log:
        return "[>=1000]#,##0;General"
    if span and span >= 5000:
        return "#,##0"
    return "General"  # so that a year has no comma


def _format_chart(chart: Any, title: Words, lang: Lang) -> None:
    chart.title = _title(say(title, lang), _font(lang, 11, bold=True))
    chart.roundedCorners = False
    chart.graphical_properties = GraphicalProperties(solidFill=palette.WHITE, ln=_line(palette.RULE))
    chart.plot_area.graphicalProperties = GraphicalProperties(noFill=True)
    chart.visible_cells_only = False
    chart.display_blanks = "gap"
    if len(chart.series) > 1:
        chart.legend.position, chart.legend.overlay = "b", False
        chart.legend.txPr = _rich_text(_font(lang, 9))
    else:
        chart.legend = None
