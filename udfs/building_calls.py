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
from eqres_xl.inputs.buildings.loss_model import COMPONENT_COSTS
from eqres_xl.inputs.buildings.warning_rules import warn_of_motion
from eqres_xl.jobs.assess import details
from eqres_xl.running.job import Request
from eqres_xl.spec import building_warnings, curves, results, sites
from eqres_xl.spec.graded_columns import EQRES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

from .building_rows import Rows, all_rows, columns_of, to_elements, valid_rows, warn
from .cells import ExcelError
from .declare import Call
from .result_columns import chosen_cells

_NO_COST = Text(
    "No cost is given. Give cost_structure with the other components, or cost_total alone. "
    "EQRES_BUILDING gives ratios with no cost.",
    "再調達価格が空欄です。躯体を含む部位別の価格か、全体の価格（cost_total）を指定してください。"
    "価格なしで損失率を求めるには EQRES_BUILDING を使います。",
)
_NO_PERIOD = Text(
    "Downtime needs a cost or the construction period. Give one of them.",
    "営業停止日数には、再調達価格か工期が必要です。どちらかを指定してください。",
)


def _any_filled(call: Call, *keys: str) -> Mask:
    """Return True for the elements that have a number in any of these arguments."""
    rows = np.zeros(call.size, dtype=bool)
    for key in keys:
        if key in call.given:
            rows |= ~np.isnan(call[key])
    return rows


def _require_cost(call: Call, *, unless: Mask | bool = False, message: Text = _NO_COST) -> None:
    """Reject the elements that have no cost, except where `unless` is True.

    A blank cost of the structure beside the other components' is always rejected, and never read as zero.
    """
    has_cost = _any_filled(call, "cost_structure", "cost_total", "floor_area")
    if not has_cost.all():
        call.reject(
            ~has_cost & _any_filled(call, *COMPONENT_COSTS), "cost_structure", _NO_COST, ExcelError.NA
        )
        call.reject(~has_cost & np.logical_not(unless), "cost_structure", message, ExcelError.NA)


def _in_money(buildings: Buildings, loss: Floats) -> Floats:
    """Return the loss, or NaN where a floor area gave no cost because the loss model does not read it."""
    return np.where(buildings.has_cost, loss, np.nan)


def _check_without_hazard(table: Table, request: Request) -> CheckedBuildings:
    return check_buildings(table, load_curves(None, request.findings), request, current_hazard=False)


def _at_pgv(call: Call, work: Callable[[Buildings, Floats, Request], Floats], **fixed: Any) -> Floats:
    """Return `work(buildings, motion, request)` for the elements that make a valid building."""
    rows = valid_rows(call, columns_of(call, **fixed), _check_without_hazard)
    if rows is None:
        return np.full(call.size, np.nan)
    buildings = build_buildings(rows.checked, rows.request)
    motion = rows.table["scenario_pgv"]
    warn_of_motion(buildings, motion, call.constants)
    return to_elements(call, rows, work(buildings, motion, rows.request), buildings.warning_marks)


def _on_site(call: Call, work: Callable[[Inputs, Request], NDArray[Any]]) -> NDArray[Any]:
    """Return `work(inputs, request)` for the elements that make a valid building with its hazard."""
    rows = valid_rows(call, columns_of(call), check_inputs)
    if rows is None:
        return np.full(call.size, np.nan)
    inputs = build_inputs(rows.checked, rows.request)
    return to_elements(call, rows, work(inputs, rows.request), inputs.buildings.warning_marks)


def _all_on_site(call: Call) -> Inputs:
    """Return the assessment's inputs for a function that spills a table."""
    rows = all_rows(call, columns_of(call), check_inputs)
    inputs = build_inputs(rows.checked, rows.request)
    warn(call, inputs.buildings.warning_marks)
    return inputs


def _check_site(table: Table, request: Request) -> HazardChoice:
    choice = HazardChoice(table, request)
    choice.check(table, _in_pgv(table))
    return choice


def _in_pgv(table: Table) -> NDArray[Any]:
    """Return each row's measure of motion, which is always PGV here."""
    return np.full(len(table), "pgv", dtype=object)


def _hazards(rows: Rows[HazardChoice], warning_marks: Marks[Text]) -> tuple[SiteHazard, SiteHazard]:
    """Return the sites' hazard on bedrock and at the surface, with no building there."""
    rows.request.findings.check()
    amplification = rows.checked.amplify(_in_pgv(rows.table), warning_marks)
    bedrock = rows.checked.build(warning_marks, Marks(len(rows.table)))
    return bedrock, bedrock._replace(scale=bedrock.scale * amplification)


def pgv(call: Call) -> Floats:
    """Return the surface PGV (cm/s) of each element's return period."""
    rows = valid_rows(call, columns_of(call), _check_site)
    if rows is None:
        return np.full(call.size, np.nan)
    warning_marks = Marks[Text](len(rows.table))
    rate = rate_of_return_period(rows.table["return_period"])
    bedrock, surface = _hazards(rows, warning_marks)
    rows.checked.warn_of_range(bedrock, rate, warning_marks)
    return to_elements(call, rows, surface.level_at(rate), warning_marks)


def return_period(call: Call) -> Floats:
    """Return the return period (years) of each element's surface PGV."""
    columns = columns_of(call)
    levels = columns.pop("scenario_pgv")  # it is no scenario here, and must not stand in for a hazard
    rows = valid_rows(call, columns, _check_site)
    if rows is None:
        return np.full(call.size, np.nan)
    warning_marks = Marks[Text](len(rows.table))
    bedrock, surface = _hazards(rows, warning_marks)
    rate = surface.rate_at(levels[rows.elements])
    rows.checked.warn_of_range(bedrock, np.where(rate > 0, rate, np.nan), warning_marks)
    with np.errstate(divide="ignore"):
        return to_elements(call, rows, 1 / probability_of_rate(rate), warning_marks)


def hazard_curve(call: Call) -> ResultTable:
    """Return a table with a row for each site and return period."""
    rows = all_rows(call, columns_of(call), _check_site)
    site_count = len(rows.table)
    warning_marks = Marks[Text](site_count)
    _, surface = _hazards(rows, warning_marks)
    warn(call, warning_marks)
    chosen = call["return_periods"]
    if chosen is None:
        chosen = details.RETURN_PERIODS
    site_of_row = np.repeat(np.arange(site_count), len(chosen))
    periods = np.tile(np.array(chosen, dtype=float), site_count)
    rates = rate_of_return_period(periods)
    columns = {
        sites.ID: rows.table.ids[site_of_row],
        curves.RETURN_PERIOD: periods,
        curves.ANNUAL_PROBABILITY: 1 / periods,
        curves.RATE: rates,
        results.PGV: surface.take(site_of_row).level_at(rates),
    }
    return ResultTable("hazard_curve", curves.HAZARD.title, columns)


def fragility(call: Call) -> Floats:
    """Return the probability Φ(ln(pgv / median) / log_std)."""
    from scipy.special import ndtr

    return np.asarray(ndtr(losses.log_motion(call["pgv"] / call["median"]) / call["log_std"]))


def murao(call: Call) -> Floats:
    """Return the median (cm/s) and log_std of half collapse and then of total collapse, in shape (n, 4)."""

    def curves_of(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        inventory = buildings.inventory
        states = inventory.first[:, STRUCTURE, None] + np.arange(2)
        median = np.exp(inventory.log_median[states] + inventory.log_scale[:, STRUCTURE, None])
        return np.stack([median, inventory.log_std[states]], axis=2).reshape(-1, 4)

    return _at_pgv(call, curves_of, cost_structure=1.0, loss_model=EQRES)


def detail(call: Call, key: str) -> ResultTable:
    """Return the assessment's detail table with this key. Only the risk curve keeps its annual columns."""
    if call.given & set(COMPONENT_COSTS) and not call.given & {"cost_structure", "cost_total"}:
        raise call.fail("cost_structure", _NO_COST)
    tables = details.detail_tables(_all_on_site(call))
    table = next(table for table in tables if table.key == key)
    dropped = () if key == "risk_curve" else ("ael", "rate")
    columns = {field: column for field, column in table.columns.items() if field.key not in dropped}
    return replace(table, columns=columns)


def nel(call: Call) -> Floats:
    """Return the mean loss (million yen) at each element's PGV."""

    def mean(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        return _in_money(buildings, losses.scenario_losses(buildings.inventory, motion).mean)

    _require_cost(call)
    return _at_pgv(call, mean)


def downtime(call: Call) -> Floats:
    """Return the mean downtime (days) at each element's PGV."""

    def days(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        mean_days = losses.scenario_losses(buildings.inventory, motion).downtime_days
        return np.where(buildings.has_period, mean_days, np.nan)

    _require_cost(call, unless=_any_filled(call, "construction_days"), message=_NO_PERIOD)
    return _at_pgv(call, days)


def pml(call: Call) -> Floats:
    """Return the PML (million yen) at each element's PGV."""

    def loss(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        return _in_money(buildings, losses.pml_at(buildings.inventory, motion, buildings.pml_rule))

    _require_cost(call)
    return _at_pgv(call, loss)


def ael(call: Call) -> Floats:
    """Return each element's mean loss in a year (million yen)."""

    def mean(inputs: Inputs, request: Request) -> Floats:
        annual = losses.annual_losses(inputs.buildings.inventory, inputs.hazard, inputs.rate)
        return _in_money(inputs.buildings, annual.mean)

    _require_cost(call)
    return _on_site(call, mean)


def required_is(call: Call) -> Floats:
    """Return the lowest Is value that keeps each element's PML ratio within its target."""

    def lowest(buildings: Buildings, motion: Floats, request: Request) -> Floats:
        basis = AtMotion(motion, buildings.pml_rule)
        return metrics.required_is(buildings, basis, request).value

    _require_cost(call, unless=True)
    is_values = _at_pgv(call, lowest, is_value=1.0)
    call.reject(np.isnan(is_values), "target_pml_ratio", building_warnings.TARGET_UNREACHABLE)
    return is_values


def building(call: Call) -> NDArray[Any]:
    """Return the chosen results of the assessment, in shape (elements, columns)."""

    def cells(inputs: Inputs, request: Request) -> NDArray[Any]:
        return chosen_cells(call, main_table(inputs, request), default=[results.PML_RATIO.key])

    return _on_site(call, cells)
