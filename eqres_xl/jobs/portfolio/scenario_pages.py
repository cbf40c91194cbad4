"""The scenarios and the observed earthquakes, on the console, in figures and in the printed report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.earthquakes.scenario_maps import numbered, site_map
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.scenario_results import ScenarioResults
from eqres_xl.reports import chapters
from eqres_xl.reports.chapters import excerpt, with_digits
from eqres_xl.reports.rounding import days_text, money_text, percent_text, rounded
from eqres_xl.reports.summary import some_of
from eqres_xl.spec import scenarios, sites
from eqres_xl.spec.figures import Axis, Chart, Figure, Map, Series
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Paragraph
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_CHANCES = (0.1, 0.5, 0.9)
_ON_CONSOLE = 5  # sites
_IN_REPORT = 20
_CHANCE = Axis(
    Text("Chance of exceeding, given the earthquake", "想定地震での超過確率"),
    percent=True,
    minimum=0,
    maximum=1,
)
_SCENARIO = Text(
    'In the scenario "{name}", the mean loss is {ratio} ({money}), and on average {closed} properties close.',
    "想定地震「{name}」での平均損失は {ratio}（{money}）、営業停止となる物件は平均 {closed} 件です。",
)
_OBSERVED = Text(
    "{name}. At the {n:,} properties with an intensity, the mean loss is {ratio} ({money}), and on average "
    "{closed} close.",
    "{name}。震度がわかる {n:,} 物件の平均損失は {ratio}（{money}）、"
    "営業停止となる物件は平均 {closed} 件です。",
)
_NONE_KNOWN = Text("{name}. No property has a reported intensity.", "{name}。震度がわかる物件はありません。")
_WIDTH = Text(
    "Between the foot and the top of the intensity classes, the mean loss runs from {low} to {high}.",
    "震度階級の下限から上限までで、平均損失は {low}〜{high}の幅があります。",
)
_DAYS = Text(
    "The property closed longest is closed for {days} days on average.",
    "停止日数は、最も長い物件で平均 {days} 日です。",
)
_BUSINESS_LOSS = Text("The mean business loss is {money}.", "営業損失は平均 {money}です。")
_AWAITED = Text(
    "5 lower or more is expected, but not yet reported, at: {names}.",
    "震度5弱以上と考えられるものの未入電の物件は、{names}です。",
)
_UNKNOWN = Text(
    "Properties with no intensity ({n:,}: {names}) are unknown, not undamaged, and are in no total.",
    "震度の情報がない {n:,} 物件（{names}）は、無被害ではなく不明であり、合計に含みません。",
)
_ORDER = Text(
    "In order of loss ratio, after any whose intensity is awaited. A municipality's intensity is the highest "
    "of its stations'. These are estimates, not the findings of an inspection.",
    "震度が未入電の物件、次いで損失率の大きい順。市区町村の震度は、その中の観測点の最大値です。"
    "数値は震度からの推定で、現地調査の結果ではありません。",
)
_BY_RATIO = Text(
    "In order of loss ratio. The intensity is that of the median motion, and the means allow for "
    "its scatter.",
    "損失率の大きい順。震度は揺れの中央値によるもので、損失と日数は揺れのばらつきを含めた平均です。",
)
_LEADING = Text("The first {shown:,} of {n:,}.", "全 {n:,} 物件のうち上位 {shown:,} 物件。")


def scenario_headline(outcomes: ScenarioResults | None) -> Iterator[Words | ResultTable]:
    """Yield the console's sentences on each scenario."""
    if outcomes is None:
        return
    for number in range(len(outcomes.risks)):
        yield _sentences(outcomes, number)


def observed_headline(outcomes: ScenarioResults | None) -> Iterator[Words | ResultTable]:
    """Yield the console's sentences on each observed earthquake, with the first sites to inspect."""
    if outcomes is None:
        return
    keys = ("rank", "id", "name", "intensity_class", "mean_loss", "downtime_days")
    for number in range(len(outcomes.risks), len(outcomes.earthquakes)):
        yield _sentences(outcomes, number)
        yield chapters.clipped(excerpt(outcomes.sites, keys, _rows(outcomes, number)[:_ON_CONSOLE]))


def scenario_blocks(outcomes: ScenarioResults | None) -> Iterator[Block]:
    """Yield the report's section on the scenarios, if there are any."""
    if outcomes is None or not outcomes.risks:
        return
    yield Heading(Text("Loss in the scenarios", "想定地震による損失"))
    for number, losses in enumerate(outcomes.losses):
        yield Heading(outcomes.earthquakes[number].name, "part")
        yield Paragraph(_sentences(outcomes, number))
        yield Listing(_percentiles(losses, outcomes.notes[number], _has_business_loss(outcomes)))
        yield _site_listing(outcomes, number)
        yield Figures([_map(outcomes, number)], 0.6)


def observed_blocks(outcomes: ScenarioResults | None) -> Iterator[Block]:
    """Yield a section of the report for each observed earthquake."""
    if outcomes is None:
        return
    for number in range(len(outcomes.risks), len(outcomes.earthquakes)):
        yield Heading(Text("Loss from the observed intensities", "観測震度による損失の推定"))
        yield Paragraph(join([_sentences(outcomes, number), outcomes.notes[number]], SENTENCES))
        yield _site_listing(outcomes, number)
        yield Figures([_map(outcomes, number)], 0.6)


def scenario_figures(outcomes: ScenarioResults | None) -> Iterator[Figure]:
    """Yield the scenarios' charts of loss and of damage counts, and a map of every earthquake."""
    if outcomes is None:
        return
    if outcomes.risks:
        chance = np.linspace(0.005, 0.995, 100)
        series = [
            Series(earthquake.name, risk.loss.losses_at(chance), chance)
            for earthquake, risk in zip(outcomes.earthquakes, outcomes.risks, strict=False)
        ]
        loss_axis = Axis(portfolio_results.LOSS.heading, minimum=0)
        yield Chart("scenario_losses", outcomes.losses[0].title, loss_axis, _CHANCE, series)
    for number in range(len(outcomes.risks)):
        yield _counts_chart(outcomes, number)
    for number in range(len(outcomes.earthquakes)):
        yield _map(outcomes, number)


def _is_observed(outcomes: ScenarioResults, number: int) -> bool:
    return number >= len(outcomes.risks)


def _has_business_loss(outcomes: ScenarioResults) -> bool:
    return bool(np.nansum(outcomes.summary["mean_business_loss"]) > 0)


def _rows(outcomes: ScenarioResults, number: int) -> range:
    """Return the rows of one earthquake in the table of sites."""
    size = len(outcomes.earthquakes[number].loss)
    return range(number * size, (number + 1) * size)


def _names(outcomes: ScenarioResults, number: int, basis: str) -> list[str]:
    """Return the names of the properties whose intensity in one earthquake has this basis."""
    ids = outcomes.sites["id"]
    names = outcomes.sites["name"]
    bases = outcomes.sites[scenarios.BASIS.key]
    rows = [row for row in _rows(outcomes, number) if bases[row] == basis]
    return [chapters.users_words(names[row] or ids[row]) for row in rows]


def _sentences(outcomes: ScenarioResults, number: int) -> Text:
    """State one earthquake's mean loss and downtime, and name the properties with no intensity."""
    row = outcomes.summary.records()[number]
    known_count = len(_rows(outcomes, number)) - row["unknown_count"]
    if not known_count:
        return _NONE_KNOWN.format(name=row["scenario"])
    wording = _OBSERVED if _is_observed(outcomes, number) else _SCENARIO
    sentences = [
        wording.format(
            name=row["scenario"],
            n=known_count,
            ratio=percent_text(row["mean_loss_ratio"]),
            money=money_text(row["mean_loss"]),
            closed=rounded(row["mean_closed"], 1),
        )
    ]
    if row["mean_loss_high"] > row["mean_loss_low"]:
        sentences.append(
            _WIDTH.format(low=money_text(row["mean_loss_low"]), high=money_text(row["mean_loss_high"]))
        )
    sentences.append(_DAYS.format(days=days_text(row["longest_downtime_days"])))
    if _has_business_loss(outcomes):
        sentences.append(_BUSINESS_LOSS.format(money=money_text(row["mean_business_loss"])))
    awaited = _names(outcomes, number, "awaited")
    if awaited:
        sentences.append(_AWAITED.format(names=some_of(awaited)))
    unknown = awaited + _names(outcomes, number, "unknown")
    if unknown:
        sentences.append(_UNKNOWN.format(n=len(unknown), names=some_of(unknown)))
    return join(sentences, SENTENCES)


def _percentiles(losses: ResultTable, note: Text, with_business_loss: bool) -> ResultTable:
    """Return the few percentiles of a scenario's losses that the report prints."""
    rows = np.flatnonzero(np.isin(losses["non_exceedance"], _CHANCES)).tolist()
    keys = ["non_exceedance", "loss_ratio", "loss"]
    if with_business_loss:
        keys.append("business_loss")
    keys += ["damaged", "closed"]
    digits = {portfolio_results.LOSS_RATIO: 1, portfolio_results.DAMAGED: 0, portfolio_results.CLOSED: 0}
    columns = with_digits(excerpt(losses, keys, rows).columns, digits)
    return ResultTable(losses.key, losses.title, columns, note)


def _site_listing(outcomes: ScenarioResults, number: int) -> Listing:
    rows = _rows(outcomes, number)
    if _is_observed(outcomes, number):
        title = Text("Order of inspection", "点検の優先順")
        keys = ["rank", "id", "name", "intensity_class", scenarios.BASIS.key]
        notes = [_ORDER]
    else:
        title = Text("By property", "物件別の損失")
        keys = ["id", "name", "intensity_class", "pgv"]
        notes = [_BY_RATIO]
    keys += ["mean_loss_ratio", "mean_loss", "downtime_days"]
    if _has_business_loss(outcomes):
        keys.append(scenarios.BUSINESS_LOSS.key)
    columns = dict(excerpt(outcomes.sites, keys, rows[:_IN_REPORT]).columns)
    for field in columns.keys() & {sites.ID, sites.NAME}:
        columns[field] = [chapters.users_words(text) for text in columns[field]]
    if len(rows) > _IN_REPORT:
        notes.insert(0, _LEADING.format(shown=_IN_REPORT, n=len(rows)))
    return Listing(ResultTable(outcomes.sites.key, title, columns, join(notes, SENTENCES)))


def _map(outcomes: ScenarioResults, number: int) -> Map:
    events = None
    if not _is_observed(outcomes, number):
        events = outcomes.risks[number].simulator.shaking.events
    rows = _rows(outcomes, number)
    columns = {field: column[rows.start : rows.stop] for field, column in outcomes.sites.columns.items()}
    records = ResultTable(outcomes.sites.key, BLANK, columns).records()
    return site_map(number, outcomes.earthquakes[number].name, records, events)


def _counts_chart(outcomes: ScenarioResults, number: int) -> Chart:
    counts = outcomes.counts[number]
    rows = np.unique(np.linspace(0, len(counts) - 1, 201).round().astype(int))
    series = []
    for _, field in portfolio_results.COUNT_CHANCES.values():
        chance = np.asarray(counts.columns[field])[rows]
        series.append(Series(field.label, rows, chance, "line_points" if len(rows) < 40 else "line"))
    title = counts.title
    if len(outcomes.risks) > 1:
        title = join([title, outcomes.earthquakes[number].name], Text(": ", ": "))
    at_least = replace(_CHANCE, label=Text("Chance of this many or more", "その棟数以上となる確率"))
    return Chart(
        numbered("scenario_counts", number),
        title,
        Axis(portfolio_results.COUNT.label, minimum=0),
        at_least,
        series,
    )
