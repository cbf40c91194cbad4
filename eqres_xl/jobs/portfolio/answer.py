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
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.definitions import WORDINGS
from eqres_xl.jobs.portfolio.scenario_pages import observed_headline, scenario_headline
from eqres_xl.jobs.portfolio.scenario_results import ScenarioResults
from eqres_xl.jobs.portfolio.study import MODE_LABELS, Study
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
    "調整前の本プログラムのポートフォリオPML は {unfitted}です。",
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


class Results:
    """A finished report's tables, by their keys."""

    def __init__(
        self, study: Study, report: Report, more: Sequence[ResultTable], scenarios: ScenarioResults | None
    ) -> None:
        """`more` are those of its details that the answer needs; the others take time to build."""
        self.study, self.report, self.scenarios = study, report, scenarios
        self.tables = {table.key: table for table in (*report.tables, *more)}
        self.buildings = self.tables["buildings"]
        self.whole: dict[str, Any] = self.tables["portfolio"].records()[0]
        self.threshold: float = study.request.options["pml_threshold"]
        self.confidence = study.request.constants[PML_CONFIDENCE]

    @cached_property
    def at_reference(self) -> dict[str, Any]:
        """The risk curve's row."""
        return self.tables["risk_curve"].records()[int(self.study.rows_of(self.study.reference))]

    @cached_property
    def by_risk(self) -> list[int]:
        """The rows of the buildings, from the largest share of the risk down."""
        share, ael = (np.nan_to_num(self.buildings[key]) for key in ("tail_share", "ael"))
        return np.lexsort((-ael, -share)).tolist()

    @cached_property
    def own_pml_ratios(self) -> Floats:
        """Each building's, by the report's definition."""
        return self.study.own_pmls / self.study.portfolio.inventory.total_cost

    @cached_property
    def fitted(self) -> list[int]:
        """The rows of the buildings that are fitted to a reported PML."""
        return np.flatnonzero(~np.isnan(self.buildings["fit_factor"])).tolist()

    @property
    def has_lost_profit(self) -> bool:
        return bool(self.study.portfolio.inventory.daily_loss.any())

    def best_treatments(self) -> Text:
        """Blank unless some treatment has its costs."""
        if "treatments" not in self.tables:
            return BLANK
        budget = self.study.request.options["budget"]
        return decisions.best_treatments(self.tables["treatments"], self.study.reference, budget)

    def ratio(self, money: Any) -> Any:
        return np.divide(money, self.whole["total_cost"])

    def pml(self) -> Text:
        ratio = self.whole["pml_ratio"]
        stated = _PML.format(ratio=pml_text(ratio), money=money_text(self.whole["pml"]))
        if results_abroad(self.buildings).any():
            return stated
        return join([stated, pml_levels.standing(ratio, self.threshold)], SENTENCES)

    def definition(self) -> Text:
        if self.study.definition == IN_SCENARIO and np.isnan(self.whole["pml_magnitude"]):
            return _NO_EARTHQUAKE.format(years=self.study.reference)
        return self.worded(WORDINGS[self.study.definition].portfolio)

    def worded(self, wording: Text) -> Text:
        """One of the definition's texts, with this run's figures."""
        return wording.format(
            p=100 * self.confidence,
            years=self.study.reference,
            source=source_name(self.whole["pml_source"]),
            magnitude=rounded(np.nan_to_num(self.whole["pml_magnitude"]), 1),
            share=percent_text(np.nan_to_num(self.whole["pml_source_share"]), 0),
            mode=MODE_LABELS[self.study.mode],
            error=money_text(self.whole["pml_error"]),
        )

    def fit(self) -> Text:
        """Blank unless some building is fitted to a reported PML."""
        if not len(self.fitted):
            return BLANK
        table, rows = self.buildings, self.fitted
        firms = [chapters.users_words(table["reported_by"][row]) or FIRM_NOT_NAMED for row in rows]
        labels = {choice.key: choice.label for choice in results.PML_DEFINITION.choices}
        definitions = [labels[table["reported_pml_definition"][row]] for row in rows]
        factors = np.asarray(table["fit_factor"])[rows]
        ends = dict.fromkeys(f"{factor:.2f}" for factor in (factors.min(), factors.max()))
        return _FITTED.format(
            n=len(rows),
            firms=some_of(list(dict.fromkeys(firms)), _MOST_FIRMS),
            definitions=join(dict.fromkeys(definitions)),
            factors=join(ends, Text(" to ", "〜")),
            unfitted=pml_text(self.whole["unfitted_pml_ratio"]),
        )

    def ael(self) -> Text:
        return _AEL.format(ratio=ael_ratio_text(self.whole["ael_ratio"]), money=money_text(self.whole["ael"]))

    def properties(self) -> Text:
        held = _PROPERTIES.format(n=len(self.buildings), cost=money_text(self.whole["total_cost"]))
        if estimated := np.count_nonzero(self.study.inputs.buildings.estimated_cost):
            held = join([held, _ESTIMATED.format(n=estimated)], SENTENCES)
        if results_abroad(self.buildings).any():
            return held
        return join([held, pml_levels.count_high(self.own_pml_ratios, "物件", self.threshold)], SENTENCES)

    def diversification(self) -> Text:
        """Blank unless pooling lowers the loss by clearly more than its sampling error."""
        row = self.at_reference
        gain, effect = row["standalone_sum"] - row["loss"], row["diversification"]
        if len(self.buildings) < 2 or not (
            effect >= _LEAST_DIVERSIFICATION and gain > 3 * row["standard_error"]
        ):
            return BLANK
        return _DIVERSIFIED.format(
            years=self.study.reference,
            loss=money_text(row["loss"]),
            summed=money_text(row["standalone_sum"]),
            effect=percent_text(effect, 0),
        )


def source_name(name: Words) -> Words:
    return name or Text("an unnamed source", "名称のない震源")


def headline(found: Results) -> Iterator[Words | ResultTable]:
    tables = found.tables
    yield from observed_headline(found.scenarios)
    yield found.pml()
    yield found.definition()
    if found.fitted:
        yield found.fit()
    if changes := tables.get("changes"):
        yield decisions.since_earlier(changes)
    yield found.ael()
    if found.has_lost_profit:
        yield decisions.lost_profit(found.at_reference)
    losses = zip(tables["losses"]["return_period"], tables["losses"]["loss"], strict=True)
    stated = (
        _AT_PERIOD.format(years=years, loss=rounded(loss, money_decimals(loss))) for years, loss in losses
    )
    yield _BY_PERIOD.format(losses=join(stated, _CLAUSES))
    if modes := tables.get("correlation_pml"):
        labels = [MODE_LABELS[mode] for mode in modes["correlation"]]
        yield _BY_MODE.format(pmls=_pmls(labels, modes["pml_ratio"]))
    if treated := tables.get("treatments"):
        after = (
            _TREATED.format(
                name=row["treatment"], ratio=pml_text(row["pml_ratio"]), money=money_text(row["pml"])
            )
            for row in treated.records()[1:]
        )
        yield _BY_TREATMENT.format(pmls=join(after, _CLAUSES))
        if found.best_treatments().en:
            yield found.best_treatments()
        yield from found.report.notes
    yield from scenario_headline(found.scenarios)
    yield found.properties()
    keys = (sites.ID.key, sites.NAME.key, results.PML_RATIO.key, out.TAIL_SHARE.key)
    table = replace(
        found.buildings, columns={**found.buildings.columns, results.PML_RATIO: found.own_pml_ratios}
    )
    leading = chapters.clipped(chapters.excerpt(table, keys, found.by_risk[:_ON_CONSOLE]))
    yield chapters.relabelled(leading, pml_ratio=Text("PML", "PML"), tail_share=out.RISK_SHARE)
    yield from finding_headline(found.buildings)
    yield chapters.tallies(found.buildings, (results.LOSS_MODEL, sites.LOCATED_BY, sites.GROUND_SOURCE))


def _pmls(names: Any, ratios: Any) -> Text:
    pairs = zip(names, ratios, strict=True)
    return join((join([name, pml_text(ratio)], Text(" ", " ")) for name, ratio in pairs), _CLAUSES)
