"""The named scenarios, on the console, in maps and in the printed report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.earthquakes.scenario_maps import site_map
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.named_scenarios import ScenarioTables
from eqres_xl.jobs.bcp.suppliers import any_stops_in_words, two_chances
from eqres_xl.reports import chapters
from eqres_xl.reports.rounding import days_text, money_text
from eqres_xl.running.job import Request
from eqres_xl.spec import sites
from eqres_xl.spec.figures import Map
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Paragraph
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join

TITLE = Text("Sites in the scenarios", "想定地震による各地点の影響")
METHOD = Text(
    "A site's intensity is that of the scenario's median motion. Losses and chances allow for the scatter of "
    "the motion, and for its correlation between sites.",
    "各地点の震度は、想定地震の揺れの中央値によるものです。"
    "損失と確率には、揺れのばらつきと地点間の相関を考慮しています。",
)
_ON_CONSOLE = 4  # sites
_STRONG = Text(
    'In the scenario "{name}", {strong:,} of the {n:,} sites have 5 upper or more.',
    "想定地震「{name}」では、{n:,} 地点のうち {strong:,} 地点が震度5強以上になります。",
)
_LOSS = Text(
    "The mean loss at the sites with a cost is {money}.", "再調達価格がある地点の平均損失は {money}です。"
)
_BUSINESS_LOSS = Text("The mean business loss is {money}.", "営業損失は平均 {money}です。")
_DAYS = Text(
    "The site closed longest is closed for {days} days on average.",
    "停止日数は、最も長い地点で平均 {days} 日です。",
)
_ORDER = Text(
    "The likeliest to close first. A blank is unknown, not zero.",
    "閉鎖確率の大きい順。空欄は 0 ではなく不明です。",
)
_LEADING = Text("The first {shown:,} of {n:,}.", "全 {n:,} 件のうち上位 {shown:,} 件。")


def scenario_sentences(request: Request, outcomes: ScenarioTables, number: int) -> Text:
    """State how many sites one scenario shakes strongly, and the outage, loss and downtime that follow."""
    row = outcomes.totals.records()[number]
    rows = outcomes.rows(number)
    strong = int(np.count_nonzero(np.asarray(outcomes.sites["intensity"])[rows] >= 5.0))
    sentences = [_STRONG.format(name=row["scenario"], strong=strong, n=len(rows))]
    any_stops = any_stops_in_words(request, row)
    if any_stops.en:
        sentences.append(any_stops)
    if not np.isnan(row["mean_loss"]):
        sentences.append(_LOSS.format(money=money_text(row["mean_loss"])))
    if row["mean_business_loss"] > 0:
        sentences.append(_BUSINESS_LOSS.format(money=money_text(row["mean_business_loss"])))
    if not np.isnan(row["longest_downtime_days"]):
        sentences.append(_DAYS.format(days=days_text(row["longest_downtime_days"])))
    return join(sentences, SENTENCES)


def scenario_headline(request: Request, outcomes: ScenarioTables) -> Iterator[Words | ResultTable]:
    """Yield the console's sentences on each scenario, with the sites that are likeliest to close."""
    keys = ("id", "name", "intensity_class", bcp_results.CLOSURE.key, "mean_loss", "downtime_days")
    for number in range(len(outcomes.chosen)):
        yield scenario_sentences(request, outcomes, number)
        yield chapters.clipped(chapters.excerpt(outcomes.sites, keys, outcomes.rows(number)[:_ON_CONSOLE]))


def scenario_blocks(request: Request, outcomes: ScenarioTables) -> Iterator[Block]:
    """Yield the report's section on the scenarios, with a table and a map for each."""
    yield Heading(TITLE)
    for number, scenario in enumerate(outcomes.chosen):
        yield Heading(scenario.name, "part")
        if scenario.note.en:
            yield Paragraph(scenario.note)
        yield _listing(request, outcomes, number)
        yield Figures([scenario_map(outcomes, number)], 0.6)


def scenario_map(outcomes: ScenarioTables, number: int) -> Map:
    scenario = outcomes.chosen[number]
    rows = outcomes.rows(number)
    records = outcomes.sites.records()[rows.start : rows.stop]
    return site_map(number, scenario.name, records, scenario.shaking.events)


def _listing(request: Request, outcomes: ScenarioTables, number: int) -> Listing:
    rows = outcomes.rows(number)
    notes = [_ORDER]
    keys = ["id", "name", "intensity_class", bcp_results.CLOSURE.key]
    if request.options["outage_days"]:
        keys.append(bcp_results.OUTAGE.key)
        notes.append(two_chances(request))
    keys += ["mean_loss", "downtime_days"]
    if outcomes.totals["mean_business_loss"][number] > 0:
        keys.append("mean_business_loss")
    if len(rows) > chapters.MOST_IN_PLACE:
        notes.insert(0, _LEADING.format(shown=chapters.MOST_IN_PLACE, n=len(rows)))
    columns = {}
    for field, column in chapters.excerpt(
        outcomes.sites, keys, rows[: chapters.MOST_IN_PLACE]
    ).columns.items():
        if field in (sites.ID, sites.NAME):
            columns[field] = [chapters.users_words(text) for text in column]
        elif field.kind == "ratio":
            columns[replace(field, digits=1)] = list(column)
        else:
            columns[field] = list(column)
    return Listing(
        ResultTable(outcomes.sites.key, Text("By site", "地点別の結果"), columns, join(notes, SENTENCES))
    )
