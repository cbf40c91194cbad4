"""All that follows from one log: its velocity, its period and its liquefaction."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from eqres_xl.ground import velocity
from eqres_xl.ground.liquefaction import (
    DEEPEST,
    Liquefaction,
    Resistance,
    edges_of_tests,
    liquefaction,
    resistance,
    total_stress,
)
from eqres_xl.inputs.borings import columns
from eqres_xl.inputs.borings.log import Log
from eqres_xl.inputs.borings.profile import Slices, Tests, slices_of, tests_of
from eqres_xl.spec import ground
from eqres_xl.spec.constants import Constants

_NEARLY = 0.5  # m: tests at every metre that end this far above 20 m have covered it


@dataclass
class Study:
    """One log's results. What cannot be computed is NaN, None or empty, and never a safe-looking figure."""

    log: Log
    tests: Tests
    pgas: Sequence[float]  # cm/s², at the surface
    slices: Slices | None = None
    avs30: float = math.nan  # m/s
    period: velocity.Period | None = None
    resistance: Resistance | None = None
    liquefaction: list[Liquefaction] = field(default_factory=list)  # at each of `pgas`

    @property
    def tested_depth(self) -> float:
        """The bottom of the ground for which the tests stand."""
        if not self.log.tests:
            return 0.0
        return float(edges_of_tests(self.tests.depth)[-1])

    @property
    def status(self) -> str:
        """How far liquefaction was assessed: a key of `results.STATUS`."""
        if not self.log.tests:
            return "no_n_values"
        if not self.liquefaction or self.slices is None:
            return "no_water_level"
        if self.tested_depth >= DEEPEST - _NEARLY:
            return "assessed"
        # Tests may stop early on firm ground. The last slice stands for all that lies below the log.
        untested = self.slices.edges[1:] > self.tested_depth
        untested[-1] = True
        above_20 = self.slices.edges[:-1] < DEEPEST
        on_firm_ground = self.slices.firm[untested & above_20].all()
        return "assessed" if on_firm_ground else "partial"


def study_log(
    log: Log,
    constants: Constants,
    pgas: Sequence[float] = columns.PGA.default,
    vs_method: str = columns.VS_METHOD.default,
) -> Study:
    """Compute as much of a log's AVS30, ground period and liquefaction as its data allow."""
    tests = tests_of(log, constants)
    study = Study(log, tests, pgas)
    if not log.tests and not log.shear_layers:
        return study
    slices = slices_of(log, tests, vs_method, constants)
    study.slices = slices
    study.avs30 = velocity.avs30(slices.edges, slices.vs)
    thickness = constants[ground.BASE_THICKNESS]
    study.period = velocity.ground_period(slices.edges, slices.period_vs, slices.firm, thickness)
    if not log.tests or math.isnan(log.water_depth):
        return study
    constants.cite(ground.AIJ_METHOD)
    constants.cite(ground.STRAIN_CHART)
    stress = total_stress(tests.depth, slices.edges, slices.unit_weight)
    susceptible = np.asarray(tests.left_out == "")
    soil = resistance(tests.depth, tests.n_value, tests.fines, stress, log.water_depth, susceptible)
    study.resistance = soil
    study.liquefaction = [liquefaction(soil, pga, constants[ground.MAGNITUDE]) for pga in pgas]
    return study
