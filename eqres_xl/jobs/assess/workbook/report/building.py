"""The third page: damage states, the risk curve, the three PMLs, the retrofit and the Is value needed."""

from __future__ import annotations

from openpyxl.chart import ScatterChart

from eqres_xl.jobs.assess.workbook import figures
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.formulas import CASES, any_given
from eqres_xl.jobs.assess.workbook.report import site, wording
from eqres_xl.jobs.assess.workbook.report.flow import (
    COLUMNS,
    LINE,
    Flow,
    Formula,
    Piece,
    figure,
    heading,
    lay_out,
    when_ready,
)
from eqres_xl.jobs.assess.workbook.report.wording import listed, money, only_if, percent, small_percent
from eqres_xl.jobs.assess.workbook.risk_sheets import PERIODS
from eqres_xl.reports.rounding import MONEY_FORMAT, pml_format
from eqres_xl.reports.xlsx.charts import Plot, bar_chart, xy_chart
from eqres_xl.spec import results, units
from eqres_xl.spec.buildings import RETROFITS
from eqres_xl.spec.figures import Axis
from eqres_xl.spec.standard_columns import IN_SCENARIO, PML_DEFINITIONS
from eqres_xl.spec.text import COMMA, SENTENCES, Text, Words

_PERIODS = (50, 100, 200, 475, 1000, 2500, 5000)
_CURVES = {"NEL": "plot_nel", "PML": "plot_pml", "PL": "plot_probable"}
_STATES_HEIGHT = 7 * 18  # points, which a curve with more states shares out
_ANNUAL = Axis(Text("Annual exceedance", "年超過確率"), log=True, percent=True, minimum=1e-4, maximum=0.1)
_STATES = Text("Damage states at {motion}", "{motion}に対する被害状態の確率")
_STATE_COUNT = Text("Damage states, with no damage", "被害状態の数（無被害を含む）")
_CURVES_NOTE = Text(
    "NEL is at each return period's motion, and PML by this report's definition. PL is exceeded once in that period.",
    "NEL は各再現期間の揺れに対する値、PML は本報告書の定義による値、PL はその期間に1回の確率で超える損失です。",
)
_PML_NAMES = (
    Text("At the motion (ASTM's SUL)", "地震動基準（SUL）"),
    Text("In the scenario earthquake", "シナリオ地震基準"),
    Text("On the risk curve (ASTM's PL)", "リスクカーブ基準（PL）"),
)
_OF_THIS_REPORT = Text("● PML of this report", "● 本報告書の PML")
_AT_MOTION = Text("The {p} loss at {motion}.", "{motion}に対する\n{p}非超過損失。")
_IN_EARTHQUAKE = Text(
    "The {p} loss in the {n}-year earthquake that does most damage",
    "最大の損失をもたらす再現期間{n}年相当の地震での{p}非超過損失",
)
_WHICH = Text(": {name}, M{m:.1f}, {km:.0f} km.", "。\n{name}、M{m:.1f}、{km:.0f}\u00a0km")
_NO_STUDY = Text(". It needs the Japan model: see section 2.", "。日本モデルでの計算が必要です（第2章）。")
_OUT_OF_DATE = Text(". The inputs have changed: see section 2.", "。入力の変更後は未計算です（第2章）。")
_ON_CURVE = Text(
    "The loss exceeded once in {n} years, over all motions and all damage.",
    "すべての揺れと被害のばらつきを考えて、{n}年に1回の確率で超える損失。",
)
_WHY_HIGHEST = Text(
    "The loss at the motion is usually the highest of the three: that motion already allows for the scatter of "
    "shaking, and it then takes the upper end of the loss as well. Compare PMLs only under one definition.",
    "地震動基準の値は、揺れのばらつきを見込んだ地震動に対してさらに損失の上側の値をとるため、"
    "一般に3種類のうちで最も大きくなります。他の評価と比べるときは、定義をそろえてください。",
)
_APPLIES = {results.BUSINESS_LOSS: "N(read_daily_loss)>0"}
_OTHER_MEASURES = [
    field.key for key, field in RETROFITS.items() if key not in ("is_value", "strength_factor", "isolated")
]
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
    flow.chapter(Text("Damage and loss of the building", "建物の被害と損失"))
    _states(flow, content)
    _risk_curve(flow, content)
    _three_pmls(flow, content)
    _retrofit(flow)


def _states(flow: Flow, content: Content) -> None:
    page, count = flow.page, content.states["structure"] + 1
    flow.working("report_states", _STATE_COUNT, Formula("structure_size"))
    structure = wording.whose_states(
        page, Text(" (the structure)", "（躯体）"), Text(" (the frame)", "（架構）")
    )
    title = f"{flow.say(_STATES, motion=wording.motion(page))}&{structure}"
    flow.part(Formula(f"IF(ready,{title},{flow.say(Text('Damage states', '被害状態の確率'))})"))
    headings = (
        (6, Text("State", "被害状態")),
        (7, Text("Loss ratio", "損失率")),
        (6, Text("Median\n({u})", "耐力中央値\n（{u}）").format(u=figures.unit(content))),
        (5, Text("Chance", "確率")),
        (5, Text("After\nretrofit", "補強後")),
    )
    top, width = flow.next_row, sum(span for span, _ in headings)
    flow.row(28, [heading(span, words) for span, words in headings])
    for line in range(1, count + 1):
        flow.row(_STATES_HEIGHT / count, _state(flow, line))
    chances = Plot("", page.target("structure_labels"), page.target("structure_chances"))
    chart = bar_chart("", Axis("", percent=True, minimum=0), [chances], page.lang, sideways=True)
    chart.y_axis.majorUnit = 0.25
    flow.chart(chart, top, width + 2, COLUMNS - width - 1)


def _state(flow: Flow, line: int) -> list[Piece]:
    """Blank where the building's curve has fewer states than the table has rows."""
    name, median, now = (f"INDEX(structure_{what}s,{line})" for what in ("label", "median", "chance"))
    low, high = (f"ROUND(100*N(INDEX(structure_overall_{end}s,{line})),1)" for end in ("low", "high"))
    spread = flow.say(Text("{a} to {b}%", "{a}〜{b}%"), a=low, b=high)
    chance = wording.chance_format(flow.page)
    pieces = [
        Piece(6, name, side="center", one_line=True),
        Piece(7, f'IF({low}={high},{high}&"%",{spread})', side="center", one_line=True),
        figure(6, median, "#,##0"),
        figure(5, now, chance),
        figure(5, f"INDEX(retrofit_structure_chances,{line})", chance),
    ]
    present = f'AND(ready,{name}<>"")'
    return [piece._replace(value=Formula(only_if(present, str(piece.value)))) for piece in pieces]


def _risk_curve(flow: Flow, content: Content) -> None:
    ratio = pml_format(flow.page.lang)
    headings: tuple[tuple[int, Words], ...] = (
        (5, Text("Return\nperiod", "再現期間\n（年）")),
        (5, Text("Motion\n({u})", "地震動\n（{u}）").format(u=figures.unit(content))),
        *((5, name) for name in _CURVES),
    )
    flow.part(Text("Risk curve", "リスクカーブ"))
    top, width = flow.next_row, sum(span for span, _ in headings)
    flow.row(28, [heading(span, words) for span, words in headings])
    for years in _PERIODS:
        column = PERIODS.index(years) + 1
        values = [(f"INDEX(risk_motion,1,{column})", "#,##0")]
        plotted = [f"INDEX({name},1,{column})" for name in _CURVES.values()]
        values += [(f'IF({value}<0,"",{value}/100)', ratio) for value in plotted]
        cells = [figure(5, formula, shown, when="annual_ready") for formula, shown in values]
        flow.row(21, [Piece(5, f"{years:,}", "listed label", side="center"), *cells])
    flow.chart(_risk_chart(flow), top, width + 2, COLUMNS - width - 1)
    note = f"IF(AND(ready,NOT(annual_ready)),{flow.say(wording.NO_HAZARD)},{flow.say(_CURVES_NOTE)})"
    flow.row(LINE, [Piece(COLUMNS, Formula(note), "note", size=8)])


def _risk_chart(flow: Flow) -> ScatterChart:
    page = flow.page
    plots = [
        Plot(words, page.target(name), page.target("risk_probability"), "dashed" if words == "PL" else "line")
        for words, name in _CURVES.items()
    ]
    chart = xy_chart("", Axis(Text("Loss ratio (%)", "損失率（%）"), minimum=0), _ANNUAL, plots, page.lang)
    chart.x_axis.numFmt.formatCode = '[>100]"";General'  # the automatic scale runs on past a total loss
    lay_out(chart, 0.66)
    return chart


def _three_pmls(flow: Flow, content: Content) -> None:
    page, span, study = flow.page, COLUMNS // 3, content.report.site
    ratio = pml_format(page.lang)
    terms = {"p": wording.CONFIDENCE_PERCENT, "n": wording.PERIOD}
    scenario, which = figure(span, '""', ratio, "figure"), flow.say(_NO_STUDY)
    if study and (found := study.earthquakes.scenario):
        scenario = figure(span, f"{found.upper_loss_ratio:.12G}", ratio, "figure", when=site.CURRENT)
        named = _WHICH.format(name=found.source, m=found.magnitude, km=found.distance)
        which = f"IF({site.CURRENT},{flow.say(named)},{flow.say(_OUT_OF_DATE)})"
    at_motion, on_curve = (
        figure(span, name, ratio, "figure") for name in ("motion_pml_ratio", "out_probable_loss_ratio")
    )
    as_headline = figure(span, "out_pml_ratio", ratio, "figure").value
    scenario = scenario._replace(
        value=Formula(f'IF(pml_definition="{IN_SCENARIO}",{as_headline},{scenario.value})')
    )
    names = [
        Formula(f'IF(pml_definition="{key}",{flow.say(_OF_THIS_REPORT)},{flow.say(name)})')
        for key, name in zip(PML_DEFINITIONS, _PML_NAMES, strict=True)
    ]
    meanings = (
        flow.say(_AT_MOTION, p=terms["p"], motion=wording.motion(page)),
        f"{flow.say(_IN_EARTHQUAKE, **terms)}&{which}",
        flow.say(_ON_CURVE, n=terms["n"]),
    )
    flow.part(Text("The three PMLs of Japanese practice", "実務で用いられる3種類の PML"))
    flow.row(LINE + 2, [heading(span, name) for name in names])
    cells = flow.row(26, [at_motion, scenario, on_curve])
    amounts = [
        only_if(
            f"AND(ISNUMBER({cell.coordinate}),has_cost)", money(page, f"{cell.coordinate}*out_total_cost")
        )
        for cell in cells
    ]
    flow.row(LINE, [Piece(span, Formula(amount), "tile") for amount in amounts])
    flow.row(52, [Piece(span, when_ready(words), "boxed", side="center", size=8) for words in meanings])
    flow.paragraph(26, Formula(only_if(f"AND(ready,{wording.BY_PERIOD})", flow.say(_WHY_HIGHEST))))


def _retrofit(flow: Flow) -> None:
    ratio = pml_format(flow.page.lang)
    in_money = Text("{k}\n({u})", "{k}\n（{u}）")
    columns = (
        ("PML", results.PML_RATIO, ratio),
        (in_money.format(k="PML", u=units.MONEY.label), results.PML, MONEY_FORMAT),
        (in_money.format(k="NEL", u=units.MONEY.label), results.NEL, MONEY_FORMAT),
        (in_money.format(k="AEL", u=units.MONEY_PER_YEAR.label), results.AEL, MONEY_FORMAT),
        (
            in_money.format(k=Text("Downtime", "営業停止"), u=units.DAYS.label),
            results.DOWNTIME_DAYS,
            wording.DAYS_FORMAT,
        ),
        (
            in_money.format(k=results.BUSINESS_LOSS.label, u=units.MONEY.label),
            results.BUSINESS_LOSS,
            MONEY_FORMAT,
        ),
    )
    flow.part(Text("Retrofit and required Is", "耐震補強の効果と必要Is値"))
    flow.row(28, [heading(6, ""), *(heading(7, words)._replace(size=8) for words, _, _ in columns)])
    for case in CASES:
        values = [
            figure(7, case.result(field.key), shown, when=_APPLIES.get(field, "ready"))
            for _, field, shown in columns
        ]
        flow.row(LINE, [Piece(6, case.label, "listed label", side="center", one_line=True), *values])
    flow.row(4)
    for verdict in (_worth(flow), _target(flow)):
        flow.paragraph(28, Formula(only_if("ready", verdict)), "text", 9)


def _worth(flow: Flow) -> str:
    """What the retrofit is, and what it saves."""
    page, say = flow.page, flow.say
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
        (any_given(_OTHER_MEASURES), say(Text("changed fragilities", "フラジリティの変更"))),
        ('read_retrofit_cost<>""', say(Text("a cost of {c}", "補強費用 {c}"), c=cost)),
    ]
    pays = say(_PAYS, benefit=money(page, "out_retrofit_benefit"), ratio="FIXED(out_benefit_cost_ratio,2)")
    parts = [
        ("NOT(has_retrofit)", say(_NO_RETROFIT)),
        ("has_retrofit", say(_ASSUMED, what=listed(page, COMMA, measures))),
        ("ISNUMBER(out_benefit_cost_ratio)", pays),
        ("NOT(has_cost)", say(_NO_COST)),
    ]
    return listed(page, SENTENCES, parts)


def _target(flow: Flow) -> str:
    page, say = flow.page, flow.say
    target, aim = 'read_target_pml_ratio<>""', percent("read_target_pml_ratio")
    after = f"IF(out_retrofit_pml_ratio<=read_target_pml_ratio,{say(_MET_AFTER)},{say(_NOT_MET_AFTER)})"
    met = f"IF(out_pml_ratio<=read_target_pml_ratio,{say(_MET, t=aim)},{say(_NOT_MET, t=aim)})"
    wooden = 'read_structure="W"'
    out_of_reach = f"AND({target},N(out_lowest_pml_ratio)>N(read_target_pml_ratio))"
    parts = [
        (target, met),
        (f"AND({target},has_retrofit,out_pml_ratio>N(read_target_pml_ratio))", after),
        (f"NOT(OR({target},{wooden}))", say(_NO_TARGET)),
        (wooden, say(_WOODEN)),
        ("ISNUMBER(out_required_is)", say(_NEEDS, v="FIXED(ROUNDUP(out_required_is-1E-9,2),2)")),
        (out_of_reach, say(_UNREACHABLE, least=small_percent(page, "out_lowest_pml_ratio"))),
    ]
    return listed(page, SENTENCES, parts)
