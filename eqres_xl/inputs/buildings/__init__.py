"""The buildings table, checked and modelled, for every job that takes buildings."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.running.job import Input
from eqres_xl.spec import building_constants, buildings, graded_columns, graded_constants, standard_constants
from eqres_xl.spec.storey_table import STOREY_TABLE
from eqres_xl.spec.text import SENTENCES, Text, join

_FOR_BLANKS = Text("For the rows that leave the column blank.", "この列が空欄の行に適用します。")
LOSS_MODEL_OPTION = replace(
    graded_columns.LOSS_MODEL, help=join([_FOR_BLANKS, graded_columns.LOSS_MODEL.help], SENTENCES)
)
# All that describe a building, under any loss model.
MODEL_CONSTANTS = (*graded_constants.CONSTANTS, *standard_constants.CONSTANTS)
BUILDING_CONSTANTS = (*building_constants.BUILDING_CONSTANTS, *MODEL_CONSTANTS)
STOREY_TABLE_INPUT = Input(
    STOREY_TABLE.key,
    STOREY_TABLE,
    Text(
        "Is values or Qu/Qun by storey and direction. The lowest governs.",
        "階・方向ごとの Is値または Qu/Qun の表。最小値を使います。",
    ),
)
# The columns that a job which shakes many buildings at once does not read.
FOR_ONE_BUILDING = (
    buildings.A0,
    buildings.RETURN_PERIOD,
    buildings.SCENARIO_PGV,
    buildings.PML_METHOD,
    buildings.PML_FACTOR,
    buildings.TARGET_PML_RATIO,
    buildings.RETROFIT_LIFE,
    buildings.DISCOUNT_RATE,
)
