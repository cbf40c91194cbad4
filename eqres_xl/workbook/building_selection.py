"""Which loss model, seismic code, cost and curves the input selects: the reader's choices, as formulas.

These formulas run on unchecked input, so they divide only once it is `ready`.
"""

from __future__ import annotations

from collections.abc import Iterator

from eqres_xl.building.models import MODELS
from eqres_xl.building.models.eqres import murao_key
from eqres_xl.building.models.graded import wood_key
from eqres_xl.building.models.standard import EQUIPMENT_CURVE, FRAME_CURVE
from eqres_xl.inputs.buildings import loss_model
from eqres_xl.inputs.buildings.costs import BUILDING_PARTS, COST_TYPE
from eqres_xl.inputs.buildings.design import DENIALS
from eqres_xl.spec import building_constants as paper
from eqres_xl.spec import graded_constants as graded
from eqres_xl.spec import results
from eqres_xl.spec import standard_columns as columns
from eqres_xl.spec import standard_constants as standard
from eqres_xl.spec.buildings import PML_METHOD, RETROFITS
from eqres_xl.spec.component_columns import COMPONENTS, COSTS, CURVE_NAMES, OVERRIDABLE
from eqres_xl.spec.text import Text
from eqres_xl.tables.years import SERIALS
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.curves_sheet import FAILING_FOUNDATION, ONE_STATE
from eqres_xl.workbook.formulas import (
    BESIDE,
    BLANK,
    CASES,
    MODEL_FLAGS,
    TRIAL,
    Case,
    any_given,
    any_of,
    by_key,
    const,
    first_of,
    or_else,
    quoted,
)
from eqres_xl.workbook.reading import ERAS, narrowed
from eqres_xl.workbook.setting import Setting

_ERA_LETTERS = dict(zip("MTSHR", ERAS, strict=True))


def building_settings(content: Content) -> Iterator[Setting]:
    yield from _model()
    yield from _permit()
    yield from _code()
    yield from _use()
    yield from _costs(content)
    for case in (*CASES, BESIDE, TRIAL):
        for name, label, formula in (*_methods(case), *_piloti(case), *_curves(case)):
            yield Setting(name, Text("{s} ({c})", "{s}（{c}）").format(s=label, c=case.label), formula)


def _model() -> Iterator[Setting]:
    label = Text("Isolated, or with a strength factor", "免震または耐力割増あり")
    yield Setting("strengthened", label, loss_model.STRENGTHENED_FORMULA)
    yield Setting("loss_model", results.LOSS_MODEL.label, loss_model.MODEL_FORMULA)
    for flag, label in MODEL_FLAGS.items():
        keys = [key for key, model in MODELS.items() if getattr(model, flag)]
        yield Setting(flag, label, any_of(f"loss_model={quoted(key)}" for key in keys))
    methods = by_key("loss_model", {key: quoted(model.pml_method) for key, model in MODELS.items()})
    yield Setting("pml_method", PML_METHOD.label, or_else("read_pml_method", methods))
    definition = or_else("read_pml_definition", quoted(columns.AT_MOTION))
    yield Setting("pml_definition", columns.PML_DEFINITION.label, definition)
    definition = or_else("read_reported_pml_definition", "pml_definition")
    definition = f'IF(read_reported_pml_ratio="",{BLANK},{definition})'
    yield Setting("fit_definition", columns.REPORTED_PML_DEFINITION.label, definition)
    changed = any_given(field.key for field in RETROFITS.values())
    yield Setting("has_retrofit", Text("A retrofit is given", "補強の入力あり"), changed)


def _permit() -> Iterator[Setting]:
    """The permit's year and month: from a date, or from text that gives them in that order."""
    text = "UPPER(ASC(read_permit_date))"
    for mark in ("年", "月", "-", "."):
        text = f'SUBSTITUTE({text},{quoted(mark)},"/")'
    for letter, era in _ERA_LETTERS.items():
        text = f"SUBSTITUTE({text},{quoted(era)},{quoted(letter)})"
    text = f'SUBSTITUTE(SUBSTITUTE({text},"元","1")," ","")&"//"'
    yield Setting("permit_text", Text("Permit date, with slashes", "確認済証交付日（区切りを統一）"), text)
    slash = 'FIND("/",permit_text)'
    starts = by_key(
        "LEFT(permit_text,1)", {letter: str(ERAS[era]) for letter, era in _ERA_LETTERS.items()}, "0"
    )
    in_era = f'{starts}+VALUE(MID(permit_text,2,{slash}-2)&"E0")'
    number = f'IFERROR(VALUE(LEFT(permit_text,{slash}-1)&"E0"),IFERROR({in_era},0))'
    yield Setting("permit_number", Text("Its first number", "その最初の数値"), number)
    is_serial = f"AND(permit_number>={SERIALS[0]},permit_number<={SERIALS[1]})"
    month = f'IFERROR(VALUE(MID(permit_text,{slash}+1,FIND("/",permit_text,{slash}+1)-{slash}-1)&"E0"),0)'
    forms = [
        (is_serial, "100*YEAR(permit_number)+MONTH(permit_number)"),
        ("permit_number>1E7", "INT(permit_number/100)"),
        ("permit_number>1E5", "permit_number"),
    ]
    label = Text("Its year and month, as 198106", "その年月（198106 の形）")
    yield Setting("permit_month", label, first_of(forms, f"100*permit_number+IF({month}>12,0,{month})"))
    known = "AND(takes_design,permit_month>=186800,permit_month<220100)"
    yield Setting("permit_year", Text("Its year", "その年"), f"IF({known},INT(permit_month/100),{BLANK})")
    year = standard.NEW_CODE_YEAR
    untold = f'OR(permit_year="",permit_month={100 * year})'
    new = f"IF({untold},{BLANK},IF(permit_month>={100 * year + standard.NEW_CODE_MONTH},1,0))"
    yield Setting("new_permit", Text("It falls under the 1981 code", "新耐震基準の施行後の確認"), new)


def _code() -> Iterator[Setting]:
    new, old = quoted(columns.NEW_CODE), quoted(columns.OLD_CODE)
    by_permit = f'IF(new_permit="",{BLANK},IF(new_permit=1,{new},{old}))'
    label = Text("The code, if stated or told by the permit", "入力または確認日による耐震基準")
    yield Setting("stated_code", label, f"IF(takes_design,{or_else('read_seismic_code', by_permit)},{BLANK})")
    by_year = f"IF(N(read_year)>={standard.NEW_CODE_COMPLETION},{new},{old})"
    presumed = f'IF(read_year="",IF(read_qu_qun="",{BLANK},{new}),{by_year})'
    yield Setting("seismic_code", columns.SEISMIC_CODE.label, or_else("stated_code", presumed))
    yield Setting("new_code", Text("Of the 1981 code", "新耐震"), f"seismic_code={new}")
    year, first = or_else("read_year", "permit_year"), standard.NEW_CODE_YEAR
    years = {
        columns.NEW_CODE: f"MAX({first},N(known_year))",
        columns.OLD_CODE: f"IF(ISNUMBER(known_year),MIN({first - 1},known_year),{first - 1})",
    }
    yield Setting("known_year", Text("Year built, or else of the permit", "建築年（なければ確認の年）"), year)
    yield Setting(
        "era_year",
        Text("Year that chooses the era", "年代を決める年"),
        by_key("stated_code", years, "known_year"),
    )
    capped = f"IF(takes_design,MIN(N(era_year),{first}),era_year)"
    *dated, undated = paper.MURAO_ERAS
    ends = [
        (f"{capped}<={end}", quoted(era)) for end, era in zip(paper.MURAO_ERA_ENDS[:-1], dated, strict=False)
    ]
    era = first_of([('era_year=""', quoted(undated)), *ends], quoted(dated[-1]))
    yield Setting("murao_era", Text("Era in Murao's table", "村尾らの表の年代"), era)
    kind = by_key("read_structure", {key: quoted(key) for key in paper.MURAO_TYPES}, '"RC"')
    yield Setting("murao_type", Text("Type in Murao's table", "村尾らの表の構造"), kind)
    rows = {f"{kind} {era}": quoted(murao_key(kind, era)) for kind, era in paper.MURAO}
    yield Setting(
        "murao_row", Text("Row of Murao's table", "村尾らの表の行"), by_key('murao_type&" "&murao_era', rows)
    )
    halves = {murao_key(*row): const(curves[0][0]) for row, curves in paper.MURAO.items()}
    yield Setting("era_lambda", Text("Its λ of half collapse", "その全半壊の λ"), by_key("murao_row", halves))
    newest = {kind: halves[murao_key(kind, dated[-1])] for kind in paper.MURAO_TYPES}
    yield Setting(
        "newest_lambda", Text("The same for 1982-94", "1982-94年の同じ値"), by_key("murao_type", newest)
    )
    year, keys = (
        or_else("era_year", str(graded.WOOD_YEAR_UNKNOWN)),
        [quoted(wood_key(era)) for era in graded.WOOD_ERAS],
    )
    ends = [(f"{year}<={end}", key) for end, key in zip(graded.WOOD_ERA_ENDS, keys, strict=False)]
    yield Setting("wood_row", Text("Row of the table for wood", "木造の表の行"), first_of(ends, keys[-1]))
    storeys = f"MAX(N({const(standard.HEIGHT_FROM)}),MIN(N(read_storeys),N({const(standard.HEIGHT_TO)})))"
    yield Setting("counted_storeys", Text("Storeys, as they count", "割増に使う階数"), storeys)


def _use() -> Iterator[Setting]:
    yield Setting("use_words", columns.USE.label, "UPPER(ASC(read_use))")
    marks = [narrowed(mark) for mark in columns.USE_SEPARATORS]
    ends = ",".join(f"FIND({mark},use_words&{mark})" for mark in marks)
    yield Setting("first_use", Text("The first use", "最初の用途"), f"LEFT(use_words,MIN({ends})-1)")
    named, denied = (
        any_of(f"ISNUMBER(FIND({narrowed(word)},first_use))" for word in words)
        for words in (columns.WAREHOUSE_WORDS, DENIALS)
    )
    yield Setting("is_warehouse", Text("It is a warehouse", "倉庫"), f"AND({named},NOT({denied}))")


def _costs(content: Content) -> Iterator[Setting]:
    parts = any_given(field.key for field in COSTS.values())
    yield Setting("has_parts", Text("Costs by part are given", "部位別の価格の入力あり"), parts)
    costs = "+".join(f"N(read_{field.key})" for field in COSTS.values())
    yield Setting("parts_cost", Text("Their sum", "部位別の価格の合計"), costs)
    estimated = f'AND(takes_design,read_floor_area<>"",NOT({any_given([*BUILDING_PARTS, "cost_total"])}))'
    yield Setting(
        "cost_estimated",
        Text("The cost is estimated from the floor area", "価格を延床面積から概算"),
        estimated,
    )
    yield Setting(
        "in_parts",
        Text("The costs by part are used", "部位別の価格を使用"),
        "AND(has_parts,NOT(cost_estimated))",
    )
    has_cost = 'OR(has_parts,cost_estimated,read_cost_total<>"")'
    yield Setting("has_cost", Text("A cost is known", "価格が分かる"), has_cost)
    label = Text("The construction period is known", "工期が分かる")
    yield Setting("has_days", label, 'OR(has_cost,read_construction_days<>"")')
    yield from _estimate(content)
    split = "AND(takes_design,NOT(in_parts))"
    yield Setting(
        "cost_is_split", Text("One total is split among the parts", "全体の価格を部位に配分"), split
    )
    for key in OVERRIDABLE:
        share = f"IF(has_cost,N(read_cost_{key})/use_cost_total,0)"
        if key in standard.SHARES:
            usual = f"IF(is_warehouse,{const(standard.WAREHOUSE_SHARES[key])},{const(standard.SHARES[key])})"
            share = f"IF(cost_is_split,{usual}*(1-other_cost_share),{share})"
        label = Text("{c}: share of the cost", "{c}の価格の割合").format(c=COMPONENTS[key])
        yield Setting(f"{key}_cost_share", label, f"IF(ready,{share},{BLANK})")


def _estimate(content: Content) -> Iterator[Setting]:
    nation, *regions = standard.COST_REGIONS.items()
    region = first_of(
        ((f"LEFT(place_key,{len(name.ja)})={quoted(name.ja)}", quoted(key)) for key, name in regions),
        quoted(nation[0]),
    )
    if content.place:
        region = f"IF(at_saved_place,saved_cost_region,{region})"
    yield Setting("cost_region", Text("Region of the construction cost", "工事単価の地域"), region)
    types = by_key("read_structure", {typed: quoted(kind) for typed, kind in COST_TYPE.items()})
    yield Setting("cost_type", Text("Type of the construction cost", "工事単価の構造"), types)
    prices = {
        key: by_key(
            "cost_type", {kind: const(standard.UNIT_COSTS[key, kind]) for kind in standard.COST_TYPES}
        )
        for key in standard.COST_REGIONS
    }
    price = f"{by_key('cost_region', prices)}*IF(is_warehouse,{const(standard.WAREHOUSE_COST)},1)"
    label = Text("Construction cost (thousand yen/m²)", "工事単価（千円/m²）")
    yield Setting("unit_cost", label, f"IF(AND(ready,cost_estimated),{price},{BLANK})")


def _methods(case: Case) -> Iterator[Setting]:
    for key, name in COMPONENTS.items():
        curve = f"read_{key}_curve"
        if case.retrofitted:
            replaced = f"read_{case('is_value' if key == 'structure' else f'{key}_median')}"
            curve = or_else(f"read_{case(f'{key}_curve')}", f'IF({replaced}="",{curve},"")')
        yield Setting(case(f"{key}_curve"), CURVE_NAMES[key].label, curve)
        ways = [(f'{case(f"{key}_curve")}<>""', '"curve"')]
        if key == "structure":
            ways += _structure_methods(case)
        else:
            own = f'{case(f"{key}_curve")}&{case.typed(f"{key}_median")}&read_{key}_log_std<>""'
            label = Text("{c}: a branch of its own", "{c}を別の分岐とする").format(c=name)
            yield Setting(case(f"{key}_apart"), label, f"OR({case.flag('parts_apart')},{own})")
            ways += _component_methods(case, key)
        method = '"is"' if (case, key) == (TRIAL, "structure") else first_of(ways, '"none"')
        yield Setting(case.method(key), Text("{c}: method", "{c}の評価法").format(c=name), method)


def _structure_methods(case: Case) -> list[tuple[str, str]]:
    design = case.flag("takes_design")
    return [
        ('read_structure="W"', '"wood"'),
        (f'{case.typed("is_value")}<>""', '"is"'),
        (f'AND({design},read_qu_qun<>"")', '"qu_qun"'),
        ('read_structure=""', '"none"'),
        (f"AND({design},new_code)", '"new_code"'),
        (f"AND({case.flag('one_whole')},N(read_year)>{paper.MURAO_ERA_ENDS[-1]})", '"after_1994"'),
        ("TRUE", '"murao"'),
    ]


def _component_methods(case: Case, key: str) -> list[tuple[str, str]]:
    present = f"N(read_cost_{key})>0"
    if key == "foundation":
        present = f'OR({present},{case.typed(f"{key}_median")}<>"")'
    elif key in standard.SHARES:
        present = f"OR({present},cost_is_split)"
    apart = case(f"{key}_apart")
    ways = [(f"AND({apart},{present})", '"median"')]
    # Wood's curves are of whole houses. Where the equipment is the user's own, the curve remains for "other".
    shaken = f'{case.flag("takes_design")},works_in_pgv,read_structure<>"W",NOT({apart})'
    if key == "equipment":
        ways.append((f"AND({shaken})", '"built_in"'))
    elif key == "other":
        ways.append((f"AND({shaken},{case('equipment_apart')},{present})", '"built_in"'))
    return ways


def _piloti(case: Case) -> Iterator[Setting]:
    method, by_type = case.method("structure"), case("by_type")
    label = Text("By structure type and year", "構造種別・年代で評価")
    yield Setting(by_type, label, f'OR({method}="murao",{method}="after_1994")')
    applies = f'AND({by_type},OR(read_structure="RC",read_structure="SRC"))'
    yield Setting(case("piloti_applies"), Text("Piloti applies", "ピロティを考慮"), applies)
    piloti = case("piloti")
    yield Setting(piloti, Text("Piloti", "ピロティ"), or_else(case.typed("piloti"), '"none"'))
    named = by_key(piloti, {key: const(factor) for key, factor in paper.PILOTI_FACTORS.items()}, "1")
    factor = first_of([(f"NOT({case('piloti_applies')})", "1"), (f"ISNUMBER({piloti})", piloti)], named)
    yield Setting(case("piloti_factor"), Text("Shape factor", "形状係数"), factor)


def _curves(case: Case) -> Iterator[Setting]:
    """Each branch's key in the list of curves. One that is not in the list has no built-in curve."""
    for key, name in COMPONENTS.items():
        method = case.method(key)
        single = FAILING_FOUNDATION if key == "foundation" else ONE_STATE
        curve = by_key(
            method, {"median": quoted(single), "built_in": f'{case.model}&" {EQUIPMENT_CURVE}"'}, method
        )
        if key == "structure":
            ways = [
                (f'{method}="curve"', method),
                (f'{method}="wood"', "wood_row"),
                (case.flag("takes_design"), quoted(FRAME_CURVE)),
                (f'{method}="murao"', "murao_row"),
            ]
            curve = f'{case.model}&" "&{first_of(ways, method)}'
        yield Setting(case(f"{key}_key"), Text("{c}: curve", "{c}の曲線").format(c=name), curve)
