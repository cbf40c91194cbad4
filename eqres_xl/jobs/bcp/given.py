"""The motion at the primary site: as the user gave it, and how often the sources produce it."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.hazard.conditional import Condition, Primary
from eqres_xl.hazard.curves import probability_of_rate, rate_of_return_period
from eqres_xl.hazard.intensity import parse_intensity, pgv_of_intensity
from eqres_xl.inputs.earthquakes.sources import follows_cycles
from eqres_xl.running.job import Request
from eqres_xl.spec.intensity import NOT_AN_INTENSITY
from eqres_xl.spec.text import BLANK, Text, join
from eqres_xl.tables.spelling import plain, quoted

MOTION_OPTIONS = ("pgv", "intensity", "return_period")
_LEAST_SIGMA = 0.01
_RARE_YEARS = 1e5
_LONGEST_YEARS = 1e9
_FAR_EPSILON = 3.0

_NO_MOTION = Text(
    "Give the shaking at the primary site in one of these ways: {places}. For example, an intensity of 6-.",
    "主地点の揺れを、次のいずれか1つで指定してください: {places}。例: 震度 6弱。",
)
_TWO_MOTIONS = Text(
    "The shaking at the primary site is also given by {other}. "
    "Give only one of PGV, intensity and return period.",
    "主地点の揺れは {other} でも指定されています。最大速度・震度・再現期間のうち1つだけを指定してください。",
)
_NO_EVENTS = Text(
    "No earthquake of the sources can shake the primary site. Check its position, and the sources' rates.",
    "主地点を揺らす地震が震源モデルにありません。主地点の位置と、震源の発生頻度を確認してください。",
)
_NO_SCATTER = Text(
    "Conditional hazard needs a ground-motion model with scatter, and {model} has almost none. "
    "Give it a sigma.",
    "条件付ハザードには、ばらつきのある距離減衰式が必要ですが、{model} にはほとんどありません。"
    "標準偏差を指定してください。",
)
_TOO_OFTEN = Text(
    "All the earthquakes together occur only once in {years:,.0f} years, "
    "so no motion has this return period. "
    "Give a longer one, or a PGV or intensity.",
    "すべての地震を合わせても {years:,.0f} 年に1回しか起きないため、この再現期間に対応する揺れはありません。"
    "より長い再現期間か、最大速度・震度を指定してください。",
)
_TOO_STRONG = Text(
    "The sources can hardly produce {pgv:,.4g} cm/s at the primary site: its return period is {years}. {tail}"
    "Check the motion and the amplification, and whether a nearby source is missing.",
    "主地点で {pgv:,.4g} cm/s となる揺れは、この震源モデルではほとんど起こりません（再現期間 {years}）。"
    "{tail}"
    "揺れと地盤増幅率の値、近くの震源の漏れがないかを確認してください。",
)
_FAR_TAIL = Text(
    "It lies {epsilon:,.1f} standard deviations above the earthquakes' medians, so the results rest on the "
    "far tail of the scatter. ",
    "地震の中央値を標準偏差の {epsilon:,.1f} 倍上回るため、結果はばらつきの裾に依存します。",
)
_SEVEN = Text(
    "7 is read as an instrumental intensity of 7.0. For the lower bound of class 7, write 6.5.",
    "「7」は計測震度 7.0 として読みました。"
    "震度7の下限を指定するには、6.5 または「震度7」と入力してください。",
)
_TOO_WEAK = Text(
    "The sources can hardly produce a motion as weak as {pgv:,.4g} cm/s at the primary site: it lies "
    "{epsilon:,.1f} standard deviations below the earthquakes' medians. Check the motion and its unit.",
    "主地点で {pgv:,.4g} cm/s という弱い揺れは、この震源モデルではほとんど起こりません"
    "（地震の中央値を標準偏差の {epsilon:,.1f} 倍下回ります）。揺れの値と単位を確認してください。",
)


class Given(NamedTuple):
    """The condition that the primary site has its motion, and how often it is exceeded."""

    condition: Condition
    rate: float  # a year, of exceeding the motion
    chance_in_30_years: float

    @property
    def return_period(self) -> float:
        return 1 / max(float(probability_of_rate(self.rate)), 1 / _LONGEST_YEARS)


def given_motion_options(request: Request) -> list[str]:
    """Return the keys of the options that give the motion.

    One that is given directly takes the place of those in a workbook's settings.
    """
    keys = [key for key in MOTION_OPTIONS if request.options[key] not in (None, "")]
    direct = [key for key in keys if not request.place(key).row]
    return direct or keys


def stated_pgv(request: Request) -> float | None:
    """Return the surface PGV in cm/s that the options state. None for a return period, or after an error."""
    options = request.options
    findings = request.findings
    keys = given_motion_options(request)
    if not keys:
        findings.error(_NO_MOTION.format(places=join(request.place(key).text for key in MOTION_OPTIONS)))
    for key in keys[1:]:
        findings.error(_TWO_MOTIONS.format(other=request.place(keys[0]).text), request.place(key))
    if "intensity" not in keys:
        return options["pgv"] if "pgv" in keys else None
    intensity = parse_intensity(options["intensity"])
    if intensity is None:
        findings.error(
            NOT_AN_INTENSITY.format(value=quoted(options["intensity"])), request.place("intensity")
        )
        return None
    if plain(options["intensity"]) == "7":
        findings.warn(_SEVEN, request.place("intensity"))
    return float(pgv_of_intensity(intensity, request.constants))


def condition_on(primary: Primary, pgv: float | None, request: Request) -> Given:
    """Condition on `pgv`, or else on the motion at the requested return period."""
    findings = request.findings
    shaking = primary.shaking
    if not len(shaking.events):
        raise findings.fail(_NO_EVENTS, request.place("primary"))
    if primary.sigma.min() < _LEAST_SIGMA:
        raise findings.fail(_NO_SCATTER.format(model=shaking.model.name), request.place("model"))
    if pgv is None:
        rate = float(rate_of_return_period(request.options["return_period"]))
        pgv = float(primary.motion_at([rate])[0])
        if pgv == 0:
            years = 1 / probability_of_rate(shaking.events.rate.sum())
            raise findings.fail(_TOO_OFTEN.format(years=years), request.place("return_period"))
    else:
        rate = primary.rate_at(pgv)
    if follows_cycles(request, shaking):
        chance = float(primary.chance_within(30, pgv))
    else:
        chance = float(probability_of_rate(rate, 30))
    given = Given(primary.given(pgv), rate, chance)
    warning = _unlikely_motion_warning(given)
    if warning:
        findings.warn(warning)
    return given


def _unlikely_motion_warning(given: Given) -> Text | None:
    """Return a warning if the sources can hardly produce so weak or so strong a motion."""
    condition = given.condition
    period = given.return_period
    epsilon = float(condition.weight @ condition.epsilon)
    if epsilon < -_FAR_EPSILON:
        return _TOO_WEAK.format(pgv=condition.motion, epsilon=-epsilon)
    in_far_tail = epsilon > _FAR_EPSILON
    is_rare = epsilon > 0 and period > _RARE_YEARS
    if not in_far_tail and not is_rare:
        return None
    years = Text("{y:,.0f} years", "{y:,.0f} 年")
    if period > 0.999 * _LONGEST_YEARS:
        years = Text("over {y:,.0f} years", "{y:,.0f} 年超")
    tail = _FAR_TAIL.format(epsilon=epsilon) if in_far_tail else BLANK
    return _TOO_STRONG.format(pgv=condition.motion, years=years.format(y=period), tail=tail)
