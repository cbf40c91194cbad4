"""A portfolio's answer in sentences, and the console's headline. Every figure is read from the tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from eqres_xl.jobs.abroad import results_abroad
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.study import MODE_LABELS, Study
from eqres_xl.jobs.site_findings import finding_headline
from eqres_xl.reports import chapters, pml_levels
from eqres_xl.reports.rounding import (
    ael_ratio_text,
    money_decimals,
    money_text,
    percent_text,
    pml_text,
    rounded,
)
from eqres_xl.spec import results, sites
from eqres_xl.spec.building_constants import PML_CONFIDENCE
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_ON_CONSOLE = 3  # properties
_LEAST_DIVERSIFICATION = 0.01
_PML = Text("The portfolio PML is {ratio} ({money}).", "ポートフォリオPML は {ratio}（{money}）です。")
_DEFINITION = Text(
    "PML is the loss not exceeded, with {p:g}% probability, in the {years:,.10g}-year earthquake: {source}, "
    "M{magnitude}.",
    "PML は、再現期間{years:,.10g}年に相当する「{source}」（M{magnitude}）で、"
    "{p:g}%の確率で超えない損失です。",
)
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
_SCENARIO = Text(
    'In the scenario "{name}", the mean loss is {ratio} ({money}), and on average {closed} properties close.',
    "想定地震「{name}」での平均損失は {ratio}（{money}）、営業停止となる物件は平均 {closed} 件です。",
)
_CLAUSES = Text("; ", "、")


class Results:
    """A finished report's tables, by their keys."""

    def __init__(self, study: Study, report: Report, more: Sequence[ResultTable]) -> None:
        """`more` are those of its details that the answer needs; the others take time to build."""
        self.study, self.report = study, report
        self.tables = {table.key: table for table in (*report.tables, *more)}
        self.buildings = self.tables["buildings"]
        self.whole: dict[str, Any] = self.tables["portfolio"].records()[0]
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

    def ratio(self, money: Any) -> Any:
        return np.divide(money, self.whole["total_cost"])

    def pml(self) -> Text:
        ratio = self.whole["scenario_pml_ratio"]
        stated = _PML.format(ratio=pml_text(ratio), money=money_text(self.whole["scenario_pml"]))
        if results_abroad(self.buildings).any():
            return stated
        return join([stated, pml_levels.standing(ratio)], SENTENCES)

    def definition(self) -> Text:
        years, magnitude = self.study.reference, self.whole["pml_magnitude"]
        if np.isnan(magnitude):
            return _NO_EARTHQUAKE.format(years=years)
        source = source_name(self.whole["pml_source"])
        return _DEFINITION.format(
            p=100 * self.confidence, years=years, source=source, magnitude=rounded(magnitude, 1)
        )

    def ael(self) -> Text:
        return _AEL.format(ratio=ael_ratio_text(self.whole["ael_ratio"]), money=money_text(self.whole["ael"]))

    def properties(self) -> Text:
        held = _PROPERTIES.format(n=len(self.buildings), cost=money_text(self.whole["total_cost"]))
        if results_abroad(self.buildings).any():
            return held
        return join([held, pml_levels.count_high(self.buildings["pml_ratio"], "物件")], SENTENCES)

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

    def scenario(self) -> Text:
        (row,) = self.tables["scenario"].records()
        return _SCENARIO.format(
            name=row["scenario"],
            ratio=percent_text(self.ratio(row["mean_loss"])),
            money=money_text(row["mean_loss"]),
            closed=rounded(row["mean_closed"], 1),
        )


def source_name(name: Words) -> Words:
    return name or Text("an unnamed source", "名称のない震源")


def headline(found: Results) -> Iterator[Words | ResultTable]:
    tables = found.tables
    yield found.pml()
    yield found.definition()
    yield found.ael()
    losses = zip(tables["losses"]["return_period"], tables["losses"]["loss"], strict=True)
    stated = (
        _AT_PERIOD.format(years=years, loss=rounded(loss, money_decimals(loss))) for years, loss in losses
    )
    yield _BY_PERIOD.format(losses=join(stated, _CLAUSES))
    if modes := tables.get("correlation_pml"):
        labels = [MODE_LABELS[mode] for mode in modes["correlation"]]
        yield _BY_MODE.format(pmls=_pmls(labels, modes["scenario_pml_ratio"]))
    if treated := tables.get("treatments"):
        ratios = found.ratio(treated["scenario_pml"])
        yield _BY_TREATMENT.format(pmls=_pmls(treated["treatment"][1:], ratios[1:]))
        yield from found.report.notes
    if "scenario" in tables:
        yield found.scenario()
    yield found.properties()
    keys = (sites.ID.key, sites.NAME.key, results.PML_RATIO.key, out.TAIL_SHARE.key)
    leading = chapters.clipped(chapters.excerpt(found.buildings, keys, found.by_risk[:_ON_CONSOLE]))
    yield chapters.relabelled(leading, pml_ratio=Text("PML", "PML"), tail_share=out.RISK_SHARE)
    yield from finding_headline(found.buildings)
    yield chapters.tallies(found.buildings, (results.LOSS_MODEL, sites.LOCATED_BY, sites.GROUND_SOURCE))


def _pmls(names: Any, ratios: Any) -> Text:
    pairs = zip(names, ratios, strict=True)
    return join((join([name, pml_text(ratio)], Text(" ", " ")) for name, ratio in pairs), _CLAUSES)
