"""When each of the assessment's warnings applies."""

from __future__ import annotations

from eqres_xl.reports.building_workbook.formulas import CASES, TOTAL, any_of, in_either_case
from eqres_xl.spec import building_constants as constants
from eqres_xl.spec import building_warnings as words
from eqres_xl.spec.buildings import NON_STRUCTURAL
from eqres_xl.spec.text import Text

MURAO_USED = in_either_case(lambda case: f'{case.method("structure")}="murao"')
IS_USED = in_either_case(lambda case: f'{case.method("structure")}="is"')


def conditions() -> dict[Text, str]:
    """Each warning with its condition, which is evaluated only for sound input."""
    low, high = (f"{years:g}" for years in constants.AIJ_PERIODS)
    aij, by_period = 'hazard_source="aij"', 'read_scenario_pgv=""'
    tabled = 'OR(hazard_source="table",hazard_source="japan")'
    beyond = "OR(period_rate>MAX(point_rate)*(1+1E-9),period_rate<MIN(point_rate)*(1-1E-9))"
    defaults = any_of(f'AND({key}_method="median",read_{key}_median="")' for key in NON_STRUCTURAL)
    ignored = any_of(
        f'AND({case("piloti")}<>"none",{case("piloti")}<>1,NOT({case("piloti_applies")}))' for case in CASES
    )
    worse = "OR(out_retrofit_nel>out_nel*(1+1E-9),N(out_retrofit_ael)>N(out_ael)*(1+1E-9))"
    return {
        words.AIJ_IS_DATED: aij,
        words.AIJ_OUT_OF_RANGE: f"AND({aij},{by_period},OR(use_return_period<{low},use_return_period>{high}))",
        words.BEYOND_TABLE: f"IF(AND({tabled},{by_period}),{beyond},FALSE)",
        words.MUCH_EXTENSION: f"AND({tabled},N(out_ael_extension_share)>{constants.EXTENSION_SHARE_LIMIT})",
        words.NO_HAZARD: 'hazard_source="none"',
        words.DEFAULTS_AT_STRONG_MOTION: f"AND({defaults},motion>{constants.FITTED_PGV_LIMIT:g})",
        words.AFTER_1994: f"AND({MURAO_USED},N(read_year)>{constants.MURAO_ERA_ENDS[-1]})",
        words.NO_YEAR: f'AND({MURAO_USED},read_year="")',
        words.SRC_AS_RC: f'AND({MURAO_USED},read_structure="SRC")',
        words.PILOTI_IGNORED: ignored,
        words.IS_FOR_STEEL: f'AND({IS_USED},OR(read_structure="S",read_structure="LS"))',
        words.BETA_FELL_BACK: 'AND(pml_method="beta",beta_size=0)',
        words.PML_BELOW_NEL: "out_pml<out_nel*(1-1E-9)",
        words.RETROFIT_IS_WORSE: f"IF(has_retrofit,{worse},FALSE)",
        words.RETROFIT_CHANGES_METHOD: "structure_method<>retrofit_structure_method",
        words.HUGE_COST: f"{TOTAL}>1E6",
    }
