"""The buildings of a request, each with its hazard curve and the motion at which it is assessed."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.fragility import with_default
from eqres_xl.building.losses import PML_METHODS, PmlRule
from eqres_xl.compute import Floats, Mask
from eqres_xl.hazard.curves import SiteHazard, rate_of_return_period
from eqres_xl.jobs.assess import COLUMN_OPTIONS
from eqres_xl.jobs.assess.site_hazard import HazardChoice, amplify_from_files
from eqres_xl.jobs.job import Request
from eqres_xl.spec import building_constants as known
from eqres_xl.spec import building_warnings as say
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.curves import PGA
from eqres_xl.spec.text import Text
from eqres_xl.tables.buildings import Buildings, load_buildings
from eqres_xl.tables.reader import Table, read_table

_TOO_FLAT = Text(
    "The hazard curve is too flat at its end to be extended to this return period. "
    "Add stronger motions to it.",
    "ハザード曲線の端が平らすぎて、この再現期間まで延長できません。より強い揺れの点を加えてください。",
)


@dataclass
class Inputs:
    buildings: Buildings
    bedrock: SiteHazard
    hazard_source: NDArray[Any]  # a key of `results.HAZARD_SOURCE`
    rate: Floats  # of the return period
    motion: Floats  # at the surface: the scenario's, or the return period's
    rule: PmlRule
    input_warnings: list[Text]  # about the files, and so about every building

    @property
    def table(self) -> Table:
        return self.buildings.table

    @property
    def hazard(self) -> SiteHazard:
        """At the surface. A building with only a scenario has a stand-in, whose results are discarded."""
        return self.bedrock._replace(scale=self.bedrock.scale * self.buildings.amplification)

    @property
    def has_hazard(self) -> Mask:
        return np.asarray(self.hazard_source != "none")


def load_inputs(request: Request) -> Inputs:
    """Raises InputError with every fault of the buildings, curves and hazard tables."""
    source, findings = request.sources["buildings"], request.findings
    table = source if isinstance(source, Table) else read_table(source, BUILDINGS, findings)
    for option in COLUMN_OPTIONS:
        if (value := request.options.get(option.key)) is not None:
            table[option.key][:], table.filled[option.key] = value, np.ones(len(table), dtype=bool)
    choice = HazardChoice(table, request)
    curves = request.sources.get("curves")
    buildings = load_buildings(table, curves, request.constants, findings, also_check=choice.check)
    amplify_from_files(buildings, request)
    input_warnings = list(findings.warnings)
    bedrock = choice.build(buildings.cautions, buildings.used)
    rate, scenario = rate_of_return_period(table["return_period"]), table["scenario_pgv"]
    motion = np.where(np.isnan(scenario), bedrock.level_at(rate) * buildings.amplification, scenario)
    table.reject(motion > PGA.maximum, "return_period", _TOO_FLAT)
    request.findings.check()
    inputs = Inputs(
        buildings, bedrock, choice.source, rate, motion, pml_rule(buildings, request), input_warnings
    )
    choice.warn_of_range(bedrock, np.where(np.isnan(scenario), rate, np.nan), buildings.cautions)
    buildings.cautions.add(choice.source == "none", say.NO_HAZARD)
    warn_of_motion(buildings, motion)
    return inputs


def pml_rule(buildings: Buildings, request: Request) -> PmlRule:
    table, constants = buildings.table, request.constants
    method = np.array([PML_METHODS.index(key) for key in table["pml_method"].tolist()], dtype=np.int64)
    everyone = np.ones(len(table), dtype=bool)
    factor = with_default(table["pml_factor"], everyone, known.PML_FACTOR, constants, buildings.used)
    return PmlRule(method, factor, constants[known.PML_CONFIDENCE])


def warn_of_motion(buildings: Buildings, motion: Floats) -> None:
    strong = buildings.on_defaults & (motion > known.FITTED_PGV_LIMIT)
    buildings.cautions.add(strong, say.DEFAULTS_AT_STRONG_MOTION)
