"""Treatments side by side with the portfolio as it is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.ranking import Price, price_of, ranking_columns
from eqres_xl.jobs.portfolio.study import ScenarioPml, Study
from eqres_xl.jobs.portfolio.tables import pml_columns, pml_earthquake, with_errors
from eqres_xl.jobs.portfolio.treatment_table import Treatments
from eqres_xl.portfolio.analysis import Risk
from eqres_xl.portfolio.expected import Expected
from eqres_xl.portfolio.insurance import Cover
from eqres_xl.portfolio.treatments import treated_risk
from eqres_xl.spec import results
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text, Words, join

_TITLE = Text("Treatments compared", "対策の比較")
_CURVES_TITLE = Text("Treatments' risk curves", "対策別のリスクカーブ")
_AS_IT_IS = Text("As it is", "現状")
_NOTE = Text(
    "Losses are for a return period of {n:,.10g} years, net of insurance payments.",
    "損失は再現期間 {n:,.10g} 年の値で、保険金を差し引いています。",
)
_UNPRICED = Text(
    "{name}: the retrofit cost is left blank, because it is not given for {n:,} of the buildings.",
    "{name}: 補強費用が未入力の建物が {n:,} 棟あるため、補強費用の合計は空欄にしています。",
)
_NO_PRICE = Text(
    "No net benefit is given for {names}, because a cost or a premium is not stated.",
    "{names} は、対策費用または年間保険料が未入力のため、純便益を求めていません。",
)


class Comparison(NamedTuple):
    summary: ResultTable
    curves: ResultTable


def compare_treatments(study: Study, treatments: Treatments) -> Comparison:
    """Simulate each treatment on the portfolio's own earthquakes, and return the two tables.

    Only the figures of each treatment are kept, so memory does not grow with their number.
    """
    loaded = study.listed.inputs.buildings
    rows = [_row(study, _AS_IT_IS, study.expected, study.risk, study.scenario_pmls[study.mode], np.nan, ())]
    curves = [_curve(study, _AS_IT_IS, study.risk)]
    for name in treatments.names:
        treatment = treatments.apply(name, study.listed.portfolio, loaded)
        progress = study.simulating(name)
        expected, risk = treated_risk(
            study.risk, study.expected, treatment, study.sampling, study.spatial_correlation, progress
        )
        pml = study.scenario_pml(risk.simulator, expected, treatment.covers)
        cost = _retrofit_cost(study, name, loaded.retrofit_cost[treatment.retrofitted])
        rows.append(_row(study, name, expected, risk, pml, cost, treatment.covers))
        curves.append(_curve(study, name, risk))
    figures = _stacked(rows)
    prices = [Price(), *(price_of(treatments, name, loaded.retrofit_cost) for name in treatments.names)]
    figures |= ranking_columns(study.request, figures, prices)
    _warn_of_prices(study, treatments.names, prices[1:])

    shown = [
        "treatment",
        "retained_loss",
        "retained_loss_error",
        "loss_reduction",
        "pml",
        "retained_ael",
        "ceded_ael",
    ]
    if np.isfinite(figures[portfolio_columns.RETROFIT_COST]).any():
        shown.append("retrofit_cost")
    note = _NOTE.format(n=study.reference_period)
    return Comparison(
        ResultTable("treatments", _TITLE, figures, note, summary=tuple(shown)),
        ResultTable("treatment_curves", _CURVES_TITLE, _stacked(curves)),
    )


def _retrofit_cost(study: Study, name: str, costs: Floats) -> float:
    """Sum the costs of the buildings that a treatment retrofits. NaN with none, or if one is unknown."""
    if not len(costs):
        return np.nan
    unpriced = np.count_nonzero(np.isnan(costs))
    if 0 < unpriced < len(costs):
        study.request.findings.warn(_UNPRICED.format(name=name, n=unpriced))
    return costs.sum()


def _warn_of_prices(study: Study, names: Sequence[str], prices: Sequence[Price]) -> None:
    unpriced = []
    for name, price in zip(names, prices, strict=True):
        if not price.is_trade and np.isnan(price.cost + price.premium):
            unpriced.append(name)
    if unpriced:
        study.request.findings.warn(_NO_PRICE.format(names=join(unpriced)))


def _row(
    study: Study,
    name: Words,
    expected: Expected,
    risk: Risk,
    pml: ScenarioPml,
    cost: float,
    covers: Sequence[Cover],
) -> dict[Field, Column]:
    """Return one row of the comparison. `cost` is the summed retrofit cost, or NaN."""
    rate = study.reference_rate
    ael = float(expected.ael.sum())
    retained = risk.retained.loss_at(rate)
    ceded_ael = risk.ceded.mean_beside(risk.loss, ael)
    annual_business_loss = float(expected.annual_business_loss.sum())
    ceded_business = risk.ceded_business.mean_beside(risk.business_loss, annual_business_loss)
    total = risk.retained_total.loss_at(rate)
    portfolio = risk.simulator.portfolio
    return {
        portfolio_columns.TREATMENT: [name],
        **with_errors(portfolio_results.RETAINED_LOSS, [retained]),
        **with_errors(portfolio_results.REDUCTION, [study.risk.loss.loss_at(rate) - retained]),
        **with_errors(portfolio_results.TAIL_VALUE, [risk.retained.tail_value(rate)]),
        **with_errors(portfolio_results.SCENARIO_PML, [pml.loss]),
        results.AEL: [ael],
        portfolio_results.RETAINED_AEL: [ael - ceded_ael.value],
        **with_errors(portfolio_results.CEDED_AEL, [ceded_ael]),
        results.ANNUAL_BUSINESS_LOSS: [annual_business_loss],
        portfolio_columns.RETROFIT_COST: [cost],
        **pml_earthquake(study, pml),
        **pml_columns(study, [study.pml(risk, pml, covers)], portfolio.total_cost),
        results.TOTAL_COST: [portfolio.total_cost],
        portfolio_results.BUILDING_COUNT: [np.count_nonzero(portfolio.inventory.total_cost)],
        **with_errors(portfolio_results.RETAINED_BUSINESS_LOSS, [risk.retained_business.loss_at(rate)]),
        **with_errors(portfolio_results.RETAINED_TOTAL_LOSS, [total]),
        **with_errors(portfolio_results.TOTAL_REDUCTION, [study.risk.retained_total.loss_at(rate) - total]),
        **with_errors(portfolio_results.CLOSED_DAYS, [risk.closed_days.loss_at(rate)]),
        **with_errors(portfolio_results.CEDED_ANNUAL_BUSINESS_LOSS, [ceded_business]),
    }


def _curve(study: Study, name: Words, risk: Risk) -> dict[Field, Column]:
    return {
        portfolio_columns.TREATMENT: [name] * len(study.curve_rates),
        portfolio_results.RETURN_PERIOD: study.curve_periods,
        **with_errors(portfolio_results.RETAINED_LOSS, map(risk.retained.loss_at, study.curve_rates)),
        **with_errors(portfolio_results.CEDED_LOSS, map(risk.ceded.loss_at, study.curve_rates)),
        **with_errors(
            portfolio_results.RETAINED_TOTAL_LOSS, map(risk.retained_total.loss_at, study.curve_rates)
        ),
    }


def _stacked(parts: Sequence[Mapping[Field, Column]]) -> dict[Field, Column]:
    """Join the rows of several sets of the same columns."""
    return {field: list(chain.from_iterable(part[field] for part in parts)) for field in parts[0]}
