"""Every building's results, as columns by their fields."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building import losses, retrofit
from eqres_xl.building.facts import WOOD
from eqres_xl.building.inventory import Inventory
from eqres_xl.building.models.model import BY_IS_CURVE
from eqres_xl.building.pml_basis import PmlBasis
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.jobs.assess import rules
from eqres_xl.jobs.assess.blocks import by_blocks
from eqres_xl.jobs.assess.inputs import Inputs
from eqres_xl.jobs.buildings.columns import repeated
from eqres_xl.jobs.buildings.load import Buildings
from eqres_xl.jobs.buildings.pml_cautions import COLLAPSE_RULES, PML_RULES, Collapse, Pml
from eqres_xl.jobs.buildings.rules import apply_rules
from eqres_xl.jobs.job import Request
from eqres_xl.spec import building_constants as known
from eqres_xl.spec import results as r
from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.graded_constants import STRONG_FACTOR, WEAK_FACTOR
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import BLANK, Text

Columns = dict[Field, NDArray[Any]]

_NO_BETA = Field("no_beta", BLANK, "flag")
_IS_NEEDS_PGV = Text(
    "The curves by Is value are in PGV, so no required Is can be found for a building in PGA. "
    "Leave it blank.",
    "Is値による曲線は最大速度に対するものなので、最大加速度で評価する建物の必要Is値は求められません。"
    "空欄にしてください。",
)


def present_metrics(inputs: Inputs, request: Request) -> Columns:
    """Money is as the inventory has it; `in_known_terms` blanks what is no money."""
    progress = request.stage(Text("Assessing buildings", "建物を評価中"))
    cautions, by_beta = inputs.buildings.cautions, inputs.rule.method == losses.BETA
    columns = by_blocks(len(inputs.table), partial(_metrics, inputs.buildings.inventory, inputs), progress)
    fell_back = columns.pop(_NO_BETA)
    if inputs.definition == AT_MOTION:
        apply_rules(PML_RULES, Pml(columns[r.NEL], columns[r.PML], by_beta, fell_back), cautions)
    apply_rules(
        rules.ANNUAL_RULES, rules.Annual(inputs.hazard_source, columns[r.AEL_EXTENSION_SHARE]), cautions
    )
    return columns


def certainty_metrics(inputs: Inputs) -> Columns:
    """How sure each PML is: on weaker and stronger medians, on other ground, and state by state."""
    firm, soft = _other_ground(inputs, inputs.places.firm), _other_ground(inputs, inputs.places.soft)
    columns = by_blocks(len(inputs.table), partial(_certainty, inputs, firm, soft))
    if inputs.definition == AT_MOTION:
        collapse = Collapse(columns[r.CHANCES["collapse"]], inputs.buildings.models.one_whole, inputs.rule)
        apply_rules(COLLAPSE_RULES, collapse, inputs.buildings.cautions)
    return columns


def _other_ground(inputs: Inputs, amplification: Floats) -> Floats:
    """The factor on each building's motion, on ground of this amplification. NaN where there is none."""
    if np.isnan(amplification).all():
        return repeated(np.nan, len(amplification))
    factor = inputs.buildings.loss_amplification(amplification) / inputs.sites.amplification
    given_at_surface = inputs.table.given("scenario_pgv") & (inputs.definition == AT_MOTION)
    return np.where(given_at_surface, np.nan, factor)


def _certainty(inputs: Inputs, firm: Floats, soft: Floats, block: slice) -> Columns:
    inventory, basis = inputs.buildings.inventory.take(block), inputs.basis.take(block)
    total = inventory.total_cost

    def on_ground(factor: Floats) -> Floats:
        ratio = np.full(len(factor), np.nan)
        if len(rows := np.flatnonzero(~np.isnan(factor))):
            ratio[rows] = basis.take(rows).times(factor[rows]).pml(inventory.take(rows)) / total[rows]
        return ratio

    chances = losses.grade_chances(inventory, inputs.buildings.state_grades, inputs.loss_motion[block])
    return {
        r.PML_RATIO_WEAK: basis.times(1 / WEAK_FACTOR).pml(inventory) / total,
        r.PML_RATIO_STRONG: basis.times(1 / STRONG_FACTOR).pml(inventory) / total,
        r.PML_RATIO_FIRM: on_ground(firm[block]),
        r.PML_RATIO_SOFT: on_ground(soft[block]),
        r.GRADED_PML_RATIO: inputs.graded_pml_ratio[block],
        **dict(zip(r.CHANCES.values(), chances, strict=True)),
    }


def in_known_terms(columns: Columns, buildings: Buildings, rows: Ints | slice = slice(None)) -> Columns:
    """With money blank for a building that has no cost, and days for one that has no period either.

    `rows` gives the building of each of the columns' rows.
    """
    priced, timed = buildings.priced[rows], buildings.timed[rows]
    if priced.all():
        return columns
    with_business = timed & (priced | (buildings.inventory.daily_loss[rows] > 0))

    def known_in(field: Field) -> Mask | None:
        if field.key.endswith("business_loss"):
            return with_business
        if field.unit in (units.MONEY, units.MONEY_PER_YEAR) or field is r.BENEFIT_COST_RATIO:
            return priced
        return timed if field.unit in (units.DAYS, units.DAYS_PER_YEAR) else None

    return {
        field: values if (mask := known_in(field)) is None else np.where(mask, values, np.nan)
        for field, values in columns.items()
    }


def _metrics(inventory: Inventory, inputs: Inputs, rows: Ints | slice) -> Columns:
    """The results of these rows of an inventory, and under _NO_BETA where no beta distribution fits."""
    inventory, rule, hazard = inventory.take(rows), inputs.rule.take(rows), inputs.hazard
    hazard = hazard._replace(curve=hazard.curve[rows], scale=hazard.scale[rows])
    shaken = losses.scenario_losses(inventory, inputs.loss_motion[rows], rule.confidence)
    beta, fell_back = losses.beta_pml(shaken)
    by_method = [beta, shaken.quantile, losses.factor_pml(shaken, rule.factor)]
    pml, total = np.choose(rule.method, by_method), shaken.total_cost
    if inputs.definition != AT_MOTION:
        pml = inputs.basis.take(rows).pml(inventory)
    annual = np.array(losses.annual_losses(inventory, hazard, inputs.rate[rows]))
    ael, extended, days, probable = np.where(inputs.has_hazard[rows], annual, np.nan)
    business, annual_business = (closed * inventory.daily_loss for closed in (shaken.downtime_days, days))
    return {
        r.NEL: shaken.mean,
        r.PML: pml,
        r.AEL: ael,
        r.NEL_RATIO: shaken.mean / total,
        r.PML_RATIO: pml / total,
        r.AEL_RATIO: ael / total,
        r.PROBABLE_LOSS: probable,
        r.DOWNTIME_DAYS: shaken.downtime_days,
        r.ANNUAL_DOWNTIME_DAYS: days,
        r.BUSINESS_LOSS: business,
        r.ANNUAL_BUSINESS_LOSS: annual_business,
        r.TOTAL_LOSS: shaken.mean + business,
        r.ANNUAL_TOTAL_LOSS: ael + annual_business,
        **{r.PML_BY_METHOD[key]: values for key, values in zip(losses.PML_METHODS, by_method, strict=True)},
        r.LOSS_STD: np.sqrt(shaken.variance),
        **dict(zip(r.NEL_BY_COMPONENT.values(), shaken.by_component.T, strict=True)),
        r.AEL_EXTENSION_SHARE: extended / np.where(ael > 0, ael, 1.0),
        _NO_BETA: fell_back,
    }


def retrofit_metrics(inputs: Inputs, before: Columns, request: Request) -> Columns:
    buildings, table = inputs.buildings, inputs.table
    fields = (
        *r.AFTER_RETROFIT.values(),
        r.PML_REDUCTION,
        r.AEL_REDUCTION,
        r.RETROFIT_BENEFIT,
        r.BENEFIT_COST_RATIO,
    )
    if not len(rows := np.flatnonzero(buildings.has_retrofit)):
        return dict.fromkeys(fields, repeated(np.nan, len(table)))
    progress = request.stage(Text("Assessing retrofits", "補強後を評価中"))
    found = by_blocks(len(rows), lambda block: _metrics(buildings.retrofitted, inputs, rows[block]), progress)
    by_key = {field.key: values for field, values in found.items()}

    def after(key: str) -> Floats:
        values = np.full(len(table), np.nan)
        values[rows] = by_key[key]
        return values

    life, discount = (
        buildings.traced.with_default(table[constant.key], buildings.has_retrofit, constant)
        for constant in (known.RETROFIT_LIFE, known.DISCOUNT_RATE)
    )
    saved = before[r.ANNUAL_TOTAL_LOSS] - after("annual_total_loss")
    benefit = saved * retrofit.annuity_factor(discount, life)
    apply_rules(rules.RETROFIT_RULES, rules.Retrofit(before[r.NEL], after("nel")), buildings.cautions)
    return {
        **{field: after(key) for key, field in r.AFTER_RETROFIT.items()},
        r.PML_REDUCTION: before[r.PML] - after("pml"),
        r.AEL_REDUCTION: before[r.AEL] - after("ael"),
        r.RETROFIT_BENEFIT: benefit,
        r.BENEFIT_COST_RATIO: benefit / buildings.retrofit_cost,
    }


def target_metrics(buildings: Buildings, basis: PmlBasis, request: Request) -> Columns:
    table = buildings.table
    if not table.given("target_pml_ratio").any():
        return dict.fromkeys((r.REQUIRED_IS, r.LOWEST_PML_RATIO), repeated(np.nan, len(table)))
    target, total = table["target_pml_ratio"], buildings.inventory.total_cost
    wanted = ~np.isnan(target)
    table.reject(wanted & (buildings.measure == "pga"), "target_pml_ratio", _IS_NEEDS_PGV)
    request.findings.check()
    wooden = buildings.facts.structure == WOOD
    wanted &= ~wooden
    value, lowest = np.full((2, len(table)), np.nan)
    for model, in_model in buildings.models.rows.items():
        if len(rows := np.flatnonzero(wanted & in_model)):
            value[rows], lowest[rows] = retrofit.required_is(
                buildings.inventory.take(rows),
                by_is=buildings.traced.curve(model.curves[BY_IS_CURVE], wanted & in_model),
                basis=basis.take(rows),
                target=(target * total)[rows],
                strength=buildings.strength[rows],
            )
    apply_rules(rules.TARGET_RULES, rules.Target(~np.isnan(target), wooden, value), buildings.cautions)
    return {r.REQUIRED_IS: value, r.LOWEST_PML_RATIO: lowest / total}
