"""Each site's shaking, loss and outage in the scenarios that the user names."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.hazard.conditional import Condition, Distributions, Site, Sites, distributions
from eqres_xl.hazard.intensity import intensity_class, intensity_of_pgv
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario
from eqres_xl.inputs.sites.places import Places
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.buildings import NODES, SiteBuildings, motions_on_curves, outcome
from eqres_xl.jobs.bcp.suppliers import any_stops
from eqres_xl.reports.summary import sum_known
from eqres_xl.running.job import Request
from eqres_xl.spec import results, scenarios, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text

# The columns of `buildings.outcome`, under the names that a portfolio's table `site_losses` has.
_OUTCOMES = {
    scenarios.MEAN_LOSS: bcp_results.EXPECTED_LOSS,
    scenarios.DOWNTIME_DAYS: bcp_results.DOWNTIME_DAYS,
    scenarios.BUSINESS_LOSS: results.BUSINESS_LOSS,
    bcp_results.OUTAGE: bcp_results.OUTAGE,
}


class ScenarioTables(NamedTuple):
    chosen: list[Scenario]
    sites: ResultTable  # the scenarios in turn, each with all the sites, the likeliest to close first
    totals: ResultTable  # a row for each scenario

    def rows(self, number: int) -> range:
        """Return the rows of one scenario in the table of sites."""
        size = len(self.sites) // len(self.chosen)
        return range(number * size, (number + 1) * size)


def scenario_tables(
    request: Request,
    chosen: list[Scenario],
    places: Places,
    site_buildings: SiteBuildings | None,
    suppliers: Ints,
) -> ScenarioTables:
    """Compute each site's motion, loss and outage in each scenario, and their totals.

    The buildings must already have their amplification, and be fitted to any reported PMLs.
    """
    positions = Sites(places.lat, places.lon, places.amplification)
    uncorrelated = np.zeros(len(places))
    by_site: dict[Field, list[Any]] = {}
    totals: dict[Field, list[Any]] = {}
    for scenario in chosen:
        condition = _unconditioned(scenario)
        motion = distributions(condition, positions, uncorrelated, nodes=NODES)
        columns = _site_columns(request, scenario, places, site_buildings, motion)
        order = np.lexsort((-motion.expected, -np.nan_to_num(columns[bcp_results.CLOSURE], nan=-1.0)))
        for field, values in columns.items():
            by_site.setdefault(field, []).extend(values[row] for row in order.tolist())
        summed = {
            scenarios.SCENARIO: scenario.name,
            scenarios.MEAN_LOSS: sum_known(columns[scenarios.MEAN_LOSS]),
            scenarios.BUSINESS_LOSS: sum_known(columns[scenarios.BUSINESS_LOSS]),
            scenarios.LONGEST_DOWNTIME: np.fmax.reduce(columns[scenarios.DOWNTIME_DAYS]),
            bcp_results.EXPECTED_OUTAGES: sum_known(columns[bcp_results.OUTAGE]),
            **any_stops(request, condition, positions, uncorrelated, site_buildings, suppliers),
        }
        for field, value in summed.items():
            totals.setdefault(field, []).append(value)
    return ScenarioTables(
        chosen,
        ResultTable("site_losses", scenarios.SITE_LOSSES, by_site, summary=()),
        ResultTable(
            "scenario_totals", Text("Totals by scenario", "想定地震別の合計"), totals, layout="record"
        ),
    )


def _unconditioned(scenario: Scenario) -> Condition:
    """Return the scenario as a condition with no primary site, in which no site's scatter is known."""
    events = scenario.shaking.events
    nowhere = Site(np.nan, np.nan)
    return Condition(nowhere, np.nan, scenario.shaking.model, events, events.rate, np.zeros(len(events)))


def _site_columns(
    request: Request,
    scenario: Scenario,
    places: Places,
    site_buildings: SiteBuildings | None,
    motion: Distributions,
) -> dict[Field, Any]:
    losses = {field: np.full(len(places), np.nan) for field in (*_OUTCOMES, bcp_results.CLOSURE)}
    if site_buildings:
        rows, buildings = site_buildings
        motions = motions_on_curves(buildings, motion.node_motion[rows], motion.node_weight[rows])
        means = outcome(buildings, buildings.inventory, motions, request.options["outage_days"])
        for field, outcome_field in _OUTCOMES.items():
            losses[field][rows] = means[outcome_field]
        losses[bcp_results.CLOSURE][rows] = outcome(buildings, buildings.inventory, motions, 0)[
            bcp_results.OUTAGE
        ]
    intensity = np.maximum(intensity_of_pgv(motion.expected, request.constants), 0.0)
    return {
        scenarios.EARTHQUAKE: [scenario.name] * len(places),
        sites.ID: places.table.ids,
        scenarios.PGV: motion.expected,
        scenarios.INTENSITY: intensity,
        **losses,
        sites.NAME: places.table["name"],
        scenarios.INTENSITY_CLASS: [CLASSES[position].key for position in intensity_class(intensity)],
        sites.LAT: places.lat,
        sites.LON: places.lon,
    }
