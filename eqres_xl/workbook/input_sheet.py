"""The sheet that users fill in: the headline results, an owner's few facts, and the rest folded away."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

from openpyxl.styles import Alignment

from eqres_xl.reports import palette
from eqres_xl.reports.display import number_format, unit_label
from eqres_xl.reports.xlsx.styles import fit_height
from eqres_xl.reports.xlsx.tables import header_text
from eqres_xl.spec import (
    building_constants,
    buildings,
    graded_columns,
    places,
    results,
    sites,
    standard_columns,
)
from eqres_xl.spec.buildings import BUILDINGS, RETROFITS
from eqres_xl.spec.component_columns import COSTS, CURVE_NAMES, LOG_STDS, MEDIANS, OVERRIDABLE
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground import LIQUEFACTION
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import MUNICIPALITY, PREFECTURE, input_name
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, const, first_of, or_else
from eqres_xl.workbook.input_rules import REMAKE
from eqres_xl.workbook.municipality_sheet import LISTS
from eqres_xl.workbook.page import Page, at

_WIDTHS = (34, 24, 15, 21, 64)
TITLE = Text("Earthquake risk of one building", "建物の地震リスク評価")
_NOTE = Text(
    "Fill in the yellow cells of section 1: the place, and the structure and year or an Is value. A "
    "replacement cost adds sums of money. The other sections are optional; press + in the left margin to "
    "open one.",
    "1 の黄色のセルに、場所と、構造種別・建築年（または Is値）を入力すると PML が求まります。"
    "再調達価格を入力すると金額も表示します。2 以降は任意で、左端の「+」で開きます。",
)
_HEADERS = (Text("Input", "入力値"), Text("Unit", "単位"), Text("Value used", "採用値"), Text("Hint", "説明"))
# The keys of the usual retrofit inputs, which come first, and the other retrofit inputs.
_USUAL_RETROFITS = ("is_value", "strength_factor", "isolated")
OTHER_RETROFITS = [field for key, field in RETROFITS.items() if key not in _USUAL_RETROFITS]
_SECTIONS = {
    Text("1  The building", "1  建物"): (
        sites.NAME,
        PREFECTURE,
        MUNICIPALITY,
        sites.ADDRESS,
        buildings.STRUCTURE,
        buildings.YEAR,
        buildings.IS_VALUE,
        graded_columns.COST_TOTAL,
        standard_columns.FLOOR_AREA,
    ),
    Text("2  Code, strength, storeys, use", "2  耐震基準・耐力・階数・用途など"): (
        *standard_columns.DESIGN,
        graded_columns.ISOLATED,
        graded_columns.STRENGTH_FACTOR,
        buildings.PILOTI,
        graded_columns.STOREYS,
        standard_columns.USE,
        graded_columns.OWNERSHIP,
        sites.ID,
    ),
    Text("3  Ground, position and A0", "3  地盤・緯度経度・A0"): (
        sites.AMPLIFICATION,
        sites.AVS30,
        places.GROUND,
        sites.LAT,
        sites.LON,
        buildings.A0,
        LIQUEFACTION,
    ),
    Text("4  Loss model and costs by component", "4  損失モデル・部位別の価格"): (
        graded_columns.LOSS_MODEL,
        *COSTS.values(),
    ),
    Text("5  Business interruption", "5  営業停止"): (buildings.CONSTRUCTION_DAYS, buildings.DAILY_LOSS),
    Text("6  PML's definition and target, and a reported PML", "6  PML の定義・目標、他社の PML値"): (
        standard_columns.PML_DEFINITION,
        buildings.RETURN_PERIOD,
        buildings.SCENARIO_PGV,
        buildings.PML_METHOD,
        buildings.PML_FACTOR,
        buildings.TARGET_PML_RATIO,
        standard_columns.REPORTED_PML_RATIO,
        standard_columns.REPORTED_BY,
        standard_columns.REPORTED_PML_DEFINITION,
    ),
    Text("7  Your own fragilities", "7  独自のフラジリティ"): (
        CURVE_NAMES["structure"],
        *(fields[key] for key in OVERRIDABLE for fields in (MEDIANS, LOG_STDS, CURVE_NAMES)),
    ),
    Text("8  Retrofit", "8  耐震補強"): (
        *(RETROFITS[key] for key in _USUAL_RETROFITS),
        buildings.RETROFIT_COST,
        buildings.RETROFIT_LIFE,
        buildings.DISCOUNT_RATE,
        *OTHER_RETROFITS,
    ),
}
# The permit date is kept as text, since a year typed into a cell of dates would become a day of 1905.
_AS_TYPED = {**BUILDINGS.by_key, "permit_date": replace(standard_columns.PERMIT_DATE, kind="text")}
FIELDS = [_AS_TYPED.get(field.key, field) for field in chain(*_SECTIONS.values())]

_OWN_CURVE = Text(
    "A name from the table of your own curves on the Fragility sheet. It comes before the other inputs.",
    "「フラジリティ」シートの独自の曲線の名前。この部位のほかの入力より優先します。",
)
# Where the workbook differs from the many-building table.
_HINTS = {
    "id": Text("Your own reference for the building.", "物件番号など。"),
    "address": Text(
        "Optional: what follows the municipality. A whole address, from its prefecture on, can stand in for "
        "the two cells above.",
        "任意。市区町村より後の部分。都道府県から書いた住所なら、上の2つは空欄でかまいません。",
    ),
    "a0": Text(
        "From the map in the AIJ 1993 load recommendations; Tokyo is 200. It takes the place of the place's "
        "hazard, and your own table on the Hazard sheet takes its place.",
        "建築物荷重指針（1993）の地図の値。東京は 200。場所によるハザードより優先し、"
        "「ハザード」シートに入力した表があればさらにそちらを優先します。",
    ),
    "lat": Text(
        "Decimal degrees, north positive. For the hazard and ground at this very point: {remake}",
        "十進の度、北緯が正。この地点のハザードと地盤を使うには、{remake}",
    ).format(remake=REMAKE),
    "pml_definition": Text(
        "Blank is at the motion, as in EQRES. Formulas give that and the risk curve's. "
        "A scenario PML needs the "
        "workbook to be remade, and so does the range of a PML on the risk curve.",
        "空欄なら地震動基準（EQRES の定義）。地震動基準とリスクカーブ基準は数式で求めます。"
        "シナリオ地震基準の PML と、"
        "リスクカーブ基準の PML の幅には、ブックの作り直しが必要です。",
    ),
    "reported_pml_definition": Text(
        "Blank is the definition of PML above.", "空欄なら上の「PMLの定義」と同じです。"
    ),
    LIQUEFACTION.key: Text(
        "Printed in the report, which has room for 300 characters. A boring log (--boring) fills it in. It "
        "changes no figure.",
        "評価書に記載します（150 字まで）。ボーリング（--boring）があれば、その判定が入ります。"
        "計算結果には影響しません。",
    ),
    "year": Text("Such as 1975 or 昭和50年.", "1975、昭和50年など。"),
    "is_value": Text(
        "From a seismic diagnosis, if there is one. It comes before the structure and year.",
        "耐震診断を行っていれば、その構造耐震指標。構造種別・建築年より優先します。",
    ),
    **{field.key: _OWN_CURVE for field in CURVE_NAMES.values()},
}
# Every new workbook has this entry, so it does not open its section.
_USUAL_MODEL = (graded_columns.LOSS_MODEL.key, graded_columns.STANDARD)
_ENTERED = Text("Entries in this section: {n}", "この区分の入力: {n} 件")
_WIDE = ("reported_by", LIQUEFACTION.key, sites.NAME.key, sites.ADDRESS.key)
# Rows that need room for the message that may take the hint's place.
_TALL = ("pml_definition", "reported_pml_ratio", sites.LAT.key, buildings.A0.key, sites.ADDRESS.key)


def write_input(page: Page, content: Content) -> None:
    """Write the headline results and the sections. A later section is open only if it has an entry."""
    page.start(TITLE, _NOTE, _WIDTHS)
    _write_headline(page, 3)
    page.status(5, len(_WIDTHS), _basis(page))
    page.height(5, 52)
    page.sheet.freeze_panes = "A6"
    entered = {key for key, value in content.inputs.items() if (key, value) != _USUAL_MODEL}
    used = _values_used(page)
    top = 6
    for number, (title, fields) in enumerate(_SECTIONS.items(), 1):
        for row, field in enumerate(fields, top + 1):
            _write_field(page, row, _AS_TYPED.get(field.key, field), content, used.get(field.key))
        if number == 1:
            page.text(top, 1, title, "header", side="left")
            page.headers(top, _HEADERS, 2)
            row += 1
            page.height(row, 12)
        else:
            _fold_section(page, top, title, fields, closed=not any(field.key in entered for field in fields))
        top = row + 1


def _fold_section(page: Page, top: int, title: Text, fields: Sequence[Field], *, closed: bool) -> None:
    """Fold a section under a heading that counts its entries, so that none goes unseen."""
    page.text(top, 1, title, "section", 4)
    page.height(top, 22)
    count = f"COUNTA({','.join(map(input_name, fields))})"
    entered = page.formula(
        top, 5, page.say(_ENTERED, n=count), style="section", when=f"{count}>0", side="right"
    )
    page.resize(entered, 9, palette.NAVY)
    page.fold_rows(top + 1, top + len(fields), closed=closed)


def _write_headline(page: Page, row: int) -> None:
    for column, field in enumerate((results.PML_RATIO, results.PML, results.NEL_RATIO, results.AEL), 1):
        page.resize(page.text(row, column, header_text(field, page.lang), "optional"), 9, palette.NAVY)
        cell = page.formula(row + 1, column, f"out_{field.key}", number_format(field), side="center")
        page.resize(cell, 14 if column < 3 else 11, palette.NAVY, bold=True)
    page.height(row, 30)
    page.height(row + 1, 26)
    count = Text("Warnings in the report: {n}", "評価結果の注意事項: {n} 件")
    page.formula(row, 5, page.say(count, n="warning_count"), style="note", when="ready", side="right")
    to_results = Text("Open the report", "評価結果を開く")
    page.link(row + 1, 5, to_results, f"'{titles.RESULTS(page.lang)}'!A1", side="right")


def _basis(page: Page) -> str:
    """Return the formula for the line that says what the results rest on."""
    words = Text(
        "Hazard: {hazard}{place}. Amplification: {factor} ({ground}). {rest}",
        "ハザード: {hazard}{place}。地盤増幅率: {factor}［{ground}］。{rest}",
    )
    at_place = page.say(Text(" ({p})", "［{p}］"), p="place_basis")
    return page.say(
        words,
        rest="basis_notice",
        hazard=page.label_of(results.HAZARD_SOURCE, "hazard_source"),
        place=f"IF(AND(current_hazard,by_address),{at_place},{BLANK})",
        factor="FIXED(use_amplification,2)",
        ground="ground_basis",
    )


def _write_field(page: Page, row: int, field: Field, content: Content, used: str | None) -> None:
    """Write one input's row. `used` is the formula for the value used, if the input has a default."""
    page.text(row, 1, field.label, "label")
    wide = field.key in _WIDE
    span = 3 if wide else 1
    value = content.inputs.get(field.key)
    page.inputs(row, 2, field, input_name(field), [value], span, drop_down=LISTS.get(field.key, ""))
    if not wide:
        _write_unit_and_value(page, row, field, used)
    hint = _HINTS.get(field.key, field.help)
    page.formula(row, 5, or_else(f"problem_{field.key}", page.say(hint)), style="hint", side="left", indent=1)
    fit_height(page.sheet, row, hint(page.lang), _WIDTHS[4] - 2, 9, lang=page.lang)
    least_height = 46 if field.key in _TALL else 30
    page.height(row, max(least_height, page.sheet.row_dimensions[row].height or 0))
    page.alert(at(row, 5), f'problem_{field.key}<>""')
    if field is LIQUEFACTION:  # sentences, which are wrapped and not shrunk
        page.sheet.cell(row, 2).alignment = Alignment(vertical="top", wrap_text=True)
        page.height(row, 76)


def _write_unit_and_value(page: Page, row: int, field: Field, used: str | None) -> None:
    unit = unit_label(field)
    page.text(row, 3, unit, "hint", side="center")
    if used is None:
        page.text(row, 4, "")
        return
    cell_format = "0.00" if field is buildings.PILOTI else number_format(field)
    page.formula(row, 4, used, cell_format, when="ready", name=f"use_{field.key}").alignment = page.SHRUNK
    if field.key == graded_columns.COST_TOTAL.key:
        estimate = page.say(Text("{u}, estimated", "{u}（概算）").format(u=unit))
        page.formula(row, 3, f"IF(cost_estimated,{estimate},{page.say(unit)})", style="hint", side="center")


def _values_used(page: Page) -> dict[str, str]:
    """Return the formula for the value used, for each input that has a default."""
    from_soil = f"({const(sites.AVS30_REFERENCE)}/read_avs30)^{const(sites.AVS30_EXPONENT)}"
    coefficient = const(building_constants.PERIOD_COEFFICIENT)
    exponent = const(building_constants.PERIOD_EXPONENT)
    built = "(use_cost_total-IF(takes_design,N(read_cost_other),0))"  # less machinery and stock
    defaults = {
        "daily_loss": "0",
        "ownership": "1",
        "amplification": first_of([('read_avs30=""', or_else("ground_amplification", "1"))], from_soil),
        "construction_days": f"IF(has_cost,{coefficient}*{built}^{exponent},{BLANK})",
        "zone_factor": f"IF(takes_design,1,{BLANK})",
        "return_period": f"{buildings.RETURN_PERIOD.default:g}",
        **{
            constant.key: const(constant)
            for constant in (
                building_constants.PML_FACTOR,
                building_constants.RETROFIT_LIFE,
                building_constants.DISCOUNT_RATE,
            )
        },
    }
    used = {key: or_else(f"read_{key}", default) for key, default in defaults.items()}
    code = page.label_of(standard_columns.SEISMIC_CODE, "seismic_code")
    used |= {
        MUNICIPALITY.key: "matched_address",
        "lat": "found_lat",
        "lon": "found_lon",
        "cost_total": first_of(
            [("cost_estimated", "read_floor_area*unit_cost/1000+parts_cost"), ("has_parts", "parts_cost")],
            "read_cost_total",
        ),
        "seismic_code": f"IF(takes_design,{code},{BLANK})",
        "use": f"IF(AND(takes_design,is_warehouse),{page.say(Text('Warehouse', '倉庫'))},{BLANK})",
        "pml_definition": page.label_of(standard_columns.PML_DEFINITION, "pml_definition"),
        "reported_pml_definition": page.label_of(standard_columns.PML_DEFINITION, "fit_definition"),
        "ground": "ground_basis",
        "loss_model": page.label_of(results.LOSS_MODEL, "loss_model"),
        "pml_method": page.label_of(buildings.PML_METHOD, "pml_method"),
        "piloti": 'IF(piloti_applies,piloti_factor,"")',
    }
    for key in OVERRIDABLE:
        for field, what in ((MEDIANS[key], "unfitted"), (LOG_STDS[key], "log_std")):
            used[field.key] = f'IF({key}_method="median",{key}_1_{what},"")'
    return used
