"""The maps and charts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import pairwise

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.conditional import Distributions
from eqres_xl.hazard.conditional_causes import DISTANCE_EDGES, MAGNITUDE_EDGES
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.inputs.earthquakes.scenario_maps import INTENSITY_SCALE
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.study import Points, Study
from eqres_xl.spec.figures import Axis, Bars, Chart, Figure, Map, MapCells, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.text import SENTENCES, Text, Words, join

_MOST_CURVES = 7
_MOST_EARTHQUAKES = 3
_MOST_LABELS = 200
_MOST_LETTERS = 160  # in all the labels of one map
_LEAST_SHARE = 0.05
_PRIMARY = Text("Primary site", "主地点")
_CHANCE_SCALE = Scale(
    Text("Chance", "確率"),
    (0.01, 0.05, 0.1, 0.25, 0.5, 0.75),
    ("#F7F7F7", "#E0D8EE", "#C5B3DE", "#A488CA", "#835CB4", "#5F3294", "#3A0F66"),
    ("< 1%", "1–5%", "5–10%", "10–25%", "25–50%", "50–75%", "≥ 75%"),
)
_ON_BEDROCK = Text("The grid has no site amplification.", "格子点は地盤増幅を含みません。")


def figures(study: Study) -> Iterator[Figure]:
    """Yield the three maps, the chart of causes, and the listed sites' conditional hazard curves."""
    yield intensity_map(study)
    upper = Text("Intensity at the {p:g}% point", "震度の{p:g}%値").format(p=study.percentiles[-1])
    yield _map(
        study,
        "percentile_map",
        upper,
        INTENSITY_SCALE,
        lambda motion: study.intensity(motion.quantiles[:, -1]),
    )
    yield chance_map(study)
    yield _causes_chart(study)
    if study.listed:
        chart = _curves_chart(study, study.listed)
        if chart:
            yield chart


def intensity_map(study: Study) -> Map:
    title = Text("Intensity", "条件付震度")
    return _map(study, "map", title, INTENSITY_SCALE, lambda motion: study.intensity(motion.expected))


def chance_map(study: Study) -> Map:
    """Map the chance of reaching the class below the primary site's, whose own is seldom met elsewhere."""
    lowest_class = len(CLASSES) - len(bcp_results.REACHING)  # chances are computed for the top classes alone
    mapped_class = max(study.primary_class - 1, lowest_class)
    column = mapped_class - lowest_class
    label = CLASSES[mapped_class].label
    chance = Text("Chance of {c} or more", "震度{c}以上となる確率").format(c=label)
    return _map(study, "probability_map", chance, _CHANCE_SCALE, lambda motion: motion.exceedance[:, column])


def _map(
    study: Study, key: str, subject: Text, scale: Scale, values: Callable[[Distributions], Floats]
) -> Map:
    """Return a map of the grid and the sites, coloured by what `values` reads from their distributions."""
    site = study.primary.site
    motion = study.given.condition.motion
    layers: list[MapCells | MapLines | MapPoints] = []
    notes: list[Words] = [
        Text(
            "Primary site: intensity {i:.2f}, PGV {pgv:,.1f} cm/s, return period {years:,.0f} years.",
            "主地点: 計測震度 {i:.2f}、最大速度 {pgv:,.1f} cm/s、再現期間 {years:,.0f} 年。",
        ).format(i=float(study.intensity(motion)), pgv=motion, years=study.given.return_period)
    ]
    grid = study.grid
    if grid:
        layers.append(MapCells(grid.lat, grid.lon, grid.lat_step, grid.lon_step, values(study.at_cells)))
        if not study.has_ground:
            notes.append(_ON_BEDROCK)
    layers += _earthquake_layers(study)
    listed = study.listed
    if listed:
        rows = _others_by_motion(study, listed)
        lat = listed.sites.lat[rows]
        lon = listed.sites.lon[rows]
        names = _labels(listed, rows[:_MOST_LABELS])
        layers.append(
            MapPoints(Text("Sites", "地点"), lat, lon, "circle", 8.0, values(study.at_main)[rows], names)
        )
    layers.append(MapPoints(_PRIMARY, [site.lat], [site.lon], "star", 15.0, names=[study.primary_name]))
    title = Text("{subject}, given {given}", "{subject}（{given}）").format(
        subject=subject, given=study.condition_in_words
    )
    return Map(key, title, layers, scale, note=join(notes, SENTENCES))


def _others_by_motion(study: Study, listed: Points) -> Ints:
    """Return the rows of the sites away from the primary site, from the strongest motion down."""
    rows = np.flatnonzero(study.primary.site.distances(listed.sites) > 0)
    return rows[np.argsort(-study.at_main.expected[rows], kind="stable")]


def _labels(listed: Points, rows: Ints) -> list[str]:
    """Return the sites' names, or their IDs where the names would crowd the map and the IDs are shorter."""
    names = [listed.label(row) for row in rows]
    ids = [listed.ids[row] for row in rows]
    if len("".join(names)) > max(_MOST_LETTERS, len("".join(ids))):
        return ids
    return names


def _earthquake_layers(study: Study) -> list[MapLines | MapPoints]:
    """Draw each likely earthquake as a fault's outline, or as an epicentre if it is among the sites."""
    groups = study.earthquake_groups
    site = study.primary.site
    count = int((groups.share[:_MOST_EARTHQUAKES] >= _LEAST_SHARE).sum())
    events = study.causes.events.take(groups.typical[:count])
    reach = max(site.distances(points.sites).max() for points in (study.listed, study.cells) if points)
    near = great_circle(site.lat, site.lon, events.lat, events.lon) <= reach
    is_point = np.diff(events.patch_start) == 0
    rows = np.flatnonzero(near & is_point)
    names = [f"#{row + 1} M{events.magnitude[row]:.1f}" for row in rows]
    one_per_source = events.take(np.unique(events.source, return_index=True)[1])
    faults = MapLines(Text("Likeliest faults", "寄与の大きい断層"), *one_per_source.patches.outlines())
    label = Text("Likeliest epicentres", "寄与の大きい震央")
    epicentres = MapPoints(label, events.lat[rows], events.lon[rows], "triangle", 8.0, names=names)
    layers: list[MapLines | MapPoints] = [faults, epicentres]
    return [layer for layer in layers if np.size(layer.lat)]


def _bands(edges: tuple[float, ...], prefix: str = "") -> list[Words]:
    """Return a label for each band that these edges bound, with the open one at either end."""
    return [
        Text("{p}< {e:g}", "{p}{e:g}未満").format(p=prefix, e=edges[0]),
        *(f"{prefix}{low:g}–{high:g}" for low, high in pairwise(edges)),
        Text("{p}≥ {e:g}", "{p}{e:g}以上").format(p=prefix, e=edges[-1]),
    ]


def _causes_chart(study: Study) -> Bars:
    return Bars(
        "earthquakes",
        Text("Shares by magnitude and distance (km)", "マグニチュード・距離（km）別の寄与率"),
        _bands(DISTANCE_EDGES),
        Axis(bcp_results.SHARE.label, percent=True),
        list(zip(_bands(MAGNITUDE_EDGES, "M "), study.causes.by_magnitude_and_distance(), strict=True)),
        stacked=True,
    )


def _curves_chart(study: Study, listed: Points) -> Chart | None:
    """Return the conditional hazard curves of the sites shaken most, or None if they have too few points."""
    strongest = listed.take(_others_by_motion(study, listed)[:_MOST_CURVES].tolist())
    periods, primary_pgv, pgv = study.curves(strongest.sites)
    if len(periods) < 2:
        return None
    series = [Series(strongest.label(row), values, 1 / periods) for row, values in enumerate(pgv)]
    return Chart(
        "hazard_curve",
        Text("Conditional hazard curves of the sites shaken most", "揺れの大きい地点の条件付ハザード曲線"),
        Axis(bcp_results.PGV.heading, log=True),
        Axis(Text("Annual exceedance probability at the primary site", "主地点の年超過確率"), log=True),
        [Series(_PRIMARY, primary_pgv, 1 / periods, "dashed"), *series],
    )
