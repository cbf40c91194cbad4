"""The buildings of a request, each with its hazard curve and the motion at which it is assessed."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.losses import PmlRule
from eqres_xl.building.pml_basis import AtMotion, PmlBasis
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.curves import SiteHazard, rate_of_return_period
from eqres_xl.hazard.japan.territory import in_japan
from eqres_xl.inputs.assessment import COLUMN_OPTIONS
from eqres_xl.inputs.assessment.rules import is_national
from eqres_xl.inputs.assessment.site_hazard import HazardChoice
from eqres_xl.inputs.buildings.columns import column, compact
from eqres_xl.inputs.buildings.curves import load_curves
from eqres_xl.inputs.buildings.definitions import PmlSites, run_definition
from eqres_xl.inputs.buildings.facts import measures
from eqres_xl.inputs.buildings.load import Buildings, CheckedBuildings, build_buildings, check_buildings
from eqres_xl.inputs.buildings.reported import fit_to_reported
from eqres_xl.inputs.buildings.warning_rules import warn_of_motion
from eqres_xl.inputs.sites.places import Places
from eqres_xl.running.job import Request
from eqres_xl.spec import building_warnings
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.curves import PGA
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text
from eqres_xl.tables.reader import Table, read_table

if TYPE_CHECKING:
    from eqres_xl.hazard.shaking import Shaking

_COMPACTED_FIELDS = ("located_by", "matched_address", "ground_source", "firm", "soft", "landform")
_TOO_FLAT = Text(
    "The hazard curve is too flat at its end to be extended to this return period. "
    "Add stronger motions to it.",
    "ハザード曲線の端が平らすぎて、この再現期間まで延長できません。より強い揺れの点を加えてください。",
)


class Checked(NamedTuple):
    """The tables as they were read and checked, before anything is computed from them."""

    buildings: CheckedBuildings
    hazard: HazardChoice


@dataclass(kw_only=True)
class Inputs:
    """All that an assessment is computed from. Arrays run over the buildings."""

    buildings: Buildings
    places: Places
    bedrock: SiteHazard
    hazard_source: NDArray[Any]  # a key of `results.HAZARD_SOURCE`
    rate: Floats  # of the return period
    motion: Floats  # at the surface: the scenario's, or the return period's
    loss_motion: Floats  # the same as the loss model takes it, which is less on soft ground
    sites: PmlSites
    rule: PmlRule
    definition: str  # of the PML: a key of PML_DEFINITIONS
    graded_pml_ratio: Floats  # where the paper's model meets a strong motion; NaN elsewhere
    input_warnings: list[Text]  # about the files, and so about every building

    @property
    def table(self) -> Table:
        return self.buildings.table

    @property
    def hazard(self) -> SiteHazard:
        """The hazard of `loss_motion`. A building with only a scenario has a stand-in, which is not shown."""
        return self.sites.hazard

    @property
    def has_hazard(self) -> Mask:
        return self.sites.has_hazard

    @cached_property
    def surface_hazard(self) -> SiteHazard:
        """The hazard of `motion`."""
        return self.bedrock._replace(scale=self.bedrock.scale * self.buildings.amplification)

    @cached_property
    def basis(self) -> PmlBasis:
        """What every building's PML is read from."""
        if self.definition == AT_MOTION:
            return AtMotion(self.loss_motion, self.rule)
        return self.sites.basis(self.definition, np.arange(len(self.table)), self.rate, self.rule)


def load_inputs(request: Request) -> Inputs:
    """Read and check the tables of buildings, curves and hazard. Raise InputError with all their errors."""
    source = request.sources["buildings"]
    table = source if isinstance(source, Table) else read_table(source, BUILDINGS, request.findings)
    return build_inputs(check_inputs(table, request), request)


def check_inputs(table: Table, request: Request) -> Checked:
    """Check the tables, and record the errors in the request's findings.

    Only an error in the hazard table is raised at once.
    """
    for option in COLUMN_OPTIONS:
        value = request.options.get(option.key)
        if value is not None:
            table[option.key][:] = value
            table.filled[option.key] = np.ones(len(table), dtype=bool)
    curves = load_curves(request.sources.get("curves"), request.findings)
    choice = HazardChoice(table, request)
    choice.check(table, measures(table, curves))
    buildings = check_buildings(table, curves, request, current_hazard=choice.current)
    return Checked(buildings, choice)


def build_inputs(checked: Checked, request: Request) -> Inputs:
    """Model the buildings and find their motions. Raise InputError if any error has been found."""
    buildings = build_buildings(checked.buildings, request)
    table, choice = buildings.table, checked.hazard
    buildings.amplification = choice.amplify(buildings.measure, buildings.warning_marks)
    input_warnings = list(request.findings.warnings)
    bedrock = choice.build(buildings.warning_marks, buildings.used)
    choice.places = _compacted(choice.places)
    choice.source = compact(choice.source)

    rate = rate_of_return_period(column(table, "return_period"))
    scenario = column(table, "scenario_pgv")
    by_return_period = np.isnan(scenario)
    motion = np.where(by_return_period, bedrock.level_at(rate) * buildings.amplification, scenario)
    table.reject(motion > PGA.maximum, "return_period", _TOO_FLAT)
    request.findings.check()

    sites = _pml_sites(buildings, bedrock, choice.source, request)
    definition = run_definition(request)
    sites.check(definition, np.ones(len(table), dtype=bool), None)
    request.findings.check()
    fit_to_reported(buildings, sites, request)
    if definition != AT_MOTION:
        buildings.warning_marks.add(table.given("pml_method"), building_warnings.METHOD_IGNORED)

    loss_motion = np.where(by_return_period, motion * (sites.amplification / buildings.amplification), motion)
    rule = buildings.pml_rule
    choice.warn_of_range(bedrock, np.where(by_return_period, rate, np.nan), buildings.warning_marks)
    graded_pml_ratio = warn_of_motion(buildings, motion, request.constants)
    return Inputs(
        buildings=buildings,
        places=choice.places,
        bedrock=bedrock,
        hazard_source=choice.source,
        rate=compact(rate),
        motion=motion,
        loss_motion=loss_motion,
        sites=sites,
        rule=rule,
        definition=definition,
        graded_pml_ratio=compact(graded_pml_ratio),
        input_warnings=input_warnings,
    )


def _pml_sites(buildings: Buildings, bedrock: SiteHazard, source: NDArray[Any], request: Request) -> PmlSites:
    table = buildings.table
    amplification = buildings.loss_amplification()

    def in_japan_model() -> Mask:
        """True where the model can name the earthquakes. A table with no ground may be for the surface."""
        amplified_table = (source == "table") & (buildings.amplification != 1)
        on_bedrock_curve = is_national(source) | amplified_table
        rows = on_bedrock_curve & (buildings.measure == "pgv") & ~np.isnan(table["lat"] + table["lon"])
        rows[rows] = in_japan(table["lat"][rows], table["lon"][rows])
        return np.asarray(rows)

    def load_shaking() -> Shaking:
        from eqres_xl.inputs.earthquakes.sources import japan_model

        return japan_model(request)

    return PmlSites(
        table=table,
        hazard=bedrock._replace(scale=bedrock.scale * amplification),
        has_hazard=np.asarray(source != "none"),
        amplification=amplification,
        lat=table["lat"],
        lon=table["lon"],
        among_earthquakes=in_japan_model,
        load_shaking=load_shaking,
        ranked_by=buildings.inventory,
        constants=request.constants,
    )


def _compacted(places: Places) -> Places:
    """Save memory once the places are settled. In a long table, most columns hold one value throughout."""
    table = places.table
    table.values.update({key: compact(table[key]) for key in ("address", "lat", "lon")})
    compacted: dict[str, Any] = {name: compact(getattr(places, name)) for name in _COMPACTED_FIELDS}
    return replace(places, lat=table["lat"], lon=table["lon"], **compacted)
