"""A portfolio's answer in sentences, and the console's headline. Every figure is read from the tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.inputs.buildings.abroad import results_abroad
from eqres_xl.inputs.sites.findings import finding_headline
from eqres_xl.jobs.portfolio import decisions
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.definitions import WORDINGS
from eqres_xl.jobs.portfolio.scenario_pages import observed_headline, scenario_headline
from eqres_xl.jobs.portfolio.scenario_results import ScenarioResults
from eqres_xl.jobs.portfolio.study import MODE_LABELS, Study
from eqres_xl.jobs.portfolio.tables import rank_by_risk
from eqres_xl.reports import chapters, pml_levels
from eqres_xl.reports.rounding import (
    ael_ratio_text,
    money_decimals,
    money_text,
    percent_text,
    pml_text,
    rounded,
)
from eqres_xl.reports.summary import some_of
from eqres_xl.spec import results, sites
from eqres_xl.spec.building_constants import PML_CONFIDENCE
from eqres_xl.spec.building_warnings import FIRM_NOT_NAMED
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_ON_CONSOLE = 3  # properties
_MOST_FIRMS = 3
_LEAST_DIVERSIFICATION = 0.01
_PML = Text("The portfolio PML is {ratio} ({money}).", "ポートフォリオPML は {ratio}（{money}）です。")
_NO_EARTHQUAKE = Text(
    "Earthquakes that cause loss are, all together, rarer than once in {years:,.10g} years.",
    "損失を生じる地震をすべて合わせても、再現期間{years:,.10g}年よりまれなためです。",
)
_AEL = Text(
    "The annual expected loss (AEL) is {ratio} ({money} a year).",
    "年間予想損失（AEL）は {ratio}（{money}/年）です。",
)
_PROPERTIES = Text(
    "Properties: {n:,}, with a replacement cost of {cost}.",
    "対象は {n:,} 物件、再調達価格は合計 {cost}です。",
)
_ESTIMATED = Text(
    "The cost of {n:,} of them is an estimate from the floor area.",
    "うち {n:,} 物件の価格は延床面積からの概算です。",
)
_FITTED = Text(
    "For {n:,} of the properties, the medians are multiplied by {factors} to fit the PMLs reported by "
    "{firms} (definition: {definitions}). Unfitted, our portfolio PML is {unfitted}.",
    "{n:,} 物件は、{firms}による PML値（{definitions}）に合わせ、耐力中央値を {factors} 倍しています。"
    "調整前の本プログラムのポートフォリオPML は {unfitted} です。",
)
_DIVERSIFIED = Text(
    "The properties are not all damaged at once, so the portfolio's {years:,.10g}-year loss, {loss}, is "
    "{effect} below the sum of their own, {summed}.",
    "全物件が同時に被災するとは限らないため、再現期間{years:,.10g}年の損失 {loss}は、"
    "物件ごとの値の単純合計 {summed}を {effect} 下回ります（分散効果）。",
)
_BY_PERIOD = Text("Loss by return period, million yen: {losses}.", "再現期間別の損失（百万円）: {losses}。")
_AT_PERIOD = Text("{years:,.10g} y {loss}", "{years:,.10g}年 {loss}")
_BY_MODE = Text("Portfolio PML by correlation: {pmls}.", "相関の仮定別のポートフォリオPML: {pmls}。")
_BY_TREATMENT = Text("Portfolio PML after treatment: {pmls}.", "対策後のポートフォリオPML: {pmls}。")
_TREATED = Text("{name} {ratio} ({money})", "{name} {ratio}（{money}）")
_CLAUSES = Text("; ", "、")


class PortfolioAnswer:
    """A finished report's tables by their keys, and the sentences that state its figures."""

    def __init__(
        self, study: Study, report: Report, details: Sequence[ResultTable], scenarios: ScenarioResults | None
    ) -> None:
        """`details` holds only the details that are quoted, since the others take time to build."""
        self.study = study
        self.report = report
        self.scenarios = scenarios
        self.tables = {table.key: table for table in (*report.tables, *details)}
        self.buildings = self.tables["buildings"]
        self.totals: dict[str, Any] = self.tables["portfolio"].records()[0]
        self.threshold: float = study.request.options["pml_threshold"]
        self.confidence = study.request.constants[PML_CONFIDENCE]

    @cached_property
    def at_reference(self) -> dict[str, Any]:
        """The risk curve's row at the reference return period."""
        return self.tables["risk_curve"].records()[int(self.study.rows_of(self.study.reference_period))]

    @cached_property
    def rows_by_risk(self) -> list[int]:
        """The rows of the buildings, from the largest share of the risk down."""
        return rank_by_risk(self.buildings["tail_share"], self.buildings["ael"]).tolist()

    @cached_property
    def own_pml_ratios(self) -> Floats:
        """Each building's own PML over its cost, by the report's definition."""
        return self.study.own_pmls / self.study.portfolio.inventory.total_cost

    @cached_property
    def fitted_rows(self) -> list[int]:
        """The rows of the buildings that are fitted to a reported PML."""
        return np.flatnonzero(~np.isnan(self.buildings["fit_factor"])).tolist()

    def best_treatments_sentence(self) -> Text:
        """Name the best treatments. The text is blank unless some treatment has its costs."""
        if "treatments" not in self.tables:
            return BLANK
        budget = self.study.request.options["budget"]
        return decisions.best_treatments(self.tables["treatments"], self.study.reference_period, budget)

    def pml_sentence(self) -> Text:
        """State the portfolio's PML and, in Japan, how it stands against the threshold."""
        ratio = self.totals["pml_ratio"]
        sentence = _PML.format(ratio=pml_text(ratio), money=money_text(self.totals["pml"]))
        if results_abroad(self.buildings).any():
            return sentence
        return join([sentence, pml_levels.standing(ratio, self.threshold)], SENTENCES)

    def definition_sentence(self) -> Text:
        """Say how the PML is defined, or why there is no scenario earthquake."""
        if self.study.definition == IN_SCENARIO and np.isnan(self.totals["pml_magnitude"]):
            return _NO_EARTHQUAKE.format(years=self.study.reference_period)
        return self.fill_in(WORDINGS[self.study.definition].portfolio)

    def fill_in(self, wording: Text) -> Text:
        """Fill this run's figures into one of the texts in `definitions.py`."""
        return wording.format(
            p=100 * self.confidence,
            years=self.study.reference_period,
            source=source_name(self.totals["pml_source"]),
            magnitude=rounded(np.nan_to_num(self.totals["pml_magnitude"]), 1),
            share=percent_text(np.nan_to_num(self.totals["pml_source_share"]), 0),
            mode=MODE_LABELS[self.study.mode],
            error=money_text(self.totals["pml_error"]),
        )

    def fit_sentence(self) -> Text:
        """Say which buildings are fitted to a reported PML. The text is blank if none is."""
        if not len(self.fitted_rows):
            return BLANK
        table = self.buildings
        rows = self.fitted_rows
        firms = [chapters.users_words(table["reported_by"][row]) or FIRM_NOT_NAMED for row in rows]
        definitions = [table["reported_pml_definition"][row] for row in rows]
        factors = np.asarray(table["fit_factor"])[rows]
        factor_range = dict.fromkeys(f"{factor:.2f}" for factor in (factors.min(), factors.max()))
        return _FITTED.format(
            n=len(rows),
            firms=some_of(list(dict.fromkeys(firms)), _MOST_FIRMS),
            definitions=join(results.PML_DEFINITION.choice_labels[key] for key in dict.fromkeys(definitions)),
            factors=join(factor_range, Text(" to ", "〜")),
            unfitted=pml_text(self.totals["unfitted_pml_ratio"]),
        )

    def ael_sentence(self) -> Text:
        return _AEL.format(
            ratio=ael_ratio_text(self.totals["ael_ratio"]), money=money_text(self.totals["ael"])
        )

    def properties_sentence(self) -> Text:
        """State how many properties there are, what they cost and, in Japan, how many have a high PML."""
        sentences = [_PROPERTIES.format(n=len(self.buildings), cost=money_text(self.totals["total_cost"]))]
        estimated = np.count_nonzero(self.study.inputs.buildings.estimated_cost)
        if estimated:
            sentences.append(_ESTIMATED.format(n=estimated))
        if not results_abroad(self.buildings).any():
            sentences.append(pml_levels.count_high(self.own_pml_ratios, "物件", self.threshold))
        return join(sentences, SENTENCES)

    def diversification_sentence(self) -> Text:
        """State how far pooling lowers the loss. The text is blank unless that clearly exceeds the error."""
        row = self.at_reference
        gain = row["standalone_sum"] - row["loss"]
        effect = row["diversification"]
        is_clear = effect >= _LEAST_DIVERSIFICATION and gain > 3 * row["standard_error"]
        if len(self.buildings) < 2 or not is_clear:
            return BLANK
        return _DIVERSIFIED.format(
            years=self.study.reference_period,
            loss=money_text(row["loss"]),
            summed=money_text(row["standalone_sum"]),
            effect=percent_text(effect, 0),
        )


def source_name(name: Words) -> Words:
    return name or Text("an unnamed source", "名称のない震源")


def headline(answer: PortfolioAnswer) -> Iterator[Words | ResultTable]:
    """Yield the sentences and the small tables that the console shows."""
    tables = answer.tables
    yield from observed_headline(answer.scenarios)
    yield answer.pml_sentence()
    yield answer.definition_sentence()
    if answer.fitted_rows:
        yield answer.fit_sentence()
    if "changes" in tables:
        yield decisions.since_earlier(tables["changes"])
    yield answer.ael_sentence()
    if answer.study.has_business_loss:
        yield decisions.business_loss_sentence(answer.at_reference)
    yield _losses_by_period(tables["losses"])
    if "correlation_pml" in tables:
        yield _pmls_by_mode(tables["correlation_pml"])
    if "treatments" in tables:
        yield _pmls_by_treatment(tables["treatments"])
        best = answer.best_treatments_sentence()
        if best.en:
            yield best
        yield from answer.report.notes
    yield from scenario_headline(answer.scenarios)
    yield answer.properties_sentence()
    yield _leading_properties(answer)
    yield from finding_headline(answer.buildings)
    yield chapters.tallies(answer.buildings, (results.LOSS_MODEL, sites.LOCATED_BY, sites.GROUND_SOURCE))


def _losses_by_period(losses: ResultTable) -> Text:
    clauses = []
    for years, loss in zip(losses["return_period"], losses["loss"], strict=True):
        clauses.append(_AT_PERIOD.format(years=years, loss=rounded(loss, money_decimals(loss))))
    return _BY_PERIOD.format(losses=join(clauses, _CLAUSES))


def _pmls_by_mode(pmls: ResultTable) -> Text:
    clauses = []
    for mode, ratio in zip(pmls["correlation"], pmls["pml_ratio"], strict=True):
        clauses.append(join([MODE_LABELS[mode], pml_text(ratio)], Text(" ", " ")))
    return _BY_MODE.format(pmls=join(clauses, _CLAUSES))


def _pmls_by_treatment(treatments: ResultTable) -> Text:
    clauses = []
    for row in treatments.records()[1:]:  # the first row is the portfolio as it is
        ratio = pml_text(row["pml_ratio"])
        clauses.append(_TREATED.format(name=row["treatment"], ratio=ratio, money=money_text(row["pml"])))
    return _BY_TREATMENT.format(pmls=join(clauses, _CLAUSES))


def _leading_properties(answer: PortfolioAnswer) -> ResultTable:
    """Return the few properties with the largest shares of the risk, and their PMLs."""
    columns = {**answer.buildings.columns, results.PML_RATIO: answer.own_pml_ratios}
    keys = (sites.ID.key, sites.NAME.key, results.PML_RATIO.key, portfolio_results.TAIL_SHARE.key)
    leading = chapters.excerpt(
        replace(answer.buildings, columns=columns), keys, answer.rows_by_risk[:_ON_CONSOLE]
    )
    return chapters.relabelled(
        chapters.clipped(leading), pml_ratio=Text("PML", "PML"), tail_share=portfolio_results.RISK_SHARE
    )
