"""Worksheet functions on a catalogue of past earthquakes."""

from __future__ import annotations

import math
from dataclasses import replace

from eqres_xl.jobs.catalog import JOB
from eqres_xl.jobs.catalog.columns import MAGNITUDE
from eqres_xl.jobs.catalog.options import MIN_MAGNITUDE
from eqres_xl.spec.text import Text

from ..declare import Call, Example, Many, One, function
from ..job_function import job_function

_SELECTION = ("catalog", "site", "radius", "since", "until", "min_magnitude")
_REFINEMENTS = ("fit_count", "decluster", "avs30", "magnitude_column", "magnitude_conversion")

# The k-th of these has magnitude 7 - ln k, so its motion is a power of k and the line passes through all.
_ON_A_LINE = [
    ["year", "lat", "lon", "depth", "magnitude"],
    *([year, 35.0, 139.0, 50.0, 7 - math.log(k)] for k, year in enumerate((1901, 1950, 2000), 1)),
]
_RANK_AT_100_YEARS = -100 * math.log(0.99)
_BY_HAND = Text(
    "Three invented earthquakes under the site, whose motions lie on a line; worked from the equation.",
    "地震動が一直線に並ぶ、評価地点直下の架空の3地震。距離減衰式から直接計算した値。",
)
_DONOVAN = 1080 * math.exp(0.5 * 7) * (50 + 25) ** -1.32
_ALL_THREE = (_ON_A_LINE, "35,139", None, None, None, None)

CATALOG = job_function(
    "EQRES_CATALOG",
    Text(
        "The motion to expect at a site by return period, from a catalogue of past earthquakes.",
        "過去の地震のカタログから、評価地点の地震動の期待値を再現期間ごとに返します。",
    ),
    JOB,
    [*_SELECTION, "model", "return_periods", *_REFINEMENTS, "equations"],
    last=("read_as", "fit"),
    example=Example(
        (*_ALL_THREE, "donovan-pga", 100), _DONOVAN * _RANK_AT_100_YEARS**-0.5, _BY_HAND, at=(2, 2)
    ),
)
CATALOG_EVENTS = job_function(
    "EQRES_CATALOG_EVENTS",
    Text(
        "The earthquakes selected from a catalogue, with distance and motion at a site, strongest first.",
        "カタログから選んだ地震を、評価地点での震央距離・地震動とともに、地震動の大きい順に返します。",
    ),
    JOB,
    [*_SELECTION, "model", *_REFINEMENTS[1:], "equations"],
    last=("read_as",),
    example=Example((*_ALL_THREE, "donovan-pga"), _DONOVAN, _BY_HAND, at=(2, 6)),
    result="events",
)
CATALOG_SPECTRA = job_function(
    "EQRES_CATALOG_SPECTRA",
    Text(
        "The response spectra (Kanno et al. 2006, 5% damping) to expect at a site, from a catalogue.",
        "過去の地震のカタログから、評価地点の応答スペクトル（Kanno ほか 2006、減衰5%）の期待値を返します。",
    ),
    JOB,
    [*_SELECTION, "return_periods", *_REFINEMENTS],
    last=("read_as", "fit"),
    example=Example(
        (*_ALL_THREE, 100),
        10 ** (0.394 * (7 - math.log(_RANK_AT_100_YEARS)) - 0.00404 * 50 - math.log10(50) + 1.76),
        _BY_HAND,
        at=(2, 3),
    ),
    result="spectra",
)

_MAGNITUDES = replace(
    MAGNITUDE,
    key="magnitudes",
    minimum=-4,
    help=Text("A row or column of magnitudes.", "マグニチュードを並べた行または列。"),
)
_MIN_MAGNITUDE = replace(
    MIN_MAGNITUDE,
    default=None,
    help=Text(
        "Smaller magnitudes are left out. By default none is.",
        "この値未満は除外します。省略するとすべて使います。",
    ),
)
_NO_SPREAD = Text(
    "At least two different magnitudes are needed, at or above the least magnitude.",
    "マグニチュード下限以上に、異なる値が2つ以上必要です。",
)


@function(
    "EQRES_B_VALUE",
    Text(
        "The Gutenberg–Richter b-value of magnitudes, by maximum likelihood, allowing for their rounding.",
        "マグニチュードの並びから、グーテンベルク・リヒター則の b値を最尤法（刻み幅を補正）で求めます。",
    ),
    Many(_MAGNITUDES),
    One(_MIN_MAGNITUDE, optional=True),
    example=Example(
        ([[5.0], [5.1], [5.3], [6.2]],),
        math.log10(math.e) / (5.4 - 4.95),
        Text(
            "Utsu's formula: log10 e / (mean − (least − 0.05)).",
            "宇津の式: log10 e ÷（平均 −（下限 − 0.05））。",
        ),
    ),
)
def b_value(call: Call) -> float:
    from eqres_xl.hazard.catalog_statistics import gutenberg_richter

    magnitudes = call["magnitudes"]
    if call["min_magnitude"] is not None:
        magnitudes = magnitudes[magnitudes >= call["min_magnitude"] - 1e-9]
    b = gutenberg_richter(magnitudes, 1.0, magnitudes.min(initial=math.inf)).b
    if math.isnan(b):
        raise call.fail("magnitudes", _NO_SPREAD)
    return b
