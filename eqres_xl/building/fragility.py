"""From a few facts about each building to its components' damage states."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from eqres_xl.building.curves import NO_GRADE, Curve, State, for_all
from eqres_xl.building.facts import NO_CURVE, Facts
from eqres_xl.building.inventory import COMPONENTS, EQUIPMENT, FOUNDATION, OTHER, STRUCTURE, Inventory
from eqres_xl.building.models.model import LossModel
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.spec import building_constants as paper
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.graded_constants import GRADES

if TYPE_CHECKING:
    from eqres_xl.spec.text import Words

_ALL_LOST = for_all(1.0)


class Modelled(NamedTuple):
    inventory: Inventory
    labels: list[Words]  # of the inventory's states
    grades: Ints  # of the inventory's states: positions in GRADES, or NO_GRADE
    strength: Floats  # each building's factor on the structure's medians, apart from its Is value or era


def model_buildings(facts: Facts, curves: Sequence[Curve], constants: TracedConstants) -> Modelled:
    """Give each of n buildings its lognormal damage states and their losses (EQRES paper, §5 to §7).

    A building with no cost is given a cost of 1, so that its losses are ratios.

    Args:
        curves: The user's own fragility curves, to which `facts.curve` refers by position.
        constants: The constants, which also record the buildings that each was used for.
    """
    return _Builder(facts, curves, constants).build()


def state_arrays(states: Sequence[State]) -> dict[str, Any]:
    """An inventory's arrays that run over damage states, by name."""
    numbers = np.array([(s.median, s.log_std, s.downtime_ratio, s.closed_days) for s in states]).reshape(
        -1, 4
    )
    median, log_std, downtime_ratio, closed_days = numbers.T.copy()
    return {
        "log_median": np.log(median),
        "log_std": log_std,
        "loss_low": np.array([state.low for state in states], dtype=float).reshape(-1, len(COMPONENTS)),
        "loss_high": np.array([state.high for state in states], dtype=float).reshape(-1, len(COMPONENTS)),
        "downtime_ratio": downtime_ratio,
        "closed_days": closed_days,
    }


class _Builder:
    def __init__(self, facts: Facts, own_curves: Sequence[Curve], constants: TracedConstants) -> None:
        self._facts, self._own_curves, self._constants = facts, own_curves, constants
        self._first = np.zeros(facts.cost.shape, dtype=np.int32)
        self._counts = np.zeros(facts.cost.shape, dtype=np.int8)
        self._scale = np.ones(facts.cost.shape)
        self._states: list[State] = []
        self._grades: list[int] = []

    def build(self) -> Modelled:
        facts = self._facts
        strength = np.ones(facts.models.size)
        for model, rows in facts.models.rows.items():
            self._add_frames(model, rows)
            self._add_equipment(model, rows)
            np.copyto(strength, model.strength(facts, rows, self._constants), where=rows)
        self._scale[:, STRUCTURE] *= strength
        if self._own_curves:
            self._add_own_curves()
        self._add_single_states()
        inventory = Inventory(
            cost=self._costs(),
            construction_days=self._construction_days(),
            daily_loss=facts.daily_loss * facts.ownership,
            first=self._first,
            states=self._counts,
            log_scale=np.log(self._scale, out=self._scale),
            follows_frame=~facts.apart,
            **state_arrays(self._states),
        )
        labels = [state.label for state in self._states]
        return Modelled(inventory, labels, np.array(self._grades, dtype=np.int64), strength)

    def _append(self, states: Sequence[State]) -> int:
        """Returns the position of the first. They keep their grades only if all have one, in rising order."""
        grades = [GRADES.index(state.grade) if state.grade else NO_GRADE for state in states]
        on_the_scale = NO_GRADE not in grades and grades == sorted(set(grades))
        self._grades += grades if on_the_scale else [NO_GRADE] * len(states)
        self._states += states
        return len(self._states) - len(states)

    def _assign(self, rows: Mask, component: int, curve: Curve, scale: Floats | None = None) -> None:
        self._first[rows, component] = self._append(curve.states)
        self._counts[rows, component] = len(curve.states)
        if scale is not None:
            self._scale[rows, component] = scale[rows]

    def _add_frames(self, model: LossModel, rows: Mask) -> None:
        for key, chosen, scale in model.frames(self._facts, rows, self._constants):
            if np.count_nonzero(chosen):
                self._assign(chosen, STRUCTURE, self._constants.curve(model.curves[key], chosen), scale)
        if not self._own_curves:
            return
        own = rows & (self._facts.curve[:, STRUCTURE] != NO_CURVE)
        named, position = np.unique(self._facts.curve[own, STRUCTURE], return_inverse=True)
        curves = [model.own_frame(self._own_curves[k], own, self._constants) for k in named]
        self._assign_each((own, STRUCTURE), curves, position)

    def _add_equipment(self, model: LossModel, rows: Mask) -> None:
        """The frame's partner. Where the equipment is the user's own branch, it remains for "other"."""
        facts = self._facts
        if (assignment := model.equipment(facts, rows, self._constants)) is None:
            return
        key, shaken, scale = assignment
        for_other = facts.apart[:, EQUIPMENT] & ~facts.apart[:, OTHER] & (facts.cost[:, OTHER] > 0)
        for component, chosen in (
            (EQUIPMENT, shaken & ~facts.apart[:, EQUIPMENT]),
            (OTHER, shaken & for_other),
        ):
            if np.count_nonzero(chosen):
                self._assign(chosen, component, self._constants.curve(model.curves[key], chosen), scale)

    def _add_own_curves(self) -> None:
        """Those of the components other than the structure."""
        own = self._facts.curve != NO_CURVE
        own[:, STRUCTURE] = False
        named, position = np.unique(self._facts.curve[own], return_inverse=True)
        self._assign_each(own, [self._own_curves[k] for k in named], position)

    def _assign_each(self, where: Mask | tuple[Mask, int], curves: Sequence[Curve], position: Ints) -> None:
        self._first[where] = np.array([self._append(curve.states) for curve in curves], dtype=np.int64)[
            position
        ]
        self._counts[where] = np.array([len(curve.states) for curve in curves], dtype=np.int64)[position]

    def _add_single_states(self) -> None:
        """Each has a median of 1 scaled by its own, so that those with one log std share a state."""
        present = self._facts.one_state
        if not np.count_nonzero(present):
            return
        median = self._or_defaults(self._facts.median, present, paper.DEFAULT_MEDIANS)
        log_std = self._or_defaults(self._facts.log_std, present, paper.DEFAULT_LOG_STDS)
        spreads = np.unique(log_std)
        damaged = [State(paper.DAMAGED, 1.0, spread, _ALL_LOST, _ALL_LOST) for spread in spreads.tolist()]
        # Those of equipment, finish and other, which close nothing, and then the same for foundations.
        first = self._append(damaged)
        self._append([state._replace(downtime_ratio=1.0) for state in damaged])
        is_foundation = present.nonzero()[1] == FOUNDATION
        self._first[present] = first + spreads.searchsorted(log_std) + len(spreads) * is_foundation
        self._counts[present], self._scale[present] = 1, median

    def _or_defaults(self, given: Floats, present: Mask, defaults: Mapping[str, Constant]) -> Floats:
        """The values of the components that are present."""
        unset, values = present & np.isnan(given), [np.nan] * len(COMPONENTS)
        for component in np.flatnonzero(unset.any(axis=0)).tolist():
            values[component] = self._constants.read(defaults[COMPONENTS[component]], unset[:, component])
        return np.asarray(np.where(unset, values, given)[present])

    def _costs(self) -> Floats:
        """The owner's share."""
        facts = self._facts
        if (facts.ownership == 1).all() and not facts.models.one_whole.any() and facts.cost.flags.writeable:
            return facts.cost  # a long table has no room for a copy
        cost = facts.cost * facts.ownership[:, None]
        if np.count_nonzero(facts.models.one_whole):
            merged = facts.models.one_whole[:, None] & ~facts.apart
            whole = cost.sum(axis=1, where=merged)
            cost[merged] = 0.0
            cost[:, STRUCTURE] += whole
        return cost

    def _construction_days(self) -> Floats:
        """0 where neither they nor a cost are given. The standard model leaves out machinery and stock."""
        facts = self._facts
        days = np.where(np.isnan(facts.construction_days), 0.0, facts.construction_days)
        if np.count_nonzero(rows := np.isnan(facts.construction_days) & facts.has_cost):
            built = facts.cost.sum(axis=1) - facts.cost[:, OTHER] * facts.models.takes_design
            exponent = self._constants.read(paper.PERIOD_EXPONENT, rows)
            days[rows] = self._constants.read(paper.PERIOD_COEFFICIENT, rows) * built[rows] ** exponent
        return days
