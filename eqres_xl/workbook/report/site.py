"""The lines of the first page that describe the site: its hazard, position and ground."""

from __future__ import annotations

from eqres_xl.inputs.sites.landforms import BY_LANDFORM, LIQUEFIABLE
from eqres_xl.reports import palette
from eqres_xl.spec import results, sites
from eqres_xl.spec.ground import NOT_IN_PML
from eqres_xl.spec.text import Text
from eqres_xl.workbook.formulas import BLANK, any_of, by_key, first_of, or_else, quoted
from eqres_xl.workbook.report import wording
from eqres_xl.workbook.report.flow import COLUMNS, LINE, Flow, Formula, Piece, label, phrase, when_ready
from eqres_xl.workbook.report.wording import only_if

_FINDING_HEIGHT = 36  # points
_FINDING_LENGTH = {"en": 300, "ja": 150}  # characters that fit
_CUT_SHORT = Text("… (in full on the Input sheet)", "…（全文は「入力」シート）")
_BY_AVS30 = Text(", at {avs30} m/s", "、AVS30 = {avs30} m/s")
_MAPPED = Text("; J-SHIS's map gives {factor}", "。J-SHIS の地図による値は {factor}")
_LANDFORM = Text("; landform: {landform}", "。微地形区分: {landform}")


def write_site(flow: Flow) -> None:
    hazard = phrase(COLUMNS - 10, _hazard_source(flow))
    flow.row(LINE, [label(10, results.HAZARD_SOURCE.label), hazard])
    _write_ground(flow)
    _write_liquefaction(flow)


def _write_ground(flow: Flow) -> None:
    say = flow.say
    sourced = Text("{value} ({how})", "{value}［{how}］")
    position = wording.position(flow.page)
    position = f"IF(ISNUMBER(use_lat),{say(sourced, value=position, how='place_basis')},{position})"
    ground = say(sourced, value="FIXED(use_amplification,2)", how="ground_basis")
    by_avs30 = 'AND(ISNUMBER(read_avs30),read_amplification="")'
    ground += "&" + only_if(by_avs30, say(_BY_AVS30, avs30="FIXED(read_avs30,0)"))
    mapped = say(_MAPPED, factor="FIXED(mapped_amplification,2)")
    ground += "&" + only_if(f"AND({by_avs30},ISNUMBER(mapped_amplification))", mapped)
    ground += "&" + only_if('landform<>""', say(_LANDFORM, landform="landform"))
    flow.row(LINE, [label(10, Text("Position", "位置")), phrase(COLUMNS - 10, position)])
    flow.row(LINE, [label(10, sites.AMPLIFICATION.label), phrase(COLUMNS - 10, ground)])


def _write_liquefaction(flow: Flow) -> None:
    """Write the Input sheet's finding, from the user or a boring log, or else a note by landform."""
    prone = any_of(f"ISNUMBER(FIND({quoted(part)},landform))" for part in LIQUEFIABLE)
    flag = flow.working(
        "report_liquefiable",
        Text("Landform that can liquefy", "液状化のおそれがある地形"),
        Formula(f'AND(read_liquefaction="",{prone})'),
    )
    most = _FINDING_LENGTH[flow.page.lang]
    cut_short = only_if(f"LEN(read_liquefaction)>{most}", flow.say(_CUT_SHORT))
    finding = f"LEFT(read_liquefaction,{most})&{cut_short}"
    notes = {key: flow.say(words) for key, words in BY_LANDFORM.items()}
    cases = [('read_liquefaction<>""', finding), ('landform=""', notes["unknown"]), (flag, notes["likely"])]
    words = Piece(COLUMNS - 10, when_ready(first_of(cases, notes["unlikely"])), side="left", size=8)
    _, cell = flow.row(_FINDING_HEIGHT, [label(10, Text("Liquefaction", "液状化")), words])
    flow.restyle([cell], flag, palette.WARNING_INK, palette.WARNING_FILL, bold=True)
    flow.paragraph(12, NOT_IN_PML)


def _hazard_source(flow: Flow) -> str:
    labels = {choice.key: flow.say(choice.label) for choice in results.HAZARD_SOURCE.choices}
    source = by_key("hazard_source", labels, BLANK)
    named = {"aij": f'{source}&", A0 = "&read_a0&" cm/s²"', "table": or_else("TRIM(hazard_origin)", source)}
    return by_key("hazard_source", named, source)
