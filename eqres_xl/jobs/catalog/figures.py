"""The analysis of a catalogue as a map and charts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.catalog import Catalog
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.extent import circle, extent_of
from eqres_xl.hazard.geometry import Patches
from eqres_xl.jobs.catalog import results
from eqres_xl.jobs.catalog.estimates import Analysis, Estimate
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.jobs.catalog.tables import magnitude_table
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.curves import RATE
from eqres_xl.spec.figures import Axis, Chart, Figure, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.text import Text, Words

_DEPTHS = Scale(
    results.DEPTH.heading,
    (25, 60, 150),
    ("#E8743B", "#F2C94C", "#4FB39A", "#3B6FB6"),
    tuple(Text(label.replace("～", "–"), label) for label in ("0～25", "25～60", "60～150", "150～")),
)
_WIDEST_CIRCLE = 4000  # km; a wider one is no longer a ring on a flat map
_MOST_SPECTRA = 8
_MOST_POINTS = 2000  # a workbook would thin more than this, and might drop the largest earthquake
_GREY = 6  # in the palette
_SPECTRA = (
    ("spectra", results.SA, Text("Acceleration", "加速度")),
    ("velocity_spectra", results.SV, Text("Pseudo-velocity", "擬似速度")),
    ("displacement_spectra", results.SD, Text("Displacement", "変位")),
)


def figures(analysis: Analysis, lines: Sequence[MapLines]) -> list[Figure]:
    """Return the map of epicentres, with the user's `lines` on it, and then the charts."""
    selection = analysis.selection
    result: list[Figure] = [
        _epicentres(selection, [*lines, *_built_in_faults(selection, lines)]),
        _history(selection),
        _magnitudes(selection),
        _attenuation(analysis),
        _regression(analysis.estimates[0]),
    ]
    by_measure: dict[str, list[Estimate]] = {}
    for estimate in analysis.estimates:
        by_measure.setdefault(estimate.model.measure, []).append(estimate)
    for estimates in by_measure.values():
        motions = [estimate.motion_at(analysis.rates) for estimate in estimates]
        if np.isfinite(motions).any():
            result.append(_expected(estimates, analysis.return_periods))
    result.extend(_spectra(analysis))
    return result


def _built_in_faults(selection: Selection, lines: Sequence[MapLines]) -> list[MapLines]:
    """Return the crustal faults of the Japan model, for a site in Japan when the user gives no faults."""
    from eqres_xl.hazard.japan import in_japan, japan_events

    if any(layer.style == "fault" for layer in lines) or not in_japan(*np.array([selection.site]).T).all():
        return []
    events = japan_events(Constants())
    patches = Patches(*np.unique(events.take(events.kind == CRUSTAL).patches, axis=1))
    return [MapLines(Text("Faults of the Japan model", "内蔵モデルの活断層"), *patches.outlines(), "fault")]


def _epicentres(selection: Selection, lines: Sequence[MapLines]) -> Map:
    events = selection.events
    lat, lon = selection.site
    layers: list[MapPoints | MapLines] = [MapPoints(Text("Site", "評価地点"), [lat], [lon], "star", 15)]
    layers.extend(lines)
    extent = None
    if selection.radius <= _WIDEST_CIRCLE:
        label = Text("Radius {km:,g} km", "半径 {km:,g} km").format(km=selection.radius)
        layers.append(MapLines(label, *circle(lat, lon, selection.radius)))
        extent = extent_of(*circle(lat, lon, 1.08 * selection.radius))
        if not extent.contains(events.lat, events.lon).all():  # the circle holds a pole
            extent = None
    points = _epicentre_points(events)
    layers.append(points)
    scale = None if points.values is None else _DEPTHS
    note = Text("{n:,} earthquakes, {first}–{last}.", "{first}～{last} 年の {n:,} 個の地震。").format(
        n=len(events), first=events.year[0], last=events.year[-1]
    )
    return Map("epicentres", Text("Epicentres", "震央分布"), layers, scale, extent, note)


def _epicentre_points(events: Catalog) -> MapPoints:
    """Size each point by its magnitude, and colour it by its depth if the catalogue has any."""
    least = math.floor(events.magnitude.min())
    steps = range(least, math.floor(events.magnitude.max()) + 1)
    growth = min(3.2, 13 / len(steps))
    shrink = 0.7 if len(events) > 1500 else 1

    def diameter(magnitude: Floats) -> Floats:
        return (2.5 + growth * (magnitude - least)) * shrink

    has_depths = not np.isnan(events.depth).all()
    return MapPoints(
        results.MAGNITUDE.label,
        events.lat,
        events.lon,
        size=diameter(events.magnitude),
        values=events.depth if has_depths else None,
        size_key=[(str(step), float(diameter(np.array(step)))) for step in steps],
    )


def _magnitude_axis(selection: Selection) -> Axis:
    """Return an axis that ends at the next half-magnitude beyond the earthquakes, on each side."""
    magnitude = selection.events.magnitude
    minimum = math.ceil(2 * magnitude.min() - 1) / 2
    maximum = math.floor(2 * magnitude.max() + 1) / 2
    return Axis(results.MAGNITUDE.label, minimum=minimum, maximum=maximum)


def _history(selection: Selection) -> Chart:
    events = selection.events
    start, end, _ = selection.coverage
    step = 10 if end - start > 30 else 1
    years = Axis(Text("Year", "年"), minimum=step * (start // step), maximum=step * math.ceil(end / step))
    title = Text("Magnitude against time", "マグニチュードの時系列")
    if len(events) > _MOST_POINTS:
        cut_off = np.sort(events.magnitude)[-_MOST_POINTS - 1]
        if cut_off < events.magnitude.max():
            events = events.take(events.magnitude > cut_off)
            title = Text("{title} (above M {m:g})", "{title}（M{m:g} 超）").format(title=title, m=cut_off)
    points = Series(results.COUNT.label, events.time, events.magnitude, "points")
    return Chart("history", title, years, _magnitude_axis(selection), [points])


def _magnitudes(selection: Selection) -> Chart:
    table = magnitude_table(selection)
    magnitudes = np.asarray(table["magnitude"])
    rates = np.asarray(table["rate"])
    occupied = np.asarray(table["count"]) > 0
    series = [Series(Text("Observed", "観測値"), magnitudes[occupied], rates[occupied], "points")]
    law = selection.recurrence
    if math.isfinite(law.b):
        ends = magnitudes[[0, -1]]
        series.append(Series(f"log N = {law.a:.2f} − {law.b:.2f} M", ends, law.rate_at(ends)))
    rate = Axis(Text("Earthquakes a year of M or more", "M 以上の地震数（回/年）"), log=True)
    return Chart("magnitudes", table.title, _magnitude_axis(selection), rate, series)


def _attenuation(analysis: Analysis) -> Chart:
    """Plot the main model's motions against distance, with a series for each whole magnitude."""
    estimate = analysis.estimates[0]
    order = estimate.strongest_first
    classes = np.floor(analysis.selection.events.magnitude)
    series = []
    for magnitude in np.unique(classes):
        label: Words = Text("M {m:.0f}–{m:.0f}.9", "M{m:.0f}～{m:.0f}.9").format(m=magnitude)
        if magnitude < 0:
            label = f"M < {magnitude + 1:.0f}"
        rows = order[classes[order] == magnitude]
        distance = np.maximum(analysis.selection.distance[rows], 1.0)  # a log axis has no zero
        series.append(Series(label, distance, estimate.motions[rows], "points"))
    title = Text("Motion against distance ({model})", "地震動と震央距離（{model}）")
    distance_axis = Axis(results.DISTANCE.heading, log=True)
    motion_axis = Axis(estimate.measure.heading, log=True)
    return Chart("attenuation", title.format(model=estimate.model.name), distance_axis, motion_axis, series)


def _regression(estimate: Estimate) -> Chart:
    line = estimate.line
    fitted = slice(line.fitted)
    rest = slice(line.fitted, None)
    ends = np.array([line.rates[0] / 2, line.rates[line.fitted - 1] * 1.5])
    label = Text("Fitted (the strongest {n:,})", "回帰に使用（上位 {n:,} 個）").format(n=line.fitted)
    series = [
        Series(label, line.ranked[fitted], line.rates[fitted], "points"),
        Series(Text("Frequency line", "回帰線"), line.motion_at(ends), ends),
    ]
    if len(line.ranked) > line.fitted:
        series.append(
            Series(Text("Not fitted", "その他"), line.ranked[rest], line.rates[rest], "points", _GREY)
        )
    title = Text("Frequency of motion ({model})", "地震動の頻度と回帰線（{model}）").format(
        model=estimate.model.name
    )
    # The weakest motions would only crowd the fitted ones into a corner.
    weakest_shown = max(line.ranked[-1] * 0.8, line.ranked[line.fitted - 1] / 10)
    motion = Axis(estimate.measure.heading, log=True, minimum=weakest_shown)
    return Chart("regression", title, motion, Axis(RATE.heading, log=True), series)


def _expected(estimates: Sequence[Estimate], return_periods: Floats) -> Chart:
    """Plot motion against return period, for estimates that share a measure."""
    periods = np.unique(return_periods)
    rates = rate_of_return_period(periods)
    series = [
        Series(estimate.model.name, periods, estimate.motion_at(rates), "line_points")
        for estimate in estimates
    ]
    measure = estimates[0].measure
    title = Text("Expected {measure}", "{measure}の期待値").format(measure=measure.label)
    if len(estimates) == 1:
        name = estimates[0].model.name
        title = Text("{title} ({model})", "{title}（{model}）").format(title=title, model=name)
    period_axis = Axis(results.RETURN_PERIOD.heading, log=True)
    return Chart(f"expected_{measure.key}", title, period_axis, Axis(measure.heading, minimum=0), series)


def _spectra(analysis: Analysis) -> Iterator[Chart]:
    """Yield the spectra of acceleration, pseudo-velocity and displacement."""
    if not analysis.spectral:
        return
    with_values = np.flatnonzero(np.isfinite(analysis.spectra).any(axis=1))
    if not len(with_values):
        return
    rows = with_values[:: math.ceil(len(with_values) / _MOST_SPECTRA)]
    labels = [Text("{y:,g} years", "{y:,g} 年").format(y=analysis.return_periods[row]) for row in rows]
    for power, (key, field, name) in enumerate(_SPECTRA):
        values = analysis.spectra[rows] * (analysis.periods / (2 * np.pi)) ** power
        series = [Series(label, analysis.periods, row) for label, row in zip(labels, values, strict=True)]
        title = Text("{name} spectra (Kanno, 5% damping)", "{name}応答スペクトルの期待値（Kanno 式、減衰5%）")
        period_axis = Axis(results.PERIOD.heading, log=True)
        yield Chart(key, title.format(name=name), period_axis, Axis(field.heading, log=True), series)
