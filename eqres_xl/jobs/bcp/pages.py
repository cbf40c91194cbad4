"""The answer for the console, and the printed report. Every figure is read from the result tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.particulars import report_blocks
from eqres_xl.jobs.bcp import figures, scenario_pages
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.named_scenarios import ScenarioTables
from eqres_xl.jobs.bcp.study import Study
from eqres_xl.jobs.bcp.suppliers import any_stops_in_words, two_chances
from eqres_xl.reports import chapters, closing
from eqres_xl.reports.chapters import excerpt
from eqres_xl.reports.rounding import money_text, percent_text, rounded
from eqres_xl.running.job import Request
from eqres_xl.spec import curves, results, sites, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.pages import Answer, Block, Figures, Heading, Listing, Pages, Paragraph, Stress, Tile
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join

_MEANING = Text(
    "A site's PGV is an average over all the earthquakes that could shake the primary site so; in any one of "
    "them it may be well above or below. The percentiles and the chance of each intensity show how far.",
    "各地点の最大速度は、主地点をこの強さで揺らしうるすべての地震についての平均です。"
    "実際の地震では大きく上下し、その幅はパーセンタイル値と各震度以上となる確率に表れます。",
)

_STRONG = 5.0  # the instrumental intensity at which 5 upper begins
_SEVERE = 5.5  # and 6 lower
_ON_CONSOLE = 4  # rows
_SHEETS = ("sites", "source_shares", "scenarios", "hazard_curve", "grid", "grid_curves", "site_losses")
_RING_KEYS = (bcp_results.RING.key, bcp_results.LOWEST.key, bcp_results.AVERAGE.key, bcp_results.HIGHEST.key)
_DIGITS = {bcp_results.OUTAGE: 1, bcp_results.JOINT_OUTAGE: 2, bcp_results.CLOSURE: 1}
_SITE = replace(sites.NAME, label=Text("Site", "地点"))
_AT_LEAST = {
    _STRONG: Field("strong_sites", Text("Sites at 5 upper or more", "震度5強以上の地点数"), digits=1),
    _SEVERE: Field("severe_sites", Text("Sites at 6 lower or more", "震度6弱以上の地点数"), digits=1),
}
_OF_OTHERS = Text("on average, of {n:,} others", "ほか {n:,} 地点中の平均")
_GIVEN = Text(
    "The primary site has {pgv} cm/s: a return period of {years} years, or a chance of {chance} in 30 years.",
    "主地点の最大速度は {pgv} cm/s で、再現期間 {years} 年（30年超過確率 {chance}）の揺れに相当します。",
)
_COUNTS = Text(
    "In the same earthquake, on average {strong} of the {n:,} other sites have 5 upper or more, and {severe} "
    "have 6 lower or more.",
    "同じ地震で、ほかの {n:,} 地点のうち平均 {strong} 地点が震度5強以上、"
    "{severe} 地点が震度6弱以上になります。",
)
_OUTAGES = Text(
    "Of the {n:,} buildings assessed, {out} are expected to be {closed}.",
    "評価した {n:,} 棟のうち、{closed}建物は平均 {out} 棟です。",
)
_TIMED_OUTAGES = Text(
    "Of the {n:,} buildings with a known time to repair, {out} are expected to be {closed}.",
    "復旧日数がわかる {n:,} 棟のうち、{closed}建物は平均 {out} 棟です。",
)
_UNTIMED = Text(
    "Of the {n:,} with no cost or construction period, {out} are expected to close for an unknown time.",
    "再調達価格も工期もない {n:,} 棟のうち、平均 {out} 棟が停止します（日数は不明）。",
)
_UNASSESSED = Text(
    "Sites of unknown construction ({n:,}) are not counted, and may close too.",
    "構造が不明な {n:,} 地点は数えていませんが、これらも停止する可能性があります。",
)
_RETROFIT = Text(
    "Among those to be retrofitted ({n:,}), the number out of service goes from {before} to {after}.",
    "補強する {n:,} 棟のうち停止する棟数は、補強により平均 {before} 棟から {after} 棟になります。",
)
_CLOSED = Text("closed for over {days:g} days", "{days:g} 日を超えて停止する")
_CLOSED_AT_ALL = Text("closed for a time", "操業が停止する")
_LOSS = Text("The expected physical loss is {loss}.", "物的損失の期待値は {loss}です。")
_LOSS_OF_SOME = Text(
    "The expected physical loss of the {n:,} with a cost is {loss}.",
    "再調達価格がある {n:,} 棟の物的損失の期待値は {loss}です。",
)
_CAUSE = Text(
    "The likeliest source is: {source} ({share}).",
    "震源として最も可能性が高いのは「{source}」（寄与率 {share}）です。",
)
_BY_STRENGTH = Text(
    "From the strongest shaking down. 5 upper is in bold, and 6 lower or more is shaded too. A site's "
    "intensity is that of its mean PGV over all the earthquakes, which a few great ones can raise.",
    "揺れの大きい順。震度5強は太字、震度6弱以上は網掛けで示します。"
    "震度は全地震で平均した最大速度による値で、少数の巨大地震によって大きくなることがあります。",
)
_JOINTLY = Text(
    "{joint} is the chance that the primary site's building closes as well.",
    "{joint}は、主地点の建物もともに停止する確率です。",
).format(joint=bcp_results.JOINT_OUTAGE.label)
_NO_COST = Text(
    "The loss is blank where no replacement cost is given.", "再調達価格の入力がない建物の損失は空欄です。"
)
_LEADING = Text("The first {shown:,} of {n:,}.", "全 {n:,} 件のうち上位 {shown:,} 件。")
_SEE_APPENDIX = Text("The appendix lists more.", "続きは付録に示します。")
_METHOD = Text(
    "Each earthquake is weighted by its chance of having caused the motion at the primary site. Its motion "
    "elsewhere allows for the correlation with that site, which falls with distance.",
    "主地点の揺れの原因である確率で各地震を重み付けし、ほかの地点の揺れを求めています。"
    "主地点との揺れの相関（距離とともに低下）を考慮しています。",
)
_LEFT_OUT = Text(
    "Lifelines, roads, tsunami, liquefaction, fire and aftershocks.",
    "ライフライン・道路の途絶、津波、液状化、火災、余震。",
)


def headline(study: Study, report: Report, scenarios: ScenarioTables | None) -> Iterator[Words | ResultTable]:
    """Yield the sentences and the small tables that the console shows."""
    yield from _sentences(study, report)
    if study.listed:
        yield from _any_stops(study, report)
        leading = _site_listing(study, report, _others(report)[:_ON_CONSOLE]).table
        if leading.columns:
            yield chapters.clipped(leading)
    else:
        rings = report.table("by_distance")
        step = 2 if len(rings) > _ON_CONSOLE else 1
        yield _rings(rings, range(0, len(rings), step))
        yield from report.notes
    if scenarios:
        yield from scenario_pages.scenario_headline(study.request, scenarios)


def scenarios_alone(request: Request, report: Report, scenarios: ScenarioTables) -> Pages:
    """Return the printed report where there is no primary site."""
    blocks = [
        Heading(chapters.CONCLUSION),
        *_scenario_answers(request, scenarios),
        *scenario_pages.scenario_blocks(request, scenarios),
    ]
    basis = report.table("site_basis")
    lines = [
        (closing.CALCULATION, scenario_pages.METHOD),
        (chapters.HAZARD, chapters.hazard_basis(report)),
        (chapters.GROUND, chapters.ground_basis(report, basis)),
    ]
    if results.LOSS_MODEL in basis.columns:
        lines.append((chapters.LOSS_MODEL, chapters.loss_model_basis(basis)))
    lines.append((chapters.LEFT_OUT, _LEFT_OUT))
    return Pages(report_blocks(request, report, blocks, lines), _SHEETS)


def _scenario_answers(request: Request, scenarios: ScenarioTables) -> Iterator[Block]:
    for number in range(len(scenarios.chosen)):
        yield Paragraph(scenario_pages.scenario_sentences(request, scenarios, number))


def _any_stops(study: Study, report: Report) -> Iterator[Text]:
    """Yield the sentence on the chance that any supplier stops, unless no supplier is a building."""
    if not _totals(report):
        return
    sentence = any_stops_in_words(study.request, report.table("suppliers").records()[0])
    if sentence.en:
        yield sentence


def pages(study: Study, report: Report, scenarios: ScenarioTables | None) -> Pages:
    """Return the printed report where the primary site's motion is given."""
    blocks: list[Block] = [
        Heading(chapters.CONCLUSION),
        Answer(_tiles(study, report)),
        Paragraph(join([*_sentences(study, report), *_any_stops(study, report)], SENTENCES)),
    ]
    if scenarios:
        blocks += _scenario_answers(study.request, scenarios)
    if study.listed:
        blocks += _site_sections(study, report)
    blocks += _maps(study, report)
    earthquakes = report.table("earthquakes")
    shown = excerpt(earthquakes, [key for key in earthquakes.summary or () if key != bcp_results.EPSILON.key])
    blocks += [Heading(earthquakes.title), Listing(replace(shown, note=earthquakes.note))]
    if scenarios:
        blocks += scenario_pages.scenario_blocks(study.request, scenarios)
    main = report.tables[0]
    appendices: list[Block] = []
    if study.listed and len(main) > chapters.MOST_IN_PLACE:
        listing = _site_listing(study, report, _strongest(report)[: chapters.MOST_IN_APPENDIX])
        appendices += [Heading(main.title, "appendix"), _with_notes(listing, len(main))]
    return Pages(report_blocks(study.request, report, blocks, _basis(report), appendices), _SHEETS)


def _basis(report: Report) -> list[tuple[Text, Words]]:
    """Return the report's lines on how its figures were calculated."""
    main = report.tables[0]
    lines: list[tuple[Text, Words]] = [
        (closing.CALCULATION, join([_METHOD, _MEANING], SENTENCES)),
        (chapters.HAZARD, chapters.hazard_basis(report)),
        (chapters.GROUND, join([chapters.ground_basis(report, main), *report.notes], SENTENCES)),
    ]
    if _totals(report):
        lines.append((chapters.LOSS_MODEL, chapters.loss_model_basis(main)))
    lines.append((chapters.LEFT_OUT, _LEFT_OUT))
    return lines


def _strongest(report: Report) -> list[int]:
    """Return the rows of the sites, from the strongest shaking down."""
    return np.argsort(-np.asarray(report.tables[0]["pgv"]), kind="stable").tolist()


def _others(report: Report) -> list[int]:
    """Return the rows of the sites but the primary, from the strongest shaking down."""
    distance = report.tables[0]["distance"]
    return [row for row in _strongest(report) if distance[row] > 0]


def _count_reaching(report: Report, intensity: float) -> float:
    """Return the mean number of other sites that reach an intensity: the sum of their chances."""
    return float(np.asarray(report.tables[0].columns[bcp_results.REACHING[intensity]])[_others(report)].sum())


def _totals(report: Report) -> dict[str, float]:
    """Return the sums over the buildings. There are none where no site is a building."""
    for table in report.tables:
        if table.key == "totals":
            return table.records()[0]
    return {}


def _other_count(study: Study, report: Report) -> int:
    """Return the number of listed sites other than the primary."""
    return len(_others(report)) if study.listed else 0


def _sentences(study: Study, report: Report) -> Iterator[Text]:
    """Yield the conclusion: the given motion, its effect on the other sites, and its likeliest source."""
    primary = report.table("primary").records()[0]
    cause = report.table("source_shares").records()[0]
    yield _GIVEN.format(
        pgv=rounded(primary["pgv"], 1),
        years=rounded(primary["return_period"], 0),
        chance=percent_text(primary["probability"]),
    )
    others = _other_count(study, report)
    if others:
        strong = rounded(_count_reaching(report, _STRONG), 1)
        severe = rounded(_count_reaching(report, _SEVERE), 1)
        yield _COUNTS.format(n=others, strong=strong, severe=severe)
    totals = _totals(report)
    if totals:
        yield join(
            [*_outage_sentences(study, totals), *_loss_sentence(report, totals), *_retrofit_sentence(report)],
            SENTENCES,
        )
    # No magnitude: a source has several, which the list of earthquakes gives.
    yield _CAUSE.format(source=cause["source"], share=percent_text(cause["share"]))


def _outage_sentences(study: Study, totals: dict[str, float]) -> Iterator[Text]:
    days = study.request.options["outage_days"]
    timed = totals[bcp_results.TIMED_COUNT.key]  # the buildings whose chance of outage is known
    untimed = totals["building_count"] - timed
    outages = np.nan_to_num(totals["expected_outages"])
    if timed:
        closed = _CLOSED.format(days=days) if days else _CLOSED_AT_ALL
        wording = _TIMED_OUTAGES if untimed else _OUTAGES
        yield wording.format(n=timed, out=rounded(outages, 2), closed=closed)
    if untimed:
        yield _UNTIMED.format(n=untimed, out=rounded(totals[bcp_results.MOST_OUTAGES.key] - outages, 2))
    unassessed = totals[bcp_results.UNASSESSED_COUNT.key]
    if unassessed:
        yield _UNASSESSED.format(n=unassessed)


def _loss_sentence(report: Report, totals: dict[str, float]) -> Iterator[Text]:
    priced = np.count_nonzero(np.isfinite(report.tables[0][bcp_results.EXPECTED_LOSS.key]))
    if priced:
        wording = _LOSS if priced == totals["building_count"] else _LOSS_OF_SOME
        yield wording.format(n=priced, loss=money_text(totals["expected_loss"]))


def _retrofit_sentence(report: Report) -> Iterator[Text]:
    columns = report.tables[0].columns
    before = np.asarray(columns[bcp_results.OUTAGE])
    after = np.asarray(columns[bcp_results.RETROFITTED[bcp_results.OUTAGE]])
    rows = np.isfinite(after)
    if rows.any():
        sums = {"before": rounded(before[rows].sum(), 2), "after": rounded(after[rows].sum(), 2)}
        yield _RETROFIT.format(n=rows.sum(), **sums)


def _tiles(study: Study, report: Report) -> list[Tile]:
    """Return the first page's four large figures. Those of the other sites come first, if there are any."""
    primary = report.table("primary").records()[0]
    frequency = [
        Tile(replace(curves.RETURN_PERIOD, digits=0), primary["return_period"], units.YEARS.label),
        Tile(bcp_results.PROBABILITY_30, primary["probability"], Text("at the primary site", "主地点")),
    ]
    others = _other_count(study, report)
    if not others:
        label = Text("Intensity at the primary site", "主地点の震度")
        intensity = Tile(replace(bcp_results.INTENSITY_CLASS, label=label), CLASSES[study.primary_class].key)
        return [intensity, Tile(bcp_results.PGV, primary["pgv"], units.VELOCITY.label), *frequency]
    tiles = []
    for level, field in _AT_LEAST.items():
        tiles.append(Tile(field, _count_reaching(report, level), _OF_OTHERS.format(n=others)))
    totals = _totals(report)
    if totals:
        of_buildings = Text("of {n:,} buildings", "{n:,} 棟中").format(n=totals[bcp_results.TIMED_COUNT.key])
        for field, note in (
            (bcp_results.EXPECTED_OUTAGES, of_buildings),
            (bcp_results.EXPECTED_LOSS, units.MONEY.label),
        ):
            if np.isfinite(totals[field.key]):
                tiles.append(Tile(field, totals[field.key], note))
    return [*tiles, *frequency][:4]


def _site_column(table: ResultTable, rows: Sequence[int]) -> dict[Field, list[str]]:
    ids = table["id"]
    names = table["name"]
    return {_SITE: [chapters.users_words(f"{ids[row]} {names[row]}".strip()) for row in rows]}


def _site_listing(study: Study, report: Report, rows: Sequence[int]) -> Listing:
    """List the shaking at these sites, with 5 upper and more marked."""
    main = report.tables[0]
    upper = bcp_results.percentile_fields(study.percentiles[-1])[1]
    shown = (
        bcp_results.DISTANCE,
        bcp_results.INTENSITY_CLASS,
        bcp_results.INTENSITY,
        upper,
        bcp_results.REACHING[_STRONG],
        bcp_results.REACHING[_SEVERE],
    )
    table = _as_announced(excerpt(main, [field.key for field in shown], rows), bcp_results.INTENSITY, upper)
    levels = np.asarray(main["intensity"])[list(rows)]
    stress = [_stress(level) for level in levels]
    columns: dict[Field, Column] = {}
    if rows:
        columns = {**_site_column(main, rows), **table.columns}
    return Listing(replace(table, columns=columns), {bcp_results.INTENSITY_CLASS.key: stress})


def _stress(intensity: float) -> Stress:
    if intensity >= _SEVERE:
        return "severe"
    if intensity >= _STRONG:
        return "notable"
    return ""


def _as_announced(table: ResultTable, *intensities: Field) -> ResultTable:
    """Cut these intensities to one decimal, as JMA does. Rounded, 5.497 would read 5.50 beside 5 upper."""
    keys = {field.key for field in intensities}
    columns: dict[Field, Column] = {}
    for field, column in table.columns.items():
        if field.key in keys:
            columns[replace(field, digits=1)] = np.floor(10 * (np.asarray(column) + 1e-9)) / 10
        else:
            columns[field] = column
    return replace(table, columns=columns)


def _rings(rings: ResultTable, rows: Sequence[int] | None = None) -> ResultTable:
    return _as_announced(
        excerpt(rings, _RING_KEYS, rows), bcp_results.LOWEST, bcp_results.AVERAGE, bcp_results.HIGHEST
    )


def _with_notes(listing: Listing, count: int, *notes: Text) -> Listing:
    """Return the listing with these notes, after one that says so if it holds fewer than `count` rows."""
    shown = len(listing.table)
    if shown < count:
        notes = (_LEADING.format(shown=shown, n=count), *notes)
    return replace(listing, table=replace(listing.table, note=join(notes, SENTENCES)))


def _in_place(rows: list[int]) -> list[int]:
    """Return the rows to print in the body of the report: all of a few, or the first of many."""
    if len(rows) <= chapters.MOST_IN_PLACE:
        return rows
    return rows[: chapters.LEADING_ROWS]


def _site_sections(study: Study, report: Report) -> Iterator[Block]:
    """Yield the sections that list the sites' shaking, and the buildings' outages, retrofits and fits."""
    main = report.tables[0]
    rows = _in_place(_strongest(report))
    notes = [_BY_STRENGTH]
    if len(rows) < len(main):
        notes.append(_SEE_APPENDIX)
    yield Heading(main.title)
    yield _with_notes(_site_listing(study, report, rows), len(main), *notes)
    if _totals(report):
        buildings = report.table("buildings")
        yield Heading(buildings.title)
        yield _outage_listing(study.request, buildings)
    for table in report.tables:
        if table.key in ("retrofit", "reported_pmls"):
            yield Heading(table.title)
            yield _plain_listing(table)


def _outage_listing(request: Request, buildings: ResultTable) -> Listing:
    """List the buildings from the likeliest to close down. Where outage is unknown, any closure counts."""
    untimed = np.isnan(buildings[bcp_results.OUTAGE.key])
    at_most = np.where(untimed, buildings[bcp_results.CLOSURE.key], buildings[bcp_results.OUTAGE.key])
    rows = _in_place(np.argsort(-at_most, kind="stable").tolist())
    shown = [
        bcp_results.EXPECTED_LOSS,
        bcp_results.DOWNTIME_DAYS,
        results.BUSINESS_LOSS,
        bcp_results.OUTAGE,
        bcp_results.JOINT_OUTAGE,
    ]
    if untimed.any():
        shown.append(bcp_results.CLOSURE)
    table = excerpt(buildings, [field.key for field in shown], rows)

    notes = [Text("From the likeliest to close down.", "停止確率の大きい順。"), buildings.note]
    if bcp_results.OUTAGE in table.columns and bcp_results.CLOSURE in table.columns:
        notes.append(two_chances(request))
    if bcp_results.JOINT_OUTAGE in table.columns:
        notes.append(_JOINTLY)
    if np.isnan(table.columns.get(bcp_results.EXPECTED_LOSS, [])).any():
        notes.append(_NO_COST)

    columns = {**_site_column(buildings, rows), **chapters.with_digits(table.columns, _DIGITS)}
    return _with_notes(Listing(replace(table, columns=columns)), len(buildings), *notes)


def _plain_listing(table: ResultTable) -> Listing:
    """List a table's first rows as they are, with each site's ID and name in one column."""
    rows = _in_place(list(range(len(table))))
    keys = [field.key for field in table.columns if field not in (sites.ID, sites.NAME)]
    shown = excerpt(table, keys, rows)
    shown = replace(shown, columns={**_site_column(table, rows), **shown.columns})
    return _with_notes(Listing(shown), len(table))


def _maps(study: Study, report: Report) -> Iterator[Block]:
    yield Heading(Text("Where it shakes", "震度の分布"))
    yield Figures([figures.intensity_map(study)], 0.66)
    if study.grid:
        rings = report.table("by_distance")
        yield Figures([figures.chance_map(study)], 0.66)
        yield Heading(rings.title)
        yield Listing(replace(_rings(rings), note=rings.note))
