"""From a request's sources and model to the shaking at its sites. `source_options` declares the inputs."""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import HazardCurves
from eqres_xl.hazard.ground_motion import Model
from eqres_xl.hazard.japan import bedrock_curves, in_japan, japan_shaking, japan_sources, near_noto
from eqres_xl.hazard.motion import nearest_distances
from eqres_xl.hazard.recurrence import SourceModel
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.model_range import range_warning
from eqres_xl.inputs.earthquakes.models import describe_model, load_equations, requested_model
from eqres_xl.inputs.earthquakes.source_events import expand_sources
from eqres_xl.inputs.sites.ground import located
from eqres_xl.inputs.sites.places import listed_ids
from eqres_xl.running.job import Request
from eqres_xl.spec import source_messages
from eqres_xl.spec.constants import Assumption, Constants
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.ground_motion import MEASURES
from eqres_xl.spec.japan import (
    JAPAN_MODEL,
    NOTO_FAULTS_MISSING,
    OUTSIDE_JAPAN,
    SCREENING,
    SCREENING_WITHOUT_ADVICE,
)
from eqres_xl.spec.places import FOR_ROWS
from eqres_xl.spec.source_constants import JAPAN_MAX_DISTANCE, RENEWAL_CHANCES
from eqres_xl.spec.sources import DEFAULT_MODEL, EXTRA_SOURCES, JAPAN, SOURCES
from eqres_xl.spec.text import LANGS, Text, join, say
from eqres_xl.tables.sites import Sites
from eqres_xl.tables.sources import SourceTable, read_sources
from eqres_xl.tables.spelling import plain, quoted

if TYPE_CHECKING:
    from eqres_xl.tables.reader import Table

_MOST_NAMED = 10


def uses_japan(request: Request) -> bool:
    """Whether the request's sources are the built-in Japan model."""
    source = request.sources.get("sources", JAPAN)
    if not isinstance(source, str):
        return False
    name = unicodedata.normalize("NFKC", source).strip().lower()
    return name in (JAPAN, "日本")


def load_shaking(
    request: Request,
    sites: Sites | Table | None,
    *,
    points: Sequence[tuple[float, float, Place]] = (),
    other_sites: tuple[Floats, Floats] | None = None,
    measures: Collection[str] = (),
    curves_suffice: bool = False,
) -> Shaking:
    """Return the events that matter to `sites`, `points` and `other_sites`, with their model.

    `other_sites` holds the (lat, lon) of further places. The Japan model refuses sites and points outside
    Japan, but not those. The model must give one of `measures`, if any are named. This raises all the
    errors found so far, so read other inputs first. J-SHIS's curves are advised only if `curves_suffice`:
    they have no earthquakes for sites to share.
    """
    findings = request.findings
    japan = uses_japan(request)
    places: list[ArrayLike] = [np.array([point[:2] for point in points]).reshape(-1, 2).T]
    if other_sites:
        places.append(other_sites)
    if sites is not None:
        table, lat, lon = located(sites)
        places.append((lat, lon))
        if japan:
            _check_sites_in_japan(table, lat, lon, findings)
    if japan:
        _check_points_in_japan(points, findings)
    model = _load_model(request, measures)
    own = None if japan else _read(request, SOURCES)
    extra = _read(request, EXTRA_SOURCES)
    findings.check()
    assert model is not None
    lat, lon = np.concatenate(places, axis=1)
    truncation = request.options.get("truncation")
    cut_off = request.options.get("max_distance")
    if own is None:
        _cite_japan(request, curves_suffice=curves_suffice)
        sources = japan_sources(request.constants)
        cut_off = cut_off or request.constants[JAPAN_MAX_DISTANCE]
        if model.name != DEFAULT_MODEL:
            findings.warn(source_messages.NOT_JAPANS_MODEL.format(model=model.name))
    else:
        sources = expand_sources(own, request.constants, findings)
    sources = _with_extra(sources, extra, request)
    if truncation is None:
        truncation = math.inf
    elif truncation == 0:
        _warn_of_default_steps(request)
    shaking = Shaking(
        sources.events,
        model,
        truncation=truncation,
        max_distance=cut_off or math.inf,
        renewals=sources.renewals,
    )
    shaking = shaking.near(lat, lon)
    if not (japan and model.name == DEFAULT_MODEL):
        events = shaking.events
        distance = nearest_distances(events, lat, lon, model.distance)
        warning = range_warning(model, events.magnitude, distance, events.depth)
        if warning:
            findings.warn(warning)
    return shaking


def _warn_of_default_steps(request: Request) -> None:
    """With no scatter in the motion, the steps at which the sources were cut up show in the results."""
    steps = [used for used in request.constants.used() if used.key.endswith("_step")]
    if any(step.status != "user" for step in steps):
        request.findings.warn(source_messages.STAIRCASE)


def _check_sites_in_japan(table: Table, lat: Floats, lon: Floats, findings: Findings) -> None:
    _reject_abroad(table, lat, lon, np.arange(len(lat)))
    rows = near_noto(lat, lon)
    if rows.any():
        findings.warn(FOR_ROWS.format(warning=NOTO_FAULTS_MISSING, ids=listed_ids(table, rows)))


def _check_points_in_japan(points: Sequence[tuple[float, float, Place]], findings: Findings) -> None:
    for lat, lon, place in points:
        point = np.array([[lat], [lon]])
        if not in_japan(*point).all():
            findings.error(OUTSIDE_JAPAN, place)
        elif near_noto(*point).all():
            findings.warn(NOTO_FAULTS_MISSING, place)


def follows_cycles(request: Request, shaking: Shaking) -> bool:
    """Whether chances over a period follow the renewal sources' cycles, and not a Poisson process."""
    return bool(shaking.renewals) and request.constants[RENEWAL_CHANCES] > 0


def japan_curves(table: Table, rows: Ints, request: Request) -> HazardCurves:
    """Return the Japan model's bedrock PGV curve for each of `rows`. Raise all the errors found so far."""
    lat, lon = table["lat"][rows], table["lon"][rows]
    _reject_abroad(table, lat, lon, rows)
    _cite_japan(request, curves_suffice=True)
    shaking = _japan_with_extra(request)
    request.constants.cite(describe_model(shaking.model))
    progress = request.stage(Text("Hazard curves", "ハザード曲線"))
    curves, interpolated = bedrock_curves(shaking, lat, lon, progress)
    if interpolated:
        request.findings.warn(source_messages.INTERPOLATED)
    return curves


def japan_model(request: Request) -> Shaking:
    """Return the shaking behind `japan_curves`, without citing it or giving its warnings again."""
    silent = replace(request, constants=Constants(request.constants.overrides), findings=Findings())
    return _japan_with_extra(silent)


def _japan_with_extra(request: Request) -> Shaking:
    extra = _read(request, EXTRA_SOURCES)
    request.findings.check()
    shaking = japan_shaking(request.constants)
    if extra is None:
        return shaking
    events, renewals = _with_extra(SourceModel(shaking.events, shaking.renewals), extra, request)
    return replace(shaking, events=events, renewals=renewals)


def _read(request: Request, spec: TableSpec) -> SourceTable | None:
    source = request.sources.get(spec.key)
    if source is None:
        return None
    return read_sources(source, spec, request.constants, request.findings)


def _with_extra(sources: SourceModel, extra: SourceTable | None, request: Request) -> SourceModel:
    """Add the user's extra sources, and warn of any that has the name of one already there."""
    if extra is None:
        return sources
    added = expand_sources(extra, request.constants, request.findings)
    existing: set[str] = set()
    for lang in LANGS:
        existing.update(plain(say(name, lang)) for name in sources.events.names)
    for name in added.events.names:
        if isinstance(name, str) and plain(name) in existing:
            request.findings.warn(
                source_messages.ALREADY_THERE.format(name=quoted(name)), extra.table.place()
            )
    label = join(added.events.names[:_MOST_NAMED])
    request.constants.cite(
        Assumption("sources:extra", EXTRA_SOURCES.title, len(added.events.names), "user", label)
    )
    return sources.plus(added)


def _reject_abroad(table: Table, lat: Floats, lon: Floats, rows: Ints) -> None:
    abroad = np.zeros(len(table), dtype=bool)
    abroad[rows] = ~np.isnan(lat + lon) & ~in_japan(lat, lon)
    table.reject(abroad, "lat", OUTSIDE_JAPAN)


def _cite_japan(request: Request, *, curves_suffice: bool) -> None:
    request.constants.cite(JAPAN_MODEL)
    request.findings.warn(SCREENING if curves_suffice else SCREENING_WITHOUT_ADVICE)


def _load_model(request: Request, measures: Collection[str]) -> Model | None:
    findings = request.findings
    place = request.place("model")
    own = load_equations(request.sources.get("equations"), findings)
    model = requested_model(request.options.get("model"), own, request.constants, findings, place)
    if model and measures and model.measure in MEASURES and model.measure not in measures:
        needs = join([MEASURES[measure].label for measure in measures], Text(" or ", "または"))
        gives = MEASURES[model.measure].label
        findings.error(
            source_messages.WRONG_MEASURE.format(model=model.name, gives=gives, needs=needs), place
        )
    return model
