"""The loss and the number of damaged buildings in each scenario, and in each observed earthquake."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario
from eqres_xl.inputs.observed.sites import read_observations
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.scenario_sites import SiteLosses, as_observed, in_scenario, site_table
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import fraction, with_errors
from eqres_xl.portfolio.analysis import Risk, scenario_risk
from eqres_xl.portfolio.estimates import Estimate, Shares
from eqres_xl.portfolio.simulation import Simulator
from eqres_xl.spec import scenarios
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.scenarios import SCENARIO
from eqres_xl.spec.text import SENTENCES, Text, join

_PERCENTILES = np.array([5, 10, 25, 50, 75, 90, 95, 99])


class ScenarioResults(NamedTuple):
    """The scenarios come first in every list and table, and then the observations."""

    earthquakes: list[SiteLosses]
    notes: list[Text]  # for each earthquake
    risks: list[Risk]  # for each scenario
    summary: ResultTable
    sites: ResultTable
    losses: list[ResultTable]  # for each scenario
    counts: list[ResultTable]

    @property
    def building_loss(self) -> Floats | None:
        """In the first scenario."""
        return self.earthquakes[0].loss if self.risks else None

    def tables(self) -> list[ResultTable]:
        return [self.summary, *self._stacked(self.losses), self.sites]

    def details(self) -> list[ResultTable]:
        return self._stacked(self.counts)

    def _stacked(self, tables: Sequence[ResultTable]) -> list[ResultTable]:
        """The scenarios' tables as one, whose last column names the scenario. None if there are none."""
        if not tables:
            return []
        columns: dict[Field, Column] = {}
        for field in tables[0].columns:
            columns[field] = np.concatenate([table.columns[field] for table in tables])
        names = [earthquake.name for earthquake in self.earthquakes[: len(tables)]]
        columns[SCENARIO] = [name for name in names for _ in range(len(tables[0]))]
        shown = tables[0].summary
        if shown and len(tables) > 1:
            shown = (*shown, SCENARIO.key)
        return [replace(tables[0], columns=columns, summary=shown)]


def analyse_scenarios(study: Study) -> ScenarioResults | None:
    """None where the request has no scenario and no observed intensity."""
    supposed = study.inputs.scenarios
    observed = read_observations(study.request, study.inputs.places)
    if not supposed and not observed:
        return None
    earthquakes = [in_scenario(study, scenario) for scenario in supposed]
    earthquakes += [as_observed(study, observation) for observation in observed]
    notes = [scenario.note for scenario in supposed] + [observation.note for observation in observed]
    risks = [_simulated(study, scenario) for scenario in supposed]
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
    inventory, observed = study.portfolio.inventory, earthquakes[len(risks) :]
    damaged = [risk.sample(risk.outcomes.damaged).mean() for risk in risks]
    damaged += [Estimate(np.nan, np.full(2, np.nan))] * len(observed)
    closed = [risk.sample(risk.outcomes.closed).mean() for risk in risks]
    closed += [Estimate(_total(each.closure)) for each in observed]
    columns: dict[Field, Column] = {
        SCENARIO: [each.name for each in earthquakes],
        out.MEAN_LOSS: [_total(each.loss) for each in earthquakes],
        out.MEAN_BUSINESS_LOSS: [_total(each.days * inventory.daily_loss) for each in earthquakes],
        **with_errors(out.MEAN_DAMAGED, damaged),
        **with_errors(out.MEAN_CLOSED, closed),
        scenarios.MEAN_LOSS_RATIO: [
            float(fraction(_total(each.loss), inventory.total_cost[~np.isnan(each.loss)].sum()))
            for each in earthquakes
        ],
        scenarios.LONGEST_DOWNTIME: [np.fmax.reduce(each.days) for each in earthquakes],
        scenarios.LOW_LOSS: [_total(each.low_loss) for each in earthquakes],
        scenarios.HIGH_LOSS: [_total(each.high_loss) for each in earthquakes],
        scenarios.UNKNOWN_COUNT: [int(np.isnan(each.loss).sum()) for each in earthquakes],
    }
    if len(earthquakes) > 1:
        named = zip(earthquakes, notes, strict=True)
        notes = [join([each.name, note], Text(": ", ": ")) for each, note in named if note.en]
    return ResultTable("scenario", SCENARIO.label, columns, join(notes, SENTENCES), layout="record")


def _total(values: Floats) -> float:
    """Of the buildings that are known; blank where none is."""
    return np.nan if np.isnan(values).all() else float(np.nansum(values))


def _losses(study: Study, risk: Risk) -> ResultTable:
    chances = (100 - _PERCENTILES) / 100
    loss = with_errors(out.LOSS, map(risk.loss.loss_at, chances))
    columns = {
        out.NON_EXCEEDANCE: _PERCENTILES / 100,
        **loss,
        out.LOSS_RATIO: fraction(loss[out.LOSS], study.portfolio.total_cost),
        **with_errors(out.BUSINESS_LOSS, map(risk.business_loss.loss_at, chances)),
        **with_errors(out.DAMAGED, map(risk.sample(risk.outcomes.damaged).loss_at, chances)),
        **with_errors(out.CLOSED, map(risk.sample(risk.outcomes.closed).loss_at, chances)),
    }
    shown = ("non_exceedance", "loss", "standard_error", "loss_ratio", "business_loss", "damaged", "closed")
    title = Text("Scenario losses", "想定地震の損失分布")
    return ResultTable("scenario_losses", title, columns, summary=shown)


def _counts(study: Study, risk: Risk) -> ResultTable:
    count = np.arange(study.portfolio.size + 1)
    columns: dict[Field, Column] = {out.COUNT: count}
    for key, (exactly, at_least) in out.COUNT_CHANCES.items():
        drawn = getattr(risk.outcomes, key).astype(np.int64)
        shares = Shares.by_group(risk.draws.weight, drawn, len(count))
        columns[exactly], columns[out.error_of(exactly)] = shares.result()
        chance, error = risk.sample(drawn).rates_above(count - 0.5)
        columns[at_least], columns[out.error_of(at_least)] = np.minimum(chance, 1.0), error
    return ResultTable("scenario_counts", Text("Scenario damage counts", "想定地震の被害棟数分布"), columns)
