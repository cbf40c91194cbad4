"""The charts and the map."""

from __future__ import annotations

from itertools import pairwise

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.contributions import DISTANCE_BANDS, MAGNITUDE_BANDS, Contributions
from eqres_xl.hazard.curves import probability_of_rate
from eqres_xl.hazard.events import on_known_fault
from eqres_xl.hazard.extent import extent_of
from eqres_xl.hazard.geometry import Patches
from eqres_xl.jobs.hazard.study import Study
from eqres_xl.jobs.hazard.tables import ranked_groups
from eqres_xl.spec import hazard_results as r
from eqres_xl.spec.curves import ANNUAL_PROBABILITY
from eqres_xl.spec.figures import Axis, Bars, Chart, Figure, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.text import Text

_MOST_CURVES, _MOST_BARS, _MOST_NAMES, _MOST_PATCHES = 8, 5, 30, 5
_LEAST_PROBABILITY, _LEAST_SHARE_MAPPED = 1e-6, 0.05
_COLORS = ("#FFF3B0", "#FED976", "#FD8D3C", "#E31A1C", "#800026")
_SHARE_AXIS = Axis(r.SHARE.label, percent=True)


def figures(study: Study) -> list[Figure]:
    causes = study.causes_at(0)[study.usual]
    whose = Text("{site}, {t:g} years", "{site}、再現期間{t:g}年")
    whose = whose.format(site=study.label(0), t=study.return_periods[study.usual])
    drawn: list[Figure] = [*_curves(study)]
    if causes.by_source.any():
        drawn += [_sources(study, causes, whose), _bands(causes, whose)]
    return [*drawn, _map(study, causes)]


def _curves(study: Study) -> list[Chart]:
    order = np.argsort(study.levels)
    chances = probability_of_rate(study.rates[:_MOST_CURVES, order])
    shown = chances >= min(_LEAST_PROBABILITY, 0.1 / study.return_periods.max(), chances.max() / 1000)
    series = [
        Series(study.label(site), study.levels[order][keep], chances[site, keep])
        for site, keep in enumerate(shown & (chances > 0))
        if keep.any()
    ]
    title = Text("Hazard curves", "ハザード曲線")
    if len(study.sites) > _MOST_CURVES:
        title = Text("Hazard curves of the first {n} sites", "ハザード曲線（最初の{n}地点）").format(
            n=_MOST_CURVES
        )
    axes = Axis(r.surface(study.measure).heading, log=True), Axis(ANNUAL_PROBABILITY.label, log=True)
    return [Chart("hazard_curve", title, *axes, series)] if series else []


def _sources(study: Study, causes: Contributions, whose: Text) -> Bars:
    names, shares, *_ = zip(*ranked_groups(study, causes, _MOST_BARS), strict=True)
    title = Text("Shares by source: {w}", "震源別の寄与率（{w}）").format(w=whose)
    return Bars("by_source", title, names, _SHARE_AXIS, [(r.SHARE.label, shares)])


def _bands(causes: Contributions, whose: Text) -> Bars:
    labels = [*(f"{a:g}–{b:g}" for a, b in pairwise(DISTANCE_BANDS)), f"{DISTANCE_BANDS[-1]:g}–"]
    series = [
        (f"M{start:.1f}–{start + 0.5:.1f}", shares)
        for start, shares in zip(MAGNITUDE_BANDS, causes.by_band, strict=True)
        if shares.sum() >= 0.001
    ]
    title = Text("Shares by distance (km) and magnitude: {w}", "距離（km）・規模別の寄与率（{w}）").format(
        w=whose
    )
    return Bars("by_distance", title, labels, _SHARE_AXIS, series, stacked=True)


def _map(study: Study, causes: Contributions) -> Map:
    sites, values = study.sites, study.values[:, study.usual]
    few = len(sites) <= _MOST_NAMES
    names = [study.label(site) for site in range(len(sites))] if few else []
    points = MapPoints(Text("Sites", "地点"), sites.lat, sites.lon, "circle", 10 if few else 5, values, names)
    title = Text("{m} at a return period of {t:g} years", "再現期間{t:g}年の{m}")
    motion = r.surface(study.measure)
    title = title.format(m=motion.label, t=study.return_periods[study.usual])
    faults = _ruptures(study, causes)
    lat, lon = np.concatenate([[sites.lat, sites.lon], *([layer.lat, layer.lon] for layer in faults)], axis=1)
    south, north, west, east = extent_of(lat[~np.isnan(lat)], lon[~np.isnan(lat)])
    margin = max(0.08 * max(north - south, east - west), 0.3)
    extent = max(south - margin, -90), min(north + margin, 90), west - margin, east + margin
    return Map(
        "map",
        title,
        [*faults, points],
        _scale(motion.heading, np.append(values, 0) if few else values),
        extent,
    )


def _ruptures(study: Study, causes: Contributions) -> list[MapLines]:
    """The likeliest rupture of each fault that matters to the first site."""
    events, lat, lon = study.shaking.events, study.sites.lat[0], study.sites.lon[0]
    finite = on_known_fault(events)
    lines = []
    for source in np.intersect1d(
        np.flatnonzero(causes.by_source >= _LEAST_SHARE_MAPPED), events.source[finite]
    ):
        fault = study.shaking.take(finite & (events.source == source))
        rates = fault.event_rates(lat, lon, [study.values[0, study.usual] / study.amplification[0]])
        lines.append(_outline(fault.events.take(rates.argmax(axis=1)).patches))
    label = Text("Main faults ({site})", "主な断層（{site}）").format(site=study.label(0))
    return [MapLines(label, *np.hstack(lines))] if lines else []


def _outline(patches: Patches) -> Floats:
    """A plate boundary's many tiles are drawn as one outline."""
    corners = np.array(patches.outlines())
    if len(patches.lat) <= _MOST_PATCHES:
        return corners
    from scipy.spatial import ConvexHull

    corners = corners[:, ~np.isnan(corners[0])]
    ring = ConvexHull(
        np.column_stack([corners[0], np.unwrap(corners[1], period=360)]), qhull_options="QJ"
    ).vertices
    return np.column_stack([corners[:, ring], corners[:, ring[0]], [np.nan, np.nan]])


def _scale(title: Text, values: Floats) -> Scale:
    """Five classes of a round width that together hold the values."""
    least = max(np.ptp(values), values.max() / 4, 1e-3) / (len(_COLORS) - 1)
    decade = 10 ** np.floor(np.log10(least))
    step = next(decade * size for size in (1, 2, 2.5, 5, 10) if decade * size >= least)
    bounds = [float(step * (values.min() // step + k)) for k in range(1, len(_COLORS))]
    labels = [f"< {bounds[0]:g}", *(f"{a:g}–{b:g}" for a, b in pairwise(bounds)), f"≥ {bounds[-1]:g}"]
    return Scale(title, bounds, _COLORS, labels)
