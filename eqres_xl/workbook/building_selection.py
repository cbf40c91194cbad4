"""Which loss model, seismic code, cost and curves the input selects: the reader's choices, as formulas.

These formulas run on unchecked input, so they divide only once it is `ready`.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from eqres_xl.building.models import MODELS
from eqres_xl.building.models.eqres import murao_key
from eqres_xl.building.models.graded import wood_key
from eqres_xl.building.models.standard import EQUIPMENT_CURVE, FRAME_CURVE
from eqres_xl.inputs.buildings import loss_model
from eqres_xl.inputs.buildings.costs import BUILDING_COSTS, COST_TYPE
from eqres_xl.inputs.buildings.design import DENIALS
from eqres_xl.spec import results, standard_columns, standard_constants
from eqres_xl.spec.building_constants import MURAO, MURAO_ERA_ENDS, MURAO_ERAS, MURAO_TYPES, PILOTI_FACTORS
from eqres_xl.spec.buildings import PML_METHOD, RETROFITS
from eqres_xl.spec.component_columns import COMPONENTS, COSTS, CURVE_NAMES, OVERRIDABLE
from eqres_xl.spec.graded_constants import WOOD_ERA_ENDS, WOOD_ERAS, WOOD_YEAR_UNKNOWN
from eqres_xl.spec.standard_constants import NEW_CODE_MONTH, NEW_CODE_YEAR, SHARES, WAREHOUSE_SHARES
from eqres_xl.spec.text import Text
from eqres_xl.tables.years import SERIALS
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.curves_sheet import FAILING_FOUNDATION, ONE_STATE
from eqres_xl.workbook.formulas import (
    BLANK,
    CASES,
    COMPARISON,
    MODEL_FLAGS,
    TRIAL,
    Case,
    Working,
    any_given,
    any_of,
    by_key,
    const,
    first_of,
    or_else,
    quoted,
)
from eqres_xl.workbook.reading import ERAS, narrowed

_ERA_LETTERS = dict(zip("MTSHR", ERAS, strict=True))


def building_workings(content: Content) -> Iterator[Working]:
    """Yield the cells that describe the building, and then those that choose each case's curves."""
    yield from _model()
    yield from _permit()
    yield from _seismic_code()
    yield from _murao_row()
    yield _wood_row()
    yield _counted_storeys()
    yield from _use()
    yield from _costs(content)
    for case in (*CASES, COMPARISON, TRIAL):
        for name, label, formula in (*_methods(case), *_piloti(case), *_curves(case)):
            yield Working(name, Text("{s} ({c})", "{s}（{c}）").format(s=label, c=case.label), formula)


def _model() -> Iterator[Working]:
    label = Text("Isolated, or with a strength factor", "免震または耐力割増あり")
    yield Working("strengthened", label, loss_model.STRENGTHENED_FORMULA)
    yield Working("loss_model", results.LOSS_MODEL.label, loss_model.MODEL_FORMULA)
    for flag, label in MODEL_FLAGS.items():
        keys = [key for key, model in MODELS.items() if getattr(model, flag)]
        yield Working(flag, label, any_of(f"loss_model={quoted(key)}" for key in keys))
    methods = by_key("loss_model", {key: quoted(model.pml_method) for key, model in MODELS.items()})
    yield Working("pml_method", PML_METHOD.label, or_else("read_pml_method", methods))
    definition = or_else("read_pml_definition", quoted(standard_columns.AT_MOTION))
    yield Working("pml_definition", standard_columns.PML_DEFINITION.label, definition)
    definition = or_else("read_reported_pml_definition", "pml_definition")
    definition = f'IF(read_reported_pml_ratio="",{BLANK},{definition})'
    yield Working("fit_definition", standard_columns.REPORTED_PML_DEFINITION.label, definition)
    changed = any_given(field.key for field in RETROFITS.values())
    yield Working("has_retrofit", Text("A retrofit is given", "補強の入力あり"), changed)


def _permit() -> Iterator[Working]:
    """Read the permit's year and month from a date, or from text that gives them in that order."""
    text = "UPPER(ASC(read_permit_date))"
    for mark in ("年", "月", "-", "."):
        text = f'SUBSTITUTE({text},{quoted(mark)},"/")'
    for letter, era in _ERA_LETTERS.items():
        text = f"SUBSTITUTE({text},{quoted(era)},{quoted(letter)})"
    text = f'SUBSTITUTE(SUBSTITUTE({text},"元","1")," ","")&"//"'
    yield Working("permit_text", Text("Permit date, with slashes", "確認済証交付日（区切りを統一）"), text)
    slash = 'FIND("/",permit_text)'
    era_starts = {letter: str(ERAS[era]) for letter, era in _ERA_LETTERS.items()}
    era_start = by_key("LEFT(permit_text,1)", era_starts, "0")
    in_era = f'{era_start}+VALUE(MID(permit_text,2,{slash}-2)&"E0")'
    number = f'IFERROR(VALUE(LEFT(permit_text,{slash}-1)&"E0"),IFERROR({in_era},0))'
    yield Working("permit_number", Text("Its first number", "その最初の数値"), number)
    is_serial = f"AND(permit_number>={SERIALS[0]},permit_number<={SERIALS[1]})"
    month = f'IFERROR(VALUE(MID(permit_text,{slash}+1,FIND("/",permit_text,{slash}+1)-{slash}-1)&"E0"),0)'
    forms = [
        (is_serial, "100*YEAR(permit_number)+MONTH(permit_number)"),
        ("permit_number>1E7", "INT(permit_number/100)"),
        ("permit_number>1E5", "permit_number"),
    ]
    label = Text("Its year and month, as 198106", "その年月（198106 の形）")
    yield Working("permit_month", label, first_of(forms, f"100*permit_number+IF({month}>12,0,{month})"))
    is_date = "AND(takes_design,permit_month>=186800,permit_month<220100)"
    yield Working("permit_year", Text("Its year", "その年"), f"IF({is_date},INT(permit_month/100),{BLANK})")
    undecided = f'OR(permit_year="",permit_month={100 * NEW_CODE_YEAR})'  # no date, or 1981 with no month
    new = f"IF({undecided},{BLANK},IF(permit_month>={100 * NEW_CODE_YEAR + NEW_CODE_MONTH},1,0))"
    yield Working("new_permit", Text("It falls under the 1981 code", "新耐震基準の施行後の確認"), new)


def _seismic_code() -> Iterator[Working]:
    """Take the code as stated, or else from the permit, the year built or a Qu/Qun, in that order."""
    new = quoted(standard_columns.NEW_CODE)
    old = quoted(standard_columns.OLD_CODE)
    by_permit = f'IF(new_permit="",{BLANK},IF(new_permit=1,{new},{old}))'
    label = Text("The code, if stated or told by the permit", "入力または確認日による耐震基準")
    yield Working("stated_code", label, f"IF(takes_design,{or_else('read_seismic_code', by_permit)},{BLANK})")
    by_year = f"IF(N(read_year)>={standard_constants.NEW_CODE_COMPLETION},{new},{old})"
    presumed = f'IF(read_year="",IF(read_qu_qun="",{BLANK},{new}),{by_year})'
    yield Working("seismic_code", standard_columns.SEISMIC_CODE.label, or_else("stated_code", presumed))
    yield Working("new_code", Text("Of the 1981 code", "新耐震"), f"seismic_code={new}")

    label = Text("Year built, or else of the permit", "建築年（なければ確認の年）")
    yield Working("known_year", label, or_else("read_year", "permit_year"))
    # A stated code moves the year to its own side of 1981.
    last_old = NEW_CODE_YEAR - 1
    years = {
        standard_columns.NEW_CODE: f"MAX({NEW_CODE_YEAR},N(known_year))",
        standard_columns.OLD_CODE: f"IF(ISNUMBER(known_year),MIN({last_old},known_year),{last_old})",
    }
    label = Text("Year that chooses the era", "年代を決める年")
    yield Working("era_year", label, by_key("stated_code", years, "known_year"))


def _murao_row() -> Iterator[Working]:
    """Choose the row of Murao's table, and find the two λ that give the factor for the era."""
    year = f"IF(takes_design,MIN(N(era_year),{NEW_CODE_YEAR}),era_year)"
    *older_eras, newest_era, undated_era = MURAO_ERAS
    eras = [('era_year=""', quoted(undated_era))]
    for last_year, era in zip(MURAO_ERA_ENDS[:-1], older_eras, strict=True):
        eras.append((f"{year}<={last_year}", quoted(era)))
    label = Text("Era in Murao's table", "村尾らの表の年代")
    yield Working("murao_era", label, first_of(eras, quoted(newest_era)))

    kind = by_key("read_structure", {key: quoted(key) for key in MURAO_TYPES}, '"RC"')
    yield Working("murao_type", Text("Type in Murao's table", "村尾らの表の構造"), kind)
    rows = {f"{kind} {era}": quoted(murao_key(kind, era)) for kind, era in MURAO}
    label = Text("Row of Murao's table", "村尾らの表の行")
    yield Working("murao_row", label, by_key('murao_type&" "&murao_era', rows))

    half_lambdas = {murao_key(*row): const(curves[0][0]) for row, curves in MURAO.items()}
    label = Text("Its λ of half collapse", "その全半壊の λ")
    yield Working("era_lambda", label, by_key("murao_row", half_lambdas))
    newest_lambdas = {kind: half_lambdas[murao_key(kind, newest_era)] for kind in MURAO_TYPES}
    label = Text("The same for 1982-94", "1982-94年の同じ値")
    yield Working("newest_lambda", label, by_key("murao_type", newest_lambdas))


def _wood_row() -> Working:
    year = or_else("era_year", str(WOOD_YEAR_UNKNOWN))
    keys = [quoted(wood_key(era)) for era in WOOD_ERAS]
    eras = [(f"{year}<={last_year}", key) for last_year, key in zip(WOOD_ERA_ENDS, keys, strict=False)]
    return Working("wood_row", Text("Row of the table for wood", "木造の表の行"), first_of(eras, keys[-1]))


def _counted_storeys() -> Working:
    """Keep the storeys within the range over which height raises the medians."""
    fewest = const(standard_constants.HEIGHT_FROM)
    most = const(standard_constants.HEIGHT_TO)
    storeys = f"MAX(N({fewest}),MIN(N(read_storeys),N({most})))"
    return Working("counted_storeys", Text("Storeys, as they count", "割増に使う階数"), storeys)


def _use() -> Iterator[Working]:
    yield Working("use_words", standard_columns.USE.label, "UPPER(ASC(read_use))")
    marks = [narrowed(mark) for mark in standard_columns.USE_SEPARATORS]
    ends = ",".join(f"FIND({mark},use_words&{mark})" for mark in marks)
    yield Working("first_use", Text("The first use", "最初の用途"), f"LEFT(use_words,MIN({ends})-1)")
    named = _first_use_contains(standard_columns.WAREHOUSE_WORDS)
    denied = _first_use_contains(DENIALS)
    yield Working("is_warehouse", Text("It is a warehouse", "倉庫"), f"AND({named},NOT({denied}))")


def _first_use_contains(words: Iterable[str]) -> str:
    return any_of(f"ISNUMBER(FIND({narrowed(word)},first_use))" for word in words)


def _costs(content: Content) -> Iterator[Working]:
    any_cost = any_given(field.key for field in COSTS.values())
    yield Working("has_parts", Text("Costs by component are given", "部位別の価格の入力あり"), any_cost)
    costs = "+".join(f"N(read_{field.key})" for field in COSTS.values())
    yield Working("parts_cost", Text("Their sum", "部位別の価格の合計"), costs)
    estimated = f'AND(takes_design,read_floor_area<>"",NOT({any_given([*BUILDING_COSTS, "cost_total"])}))'
    yield Working(
        "cost_estimated",
        Text("The cost is estimated from the floor area", "価格を延床面積から概算"),
        estimated,
    )
    yield Working(
        "in_parts",
        Text("The costs by component are used", "部位別の価格を使用"),
        "AND(has_parts,NOT(cost_estimated))",
    )
    has_cost = 'OR(has_parts,cost_estimated,read_cost_total<>"")'
    yield Working("has_cost", Text("A cost is known", "価格が分かる"), has_cost)
    label = Text("The construction period is known", "工期が分かる")
    yield Working("has_days", label, 'OR(has_cost,read_construction_days<>"")')
    yield from _unit_cost(content)
    yield from _cost_shares()


def _cost_shares() -> Iterator[Working]:
    """Find each component's share of the cost, from its own cost or by splitting one total."""
    split = "AND(takes_design,NOT(in_parts))"
    yield Working(
        "cost_is_split", Text("One total is split among the components", "全体の価格を部位に配分"), split
    )
    for key in OVERRIDABLE:
        share = f"IF(has_cost,N(read_cost_{key})/use_cost_total,0)"
        if key in SHARES:
            usual = f"IF(is_warehouse,{const(WAREHOUSE_SHARES[key])},{const(SHARES[key])})"
            share = f"IF(cost_is_split,{usual}*(1-other_cost_share),{share})"
        label = Text("{c}: share of the cost", "{c}の価格の割合").format(c=COMPONENTS[key])
        yield Working(f"{key}_cost_share", label, f"IF(ready,{share},{BLANK})")


def _unit_cost(content: Content) -> Iterator[Working]:
    """Choose the construction cost per m², for an estimate from the floor area."""
    (nationwide, _), *regions = standard_constants.COST_REGIONS.items()
    choices = [(f"LEFT(place_key,{len(name.ja)})={quoted(name.ja)}", quoted(key)) for key, name in regions]
    region = first_of(choices, quoted(nationwide))
    if content.place:
        region = f"IF(at_saved_place,saved_cost_region,{region})"
    yield Working("cost_region", Text("Region of the construction cost", "工事単価の地域"), region)
    types = by_key("read_structure", {typed: quoted(kind) for typed, kind in COST_TYPE.items()})
    yield Working("cost_type", Text("Type of the construction cost", "工事単価の構造"), types)
    prices = {}
    for key in standard_constants.COST_REGIONS:
        by_type = {
            kind: const(standard_constants.UNIT_COSTS[key, kind]) for kind in standard_constants.COST_TYPES
        }
        prices[key] = by_key("cost_type", by_type)
    price = f"{by_key('cost_region', prices)}*IF(is_warehouse,{const(standard_constants.WAREHOUSE_COST)},1)"
    label = Text("Construction cost (thousand yen/m²)", "工事単価（千円/m²）")
    yield Working("unit_cost", label, f"IF(AND(ready,cost_estimated),{price},{BLANK})")


def _methods(case: Case) -> Iterator[Working]:
    """Choose how each component's fragility is set. The first method whose condition holds is taken."""
    for key, name in COMPONENTS.items():
        curve = case(f"{key}_curve")
        yield Working(curve, CURVE_NAMES[key].label, _curve_name(case, key))
        methods = [(f'{curve}<>""', '"curve"')]
        if key == "structure":
            methods += _structure_methods(case)
        else:
            median = case.input(f"{key}_median")
            has_own_input = f'{curve}&{median}&read_{key}_log_std<>""'
            label = Text("{c}: a branch of its own", "{c}を別の分岐とする").format(c=name)
            yield Working(case(f"{key}_apart"), label, f"OR({case.flag('parts_apart')},{has_own_input})")
            methods += _component_methods(case, key)
        method = first_of(methods, '"none"')
        if case is TRIAL and key == "structure":
            method = '"is"'
        yield Working(case.method(key), Text("{c}: method", "{c}の評価法").format(c=name), method)


def _curve_name(case: Case, component: str) -> str:
    """Return the name of the user's curve. A retrofit's Is value or median displaces the present curve."""
    present_curve = f"read_{component}_curve"
    if not case.retrofitted:
        return present_curve
    strength = "is_value" if component == "structure" else f"{component}_median"
    kept_curve = f'IF(read_{case(strength)}="",{present_curve},"")'
    return or_else(f"read_{case(f'{component}_curve')}", kept_curve)


def _structure_methods(case: Case) -> list[tuple[str, str]]:
    design = case.flag("takes_design")
    return [
        ('read_structure="W"', '"wood"'),
        (f'{case.input("is_value")}<>""', '"is"'),
        (f'AND({design},read_qu_qun<>"")', '"qu_qun"'),
        ('read_structure=""', '"none"'),
        (f"AND({design},new_code)", '"new_code"'),
        (f"AND({case.flag('one_whole')},N(read_year)>{MURAO_ERA_ENDS[-1]})", '"after_1994"'),
        ("TRUE", '"murao"'),
    ]


def _component_methods(case: Case, key: str) -> list[tuple[str, str]]:
    present = f"N(read_cost_{key})>0"
    if key == "foundation":
        present = f'OR({present},{case.input(f"{key}_median")}<>"")'
    elif key in SHARES:
        present = f"OR({present},cost_is_split)"
    apart = case(f"{key}_apart")
    methods = [(f"AND({apart},{present})", '"median"')]
    # Wood's curves are of whole houses. Where the equipment is the user's own, the curve remains for "other".
    shaken = f'{case.flag("takes_design")},works_in_pgv,read_structure<>"W",NOT({apart})'
    if key == "equipment":
        methods.append((f"AND({shaken})", '"built_in"'))
    elif key == "other":
        methods.append((f"AND({shaken},{case('equipment_apart')},{present})", '"built_in"'))
    return methods


def _piloti(case: Case) -> Iterator[Working]:
    method = case.method("structure")
    by_type = case("by_type")
    label = Text("By structure type and year", "構造種別・年代で評価")
    yield Working(by_type, label, f'OR({method}="murao",{method}="after_1994")')
    applies = f'AND({by_type},OR(read_structure="RC",read_structure="SRC"))'
    yield Working(case("piloti_applies"), Text("Piloti applies", "ピロティを考慮"), applies)
    piloti = case("piloti")
    yield Working(piloti, Text("Piloti", "ピロティ"), or_else(case.input("piloti"), '"none"'))
    named = by_key(piloti, {key: const(factor) for key, factor in PILOTI_FACTORS.items()}, "1")
    factor = first_of([(f"NOT({case('piloti_applies')})", "1"), (f"ISNUMBER({piloti})", piloti)], named)
    yield Working(case("piloti_factor"), Text("Shape factor", "形状係数"), factor)


def _curves(case: Case) -> Iterator[Working]:
    """Find each branch's key in the list of curves. A key that is not listed has no built-in curve."""
    for key, name in COMPONENTS.items():
        method = case.method(key)
        if key == "structure":
            choices = [
                (f'{method}="curve"', method),
                (f'{method}="wood"', "wood_row"),
                (case.flag("takes_design"), quoted(FRAME_CURVE)),
                (f'{method}="murao"', "murao_row"),
            ]
            curve = f'{case.model}&" "&{first_of(choices, method)}'
        else:
            one_state = FAILING_FOUNDATION if key == "foundation" else ONE_STATE
            curves = {"median": quoted(one_state), "built_in": f'{case.model}&" {EQUIPMENT_CURVE}"'}
            curve = by_key(method, curves, method)
        yield Working(case(f"{key}_key"), Text("{c}: curve", "{c}の曲線").format(c=name), curve)
