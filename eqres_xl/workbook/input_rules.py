"""What makes the input unusable, between one cell and another: the reader's checks, as formulas.

These formulas run on unchecked input, so they compare and count but never compute.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from eqres_xl.building.models import MODELS
from eqres_xl.inputs.buildings.loss_model import MODEL_ERRORS
from eqres_xl.spec import curves, graded_constants, standard_constants
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.places import HALF_A_PLACE
from eqres_xl.spec.standard_columns import IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import ADDRESSES_DIFFER, OVERRUN, below_name, input_name
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CASES, Case, any_of, const
from eqres_xl.workbook.user_tables import hazard_fields, name_key

Rule = tuple[str, Text]  # a condition, and what to tell the user while it holds
_KeyedRule = tuple[str, str, Text]  # the same, after the key of the input that is to be corrected

REMAKE = Text(
    "Press PML report for one building on the EQRES-XL tab, or save and run: "
    "eqres new NEW.xlsx --from THIS.xlsx",
    "EQRES-XL タブの「1棟のPML評価書」を押すか、保存して次を実行してください: "
    "eqres new 新しい名前.xlsx --from このブック.xlsx",
)
_ZERO_COST = Text(
    "The costs add up to 0. Enter one, or clear them for the ratios alone.",
    "再調達価格の合計が 0 です。金額を入力するか、損失率だけでよければ空欄にしてください。",
)
_COSTS_DIFFER = Text(
    "This is not the sum of the costs by component in section 4. Correct it, or clear one or the other.",
    "4 の部位別の価格の合計と一致しません。修正するか、どちらかを空欄にしてください。",
)
_NO_FRAGILITY = Text(
    "Choose the structure type, or enter an Is value.", "構造種別を選ぶか、Is値を入力してください。"
)
_WOOD_HAS_NO_IS = Text(
    "Is values do not apply to wood. Enter a strength factor after retrofit instead.",
    "木造には Is値を適用できません。「補強後の耐力割増係数」を入力してください。",
)
_NO_HAZARD = Text(
    "Choose the prefecture and the municipality. Or enter A0, or a table on the Hazard sheet.",
    "都道府県と市区町村を選んでください。A0 や「ハザード」シートの表でも計算できます。",
)
_NO_MUNICIPALITY = Text(
    "Choose one of this prefecture's from the list.", "この都道府県の市区町村を一覧から選んでください。"
)
_NO_PREFECTURE = Text("Choose one from the list.", "一覧から選んでください。")
_UNKNOWN_ADDRESS = Text(
    "Formulas find no municipality at its start. Choose the prefecture and the municipality above, and keep "
    "only the rest here.",
    "先頭から市区町村を読み取れません。上で都道府県と市区町村を選び、ここにはその後の部分だけを入力してください。",
)
_ONLY_POSITION = Text(
    "Formulas cannot find the hazard or ground at a position. Clear it to use the municipality's. "
    "Or: {remake}",
    "緯度・経度からのハザードと地盤は数式では求められません。空欄にすると市区町村の値を使います。"
    "この地点で評価するには、{remake}",
).format(remake=REMAKE)
_OWN_MODEL = Text(
    "The municipalities' curves do not follow the changes made to the Japan model. {remake}",
    "市区町村の曲線には、日本モデルに加えた変更が反映されていません。{remake}",
).format(remake=REMAKE)
_TOPS_FALL = Text(
    "Each state's highest loss ratio must be at least that of the state before it.",
    "損失率の上限は、1つ前の被害状態の上限以上にしてください。",
)
_UNKNOWN_CURVE = Text(
    "No curve on the Fragility sheet has this name.", "この名前の曲線が「フラジリティ」シートにありません。"
)
_TOO_MANY_STATES = Text(
    "The curve has more states than the {n} that this event tree has room for. {remake}",
    "曲線の状態数が、このイベントツリーの上限（{n}）を超えています。{remake}",
)
_PARTIAL_FOUNDATION = Text(
    "This event tree takes foundation damage as a total loss, so the loss ratio must be 100%. {remake}",
    "このイベントツリーは基礎被害を全損とするため、損失率は 100% に限ります。{remake}",
).format(remake=REMAKE)
_OTHER_MEASURE = Text(
    "This workbook works in {m}, and the curve does not. {remake}",
    "このブックの指標は{m}ですが、曲線の指標が異なります。{remake}",
)
_NEEDS_PGA_CURVE = Text(
    "This workbook works in PGA, and the built-in curves are in PGV. Name a curve of your own.",
    "このブックの指標は最大加速度ですが、内蔵の曲線は最大速度です。独自の曲線を指定してください。",
)
_PGV_ONLY = Text(
    "This applies to PGV, and this workbook works in PGA. Use the hazard table and the site amplification.",
    "これは最大速度用の入力で、このブックの指標は最大加速度です。ハザード表と地盤増幅率を使ってください。",
)
_COST_ALONE = Text(
    "Enter what the retrofit changes too, such as the Is value after it.",
    "補強後のIs値など、補強で変わる性能も入力してください。",
)
_RESIZED = Text(
    "Rows were inserted, deleted or moved. Undo that, and clear or type over cells instead.",
    "行の挿入・削除・移動が行われています。元に戻し、セルの消去か上書きで編集してください。",
)
_NOT_A_DATE = Text(
    "Enter a date such as 1981/6/1 or 昭和56年6月1日, with the year first.",
    "1981/6/1、昭和56年6月1日 のように、年・月・日の順で入力してください。",
)
_NO_MONTH = Text(
    "In 1981 the month decides the code. Enter the month too, or choose the seismic code.",
    "1981年は月によって耐震基準が変わります。月も入力するか、耐震基準を選んでください。",
)
_NO_REGION = Text(
    "Formulas cannot tell the prefecture of a position, which the estimate needs. "
    "Choose the municipality too.",
    "概算に必要な都道府県を、緯度・経度からは数式で求められません。市区町村も選んでください。",
)
_NEEDS_HAZARD = Text(
    "A PML on the risk curve needs a hazard. Choose the municipality, or enter A0 or a hazard table.",
    "リスクカーブ基準の PML にはハザードが必要です。市区町村を選ぶか、A0 かハザード表を入力してください。",
)
_NEEDS_EARTHQUAKES = Text(
    "Formulas cannot find a scenario PML, and none is stored for this input. {remake}",
    "シナリオ地震基準の PML は数式では求められず、この入力に対する計算値もありません。{remake}",
).format(remake=REMAKE)
_SHARES_TOO_LARGE = Text(
    "The shares of finish and equipment in one total cost add up to over 100%.",
    "再調達価格に占める仕上げと設備の割合の合計が 100% を超えています。",
)
_TOO_FEW_POINTS = Text(
    "Give at least two rows with a motion above 0 and a probability between 0 and 100%.",
    "揺れの強さが 0 より大きく、確率が 0 でも 100% でもない行が2行以上必要です。",
)
_FLAT = Text("The curve never falls. Check the table.", "曲線が減少していません。表を確認してください。")


def rules_by_input(content: Content) -> dict[str, list[Rule]]:
    """Return the rules between inputs, each under the key of the input that is to be corrected."""
    rules: dict[str, list[Rule]] = defaultdict(list)
    tolerance = f"{graded_constants.COST_TOLERANCE:g}*N(read_cost_total)"
    rules["cost_total"] += [
        (f'AND(in_parts,read_cost_total<>"",ABS(parts_cost-N(read_cost_total))>{tolerance})', _COSTS_DIFFER),
        ("AND(NOT(has_parts),ISNUMBER(read_cost_total),N(read_cost_total)=0)", _ZERO_COST),
    ]
    rules["cost_structure"].append(("AND(in_parts,parts_cost=0)", _ZERO_COST))
    rules["structure"].append(('structure_method="none"', _NO_FRAGILITY))
    for key, rule in MODEL_ERRORS.items():
        rules[key].append(rule)
    rules["retrofit_is_value"].append(('AND(read_structure="W",read_retrofit_is_value<>"")', _WOOD_HAS_NO_IS))
    rules["retrofit_cost"].append(('AND(read_retrofit_cost<>"",NOT(has_retrofit))', _COST_ALONE))
    for key, condition, message in (*_place_rules(content), *_design_rules(), *_definition_rules()):
        rules[key].append((condition, message))
    for case in CASES:
        for key in COMPONENTS:
            rules[case(f"{key}_curve")] += _curve_rules(content, case, key)
    if content.measure.key == curves.PGA.key:
        rules["municipality"].append(("by_stored_curve", _PGV_ONLY))
        rules["a0"].append(('hazard_source="aij"', _PGV_ONLY))
        rules["avs30"].append(('AND(read_avs30<>"",read_amplification="")', _PGV_ONLY))
        for key in ("scenario_pgv", "target_pml_ratio"):
            rules[key].append((f'read_{key}<>""', _PGV_ONLY))
    return rules


def _design_rules() -> Iterator[_KeyedRule]:
    permit_decides = 'takes_design,read_permit_date<>"",read_seismic_code=""'
    yield "permit_date", f'AND({permit_decides},permit_year="")', _NOT_A_DATE
    yield "permit_date", f'AND({permit_decides},new_permit="")', _NO_MONTH
    yield "floor_area", "AND(cost_estimated,has_position,place_row=0,NOT(at_saved_place))", _NO_REGION


def _definition_rules() -> Iterator[_KeyedRule]:
    for key, cell in (("pml_definition", "pml_definition"), ("reported_pml_ratio", "fit_definition")):
        yield key, f'AND({cell}="{ON_RISK_CURVE}",hazard_source="none")', _NEEDS_HAZARD
        yield key, f'AND({cell}="{IN_SCENARIO}",NOT(as_made))', _NEEDS_EARTHQUAKES


def _place_rules(content: Content) -> Iterator[_KeyedRule]:
    needed = "OR(by_stored_curve,by_built_in_ground)"
    unknown = f"AND(place_unknown,{needed})"
    chosen = "read_prefecture&read_municipality"
    yield "prefecture", 'AND(hazard_source="none",read_scenario_pgv="")', _NO_HAZARD
    yield "prefecture", f'AND({unknown},{chosen}<>"",list_start>ROWS(place_names))', _NO_PREFECTURE
    not_listed = f"AND({unknown},NOT(address_is_whole),list_start<=ROWS(place_names))"
    yield "municipality", not_listed, _NO_MUNICIPALITY
    if any(item.status == "user" for item in content.model or ()):
        yield "municipality", "AND(by_stored_curve,by_municipality)", _OWN_MODEL
    yield "address", f"AND(address_is_whole,LEFT(read_address,LEN({chosen}))<>{chosen})", ADDRESSES_DIFFER
    yield "address", f'AND({unknown},OR(address_is_whole,{chosen}=""))', _UNKNOWN_ADDRESS
    yield "lat", f'AND({needed},has_position,OR(read_lat="",read_lon=""))', HALF_A_PLACE
    needs_engine = "AND(has_position,OR(by_stored_curve,AND(by_built_in_ground,NOT(at_saved_place))))"
    yield "lat", needs_engine, _ONLY_POSITION


def constant_rules() -> list[Rule]:
    """Return the rules between the constants on the Assumptions sheet."""
    falls = []
    for model in MODELS.values():
        for tops in model.rising_tops:
            falls += [f"{const(top)}<{const(milder)}" for milder, top in pairwise(tops)]
    falling = any_of(dict.fromkeys(falls))  # models share some of their constants
    usual = "+".join(map(const, standard_constants.SHARES.values()))
    warehouse = "+".join(map(const, standard_constants.WAREHOUSE_SHARES.values()))
    return [
        (falling, _TOPS_FALL),
        (f"AND(cost_is_split,IF(is_warehouse,{warehouse},{usual})>1)", _SHARES_TOO_LARGE),
    ]


def _curve_rules(content: Content, case: Case, component: str) -> list[Rule]:
    """Return the rules for the input that names a component's own curve."""
    rows = case(f"{component}_rows")
    room = content.own_states[component]
    name = f"read_{case(f'{component}_curve')}"
    other_measure = _OTHER_MEASURE.format(m=content.measure.label, remake=REMAKE)
    if_named = [
        (f"MAX({rows})=0", _UNKNOWN_CURVE),
        (f"MAX({rows})>{room}", _TOO_MANY_STATES.format(n=room, remake=REMAKE)),
        (f"SUMPRODUCT((curves_key={name_key(name)})*curves_foreign)>0", other_measure),
    ]
    if component == "foundation" and not content.foundation_forks:
        if_named.append((f"INDEX(curves_low,MATCH(1,{rows},0))<1", _PARTIAL_FOUNDATION))
    rules = [(f'IF({name}="",FALSE,{condition})', words) for condition, words in if_named]
    if content.measure.key == curves.PGA.key:
        method = case.method(component)
        rules.append((f'AND({method}<>"curve",{method}<>"none")', _NEEDS_PGA_CURVE))
    return rules


def shape_rules(content: Content, table: TableSpec) -> list[Rule]:
    """Return the rules that keep all that is typed into a table within the rows that are read."""
    if table is curves.HAZARD:
        fields = hazard_fields(content)
        size = content.hazard_rows
    else:
        fields = table.fields
        size = content.curve_rows
    resized = any_of(f"ROWS({input_name(field, table)})<>{size}" for field in fields)
    return [(f"IFERROR({resized},TRUE)", _RESIZED), (f"COUNTA({below_name(table)})>0", OVERRUN)]


HAZARD_RULES = [
    ("AND(SUM(hazard_filled)>0,COUNT(hazard_rates)<2)", _TOO_FEW_POINTS),
    ("AND(SUM(hazard_filled)>0,MIN(hazard_rates)>MAX(hazard_rates)*(1-1E-6))", _FLAT),
]
