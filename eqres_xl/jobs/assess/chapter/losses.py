"""The building's damage, its losses in named earthquakes, its risk curve, and any retrofit."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.event_tree import exceedance
from eqres_xl.building.inventory import STRUCTURE, Inventory
from eqres_xl.jobs.assess import earthquakes
from eqres_xl.jobs.assess.chapter.building import Building, label_of, labelled
from eqres_xl.jobs.assess.chapter.site import ANNUAL_CHANCE, PERIODS
from eqres_xl.jobs.assess.details import risk_curve, state_labels, structure_part
from eqres_xl.reports.rounding import chance_text, money_text, pml_text, required_is_text, rounded
from eqres_xl.spec import buildings, curves, units
from eqres_xl.spec import results as r
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.pages import Block, Figures, Heading, Listing, Paragraph, Stress
from eqres_xl.spec.standard_columns import IN_SCENARIO
from eqres_xl.spec.text import SENTENCES, Text, Words, join

_LISTED_PERIODS = (50, 100, 200, 475, 1000, 2500, 5000)
_PML_RATIO, _PML = labelled(r.PML_RATIO, "PML", "PML"), labelled(r.PML, "PML", "PML額")
_NEL_RATIO, _NEL = labelled(r.NEL_RATIO, "NEL", "NEL", 1), labelled(r.NEL, "NEL", "NEL額")
_CASE = Field("case", Text("Case", "区分"), "text")
_STATE = Field("state", Text("Damage", "被災度"), "text")
_BEFORE, _AFTER = Text("As it is", "現状"), Text("After retrofit", "補強後")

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


def _cases(building: Building) -> dict[Text, Inventory]:
    modelled = building.inputs.buildings
    if modelled.has_retrofit[building.row]:
        return {_BEFORE: modelled.inventory, _AFTER: modelled.retrofitted}
    return {_BEFORE: modelled.inventory}


def _states(building: Building) -> Listing:
    inputs, row = building.inputs, building.row
    inventory, labels = inputs.buildings.inventory, state_labels(inputs, row, STRUCTURE)
    states = inventory.first[row, STRUCTURE] + np.arange(len(labels) - 1)
    medians = np.exp(inventory.log_median[states] + inventory.log_scale[row, STRUCTURE])
    reached = exceedance(inventory, row, STRUCTURE, inputs.loss_motion[row : row + 1])[:, 0]
    unit = units.VELOCITY if building.has("pgv") else units.ACCELERATION
    columns = {
        _STATE: labels,
        Field("median", Text("Median capacity", "耐力中央値"), unit=unit, digits=0): np.append(
            np.nan, medians
        ),
        Field("chance", Text("Chance", "発生確率"), "raw"): list(
            map(chance_text, -np.diff([1, *reached, 0]))
        ),
        Field("reached", Text("This or worse", "その被災度以上の確率"), "raw"): [
            None,
            *map(chance_text, reached),
        ],
    }
    part = label_of(r.COMPONENT, structure_part(inputs, row))
    part = Text(part.en.lower(), part.ja) if isinstance(part, Text) else part
    return building.listing(_STATES.format(part=part, motion=building.motion_name), columns)


def _named(building: Building) -> Iterator[Block]:
    if building["pml_definition"] == IN_SCENARIO and (one := building.earthquakes.scenario):
        yield Paragraph(
            _BEHIND_PML.format(source=one.source, m=rounded(one.magnitude, 1), km=rounded(one.distance, 0))
        )
    named = earthquakes.named_losses(building.inputs, building.row)
    if not named:
        return
    upper, percent = np.array([one.upper_loss_ratio for one in named]), building.percent
    columns = {
        earthquakes.EARTHQUAKE: [one.name for one in named],
        labelled(earthquakes.MAGNITUDE, "Mw", "規模"): [one.magnitude for one in named],
        earthquakes.DISTANCE: [one.distance for one in named],
        replace(r.PGV, digits=0): [one.pgv for one in named],
        labelled(earthquakes.MEAN_LOSS_RATIO, "Mean loss", "平均損失率", 1): [
            one.mean_loss_ratio for one in named
        ],
        labelled(earthquakes.UPPER_LOSS_RATIO, f"{percent} loss", f"{percent}非超過\n損失率", 1): upper,
        labelled(r.LOSS, f"{percent} loss", f"{percent}非超過\n損失額"): upper * building.total,
    }
    yield building.listing(_NAMED, columns, _NAMED_NOTE)


def _risk_curve(building: Building) -> Iterator[Block]:
    inputs, row, own = building.inputs, building.row, building["return_period"]
    listed = np.union1d(_LISTED_PERIODS, [own])
    periods = np.union1d(PERIODS[:-1], listed)
    found = {
        case: risk_curve(inputs, row, periods, inventory) for case, inventory in _cases(building).items()
    }
    series = []
    for case, curve in found.items():
        for color, (name, field) in enumerate({"PML": r.PML_RATIO, "NEL": r.NEL_RATIO}.items()):
            label: Words = (
                Text("{m} after retrofit", "補強後の {m}").format(m=name) if case is _AFTER else name
            )
            series.append(
                Series(label, curve[field], 1 / periods, "dashed" if case is _AFTER else "line", color)
            )
    loss = Axis(Text("Loss over replacement cost", "損失率"), percent=True, minimum=0)
    yield Figures(
        [Chart("risk_curve", Text("Risk curve", "リスクカーブ"), loss, ANNUAL_CHANCE, series)], 0.38
    )
    shown = {
        replace(curves.RETURN_PERIOD, digits=0): curves.RETURN_PERIOD,
        replace(r.PGV, digits=1): r.PGV,
        replace(r.PGA, digits=0): r.PGA,
        _NEL_RATIO: r.NEL_RATIO,
        _NEL: r.NEL,
        _PML_RATIO: r.PML_RATIO,
        _PML: r.PML,
        r.DOWNTIME_DAYS: r.DOWNTIME_DAYS,
    }
    columns = {heading: found[_BEFORE][field][np.isin(periods, listed)] for heading, field in shown.items()}
    table = building.table(Text("Loss by return period", "再現期間別の損失"), columns, _CURVE_NOTE)
    is_assessed = (listed == own) & (not building.has("scenario_pgv"))
    marks: list[Stress] = ["notable" if bold else "" for bold in is_assessed]
    yield Listing(table, {field.key: marks for field in table.columns})


def _measures(building: Building) -> Iterator[Text]:
    wordings = {
        "is_value": Text("an Is value of {v:g}", "Is値 {v:g}"),
        "strength_factor": Text("{v:g} times the strength", "耐力 {v:g} 倍"),
        "isolated": Text("base isolation", "免震化"),
    }
    for key, field in buildings.RETROFITS.items():
        if value := building.given(field.key):
            shown = f"{value:g}" if isinstance(value, float) else value
            yield (
                wordings[key].format(v=value)
                if key in wordings
                else join([field.label, shown], Text(" ", " "))
            )
    if not np.isnan(cost := building.inputs.buildings.retrofit_cost[building.row]):
        yield Text("at a cost of {c}", "補強費用 {c}").format(c=money_text(cost))


def _retrofit(building: Building) -> Iterator[Block]:
    if not building.has("retrofit_pml_ratio"):
        return
    sentences = [_ASSUMED.format(what=join(_measures(building)))]
    if building.has("benefit_cost_ratio"):
        benefit = building.money(building["retrofit_benefit"])
        sentences.append(_PAYS.format(benefit=benefit, ratio=rounded(building["benefit_cost_ratio"], 2)))
    yield Paragraph(join(sentences, SENTENCES))
    fields = [_PML_RATIO, _PML, _NEL, labelled(r.AEL, "AEL", "AEL額"), r.DOWNTIME_DAYS]
    if building["business_loss"] > 0:
        fields.append(r.BUSINESS_LOSS)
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
