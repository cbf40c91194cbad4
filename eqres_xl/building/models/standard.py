"""The standard loss model: the EQRES paper's event tree (§2), with graded damage states.

Two things are damaged independently at a given motion: the frame, whose drift breaks structure and
finishes, and the equipment, which floor acceleration breaks. That makes 7 × 4 paths.

Medians are PGV at the surface, in cm/s. Losses are ratios of each component's cost, in the order of
COMPONENTS. Masks and factors are shaped (n,), for n buildings, and a factor has no unit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from functools import partial
from typing import ClassVar

import numpy as np

from eqres_xl.building.curves import BuiltInCurve, Curve, State, Values, for_all
from eqres_xl.building.facts import BY_CURVE, BY_IS, BY_MURAO, BY_NEW_CODE, BY_QU_QUN, BY_WOOD, WOOD, Facts
from eqres_xl.building.models.eqres import murao_groups
from eqres_xl.building.models.graded import isolation, wood, wood_frames, wood_key
from eqres_xl.building.models.model import BY_IS_CURVE, Assignment, LossModel
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import standard_constants as standard
from eqres_xl.spec.building_constants import MURAO
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.graded_constants import WOOD_ERAS

FRAME_CURVE, EQUIPMENT_CURVE = "frame", "equipment"
_NOTHING = for_all(0.0)


def frame(values: Values) -> Curve:
    """Return the frame's curve at a strength of 1, that of an ordinary building of the 1981 code.

    P(state or worse | V) = Φ(ln(V / (strength × median)) / ζ), with one ζ for all states.
    """
    states = []
    for state, ranged in zip(standard.FRAME_STATES, _frame_ranges(values).states, strict=True):
        downtime = values[state.downtime_ratio] if state.downtime_ratio else 0.0
        median, log_std = values[state.median], values[standard.LOG_STD]
        states.append(ranged._replace(median=median, log_std=log_std, downtime_ratio=downtime))
    return Curve(states)


def _frame_ranges(values: Values) -> Curve:
    """The frame's states with their ranges of loss alone. For equipment and other, these are the least."""
    states, low = [], _NOTHING
    for state in standard.FRAME_STATES:
        structure, equipment = values[state.structure_top], values[state.equipment_top]
        high = (structure, structure, equipment, values[state.finish_top], equipment)
        states.append(State(state.label, math.nan, math.nan, low, high, grade=state.key))
        low = high
    return Curve(states)


def equipment(values: Values) -> Curve:
    """Return the equipment's curve, with each state's least downtime.

    It damages "other", which is machinery and stock, as it does the building's own equipment.
    """
    states, low = [], _NOTHING
    for state in standard.EQUIPMENT_STATES:
        top = values[state.top]
        high = (0.0, 0.0, top, 0.0, top)
        median, log_std = values[state.median], values[standard.LOG_STD]
        states.append(State(state.label, median, log_std, low, high, closed_days=values[state.closed_days]))
        low = high
    return Curve(states)


def by_is(values: Values) -> Curve:
    """Return the frame's curve at an Is value of 1: its medians over the reference Is value."""
    reference = values[standard.REFERENCE_IS]
    return Curve([state._replace(median=state.median / reference) for state in frame(values).states])


def _basic_strength(facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
    """Return the factor on the frame's medians, shaped (n,), by the first of these that a building has.

    An Is value:    Is / reference Is
    Qu/Qun:         Z × Qu/Qun × the code's Is / reference Is
    The 1981 code:  Z
    An older code:  Z × exp(λ of its era − λ of 1982-94) × piloti factor, with Murao's λ of half collapse
    """
    strength = np.array(facts.zone_factor)
    diagnosed, calculated = rows & (facts.method == BY_IS), rows & (facts.method == BY_QU_QUN)
    reference_is = constants.read(standard.REFERENCE_IS, diagnosed | calculated)
    strength[diagnosed] = facts.is_value[diagnosed] / reference_is
    code_is = constants.read(standard.CODE_IS, calculated)
    strength[calculated] *= code_is * facts.qu_qun[calculated] / reference_is
    # Murao's steel is mostly small buildings, so only the ratio between his eras is used.
    year = np.minimum(facts.year, standard.NEW_CODE_YEAR)
    for structure, era, group in murao_groups(facts.structure, year, rows & (facts.method == BY_MURAO)):
        old, new = (constants.read(MURAO[structure, each][0][0], group) for each in (era, "1994"))
        strength[group] *= math.exp(old - new) * facts.piloti[group]
    return strength


def _height(facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
    """√(storeys / 10) from 10 storeys up to 30, in these rows; 1 in the others."""
    known = rows & ~np.isnan(facts.storeys)
    if not np.count_nonzero(known):
        return np.ones(len(rows))
    first, last = (constants.read(limit, known) for limit in (standard.HEIGHT_FROM, standard.HEIGHT_TO))
    storeys = np.maximum(np.minimum(facts.storeys, last), first)
    return np.where(known, np.sqrt(storeys / first), 1.0)


class StandardModel(LossModel):
    key = STANDARD
    curves: ClassVar[Mapping[str, BuiltInCurve]] = {
        FRAME_CURVE: frame,
        EQUIPMENT_CURVE: equipment,
        BY_IS_CURVE: by_is,
        **{wood_key(era): partial(wood, standard.WOOD_STATES, era) for era in WOOD_ERAS},
    }
    rising_tops = (*standard.RISING_TOPS, tuple(state.top for state in standard.WOOD_STATES))
    takes_design = True

    def method(self, facts: Facts) -> Ints:
        method = np.where(facts.new_code, BY_NEW_CODE, BY_MURAO)
        method[~np.isnan(facts.qu_qun)] = BY_QU_QUN
        method[~np.isnan(facts.is_value)] = BY_IS
        method[facts.structure == WOOD] = BY_WOOD
        return method

    def frames(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Iterator[Assignment]:
        built_in = rows & (facts.method != BY_CURVE) & (facts.method != BY_WOOD)
        yield Assignment(FRAME_CURVE, built_in, _basic_strength(facts, built_in, constants))
        yield from wood_frames(facts, rows)

    def strength(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
        """Strength factor × isolation × height. Only a built-in frame of the 1981 code gains by height."""
        gains_by_height = rows & facts.new_code & (facts.method != BY_CURVE) & (facts.method != BY_WOOD)
        height = _height(facts, gains_by_height, constants)
        return facts.strength_factor * isolation(facts, rows, constants) * height

    def equipment(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Assignment:
        """Wood's curves are of whole houses, and a frame in PGA cannot stand beside a curve in PGV."""
        shaken = rows & (facts.structure != WOOD) & ~facts.in_pga
        scale = isolation(facts, shaken, constants) * _height(facts, shaken, constants)
        return Assignment(EQUIPMENT_CURVE, shaken, scale)

    def own_frame(self, curve: Curve, rows: Mask, constants: TracedConstants) -> Curve:
        """A state that names a grade takes that grade's ranges of loss."""
        if not any(state.grade for state in curve.states):
            return curve
        by_grade = {state.grade: state for state in constants.curve(_frame_ranges, rows).states}
        states = []
        for state in curve.states:
            ranged = by_grade.get(state.grade, state)
            states.append(state._replace(low=ranged.low, high=ranged.high))
        return curve._replace(states=states)

    def soft_ground(
        self, facts: Facts, rows: Mask, amplification: Floats, constants: TracedConstants
    ) -> Floats:
        """√(1.5 / amplification) above 1.5. It is not applied to wood."""
        applies = rows & (facts.structure != WOOD) & ~facts.in_pga & (amplification > 1)
        limit = constants.read(standard.SOFT_GROUND_FROM, applies)
        return np.where(applies, np.sqrt(np.minimum(limit / amplification, 1.0)), 1.0)
