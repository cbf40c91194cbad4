"""The building before and after its retrofit, and whether the retrofit pays."""

from __future__ import annotations

from eqres_xl.reports.display import number_format
from eqres_xl.spec import buildings, results
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, states, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CASES, CURRENT, RETROFIT
from eqres_xl.workbook.fragility_sheet import write_case
from eqres_xl.workbook.page import Page, block

_NOTE = Text(
    "The same assessment with the retrofit inputs of the Input sheet in place of the present ones.",
    "「入力」シートの補強の入力で現状の値を置き換え、同じ評価を行います。",
)
NONE_GIVEN = Text(
    "No retrofit is given. Enter one in section 8 of the Input sheet.",
    "補強の入力がありません。「入力」シートの 8 に入力してください。",
)
_CHART_ROWS = 16
_COMPARED = (
    results.PML_RATIO,
    results.PML,
    results.NEL_RATIO,
    results.NEL,
    results.AEL_RATIO,
    results.AEL,
    results.DOWNTIME_DAYS,
    results.BUSINESS_LOSS,
    results.ANNUAL_BUSINESS_LOSS,
)
_REDUCTIONS = {results.PML: results.PML_REDUCTION, results.AEL: results.AEL_REDUCTION}
_ANNUITY = Field(
    "annuity_factor",
    Text("Present value of 1 a year", "年金現価係数"),
    help=Text(
        "(1 − (1 + r)^−n) / r, for discount rate r and life n.",
        "（1 −（1 + r）^−n）÷ r。r は割引率、n は残存供用年数。",
    ),
    digits=3,
)


def write_retrofit(page: Page, content: Content) -> None:
    """Write the comparison, the benefit and two charts, and under the printed page the retrofit's states."""
    page.start(titles.RETROFIT, _NOTE, states.WIDTHS, span=states.FIRST_COLUMNS)
    notice = f'IF(has_retrofit,basis_notice,{page.say(NONE_GIVEN)}&" "&results_notice)'
    page.status(3, states.FIRST_COLUMNS, notice)
    page.text(4, 1, Text("Result", "項目"), "header", 3)
    page.headers(4, [*(case.label for case in CASES), Text("Fall", "低減")], 4)
    for row, field in enumerate(_COMPARED, 5):
        before = CURRENT.result(field.key)
        after = RETROFIT.result(field.key)
        page.text(row, 1, field.heading, "label", 3)
        for column, name in ((4, before), (5, after)):
            page.formula(row, column, name, number_format(field), side="right")
        name = f"out_{_REDUCTIONS[field].key}" if field in _REDUCTIONS else ""
        page.result(row, 6, field, name, f"{before}-{after}", f"ISNUMBER({after})")
    row = _write_benefit(page, row + 2)
    page.chart(figures.loss_function(page, content), row + 1, 1, _CHART_ROWS, 5)
    page.chart(figures.component_losses(page), row + 1, 6, _CHART_ROWS, 5)
    for line in range(row + 1, row + 1 + _CHART_ROWS):
        page.height(line, 16)
    page.sheet.print_area = block(1, 1, row + _CHART_ROWS, states.FIRST_COLUMNS)
    write_case(page, content, RETROFIT, row + 2 + _CHART_ROWS)


def _write_benefit(page: Page, top: int) -> int:
    """Write the present value of the losses avoided, and its ratio to the cost. Return the next row."""
    rate = "use_discount_rate"
    life = "use_retrofit_life"
    annual = f"AND({RETROFIT.annual_ready},has_cost)"
    cost = "read_retrofit_cost*use_ownership"
    saved = "out_ael_reduction+out_annual_business_loss-out_retrofit_annual_business_loss"
    has_retrofit_cost = f"AND({annual},ISNUMBER(read_retrofit_cost))"
    lines = (
        (_ANNUITY, _ANNUITY.key, f"IF({rate}>0,(1-(1+{rate})^(-{life}))/{rate},{life})", annual),
        (results.RETROFIT_BENEFIT, "out_retrofit_benefit", f"({saved})*{_ANNUITY.key}", annual),
        (buildings.RETROFIT_COST, "", cost, has_retrofit_cost),
        (
            results.BENEFIT_COST_RATIO,
            "out_benefit_cost_ratio",
            f"out_retrofit_benefit/({cost})",
            has_retrofit_cost,
        ),
    )
    page.section(top, Text("Benefit and cost", "費用便益"), states.FIRST_COLUMNS)
    for row, (field, name, formula, when) in enumerate(lines, top + 1):
        page.text(row, 1, field.heading, "label", 3)
        page.result(row, 4, field, name, formula, when)
        page.text(row, 5, field.help if name else "", "hint", 6, "left", indent=1)
    return row + 1
