"""The analysis of a catalogue as tables, and as JSON."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.hazard.catalog_statistics import magnitude_bins
from eqres_xl.jobs.catalog import results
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
    """Return the tables that every output shows. `at_surface` says that the user gave an AVS30."""
    tables = [_expected(analysis, at_surface)]
    if len(analysis.estimates) > 1:
        tables.append(_comparison(analysis, at_surface))
    tables.append(_lines(analysis))
    tables.append(_seismicity(analysis.selection))
    tables.append(_left_out(analysis.selection))
    tables.append(
        _events(analysis, _STRONGEST, "strongest", Text("Strongest earthquakes", "影響の大きい地震"))
    )
    return tables


def detail_tables(analysis: Analysis) -> list[ResultTable]:
    return [
        _spectra(analysis),
        _curve(analysis.estimates[0]),
        magnitude_table(analysis.selection),
        _events(analysis, None, "events", Text("Earthquakes", "対象地震")),
    ]


def _model_note(estimate: Estimate, at_surface: bool) -> Text:
    """Say which equation gave the motion, and on what ground."""
    model = estimate.model
    ground = _AT_SURFACE if at_surface and model.site_term else model.reference.ground
    return _BY_MODEL.format(model=model.name, label=model.reference.label, ground=ground)


def _motion_field(estimate: Estimate, help: Text) -> Field:
    """Return the motion's column. Weak motions keep significant digits, or a distant site would show 0.0."""
    digits = 1 if estimate.line.ranked[0] > 3 else None
    return replace(estimate.measure, help=help, digits=digits)


def _expected(analysis: Analysis, at_surface: bool) -> ResultTable:
    """Return the main table. A building assessment can read its first two columns as a hazard curve."""
    estimate = analysis.estimates[0]
    rates = analysis.rates
    line = estimate.line
    motion = _motion_field(estimate, _ON_THE_LINE)
    return ResultTable(
        "expected",
        Text("Expected motion", "地震動の期待値"),
        {
            results.RETURN_PERIOD: analysis.return_periods,
            motion: estimate.motion_at(rates),
            replace(results.OBSERVED, unit=motion.unit, digits=motion.digits): estimate.observed_at(rates),
            results.EXTRAPOLATED: (rates < line.rates[0]) | (rates > line.rates[line.fitted - 1]),
        },
        _model_note(estimate, at_surface),
        handed_on=(),
    )


def _comparison(analysis: Analysis, at_surface: bool) -> ResultTable:
    columns: dict[Field, Column] = {results.RETURN_PERIOD: analysis.return_periods}
    for estimate in analysis.estimates:
        name = estimate.model.name
        motion = _motion_field(estimate, _model_note(estimate, at_surface))
        columns[replace(motion, key=name, label=Text(name, name))] = estimate.motion_at(analysis.rates)
    return ResultTable("comparison", Text("Equations compared", "距離減衰式の比較"), columns)


def _lines(analysis: Analysis) -> ResultTable:
    estimates = analysis.estimates
    return ResultTable(
        "lines",
        Text("Frequency lines", "頻度の回帰式"),
        {
            results.MODEL: [estimate.model.name for estimate in estimates],
            results.MEASURE: [estimate.model.measure for estimate in estimates],
            results.INTERCEPT: [estimate.line.intercept for estimate in estimates],
            results.SLOPE: [estimate.line.slope for estimate in estimates],
            results.R_SQUARED: [estimate.line.r_squared for estimate in estimates],
            results.FIT_COUNT: [estimate.line.fitted for estimate in estimates],
        },
        results.LINE,
    )


def _seismicity(selection: Selection) -> ResultTable:
    law = selection.recurrence
    columns: dict[Field, Column] = {
        results.EVENT_COUNT: [len(selection.events)],
        results.YEARS_OBSERVED: [selection.coverage.years],
        results.B_VALUE: [law.b],
        results.B_ERROR: [law.b_error],
        results.A_VALUE: [law.a],
    }
    return ResultTable("seismicity", Text("Seismicity", "地震活動"), columns)


def _left_out(selection: Selection) -> ResultTable:
    counts = {key: count for key, count in selection.left_out.items() if count}
    note = Text("Of {n:,} records read.", "読み込んだ記録は {n:,} 件。").format(n=selection.source.records)
    columns: dict[Field, Column] = {results.REASON: list(counts), results.RECORDS: list(counts.values())}
    return ResultTable("left_out", Text("Left out", "除外した記録"), columns, note)


def _events(analysis: Analysis, limit: int | None, key: str, title: Text) -> ResultTable:
    """List the `limit` strongest earthquakes, or with None all of them, in more columns."""
    estimate = analysis.estimates[0]
    selection = analysis.selection
    order = estimate.strongest_first[:limit]
    events = selection.events.take(order)
    ranks = np.arange(1, len(order) + 1)
    columns: dict[Field, Column] = {
        results.RANK: ranks,
        results.DATE: dates(events),
        results.MAGNITUDE: events.magnitude,
        results.DEPTH: events.depth,
        results.DISTANCE: selection.distance[order],
        _motion_field(estimate, _MEDIAN): estimate.motions[order],
        REGION: events.region,
    }
    if limit is None:
        columns[RATE] = ranks / selection.coverage.years
        columns[LAT] = events.lat
        columns[LON] = events.lon
        kinds = analysis.sources.kind[order].tolist()
        columns[results.KIND] = [KINDS[kind].key if kind >= 0 else "" for kind in kinds]
    return ResultTable(key, title, columns)


def magnitude_table(selection: Selection) -> ResultTable:
    """Count the earthquakes by magnitude, with the annual rate of each magnitude or more."""
    magnitudes, counts = magnitude_bins(selection.events.magnitude)
    rates = counts[::-1].cumsum()[::-1] / selection.coverage.years
    columns: dict[Field, Column] = {
        results.MAGNITUDE: magnitudes,
        results.COUNT: counts,
        results.CUMULATIVE_RATE: rates,
    }
    return ResultTable("magnitudes", Text("Magnitude and frequency", "規模別頻度"), columns)


def _spectra(analysis: Analysis) -> ResultTable:
    periods = np.tile(analysis.periods, len(analysis.rates))
    sa = analysis.spectra.ravel()
    columns: dict[Field, Column] = {
        results.RETURN_PERIOD: np.repeat(analysis.return_periods, len(analysis.periods)),
        results.PERIOD: periods,
        results.SA: sa,
        results.SV: sa * periods / (2 * np.pi),
        results.SD: sa * (periods / (2 * np.pi)) ** 2,
    }
    note = BLANK
    if analysis.spectral:
        note = outside_range(analysis, analysis.spectral[0]) or BLANK
    return ResultTable("spectra", Text("Response spectra", "応答スペクトル"), columns, note)


def _curve(estimate: Estimate) -> ResultTable:
    """Return the line as a hazard curve, under the sheet name that a building assessment looks for."""
    rates = _CURVE_RATES[~np.isnan(estimate.motion_at(_CURVE_RATES))]
    columns = {_motion_field(estimate, _ON_THE_LINE): estimate.motion_at(rates), RATE: rates}
    return ResultTable("hazard_curve", HAZARD.title, columns, handed_on=())


def json_document(analysis: Analysis) -> dict[str, Any]:
    """Return the `--json` document. The main model's values stand at the top level too."""
    selection = analysis.selection
    source = selection.source
    models = [
        {**line, "values": estimate.motion_at(analysis.rates)}
        for line, estimate in zip(_lines(analysis).records(), analysis.estimates, strict=True)
    ]
    return {
        **_seismicity(selection).records()[0],
        "return_periods": analysis.return_periods,
        "values": models[0]["values"],
        "model": models[0]["model"],
        "measure": models[0]["measure"],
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
