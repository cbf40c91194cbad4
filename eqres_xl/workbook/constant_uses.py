"""The condition under which each constant affects a result."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping

from eqres_xl.building.models.eqres import murao_key
from eqres_xl.inputs.buildings import MODEL_CONSTANTS
from eqres_xl.spec import building_constants, graded_constants, sites, standard_constants
from eqres_xl.spec.component_columns import OVERRIDABLE
from eqres_xl.spec.constants import Constant
from eqres_xl.workbook.formulas import CURRENT, RETROFIT, Case, any_of

Use = tuple[Constant, str]  # a constant, and one condition under which it is used


def constant_uses(curve_uses: Mapping[Constant, str]) -> dict[Constant, str]:
    """Return every constant with the condition for its use.

    Those that all models share come first, then the standard model's, then the rest.
    """
    conditions = defaultdict(list)
    for constant, condition in (*_shared(), *_of_standard_model(), *_of_components(), *curve_uses.items()):
        conditions[constant].append(condition)
    first = [constant for constant, _ in _shared()]
    order = dict.fromkeys(
        (*first, *standard_constants.CONSTANTS, *building_constants.CONSTANTS, *MODEL_CONSTANTS)
    )
    return {constant: any_of(conditions[constant] or ["FALSE"]) for constant in order}


def _in_either_case(condition: Callable[..., str], *arguments: str) -> str:
    """Return that `condition(case, *arguments)` holds for the building as it is, or after a retrofit."""
    return f"OR({condition(CURRENT, *arguments)},AND(has_retrofit,{condition(RETROFIT, *arguments)}))"


def _has_method(case: Case, component: str, method: str) -> str:
    return f'{case.method(component)}="{method}"'


def _has_piloti(case: Case, kind: str) -> str:
    return f'AND({case("piloti_applies")},{case("piloti")}="{kind}")'


def _has_default_median(case: Case, component: str) -> str:
    median = case.input(f"{component}_median")
    return f'AND({_has_method(case, component, "median")},{median}="")'


def _shared() -> Iterator[Use]:
    for constant in building_constants.AIJ_CONSTANTS:
        yield constant, 'hazard_source="aij"'
    for constant in sites.CONSTANTS:
        yield constant, 'ground_source="avs30"'
    for constant in (building_constants.PERIOD_COEFFICIENT, building_constants.PERIOD_EXPONENT):
        yield constant, 'AND(has_cost,read_construction_days="")'
    yield building_constants.PML_CONFIDENCE, "TRUE"
    yield building_constants.PML_FACTOR, 'AND(pml_method="factor",read_pml_factor="")'
    for constant in (building_constants.RETROFIT_LIFE, building_constants.DISCOUNT_RATE):
        yield constant, f'AND(retrofit_annual_ready,read_{constant.key}="")'
    for key, factor in building_constants.PILOTI_FACTORS.items():
        yield factor, _in_either_case(_has_piloti, key)
    yield (
        graded_constants.ISOLATION_FACTOR,
        "AND(takes_strength,OR(read_isolated=1,read_retrofit_isolated=1))",
    )
    yield standard_constants.REPORTED_PERIOD, "AND(has_fit,annual_ready)"
    yield standard_constants.SCENARIO_SPREAD, 'OR(pml_definition="scenario",fit_definition="scenario")'


def _of_standard_model() -> Iterator[Use]:
    by_is = _in_either_case(_has_method, "structure", "is")
    by_qu_qun = _in_either_case(_has_method, "structure", "qu_qun")
    by_murao = _in_either_case(_has_method, "structure", "murao")
    yield standard_constants.REFERENCE_IS, f"AND(takes_design,OR({by_is},{by_qu_qun},has_target))"
    yield standard_constants.CODE_IS, by_qu_qun
    for limit in (standard_constants.HEIGHT_FROM, standard_constants.HEIGHT_TO):
        yield limit, 'AND(soft_applies,read_storeys<>"")'
    yield standard_constants.SOFT_GROUND_FROM, "AND(soft_applies,use_amplification>1)"
    for share in standard_constants.SHARES.values():
        yield share, "AND(cost_is_split,NOT(is_warehouse))"
    for share in standard_constants.WAREHOUSE_SHARES.values():
        yield share, "AND(cost_is_split,is_warehouse)"
    for (region, kind), price in standard_constants.UNIT_COSTS.items():
        yield price, f'AND(cost_estimated,cost_region="{region}",cost_type="{kind}")'
    yield standard_constants.WAREHOUSE_COST, "AND(cost_estimated,is_warehouse)"
    for (kind, era), ((half_lambda, _), _) in building_constants.MURAO.items():
        row = f'murao_row="{murao_key(kind, era)}"'
        if era == "1994":  # every era's factor is relative to the newest
            row = f'murao_type="{kind}"'
        yield half_lambda, f"AND(takes_design,{row},{by_murao})"
    graded_curve = 'AND(takes_design,structure_method="curve",MAX(structure_grades)>0)'
    for state in standard_constants.FRAME_STATES:
        for top in (state.structure_top, state.finish_top, state.equipment_top):
            yield top, graded_curve


def _of_components() -> Iterator[Use]:
    for key in OVERRIDABLE:
        yield building_constants.DEFAULT_MEDIANS[key], _in_either_case(_has_default_median, key)
        by_median = _in_either_case(_has_method, key, "median")
        yield building_constants.DEFAULT_LOG_STDS[key], f'AND({by_median},read_{key}_log_std="")'
