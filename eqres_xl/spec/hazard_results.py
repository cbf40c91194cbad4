"""The options and results of hazard from sources."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import curves, intensity, units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import MEASURES
from eqres_xl.spec.text import Text

MAX_LEVELS = 200
MAX_RETURN_PERIODS = 50
MAX_CURVE_POINTS = 10_000_000
MAX_PAIRS = 100_000_000_000
MOST_SITES_EXPLAINED = 100
USUAL_PERIOD = 475.0

_PGV_LEVELS = (1, 1.5, 2, 3, 5, 7, 10, 12, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100, 120, 140, 170)
DEFAULT_LEVELS = {
    measure: tuple(round(level * factor, 2) for level in (*_PGV_LEVELS, 200.0, 250.0, 300.0, 400.0, 500.0))
    for measure, factor in {"pgv": 1.0, "pga": 10.0, "sa": 10.0, "pgd": 0.2}.items()
}

LEVELS = Field(
    "levels",
    Text("Levels of motion", "地震動の強さ"),
    "numbers",
    unit=units.MOTION,
    help=Text(
        "The surface motions at which to give the curve, such as 10,20. By default 29 levels, from 1 to "
        "500 cm/s for PGV and ten times that for PGA.",
        "ハザード曲線を求める地表の揺れ（例: 10,20）。既定は29点で、"
        "最大速度は 1〜500 cm/s、最大加速度はその10倍。",
    ),
    positive=True,
    minimum=1e-9,
    maximum=1e7,
)
RETURN_PERIODS = Field(
    "return_periods",
    Text("Return periods", "再現期間"),
    "numbers",
    unit=units.YEARS,
    help=Text("At which to give the motion, such as 100,475.", "地震動を求める再現期間（例: 100,475）。"),
    minimum=1.01,
    maximum=1e8,
    default=(100.0, USUAL_PERIOD, 1000.0, 2500.0),
)
YEARS = replace(
    curves.YEARS,
    label=Text("Period of the probabilities", "確率の対象年数"),
    help=Text("The period that the probabilities in the results cover.", "結果の超過確率を何年間で表すか。"),
    default=30.0,
)

SOURCE = Field(
    "source",
    Text("Source", "震源"),
    "text",
    help=Text("The name of the source, or of its group.", "震源、またはその分類の名前。"),
)
GROUP = Field(
    "group",
    Text("Group", "地震の分類"),
    "text",
    help=Text(
        "The Japan model's sources, grouped after the Earthquake Research Committee's evaluations. A fault "
        "zone, or a source of yours, is a group by itself.",
        "日本モデルの震源を、地震調査委員会の長期評価の区分にならってまとめたもの。"
        "個々の断層帯と利用者の震源は、それぞれが1つの分類です。",
    ),
)
SHARE = Field(
    "share",
    Text("Share", "寄与率"),
    "ratio",
    help=Text(
        "Of the annual rate at which the return period's motion is exceeded.",
        "その再現期間の揺れを超える年頻度のうち、この行の地震が占める割合。",
    ),
    digits=1,
)
MAGNITUDE = Field(
    "magnitude",
    Text("Mean magnitude", "平均マグニチュード"),
    help=Text("Weighted by the earthquakes' shares.", "寄与率で重み付けした平均。"),
    digits=1,
)
DISTANCE = Field(
    "distance",
    Text("Mean distance", "平均距離"),
    unit=units.KILOMETRES,
    help=Text("Shortest to the rupture, weighted by the shares.", "断層最短距離を寄与率で重み付けした平均。"),
    digits=0,
)
_FROM = Text("The band includes it.", "区分の下限（含む）。")
_BELOW = Text("Blank for none.", "区分の上限（含まない）。")
MAGNITUDE_FROM = Field(
    "magnitude_from", Text("Magnitude from", "マグニチュード（以上）"), help=_FROM, digits=1
)
MAGNITUDE_BELOW = Field(
    "magnitude_below", Text("Magnitude below", "マグニチュード（未満）"), help=_BELOW, digits=1
)
DISTANCE_FROM = Field(
    "distance_from", Text("Distance from", "距離・以上"), "number", units.KILOMETRES, _FROM, digits=0
)
DISTANCE_BELOW = Field(
    "distance_below", Text("Distance below", "距離・未満"), "number", units.KILOMETRES, _BELOW, digits=0
)

# The classes whose chances are given, by the instrumental intensity at which each begins.
CLASSES = dict(zip(intensity.BOUNDS[4:], intensity.CLASSES[5:], strict=True))


def bedrock(measure: str) -> Field:
    help = Text(
        "On the model's reference ground, before site amplification. The building assessment reads this.",
        "地盤増幅前の、距離減衰式の基準地盤での値。建物の評価にはこの列を使います。",
    )
    return replace(MEASURES[measure], help=help)


def surface(measure: str) -> Field:
    motion = MEASURES[measure]
    return Field(
        f"surface_{measure}",
        Text("Surface {m}", "地表の{m}").format(m=motion.label),
        unit=motion.unit,
        help=Text("The motion after site amplification.", "地盤増幅率を掛けた地表の揺れ。"),
    )


def at_period(measure: str, years: float) -> Field:
    motion = MEASURES[measure]
    period = f"{years:.10g}"
    return Field(
        f"{measure}_{period}",
        Text("{t}-year", "{t}年").format(t=period),
        unit=motion.unit,
        help=Text("Surface {m} at a return period of {t} years.", "再現期間 {t} 年の地表の{m}。").format(
            m=motion.label, t=period
        ),
        digits=1,
    )


def probability_within(years: float) -> Field:
    return replace(
        curves.PROBABILITY,
        label=Text("{t:g}-year exceedance probability", "{t:g}年超過確率").format(t=years),
        help=Text(
            "Of exceeding the motion at least once. Without renewal (BPT) sources, 1 − exp(−rate × years).",
            "その揺れを1回以上超える確率。更新過程（BPT）の震源がなければ 1 − exp(−年超過頻度 × 年数)。",
        ),
        digits=3,
    )


def reaching(bound: float) -> Field:
    label = CLASSES[bound].label
    return Field(
        "probability_" + label.en.replace(" ", "_"),
        Text("{c} or more", "{c}以上の確率").format(c=label),
        "ratio",
        help=Text("The chance of JMA intensity {c} or more.", "震度{c}以上となる確率。").format(c=label),
        digits=1,
    )
