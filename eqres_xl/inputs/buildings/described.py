"""The result columns that say how each building was described, for every job that lists buildings."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.facts import BY_CURVE, BY_WOOD
from eqres_xl.building.inventory import STRUCTURE
from eqres_xl.inputs.buildings.columns import column, compact
from eqres_xl.inputs.buildings.load import Buildings
from eqres_xl.spec import results, standard_columns
from eqres_xl.spec.columns import LazyColumns
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column


def described_columns(buildings: Buildings) -> LazyColumns:
    """Return the columns of each building's code, strength, use, cost and fit, computed when first read."""
    table, facts, design = buildings.table, buildings.facts, buildings.design

    def seismic_code() -> Column:
        code = buildings.models.takes_design * (design.new_code + 2 * design.old_code)
        return compact(
            np.array(["", standard_columns.NEW_CODE, standard_columns.OLD_CODE], dtype=object)[code]
        )

    def strength() -> Column:
        built_in = buildings.models.takes_design & (facts.method != BY_CURVE) & (facts.method != BY_WOOD)
        return np.where(built_in, np.exp(buildings.inventory.log_scale[:, STRUCTURE]), np.nan)

    def cost_source() -> Column:
        source = buildings.has_cost.astype(np.int8) + buildings.estimated_cost
        return compact(np.array(["", "given", "floor_area"], dtype=object)[source])

    return LazyColumns(
        {
            results.SEISMIC_CODE: seismic_code,
            results.STRENGTH: strength,
            standard_columns.USE: column(table, "use"),
            standard_columns.FLOOR_AREA: column(table, "floor_area"),
            results.COST_SOURCE: cost_source,
            **fit_columns(buildings),
        }
    )


def fit_columns(buildings: Buildings) -> dict[Field, Column]:
    """Return the columns of a reported PML: its value, firm and definition, our factor and unfitted PML."""
    return {
        results.REPORTED_PML_RATIO: column(buildings.table, "reported_pml_ratio"),
        standard_columns.REPORTED_BY: column(buildings.table, "reported_by"),
        standard_columns.REPORTED_PML_DEFINITION: buildings.fit.definition,
        results.FIT_FACTOR: buildings.fit.factor,
        results.UNFITTED_PML_RATIO: buildings.fit.unfitted_pml_ratio,
    }
