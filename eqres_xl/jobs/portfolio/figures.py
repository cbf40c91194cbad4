"""The charts and the map of a portfolio."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from eqres_xl.hazard.events import EventSet
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.study import MODE_LABELS, Study
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.rounding import PML_LEVELS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Bars, Chart, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import Text, Words

_MOST_CURVES, _MOST_NAMES = 8, 12
_LONGEST_NAME = 24  # on the map; where one is longer, the IDs stand there
_PORTFOLIO = Text("Portfolio", "ポートフォリオ")
TREATMENT_CHARTS = {
    out.RETAINED_LOSS: Text("Treatments: retained loss", "対策別の保有損失"),
    out.CEDED_LOSS: Text("Treatments: ceded loss", "対策別の保険金"),
    out.RETAINED_TOTAL_LOSS: Text("Treatments: damage and lost profit", "対策別の損失合計（保有分）"),
}
_PML_SCALE = Scale(
    Text("Highest PML there", "PML（地点の最大）"),
    (0.05, *PML_LEVELS),
    ("#FFF3B0", "#FDC76B", "#F58B3C", "#D7402B", "#7F1034"),
    ("< 5%", "5–10%", "10–15%", "15–20%", "≥ 20%"),
)


def _curves(study: Study, key: str, title: Text, x: Axis, series: Sequence[Series]) -> Chart:
    low, high = 1 / study.curve_periods[[-1, 0]]
    return Chart(
        key, title, x, Axis(out.ANNUAL_PROBABILITY.label, log=True, minimum=low, maximum=high), series
    )


def _money(field: Field) -> Axis:
    return Axis(field.heading, minimum=0)


def risk_curve(study: Study, modes: Sequence[str]) -> Chart:
    chance, rates = 1 / study.curve_periods, study.curve_rates
    series = [
        Series(MODE_LABELS[mode] if len(modes) > 1 else _PORTFOLIO, risk.loss.losses_at(rates), chance)
        for mode, risk in study.risks.items()
        if mode in modes
    ]
    series.append(Series(out.STANDALONE_SUM.label, study.standalone.loss.sum(axis=0), chance, "dashed", 6))
    if study.portfolio.inventory.daily_loss.any():
        label = Text("With business loss", "営業損失を含む")
        series.append(Series(label, study.risk.total_loss.losses_at(rates), chance, "dashed"))
    if pml := study.pml(study.risk, study.pmls[study.mode]).value:
        series.append(Series(out.PORTFOLIO_PML, [pml], [1 / study.reference], "points", 7))
    return _curves(study, "risk_curve", Text("Risk curve", "リスクカーブ"), _money(out.LOSS), series)


def building_curves(study: Study) -> Chart:
    """The portfolio beside the buildings with most AEL, as shares of cost. Equal curves are drawn once."""
    chance, cost = 1 / study.curve_periods, study.portfolio.inventory.total_cost
    names = building_labels(study)
    series = [Series(_PORTFOLIO, study.risk.loss.losses_at(study.curve_rates) / cost.sum(), chance)]
    order = np.argsort(-study.expected.ael, kind="stable")
    ratios = (study.standalone.loss / cost[:, None])[order]
    for k in np.sort(np.unique(ratios.round(9), axis=0, return_index=True)[1])[:_MOST_CURVES]:
        series.append(Series(names[order[k]], ratios[k], chance, "dashed"))
    title = Text("Portfolio and single buildings", "ポートフォリオと個別建物のリスクカーブ")
    return _curves(
        study, "building_curves", title, Axis(out.LOSS_RATIO.label, percent=True, minimum=0), series
    )


def shares(table: ResultTable, categories: Sequence[Words]) -> Bars:
    fields = [field for field in (out.COST_SHARE, out.AEL_SHARE, out.TAIL_SHARE) if field in table.columns]
    series = [(field.label, np.nan_to_num(table.columns[field])) for field in fields]
    return Bars(
        table.key, table.title, categories, Axis(Text("Share", "割合"), percent=True, minimum=0), series
    )


def risk_map(study: Study) -> Map:
    """Buildings at one site are drawn as one."""
    portfolio, names = study.portfolio, building_labels(study)
    ids = study.inputs.buildings.ids.tolist()
    if max(map(text_width, names)) > max(_LONGEST_NAME, *map(text_width, ids)):
        names = [f"ID {id}" if id.isdecimal() else id for id in ids]
    (lat, lon), site = np.unique([portfolio.lat, portfolio.lon], axis=1, return_inverse=True)
    site, own_share = site.ravel(), np.nan_to_num(study.tail_shares[0])
    share, count, highest = np.bincount(site, own_share), np.bincount(site), np.zeros(len(lat))
    np.fmax.at(highest, site, study.own_pmls / portfolio.inventory.total_cost)
    by_share = np.argsort(-own_share, kind="stable")
    first = by_share[np.unique(site[by_share], return_index=True)[1]]  # it names its site
    order = np.argsort(-share, kind="stable")
    several = Text("{name} +{n:,}", "{name} ほか{n:,}棟")
    labels = [
        several.format(name=names[first[s]], n=count[s] - 1) if count[s] > 1 else names[first[s]]
        for s in order[:_MOST_NAMES]
    ]
    most, widest = share.max() or 1.0, 18.0 if len(lat) <= 200 else 10.0
    points = MapPoints(
        out.RISK_SHARE,
        lat[order],
        lon[order],
        size=np.maximum(widest * np.sqrt(share[order] / most), widest / 6),
        values=highest[order],
        names=[*labels, *[""] * (len(lat) - len(labels))],
        size_key=[(f"{most / k**2:.1%}", widest / k) for k in (1, 2)],
    )
    layers: list[MapPoints | MapLines] = []
    event = study.pmls[study.mode].event
    if study.definition == IN_SCENARIO and event is not None:
        layers.append(_rupture(out.PML_SOURCE.label, study.shaking.events.take(np.array([event]))))
    return Map("map", Text("Where the risk lies", "リスクの分布"), [*layers, points], _PML_SCALE)


def _rupture(label: Text, event: EventSet) -> MapPoints | MapLines:
    if len(event.patches.lat):
        return MapLines(label, *event.patches.outlines())
    return MapPoints(label, event.lat, event.lon, "star", 14.0)


def building_labels(study: Study) -> list[str]:
    """Names, led by the ID where they do not tell buildings apart."""
    table = study.inputs.buildings.table
    uses = Counter(table["name"])
    return [
        name if name and uses[name] == 1 else f"{id} {name}".strip()
        for id, name in zip(table.ids, table["name"], strict=True)
    ]


def treatment_chart(study: Study, curves: ResultTable, field: Field) -> Chart | None:
    """None where every treatment's curve is 0."""
    chance = 1 / study.curve_periods
    names, losses = curves["treatment"][:: len(chance)], np.reshape(curves.columns[field], (-1, len(chance)))
    series = [Series(names[k], loss, chance, color=k) for k, loss in enumerate(losses) if loss.any()]
    return _curves(study, field.key, TREATMENT_CHARTS[field], _money(field), series) if series else None
