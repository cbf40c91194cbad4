"""A boring log: the soil column, with its names, and panels of values against depth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import SubFigure
from matplotlib.patches import Rectangle
from matplotlib.ticker import MaxNLocator

from eqres_xl.reports.pictures.style import INK, MUTED, color, phrase
from eqres_xl.reports.plotting import series_color_index
from eqres_xl.spec.figures import DepthPanel, SoilColumn, Stratum
from eqres_xl.spec.text import Lang, Text

_PATTERNS = {  # a colour, and a hatching that a monochrome copy keeps
    "fill": ("#E8E0D5", "xx"),
    "gravel": ("#F3C98B", "oo"),
    "sand": ("#FBF0A8", "..."),
    "clay": ("#BFE0F0", "---"),
    "rock": ("#CDBFD9", "//"),
    "unknown": ("#FFFFFF", ""),
}
_WATER_COLOR = "#1B6CA8"
_COLUMN_WIDTH, _NAMES_START = 0.2, 0.29  # of the first panel's width
_MOST_NAMES = 32  # that fit down the column
_NAME_WIDTH = 24  # half-width characters
_DEPTH = Text("Depth (m)", "深度（m）")
_SOIL = Text("Soil", "土質")
_WATER = Text("Water level, {depth:.2f} m", "地下水位 GL−{depth:.2f} m")


def draw_soil_column(part: SubFigure, figure: SoilColumn, lang: Lang) -> None:
    """Draw the strata, a panel for each set of values beside them, and the water level across all."""
    widths = [1.55, *[1.0] * len(figure.panels)]
    column, *panels = part.subplots(1, len(widths), sharey=True, width_ratios=widths, squeeze=False)[0]
    part.suptitle(phrase(figure.title, lang, 80), x=0.02, ha="left", size=11.5)
    column.set(xlim=(0, 1), ylim=(figure.depth, 0), xticks=[], ylabel=_DEPTH(lang), xlabel=_SOIL(lang))
    column.xaxis.set_label_position("top")
    column.yaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10]))
    _draw_strata(column, figure, lang)
    legend: dict[str, Any] = {}
    for axes, panel in zip(panels, figure.panels, strict=True):
        legend |= _draw_panel(axes, panel, lang)
    if figure.water_depth <= figure.depth:
        look: dict[str, Any] = {"color": _WATER_COLOR, "linewidth": 1.0, "linestyle": (0, (5, 2))}
        line = column.axhline(figure.water_depth, xmax=_COLUMN_WIDTH, **look)
        for axes in panels:
            axes.axhline(figure.water_depth, **look)
        # Marker 7 is a triangle that stands on its tip.
        column.plot(_COLUMN_WIDTH / 2, figure.water_depth, marker=7, ms=9, color=_WATER_COLOR, clip_on=False)
        legend[_WATER.format(depth=figure.water_depth)(lang)] = line
    if legend:
        rows = 1 if len(legend) <= 4 else 2
        part.legend(legend.values(), legend, loc="outside lower center", ncols=math.ceil(len(legend) / rows))


def _draw_strata(axes: Axes, figure: SoilColumn, lang: Lang) -> None:
    strata = [stratum for stratum in figure.strata if stratum.top < figure.depth]
    for stratum in strata:
        fill, hatch = _PATTERNS[stratum.pattern]
        box = (0, stratum.top), _COLUMN_WIDTH, stratum.bottom - stratum.top
        axes.add_patch(Rectangle(*box, facecolor=fill, hatch=hatch, edgecolor="#999999", linewidth=0))
        axes.add_patch(Rectangle(*box, fill=False, edgecolor=INK, linewidth=0.6))
    named = _thickest(strata)
    middles = [(stratum.top + min(stratum.bottom, figure.depth)) / 2 for stratum in named]
    for stratum, middle, depth in zip(named, middles, _spread_out(middles, figure.depth), strict=True):
        axes.plot([_COLUMN_WIDTH, _NAMES_START - 0.015], [middle, depth], color=MUTED, linewidth=0.5)
        name = axes.text(_NAMES_START, depth, phrase(stratum.name, lang, _NAME_WIDTH), va="center", size=7.5)
        name.set_in_layout(False)


def _thickest(strata: Sequence[Stratum]) -> list[Stratum]:
    """Return the thickest strata, as many as there is room to name, from the top down."""
    by_thickness = sorted(strata, key=lambda stratum: stratum.top - stratum.bottom)
    return sorted(by_thickness[:_MOST_NAMES], key=lambda stratum: stratum.top)


def _spread_out(depths: Sequence[float], bottom: float) -> list[float]:
    """Return the depths of the names, moved just enough for none to overlap another."""
    line = bottom / (_MOST_NAMES + 1)  # m, the height of a name
    moved = list(depths)
    shallowest = line / 2
    for index in range(len(moved)):
        moved[index] = max(moved[index], shallowest)
        shallowest = moved[index] + line
    deepest = bottom - line / 2
    for index in reversed(range(len(moved))):
        moved[index] = min(moved[index], deepest)
        deepest = moved[index] - line
    return moved


def _draw_panel(axes: Axes, panel: DepthPanel, lang: Lang) -> dict[str, Any]:
    """Draw values against depth. Return the lines that have a label, by their labels."""
    low = panel.axis.minimum or 0.0
    high = panel.axis.maximum or 1.0
    axes.set(xlim=(low, high + 0.03 * (high - low)), xlabel=phrase(panel.axis.label, lang, 24))
    axes.xaxis.set_label_position("top")
    axes.xaxis.tick_top()
    most_ticks = 6 if high < 100 else 3
    axes.xaxis.set_major_locator(MaxNLocator(most_ticks, steps=[1, 2, 5, 10]))
    axes.tick_params(axis="y", length=0)
    axes.grid(color="#DDDDDD", linewidth=0.6)
    if panel.threshold is not None:
        axes.axvspan(low, panel.threshold, color="#FBE9E2", linewidth=0, zorder=0)
        axes.axvline(panel.threshold, color=INK, linewidth=0.8)
    lines = {}
    for index, series in enumerate(panel.series):
        look: dict[str, Any] = {"color": color(series_color_index(series.color, index))}
        if "points" in series.style:
            look |= {"marker": "os^Dv"[index % 5], "markersize": 3.8}
        if series.style == "dashed":
            look["linestyle"] = (0, (3, 1.5))
        values = np.minimum(np.asarray(series.x, dtype=float), high)
        (line,) = axes.plot(values, series.y, linewidth=1.1, **look)
        label = phrase(series.label, lang)
        if label:
            lines[label] = line
    return lines
