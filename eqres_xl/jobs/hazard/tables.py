"""The result tables."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from eqres_xl.hazard.contributions import DISTANCE_BANDS, MAGNITUDE_BANDS, Contributions
from eqres_xl.hazard.japan import source_group
from eqres_xl.jobs.hazard.study import Study
from eqres_xl.spec import hazard_results as r
from eqres_xl.spec.curves import RATE, RETURN_PERIOD
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import MEASURES
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.sites import AMPLIFICATION, ID, LAT, LON, NAME
from eqres_xl.spec.text import BLANK, Text, Words

Cause = tuple[Words, float, float, float]  # a name, its share, and its mean magnitude and distance

_MOST_PERIODS_SHOWN, _MOST_SOURCES, _MOST_LEADING = 5, 15, 5
_LEAST_SHARE = 0.0005
_OTHERS = Text("All others", "その他")
_FIRST_SITES = Text("For the first {n} sites.", "最初の {n} 地点のみ。").format(n=r.MOST_SITES_EXPLAINED)


def curve(study: Study) -> ResultTable:
    return ResultTable(
        "hazard_curve",
        Text("Hazard curve", "ハザード曲線"),
        {
            ID: study.sites.table.ids.repeat(len(study.levels)),
            r.bedrock(study.measure): (study.levels / study.amplification[:, None]).ravel(),
            r.surface(study.measure): np.tile(study.levels, len(study.sites)),
            RATE: study.rates.ravel(),
            r.probability_within(study.years): study.chances.ravel(),
        },
        summary=(),
        handed_on=(),
    )


def _identity(study: Study) -> dict[Field, Column]:
    return {ID: study.sites.table.ids, NAME: study.sites.table["name"]}


def _named(study: Study) -> tuple[str, ...]:
    return (ID.key, NAME.key) if study.sites.table.given("name").any() else (ID.key,)


def sites(study: Study) -> ResultTable:
    values = {r.at_period(study.measure, t): study.values[:, k] for k, t in enumerate(study.return_periods)}
    place = {LAT: study.sites.lat, LON: study.sites.lon, AMPLIFICATION: study.amplification}
    origins = ("located_by", "ground_source") if study.sites.by_address.any() else ()
    note = Text(
        "{m} at the surface: the motion on {ground}, times the site amplification.",
        "地表の{m}。{ground}での値に地盤増幅率を掛けたものです。",
    ).format(m=MEASURES[study.measure].label, ground=study.shaking.model.reference.ground)
    return ResultTable(
        "sites",
        Text("Motion by return period", "再現期間ごとの揺れ"),
        {**_identity(study), **place, **values, **study.sites.columns()},
        note,
        (*_named(study), *origins, AMPLIFICATION.key, *[field.key for field in values][:_MOST_PERIODS_SHOWN]),
    )


def intensity(study: Study) -> ResultTable:
    chances = dict(zip(map(r.reaching, r.CLASSES), study.intensity_chances.T, strict=True))
    note = Text(
        "The chance of each JMA intensity at the surface within {t:g} years.",
        "今後 {t:g} 年間に、地表で各震度以上の揺れに見舞われる確率。",
    )
    return ResultTable(
        "intensity",
        Text("Intensity probabilities", "震度の超過確率"),
        {**_identity(study), **chances},
        note.format(t=study.years),
        (*_named(study), *(field.key for field in chances)),
    )


def ranked_groups(study: Study, causes: Contributions, most: int) -> Iterator[Cause]:
    group, names = study.groups
    return _ranked(names, causes.grouped(group, len(names)), most)


def _ranked(names: Sequence[Words], causes: Contributions, most: int) -> Iterator[Cause]:
    """The leading sources with their share, magnitude and distance, and then the rest as one."""
    order = np.argsort(-causes.by_source, kind="stable")
    order = order[causes.by_source[order] > 0]
    listed = order[causes.by_source[order] >= _LEAST_SHARE][:most]
    for source in listed:
        yield names[source], causes.by_source[source], causes.magnitude[source], causes.distance[source]
    if len(rest := order[len(listed) :]):
        shares = causes.by_source[rest]
        magnitude, distance = (np.average(values[rest], weights=shares) for values in causes[1:3])
        yield _OTHERS, shares.sum(), float(magnitude), float(distance)


def _columns(fields: Sequence[Field], rows: list[tuple[Any, ...]]) -> dict[Field, Column]:
    columns = zip(fields, zip(*rows, strict=True) if rows else [()] * len(fields), strict=True)
    return {
        field: list(cells) if field.kind == "text" else np.array(cells, float) for field, cells in columns
    }


def leading_sources(study: Study) -> ResultTable:
    rows = [
        (study.sites.table.ids[site], *row)
        for site, causes in enumerate(study.causes)
        for row in ranked_groups(study, causes[study.usual], _MOST_LEADING)
    ]
    note = Text("At a return period of {t:g} years.", "再現期間 {t:g} 年の揺れに対する寄与率。")
    return ResultTable(
        "leading_sources",
        Text("Leading sources", "影響の大きい震源"),
        _columns((ID, r.SOURCE, r.SHARE, r.MAGNITUDE, r.DISTANCE), rows),
        note.format(t=study.return_periods[study.usual]),
    )


def contributions(study: Study) -> list[ResultTable]:
    by_source: list[tuple[Any, ...]] = []
    by_group: list[tuple[Any, ...]] = []
    by_magnitude: list[tuple[Any, ...]] = []
    by_distance: list[tuple[Any, ...]] = []
    for site, all_causes in zip(study.sites.table.ids, study.causes, strict=False):
        for period, causes in zip(study.return_periods, all_causes, strict=True):
            for row in _ranked(study.shaking.events.names, causes, _MOST_SOURCES):
                by_source.append((site, period, *row, source_group(row[0])))
            by_group += [(site, period, *row) for row in ranked_groups(study, causes, _MOST_SOURCES)]
            for rows, starts, other in ((by_magnitude, MAGNITUDE_BANDS, 1), (by_distance, DISTANCE_BANDS, 0)):
                bands = zip(starts, [*starts[1:], np.nan], causes.by_band.sum(axis=other), strict=True)
                rows += [(site, period, *band) for band in bands if band[2] > 1e-9]
    note = _FIRST_SITES if len(study.sites) > len(study.causes) else BLANK

    def table(key: str, title: Text, fields: tuple[Field, ...], rows: list[tuple[Any, ...]]) -> ResultTable:
        return ResultTable(key, title, _columns((ID, RETURN_PERIOD, *fields), rows), note)

    return [
        table(
            "by_source",
            Text("By source", "震源別の寄与率"),
            (r.SOURCE, r.SHARE, r.MAGNITUDE, r.DISTANCE, r.GROUP),
            by_source,
        ),
        table(
            "by_group",
            Text("By group", "地震の分類別の寄与率"),
            (r.GROUP, r.SHARE, r.MAGNITUDE, r.DISTANCE),
            by_group,
        ),
        table(
            "by_magnitude",
            Text("By magnitude", "規模別の寄与率"),
            (r.MAGNITUDE_FROM, r.MAGNITUDE_BELOW, r.SHARE),
            by_magnitude,
        ),
        table(
            "by_distance",
            Text("By distance", "距離別の寄与率"),
            (r.DISTANCE_FROM, r.DISTANCE_BELOW, r.SHARE),
            by_distance,
        ),
    ]
