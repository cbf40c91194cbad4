"""What a user should know before relying on the analysis of a catalogue."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from eqres_xl.hazard.catalog_statistics import magnitude_bins
from eqres_xl.hazard.extent import circle
from eqres_xl.inputs.earthquakes.model_range import range_warning
from eqres_xl.jobs.catalog.estimates import FAR, Analysis, Estimate
from eqres_xl.jobs.catalog.options import LEAST_FIT_COUNT
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.jobs.catalog.wording import describe_catalog, extent_text, years_text
from eqres_xl.running.job import Request
from eqres_xl.spec.text import Text, join

_MANY = 100  # earthquakes; with fewer, a catalogue's edges and its fullest magnitude say little
_SPECTRA = "kanno-sa"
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


def warnings(analysis: Analysis, request: Request) -> list[Text]:
    selection = analysis.selection
    found = [*_of_years(selection, request), *_of_completeness(selection)]
    found += [*_of_withheld(analysis), *_of_motions(analysis, request)]
    return [*found, *filter(None, (outside_range(analysis, estimate) for estimate in analysis.estimates))]


def outside_range(analysis: Analysis, estimate: Estimate) -> Text | None:
    """Of the earthquakes fitted; the others do not bear on the result."""
    fitted = estimate.strongest_first[: estimate.line.fitted]
    magnitude, epicentral, depth, _ = np.array(analysis.sources)[:, fitted]
    found = range_warning(estimate.model, magnitude, estimate.model.point_distance(epicentral, depth), depth)
    return Text("In the fit, {found}", "回帰に使った{found}").format(found=found) if found else None


def _of_years(selection: Selection, request: Request) -> Iterator[Text]:
    start, end, gaps = selection.coverage
    if len(gaps):
        yield _GAPS.format(years=years_text(gaps))
    first, last = selection.source.events.year[[0, -1]]
    since, until = request.options["since"], request.options["until"]
    covered = {"first": math.floor(start), "last": math.ceil(end) - 1}
    if (since is not None and since < covered["first"]) or (until is not None and until > covered["last"]):
        yield _SHORTER.format(**covered)
    if covered["first"] < first or covered["last"] > last:
        yield _TRUSTED.format(first=first, last=last)


def _of_completeness(selection: Selection) -> Iterator[Text]:
    events, extent = selection.events, selection.extent
    # The margin allows for the space between a catalogue's outermost earthquakes and its true edge.
    within = extent.circles_globe or extent.contains(*circle(*selection.site, 0.9 * selection.radius)).all()
    if len(selection.source.events) >= _MANY and not within:
        yield _EDGE.format(extent=extent_text(extent))
    early = int(np.count_nonzero(selection.coverage.elapsed(events.time) < selection.coverage.years / 2))
    late = len(events) - early
    if max(early, late) > 2 * min(early, late) and abs(late - early) > 3 * math.sqrt(len(events)):
        yield _UNEVEN.format(early=early, late=late)
    magnitudes, counts = magnitude_bins(events.magnitude)
    mode = int(np.argmax(counts))
    if (
        len(events) >= _MANY
        and mode > 1
        and counts[mode] - counts[0] > 2 * math.sqrt(counts[mode] + counts[0])
    ):
        yield _INCOMPLETE.format(mode=magnitudes[mode])


def _of_withheld(analysis: Analysis) -> Iterator[Text]:
    years = analysis.selection.coverage.years
    for reason, message in ((Estimate.is_impossible, _IMPOSSIBLE), (Estimate.is_unfounded, _WITHHELD)):
        withheld = {e.model.name: reason(e, analysis.rates) for e in analysis.estimates}
        if analysis.spectral:
            withheld[_SPECTRA] = np.any([reason(e, analysis.rates) for e in analysis.spectral], axis=0)
        if models := [name for name, blank in withheld.items() if blank.any()]:
            periods = analysis.return_periods[np.any(list(withheld.values()), axis=0)]
            listed = join(f"{period:g}" for period in periods)
            yield message.format(models=join(models), periods=listed, years=years, far=FAR)
    for estimate in analysis.estimates:
        if estimate.line.ranked[0] > estimate.greatest:
            yield _IMPOSSIBLE_EVENT.format(model=estimate.model.name, greatest=estimate.greatest)


def _of_motions(analysis: Analysis, request: Request) -> Iterator[Text]:
    line, years = analysis.estimates[0].line, analysis.selection.coverage.years
    if line.fitted < LEAST_FIT_COUNT:
        yield _FEW.format(n=line.fitted)
    strongest, fitted = line.ranked[0], float(line.motion_at(line.rates[0]))
    if not 0.5 < fitted / strongest < 2:
        yield _POOR_FIT.format(strongest=strongest, fitted=fitted)
    if (analysis.rates < line.rates[0]).any():
        yield _BEYOND.format(years=years)
    if flattened := [estimate for estimate in analysis.estimates if estimate.line.flattened]:
        yield _FLATTENED.format(models=join(e.model.name for e in flattened), slope=flattened[0].line.slope)
    if runaway := [
        e.model.name
        for e in analysis.estimates
        if (e.motion_at(analysis.rates) > FAR * e.line.ranked[0]).any()
    ]:
        yield _RUNAWAY.format(models=join(runaway))
    unknown = np.isnan(analysis.selection.events.depth)
    if unknown.any():
        yield _NO_DEPTH.format(n=unknown.sum(), depth=analysis.sources.depth[unknown][0])
    if request.options["avs30"]:
        if lacking := [
            estimate.model.name for estimate in analysis.estimates if not estimate.model.site_term
        ]:
            yield _NO_SITE_TERM.format(models=join(lacking))
        if analysis.estimates[0].model.site_term:
            yield _AT_SURFACE
