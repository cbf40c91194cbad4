"""The report of a catalogue study. Every figure is read from the result tables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.particulars import report_blocks
from eqres_xl.jobs.catalog import results
from eqres_xl.jobs.catalog.estimates import Analysis
from eqres_xl.reports import chapters, closing
from eqres_xl.reports.display import display_texts
from eqres_xl.reports.rounding import position_text
from eqres_xl.running.job import Request
from eqres_xl.spec.figures import Figure, Map
from eqres_xl.spec.pages import Block, Document, Facts, Figures, Heading, Listing, Paragraph
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join

_TITLE = Text("Expected ground motion from past earthquakes", "過去の地震に基づく地震動期待値の評価報告書")
_CHART_SHAPE = 0.4  # height over the page's width
_MAP_SHAPE = 0.66
_LISTED_PERIODS = (0.1, 0.2, 0.5, 1, 2, 5)  # seconds
_USUAL_YEARS = 475

_BASIS = Text(
    "The study rests on {n:,} earthquakes within {km:,g} km of {site}, over {years:,.0f} years observed.",
    "{site}から半径 {km:,g} km 以内で、観測年数 {years:,.0f} 年の間に起きた {n:,} 個の地震をもとに評価した。",
)
_EXPECTED = Text(
    "For a return period of {years:,.10g} years, the expected {measure} is {value} {unit}{how}.",
    "再現期間{years:,.10g}年の{measure}の期待値は {value} {unit}{how}である。",
)
_EXTRAPOLATED = Text(" (extrapolated)", "（外挿値）")
_METHOD = Text(
    "Each earthquake's motion at the site is found by a ground-motion equation. The k-th strongest is taken "
    "to be reached k times in the years observed. A line is fitted to motion and rate on logarithmic axes, "
    "and read at each return period (the method of ERISA-P).",
    "各地震による評価地点の地震動を距離減衰式で求め、大きいほうから k 番目の地震動の発生頻度を "
    "k ÷ 観測年数とした。地震動と頻度の関係を両対数の直線で回帰し、各再現期間の値を読み取った"
    "（ERISA-P の方法）。",
)


def document(request: Request, analysis: Analysis, report: Report) -> Document:
    """Build the printed report, from its conclusion to its method."""
    figures = {figure.key: figure for figure in report.figures()}
    body = [
        *_conclusion(request, analysis, report),
        Heading(Text("The earthquakes", "対象とした地震")),
        Facts(list(_selection_facts(request, analysis))),
        *_figure_blocks(figures, "epicentres"),
        Listing(_for_print(report.table("strongest"))),
        *_figure_blocks(figures, "history", "magnitudes"),
        Listing(_for_print(report.table("seismicity"))),
        Listing(report.table("left_out")),
        Heading(Text("Motion and its frequency", "地震動とその頻度")),
        *_figure_blocks(figures, "attenuation", "regression"),
        Listing(report.table("lines")),
        *(Listing(table) for table in report.tables if table.key == "comparison"),
        Heading(Text("Response spectra", "応答スペクトル")),
        *_figure_blocks(figures, "spectra", "velocity_spectra", "displacement_spectra"),
        *_spectra(report),
    ]
    catalogue, *others, caveat = report.notes
    method = [
        (closing.CALCULATION, join([_METHOD, caveat], SENTENCES)),
        (Text("Catalogue", "地震カタログ"), join([catalogue, *others], SENTENCES)),
    ]
    return Document(_TITLE, report.alerts, report_blocks(request, report, body, method))


def _site_name(request: Request) -> Words:
    """Return the report's subject, or else the address that placed the site, or else ""."""
    if request.options["subject"]:
        return request.options["subject"]
    site = request.options["site"]
    is_address = isinstance(site, str) and not site.isascii() and not site[0].isdigit()
    return site if is_address else ""


def _conclusion(request: Request, analysis: Analysis, report: Report) -> Iterator[Block]:
    table = report.table("expected")
    selection = analysis.selection
    site = _site_name(request) or Text("the site", "評価地点")
    sentences = [
        _BASIS.format(n=len(selection.events), km=selection.radius, site=site, years=selection.coverage.years)
    ]
    _, measure, *_ = table.columns
    has_value = np.isfinite(table.columns[measure])
    if has_value.any():
        row = _usual_row(analysis.return_periods, has_value)
        how = _EXTRAPOLATED if table[results.EXTRAPOLATED.key][row] else Text("", " ")
        sentences.append(
            _EXPECTED.format(
                years=analysis.return_periods[row],
                measure=measure.label,
                value=display_texts(measure, table.columns[measure], "en")[row],
                unit=measure.unit.label if measure.unit else "",
                how=how,
            )
        )
    yield Heading(chapters.CONCLUSION)
    yield Paragraph(join(sentences, SENTENCES))
    yield Listing(_for_print(table))
    for figure in report.figures():
        if figure.key.startswith("expected_"):
            yield Figures([figure], _CHART_SHAPE)


def _usual_row(return_periods: Floats, has_value: Mask) -> int:
    """Return the row with a value whose return period is nearest, by ratio, to the usual one."""
    rows = np.flatnonzero(has_value).tolist()
    return min(rows, key=lambda row: abs(np.log(return_periods[row] / _USUAL_YEARS)))


def _selection_facts(request: Request, analysis: Analysis) -> Iterator[tuple[Text, Words]]:
    selection = analysis.selection
    events = selection.events
    span = Text("{a} to {b}", "{a}〜{b}")
    yield Text("Site", "評価地点"), _site_name(request)
    yield Text("Position", "位置"), position_text(*selection.site)
    yield Text("Radius", "対象半径"), f"{selection.radius:,g} km"
    yield Text("Years", "発生年"), span.format(a=events.year[0], b=events.year[-1])
    magnitudes = span.format(a=f"{events.magnitude.min():.1f}", b=f"{events.magnitude.max():.1f}")
    yield results.MAGNITUDE.label, magnitudes
    if request.options["decluster"]:
        yield Text("Aftershocks", "余震"), Text("Left out", "除外した")


def _figure_blocks(figures: Mapping[str, Figure], *keys: str) -> Iterator[Block]:
    """Yield a block for each of these figures that the analysis has."""
    for key in keys:
        if key in figures:
            shape = _MAP_SHAPE if isinstance(figures[key], Map) else _CHART_SHAPE
            yield Figures([figures[key]], shape)


def _for_print(table: ResultTable) -> ResultTable:
    """Return the table without its blank columns, or the warnings that it carries to another job."""
    shown = chapters.excerpt(table, [field.key for field in table.columns if field.key != "warnings"])
    return replace(table, columns=shown.columns)


def _spectra(report: Report) -> Iterator[Block]:
    """List the spectral values at a few periods, for the return period that is nearest to the usual one."""
    table = report.table("spectra")
    return_periods = np.asarray(table[results.RETURN_PERIOD.key])
    has_value = np.isfinite(table[results.SA.key])
    if not has_value.any():
        return
    years = return_periods[_usual_row(return_periods, has_value)]
    is_listed = np.isin(table[results.PERIOD.key], _LISTED_PERIODS)
    rows = np.flatnonzero(has_value & (return_periods == years) & is_listed).tolist()
    keys = [results.PERIOD.key, results.SA.key, results.SV.key, results.SD.key]
    title = Text("Spectral values at {y:,.10g} years", "再現期間{y:,.10g}年の応答値").format(y=years)
    yield Listing(replace(chapters.excerpt(table, keys, rows), title=title, note=table.note))
