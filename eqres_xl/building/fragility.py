"""From a few facts about each building to its components' damage states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from eqres_xl.building.inventory import COMPONENTS, FOUNDATION, STRUCTURE, Inventory
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import building_constants as known
from eqres_xl.spec.constants import Constant, Constants

if TYPE_CHECKING:
    from eqres_xl.spec.text import Words

METHODS = ("curve", "is", "murao")
BY_CURVE, BY_IS, BY_MURAO = range(3)
TYPES = tuple(known.MURAO_TYPES)
NO_CURVE = NO_TYPE = -1


class Curve(NamedTuple):
    """Lognormal damage states, mildest first."""

    labels: Sequence[Words]
    median: Sequence[float]
    log_std: Sequence[float]
    loss_ratio: Sequence[float]
    downtime_ratio: Sequence[float]
    measure: str = "pgv"


@dataclass(frozen=True)
class Facts:
    """What is known of n buildings. NaN is "not given"."""

    cost: Floats  # (n, 5)
    is_value: Floats
    structure: Ints  # positions in TYPES
    year: Floats
    piloti: Floats  # the shape factor, 1 with none
    curve: Ints  # (n, 5) positions among the user's curves
    median: Floats  # (n, 5)
    log_std: Floats  # (n, 5)
    construction_days: Floats
    daily_loss: Floats

    @cached_property
    def method(self) -> Ints:
        """How the structure is modelled: the first of curve, Is value and type that is given."""
        by_index = np.where(np.isnan(self.is_value), BY_MURAO, BY_IS)
        return np.where(self.curve[:, STRUCTURE] == NO_CURVE, by_index, BY_CURVE)

    @cached_property
    def one_state(self) -> Mask:
        """(n, 5): the components with a single damage state, whose median is given or is the default."""
        present = self.cost > 0
        present[:, FOUNDATION] |= ~np.isnan(self.median[:, FOUNDATION])
        present[:, STRUCTURE] = False
        return np.asarray(present & (self.curve == NO_CURVE))


def is_curve(constants: Constants) -> Curve:
    """Hayashi et al. (2000) at an Is value of 1. The medians are proportional to Is."""
    medians = [constants[median] / constants[known.IS_REFERENCE] for median in known.IS_MEDIANS]
    return _built_in(known.IS_STATES, medians, [constants[known.IS_LOG_STD]] * len(medians), constants)


def murao_curve(structure: str, era: str, constants: Constants) -> Curve:
    pairs = known.MURAO[structure, era]
    medians = [float(np.exp(constants[log_median])) for log_median, _ in pairs]
    return _built_in(known.MURAO_STATES, medians, [constants[log_std] for _, log_std in pairs], constants)


def murao_era(year: Floats) -> Ints:
    """Positions in MURAO_ERAS. Years after the last era take that era; no year takes all eras."""
    ends = known.MURAO_ERA_ENDS
    return np.where(np.isnan(year), len(ends), np.searchsorted(ends[:-1], year))


def _built_in(
    states: Sequence[known.State], medians: list[float], log_stds: list[float], constants: Constants
) -> Curve:
    loss = [constants[state.loss_ratio] for state in states]
    downtime = [constants[state.downtime_ratio] for state in states]
    return Curve([state.label for state in states], medians, log_stds, loss, downtime)


class InventoryBuilder:
    """Builds an inventory, and notes in `used` which buildings rest on which constants."""

    def __init__(self, facts: Facts, curves: Sequence[Curve], constants: Constants, used: Marks[Constant]):
        self._facts, self._constants, self._used = facts, constants, used
        self._first, self._states = np.zeros((2, *facts.cost.shape), dtype=np.int64)
        self._scale = np.ones(facts.cost.shape)
        self._columns: tuple[list[float], ...] = ([], [], [], [])
        self.labels: list[Words] = []  # of the inventory's states
        if curves:
            self._own_curves(curves)
        self._structure()
        self._single_states()
        median, log_std, loss, downtime = (np.array(column, dtype=float) for column in self._columns)
        by_building = (facts.cost, self._construction_days(), facts.daily_loss, self._first, self._states)
        self.inventory = Inventory(*by_building, np.log(self._scale), np.log(median), log_std, loss, downtime)

    def _append(self, curve: Curve) -> int:
        first = len(self.labels)
        self.labels.extend(curve.labels)
        numbers = (curve.median, curve.log_std, curve.loss_ratio, curve.downtime_ratio)
        for column, values in zip(self._columns, numbers, strict=True):
            column.extend(values)
        return first

    def _own_curves(self, curves: Sequence[Curve]) -> None:
        own = self._facts.curve != NO_CURVE
        chosen, position = np.unique(self._facts.curve[own], return_inverse=True)
        self._first[own] = np.array([self._append(curves[k]) for k in chosen], dtype=np.int64)[position]
        self._states[own] = np.array([len(curves[k].labels) for k in chosen], dtype=np.int64)[position]

    def _structure(self) -> None:
        facts, method = self._facts, self._facts.method
        if (rows := method == BY_IS).any():
            self._set_structure(rows, is_curve(self._constants), facts.is_value)
            self._used.add(rows, *known.IS_MEDIANS)
        if not (by_murao := method == BY_MURAO).any():
            return
        era = murao_era(facts.year)
        for structure in sorted(set(facts.structure[by_murao].tolist())):
            for position, key in enumerate(known.MURAO_ERAS):
                if (rows := by_murao & (facts.structure == structure) & (era == position)).any():
                    self._set_structure(
                        rows, murao_curve(TYPES[structure], key, self._constants), facts.piloti
                    )

    def _set_structure(self, rows: Mask, curve: Curve, scale: Floats) -> None:
        self._first[rows, STRUCTURE], self._states[rows, STRUCTURE] = self._append(curve), len(curve.labels)
        self._scale[rows, STRUCTURE] = scale[rows]

    def _single_states(self) -> None:
        """Each has a median of 1 scaled by its own, so that those with one log std share a state."""
        present = self._facts.one_state
        median = self._or_defaults(self._facts.median, present, known.DEFAULT_MEDIANS)
        log_std = self._or_defaults(self._facts.log_std, present, known.DEFAULT_LOG_STDS)
        spreads = sorted(set(log_std.tolist()))
        count, ones = len(spreads), [1.0] * len(spreads)
        # Those of equipment, finish and other, which close nothing, and then the same for foundations.
        first = self._append(Curve([known.DAMAGED] * count, ones, spreads, ones, [0.0] * count))
        self._append(Curve([known.DAMAGED] * count, ones, spreads, ones, ones))
        is_foundation = present.nonzero()[1] == FOUNDATION
        self._first[present] = first + np.array(spreads).searchsorted(log_std) + count * is_foundation
        self._states[present], self._scale[present] = 1, median

    def _or_defaults(self, given: Floats, present: Mask, defaults: Mapping[str, Constant]) -> Floats:
        """The values of the components that are present."""
        unset, values = present & np.isnan(given), [np.nan] * len(COMPONENTS)
        for component in np.flatnonzero(unset.any(axis=0)).tolist():
            constant = defaults[COMPONENTS[component]]
            values[component] = self._constants[constant]
            self._used.add(unset[:, component], constant)
        return np.asarray(np.where(unset, values, given)[present])

    def _construction_days(self) -> Floats:
        days = self._facts.construction_days.copy()
        if (rows := np.isnan(days)).any():
            power = self._facts.cost[rows].sum(axis=1) ** self._constants[known.PERIOD_EXPONENT]
            days[rows] = self._constants[known.PERIOD_COEFFICIENT] * power
            self._used.add(rows, known.PERIOD_COEFFICIENT, known.PERIOD_EXPONENT)
        return days


def with_default(
    given: Floats, rows: Mask, constant: Constant, constants: Constants, used: Marks[Constant]
) -> Floats:
    """`given`, with the constant in place of NaN in these rows."""
    unset = rows & np.isnan(given)
    used.add(unset, constant)
    return np.where(unset, constants[constant], given) if np.count_nonzero(unset) else given
