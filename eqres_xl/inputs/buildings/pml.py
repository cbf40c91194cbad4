"""How each building's PML is read from its losses: the method, the factor and the confidence."""

from __future__ import annotations

from eqres_xl.building.losses import PmlRule
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.spec.constants import Constants


def pml_rule(buildings: Buildings, constants: Constants) -> PmlRule:
    return buildings.pml_rule
