"""The warnings that a workbook can show: the rules that it shares with the engine, and a few of its own."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.hazard.japan.territory import near_noto
from eqres_xl.jobs.abroad import ABROAD, ABROAD_FORMULA
from eqres_xl.jobs.assess import rules
from eqres_xl.jobs.assess.workbook.content import Content
from eqres_xl.jobs.assess.workbook.formulas import any_of, level_at, points_reached
from eqres_xl.jobs.buildings.cautions import FACT_RULES, MOTION_RULES
from eqres_xl.jobs.buildings.pml_cautions import COLLAPSE_RULES, PML_RULES
from eqres_xl.jobs.buildings.rules import Rule
from eqres_xl.places.municipalities import municipalities
from eqres_xl.spec.japan import NOTO_FAULTS_MISSING, SCREENING
from eqres_xl.spec.places import NO_POSITION_FOR_GROUND
from eqres_xl.spec.text import Text

MAYBE_NOT_ANNUAL = Text(
    "The hazard table's probabilities are read as annual, which makes the hazard very high. If they cover 30 "
    "or 50 years, enter the years on the Hazard sheet.",
    "ハザード表の超過確率を1年あたりとして読みましたが、ハザードが非常に高くなります。"
    "30年や50年の確率なら、「ハザード」シートに対象年数を入力してください。",
)
_STRONG = {"pgv": 30, "pga": 300}  # a motion that nowhere comes once in ten years
SHARED_RULES: tuple[Rule[Any], ...] = (
    *FACT_RULES,
    *rules.GROUND_RULES,
    *rules.HAZARD_RULES,
    *MOTION_RULES,
    *PML_RULES,
    *rules.ANNUAL_RULES,
    *COLLAPSE_RULES,
    *rules.TARGET_RULES,
    *rules.RETROFIT_RULES,
)


class Caution(NamedTuple):
    condition: str  # evaluated only for sound input
    figures: Mapping[str, str] = {}  # the formula for each slot of the message


def cautions(content: Content) -> dict[Text, Caution]:
    unstated = 'AND(read_years="",COUNT(hazard_probability)>0,COUNT(hazard_rate,hazard_return_period)=0)'
    frequent = f"{level_at('0.1', points_reached('0.1'))}>{_STRONG[content.measure.key]}"
    found = {
        ABROAD: Caution(ABROAD_FORMULA),
        **dict.fromkeys(content.carried_warnings, Caution("TRUE")),
        MAYBE_NOT_ANNUAL: Caution(f"IF({unstated},{frequent},FALSE)"),
        SCREENING: Caution('hazard_source="japan"'),
        NOTO_FAULTS_MISSING: Caution(f"AND(by_stored_curve,{_near_noto()})"),
        NO_POSITION_FOR_GROUND: Caution('AND(by_built_in_ground,located_by="")'),
    }
    for rule in SHARED_RULES:
        figures = {slot: figure.formula for slot, figure in rule.figures.items()}
        found[rule.message] = Caution(rule.formula, figures)
    saved = dict.fromkeys(content.place.warnings if content.place else (), "at_saved_place")
    saved |= dict.fromkeys(content.model_warnings, "AND(current_hazard,NOT(by_stored_curve))")
    for message, condition in saved.items():
        if message == NOTO_FAULTS_MISSING:
            found[message] = Caution(f"OR({found[message].condition},{condition})")
        found.setdefault(message, Caution(condition))
    return found


def _near_noto() -> str:
    lat, lon = np.array([(place.lat, place.lon) for place in municipalities()]).T
    return any_of(f"place_row={row + 1}" for row in np.flatnonzero(near_noto(lat, lon)).tolist())
