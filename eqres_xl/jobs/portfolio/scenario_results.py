"""The loss and the number of damaged buildings in each scenario, and in each observed earthquake."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario
from eqres_xl.inputs.observed.sites import read_observations
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.scenario_sites import SiteLosses, as_observed, in_scenario, site_table
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import fraction, with_errors
from eqres_xl.portfolio.analysis import Risk, scenario_risk
from eqres_xl.portfolio.estimates import Estimate, Shares
from eqres_xl.portfolio.simulation import Simulator
from eqres_xl.reports.summary import sum_known
from eqres_xl.spec import scenarios
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.scenarios import SCENARIO
from eqres_xl.spec.text import SENTENCES, Text, Words, join

_PERCENTILES = np.array([5, 10, 25, 50, 75, 90, 95, 99])


class ScenarioResults(NamedTuple):
    """The results of single earthquakes. Scenarios come first in every list and table, then observations."""

    earthquakes: list[SiteLosses]
    notes: list[Text]  # for each earthquake
    risks: list[Risk]  # for each scenario
    summary: ResultTable
    sites: ResultTable
    losses: list[ResultTable]  # for each scenario
    counts: list[ResultTable]

    @property
    def building_loss(self) -> Floats | None:
        """Each building's mean loss in the first scenario. None if there are only observations."""
        return self.earthquakes[0].loss if self.risks else None

    def tables(self) -> list[ResultTable]:
        return [self.summary, *self._stacked(self.losses), self.sites]

    def details(self) -> list[ResultTable]:
        return self._stacked(self.counts)

    def _stacked(self, tables: Sequence[ResultTable]) -> list[ResultTable]:
        """Join the scenarios' tables into one, whose last column names the scenario.

        The list returned holds that table, or is empty if there are no scenarios.
        """
        if not tables:
            return []
        columns: dict[Field, Column] = {}
        for field in tables[0].columns:
            columns[field] = np.concatenate([table.columns[field] for table in tables])
        names = [earthquake.name for earthquake in self.earthquakes[: len(tables)]]
        repeated_names: list[Words] = []
        for name in names:
            repeated_names += [name] * len(tables[0])
        columns[SCENARIO] = repeated_names
        shown = tables[0].summary
        if shown and len(tables) > 1:
            shown = (*shown, SCENARIO.key)
        return [replace(tables[0], columns=columns, summary=shown)]


def analyse_scenarios(study: Study) -> ScenarioResults | None:
    """Analyse the request's scenarios and observed earthquakes. Return None if it has neither."""
    chosen = study.inputs.scenarios
    observed = read_observations(study.request, study.inputs.places)
    if not chosen and not observed:
        return None
    earthquakes = [in_scenario(study, scenario) for scenario in chosen]
    earthquakes += [as_observed(study, observation) for observation in observed]
    notes = [scenario.note for scenario in chosen] + [observation.note for observation in observed]
    risks = [_simulated(study, scenario) for scenario in chosen]
    return ScenarioResults(
        earthquakes=earthquakes,
        notes=notes,
        risks=risks,
        summary=_summary(study, earthquakes, risks, notes),
        sites=site_table(study, earthquakes),
        losses=[_losses(study, risk) for risk in risks],
        counts=[_counts(study, risk) for risk in risks],
    )


def _simulated(study: Study, scenario: Scenario) -> Risk:
    simulator = Simulator(study.portfolio, scenario.shaking, study.risk.simulator.residuals)
    events = np.arange(len(scenario.shaking.events))
    return scenario_risk(simulator, events, study.sampling, (), study.simulating(SCENARIO.label))


def _summary(
    study: Study, earthquakes: Sequence[SiteLosses], risks: Sequence[Risk], notes: Sequence[Text]
) -> ResultTable:
    """Return a row of totals for each earthquake. Only the scenarios are simulated, and have `risks`."""
    inventory = study.portfolio.inventory
    observed = earthquakes[len(risks) :]
    damaged = [risk.sample(risk.outcomes.damaged).mean() for risk in risks]
    damaged += [Estimate(np.nan, np.full(2, np.nan))] * len(observed)
    closed = [risk.sample(risk.outcomes.closed).mean() for risk in risks]
    closed += [Estimate(sum_known(earthquake.closure)) for earthquake in observed]
    columns: dict[Field, Column] = {
        SCENARIO: [earthquake.name for earthquake in earthquakes],
        portfolio_results.MEAN_LOSS: [sum_known(earthquake.loss) for earthquake in earthquakes],
        portfolio_results.MEAN_BUSINESS_LOSS: [
            sum_known(earthquake.downtime_days * inventory.daily_loss) for earthquake in earthquakes
        ],
        **with_errors(portfolio_results.MEAN_DAMAGED, damaged),
        **with_errors(portfolio_results.MEAN_CLOSED, closed),
        scenarios.MEAN_LOSS_RATIO: [
            _loss_ratio(earthquake.loss, inventory.total_cost) for earthquake in earthquakes
        ],
        scenarios.LONGEST_DOWNTIME: [np.fmax.reduce(earthquake.downtime_days) for earthquake in earthquakes],
        scenarios.LOW_LOSS: [sum_known(earthquake.low_loss) for earthquake in earthquakes],
        scenarios.HIGH_LOSS: [sum_known(earthquake.high_loss) for earthquake in earthquakes],
        scenarios.UNKNOWN_COUNT: [int(np.isnan(earthquake.loss).sum()) for earthquake in earthquakes],
    }
    if len(earthquakes) > 1:
        named = zip(earthquakes, notes, strict=True)
        notes = [join([earthquake.name, note], Text(": ", ": ")) for earthquake, note in named if note.en]
    return ResultTable("scenario", SCENARIO.label, columns, join(notes, SENTENCES), layout="record")


def _loss_ratio(loss: Floats, cost: Floats) -> float:
    """Return the summed loss over the summed cost, of the buildings whose loss is known."""
    return float(fraction(sum_known(loss), cost[~np.isnan(loss)].sum()))


def _losses(study: Study, risk: Risk) -> ResultTable:
    """Return the percentiles of one scenario's losses and of its numbers of damaged and closed buildings."""
    chances = (100 - _PERCENTILES) / 100
    loss = with_errors(portfolio_results.LOSS, map(risk.loss.loss_at, chances))
    columns = {
        portfolio_results.NON_EXCEEDANCE: _PERCENTILES / 100,
        **loss,
        portfolio_results.LOSS_RATIO: fraction(loss[portfolio_results.LOSS], study.portfolio.total_cost),
        **with_errors(portfolio_results.BUSINESS_LOSS, map(risk.business_loss.loss_at, chances)),
        **with_errors(portfolio_results.DAMAGED, map(risk.sample(risk.outcomes.damaged).loss_at, chances)),
        **with_errors(portfolio_results.CLOSED, map(risk.sample(risk.outcomes.closed).loss_at, chances)),
    }
    shown = ("non_exceedance", "loss", "standard_error", "loss_ratio", "business_loss", "damaged", "closed")
    title = Text("Scenario losses", "想定地震の損失分布")
    return ResultTable("scenario_losses", title, columns, summary=shown)


def _counts(study: Study, risk: Risk) -> ResultTable:
    """Return the distribution of the numbers of damaged and of closed buildings in one scenario."""
    count = np.arange(study.portfolio.size + 1)
    columns: dict[Field, Column] = {portfolio_results.COUNT: count}
    for key, (exactly, at_least) in portfolio_results.COUNT_CHANCES.items():
        drawn = getattr(risk.outcomes, key).astype(np.int64)
        shares = Shares.by_group(risk.draws.weight, drawn, len(count))
        columns[exactly], columns[portfolio_results.error_of(exactly)] = shares.result()
        chance, error = risk.sample(drawn).rates_above(count - 0.5)
        columns[at_least] = np.minimum(chance, 1.0)
        columns[portfolio_results.error_of(at_least)] = error
    return ResultTable("scenario_counts", Text("Scenario damage counts", "想定地震の被害棟数分布"), columns)
