"""The outline of the building, and its seismic performance against the criteria."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.particulars import cell_words
from eqres_xl.jobs.assess.chapter.building import Building, label_of
from eqres_xl.reports.chapters import excerpt
from eqres_xl.reports.rounding import money_text, rounded
from eqres_xl.spec import buildings, particulars, results, sites, standard_columns, storey_table
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.pages import Block, Facts, Heading, Listing, Paragraph, Stress
from eqres_xl.spec.standard_constants import NEW_CODE_COMPLETION
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_CODES = {
    standard_columns.NEW_CODE: Text("The 1981 code", "新耐震基準"),
    standard_columns.OLD_CODE: Text("Before the 1981 code", "旧耐震基準"),
}
_NUMBER = Text("{value:g}", "{value:g}")
_AREA = Text("{value:,.2f} m²", "{value:,.2f} m²")
_BY_PERMIT = Text("{code}, by the permit date", "{code}（確認済証交付日による）")
_BY_YEAR = Text("{code}, presumed from the year of completion", "{code}（竣工年からの推定）")
_AS_GIVEN = Text("As given for this assessment", "評価者が設定した値")
_BY_AREA = Text(
    "Estimate: the floor area times a standard construction cost of {unit} thousand yen/m²",
    "概算（延床面積 × 標準的な工事費単価 {unit} 千円/m²）",
)
_NO_COST = Text("Not set; losses are given as ratios", "設定していない（損失は損失率で示す）")
_OWNED_SHARE = Text("{cost}, for the {share:.10g}% held", "{cost}（持分 {share:.10g}% 相当額）")
_METHODS = {
    "is": Text(
        "The strength is set from the Is value of a seismic diagnosis.",
        "耐力は、耐震診断による Is値から設定した。",
    ),
    "qu_qun": Text(
        "The strength is set from the lateral strength over that required, Qu/Qun.",
        "耐力は、保有水平耐力比 Qu/Qun から設定した。",
    ),
    "new_code": Text(
        "No Is value or Qu/Qun is used: the strength is set from an ordinary building of the 1981 code.",
        "Is値や保有水平耐力比によらず、新耐震基準の一般的な建物をもとに耐力を設定した。",
    ),
    "murao": Text(
        "No Is value is used: the strength is that of its type of structure and its era.",
        "Is値によらず、構造種別と建築年代から耐力を設定した。",
    ),
    "after_1994": Text(
        "No Is value is used: the strength is that of an ordinary building completed after 1994.",
        "Is値によらず、1995年以降の一般的な建物の耐力を想定した。",
    ),
    "wood": Text(
        "The strength is that of wooden buildings of its era.", "耐力は、木造建物の建築年代から設定した。"
    ),
    "curve": Text(
        "The strength is that of fragility curves given for this building.",
        "耐力は、本建物について与えたフラジリティ曲線による。",
    ),
}
_STRENGTH = Text(
    "With all factors, the frame has {k} times the strength of an ordinary building of the 1981 code.",
    "各種の係数を含めた架構の耐力は、新耐震基準の一般的な建物の {k} 倍である。",
)
_ISOLATED = Text("These include a factor for base isolation.", "この倍率は、免震による割増を含む。")
_BELOW = Text(
    "The {name} of {value} is below the criterion of {least}.", "{name} {value} は判定値 {least} を下回る。"
)
_NOT_BELOW = Text(
    "The {name} of {value} is not below the criterion of {least}.",
    "{name} {value} は判定値 {least} 以上である。",
)
_SAFETY = Text(
    "PML measures loss, and not the safety of life.",
    "PML は損失の指標であり、人命の安全性を示すものではない。",
)
_BY_STOREY = Text("Seismic performance by storey and direction", "各階・各方向の耐震性能")
_CRITERIA = Text("Criteria: {criteria}.", "判定値は {criteria}。")
_INDICES = Text(
    "Z is {z:g}, and the indices of ground and use are taken as 1.",
    "Z = {z:g} とし、地盤指標と用途指標は 1 とした。",
)
_STARRED = Text("** is below the criterion.", "** は判定値未満。")
_AGAINST = Field("against", Text("Against the criteria", "判定値との比較"), "text")
_IS_BELOW = {False: Text("Not below", "判定値以上"), True: Text("Below", "判定値未満")}
_USED = Field("used", Text("Used for the PML", "PML への採用値"), "text")


def blocks(building: Building) -> Iterator[Block]:
    """Yield the chapters that describe the building and its seismic performance."""
    yield Heading(Text("The building", "建物概要"))
    yield Facts([*_description(building), *_cost(building)])
    yield Heading(Text("Seismic performance", "耐震性能"))
    sentences = [_METHODS[building["fragility_method"]], *(words for words, _ in _comparisons(building))]
    if building.has("frame_strength"):
        sentences.append(_STRENGTH.format(k=rounded(building["frame_strength"], 2)))
        if building.given("isolated"):
            sentences.append(_ISOLATED)
    yield Paragraph(join(sentences, SENTENCES))
    yield from _storeys(building)


def shortfall(building: Building) -> Text:
    """Name, for the conclusion, the indices that are below their criteria. It is blank if none is."""
    below = [words for words, is_below in _comparisons(building) if is_below]
    if not below:
        return BLANK
    return join([*below, _SAFETY], SENTENCES)


def _description(building: Building) -> Iterator[tuple[Text, Words]]:
    """Yield a label and a value for each fact of the building. A blank value is not printed."""

    def figure(key: str, wording: Text = _NUMBER) -> Words:
        value = building.given(key)
        return "" if value is None else wording.format(value=value)

    yield sites.NAME.label, building["name"]
    yield sites.ADDRESS.label, building["address"]
    yield standard_columns.USE.label, building["use"]
    yield Text("Structure", "構造"), label_of(buildings.STRUCTURE, building.given("structure"))
    yield Text("Storeys", "階数"), figure("storeys", Text("{value:.0f} above ground", "地上{value:.0f}階"))
    yield standard_columns.FLOOR_AREA.label, figure("floor_area", _AREA)
    yield particulars.FOUNDATION_TYPE.label, building.stated.get(particulars.FOUNDATION_TYPE, "")
    if building.given("isolated"):
        yield Text("Isolation", "免震"), Text("Base-isolated", "免震構造")
    yield buildings.PILOTI.label, _piloti(building)
    yield Text("Completed", "竣工年"), figure("year", Text("{value:.0f}", "{value:.0f}年"))
    permit = building.given("permit_date")
    if permit is not None:
        yield standard_columns.PERMIT_DATE.label, cell_words(permit, may_be_date=True)
    yield standard_columns.SEISMIC_CODE.label, _code(building)
    yield standard_columns.ZONE_FACTOR.label, figure("zone_factor")
    yield Text("Factor on strength", "耐力割増係数"), figure("strength_factor")


def _piloti(building: Building) -> Words:
    cell = building.given("piloti")
    if cell is None:
        return ""
    return label_of(buildings.PILOTI, cell) or cell_words(cell, may_be_date=False)


def _code(building: Building) -> Words:
    """Name the seismic code, and say how it is known.

    Only the standard model reads the code. Under another, it is as given or as the year suggests.
    """
    code = building["seismic_code"] or building.given("seismic_code")
    if building.given("seismic_code"):
        return _CODES[code]
    if building.is_abroad:
        return ""
    if building["loss_model"] == STANDARD and building.inputs.buildings.design.stated[building.row]:
        return _BY_PERMIT.format(code=_CODES[code])
    year = building.given("year")
    if year is None:
        return _CODES.get(code, "")
    presumed = standard_columns.NEW_CODE if year >= NEW_CODE_COMPLETION else standard_columns.OLD_CODE
    return _BY_YEAR.format(code=_CODES[presumed])


def _cost(building: Building) -> Iterator[tuple[Text, Words]]:
    """Yield the replacement cost with its source, and any business loss a day."""
    label = Text("Replacement cost", "再調達価格")
    if not building.has("total_cost"):
        yield label, _NO_COST
        return
    share = building["ownership"]
    cost = building.money(building["total_cost"])
    if share < 1:
        cost = _OWNED_SHARE.format(cost=cost, share=100 * share)
    yield label, cost
    basis = _AS_GIVEN
    if building.is_estimate:
        construction_cost = building["total_cost"] / share - (building.given("cost_other") or 0)
        basis = _BY_AREA.format(unit=rounded(1000 * construction_cost / building["floor_area"], 0))
    yield results.COST_SOURCE.label, basis
    daily_loss = building.inputs.buildings.inventory.daily_loss[building.row]
    if daily_loss:
        yield Text("Business loss a day", "1日あたりの営業損失"), money_text(daily_loss)


def _criterion(building: Building, field: Field) -> float:
    """Return the least value that an index should have. That of Is or CTU·SD goes with the zone factor."""
    criterion = storey_table.CRITERIA[field]
    if field is not storey_table.QU_QUN:
        criterion *= building.given("zone_factor") or 1.0
    return round(criterion, 9)


def _index_text(value: float) -> str:
    """Write an index with a third decimal where it has one, so that 0.598 does not read as the criterion."""
    return f"{value:.2f}" if round(value, 2) == round(value, 9) else f"{value:.3f}"


def _comparisons(building: Building) -> Iterator[tuple[Text, bool]]:
    """Yield a sentence on each of the lowest Is, Qu/Qun and CTU·SD, and whether it is below its criterion."""
    if building["fragility_method"] == "wood":
        return
    lowest = {field: building.given(field.key) for field in (storey_table.IS_VALUE, storey_table.QU_QUN)}
    storeys = building.inputs.buildings.storeys
    if storeys:
        lowest[storey_table.CTU_SD] = storeys.lowest("ctu_sd", len(building.inputs.table))[building.row]
    for field, value in lowest.items():
        if value is None or np.isnan(value):
            continue
        least = _criterion(building, field)
        is_below = value < least
        wording = _BELOW if is_below else _NOT_BELOW
        yield wording.format(name=field.label, value=_index_text(value), least=_index_text(least)), is_below


def _storeys(building: Building) -> Iterator[Block]:
    """Yield the building's rows of the table by storey, with the values starred that are below criteria."""
    storeys = building.inputs.buildings.storeys
    if storeys is None:
        return
    rows = np.flatnonzero(storeys.building == building.row).tolist()
    if not rows:
        return
    all_rows = building.report.table("storeys")
    table = excerpt(all_rows, ["storey", "direction", *(field.key for field in storey_table.FIGURES)], rows)
    criteria = {
        field: _criterion(building, field) for field in storey_table.CRITERIA if field in table.columns
    }

    columns = {_with_all_digits(field, values): values for field, values in table.columns.items()}
    if criteria:
        columns[_AGAINST] = [_IS_BELOW[bool(all_rows["below_criterion"][row])] for row in rows]
    governs = ["●" if all_rows["governs"][row] else "" for row in rows]
    if any(governs) and building["fragility_method"] in ("is", "qu_qun"):
        columns[_USED] = governs

    stress: dict[str, list[Stress]] = {}
    for field, least in criteria.items():
        stress[field.key] = ["severe" if value < least else "" for value in table[field.key]]
    notes = list(_criteria_notes(building, criteria))
    if any("severe" in marks for marks in stress.values()):
        notes.append(_STARRED)
    table = replace(table, title=_BY_STOREY, columns=columns, note=join(notes, SENTENCES))
    yield Listing(table, stress, starred=True)


def _criteria_notes(building: Building, criteria: dict[Field, float]) -> Iterator[Text]:
    if criteria:
        phrases = [
            join([field.label, _index_text(least)], Text(" ", " ")) for field, least in criteria.items()
        ]
        yield _CRITERIA.format(criteria=join(phrases))
    if criteria.keys() - {storey_table.QU_QUN}:
        yield _INDICES.format(z=building.given("zone_factor") or 1)


def _with_all_digits(field: Field, values: object) -> Field:
    """Give a column of indices a third decimal if any of its values has one."""
    if field not in storey_table.FIGURES:
        return field
    figures = np.asarray(values, dtype=float)
    has_two_decimals = np.allclose(figures, figures.round(2), equal_nan=True)
    return replace(field, digits=2 if has_two_decimals else 3)
