"""The buildings table, checked and turned into what the engine takes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.fragility import BY_IS, BY_MURAO, METHODS, InventoryBuilder
from eqres_xl.building.inventory import FOUNDATION, Inventory
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.spec import building_warnings as say
from eqres_xl.spec.building_constants import MURAO_ERA_ENDS
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.building_facts import Described, column, describe, describe_retrofit
from eqres_xl.tables.curves import UserCurves, load_curves
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table

_HUGE_COST = 1e6  # million yen


@dataclass
class Buildings:
    table: Table
    inventory: Inventory
    retrofitted: Inventory  # the same as `inventory` in the rows with no retrofit
    has_retrofit: Mask
    amplification: Floats
    measure: NDArray[Any]  # "pgv" or "pga"
    method: NDArray[Any]  # how the structure is modelled: a key of `fragility.METHODS`
    state_labels: list[Words]  # of the inventory's states
    curves: UserCurves
    on_defaults: Mask  # whether equipment, finish or other has the default median
    cautions: Marks[Text]
    used: Marks[Constant]  # the assumed constants

    @property
    def ids(self) -> NDArray[Any]:
        return self.table.ids

    @cached_property
    def warnings(self) -> list[list[Text]]:
        return self.cautions.by_row()


def load_buildings(
    source: Source | Table,
    curves_source: Source | None,
    constants: Constants,
    findings: Findings,
    spec: TableSpec = BUILDINGS,
    also_check: Callable[[Table, NDArray[Any]], None] | None = None,
) -> Buildings:
    """Raises InputError with all the faults found so far, if there are any.

    `also_check(table, measure)` lets a job add its own faults to the same report.
    """
    table = source if isinstance(source, Table) else read_table(source, spec, findings)
    curves = load_curves(curves_source, findings)
    cautions: Marks[Text] = Marks(len(table))
    used: Marks[Constant] = Marks(len(table))
    before = describe(table, curves, constants, used)
    after, has_retrofit = describe_retrofit(table, before, curves, constants, used)
    if also_check:
        also_check(table, before.measure)
    findings.check()
    built = InventoryBuilder(before.facts, curves.curves, constants, used)
    rebuilt = InventoryBuilder(after.facts, curves.curves, constants, used) if has_retrofit.any() else built
    _warn(table, before, cautions)
    cautions.add(after.piloti_ignored & ~before.piloti_ignored, say.PILOTI_IGNORED)
    cautions.add(after.facts.method != before.facts.method, say.RETROFIT_CHANGES_METHOD)
    facts = before.facts
    on_defaults = facts.one_state & np.isnan(facts.median)
    on_defaults[:, FOUNDATION] = False
    return Buildings(
        table,
        built.inventory,
        rebuilt.inventory,
        has_retrofit,
        site_amplification(column(table, "amplification"), column(table, "avs30"), constants),
        before.measure,
        np.array(METHODS, dtype=object)[facts.method],
        built.labels,
        curves,
        np.asarray(on_defaults.any(axis=1)),
        cautions,
        used,
    )


def _warn(table: Table, described: Described, cautions: Marks[Text]) -> None:
    facts, structure = described.facts, column(table, "structure")
    by_murao = facts.method == BY_MURAO
    cautions.add(by_murao & (facts.year > MURAO_ERA_ENDS[-1]), say.AFTER_1994)
    cautions.add(by_murao & np.isnan(facts.year), say.NO_YEAR)
    cautions.add(by_murao & (structure == "SRC"), say.SRC_AS_RC)
    cautions.add((facts.method == BY_IS) & ((structure == "S") | (structure == "LS")), say.IS_FOR_STEEL)
    cautions.add(described.piloti_ignored, say.PILOTI_IGNORED)
    cautions.add(facts.cost.sum(axis=1) > _HUGE_COST, say.HUGE_COST)
