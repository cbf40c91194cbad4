"""The warnings that a workbook can show: the rules that it shares with the engine, and a few of its own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.hazard.japan.territory import near_noto
from eqres_xl.inputs.assessment import rules
from eqres_xl.inputs.buildings.abroad import ABROAD, ABROAD_FORMULA
from eqres_xl.inputs.buildings.pml_warning_rules import COLLAPSE_RULES, PML_RULES
from eqres_xl.inputs.buildings.reported import MISSED_FIT
from eqres_xl.inputs.buildings.rules import Rule
from eqres_xl.inputs.buildings.warning_rules import DESIGN_RULES, FACT_RULES, MOTION_RULES
from eqres_xl.places.municipalities import municipalities
from eqres_xl.spec import building_warnings, curves
from eqres_xl.spec.japan import NOTO_FAULTS_MISSING, SCREENING
from eqres_xl.spec.places import NO_POSITION_FOR_GROUND
from eqres_xl.spec.standard_constants import USUAL_FIT
from eqres_xl.spec.text import BLANK, Text, join
from eqres_xl.tables.building_workbook import carried_name, input_name
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import any_of, level_at, points_reached
from eqres_xl.workbook.input_rules import REMAKE
from eqres_xl.workbook.notices import fit_figures
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.stored import AT_THE_MOTION

MAYBE_NOT_ANNUAL = Text(
    "The hazard table's probabilities are read as annual, which makes the hazard very high. If they cover 30 "
    "or 50 years, enter the years on the Hazard sheet.",
    "ハザード表の超過確率を1年あたりとして読みましたが、ハザードが非常に高くなります。"
    "30年や50年の確率なら、「ハザード」シートに対象年数を入力してください。",
)
NEEDS_REMAKING = Text(
    "On the risk curve, formulas give the PML but not its range or the required Is. To add those: {remake}",
    "リスクカーブ基準では、PML の幅と必要Is値は数式では求められません。表示するには、{remake}",
).format(remake=REMAKE)
_ROUGH = Text(
    "Formulas have fitted the reported PML only roughly: they give {nearest:.2%}. For the closest fit: ",
    "数式による調整は近似で、調整後の PML は {nearest:.2%} です。厳密に合わせるには、",
)
FIT_IS_ROUGH = join([_ROUGH, REMAKE], BLANK)
_STRONG = {"pgv": 30, "pga": 300}  # a motion that nowhere comes once in ten years
SHARED_RULES: tuple[Rule[Any], ...] = (
    *FACT_RULES,
    *DESIGN_RULES,
    *rules.GROUND_RULES,
    *rules.HAZARD_RULES,
    *MOTION_RULES,
    *PML_RULES,
    *rules.ANNUAL_RULES,
    *COLLAPSE_RULES,
    *rules.TARGET_RULES,
    *rules.RETROFIT_RULES,
)


class WarningFormula(NamedTuple):
    condition: str  # evaluated only for sound input
    figures: Mapping[str, str] = {}  # the formula for each slot of the message


def warning_formulas(page: Page, content: Content) -> dict[Text, WarningFormula]:
    """Return every warning that this workbook can show, in order, with its condition."""
    unstated = 'AND(read_years="",COUNT(hazard_probability)>0,COUNT(hazard_rate,hazard_return_period)=0)'
    frequent = f"{level_at('0.1', points_reached('0.1'))}>{_STRONG[content.measure.key]}"
    formulas = {
        ABROAD: WarningFormula(ABROAD_FORMULA),
        **_of_fit(page),
        **_of_tables(content),
        MAYBE_NOT_ANNUAL: WarningFormula(f"IF({unstated},{frequent},FALSE)"),
        SCREENING: WarningFormula('hazard_source="japan"'),
        NOTO_FAULTS_MISSING: WarningFormula(f"AND(by_stored_curve,{_near_noto()})"),
        NO_POSITION_FOR_GROUND: WarningFormula('AND(by_built_in_ground,located_by="")'),
    }
    for rule in SHARED_RULES:
        formulas[rule.message] = _of_shared_rule(rule)
    formulas[building_warnings.METHOD_IGNORED] = WarningFormula(
        f'AND(NOT({AT_THE_MOTION}),read_pml_method<>"")'
    )
    formulas[NEEDS_REMAKING] = WarningFormula(f"NOT(OR({AT_THE_MOTION},as_made))")
    for message, condition in _saved_warnings(content).items():
        if message == NOTO_FAULTS_MISSING:
            formulas[message] = WarningFormula(f"OR({formulas[message].condition},{condition})")
        formulas.setdefault(message, WarningFormula(condition))
    return formulas


def _of_shared_rule(rule: Rule[Any]) -> WarningFormula:
    """Return a rule's formula, limited to the definitions of PML for which the workbook has its figures."""
    if rule.message == building_warnings.TARGET_UNREACHABLE:
        return WarningFormula(f"AND(OR({AT_THE_MOTION},as_made),{rule.formula})")
    figures = {slot: figure.formula for slot, figure in rule.figures.items()}
    if rule in (*PML_RULES, *COLLAPSE_RULES):
        return WarningFormula(f"AND({AT_THE_MOTION},{rule.formula})", figures)
    return WarningFormula(rule.formula, figures)


def _saved_warnings(content: Content) -> dict[Text, str]:
    """Return the engine's warnings about the place and its hazard, each with the condition for it to hold."""
    conditions = {}
    if content.place:
        conditions = dict.fromkeys(content.place.warnings, "at_saved_place")
    return conditions | dict.fromkeys(content.model_warnings, "AND(current_hazard,NOT(by_stored_curve))")


def _of_tables(content: Content) -> dict[Text, WarningFormula]:
    """A table's own warnings hold until the table, or the cell that keeps them, is cleared."""
    formulas = dict.fromkeys(content.storey_warnings, WarningFormula("TRUE"))
    for table, in_use in (
        (curves.HAZARD, 'hazard_source="table"'),
        (curves.CURVES, f"COUNTA({input_name(curves.CURVE, curves.CURVES)})>0"),
    ):
        if table.key in content.carried:
            warning = WarningFormula(f"AND({in_use},COUNTA({carried_name(table)})>0)")
            formulas |= dict.fromkeys(content.carried[table.key].warnings, warning)
    return formulas


def _of_fit(page: Page) -> dict[Text, WarningFormula]:
    low, high = USUAL_FIT
    by_ladder = "AND(ladder_ready,NOT(as_made))"
    nearest = {"nearest": "fitted_pml_ratio"}
    missed = f"ABS(fitted_pml_ratio/read_reported_pml_ratio-1)>{MISSED_FIT:g}"
    return {
        building_warnings.FITTED: WarningFormula("has_fit", fit_figures(page)),
        building_warnings.EXTREME_FIT.format(low=low, high=high): WarningFormula(
            f"OR(fit_factor<{low:g},fit_factor>{high:g})"
        ),
        building_warnings.FIT_MISSED: WarningFormula(
            f"IF(AND(has_fit,NOT({by_ladder})),{missed},FALSE)", nearest
        ),
        FIT_IS_ROUGH: WarningFormula(f"IF({by_ladder},{missed},FALSE)", nearest),
        building_warnings.FITTED_AT_SCENARIO: WarningFormula("AND(has_fit,NOT(annual_ready))"),
        building_warnings.NOTHING_REPORTED: WarningFormula(
            'AND(read_reported_pml_definition<>"",NOT(has_fit))'
        ),
    }


def has_formula(warning: Text) -> bool:
    """Whether the workbook gives this warning of the engine's by itself."""
    own = (
        building_warnings.FITTED,
        building_warnings.EXTREME_FIT,
        building_warnings.FIT_MISSED,
        building_warnings.FITTED_AT_SCENARIO,
        building_warnings.NOTHING_REPORTED,
    )
    messages = (*own, building_warnings.METHOD_IGNORED, *(rule.message for rule in SHARED_RULES))
    # A warning has its figures filled in, so it is recognised by its words up to the first of them.
    openings = tuple(message.en.partition("{")[0] for message in messages)
    return warning.en.startswith(openings)


def _near_noto() -> str:
    lat, lon = np.array([(place.lat, place.lon) for place in municipalities()]).T
    return any_of(f"place_row={row + 1}" for row in np.flatnonzero(near_noto(lat, lon)).tolist())
