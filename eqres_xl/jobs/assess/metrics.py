"""Every building's results, as columns by their fields."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building import losses, retrofit
from eqres_xl.building.fragility import is_curve, with_default
from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Ints, Progress
from eqres_xl.hazard.curves import SiteHazard
from eqres_xl.jobs.assess.inputs import Inputs
from eqres_xl.jobs.job import Request
from eqres_xl.spec import building_constants as known
from eqres_xl.spec import building_warnings as say
from eqres_xl.spec import results as r
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.buildings import Buildings

Columns = dict[Field, NDArray[Any]]

_IS_NEEDS_PGV = Text(
    "The curves by Is value are in PGV, so no required Is can be found for a building in PGA. "
    "Leave it blank.",
    "Is値による曲線は最大速度に対するものなので、最大加速度で評価する建物の必要Is値は求められません。"
    "空欄にしてください。",
)


def present_metrics(inputs: Inputs, request: Request) -> Columns:
    progress = request.stage(Text("Assessing buildings", "建物を評価中"))
    everyone, cautions = np.arange(len(inputs.table)), inputs.buildings.cautions
    columns, fell_back = _metrics(inputs.buildings.inventory, inputs, everyone, progress)
    cautions.add(fell_back & (inputs.rule.method == losses.BETA) & (columns[r.NEL] > 0), say.BETA_FELL_BACK)
    cautions.add(columns[r.PML] < columns[r.NEL] * (1 - 1e-9), say.PML_BELOW_NEL)
    extended = columns[r.AEL_EXTENSION_SHARE] > known.EXTENSION_SHARE_LIMIT
    cautions.add(extended & (inputs.hazard_source != "aij"), say.MUCH_EXTENSION)
    return columns


def _metrics(
    inventory: Inventory, inputs: Inputs, rows: Ints, progress: Progress
) -> tuple[Columns, NDArray[Any]]:
    """The results of these rows of an inventory, and where no beta distribution fits."""
    inventory, rule, hazard = inventory.take(rows), inputs.rule.take(rows), inputs.hazard.take(rows)
    shaken = losses.scenario_losses(inventory, inputs.motion[rows], rule.confidence)
    beta, fell_back = losses.beta_pml(shaken)
    by_method = [beta, shaken.quantile, losses.factor_pml(shaken, rule.factor)]
    pml, total = np.choose(rule.method, by_method), shaken.total_cost
    ael, extended, days, probable = _annual(inventory, hazard, inputs, rows, progress)
    business, annual_business = (closed * inventory.daily_loss for closed in (shaken.downtime_days, days))
    columns: Columns = {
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
    }
    return columns, fell_back


def _annual(
    inventory: Inventory, hazard: SiteHazard, inputs: Inputs, rows: Ints, progress: Progress
) -> Floats:
    annual = losses.annual_losses(inventory, hazard, inputs.rate[rows], progress)
    return np.where(inputs.has_hazard[rows], np.array(annual), np.nan)


def _spread(values: Floats, rows: Ints, size: int) -> Floats:
    column = np.full(size, np.nan)
    column[rows] = values
    return column


def retrofit_metrics(inputs: Inputs, before: Columns, request: Request) -> Columns:
    buildings, table = inputs.buildings, inputs.table
    rows, size = np.flatnonzero(buildings.has_retrofit), len(table)
    after: Columns = {field: np.full(size, np.nan) for field in before}
    if len(rows):
        progress = request.stage(Text("Assessing retrofits", "補強後を評価中"))
        found = _metrics(buildings.retrofitted, inputs, rows, progress)[0]
        after = {field: _spread(values, rows, size) for field, values in found.items()}
    life, discount = (
        with_default(table[constant.key], buildings.has_retrofit, constant, request.constants, buildings.used)
        for constant in (known.RETROFIT_LIFE, known.DISCOUNT_RATE)
    )
    saved = before[r.ANNUAL_TOTAL_LOSS] - after[r.ANNUAL_TOTAL_LOSS]
    benefit = saved * retrofit.annuity_factor(discount, life)
    buildings.cautions.add(after[r.NEL] > before[r.NEL] * (1 + 1e-9), say.RETROFIT_IS_WORSE)
    by_key = {field.key: values for field, values in after.items()}
    return {
        **{field: by_key[key] for key, field in r.AFTER_RETROFIT.items()},
        r.PML_REDUCTION: before[r.PML] - after[r.PML],
        r.AEL_REDUCTION: before[r.AEL] - after[r.AEL],
        r.RETROFIT_BENEFIT: benefit,
        r.BENEFIT_COST_RATIO: benefit / table["retrofit_cost"],
    }


def target_metrics(buildings: Buildings, motion: Floats, rule: losses.PmlRule, request: Request) -> Columns:
    table, total = buildings.table, buildings.inventory.total_cost
    target = table["target_pml_ratio"]
    wanted = ~np.isnan(target)
    table.reject(wanted & (buildings.measure == "pga"), "target_pml_ratio", _IS_NEEDS_PGV)
    request.findings.check()
    value, lowest = np.full((2, len(table)), np.nan)
    if len(rows := np.flatnonzero(wanted)):
        inventory, by_is = buildings.inventory.take(rows), is_curve(request.constants)
        needed = retrofit.required_is(inventory, by_is, motion[rows], rule.take(rows), (target * total)[rows])
        value[rows], lowest[rows] = needed
        buildings.used.add(wanted, *known.IS_MEDIANS)
        buildings.cautions.add(wanted & np.isnan(value), say.TARGET_UNREACHABLE)
        buildings.cautions.add(value == retrofit.LOWEST_IS, say.TARGET_ALWAYS_MET)
    return {r.REQUIRED_IS: value, r.LOWEST_PML_RATIO: lowest / total}
