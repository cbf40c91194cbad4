"""The lines of the first page that describe the site: its hazard, position and ground."""

from __future__ import annotations

from eqres_xl.jobs.assess.workbook.formulas import any_of, by_key, first_of, or_else, quoted
from eqres_xl.jobs.assess.workbook.report import wording
from eqres_xl.jobs.assess.workbook.report.flow import (
    COLUMNS,
    LINE,
    Flow,
    Formula,
    label,
    phrase,
)
from eqres_xl.reports import palette
from eqres_xl.spec import results, sites
from eqres_xl.spec.text import Text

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


def write_site(flow: Flow) -> None:
    hazard = phrase(COLUMNS - 10, _hazard_source(flow))
    flow.row(LINE, [label(10, results.HAZARD_SOURCE.label), hazard])
    _ground(flow)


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
