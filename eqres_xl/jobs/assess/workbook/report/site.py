"""The second page: the ground, the shaking, the faults nearby and the earthquakes that matter most."""

from __future__ import annotations

from openpyxl.chart import ScatterChart

from eqres_xl.jobs.assess.workbook import figures
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.formulas import any_of, by_key, first_of, or_else, quoted
from eqres_xl.jobs.assess.workbook.page import DASH
from eqres_xl.jobs.assess.workbook.report import wording
from eqres_xl.jobs.assess.workbook.report.content import CHANCE_YEARS, INTENSITIES, SiteStudy
from eqres_xl.jobs.assess.workbook.report.faults import fault_picture, nearest_fault
from eqres_xl.jobs.assess.workbook.report.flow import (
    COLUMNS,
    LINE,
    Flow,
    Formula,
    Piece,
    figure,
    heading,
    label,
    lay_out,
    phrase,
    when_ready,
)
from eqres_xl.jobs.assess.workbook.report.wording import only_if
from eqres_xl.reports import palette
from eqres_xl.reports.rounding import pml_format
from eqres_xl.spec import results, sites
from eqres_xl.spec.text import Text

SAME_PLACE, CURRENT = "report_same_place", "report_study_current"
_TOLERANCE = 1e-4  # within which a formula gives the engine's value
_FITTED_TOLERANCE = 5e-3
_MAP_HEIGHT = 240  # points
# Parts of J-SHIS's names for reclaimed land and for lowlands of loose, wet soil. The choice is ours.
_LIQUEFIABLE = ("埋立", "干拓", "河道", "河原", "低地", "自然堤防", "後背湿地", "砂州", "砂丘")
_LIQUEFACTION = {
    "unknown": Text(
        "Not assessed. Check the local liquefaction map, or boring data.",
        "評価していません。自治体の液状化マップやボーリング資料で確認してください。",
    ),
    "likely": Text(
        "This landform can liquefy, which the PML leaves out. A liquefaction study is advised.",
        "液状化のおそれがある地形です。PML には含まないため、別途検討が必要です。",
    ),
    "unlikely": Text(
        "The landform does not suggest it, though filled ground needs checking.",
        "地形からは可能性が低いと考えられます（盛土造成地は別途確認が必要）。",
    ),
}
_WITHIN = Text("{c} or more in {n} years", "{n}年以内に震度{c}以上")
_BY_CYCLES = Text(
    "The chances allow for the time since each source's last great earthquake.",
    "確率は、各震源の最新の活動からの経過時間を考慮した値です。",
)
_POISSON = Text(
    "The chances take earthquakes as random in time, which is too low where the Nankai Trough dominates.",
    "確率はポアソン過程による値で、南海トラフの影響が大きい地域では低めになります。",
)
_REMAKE = Text(
    "remake the report (the ribbon's PML report, or eqres new --from)",
    "リボンの「PML評価書」か eqres new --from で作り直してください",
)
_NOT_YET = Text(
    "These come from the built-in Japan model, which formulas cannot run. To add them, "
    "save this workbook and "
    "{remake}.",
    "内蔵の日本モデルで計算する項目のため、数式だけでは表示できません。掲載するには、このブックを保存し、"
    "{remake}。",
).format(remake=_REMAKE)
_NOT_FOR_THIS = Text(
    "Not given. They need a place in Japan, and a hazard from the Japan model, from J-SHIS, "
    "or from a PGV table "
    "with a site amplification.",
    "掲載していません。国内の所在地があり、ハザードが日本モデル、J-SHIS、または地盤増幅率を伴う最大速度の表の"
    "場合に掲載します。",
)
_MOVED = Text(
    "The place has changed, and this map shows the earlier one: {remake}.",
    "所在地が変更されました。この地図は変更前のものです。{remake}。",
).format(remake=_REMAKE)
_CHANGED = Text(
    "The inputs have changed since these figures were worked out: {remake}.",
    "計算後に入力が変更されたため、値を表示していません。{remake}。",
).format(remake=_REMAKE)
_HOW_CHOSEN = Text(
    "From the built-in Japan model. A share is of the rate at which the {n}-year motion is exceeded. Each "
    "row is a group of earthquakes, with its mean Mw, distance and median motion; losses allow for the "
    "scatter of motion.",
    "内蔵の日本モデルによる値。寄与率は、再現期間{n}年の地震動を超える頻度に占める割合です。"
    "規模（Mw）・距離・最大速度は各地震群の寄与率による加重平均で、損失率は揺れのばらつきを考慮した値です。",
)


def write_site(flow: Flow, content: Content) -> None:
    study = content.report.site
    flow.chapter(Text("The site and its earthquake hazard", "敷地と地震ハザード"))
    _ground(flow)
    _shaking(flow, content)
    if study is None:
        _without_study(flow, content)
        return
    _watch(flow, study)
    _map(flow, study)
    _earthquakes(flow, study)


def _without_study(flow: Flow, content: Content) -> None:
    """The hazard curve takes the map's place."""
    flow.row(5)
    flow.row(_MAP_HEIGHT)
    flow.chart(_hazard_curve(flow, content, small=False), flow.next_row - 1, 1, COLUMNS)
    flow.part(Text("Faults and main earthquakes", "周辺の活断層と影響の大きい地震"))
    by_table = 'AND(hazard_source="table",ISNUMBER(use_lat),use_amplification<>1)'
    possible = f"OR(NOT(ready),AND(works_in_pgv,OR(current_hazard,{by_table})))"
    flow.paragraph(32, Formula(f"IF({possible},{flow.say(_NOT_YET)},{flow.say(_NOT_FOR_THIS)})"), size=9)


def _ground(flow: Flow) -> None:
    say = flow.say
    sourced = Text("{value} ({how})", "{value}［{how}］")
    position = wording.position(flow.page)
    position = f"IF(ISNUMBER(use_lat),{say(sourced, value=position, how='place_basis')},{position})"
    ground = say(sourced, value="FIXED(use_amplification,2)", how="ground_basis")
    unknown = say(
        Text("Not looked up (it comes from J-SHIS, online)", "未取得（オンラインで J-SHIS から取得できます）")
    )
    prone = any_of(f"ISNUMBER(FIND({quoted(part)},landform))" for part in _LIQUEFIABLE)
    flag = flow.working(
        "report_liquefiable", Text("Landform that can liquefy", "液状化のおそれがある地形"), Formula(prone)
    )
    notes = {key: say(words) for key, words in _LIQUEFACTION.items()}
    liquefaction = first_of([('landform=""', notes["unknown"]), (flag, notes["likely"])], notes["unlikely"])
    lines = {
        Text("Position", "位置"): position,
        sites.AMPLIFICATION.label: ground,
        sites.LANDFORM.label: or_else("landform", unknown),
        Text("Liquefaction", "液状化"): liquefaction,
    }
    for words, formula in lines.items():
        _, cell = flow.row(LINE, [label(10, words), phrase(COLUMNS - 10, formula)])
    flow.restyle([cell], flag, palette.WARNING_INK, palette.WARNING_FILL, bold=True)


def _hazard_source(flow: Flow) -> str:
    source = flow.page.label_of(results.HAZARD_SOURCE, "hazard_source")
    named = {"aij": f'{source}&", A0 = "&read_a0&" cm/s²"', "table": or_else("TRIM(hazard_origin)", source)}
    return by_key("hazard_source", named, source)


def _shaking(flow: Flow, content: Content) -> None:
    say, unit = flow.say, figures.unit(content)(flow.page.lang)
    speed = f'#,##0" {unit}"'
    period = say(Text("{n} years", "{n}年"), n=wording.PERIOD)
    intensity = say(
        Text("{c} ({i})", "{c}（計測震度 {i}）"),
        c="motion_intensity_class",
        i="FIXED(ROUNDDOWN(motion_intensity,1),1)",
    )
    lines = [
        (results.HAZARD_SOURCE.label, phrase(13, _hazard_source(flow), "center")),
        (
            Text("Return period", "再現期間"),
            phrase(13, f"IF({wording.BY_PERIOD},{period},{say(Text('Scenario', '想定地震'))})", "center"),
        ),
        (figures.BEDROCK, figure(13, "period_bedrock", speed, when=wording.BY_PERIOD)),
        (figures.SURFACE, figure(13, "motion", speed)),
        (
            Text("JMA intensity", "震度"),
            phrase(13, f"IF(ISNUMBER(motion_intensity),{intensity},{quoted(DASH)})", "center"),
        ),
    ]
    study, by_cycles = content.report.site, f'AND({CURRENT},hazard_source="japan")'
    for index, intensity_class in enumerate(INTENSITIES.values()):
        chance = "chance_" + intensity_class.label.en.replace(" ", "_")
        if study:
            chance = f"IF({by_cycles},{study.chances[index]:.12G},{chance})"
        words = _WITHIN.format(c=intensity_class.label, n=CHANCE_YEARS)
        lines.append((words, figure(13, chance, wording.chance_format(flow.page))))
    flow.part(Text("Shaking", "想定地震動と震度の発生確率"))
    top = flow.next_row
    for words, value in lines:
        flow.row(LINE, [label(13, words), value if study else value._replace(span=COLUMNS - 13, side="left")])
    if study:
        flow.chart(_hazard_curve(flow, content, small=True), top, 28, COLUMNS - 27)
    notes = {"japan": say(_POISSON), "none": say(wording.NO_HAZARD)}
    note = only_if("ready", by_key("hazard_source", notes))
    flow.paragraph(13, Formula(f"IF({by_cycles},{say(_BY_CYCLES)},{note})" if study else note))


def _hazard_curve(flow: Flow, content: Content, small: bool) -> ScatterChart:
    chart = figures.hazard_curve(flow.page, content)
    if small:
        chart.title, chart.x_axis.majorUnit = None, figures.largest_motion(content) / 6
        chart.legend.layout.manualLayout.x, chart.legend.layout.manualLayout.y = 0.58, 0.08
        lay_out(chart, 0.68)
    else:
        chart.layout = None
    return chart


def _watch(flow: Flow, study: SiteStudy) -> None:
    """Flags that fall once the inputs are no longer those that the engine was given."""

    def unchanged(values: dict[str, float], tolerance: str) -> str:
        words = Text("{name} when the earthquakes were worked out", "地震の計算時の {name}")
        saved = {
            name: flow.working(f"report_saved_{name}", words.format(name=name), values[name])
            for name in values
        }
        return ",".join(f"ABS(N({name})-{then})<={tolerance.format(then)}" for name, then in saved.items())

    place = unchanged({"use_lat": study.lat, "use_lon": study.lon}, str(_TOLERANCE))
    # Formulas fit a PML on the risk curve less exactly than the engine does.
    results_ = unchanged(dict(study.made_with), f"IF(ladder_ready,{_FITTED_TOLERANCE},{_TOLERANCE})*{{}}")
    flow.working(SAME_PLACE, Text("The place is unchanged", "所在地に変更なし"), Formula(f"AND({place})"))
    current = Formula(f"IF(ready,AND({SAME_PLACE},{results_}),FALSE)")
    flow.working(CURRENT, Text("The other inputs are unchanged too", "その他の入力にも変更なし"), current)


def _map(flow: Flow, study: SiteStudy) -> None:
    flow.part(Text("Active faults nearby", "周辺の活断層"))
    line = Formula(f"IF({SAME_PLACE},{flow.say(nearest_fault(study.faults))},{flow.say(_MOVED)})")
    cells = flow.row(LINE, [Piece(COLUMNS, line, "text", size=9, one_line=True)])
    flow.restyle(cells, f"NOT({SAME_PLACE})", palette.ALERT_INK, palette.ALERT_FILL, bold=True)
    flow.row(4)
    flow.picture(fault_picture(study.lat, study.lon, study.faults, flow.page.lang), _MAP_HEIGHT)


def _saved(value: float | str, flag: str = CURRENT) -> str:
    """A finding of the engine, for as long as it holds."""
    return f"IF({flag},{value if isinstance(value, str) else format(value, '.12G')},{quoted(DASH)})"


def _earthquakes(flow: Flow, study: SiteStudy) -> None:
    upper = flow.say(Text("{p} loss", "{p}非超過\n損失率"), p=wording.CONFIDENCE_PERCENT)
    headings = (
        (20, Text("Source", "震源")),
        (4, Text("Share", "寄与率")),
        (3, "M"),
        (5, Text("Distance\n(km)", "距離\n（km）")),
        (6, Text("Surface\nPGV (cm/s)", "最大速度\n（cm/s）")),
        (5, Text("Mean loss", "平均\n損失率")),
        (5, when_ready(upper)),
    )
    loss = pml_format(flow.page.lang)
    flow.part(Text("The earthquakes that matter most", "影響の大きい地震"))
    flow.row(28, [heading(span, words) for span, words in headings])
    for one in study.earthquakes.main:
        values = (
            (one.share, "0%", CURRENT),
            (one.magnitude, "0.0", SAME_PLACE),
            (one.distance, "0", SAME_PLACE),
            (one.pgv, "0", CURRENT),
            (one.mean_loss_ratio, loss, CURRENT),
            (one.upper_loss_ratio, loss, CURRENT),
        )
        cells = [
            Piece(span, Formula(_saved(value, flag)), shown=shown, side="center", one_line=True)
            for (span, _), (value, shown, flag) in zip(headings[1:], values, strict=True)
        ]
        flow.row(LINE, [Piece(20, Formula(_saved(flow.say(one.source), SAME_PLACE)), one_line=True), *cells])
    note = f"IF({CURRENT},{flow.say(_HOW_CHOSEN, n=wording.PERIOD)},{flow.say(_CHANGED)})"
    cell = flow.paragraph(26, Formula(note))
    flow.restyle([cell], f"NOT({CURRENT})", palette.ALERT_INK, palette.ALERT_FILL, bold=True)
