"""Fits buildings to the PMLs that another firm has reported for them."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from eqres_xl.building.pml_basis import AtMotion, fit_factor
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.inputs.buildings.columns import column
from eqres_xl.inputs.buildings.definitions import PmlSites, run_definition
from eqres_xl.inputs.buildings.load import Buildings, Fit
from eqres_xl.inputs.buildings.pml import pml_rule
from eqres_xl.running.job import Request
from eqres_xl.spec import building_warnings as say
from eqres_xl.spec.standard_columns import AT_MOTION, PML_DEFINITION, PML_DEFINITIONS, REPORTED_PML_RATIO
from eqres_xl.spec.standard_constants import REPORTED_PERIOD, USUAL_FIT
from eqres_xl.spec.text import Text

if TYPE_CHECKING:
    from eqres_xl.hazard.shaking import Shaking

_KEY = REPORTED_PML_RATIO.key
MISSED_FIT = 0.005  # of the reported PML, by which the fitted one may differ with no warning
_DEFINITION_LABELS = {choice.key: choice.label for choice in PML_DEFINITION.choices}


def fit_to_reported(buildings: Buildings, sites: PmlSites, request: Request, blank: str = "") -> None:
    """Multiply all of a building's medians, before and after any retrofit, by the factor that gives its PML.

    `blank` is the definition of a reported PML that states none; by default, the run's. Raises InputError.
    """
    table = buildings.table
    reported = ~np.isnan(column(table, _KEY))
    buildings.warning_marks.add(~reported & table.given("reported_pml_definition"), say.NOTHING_REPORTED)
    if not np.count_nonzero(reported):
        return
    stated = column(table, "reported_pml_definition")
    definition = np.where(reported, np.where(stated == "", blank or run_definition(request), stated), "")
    for each in PML_DEFINITIONS:
        sites.check(each, definition == each, _KEY)
    request.findings.check()
    rate = rate_of_return_period(buildings.traced.read(REPORTED_PERIOD, reported & sites.has_hazard))
    rule, total = pml_rule(buildings, request.constants), buildings.inventory.total_cost
    factor, unfitted, fitted = np.full((3, len(table)), np.nan)
    for each in PML_DEFINITIONS:
        if not len(rows := np.flatnonzero(definition == each)):
            continue
        inventory = buildings.inventory.take(rows)
        basis = sites.basis(each, rows, np.full(len(rows), np.nan_to_num(rate, nan=1.0)), rule)
        if isinstance(basis, AtMotion):  # with no hazard, the scenario's PGV is all there is to fit at
            basis.motion[:] = np.where(
                sites.has_hazard[rows], basis.motion, column(table, "scenario_pgv")[rows]
            )
        factor[rows] = fit_factor(inventory, basis, table[_KEY][rows] * total[rows])
        unfitted[rows] = basis.pml(inventory) / total[rows]
        fitted[rows] = basis.pml(inventory.scaled(factor[rows])) / total[rows]
    buildings.apply_fit(Fit(definition.astype(object), factor, unfitted))
    _explain(buildings, np.flatnonzero(reported), fitted)
    buildings.warning_marks.add((definition == AT_MOTION) & ~sites.has_hazard, say.FITTED_AT_SCENARIO)


def fit_on_shaking(
    buildings: Buildings, lat: Floats, lon: Floats, shaking: Shaking, request: Request, blank: str = ""
) -> None:
    """The same, for a job that has its own earthquakes. Set the buildings' amplification first."""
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


def _explain(buildings: Buildings, rows: Ints, fitted: Floats) -> None:
    fit, reported, warning_marks = buildings.fit, buildings.table[_KEY], buildings.warning_marks
    firms = column(buildings.table, "reported_by")
    statements: list[Text] = []
    for row in rows.tolist():
        statement = say.FITTED.format(
            reported=reported[row],
            firm=firms[row] or say.FIRM_NOT_NAMED,
            definition=_DEFINITION_LABELS[fit.definition[row]],
            factor=fit.factor[row],
            unfitted=fit.unfitted_pml_ratio[row],
        )
        statements.append(statement)
    warning_marks.add_each(rows, statements)
    low, high = USUAL_FIT
    warning_marks.add((fit.factor < low) | (fit.factor > high), say.EXTREME_FIT.format(low=low, high=high))
    missed = np.abs(fitted - reported) > MISSED_FIT * reported
    warning_marks.add_figured(missed, fitted.round(4), lambda nearest: say.FIT_MISSED.format(nearest=nearest))
