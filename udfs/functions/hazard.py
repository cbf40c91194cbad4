"""Worksheet functions for hazard from sources, ground motion, intensity and mesh codes."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.hazard import JOB
from eqres_xl.spec import curves, hazard_results, sites, sources, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import KINDS
from eqres_xl.spec.intensity import NOT_AN_INTENSITY
from eqres_xl.spec.source_constants import APERIODICITY
from eqres_xl.spec.text import Text

from ..declare import Call, Each, Example, One, function, table
from ..job_function import PLACE_KEYS, job_function

_SOURCES = ("sources", "model", "equations", "truncation", "max_distance")
_LAST = (*PLACE_KEYS, "extra_sources")
_SITE = [["id", "lat", "lon"], ["A", 35.0, 139.0]]
_EVENT = [
    ["name", "rate", "lat", "lon", "depth", "magnitude"],
    ["E", -2 * math.log(0.99), 35.0, 139.0, 10.0, 7.0],
]
_MEDIAN = 1.41 * 10 ** (0.58 * 7 + 0.038 - 1.29 - math.log10(10 + 0.0028 * 10**3.5) - 0.02)
_BY_HAND = Text(
    "One invented earthquake under the site, whose median is exceeded once in 100 years; Si and Midorikawa's "
    "equation.",
    "評価地点直下の架空の1地震（中央値を100年に1回超過）。司・翠川式から直接計算した値。",
)
_INTENSITY_RULE = Text("I = 2.68 + 1.72 log PGV.", "I = 2.68 + 1.72 log PGV。")
_MESH_RULE = Text("Worked from JIS X 0410.", "JIS X 0410 の定義から計算した値。")

HAZARD = job_function(
    "EQRES_HAZARD",
    Text(
        "The surface motion at sites by return period, from the built-in Japan model or your own sources.",
        "内蔵の日本モデルまたは震源の表から、各地点の再現期間ごとの地表の揺れを返します。",
    ),
    JOB,
    ["sites", "return_periods", *_SOURCES],
    last=_LAST,
    example=Example((_SITE, 100, _EVENT), _MEDIAN, _BY_HAND, at=(2, 6), tolerance=1e-5),
    result="sites",
)
SITE_CURVE = job_function(
    "EQRES_SITE_CURVE",
    Text(
        "The hazard curves of sites, from the built-in Japan model or your own sources. The building "
        "functions take the result as their hazard table.",
        "内蔵の日本モデルまたは震源の表から、各地点のハザード曲線を返します。"
        "結果は建物の関数のハザード表として使えます。",
    ),
    JOB,
    ["sites", "levels", "years", *_SOURCES],
    last=_LAST,
    example=Example((_SITE, _MEDIAN, None, _EVENT), -math.log(0.99), _BY_HAND, at=(2, 4), tolerance=1e-5),
)
INTENSITY_PROBABILITY = job_function(
    "EQRES_INTENSITY_PROBABILITY",
    Text(
        "The chance that sites feel each JMA intensity or more within a number of years (by default 30).",
        "各地点が、対象年数（既定は30年）のうちに各震度以上の揺れに見舞われる確率を返します。",
    ),
    JOB,
    ["sites", "years", *_SOURCES],
    last=_LAST,
    example=Example((_SITE, 50, _EVENT, None, None, 0), 1 - 0.99**100, _BY_HAND, at=(2, 3)),
    result="intensity",
)
HAZARD_SOURCES = job_function(
    "EQRES_HAZARD_SOURCES",
    Text(
        "Each source's share of the hazard at sites, by return period, with its magnitude and distance.",
        "各地点のハザードに対する震源ごとの寄与率を、平均マグニチュード・平均距離とともに返します。",
    ),
    JOB,
    ["sites", "return_periods", *_SOURCES],
    last=_LAST,
    example=Example((_SITE, 100, _EVENT), 10.0, _BY_HAND, at=(2, 6)),
    result="by_source",
)


@function(
    "EQRES_GROUND_MOTION",
    Text(
        "A model's median motion from a point source, on its reference ground, in cm/s, cm/s² or cm.",
        "距離減衰式による、点震源からの地震動の中央値（式の基準地盤、cm/s・cm/s²・cm）を返します。",
    ),
    Each(replace(sources.MAGNITUDE, help=Text("On the model's scale.", "距離減衰式と同じ尺度の規模。"))),
    Each(
        Field(
            "distance",
            Text("Epicentral distance", "震央距離"),
            unit=units.KILOMETRES,
            help=Text("From the epicentre, over the surface.", "震央から地点までの距離。"),
            minimum=0,
            maximum=20_100,
        )
    ),
    Each(replace(sources.DEPTH, help=Text("Of the hypocentre.", "震源の深さ。"))),
    One(sources.MODEL, optional=True),
    Each(sources.KIND, optional=True),
    table(
        "equations",
        Text("Equations", "距離減衰式の表"),
        Text("Your own equations, with the header row.", "独自の距離減衰式の表（見出し行を含む）。"),
        optional=True,
    ),
    example=Example(
        (7, 0, 10), _MEDIAN, Text("Si and Midorikawa's equation.", "司・翠川式から直接計算した値。")
    ),
)
def ground_motion(call: Call) -> Floats:
    """Return each element's median motion, in the model's unit."""
    from eqres_xl.inputs.earthquakes.model_range import range_warning
    from eqres_xl.inputs.earthquakes.models import load_equations, requested_model

    equations = load_equations(call["equations"], call.findings)
    model = requested_model(call["model"], equations, call.constants, call.findings, call.place("model"))
    call.findings.check()
    assert model is not None
    magnitude = call["magnitude"]
    distance = call["distance"]
    depth = call["depth"]
    if warning := range_warning(model, magnitude, model.point_distance(distance, depth), depth):
        call.findings.warn(warning)
    kind = np.select([call["kind"] == choice.key for choice in KINDS], range(len(KINDS)))
    return model.median(magnitude, distance, depth, kind)


@function(
    "EQRES_INTENSITY",
    Text("JMA instrumental intensity from surface PGV.", "地表の最大速度から計測震度を返します。"),
    Each(replace(curves.PGV, positive=True)),
    example=Example((100,), 6.12, _INTENSITY_RULE),
)
def intensity(call: Call) -> Floats:
    from eqres_xl.hazard.intensity import intensity_of_pgv

    return intensity_of_pgv(call["pgv"], call.constants)


@function(
    "EQRES_INTENSITY_PGV",
    Text(
        "Surface PGV in cm/s at a JMA intensity. A class such as 6- gives the PGV at which it begins.",
        "震度に対応する地表の最大速度（cm/s）を返します。6弱などの震度階級には、その下限の値を返します。",
    ),
    Each(
        Field(
            "intensity",
            Text("JMA intensity", "震度"),
            "text",
            help=Text("A class such as 5+ or 6-, or a number.", "5強・6弱などの震度階級、または計測震度。"),
        )
    ),
    example=Example(("6弱",), 10 ** ((5.5 - 2.68) / 1.72), _INTENSITY_RULE),
)
def intensity_pgv(call: Call) -> Floats:
    from eqres_xl.hazard.intensity import parse_intensity, pgv_of_intensity

    values = np.array([parse_intensity(text) for text in call["intensity"]], dtype=float)
    for text in set(call["intensity"][np.isnan(values)]):
        call.reject(call["intensity"] == text, "intensity", NOT_AN_INTENSITY.format(value=text))
    return pgv_of_intensity(values, call.constants)


@function(
    "EQRES_MESH_CODE",
    Text(
        "The regional mesh code (JIS X 0410) of a place, as text.",
        "緯度・経度から地域メッシュコード（JIS X 0410）を文字列で返します。",
    ),
    Each(replace(sites.LAT, minimum=7, maximum=66)),
    Each(replace(sites.LON, minimum=100, maximum=179)),
    One(
        Field(
            "digits",
            Text("Digits", "桁数"),
            "integer",
            help=Text(
                "4 (80 km), 6 (10 km), 8 (1 km), 9, 10 (250 m, as J-SHIS uses) or 11.",
                "4（80 km）、6（10 km）、8（1 km）、9、10（250 m、J-SHIS と同じ）、11 のいずれか。",
            ),
            default=10,
        ),
        optional=True,
    ),
    example=Example((35.68, 139.77, 8), "53394611", _MESH_RULE),
)
def mesh_code(call: Call) -> Any:
    from eqres_xl.hazard.mesh import SIDES, mesh_codes

    if call["digits"] not in SIDES:
        raise call.fail(
            "digits", Text("Give 4, 6, 8, 9, 10 or 11.", "4・6・8・9・10・11 のいずれかを指定してください。")
        )
    return mesh_codes(call["lat"], call["lon"], int(call["digits"])).astype(str).astype(object)


@function(
    "EQRES_MESH_CENTER",
    Text(
        "The latitude and longitude of a mesh's centre, side by side.",
        "地域メッシュの中心の緯度と経度を、横に並べて返します。",
    ),
    Each(replace(sources.MESH, help=Text("A code of 4 to 11 digits.", "4〜11桁の地域メッシュコード。"))),
    example=Example(("5339",), 139.5, _MESH_RULE, at=(1, 2)),
)
def mesh_center(call: Call) -> Floats:
    from eqres_xl.hazard.mesh import mesh_cell

    centres = []
    bad_codes = set()
    for code in call["mesh"]:
        if cell := mesh_cell(code):
            centres.append(cell.centre)
        else:
            centres.append((np.nan, np.nan))
            bad_codes.add(code)
    for code in bad_codes:
        call.reject(call["mesh"] == code, "mesh", sources.NOT_A_MESH.format(value=code))
    return np.array(centres).reshape(-1, 2)


@function(
    "EQRES_BPT",
    Text(
        "The chance of a fault's next earthquake within a number of years, by the BPT renewal model.",
        "BPT分布（更新過程）による、今後の対象年数内の地震発生確率を返します。",
    ),
    Each(replace(sources.SOURCES["interval"], help=Text("Between earthquakes.", "地震の平均的な発生間隔。"))),
    Each(
        Field(
            "elapsed",
            Text("Years elapsed", "経過年数"),
            unit=units.YEARS,
            help=Text("Since the last earthquake.", "最新の地震からの年数。"),
            minimum=0,
            maximum=1e6,
        )
    ),
    Each(replace(hazard_results.YEARS, help=Text("From now.", "今後の年数。")), optional=True),
    Each(replace(sources.SOURCES["aperiodicity"], default=APERIODICITY.value), optional=True),
    example=Example(
        (8000, 28000),
        0.0311,
        Text(
            "J-SHIS's 2017 value for the Uemachi fault (NIED).",
            "J-SHIS 2017年版（防災科研）の上町断層帯の値。",
        ),
        tolerance=0.005,
    ),
)
def bpt(call: Call) -> Floats:
    from eqres_xl.hazard.recurrence import bpt_probability

    return bpt_probability(call["interval"], call["elapsed"], call["aperiodicity"], call["years"])
