"""Line, point and bar charts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import axis as mpl_axis
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from eqres_xl.reports.pictures.style import MUTED, color, phrase, width_of
from eqres_xl.spec.figures import Axis, Bars, Chart, Series
from eqres_xl.spec.text import Lang, Text

MANY_POINTS = 2000  # above this, points in a vector picture are embedded as an image
MAX_LEGEND_ENTRIES = 20
MAX_CATEGORY_LABELS = 30
_ROW_WIDTH = 84  # half-width characters of small type that fit across a chart
_MOST_ROWS = 24  # of bars that lie on their side
_LEGEND_WIDTH = 100  # a legend may also run under the labels of the vertical axis
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_NOTHING = Text("Nothing to show", "表示するデータがありません")


def draw_chart(axes: Axes, chart: Chart, lang: Lang) -> None:
    handles = [_draw_series(axes, chart, series, index) for index, series in enumerate(chart.series)]
    if not any(np.isfinite(handle.get_xydata()).all(axis=1).any() for handle in handles):
        axes.set(xlim=(1, 10), ylim=(1, 10))
        axes.text(0.5, 0.5, _NOTHING(lang), transform=axes.transAxes, ha="center", color=MUTED)
    axes.set_xscale("log" if chart.x.log else "linear")
    axes.set_yscale("log" if chart.y.log else "linear")
    axes.set(xlim=_limits(chart.x, axes.get_xlim()), ylim=_limits(chart.y, axes.get_ylim()))
    _dress_axis(axes.xaxis, chart.x, lang)
    _dress_axis(axes.yaxis, chart.y, lang)
    _finish(axes, chart.title, handles, [phrase(series.label, lang) for series in chart.series], lang)


def draw_bars(axes: Axes, bars: Bars, lang: Lang) -> None:
    labels = [phrase(category, lang, 200) for category in bars.categories]
    lying = _needs_rows(labels)
    draw: Any = axes.barh if lying else axes.bar
    positions = np.arange(len(labels))
    width = 0.72 if bars.stacked else 0.8 / max(len(bars.series), 1)
    above, below = np.zeros(len(positions)), np.zeros(len(positions))
    handles, any_positive = [], False
    for index, (_, values) in enumerate(bars.series):
        heights = np.nan_to_num(_plottable(values, bars.y))
        offset = 0 if bars.stacked else (index - (len(bars.series) - 1) / 2) * width
        base = np.where(heights < 0, below, above)
        handles.append(draw(positions + offset, heights, width, base, color=color(index), linewidth=0))
        any_positive |= bool((heights > 0).any())
        if bars.stacked:
            above, below = above + np.maximum(heights, 0), below + np.minimum(heights, 0)
    name, value_axis = ("x", axes.xaxis) if lying else ("y", axes.yaxis)
    if bars.y.log and any_positive:
        axes.set(**{f"{name}scale": "log"})
    axes.set(**{f"{name}lim": _limits(bars.y, axes.get_xlim() if lying else axes.get_ylim())})
    _dress_axis(value_axis, bars.y, lang)
    if lying:
        lines = 2 if len(labels) <= _MOST_ROWS // 2 else 1
        axes.set_yticks(positions, [phrase(label, lang, 44, lines) for label in labels])
        axes.invert_yaxis()
    else:
        _label_categories(axes, [phrase(label, lang, 28) for label in labels], lang)
    _finish(axes, bars.title, handles, [phrase(label, lang) for label, _ in bars.series], lang)
    if lying:  # or the title would start where the bars do, and run off the page
        axes.figure.suptitle(axes.get_title("left"), x=0.02, ha="left", size=axes.title.get_fontsize())
        axes.set_title("")


def _needs_rows(labels: list[str]) -> bool:
    """Whether the names are too long to stand under their bars, and few enough to stand beside them."""
    room = _ROW_WIDTH // max(len(labels), 1) - 1
    longest = max(map(width_of, labels), default=0)
    return len(labels) <= _MOST_ROWS and longest > (min(28, 2 * room) if room >= 11 else 14)


def _plottable(values: Any, axis: Axis) -> Any:
    """Values as floats, with NaN (a break in the line) for what the axis cannot show."""
    numbers = np.asarray(values, dtype=float).ravel()
    return np.where(np.isfinite(numbers) & ((numbers > 0) | (not axis.log)), numbers, np.nan)


def _limits(axis: Axis, fitted: tuple[float, float]) -> tuple[float, float]:
    """The stated limits, unless they would leave no room or turn the axis round."""
    stated = _plottable([axis.minimum, axis.maximum], axis)
    low, high = np.where(np.isnan(stated), fitted, stated)
    return (low, high) if low < high else fitted


def _draw_series(axes: Axes, chart: Chart, series: Series, index: int) -> Any:
    x, y = _plottable(series.x, chart.x), _plottable(series.y, chart.y)
    look: dict[str, Any] = {"color": color(index if series.color is None else series.color), "linewidth": 1.7}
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


def _tick_label(value: float, small: bool, grouped: bool) -> str:
    if value and (small or not 1e-5 <= abs(value) < 1e10):
        mantissa, exponent = f"{value:.2e}".split("e")
        power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
        return power if float(mantissa) == 1 else f"{float(mantissa):g}×{power}"
    return f"{value:{',' if grouped else ''}.8f}".rstrip("0").rstrip(".").replace("-", "−")


def _dress_axis(target: mpl_axis.Axis, axis: Axis, lang: Lang) -> None:
    low, high = sorted(target.get_view_interval())
    factor, suffix = (100, "%") if axis.percent else (1, "")
    log = target.get_scale() == "log"
    if log and high / low > 4:
        target.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 300 else (1,), numticks=12))
        target.grid(which="minor", color="#F0F0F0", linewidth=0.5)
    else:
        target.set_major_locator(MaxNLocator(8, steps=[1, 2, 5, 10]))
    small = log and low * factor < 1e-5
    grouped = high * factor >= 1e4  # so that years have no comma

    def label(value: float, position: int) -> str:
        shown = 0.0 if not log and abs(value) < 1e-9 * (high - low) else value * factor
        return _tick_label(shown, small, grouped) + suffix

    target.set_major_formatter(FuncFormatter(label))
    target.set_minor_formatter(NullFormatter())
    target.grid(which="major", color="#DDDDDD", linewidth=0.6)
    target.set_label_text(phrase(axis.label, lang, 46, 2))


def _label_categories(axes: Axes, labels: list[str], lang: Lang) -> None:
    every = -(-len(labels) // MAX_CATEGORY_LABELS) or 1
    shown = labels[::every]
    room = _ROW_WIDTH // max(len(shown), 1) - 1
    ticks = range(0, len(labels), every)
    if all(width_of(label) <= room for label in shown):
        axes.set_xticks(ticks, shown)
    elif room >= 11:
        axes.set_xticks(ticks, [phrase(label, lang, room, 3) for label in shown])
    else:
        axes.set_xticks(ticks, shown, rotation=45, ha="right", rotation_mode="anchor")


def _finish(axes: Axes, title: Text, handles: Sequence[Any], labels: list[str], lang: Lang) -> None:
    axes.set_title(phrase(title, lang, 66, 2))
    axes.spines[["top", "right"]].set_visible(False)
    entries = [(handle, label) for handle, label in zip(handles, labels, strict=True) if label]
    if len(handles) < 2 or not entries:
        return
    handles, labels = (list(part) for part in zip(*entries[:MAX_LEGEND_ENTRIES], strict=True))
    widths = [width_of(label) + 7 for label in labels]
    rows = 1 if sum(widths) <= _LEGEND_WIDTH else -(-len(labels) // max(1, _LEGEND_WIDTH // max(widths)))
    columns = -(-len(labels) // rows)
    axes.figure.legend(handles, labels, loc="outside lower center", ncols=columns, columnspacing=1.4)
