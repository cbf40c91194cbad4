"""Reading and checking all that a portfolio analysis is given."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import SiteHazard
from eqres_xl.hazard.japan import bedrock_curves
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.buildings.curves import load_curves
from eqres_xl.inputs.buildings.definitions import PmlSites
from eqres_xl.inputs.buildings.load import Buildings, build_buildings, check_buildings
from eqres_xl.inputs.buildings.loss_model import COMPONENT_COSTS
from eqres_xl.inputs.buildings.reported import fit_to_reported
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario, choose_scenarios, read_scenarios
from eqres_xl.inputs.earthquakes.sources import load_shaking, uses_japan
from eqres_xl.inputs.sites.ground import surface_factors
from eqres_xl.inputs.sites.places import Places, locate
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.jobs.portfolio.subset import some_buildings, some_places
from eqres_xl.jobs.portfolio.treatment_table import Treatments, load_treatments
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.standalone import site_hazard
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.ground_motion import MEASURES
from eqres_xl.spec.standard_columns import ON_RISK_CURVE
from eqres_xl.spec.text import Text
from eqres_xl.tables.reader import Table, read_table

_OTHER_MEASURE = Text(
    "This building's fragility is in {needs}, but {model} gives {gives}. All buildings must use the model's.",
    "この建物のフラジリティは{needs}に対するものですが、{model} は{gives}の式です。"
    "全棟の指標を距離減衰式に合わせてください。",
)
_NO_COST = Text(
    "A portfolio weighs its buildings by their replacement costs, and this one has none. Give it, or "
    "its floor area. If only the ratios matter, give every building the same cost.",
    "ポートフォリオは再調達価格で建物を重み付けしますが、この建物には価格がありません。"
    "価格か延床面積を入力してください。"
    "損失率だけが必要なら、全棟に同じ価格を入力してください。",
)
_TOO_MANY_PERIODS = Text("Give at most {n} return periods.", "再現期間は {n} 個以内で指定してください。")
_NO_EVENTS = Text(
    "No earthquake with a rate above 0 is within reach of these buildings. Check the sources and the "
    "cut-off distance.",
    "これらの建物に届く、発生頻度が 0 より大きい地震がありません。震源の表と打ち切り距離を確認してください。",
)


@dataclass
class Inputs:
    """All that was given, checked and ready for the engine."""

    buildings: Buildings
    portfolio: Portfolio  # its amplification has the loss model's factor for soft ground
    unfitted: Portfolio  # the same before any fit to reported PMLs
    sites: PmlSites
    definition: str  # of the PML, throughout the report
    shaking: Shaking
    treatments: Treatments | None
    scenarios: list[Scenario]
    places: Places
    # The fields above are as held now. Where treatments buy some buildings, this has them too, last.
    with_purchases: Inputs | None = None

    def take(self, rows: Ints) -> Inputs:
        """Return the inputs of these buildings alone, in this order."""
        buildings = some_buildings(self.buildings, rows)
        portfolio = self.portfolio.take(rows)
        unfitted = self.unfitted.take(rows)
        hazard = self.sites.hazard.take(rows)
        return replace(
            self,
            buildings=buildings,
            portfolio=portfolio,
            unfitted=unfitted,
            sites=_pml_sites(buildings, unfitted, hazard, self.shaking, self.sites.constants),
            places=some_places(self.places, rows),
        )


def read_inputs(request: Request, other_sites: tuple[Floats, Floats] | None = None) -> Inputs:
    """Read and check the request's inputs, and set the buildings to buy apart. Raises InputError.

    `other_sites` holds the latitudes and longitudes of other buildings, whose earthquakes are needed too.
    """
    all_listed = _read_listed(request, other_sites)
    if all_listed.treatments is None or not all_listed.treatments.to_buy.any():
        return all_listed
    to_buy = all_listed.treatments.to_buy
    order = np.argsort(to_buy, kind="stable")
    return replace(
        all_listed.take(np.flatnonzero(~to_buy)),
        treatments=all_listed.treatments.reordered(order),
        with_purchases=all_listed.take(order),
    )


def _read_listed(request: Request, other_sites: tuple[Floats, Floats] | None) -> Inputs:
    """Read every building listed, whether it is held now or is to be bought."""
    findings = request.findings
    sources = request.sources
    if len(request.options["return_periods"]) > portfolio_columns.MAX_RETURN_PERIODS:
        findings.error(
            _TOO_MANY_PERIODS.format(n=portfolio_columns.MAX_RETURN_PERIODS), request.place("return_periods")
        )
    is_japan_model = uses_japan(request)
    table = sources["buildings"]
    if not isinstance(table, Table):  # an earlier list comes already read
        table = read_table(table, portfolio_columns.BUILDINGS, findings)
    places = locate(request, table, together=True)
    curves = load_curves(sources.get("curves"), findings)
    checked = check_buildings(table, curves, request, current_hazard=is_japan_model)
    facts = checked.before.facts
    no_cost = ~table.any_given([*COMPONENT_COSTS, "cost_total"]) & ~checked.estimated_cost
    table.reject(no_cost & ~facts.models.parts_apart, "cost_total", _NO_COST)

    treatments = None
    destinations = []
    if "treatments" in sources:
        treatments = load_treatments(sources["treatments"], table, findings)
        destinations = treatments.destinations()

    asked_scenarios = read_scenarios(request)
    measure = checked.before.measure
    shaking = load_shaking(
        request,
        places,
        points=destinations,
        other_sites=other_sites,
        measures=sorted(set(measure.tolist()) & MEASURES.keys()),
    )
    _check_measure(table, measure, shaking)
    buildings = build_buildings(checked, request)
    if not shaking.events.rate.any():
        raise findings.fail(_NO_EVENTS, request.place("sources"))

    buildings.amplification = surface_factors(request, places, shaking.model, built_in=is_japan_model)
    unfitted = Portfolio(buildings.inventory, places.lat, places.lon, buildings.loss_amplification())
    if treatments:
        treatments.warn_of_terms(unfitted.inventory)
    scenarios = choose_scenarios(request, asked_scenarios, shaking, places.lat, places.lon)
    hazard = own_hazard(unfitted, shaking, request)
    sites = _pml_sites(buildings, unfitted, hazard, shaking, request.constants)
    definition = request.options[portfolio_columns.PML_DEFINITION.key] or ON_RISK_CURVE
    sites.check(definition, np.ones(len(table), dtype=bool), None)
    findings.check()
    fit_to_reported(buildings, sites, request, blank=definition)
    return Inputs(
        buildings=buildings,
        portfolio=unfitted._replace(inventory=buildings.inventory),
        unfitted=unfitted,
        sites=sites,
        definition=definition,
        shaking=shaking,
        treatments=treatments,
        scenarios=scenarios,
        places=places,
    )


def own_hazard(portfolio: Portfolio, shaking: Shaking, request: Request) -> SiteHazard:
    """Return each building's hazard curve, of the motion as its loss model takes it."""
    progress = request.stage(Text("Hazard curves", "ハザード曲線"))
    if uses_japan(request) and shaking.model.measure == "pgv":  # as `assess` has them
        curves, _ = bedrock_curves(shaking, portfolio.lat, portfolio.lon, progress)
        return SiteHazard(curves, np.arange(portfolio.size), portfolio.amplification)
    return site_hazard(portfolio, shaking, progress)


def _pml_sites(
    buildings: Buildings, portfolio: Portfolio, hazard: SiteHazard, shaking: Shaking, constants: Constants
) -> PmlSites:
    return PmlSites(
        table=buildings.table,
        hazard=hazard,
        has_hazard=np.ones(portfolio.size, dtype=bool),
        amplification=portfolio.amplification,
        lat=portfolio.lat,
        lon=portfolio.lon,
        among_earthquakes=lambda: np.ones(portfolio.size, dtype=bool),
        load_shaking=lambda: shaking,
        ranked_by=portfolio.inventory,
        constants=constants,
    )


def _check_measure(table: Table, measure: NDArray[Any], shaking: Shaking) -> None:
    """Reject the buildings whose fragility is in another measure of motion than the model gives."""
    model = shaking.model
    for needs in set(measure.tolist()) - {model.measure}:
        gives = MEASURES[model.measure].label if model.measure in MEASURES else model.measure
        message = _OTHER_MEASURE.format(needs=MEASURES[needs].label, model=model.name, gives=gives)
        table.reject(measure == needs, None, message)
