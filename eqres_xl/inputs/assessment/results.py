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
from eqres_xl.spec import results, sites, units
from eqres_xl.spec.building_constants import PML_FACTOR
from eqres_xl.spec.buildings import CONSTRUCTION_DAYS, PML_METHOD, RETURN_PERIOD, SCENARIO_PGV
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

_SUMMARY_OF_FEW = (
    *("id", "name", "total_cost", "loss_model", "hazard_source", "fragility_method"),
    *("return_period", "pgv", "pga"),
    *("nel", "nel_ratio", "pml", "pml_ratio", "pml_definition", "pml_ratio_weak", "pml_ratio_strong"),
    *("reported_pml_ratio", "reported_by", "reported_pml_definition", "fit_factor", "unfitted_pml_ratio"),
    *("pml_method", "pml_beta", "pml_exact", "pml_by_factor"),
    *("ael", "ael_ratio", "probable_loss", "downtime_days", "annual_downtime_days", "business_loss"),
)
_SUMMARY_OF_MANY = (
    *("id", "name", "total_cost", "loss_model", "return_period", "pgv", "pga"),
    *("nel", "pml", "pml_ratio", "ael", "downtime_days"),
)
_AT_MOTION_ONLY = ("pml_method", "pml_beta", "pml_exact", "pml_by_factor")


def main_table(inputs: Inputs, request: Request) -> ResultTable:
    """Return the table of results. Formulas refer to its columns by position, so new ones go at the end."""
    table, buildings = inputs.table, inputs.buildings
    assessment = Assessment(inputs, request)
    present = assessment.present
    in_pga = buildings.measure == "pga"
    recipes: dict[Field, Any] = {
        sites.ID: table.ids,
        sites.NAME: column(table, "name"),
        results.TOTAL_COST: lambda: present.total_cost,
        results.PGV: lambda: _blank_outside(~in_pga, inputs.motion),
        **_loss_columns(assessment),
        results.REQUIRED_IS: lambda: assessment.required_is.value,
        results.LOWEST_PML_RATIO: lambda: assessment.required_is.lowest_pml / present.total_cost,
        **_retrofit_columns(assessment, buildings),
        results.PGA: lambda: _blank_outside(in_pga, inputs.motion),
        RETURN_PERIOD: lambda: _blank_outside(inputs.has_hazard, column(table, "return_period")),
        SCENARIO_PGV: column(table, "scenario_pgv"),
        sites.AMPLIFICATION: buildings.amplification,
        CONSTRUCTION_DAYS: lambda: buildings.inventory.construction_days,
        PML_METHOD: lambda: np.array(losses.PML_METHODS, dtype=object)[inputs.rule.method],
        results.HAZARD_SOURCE: inputs.hazard_source,
        results.FRAGILITY_METHOD: lambda: buildings.method,
        results.ASSUMED: lambda: _assumed_constants(inputs, request),
        sites.WARNINGS: lambda: buildings.warnings,
        results.LOSS_MODEL: lambda: buildings.loss_model,
        sites.LAT: inputs.places.lat,
        sites.LON: inputs.places.lon,
        **inputs.places.columns(),
        OWNERSHIP: buildings.facts.ownership,
        results.PROBABLE_LOSS_RATIO: lambda: assessment.annual.probable_loss / present.total_cost,
        **_certainty_columns(assessment, inputs),
        results.PML_DEFINITION: repeated(inputs.definition, len(table)),
        results.LOSS_PGV: lambda: _blank_outside(~in_pga, inputs.loss_motion),
        **described_columns(buildings).recipes,
        **finding_columns(inputs.places),
    }
    for field, recipe in recipes.items():
        if callable(recipe):
            recipes[field] = partial(_compute_column, field, recipe, buildings)
    return ResultTable(
        "buildings",
        Text("Results", "評価結果"),
        LazyColumns(recipes),
        summary=_summary(inputs),
        layout="record" if len(table) <= SIDE_BY_SIDE else "rows",
    )


def blank_unknown(
    columns: Mapping[Field, Any], buildings: Buildings, rows: Ints | slice = slice(None)
) -> dict[Field, Any]:
    """Blank the money of a building that has no cost, and the days of one that has no period either.

    `rows` gives the building of each of the columns' rows.
    """
    if buildings.has_cost[rows].all():
        return dict(columns)
    blanked = dict(columns)
    for field, values in columns.items():
        has_value = _rows_with_value(field, buildings)
        if has_value is not None:
            blanked[field] = np.where(has_value[rows], values, np.nan)
    return blanked


def _rows_with_value(field: Field, buildings: Buildings) -> Mask | None:
    """Return where this result has a value, or None if it always has."""
    if field.key.endswith("business_loss"):
        return buildings.has_period & (buildings.has_cost | (buildings.inventory.daily_loss > 0))
    if field.unit in (units.MONEY, units.MONEY_PER_YEAR) or field is results.BENEFIT_COST_RATIO:
        return buildings.has_cost
    if field.unit in (units.DAYS, units.DAYS_PER_YEAR):
        return buildings.has_period
    return None


def _compute_column(field: Field, recipe: Callable[[], Any], buildings: Buildings) -> Column:
    values: Column = blank_unknown({field: recipe()}, buildings)[field]
    if isinstance(values, np.ndarray):
        return compact(values)
    return values


def _loss_columns(assessment: Assessment) -> Recipes:
    present = assessment.present

    def nel_of(component: int) -> Floats:
        return assessment.nel_by_component[:, component]

    return {
        results.NEL: lambda: present.at_motion.mean,
        results.PML: lambda: assessment.pml,
        results.AEL: lambda: assessment.annual.mean,
        results.NEL_RATIO: lambda: present.at_motion.mean / present.total_cost,
        results.PML_RATIO: lambda: assessment.pml / present.total_cost,
        results.AEL_RATIO: lambda: assessment.annual.mean / present.total_cost,
        results.PROBABLE_LOSS: lambda: assessment.annual.probable_loss,
        results.DOWNTIME_DAYS: lambda: present.at_motion.downtime_days,
        results.ANNUAL_DOWNTIME_DAYS: lambda: assessment.annual.downtime_days,
        results.BUSINESS_LOSS: present.business_loss,
        results.ANNUAL_BUSINESS_LOSS: present.annual_business_loss,
        results.TOTAL_LOSS: lambda: present.at_motion.mean + present.business_loss(),
        results.ANNUAL_TOTAL_LOSS: present.annual_total_loss,
        results.PML_BY_METHOD["beta"]: lambda: present.beta[0],
        results.PML_BY_METHOD["exact"]: lambda: present.at_motion.quantile,
        results.PML_BY_METHOD["factor"]: lambda: losses.factor_pml(present.at_motion, present.rule.factor),
        results.LOSS_STD: lambda: np.sqrt(present.at_motion.variance),
        **{
            field: partial(nel_of, component)
            for component, field in enumerate(results.NEL_BY_COMPONENT.values())
        },
        results.AEL_EXTENSION_SHARE: assessment.extension_share,
    }


def _retrofit_columns(assessment: Assessment, buildings: Buildings) -> Recipes:
    present, after = assessment.present, assessment.after_retrofit
    recipes: Recipes = {
        results.AFTER_RETROFIT["nel"]: lambda: after(assessment.retrofitted.at_motion.mean),
        results.AFTER_RETROFIT["pml"]: lambda: after(assessment.retrofitted.pml),
        results.AFTER_RETROFIT["pml_ratio"]: lambda: after(assessment.retrofitted.pml) / present.total_cost,
        results.AFTER_RETROFIT["ael"]: lambda: after(assessment.retrofitted.annual.mean),
        results.AFTER_RETROFIT["downtime_days"]: lambda: after(
            assessment.retrofitted.at_motion.downtime_days
        ),
        results.AFTER_RETROFIT["business_loss"]: lambda: after(assessment.retrofitted.business_loss()),
        results.AFTER_RETROFIT["annual_business_loss"]: lambda: after(
            assessment.retrofitted.annual_business_loss()
        ),
        results.PML_REDUCTION: lambda: assessment.pml - after(assessment.retrofitted.pml),
        results.AEL_REDUCTION: lambda: assessment.annual.mean - after(assessment.retrofitted.annual.mean),
        results.RETROFIT_BENEFIT: lambda: assessment.retrofit_benefit,
        results.BENEFIT_COST_RATIO: lambda: assessment.retrofit_benefit / buildings.retrofit_cost,
    }
    if buildings.has_retrofit.any():
        return recipes
    return dict.fromkeys(recipes, lambda: repeated(np.nan, len(buildings.table)))


def _certainty_columns(assessment: Assessment, inputs: Inputs) -> Recipes:
    """Return the columns on how sure each PML is: on other medians, on other ground, and state by state."""

    def chance(grade: int) -> Floats:
        return np.asarray(assessment.chances[grade])

    return {
        results.PML_RATIO_WEAK: partial(assessment.pml_ratio_with_medians, WEAK_FACTOR),
        results.PML_RATIO_STRONG: partial(assessment.pml_ratio_with_medians, STRONG_FACTOR),
        results.PML_RATIO_FIRM: partial(assessment.pml_ratio_on_ground, inputs.places.firm),
        results.PML_RATIO_SOFT: partial(assessment.pml_ratio_on_ground, inputs.places.soft),
        results.GRADED_PML_RATIO: lambda: inputs.graded_pml_ratio,
        **{field: partial(chance, grade) for grade, field in enumerate(results.CHANCES.values())},
    }


def _summary(inputs: Inputs) -> tuple[str, ...]:
    """Return the keys of the columns that the console shows."""
    left_out: set[str] = set()
    if not inputs.buildings.inventory.daily_loss.any():
        left_out.add("business_loss")
    if inputs.definition != AT_MOTION:  # one document never mixes the definitions
        left_out.update(_AT_MOTION_ONLY)
    if inputs.table.given("scenario_pgv").all():
        left_out.add("return_period")
    keys = _SUMMARY_OF_FEW if len(inputs.table) <= SIDE_BY_SIDE else _SUMMARY_OF_MANY
    return tuple(key for key in keys if key not in left_out)


def _blank_outside(rows: Mask, values: Floats) -> Floats:
    """Blank the values outside these rows."""
    return values if rows.all() else np.where(rows, values, np.nan)


def _assumed_constants(inputs: Inputs, request: Request) -> list[list[str]]:
    """Return, for each building, the keys of the unpublished constants that its results rest on."""
    keys: Marks[str] = Marks(len(inputs.table))
    keys.add(inputs.hazard_source == "japan", JAPAN_MODEL.key)
    for constant, rows in inputs.buildings.used.masks.items():
        if request.constants.describe(constant).status not in UNPUBLISHED:
            continue
        if constant is PML_FACTOR:  # every result shows the PML by factor, but few rest on it
            rows = rows & (inputs.rule.method == losses.FACTOR)
        keys.add(rows, constant.key)
    return keys.by_row()
