"""The ground under a request's places: the factor from bedrock motion to surface motion."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.inputs.sites.places import Places, warn_of_sea
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.running.job import Request
from eqres_xl.spec.ground_motion import ANNAKA_PGV, OWN, SI_MIDORIKAWA_PGV
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.places import (
    BORING_GROUND_UNUSED,
    BUILT_IN_GROUND,
    FILES_NEED_A_TOWN,
    GROUND_IS_FOR_PGV,
    NO_BUILT_IN_GROUND,
    NO_POSITION_FOR_GROUND,
    NOT_IN_FILES,
    ON_BEDROCK,
)
from eqres_xl.spec.source_messages import ARV_IS_FOR_PGV, NO_SITE_TERM, NOT_COVERED
from eqres_xl.spec.text import join
from eqres_xl.tables.jshis_amplification import mesh_amplification
from eqres_xl.tables.sites import Sites

if TYPE_CHECKING:
    from eqres_xl.hazard.ground_motion import Model
    from eqres_xl.tables.reader import Table


def surface_factors(request: Request, places: Places, model: Model, *, built_in: bool = False) -> Floats:
    """Return each row's amplification, which `places` then holds too, and report the places' warnings.

    `built_in` makes the built-in ground the default of every row, and not only of those with an address.
    """
    table = places.table
    stated = np.array(table["amplification"], dtype=float)
    by_avs30 = np.isnan(stated) & ~np.isnan(table["avs30"])
    if by_avs30.any():
        if model.site_term:
            stated[by_avs30] = model.site_term(table["avs30"][by_avs30], request.constants)
        else:
            request.findings.warn(NO_SITE_TERM.format(model=model.name))
    _check_files(request, model)
    suits = suits_jshis(model)
    mapped = uses_built_in(request, built_in | places.by_address)
    if not suits and (mapped & np.isnan(stated)).any():
        request.findings.warn(GROUND_IS_FOR_PGV.format(model=model.name))
    unamplified = fill_ground(request, places, stated, wanted=suits, mapped=mapped, model=model)
    request.findings.check()
    places.warning_marks.add(unamplified & ~mapped, ON_BEDROCK)
    warn_of_sea(places, JAPAN_MODEL in request.constants.used())
    places.report_warnings()
    return places.amplification


def suits_jshis(model: Model) -> bool:
    """True if the model gives PGV on Vs 400 bedrock, as a user's own PGV equation is taken to."""
    return model.measure == "pgv" and model.reference in (SI_MIDORIKAWA_PGV, ANNAKA_PGV, OWN)


def uses_built_in(request: Request, by_default: ArrayLike) -> Mask:
    """True for the rows that take the built-in ground if they give none of their own.

    The option `ground` decides for all rows. Without it, look-ups mean yes, and else `by_default` decides.
    """
    ground = request.options.get("ground")
    if ground:
        return np.full(np.shape(by_default), ground == "japan")
    if request.is_online or "replies" in request.sources:
        return np.full(np.shape(by_default), True)
    return np.asarray(by_default, dtype=bool)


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
    table = places.table
    blank = np.isnan(stated)
    _set_factors(places, ~blank, stated[~blank], "given")
    places.ground_source[~blank & ~table.given("amplification")] = "avs30"
    if request.sources.get("boring"):
        rows = blank if model else blank & wanted
        blank &= ~_from_borings(request, places, rows, model)
    unset = blank & wanted
    missed = np.zeros(len(table), dtype=bool)  # the rows that the J-SHIS files do not cover
    if request.sources.get("amplification"):
        coarse = places.located_by == "municipality"
        places.warning_marks.add(unset & coarse, FILES_NEED_A_TOWN)
        rows = unset & ~coarse
        factors = _from_files(request, places.lat[rows], places.lon[rows])
        unset &= ~_set_factors(places, rows, factors, "file")
        missed = unset & ~coarse
        ids = table.ids[missed & ~mapped].tolist()
        if ids:
            request.findings.warn(NOT_COVERED.format(n=len(ids), ids=join(ids[:5])))
    if places.lookups and places.lookups.has_jshis and request.options.get("ground") != "none":
        from eqres_xl.inputs.online.rows import fetch_ground

        fetch_ground(places, places.lookups, unset & mapped)
        unset &= places.ground_source != "online"
    built_in = unset & mapped
    if built_in.any():
        _set_built_in(request, places, built_in)
    places.warning_marks.add(missed & (places.ground_source == "mesh"), NOT_IN_FILES)
    return (places.ground_source == "none") & ~missed & ~built_in


def _from_borings(request: Request, places: Places, rows: Mask, model: Model | None) -> Mask:
    """Give every row its logs, and return those of `rows` that take their ground from them."""
    from eqres_xl.inputs.borings.sites import SiteBorings, match_borings

    built_in = mapped_amplification(places.lat, places.lon)
    avs30 = np.full(len(places), np.nan)
    for row, studies in match_borings(request, places).items():
        municipality = places.municipality[row]
        if municipality and places.located_by[row] == "municipality":
            built_in[row] = municipality.amplification
        places.borings[row] = SiteBorings(studies, float(built_in[row]))
        avs30[row] = places.borings[row].avs30
        if not np.isnan(built_in[row]):
            request.constants.cite(BUILT_IN_GROUND)
    logged = ~np.isnan(avs30)
    rows = rows & logged & (model is None or model.site_term is not None)
    places.warning_marks.add(logged & ~rows, BORING_GROUND_UNUSED)
    if not rows.any():
        return rows
    if model and model.site_term:
        factors = model.site_term(avs30[rows], request.constants)
    else:
        none_stated = np.full(rows.sum(), np.nan)
        factors = site_amplification(none_stated, avs30[rows], request.constants)
    return _set_factors(places, rows, factors, "boring")


def _set_built_in(request: Request, places: Places, rows: Mask) -> None:
    """Give these rows the built-in ground of their mesh, or of their municipality if only that is known."""
    coarse = rows & (places.located_by == "municipality")
    for row in np.flatnonzero(coarse).tolist():
        municipality = places.municipality[row]
        assert municipality is not None
        places.amplification[row] = municipality.amplification
        places.firm[row] = municipality.firm
        places.soft[row] = municipality.soft
    places.ground_source[coarse] = "municipality"
    fine = rows & ~coarse
    on_map = _set_factors(places, fine, mapped_amplification(places.lat[fine], places.lon[fine]), "mesh")
    nowhere = places.located_by == ""
    places.warning_marks.add(fine & nowhere, NO_POSITION_FOR_GROUND)
    places.warning_marks.add(fine & ~on_map & ~nowhere, NO_BUILT_IN_GROUND)
    if (coarse | on_map).any():
        request.constants.cite(BUILT_IN_GROUND)


def _set_factors(places: Places, rows: Mask, factors: Floats, source: str) -> Mask:
    """Give each of `rows` its factor, unless that is NaN, and return the rows that got one."""
    has_factor = ~np.isnan(factors)
    filled = rows.copy()
    filled[rows] = has_factor
    places.amplification[filled] = factors[has_factor]
    places.ground_source[filled] = source
    return filled


def mapped_factors(request: Request, lat: Floats, lon: Floats, model: Model, *, built_in: bool) -> Floats:
    """Return the amplification at points that are no rows of a table.

    It comes from the J-SHIS files, or else the built-in ground. It is NaN where neither has it.
    """
    _check_files(request, model)
    factor = _from_files(request, lat, lon)
    if uses_built_in(request, built_in) and suits_jshis(model):
        factor = np.where(np.isnan(factor), mapped_amplification(lat, lon), factor)
        request.constants.cite(BUILT_IN_GROUND)
    return factor


def _check_files(request: Request, model: Model) -> None:
    if request.sources.get("amplification") and not suits_jshis(model):
        raise request.findings.fail(ARV_IS_FOR_PGV.format(model=model.name), request.place("amplification"))


def _from_files(request: Request, lat: Floats, lon: Floats) -> Floats:
    factor = mesh_amplification(request.sources.get("amplification") or [], lat, lon, request.findings)
    request.findings.check()
    return factor


def located(sites: Sites | Table) -> tuple[Table, Floats, Floats]:
    """Return the sites' table, latitudes and longitudes."""
    if isinstance(sites, Sites):
        return sites.table, sites.lat, sites.lon
    return sites, sites["lat"], sites["lon"]
