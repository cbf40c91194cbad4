"""The result tables."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.conditional import Distributions, curve_rates, distributions
from eqres_xl.hazard.conditional_causes import Groups
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.intensity import intensity_class
from eqres_xl.jobs.bcp import results as r
from eqres_xl.jobs.bcp.study import Points, Study
from eqres_xl.spec import curves, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sources import KIND
from eqres_xl.spec.text import Text, Words

Columns = dict[Field, Column]

_EARTHQUAKES, _SCENARIOS, _RINGS = 8, 3, 8
_LEAST_SHARE = 0.0005
_LEVELS = np.array([1, 2, 5, 10, 15, 20, 30, 40, 50, 70, 100, 150, 200, 300], dtype=float)
_CLASS_KEYS = np.array([choice.key for choice in CLASSES], dtype=object)
_CURVES_TITLE = Text("Conditional hazard curves", "条件付ハザード曲線")
_CURVES_NOTE = Text(
    "Each site's motion when the primary site has that of each return period. "
    "It is not the site's own hazard.",
    "主地点が各再現期間の揺れに見舞われたときの、各地点の揺れ。その地点自身のハザードではありません。",
)


def _shaking(study: Study, pgv: Floats) -> Columns:
    intensity = study.intensity(pgv)
    return {r.PGV: pgv, r.INTENSITY: intensity, r.INTENSITY_CLASS: _CLASS_KEYS[intensity_class(intensity)]}


def _named(points: Points, repeats: int = 1) -> Columns:
    columns = {sites.ID: points.ids, **({sites.NAME: points.names} if any(points.names) else {})}
    return {field: np.repeat(np.array(column, dtype=object), repeats) for field, column in columns.items()}


def point_columns(study: Study, points: Points, result: Distributions) -> Columns:
    percentiles = [r.percentile_fields(percent) for percent in study.percentiles]
    return {
        sites.ID: points.ids,
        sites.NAME: points.names,
        sites.LAT: points.sites.lat,
        sites.LON: points.sites.lon,
        r.DISTANCE: study.primary.site.distances(points.sites),
        sites.AMPLIFICATION: points.sites.amplification,
        **_shaking(study, result.expected),
        r.MEAN_PGV: result.mean,
        **{pgv: values for (pgv, _), values in zip(percentiles, result.quantiles.T, strict=True)},
        **{
            level: study.intensity(values)
            for (_, level), values in zip(percentiles, result.quantiles.T, strict=True)
        },
        **dict(zip(r.REACHING.values(), result.exceedance.T, strict=True)),
    }


def sites_table(study: Study, more: Columns) -> ResultTable:
    shown = (
        sites.ID,
        sites.NAME,
        r.DISTANCE,
        r.PGV,
        r.INTENSITY,
        r.INTENSITY_CLASS,
        r.REACHING[5.0],
        r.REACHING[5.5],
    )
    return ResultTable(
        "sites",
        Text("Shaking at each site", "各地点の揺れ"),
        point_columns(study, study.main, study.at_main) | more,
        summary=tuple(field.key for field in shown) if study.listed else (),
    )


def grid_table(study: Study, cells: Points) -> ResultTable:
    return ResultTable("grid", Text("Grid points", "格子点"), point_columns(study, cells, study.at_cells))


def primary_table(study: Study) -> ResultTable:
    site, given = study.primary.site, study.given
    columns: Columns = {
        sites.NAME: [study.primary_name],
        sites.LAT: [site.lat],
        sites.LON: [site.lon],
        sites.AMPLIFICATION: [site.amplification],
        **_shaking(study, np.array([given.condition.motion])),
        curves.RETURN_PERIOD: [given.return_period],
        r.PROBABILITY_30: [given.chance_in_30_years],
    }
    return ResultTable("primary", Text("Primary site", "主地点"), columns, layout="record")


def _source_names(study: Study, groups: Groups, count: int) -> list[Words]:
    events = study.causes.events
    return [
        events.names[source] or Text("(no name)", "（名称なし）")
        for source in events.source[groups.typical[:count]]
    ]


def _leading(groups: Groups, most: int) -> int:
    return max(1, min(most, int((groups.share >= _LEAST_SHARE).sum())))


def earthquakes_table(study: Study) -> ResultTable:
    groups, events = study.scenarios, study.causes.events
    count = _leading(groups, _EARTHQUAKES)
    typical = groups.typical[:count]
    columns: Columns = {
        r.RANK: np.arange(1, count + 1),
        r.SOURCE: _source_names(study, groups, count),
        r.SHARE: groups.share[:count],
        r.MAGNITUDE: events.magnitude[typical],
        r.RUPTURE_DISTANCE: study.causes.distance[typical],
        r.EPSILON: study.given.condition.epsilon[typical],
        KIND: [KINDS[kind].key for kind in events.kind[typical]],
        sites.LAT: events.lat[typical],
        sites.LON: events.lon[typical],
        r.DEPTH: events.depth[typical],
    }
    note = Text(
        "Each row gathers like earthquakes of one source, and describes a typical one. "
        "Together they have {share:.0%}.",
        "各行は同じ震源の似た地震をまとめたもので、諸元はその代表例です。寄与率の合計は {share:.0%}。",
    ).format(share=groups.share[:count].sum())
    shown = (r.RANK, r.SOURCE, r.SHARE, r.MAGNITUDE, r.RUPTURE_DISTANCE, r.DEPTH, r.EPSILON)
    title = Text("Likeliest earthquakes", "寄与の大きい地震")
    return ResultTable("earthquakes", title, columns, note, tuple(field.key for field in shown))


def sources_table(study: Study) -> ResultTable:
    groups = study.causes.by_source()
    count = _leading(groups, len(groups.share))
    numbers = (r.SHARE, r.MEAN_MAGNITUDE, r.MEAN_DISTANCE, r.EPSILON)
    columns: Columns = {r.SOURCE: _source_names(study, groups, count)}
    columns |= {field: values[:count] for field, values in zip(numbers, groups, strict=False)}
    note = Text(
        "Weighted means over each source's earthquakes. Sources below 0.05% are left out.",
        "震源ごとの重み付き平均。寄与率が 0.05% 未満の震源は省略しています。",
    )
    return ResultTable("source_shares", Text("Shares by source", "震源別の寄与率"), columns, note, summary=())


def scenarios_table(study: Study, points: Points) -> ResultTable:
    groups, size = study.scenarios, len(points.ids)
    count = _leading(groups, _SCENARIOS)
    pgv = np.concatenate([study.in_event(event, points.sites) for event in groups.typical[:count]])
    columns: Columns = {
        r.RANK: np.repeat(np.arange(1, count + 1), size),
        r.SOURCE: [name for name in _source_names(study, groups, count) for _ in range(size)],
        r.MAGNITUDE: np.repeat(study.causes.events.magnitude[groups.typical[:count]], size),
        **{field: np.tile(column, count) for field, column in _named(points).items()},
        **_shaking(study, pgv),
    }
    note = Text(
        "The median motion if that one earthquake is what shakes the primary site: a scenario to plan by.",
        "主地点の揺れの原因がその地震だった場合の、各地点の揺れの中央値。BCP の想定地震として使えます。",
    )
    return ResultTable("scenarios", Text("Scenarios", "想定地震別の揺れ"), columns, note)


def rings_table(study: Study, cells: Points, radius: float) -> ResultTable:
    distance, intensity = study.primary.site.distances(cells.sites), study.intensity(study.at_cells.expected)
    width = radius / _RINGS
    ring = np.clip(np.ceil(distance / width - 1e-6) - 1, 0, _RINGS - 1)
    rings = {index: intensity[ring == index] for index in np.unique(ring)}
    columns: Columns = {
        r.RING: [f"{index * width:.4g} - {(index + 1) * width:.4g}" for index in rings],
        r.POINT_COUNT: [len(values) for values in rings.values()],
        r.LOWEST: [values.min() for values in rings.values()],
        r.AVERAGE: [values.mean() for values in rings.values()],
        r.HIGHEST: [values.max() for values in rings.values()],
    }
    note = Text("Over the grid's points, those at sea included.", "海上を含む格子点についての値。")
    return ResultTable("by_distance", Text("Intensity by distance", "距離別の震度"), columns, note)


def grid_curves_table(study: Study, cells: Points) -> ResultTable:
    """A row for each point, as a GIS wants it; a row for each return period too would swell the workbook."""
    periods, _, pgv = study.curves(cells.sites)
    columns: Columns = {sites.ID: cells.ids, sites.LAT: cells.sites.lat, sites.LON: cells.sites.lon}
    columns |= {r.pgv_given_period(years): values for years, values in zip(periods, pgv.T, strict=True)}
    return ResultTable("grid_curves", _CURVES_TITLE, columns, _CURVES_NOTE)


def hazard_curve_table(study: Study, points: Points) -> ResultTable:
    periods, primary_pgv, pgv = study.curves(points.sites)
    rates = curve_rates(rate_of_return_period(periods), pgv) if len(periods) else pgv
    columns: Columns = {
        **_named(points, len(periods)),
        r.PRIMARY_PERIOD: np.tile(periods, len(pgv)),
        r.PRIMARY_PGV: np.tile(primary_pgv, len(pgv)),
        r.PGV: pgv.ravel(),
        r.INTENSITY: study.intensity(pgv.ravel()),
        curves.RATE: rates.ravel(),
    }
    return ResultTable("hazard_curve", _CURVES_TITLE, columns, _CURVES_NOTE, handed_on=[_CURVES_NOTE])


def exceedance_table(study: Study, points: Points) -> ResultTable:
    result = distributions(study.summed, points.sites, study.correlation(points.sites), _LEVELS)
    columns: Columns = {
        **_named(points, len(_LEVELS)),
        curves.PGV: np.tile(_LEVELS, len(points.ids)),
        r.EXCEEDANCE: result.exceedance.ravel(),
    }
    note = Text(
        "The chance of each surface PGV or more, given the motion at the primary site.",
        "主地点が指定の揺れに見舞われたとき、地表の最大速度がその値以上となる確率。",
    )
    return ResultTable("exceedance", Text("Conditional exceedance", "条件付超過確率"), columns, note)
