"""From the assessment's inputs, read and checked as usual, to the content of a workbook for each building."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import compress
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from eqres_xl.building.curves import Curve
from eqres_xl.building.event_tree import event_tree
from eqres_xl.hazard.curves import probability_of_rate
from eqres_xl.hazard.mesh import mesh_codes
from eqres_xl.inputs.assessment.load import Inputs, load_inputs
from eqres_xl.inputs.buildings.costs import cost_regions
from eqres_xl.inputs.buildings.design import permit_text
from eqres_xl.inputs.sites.findings import site_finding
from eqres_xl.jobs.assess import JOB
from eqres_xl.jobs.assess.run import main_table
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.running.job import Request
from eqres_xl.running.runner import Overrides, make_request
from eqres_xl.spec import curves, results
from eqres_xl.spec.building_warnings import LOW_CTU_SD
from eqres_xl.spec.buildings import PILOTI, RETROFITS
from eqres_xl.spec.component_columns import CURVE_NAMES
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import LOSS_MODEL, STANDARD
from eqres_xl.spec.places import ONLINE, REPLY_KEY
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE, PERMIT_DATE, PML_DEFINITION
from eqres_xl.spec.standard_constants import COST_REGIONS
from eqres_xl.spec.text import Text, join, say
from eqres_xl.spec.workbooks import NOT_KEPT
from eqres_xl.tables.building_workbook import KIND, address_parts, hazard_origin
from eqres_xl.tables.carried import carried_warnings, carried_words
from eqres_xl.tables.cells import find_choice, parse_value
from eqres_xl.tables.hazard import HazardTable, load_hazard
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import name_key
from eqres_xl.workbook.content import WORKBOOK_CONSTANTS, CarriedWarnings, Content, Row, SavedPlace
from eqres_xl.workbook.formulas import CURRENT
from eqres_xl.workbook.input_sheet import FIELDS
from eqres_xl.workbook.report.content import report_entries
from eqres_xl.workbook.warning_rules import has_formula

MAX_WORKBOOKS = 500
MAX_PATHS = 1_000
MAX_HAZARD_ROWS = 500

_TOO_MANY = Text(
    "There are {n:,} buildings, and at most {limit} workbooks are made at a time. Split the table, or use "
    "one workbook for all (--kind buildings).",
    "建物が {n:,} 棟ありますが、一度に作成できるブックは {limit} 個までです。"
    "表を分けるか、全棟を1つのブックにまとめてください（--kind buildings）。",
)
_TOO_MANY_PATHS = Text(
    "The curves give an event tree of more than {limit:,} paths, too many for a workbook. Use fewer damage "
    "states, or eqres assess.",
    "イベントツリーの経路が {limit:,} 通りを超え、ブックに収まりません。"
    "被害状態を減らすか、eqres assess を使ってください。",
)
_TOO_MANY_POINTS = Text(
    "This building's hazard curve has more than {limit} points, too many for a workbook. Thin it out.",
    "この建物のハザード曲線は {limit} 点を超え、ブックに収まりません。点を間引いてください。",
)
_SELECT_ONE = Text(
    "There are {n:,} buildings. Select a cell in the row of the one to report on, and press again.",
    "建物が {n:,} 棟あります。評価書を作成する建物の行のセルを選んでから、もう一度押してください。",
)
_WITH_OWN_SOURCES = Text("Built-in Japan model with added sources", "内蔵の日本モデル＋追加震源")
_STOREYS_NOT_KEPT = Text(
    "A building workbook holds the lowest Is value and Qu/Qun of the table by storey, and not the table "
    "itself. Keep that file with it.",
    "建物ブックには、各階の表の Is値・Qu/Qun の最小値だけを保存し、表そのものは保存しません。"
    "元のファイルも保管してください。",
)
# The results that depend on the definition of PML.
_BY_DEFINITION = (
    results.PML_RATIO_WEAK,
    results.PML_RATIO_STRONG,
    results.PML_RATIO_FIRM,
    results.PML_RATIO_SOFT,
    results.PML_RATIO,
    results.AFTER_RETROFIT["pml_ratio"],
    results.REQUIRED_IS,
    results.LOWEST_PML_RATIO,
)
_CURRENT_HAZARDS = ("japan", "jshis")


def blank_content(options: Mapping[str, Any], overrides: Overrides, warnings: list[Text]) -> Content:
    """Return a workbook with only the options filled in. What it cannot keep is added to `warnings`."""
    request = make_request(replace(JOB, inputs=JOB.inputs[1:]), {}, options, overrides=overrides)
    inputs = {}
    for field in (*FIELDS, curves.YEARS):
        value = request.options.get(field.key)
        if value is not None:
            inputs[field.key] = value
    inputs.setdefault(LOSS_MODEL.key, STANDARD)
    not_kept = sorted(request.constants.overrides.keys() - WORKBOOK_CONSTANTS)
    if request.options[ONLINE.key]:
        not_kept.append("--online")
    if not_kept:
        warnings.append(NOT_KEPT.format(names=join(not_kept)))
    return Content(inputs, overrides=request.constants.overrides)


def read_contents(request: Request, selected: Place | None = None) -> list[Content]:
    """Return the content for every building, or only for that on the `selected` row of a table of several.

    Raises InputError for whatever the assessment would refuse, and for what no workbook can hold.
    """
    buildings = JOB.inputs[0]
    assert buildings.table is not None
    table = read_table(request.sources[buildings.key], buildings.table, request.findings)
    if selected and len(table) > 1:
        table = _selected_row(table, selected)
    if len(table) > MAX_WORKBOOKS:
        raise request.findings.fail(_TOO_MANY.format(n=len(table), limit=MAX_WORKBOOKS), table.place())
    inputs = load_inputs(replace(request, sources={**request.sources, buildings.key: table}))
    if inputs.buildings.storeys:
        request.findings.warn(_STOREYS_NOT_KEPT)
    return contents_of(request, inputs)


def contents_of(request: Request, inputs: Inputs) -> list[Content]:
    """Return the content for each loaded building. Raises InputError for one that no workbook can hold."""
    hazard = None
    if "hazard" in request.sources:
        hazard = load_hazard(request.sources["hazard"], request.options["years"], Findings())
    contents = []
    for row, stored in enumerate(_stored_results(request, inputs)):
        content = _content(request, inputs, row, hazard)
        contents.append(replace(content, stored=stored))
    too_many_paths = [content.path_room(CURRENT) > MAX_PATHS for content in contents]
    inputs.table.reject(too_many_paths, None, _TOO_MANY_PATHS.format(limit=MAX_PATHS))
    too_many_points = [len(content.hazard) > MAX_HAZARD_ROWS for content in contents]
    inputs.table.reject(too_many_points, None, _TOO_MANY_POINTS.format(limit=MAX_HAZARD_ROWS))
    request.findings.check()
    return contents


def _stored_results(request: Request, inputs: Inputs) -> list[dict[str, float]]:
    """Return, for each building, the results that formulas cannot give."""
    fit = inputs.buildings.fit
    stored: list[dict[str, float]] = [{} for _ in range(len(inputs.table))]
    for row in np.flatnonzero(np.isin(fit.definition, (IN_SCENARIO, ON_RISK_CURVE))).tolist():
        stored[row][results.FIT_FACTOR.key] = float(fit.factor[row])
        stored[row][results.UNFITTED_PML_RATIO.key] = float(fit.unfitted_pml_ratio[row])
    if inputs.definition != AT_MOTION:
        for figures, record in zip(stored, main_table(inputs, request).records(), strict=True):
            for field in _BY_DEFINITION:
                if not np.isnan(record[field.key]):
                    figures[field.key] = record[field.key]
    return stored


def _selected_row(table: Table, selected: Place) -> Table:
    places = map(table.place, range(len(table)))
    rows = np.flatnonzero([(place.sheet, place.row) == (selected.sheet, selected.row) for place in places])
    if not rows.size:
        raise table.findings.fail(_SELECT_ONE.format(n=len(table)), table.place(0))
    return table.take(rows)


def _content(request: Request, inputs: Inputs, row: int, hazard: HazardTable | None) -> Content:
    """Return one building's content. `hazard` is the user's hazard table, if there is one."""
    cells = _input_cells(request, inputs, row, hazard)
    source = inputs.hazard_source[row]
    measure = curves.HAZARD[inputs.buildings.measure[row]]
    content = Content(
        inputs=cells,
        curves=_curve_rows(inputs, cells),
        overrides=request.constants.overrides,
        measure=measure,
        place=_saved_place(inputs, row),
        replies=_replies(inputs, row),
        path_count=len(event_tree(inputs.buildings.inventory, row, inputs.loss_motion[row]).probability),
        report_entries=report_entries(request, inputs.table, row),
    )
    if content.curves:
        content = replace(content, carried=_carried(inputs.buildings.curves.table))
    if LOW_CTU_SD in inputs.buildings.warnings[row]:
        content = replace(content, storey_warnings=[LOW_CTU_SD])
    if source == "table":
        assert hazard is not None
        return _with_hazard_table(content, request, inputs, row, hazard)
    if source not in _CURRENT_HAZARDS:
        return content
    content = replace(content, hazard=_hazard_rows(inputs, row, measure, curves.RATE))
    if not _repeatable(request, source):
        return replace(content, hazard_origin=_WITH_OWN_SOURCES)
    return replace(
        content,
        model=[item for item in request.constants.used() if item.key not in WORKBOOK_CONSTANTS],
        model_warnings=_without_formulas(inputs.buildings.warnings[row], saved_place=content.place),
        model_source=source,
    )


def _carried(table: Table | None) -> dict[str, CarriedWarnings]:
    words = carried_words(table)
    if table is None or not words:
        return {}
    return {table.spec.key: CarriedWarnings(join(words, Text(" / ", " / ")), carried_warnings(table))}


def _repeatable(request: Request, source: str) -> bool:
    """Whether the engine would find this hazard again from the workbook, which holds no table of sources."""
    return source == "jshis" or (source == "japan" and "extra_sources" not in request.sources)


def _input_cells(request: Request, inputs: Inputs, row: int, hazard: HazardTable | None) -> dict[str, Any]:
    """Return the Input sheet's cells: those that were given, and those that keep the results the same."""
    table = inputs.table
    places = inputs.places
    cells = {}
    for field in FIELDS:
        if field.key in table.spec.by_key and table.given(field.key)[row]:
            cells[field.key] = _cell(table, field, row)
    if len(table) > 1:
        cells["id"] = table.ids[row]
    if request.workbook:
        address_cells = address_parts(request.workbook)
        if address_cells:
            cells.pop("address", None)
            cells |= address_cells
    if places.located_by[row] == "town" and "towns" in request.sources:
        cells |= {"lat": float(places.lat[row]), "lon": float(places.lon[row])}
    if places.ground_source[row] == "file" or (hazard and hazard.at_surface):
        cells["amplification"] = float(places.amplification[row])
    if places.ground_source[row] == "boring":
        cells["avs30"] = places.borings[row].avs30
    if finding := site_finding(places, row).liquefaction:
        cells["liquefaction"] = finding
    repeatable = _repeatable(request, inputs.hazard_source[row])
    by_address = places.by_address[row] and "lat" not in cells
    if ground := request.options.get("ground"):
        cells["ground"] = ground
    elif places.ground_source[row] in ("mesh", "online") and not (repeatable or by_address):
        cells["ground"] = "japan"
    cells["loss_model"] = inputs.buildings.loss_model[row]
    if request.options.get(PML_DEFINITION.key):
        cells[PML_DEFINITION.key] = inputs.definition
    if PERMIT_DATE.key in cells:
        cells[PERMIT_DATE.key] = permit_text(table[PERMIT_DATE.key][row])
    return cells


def _saved_place(inputs: Inputs, row: int) -> SavedPlace | None:
    """Return what the engine found at the building's address or position, if it has one."""
    places = inputs.places
    if not inputs.table.any_given(["lat", "lon", "address"])[row]:
        return None
    firm = soft = np.nan
    if places.located_by[row] == "municipality" and (municipality := places.municipality[row]):
        source = "municipality"
        amplification = municipality.amplification
        firm = municipality.firm
        soft = municipality.soft
    elif places.ground_source[row] == "online":
        source = "online"
        amplification = places.amplification[row]
    else:
        (amplification,) = mapped_amplification(places.lat[[row]], places.lon[[row]])
        source = "none" if np.isnan(amplification) else "mesh"
    only_this_row = np.arange(len(inputs.table)) == row
    region_number = cost_regions(inputs.table, only_this_row)[row]
    warnings = [warning for warning, applies in places.warning_marks.masks.items() if applies[row]]
    return SavedPlace(
        lat=float(places.lat[row]),
        lon=float(places.lon[row]),
        located_by=places.located_by[row],
        matched_address=places.matched_address[row],
        ground_source=source,
        amplification=float(amplification),
        firm=float(firm),
        soft=float(soft),
        landform=places.landform[row],
        cost_region=list(COST_REGIONS)[region_number],
        warnings=_without_formulas(warnings),
    )


def _replies(inputs: Inputs, row: int) -> ResultTable | None:
    """Return this building's online replies alone. Its client is not to see the others' addresses."""
    places = inputs.places
    tables = places.details()
    if not tables or not places.located_by[row]:
        return None
    replies = tables[0]
    meshes = (str(mesh_codes(places.lat[row], places.lon[row], digits)) for digits in (8, 10))
    keys = {inputs.table["address"][row], *meshes}
    is_own = [key in keys for key in replies[REPLY_KEY.key]]
    if not any(is_own):
        return None
    columns = {field: list(compress(cells, is_own)) for field, cells in replies.columns.items()}
    return replace(replies, columns=columns)


def _without_formulas(warnings: Sequence[Text], saved_place: SavedPlace | None = None) -> list[Text]:
    """Return the warnings that only the engine can give, less those that `saved_place` already holds."""
    already_saved = saved_place.warnings if saved_place else ()
    return [warning for warning in warnings if not has_formula(warning) and warning not in already_saved]


def _cell(table: Table, field: Field, row: int) -> Any:
    """Return a table's value as a plain Python one. A piloti is a choice's key or a factor."""
    value = table[field.key][row]
    if field.kind == "flag":
        return bool(value)
    if field.kind == PILOTI.kind:
        as_number = replace(PILOTI, kind="number", positive=False)
        return find_choice(PILOTI, value) or parse_value(as_number, value) or "none"
    return value.item() if isinstance(value, np.generic) else value


def _curve_rows(inputs: Inputs, cells: dict[str, Any]) -> list[Row]:
    """Return the rows of the curves that the building names, mildest state first.

    Each curve takes the spelling with which it is first named, and `cells` is changed to agree.
    """
    spellings: dict[str, str] = {}
    for field in CURVE_NAMES.values():
        for key in (field.key, RETROFITS[field.key].key):
            if key in cells:
                cells[key] = spellings.setdefault(name_key(cells[key]), cells[key])
    user_curves = inputs.buildings.curves
    rows: list[Row] = []
    for key, name in spellings.items():
        curve = user_curves.curves[user_curves.positions[key]]
        rows += [{"curve": name, **state} for state in _state_rows(curve)]
    return rows


def _state_rows(curve: Curve) -> Iterator[Row]:
    for state in curve.states:
        low = state.low[0]  # a user's curve has the same range for every component
        high = state.high[0]
        cells = {
            "state": state.label,
            "measure": curve.measure,
            "median": state.median,
            "log_std": state.log_std,
            "downtime_ratio": state.downtime_ratio,
        }
        if high > low:
            cells |= {"loss_low": low, "loss_high": high}
        else:
            cells["loss_ratio"] = low
        if state.grade:
            cells["grade"] = state.grade
        yield cells


def _with_hazard_table(
    content: Content, request: Request, inputs: Inputs, row: int, hazard: HazardTable
) -> Content:
    """Add the user's hazard curve, as probabilities, return periods or rates, as the user gave it."""
    table = hazard.table
    cells = dict(content.inputs)
    frequencies = (curves.PROBABILITY, curves.RETURN_PERIOD, curves.RATE)
    used = [field for field in frequencies if table.given(field.key).any()]
    frequency = used[0] if len(used) == 1 else curves.RATE
    if frequency is curves.PROBABILITY and hazard.years != 1:
        cells[curves.YEARS.key] = hazard.years
    # The file's name says where the curve came from; its folder is nobody else's business.
    origin = PureWindowsPath(say(table.grid.file, "en")).name
    book = request.workbook
    if book and book.kind == KIND and book.file == table.grid.file:
        origin = hazard_origin(book)
    rows = _hazard_rows(inputs, row, content.measure, frequency, hazard.years)
    carried = {**_carried(table), **content.carried}
    return replace(content, inputs=cells, hazard=rows, hazard_origin=origin, carried=carried)


def _hazard_rows(inputs: Inputs, row: int, measure: Field, frequency: Field, years: float = 1) -> list[Row]:
    """Return the building's bedrock hazard curve as table rows. Probabilities are over `years`."""
    levels, values = inputs.bedrock.curves.points(inputs.bedrock.curve[row])
    if frequency is curves.PROBABILITY:
        values = probability_of_rate(values, years)
    elif frequency is curves.RETURN_PERIOD:
        values = 1 / probability_of_rate(values)
    # Thirteen figures give back the numbers as they were typed, after their round trip through logarithms.
    return [
        {measure.key: float(f"{level:.13g}"), frequency.key: float(f"{value:.13g}")}
        for level, value in zip(levels, values, strict=True)
    ]
