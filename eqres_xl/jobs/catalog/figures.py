"""The analysis of a catalogue as a map and charts."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.extent import circle, extent_of
from eqres_xl.hazard.geometry import Patches
from eqres_xl.jobs.catalog import results as r
from eqres_xl.jobs.catalog.estimates import Analysis, Estimate
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.jobs.catalog.tables import magnitude_table
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.curves import RATE
from eqres_xl.spec.figures import Axis, Chart, Figure, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.text import Text

_DEPTHS = Scale(
    r.DEPTH.heading,
    (25, 60, 150),
    ("#E8743B", "#F2C94C", "#4FB39A", "#3B6FB6"),
    tuple(Text(label.replace("～", "–"), label) for label in ("0～25", "25～60", "60～150", "150～")),
)
_WIDEST_CIRCLE = 4000  # km; a wider one is no longer a ring on a flat map
_MOST_SPECTRA = 8
_MOST_POINTS = 2000  # a workbook would thin more than this, and might drop the largest earthquake
_GREY = 6
_SPECTRA = (
    ("spectra", r.SA, Text("Acceleration", "加速度")),
    ("velocity_spectra", r.SV, Text("Pseudo-velocity", "擬似速度")),
    ("displacement_spectra", r.SD, Text("Displacement", "変位")),
)


def figures(analysis: Analysis, lines: Sequence[MapLines]) -> list[Figure]:
    selection = analysis.selection
    by_measure: dict[str, list[Estimate]] = {}
    for estimate in analysis.estimates:
        by_measure.setdefault(estimate.model.measure, []).append(estimate)
    return [
        _epicentres(selection, [*lines, *_built_in_faults(selection, lines)]),
        _history(selection),
        _magnitudes(selection),
        _attenuation(analysis),
        _regression(analysis.estimates[0]),
        *(
            _expected(estimates, analysis.return_periods)
            for estimates in by_measure.values()
            if np.isfinite([estimate.motion_at(analysis.rates) for estimate in estimates]).any()
        ),
        *_spectra(analysis),
    ]


def _built_in_faults(selection: Selection, lines: Sequence[MapLines]) -> list[MapLines]:
    """The crustal faults of the Japan model, for a site in Japan when the user gives none."""
    from eqres_xl.hazard.japan import in_japan, japan_events

    if any(layer.style == "fault" for layer in lines) or not in_japan(*np.array([selection.site]).T).all():
        return []
    events = japan_events(Constants())
    patches = Patches(*np.unique(events.take(events.kind == CRUSTAL).patches, axis=1))
    return [MapLines(Text("Faults of the Japan model", "内蔵モデルの活断層"), *patches.outlines(), "fault")]


def _epicentres(selection: Selection, lines: Sequence[MapLines]) -> Map:
    events, (lat, lon) = selection.events, selection.site
    least = math.floor(events.magnitude.min())
    steps = range(least, math.floor(events.magnitude.max()) + 1)
    growth = min(3.2, 13 / len(steps))

    def diameter(magnitude: Floats) -> Floats:
        return (2.5 + growth * (magnitude - least)) * (0.7 if len(events) > 1500 else 1)

    has_depths = not np.isnan(events.depth).all()
    points = MapPoints(
        r.MAGNITUDE.label,
        events.lat,
        events.lon,
        size=diameter(events.magnitude),
        values=events.depth if has_depths else None,
        size_key=[(str(step), float(diameter(np.array(step)))) for step in steps],
    )
    layers: list[MapPoints | MapLines] = [
        MapPoints(Text("Site", "評価地点"), [lat], [lon], "star", 15),
        *lines,
    ]
    extent = None
    if selection.radius <= _WIDEST_CIRCLE:
        label = Text("Radius {km:,g} km", "半径 {km:,g} km").format(km=selection.radius)
        layers.append(MapLines(label, *circle(lat, lon, selection.radius)))
        extent = extent_of(*circle(lat, lon, 1.08 * selection.radius))
        if not extent.contains(events.lat, events.lon).all():  # the circle holds a pole
            extent = None
    note = Text("{n:,} earthquakes, {first}–{last}.", "{first}～{last} 年の {n:,} 個の地震。").format(
        n=len(events), first=events.year[0], last=events.year[-1]
    )
    title = Text("Epicentres", "震央分布")
    return Map("epicentres", title, [*layers, points], _DEPTHS if has_depths else None, extent, note)


def _magnitude_axis(selection: Selection) -> Axis:
    low, high = selection.events.magnitude.min(), selection.events.magnitude.max()
    return Axis(r.MAGNITUDE.label, minimum=math.ceil(2 * low - 1) / 2, maximum=math.floor(2 * high + 1) / 2)


def _history(selection: Selection) -> Chart:
    events, (start, end, _) = selection.events, selection.coverage
    step = 10 if end - start > 30 else 1
    years = Axis(Text("Year", "年"), minimum=step * (start // step), maximum=step * math.ceil(end / step))
    title = Text("Magnitude against time", "マグニチュードの時系列")
    if (
        len(events) > _MOST_POINTS
        and (above := np.sort(events.magnitude)[-_MOST_POINTS - 1]) < events.magnitude.max()
    ):
        events = events.take(events.magnitude > above)
        title = Text("{title} (above M {m:g})", "{title}（M{m:g} 超）").format(title=title, m=above)
    points = Series(r.COUNT.label, events.time, events.magnitude, "points")
    return Chart("history", title, years, _magnitude_axis(selection), [points])


def _magnitudes(selection: Selection) -> Chart:
    table, law = magnitude_table(selection), selection.recurrence
    magnitudes, occupied = np.asarray(table["magnitude"]), np.asarray(table["count"]) > 0
    series = [
        Series(
            Text("Observed", "観測値"), magnitudes[occupied], np.asarray(table["rate"])[occupied], "points"
        )
    ]
    if math.isfinite(law.b):
        ends = magnitudes[[0, -1]]
        series.append(Series(f"log N = {law.a:.2f} − {law.b:.2f} M", ends, law.rate_at(ends)))
    rate = Axis(Text("Earthquakes a year of M or more", "M 以上の地震数（回/年）"), log=True)
    return Chart("magnitudes", table.title, _magnitude_axis(selection), rate, series)


def _attenuation(analysis: Analysis) -> Chart:
    estimate, selection = analysis.estimates[0], analysis.selection
    classes, series = np.floor(selection.events.magnitude), []
    for magnitude in np.unique(classes):
        label = Text("M {m:.0f}–{m:.0f}.9", "M{m:.0f}～{m:.0f}.9").format(m=magnitude)
        rows = estimate.strongest_first[classes[estimate.strongest_first] == magnitude]
        distance = np.maximum(selection.distance[rows], 1.0)  # a log axis has no zero
        series.append(
            Series(
                label if magnitude >= 0 else f"M < {magnitude + 1:.0f}",
                distance,
                estimate.motions[rows],
                "points",
            )
        )
    title = Text("Motion against distance ({model})", "地震動と震央距離（{model}）").format(
        model=estimate.model.name
    )
    return Chart(
        "attenuation", title, Axis(r.DISTANCE.heading, True), Axis(estimate.measure.heading, True), series
    )


def _regression(estimate: Estimate) -> Chart:
    line = estimate.line
    fitted, rest = slice(line.fitted), slice(line.fitted, None)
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
    motion = Axis(
        estimate.measure.heading, True, minimum=max(line.ranked[-1] * 0.8, line.ranked[line.fitted - 1] / 10)
    )
    return Chart("regression", title, motion, Axis(RATE.heading, log=True), series)


def _expected(estimates: Sequence[Estimate], return_periods: Floats) -> Chart:
    periods, measure = np.unique(return_periods), estimates[0].measure
    rates = rate_of_return_period(periods)
    series = [Series(e.model.name, periods, e.motion_at(rates), "line_points") for e in estimates]
    title = Text("Expected {measure}", "{measure}の期待値").format(measure=measure.label)
    if len(estimates) == 1:
        title = Text("{title} ({model})", "{title}（{model}）").format(
            title=title, model=estimates[0].model.name
        )
    axes = Axis(r.RETURN_PERIOD.heading, log=True), Axis(measure.heading, minimum=0)
    return Chart(f"expected_{measure.key}", title, *axes, series)


def _spectra(analysis: Analysis) -> Iterator[Chart]:
    """Of acceleration, pseudo-velocity and displacement."""
    if not analysis.spectral:
        return
    known = np.flatnonzero(np.isfinite(analysis.spectra).any(axis=1))
    if not len(known):
        return
    rows = known[:: math.ceil(len(known) / _MOST_SPECTRA)]
    labels = [Text("{y:,g} years", "{y:,g} 年").format(y=analysis.return_periods[row]) for row in rows]
    for power, (key, field, name) in enumerate(_SPECTRA):
        values = analysis.spectra[rows] * (analysis.periods / (2 * np.pi)) ** power
        series = [Series(label, analysis.periods, one) for label, one in zip(labels, values, strict=True)]
        title = Text("{name} spectra (Kanno, 5% damping)", "{name}応答スペクトルの期待値（Kanno 式、減衰5%）")
        axes = Axis(r.PERIOD.heading, log=True), Axis(field.heading, log=True)
        yield Chart(key, title.format(name=name), *axes, series)
