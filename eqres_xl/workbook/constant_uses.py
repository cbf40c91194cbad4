"""The condition under which each constant affects a result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Mapping

from eqres_xl.building.models.eqres import murao_key
from eqres_xl.inputs.buildings import MODEL_CONSTANTS
from eqres_xl.spec import building_constants as paper
from eqres_xl.spec import graded_constants as graded
from eqres_xl.spec import sites
from eqres_xl.spec import standard_constants as standard
from eqres_xl.spec.component_columns import OVERRIDABLE
from eqres_xl.spec.constants import Constant
from eqres_xl.workbook.formulas import any_of, in_either_case

Use = tuple[Constant, str]


def constant_uses(curve_uses: Mapping[Constant, str]) -> dict[Constant, str]:
    """Every constant: those that all models share, then the standard model's, then the rest."""
    conditions = defaultdict(list)
    for constant, condition in (*_shared(), *_of_standard_model(), *_of_components(), *curve_uses.items()):
        conditions[constant].append(condition)
    first = [constant for constant, _ in _shared()]
    order = dict.fromkeys((*first, *standard.CONSTANTS, *paper.CONSTANTS, *MODEL_CONSTANTS))
    return {constant: any_of(conditions[constant] or ["FALSE"]) for constant in order}


def _by(method: str) -> str:
    return in_either_case(lambda case: f'{case.method("structure")}="{method}"')


def _shared() -> Iterator[Use]:
    yield from ((constant, 'hazard_source="aij"') for constant in paper.AIJ_CONSTANTS)
    yield from ((constant, 'ground_source="avs30"') for constant in sites.CONSTANTS)
    for constant in (paper.PERIOD_COEFFICIENT, paper.PERIOD_EXPONENT):
        yield constant, 'AND(has_cost,read_construction_days="")'
    yield paper.PML_CONFIDENCE, "TRUE"
    yield paper.PML_FACTOR, 'AND(pml_method="factor",read_pml_factor="")'
    for constant in (paper.RETROFIT_LIFE, paper.DISCOUNT_RATE):
        yield constant, f'AND(retrofit_annual_ready,read_{constant.key}="")'
    for key, factor in paper.PILOTI_FACTORS.items():
        yield factor, in_either_case(lambda case: f'AND({case("piloti_applies")},{case("piloti")}="{key}")')  # noqa: B023
    yield graded.ISOLATION_FACTOR, "AND(takes_strength,OR(read_isolated=1,read_retrofit_isolated=1))"
    yield standard.REPORTED_PERIOD, "AND(has_fit,annual_ready)"
    yield standard.SCENARIO_SPREAD, 'OR(pml_definition="scenario",fit_definition="scenario")'


def _of_standard_model() -> Iterator[Use]:
    yield standard.REFERENCE_IS, f"AND(takes_design,OR({_by('is')},{_by('qu_qun')},has_target))"
    yield standard.CODE_IS, _by("qu_qun")
    for limit in (standard.HEIGHT_FROM, standard.HEIGHT_TO):
        yield limit, 'AND(soft_applies,read_storeys<>"")'
    yield standard.SOFT_GROUND_FROM, "AND(soft_applies,use_amplification>1)"
    for shares, use in ((standard.SHARES, "NOT(is_warehouse)"), (standard.WAREHOUSE_SHARES, "is_warehouse")):
        yield from ((share, f"AND(cost_is_split,{use})") for share in shares.values())
    for (region, kind), price in standard.UNIT_COSTS.items():
        yield price, f'AND(cost_estimated,cost_region="{region}",cost_type="{kind}")'
    yield standard.WAREHOUSE_COST, "AND(cost_estimated,is_warehouse)"
    for (kind, era), ((half, _), _) in paper.MURAO.items():
        row = f'murao_type="{kind}"' if era == "1994" else f'murao_row="{murao_key(kind, era)}"'
        yield half, f"AND(takes_design,{row},{_by('murao')})"
    graded_curve = 'AND(takes_design,structure_method="curve",MAX(structure_grades)>0)'
    for state in standard.FRAME_STATES:
        yield from (
            (top, graded_curve) for top in (state.structure_top, state.finish_top, state.equipment_top)
        )


def _of_components() -> Iterator[Use]:
    for key in OVERRIDABLE:
        single = in_either_case(lambda case: f'{case.method(key)}="median"')  # noqa: B023
        by_default = in_either_case(
            lambda case: f'AND({case.method(key)}="median",{case.typed(f"{key}_median")}="")'  # noqa: B023
        )
        yield paper.DEFAULT_MEDIANS[key], by_default
        yield paper.DEFAULT_LOG_STDS[key], f'AND({single},read_{key}_log_std="")'
