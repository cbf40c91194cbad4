"""What a user should know before relying on the analysis of a catalogue."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from eqres_xl.hazard.catalog_statistics import magnitude_bins
from eqres_xl.hazard.extent import circle
from eqres_xl.inputs.earthquakes.model_range import range_warning
from eqres_xl.jobs.catalog.estimates import EXTRAPOLATION_LIMIT, Analysis, Estimate
from eqres_xl.jobs.catalog.options import LEAST_FIT_COUNT
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.jobs.catalog.wording import describe_catalog, extent_text, years_text
from eqres_xl.running.job import Request
from eqres_xl.spec.text import Text, join

_MANY = 100  # earthquakes; with fewer, a catalogue's edges and its fullest magnitude say little
_SPECTRUM_MODEL = "kanno-sa"
_GAPS = Text(
    "The catalogue has no record of {years}; that time is not counted as observed.",
    "カタログには {years} 年の記録がないため、その期間は観測年数に含めていません。",
)
_SHORTER = Text(
    "The catalogue covers only {first} to {last} of the years asked for; the rest count for nothing.",
    "指定期間のうち記録があるのは {first}～{last} 年だけのため、それ以外は観測年数に含めていません。",
)
_TRUSTED = Text(
    "The catalogue's earthquakes run from {first} to {last}. The years asked for beyond them are counted as "
    "observed, with no earthquake.",
    "カタログの地震は {first}～{last} 年のものです。"
    "その外側の指定期間は、地震がなかった期間として観測年数に含めました。",
)
_EDGE = Text(
    "The radius reaches beyond the catalogue's extent ({extent}). Earthquakes out there may be missing.",
    "対象半径がカタログの範囲（{extent}）の外に及んでいます。範囲外の地震が抜けている可能性があります。",
)
_UNEVEN = Text(
    "The first half of the time observed has {early:,} earthquakes and the second {late:,}. Unless "
    "aftershocks explain it, the record is incomplete and the rates too low: "
    "narrow the years, or raise the least magnitude.",
    "対象地震は観測期間の前半に {early:,} 個、後半に {late:,} 個と偏っています。余震によるものでなければ、"
    "記録の漏れで頻度を過小評価しています。期間を絞るか、マグニチュード下限を上げてください。",
)
_INCOMPLETE = Text(
    "Earthquakes are most numerous at magnitude {mode:.1f}, so smaller ones are probably missing and the "
    "b-value too low. Raise the least magnitude.",
    "地震数がマグニチュード {mode:.1f} で最も多く、それより小さい地震には漏れがあるとみられます。"
    "b値が小さく出るため、マグニチュード下限を上げてください。",
)
_FEW = Text(
    "The line rests on only {n} earthquakes, and is very uncertain.",
    "回帰に使った地震が {n} 個しかなく、結果の不確かさは非常に大きくなります。",
)
_POOR_FIT = Text(
    "At the rate of the strongest motion, {strongest:.3g}, the line gives {fitted:.3g}. The points do not "
    "lie on a line: look at the figure of the regression, and try another number of earthquakes in the fit.",
    "最大の地震動 {strongest:.3g} に対し、同じ頻度での回帰線の値は {fitted:.3g} で、"
    "点が直線に乗っていません。回帰線の図を確認し、回帰に使う地震数を変えて比べてください。",
)
_BEYOND = Text(
    "Return periods over the {years:.0f} years observed are extrapolated. The line does not level off, and "
    "knows nothing of earthquakes that have not occurred in that time.",
    "観測年数（{years:.0f}年）を超える再現期間の値は外挿です。回帰線は頭打ちにならず、"
    "この期間に起きていない地震も反映されません。",
)
_RUNAWAY = Text(
    "With {models}, the line reaches over 10 times the strongest motion in the record. Do not rely on that.",
    "{models} では、回帰線の値が記録中で最大の地震動の10倍を超えています。その再現期間の値は信頼できません。",
)
_WITHHELD = Text(
    "Values are withheld at {periods} years ({models}). That is over {far} times the {years:.3g} years "
    "observed, and either the record is under {far} years long or the line is over {far} times the strongest "
    "motion in it. Use a longer catalogue, or the hazard job.",
    "再現期間 {periods} 年の値（{models}）は示しません。観測年数（{years:.3g}年）の{far}倍を超えており、"
    "記録が{far}年に満たないか、回帰線の値が記録中で最大の地震動の{far}倍を超えるためです。"
    "より長期間のカタログか、ハザード評価を使ってください。",
)
_IMPOSSIBLE = Text(
    "Values are withheld at {periods} years ({models}): there the line passes what the ground can physically "
    "do. Use fewer earthquakes in the fit, a shorter return period, or the hazard job.",
    "再現期間 {periods} 年の値（{models}）は示しません。回帰線が物理的に起こりえない大きさに達するためです。"
    "回帰に使う地震数を減らすか、再現期間を短くするか、ハザード評価を使ってください。",
)
_IMPOSSIBLE_EVENT = Text(
    "{model} gives an earthquake of the catalogue a motion above {greatest:,g}, which is physically "
    "impossible. Check the equation, and that earthquake's magnitude and place.",
    "{model} では、カタログの地震の地震動が {greatest:,g} を超え、物理的に起こりえない大きさになります。"
    "式の係数と、その地震のマグニチュード・位置を確認してください。",
)
_FLATTENED = Text(
    "With {models}, a few earthquakes stand far above the rest, so the line's slope is held to {slope:g}. "
    "The record is too sparse to fix the rare motions, which may be out by several times.",
    "{models} では、少数の地震の地震動が突出しているため、回帰線の傾きを {slope:g} に抑えました。"
    "記録が少なく、まれな地震動の値には数倍の誤差がありえます。",
)
_NO_DEPTH = Text(
    "{n:,} of the earthquakes selected have no depth, and are taken to be {depth:g} km deep.",
    "対象地震のうち {n:,} 個は深さが不明のため、{depth:g} km としました。",
)
_NO_SITE_TERM = Text(
    "There is no rule for AVS30 in {models}, so it is ignored there.",
    "{models} には AVS30 による補正式がないため、補正していません。",
)
_AT_SURFACE = Text(
    "The motions include the site's amplification. In a building assessment on this curve, leave the "
    "amplification and AVS30 blank.",
    "地震動は地盤増幅を含む値です。このハザード曲線で建物を評価するときは、"
    "地盤増幅率と AVS30 を空欄にしてください。",
)
_METHOD = Text(
    "Each earthquake is a point source with its median motion. Scatter and the size of ruptures are left "
    "out, so within the time observed the values tend to be lower than those of a source model.",
    "各地震を点震源とし、距離減衰式の中央値を使っています。ばらつきと断層の広がりを考慮しないため、"
    "観測期間内の再現期間では震源モデルによる評価より小さくなる傾向があります。",
)


def notes(analysis: Analysis) -> list[Text]:
    source = analysis.selection.source
    return [describe_catalog(source), *source.notes, _METHOD]


def warnings(analysis: Analysis, request: Request) -> Iterator[Text]:
    """Yield the warnings about the record, the frequency lines and the equations, in that order."""
    yield from _year_warnings(analysis.selection, request)
    yield from _completeness_warnings(analysis.selection)
    yield from _withheld_warnings(analysis)
    yield from _line_warnings(analysis)
    yield from _input_warnings(analysis, request)
    for estimate in analysis.estimates:
        warning = outside_range(analysis, estimate)
        if warning:
            yield warning


def outside_range(analysis: Analysis, estimate: Estimate) -> Text | None:
    """Warn of fitted earthquakes outside the equation's range. The others do not bear on the result."""
    fitted = estimate.strongest_first[: estimate.line.fitted]
    magnitude, epicentral, depth, _ = np.array(analysis.sources)[:, fitted]
    distance = estimate.model.point_distance(epicentral, depth)
    warning = range_warning(estimate.model, magnitude, distance, depth)
    if not warning:
        return None
    return Text("In the fit, {warning}", "回帰に使った{warning}").format(warning=warning)


def _year_warnings(selection: Selection, request: Request) -> Iterator[Text]:
    """Warn where the years observed differ from those asked for, or from those of the earthquakes."""
    start, end, gaps = selection.coverage
    if len(gaps):
        yield _GAPS.format(years=years_text(gaps))
    first_observed = math.floor(start)
    last_observed = math.ceil(end) - 1
    since = request.options["since"]
    until = request.options["until"]
    if (since is not None and since < first_observed) or (until is not None and until > last_observed):
        yield _SHORTER.format(first=first_observed, last=last_observed)
    first_event, last_event = selection.source.events.year[[0, -1]]
    if first_observed < first_event or last_observed > last_event:
        yield _TRUSTED.format(first=first_event, last=last_event)


def _completeness_warnings(selection: Selection) -> Iterator[Text]:
    """Warn of signs that earthquakes are missing: in space, in time, or at small magnitudes."""
    events = selection.events
    extent = selection.extent
    # The margin allows for the space between a catalogue's outermost earthquakes and its true edge.
    within = extent.circles_globe or extent.contains(*circle(*selection.site, 0.9 * selection.radius)).all()
    if len(selection.source.events) >= _MANY and not within:
        yield _EDGE.format(extent=extent_text(extent))

    early = int(np.count_nonzero(selection.coverage.elapsed(events.time) < selection.coverage.years / 2))
    late = len(events) - early
    beyond_chance = abs(late - early) > 3 * math.sqrt(len(events))
    if max(early, late) > 2 * min(early, late) and beyond_chance:
        yield _UNEVEN.format(early=early, late=late)

    magnitudes, counts = magnitude_bins(events.magnitude)
    mode = int(np.argmax(counts))
    beyond_chance = counts[mode] - counts[0] > 2 * math.sqrt(counts[mode] + counts[0])
    if len(events) >= _MANY and mode > 1 and beyond_chance:
        yield _INCOMPLETE.format(mode=magnitudes[mode])


def _withheld_warnings(analysis: Analysis) -> Iterator[Text]:
    """Say why values are blank, and which equation gives an earthquake an impossible motion."""
    rates = analysis.rates
    for is_withheld, message in ((Estimate.is_impossible, _IMPOSSIBLE), (Estimate.is_unfounded, _WITHHELD)):
        withheld = {estimate.model.name: is_withheld(estimate, rates) for estimate in analysis.estimates}
        if analysis.spectral:
            by_period = [is_withheld(estimate, rates) for estimate in analysis.spectral]
            withheld[_SPECTRUM_MODEL] = np.any(by_period, axis=0)
        models = [name for name, mask in withheld.items() if mask.any()]
        if models:
            periods = analysis.return_periods[np.any(list(withheld.values()), axis=0)]
            yield message.format(
                models=join(models),
                periods=join(f"{period:g}" for period in periods),
                years=analysis.selection.coverage.years,
                far=EXTRAPOLATION_LIMIT,
            )
    for estimate in analysis.estimates:
        if estimate.line.ranked[0] > estimate.greatest:
            yield _IMPOSSIBLE_EVENT.format(model=estimate.model.name, greatest=estimate.greatest)


def _line_warnings(analysis: Analysis) -> Iterator[Text]:
    """Warn where a frequency line rests on little, fits badly or is read beyond the record."""
    line = analysis.estimates[0].line
    if line.fitted < LEAST_FIT_COUNT:
        yield _FEW.format(n=line.fitted)
    strongest = line.ranked[0]
    on_line = float(line.motion_at(line.rates[0]))
    if not 0.5 < on_line / strongest < 2:
        yield _POOR_FIT.format(strongest=strongest, fitted=on_line)
    if (analysis.rates < line.rates[0]).any():
        yield _BEYOND.format(years=analysis.selection.coverage.years)
    flattened = [estimate for estimate in analysis.estimates if estimate.line.flattened]
    if flattened:
        models = join(estimate.model.name for estimate in flattened)
        yield _FLATTENED.format(models=models, slope=flattened[0].line.slope)
    runaway = []
    for estimate in analysis.estimates:
        if (estimate.motion_at(analysis.rates) > EXTRAPOLATION_LIMIT * estimate.line.ranked[0]).any():
            runaway.append(estimate.model.name)
    if runaway:
        yield _RUNAWAY.format(models=join(runaway))


def _input_warnings(analysis: Analysis, request: Request) -> Iterator[Text]:
    """Say what the equations were given for missing depths, and what they made of AVS30."""
    no_depth = np.isnan(analysis.selection.events.depth)
    if no_depth.any():
        yield _NO_DEPTH.format(n=no_depth.sum(), depth=analysis.sources.depth[no_depth][0])
    if not request.options["avs30"]:
        return
    without_rule = [estimate.model.name for estimate in analysis.estimates if not estimate.model.site_term]
    if without_rule:
        yield _NO_SITE_TERM.format(models=join(without_rule))
    if analysis.estimates[0].model.site_term:
        yield _AT_SURFACE
