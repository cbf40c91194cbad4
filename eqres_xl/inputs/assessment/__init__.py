"""Each building on its own hazard curve, for `assess`, `response`, the live workbook and the functions."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.inputs.borings.declaration import BORING_CONSTANTS
from eqres_xl.inputs.borings.declaration import BORING_INPUTS as BORING_INPUTS
from eqres_xl.inputs.buildings import LOSS_MODEL_OPTION as LOSS_MODEL_OPTION
from eqres_xl.inputs.buildings import MODEL_CONSTANTS
from eqres_xl.inputs.buildings import STOREY_TABLE_INPUT as STOREY_TABLE_INPUT
from eqres_xl.inputs.earthquakes.source_options import AMPLIFICATION_INPUT as AMPLIFICATION_INPUT
from eqres_xl.inputs.earthquakes.source_options import EXTRA_SOURCES_INPUT as EXTRA_SOURCES_INPUT
from eqres_xl.inputs.earthquakes.source_options import JAPAN_CONSTANTS
from eqres_xl.inputs.sites.options import PLACE_INPUTS as PLACE_INPUTS
from eqres_xl.inputs.sites.options import PLACE_OPTIONS as PLACE_OPTIONS
from eqres_xl.running.job import Input as Input
from eqres_xl.running.job import Job as Job
from eqres_xl.running.report_options import PML_THRESHOLD as PML_THRESHOLD
from eqres_xl.running.report_options import WORD_TEMPLATE as WORD_TEMPLATE
from eqres_xl.spec import building_constants, buildings
from eqres_xl.spec import curves as curves
from eqres_xl.spec.particulars import OF_REPORT as OF_REPORT
from eqres_xl.spec.standard_columns import PML_DEFINITION as PML_DEFINITION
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
