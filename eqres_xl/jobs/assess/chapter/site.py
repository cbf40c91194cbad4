"""The site: its hazard, the faults and earthquakes behind it, its ground, and liquefaction."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from eqres_xl.building.inventory import FOUNDATION
from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import probability_of_rate
from eqres_xl.hazard.intensity import intensity_class, intensity_of_pgv, pgv_of_intensity
from eqres_xl.inputs.borings.figures import soil_column
from eqres_xl.inputs.borings.tables import liquefaction_columns
from eqres_xl.inputs.sites.findings import site_finding
from eqres_xl.inputs.sites.landforms import BY_LANDFORM, LIQUEFIABLE
from eqres_xl.jobs.assess import earthquakes
from eqres_xl.jobs.assess.chapter.building import Building, label_of, labelled
from eqres_xl.jobs.assess.chapter.faults import fault_map, nearby_faults, nearest_fault
from eqres_xl.jobs.assess.details import surface_motions
from eqres_xl.reports import chapters
from eqres_xl.reports.rounding import chance_text, position_text, rounded
from eqres_xl.spec import curves, intensity, results, sites
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.fields import Field
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.pages import Block, Facts, Figures, Heading, Listing, Paragraph
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import SENTENCES, Text, Words, join

PERIODS = np.geomspace(10, 5000, 28)
ANNUAL_CHANCE = Axis(
    Text("Annual exceedance", "年超過確率"), log=True, percent=True, minimum=1e-4, maximum=0.1
)
CHANCE_YEARS = 30
_INTENSITIES = dict(zip(intensity.BOUNDS[4:8], intensity.CLASSES[5:9], strict=True))  # 5 lower to 6 upper

_MOTION = Text(
    "At the site, {motion} is {surface}{intensity}.", "敷地における{motion}は、{surface}{intensity}である。"
)
_INTENSITY = Text(" (JMA intensity {c})", "（震度{c}相当）")
_ON_BEDROCK = Text(
    "That is {bedrock} on bedrock, times a site amplification of {factor}.",
    "これは、基盤での値 {bedrock} に地盤増幅率 {factor} を掛けたものである。",
)
_SOFT_GROUND = Text(
    "Soft ground amplifies strong shaking less, so the loss is assessed at {pgv} cm/s.",
    "軟弱地盤では強い揺れほど増幅が小さくなるため、損失の評価には {pgv} cm/s を用いた。",
)
_CHANCES = Text("Chance of each intensity within {n} years", "今後{n}年以内に各震度以上となる確率")
_OR_MORE = Text("{c} or more", "震度{c}以上")
_BY_CYCLES = Text(
    "The chances allow for the time since each source's last great earthquake.",
    "各震源の最新の活動からの経過時間を考慮した値。",
)
_POISSON = Text(
    "Earthquakes are taken as random in time, at the rates of the hazard curve.",
    "ハザード曲線の頻度から、ポアソン過程として求めた値。",
)
_MAIN = Text("The earthquakes that matter most to the hazard", "ハザードへの寄与が大きい地震")
_MAIN_NOTE = Text(
    "A share is of the rate at which the {years:,.10g}-year motion is exceeded. Groups follow the Earthquake "
    "Research Committee's. Magnitude (Mw), distance to the rupture and median motion are each group's means.",
    "寄与率は、再現期間{years:,.10g}年の地震動を超える頻度に占める割合。分類は地震調査委員会の区分にならった。"
    "規模（Mw）、断層面までの距離、最大速度の中央値は、分類ごとの平均である。",
)
_SOURCED = Text("{value} ({how})", "{value}［{how}］")
_NOT_IN_PML = Text("The PML includes no loss from liquefaction.", "液状化による損失は PML に含まない。")
_BY_FOUNDATION = Text(
    "Liquefaction enters the PML only through the fragility that is set for the foundation.",
    "液状化は、基礎について設定したフラジリティを通じてのみ PML に反映される。",
)
_OF_LOG = Text("Liquefaction by boring {id}", "液状化の判定結果（ボーリング {id}）")


def blocks(building: Building) -> Iterator[Block]:
    """Yield the chapter on the site. A heading with nothing under it is not printed."""
    yield Heading(Text("The site", "敷地の地震ハザードと地盤"))
    yield Heading(chapters.HAZARD, "part")
    yield Paragraph(join(_motion_sentences(building), SENTENCES))
    if building.has_hazard:
        yield Figures([_hazard_curve(building)], 0.36)
        yield from _chances(building)
    if building.in_japan_model:
        yield Heading(Text("Faults and main earthquakes", "周辺の活断層と影響の大きい地震"), "part")
        yield from _sources(building)
    yield Heading(Text("Ground", "地盤"), "part")
    yield Facts(list(_ground(building)))
    yield Heading(Text("Liquefaction", "液状化"), "part")
    yield from _liquefaction(building)


def _unrecorded_constants(building: Building) -> Constants:
    """Return the run's constants, such that reading one does not list it among the run's assumptions."""
    return Constants(building.request.constants.overrides)


def has_intensity(building: Building) -> bool:
    """True if the report gives a JMA intensity, which it does for a PGV in Japan."""
    return building.has("pgv") and not building.is_abroad


def _motion_sentences(building: Building) -> Iterator[Text]:
    jma_class = Text("", " ")  # The Japanese needs a space between a unit and the next word.
    if has_intensity(building):
        position = intensity_class(intensity_of_pgv(building["pgv"], _unrecorded_constants(building)))
        jma_class = _INTENSITY.format(c=intensity.CLASSES[position].label)
    yield _MOTION.format(motion=building.motion_name, surface=building.surface_motion, intensity=jma_class)
    factor = building["amplification"]
    if factor != 1 and not building.has("scenario_pgv"):
        bedrock = building.inputs.motion[building.row] / factor
        amount = f"{rounded(bedrock, 1)} cm/s"
        if not building.has("pgv"):
            amount = f"{rounded(bedrock, 0)} cm/s²"
        yield _ON_BEDROCK.format(bedrock=amount, factor=rounded(factor, 2))
    if building["loss_pgv"] < building["pgv"] - 0.05:
        yield _SOFT_GROUND.format(pgv=rounded(building["loss_pgv"], 1))


def _hazard_curve(building: Building) -> Chart:
    levels = surface_motions(building.inputs, building.row, PERIODS)
    series = [Series(Text("At the surface", "地表面"), levels, 1 / PERIODS)]
    factor = building["amplification"]
    if factor != 1:
        series.append(Series(Text("On bedrock", "基盤"), levels / factor, 1 / PERIODS, "dashed"))
    if not building.has("scenario_pgv"):
        period = building["return_period"]
        label = Text("{y:,.10g} years", "再現期間{y:,.10g}年").format(y=period)
        series.append(Series(label, [building.inputs.motion[building.row]], [1 / period], "points", 0))
    measure = curves.PGV if building.has("pgv") else curves.PGA
    motion_axis = Axis(measure.heading, minimum=0)
    return Chart("hazard", Text("Hazard curve", "ハザード曲線"), motion_axis, ANNUAL_CHANCE, series)


def _chances(building: Building) -> Iterator[Block]:
    """Yield the table of the chance of each JMA intensity or more, within CHANCE_YEARS."""
    if not has_intensity(building):
        return
    surface = pgv_of_intensity(list(_INTENSITIES), _unrecorded_constants(building))
    chances: Floats
    if building["hazard_source"] == "japan":
        shaking = building.inputs.sites.shaking
        lat, lon = building["lat"], building["lon"]
        bedrock = surface / building["amplification"]
        rates = shaking.hazard(lat, lon, bedrock).rates
        chances = shaking.chances_within(CHANCE_YEARS, lat, lon, bedrock, rates)[0]
        note = _BY_CYCLES
    else:
        hazard = building.inputs.surface_hazard.take(np.full(len(surface), building.row))
        chances = probability_of_rate(hazard.rate_at(surface) * CHANCE_YEARS)
        note = _POISSON
    columns: dict[Field, Column] = {}
    for choice, chance in zip(_INTENSITIES.values(), chances, strict=True):
        field = Field(choice.key, _OR_MORE.format(c=choice.label), "raw")
        columns[field] = [chance_text(chance)]
    yield Listing(ResultTable("chances", _CHANCES.format(n=CHANCE_YEARS), columns, note))


def _sources(building: Building) -> Iterator[Block]:
    """Yield the nearest faults with their map, and the table of the earthquakes that matter most."""
    lat, lon = building["lat"], building["lon"]
    faults = nearby_faults(building.inputs.sites.shaking.events, lat, lon)
    yield Paragraph(nearest_fault(faults))
    yield Figures([fault_map(lat, lon, faults)], 0.52)
    main = building.earthquakes.main
    columns: dict[Field, Column] = {
        earthquakes.SOURCE: [earthquake.source for earthquake in main],
        replace(earthquakes.SHARE, digits=0): [earthquake.share for earthquake in main],
        labelled(earthquakes.MAGNITUDE, "Magnitude", "規模"): [earthquake.magnitude for earthquake in main],
        earthquakes.DISTANCE: [earthquake.distance for earthquake in main],
        replace(results.PGV, digits=0): [earthquake.pgv for earthquake in main],
    }
    if main:
        yield Listing(ResultTable("main", _MAIN, columns, _MAIN_NOTE.format(years=building["return_period"])))


def _ground(building: Building) -> Iterator[tuple[Text, Words]]:
    """Yield a label and a value for each fact of the ground. A blank value is not printed."""
    if building.has("lat"):
        position = position_text(building["lat"], building["lon"])
        if building["located_by"] != "given":
            position = _SOURCED.format(value=position, how=label_of(sites.LOCATED_BY, building["located_by"]))
        yield Text("Position", "位置"), position
    if not building.has("scenario_pgv") or building.has_hazard:
        how = label_of(sites.GROUND_SOURCE, building["ground_source"])
        factor: Words = rounded(building["amplification"], 2)
        if how and building["ground_source"] != "none":
            factor = _SOURCED.format(value=factor, how=how)
        yield sites.AMPLIFICATION.label, factor
    if building.has("amplification_built_in") and building["ground_source"] == "boring":
        label = Text("Amplification by the national map", "地盤増幅率（J-SHIS）")
        yield label, rounded(building["amplification_built_in"], 2)
    yield sites.LANDFORM.label, building["landform"]
    yield Text("Boring logs", "ボーリング"), building["boring"]
    avs30 = building["boring_avs30"] if building.has("boring_avs30") else building.given("avs30")
    if avs30:
        yield sites.AVS30.label, f"{rounded(avs30, 0)} m/s"
    if building.has("ground_period"):
        yield Text("Ground period", "地盤周期"), f"{rounded(building['ground_period'], 2)} s"
    borings = building.inputs.places.borings.get(building.row)
    if borings and not math.isnan(borings.governing.log.water_depth):
        yield Text("Water level", "地下水位"), f"GL−{rounded(borings.governing.log.water_depth, 2)} m"


def _liquefaction(building: Building) -> Iterator[Block]:
    """Yield the finding, then the governing log's figures. The engineer's own finding replaces ours."""
    finding = site_finding(building.inputs.places, building.row)
    has_foundation = building.inputs.buildings.inventory.states[building.row, FOUNDATION] > 0
    relation_to_pml = _BY_FOUNDATION if has_foundation else _NOT_IN_PML
    if finding.is_own:
        yield Paragraph(finding.liquefaction)
        yield Paragraph(relation_to_pml)
    else:
        words = finding.liquefaction or _by_landform(building["landform"])
        yield Paragraph(join([words, relation_to_pml], SENTENCES))
    if finding.borings is None:
        return
    study = finding.borings.governing
    if study.liquefaction:
        title = _OF_LOG.format(id=study.log.label)
        yield Listing(ResultTable("liquefaction", title, liquefaction_columns(study)))
    if study.log.length:
        yield Figures([soil_column(study)], 0.72)


def _by_landform(landform: str) -> Text:
    if not landform:
        return BY_LANDFORM["unknown"]
    if any(word in landform for word in LIQUEFIABLE):
        return BY_LANDFORM["likely"]
    return BY_LANDFORM["unlikely"]
