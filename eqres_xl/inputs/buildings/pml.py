"""How each building's PML is read from its losses: the method, the factor and the confidence."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.losses import PML_METHODS, PmlRule
from eqres_xl.inputs.buildings.columns import column, compact
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.spec.building_constants import PML_CONFIDENCE, PML_FACTOR
from eqres_xl.spec.constants import Constants


def pml_rule(buildings: Buildings, constants: Constants) -> PmlRule:
    """Return the rule of every building. A blank method is that of the building's loss model."""
    table = buildings.table
    method = np.zeros(len(table), dtype=np.int8)
    for model, rows in buildings.models.rows.items():
        method[rows] = PML_METHODS.index(model.pml_method)
    if table.given("pml_method").any():
        for position, key in enumerate(PML_METHODS):
            method[table["pml_method"] == key] = position
    everyone = np.ones(len(table), dtype=bool)
    factor = buildings.traced.with_default(column(table, "pml_factor"), everyone, PML_FACTOR)
    return PmlRule(method, compact(factor), constants[PML_CONFIDENCE])
