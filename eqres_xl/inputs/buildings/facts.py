"""The columns of the buildings table as facts, before and after a retrofit, with the checks between them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.facts import (
    AFTER_1994,
    BY_MURAO,
    NO_CURVE,
    NO_TYPE,
    RC,
    TYPES,
    WOOD,
    Facts,
    ModelChoice,
)
from eqres_xl.building.inventory import COMPONENTS, EQUIPMENT, OTHER, STRUCTURE
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Ints, Mask
from eqres_xl.inputs.buildings.columns import by_component, column, numbers, repeated
from eqres_xl.inputs.buildings.costs import Costs
from eqres_xl.inputs.buildings.curves import UserCurves
from eqres_xl.inputs.buildings.design import Design
from eqres_xl.spec.building_constants import IS_STATES, PILOTI_FACTORS
from eqres_xl.spec.buildings import PILOTI, RETROFITS
from eqres_xl.spec.graded_constants import STATES
from eqres_xl.spec.standard_constants import EQUIPMENT_STATES
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import CellError, find_choice, parse_value
from eqres_xl.tables.spelling import name_key, quoted
from eqres_xl.tables.table import Table

MAX_BRANCHES = 20_000

_SHAPE_FACTOR = replace(PILOTI, kind="number", positive=False, minimum=0)
_NO_FRAGILITY = Text(
    "The building has no fragility. "
    "Give an Is value, a structure type (RC, SRC, S, LS, W), Qu/Qun or a structure curve.",
    "耐震性能の指定がありません。"
    "Is値、構造種別（RC・SRC・S・LS・木造）、保有水平耐力比、躯体の曲線名のいずれかを入力してください。",
)
_WOOD_HAS_NO_IS = Text(
    "Is values do not apply to wood. Give the retrofit as a strength factor, or as a curve of your own.",
    "木造には Is値を使えません。補強は「補強後の耐力割増係数」か、独自の曲線で指定してください。",
)
_NO_CURVES = Text(
    'The curve "{name}" is named, but there is no curves table. Give one (--curves, or its sheet).',
    "曲線「{name}」が指定されていますが、フラジリティ曲線の表がありません。"
    "表（--curves またはそのシート）を用意してください。",
)
_NO_SUCH_CURVE = Text(
    'The curves table has no curve "{name}". Check the spelling.',
    "フラジリティ曲線の表に「{name}」がありません。名前を確認してください。",
)
_MIXED = Text(
    "The structure's fragility is in {structure} and this component's in {own}. "
    "Give it a curve in {structure}.",
    "躯体のフラジリティは {structure}、この部位は {own} で表されています。"
    "{structure} の曲線を指定してください。",
)
_MEASURE_CHANGES = Text(
    "The fragility must stay in the same measure, PGV or PGA, after the retrofit.",
    "補強の前後で、フラジリティの地震動指標（最大速度・最大加速度）をそろえてください。",
)
_TOO_MANY_BRANCHES = Text(
    "The components' damage states make more than {n:,} branches. Use curves with fewer states.",
    "各部位の被害状態の組合せが {n:,} 通りを超えます。被害状態の少ない曲線を使ってください。",
)
_BAD_PILOTI = Text(
    '"{cell}" is no piloti. Write none, full, uneven, or a shape factor up to 1.',
    "「{cell}」はピロティの指定として読めません。"
    "なし・あり・偏在、または 1 以下の形状係数を入力してください。",
)
_ZERO_OR_ONE = Text(
    "This column has both 0 and 1, and a shape factor of 1 means no piloti. Write none and full instead.",
    "この列には 0 と 1 がありますが、形状係数 1 はピロティなしを意味します。"
    "「なし」「あり」で入力してください。",
)
_COST_ALONE = Text(
    "A retrofit cost is given, but nothing that the retrofit changes. Give the Is value after the retrofit.",
    "補強費用がありますが、補強後の性能の指定がありません。「補強後のIs値」などを入力してください。",
)


class Described(NamedTuple):
    """The facts of n buildings, either before or after their retrofits."""

    facts: Facts
    measure: NDArray[Any]  # "pgv" or "pga"
    piloti_ignored: Mask  # a piloti is given, but the building's curves take no account of it


def measures(table: Table, curves: UserCurves) -> NDArray[Any]:
    """Return "pgv" or "pga" for each building: the measure of motion that its fragility is in."""
    if not table.has("structure_curve"):
        return repeated("pgv", len(table))
    # NO_CURVE is -1, so it picks the last item, which stands for the built-in curves.
    by_curve = np.array([*(curve.measure for curve in curves.curves), "pgv"], dtype=object)
    return np.asarray(by_curve[_named_curves(table, "structure_curve", curves)])


def describe(
    table: Table,
    models: ModelChoice,
    costs: Costs,
    design: Design,
    curves: UserCurves,
    constants: TracedConstants,
) -> Described:
    """Gather what the table says of each building as it stands, and record what is missing."""
    structure = column(table, "structure")
    types = np.full(len(table), NO_TYPE, dtype=np.int8)
    for position, key in enumerate(TYPES):
        types[structure == key] = position
    types[structure == "SRC"] = RC
    facts = Facts(
        models=models,
        cost=costs.by_component,
        has_cost=costs.has_cost,
        ownership=numbers(table, "ownership", 1.0),
        is_value=column(table, "is_value"),
        qu_qun=column(table, "qu_qun"),
        zone_factor=numbers(table, "zone_factor", 1.0),
        new_code=design.new_code,
        structure=types,
        year=design.era_year,
        storeys=column(table, "storeys"),
        piloti=repeated(1.0, len(table)),
        isolated=numbers(table, "isolated", 0.0) == 1,
        strength_factor=numbers(table, "strength_factor", 1.0),
        curve=_curve_positions(table, "{}_curve", curves),
        in_pga=repeated(False, len(table)),
        median=by_component(table, "{}_median"),
        log_std=by_component(table, "{}_log_std"),
        construction_days=column(table, "construction_days"),
        daily_loss=column(table, "daily_loss"),
    )
    has_fragility = table.any_given(["structure_curve", "is_value", "structure"])
    has_fragility |= models.takes_design & table.given("qu_qun")
    table.reject(~has_fragility, "is_value", _NO_FRAGILITY)
    return _complete(table, facts, _piloti(table, "piloti"), "", curves, constants)


def describe_retrofit(
    table: Table, before: Described, curves: UserCurves, constants: TracedConstants
) -> tuple[Described, Mask]:
    """Return the buildings after their retrofits, and which of them have one."""
    changed = table.any_given(field.key for field in RETROFITS.values())
    table.reject(table.given("retrofit_cost") & ~changed, "retrofit_cost", _COST_ALONE)
    if not changed.any():
        return before, changed
    is_value = column(table, "retrofit_is_value")
    median = by_component(table, "retrofit_{}_median")
    curve = _curve_positions(table, "retrofit_{}_curve", curves)
    # A new Is value or median takes the place of the old curve, which would otherwise outrank it.
    replaced = ~np.isnan(median) | (curve != NO_CURVE)
    replaced[:, STRUCTURE] |= ~np.isnan(is_value)
    facts = replace(
        before.facts,
        piloti=repeated(1.0, len(table)),
        is_value=np.where(np.isnan(is_value), before.facts.is_value, is_value),
        isolated=numbers(table, "retrofit_isolated", before.facts.isolated.astype(float)) == 1,
        strength_factor=numbers(table, "retrofit_strength_factor", before.facts.strength_factor),
        median=np.where(np.isnan(median), before.facts.median, median),
        curve=np.where(replaced, curve, before.facts.curve),
    )
    given = table.given("retrofit_piloti")
    piloti = np.where(given, _piloti(table, "retrofit_piloti"), _piloti(table, "piloti"))
    after = _complete(table, facts, piloti, "retrofit_", curves, constants, changed)
    table.reject(after.measure != before.measure, "retrofit_structure_curve", _MEASURE_CHANGES)
    table.reject((facts.structure == WOOD) & ~np.isnan(is_value), "retrofit_is_value", _WOOD_HAS_NO_IS)
    return after._replace(piloti_ignored=given & ~_by_type(facts)), changed


def _by_type(facts: Facts) -> Mask:
    """True where the structure's curve comes from its type and era."""
    return np.asarray((facts.method == BY_MURAO) | (facts.method == AFTER_1994))


def _curve_positions(table: Table, pattern: str, curves: UserCurves) -> Ints:
    """Return the position of each component's curve among the user's, or NO_CURVE: shape (n, 5)."""
    positions = repeated(NO_CURVE, (len(table), len(COMPONENTS)))
    for c, component in enumerate(COMPONENTS):
        key = pattern.format(component)
        if table.has(key):
            positions = positions.copy()
            positions[:, c] = _named_curves(table, key, curves)
    return positions


def _named_curves(table: Table, key: str, curves: UserCurves) -> Ints:
    """Return the position of the curve that each row names in this column, or NO_CURVE."""
    names = table[key].tolist()
    by_name = {name: curves.positions.get(name_key(name), NO_CURVE) for name in set(names) if name}
    positions = np.array([by_name.get(name, NO_CURVE) for name in names], dtype=np.int64)
    unknown = table.given(key) & (positions == NO_CURVE)
    message = _NO_SUCH_CURVE if curves.table else _NO_CURVES
    table.reject(unknown, key, lambda row: message.format(name=quoted(names[row])))
    return positions


def _piloti(table: Table, key: str) -> NDArray[Any]:
    """Return each row's shape factor, or the key of its choice. A blank, a 0 or a bad cell gives "none"."""
    piloti = np.full(len(table), "none", dtype=object)
    if not table.has(key):
        return piloti
    cells = table[key].tolist()
    # The type is in the key because True equals 1, and the two mean opposite things here.
    parsed = {(type(cell), cell): _parse_piloti(cell) for cell in cells if cell is not None}
    piloti[:] = [parsed.get((type(cell), cell), "none") for cell in cells]
    unreadable = np.array([value is None for value in piloti])
    table.reject(unreadable, key, lambda row: _BAD_PILOTI.format(cell=quoted(cells[row])))
    if (piloti == 0).any():
        table.reject(piloti == 1, key, _ZERO_OR_ONE)
    piloti[unreadable | (piloti == 0)] = "none"
    return piloti


def _parse_piloti(cell: Any) -> Any:
    """Return the key of a choice, or a shape factor, or None if the cell is neither."""
    try:
        return find_choice(PILOTI, cell) or parse_value(_SHAPE_FACTOR, cell)
    except CellError:
        return None


def _complete(
    table: Table,
    facts: Facts,
    piloti: NDArray[Any],
    prefix: str,
    curves: UserCurves,
    constants: TracedConstants,
    rows: Mask | bool = True,
) -> Described:
    """Apply the piloti, and check in these rows that the components fit together."""
    applies = _by_type(facts) & (facts.structure == RC)
    factor = np.where(piloti == "none", 1.0, piloti)
    stated = factor != 1
    ignored = ~applies & stated
    if np.count_nonzero(applies & stated):
        for choice, constant in PILOTI_FACTORS.items():
            chosen = applies & (piloti == choice)
            factor[chosen] = constants.read(constant, chosen)
        facts = replace(facts, piloti=np.where(applies, factor, 1.0).astype(float))
    if not curves.curves:
        return Described(facts, repeated("pgv", len(table)), ignored)
    in_pga = np.array([curve.measure == "pga" for curve in curves.curves] + [False])[facts.curve]
    facts = replace(facts, in_pga=in_pga[:, STRUCTURE])
    _check_curves(table, facts, in_pga, prefix, curves, rows)
    measure = np.array(["pgv", "pga"], dtype=object)[facts.in_pga.astype(np.int64)]
    return Described(facts, measure, ignored)


def _check_curves(
    table: Table, facts: Facts, in_pga: Mask, prefix: str, curves: UserCurves, rows: Mask | bool
) -> None:
    """Refuse components whose curves mix PGV and PGA, and event trees with too many branches."""
    present = facts.one_state | (facts.curve != NO_CURVE)
    built_in = facts.curve[:, STRUCTURE] == NO_CURVE
    # A structure's curve that was named and not found has its own error already.
    checked = rows & ~(built_in & table.given(f"{prefix}structure_curve"))
    for c, component in enumerate(COMPONENTS):
        key = f"{prefix}{component}_curve"
        mixed = checked & present[:, c] & (in_pga[:, c] != in_pga[:, STRUCTURE])
        table.reject(mixed & in_pga[:, c], key, _MIXED.format(structure="PGV", own="PGA"))
        table.reject(mixed & ~in_pga[:, c], key, _MIXED.format(structure="PGA", own="PGV"))
    states = np.array([*(len(curve.states) for curve in curves.curves), 1])[facts.curve] * present
    states[built_in, STRUCTURE] = np.where(facts.models.parts_apart[built_in], len(IS_STATES), len(STATES))
    with_equipment = facts.models.takes_design & ~facts.apart[:, [EQUIPMENT, OTHER]].all(axis=1)
    branches = (states + 1).prod(axis=1) * (1 + len(EQUIPMENT_STATES) * with_equipment)
    too_many = rows & (branches > MAX_BRANCHES)
    table.reject(too_many, None, _TOO_MANY_BRANCHES.format(n=MAX_BRANCHES))
