"""From a request to the report of a portfolio."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.inputs.sites.findings import finding_tables
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import figures, groups, tables
from eqres_xl.jobs.portfolio.answer import PortfolioAnswer, headline
from eqres_xl.jobs.portfolio.changes import changes
from eqres_xl.jobs.portfolio.disclosure import disclosure
from eqres_xl.jobs.portfolio.earlier import Earlier, read_earlier
from eqres_xl.jobs.portfolio.inputs import read_inputs
from eqres_xl.jobs.portfolio.marginal import marginal_effects
from eqres_xl.jobs.portfolio.pages import pages
from eqres_xl.jobs.portfolio.scenario_pages import scenario_figures
from eqres_xl.jobs.portfolio.scenario_results import ScenarioResults, analyse_scenarios
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.treatments import Comparison, compare_treatments
from eqres_xl.reports.summary import row_warnings
from eqres_xl.running.job import Request
from eqres_xl.spec import sites
from eqres_xl.spec.figures import Figure
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.sources import MODEL
from eqres_xl.spec.text import BLANK, Text, join

_LARGE_ERROR = 0.05
_IMPRECISE = Text(
    "The standard error is over 5% of the loss at {periods} years. Use more samples; with few buildings, the "
    "curve may also have a step there.",
    "再現期間 {periods} 年の標準誤差が損失額の5%を超えています。サンプル数を増やしてください。"
    "棟数が少ない場合は、曲線の段差にあたっている可能性もあります。",
)
_NO_PML_EVENT = Text(
    "Earthquakes that cause loss are, all together, rarer than the reference return period, so the scenario "
    "PML is 0, as is the loss at that period. See the longer return periods.",
    "損失を生じる地震をすべて合わせても基準の再現期間よりまれなため、その期間の損失とシナリオPML は 0 です。"
    "より長い再現期間の値を確認してください。",
)


class _Tables(NamedTuple):
    """What is computed before the report is returned. The rest waits until an output asks for it."""

    curve: ResultTable
    losses: ResultTable
    summary: ResultTable
    buildings: ResultTable
    sources: ResultTable
    top_buildings: ResultTable
    top_sources: ResultTable
    optional: list[ResultTable]  # shown after the summary
    comparison: Comparison | None
    scenarios: ScenarioResults | None


def run(request: Request) -> Report:
    """Read and check the inputs, simulate the portfolio's losses, and return its report."""
    earlier = read_earlier(request)
    earlier_sites = None
    if earlier:
        earlier_sites = (earlier.study.portfolio.lat, earlier.study.portfolio.lon)
    inputs = read_inputs(request, earlier_sites)
    study = Study(request, inputs)
    computed = _compute_tables(study, earlier)
    details = cache(lambda: _details(study, computed))
    report = Report(
        Text("Portfolio earthquake risk", "ポートフォリオの地震リスク"),
        [computed.losses, computed.summary, *computed.optional, computed.top_buildings, computed.top_sources],
        json=lambda: _json(study, computed, details()),
        details=details,
        figures=lambda: list(_figures(study, computed)),
        warnings=[
            *_result_warnings(study, computed.losses),
            *row_warnings(computed.buildings),
            *_purchase_warnings(study),
        ],
        settings=[
            (portfolio_columns.SAMPLES, study.sampling.samples),
            (MODEL, study.shaking.model.name),
            (portfolio_columns.PML_DEFINITION, study.definition),
        ],
    )
    if inputs.treatments:
        report.notes = inputs.treatments.notes()

    quoted_details = [computed.curve, computed.buildings]
    if computed.comparison:
        quoted_details.append(computed.comparison.curves)
    answer = PortfolioAnswer(study, report, quoted_details, computed.scenarios)
    report.headline = lambda: list(headline(answer))
    report.pages = lambda: pages(answer)
    return report


def _compute_tables(study: Study, earlier: Earlier | None) -> _Tables:
    scenarios = analyse_scenarios(study)
    curve = tables.risk_curve(study)
    summary = tables.summary(study)
    scenario_loss = scenarios.building_loss if scenarios else None
    buildings = tables.buildings(study, scenario_loss)

    optional: list[ResultTable] = []
    if len(study.modes) > 1:
        optional += tables.correlation(study)
    comparison = None
    if study.inputs.treatments:
        comparison = compare_treatments(study, study.inputs.treatments)
        optional.append(comparison.summary)
    if scenarios:
        optional += scenarios.tables()
    if earlier:
        optional.append(changes(study, earlier))
    return _Tables(
        curve=curve,
        losses=tables.losses(study, curve),
        summary=summary,
        buildings=buildings,
        sources=tables.sources(study),
        top_buildings=tables.top_buildings(study, buildings),
        top_sources=groups.top_sources(study),
        optional=optional,
        comparison=comparison,
        scenarios=scenarios,
    )


def _details(study: Study, computed: _Tables) -> list[ResultTable]:
    """Return the tables that the console leaves out. Some of them take time to compute."""
    details = [
        computed.curve,
        computed.buildings,
        tables.building_curves(study),
        computed.sources,
        tables.events(study),
    ]
    if computed.comparison:
        details.append(computed.comparison.curves)
    if computed.scenarios:
        details += computed.scenarios.details()
    if study.portfolio.size <= portfolio_columns.MAX_MARGINAL:
        details += [marginal_effects(study), disclosure(study)]
    details += study.inputs.places.details()
    details += finding_tables(computed.buildings)
    return details


def _figures(study: Study, computed: _Tables) -> Iterator[Figure]:
    yield figures.risk_curve(study, study.modes)
    yield figures.risk_map(study)
    labels = dict(zip(computed.buildings["id"], figures.building_labels(study), strict=True))
    yield figures.shares(computed.top_buildings, [labels[id] for id in computed.top_buildings["id"]])
    if len(computed.top_sources):
        yield figures.shares(computed.top_sources, list(computed.top_sources["source"]))
    yield figures.building_curves(study)
    if computed.comparison:
        for field in figures.TREATMENT_CHARTS:
            chart = figures.treatment_chart(study, computed.comparison.curves, field)
            if chart:
                yield chart
    yield from scenario_figures(computed.scenarios)


def _json(study: Study, computed: _Tables, details: Sequence[ResultTable]) -> dict[str, Any]:
    totals = computed.summary.records()[0]
    document = {
        "total_cost": totals["total_cost"],
        "ael": totals["ael"],
        "return_periods": computed.losses["return_period"],
        "losses": computed.losses["loss"],
        "standard_errors": computed.losses["standard_error"],
        "correlation": study.mode,
        "reference_period": study.reference_period,
        **totals,
        "samples": study.sampling.samples,
        "seed": study.sampling.seed,
    }
    for table in (*computed.optional, *details):
        document[table.key] = table.records()
    return document


def _purchase_warnings(study: Study) -> list[Text]:
    """Return the warnings of the buildings to buy, which have no row in the table by building."""
    listed = study.listed.inputs.buildings
    held_count = study.portfolio.size
    if len(listed.table) == held_count:
        return []
    warnings: list[list[Text]] = [[] for _ in range(held_count)]
    warnings += listed.warnings[held_count:]
    names = {sites.ID: listed.ids, sites.NAME: listed.table["name"]}
    return row_warnings(ResultTable("purchases", BLANK, {**names, sites.WARNINGS: warnings}))


def _result_warnings(study: Study, losses: ResultTable) -> Iterator[Text]:
    loss = np.asarray(losses["loss"])
    error = np.asarray(losses["standard_error"])
    # An error that is large only beside a loss of next to nothing is of no concern.
    imprecise = error > _LARGE_ERROR * np.maximum(loss, 0.01 * study.portfolio.total_cost)
    if imprecise.any():
        yield _IMPRECISE.format(periods=join(f"{period:.10g}" for period in study.periods[imprecise]))
    if study.scenario_pmls[study.mode].event is None:
        yield _NO_PML_EVENT
