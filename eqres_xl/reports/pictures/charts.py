"""Line, point and bar charts."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import axis as mpl_axis
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from eqres_xl.reports.pictures.style import MUTED, color, phrase, width_of
from eqres_xl.reports.plotting import plottable, series_color_index
from eqres_xl.spec.figures import Axis, Bars, Chart, Series
from eqres_xl.spec.text import Lang, Text

MANY_POINTS = 2000  # above this, points in a vector picture are embedded as an image
MAX_LEGEND_ENTRIES = 20
MAX_CATEGORY_LABELS = 30
_ROW_WIDTH = 84  # half-width characters of small type that fit across a chart
_LEAST_ROOM_TO_WRAP = 11  # half-width characters under a bar; with less, its name is slanted
_MOST_ROWS = 24  # of bars that lie on their side
_LEGEND_WIDTH = 100  # a legend may also run under the labels of the vertical axis
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NOTHING = Text("Nothing to show", "表示するデータがありません")


def draw_chart(axes: Axes, chart: Chart, lang: Lang) -> None:
    """Draw a chart of lines and points, with its title and legend."""
    handles = [_draw_series(axes, chart, series, index) for index, series in enumerate(chart.series)]
    if not any(np.isfinite(handle.get_xydata()).all(axis=1).any() for handle in handles):
        axes.set(xlim=(1, 10), ylim=(1, 10))
        axes.text(0.5, 0.5, _NOTHING(lang), transform=axes.transAxes, ha="center", color=MUTED)
    axes.set_xscale("log" if chart.x.log else "linear")
    axes.set_yscale("log" if chart.y.log else "linear")
    axes.set(xlim=_limits(chart.x, axes.get_xlim()), ylim=_limits(chart.y, axes.get_ylim()))
    _format_axis(axes.xaxis, chart.x, lang)
    _format_axis(axes.yaxis, chart.y, lang)
    _add_title_and_legend(
        axes, chart.title, handles, [phrase(series.label, lang) for series in chart.series], lang
    )


def draw_bars(axes: Axes, bars: Bars, lang: Lang) -> None:
    """Draw a bar chart, with its title and legend. The bars lie on their side if their names are long."""
    labels = [phrase(category, lang, 200) for category in bars.categories]
    sideways = _needs_rows(labels)
    handles = _draw_bar_series(axes, bars, sideways=sideways)
    is_log = bars.y.log and any(np.isfinite(plottable(values, bars.y)).any() for _, values in bars.series)
    if sideways:
        if is_log:
            axes.set_xscale("log")
        axes.set_xlim(_limits(bars.y, axes.get_xlim()))
        _format_axis(axes.xaxis, bars.y, lang)
        lines = 2 if len(labels) <= _MOST_ROWS // 2 else 1
        axes.set_yticks(np.arange(len(labels)), [phrase(label, lang, 44, lines) for label in labels])
        axes.invert_yaxis()
    else:
        if is_log:
            axes.set_yscale("log")
        axes.set_ylim(_limits(bars.y, axes.get_ylim()))
        _format_axis(axes.yaxis, bars.y, lang)
        _label_categories(axes, [phrase(label, lang, 28) for label in labels], lang)
    _add_title_and_legend(axes, bars.title, handles, [phrase(label, lang) for label, _ in bars.series], lang)
    if sideways:  # or the title would start where the bars do, and run off the page
        axes.figure.suptitle(axes.get_title("left"), x=0.02, ha="left", size=axes.title.get_fontsize())
        axes.set_title("")


def _draw_bar_series(axes: Axes, bars: Bars, *, sideways: bool) -> list[Any]:
    """Draw the bars, stacked or side by side, and return each series' handle for the legend."""
    draw: Any = axes.barh if sideways else axes.bar
    positions = np.arange(len(bars.categories))
    above = np.zeros(len(positions))  # the ends of the stacks so far
    below = np.zeros(len(positions))
    handles = []
    for index, (_, values) in enumerate(bars.series):
        heights = np.nan_to_num(plottable(values, bars.y))
        base = np.where(heights < 0, below, above)
        if bars.stacked:
            width = 0.72
            offset = 0.0
            above = above + np.maximum(heights, 0)
            below = below + np.minimum(heights, 0)
        else:
            width = 0.8 / len(bars.series)
            offset = (index - (len(bars.series) - 1) / 2) * width
        handles.append(draw(positions + offset, heights, width, base, color=color(index), linewidth=0))
    return handles


def _needs_rows(labels: list[str]) -> bool:
    """Whether the names are too long to stand under their bars, and few enough to stand beside them."""
    room = _ROW_WIDTH // max(len(labels), 1) - 1
    longest = max(map(width_of, labels), default=0)
    longest_under_bar = min(28, 2 * room) if room >= _LEAST_ROOM_TO_WRAP else 14
    return len(labels) <= _MOST_ROWS and longest > longest_under_bar


def _limits(axis: Axis, fitted: tuple[float, float]) -> tuple[float, float]:
    """Return the stated limits, or the `fitted` ones if those would leave no room or turn the axis round."""
    stated = plottable(np.array([axis.minimum, axis.maximum], dtype=float), axis)  # NaN where none is stated
    low, high = np.where(np.isnan(stated), fitted, stated)
    return (low, high) if low < high else fitted


def _draw_series(axes: Axes, chart: Chart, series: Series, index: int) -> Any:
    x = plottable(series.x, chart.x)
    y = plottable(series.y, chart.y)
    look: dict[str, Any] = {"color": color(series_color_index(series.color, index)), "linewidth": 1.7}
    if series.style == "points":
        look |= {"linestyle": "none", "marker": "o", "markeredgewidth": 0, "zorder": 1.9}
        look["markersize"] = np.interp(np.log10(max(len(x), 1)), [1, 3], [6.5, 3.2])
        look["alpha"] = np.interp(np.log10(max(len(x), 1)), [1, 3], [1.0, 0.55])
        look["rasterized"] = len(x) > MANY_POINTS
    elif series.style == "line_points":
        look |= {"marker": "o", "markersize": 4}
    elif series.style == "dashed":
        look |= {"linestyle": (0, (4, 2)), "linewidth": 1.4}
    return axes.plot(x, y, **look)[0]


def _tick_label(value: float, *, as_power: bool, grouped: bool) -> str:
    if value and (as_power or not 1e-5 <= abs(value) < 1e10):
        mantissa, exponent = f"{value:.2e}".split("e")
        power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
        if float(mantissa) == 1:
            return power
        return f"{float(mantissa):g}×{power}"
    text = f"{value:,.8f}" if grouped else f"{value:.8f}"
    return text.rstrip("0").rstrip(".").replace("-", "−")


def _format_axis(target: mpl_axis.Axis, axis: Axis, lang: Lang) -> None:
    """Give an axis its ticks, gridlines and label."""
    low, high = sorted(target.get_view_interval())
    factor, suffix = (100, "%") if axis.percent else (1, "")
    log = target.get_scale() == "log"
    if log and high / low > 4:
        multiples = (1, 2, 5) if high / low < 300 else (1,)
        target.set_major_locator(LogLocator(subs=multiples, numticks=12))
        target.grid(which="minor", color="#F0F0F0", linewidth=0.5)
    else:
        target.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    as_power = log and low * factor < 1e-5
    grouped = high * factor >= 1e4  # so that years have no comma

    def label(value: float, position: int) -> str:
        if not log and abs(value) < 1e-9 * (high - low):
            value = 0.0  # what is left is rounding error
        return _tick_label(value * factor, as_power=as_power, grouped=grouped) + suffix

    target.set_major_formatter(FuncFormatter(label))
    target.set_minor_formatter(NullFormatter())
    target.grid(which="major", color="#DDDDDD", linewidth=0.6)
    target.set_label_text(phrase(axis.label, lang, 46, 2))


def _label_categories(axes: Axes, labels: list[str], lang: Lang) -> None:
    every = max(1, math.ceil(len(labels) / MAX_CATEGORY_LABELS))
    shown = labels[::every]
    room = _ROW_WIDTH // max(len(shown), 1) - 1
    ticks = range(0, len(labels), every)
    if all(width_of(label) <= room for label in shown):
        axes.set_xticks(ticks, shown)
    elif room >= _LEAST_ROOM_TO_WRAP:
        axes.set_xticks(ticks, [phrase(label, lang, room, 3) for label in shown])
    else:
        axes.set_xticks(ticks, shown, rotation=45, ha="right", rotation_mode="anchor")


def _add_title_and_legend(
    axes: Axes, title: Text, handles: Sequence[Any], labels: list[str], lang: Lang
) -> None:
    axes.set_title(phrase(title, lang, 66, 2))
    axes.spines[["top", "right"]].set_visible(False)
    entries = [(handle, label) for handle, label in zip(handles, labels, strict=True) if label]
    if len(handles) < 2 or not entries:
        return
    entries = entries[:MAX_LEGEND_ENTRIES]
    handles = [handle for handle, _ in entries]
    labels = [label for _, label in entries]
    columns = _legend_columns(labels)
    axes.figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1.4)


def _legend_columns(labels: Sequence[str]) -> int:
    """Return the number of columns that fills the fewest rows most evenly."""
    widths = [width_of(label) + 7 for label in labels]
    if sum(widths) <= _LEGEND_WIDTH:
        return len(labels)
    most_across = max(1, _LEGEND_WIDTH // max(widths))
    rows = math.ceil(len(labels) / most_across)
    return math.ceil(len(labels) / rows)
