"""Each site's shaking, loss and outage in the scenarios that the user names."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.conditional import Condition, Distributions, Site, Sites, distributions
from eqres_xl.hazard.intensity import intensity_class, intensity_of_pgv
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario
from eqres_xl.inputs.sites.places import Places
from eqres_xl.jobs.bcp import results as r
from eqres_xl.jobs.bcp.buildings import NODES, Described, outcome, shaken_by
from eqres_xl.jobs.bcp.suppliers import any_stops
from eqres_xl.running.job import Request
from eqres_xl.spec import results, sites
from eqres_xl.spec import scenarios as out
from eqres_xl.spec.fields import Field
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text

# The columns of `buildings.outcome`, under the names that a portfolio's table `site_losses` has.
_OUTCOMES = {
    out.MEAN_LOSS: r.EXPECTED_LOSS,
    out.DOWNTIME_DAYS: r.DOWNTIME_DAYS,
    out.BUSINESS_LOSS: results.BUSINESS_LOSS,
    r.OUTAGE: r.OUTAGE,
}


class ScenarioTables(NamedTuple):
    scenarios: list[Scenario]
    sites: ResultTable  # the scenarios in turn, each with all the sites, the likeliest to close first
    totals: ResultTable  # a row for each scenario

    def rows(self, number: int) -> range:
        """Those of one scenario, in the table of sites."""
        size = len(self.sites) // len(self.scenarios)
        return range(number * size, (number + 1) * size)


def scenario_tables(
    request: Request, scenarios: list[Scenario], places: Places, described: Described | None, suppliers: Ints
) -> ScenarioTables:
    """The buildings must have their amplification, and be fitted to any reported PMLs."""
    at = Sites(places.lat, places.lon, places.amplification)
    uncorrelated = np.zeros(len(places))
    by_site: dict[Field, list[Any]] = {}
    totals: dict[Field, list[Any]] = {}
    for scenario in scenarios:
        condition = _unconditioned(scenario)
        motion = distributions(condition, at, uncorrelated, nodes=NODES)
        columns = _site_columns(request, scenario, places, described, motion)
        order = np.lexsort((-motion.expected, -np.nan_to_num(columns[r.CLOSURE], nan=-1.0)))
        for field, values in columns.items():
            by_site.setdefault(field, []).extend(values[row] for row in order.tolist())
        whole = {
            out.SCENARIO: scenario.name,
            out.MEAN_LOSS: _total(columns[out.MEAN_LOSS]),
            out.BUSINESS_LOSS: _total(columns[out.BUSINESS_LOSS]),
            out.LONGEST_DOWNTIME: np.fmax.reduce(columns[out.DOWNTIME_DAYS]),
            r.EXPECTED_OUTAGES: _total(columns[r.OUTAGE]),
            **any_stops(request, condition, at, uncorrelated, described, suppliers),
        }
        for field, value in whole.items():
            totals.setdefault(field, []).append(value)
    return ScenarioTables(
        scenarios,
        ResultTable("site_losses", out.SITE_LOSSES, by_site, summary=()),
        ResultTable(
            "scenario_totals", Text("Totals by scenario", "想定地震別の合計"), totals, layout="record"
        ),
    )


def _unconditioned(scenario: Scenario) -> Condition:
    """A scenario is a condition with no primary site: no site's scatter is known."""
    events, nowhere = scenario.shaking.events, Site(np.nan, np.nan)
    return Condition(nowhere, np.nan, scenario.shaking.model, events, events.rate, np.zeros(len(events)))


def _site_columns(
    request: Request, scenario: Scenario, places: Places, described: Described | None, motion: Distributions
) -> dict[Field, Any]:
    losses = {field: np.full(len(places), np.nan) for field in (*_OUTCOMES, r.CLOSURE)}
    if described:
        rows, buildings = described
        shaken = shaken_by(buildings, motion.node_motion[rows], motion.node_weight[rows])
        found = outcome(buildings, buildings.inventory, shaken, request.options["outage_days"])
        for field, own in _OUTCOMES.items():
            losses[field][rows] = found[own]
        losses[r.CLOSURE][rows] = outcome(buildings, buildings.inventory, shaken, 0)[r.OUTAGE]
    intensity = np.maximum(intensity_of_pgv(motion.expected, request.constants), 0.0)
    return {
        out.EARTHQUAKE: [scenario.name] * len(places),
        sites.ID: places.table.ids,
        out.PGV: motion.expected,
        out.INTENSITY: intensity,
        **losses,
        sites.NAME: places.table["name"],
        out.INTENSITY_CLASS: [CLASSES[position].key for position in intensity_class(intensity)],
        sites.LAT: places.lat,
        sites.LON: places.lon,
    }


def _total(values: Floats) -> float:
    """Of the sites where it is known; blank where there are none."""
    return np.nan if np.isnan(values).all() else float(np.nansum(values))
