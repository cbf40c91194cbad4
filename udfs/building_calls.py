"""The bodies of the building functions: arguments become a buildings table, which the assessment takes."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, SupportsInt

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.building import losses
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.building.marks import Marks
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.hazard.curves import SiteHazard, probability_of_rate, rate_of_return_period
from eqres_xl.jobs.assess import details, metrics
from eqres_xl.jobs.assess.inputs import Inputs, load_inputs, pml_rule, warn_of_motion
from eqres_xl.jobs.assess.site_hazard import HazardChoice
from eqres_xl.jobs.job import Request
from eqres_xl.spec import building_warnings, curves, results, sites
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings, InputError, Place
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text
from eqres_xl.tables.buildings import Buildings, load_buildings
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.table import Table

from .declare import Call

_SIZES_DIFFER = Text(
    "The ranges differ in length. Give ranges of one length, or single cells.",
    "範囲の長さが揃っていません。同じ長さの範囲か、単一のセルを指定してください。",
)
_TOO_MANY = Text("Give at most {n} values.", "値は {n} 個までにしてください。")


@dataclass
class _Arguments(Table):
    """A call's arguments as a buildings table. It keeps each fault's rows, so that the others can go on."""

    call: Call | None = None
    faults: list[tuple[Mask, str, Text]] = field(default_factory=list)

    def has(self, key: str) -> bool:
        return key in self.filled

    def place(self, row: SupportsInt | None = None, key: str | None = None) -> Place:
        assert self.call is not None
        return self.call.place(self.argument(key))

    def argument(self, key: str | None) -> str:
        assert self.call is not None
        return key if key and key in self.call.values else next(iter(self.call.values))

    def reject(self, mask: ArrayLike, key: str | None, message: Text | Callable[[int], Text]) -> None:
        if np.count_nonzero(rows := np.asarray(mask)):
            first = message if isinstance(message, Text) else message(int(rows.argmax()))
            self.faults.append((np.broadcast_to(rows, len(self)), self.argument(key), first))
            self.findings.error(first, self.place(key=key))


def _request(call: Call, columns: Mapping[str, NDArray[Any]]) -> Request:
    size = max(map(len, columns.values()))
    filled = {key: _filled(values) for key, values in columns.items()}
    filled = {key: mask for key, mask in filled.items() if np.count_nonzero(mask)}
    values = {key: columns[key] for key in filled}
    findings = Findings(warnings=call.findings.warnings)
    table = _Arguments(BUILDINGS, Grid([]), np.arange(size), {}, values, filled, {}, findings, call)
    hazard = {"hazard": call["hazard"]} if "hazard" in call.given else {}
    return Request(
        {"buildings": table, **hazard}, {"years": call.values.get("years")}, call.constants, findings
    )


def _filled(values: NDArray[Any]) -> Mask:
    if values.dtype == object:
        return np.array([value is not None and value != "" for value in values.tolist()], dtype=bool)
    return np.asarray(~np.isnan(values))


def _columns(call: Call, fixed: Mapping[str, float]) -> dict[str, NDArray[Any]]:
    given = {"scenario_pgv" if key == "pgv" else key: call[key] for key in call.given}
    given = {key: values for key, values in given.items() if key in BUILDINGS.by_key}
    return given | {key: np.full(call.size, value) for key, value in fixed.items()}


def _each(call: Call, work: Callable[[Request], Floats], **fixed: float) -> Floats:
    """`work` for the elements that make a sound building; the others show an error."""
    columns, rows = _columns(call, fixed), np.arange(call.size)
    while len(rows):
        request = _request(call, {key: values[rows] for key, values in columns.items()})
        try:
            found = work(request)
        except InputError:
            faults = request.sources["buildings"].faults
            if not faults:
                raise
            for mask, key, message in faults:
                call.reject(np.isin(np.arange(call.size), rows[mask]), key, message)
            rows = rows[~np.logical_or.reduce([mask for mask, _, _ in faults])]
            continue
        result = np.full((call.size, *found.shape[1:]), np.nan)
        result[rows] = found
        return result
    return np.full(call.size, np.nan)


def _all(call: Call, **fixed: float) -> Inputs:
    """For a function that spills a table: its ranges, of one length, describe that many buildings."""
    columns = _columns(call, fixed)
    size = max(map(len, columns.values()))
    for key, values in columns.items():
        argument = "pgv" if key == "scenario_pgv" else key
        if len(values) not in (1, size):
            raise call.fail(argument, _SIZES_DIFFER)
        if len(values) > details.MAX_DETAILED:
            raise call.fail(argument, _TOO_MANY.format(n=details.MAX_DETAILED))
    return _inputs(_request(call, {key: np.resize(values, size) for key, values in columns.items()}))


def _buildings(request: Request) -> Buildings:
    buildings = load_buildings(request.sources["buildings"], None, request.constants, request.findings)
    warn_of_motion(buildings, buildings.table["scenario_pgv"])
    request.findings.warnings.extend(buildings.cautions.masks)
    return buildings


def _inputs(request: Request) -> Inputs:
    inputs = load_inputs(request)
    cautions = inputs.buildings.cautions.masks
    request.findings.warnings.extend(text for text in cautions if text is not building_warnings.NO_HAZARD)
    return inputs


def _shaken(buildings: Buildings, confidence: float = 0.9) -> losses.ScenarioLosses:
    return losses.scenario_losses(buildings.inventory, buildings.table["scenario_pgv"], confidence)


def _site(
    request: Request, rate: Floats | None = None, level: Floats | None = None
) -> tuple[SiteHazard, Floats]:
    """The surface hazard alone, with no building on it, and the rate that is given or is that of `level`."""
    table = request.sources["buildings"]
    choice, cautions = HazardChoice(table, request), Marks[Text](len(table))
    choice.check(table, np.full(len(table), "pgv", dtype=object))
    request.findings.check()
    bedrock = choice.build(cautions, Marks(len(table)))
    amplification = site_amplification(table["amplification"], table["avs30"], request.constants)
    hazard = bedrock._replace(scale=bedrock.scale * amplification)
    rate = hazard.rate_at(np.asarray(level)) if rate is None else rate
    choice.warn_of_range(bedrock, np.where(rate > 0, rate, np.nan), cautions)
    request.findings.warnings.extend(cautions.masks)
    return hazard, rate


def pgv(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        hazard, rate = _site(request, rate_of_return_period(request.sources["buildings"]["return_period"]))
        return hazard.level_at(rate)

    return _each(call, work)


def return_period(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        table = request.sources["buildings"]
        del table.filled["scenario_pgv"]  # it is no scenario here, and must not stand in for a hazard
        with np.errstate(divide="ignore"):
            return 1 / probability_of_rate(_site(request, level=table["scenario_pgv"])[1])

    return _each(call, work)


def hazard_curve(call: Call) -> ResultTable:
    inputs = _all(call, is_value=1.0, cost_structure=1.0)  # any building will do
    chosen = call["return_periods"]
    periods = np.array(details.RETURN_PERIODS if chosen is None else chosen, dtype=float)
    rows, periods = np.repeat(np.arange(len(inputs.table)), len(periods)), np.tile(periods, len(inputs.table))
    rates = rate_of_return_period(periods)
    columns = {
        sites.ID: inputs.table.ids[rows],
        curves.RETURN_PERIOD: periods,
        curves.ANNUAL_PROBABILITY: 1 / periods,
        curves.RATE: rates,
        results.PGV: inputs.hazard.take(rows).level_at(rates),
    }
    return ResultTable("hazard_curve", curves.HAZARD.title, columns)


def fragility(call: Call) -> Floats:
    from scipy.special import ndtr

    return np.asarray(ndtr(losses.log_motion(call["pgv"] / call["median"]) / call["log_std"]))


def murao(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        inventory = _buildings(request).inventory
        states = inventory.first[:, STRUCTURE, None] + np.arange(2)
        median = np.exp(inventory.log_median[states] + inventory.log_scale[:, STRUCTURE, None])
        return np.stack([median, inventory.log_std[states]], axis=2).reshape(-1, 4)

    return _each(call, work, cost_structure=1.0)


def detail(call: Call, key: str) -> ResultTable:
    table = next(table for table in details.detail_tables(_all(call)) if table.key == key)
    annual = () if key == "risk_curve" else ("ael", "rate")
    return replace(table, columns={f: column for f, column in table.columns.items() if f.key not in annual})


def nel(call: Call) -> Floats:
    return _each(call, lambda request: _shaken(_buildings(request)).mean)


def downtime(call: Call) -> Floats:
    return _each(call, lambda request: _shaken(_buildings(request)).downtime_days)


def pml(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        buildings = _buildings(request)
        rule = pml_rule(buildings, request)
        return losses.pml(_shaken(buildings, rule.confidence), rule)

    return _each(call, work)


def ael(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        inputs = _inputs(request)
        return losses.annual_losses(inputs.buildings.inventory, inputs.hazard, inputs.rate).mean

    return _each(call, work)


def required_is(call: Call) -> Floats:
    def work(request: Request) -> Floats:
        buildings = _buildings(request)
        motion, rule = buildings.table["scenario_pgv"], pml_rule(buildings, request)
        return metrics.target_metrics(buildings, motion, rule, request)[results.REQUIRED_IS]

    found = _each(call, work, is_value=1.0)
    call.reject(np.isnan(found), "target_pml_ratio", building_warnings.TARGET_UNREACHABLE)
    return found
