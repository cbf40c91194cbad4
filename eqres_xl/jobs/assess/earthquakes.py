"""The earthquakes of the Japan model that matter most to a building, and its loss in each.

The scenario PML is defined as a portfolio's is: rank all earthquakes by the building's mean loss, take the
one at which their summed rate reaches that of the return period, and give the 90% loss in it.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.inventory import Inventory
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.contributions import group_means
from eqres_xl.hazard.curves import HazardCurves, SiteHazard
from eqres_xl.hazard.japan import event_groups, in_japan
from eqres_xl.hazard.motion import Motion, distances, site_motion
from eqres_xl.hazard.motion_layout import NO_MOTION
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.jobs.assess.inputs import Inputs
from eqres_xl.jobs.hazard.results import DISTANCE as MEAN_DISTANCE
from eqres_xl.jobs.hazard.results import MAGNITUDE as MEAN_MAGNITUDE
from eqres_xl.jobs.hazard.results import SHARE, SOURCE
from eqres_xl.jobs.job import Request
from eqres_xl.jobs.named_earthquakes import named_earthquakes, named_events
from eqres_xl.jobs.sources import japan_model
from eqres_xl.spec import results, sites, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import CRUSTAL
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text, Words

MOST_BUILDINGS, MOST_SOURCES = 10, 5
_LEAST_SHARE = 0.01
_MOST_NAMED_PLATE, _MOST_NAMED_FAULTS = 3, 2
_LEAST_NAMED_PGV = 10.0  # cm/s on bedrock: a weaker earthquake is named only if it is the strongest
_LOG_MOTIONS = np.arange(-1, 7.5, 1 / 16)  # ln cm/s, at which the mean loss is tabulated
_RESIDUALS = np.arange(-4, 5.01, 1 / 8)  # sigmas, at which one earthquake's motion is tabulated
_NODES = 7  # of the Gauss-Hermite rule that ranks the earthquakes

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
    "Earthquakes are ranked by mean loss. This is the one at which their summed rate reaches that of the "
    "return period.",
    "地震を平均損失の大きい順に並べ、発生頻度の累計が再現期間に対応する頻度に達する地震です。",
)


class Earthquake(NamedTuple):
    source: Words
    magnitude: float
    distance: float
    pgv: float  # the median, at the surface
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


def in_japan_model(inputs: Inputs) -> Mask:
    """The buildings whose earthquakes the model can name. A table with no ground may be for the surface."""
    table, source = inputs.table, inputs.hazard_source
    amplified_table = (source == "table") & (inputs.buildings.amplification != 1)
    on_bedrock_curve = np.isin(source, ("japan", "jshis")) | amplified_table
    rows = on_bedrock_curve & (inputs.buildings.measure == "pgv") & ~np.isnan(table["lat"] + table["lon"])
    rows[rows] = in_japan(table["lat"][rows], table["lon"][rows])
    return np.asarray(rows)


def site_earthquakes(inputs: Inputs, row: int, shaking: Shaking) -> SiteEarthquakes:
    from eqres_xl.portfolio.analysis import event_at

    events, building = shaking.events, inputs.buildings.inventory.take([row])
    lat, lon = inputs.table["lat"][row], inputs.table["lon"][row]
    bedrock = site_motion(shaking.packed, lat, lon)
    surface = Motion(bedrock.ln_median + math.log(inputs.buildings.amplification[row]), bedrock.sigma)
    level = inputs.bedrock.take(np.array([row])).level_at(inputs.rate[row])
    exceeding = shaking.event_rates(lat, lon, np.maximum(level, 1e-9))[0]
    group, names = event_groups(events)
    distance = distances(events, lat, lon)
    weight = exceeding / (exceeding.sum() or 1)
    shares, magnitude, km, ln_median, sigma = group_means(
        group, len(names), weight, events.magnitude, distance, *surface
    )
    main = [
        Earthquake(
            names[index],
            float(magnitude[index]),
            float(km[index]),
            math.exp(ln_median[index]),
            *loss_ratios(building, ln_median[index], sigma[index], inputs.rule.confidence),
            float(shares[index]),
        )
        for index in np.argsort(-shares, kind="stable")[:MOST_SOURCES]
        if shares[index] >= _LEAST_SHARE
    ]
    felt = np.flatnonzero(bedrock.ln_median != NO_MOTION)
    means = _mean_losses(building, Motion(surface.ln_median[felt], surface.sigma[felt]))
    worst = event_at(events.rate[felt], means, inputs.rate[row])
    if worst is None:
        return SiteEarthquakes(main, None)
    event = felt[worst]
    scenario = Earthquake(
        events.names[events.source[event]],
        float(events.magnitude[event]),
        float(distance[event]),
        math.exp(surface.ln_median[event]),
        *loss_ratios(building, surface.ln_median[event], surface.sigma[event], inputs.rule.confidence),
        float(shares[group[event]]),
    )
    return SiteEarthquakes(main, scenario)


def named_losses(inputs: Inputs, row: int, shaking: Shaking) -> list[NamedLoss]:
    """A building's loss in the few named earthquakes that shake it most, the strongest first.

    `row` must be `in_japan_model`, and `shaking` is `japan_model(request)`. Plate earthquakes and crustal
    ones are chosen apart, so that neither crowds the other out. There are none past the cut-off distance.
    """
    named = shaking.of(named_events())
    events, building = named.events, inputs.buildings.inventory.take([row])
    lat, lon = inputs.table["lat"][row], inputs.table["lon"][row]
    bedrock, sigma = site_motion(named.packed, lat, lon)
    order = np.argsort(-bedrock, kind="stable")
    order = order[bedrock[order] != NO_MOTION]
    strong = order[bedrock[order] >= math.log(_LEAST_NAMED_PGV)]
    crustal = events.kind[strong] == CRUSTAL
    chosen = [*order[:1], *strong[~crustal][:_MOST_NAMED_PLATE], *strong[crustal][:_MOST_NAMED_FAULTS]]
    distance = distances(events, lat, lon)
    ln_median = bedrock + math.log(inputs.buildings.amplification[row])
    return [
        NamedLoss(
            named_earthquakes()[event].name,
            float(events.magnitude[event]),
            float(distance[event]),
            math.exp(ln_median[event]),
            *loss_ratios(building, ln_median[event], sigma[event], inputs.rule.confidence),
        )
        for event in order[np.isin(order, chosen)]
    ]


def _mean_losses(building: Inventory, motion: Motion) -> Floats:
    same = np.zeros(len(_LOG_MOTIONS), dtype=np.int64)
    table = losses.scenario_losses(building, np.exp(_LOG_MOTIONS), rows=same).mean
    nodes, weights = np.polynomial.hermite_e.hermegauss(_NODES)
    at_nodes = np.interp(motion.ln_median + nodes[:, None] * motion.sigma, _LOG_MOTIONS, table)
    return np.asarray(np.average(at_nodes, axis=0, weights=weights))


def loss_ratios(
    building: Inventory, ln_median: float, sigma: float, confidence: float
) -> tuple[float, float]:
    """The mean and the quantile of loss under a lognormal motion.

    An earthquake that comes once a year has the motion's exceedance probability as its hazard curve. Its
    annual loss is then the mean, and its probable loss at the rate 1 − confidence the quantile.
    """
    chances = [math.erfc(z / math.sqrt(2)) / 2 for z in _RESIDUALS]
    curve = HazardCurves.from_points([(np.exp(ln_median + sigma * _RESIDUALS), chances)])
    once_a_year = SiteHazard(curve, np.zeros(1, dtype=np.int64), np.ones(1))
    annual, cost = losses.annual_losses(building, once_a_year, 1 - confidence), building.total_cost[0]
    return float(annual.mean[0] / cost), float(annual.probable_loss[0] / cost)


def earthquake_tables(inputs: Inputs, request: Request) -> list[ResultTable]:
    """For the first buildings that stand in the Japan model."""
    if not (rows := np.flatnonzero(in_japan_model(inputs))[:MOST_BUILDINGS].tolist()):
        return []
    shaking = japan_model(request)
    found = {inputs.table.ids[row]: site_earthquakes(inputs, row, shaking) for row in rows}
    main = [(site, *one) for site, earthquakes in found.items() for one in earthquakes.main]
    scenarios = [(site, *one.scenario) for site, one in found.items() if one.scenario]
    named = [(inputs.table.ids[row], *one) for row in rows for one in named_losses(inputs, row, shaking)]
    tables = (
        (
            "earthquakes",
            Text("Main earthquakes", "影響の大きい地震"),
            (SOURCE, MEAN_MAGNITUDE, MEAN_DISTANCE, GROUP_PGV, MEAN_LOSS_RATIO, UPPER_LOSS_RATIO, SHARE),
            main,
            _MAIN_NOTE,
        ),
        (
            "scenario_pml",
            Text("Scenario PML", "シナリオPML"),
            (SOURCE, MAGNITUDE, DISTANCE, MEDIAN_PGV, MEAN_LOSS_RATIO, SCENARIO_PML_RATIO),
            scenarios,
            _SCENARIO_NOTE,
        ),
        (
            "named_earthquakes",
            Text("Named earthquakes", "想定地震ごとの損失"),
            (EARTHQUAKE, MAGNITUDE, DISTANCE, MEDIAN_PGV, MEAN_LOSS_RATIO, UPPER_LOSS_RATIO),
            named,
            _NAMED_NOTE,
        ),
    )
    return [
        ResultTable(
            key,
            title,
            dict(zip((sites.ID, *fields), map(list, zip(*lines, strict=True)), strict=False)),
            note,
        )
        for key, title, fields, lines, note in tables
        if lines
    ]
