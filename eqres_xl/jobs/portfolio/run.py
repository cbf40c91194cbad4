"""From a request to the report of a portfolio."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from eqres_xl.inputs.sites.findings import finding_tables
from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio import figures, groups, tables
from eqres_xl.jobs.portfolio.answer import Results, headline
from eqres_xl.jobs.portfolio.changes import changes
from eqres_xl.jobs.portfolio.disclosure import disclosure
from eqres_xl.jobs.portfolio.earlier import read_earlier
from eqres_xl.jobs.portfolio.inputs import read_inputs
from eqres_xl.jobs.portfolio.marginal import marginal_effects
from eqres_xl.jobs.portfolio.pages import pages
from eqres_xl.jobs.portfolio.scenario_pages import scenario_figures
from eqres_xl.jobs.portfolio.scenario_results import analyse_scenarios
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.treatments import compare_treatments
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


def run(request: Request) -> Report:
    earlier, also = read_earlier(request), None
    if earlier:
        also = earlier.study.portfolio.lat, earlier.study.portfolio.lon
    inputs = read_inputs(request, also)
    study = Study(request, inputs)
    scenarios = analyse_scenarios(study)
    curve, summary = tables.risk_curve(study), tables.summary(study)
    buildings = tables.buildings(study, scenarios.building_loss if scenarios else None)
    comparison = compare_treatments(study, inputs.treatments) if inputs.treatments else None
    losses, sources = tables.losses(study, curve), tables.sources(study)
    top_buildings, top_sources = tables.top_buildings(study, buildings), groups.top_sources(study)
    shown = [losses, summary, *(tables.correlation(study) if len(study.modes) > 1 else [])]
    shown += [comparison.summary] if comparison else []
    shown += scenarios.tables() if scenarios else []
    if earlier:
        shown.append(changes(study, earlier))

    @cache
    def details() -> list[ResultTable]:
        rest = [curve, buildings, tables.building_curves(study), sources, tables.events(study)]
        rest += [comparison.curves] if comparison else []
        rest += scenarios.details() if scenarios else []
        if study.portfolio.size <= spec.MAX_MARGINAL:
            rest += [marginal_effects(study), disclosure(study)]
        return [*rest, *inputs.places.details(), *finding_tables(buildings)]

    def pictures() -> Iterator[Figure]:
        yield from (figures.risk_curve(study, study.modes), figures.risk_map(study))
        labels = dict(zip(buildings["id"], figures.building_labels(study), strict=True))
        yield figures.shares(top_buildings, [labels[id] for id in top_buildings["id"]])
        if len(top_sources):
            yield figures.shares(top_sources, list(top_sources["source"]))
        yield figures.building_curves(study)
        if comparison:
            charts = (figures.treatment_chart(study, comparison.curves, f) for f in figures.TREATMENT_CHARTS)
            yield from filter(None, charts)
        yield from scenario_figures(scenarios)

    report = Report(
        Text("Portfolio earthquake risk", "ポートフォリオの地震リスク"),
        [*shown, top_buildings, top_sources],
        lambda: _document(study, losses, summary, [*shown[2:], *details()]),
        details,
        lambda: list(pictures()),
        inputs.treatments.notes() if inputs.treatments else (),
        warnings=[*_warnings(study, losses), *row_warnings(buildings), *_purchase_warnings(study)],
        settings=[
            (spec.SAMPLES, study.sampling.samples),
            (MODEL, study.shaking.model.name),
            (spec.PML_DEFINITION, study.definition),
        ],
    )
    found = Results(
        study, report, [curve, buildings, *([comparison.curves] if comparison else [])], scenarios
    )
    report.headline, report.pages = lambda: list(headline(found)), lambda: pages(found)
    return report


def _document(
    study: Study, losses: ResultTable, summary: ResultTable, rest: Sequence[ResultTable]
) -> dict[str, Any]:
    whole = summary.records()[0]
    return {
        "total_cost": whole["total_cost"],
        "ael": whole["ael"],
        "return_periods": losses["return_period"],
        "losses": losses["loss"],
        "standard_errors": losses["standard_error"],
        "correlation": study.mode,
        "reference_period": study.reference,
        **whole,
        "samples": study.sampling.samples,
        "seed": study.sampling.seed,
        **{table.key: table.records() for table in rest},
    }


def _purchase_warnings(study: Study) -> list[Text]:
    """Those of the buildings to buy, which have no row in the table by building."""
    listed, held = study.listed.inputs.buildings, study.portfolio.size
    if len(listed.table) == held:
        return []
    names = {sites.ID: listed.ids, sites.NAME: listed.table["name"]}
    warnings: list[list[Text]] = [[] for _ in range(held)] + listed.warnings[held:]
    return row_warnings(ResultTable("purchases", BLANK, {**names, sites.WARNINGS: warnings}))


def _warnings(study: Study, losses: ResultTable) -> Iterator[Text]:
    loss, error = np.asarray(losses["loss"]), np.asarray(losses["standard_error"])
    # An error that is large only beside a loss of next to nothing is of no concern.
    imprecise = error > _LARGE_ERROR * np.maximum(loss, 0.01 * study.portfolio.total_cost)
    if imprecise.any():
        yield _IMPRECISE.format(periods=join(f"{period:.10g}" for period in study.periods[imprecise]))
    if study.pmls[study.mode].event is None:
        yield _NO_PML_EVENT
