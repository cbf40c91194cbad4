"""The top of the second page: the risk curve, the retrofit and the Is value needed."""

from __future__ import annotations

from openpyxl.chart import ScatterChart
from openpyxl.chart.layout import Layout, ManualLayout

from eqres_xl.reports.rounding import MONEY_FORMAT, pml_format
from eqres_xl.reports.xlsx.charts import Plot, xy_chart
from eqres_xl.spec import results, units
from eqres_xl.spec.figures import Axis
from eqres_xl.spec.text import COMMA, SENTENCES, Text, Words
from eqres_xl.workbook import figures
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CASES, any_given
from eqres_xl.workbook.input_sheet import OTHER_RETROFITS
from eqres_xl.workbook.report import wording
from eqres_xl.workbook.report.flow import COLUMNS, LINE, Flow, Formula, Piece, figure, heading
from eqres_xl.workbook.report.wording import join_if, money, only_if, percent, small_percent
from eqres_xl.workbook.risk_sheets import PERIODS

_PERIODS = (50, 100, 200, 475, 1000, 2500, 5000)
_CURVES = {"NEL": "plot_nel", "PML": "plot_pml"}

_CURVES_NOTE = Text(
    "NEL is at each return period's surface motion, and PML is by this report's definition.",
    "NEL は各再現期間の地表の揺れに対する値、PML は本報告書の定義による値です。",
)
_APPLIES = {results.BUSINESS_LOSS: "N(read_daily_loss)>0"}

_NO_COST = Text(
    "No replacement cost is given, so there are no sums of money.",
    "再調達価格の入力がないため、金額は算定していません。",
)
_NO_RETROFIT = Text("No retrofit is assumed.", "耐震補強は想定していません。")
_ASSUMED = Text("The retrofit assumed: {what}.", "想定した補強: {what}。")
_PAYS = Text(
    "The retrofit's benefit is {benefit} at present value, which is {ratio} times its cost; lives saved are "
    "not counted.",
    "補強による損失低減の現在価値は{benefit}で、費用便益比は{ratio}です（人的被害の軽減は含みません）。",
)
_MET = Text(
    "As it is, the building meets the target PML of {t}.", "現状で目標（PML {t}以下）を満たしています。"
)
_NOT_MET = Text(
    "As it is, the building does not meet the target PML of {t}.",
    "現状では目標（PML {t}以下）を満たしていません。",
)
_MET_AFTER = Text("After the retrofit it does.", "補強後は満たします。")
_NOT_MET_AFTER = Text("Nor does it after the retrofit.", "補強後も満たしません。")
_NEEDS = Text("The target takes an Is value of {v} or more.", "目標の達成に必要な Is値は{v}以上です。")
_UNREACHABLE = Text(
    "No Is value reaches it: {least} remains with no structural damage.",
    "躯体が無被害でも{least}が残るため、Is値を上げても目標には届きません。",
)
_WOODEN = Text(
    "The Is value does not apply to wood.", "木造には Is値を適用しないため、必要Is値は算定していません。"
)
_NO_TARGET = Text(
    "No target PML is set, so no required Is value is given.",
    "目標の PML の指定がないため、必要Is値は算定していません。",
)


def write_building(flow: Flow, content: Content) -> None:
    flow.chapter(Text("Risk curve, retrofit and basis", "リスクカーブ・耐震補強・評価の前提"))
    _write_risk_curve(flow, content)
    _write_retrofit(flow)


def _write_risk_curve(flow: Flow, content: Content) -> None:
    ratio = pml_format(flow.page.lang)
    headings: tuple[tuple[int, Words], ...] = (
        (5, Text("Return\nperiod", "再現期間\n（年）")),
        (5, Text("Motion\n({u})", "地震動\n（{u}）").format(u=figures.unit(content))),
        *((6, name) for name in _CURVES),
    )
    flow.subheading(Text("Risk curve", "リスクカーブ"))
    top = flow.next_row
    width = sum(span for span, _ in headings)
    flow.row(28, [heading(span, words) for span, words in headings])
    for years in _PERIODS:
        column = PERIODS.index(years) + 1
        cells = [figure(5, f"INDEX(risk_motion,1,{column})", "#,##0", when="annual_ready")]
        for name in _CURVES.values():
            plotted = f"INDEX({name},1,{column})"  # in %, and negative where there is none
            cells.append(figure(6, f'IF({plotted}<0,"",{plotted}/100)', ratio, when="annual_ready"))
        flow.row(18, [Piece(5, f"{years:,}", "listed label", side="center"), *cells])
    flow.chart(_risk_chart(flow), top, width + 2, COLUMNS - width - 1)
    note = f"IF(AND(ready,NOT(annual_ready)),{flow.say(wording.NO_HAZARD)},{flow.say(_CURVES_NOTE)})"
    flow.row(LINE, [Piece(COLUMNS, Formula(note), "note", size=8)])


def _risk_chart(flow: Flow) -> ScatterChart:
    page = flow.page
    plots = [
        Plot(words, page.target(name), page.target("risk_probability")) for words, name in _CURVES.items()
    ]
    loss_axis = Axis(Text("Loss ratio (%)", "損失率（%）"), minimum=0)
    chart = xy_chart("", loss_axis, figures.ANNUAL_AXIS, plots, page.lang)
    chart.x_axis.numFmt.formatCode = '[>100]"";General'  # the automatic scale runs on past a total loss
    # The automatic layout would leave the plot a third of so small a chart. Its top right is empty.
    chart.layout = Layout(ManualLayout("inner", "edge", "edge", x=0.22, y=0.06, w=0.72, h=0.66))
    figures.overlay_legend(chart, 0.7, 0.1)
    return chart


def _write_retrofit(flow: Flow) -> None:
    ratio = pml_format(flow.page.lang)
    with_unit = Text("{k}\n({u})", "{k}\n（{u}）")
    columns = (
        ("PML", results.PML_RATIO, ratio),
        (with_unit.format(k="PML", u=units.MONEY.label), results.PML, MONEY_FORMAT),
        (with_unit.format(k="NEL", u=units.MONEY.label), results.NEL, MONEY_FORMAT),
        (with_unit.format(k="AEL", u=units.MONEY_PER_YEAR.label), results.AEL, wording.AEL_FORMAT),
        (
            with_unit.format(k=Text("Downtime", "営業停止"), u=units.DAYS.label),
            results.DOWNTIME_DAYS,
            wording.DAYS_FORMAT,
        ),
        (
            with_unit.format(k=results.BUSINESS_LOSS.label, u=units.MONEY.label),
            results.BUSINESS_LOSS,
            MONEY_FORMAT,
        ),
    )
    flow.subheading(Text("Retrofit and required Is", "耐震補強の効果と必要Is値"))
    flow.row(28, [heading(6, ""), *(heading(7, words)._replace(size=8) for words, _, _ in columns)])
    for case in CASES:
        values = [
            figure(7, case.result(field.key), cell_format, when=_APPLIES.get(field, "ready"))
            for _, field, cell_format in columns
        ]
        flow.row(LINE, [Piece(6, case.label, "listed label", side="center", one_line=True), *values])
    flow.row(4)
    for verdict in (_retrofit_sentences(flow), _target_sentences(flow)):
        flow.paragraph(28, Formula(only_if("ready", verdict)), "text", 9)


def _retrofit_sentences(flow: Flow) -> str:
    """Return the formula that says what the retrofit is, and what it saves."""
    page = flow.page
    say = flow.say
    cost = money(page, "(read_retrofit_cost*use_ownership)")
    measures = [
        (
            'read_retrofit_is_value<>""',
            say(Text("Is = {v}", "Is値 {v}"), v='TEXT(read_retrofit_is_value,"0.00#")'),
        ),
        (
            'read_retrofit_strength_factor<>""',
            say(Text("strength × {k}", "耐力 {k}倍"), k="read_retrofit_strength_factor"),
        ),
        ("N(read_retrofit_isolated)=1", say(Text("base isolation", "免震化"))),
        (
            any_given(field.key for field in OTHER_RETROFITS),
            say(Text("changed fragilities", "フラジリティの変更")),
        ),
        ('read_retrofit_cost<>""', say(Text("a cost of {c}", "補強費用 {c}"), c=cost)),
    ]
    pays = say(_PAYS, benefit=money(page, "out_retrofit_benefit"), ratio="FIXED(out_benefit_cost_ratio,2)")
    sentences = [
        ("NOT(has_retrofit)", say(_NO_RETROFIT)),
        ("has_retrofit", say(_ASSUMED, what=join_if(page, COMMA, measures))),
        ("ISNUMBER(out_benefit_cost_ratio)", pays),
        ("NOT(has_cost)", say(_NO_COST)),
    ]
    return join_if(page, SENTENCES, sentences)


def _target_sentences(flow: Flow) -> str:
    """Return the formula that says whether the target PML is met, and what Is value it takes."""
    page = flow.page
    say = flow.say
    has_target = 'read_target_pml_ratio<>""'
    target = percent("read_target_pml_ratio")
    after = f"IF(out_retrofit_pml_ratio<=read_target_pml_ratio,{say(_MET_AFTER)},{say(_NOT_MET_AFTER)})"
    met = f"IF(out_pml_ratio<=read_target_pml_ratio,{say(_MET, t=target)},{say(_NOT_MET, t=target)})"
    wooden = 'read_structure="W"'
    out_of_reach = f"AND({has_target},N(out_lowest_pml_ratio)>N(read_target_pml_ratio))"
    sentences = [
        (has_target, met),
        (f"AND({has_target},has_retrofit,out_pml_ratio>N(read_target_pml_ratio))", after),
        (f"NOT(OR({has_target},{wooden}))", say(_NO_TARGET)),
        (wooden, say(_WOODEN)),
        ("ISNUMBER(out_required_is)", say(_NEEDS, v="FIXED(ROUNDUP(out_required_is-1E-9,2),2)")),
        (out_of_reach, say(_UNREACHABLE, least=small_percent(page, "out_lowest_pml_ratio"))),
    ]
    return join_if(page, SENTENCES, sentences)
