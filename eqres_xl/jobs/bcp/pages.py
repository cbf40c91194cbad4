"""The answer for the console, and the printed report. Every figure is read from the result tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from eqres_xl.inputs.particulars import report_blocks
from eqres_xl.jobs.bcp import figures, scenario_pages
from eqres_xl.jobs.bcp import results as r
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
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

_MEANING = Text(
    "A site's PGV is an average over all the earthquakes that could shake the primary site so; in any one of "
    "them it may be well above or below. The percentiles and the chance of each intensity show how far.",
    "各地点の最大速度は、主地点をこの強さで揺らしうるすべての地震についての平均です。"
    "実際の地震では大きく上下し、その幅はパーセンタイル値と各震度以上となる確率に表れます。",
)

_STRONG, _SEVERE = 5.0, 5.5  # the instrumental intensities at which 5 upper and 6 lower begin
_ON_CONSOLE = 4  # rows
_SHEETS = ("sites", "source_shares", "scenarios", "hazard_curve", "grid", "grid_curves", "site_losses")
_RING_KEYS = (r.RING.key, r.LOWEST.key, r.AVERAGE.key, r.HIGHEST.key)
_DIGITS = {r.OUTAGE: 1, r.JOINT_OUTAGE: 2, r.CLOSURE: 1}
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
).format(joint=r.JOINT_OUTAGE.label)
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


def headline(study: Study, report: Report) -> list[Words | ResultTable]:
    if not study.listed:
        rings = report.table("by_distance")
        every_other = range(0, len(rings), 2 if len(rings) > _ON_CONSOLE else 1)
        return [*_sentences(study, report), _rings(rings, every_other), *report.notes]
    leading = _site_listing(study, report, _others(report)[:_ON_CONSOLE]).table
    return [
        *_sentences(study, report),
        *_any_stops(study, report),
        *([chapters.clipped(leading)] if leading.columns else []),
    ]


def scenarios_alone(request: Request, report: Report, found: ScenarioTables) -> Pages:
    """The report where there is no primary site."""
    blocks = [
        Heading(chapters.CONCLUSION),
        *_scenario_answers(request, found),
        *scenario_pages.scenario_blocks(request, found),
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


def _scenario_answers(request: Request, found: ScenarioTables) -> Iterator[Block]:
    for number in range(len(found.scenarios)):
        yield Paragraph(scenario_pages.scenario_sentences(request, found, number))


def _any_stops(study: Study, report: Report) -> list[Text]:
    """Empty where no supplier is a building."""
    if not _totals(report):
        return []
    words = any_stops_in_words(study.request, report.table("suppliers").records()[0])
    return [words] if words.en else []


def pages(study: Study, report: Report, scenarios: ScenarioTables | None) -> Pages:
    blocks: list[Block] = [
        Heading(chapters.CONCLUSION),
        Answer(_tiles(study, report)),
        Paragraph(join([*_sentences(study, report), *_any_stops(study, report)], SENTENCES)),
    ]
    if scenarios:
        blocks += _scenario_answers(study.request, scenarios)
    for title, listing in _lists(study, report):
        blocks += [Heading(title), listing]
    blocks += _maps(study, report)
    earthquakes = report.table("earthquakes")
    shown = excerpt(earthquakes, [key for key in earthquakes.summary or () if key != r.EPSILON.key])
    blocks += [Heading(earthquakes.title), Listing(replace(shown, note=earthquakes.note))]
    if scenarios:
        blocks += scenario_pages.scenario_blocks(study.request, scenarios)
    lines = [
        (closing.CALCULATION, join([_METHOD, _MEANING], SENTENCES)),
        (chapters.HAZARD, chapters.hazard_basis(report)),
        (chapters.GROUND, join([chapters.ground_basis(report, report.tables[0]), *report.notes], SENTENCES)),
        *([(chapters.LOSS_MODEL, chapters.loss_model_basis(report.tables[0]))] if _totals(report) else []),
        (chapters.LEFT_OUT, _LEFT_OUT),
    ]
    appendices: list[Block] = []
    if study.listed and len(report.tables[0]) > chapters.MOST_IN_PLACE:
        whole = _site_listing(study, report, _strongest(report)[: chapters.MOST_IN_APPENDIX])
        appendices += [Heading(report.tables[0].title, "appendix"), _cut(whole, len(report.tables[0]))]
    return Pages(report_blocks(study.request, report, blocks, lines, appendices), _SHEETS)


def _strongest(report: Report) -> list[int]:
    return np.argsort(-np.asarray(report.tables[0]["pgv"]), kind="stable").tolist()


def _others(report: Report) -> list[int]:
    """The sites but the primary, from the strongest shaking down."""
    distance = report.tables[0]["distance"]
    return [row for row in _strongest(report) if distance[row] > 0]


def _count_reaching(report: Report, intensity: float) -> float:
    """The mean number of other sites that reach an intensity: the sum of their chances."""
    return float(np.asarray(report.tables[0].columns[r.REACHING[intensity]])[_others(report)].sum())


def _totals(report: Report) -> dict[str, float]:
    """Empty where no site is a building."""
    return next((table.records()[0] for table in report.tables if table.key == "totals"), {})


def _sentences(study: Study, report: Report) -> Iterator[Text]:
    (primary,), cause = report.table("primary").records(), report.table("source_shares").records()[0]
    yield _GIVEN.format(
        pgv=rounded(primary["pgv"], 1),
        years=rounded(primary["return_period"], 0),
        chance=percent_text(primary["probability"]),
    )
    if study.listed and (others := len(_others(report))):
        strong, severe = (rounded(_count_reaching(report, level), 1) for level in _AT_LEAST)
        yield _COUNTS.format(n=others, strong=strong, severe=severe)
    if totals := _totals(report):
        yield join([*_outages(study, totals), *_losses(report, totals), *_retrofits(report)], SENTENCES)
    # No magnitude: a source has several, which the list of earthquakes gives.
    yield _CAUSE.format(source=cause["source"], share=percent_text(cause["share"]))


def _outages(study: Study, totals: dict[str, float]) -> Iterator[Text]:
    days, timed = study.request.options["outage_days"], totals[r.TIMED_COUNT.key]
    untimed, out = totals["building_count"] - timed, np.nan_to_num(totals["expected_outages"])
    if timed:
        closed = _CLOSED.format(days=days) if days else _CLOSED_AT_ALL
        wording = _TIMED_OUTAGES if untimed else _OUTAGES
        yield wording.format(n=timed, out=rounded(out, 2), closed=closed)
    if untimed:
        yield _UNTIMED.format(n=untimed, out=rounded(totals[r.MOST_OUTAGES.key] - out, 2))
    if unassessed := totals[r.UNASSESSED_COUNT.key]:
        yield _UNASSESSED.format(n=unassessed)


def _losses(report: Report, totals: dict[str, float]) -> Iterator[Text]:
    priced = np.count_nonzero(np.isfinite(report.tables[0][r.EXPECTED_LOSS.key]))
    if priced:
        wording = _LOSS if priced == totals["building_count"] else _LOSS_OF_SOME
        yield wording.format(n=priced, loss=money_text(totals["expected_loss"]))


def _retrofits(report: Report) -> Iterator[Text]:
    before, after = (np.asarray(report.tables[0].columns[f]) for f in (r.OUTAGE, r.RETROFITTED[r.OUTAGE]))
    rows = np.isfinite(after)
    if rows.any():
        sums = {"before": rounded(before[rows].sum(), 2), "after": rounded(after[rows].sum(), 2)}
        yield _RETROFIT.format(n=rows.sum(), **sums)


def _tiles(study: Study, report: Report) -> list[Tile]:
    (primary,), totals = report.table("primary").records(), _totals(report)
    label = Text("Intensity at the primary site", "主地点の震度")
    tiles = [
        Tile(replace(curves.RETURN_PERIOD, digits=0), primary["return_period"], units.YEARS.label),
        Tile(r.PROBABILITY_30, primary["probability"], Text("at the primary site", "主地点")),
    ]
    if not (study.listed and (others := len(_others(report)))):
        given = Tile(replace(r.INTENSITY_CLASS, label=label), CLASSES[study.primary_class].key)
        return [given, Tile(r.PGV, primary["pgv"], units.VELOCITY.label), *tiles]
    counts = [
        Tile(field, _count_reaching(report, level), _OF_OTHERS.format(n=others))
        for level, field in _AT_LEAST.items()
    ]
    of_buildings = Text("of {n:,} buildings", "{n:,} 棟中").format(n=totals.get(r.TIMED_COUNT.key, 0))
    losses = [
        Tile(field, totals[field.key], note)
        for field, note in ((r.EXPECTED_OUTAGES, of_buildings), (r.EXPECTED_LOSS, units.MONEY.label))
        if np.isfinite(totals.get(field.key, np.nan))
    ]
    return [*counts, *losses, *tiles][:4]


def _named(table: ResultTable, rows: Sequence[int]) -> dict[Field, list[str]]:
    ids, names = table["id"], table["name"]
    return {_SITE: [chapters.users_words(f"{ids[row]} {names[row]}".strip()) for row in rows]}


def _site_listing(study: Study, report: Report, rows: Sequence[int]) -> Listing:
    main = report.tables[0]
    upper = r.percentile_fields(study.percentiles[-1])[1]
    shown = (r.DISTANCE, r.INTENSITY_CLASS, r.INTENSITY, upper, r.REACHING[_STRONG], r.REACHING[_SEVERE])
    table = _as_announced(excerpt(main, [field.key for field in shown], rows), r.INTENSITY, upper)
    levels = np.asarray(main["intensity"])[list(rows)]
    stress: list[Stress] = [
        "severe" if at >= _SEVERE else "notable" if at >= _STRONG else "" for at in levels
    ]
    columns = {**_named(main, rows), **table.columns} if rows else {}
    return Listing(replace(table, columns=columns), {r.INTENSITY_CLASS.key: stress})


def _as_announced(table: ResultTable, *intensities: Field) -> ResultTable:
    """Intensities cut to one decimal, as JMA gives them. Rounded, 5.497 would read 5.50 beside 5 upper."""
    keys = {field.key for field in intensities}
    columns: dict[Field, Column] = {}
    for field, column in table.columns.items():
        if field.key in keys:
            columns[replace(field, digits=1)] = np.floor(10 * (np.asarray(column) + 1e-9)) / 10
        else:
            columns[field] = column
    return replace(table, columns=columns)


def _rings(rings: ResultTable, rows: Sequence[int] | None = None) -> ResultTable:
    return _as_announced(excerpt(rings, _RING_KEYS, rows), r.LOWEST, r.AVERAGE, r.HIGHEST)


def _cut(listing: Listing, count: int, *notes: Text) -> Listing:
    """With these notes, and one that says so where it holds fewer than `count` rows."""
    shown = len(listing.table)
    parts = [*([_LEADING.format(shown=shown, n=count)] if shown < count else []), *notes]
    return replace(listing, table=replace(listing.table, note=join(parts, SENTENCES) if parts else BLANK))


def _in_place(rows: list[int]) -> list[int]:
    return rows if len(rows) <= chapters.MOST_IN_PLACE else rows[: chapters.LEADING_ROWS]


def _lists(study: Study, report: Report) -> Iterator[tuple[Text, Listing]]:
    if not study.listed:
        return
    main = report.tables[0]
    rows = _in_place(_strongest(report))
    notes = [_BY_STRENGTH, *([_SEE_APPENDIX] if len(rows) < len(main) else [])]
    yield main.title, _cut(_site_listing(study, report, rows), len(main), *notes)
    if _totals(report):
        buildings = report.table("buildings")
        untimed = np.isnan(buildings[r.OUTAGE.key])
        at_most = np.where(untimed, buildings[r.CLOSURE.key], buildings[r.OUTAGE.key])
        rows = _in_place(np.argsort(-at_most, kind="stable").tolist())
        shown = [r.EXPECTED_LOSS, r.DOWNTIME_DAYS, results.BUSINESS_LOSS, r.OUTAGE, r.JOINT_OUTAGE]
        if untimed.any():
            shown.append(r.CLOSURE)
        table = excerpt(buildings, [field.key for field in shown], rows)
        notes = [Text("From the likeliest to close down.", "停止確率の大きい順。"), buildings.note]
        notes += [two_chances(study.request)] if {r.OUTAGE, r.CLOSURE} <= set(table.columns) else []
        notes += [_JOINTLY] if r.JOINT_OUTAGE in table.columns else []
        notes += [_NO_COST] if np.isnan(table.columns.get(r.EXPECTED_LOSS, [])).any() else []
        columns = {replace(f, digits=_DIGITS.get(f, f.digits)): column for f, column in table.columns.items()}
        table = replace(table, columns={**_named(buildings, rows), **columns})
        yield buildings.title, _cut(Listing(table), len(buildings), *notes)
    for whole in report.tables:
        if whole.key in ("retrofit", "reported_pmls"):
            rows = _in_place(list(range(len(whole))))
            keys = [field.key for field in whole.columns if field not in (sites.ID, sites.NAME)]
            table = excerpt(whole, keys, rows)
            table = replace(table, columns={**_named(whole, rows), **table.columns})
            yield whole.title, _cut(Listing(table), len(whole))


def _maps(study: Study, report: Report) -> Iterator[Block]:
    yield Heading(Text("Where it shakes", "震度の分布"))
    yield Figures([figures.intensity_map(study)], 0.66)
    if study.grid:
        rings = report.table("by_distance")
        yield Figures([figures.chance_map(study)], 0.66)
        yield Heading(rings.title)
        yield Listing(replace(_rings(rings), note=rings.note))
