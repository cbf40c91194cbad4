"""The main table of an assessment, a row for each building. A column is computed when it is first read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.assessment.metrics import Assessment
from eqres_xl.inputs.buildings.columns import column, compact, repeated
from eqres_xl.inputs.buildings.described import described_columns
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.inputs.sites.findings import finding_columns
from eqres_xl.running.job import Request
from eqres_xl.spec import buildings, sites, units
from eqres_xl.spec import results as r
from eqres_xl.spec.building_constants import PML_FACTOR
from eqres_xl.spec.columns import LazyColumns
from eqres_xl.spec.constants import UNPUBLISHED
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_columns import OWNERSHIP
from eqres_xl.spec.graded_constants import STRONG_FACTOR, WEAK_FACTOR
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text

SIDE_BY_SIDE = 4  # buildings, up to which each is shown as a column
Recipes = dict[Field, Callable[[], Any]]

_FEW = (
    *("id", "name", "total_cost", "loss_model", "hazard_source", "fragility_method"),
    *("return_period", "pgv", "pga"),
    *("nel", "nel_ratio", "pml", "pml_ratio", "pml_definition", "pml_ratio_weak", "pml_ratio_strong"),
    *("reported_pml_ratio", "reported_by", "reported_pml_definition", "fit_factor", "unfitted_pml_ratio"),
    *("pml_method", "pml_beta", "pml_exact", "pml_by_factor"),
    *("ael", "ael_ratio", "probable_loss", "downtime_days", "annual_downtime_days", "business_loss"),
)
_MANY = (
    *("id", "name", "total_cost", "loss_model", "return_period", "pgv", "pga"),
    *("nel", "pml", "pml_ratio", "ael", "downtime_days"),
)
_AT_MOTION_ONLY = ("pml_method", "pml_beta", "pml_exact", "pml_by_factor")


def main_table(inputs: Inputs, request: Request) -> ResultTable:
    """Users' formulas refer to these columns by position, so new ones go at the end."""
    assessed, table, loaded = Assessment(inputs, request), inputs.table, inputs.buildings
    present, in_pga = assessed.present, loaded.measure == "pga"
    recipes: dict[Field, Any] = {
        sites.ID: table.ids,
        sites.NAME: column(table, "name"),
        r.TOTAL_COST: lambda: present.total_cost,
        r.PGV: lambda: _only(~in_pga, inputs.motion),
        **_loss_columns(assessed),
        r.REQUIRED_IS: lambda: assessed.required_is.value,
        r.LOWEST_PML_RATIO: lambda: assessed.required_is.lowest_pml / present.total_cost,
        **_retrofit_columns(assessed, loaded),
        r.PGA: lambda: _only(in_pga, inputs.motion),
        buildings.RETURN_PERIOD: lambda: _only(inputs.has_hazard, column(table, "return_period")),
        buildings.SCENARIO_PGV: column(table, "scenario_pgv"),
        sites.AMPLIFICATION: loaded.amplification,
        buildings.CONSTRUCTION_DAYS: lambda: loaded.inventory.construction_days,
        buildings.PML_METHOD: lambda: np.array(losses.PML_METHODS, dtype=object)[inputs.rule.method],
        r.HAZARD_SOURCE: inputs.hazard_source,
        r.FRAGILITY_METHOD: lambda: loaded.method,
        r.ASSUMED: lambda: _assumed_constants(inputs, request),
        sites.WARNINGS: lambda: loaded.warnings,
        r.LOSS_MODEL: lambda: loaded.loss_model,
        sites.LAT: inputs.places.lat,
        sites.LON: inputs.places.lon,
        **inputs.places.columns(),
        OWNERSHIP: loaded.facts.ownership,
        r.PROBABLE_LOSS_RATIO: lambda: assessed.annual.probable_loss / present.total_cost,
        **_certainty_columns(assessed, inputs),
        r.PML_DEFINITION: repeated(inputs.definition, len(table)),
        r.LOSS_PGV: lambda: _only(~in_pga, inputs.loss_motion),
        **described_columns(loaded).recipes,
        **finding_columns(inputs.places),
    }
    for field, recipe in recipes.items():
        if callable(recipe):
            recipes[field] = partial(_finished, field, recipe, loaded)
    return ResultTable(
        "buildings",
        Text("Results", "評価結果"),
        LazyColumns(recipes),
        summary=_summary(inputs),
        layout="record" if len(table) <= SIDE_BY_SIDE else "rows",
    )


def blank_unknown(
    columns: Mapping[Field, Any], loaded: Buildings, rows: Ints | slice = slice(None)
) -> dict[Field, Any]:
    """Blank the money of a building that has no cost, and the days of one that has no period either.

    `rows` gives the building of each of the columns' rows.
    """
    if loaded.has_cost[rows].all():
        return dict(columns)
    blanked = {}
    for field, values in columns.items():
        known = _known(field, loaded)
        blanked[field] = values if known is None else np.where(known[rows], values, np.nan)
    return blanked


def _known(field: Field, loaded: Buildings) -> Mask | None:
    """Return where this result has a value, or None if it always has."""
    if field.key.endswith("business_loss"):
        return loaded.has_period & (loaded.has_cost | (loaded.inventory.daily_loss > 0))
    if field.unit in (units.MONEY, units.MONEY_PER_YEAR) or field is r.BENEFIT_COST_RATIO:
        return loaded.has_cost
    if field.unit in (units.DAYS, units.DAYS_PER_YEAR):
        return loaded.has_period
    return None


def _finished(field: Field, recipe: Callable[[], Any], loaded: Buildings) -> Column:
    values: Column = blank_unknown({field: recipe()}, loaded)[field]
    return compact(values) if isinstance(values, np.ndarray) else values


def _loss_columns(assessed: Assessment) -> Recipes:
    present = assessed.present

    def nel_of(component: int) -> Floats:
        return assessed.nel_by_component[:, component]

    return {
        r.NEL: lambda: present.at_motion.mean,
        r.PML: lambda: assessed.pml,
        r.AEL: lambda: assessed.annual.mean,
        r.NEL_RATIO: lambda: present.at_motion.mean / present.total_cost,
        r.PML_RATIO: lambda: assessed.pml / present.total_cost,
        r.AEL_RATIO: lambda: assessed.annual.mean / present.total_cost,
        r.PROBABLE_LOSS: lambda: assessed.annual.probable_loss,
        r.DOWNTIME_DAYS: lambda: present.at_motion.downtime_days,
        r.ANNUAL_DOWNTIME_DAYS: lambda: assessed.annual.downtime_days,
        r.BUSINESS_LOSS: present.business_loss,
        r.ANNUAL_BUSINESS_LOSS: present.annual_business_loss,
        r.TOTAL_LOSS: lambda: present.at_motion.mean + present.business_loss(),
        r.ANNUAL_TOTAL_LOSS: present.annual_total_loss,
        r.PML_BY_METHOD["beta"]: lambda: present.beta[0],
        r.PML_BY_METHOD["exact"]: lambda: present.at_motion.quantile,
        r.PML_BY_METHOD["factor"]: lambda: losses.factor_pml(present.at_motion, present.rule.factor),
        r.LOSS_STD: lambda: np.sqrt(present.at_motion.variance),
        **{field: partial(nel_of, component) for component, field in enumerate(r.NEL_BY_COMPONENT.values())},
        r.AEL_EXTENSION_SHARE: assessed.extension_share,
    }


def _retrofit_columns(assessed: Assessment, loaded: Buildings) -> Recipes:
    present, after = assessed.present, assessed.after_retrofit
    recipes: Recipes = {
        r.AFTER_RETROFIT["nel"]: lambda: after(assessed.retrofitted.at_motion.mean),
        r.AFTER_RETROFIT["pml"]: lambda: after(assessed.retrofitted.pml),
        r.AFTER_RETROFIT["pml_ratio"]: lambda: after(assessed.retrofitted.pml) / present.total_cost,
        r.AFTER_RETROFIT["ael"]: lambda: after(assessed.retrofitted.annual.mean),
        r.AFTER_RETROFIT["downtime_days"]: lambda: after(assessed.retrofitted.at_motion.downtime_days),
        r.AFTER_RETROFIT["business_loss"]: lambda: after(assessed.retrofitted.business_loss()),
        r.AFTER_RETROFIT["annual_business_loss"]: lambda: after(assessed.retrofitted.annual_business_loss()),
        r.PML_REDUCTION: lambda: assessed.pml - after(assessed.retrofitted.pml),
        r.AEL_REDUCTION: lambda: assessed.annual.mean - after(assessed.retrofitted.annual.mean),
        r.RETROFIT_BENEFIT: lambda: assessed.retrofit_benefit,
        r.BENEFIT_COST_RATIO: lambda: assessed.retrofit_benefit / loaded.retrofit_cost,
    }
    if loaded.has_retrofit.any():
        return recipes
    return dict.fromkeys(recipes, lambda: repeated(np.nan, len(loaded.table)))


def _certainty_columns(assessed: Assessment, inputs: Inputs) -> Recipes:
    """How sure each PML is: on weaker and stronger medians, on other ground, and state by state."""

    def chance(grade: int) -> Floats:
        return np.asarray(assessed.chances[grade])

    return {
        r.PML_RATIO_WEAK: partial(assessed.pml_ratio_with_medians, WEAK_FACTOR),
        r.PML_RATIO_STRONG: partial(assessed.pml_ratio_with_medians, STRONG_FACTOR),
        r.PML_RATIO_FIRM: partial(assessed.pml_ratio_on_ground, inputs.places.firm),
        r.PML_RATIO_SOFT: partial(assessed.pml_ratio_on_ground, inputs.places.soft),
        r.GRADED_PML_RATIO: lambda: inputs.graded_pml_ratio,
        **{field: partial(chance, grade) for grade, field in enumerate(r.CHANCES.values())},
    }


def _summary(inputs: Inputs) -> tuple[str, ...]:
    """The keys of the columns that the console shows."""
    left_out: set[str] = set()
    if not inputs.buildings.inventory.daily_loss.any():
        left_out.add("business_loss")
    if inputs.definition != AT_MOTION:  # one document never mixes the definitions
        left_out.update(_AT_MOTION_ONLY)
    if inputs.table.given("scenario_pgv").all():
        left_out.add("return_period")
    keys = _FEW if len(inputs.table) <= SIDE_BY_SIDE else _MANY
    return tuple(key for key in keys if key not in left_out)


def _only(rows: Mask, values: Floats) -> Floats:
    """Blank the values outside these rows."""
    return values if rows.all() else np.where(rows, values, np.nan)


def _assumed_constants(inputs: Inputs, request: Request) -> list[list[str]]:
    keys: Marks[str] = Marks(len(inputs.table))
    keys.add(inputs.hazard_source == "japan", JAPAN_MODEL.key)
    for constant, rows in inputs.buildings.used.masks.items():
        if request.constants.describe(constant).status not in UNPUBLISHED:
            continue
        if constant is PML_FACTOR:  # every result shows the PML by factor, but few rest on it
            rows = rows & (inputs.rule.method == losses.FACTOR)
        keys.add(rows, constant.key)
    return keys.by_row()
