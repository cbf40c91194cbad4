"""The answer for the console. Every figure is read from the main table."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eqres_xl.inputs.buildings.abroad import results_abroad
from eqres_xl.inputs.sites.findings import finding_headline
from eqres_xl.reports import chapters, pml_levels
from eqres_xl.reports.rounding import (
    ael_ratio_text,
    days_text,
    money_text,
    percent_text,
    pml_text,
    required_is_text,
    rounded,
)
from eqres_xl.spec import results, sites, units
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.graded_constants import STRONG_FACTOR, WEAK_FACTOR
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_ALL_ROWS = 8  # buildings, up to which all are listed
_HIGHEST_ROWS = 5  # the buildings listed of a longer table
_PML = Text("PML {pml}.", "PML は {pml}です。")
_DEFINITIONS = {
    AT_MOTION: Text(
        "PML is the loss not exceeded, with {p:g}% probability, at {motion} {unit} ({cause}).",
        "PML は、{cause}の揺れ（地表 {motion} {unit}）で、{p:g}%の確率で超えない損失です。",
    ),
    IN_SCENARIO: Text(
        "PML is the loss not exceeded, with {p:g}% probability, in the {years:,.10g}-year earthquake. "
        "NEL is at {motion} {unit} ({cause}).",
        "PML は、再現期間{years:,.10g}年に相当する地震で、{p:g}%の確率で超えない損失です。"
        "NEL は、{cause}の揺れ（地表 {motion} {unit}）での値です。",
    ),
    ON_RISK_CURVE: Text(
        "PML is the {years:,.10g}-year loss on the risk curve. NEL is at {motion} {unit} ({cause}).",
        "PML は、リスクカーブ上の再現期間{years:,.10g}年の損失です。"
        "NEL は、{cause}の揺れ（地表 {motion} {unit}）での値です。",
    ),
}
_PERIOD = Text("the {years:,.10g}-year motion", "再現期間{years:,.10g}年")
_SCENARIO = Text("the scenario's motion", "想定地震")
_BY_MEDIANS = Text(
    "{range} with the strength × {strong:g} to × {weak:g}", "耐力 {strong:g}〜{weak:g}倍で {range}"
)
_BY_GROUND = Text("{range} on the municipality's firm to soft ground", "市区町村内の地盤の硬軟で {range}")
_RANGE = Text("Range of PML: {ranges}.", "PML の幅: {ranges}。")
_MEANS = Text("{means}.", "{means}。")
_BY_COMPONENT = Text("NEL by component: {shares}.", "NEL の内訳: {shares}。")
_RETROFIT = Text("After retrofit: {figures}.", "補強後: {figures}。")
_REQUIRED_IS = Text(
    "A PML of {target} needs an Is of {value} or more.",
    "PML を {target} 以下にする必要Is値は {value} 以上です。",
)
_MANY = Text("{n:,} buildings, with PMLs from {low} to {high}.", "{n:,} 棟の PML は {low}〜{high} です。")
_HIGHEST = Text("The highest:", "PML の大きい建物:")
_CLAUSES = Text("; ", "、")


def headline(report: Report, confidence: float, threshold: float) -> list[Words | ResultTable]:
    """Return the answer, the findings on the ground, and a tally of how the buildings were assessed."""
    main = report.tables[0]
    fields = [results.LOSS_MODEL, results.HAZARD_SOURCE, sites.LOCATED_BY, sites.GROUND_SOURCE]
    answer: Iterator[Words | ResultTable]
    if len(main) == 1:
        answer = _answer_for_one(report, confidence, threshold)
    else:
        answer = _answer_for_many(main, threshold)
        fields.insert(0, results.PML_DEFINITION)
    if "floor_area" in main[results.COST_SOURCE.key]:
        fields.append(results.COST_SOURCE)
    return [*answer, *finding_headline(main), chapters.tallies(main, fields)]


def with_money(ratio: Text, money: Text) -> Text:
    """Follow a ratio with its amount, unless that is blank. The Japanese ends ready for a word to follow."""
    if not money.en:
        return Text(ratio.en, ratio.ja + " ")
    return Text("{r} ({m})", "{r}（{m}）").format(r=ratio, m=money)


def amount_text(amount: float, per: Words = "") -> Text:
    """Write million yen, followed by `per`. It is blank for NaN, which a building with no cost has."""
    if math.isnan(amount):
        return BLANK
    return Text("{m}{per}", "{m}{per}").format(m=money_text(amount), per=per)


def _answer_for_one(report: Report, confidence: float, threshold: float) -> Iterator[Words]:
    (row,) = report.tables[0].records()
    pml = _PML.format(pml=with_money(pml_text(row["pml_ratio"]), amount_text(row["pml"])))
    if results_abroad(report.tables[0]).any():
        yield pml
    else:
        yield join([pml, pml_levels.standing(row["pml_ratio"], threshold)], SENTENCES)
    yield _definition(row, confidence)
    yield _RANGE.format(ranges=join(pml_ranges(row, _BY_MEDIANS, _BY_GROUND), _CLAUSES))
    yield _MEANS.format(means=join(_means(row), _CLAUSES))
    shares = _component_shares(row)
    if len(shares) > 1:
        yield _BY_COMPONENT.format(shares=join(shares, _CLAUSES))
    if not math.isnan(row["retrofit_pml_ratio"]):
        yield _RETROFIT.format(figures=join(_after_retrofit(row), _CLAUSES))
    if not math.isnan(row["required_is"]):
        (target,) = report.table("required_is")["target_pml_ratio"]
        yield _REQUIRED_IS.format(target=percent_text(target), value=required_is_text(row["required_is"]))


def _definition(row: Mapping[str, Any], confidence: float) -> Text:
    if math.isnan(row["pgv"]):
        motion = rounded(row["pga"], 0)
        unit = units.ACCELERATION
    else:
        motion = rounded(row["pgv"], 1)
        unit = units.VELOCITY
    cause = _SCENARIO
    if math.isnan(row["scenario_pgv"]):
        cause = _PERIOD.format(years=row["return_period"])
    return _DEFINITIONS[row["pml_definition"]].format(
        p=100 * confidence, years=row["return_period"], motion=motion, unit=unit.label, cause=cause
    )


def pml_ranges(row: Mapping[str, Any], by_strength: Text, by_ground: Text) -> Iterator[Text]:
    """Yield a building's range of PML over its strength, and then any over its ground, in these words."""
    ranges = (
        (by_strength, row[results.PML_RATIO_STRONG.key], row[results.PML_RATIO_WEAK.key]),
        (by_ground, row[results.PML_RATIO_FIRM.key], row[results.PML_RATIO_SOFT.key]),
    )
    for wording, low, high in ranges:
        if not math.isnan(low):
            ends = dict.fromkeys([pml_text(low), pml_text(high)])  # one figure, where both round alike
            yield wording.format(range=join(ends, Text(" to ", "〜")), strong=STRONG_FACTOR, weak=WEAK_FACTOR)


def _named(name: Words, figure: Words) -> Text:
    """Put a name before a figure, and drop the space that `with_money` may have left after it."""
    phrase = join([name, figure], Text(" ", " "))
    return Text(phrase.en.rstrip(), phrase.ja.rstrip())


def _means(row: Mapping[str, Any]) -> Iterator[Text]:
    yield _named("NEL", with_money(percent_text(row["nel_ratio"]), amount_text(row["nel"])))
    if not math.isnan(row["ael_ratio"]):
        ael = amount_text(row["ael"], Text(" a year", "/年"))
        yield _named("AEL", with_money(ael_ratio_text(row["ael_ratio"]), ael))
    if not math.isnan(row["downtime_days"]):
        yield Text("downtime {d} days", "営業停止 {d} 日").format(d=days_text(row["downtime_days"]))
    if row["business_loss"] > 0:
        yield _named(Text("business loss", "営業損失"), money_text(row["business_loss"]))


def _component_shares(row: Mapping[str, Any]) -> list[Text]:
    """Return each component's share of NEL, where it has one."""
    shares = []
    for key, name in COMPONENTS.items():
        loss = row[results.NEL_BY_COMPONENT[key].key]
        if loss > 0:
            shares.append(_named(Text(name.en.lower(), name.ja), f"{loss / row['nel']:.0%}"))
    return shares


def _after_retrofit(row: Mapping[str, Any]) -> Iterator[Text]:
    yield _named("PML", with_money(pml_text(row["retrofit_pml_ratio"]), amount_text(row["retrofit_pml"])))
    if not math.isnan(row["benefit_cost_ratio"]):
        yield _named(Text("benefit over cost", "費用便益比"), rounded(row["benefit_cost_ratio"], 2))


def _answer_for_many(main: ResultTable, threshold: float) -> Iterator[Words | ResultTable]:
    ratios = np.asarray(main["pml_ratio"])
    sentences = [_MANY.format(n=len(main), low=pml_text(ratios.min()), high=pml_text(ratios.max()))]
    if not results_abroad(main).any():
        sentences.append(pml_levels.count_high(ratios, "建物", threshold))
    if len(main) <= _ALL_ROWS:
        rows = list(range(len(main)))
    else:
        rows = np.argsort(-ratios, kind="stable")[:_HIGHEST_ROWS].tolist()
        sentences.append(_HIGHEST)
    yield join(sentences, SENTENCES)
    keys = ["id", "name", "pml_ratio", "pml", "nel_ratio", "ael_ratio", "retrofit_pml_ratio", "required_is"]
    table = chapters.excerpt(main, keys, rows)
    yield chapters.clipped(chapters.relabelled(table, pml=Text("PML", "PML額")))
