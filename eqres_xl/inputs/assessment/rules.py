"""The warnings that follow from an assessment's hazard and results, in the engine and in the workbook."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.building.retrofit import LOWEST_IS
from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.buildings.rules import ROUNDING, Rule
from eqres_xl.spec import building_warnings
from eqres_xl.spec.building_constants import EXTENSION_SHARE_LIMIT
from eqres_xl.spec.places import HAZARD_AS_GIVEN


def is_national(source: NDArray[Any]) -> Mask:
    """True where the hazard is the Japan model's or J-SHIS's. Both are for bedrock."""
    return np.asarray((source == "japan") | (source == "jshis"))


class Ground(NamedTuple):
    source: NDArray[Any]  # of the hazard
    bare: Mask  # left at an amplification of 1, with no other warning to say so
    in_pgv: Mask


_BARE = 'ground_source="none",NOT(by_built_in_ground)'
GROUND_RULES: tuple[Rule[Ground], ...] = (
    Rule(
        building_warnings.ON_BEDROCK,
        test=lambda site: site.bare & is_national(site.source),
        formula=f"AND({_BARE},current_hazard)",
    ),
    Rule(
        HAZARD_AS_GIVEN,
        test=lambda site: site.bare & site.in_pgv & (site.source != "none") & ~is_national(site.source),
        formula=f'AND({_BARE},works_in_pgv,hazard_source<>"none",NOT(current_hazard))',
    ),
)


class Hazard(NamedTuple):
    source: NDArray[Any]
    beyond: Mask  # assessed at a return period that lies beyond the ends of the curve


_BY_PERIOD = 'AND(annual_ready,read_scenario_pgv="")'
_BEYOND = (
    f"IF({_BY_PERIOD},OR(period_rate>MAX(point_rate)*(1+{ROUNDING:G}),"
    f"period_rate<MIN(point_rate)*(1-{ROUNDING:G})),FALSE)"
)
HAZARD_RULES: tuple[Rule[Hazard], ...] = (
    Rule(
        building_warnings.AIJ_IS_DATED,
        test=lambda hazard: hazard.source == "aij",
        formula='hazard_source="aij"',
    ),
    Rule(
        building_warnings.AIJ_OUT_OF_RANGE,
        test=lambda hazard: hazard.beyond & (hazard.source == "aij"),
        formula=f'AND({_BEYOND},hazard_source="aij")',
    ),
    Rule(
        building_warnings.BEYOND_TABLE,
        test=lambda hazard: hazard.beyond & (hazard.source != "aij"),
        formula=f'AND({_BEYOND},hazard_source<>"aij")',
    ),
    Rule(
        building_warnings.NO_HAZARD,
        test=lambda hazard: hazard.source == "none",
        formula='hazard_source="none"',
    ),
)


class Annual(NamedTuple):
    source: NDArray[Any]
    extension_share: Floats


ANNUAL_RULES: tuple[Rule[Annual], ...] = (
    Rule(
        building_warnings.MUCH_EXTENSION,
        test=lambda annual: (annual.extension_share > EXTENSION_SHARE_LIMIT) & (annual.source != "aij"),
        formula=f'AND(N(out_ael_extension_share)>{EXTENSION_SHARE_LIMIT:g},hazard_source<>"aij")',
    ),
)


class Target(NamedTuple):
    given: Mask  # a target PML ratio is given
    wooden: Mask
    required_is: Floats


TARGET_RULES: tuple[Rule[Target], ...] = (
    Rule(
        building_warnings.WOOD_NO_TARGET,
        test=lambda target: target.given & target.wooden,
        formula='AND(read_target_pml_ratio<>"",read_structure="W")',
    ),
    Rule(
        building_warnings.TARGET_UNREACHABLE,
        test=lambda target: target.given & ~target.wooden & np.isnan(target.required_is),
        formula="AND(has_target,NOT(ISNUMBER(out_required_is)))",
    ),
    Rule(
        building_warnings.TARGET_ALWAYS_MET,
        test=lambda target: target.required_is == LOWEST_IS,
        formula=f"ABS(N(out_required_is)-{LOWEST_IS:g})<{ROUNDING:G}",
    ),
)


class Retrofit(NamedTuple):
    nel_before: Floats
    nel_after: Floats  # NaN with no retrofit


RETROFIT_RULES: tuple[Rule[Retrofit], ...] = (
    Rule(
        building_warnings.RETROFIT_IS_WORSE,
        test=lambda retrofit: retrofit.nel_after > retrofit.nel_before * (1 + ROUNDING),
        formula=f"N(retrofit_nel_ratio)>out_nel_ratio*(1+{ROUNDING:G})",
    ),
)
