"""Each building on its own hazard curve, for `assess`, `response`, the live workbook and the functions."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.inputs.borings.declaration import BORING_CONSTANTS
from eqres_xl.inputs.buildings import MODEL_CONSTANTS
from eqres_xl.inputs.earthquakes.source_options import JAPAN_CONSTANTS
from eqres_xl.spec import building_constants, buildings
from eqres_xl.spec.text import SENTENCES, Text, join

_FOR_ALL = Text("Applies to every building, in place of its column.", "表の列に代えて、全棟に適用します。")
# Columns that can also be set for all buildings at once.
COLUMN_OPTIONS = tuple(
    replace(field, default=None, help=join([field.help, _FOR_ALL], SENTENCES))
    for field in (
        buildings.RETURN_PERIOD,
        buildings.SCENARIO_PGV,
        buildings.PML_METHOD,
        buildings.PML_FACTOR,
        buildings.TARGET_PML_RATIO,
    )
)
CONSTANTS = (*building_constants.CONSTANTS, *MODEL_CONSTANTS, *JAPAN_CONSTANTS, *BORING_CONSTANTS)
