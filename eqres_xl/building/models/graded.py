"""The graded loss model: one damage state for the whole building, each with a range of loss.

P(state or worse | V) = Φ(ln(V / median) / ζ), where V and the medians are PGV at the surface, in cm/s.
Losses are ratios of the cost, uniform over a state's range. Masks and factors are shaped (n,), for n
buildings, and a factor has no unit.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import ClassVar

import numpy as np

from eqres_xl.building.curves import BuiltInCurve, Curve, Number, State, Values, for_all
from eqres_xl.building.facts import AFTER_1994, BY_IS, BY_MURAO, BY_WOOD, WOOD, Facts
from eqres_xl.building.models.eqres import is_medians, murao_groups, murao_key, murao_parameters
from eqres_xl.building.models.model import BY_IS_CURVE, Assignment, LossModel
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import graded_constants as graded
from eqres_xl.spec.building_constants import IS_LOG_STD, MURAO, MURAO_ERA_ENDS
from eqres_xl.spec.graded_columns import GRADED


def by_is(values: Values) -> Curve:
    """Return the curve at an Is value of 1. The medians are proportional to Is."""
    medians = is_medians(values)
    return _curve(graded.STATES, medians, [values[IS_LOG_STD]] * len(medians), values)


def by_era(structure: str, era: str, values: Values) -> Curve:
    """From Murao's two curves: half collapse is moderate damage, and total collapse major damage."""
    (half, total), (half_log_std, total_log_std) = murao_parameters(structure, era, values)
    log_stds = [half_log_std] * 3 + [total_log_std] * 2
    return _curve(graded.STATES, _spaced(half, total, values), log_stds, values)


def after_1994(values: Values) -> Curve:
    """Each state takes the higher median of the Is value that stands for the code, and of the newest RC."""
    (half, total), _ = murao_parameters("RC", "1994", values)
    by_code = [values[graded.CODE_IS] * median for median in is_medians(values)]
    medians = list(map(values.max, by_code, _spaced(half, total, values)))
    return _curve(graded.STATES, medians, [values[IS_LOG_STD]] * len(medians), values)


def wood(states: Sequence[graded.GradedState], era: str, values: Values) -> Curve:
    """Return the curve of wooden houses of an era, from those of half collapse and total collapse."""
    (half, half_log_std), (total, total_log_std) = (
        (values[median], values[log_std]) for median, log_std in graded.WOOD[era]
    )
    medians = [values[graded.SLIGHT_SHARE] * half, half, total]
    return _curve(states, medians, [half_log_std, half_log_std, total_log_std], values)


def wood_key(era: str) -> str:
    """The name of the curve for wood of this era, which is a key of WOOD_ERAS."""
    return f"wood_{era}"


def wood_frames(facts: Facts, rows: Mask) -> Iterator[Assignment]:
    """Give each wooden building the curve of its era, unscaled."""
    wooden = rows & (facts.method == BY_WOOD)
    if not np.count_nonzero(wooden):
        return
    year = np.where(np.isnan(facts.year), graded.WOOD_YEAR_UNKNOWN, facts.year)
    era = np.searchsorted(graded.WOOD_ERA_ENDS, year)
    for position, key in enumerate(graded.WOOD_ERAS):
        yield Assignment(wood_key(key), wooden & (era == position), np.ones(len(rows)))


def isolation(facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
    """The factor on the medians of a base-isolated building, and 1 for any other."""
    isolated = rows & facts.isolated
    return np.where(isolated, constants.read(graded.ISOLATION_FACTOR, isolated), 1.0)


def _spaced(half: Number, total: Number, values: Values) -> list[Number]:
    """Return five medians, from slight damage to collapse, from those of half and total collapse."""
    slight, minor = (values[share] * half for share in (graded.SLIGHT_SHARE, graded.MINOR_SHARE))
    return [slight, minor, half, total, values[graded.COLLAPSE_SHARE] * total]


def _curve(
    states: Sequence[graded.GradedState], medians: list[Number], log_stds: list[Number], values: Values
) -> Curve:
    """`medians` and `log_stds` begin after the cosmetic state, which follows from the next.

    The ranges of loss adjoin, and the last state has one loss.
    """
    highs = [values[state.top] for state in states]
    lows = [0.0, *highs[:-2], highs[-1]]
    medians = [values[graded.COSMETIC_SHARE] * medians[0], *medians]
    log_stds = [log_stds[0], *log_stds]
    built = []
    for state, median, log_std, low, high in zip(states, medians, log_stds, lows, highs, strict=True):
        downtime = values[state.downtime_ratio] if state.downtime_ratio else 0.0
        built.append(
            State(state.label, median, log_std, for_all(low), for_all(high), downtime, grade=state.grade)
        )
    return Curve(built)


class GradedModel(LossModel):
    key = GRADED
    curves: ClassVar[Mapping[str, BuiltInCurve]] = {
        BY_IS_CURVE: by_is,
        "after_1994": after_1994,
        **{murao_key(*row): partial(by_era, *row) for row in MURAO},
        **{wood_key(era): partial(wood, graded.WOOD_STATES, era) for era in graded.WOOD_ERAS},
    }
    rising_tops = tuple(tuple(s.top for s in states) for states in (graded.STATES, graded.WOOD_STATES))
    one_whole = True

    def method(self, facts: Facts) -> Ints:
        method = np.where(facts.year > MURAO_ERA_ENDS[-1], AFTER_1994, BY_MURAO)
        method[~np.isnan(facts.is_value)] = BY_IS
        method[facts.structure == WOOD] = BY_WOOD
        return method

    def frames(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Iterator[Assignment]:
        yield Assignment(BY_IS_CURVE, rows & (facts.method == BY_IS), facts.is_value)
        yield Assignment("after_1994", rows & (facts.method == AFTER_1994), facts.piloti)
        by_type = rows & (facts.method == BY_MURAO)
        for structure, era, group in murao_groups(facts.structure, facts.year, by_type):
            yield Assignment(murao_key(structure, era), group, facts.piloti)
        yield from wood_frames(facts, rows)

    def strength(self, facts: Facts, rows: Mask, constants: TracedConstants) -> Floats:
        return facts.strength_factor * isolation(facts, rows, constants)
