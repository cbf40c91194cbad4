"""A log's results in words: its liquefaction finding, and its warnings."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from eqres_xl.ground.liquefaction import DEEPEST, pl_class
from eqres_xl.ground.velocity import AVS_DEPTH
from eqres_xl.inputs.borings import results
from eqres_xl.inputs.borings.profile import layers_of
from eqres_xl.inputs.borings.study import Study
from eqres_xl.spec.ground import SOILS
from eqres_xl.spec.text import SENTENCES, Text, join

_WIDE_GAP = 3.0  # m between tests
_UNTESTED_THICKNESS = 1.0  # m
_LISTED = 6

_RISK = Text("The risk of liquefaction is {levels}.", "液状化の危険度は、{levels}。")
_LEVEL = Text("{risk} at {pga:g} gal (PL {pl})", "{pga:g} gal で{risk}（PL値 {pl}）")
_PARTIAL = Text(
    "The N values end at {depth:.1f} m, and the ground from there to 20 m is not assessed, so the risk may "
    "be higher.",
    "N値は深さ {depth:.1f} m までで、以深 20 m までは未判定のため、危険度はこれより高い可能性がある。",
)
_NOT_ASSESSED = {
    "no_n_values": Text(
        "Liquefaction cannot be assessed: the log has no N values.",
        "柱状図に N値がないため、液状化は判定できない。",
    ),
    "no_water_level": Text(
        "Liquefaction cannot be assessed: the log has no water level.",
        "柱状図に地下水位がないため、液状化は判定できない。",
    ),
}
REMEDIES = {
    "no_n_values": Text(
        "The log has no N values, so liquefaction is not assessed. That does not mean that it is safe. Use "
        "a log with standard penetration tests.",
        "N値がないため、液状化を判定していません（安全という意味ではありません）。"
        "標準貫入試験のあるボーリングを使ってください。",
    ),
    "no_water_level": Text(
        "The log has no water level, so liquefaction is not assessed. That does not mean that it is safe. "
        "Give water_depth in the log or in its corrections.",
        "地下水位がないため、液状化を判定していません（安全という意味ではありません）。"
        "柱状図か「柱状図の補正」に地下水位（water_depth）を入力してください。",
    ),
}
_NO_VELOCITY = Text(
    "With neither N values nor PS logging, the log gives no AVS30 and no ground period.",
    "N値も PS検層もないため、AVS30 と地盤周期は求められません。",
)
_SHORT = Text(
    "The log ends at {depth:.1f} m. For AVS30, its last Vs of {vs:.0f} m/s is continued to 30 m.",
    "柱状図は深さ {depth:.1f} m までです。"
    "AVS30 は、最下部の Vs（{vs:.0f} m/s）を 30 m まで延長して求めました。",
)
_NO_BASE = Text(
    "The log does not reach firm ground, so the ground period and its class are lower bounds.",
    "基盤に達していないため、地盤周期と地盤種別は下限値です。",
)
_SEVERAL_LEVELS = Text(
    "The water was read at depths from {high:.2f} to {low:.2f} m. The shallowest is used.",
    "孔内水位は GL−{high:.2f} m から GL−{low:.2f} m まで複数あり、最も浅い値を使いました。",
)
_ABOVE_GROUND = Text(
    "A water level is at or above the ground, so the water is taken to be at the surface.",
    "地表面以上の孔内水位があるため、地下水位を地表面としました。",
)
_ASSUMED_FINES = Text(
    "The fines content of {n} of the {all} tests assessed is assumed from the soil's name.",
    "判定した {all} 点のうち {n} 点は、細粒分含有率を土質名から仮定しています。",
)
_UNKNOWN_SOIL = Text(
    "Soil whose name is blank or not recognised is taken as sand: {names}.",
    "土質名が空欄または判別できない層は、砂として扱いました: {names}。",
)
_LOW_PLASTICITY = Text(
    "The soil at {depths} m is left out for its fines, but has little clay or a low plasticity, and may "
    "liquefy. The log corrections can have it assessed.",
    "深度 {depths} m は細粒分が多いため対象外としましたが、粘土分が少ないか低塑性で、"
    "液状化の可能性があります。「柱状図の補正」で判定対象にできます。",
)
_SPARSE = Text(
    "Tests are up to {gap:.1f} m apart below the water, so PL and Dcy are rough.",
    "地下水位以深で試験の間隔が最大 {gap:.1f} m あるため、PL値と Dcy は概略値です。",
)
_UNTESTED = Text(
    "No test lies in the saturated sand or gravel at {depths} m. The neighbouring tests stand for it.",
    "深度 {depths} m の飽和した砂・礫の層には試験がなく、上下の試験で代表させています。",
)


def finding(study: Study) -> Text:
    """State the risk of liquefaction at each acceleration, as a client's report prints it."""
    if study.status in _NOT_ASSESSED:
        return _NOT_ASSESSED[study.status]
    levels = []
    for result in study.liquefaction:
        risk = results.PL_CLASS.choices[pl_class(result.pl)].label
        levels.append(_LEVEL.format(risk=risk, pga=result.pga, pl=_pl_text(result.pl)))
    sentences = [_RISK.format(levels=join(levels))]
    if study.status == "partial":
        sentences.append(_PARTIAL.format(depth=study.tests.depth[-1]))
    return join(sentences, SENTENCES)


def _pl_text(pl: float) -> str:
    """Write PL with one decimal, or with two where one would round it into another class."""
    if pl_class(round(pl, 1)) == pl_class(pl):
        return f"{pl:.1f}"
    return f"{math.ceil(100 * pl) / 100:.2f}"


def warnings(study: Study) -> list[Text]:
    """Return a log's warnings. If its liquefaction could not be assessed, that comes first."""
    general = [*study.log.warnings, *_velocity_warnings(study)]
    if study.status in REMEDIES:
        return [REMEDIES[study.status], *general]
    return [*general, *_water_warnings(study), *_liquefaction_warnings(study)]


def _velocity_warnings(study: Study) -> Iterator[Text]:
    if study.slices is None or study.period is None:
        yield _NO_VELOCITY
        return
    if study.log.length < AVS_DEPTH:
        yield _SHORT.format(depth=study.log.length, vs=study.slices.vs[-1])
    if not study.period.base_reached:
        yield _NO_BASE
    layers = layers_of(study.log)
    unknown = [layers[index] for index in study.tests.layer if layers[index].soil == "unknown"]
    names = list(dict.fromkeys(layer.name[:30] or Text("blank", "空欄") for layer in unknown))
    if names:
        yield _UNKNOWN_SOIL.format(names=join(names[:_LISTED]))


def _water_warnings(study: Study) -> Iterator[Text]:
    readings = study.log.water_readings
    if readings and min(readings) <= 0:
        yield _ABOVE_GROUND
    elif len(set(readings)) > 1:
        yield _SEVERAL_LEVELS.format(high=min(readings), low=max(readings))


def _liquefaction_warnings(study: Study) -> Iterator[Text]:
    tests = study.tests
    soil = study.resistance
    assert soil is not None
    if study.status == "partial":
        yield _PARTIAL.format(depth=tests.depth[-1])
    assessed = ~np.isnan(soil.na)
    assumed = assessed & (tests.fines_source == "assumed")
    if assumed.any():
        yield _ASSUMED_FINES.format(n=np.count_nonzero(assumed), all=np.count_nonzero(assessed))
    may_liquefy = tests.low_plasticity & (tests.left_out == "fines") & (soil.bottom > soil.top)
    if may_liquefy.any():
        yield _LOW_PLASTICITY.format(depths=join(f"{depth:g}" for depth in tests.depth[may_liquefy]))
    saturated_depths = np.clip([0.0, *tests.depth], study.log.water_depth, DEEPEST)
    gap = np.diff(saturated_depths).max()
    if gap > _WIDE_GAP:
        yield _SPARSE.format(gap=gap)
    untested = _untested_layers(study)
    if untested:
        yield _UNTESTED.format(depths=join(untested[:_LISTED]))


def _untested_layers(study: Study) -> list[str]:
    """Return the depths, such as 3–4.5, of the saturated layers of sand or gravel that hold no test."""
    spans = []
    top = 0.0
    for index, layer in enumerate(layers_of(study.log)):
        saturated = min(layer.bottom, DEEPEST, study.tested_depth) - max(top, study.log.water_depth)
        coarse = SOILS[layer.soil].group in ("sand", "gravel")
        if coarse and saturated >= _UNTESTED_THICKNESS and index not in study.tests.layer:
            spans.append(f"{top:g}–{layer.bottom:g}")
        top = layer.bottom
    return spans
