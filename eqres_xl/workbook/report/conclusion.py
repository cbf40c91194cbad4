"""The first page: the PML, where it stands, the building that it is for, and the limitations."""

from __future__ import annotations

from eqres_xl.inputs.buildings.abroad import ABROAD_FORMULA
from eqres_xl.reports import palette
from eqres_xl.reports.rounding import AEL_RATIO_FORMAT, LEAST_AEL, UNDER_LEAST_AEL, pml_format
from eqres_xl.reports.xlsx.styles import fill
from eqres_xl.spec import buildings, results, sites, units
from eqres_xl.spec.graded_columns import COST_TOTAL, LOSS_MODEL
from eqres_xl.spec.graded_constants import STRONG_FACTOR, WEAK_FACTOR
from eqres_xl.spec.particulars import USUAL_THRESHOLD
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE, SEISMIC_CODE
from eqres_xl.spec.text import COMMA, SENTENCES, Text
from eqres_xl.workbook import figures, titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import by_key, first_of, or_else
from eqres_xl.workbook.report import wording
from eqres_xl.workbook.report.flow import (
    COLUMNS,
    LINE,
    Flow,
    Formula,
    Piece,
    figure,
    label,
    phrase,
    when_ready,
)
from eqres_xl.workbook.report.site import write_site
from eqres_xl.workbook.report.wording import ALWAYS, join_if, money, only_if, small_percent
from eqres_xl.workbook.stored import AT_THE_MOTION

TITLE = Text("Earthquake risk assessment", "地震リスク評価報告書")
_PML_SPAN = 20
_LIMITATIONS_ROOM = {"en": 1250, "ja": 510}  # characters that are sure to fit

_AEL_FORMAT = Text(*(f'[<{LEAST_AEL:.5f}]"{words}";{AEL_RATIO_FORMAT}' for words in UNDER_LEAST_AEL))
_DEFINITIONS = {
    AT_MOTION: Text(
        "PML is the physical loss that is not exceeded, with {p} probability, at {motion}, as a share of the "
        "replacement cost (ASTM's SUL).",
        "PML は、{motion}に対して{p}の確率で超えない物的損失額の、"
        "再調達価格に対する割合です（ASTM の SUL）。",
    ),
    IN_SCENARIO: Text(
        "PML is the physical loss that is not exceeded, with {p} probability, "
        "in the {n}-year earthquake that "
        "does most damage, as a share of the replacement cost (the scenario PML).",
        "PML は、最大の損失をもたらす再現期間{n}年相当の地震で{p}の確率で超えない物的損失額の、"
        "再調達価格に対する割合です（シナリオ地震基準）。",
    ),
    ON_RISK_CURVE: Text(
        "PML is the physical loss that is exceeded once in {n} years, over all earthquakes, "
        "as a share of the "
        "replacement cost (on the risk curve; ASTM's PL).",
        "PML は、すべての地震を考えたときに{n}年に1回の確率で超える物的損失額の、再調達価格に対する割合です"
        "（リスクカーブ基準、ASTM の PL）。",
    ),
}
_FROM_TO = Text("{low} to {high}", "{low}〜{high}")
_BY_STRENGTH = Text(
    f"Range: {{range}} with the strength × {STRONG_FACTOR:g} to × {WEAK_FACTOR:g}",
    f"PML の幅（耐力 {STRONG_FACTOR:g}〜{WEAK_FACTOR:g}倍）: {{range}}",
)
_BY_GROUND = Text(
    "Range: {range} on the municipality's firm to soft ground", "PML の幅（市区町村内の地盤の硬軟）: {range}"
)
_BANDS = (Text("PML is not above {t}", "PML は {t} 以下"), Text("PML is above {t}", "PML は {t} 超"))
_BAND_COLORS = (palette.NAVY, palette.WARNING_INK)
_SHAKING = Text(
    "At {motion} ({v} {u} at the surface{intensity}), "
    "the mean loss is {nel} of the replacement cost{and_pml}",
    "{motion}（地表面で {v} {u}{intensity}）による損失率は平均{nel}{and_pml}",
)
_AND_PML = Text(", and the PML is {pml}.", "で、PML は{pml}です。")
_PML_APART = Text(". By the definition above, the PML is {pml}.", "です。上記の定義による PML は{pml}です。")
_INTENSITY = Text(", JMA intensity {i}", "、震度{i}")
_PASS_MARK = 0.6  # of Is, under the Act on Promotion of Seismic Retrofitting of Buildings
_BELOW_PASS_MARK = Text(
    f"The Is value is below {_PASS_MARK}, the usual pass mark of a seismic diagnosis; whatever the PML, "
    "safety of life needs a judgement of its own.",
    f"なお、Is値は耐震診断の一般的な判定値 {_PASS_MARK} を下回っており、"
    "人命の安全性は PML とは別に判断する必要があります。",
)
_LIKELIEST = Text(
    'The likeliest state{of} at that motion is "{state}" ({chance}).',
    "この地震動で最も確率の高い{of}被害状態は「{state}」（{chance}）です。",
)
_WORST = Text('The chance of "{state}" is {chance}.', "「{state}」の確率は{chance}です。")
_ABROAD = Text(
    "OUTSIDE JAPAN: Japanese curves may greatly understate this loss.",
    "【国外】日本の建物の曲線では損失を大幅に過小評価するおそれがあります。",
)
_RETROFIT = Text("After the retrofit, the PML is {pml}.", "耐震補強後の PML は{pml}です。")


def write_conclusion(flow: Flow, content: Content) -> None:
    """Write the first page from top to bottom."""
    _write_title(flow)
    flow.working("report_abroad", Text("Outside Japan", "日本国外"), Formula(f"IF({ABROAD_FORMULA},1,0)"))
    flow.chapter(Text("Conclusion", "評価結果の概要"))
    _write_pml(flow)
    _write_bands(flow)
    _write_other_figures(flow)
    _write_sentences(flow, content)
    _write_building(flow)
    write_site(flow)
    _write_limitations(flow)


def _write_title(flow: Flow) -> None:
    name = or_else("read_name", "place_label")
    identity = Formula(f'TRIM({name}&IF(read_id="","","  ["&read_id&"]"))')
    subject = flow.working("report_subject", sites.NAME.label, identity)
    flow.row(30, [Piece(COLUMNS, TITLE, "title", size=18)])
    abroad = only_if("report_abroad=1", f"CHAR(10)&{flow.say(_ABROAD)}")
    words = Formula(f"IF(ready,{subject}&{abroad},first_problem)")
    cells = flow.row(34, [Piece(COLUMNS, words, "subject", size=11)])
    flow.restyle(cells, "report_abroad=1", palette.WARNING_INK, palette.WARNING_FILL)
    flow.restyle(cells, "NOT(ready)", palette.WARNING_INK, palette.WARNING_FILL)


def _write_pml(flow: Flow) -> None:
    """Write the PML in large figures, with its definition and its ranges beside it."""
    page = flow.page
    rest = COLUMNS - _PML_SPAN

    def pml_range(words: Text, low: str, high: str) -> tuple[str, str]:
        least = small_percent(page, low)
        most = small_percent(page, high)
        ends = f"IF({least}={most},{least},{flow.say(_FROM_TO, low=least, high=most)})"
        return f"ISNUMBER({low})", flow.say(words, range=ends)

    def beside(formula: str) -> Piece:
        return Piece(rest, Formula(only_if("ready", formula)), "tile", side="left")

    terms = {"p": wording.CONFIDENCE_PERCENT, "motion": wording.motion(page), "n": wording.PERIOD}
    definition = by_key(
        "pml_definition", {key: flow.say(words, **terms) for key, words in _DEFINITIONS.items()}
    )
    ranges = [
        pml_range(_BY_STRENGTH, "out_pml_ratio_strong", "out_pml_ratio_weak"),
        pml_range(_BY_GROUND, "out_pml_ratio_firm_ground", "out_pml_ratio_soft_ground"),
    ]
    name = Text("PML (probable maximum loss)", "予想最大損失率 PML")
    heading, _ = flow.row(22, [Piece(_PML_SPAN, name, "tile"), Piece(rest, "", "tile")])
    page.resize(heading, 11, palette.NAVY, bold=True)
    pml = figure(_PML_SPAN, "out_pml_ratio", pml_format(page.lang), "headline")
    flow.row(52, [pml._replace(size=36), beside(definition)])
    amount = Formula(only_if("ISNUMBER(out_pml)", money(page, "out_pml")))
    flow.row(32, [Piece(_PML_SPAN, amount, "figure", size=12), beside(join_if(page, "\n", ranges))])


def _write_bands(flow: Flow) -> None:
    """Mark whether the PML is above the threshold. It is compared as printed, so the two never disagree."""
    threshold = f"IF(ISNUMBER(report_pml_threshold),report_pml_threshold,{USUAL_THRESHOLD})"
    tests = [("NOT(ready)", "0"), ("report_abroad=1", "0"), (f"ROUND(out_pml_ratio,3)<={threshold}", "1")]
    band = flow.working("report_band", Text("Band of the PML", "PML の区分"), Formula(first_of(tests, "2")))
    span = COLUMNS // len(_BANDS)
    flow.row(5)
    pieces = []
    for number, name in enumerate(_BANDS, 1):
        words = flow.say(name, t=f'ROUND(100*{threshold},3)&"%"')
        marked = f'IF({band}={number},"● ","")&{words}'  # the mark is for a print in black and white
        pieces.append(Piece(span, Formula(only_if("report_abroad=0", marked)), "listed", side="center"))
    cells = flow.row(LINE, pieces)
    for number, (cell, color) in enumerate(zip(cells, _BAND_COLORS, strict=True), 1):
        flow.restyle([cell], f"{band}={number}", palette.WHITE, color, bold=True)
    flow.row(8)


def _write_other_figures(flow: Flow) -> None:
    """Write three tiles: NEL, AEL and downtime."""
    page = flow.page
    span = COLUMNS // 3
    days = Text('[>=10]#,##0" days";0.0" days"', '[>=10]#,##0"日";0.0"日"')
    rebuilding = flow.say(
        Text("mean; rebuilding takes {n} days", "期待値（再建の工期 {n}日）"),
        n="FIXED(use_construction_days,0)",
    )
    no_days = flow.say(Text("needs a cost or a construction period", "再調達価格か工期の入力が必要"))
    no_hazard = flow.say(Text("needs a hazard curve", "ハザード曲線が必要"))
    annual = only_if("ISNUMBER(out_ael)", money(page, "out_ael", units.MONEY_PER_YEAR))
    tiles = (
        (
            Text("NEL (mean loss)", "平均予想損失率 NEL"),
            figure(span, "out_nel_ratio", pml_format(page.lang), "figure"),
            only_if("ISNUMBER(out_nel)", money(page, "out_nel")),
        ),
        (
            Text("AEL (annual expected loss)", "年間予想損失率 AEL"),
            figure(span, "out_ael_ratio", _AEL_FORMAT(page.lang), "figure"),
            f"IF(annual_ready,{annual},{no_hazard})",
        ),
        (
            results.DOWNTIME_DAYS.label,
            figure(span, "out_downtime_days", days(page.lang), "figure"),
            f"IF(ISNUMBER(out_downtime_days),{rebuilding},{no_days})",
        ),
    )
    top = flow.next_row
    flow.row(19, [Piece(span, name, "tile") for name, _, _ in tiles])
    flow.row(25, [value for _, value, _ in tiles])
    flow.row(
        18, [Piece(span, Formula(only_if("ready", note)), "tile", one_line=True) for _, _, note in tiles]
    )
    for index in range(len(tiles)):
        page.box(top, 1 + index * span, 3, span, fill(palette.TINT))


def _write_sentences(flow: Flow, content: Content) -> None:
    page = flow.page
    pml = small_percent(page, "out_pml_ratio")
    shaking = flow.say(
        _SHAKING,
        u=flow.say(figures.unit(content)),
        motion=wording.motion(page),
        v="FIXED(motion,0)",
        intensity=only_if("ISNUMBER(motion_intensity)", flow.say(_INTENSITY, i="motion_intensity_class")),
        nel=small_percent(page, "out_nel_ratio"),
        and_pml=f"IF({AT_THE_MOTION},{flow.say(_AND_PML, pml=pml)},{flow.say(_PML_APART, pml=pml)})",
    )
    of_structure = wording.whose_states(
        page, Text(" of the structure", "躯体の"), Text(" of the frame", "架構の")
    )
    likeliest = "MATCH(MAX(structure_chances),structure_chances,0)"

    def state(words: Text, line: str) -> str:
        chance = small_percent(page, f"INDEX(structure_chances,{line})")
        return flow.say(words, state=f"INDEX(structure_labels,{line})", chance=chance, of=of_structure)

    sentences = [
        (ALWAYS, shaking),
        (ALWAYS, state(_LIKELIEST, likeliest)),
        (f"{likeliest}<structure_size", state(_WORST, "structure_size")),
        ("has_retrofit", flow.say(_RETROFIT, pml=small_percent(page, "out_retrofit_pml_ratio"))),
        (f'AND(structure_method="is",read_is_value<{_PASS_MARK})', flow.say(_BELOW_PASS_MARK)),
    ]
    flow.row(10)
    flow.paragraph(56, Formula(only_if("ready", join_if(page, SENTENCES, sentences))), "text", 9)


def _write_building(flow: Flow) -> None:
    page = flow.page
    not_given = flow.say(wording.NOT_GIVEN)
    address = or_else("place_label", wording.position(page))
    structure = or_else(_structure(flow), not_given)
    year = flow.say(Text("{y}", "{y}年"), y="read_year")
    year = f'IF(read_year="",{not_given},{year})'
    cost = f"IF(has_cost,{_cost(flow)},{not_given})"
    model = page.label_of(LOSS_MODEL, "loss_model")

    def two_facts(left_label: Text, left: str, right_label: Text, right: str) -> None:
        flow.row(LINE, [label(10, left_label), phrase(18, left), label(8, right_label), phrase(12, right)])

    flow.subheading(Text("The building and its site", "対象建物と敷地"))
    flow.row(LINE, [label(10, sites.ADDRESS.label), phrase(38, address)])
    two_facts(buildings.STRUCTURE.label, structure, buildings.YEAR.label, year)
    two_facts(COST_TOTAL.label, cost, LOSS_MODEL.label, model)
    flow.row(LINE, [label(10, Text("Fragility", "耐震性能の評価")), phrase(38, _fragility(flow))])


def _structure(flow: Flow) -> str:
    facts = [
        ('read_structure<>""', flow.page.label_of(buildings.STRUCTURE, "read_structure")),
        ('read_storeys<>""', flow.say(Text("{n} storeys", "地上{n}階"), n="read_storeys")),
        ("AND(takes_strength,N(read_isolated)=1)", flow.say(Text("base-isolated", "免震"))),
        ('read_use<>""', "read_use"),
    ]
    return join_if(flow.page, COMMA, facts)


def _cost(flow: Flow) -> str:
    cost = money(flow.page, "out_total_cost")
    share = flow.say(Text(" (the {s} held)", "（持分 {s} 相当）"), s='ROUND(100*use_ownership,2)&"%"')
    estimated = Text(", estimated from {a} m²", "（延床 {a} m² からの概算）")
    estimate = flow.say(estimated, a="FIXED(read_floor_area,0)")
    return f"{cost}&{only_if('use_ownership<1', share)}&{only_if('cost_estimated', estimate)}"


def _fragility(flow: Flow) -> str:
    """Return the formula that lists what the fragility rests on, and each factor that changes it."""
    say = flow.say
    facts = [
        (ALWAYS, _fragility_basis(flow)),
        (
            'AND(takes_design,seismic_code<>"",structure_method<>"new_code")',
            flow.page.label_of(SEISMIC_CODE, "seismic_code"),
        ),
        ("zone<>1", '"Z = "&zone'),
        ("frame_height>1", say(Text("height factor {k}", "高さによる割増 {k}"), k="FIXED(frame_height,2)")),
        ("N(piloti_factor)<1", say(Text("piloti factor {k}", "形状係数 {k}"), k="FIXED(piloti_factor,2)")),
        (
            'AND(takes_strength,read_strength_factor<>"",read_strength_factor<>1)',
            say(Text("strength × {k}", "耐力 {k}倍"), k="read_strength_factor"),
        ),
    ]
    return join_if(flow.page, COMMA, facts)


def _fragility_basis(flow: Flow) -> str:
    methods = {
        "is": flow.say(Text("Is = {v}", "Is値 {v}"), v='TEXT(read_is_value,"0.00#")'),
        "qu_qun": '"Qu/Qun = "&TEXT(read_qu_qun,"0.00#")',
        "curve": flow.say(Text("Own curve: {c}", "独自の曲線: {c}"), c="read_structure_curve"),
    }
    return by_key(
        "structure_method", methods, flow.page.label_of(results.FRAGILITY_METHOD, "structure_method")
    )


def _write_limitations(flow: Flow) -> None:
    elsewhere = Text(" (in full on the {s} sheet)", "（全文は「{s}」シート）").format(s=titles.CHECKS)
    crowded = f"LEN(report_limitations)>{_LIMITATIONS_ROOM[flow.page.lang]}"
    title = flow.say(Text("Limitations", "留意事項"))
    flow.subheading(Formula(f"{title}&{only_if(crowded, flow.say(elsewhere))}"))
    bullet = flow.say(Text("• ", "・"))
    bulleted = f"{bullet}&SUBSTITUTE(report_limitations,CHAR(10),CHAR(10)&{bullet})"
    words = f"IF(LEN(report_limitations)=0,{flow.say(Text('None.', '特にありません。'))},{bulleted})"
    flow.paragraph(139, when_ready(words), "text", 8)
