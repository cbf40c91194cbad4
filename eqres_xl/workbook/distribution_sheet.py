"""The distribution of the event tree's loss, and the figures that are read from it."""

from __future__ import annotations

from eqres_xl.reports.conditions import ITEM
from eqres_xl.reports.display import number_format
from eqres_xl.spec import curves, results
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.standard_columns import AT_MOTION, ON_RISK_CURVE
from eqres_xl.spec.text import Text
from eqres_xl.workbook import tree_formulas
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, COMPARISON, CONFIDENCE, CURRENT, Case, by_key
from eqres_xl.workbook.page import CHANCE, FACTOR, SHARE, SMALL, Page, at, block
from eqres_xl.workbook.stored import stored

_WIDTHS = (50, 14, 16, 3, 14, 16, 16)
_LEAST_PRINTED = 56  # rows, which hold the steps of the standard model's 28 paths
_STEPS = 5  # the first column of the distribution
_NOTE = Text(
    "Within each path of the event tree the loss is spread evenly over its range, so the distribution is "
    "straight between the ends of the ranges. The exact PML and the probable loss are read from it. Money is "
    "the ratio times the total cost and the share owned.",
    "イベントツリーの各経路の損失は範囲内に一様に分布するため、損失の分布は範囲の端と端の間で直線になります。"
    "厳密法の PML と確率的損失はこの分布から読み取ります。金額 = 損失率 × 再調達価格 × 持分。",
)
_HAS_BUSINESS_LOSS = "AND(has_days,OR(has_cost,N(read_daily_loss)>0))"
VARIANCE = Text("Variance of the loss ratio", "損失率の分散")
BETA_SIZE = Text("Beta distribution: α + β", "ベータ分布の α + β")
STEPS_SHORT = Text("Steps short of the PML's probability", "PML の非超過確率に達しない段の数")
SLOPE = Text("Probability per unit of loss, up to the next step", "次の段までの、損失率あたりの確率")
LAST_STEP = Text("The last of those steps", "その最後の段の損失率")
SHORTFALL = Text("What is still lacking there", "その段での不足分")
STEPS_OVER = Text("Steps exceeded more often than the return period", "再現期間より高い頻度で超過する段の数")
RATE_SLOPE = Text("Annual rate per unit of loss, up to the next step", "次の段までの、損失率あたりの年頻度")
_BY_METHOD = Text("That of the chosen method", "選んだ算定法による値")
_STEP_HEADERS = (
    Text("Step: an end of a range", "段（範囲の端）"),
    Text("Probability of no greater loss", "この損失以下となる確率"),
    Text("Annual rate of a greater loss", "この損失を超える年頻度"),
)


class _Lines:
    """The figures of one case, written a line at a time."""

    def __init__(self, page: Page, case: Case, row: int) -> None:
        self.page = page
        self.case = case
        self.row = row
        self.when = case.ready

    def section(self, title: Text, when: str) -> None:
        """Start a section whose figures are found only while the condition `when` holds."""
        self.page.section(self.row, title, 3)
        self.row += 1
        self.when = when

    def working(self, label: Text, key: str, formula: str, cell_format: str) -> str:
        """Write an intermediate figure, and return its name."""
        self.page.text(self.row, 1, label, "hint")
        self.page.formula(self.row, 2, formula, cell_format, when=self.when, name=self.case(key))
        self.page.text(self.row, 3, "")
        self.row += 1
        return self.case(key)

    def loss(self, field: Field, formula: str, cell_format: str = CHANCE) -> str:
        """Write a loss as a ratio and in money, and return the ratio's name."""
        ratio = self.case.ratio(field.key)
        self.page.result(
            self.row, 2, curves.LOSS_RATIO, ratio, formula, self.when
        ).number_format = cell_format
        self._amount(field, f"{ratio}*out_total_cost", "has_cost")
        return ratio

    def amount(self, field: Field, formula: str, needs: str) -> None:
        """Write a result in money or days, which is a dash unless the condition `needs` holds."""
        self.page.text(self.row, 2, "")
        self._amount(field, formula, needs)

    def ratio(self, field: Field, formula: str) -> None:
        self.page.text(self.row, 1, field.heading, "label")
        self.page.result(self.row, 2, field, self.case.result(field.key), formula, self.when)
        self.page.text(self.row, 3, "")
        self.row += 1

    def _amount(self, field: Field, formula: str, needs: str) -> None:
        self.page.text(self.row, 1, field.heading, "label")
        name = self.case.result(field.key)
        when = f"AND({self.when},{needs})"
        self.page.result(self.row, 3, field, name, formula, when).number_format = number_format(field)
        self.row += 1


def write_distribution(
    page: Page, content: Content, case: Case, title: Text, unused_note: Text | None = None
) -> None:
    """Write a case's results on the left, and the steps of its loss distribution on the right.

    `unused_note` is shown while the input does not call for this case.
    """
    page.start(title, _NOTE, _WIDTHS)
    notice = "basis_notice"
    if unused_note:
        notice = f"IF({case.ready},{BLANK},{page.say(unused_note)})"
    page.status(3, len(_WIDTHS), notice)
    page.headers(4, [ITEM.label, Text("Ratio", "比率"), Text("Amount", "金額・日数")])
    _write_steps(page, content, case, 4)
    lines = _Lines(page, case, 5)
    if case is CURRENT:
        page.sheet.print_area = block(1, 1, 4 + max(_LEAST_PRINTED, 2 * content.path_count), len(_WIDTHS))
        page.sheet.page_setup.fitToHeight = 1
    if case is not COMPARISON:
        _write_pml(lines, content)
    _write_losses_at_motion(lines)
    if case is not COMPARISON:
        _write_downtime(lines)
        _write_annual_losses(lines)


def _write_steps(page: Page, content: Content, case: Case, top: int) -> None:
    """Write each different end of a path's range, by rising loss, with the distribution's value there."""
    annual = case is not COMPARISON
    first = top + 1
    ends = case("leaf_ends")
    names = ["step_loss", "step_cumulative"]
    if annual:
        names.append("step_exceedance")
    page.headers(top, _STEP_HEADERS[: len(names)], _STEPS)
    for column, name in enumerate(names, _STEPS):
        page.name(case(name), first, column, content.step_room(case))
    for row in range(first, first + content.step_room(case)):
        loss = at(row, _STEPS)
        before = at(row - 1, _STEPS)
        if row == first:
            page.formula(row, _STEPS, f"MIN({ends})", SHARE, "text", when=case.ready)
        else:
            following = f"SMALL({ends},SUMPRODUCT(1*({ends}<={before}))+1)"
            following = f"IF({before}<MAX({ends}),{following},{BLANK})"
            page.formula(row, _STEPS, following, SHARE, "text", when=f"ISNUMBER({before})")
        present = f"ISNUMBER({loss})"
        cumulative = tree_formulas.not_exceeding(case, case("leaf_probability"), loss)
        page.formula(row, _STEPS + 1, cumulative, CHANCE, "text", when=present)
        if annual:
            greater = tree_formulas.exceeding(case, case("leaf_rate"), loss)
            page.formula(row, _STEPS + 2, greater, SMALL, "text", when=f"AND({present},{case.annual_ready})")
    # Shade the two steps between which the PML lies.
    around = f"ROW()-{top}-N({case('steps_short')})"
    page.shade(block(first, _STEPS, content.step_room(case), 2), f"AND({case.ready},{around}>=0,{around}<=1)")


def exact_pml(case: Case) -> str:
    """Return the loss ratio at which the distribution at the motion reaches the PML's probability."""
    return tree_formulas.loss_reaching(case, case("steps_short"), case("step_lack"), case("step_slope"))


def _write_pml(lines: _Lines, content: Content) -> None:
    case = lines.case
    lines.section(Text("PML, by the chosen definition", "選んだ定義による PML"), case.ready)
    by_definition = {AT_MOTION: case("motion_pml_ratio"), ON_RISK_CURVE: case.ratio("probable_loss")}
    lines.loss(results.PML, by_key("pml_definition", by_definition, stored(content, case("pml_ratio"))))


def _write_losses_at_motion(lines: _Lines) -> None:
    """Write NEL and the PML by each method. For the building as it is, the Calculation sheet finds both."""
    case = lines.case
    by_method = results.PML_BY_METHOD
    chances = case("leaf_probability")
    cumulative = case("step_cumulative")
    lines.section(Text("At the motion", "地震動に対する損失"), case.ready)
    if case is CURRENT:
        lines.amount(results.TOTAL_COST, "use_cost_total*use_ownership", "has_cost")
        nel_formula = "tree_nel"
        exact_formula = "tree_pml"
    else:
        nel_formula = tree_formulas.mean_loss(case, chances)
        exact_formula = exact_pml(case)
    nel = lines.loss(results.NEL, nel_formula)
    passed = lines.working(STEPS_SHORT, "steps_short", tree_formulas.steps_short(cumulative), "0")
    step = lines.working(LAST_STEP, "last_step", f"INDEX({case('step_loss')},MAX({passed},1))", SHARE)
    lines.working(SHORTFALL, "step_lack", f"{CONFIDENCE}-INDEX({cumulative},MAX({passed},1))", CHANCE)
    lines.working(SLOPE, "step_slope", tree_formulas.slope_after(case, chances, step), FACTOR)
    exact = lines.loss(by_method["exact"], exact_formula)
    variance = lines.working(VARIANCE, "variance", tree_formulas.variance(case, chances, nel), SMALL)
    lines.loss(results.LOSS_STD, f"SQRT({variance})")
    size = lines.working(BETA_SIZE, "beta_size", tree_formulas.beta_size(nel, variance), FACTOR)
    beta = lines.loss(by_method["beta"], tree_formulas.beta_pml(nel, variance, size, exact))
    factor = lines.loss(by_method["factor"], tree_formulas.factor_pml(nel))
    if case is COMPARISON:
        return
    lines.working(_BY_METHOD, "motion_pml_ratio", tree_formulas.chosen_pml([beta, exact, factor]), CHANCE)
    if case is CURRENT:
        lines.when = COMPARISON.ready
        lines.ratio(results.GRADED_PML_RATIO, COMPARISON.ratio("pml_exact"))
    lines.section(Text("NEL by component", "部位別の NEL"), case.ready)
    for key in COMPONENTS:
        low = case(f"leaf_{key}_low")
        high = case(f"leaf_{key}_high")
        lines.loss(results.NEL_BY_COMPONENT[key], f"SUMPRODUCT({chances}*({low}+{high}))/2")


def _write_downtime(lines: _Lines) -> None:
    case = lines.case
    lines.section(Text("Business interruption", "営業停止"), case.ready)
    downtime = f"SUMPRODUCT({case('leaf_probability')},{case('leaf_days')})"
    lines.amount(results.DOWNTIME_DAYS, downtime, "has_days")
    business = f"{case.result('downtime_days')}*use_daily_loss*use_ownership"
    lines.amount(results.BUSINESS_LOSS, business, _HAS_BUSINESS_LOSS)
    lines.amount(results.TOTAL_LOSS, f"{case.result('nel')}+{case.result('business_loss')}", "has_cost")


def _write_annual_losses(lines: _Lines) -> None:
    case = lines.case
    rates = case("leaf_rate")
    exceedance = case("step_exceedance")
    lines.section(Text("Over all motions", "すべての揺れを考えた年間の値"), case.annual_ready)
    ael = lines.loss(results.AEL, f"SUMPRODUCT({rates},{case('leaf_loss')})", "0.0000%")
    if case is CURRENT:
        lines.ratio(
            results.AEL_EXTENSION_SHARE, f"IF({ael}>0,SUMPRODUCT(leaf_outside_rate,leaf_loss)/{ael},0)"
        )
    passed = lines.working(STEPS_OVER, "steps_over", f'COUNTIF({exceedance},">"&period_rate)', "0")
    step = lines.working(LAST_STEP, "last_step_over", f"INDEX({case('step_loss')},MAX({passed},1))", SHARE)
    shortfall = lines.working(
        SHORTFALL, "rate_lack", f"INDEX({exceedance},MAX({passed},1))-period_rate", SMALL
    )
    slope = lines.working(RATE_SLOPE, "rate_slope", tree_formulas.slope_after(case, rates, step), SMALL)
    lines.loss(results.PROBABLE_LOSS, tree_formulas.loss_reaching(case, passed, shortfall, slope))
    downtime = f"SUMPRODUCT({rates},{case('leaf_days')})"
    lines.amount(results.ANNUAL_DOWNTIME_DAYS, downtime, "has_days")
    business = f"{case.result('annual_downtime_days')}*use_daily_loss*use_ownership"
    lines.amount(results.ANNUAL_BUSINESS_LOSS, business, _HAS_BUSINESS_LOSS)
    total = f"{case.result('ael')}+{case.result('annual_business_loss')}"
    lines.amount(results.ANNUAL_TOTAL_LOSS, total, "has_cost")
