"""What `--scenario` asks for: sources, named earthquakes, or hypocentres with their magnitudes."""

from __future__ import annotations

import difflib
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.japan import source_group
from eqres_xl.hazard.motion import nearest_distances
from eqres_xl.hazard.scaling import scaled_ruptures
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.model_range import range_warning
from eqres_xl.inputs.earthquakes.named_earthquakes import Earthquake, named_earthquakes
from eqres_xl.running.job import Request
from eqres_xl.spec import sites, sources
from eqres_xl.spec.constants import Assumption
from eqres_xl.spec.ground_motion import CRUSTAL, KINDS
from eqres_xl.spec.source_constants import FINITE_FROM, RUPTURE_ASPECT
from eqres_xl.spec.text import BLANK, LANGS, SENTENCES, Text, Words, join, say
from eqres_xl.tables.cells import CellError, parse_value
from eqres_xl.tables.spelling import clean, plain, quoted

_NEEDED = (sites.LAT, sites.LON, sources.DEPTH, sources.MAGNITUDE)
_OPTIONAL = (sources.KIND, sources.STRIKE, sources.DIP)
MAX_SCENARIOS = 20
_MOST_SUGGESTED = 8
_SUGGESTED_SOURCES = ("Nankai Trough earthquakes", "Uemachi fault zone")

_POINT_NAME = Text(
    "M{m:g} at {lat:g}, {lon:g}, {depth:g} km deep", "M{m:g}（緯度 {lat:g}、経度 {lon:g}、深さ {depth:g} km）"
)
_NO_SUCH_SOURCE = Text(
    '"{name}" does not name one source within reach of these buildings. Choose one such as: {names}. Or name '
    "an earthquake ({earthquakes} and others), or give LAT,LON,DEPTH,MAGNITUDE[,TYPE[,STRIKE[,DIP]]].",
    "「{name}」では、これらの建物に届く震源を1つに特定できません。候補: {names}。"
    "地震の名前（{earthquakes} など）や、"
    "「緯度,経度,深さ,マグニチュード[,地震タイプ[,走向[,傾斜角]]]」でも指定できます。",
)
_TOO_MANY = Text("Give at most {n} scenarios.", "想定地震は {n} 個以内で指定してください。")
_TOO_FAR = Text(
    "This earthquake is too far off to damage any building. Check its latitude and longitude.",
    "この地震は遠すぎて、どの建物にも届きません。緯度・経度を確認してください。",
)
_NAMED_TOO_FAR = Text(
    "{name} is more than {km:g} km, the cut-off distance, from every building. Choose another scenario.",
    "{name}は、どの建物からも打ち切り距離（{km:g} km）より離れています。別の想定地震を指定してください。",
)
_SEVERAL = Text(
    "This source has {n:,} possible ruptures, M{low:.1f} to M{high:.1f}, which are weighted by their rates.",
    "この震源には M{low:.1f}〜M{high:.1f} の {n:,} 通りの地震があり、発生頻度で重み付けしています。",
)
_NOT_THAT_ONE = Text(
    '"{source}" mixes the ruptures that the model expects next, Mw {low:.1f} to {high:.1f}. It is not the '
    'earthquake of Mw {m:.1f} that happened there: for that, give the scenario "{name}".',
    "「{source}」は、モデルが今後に想定する Mw {low:.1f}〜{high:.1f} の地震を発生頻度で重み付けしたものです。"
    "実際に起きた Mw {m:.1f} の地震を評価するには、想定地震に「{name}」を指定してください。",
)
_WHOLE_FAULT = Text(
    'For the rupture of Mw {m:.1f} alone, give "{name}".',
    "Mw {m:.1f} の地震だけを評価するには「{name}」を指定してください。",
)
_NAMED = Text("Mw {m:g}. {origin}", "Mw {m:g}。{origin}")
_PLANE = Text(
    "The rupture is a plane through the hypocentre, {length:.0f} km long and {width:.0f} km wide, with a dip "
    "of {dip:g}°.",
    "震源を通る長さ {length:.0f} km、幅 {width:.0f} km、傾斜角 {dip:g}° の断層面としています。",
)
_STRIKE = Text("Its strike is {strike:g}°.", "走向は {strike:g}° です。")
_NO_STRIKE = Text(
    "No strike is given, so the results mix {n} directions of the rupture. Near it the direction matters: "
    "add the type and strike after the magnitude, as in 34.6,135.04,16,6.9,crustal,50.",
    "走向の指定がないため、{n} 方向の断層面を等確率で重ね合わせています。震源の近くでは向きによって結果が"
    "大きく変わります。マグニチュードに続けて地震タイプと走向を指定してください"
    "（例: 34.6,135.04,16,6.9,地殻内,50）。",
)
_SCALING = Text("Rupture area of the scenario", "想定地震の断層面積の経験式")
_READ = Text("Read in a public implementation.", "公開された実装で確認。")
_RUPTURE = Text("Rupture of the scenario", "想定地震の断層面")


class Scenario(NamedTuple):
    name: Words
    shaking: Shaking  # its events' rates sum to 1
    note: Text = BLANK  # what its ruptures are


class _Sources(NamedTuple):
    """One source, or a group of them."""

    name: Words
    numbers: tuple[int, ...]


class Hypocentre(NamedTuple):
    point: EventSet
    strike: float | None
    dip: float | None


def read_scenarios(request: Request) -> list[Hypocentre | str]:
    """Return each scenario asked for, as a hypocentre or a name. Errors go into the findings."""
    typed = request.options["scenario"] or ""
    parts = [part.strip() for part in re.split(r"[;；\n]", typed) if part.strip()]
    if len(parts) >= len(_NEEDED) and re.fullmatch(r"[-+]?[\d.]+", clean(parts[0])):
        parts = [typed]  # one hypocentre, with semicolons between its numbers
    parts = list(dict.fromkeys(parts))
    if len(parts) > MAX_SCENARIOS:
        request.findings.error(_TOO_MANY.format(n=MAX_SCENARIOS), request.place("scenario"))
    return [_hypocentre(request, part) or part for part in parts]


def _hypocentre(request: Request, text: str) -> Hypocentre | None:
    """Read a scenario's numbers. Return None if it is not given as numbers, or if they have an error."""
    parts = re.split(r"\s*[,;、]\s*", clean(text))
    fields = (*_NEEDED, *_OPTIONAL)
    if not len(_NEEDED) <= len(parts) <= len(fields) or not re.match(r"[-+]?\d", parts[0]):
        return None
    if "" in parts[: len(_NEEDED)]:
        return None
    typed = {field: part for field, part in zip(fields, parts, strict=False) if part}
    values = {}
    for field, part in typed.items():
        try:
            values[field.key] = parse_value(field, part)
        except CellError as error:
            message = join([field.label, error.message], Text(": ", ": "))
            request.findings.error(message, request.place("scenario"))
    if len(values) < len(typed):
        return None
    lat, lon, depth, magnitude = (values[field.key] for field in _NEEDED)
    kinds = [choice.key for choice in KINDS]
    kind = kinds.index(values.get("kind", sources.KIND.default))
    name = _POINT_NAME.format(m=magnitude, lat=lat, lon=lon, depth=depth)
    point = EventSet.points(1.0, lat, lon, depth, magnitude, kind, names=[name])
    return Hypocentre(point, strike=values.get("strike"), dip=values.get("dip"))


def choose_scenarios(
    request: Request, asked: Sequence[Hypocentre | str], shaking: Shaking, lat: Floats, lon: Floats
) -> list[Scenario]:
    """Return the shaking of each scenario, for buildings at (lat, lon), under the model of `shaking`.

    Raise InputError for a name that fits no one earthquake, and for an earthquake that reaches no building.
    """
    typed = request.options["scenario"]
    if len(asked) > 1 and typed in shaking.events.names:
        asked = [typed]  # a source of the user's, with a semicolon in its name
    return [_choose(request, scenario, shaking, lat, lon) for scenario in asked]


def _choose(
    request: Request, asked: Hypocentre | str, shaking: Shaking, lat: Floats, lon: Floats
) -> Scenario:
    if isinstance(asked, Hypocentre):
        scenario = _of_hypocentre(request, asked, shaking)
        too_far = _TOO_FAR
    else:
        match = _find(request, asked, shaking.events)
        if isinstance(match, _Sources):
            return _of_source(request, match, shaking)
        scenario = _of_earthquake(request, match, shaking)
        too_far = _NAMED_TOO_FAR.format(name=match.name, km=shaking.max_distance)
    events = scenario.shaking.events
    place = request.place("scenario")
    distance = nearest_distances(events, lat, lon, shaking.model.distance).min(keepdims=True)
    if distance[0] > shaking.max_distance:
        raise request.findings.fail(too_far, place)
    warning = range_warning(shaking.model, events.magnitude[:1], distance, events.depth[:1])
    if warning:
        request.findings.warn(join([scenario.name, warning], Text(": ", ": ")), place)
    return scenario


def _of_hypocentre(request: Request, hypocentre: Hypocentre, shaking: Shaking) -> Scenario:
    """A small earthquake with no strike or dip is a point. Any other is a plane, sized by its magnitude."""
    point, strike, dip = hypocentre
    constants = request.constants
    name = point.names[0]
    if strike is None and dip is None and point.magnitude[0] < constants[FINITE_FROM]:
        return Scenario(name, shaking.of(point))
    ruptures = scaled_ruptures(point, aspect=constants[RUPTURE_ASPECT], strike=strike, dip=dip)
    law = "Wells & Coppersmith (1994)" if point.kind[0] == CRUSTAL else "Strasser et al. (2010)"
    constants.cite(Assumption("scenario:scaling", _SCALING, law, "public", _READ))
    plane = ruptures.patches
    note = _PLANE.format(length=plane.length[0], width=plane.width[0], dip=plane.dip[0])
    if strike is None:
        request.findings.warn(_NO_STRIKE.format(n=len(ruptures)), request.place("scenario"))
    else:
        note = join([note, _STRIKE.format(strike=strike)], SENTENCES)
    return Scenario(name, shaking.of(ruptures), note)


def _of_earthquake(request: Request, earthquake: Earthquake, shaking: Shaking) -> Scenario:
    note = _NAMED.format(m=earthquake.event.magnitude[0], origin=earthquake.origin)
    request.constants.cite(
        Assumption("scenario:rupture", _RUPTURE, earthquake.name.en, earthquake.status, note)
    )
    return Scenario(earthquake.name, shaking.of(earthquake.event), note)


def _of_source(request: Request, source: _Sources, shaking: Shaking) -> Scenario:
    """The scenario is a mixture of the source's ruptures, weighted by their rates."""
    name = source.name
    chosen = shaking.events.take(np.isin(shaking.events.source, source.numbers))
    weight = chosen.rate if chosen.rate.any() else np.ones(len(chosen))
    low = chosen.magnitude.min()
    high = chosen.magnitude.max()
    notes = []
    if len(chosen) > 1:
        notes.append(_SEVERAL.format(n=len(chosen), low=low, high=high))
    for named in named_earthquakes():
        if not isinstance(name, Text) or name.en != named.source:
            continue
        magnitude = named.event.magnitude[0]
        if not named.in_model:
            warning = _NOT_THAT_ONE.format(source=name, low=low, high=high, m=magnitude, name=named.name)
            request.findings.warn(warning, request.place("scenario"))
        elif low < magnitude:
            notes.append(_WHOLE_FAULT.format(m=magnitude, name=named.name))
    mixture = replace(chosen, rate=weight / weight.sum())
    return Scenario(name, shaking.of(mixture), join(notes, SENTENCES))


def _find(request: Request, typed: str, events: EventSet) -> _Sources | Earthquake:
    """Find what a name means, by a whole name in either language or by a part that no other name has.

    Sources come first, then named earthquakes, then groups of sources.
    """
    wanted = plain(typed)
    singles = [_Sources(events.names[number], (number,)) for number in np.unique(events.source).tolist()]
    source_names = _spellings(singles)
    same_name = {source for name, source in source_names if name == wanted}
    if len(same_name) == 1:
        return same_name.pop()
    containing = {source for name, source in source_names if wanted and wanted in name}
    if len(containing) == 1:
        return containing.pop()

    def fits(name: str) -> bool:
        """A part of a name counts only where no source has it."""
        if containing or not wanted:
            return name == wanted
        return wanted in name

    earthquakes = set()
    for earthquake in named_earthquakes():
        if any(fits(plain(name)) for name in (*earthquake.name, *earthquake.aliases)):
            earthquakes.add(earthquake)
    if len(earthquakes) == 1:
        return earthquakes.pop()
    groups = {group for name, group in _spellings(_groups(singles)) if fits(name)}
    if len(groups) == 1:
        return groups.pop()

    suggested = [source for source in singles if source in containing]
    if not suggested:
        by_name = dict(source_names)
        suggested = [by_name[name] for name in difflib.get_close_matches(wanted, by_name, 6, 0.5)]
    raise request.findings.fail(_no_such_source(typed, suggested or singles), request.place("scenario"))


def _groups(singles: Sequence[_Sources]) -> list[_Sources]:
    members: dict[Words, list[int]] = {}
    for source in singles:
        members.setdefault(source_group(source.name), []).extend(source.numbers)
    return [_Sources(name, tuple(numbers)) for name, numbers in members.items()]


def _spellings(candidates: Sequence[_Sources]) -> list[tuple[str, _Sources]]:
    """Pair each candidate with its plainly spelled name, once for each language."""
    pairs = []
    for source in candidates:
        for lang in LANGS:
            pairs.append((plain(say(source.name, lang)), source))
    return pairs


def _no_such_source(typed: str, suggested: Sequence[_Sources]) -> Text:
    suggested = list(dict.fromkeys(suggested))[:_MOST_SUGGESTED]
    examples = [
        earthquake.name
        for earthquake in named_earthquakes()
        if not earthquake.in_model or earthquake.source in _SUGGESTED_SOURCES
    ]
    return _NO_SUCH_SOURCE.format(
        name=quoted(typed),
        names=join([source.name for source in suggested], Text("; ", "、")),
        earthquakes=join(examples),
    )
