"""Treatments side by side with the portfolio as it is."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.jobs.portfolio import columns as spec
from eqres_xl.jobs.portfolio import results as out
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
    """Only the figures of each treatment are kept, so memory does not grow with their number."""
    loaded = study.listed.inputs.buildings
    rows = [_row(study, _AS_IT_IS, study.expected, study.risk, study.pmls[study.mode], np.nan, ())]
    curves = [_curve(study, _AS_IT_IS, study.risk)]
    for name in treatments.names:
        treatment = treatments.apply(name, study.listed.portfolio, loaded)
        progress = study.simulating(name)
        expected, risk = treated_risk(
            study.risk, study.expected, treatment, study.sampling, study.law, progress
        )
        pml = study.scenario_pml(risk.simulator, expected, treatment.covers)
        costs = loaded.retrofit_cost[treatment.retrofitted]
        if 0 < (unpriced := np.count_nonzero(np.isnan(costs))) < len(costs):
            study.request.findings.warn(_UNPRICED.format(name=name, n=unpriced))
        cost = costs.sum() if len(costs) else np.nan
        rows.append(_row(study, name, expected, risk, pml, cost, treatment.covers))
        curves.append(_curve(study, name, risk))
    figures = _stacked(rows)
    prices = [Price(), *(price_of(treatments, name, loaded.retrofit_cost) for name in treatments.names)]
    figures |= ranking_columns(study.request, figures, prices)
    _warn_of_prices(study, treatments.names, prices[1:])
    shown = (
        "retained_loss",
        "retained_loss_error",
        "loss_reduction",
        "pml",
        "retained_ael",
        "ceded_ael",
        *(["retrofit_cost"] if any(np.isfinite(row[spec.RETROFIT_COST]).any() for row in rows) else []),
    )
    title, note = Text("Treatments compared", "対策の比較"), _NOTE.format(n=study.reference)
    return Comparison(
        ResultTable("treatments", title, figures, note, summary=("treatment", *shown)),
        ResultTable(
            "treatment_curves", Text("Treatments' risk curves", "対策別のリスクカーブ"), _stacked(curves)
        ),
    )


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
    rate, ael = study.reference_rate, float(expected.ael.sum())
    retained, ceded_ael = risk.retained.loss_at(rate), risk.ceded.mean_beside(risk.loss, ael)
    annual_business_loss = float(expected.annual_business_loss.sum())
    ceded_business = risk.ceded_business.mean_beside(risk.business_loss, annual_business_loss)
    total = risk.retained_total.loss_at(rate)
    portfolio = risk.simulator.portfolio
    return {
        spec.TREATMENT: [name],
        **with_errors(out.RETAINED_LOSS, [retained]),
        **with_errors(out.REDUCTION, [study.risk.loss.loss_at(rate) - retained]),
        **with_errors(out.TAIL_VALUE, [risk.retained.tail_value(rate)]),
        **with_errors(out.SCENARIO_PML, [pml.loss]),
        results.AEL: [ael],
        out.RETAINED_AEL: [ael - ceded_ael.value],
        **with_errors(out.CEDED_AEL, [ceded_ael]),
        results.ANNUAL_BUSINESS_LOSS: [annual_business_loss],
        spec.RETROFIT_COST: [cost],
        **pml_earthquake(study, pml),
        **pml_columns(study, [study.pml(risk, pml, covers)], portfolio.total_cost),
        results.TOTAL_COST: [portfolio.total_cost],
        out.BUILDING_COUNT: [np.count_nonzero(portfolio.inventory.total_cost)],
        **with_errors(out.RETAINED_BUSINESS_LOSS, [risk.retained_business.loss_at(rate)]),
        **with_errors(out.RETAINED_TOTAL_LOSS, [total]),
        **with_errors(out.TOTAL_REDUCTION, [study.risk.retained_total.loss_at(rate) - total]),
        **with_errors(out.CLOSED_DAYS, [risk.closed_days.loss_at(rate)]),
        **with_errors(out.CEDED_ANNUAL_BUSINESS_LOSS, [ceded_business]),
    }


def _curve(study: Study, name: Words, risk: Risk) -> dict[Field, Column]:
    return {
        spec.TREATMENT: [name] * len(study.curve_rates),
        out.RETURN_PERIOD: study.curve_periods,
        **with_errors(out.RETAINED_LOSS, map(risk.retained.loss_at, study.curve_rates)),
        **with_errors(out.CEDED_LOSS, map(risk.ceded.loss_at, study.curve_rates)),
        **with_errors(out.RETAINED_TOTAL_LOSS, map(risk.retained_total.loss_at, study.curve_rates)),
    }


def _stacked(parts: Sequence[Mapping[Field, Column]]) -> dict[Field, Column]:
    return {field: [cell for part in parts for cell in part[field]] for field in parts[0]}
