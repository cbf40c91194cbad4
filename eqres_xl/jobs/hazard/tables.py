"""The result tables of the hazard job."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.contributions import DISTANCE_BANDS, MAGNITUDE_BANDS, Contributions
from eqres_xl.hazard.japan import source_group
from eqres_xl.jobs.hazard.study import Study
from eqres_xl.spec import hazard_results
from eqres_xl.spec.curves import RATE, RETURN_PERIOD
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import MEASURES
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sites import AMPLIFICATION, ID, LAT, LON, NAME
from eqres_xl.spec.text import BLANK, Text, Words

RankedSource = tuple[Words, float, float, float]  # a name, its share, and its mean magnitude and distance
Rows = list[tuple[Any, ...]]

_MOST_PERIODS_SHOWN = 5
_MOST_SOURCES = 15
_MOST_LEADING = 5
_LEAST_SHARE = 0.0005
_SHARE_FIELDS = (hazard_results.SHARE, hazard_results.MAGNITUDE, hazard_results.DISTANCE)
_OTHERS = Text("All others", "その他")
_FIRST_SITES = Text("For the first {n} sites.", "最初の {n} 地点のみ。").format(
    n=hazard_results.MOST_SITES_EXPLAINED
)


def curve_table(study: Study) -> ResultTable:
    """Return a row for each site and level, in the form that other jobs read as a hazard table."""
    return ResultTable(
        "hazard_curve",
        Text("Hazard curve", "ハザード曲線"),
        {
            ID: study.sites.table.ids.repeat(len(study.levels)),
            hazard_results.bedrock(study.measure): (study.levels / study.amplification[:, None]).ravel(),
            hazard_results.surface(study.measure): np.tile(study.levels, len(study.sites)),
            RATE: study.rates.ravel(),
            hazard_results.probability_within(study.years): study.chances.ravel(),
        },
        summary=(),
        handed_on=(),
    )


def _site_columns(study: Study) -> dict[Field, Column]:
    return {ID: study.sites.table.ids, NAME: study.sites.table["name"]}


def _site_keys(study: Study) -> list[str]:
    """Return the columns that identify a site in a summary: its ID, and its name if any site has one."""
    keys = [ID.key]
    if study.sites.table.given("name").any():
        keys.append(NAME.key)
    return keys


def sites_table(study: Study) -> ResultTable:
    """Return a row for each site, with its surface motion at each return period."""
    motions = {
        hazard_results.at_period(study.measure, period): study.values[:, index]
        for index, period in enumerate(study.return_periods)
    }
    place = {LAT: study.sites.lat, LON: study.sites.lon, AMPLIFICATION: study.amplification}
    summary = _site_keys(study)
    if study.sites.by_address.any():
        summary += ["located_by", "ground_source"]
    summary.append(AMPLIFICATION.key)
    summary += [field.key for field in motions][:_MOST_PERIODS_SHOWN]
    note = Text(
        "{m} at the surface: the motion on {ground}, times the site amplification.",
        "地表の{m}。{ground}での値に地盤増幅率を掛けたものです。",
    ).format(m=MEASURES[study.measure].label, ground=study.shaking.model.reference.ground)
    return ResultTable(
        "sites",
        Text("Motion by return period", "再現期間ごとの揺れ"),
        {**_site_columns(study), **place, **motions, **study.sites.columns()},
        note,
        tuple(summary),
    )


def intensity_table(study: Study) -> ResultTable:
    """Return a row for each site, with its chance of each JMA intensity or more."""
    fields = [hazard_results.reaching(intensity) for intensity in hazard_results.CLASSES]
    chances = dict(zip(fields, study.intensity_chances.T, strict=True))
    note = Text(
        "The chance of each JMA intensity at the surface within {t:g} years.",
        "今後 {t:g} 年間に、地表で各震度以上の揺れに見舞われる確率。",
    )
    return ResultTable(
        "intensity",
        Text("Intensity probabilities", "震度の超過確率"),
        {**_site_columns(study), **chances},
        note.format(t=study.years),
        (*_site_keys(study), *(field.key for field in chances)),
    )


def ranked_groups(study: Study, contributions: Contributions, most: int) -> Iterator[RankedSource]:
    """Rank the groups of sources by their share, as `_ranked` does single sources."""
    group, names = study.groups
    return _ranked(names, contributions.grouped(group, len(names)), most)


def _ranked(names: Sequence[Words], contributions: Contributions, most: int) -> Iterator[RankedSource]:
    """Yield the leading sources with their share, magnitude and distance, and then the rest as one."""
    shares = contributions.by_source
    order = np.argsort(-shares, kind="stable")
    order = order[shares[order] > 0]
    leading = order[shares[order] >= _LEAST_SHARE][:most]
    for source in leading:
        yield names[source], shares[source], contributions.magnitude[source], contributions.distance[source]
    rest = order[len(leading) :]
    if len(rest):
        magnitude = np.average(contributions.magnitude[rest], weights=shares[rest])
        distance = np.average(contributions.distance[rest], weights=shares[rest])
        yield _OTHERS, shares[rest].sum(), float(magnitude), float(distance)


def _rows_to_columns(fields: Sequence[Field], rows: Rows) -> dict[Field, Column]:
    columns: dict[Field, Column] = {}
    for index, field in enumerate(fields):
        cells = [row[index] for row in rows]
        columns[field] = cells if field.kind == "text" else np.array(cells, float)
    return columns


def leading_sources_table(study: Study) -> ResultTable:
    """Return each site's leading groups of sources, at the usual return period."""
    rows: Rows = []
    for site, by_period in enumerate(study.site_contributions):
        for group in ranked_groups(study, by_period[study.usual_index], _MOST_LEADING):
            rows.append((study.sites.table.ids[site], *group))
    columns = _rows_to_columns((ID, hazard_results.SOURCE, *_SHARE_FIELDS), rows)
    note = Text("At a return period of {t:g} years.", "再現期間 {t:g} 年の揺れに対する寄与率。")
    title = Text("Leading sources", "影響の大きい震源")
    return ResultTable("leading_sources", title, columns, note.format(t=study.usual_period))


def _bands(starts: Floats, shares: Floats) -> list[tuple[float, float, float]]:
    """Return the start, end and share of each band that contributes. The last band has no end."""
    ends = [*starts[1:], np.nan]
    return [
        (start, end, share) for start, end, share in zip(starts, ends, shares, strict=True) if share > 1e-9
    ]


def contribution_tables(study: Study) -> list[ResultTable]:
    """Split the first sites' hazard at each return period by source, group, magnitude and distance."""
    by_source: Rows = []
    by_group: Rows = []
    by_magnitude: Rows = []
    by_distance: Rows = []
    for site, by_period in zip(study.sites.table.ids, study.site_contributions, strict=False):
        for period, contributions in zip(study.return_periods, by_period, strict=True):
            for name, *figures in _ranked(study.shaking.events.names, contributions, _MOST_SOURCES):
                by_source.append((site, period, name, *figures, source_group(name)))
            for group in ranked_groups(study, contributions, _MOST_SOURCES):
                by_group.append((site, period, *group))
            for band in _bands(MAGNITUDE_BANDS, contributions.by_band.sum(axis=1)):
                by_magnitude.append((site, period, *band))
            for band in _bands(DISTANCE_BANDS, contributions.by_band.sum(axis=0)):
                by_distance.append((site, period, *band))
    note = _FIRST_SITES if len(study.sites) > len(study.site_contributions) else BLANK

    def table(key: str, title: Text, fields: tuple[Field, ...], rows: Rows) -> ResultTable:
        return ResultTable(key, title, _rows_to_columns((ID, RETURN_PERIOD, *fields), rows), note)

    source_fields = (hazard_results.SOURCE, *_SHARE_FIELDS, hazard_results.GROUP)
    group_fields = (hazard_results.GROUP, *_SHARE_FIELDS)
    magnitude_fields = (hazard_results.MAGNITUDE_FROM, hazard_results.MAGNITUDE_BELOW, hazard_results.SHARE)
    distance_fields = (hazard_results.DISTANCE_FROM, hazard_results.DISTANCE_BELOW, hazard_results.SHARE)
    return [
        table("by_source", Text("By source", "震源別の寄与率"), source_fields, by_source),
        table("by_group", Text("By group", "地震の分類別の寄与率"), group_fields, by_group),
        table("by_magnitude", Text("By magnitude", "規模別の寄与率"), magnitude_fields, by_magnitude),
        table("by_distance", Text("By distance", "距離別の寄与率"), distance_fields, by_distance),
    ]
