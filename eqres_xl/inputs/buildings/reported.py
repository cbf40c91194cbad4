"""Fits buildings to the PMLs that another firm has reported for them."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.pml_basis import AtMotion, fit_factor
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.inputs.buildings.definitions import PmlSites, run_definition
from eqres_xl.inputs.buildings.load import Buildings, Fit
from eqres_xl.running.job import Request
from eqres_xl.spec import building_warnings
from eqres_xl.spec.standard_columns import AT_MOTION, PML_DEFINITION, PML_DEFINITIONS, REPORTED_PML_RATIO
from eqres_xl.spec.standard_constants import REPORTED_PERIOD, USUAL_FIT
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.hazard.shaking import Shaking

_KEY = REPORTED_PML_RATIO.key
MISSED_FIT = 0.005  # of the reported PML, by which the fitted one may differ with no warning


def fit_to_reported(buildings: Buildings, sites: PmlSites, request: Request, blank: str = "") -> None:
    """Multiply all of a building's medians, before and after any retrofit, by the factor that gives its PML.

    `blank` is the definition of a reported PML that states none; by default, the run's. Raises InputError.
    """
    table, warning_marks = buildings.table, buildings.warning_marks
    reported = ~np.isnan(column(table, _KEY))
    warning_marks.add(~reported & table.given("reported_pml_definition"), building_warnings.NOTHING_REPORTED)
    if not np.count_nonzero(reported):
        return
    stated = column(table, "reported_pml_definition")
    definitions = np.where(stated == "", blank or run_definition(request), stated)
    definitions = np.where(reported, definitions, "")
    for definition in PML_DEFINITIONS:
        sites.check(definition, definitions == definition, _KEY)
    request.findings.check()
    fit, fitted_ratio = _find_fit(buildings, sites, definitions)
    buildings.apply_fit(fit)
    _warn_of_fit(buildings, np.flatnonzero(reported), fitted_ratio)
    warning_marks.add((definitions == AT_MOTION) & ~sites.has_hazard, building_warnings.FITTED_AT_SCENARIO)


def _find_fit(buildings: Buildings, sites: PmlSites, definitions: NDArray[Any]) -> tuple[Fit, Floats]:
    """Return the fit, and the PML ratios that it gives. `definitions` is "" where no PML is reported."""
    table = buildings.table
    period = buildings.traced.read(REPORTED_PERIOD, (definitions != "") & sites.has_hazard)
    rate = np.nan_to_num(rate_of_return_period(period), nan=1.0)  # NaN where none of them has a hazard
    rule = buildings.pml_rule
    total = buildings.inventory.total_cost
    factor, unfitted, fitted = np.full((3, len(table)), np.nan)
    for definition in PML_DEFINITIONS:
        rows = np.flatnonzero(definitions == definition)
        if not len(rows):
            continue
        inventory = buildings.inventory.take(rows)
        basis = sites.basis(definition, rows, np.full(len(rows), rate), rule)
        if isinstance(basis, AtMotion):  # with no hazard, the scenario's PGV is all there is to fit at
            scenario_pgv = column(table, "scenario_pgv")[rows]
            basis.motion[:] = np.where(sites.has_hazard[rows], basis.motion, scenario_pgv)
        factor[rows] = fit_factor(inventory, basis, table[_KEY][rows] * total[rows])
        unfitted[rows] = basis.pml(inventory) / total[rows]
        fitted[rows] = basis.pml(inventory.scaled(factor[rows])) / total[rows]
    return Fit(definitions.astype(object), factor, unfitted), fitted


def fit_on_shaking(
    buildings: Buildings, lat: Floats, lon: Floats, shaking: Shaking, request: Request, blank: str = ""
) -> None:
    """Fit as `fit_to_reported` does, for a job with its own earthquakes. Set the amplification first."""
    from eqres_xl.hazard.curves import SiteHazard
    from eqres_xl.portfolio.exposure import Portfolio
    from eqres_xl.portfolio.standalone import site_hazard

    rows = np.flatnonzero(~np.isnan(column(buildings.table, _KEY)))
    if not len(rows):
        return
    amplification = buildings.loss_amplification()
    hazard = site_hazard(Portfolio(buildings.inventory, lat, lon, amplification).take(rows), shaking)
    curve = np.zeros(len(lat), dtype=np.int64)
    curve[rows] = hazard.curve
    everyone = np.ones(len(lat), dtype=bool)
    sites = PmlSites(
        table=buildings.table,
        hazard=SiteHazard(hazard.curves, curve, amplification),
        has_hazard=everyone,
        amplification=amplification,
        lat=lat,
        lon=lon,
        among_earthquakes=lambda: buildings.measure == "pgv",
        load_shaking=lambda: shaking,
        ranked_by=buildings.inventory,
        constants=request.constants,
    )
    fit_to_reported(buildings, sites, request, blank)


def fit_statement(buildings: Buildings, row: int) -> Text:
    """Say whose PML one building was fitted to, by what factor, and what its PML is unfitted."""
    fit = buildings.fit
    return building_warnings.FITTED.format(
        reported=buildings.table[_KEY][row],
        firm=column(buildings.table, "reported_by")[row] or building_warnings.FIRM_NOT_NAMED,
        definition=PML_DEFINITION.choice_labels[fit.definition[row]],
        factor=fit.factor[row],
        unfitted=fit.unfitted_pml_ratio[row],
    )


def _warn_of_fit(buildings: Buildings, rows: Ints, fitted: Floats) -> None:
    """Say how each of these rows was fitted, and warn of an extreme factor or a PML that was missed."""
    warning_marks = buildings.warning_marks
    warning_marks.add_each(rows, [fit_statement(buildings, row) for row in rows.tolist()])
    low, high = USUAL_FIT
    extreme = (buildings.fit.factor < low) | (buildings.fit.factor > high)
    warning_marks.add(extreme, building_warnings.EXTREME_FIT.format(low=low, high=high))
    reported = buildings.table[_KEY]
    missed = np.abs(fitted - reported) > MISSED_FIT * reported
    warning_marks.add_figured(
        missed, fitted.round(4), lambda nearest: building_warnings.FIT_MISSED.format(nearest=nearest)
    )
