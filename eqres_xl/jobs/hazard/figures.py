"""The charts and the map of the hazard job."""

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
from eqres_xl.spec import hazard_results
from eqres_xl.spec.curves import ANNUAL_PROBABILITY
from eqres_xl.spec.figures import Axis, Bars, Chart, Figure, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.text import Text

_MOST_CURVES = 8
_MOST_BARS = 5
_MOST_NAMES = 30  # of sites on the map
_MOST_PATCHES = 5  # of a rupture, for them to be drawn one by one
_LEAST_PROBABILITY = 1e-6
_LEAST_SHARE_MAPPED = 0.05
_COLORS = ("#FFF3B0", "#FED976", "#FD8D3C", "#E31A1C", "#800026")
_SHARE_AXIS = Axis(hazard_results.SHARE.label, percent=True)


def figures(study: Study) -> list[Figure]:
    """Return the hazard curves, the sources' shares at the first site, and the map."""
    contributions = study.contributions_at(0)[study.usual_index]
    result: list[Figure] = []
    curves = _curves(study)
    if curves.series:
        result.append(curves)
    if contributions.by_source.any():
        caption = Text("{site}, {t:g} years", "{site}、再現期間{t:g}年")
        caption = caption.format(site=study.label(0), t=study.usual_period)
        result.append(_sources(study, contributions, caption))
        result.append(_bands(contributions, caption))
    result.append(_map(study, contributions))
    return result


def _curves(study: Study) -> Chart:
    """Plot the first sites' hazard curves, without their negligible tails."""
    order = np.argsort(study.levels)
    levels = study.levels[order]
    chances = probability_of_rate(study.rates[:_MOST_CURVES, order])
    least_chance = min(_LEAST_PROBABILITY, 0.1 / study.return_periods.max(), chances.max() / 1000)
    series = []
    for site, site_chances in enumerate(chances):
        drawn = (site_chances >= least_chance) & (site_chances > 0)
        if drawn.any():
            series.append(Series(study.label(site), levels[drawn], site_chances[drawn]))
    title = Text("Hazard curves", "ハザード曲線")
    if len(study.sites) > _MOST_CURVES:
        title = Text("Hazard curves of the first {n} sites", "ハザード曲線（最初の{n}地点）")
        title = title.format(n=_MOST_CURVES)
    motion_axis = Axis(hazard_results.surface(study.measure).heading, log=True)
    return Chart("hazard_curve", title, motion_axis, Axis(ANNUAL_PROBABILITY.label, log=True), series)


def _sources(study: Study, contributions: Contributions, caption: Text) -> Bars:
    names, shares, *_ = zip(*ranked_groups(study, contributions, _MOST_BARS), strict=True)
    title = Text("Shares by source: {w}", "震源別の寄与率（{w}）").format(w=caption)
    return Bars("by_source", title, names, _SHARE_AXIS, [(hazard_results.SHARE.label, shares)])


def _bands(contributions: Contributions, caption: Text) -> Bars:
    labels = [*(f"{a:g}–{b:g}" for a, b in pairwise(DISTANCE_BANDS)), f"{DISTANCE_BANDS[-1]:g}–"]
    series = [
        (f"M{start:.1f}–{start + 0.5:.1f}", shares)
        for start, shares in zip(MAGNITUDE_BANDS, contributions.by_band, strict=True)
        if shares.sum() >= 0.001
    ]
    title = Text("Shares by distance (km) and magnitude: {w}", "距離（km）・規模別の寄与率（{w}）").format(
        w=caption
    )
    return Bars("by_distance", title, labels, _SHARE_AXIS, series, stacked=True)


def _map(study: Study, contributions: Contributions) -> Map:
    """Map the sites' motion at the usual return period, with the first site's main faults."""
    sites = study.sites
    values = study.values[:, study.usual_index]
    motion = hazard_results.surface(study.measure)
    if len(sites) <= _MOST_NAMES:
        names = [study.label(site) for site in range(len(sites))]
        size = 10
        scale = _scale(motion.heading, np.append(values, 0))
    else:
        names = []
        size = 5
        scale = _scale(motion.heading, values)
    points = MapPoints(Text("Sites", "地点"), sites.lat, sites.lon, "circle", size, values, names)
    layers: list[MapLines | MapPoints] = [*_ruptures(study, contributions), points]
    title = Text("{m} at a return period of {t:g} years", "再現期間{t:g}年の{m}")
    return Map("map", title.format(m=motion.label, t=study.usual_period), layers, scale, _extent(layers))


def _extent(layers: list[MapLines | MapPoints]) -> tuple[float, float, float, float]:
    """Return the south, north, west and east of a map that holds the layers with a margin."""
    lat = np.concatenate([layer.lat for layer in layers])
    lon = np.concatenate([layer.lon for layer in layers])
    is_point = ~np.isnan(lat)  # NaN separates lines
    south, north, west, east = extent_of(lat[is_point], lon[is_point])
    margin = max(0.08 * max(north - south, east - west), 0.3)
    return max(south - margin, -90), min(north + margin, 90), west - margin, east + margin


def _ruptures(study: Study, contributions: Contributions) -> list[MapLines]:
    """Outline the likeliest rupture of each fault that matters to the first site."""
    events = study.shaking.events
    on_fault = on_known_fault(events)
    main_sources = np.flatnonzero(contributions.by_source >= _LEAST_SHARE_MAPPED)
    bedrock_motion = study.values[0, study.usual_index] / study.amplification[0]
    outlines = []
    for source in np.intersect1d(main_sources, events.source[on_fault]):
        fault = study.shaking.take(on_fault & (events.source == source))
        rates = fault.event_rates(study.sites.lat[0], study.sites.lon[0], [bedrock_motion])
        outlines.append(_outline(fault.events.take(rates.argmax(axis=1)).patches))
    if not outlines:
        return []
    label = Text("Main faults ({site})", "主な断層（{site}）").format(site=study.label(0))
    return [MapLines(label, *np.hstack(outlines))]


def _outline(patches: Patches) -> Floats:
    """Return a rupture's outline, as rows of latitude and longitude. Many patches give just their hull."""
    corners = np.array(patches.outlines())
    if len(patches.lat) <= _MOST_PATCHES:
        return corners
    from scipy.spatial import ConvexHull

    corners = corners[:, ~np.isnan(corners[0])]
    points = np.column_stack([corners[0], np.unwrap(corners[1], period=360)])
    ring = ConvexHull(points, qhull_options="QJ").vertices
    return np.column_stack([corners[:, ring], corners[:, ring[0]], [np.nan, np.nan]])


def _scale(title: Text, values: Floats) -> Scale:
    """Return five classes of a round width that together hold the values."""
    least = max(np.ptp(values), values.max() / 4, 1e-3) / (len(_COLORS) - 1)
    decade = 10 ** np.floor(np.log10(least))
    step = next(decade * size for size in (1, 2, 2.5, 5, 10) if decade * size >= least)
    bounds = [float(step * (values.min() // step + k)) for k in range(1, len(_COLORS))]
    labels = [f"< {bounds[0]:g}", *(f"{a:g}–{b:g}" for a, b in pairwise(bounds)), f"≥ {bounds[-1]:g}"]
    return Scale(title, bounds, _COLORS, labels)
