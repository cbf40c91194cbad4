"""The buildings table, checked and then turned into what the engine takes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.facts import METHODS, Facts, ModelChoice
from eqres_xl.building.fragility import model_buildings
from eqres_xl.building.inventory import STRUCTURE, Inventory
from eqres_xl.building.losses import PML_METHODS, PmlRule
from eqres_xl.building.marks import Marks
from eqres_xl.building.models import MODELS
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.inputs.buildings.columns import column, compact, repeated
from eqres_xl.inputs.buildings.costs import read_costs
from eqres_xl.inputs.buildings.curves import UserCurves
from eqres_xl.inputs.buildings.design import Design, read_design
from eqres_xl.inputs.buildings.facts import Described, describe, describe_retrofit
from eqres_xl.inputs.buildings.loss_model import check_model, choose_models, warn_of_unread_constants
from eqres_xl.inputs.buildings.storey_table import Storeys, apply_storey_table
from eqres_xl.inputs.buildings.warning_rules import warn_of_facts
from eqres_xl.running.job import Request
from eqres_xl.spec.building_constants import PML_CONFIDENCE, PML_FACTOR
from eqres_xl.spec.constants import Constant, Constants
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.table import Table


@dataclass(frozen=True)
class CheckedBuildings:
    """The buildings table as it was read and checked, before it is modelled."""

    table: Table
    curves: UserCurves
    storeys: Storeys | None
    design: Design
    estimated_cost: Mask
    before: Described
    after: Described  # the same as `before` in the rows with no retrofit
    has_retrofit: Mask
    traced: TracedConstants


class Fit(NamedTuple):
    """How buildings were fitted to their reported PMLs. Blank for a building that has none."""

    definition: NDArray[Any]
    factor: Floats  # on all its medians
    unfitted_pml_ratio: Floats  # by that definition


@dataclass(kw_only=True)
class Buildings:
    """The n buildings of a table, with the inventory that the engine takes. Arrays have shape (n,)."""

    table: Table
    facts: Facts
    design: Design
    storeys: Storeys | None
    inventory: Inventory  # its money is the owner's share
    retrofitted: Inventory  # the same as `inventory` in the rows with no retrofit
    has_retrofit: Mask
    estimated_cost: Mask  # from the floor area
    amplification: Floats  # linear, as results report it; losses take `loss_amplification`
    measure: NDArray[Any]  # "pgv" or "pga"
    state_labels: list[Words]  # of the inventory's states
    state_grades: Ints  # of the inventory's states: positions in GRADES, or NO_GRADE
    strength: Floats  # the factor on the structure's medians that stays when its Is value changes
    fit: Fit
    curves: UserCurves
    warning_marks: Marks[Text]
    traced: TracedConstants

    @property
    def ids(self) -> NDArray[Any]:
        return self.table.ids

    @property
    def models(self) -> ModelChoice:
        return self.facts.models

    @property
    def used(self) -> Marks[Constant]:
        """The constants that each building rests on."""
        return self.traced.used

    @property
    def has_cost(self) -> Mask:
        """True where there is a cost. Elsewhere the inventory's losses are ratios."""
        return self.facts.has_cost

    @property
    def has_period(self) -> Mask:
        """True where there is a cost or a construction period. Elsewhere downtime is unknown."""
        return np.asarray(self.has_cost | ~np.isnan(self.facts.construction_days))

    @cached_property
    def loss_model(self) -> NDArray[Any]:
        """Each building's loss model: a key of MODELS."""
        names = np.empty(len(self.table), dtype=object)
        for model, rows in self.models.rows.items():
            names[rows] = model.key
        return compact(names)

    @cached_property
    def method(self) -> NDArray[Any]:
        """How the structure is modelled: a key of METHODS."""
        return np.array(METHODS, dtype=object)[self.facts.method]

    @cached_property
    def pml_rule(self) -> PmlRule:
        """How each building's PML is read from its losses. A blank method is that of its loss model."""
        table = self.table
        method = np.zeros(len(table), dtype=np.int8)
        for model, rows in self.models.rows.items():
            method[rows] = PML_METHODS.index(model.pml_method)
        if table.given("pml_method").any():
            for position, key in enumerate(PML_METHODS):
                method[table["pml_method"] == key] = position
        all_rows = np.ones(len(table), dtype=bool)
        factor = self.traced.with_default(column(table, "pml_factor"), all_rows, PML_FACTOR)
        return PmlRule(method, compact(factor), self.traced.constants[PML_CONFIDENCE])

    @cached_property
    def retrofit_cost(self) -> Floats:
        """The owner's share of each retrofit's cost, in million yen."""
        return np.asarray(column(self.table, "retrofit_cost") * self.facts.ownership)

    @cached_property
    def warnings(self) -> list[list[Text]]:
        """Each building's warnings. Read it last, since it is not updated afterwards."""
        return self.warning_marks.by_row()

    def loss_amplification(self, amplification: Floats | None = None) -> Floats:
        """Return the factor from a bedrock motion to the one at which each building's curves are read.

        It is the amplification, by default the building's own, times its loss model's factor for soft ground.
        """
        linear = self.amplification if amplification is None else amplification
        effective = np.array(linear, dtype=float)
        for model, rows in self.models.rows.items():
            effective[rows] *= model.soft_ground(self.facts, rows, linear, self.traced)[rows]
        return effective

    def apply_fit(self, fit: Fit) -> None:
        """Multiply each fitted building's medians, before and after any retrofit, by its factor."""
        factor = np.where(np.isnan(fit.factor), 1.0, fit.factor)
        self.inventory = self.inventory.scaled(factor)
        self.retrofitted = self.retrofitted.scaled(factor)
        self.strength = self.strength * factor
        self.fit = fit

    def under_model(self, key: str) -> Inventory:
        """Model every building under this loss model, for comparison. Its constants do not count as used."""
        size = len(self.table)
        cost = self.facts.cost.copy()
        cost[~cost.any(axis=1), STRUCTURE] = 1.0  # so that the losses of a building with no cost are ratios
        models = ModelChoice(size, {MODELS[key]: np.ones(size, dtype=bool)})
        facts = replace(self.facts, cost=cost, models=models)
        untraced = TracedConstants(Constants(self.traced.constants.overrides), Marks(size))
        return model_buildings(facts, self.curves.curves, untraced).inventory


def check_buildings(
    table: Table,
    curves: UserCurves,
    request: Request,
    *,
    current_hazard: Mask | bool,
    needs_loss: bool = True,
) -> CheckedBuildings:
    """Check the buildings table. Its errors are recorded in the request's findings, and not raised.

    `current_hazard` marks the rows whose hazard is the Japan model's or J-SHIS's. `needs_loss` is false for a
    job that has results, such as outage, for a building that has no loss to compute.
    """
    storeys = apply_storey_table(table, request)
    models = choose_models(table, request, current_hazard)
    check_model(table, models, request, needs_loss=needs_loss)
    traced = TracedConstants(request.constants, Marks(len(table)))
    costs = read_costs(table, models, traced, needs_loss=needs_loss)
    design = read_design(table, models.takes_design)
    before = describe(table, models, costs, design, curves, traced)
    after, has_retrofit = describe_retrofit(table, before, curves, traced)
    return CheckedBuildings(
        table, curves, storeys, design, costs.estimated, before, after, has_retrofit, traced
    )


def build_buildings(checked: CheckedBuildings, request: Request) -> Buildings:
    """Model the buildings before and after their retrofits. Raise InputError if any error has been found."""
    request.findings.check()
    table, own_curves = checked.table, checked.curves.curves
    before = model_buildings(checked.before.facts, own_curves, checked.traced)
    after = before
    if checked.has_retrofit.any():
        after = model_buildings(checked.after.facts, own_curves, checked.traced)
    warn_of_unread_constants(table, checked.before.facts.models, request)
    amplification = site_amplification(
        column(table, "amplification"), column(table, "avs30"), request.constants
    )
    blank = repeated(np.nan, len(table))
    return Buildings(
        table=table,
        facts=checked.before.facts,
        design=checked.design,
        storeys=checked.storeys,
        inventory=before.inventory,
        retrofitted=after.inventory,
        has_retrofit=checked.has_retrofit,
        estimated_cost=checked.estimated_cost,
        amplification=amplification,
        measure=checked.before.measure,
        state_labels=before.labels,
        state_grades=before.grades,
        strength=compact(before.strength),
        fit=Fit(repeated("", len(table)), blank, blank),
        curves=checked.curves,
        warning_marks=warn_of_facts(checked),
        traced=checked.traced,
    )
