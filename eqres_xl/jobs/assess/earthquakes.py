"""The earthquakes of the Japan model that matter most to a building, and its loss in each.

They are the leading groups of the hazard, the earthquakes behind the scenario PML, and named earthquakes.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.building.scenario_pml import loss_ratios
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.contributions import group_means
from eqres_xl.hazard.japan import event_groups
from eqres_xl.hazard.motion import Motion, distances, site_motion
from eqres_xl.hazard.motion_layout import NO_MOTION
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.earthquakes.named_earthquakes import named_earthquakes, named_events
from eqres_xl.spec import results, sites, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.hazard_results import DISTANCE as MEAN_DISTANCE
from eqres_xl.spec.hazard_results import MAGNITUDE as MEAN_MAGNITUDE
from eqres_xl.spec.hazard_results import SHARE, SOURCE
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text, Words

MOST_BUILDINGS = 10
MOST_SOURCES = 5
_LEAST_SHARE = 0.01
_MOST_NAMED_PLATE = 3
_MOST_NAMED_FAULTS = 2
_LEAST_NAMED_PGV = 10.0  # cm/s on bedrock: a weaker earthquake is named only if it is the strongest

MAGNITUDE = Field("magnitude", Text("Magnitude", "マグニチュード"), digits=1)
DISTANCE = Field(
    "distance",
    Text("Distance", "距離"),
    unit=units.KILOMETRES,
    help=Text("The shortest from the site to the rupture.", "敷地から断層面までの最短距離。"),
    digits=0,
)
MEDIAN_PGV = replace(results.PGV, help=Text("The median in this earthquake.", "その地震での中央値。"))
MEAN_LOSS_RATIO = Field(
    "mean_loss_ratio",
    Text("Mean loss ratio", "平均損失率"),
    "ratio",
    help=Text(
        "In this earthquake, over the scatter of its motion and of the damage.",
        "その地震での損失率の平均。揺れと被害のばらつきを考慮した値。",
    ),
    digits=2,
)
UPPER_LOSS_RATIO = Field(
    "upper_loss_ratio",
    Text("90% loss ratio", "90%非超過損失率"),
    "ratio",
    help=Text(
        "Not exceeded with 90% probability in this earthquake, over the scatter of motion and damage.",
        "その地震で90%の確率で超えない損失率。揺れと被害のばらつきを考慮した値。",
    ),
    digits=2,
)
SCENARIO_PML_RATIO = replace(
    UPPER_LOSS_RATIO, key="scenario_pml_ratio", label=Text("Scenario PML ratio", "シナリオPML率")
)
EARTHQUAKE = Field(
    "earthquake",
    Text("Earthquake", "想定地震"),
    "text",
    help=Text(
        "Its name, which a portfolio's scenario also takes.",
        "地震の名前。想定地震（scenario）にも指定できます。",
    ),
)
GROUP_PGV = replace(
    results.PGV,
    help=Text(
        "The geometric mean of the earthquakes' medians, weighted by their shares.",
        "各地震での中央値を、寄与率で重み付けした幾何平均。",
    ),
)
_GROUP_FIELDS = (sites.ID, SOURCE, MEAN_MAGNITUDE, MEAN_DISTANCE, GROUP_PGV, MEAN_LOSS_RATIO)
_NAMED_FIELDS = (sites.ID, EARTHQUAKE, MAGNITUDE, DISTANCE, MEDIAN_PGV, MEAN_LOSS_RATIO, UPPER_LOSS_RATIO)

_MAIN_TITLE = Text("Main earthquakes", "影響の大きい地震")
_SCENARIO_TITLE = Text("Scenario PML", "シナリオPML")
_NAMED_TITLE = Text("Named earthquakes", "想定地震ごとの損失")
_MAIN_NOTE = Text(
    "The earthquakes of the built-in Japan model that most often exceed the return period's motion, grouped "
    "after the Earthquake Research Committee. Magnitude (Mw), distance and motion are means weighted by "
    "share, and the losses are for that motion with its scatter. For the first {n} buildings.",
    "内蔵の日本モデルの地震のうち、再現期間に対応する揺れを超える頻度が高いものを、地震調査委員会の区分に"
    "ならってまとめたもの。規模（Mw）・距離・揺れは寄与率で重み付けした平均、損失率はその揺れとばらつきに"
    "対する値です（最初の {n} 棟）。",
).format(n=MOST_BUILDINGS)
_NAMED_NOTE = Text(
    "If the earthquake happens, however likely that is: the named plate earthquakes and active faults that "
    "shake the site most. The motion is the ground-motion equation's, and not an official scenario's. "
    "Magnitudes are Mw. For the first {n} buildings.",
    "発生確率にかかわらず、その地震が起きた場合の値です。名前のある海溝型地震と活断層の地震のうち、敷地の揺れが"
    "大きいものを示します。揺れは距離減衰式によるもので、国や自治体の被害想定とは異なります。"
    "規模は Mw です（最初の {n} 棟）。",
).format(n=MOST_BUILDINGS)
_SCENARIO_NOTE = Text(
    "Earthquakes are ranked by mean loss. The losses are those of the one at which their summed rate reaches "
    "that of the return period, smoothed over its neighbours in rank. The group with the most weight among "
    "them is named, with its means.",
    "地震を平均損失の大きい順に並べ、発生頻度の累計が再現期間に対応する頻度に達する地震の損失を、前後の順位の"
    "地震で平滑化した値です。震源・規模・距離・揺れは、その中で重みが最大の分類とその平均です。",
)


class Earthquake(NamedTuple):
    """The mean earthquake of a group of sources, and a building's losses in it."""

    source: Words
    magnitude: float  # Mw
    distance: float  # km to the rupture
    pgv: float  # the median in cm/s, at the surface
    mean_loss_ratio: float
    upper_loss_ratio: float
    share: float  # its group's, of the rate at which the return period's motion is exceeded


class NamedLoss(NamedTuple):
    name: Text
    magnitude: float  # Mw
    distance: float  # km to the rupture
    pgv: float  # the median in cm/s, at the surface
    mean_loss_ratio: float
    upper_loss_ratio: float  # at the PML's confidence


class SiteEarthquakes(NamedTuple):
    main: list[Earthquake]  # each is the mean of a group
    scenario: Earthquake | None  # None where all earthquakes together are rarer than the return period


def site_earthquakes(inputs: Inputs, row: int, shaking: Shaking) -> SiteEarthquakes:
    """Return the leading groups of a building's hazard, and the group behind its scenario PML.

    The building must be `inputs.sites.among_earthquakes()`.
    """
    events = shaking.events
    lat, lon = inputs.table["lat"][row], inputs.table["lon"][row]
    bedrock = site_motion(shaking.packed, lat, lon)
    distance = distances(events, lat, lon)
    group, names = event_groups(events)

    def means_by_group(chosen: Ints, weight: Floats) -> list[Floats]:
        """Return each group's weight among these events, and its mean of each of four quantities."""
        quantities = (events.magnitude, distance, bedrock.ln_median, bedrock.sigma)
        return group_means(group[chosen], len(names), weight, *(values[chosen] for values in quantities))

    level = inputs.bedrock.take(np.array([row])).level_at(inputs.rate[row])
    exceeding = shaking.event_rates(lat, lon, np.maximum(level, 1e-9))[0]  # each event's annual rate above it
    felt = np.flatnonzero(exceeding)
    shares, magnitude, km, ln_median, sigma = means_by_group(felt, exceeding[felt] / exceeding.sum())
    main = []
    for k in np.argsort(-shares, kind="stable")[:MOST_SOURCES]:
        if shares[k] >= _LEAST_SHARE:
            pgv, mean, upper = _pgv_and_losses(inputs, row, ln_median[k], sigma[k])
            main.append(
                Earthquake(names[k], float(magnitude[k]), float(km[k]), pgv, mean, upper, float(shares[k]))
            )

    (scenario,) = inputs.sites.scenarios(np.array([row]), inputs.rate[row : row + 1])
    if scenario is None:
        return SiteEarthquakes(main, None)
    weight, magnitude, km, ln_median, _ = means_by_group(scenario.events, scenario.weight)
    k = int(weight.argmax())
    pgv = math.exp(ln_median[k]) * inputs.buildings.amplification[row]
    building = inputs.buildings.inventory.take([row])
    mean, upper = loss_ratios(building, scenario.motion, scenario.weight, inputs.rule.confidence)
    behind_pml = Earthquake(names[k], float(magnitude[k]), float(km[k]), pgv, mean, upper, float(shares[k]))
    return SiteEarthquakes(main, behind_pml)


def named_losses(inputs: Inputs, row: int) -> list[NamedLoss]:
    """Return a building's loss in the few named earthquakes that shake it most, the strongest first.

    The building must be `inputs.sites.among_earthquakes()`. Plate earthquakes and crustal ones are chosen
    apart, so that neither crowds the other out. There are none past the cut-off distance.
    """
    named = inputs.sites.shaking.of(named_events())
    lat, lon = inputs.table["lat"][row], inputs.table["lon"][row]
    ln_median, sigma = site_motion(named.packed, lat, lon)
    order = np.argsort(-ln_median, kind="stable")
    order = order[ln_median[order] != NO_MOTION]
    strong = order[ln_median[order] >= math.log(_LEAST_NAMED_PGV)]
    crustal = named.events.kind[strong] == CRUSTAL
    chosen = [*order[:1], *strong[~crustal][:_MOST_NAMED_PLATE], *strong[crustal][:_MOST_NAMED_FAULTS]]
    distance = distances(named.events, lat, lon)
    losses = []
    for event in order[np.isin(order, chosen)]:
        name = named_earthquakes()[event].name
        magnitude = float(named.events.magnitude[event])
        pgv, mean, upper = _pgv_and_losses(inputs, row, ln_median[event], sigma[event])
        losses.append(NamedLoss(name, magnitude, float(distance[event]), pgv, mean, upper))
    return losses


def _pgv_and_losses(inputs: Inputs, row: int, ln_median: float, sigma: float) -> tuple[float, float, float]:
    """Return the median surface PGV and the mean and upper loss ratios, for a lognormal bedrock motion."""
    building = inputs.buildings.inventory.take([row])
    motion = Motion(np.array([ln_median + math.log(inputs.sites.amplification[row])]), np.array([sigma]))
    mean, upper = loss_ratios(building, motion, np.ones(1), inputs.rule.confidence)
    return math.exp(ln_median) * float(inputs.buildings.amplification[row]), mean, upper


def earthquake_tables(inputs: Inputs) -> list[ResultTable]:
    """Return the earthquakes that matter to the first buildings that stand in the Japan model."""
    main: list[tuple[Any, ...]] = []
    scenarios: list[tuple[Any, ...]] = []
    named: list[tuple[Any, ...]] = []
    rows = np.flatnonzero(inputs.sites.among_earthquakes())[:MOST_BUILDINGS].tolist()
    for row in rows:
        building_id = inputs.table.ids[row]
        earthquakes = site_earthquakes(inputs, row, inputs.sites.shaking)
        main += [(building_id, *earthquake) for earthquake in earthquakes.main]
        if earthquakes.scenario:
            scenarios.append((building_id, *earthquakes.scenario[:-1]))  # without its share of the hazard
    for row in rows:
        named += [(inputs.table.ids[row], *loss) for loss in named_losses(inputs, row)]
    tables = []
    if main:
        columns = _columns(main, *_GROUP_FIELDS, UPPER_LOSS_RATIO, SHARE)
        tables.append(ResultTable("earthquakes", _MAIN_TITLE, columns, _MAIN_NOTE))
    if scenarios:
        columns = _columns(scenarios, *_GROUP_FIELDS, SCENARIO_PML_RATIO)
        tables.append(ResultTable("scenario_pml", _SCENARIO_TITLE, columns, _SCENARIO_NOTE))
    if named:
        columns = _columns(named, *_NAMED_FIELDS)
        tables.append(ResultTable("named_earthquakes", _NAMED_TITLE, columns, _NAMED_NOTE))
    return tables


def _columns(rows: list[tuple[Any, ...]], *fields: Field) -> dict[Field, Column]:
    """Turn rows that have a cell for each field into columns."""
    cells_by_column = zip(*rows, strict=True)
    return {field: list(cells) for field, cells in zip(fields, cells_by_column, strict=True)}
