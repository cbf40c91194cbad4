"""The building's damage, its losses in named earthquakes, its risk curve, and any retrofit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.event_tree import exceedance
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.compute import Floats
from eqres_xl.jobs.assess import earthquakes
from eqres_xl.jobs.assess.chapter.building import Building, label_of, labelled
from eqres_xl.jobs.assess.chapter.site import ANNUAL_CHANCE, PERIODS
from eqres_xl.jobs.assess.details import Columns, risk_curve, state_labels, structure_scope
from eqres_xl.reports.rounding import chance_text, money_text, pml_text, required_is_text, rounded
from eqres_xl.spec import buildings, curves, results, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Paragraph, Stress
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import SENTENCES, Text, join

_LISTED_PERIODS = (50, 100, 200, 475, 1000, 2500, 5000)
_PML_RATIO = labelled(results.PML_RATIO, "PML", "PML")
_PML = labelled(results.PML, "PML", "PML額")
_NEL_RATIO = labelled(results.NEL_RATIO, "NEL", "NEL", 1)
_NEL = labelled(results.NEL, "NEL", "NEL額")
_CASE = Field("case", Text("Case", "区分"), "text")
_STATE = Field("state", Text("Damage", "被災度"), "text")
_CHANCE = Field("chance", Text("Chance", "発生確率"), "raw")
_OR_WORSE = Field("reached", Text("This or worse", "その被災度以上の確率"), "raw")
# The headings of the risk curve's table. Each has the key of its column in `details.risk_curve`.
_CURVE_HEADINGS = (
    replace(curves.RETURN_PERIOD, digits=0),
    replace(results.PGV, digits=1),
    replace(results.PGA, digits=0),
    _NEL_RATIO,
    _NEL,
    _PML_RATIO,
    _PML,
    results.DOWNTIME_DAYS,
)
_BEFORE = Text("As it is", "現状")
_AFTER = Text("After retrofit", "補強後")

_STATES = Text(
    "Chance of each degree of damage ({part}), at {motion}", "{part}の被災度別の発生確率（{motion}）"
)
_NAMED = Text("Losses in named earthquakes", "想定地震による損失")
_NAMED_NOTE = Text(
    "If the earthquake happens, however likely that is. Magnitudes are Mw. The motion is the median of the "
    "ground-motion equation, and not an official scenario's; the losses allow for its scatter.",
    "発生確率にかかわらず、その地震が起きた場合の値。規模は Mw。最大速度は距離減衰式の中央値で、"
    "国や自治体の被害想定とは異なる。損失は地震動のばらつきを考慮した値である。",
)
_BEHIND_PML = Text(
    "The earthquakes behind the PML are mainly of this group: {source} (mean Mw {m}, {km} km away).",
    "PML の対象とした地震は、主に「{source}」（平均 Mw {m}、距離 {km} km）である。",
)
_CURVE_NOTE = Text(
    "NEL and downtime are at each return period's motion. PML is defined as in the conclusion, with that "
    "return period.",
    "NEL と営業停止日数は各再現期間の地震動に対する値。"
    "PML は、評価結果の概要に示した定義で再現期間を変えた値である。",
)
_ASSUMED = Text("The retrofit assumed is: {what}.", "想定した補強は次のとおりである: {what}。")
_MEASURES = {
    "is_value": Text("an Is value of {v:g}", "Is値 {v:g}"),
    "strength_factor": Text("{v:g} times the strength", "耐力 {v:g} 倍"),
    "isolated": Text("base isolation", "免震化"),
}
_PAYS = Text(
    "The losses that it saves have a present value of {benefit}, which is {ratio} times its cost. Lives "
    "saved are not counted.",
    "補強による損失低減の現在価値は {benefit}で、費用便益比は {ratio} である（人的被害の軽減は含まない）。",
)
_NEEDS = Text(
    "A PML of {target} or less takes an Is value of {value} or more.",
    "PML を {target} 以下とするのに必要な Is値は {value} 以上である。",
)
_UNREACHABLE = Text(
    "No Is value gives a PML of {target} or less: {least} remains with no structural damage.",
    "躯体が無被害でも {least} の損失が残るため、Is値を上げても PML は {target} 以下にならない。",
)


def blocks(building: Building) -> Iterator[Block]:
    """Yield the chapter on damage and loss. A heading with nothing under it is not printed."""
    yield Heading(Text("Damage and loss", "被害と損失"))
    yield Heading(Text("Degree of damage", "被災度"), "part")
    yield _states(building)
    if building.in_japan_model:
        yield Heading(_NAMED, "part")
        yield from _named(building)
    if building.has_hazard:
        yield Heading(Text("Risk curve", "リスクカーブ"), "part")
        yield from _risk_curve(building)
    yield Heading(Text("Retrofit", "耐震補強の効果"), "part")
    yield from _retrofit(building)
    yield from _target(building)


def _states(building: Building) -> Listing:
    """Return the table of the structure's damage states, from no damage on."""
    inputs, row = building.inputs, building.row
    inventory = inputs.buildings.inventory
    labels = state_labels(inputs, row, STRUCTURE)
    states = inventory.first[row, STRUCTURE] + np.arange(len(labels) - 1)
    medians = np.exp(inventory.log_median[states] + inventory.log_scale[row, STRUCTURE])
    reached = exceedance(inventory, row, STRUCTURE, inputs.loss_motion[row : row + 1])[:, 0]
    unit = units.VELOCITY if building.has("pgv") else units.ACCELERATION
    median_field = Field("median", Text("Median capacity", "耐力中央値"), unit=unit, digits=0)
    columns = {
        _STATE: labels,
        median_field: np.append(np.nan, medians),
        _CHANCE: [chance_text(chance) for chance in -np.diff([1, *reached, 0])],
        _OR_WORSE: [None, *map(chance_text, reached)],
    }
    scope = label_of(results.COMPONENT, structure_scope(inputs, row))
    if isinstance(scope, Text):
        scope = Text(scope.en.lower(), scope.ja)
    return building.listing(_STATES.format(part=scope, motion=building.motion_name), columns)


def _named(building: Building) -> Iterator[Block]:
    """Yield a word on the earthquakes behind a scenario PML, and the table of named earthquakes."""
    if building["pml_definition"] == IN_SCENARIO and building.earthquakes.scenario:
        scenario = building.earthquakes.scenario
        magnitude = rounded(scenario.magnitude, 1)
        km = rounded(scenario.distance, 0)
        yield Paragraph(_BEHIND_PML.format(source=scenario.source, m=magnitude, km=km))
    named = earthquakes.named_losses(building.inputs, building.row)
    if not named:
        return
    mean = [loss.mean_loss_ratio for loss in named]
    upper = np.array([loss.upper_loss_ratio for loss in named])
    percent = building.percent
    columns = {
        earthquakes.EARTHQUAKE: [loss.name for loss in named],
        labelled(earthquakes.MAGNITUDE, "Mw", "規模"): [loss.magnitude for loss in named],
        earthquakes.DISTANCE: [loss.distance for loss in named],
        replace(results.PGV, digits=0): [loss.pgv for loss in named],
        labelled(earthquakes.MEAN_LOSS_RATIO, "Mean loss", "平均損失率", 1): mean,
        labelled(earthquakes.UPPER_LOSS_RATIO, f"{percent} loss", f"{percent}非超過\n損失率", 1): upper,
        labelled(results.LOSS, f"{percent} loss", f"{percent}非超過\n損失額"): upper * building.total,
    }
    yield building.listing(_NAMED, columns, _NAMED_NOTE)


def _risk_curve(building: Building) -> Iterator[Block]:
    """Yield the chart of the risk curve, before and after any retrofit, and the table of the present one."""
    inputs, row = building.inputs, building.row
    listed = np.union1d(_LISTED_PERIODS, [building["return_period"]])
    periods = np.union1d(PERIODS[:-1], listed)
    before = risk_curve(inputs, row, periods)
    after = None
    if inputs.buildings.has_retrofit[row]:
        after = risk_curve(inputs, row, periods, inputs.buildings.retrofitted)
    yield Figures([_risk_chart(periods, before, after)], 0.38)

    is_listed = np.isin(periods, listed)
    by_key = {field.key: values[is_listed] for field, values in before.items()}
    columns = {heading: by_key[heading.key] for heading in _CURVE_HEADINGS}
    table = building.table(Text("Loss by return period", "再現期間別の損失"), columns, _CURVE_NOTE)
    is_assessed = (listed == building["return_period"]) & (not building.has("scenario_pgv"))
    marks: list[Stress] = ["notable" if bold else "" for bold in is_assessed]
    yield Listing(table, {field.key: marks for field in table.columns})


def _risk_chart(periods: Floats, before: Columns, after: Columns | None) -> Chart:
    metrics = {"PML": results.PML_RATIO, "NEL": results.NEL_RATIO}
    series = []
    for color, (name, field) in enumerate(metrics.items()):
        series.append(Series(name, before[field], 1 / periods, "line", color))
    if after:
        for color, (name, field) in enumerate(metrics.items()):
            label = Text("{m} after retrofit", "補強後の {m}").format(m=name)
            series.append(Series(label, after[field], 1 / periods, "dashed", color))
    loss_axis = Axis(Text("Loss over replacement cost", "損失率"), percent=True, minimum=0)
    return Chart("risk_curve", Text("Risk curve", "リスクカーブ"), loss_axis, ANNUAL_CHANCE, series)


def _retrofit_measures(building: Building) -> Iterator[Text]:
    """Yield a phrase for each thing that the retrofit changes, and one for its cost."""
    for key, field in buildings.RETROFITS.items():
        value = building.given(field.key)
        if not value:
            continue
        if key in _MEASURES:
            yield _MEASURES[key].format(v=value)
        else:
            shown = f"{value:g}" if isinstance(value, float) else value
            yield join([field.label, shown], Text(" ", " "))
    cost = building.inputs.buildings.retrofit_cost[building.row]
    if not np.isnan(cost):
        yield Text("at a cost of {c}", "補強費用 {c}").format(c=money_text(cost))


def _retrofit(building: Building) -> Iterator[Block]:
    if not building.has("retrofit_pml_ratio"):
        return
    sentences = [_ASSUMED.format(what=join(_retrofit_measures(building)))]
    if building.has("benefit_cost_ratio"):
        benefit = building.money(building["retrofit_benefit"])
        sentences.append(_PAYS.format(benefit=benefit, ratio=rounded(building["benefit_cost_ratio"], 2)))
    yield Paragraph(join(sentences, SENTENCES))
    fields = [_PML_RATIO, _PML, _NEL, labelled(results.AEL, "AEL", "AEL額"), results.DOWNTIME_DAYS]
    if building["business_loss"] > 0:
        fields.append(results.BUSINESS_LOSS)
    columns = {field: np.array([building[field.key], building[f"retrofit_{field.key}"]]) for field in fields}
    title = Text("Before and after the retrofit", "補強前後の比較")
    yield building.listing(title, {_CASE: [_BEFORE, _AFTER], **columns})


def _target(building: Building) -> Iterator[Block]:
    if not building.has("lowest_pml_ratio"):
        return
    target = f"{100 * building.given('target_pml_ratio'):.10g}%"
    if building.has("required_is"):
        yield Paragraph(_NEEDS.format(target=target, value=required_is_text(building["required_is"])))
    else:
        yield Paragraph(_UNREACHABLE.format(target=target, least=pml_text(building["lowest_pml_ratio"])))
