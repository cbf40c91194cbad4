"""The analysis of a catalogue as tables, and as JSON."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.hazard.catalog_statistics import magnitude_bins
from eqres_xl.jobs.catalog import results as r
from eqres_xl.jobs.catalog.columns import REGION
from eqres_xl.jobs.catalog.estimates import Analysis, Estimate
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.jobs.catalog.warning_rules import outside_range
from eqres_xl.jobs.catalog.wording import dates
from eqres_xl.spec.curves import HAZARD, RATE
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sites import LAT, LON
from eqres_xl.spec.text import BLANK, Text

_STRONGEST = 5
_CURVE_RATES = np.outer([1, 0.1, 0.01, 0.001], [1, 0.5, 0.2]).ravel()
_BY_MODEL = Text("By {model}: {label}, on {ground}.", "{model}: {label}による、{ground}での値。")
_AT_SURFACE = Text("the surface", "地表")
_ON_THE_LINE = Text("On the frequency line.", "回帰線上の値。")
_MEDIAN = Text("The equation's median at the site.", "評価地点での距離減衰式の中央値。")


def main_tables(analysis: Analysis, at_surface: bool) -> list[ResultTable]:
    compared = [_comparison(analysis, at_surface)] if len(analysis.estimates) > 1 else []
    selection = analysis.selection
    strongest = _events(analysis, _STRONGEST, "strongest", Text("Strongest earthquakes", "影響の大きい地震"))
    return [
        _expected(analysis, at_surface),
        *compared,
        _lines(analysis),
        _seismicity(selection),
        _left_out(selection),
        strongest,
    ]


def detail_tables(analysis: Analysis) -> list[ResultTable]:
    return [
        _spectra(analysis),
        _curve(analysis.estimates[0]),
        magnitude_table(analysis.selection),
        _events(analysis, None, "events", Text("Earthquakes", "対象地震")),
    ]


def _about(estimate: Estimate, at_surface: bool) -> Text:
    model = estimate.model
    ground = _AT_SURFACE if at_surface and model.site_term else model.reference.ground
    return _BY_MODEL.format(model=model.name, label=model.reference.label, ground=ground)


def _motion(estimate: Estimate, help: Text) -> Field:
    """Weak motions keep their significant digits, so that a distant site does not show zeros."""
    return replace(estimate.measure, help=help, digits=1 if estimate.line.ranked[0] > 3 else None)


def _expected(analysis: Analysis, at_surface: bool) -> ResultTable:
    """A hazard table too: a building assessment reads its first two columns."""
    estimate, rates = analysis.estimates[0], analysis.rates
    line, motion = estimate.line, _motion(estimate, _ON_THE_LINE)
    return ResultTable(
        "expected",
        Text("Expected motion", "地震動の期待値"),
        {
            r.RETURN_PERIOD: analysis.return_periods,
            motion: estimate.motion_at(rates),
            replace(r.OBSERVED, unit=motion.unit, digits=motion.digits): estimate.observed_at(rates),
            r.EXTRAPOLATED: (rates < line.rates[0]) | (rates > line.rates[line.fitted - 1]),
        },
        _about(estimate, at_surface),
        handed_on=(),
    )


def _comparison(analysis: Analysis, at_surface: bool) -> ResultTable:
    def column(estimate: Estimate) -> Field:
        name = estimate.model.name
        return replace(_motion(estimate, _about(estimate, at_surface)), key=name, label=Text(name, name))

    columns = {column(estimate): estimate.motion_at(analysis.rates) for estimate in analysis.estimates}
    title = Text("Equations compared", "距離減衰式の比較")
    return ResultTable("comparison", title, {r.RETURN_PERIOD: analysis.return_periods, **columns})


def _lines(analysis: Analysis) -> ResultTable:
    estimates = analysis.estimates
    return ResultTable(
        "lines",
        Text("Frequency lines", "頻度の回帰式"),
        {
            r.MODEL: [estimate.model.name for estimate in estimates],
            r.MEASURE: [estimate.model.measure for estimate in estimates],
            r.INTERCEPT: [estimate.line.intercept for estimate in estimates],
            r.SLOPE: [estimate.line.slope for estimate in estimates],
            r.R_SQUARED: [estimate.line.r_squared for estimate in estimates],
            r.FIT_COUNT: [estimate.line.fitted for estimate in estimates],
        },
        r.LINE,
    )


def _seismicity(selection: Selection) -> ResultTable:
    law = selection.recurrence
    columns: dict[Field, Column] = {
        r.EVENT_COUNT: [len(selection.events)],
        r.YEARS_OBSERVED: [selection.coverage.years],
        r.B_VALUE: [law.b],
        r.B_ERROR: [law.b_error],
        r.A_VALUE: [law.a],
    }
    return ResultTable("seismicity", Text("Seismicity", "地震活動"), columns)


def _left_out(selection: Selection) -> ResultTable:
    counts = {key: count for key, count in selection.left_out.items() if count}
    note = Text("Of {n:,} records read.", "読み込んだ記録は {n:,} 件。").format(n=selection.source.records)
    columns: dict[Field, Column] = {r.REASON: list(counts), r.RECORDS: list(counts.values())}
    return ResultTable("left_out", Text("Left out", "除外した記録"), columns, note)


def _events(analysis: Analysis, limit: int | None, key: str, title: Text) -> ResultTable:
    estimate, selection = analysis.estimates[0], analysis.selection
    order = estimate.strongest_first[:limit]
    events, ranks = selection.events.take(order), np.arange(1, len(order) + 1)
    kinds = analysis.sources.kind[order].tolist()
    columns: dict[Field, Column] = {
        r.RANK: ranks,
        r.DATE: dates(events),
        r.MAGNITUDE: events.magnitude,
        r.DEPTH: events.depth,
        r.DISTANCE: selection.distance[order],
        _motion(estimate, _MEDIAN): estimate.motions[order],
        REGION: events.region,
    }
    if limit is None:
        columns[RATE] = ranks / selection.coverage.years
        columns |= {LAT: events.lat, LON: events.lon, r.KIND: [KINDS[k].key if k >= 0 else "" for k in kinds]}
    return ResultTable(key, title, columns)


def magnitude_table(selection: Selection) -> ResultTable:
    magnitudes, counts = magnitude_bins(selection.events.magnitude)
    rates = counts[::-1].cumsum()[::-1] / selection.coverage.years
    columns: dict[Field, Column] = {r.MAGNITUDE: magnitudes, r.COUNT: counts, r.CUMULATIVE_RATE: rates}
    return ResultTable("magnitudes", Text("Magnitude and frequency", "規模別頻度"), columns)


def _spectra(analysis: Analysis) -> ResultTable:
    periods, sa = np.tile(analysis.periods, len(analysis.rates)), analysis.spectra.ravel()
    columns: dict[Field, Column] = {
        r.RETURN_PERIOD: np.repeat(analysis.return_periods, len(analysis.periods)),
        r.PERIOD: periods,
        r.SA: sa,
        r.SV: sa * periods / (2 * np.pi),
        r.SD: sa * (periods / (2 * np.pi)) ** 2,
    }
    note = outside_range(analysis, analysis.spectral[0]) if analysis.spectral else None
    return ResultTable("spectra", Text("Response spectra", "応答スペクトル"), columns, note or BLANK)


def _curve(estimate: Estimate) -> ResultTable:
    """Titled as the sheet that a building assessment looks for."""
    rates = _CURVE_RATES[~np.isnan(estimate.motion_at(_CURVE_RATES))]
    columns = {_motion(estimate, _ON_THE_LINE): estimate.motion_at(rates), RATE: rates}
    return ResultTable("hazard_curve", HAZARD.title, columns, handed_on=())


def document(analysis: Analysis) -> dict[str, Any]:
    selection, source = analysis.selection, analysis.selection.source
    models = [
        {**line, "values": estimate.motion_at(analysis.rates)}
        for line, estimate in zip(_lines(analysis).records(), analysis.estimates, strict=True)
    ]
    return {
        **_seismicity(selection).records()[0],
        "return_periods": analysis.return_periods,
        **{key: models[0][key] for key in ("values", "model", "measure")},
        "models": models,
        "spectra": {"periods": analysis.periods, "values": analysis.spectra},
        "left_out": selection.left_out,
        "missing_years": selection.coverage.gaps,
        "catalog": {
            "records": source.records,
            "earthquakes": len(source.events),
            "first_year": int(source.events.year[0]),
            "last_year": int(source.events.year[-1]),
            **selection.extent._asdict(),
        },
    }
