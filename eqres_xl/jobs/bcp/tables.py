"""The result tables."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.conditional import Distributions, curve_rates, distributions
from eqres_xl.hazard.conditional_causes import Groups
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.intensity import intensity_class
from eqres_xl.jobs.bcp import results as bcp_results
from eqres_xl.jobs.bcp.study import Points, Study
from eqres_xl.spec import curves, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sources import KIND
from eqres_xl.spec.text import Text, Words

Columns = dict[Field, Column]

_MOST_EARTHQUAKES = 8
_MOST_SCENARIOS = 3
_RINGS = 8
_LEAST_SHARE = 0.0005
# The PGVs, in cm/s, of the table of conditional exceedance.
_LEVELS = np.array([1, 2, 5, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300], dtype=float)
_CLASS_KEYS = np.array([choice.key for choice in CLASSES], dtype=object)
_CURVES_TITLE = Text("Conditional hazard curves", "条件付ハザード曲線")
_CURVES_NOTE = Text(
    "Each site's motion when the primary site has that of each return period. "
    "It is not the site's own hazard.",
    "主地点が各再現期間の揺れに見舞われたときの、各地点の揺れ。その地点自身のハザードではありません。",
)


def _motion_columns(study: Study, pgv: Floats) -> Columns:
    intensity = study.intensity(pgv)
    return {
        bcp_results.PGV: pgv,
        bcp_results.INTENSITY: intensity,
        bcp_results.INTENSITY_CLASS: _CLASS_KEYS[intensity_class(intensity)],
    }


def _name_columns(points: Points, repeats: int = 1) -> Columns:
    """Return the points' IDs, and their names if any has one, with each point on `repeats` rows."""
    columns = {sites.ID: points.ids}
    if any(points.names):
        columns[sites.NAME] = points.names
    return {field: np.repeat(np.array(column, dtype=object), repeats) for field, column in columns.items()}


def _point_columns(study: Study, points: Points, motion: Distributions) -> Columns:
    columns: Columns = {
        sites.ID: points.ids,
        sites.NAME: points.names,
        sites.LAT: points.sites.lat,
        sites.LON: points.sites.lon,
        bcp_results.DISTANCE: study.primary.site.distances(points.sites),
        sites.AMPLIFICATION: points.sites.amplification,
        **_motion_columns(study, motion.expected),
        bcp_results.MEAN_PGV: motion.mean,
    }
    intensities: Columns = {}  # these follow all the percentiles of PGV
    for percent, pgv in zip(study.percentiles, motion.quantiles.T, strict=True):
        pgv_field, intensity_field = bcp_results.percentile_fields(percent)
        columns[pgv_field] = pgv
        intensities[intensity_field] = study.intensity(pgv)
    columns |= intensities
    columns |= dict(zip(bcp_results.REACHING.values(), motion.exceedance.T, strict=True))
    return columns


def sites_table(study: Study, further_columns: Columns) -> ResultTable:
    """Return the main table: the motion at each listed site, or else at each point of the grid."""
    shown = (
        sites.ID,
        sites.NAME,
        bcp_results.DISTANCE,
        bcp_results.PGV,
        bcp_results.INTENSITY,
        bcp_results.INTENSITY_CLASS,
        bcp_results.REACHING[5.0],
        bcp_results.REACHING[5.5],
    )
    return ResultTable(
        "sites",
        Text("Shaking at each site", "各地点の揺れ"),
        _point_columns(study, study.main, study.at_main) | further_columns,
        summary=tuple(field.key for field in shown) if study.listed else (),
    )


def grid_table(study: Study, cells: Points) -> ResultTable:
    return ResultTable("grid", Text("Grid points", "格子点"), _point_columns(study, cells, study.at_cells))


def primary_table(study: Study) -> ResultTable:
    """Return the one row of the primary site, with how often its motion is exceeded."""
    site = study.primary.site
    given = study.given
    columns: Columns = {
        sites.NAME: [study.primary_name],
        sites.LAT: [site.lat],
        sites.LON: [site.lon],
        sites.AMPLIFICATION: [site.amplification],
        **_motion_columns(study, np.array([given.condition.motion])),
        curves.RETURN_PERIOD: [given.return_period],
        bcp_results.PROBABILITY_30: [given.chance_in_30_years],
    }
    return ResultTable("primary", Text("Primary site", "主地点"), columns, layout="record")


def _source_names(study: Study, groups: Groups, count: int) -> list[Words]:
    events = study.causes.events
    return [
        events.names[source] or Text("(no name)", "（名称なし）")
        for source in events.source[groups.typical[:count]]
    ]


def _leading_count(groups: Groups, most: int) -> int:
    """Return how many of the groups to list: at least one, and else those with a notable share."""
    return max(1, min(most, int((groups.share >= _LEAST_SHARE).sum())))


def earthquakes_table(study: Study) -> ResultTable:
    """Return the likeliest groups of like earthquakes, each described by a typical one."""
    groups = study.earthquake_groups
    events = study.causes.events
    count = _leading_count(groups, _MOST_EARTHQUAKES)
    typical = groups.typical[:count]
    columns: Columns = {
        bcp_results.RANK: np.arange(1, count + 1),
        bcp_results.SOURCE: _source_names(study, groups, count),
        bcp_results.SHARE: groups.share[:count],
        bcp_results.MAGNITUDE: events.magnitude[typical],
        bcp_results.RUPTURE_DISTANCE: study.causes.distance[typical],
        bcp_results.EPSILON: study.given.condition.epsilon[typical],
        KIND: [KINDS[kind].key for kind in events.kind[typical]],
        sites.LAT: events.lat[typical],
        sites.LON: events.lon[typical],
        bcp_results.DEPTH: events.depth[typical],
    }
    note = Text(
        "Each row gathers like earthquakes of one source, and describes a typical one. "
        "Together they have {share:.0%}.",
        "各行は同じ震源の似た地震をまとめたもので、諸元はその代表例です。寄与率の合計は {share:.0%}。",
    ).format(share=groups.share[:count].sum())
    shown = (
        bcp_results.RANK,
        bcp_results.SOURCE,
        bcp_results.SHARE,
        bcp_results.MAGNITUDE,
        bcp_results.RUPTURE_DISTANCE,
        bcp_results.DEPTH,
        bcp_results.EPSILON,
    )
    title = Text("Likeliest earthquakes", "寄与の大きい地震")
    return ResultTable("earthquakes", title, columns, note, tuple(field.key for field in shown))


def sources_table(study: Study) -> ResultTable:
    """Return each source's chance of being the cause, with its mean magnitude and distance."""
    groups = study.causes.by_source()
    count = _leading_count(groups, len(groups.share))
    columns: Columns = {
        bcp_results.SOURCE: _source_names(study, groups, count),
        bcp_results.SHARE: groups.share[:count],
        bcp_results.MEAN_MAGNITUDE: groups.magnitude[:count],
        bcp_results.MEAN_DISTANCE: groups.distance[:count],
        bcp_results.EPSILON: groups.epsilon[:count],
    }
    note = Text(
        "Weighted means over each source's earthquakes. Sources below 0.05% are left out.",
        "震源ごとの重み付き平均。寄与率が 0.05% 未満の震源は省略しています。",
    )
    return ResultTable("source_shares", Text("Shares by source", "震源別の寄与率"), columns, note, summary=())


def scenarios_table(study: Study, points: Points) -> ResultTable:
    """Return each site's median motion in each of the few likeliest earthquakes."""
    groups = study.earthquake_groups
    size = len(points.ids)
    count = _leading_count(groups, _MOST_SCENARIOS)
    pgv = np.concatenate([study.in_event(event, points.sites) for event in groups.typical[:count]])
    sources: list[Words] = []
    for name in _source_names(study, groups, count):
        sources += [name] * size
    columns: Columns = {
        bcp_results.RANK: np.repeat(np.arange(1, count + 1), size),
        bcp_results.SOURCE: sources,
        bcp_results.MAGNITUDE: np.repeat(study.causes.events.magnitude[groups.typical[:count]], size),
        **{field: np.tile(column, count) for field, column in _name_columns(points).items()},
        **_motion_columns(study, pgv),
    }
    note = Text(
        "The median motion if that one earthquake is what shakes the primary site: a scenario to plan by.",
        "主地点の揺れの原因がその地震だった場合の、各地点の揺れの中央値。BCP の想定地震として使えます。",
    )
    return ResultTable("scenarios", Text("Scenarios", "想定地震別の揺れ"), columns, note)


def rings_table(study: Study, cells: Points, radius: float) -> ResultTable:
    """Return the range of intensity on the grid in bands of distance, out to `radius` km."""
    distance = study.primary.site.distances(cells.sites)
    intensity = study.intensity(study.at_cells.expected)
    width = radius / _RINGS
    ring = np.clip(np.ceil(distance / width - 1e-6) - 1, 0, _RINGS - 1)
    rings = {index: intensity[ring == index] for index in np.unique(ring)}
    columns: Columns = {
        bcp_results.RING: [f"{index * width:.4g} - {(index + 1) * width:.4g}" for index in rings],
        bcp_results.POINT_COUNT: [len(values) for values in rings.values()],
        bcp_results.LOWEST: [values.min() for values in rings.values()],
        bcp_results.AVERAGE: [values.mean() for values in rings.values()],
        bcp_results.HIGHEST: [values.max() for values in rings.values()],
    }
    note = Text("Over the grid's points, those at sea included.", "海上を含む格子点についての値。")
    return ResultTable("by_distance", Text("Intensity by distance", "距離別の震度"), columns, note)


def grid_curves_table(study: Study, cells: Points) -> ResultTable:
    """Return the grid's conditional hazard curves with a row for each point, as a GIS wants them.

    A row for each return period too would swell the workbook.
    """
    periods, _, pgv = study.curves(cells.sites)
    columns: Columns = {sites.ID: cells.ids, sites.LAT: cells.sites.lat, sites.LON: cells.sites.lon}
    columns |= {
        bcp_results.pgv_given_period(years): values for years, values in zip(periods, pgv.T, strict=True)
    }
    return ResultTable("grid_curves", _CURVES_TITLE, columns, _CURVES_NOTE)


def hazard_curve_table(study: Study, points: Points) -> ResultTable:
    """Return the sites' conditional hazard curves, in the form that other jobs read a hazard curve."""
    periods, primary_pgv, pgv = study.curves(points.sites)
    rates = np.empty_like(pgv)
    if len(periods):
        rates = curve_rates(rate_of_return_period(periods), pgv)
    columns: Columns = {
        **_name_columns(points, len(periods)),
        bcp_results.PRIMARY_PERIOD: np.tile(periods, len(pgv)),
        bcp_results.PRIMARY_PGV: np.tile(primary_pgv, len(pgv)),
        bcp_results.PGV: pgv.ravel(),
        bcp_results.INTENSITY: study.intensity(pgv.ravel()),
        curves.RATE: rates.ravel(),
    }
    return ResultTable("hazard_curve", _CURVES_TITLE, columns, _CURVES_NOTE, handed_on=[_CURVES_NOTE])


def exceedance_table(study: Study, points: Points) -> ResultTable:
    """Return each site's chance of each level of PGV or more, given the primary site's motion."""
    result = distributions(study.thinned_condition, points.sites, study.correlation(points.sites), _LEVELS)
    columns: Columns = {
        **_name_columns(points, len(_LEVELS)),
        curves.PGV: np.tile(_LEVELS, len(points.ids)),
        bcp_results.EXCEEDANCE: result.exceedance.ravel(),
    }
    note = Text(
        "The chance of each surface PGV or more, given the motion at the primary site.",
        "主地点が指定の揺れに見舞われたとき、地表の最大速度がその値以上となる確率。",
    )
    return ResultTable("exceedance", Text("Conditional exceedance", "条件付超過確率"), columns, note)
