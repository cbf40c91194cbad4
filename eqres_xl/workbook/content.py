"""What one workbook holds, and how much room its tree and tables therefore need."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from eqres_xl.inputs.buildings import MODEL_CONSTANTS
from eqres_xl.spec import building_constants
from eqres_xl.spec.buildings import RETROFITS
from eqres_xl.spec.component_columns import COMPONENTS, CURVE_NAMES
from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.curves import PGV
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_constants import STATES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_constants import EQUIPMENT_STATES
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.building_workbook import ADDRESS_PARTS, joined_address
from eqres_xl.workbook.formulas import COMPARISON, Case

Row = Mapping[str, Any]  # cells by column key; blank cells are left out
Slot = tuple[str, int]  # a component's branch and one of its states, 0 being no damage

# The keys of the constants that the formulas read, each of which has a cell to override it.
WORKBOOK_CONSTANTS = {constant.key for constant in (*building_constants.CONSTANTS, *MODEL_CONSTANTS)}

_HAZARD_ROWS = 60
_CURVE_ROWS = 20
_EQUIPMENT_BRANCHES = ("equipment", "other")  # the branches that can hold the built-in equipment curve


@dataclass(frozen=True, kw_only=True)
class SavedPlace:
    """What the engine found for the address or position among the inputs. It holds until they change."""

    lat: float
    lon: float
    located_by: str  # a key of LOCATED_BY, or "" for an address that names no municipality
    matched_address: str
    # The ground that applies if the inputs give none, whether or not they do.
    ground_source: str
    amplification: float
    firm: float  # NaN but for a municipality's ground
    soft: float
    landform: Words
    cost_region: str  # a key of COST_REGIONS
    warnings: Sequence[Text]


@dataclass(frozen=True)
class CarriedWarnings:
    """The warnings that came with a table of hazard or fragility curves."""

    words: Words  # as they stood in the table
    warnings: Sequence[Text]  # as the results repeat them


@dataclass(frozen=True)
class Content:
    """The input of one building. The default is a blank workbook."""

    inputs: Row = field(default_factory=dict)
    hazard: Sequence[Row] = ()
    curves: Sequence[Row] = ()
    overrides: Mapping[str, float] = field(default_factory=dict)
    measure: Field = PGV
    hazard_origin: Words = ""  # where the hazard table came from, in the user's words
    # What the built-in Japan model rests on, if the hazard table is its curve at the building's place.
    model: Sequence[Assumption] | None = None
    model_warnings: Sequence[Text] = ()
    carried: Mapping[str, CarriedWarnings] = field(default_factory=dict)  # by the table's key
    storey_warnings: Sequence[Text] = ()  # of the table by storey, which the workbook does not hold
    model_source: str = "japan"  # the key of that hazard in HAZARD_SOURCE
    place: SavedPlace | None = None
    replies: ResultTable | None = None  # what was fetched online for the place
    path_count: int = 0  # of its event tree
    # The engine's results that formulas cannot give, by key. They hold until the input changes.
    stored: Mapping[str, float] = field(default_factory=dict)
    report_entries: Mapping[str, Any] = field(default_factory=dict)  # typed into the report, by cell name

    @property
    def address(self) -> str:
        return joined_address(*(self.inputs.get(field.key, "") for field in ADDRESS_PARTS))

    @property
    def hazard_rows(self) -> int:
        return max(_HAZARD_ROWS, len(self.hazard))

    @property
    def curve_rows(self) -> int:
        return max(_CURVE_ROWS, len(self.curves))

    def _own_curves(self, component: str) -> list[list[Row]]:
        """Return the rows of the component's curve as it is, and those after the retrofit."""
        key = CURVE_NAMES[component].key
        names = (self.inputs.get(key), self.inputs.get(RETROFITS[key].key))
        return [self._rows_of_curve(name) for name in names]

    def _rows_of_curve(self, name: str | None) -> list[Row]:
        return [row for row in self.curves if row["curve"] == name]

    @cached_property
    def own_states(self) -> dict[str, int]:
        """The most damage states that a curve of the user's can have, by component."""
        usual = dict.fromkeys(COMPONENTS, 1) | {"structure": len(STATES)}
        return {key: max(count, *map(len, self._own_curves(key))) for key, count in usual.items()}

    @cached_property
    def states(self) -> dict[str, int]:
        """The damage states that each branch has room for."""
        with_equipment = {
            key: max(self.own_states[key], len(EQUIPMENT_STATES)) for key in _EQUIPMENT_BRANCHES
        }
        return self.own_states | with_equipment

    @cached_property
    def foundation_forks(self) -> bool:
        """Whether the tree goes on after foundation damage, which it need not if that loses everything."""
        if self.states["foundation"] > 1:
            return True
        rows = itertools.chain(*self._own_curves("foundation"))
        return any(row.get("loss_low", row.get("loss_ratio")) < 1 for row in rows)

    @cached_property
    def slots(self) -> list[Slot]:
        """Every state that there is room for, branch by branch, in the order of the table of states."""
        slots = []
        for component, count in self.states.items():
            slots += [(component, state) for state in range(count + 1)]
        return slots

    @property
    def damage_slots(self) -> list[Slot]:
        return [(component, state) for component, state in self.slots if state > 0]

    @property
    def listed_room(self) -> int:
        """The most damage states that the branches other than the structure's can have together."""
        own = sum(self.own_states.values()) - self.own_states["structure"]
        return own + max(self.states[key] - self.own_states[key] for key in _EQUIPMENT_BRANCHES)

    def path_room(self, case: Case) -> int:
        """The most paths that the tree can have. The built-in equipment curve is in one branch at most."""
        if case is COMPARISON:
            layouts = [self.own_states]
        else:
            layouts = [self.own_states | {key: self.states[key]} for key in _EQUIPMENT_BRANCHES]
        paths = max(map(_paths_after_foundation, layouts))
        if self.foundation_forks:
            return paths * (self.states["foundation"] + 1)
        return paths + 1

    def step_room(self, case: Case) -> int:
        """The most different ends that the ranges of the paths can have."""
        return 2 * self.path_room(case) - 1


def _paths_after_foundation(states: Mapping[str, int]) -> int:
    """Count the paths that follow one state of the foundation, given each branch's damage states."""
    return math.prod(count + 1 for component, count in states.items() if component != "foundation")
