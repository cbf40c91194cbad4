"""The ground under a request's places: the factor from bedrock motion to surface motion."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.inputs.sites.places import Places, is_online, warn_of_sea
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.running.job import Request
from eqres_xl.spec import places as say
from eqres_xl.spec.ground_motion import ANNAKA_PGV, OWN, SI_MIDORIKAWA_PGV
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.source_messages import ARV_IS_FOR_PGV, NO_SITE_TERM, NOT_COVERED
from eqres_xl.spec.text import join
from eqres_xl.tables.jshis_amplification import mesh_amplification
from eqres_xl.tables.sites import Sites

if TYPE_CHECKING:
    from eqres_xl.hazard.ground_motion import Model
    from eqres_xl.tables.reader import Table


def surface_factors(request: Request, places: Places, model: Model, *, built_in: bool = False) -> Floats:
    """Each row's amplification, which `places` then holds too. This reports the places' warnings.

    `built_in` makes the built-in ground the default of every row, and not only of those with an address.
    """
    table, suits = places.table, suits_jshis(model)
    stated, avs30 = np.array(table["amplification"], dtype=float), table["avs30"]
    by_soil = np.isnan(stated) & ~np.isnan(avs30)
    if by_soil.any() and model.site_term:
        stated[by_soil] = model.site_term(avs30[by_soil], request.constants)
    elif by_soil.any():
        request.findings.warn(NO_SITE_TERM.format(model=model.name))
    _check_files(request, model)
    mapped = uses_built_in(request, built_in | places.by_address)
    if not suits and (mapped & np.isnan(stated)).any():
        request.findings.warn(say.GROUND_IS_FOR_PGV.format(model=model.name))
    bare = fill_ground(request, places, stated, wanted=suits, mapped=mapped, model=model)
    request.findings.check()
    places.warning_marks.add(bare & ~mapped, say.ON_BEDROCK)
    warn_of_sea(places, JAPAN_MODEL in request.constants.used())
    places.report_warnings()
    return places.amplification


def suits_jshis(model: Model) -> bool:
    """Whether the model gives PGV on Vs 400 bedrock, as a user's own PGV equation is taken to."""
    return model.measure == "pgv" and model.reference in (SI_MIDORIKAWA_PGV, ANNAKA_PGV, OWN)


def uses_built_in(request: Request, by_default: ArrayLike) -> Mask:
    """Which rows take the built-in ground, of those that give none."""
    ground = request.options.get("ground")
    if not ground and (is_online(request) or "replies" in request.sources):
        ground = "japan"
    return np.full(np.shape(by_default), ground == "japan") if ground else np.asarray(by_default, dtype=bool)


def fill_ground(
    request: Request,
    places: Places,
    stated: Floats,
    *,
    wanted: ArrayLike,
    mapped: Mask,
    model: Model | None = None,
) -> Mask:
    """Set the places' ground, and return the rows that are left at 1 with no warning to say so.

    `stated` is NaN for a row with no amplification of its own. Such a row, if `wanted`, takes it from its
    boring logs, or else the request's J-SHIS files, or else, if `mapped`, from J-SHIS online or the built-in
    figures. With a `model`, that model's own site term applies to a log's AVS30.
    """
    table, blank = places.table, np.isnan(stated)
    _set(places, ~blank, stated[~blank], "given")
    places.ground_source[~blank & ~table.given("amplification")] = "avs30"
    if request.sources.get("boring"):
        blank &= ~_from_borings(request, places, blank if model else blank & wanted, model)
    unset, coarse = blank & wanted, places.located_by == "municipality"
    missed = np.zeros(len(table), dtype=bool)
    if request.sources.get("amplification"):
        places.warning_marks.add(unset & coarse, say.FILES_NEED_A_TOWN)
        rows = unset & ~coarse
        unset &= ~_set(places, rows, _from_files(request, places.lat[rows], places.lon[rows]), "file")
        missed = unset & ~coarse
        if ids := table.ids[missed & ~mapped].tolist():
            request.findings.warn(NOT_COVERED.format(n=len(ids), ids=join(ids[:5])))
    if places.lookups and places.lookups.has_jshis and request.options.get("ground") != "none":
        from eqres_xl.inputs.online.rows import fetch_ground

        fetch_ground(places, places.lookups, unset & mapped)
        unset &= places.ground_source != "online"
    if (built_in := unset & mapped).any():
        _built_in(request, places, built_in)
    places.warning_marks.add(missed & (places.ground_source == "mesh"), say.NOT_IN_FILES)
    return (places.ground_source == "none") & ~missed & ~built_in


def _from_borings(request: Request, places: Places, rows: Mask, model: Model | None) -> Mask:
    """Give every row its logs, and return those of `rows` that take their ground from them."""
    from eqres_xl.inputs.borings.sites import SiteBorings, match_borings

    built_in, avs30 = mapped_amplification(places.lat, places.lon), np.full(len(places), np.nan)
    for row, studies in match_borings(request, places).items():
        if places.located_by[row] == "municipality" and (municipality := places.municipality[row]):
            built_in[row] = municipality.amplification
        places.borings[row] = SiteBorings(studies, float(built_in[row]))
        avs30[row] = places.borings[row].avs30
        if not np.isnan(built_in[row]):
            request.constants.cite(say.BUILT_IN_GROUND)
    logged = ~np.isnan(avs30)
    rows = rows & logged & (model is None or model.site_term is not None)
    places.warning_marks.add(logged & ~rows, say.BORING_GROUND_UNUSED)
    if not rows.any():
        return rows
    if model and model.site_term:
        return _set(places, rows, model.site_term(avs30[rows], request.constants), "boring")
    no_factor = np.full(rows.sum(), np.nan)
    return _set(places, rows, site_amplification(no_factor, avs30[rows], request.constants), "boring")


def _built_in(request: Request, places: Places, rows: Mask) -> None:
    coarse = rows & (places.located_by == "municipality")
    for row in np.flatnonzero(coarse).tolist():
        place = places.municipality[row]
        assert place is not None
        places.amplification[row], places.firm[row], places.soft[row] = (
            place.amplification,
            place.firm,
            place.soft,
        )
    places.ground_source[coarse] = "municipality"
    fine = rows & ~coarse
    found = _set(places, fine, mapped_amplification(places.lat[fine], places.lon[fine]), "mesh")
    nowhere = places.located_by == ""
    places.warning_marks.add(fine & nowhere, say.NO_POSITION_FOR_GROUND)
    places.warning_marks.add(fine & ~found & ~nowhere, say.NO_BUILT_IN_GROUND)
    if (coarse | found).any():
        request.constants.cite(say.BUILT_IN_GROUND)


def _set(places: Places, rows: Mask, factors: Floats, source: str) -> Mask:
    """Give `rows` their factors, but for NaN, and return those that got one."""
    found = rows.copy()
    found[rows] = ~np.isnan(factors)
    places.amplification[found], places.ground_source[found] = factors[~np.isnan(factors)], source
    return found


def mapped_factors(request: Request, lat: Floats, lon: Floats, model: Model, *, built_in: bool) -> Floats:
    """For points that are no rows of a table: from the J-SHIS files, else the built-in ground, else NaN."""
    _check_files(request, model)
    factor = _from_files(request, lat, lon)
    if uses_built_in(request, built_in) and suits_jshis(model):
        factor = np.where(np.isnan(factor), mapped_amplification(lat, lon), factor)
        request.constants.cite(say.BUILT_IN_GROUND)
    return factor


def _check_files(request: Request, model: Model) -> None:
    if request.sources.get("amplification") and not suits_jshis(model):
        raise request.findings.fail(ARV_IS_FOR_PGV.format(model=model.name), request.place("amplification"))


def _from_files(request: Request, lat: Floats, lon: Floats) -> Floats:
    factor = mesh_amplification(request.sources.get("amplification") or [], lat, lon, request.findings)
    request.findings.check()
    return factor


def located(sites: Sites | Table) -> tuple[Table, Floats, Floats]:
    return (
        (sites.table, sites.lat, sites.lon)
        if isinstance(sites, Sites)
        else (sites, sites["lat"], sites["lon"])
    )
