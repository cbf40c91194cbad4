"""Which place, hazard and ground the input selects: the reader's choices, as formulas.

These formulas run on unchecked input, so they compare, count and add but divide only once it is `ready`.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from eqres_xl.spec import building_constants, curves, places, results, sites
from eqres_xl.spec.standard_constants import SOFT_GROUND_FROM
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.building_workbook import CHECKSUM_NAMES, CHECKSUM_TOLERANCE, checksums
from eqres_xl.workbook import municipality_sheet
from eqres_xl.workbook.building_selection import building_workings
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, Working, any_given, const, first_of, or_else, quoted


class SavedValue(NamedTuple):
    """A value that the engine found when the workbook was made."""

    name: str
    label: Text
    value: Words | float


_SAVED = Text("{f}, when the workbook was made", "ブック作成時の{f}")


def saved_values(content: Content) -> Iterator[SavedValue]:
    """Yield the checksums of the model's hazard curve, and what was found at the building's place."""
    if content.model is not None:
        totals = checksums([(row[content.measure.key], row[curves.RATE.key]) for row in content.hazard])
        for name, total in zip(CHECKSUM_NAMES, totals, strict=True):
            yield SavedValue(name, Text("Checksum of the model's curve", "モデルの曲線の照合値"), total)
    if place := content.place:
        values: Sequence[tuple[str, Text, Words | float]] = (
            ("address", sites.ADDRESS.label, content.address),
            ("matched_address", sites.MATCHED_ADDRESS.label, place.matched_address),
            ("lat", sites.LAT.label, place.lat),
            ("lon", sites.LON.label, place.lon),
            ("located_by", sites.LOCATED_BY.label, place.located_by),
            ("ground_source", sites.GROUND_SOURCE.label, place.ground_source),
            ("amplification", sites.AMPLIFICATION.label, place.amplification),
            ("firm", sites.FIRM_AMPLIFICATION.label, place.firm),
            ("soft", sites.SOFT_AMPLIFICATION.label, place.soft),
            ("landform", sites.LANDFORM.label, place.landform),
            ("cost_region", Text("region of the construction cost", "工事単価の地域"), place.cost_region),
        )
        for key, label, value in values:
            if isinstance(value, float) and math.isnan(value):
                value = ""
            yield SavedValue(f"saved_{key}", _SAVED.format(f=label), value)


def workings(content: Content) -> Iterator[Working]:
    """Yield every cell in which the input selects something, in the order of the Checks sheet."""
    yield from _address()
    yield from _position(content)
    yield from _hazard(content)
    yield from _ground(content)
    yield from _soft_ground()
    yield from building_workings(content)


def _saved_or_listed(content: Content, key: str, listed: str) -> str:
    """Return the saved value while the place is unchanged, and otherwise the municipality's, `listed`."""
    formula = f"IF(by_municipality,{listed},{BLANK})"
    if content.place is None:
        return formula
    return f'IF(at_saved_place,IF(saved_{key}="","",saved_{key}),{formula})'


def _address() -> Iterator[Working]:
    """Find the drop-down's municipalities, join the address's three cells, and look its municipality up."""
    prefecture = "MATCH(read_prefecture,prefectures,0)"
    # With no prefecture the drop-down offers the empty cell under the list.
    label = Text("First row of the prefecture", "都道府県の先頭の行")
    yield Working("list_start", label, f"IFERROR(INDEX(prefecture_starts,{prefecture}),ROWS(place_names)+1)")
    label = Text("Its municipalities", "その市区町村の数")
    yield Working("list_size", label, f"IFERROR(INDEX(prefecture_sizes,{prefecture}),1)")
    begins = ",".join(f"ISNUMBER(MATCH(LEFT(read_address,{size}),prefectures,0))" for size in (3, 4))
    label = Text("The address begins with a prefecture", "所在地が都道府県名で始まる")
    yield Working("address_is_whole", label, f"OR({begins})")
    municipality = 'IF(LEFT(read_address,LEN(read_municipality))=read_municipality,"",read_municipality)'
    joined = f"IF(address_is_whole,read_address,read_prefecture&{municipality}&read_address)"
    yield Working("place_label", sites.ADDRESS.label, joined)
    # MATCH would take * and ? for any characters.
    plain = 'SUBSTITUTE(SUBSTITUTE(SUBSTITUTE(place_label," ",""),"*","_"),"?","_")'
    yield Working("place_key", Text("Address to match", "照合する所在地"), plain)
    row = "0"
    for size in range(municipality_sheet.shortest_name(), municipality_sheet.longest_name() + 1):
        row = f"IFERROR(MATCH(LEFT(place_key,{size}),place_full_names,0),{row})"
    yield Working("place_row", Text("Row of its municipality", "市区町村の行"), f'IF(place_key="",0,{row})')


def _position(content: Content) -> Iterator[Working]:
    """Take the position as it is given, as it was saved, or as the municipality's."""
    label = Text("A position is given", "緯度・経度の入力あり")
    yield Working("has_position", label, any_given(["lat", "lon"]))
    label = Text("Placed at the municipality", "市区町村の代表点を使用")
    yield Working("by_municipality", label, "AND(NOT(has_position),place_row>0)")
    label = Text("The place is as it was made", "位置がブック作成時のまま")
    yield Working("at_saved_place", label, _unmoved(content))
    located = _saved_or_listed(content, "located_by", '"municipality"')
    yield Working("located_by", sites.LOCATED_BY.label, f'IF(has_position,"given",{located})')
    label = Text("Placed by its address", "所在地から位置を特定")
    yield Working("by_address", label, 'AND(NOT(has_position),located_by<>"")')
    label = Text("The address is not in the list", "所在地が一覧にない")
    unknown = 'AND(place_label<>"",NOT(OR(has_position,at_saved_place,by_municipality)))'
    yield Working("place_unknown", label, unknown)
    for field in (sites.LAT, sites.LON):
        by_address = _saved_or_listed(content, field.key, f"INDEX(place_{field.key},place_row)")
        yield Working(f"found_{field.key}", field.label, or_else(f"read_{field.key}", by_address))
    matched = _saved_or_listed(content, "matched_address", "INDEX(place_full_names,place_row)")
    yield Working("matched_address", sites.MATCHED_ADDRESS.label, matched)
    yield Working("landform", sites.LANDFORM.label, _saved_or_listed(content, "landform", BLANK))


def _unmoved(content: Content) -> str:
    """Return the condition that the address and the position are as the workbook was made."""
    if content.place is None:
        return "FALSE"
    same = ['place_label=saved_address&""']
    for key in ("lat", "lon"):
        typed = content.inputs.get(key)
        if typed is None:
            same.append(f'read_{key}=""')
        else:
            same.append(f"ABS(N(read_{key})-({typed:.15G}))<1E-9")
    return f"AND({','.join(same)})"


def _hazard(content: Content) -> Iterator[Working]:
    in_pgv = str(content.measure.key == curves.PGV.key).upper()
    yield Working("works_in_pgv", Text("The motion is PGV", "地震動指標は最大速度"), in_pgv)
    is_model_curve = "FALSE"
    if content.model is not None:
        sums = zip(("SUM(hazard_typed)", "SUMPRODUCT(hazard_typed,hazard_rate)"), CHECKSUM_NAMES, strict=True)
        same = (f"ABS({formula}/{name}-1)<{CHECKSUM_TOLERANCE:G}" for formula, name in sums)
        is_model_curve = f"AND(COUNT(hazard_probability,hazard_return_period)=0,{','.join(same)})"
    yield Working("model_curve", Text("The table is the model's curve", "表はモデルの曲線"), is_model_curve)
    in_force = "AND(model_curve,at_saved_place)"
    sources = [
        ("AND(SUM(hazard_filled)>0,NOT(model_curve))", '"table"'),
        ('read_a0<>""', '"aij"'),
        (in_force, quoted(content.model_source)),
        ("OR(has_position,by_address,place_unknown)", '"japan"'),
    ]
    yield Working("hazard_source", results.HAZARD_SOURCE.label, first_of(sources, '"none"'))
    label = Text("The hazard is the Japan model's or J-SHIS's", "ハザードは日本モデルまたは J-SHIS")
    yield Working("current_hazard", label, 'OR(hazard_source="japan",hazard_source="jshis")')
    label = Text("The municipality's curve is needed", "市区町村の曲線を使用")
    yield Working("by_stored_curve", label, f'AND(hazard_source="japan",NOT({in_force}))')
    yield Working("hazard_years", curves.YEARS.label, "IF(N(read_years)>0,read_years,1)")
    counts = [
        ('hazard_source="aij"', str(len(building_constants.AIJ_PERIODS))),
        ("by_stored_curve", "COUNT(place_levels)"),
    ]
    label = Text("Points of the hazard curve", "ハザード曲線の点の数")
    yield Working("point_count", label, first_of(counts, "COUNT(hazard_rates)"))


def _ground(content: Content) -> Iterator[Working]:
    chosen = or_else("read_ground", 'IF(OR(current_hazard,by_address,place_unknown),"japan","none")')
    yield Working("ground_setting", places.GROUND.label, chosen)
    unstated = 'ground_setting="japan",hazard_source<>"none",read_amplification&read_avs30=""'
    label = Text("The built-in ground is needed", "内蔵の地盤データを使用")
    yield Working("by_built_in_ground", label, f"AND(works_in_pgv,{unstated})")
    built_in = or_else(_saved_or_listed(content, "ground_source", '"municipality"'), '"none"')
    sources = [
        ('read_amplification<>""', '"given"'),
        ('read_avs30<>""', '"avs30"'),
        ("by_built_in_ground", built_in),
    ]
    yield Working("ground_source", sites.GROUND_SOURCE.label, first_of(sources, '"none"'))
    for key, field in (
        ("amplification", sites.AMPLIFICATION),
        ("firm", sites.FIRM_AMPLIFICATION),
        ("soft", sites.SOFT_AMPLIFICATION),
    ):
        built_in = _saved_or_listed(content, key, f"INDEX(place_{key},place_row)")
        yield Working(f"ground_{key}", field.label, f"IF(by_built_in_ground,{built_in},{BLANK})")
    mapped = _saved_or_listed(content, "amplification", "INDEX(place_amplification,place_row)")
    yield Working("mapped_amplification", Text("Amplification by the map", "地図による地盤増幅率"), mapped)


def _soft_ground() -> Iterator[Working]:
    label = Text("Soft ground lessens the motion for the loss", "軟弱地盤の低減を考慮")
    yield Working("soft_applies", label, 'AND(takes_design,works_in_pgv,read_structure<>"W")')
    label = Text("Factor for soft ground", "軟弱地盤の低減係数")
    yield Working("soft_factor", label, f"IF(ready,{soft_factor('use_amplification')},{BLANK})")
    label = Text("Amplification times that factor", "地盤増幅率 × 低減係数")
    yield Working("loss_amplification", label, f"IF(ready,use_amplification*soft_factor,{BLANK})")


def soft_factor(amplification: str) -> str:
    """Return the factor by which soft ground of this amplification lessens the motion for the loss."""
    return f"IF(soft_applies,SQRT(MIN(1,{const(SOFT_GROUND_FROM)}/{amplification})),1)"
