"""The workbook's charts, bound to the cells of the workings."""

from __future__ import annotations

from collections.abc import Sequence

from openpyxl.chart import BarChart, Reference, ScatterChart
from openpyxl.chart.layout import Layout, ManualLayout

from eqres_xl.reports.xlsx.charts import Plot, bar_chart, xy_chart
from eqres_xl.spec import curves, results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis
from eqres_xl.spec.text import BLANK, Lang, Text
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CASES
from eqres_xl.workbook.page import Page

BEDROCK = Text("Bedrock motion", "工学的基盤の地震動")
SURFACE = Text("Surface motion", "地表の地震動")
FOR_THE_LOSS = Text("Motion for the loss", "損失算定用の揺れ")
ANNUAL_AXIS = Axis(Text("Annual exceedance", "年超過確率"), log=True, percent=True, minimum=1e-4, maximum=0.1)

_LOSS_AXIS = Axis(curves.LOSS_RATIO.label, percent=True, minimum=0)


def unit(content: Content) -> Text:
    """Return the unit of the workbook's measure of motion."""
    return content.measure.unit.label if content.measure.unit else BLANK


def motion_field(content: Content) -> Field:
    return results.PGA if content.measure.key == curves.PGA.key else results.PGV


def largest_motion(content: Content) -> float:
    """Return the end of the charts' axis of motion, in cm/s² or cm/s."""
    return 3000 if content.measure.key == curves.PGA.key else 300


def motion_axis(content: Content) -> Axis:
    return Axis(motion_field(content).heading, minimum=0, maximum=largest_motion(content))


def slot_label(component: str, state: int) -> Text:
    words = Text("{c}, state {n}", "{c} 状態{n}") if state else Text("{c}, no damage", "{c} 無被害")
    return words.format(c=COMPONENTS[component], n=state)


def _line_chart(
    title: Text, x: Axis, y: Axis, plots: Sequence[Plot], lang: Lang, plot_height: float
) -> ScatterChart:
    """Return a small line chart whose plot has this share of its height. Left alone, it would get a third."""
    chart = xy_chart(title, x, y, plots, lang)
    chart.layout = Layout(ManualLayout("inner", "edge", "edge", x=0.17, y=0.16, w=0.78, h=plot_height))
    return chart


def overlay_legend(chart: ScatterChart, x: float, y: float) -> None:
    """Put the legend over the plot, with its top left corner at these fractions of the chart."""
    chart.legend.position = "r"
    chart.legend.overlay = True
    chart.legend.layout = Layout(ManualLayout(xMode="edge", yMode="edge", x=x, y=y))


def hazard_curve(page: Page, content: Content) -> ScatterChart:
    """Return the chart of annual exceedance against motion, at the surface and on bedrock."""
    probability = page.target("risk_probability")
    plots = [
        Plot(Text("Surface", "地表"), page.target("plot_surface"), probability),
        Plot(Text("Bedrock", "基盤"), page.target("plot_bedrock"), probability, "dashed", 6),
    ]
    motion = Axis(content.measure.heading, minimum=0)
    chart = _line_chart(Text("Hazard curve", "ハザード曲線"), motion, ANNUAL_AXIS, plots, page.lang, 0.6)
    overlay_legend(chart, 0.66, 0.19)
    return chart


def structure_plots(page: Page, content: Content) -> list[Plot]:
    """Return a fragility curve for each of the structure's states that there is room for."""
    states = range(1, content.states["structure"] + 1)
    return [_fragility_plot(page, f"structure_{state}", "line") for state in states]


def other_branch_plots(page: Page, content: Content) -> list[Plot]:
    """Return a fragility curve for each of the other branches' states that there is room for."""
    plots = []
    for number in range(1, content.listed_room + 1):
        # In the paper's model these curves coincide, and a solid one would hide the rest.
        style = "line" if number % 2 else "dashed"
        plots.append(_fragility_plot(page, f"listed_{number}", style))
    return plots


def _fragility_plot(page: Page, name: str, style: str) -> Plot:
    label = Reference(range_string=page.target(f"{name}_legend"))
    return Plot(label, page.target("plot_motions"), page.target(f"{name}_plot"), style)


def fragility_curves(page: Page, content: Content, title: Text, plots: Sequence[Plot]) -> ScatterChart:
    """Return the chart without a legend, which would list the curves that are not in use too."""
    probability = Axis(results.EXCEEDANCE.label, percent=True, minimum=0, maximum=1)
    chart = _line_chart(title, motion_axis(content), probability, plots, page.lang, 0.62)
    chart.legend = None
    return chart


def loss_function(page: Page, content: Content) -> ScatterChart:
    plots = [
        Plot(case.label, page.target(case("plot_motions")), page.target(case("plot_losses")))
        for case in CASES
    ]
    title = Text("Loss against {m}", "{m}と損失").format(m=content.measure.label)
    return _line_chart(title, motion_axis(content), _LOSS_AXIS, plots, page.lang, 0.52)


def component_losses(page: Page) -> BarChart:
    names = page.target("plot_components")
    plots = [Plot(case.label, names, page.target(case("plot_component_losses"))) for case in CASES]
    chart = bar_chart(Text("NEL by component", "部位別の NEL"), _LOSS_AXIS, plots, page.lang)
    chart.y_axis.numFmt.formatCode = "0.0%"
    return chart
