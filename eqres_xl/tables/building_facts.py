"""The columns of the buildings table as facts, before and after a retrofit, with the checks between them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.fragility import BY_MURAO, NO_CURVE, NO_TYPE, TYPES, Facts
from eqres_xl.building.inventory import COMPONENTS, STRUCTURE
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import buildings as spec
from eqres_xl.spec.building_constants import IS_STATES, PILOTI_FACTORS
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import CellError, blank_value, find_choice, parse_value
from eqres_xl.tables.curves import UserCurves, name_key
from eqres_xl.tables.spelling import quoted
from eqres_xl.tables.table import Table, filled_column

MAX_BRANCHES = 20_000

_SHAPE_FACTOR = replace(spec.PILOTI, kind="number", positive=False, minimum=0)
_NO_FRAGILITY = Text(
    "The building has no fragility. "
    "Give an Is value, a structure type (RC, SRC, S, LS) or a structure curve.",
    "耐震性能の指定がありません。"
    "Is値、構造種別（RC・SRC・S・LS）、躯体の曲線名のいずれかを入力してください。",
)
_WOOD = Text(
    "There are no built-in curves for wood. Put your own in a curves table, and name it in structure_curve.",
    "木造の曲線は内蔵していません。"
    "フラジリティ曲線の表に独自の曲線を用意し、「躯体の曲線名」で指定してください。",
)
_NO_COST = Text(
    "The replacement costs add up to 0. Give at least one.",
    "再調達価格の合計が 0 です。少なくとも1つの部位の価格を入力してください。",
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
    facts: Facts
    measure: NDArray[Any]
    piloti_ignored: Mask


def column(table: Table, key: str) -> NDArray[Any]:
    """A column of the buildings table, blank where a job's own table leaves it out."""
    if key in table.spec.by_key:
        return table[key]
    field = spec.BUILDINGS[key]
    return filled_column(field, len(table), blank_value(field) if field.default is None else field.default)


def describe(table: Table, curves: UserCurves, constants: Constants, used: Marks[Constant]) -> Described:
    structure = column(table, "structure")
    types = np.full(len(table), NO_TYPE)
    for position, key in enumerate(TYPES):
        types[(structure == key) | ((structure == "SRC") & (key == "RC"))] = position
    facts = Facts(
        _by_component(table, "cost_{}", 0.0),
        column(table, "is_value"),
        types,
        column(table, "year"),
        np.ones(len(table)),
        _curve_positions(table, "{}_curve", curves),
        _by_component(table, "{}_median"),
        _by_component(table, "{}_log_std"),
        column(table, "construction_days"),
        column(table, "daily_loss"),
    )
    table.reject(~table.any_given(["structure_curve", "is_value", "structure"]), "is_value", _NO_FRAGILITY)
    table.reject((structure == "W") & ~table.given("structure_curve"), "structure", _WOOD)
    if table.spec["cost_structure"].required:
        unread = np.isnan(table["cost_structure"])
        table.reject((facts.cost.sum(axis=1) == 0) & ~unread, "cost_structure", _NO_COST)
    return _completed(table, facts, _piloti(table, "piloti"), "", curves, constants, used)


def describe_retrofit(
    table: Table, before: Described, curves: UserCurves, constants: Constants, used: Marks[Constant]
) -> tuple[Described, Mask]:
    """The buildings after their retrofits, and which of them have one."""
    changed = table.any_given(field.key for field in spec.RETROFITS.values())
    table.reject(table.given("retrofit_cost") & ~changed, "retrofit_cost", _COST_ALONE)
    if not changed.any():
        return before, changed
    is_value, median = column(table, "retrofit_is_value"), _by_component(table, "retrofit_{}_median")
    curve = _curve_positions(table, "retrofit_{}_curve", curves)
    # A new Is value or median takes the place of the old curve, which would otherwise outrank it.
    replaced = ~np.isnan(median) | (curve != NO_CURVE)
    replaced[:, STRUCTURE] |= ~np.isnan(is_value)
    facts = replace(
        before.facts,
        piloti=np.ones(len(table)),
        is_value=np.where(np.isnan(is_value), before.facts.is_value, is_value),
        median=np.where(np.isnan(median), before.facts.median, median),
        curve=np.where(replaced, curve, before.facts.curve),
    )
    given = table.given("retrofit_piloti")
    piloti = np.where(given, _piloti(table, "retrofit_piloti"), _piloti(table, "piloti"))
    after = _completed(table, facts, piloti, "retrofit_", curves, constants, used, changed)
    table.reject(after.measure != before.measure, "retrofit_structure_curve", _MEASURE_CHANGES)
    table.reject((column(table, "structure") == "W") & ~np.isnan(is_value), "retrofit_is_value", _WOOD)
    return after._replace(piloti_ignored=given & (facts.method != BY_MURAO)), changed


def _by_component(table: Table, pattern: str, blank: float = np.nan) -> Floats:
    values = np.full((len(table), len(COMPONENTS)), blank)
    for c, key in enumerate(map(pattern.format, COMPONENTS)):
        if table.has(key):
            values[:, c] = np.where(np.isnan(table[key]), blank, table[key])
    return values


def _curve_positions(table: Table, pattern: str, curves: UserCurves) -> Ints:
    positions = np.full((len(table), len(COMPONENTS)), NO_CURVE)
    for c, key in enumerate(map(pattern.format, COMPONENTS)):
        if table.has(key):
            positions[:, c] = _named_curves(table, key, curves)
    return positions


def _named_curves(table: Table, key: str, curves: UserCurves) -> Ints:
    names = table[key].tolist()
    found = {name: curves.positions.get(name_key(name), NO_CURVE) for name in set(names) if name}
    positions = np.array([found.get(name, NO_CURVE) for name in names], dtype=np.int64)
    unknown = table.given(key) & (positions == NO_CURVE)
    message = _NO_SUCH_CURVE if curves.table else _NO_CURVES
    table.reject(unknown, key, lambda row: message.format(name=quoted(names[row])))
    return positions


def _piloti(table: Table, key: str) -> NDArray[Any]:
    """Each row's shape factor, or the key of its choice."""

    def read(cell: Any) -> Any:
        try:
            return find_choice(spec.PILOTI, cell) or parse_value(_SHAPE_FACTOR, cell)
        except CellError:
            return None

    result = np.full(len(table), "none", dtype=object)
    if table.has(key):
        cells = table[key].tolist()
        meanings = {(type(cell), cell): read(cell) for cell in cells if cell is not None}
        result[:] = [meanings.get((type(cell), cell), "none") for cell in cells]
        unread = np.array([item is None for item in result])
        table.reject(unread, key, lambda row: _BAD_PILOTI.format(cell=quoted(cells[row])))
        if (result == 0).any():
            table.reject(result == 1, key, _ZERO_OR_ONE)
        result[unread | (result == 0)] = "none"
    return result


def _completed(
    table: Table,
    facts: Facts,
    piloti: NDArray[Any],
    prefix: str,
    curves: UserCurves,
    constants: Constants,
    used: Marks[Constant],
    rows: Mask | bool = True,
) -> Described:
    """Apply the piloti, and check in these rows that the components fit together."""
    applies = (facts.method == BY_MURAO) & (facts.structure == TYPES.index("RC"))
    factor = np.where(piloti == "none", 1.0, piloti)
    stated = factor != 1
    ignored = ~applies & stated
    for choice, constant in PILOTI_FACTORS.items() if np.count_nonzero(stated) else ():
        if (chosen := applies & (piloti == choice)).any():
            factor[chosen] = constants[constant]
            used.add(chosen, constant)
    facts.piloti[applies] = factor[applies]
    in_pga = np.array([*(curve.measure == "pga" for curve in curves.curves), False])[facts.curve]
    if curves.curves:
        _check_curves(table, facts, in_pga, prefix, curves, rows)
    return Described(facts, np.where(in_pga[:, STRUCTURE], "pga", "pgv").astype(object), ignored)


def _check_curves(
    table: Table, facts: Facts, in_pga: Mask, prefix: str, curves: UserCurves, rows: Mask | bool
) -> None:
    present = facts.one_state | (facts.curve != NO_CURVE)
    for c, component in enumerate(COMPONENTS):
        key = f"{prefix}{component}_curve"
        known = rows & ~table.faulty.get(f"{prefix}structure_curve", np.zeros(len(table), dtype=bool))
        mixed = known & present[:, c] & (in_pga[:, c] != in_pga[:, STRUCTURE])
        table.reject(mixed & in_pga[:, c], key, _MIXED.format(structure="PGV", own="PGA"))
        table.reject(mixed & ~in_pga[:, c], key, _MIXED.format(structure="PGA", own="PGV"))
    states = np.array([*(len(curve.labels) for curve in curves.curves), 1])[facts.curve] * present
    states[facts.curve[:, STRUCTURE] == NO_CURVE, STRUCTURE] = len(IS_STATES)
    too_many = rows & ((states + 1).prod(axis=1) > MAX_BRANCHES)
    table.reject(too_many, None, _TOO_MANY_BRANCHES.format(n=MAX_BRANCHES))
