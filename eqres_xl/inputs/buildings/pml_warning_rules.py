"""The warnings that explain a building's PML, in the engine and in the workbook."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building import losses
from eqres_xl.compute import Floats, Mask
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.inputs.buildings.rules import ROUNDING, Figure, Rule, apply_rules
from eqres_xl.spec import building_warnings


class Pml(NamedTuple):
    """What `PML_RULES` test: the losses of n buildings at their motions."""

    nel: Floats
    pml: Floats
    by_beta: Mask
    fell_back: Mask  # no beta distribution fits

    @property
    def below_mean(self) -> Mask:
        return self.pml < self.nel * (1 - ROUNDING)

    @property
    def fitted(self) -> Mask:
        """True where the PML is that of a fitted beta distribution."""
        return self.by_beta & ~self.fell_back


_ANY_LOSS = "out_nel_ratio>1E-18"  # the engine takes a smaller probability as 0
_BELOW_MEAN = f"{_ANY_LOSS},out_pml_ratio<out_nel_ratio*(1-{ROUNDING:G})"
_FITTED = 'AND(pml_method="beta",beta_size>0)'
PML_RULES: tuple[Rule[Pml], ...] = (
    Rule(
        building_warnings.BETA_FELL_BACK,
        test=lambda loss: loss.by_beta & loss.fell_back & (loss.nel > 0),
        formula=f'AND(pml_method="beta",beta_size=0,{_ANY_LOSS})',
    ),
    Rule(
        building_warnings.PML_BELOW_NEL,
        test=lambda loss: loss.below_mean & ~loss.fitted,
        formula=f"AND({_BELOW_MEAN},NOT({_FITTED}))",
    ),
    Rule(
        building_warnings.BETA_BELOW_NEL,
        test=lambda loss: loss.below_mean & loss.fitted,
        formula=f"AND({_BELOW_MEAN},{_FITTED})",
    ),
)


class Collapse(NamedTuple):
    """What `COLLAPSE_RULES` test: the chance that each of n buildings collapses."""

    chance: Floats
    steps: Mask  # its loss model has a gap between the ranges of loss and the whole cost
    rule: losses.PmlRule


COLLAPSE_RULES: tuple[Rule[Collapse], ...] = (
    Rule(
        building_warnings.COLLAPSE_LIKELY,
        test=lambda rows: (
            rows.steps & (rows.rule.method == losses.EXACT) & (rows.chance > 1 - rows.rule.confidence)
        ),
        formula='AND(one_whole,pml_method="exact",N(out_chance_collapse)>1-const_pml_confidence)',
        figures={
            "chance": Figure(lambda rows: rows.chance, "out_chance_collapse"),
            "tail": Figure(
                lambda rows: 100 * (1 - rows.rule.confidence), "ROUND(100*(1-const_pml_confidence),8)"
            ),
        },
    ),
)


def pml_with_warnings(buildings: Buildings, motion: Floats, rule: losses.PmlRule) -> Floats:
    """Return each building's PML at its surface motion, and add the warnings that go with it."""
    shaken = losses.scenario_losses(buildings.inventory, motion, rule.confidence)
    by_beta = rule.method == losses.BETA
    beta_pml = None
    fell_back = np.zeros_like(by_beta)
    if by_beta.any():
        beta_pml, fell_back = losses.beta_pml(shaken)
    pml = losses.pml(shaken, rule, beta_pml)
    apply_rules(PML_RULES, Pml(shaken.mean, pml, by_beta, fell_back), buildings.warning_marks)
    chance = losses.grade_chances(buildings.inventory, buildings.state_grades, motion)[-1]
    apply_rules(COLLAPSE_RULES, Collapse(chance, buildings.models.one_whole, rule), buildings.warning_marks)
    return pml
