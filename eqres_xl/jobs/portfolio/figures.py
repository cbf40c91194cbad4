"""The charts and the map of a portfolio."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from eqres_xl.hazard.events import EventSet
from eqres_xl.jobs.portfolio import results as portfolio_results
from eqres_xl.jobs.portfolio.study import MODE_LABELS, Study
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.rounding import PML_LEVELS
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Bars, Chart, Map, MapLines, MapPoints, Scale, Series
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import Text, Words

_MOST_CURVES = 8
_MOST_NAMES = 12
_LONGEST_NAME = 24  # on the map; where one is longer, the IDs stand there
_PORTFOLIO = Text("Portfolio", "ポートフォリオ")
_SEVERAL = Text("{name} +{n:,}", "{name} ほか{n:,}棟")
TREATMENT_CHARTS = {
    portfolio_results.RETAINED_LOSS: Text("Treatments: retained loss", "対策別の保有損失"),
    portfolio_results.CEDED_LOSS: Text("Treatments: ceded loss", "対策別の保険金"),
    portfolio_results.RETAINED_TOTAL_LOSS: Text(
        "Treatments: damage and business loss", "対策別の損失合計（保有分）"
    ),
}
_PML_SCALE = Scale(
    Text("Highest PML there", "PML（地点の最大）"),
    (0.05, *PML_LEVELS),
    ("#FFF3B0", "#FDC76B", "#F58B3C", "#D7402B", "#7F1034"),
    ("< 5%", "5–10%", "10–15%", "15–20%", "≥ 20%"),
)


def _curve_chart(study: Study, key: str, title: Text, x: Axis, series: Sequence[Series]) -> Chart:
    """Return a chart of risk curves, with the annual probability of exceedance on a log axis."""
    lowest = 1 / study.curve_periods[-1]
    highest = 1 / study.curve_periods[0]
    y = Axis(portfolio_results.ANNUAL_PROBABILITY.label, log=True, minimum=lowest, maximum=highest)
    return Chart(key, title, x, y, series)


def _money_axis(field: Field) -> Axis:
    return Axis(field.heading, minimum=0)


def risk_curve(study: Study, modes: Sequence[str]) -> Chart:
    """Return the portfolio's risk curve in these modes of correlation, and the sum of the single ones."""
    chance = 1 / study.curve_periods
    rates = study.curve_rates
    series = []
    for mode in modes:
        label = MODE_LABELS[mode] if len(modes) > 1 else _PORTFOLIO
        series.append(Series(label, study.risks[mode].loss.losses_at(rates), chance))
    series.append(
        Series(portfolio_results.STANDALONE_SUM.label, study.standalone.loss.sum(axis=0), chance, "dashed", 6)
    )
    if study.has_business_loss:
        label = Text("With business loss", "営業損失を含む")
        series.append(Series(label, study.risk.total_loss.losses_at(rates), chance, "dashed"))
    pml = study.portfolio_pml.value
    if pml:
        series.append(
            Series(portfolio_results.PORTFOLIO_PML, [pml], [1 / study.reference_period], "points", 7)
        )
    return _curve_chart(
        study, "risk_curve", Text("Risk curve", "リスクカーブ"), _money_axis(portfolio_results.LOSS), series
    )


def building_curves(study: Study) -> Chart:
    """Return the curves of the portfolio and of the buildings with most AEL, as shares of cost."""
    chance = 1 / study.curve_periods
    cost = study.portfolio.inventory.total_cost
    names = building_labels(study)
    series = [Series(_PORTFOLIO, study.risk.loss.losses_at(study.curve_rates) / cost.sum(), chance)]
    order = np.argsort(-study.expected.ael, kind="stable")
    ratios = (study.standalone.loss / cost[:, None])[order]
    _, distinct = np.unique(ratios.round(9), axis=0, return_index=True)  # equal curves are drawn once
    for rank in np.sort(distinct)[:_MOST_CURVES]:
        series.append(Series(names[order[rank]], ratios[rank], chance, "dashed"))
    title = Text("Portfolio and single buildings", "ポートフォリオと個別建物のリスクカーブ")
    return _curve_chart(
        study,
        "building_curves",
        title,
        Axis(portfolio_results.LOSS_RATIO.label, percent=True, minimum=0),
        series,
    )


def shares(table: ResultTable, categories: Sequence[Words]) -> Bars:
    """Return a bar for each row's share of the cost, of the AEL and of the tail, where the table has it."""
    fields = [
        field
        for field in (portfolio_results.COST_SHARE, portfolio_results.AEL_SHARE, portfolio_results.TAIL_SHARE)
        if field in table.columns
    ]
    series = [(field.label, np.nan_to_num(table.columns[field])) for field in fields]
    return Bars(
        table.key, table.title, categories, Axis(Text("Share", "割合"), percent=True, minimum=0), series
    )


def risk_map(study: Study) -> Map:
    """Return the map of the buildings, with the scenario earthquake where that defines the PML."""
    points = _site_points(study)
    layers: list[MapPoints | MapLines] = []
    event = study.scenario_pmls[study.mode].event
    if study.definition == IN_SCENARIO and event is not None:
        layers.append(
            _rupture(portfolio_results.PML_SOURCE.label, study.shaking.events.take(np.array([event])))
        )
    layers.append(points)
    return Map("map", Text("Where the risk lies", "リスクの分布"), layers, _PML_SCALE)


def _site_points(study: Study) -> MapPoints:
    """Return a circle for each site, sized by its share of the risk and coloured by its highest PML."""
    portfolio = study.portfolio
    (lat, lon), site_of = np.unique([portfolio.lat, portfolio.lon], axis=1, return_inverse=True)
    site_of = site_of.ravel()  # the site of each building
    building_share = np.nan_to_num(study.tail_shares[0])
    share = np.bincount(site_of, building_share)
    highest_pml = np.zeros(len(lat))
    np.fmax.at(highest_pml, site_of, study.own_pmls / portfolio.inventory.total_cost)
    order = np.argsort(-share, kind="stable")

    labels: list[Words] = [""] * len(lat)
    names = _names_on_map(study)
    for rank, site in enumerate(order[:_MOST_NAMES]):
        rows = np.flatnonzero(site_of == site)
        labels[rank] = names[rows[building_share[rows].argmax()]]
        if len(rows) > 1:
            labels[rank] = _SEVERAL.format(name=labels[rank], n=len(rows) - 1)

    largest_share = share.max() or 1.0
    widest = 18.0 if len(lat) <= 200 else 10.0
    return MapPoints(
        portfolio_results.RISK_SHARE,
        lat[order],
        lon[order],
        size=np.maximum(widest * np.sqrt(share[order] / largest_share), widest / 6),
        values=highest_pml[order],
        names=labels,
        size_key=[(f"{largest_share:.1%}", widest), (f"{largest_share / 4:.1%}", widest / 2)],
    )


def _names_on_map(study: Study) -> list[str]:
    """Return the buildings' names, or their IDs if a name is too long for the map and no ID is as long."""
    names = building_labels(study)
    ids = study.inputs.buildings.ids.tolist()
    if max(map(text_width, names)) <= max(_LONGEST_NAME, *map(text_width, ids)):
        return names
    return [f"ID {id}" if id.isdecimal() else id for id in ids]


def _rupture(label: Text, event: EventSet) -> MapPoints | MapLines:
    if len(event.patches.lat):
        return MapLines(label, *event.patches.outlines())
    return MapPoints(label, event.lat, event.lon, "star", 14.0)


def building_labels(study: Study) -> list[str]:
    """Return each building's name, led by its ID where the name is blank or not its alone."""
    table = study.inputs.buildings.table
    uses = Counter(table["name"])
    labels = []
    for id, name in zip(table.ids, table["name"], strict=True):
        if name and uses[name] == 1:
            labels.append(name)
        else:
            labels.append(f"{id} {name}".strip())
    return labels


def treatment_chart(study: Study, curves: ResultTable, field: Field) -> Chart | None:
    """Return the chart of one column of the treatments' curves, or None where every curve is 0."""
    chance = 1 / study.curve_periods
    names = curves["treatment"][:: len(chance)]
    losses = np.reshape(curves.columns[field], (-1, len(chance)))  # (treatments, return periods)
    series = []
    for number, loss in enumerate(losses):
        if loss.any():
            series.append(Series(names[number], loss, chance, color=number))
    if not series:
        return None
    return _curve_chart(study, field.key, TREATMENT_CHARTS[field], _money_axis(field), series)
