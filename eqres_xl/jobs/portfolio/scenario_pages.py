"""The scenarios and the observed earthquakes, on the console, in figures and in the printed report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.earthquakes.scenario_maps import numbered, site_map
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.scenario_results import ScenarioResults
from eqres_xl.reports import chapters
from eqres_xl.reports.chapters import excerpt
from eqres_xl.reports.rounding import money_text, percent_text, rounded
from eqres_xl.reports.summary import some_of
from eqres_xl.spec import scenarios, sites
from eqres_xl.spec.figures import Axis, Chart, Figure, Map, Series
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Paragraph
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_CHANCES = (0.1, 0.5, 0.9)
_ON_CONSOLE, _IN_REPORT = 5, 20  # sites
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
_PROFIT = Text("The mean lost profit is {money}.", "営業損失は平均 {money}です。")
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


def scenario_headline(found: ScenarioResults | None) -> Iterator[Words | ResultTable]:
    if found is None:
        return
    for number in range(len(found.risks)):
        yield _sentences(found, number)


def observed_headline(found: ScenarioResults | None) -> Iterator[Words | ResultTable]:
    if found is None:
        return
    keys = ("rank", "id", "name", "intensity_class", "mean_loss", "downtime_days")
    for number in range(len(found.risks), len(found.earthquakes)):
        yield _sentences(found, number)
        yield chapters.clipped(excerpt(found.sites, keys, _rows(found, number)[:_ON_CONSOLE]))


def scenario_blocks(found: ScenarioResults | None) -> Iterator[Block]:
    if found is None or not found.risks:
        return
    yield Heading(Text("Loss in the scenarios", "想定地震による損失"))
    for number, losses in enumerate(found.losses):
        yield Heading(found.earthquakes[number].name, "part")
        yield Paragraph(_sentences(found, number))
        yield Listing(_percentiles(losses, found.notes[number], _has_profit(found)))
        yield _site_listing(found, number)
        yield Figures([_map(found, number)], 0.6)


def observed_blocks(found: ScenarioResults | None) -> Iterator[Block]:
    if found is None:
        return
    for number in range(len(found.risks), len(found.earthquakes)):
        yield Heading(Text("Loss from the observed intensities", "観測震度による損失の推定"))
        yield Paragraph(join([_sentences(found, number), found.notes[number]], SENTENCES))
        yield _site_listing(found, number)
        yield Figures([_map(found, number)], 0.6)


def scenario_figures(found: ScenarioResults | None) -> Iterator[Figure]:
    if found is None:
        return
    if found.risks:
        chance = np.linspace(0.005, 0.995, 100)
        series = [
            Series(earthquake.name, risk.loss.losses_at(chance), chance)
            for earthquake, risk in zip(found.earthquakes, found.risks, strict=False)
        ]
        yield Chart(
            "scenario_losses", found.losses[0].title, Axis(out.LOSS.heading, minimum=0), _CHANCE, series
        )
    for number in range(len(found.risks)):
        yield _counts_chart(found, number)
    for number in range(len(found.earthquakes)):
        yield _map(found, number)


def _is_observed(found: ScenarioResults, number: int) -> bool:
    return number >= len(found.risks)


def _has_profit(found: ScenarioResults) -> bool:
    return bool(np.nansum(found.summary["mean_business_loss"]) > 0)


def _rows(found: ScenarioResults, number: int) -> range:
    """Those of one earthquake, in the table of sites."""
    size = len(found.earthquakes[number].loss)
    return range(number * size, (number + 1) * size)


def _names(found: ScenarioResults, number: int, basis: str) -> list[str]:
    ids, names, bases = (found.sites[key] for key in ("id", "name", scenarios.BASIS.key))
    return [
        chapters.users_words(names[row] or ids[row]) for row in _rows(found, number) if bases[row] == basis
    ]


def _sentences(found: ScenarioResults, number: int) -> Text:
    row = found.summary.records()[number]
    known = len(_rows(found, number)) - row["unknown_count"]
    if not known:
        return _NONE_KNOWN.format(name=row["scenario"])
    wording = _OBSERVED if _is_observed(found, number) else _SCENARIO
    parts = [
        wording.format(
            name=row["scenario"],
            n=known,
            ratio=percent_text(row["mean_loss_ratio"]),
            money=money_text(row["mean_loss"]),
            closed=rounded(row["mean_closed"], 1),
        )
    ]
    if row["mean_loss_high"] > row["mean_loss_low"]:
        parts.append(
            _WIDTH.format(low=money_text(row["mean_loss_low"]), high=money_text(row["mean_loss_high"]))
        )
    parts.append(_DAYS.format(days=rounded(row["longest_downtime_days"], 1)))
    if _has_profit(found):
        parts.append(_PROFIT.format(money=money_text(row["mean_business_loss"])))
    if awaited := _names(found, number, "awaited"):
        parts.append(_AWAITED.format(names=some_of(awaited)))
    if unknown := awaited + _names(found, number, "unknown"):
        parts.append(_UNKNOWN.format(n=len(unknown), names=some_of(unknown)))
    return join(parts, SENTENCES)


def _percentiles(losses: ResultTable, note: Text, with_profit: bool) -> ResultTable:
    rows = np.flatnonzero(np.isin(losses["non_exceedance"], _CHANCES)).tolist()
    keys = [
        "non_exceedance",
        "loss_ratio",
        "loss",
        *(["business_loss"] if with_profit else []),
        "damaged",
        "closed",
    ]
    digits = {out.LOSS_RATIO: 1, out.DAMAGED: 0, out.CLOSED: 0}
    columns = {
        replace(field, digits=digits.get(field, field.digits)): column
        for field, column in excerpt(losses, keys, rows).columns.items()
    }
    return ResultTable(losses.key, losses.title, columns, note)


def _site_listing(found: ScenarioResults, number: int) -> Listing:
    rows, observed = _rows(found, number), _is_observed(found, number)
    keys = ["id", "name", "intensity_class", "pgv"]
    if observed:
        keys = ["rank", "id", "name", "intensity_class", scenarios.BASIS.key]
    keys += ["mean_loss_ratio", "mean_loss", "downtime_days"]
    if _has_profit(found):
        keys.append(scenarios.BUSINESS_LOSS.key)
    columns = dict(excerpt(found.sites, keys, rows[:_IN_REPORT]).columns)
    for field in columns.keys() & {sites.ID, sites.NAME}:
        columns[field] = [chapters.users_words(text) for text in columns[field]]
    notes = [_ORDER if observed else _BY_RATIO]
    if len(rows) > _IN_REPORT:
        notes.insert(0, _LEADING.format(shown=_IN_REPORT, n=len(rows)))
    title = Text("Order of inspection", "点検の優先順") if observed else Text("By property", "物件別の損失")
    return Listing(ResultTable(found.sites.key, title, columns, join(notes, SENTENCES)))


def _map(found: ScenarioResults, number: int) -> Map:
    events = None if _is_observed(found, number) else found.risks[number].simulator.shaking.events
    rows = _rows(found, number)
    columns = {field: column[rows.start : rows.stop] for field, column in found.sites.columns.items()}
    records = ResultTable(found.sites.key, BLANK, columns).records()
    return site_map(number, found.earthquakes[number].name, records, events)


def _counts_chart(found: ScenarioResults, number: int) -> Chart:
    counts = found.counts[number]
    rows = np.unique(np.linspace(0, len(counts) - 1, 201).round().astype(int))
    series = [
        Series(
            field.label,
            rows,
            np.asarray(counts.columns[field])[rows],
            "line_points" if len(rows) < 40 else "line",
        )
        for _, field in out.COUNT_CHANCES.values()
    ]
    title = counts.title
    if len(found.risks) > 1:
        title = join([title, found.earthquakes[number].name], Text(": ", ": "))
    at_least = replace(_CHANCE, label=Text("Chance of this many or more", "その棟数以上となる確率"))
    return Chart(
        numbered("scenario_counts", number), title, Axis(out.COUNT.label, minimum=0), at_least, series
    )
