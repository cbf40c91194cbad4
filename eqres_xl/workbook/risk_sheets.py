"""The event tree again at other motions: for the risk curve, and for how sure the PML is."""

from __future__ import annotations

from eqres_xl.spec import curves, results
from eqres_xl.spec.graded_constants import STRONG_FACTOR, WEAK_FACTOR
from eqres_xl.spec.standard_columns import AT_MOTION, ON_RISK_CURVE
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, CURRENT, by_key, level_at, points_reached, rate_of_period
from eqres_xl.workbook.page import AMOUNT, CHANCE, MOTION, OFF_CHART, PLOTTED, SMALL, Page, at
from eqres_xl.workbook.selection import soft_factor
from eqres_xl.workbook.stored import AT_THE_MOTION, stored
from eqres_xl.workbook.trials import AS_RATIO, Trials, in_column

PERIODS = (10, 20, 30, 50, 100, 200, 300, 475, 700, 1000, 2500, 5000, 10_000)

_RISK_NOTE = Text(
    "The event tree again, at the motion of each return period, and the loss that is exceeded that often.",
    "各再現期間の揺れについてイベントツリーを計算し直し、あわせてその頻度で超過する損失を求めています。",
)
_SENSITIVITY_NOTE = Text(
    "The event tree again, with one thing changed. Multiplying every median by a factor is the same as "
    "dividing the motion by it. By a definition of PML other than that at the motion, the results are those "
    "found when the workbook was made.",
    "条件を1つ変えてイベントツリーを計算し直しています。すべての中央値に係数を掛けることは、"
    "揺れをその係数で割ることと同じです。PML の定義が地震動基準以外のときは、"
    "ブック作成時の計算値を示します。",
)


def write_risk(page: Page, content: Content) -> None:
    """Write NEL and PML in a column for each return period, and then the values for the charts."""
    page.start(titles.RISK, _RISK_NOTE, [46] + [12.5] * len(PERIODS))
    page.text(4, 1, curves.RETURN_PERIOD.heading, "header")
    for column, years in enumerate(PERIODS, 2):
        page.number(4, column, years, "#,##0", "header")
    page.repeat_header(4)
    rows = Trials(page, content, CURRENT, 5, len(PERIODS), "annual_ready")
    rows.add(curves.ANNUAL_PROBABILITY.label, "1/@4", CHANCE, "risk_probability", when="")
    rate = rows.add(curves.RATE.heading, rate_of_period("@4"), SMALL, when="")
    point = rows.add(Text("Point of the curve", "曲線上の点"), points_reached(rate), "0")
    bedrock = rows.add(figures.BEDROCK, level_at(rate, point), MOTION)
    motion = rows.add(figures.SURFACE, f"{bedrock}*use_amplification", MOTION, "risk_motion")
    loss_motion = rows.add(figures.FOR_THE_LOSS, f"{motion}*soft_factor", MOTION)
    nel, at_motion = rows.losses(rows.tree(loss_motion))
    probable = rows.loss_exceeded(AS_RATIO.format(f=results.PROBABLE_LOSS.label), "leaf_rate", rate)
    chosen = by_key("pml_definition", {AT_MOTION: at_motion, ON_RISK_CURVE: probable})
    pml = rows.add(Text("PML ratio by the chosen definition", "選んだ定義によるPML率"), chosen, CHANCE)
    for field, ratio in ((results.NEL, nel), (results.PML, pml)):
        money = f"IF(AND(has_cost,ISNUMBER({ratio})),{ratio}*out_total_cost,{BLANK})"
        rows.add(field.heading, money, AMOUNT, f"risk_{field.key}")
    rows.section(Text("As plotted", "グラフ用の値"))
    for name, label, formula in (
        ("bedrock", figures.BEDROCK, bedrock),
        ("surface", figures.SURFACE, motion),
        ("nel", Text("NEL ratio (%)", "NEL率（%）"), f"100*{nel}"),
        ("pml", Text("PML ratio (%)", "PML率（%）"), f"IF(ISNUMBER({pml}),100*{pml},{OFF_CHART})"),
    ):
        rows.add(label, f"IF(annual_ready,{formula},{OFF_CHART})", PLOTTED, f"plot_{name}", when="")


def write_sensitivity(page: Page, content: Content) -> None:
    """Write PML in a column for each change: of strength, of ground, and with an undamaged structure."""
    by_ground = 'ground_source="municipality",read_scenario_pgv=""'
    # Each result with its motion, and the conditions beside sound input under which it is found.
    variants = {
        results.PML_RATIO_WEAK: (f"loss_motion/{WEAK_FACTOR:g}", "TRUE"),
        results.PML_RATIO_STRONG: (f"loss_motion/{STRONG_FACTOR:g}", "TRUE"),
        results.PML_RATIO_FIRM: (f"period_bedrock*ground_firm*{soft_factor('ground_firm')}", by_ground),
        results.PML_RATIO_SOFT: (f"period_bedrock*ground_soft*{soft_factor('ground_soft')}", by_ground),
        results.LOWEST_PML_RATIO: ("loss_motion", "has_target"),
    }
    page.start(titles.SENSITIVITY, _SENSITIVITY_NOTE, [46] + [17] * len(variants))
    page.headers(4, ["", *(field.label for field in variants)])
    page.repeat_header(4)
    labels = (
        results.PML_RATIO.label,
        figures.FOR_THE_LOSS,
        Text("Motion on the structure", "躯体が受ける揺れ"),
    )
    for row, label in enumerate(labels, 5):
        page.text(row, 1, label, "label")
    rows = Trials(page, content, CURRENT, 8, len(variants), "ISNUMBER(@6)")
    _, pml = rows.losses(rows.tree("@6", "@7"))
    for column, (field, (motion, conditions)) in enumerate(variants.items(), 2):
        when = f"AND(ready,{AT_THE_MOTION},{conditions})"
        motion_cell = at(6, column)
        on_structure = "0" if field is results.LOWEST_PML_RATIO else motion_cell
        page.formula(6, column, motion, MOTION, when=when)
        page.formula(7, column, on_structure, MOTION, when=when)
        ratio = f"IF(ISNUMBER({motion_cell}),{in_column(pml, column - 1)},{stored(content, field.key)})"
        page.result(5, column, field, f"out_{field.key}", ratio, "ready", "result")
