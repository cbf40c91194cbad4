"""The bodies of the building functions. Each checks its rows as the assessment does, and then computes."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building import losses
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.building.marks import Marks
from eqres_xl.building.pml_basis import AtMotion
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.curves import SiteHazard, probability_of_rate, rate_of_return_period
from eqres_xl.inputs.assessment import metrics
from eqres_xl.inputs.assessment.load import Inputs, build_inputs, check_inputs
from eqres_xl.inputs.assessment.results import main_table
from eqres_xl.inputs.assessment.site_hazard import HazardChoice
from eqres_xl.inputs.buildings.curves import load_curves
from eqres_xl.inputs.buildings.load import Buildings, CheckedBuildings, build_buildings, check_buildings
from eqres_xl.inputs.buildings.loss_model import PART_COSTS
from eqres_xl.inputs.buildings.pml import pml_rule
from eqres_xl.inputs.buildings.warning_rules import warn_of_motion
from eqres_xl.jobs.assess import details
from eqres_xl.running.job import Request
from eqres_xl.spec import building_warnings, curves, results, sites
from eqres_xl.spec.graded_columns import EQRES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

from .building_rows import Rows, all_rows, columns_of, sound_rows, spread, warn
from .cells import ExcelError
from .declare import Call
from .result_columns import chosen_cells

_NO_COST = Text(
    "No cost is given. Give cost_structure with the other parts, or cost_total alone. "
    "EQRES_BUILDING gives ratios with no cost.",
    "再調達価格が空欄です。躯体を含む部位別の価格か、全体の価格（cost_total）を指定してください。"
    "価格なしで損失率を求めるには EQRES_BUILDING を使います。",
)
_NO_PERIOD = Text(
    "Downtime needs a cost or the construction period. Give one of them.",
    "営業停止日数には、再調達価格か工期が必要です。どちらかを指定してください。",
)


def _filled(call: Call, *keys: str) -> Mask:
    rows = np.zeros(call.size, dtype=bool)
    for key in keys:
        if key in call.given:
            rows |= ~np.isnan(call[key])
    return rows


def _require_cost(call: Call, *, unless: Mask | bool = False, message: Text = _NO_COST) -> None:
    """A blank structure's cost beside the other parts' is never read as zero."""
    priced = _filled(call, "cost_structure", "cost_total", "floor_area")
    if not priced.all():
        call.reject(~priced & _filled(call, *PART_COSTS), "cost_structure", _NO_COST, ExcelError.NA)
        call.reject(~priced & np.logical_not(unless), "cost_structure", message, ExcelError.NA)


def _in_money(buildings: Buildings, loss: Floats) -> Floats:
    """Blank where a floor area gave no cost, because the loss model does not read it."""
    return np.where(buildings.has_cost, loss, np.nan)


def _check_shaken(table: Table, request: Request) -> CheckedBuildings:
    return check_buildings(table, load_curves(None, request.findings), request, current_hazard=False)


def _at_pgv(call: Call, work: Callable[[Buildings, Floats, Request], Floats], **fixed: Any) -> Floats:
    """`work(buildings, motion, request)` for the elements that make a sound building."""
    rows = sound_rows(call, columns_of(call, **fixed), _check_shaken)
    if rows is None:
        return np.full(call.size, np.nan)
    buildings, motion = build_buildings(rows.checked, rows.request), rows.table["scenario_pgv"]
    warn_of_motion(buildings, motion, call.constants)
    return spread(call, rows, work(buildings, motion, rows.request), buildings.warning_marks)


def _on_site(call: Call, work: Callable[[Inputs, Request], NDArray[Any]]) -> NDArray[Any]:
    """`work(inputs, request)` for the elements that make a sound building with its hazard."""
    rows = sound_rows(call, columns_of(call), check_inputs)
    if rows is None:
        return np.full(call.size, np.nan)
    inputs = build_inputs(rows.checked, rows.request)
    return spread(call, rows, work(inputs, rows.request), inputs.buildings.warning_marks)


def _all_on_site(call: Call) -> Inputs:
    rows = all_rows(call, columns_of(call), check_inputs)
    inputs = build_inputs(rows.checked, rows.request)
    warn(call, inputs.buildings.warning_marks)
    return inputs


def _check_site(table: Table, request: Request) -> HazardChoice:
    choice = HazardChoice(table, request)
    choice.check(table, _in_pgv(table))
    return choice


def _in_pgv(table: Table) -> NDArray[Any]:
    return np.full(len(table), "pgv", dtype=object)


def _hazards(rows: Rows[HazardChoice], warning_marks: Marks[Text]) -> tuple[SiteHazard, SiteHazard]:
    """On bedrock and at the surface, with no building there."""
    rows.request.findings.check()
    amplification = rows.checked.amplify(_in_pgv(rows.table), warning_marks)
    bedrock = rows.checked.build(warning_marks, Marks(len(rows.table)))
    return bedrock, bedrock._replace(scale=bedrock.scale * amplification)


def pgv(call: Call) -> Floats:
    rows = sound_rows(call, columns_of(call), _check_site)
    if rows is None:
        return np.full(call.size, np.nan)
    warning_marks, rate = Marks[Text](len(rows.table)), rate_of_return_period(rows.table["return_period"])
    bedrock, surface = _hazards(rows, warning_marks)
    rows.checked.warn_of_range(bedrock, rate, warning_marks)
    return spread(call, rows, surface.level_at(rate), warning_marks)


def return_period(call: Call) -> Floats:
    columns = columns_of(call)
    levels = columns.pop("scenario_pgv")  # it is no scenario here, and must not stand in for a hazard
    rows = sound_rows(call, columns, _check_site)
    if rows is None:
        return np.full(call.size, np.nan)
    warning_marks = Marks[Text](len(rows.table))
    bedrock, surface = _hazards(rows, warning_marks)
    rate = surface.rate_at(levels[rows.elements])
    rows.checked.warn_of_range(bedrock, np.where(rate > 0, rate, np.nan), warning_marks)
    with np.errstate(divide="ignore"):
        return spread(call, rows, 1 / probability_of_rate(rate), warning_marks)


def hazard_curve(call: Call) -> ResultTable:
    rows = all_rows(call, columns_of(call), _check_site)
    size, chosen = len(rows.table), call["return_periods"]
    warning_marks = Marks[Text](size)
    surface = _hazards(rows, warning_marks)[1]
    warn(call, warning_marks)
    periods = np.array(details.RETURN_PERIODS if chosen is None else chosen, dtype=float)
    owners, periods = np.repeat(np.arange(size), len(periods)), np.tile(periods, size)
    rates = rate_of_return_period(periods)
    columns = {
        sites.ID: rows.table.ids[owners],
        curves.RETURN_PERIOD: periods,
        curves.ANNUAL_PROBABILITY: 1 / periods,
        curves.RATE: rates,
        results.PGV: surface.take(owners).level_at(rates),
    }
    return ResultTable("hazard_curve", curves.HAZARD.title, columns)


def fragility(call: Call) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(losses.log_motion(call["pgv"] / call["median"]) / call["log_std"]))


def murao(call: Call) -> Floats:
    def curves_of(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        inventory = buildings.inventory
        states = inventory.first[:, STRUCTURE, None] + np.arange(2)
        median = np.exp(inventory.log_median[states] + inventory.log_scale[:, STRUCTURE, None])
        return np.stack([median, inventory.log_std[states]], axis=2).reshape(-1, 4)

    return _at_pgv(call, curves_of, cost_structure=1.0, loss_model=EQRES)


def detail(call: Call, key: str) -> ResultTable:
    if call.given & set(PART_COSTS) and not call.given & {"cost_structure", "cost_total"}:
        raise call.fail("cost_structure", _NO_COST)
    table = next(table for table in details.detail_tables(_all_on_site(call)) if table.key == key)
    annual = () if key == "risk_curve" else ("ael", "rate")
    return replace(table, columns={f: column for f, column in table.columns.items() if f.key not in annual})


def nel(call: Call) -> Floats:
    _require_cost(call)
    return _at_pgv(
        call,
        lambda buildings, motion, _: _in_money(
            buildings, losses.scenario_losses(buildings.inventory, motion).mean
        ),
    )


def downtime(call: Call) -> Floats:
    def days(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        closed = losses.scenario_losses(buildings.inventory, motion).downtime_days
        return np.where(buildings.has_period, closed, np.nan)

    _require_cost(call, unless=_filled(call, "construction_days"), message=_NO_PERIOD)
    return _at_pgv(call, days)


def pml(call: Call) -> Floats:
    def loss(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        rule = pml_rule(buildings, request.constants)
        return _in_money(buildings, losses.pml_at(buildings.inventory, motion, rule))

    _require_cost(call)
    return _at_pgv(call, loss)


def ael(call: Call) -> Floats:
    def mean(inputs: Inputs, request: Request) -> Floats:
        annual = losses.annual_losses(inputs.buildings.inventory, inputs.hazard, inputs.rate)
        return _in_money(inputs.buildings, annual.mean)

    _require_cost(call)
    return _on_site(call, mean)


def required_is(call: Call) -> Floats:
    def lowest(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        basis = AtMotion(motion, pml_rule(buildings, request.constants))
        return metrics.required_is(buildings, basis, request).value

    _require_cost(call, unless=True)
    found = _at_pgv(call, lowest, is_value=1.0)
    call.reject(np.isnan(found), "target_pml_ratio", building_warnings.TARGET_UNREACHABLE)
    return found


def building(call: Call) -> NDArray[Any]:
    def cells(inputs: Inputs, request: Request) -> NDArray[Any]:
        return chosen_cells(call, main_table(inputs, request), default=[results.PML_RATIO.key])

    return _on_site(call, cells)
