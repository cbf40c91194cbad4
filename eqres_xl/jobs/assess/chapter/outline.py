"""The outline of the building, and its seismic performance against the criteria."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.particulars import cell_words
from eqres_xl.jobs.assess.chapter.building import Building, label_of
from eqres_xl.reports.chapters import excerpt
from eqres_xl.reports.rounding import money_text, rounded
from eqres_xl.spec import buildings, particulars, sites, standard_columns, storey_table
from eqres_xl.spec import results as r
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.pages import Block, Facts, Heading, Listing, Paragraph, Stress
from eqres_xl.spec.standard_constants import NEW_CODE_COMPLETION
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_CODES = {
    standard_columns.NEW_CODE: Text("The 1981 code", "新耐震基準"),
    standard_columns.OLD_CODE: Text("Before the 1981 code", "旧耐震基準"),
}
_BY_PERMIT = Text("{code}, by the permit date", "{code}（確認済証交付日による）")
_BY_YEAR = Text("{code}, presumed from the year of completion", "{code}（竣工年からの推定）")
_AS_GIVEN = Text("As given for this assessment", "評価者が設定した値")
_BY_AREA = Text(
    "Estimate: the floor area times a standard construction cost of {unit} thousand yen/m²",
    "概算（延床面積 × 標準的な工事費単価 {unit} 千円/m²）",
)
_NO_COST = Text("Not set; losses are given as ratios", "設定していない（損失は損失率で示す）")
_HELD = Text("{cost}, for the {share:.10g}% held", "{cost}（持分 {share:.10g}% 相当額）")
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
_USED = Field("used", Text("Used for the PML", "PML への採用値"), "text")


def blocks(building: Building) -> Iterator[Block]:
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
    """For the conclusion: the indices that are below their criteria, if any are."""
    below = [words for words, is_below in _comparisons(building) if is_below]
    return join([*below, _SAFETY], SENTENCES) if below else BLANK


def _description(building: Building) -> Iterator[tuple[Text, Words]]:
    def figure(key: str, wording: Text) -> Words:
        value = building.given(key)
        return "" if value is None else wording.format(value=value)

    permit = building.given("permit_date")
    yield sites.NAME.label, building["name"]
    yield sites.ADDRESS.label, building["address"]
    yield standard_columns.USE.label, building["use"]
    yield Text("Structure", "構造"), label_of(buildings.STRUCTURE, building.given("structure"))
    yield Text("Storeys", "階数"), figure("storeys", Text("{value:.0f} above ground", "地上{value:.0f}階"))
    yield standard_columns.FLOOR_AREA.label, figure("floor_area", Text(*["{value:,.2f} m²"] * 2))
    yield particulars.FOUNDATION_TYPE.label, building.stated.get(particulars.FOUNDATION_TYPE, "")
    yield Text("Isolation", "免震"), Text("Base-isolated", "免震構造") if building.given("isolated") else ""
    yield buildings.PILOTI.label, _piloti(building)
    yield Text("Completed", "竣工年"), figure("year", Text("{value:.0f}", "{value:.0f}年"))
    yield standard_columns.PERMIT_DATE.label, "" if permit is None else cell_words(permit, may_be_date=True)
    yield standard_columns.SEISMIC_CODE.label, _code(building)
    yield standard_columns.ZONE_FACTOR.label, figure("zone_factor", Text("{value:g}", "{value:g}"))
    yield (
        Text("Factor on strength", "耐力割増係数"),
        figure("strength_factor", Text("{value:g}", "{value:g}")),
    )


def _piloti(building: Building) -> Words:
    cell = building.given("piloti")
    return "" if cell is None else label_of(buildings.PILOTI, cell) or cell_words(cell, may_be_date=False)


def _code(building: Building) -> Words:
    """Only the standard model reads the code. Under another, it is as given or as the year suggests."""
    code, year = building["seismic_code"] or building.given("seismic_code"), building.given("year")
    if building.given("seismic_code"):
        return _CODES[code]
    if building.is_abroad:
        return ""
    if building["loss_model"] == STANDARD and building.inputs.buildings.design.stated[building.row]:
        return _BY_PERMIT.format(code=_CODES[code])
    if year is None:
        return _CODES.get(code, "")
    is_new = year >= NEW_CODE_COMPLETION
    return _BY_YEAR.format(code=_CODES[standard_columns.NEW_CODE if is_new else standard_columns.OLD_CODE])


def _cost(building: Building) -> Iterator[tuple[Text, Words]]:
    label, share = Text("Replacement cost", "再調達価格"), building["ownership"]
    if not building.has("total_cost"):
        yield label, _NO_COST
        return
    cost = building.money(building["total_cost"])
    yield label, _HELD.format(cost=cost, share=100 * share) if share < 1 else cost
    basis = _AS_GIVEN
    if building.is_estimate:
        built = building["total_cost"] / share - (building.given("cost_other") or 0)
        basis = _BY_AREA.format(unit=rounded(1000 * built / building["floor_area"], 0))
    yield r.COST_SOURCE.label, basis
    if daily := building.inputs.buildings.inventory.daily_loss[building.row]:
        yield Text("Business loss a day", "1日あたりの営業損失"), money_text(daily)


def _criterion(building: Building, field: Field) -> float:
    zone = 1.0 if field is storey_table.QU_QUN else building.given("zone_factor") or 1.0
    return round(storey_table.CRITERIA[field] * zone, 9)


def _index_text(value: float) -> str:
    """With a third decimal where it has one, so that 0.598 is not printed as the criterion."""
    return f"{value:.2f}" if round(value, 2) == round(value, 9) else f"{value:.3f}"


def _comparisons(building: Building) -> Iterator[tuple[Text, bool]]:
    """The building's lowest Is, CTU·SD and Qu/Qun, each with whether it is below its criterion."""
    storeys = building.inputs.buildings.storeys
    lowest = {field: building.given(field.key) for field in (storey_table.IS_VALUE, storey_table.QU_QUN)}
    if storeys:
        lowest[storey_table.CTU_SD] = storeys.lowest("ctu_sd", len(building.inputs.table))[building.row]
    if building["fragility_method"] == "wood":
        return
    for field, value in lowest.items():
        if value is not None and not np.isnan(value):
            least = _criterion(building, field)
            wording = _BELOW if value < least else _NOT_BELOW
            yield (
                wording.format(name=field.label, value=_index_text(value), least=_index_text(least)),
                value < least,
            )


def _storeys(building: Building) -> Iterator[Block]:
    storeys = building.inputs.buildings.storeys
    rows = np.flatnonzero(storeys.building == building.row).tolist() if storeys else []
    if not rows:
        return
    whole = building.report.table("storeys")
    table = excerpt(whole, ["storey", "direction", *(field.key for field in storey_table.FIGURES)], rows)
    judged = [field for field in storey_table.CRITERIA if field in table.columns]
    stress: dict[str, list[Stress]] = {
        field.key: ["severe" if value < _criterion(building, field) else "" for value in table[field.key]]
        for field in judged
    }
    columns = {_with_all_digits(field, values): values for field, values in table.columns.items()}
    notes = []
    if judged:
        words = (Text("Not below", "判定値以上"), Text("Below", "判定値未満"))
        columns[_AGAINST] = [words[int(whole["below_criterion"][row])] for row in rows]
        criteria = [join([f.label, _index_text(_criterion(building, f))], Text(" ", " ")) for f in judged]
        notes.append(_CRITERIA.format(criteria=join(criteria)))
    if set(judged) - {storey_table.QU_QUN}:
        notes.append(_INDICES.format(z=building.given("zone_factor") or 1))
    governs = ["●" if whole["governs"][row] else "" for row in rows]
    if any(governs) and building["fragility_method"] in ("is", "qu_qun"):
        columns[_USED] = governs
    if any(map(any, stress.values())):
        notes.append(_STARRED)
    shown = replace(table, title=_BY_STOREY, columns=columns, note=join(notes, SENTENCES))
    yield Listing(shown, stress, starred=True)


def _with_all_digits(field: Field, values: object) -> Field:
    if field not in storey_table.FIGURES:
        return field
    figures = np.asarray(values, dtype=float)
    return replace(field, digits=2 if np.allclose(figures, figures.round(2), equal_nan=True) else 3)
