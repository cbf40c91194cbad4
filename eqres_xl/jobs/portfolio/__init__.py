"""The risk of many buildings together."""

from eqres_xl.inputs.borings.declaration import BORING_CONSTANTS, BORING_INPUTS
from eqres_xl.inputs.buildings import BUILDING_CONSTANTS, LOSS_MODEL_OPTION, STOREY_TABLE_INPUT
from eqres_xl.inputs.earthquakes.source_options import (
    AMPLIFICATION_INPUT,
    SOURCE_CONSTANTS,
    SOURCE_INPUTS,
    SOURCE_OPTIONS,
)
from eqres_xl.inputs.observed import OBSERVED_INPUT
from eqres_xl.inputs.sites.options import PLACE_INPUTS, PLACE_OPTIONS
from eqres_xl.jobs.portfolio import columns as portfolio_columns
from eqres_xl.running.job import Input, Job
from eqres_xl.running.report_options import PML_THRESHOLD, SUBJECT, WORD_TEMPLATE
from eqres_xl.spec import building_constants, correlation, curves, intensity
from eqres_xl.spec.particulars import OF_REPORT
from eqres_xl.spec.sampling import SEED
from eqres_xl.spec.scenarios import SCENARIO
from eqres_xl.spec.source_constants import FINITE_FROM
from eqres_xl.spec.text import Text

_BUILDINGS = """\
id,address,structure,year,is_value,cost_total,daily_loss,retrofit_is_value
A,東京都中央区,SRC,1978,0.45,2200,2,0.75
B,神奈川県横浜市西区,S,2008,,1500,1.5,
C,大阪府大阪市北区,RC,1992,,1650,1.5,
"""
_TREATMENTS = """\
treatment,action,buildings,lat,lon,deductible,limit,share,cost,premium
1,retrofit,A,,,,,,200,
2,move,B,33.59,130.40,,,,400,
3,insure,,,,100,1000,0.8,,8
"""

JOB = Job(
    name="portfolio",
    title=Text("Portfolio risk", "ポートフォリオ評価"),
    help=Text(
        "The risk curve and PML of many buildings together, and which buildings and earthquakes drive them.",
        "複数の建物全体のリスクカーブと PML を求め、寄与の大きい建物と地震を示します。",
    ),
    inputs=(
        Input(
            "buildings",
            portfolio_columns.BUILDINGS,
            portfolio_columns.BUILDINGS.help,
            required=True,
            example=_BUILDINGS,
        ),
        Input(
            "treatments", portfolio_columns.TREATMENTS, portfolio_columns.TREATMENTS.help, example=_TREATMENTS
        ),
        Input("curves", curves.CURVES, curves.CURVES.help),
        *SOURCE_INPUTS,
        AMPLIFICATION_INPUT,
        *PLACE_INPUTS,
        *BORING_INPUTS,
        STOREY_TABLE_INPUT,
        WORD_TEMPLATE,
        Input("earlier", portfolio_columns.EARLIER, portfolio_columns.EARLIER.help, many=True),
        OBSERVED_INPUT,
    ),
    options=(
        portfolio_columns.CORRELATION,
        portfolio_columns.RETURN_PERIODS,
        portfolio_columns.REFERENCE_PERIOD,
        SCENARIO,
        *SOURCE_OPTIONS,
        portfolio_columns.SAMPLES,
        SEED,
        portfolio_columns.EVENT_ROWS,
        LOSS_MODEL_OPTION,
        *PLACE_OPTIONS,
        SUBJECT,
        portfolio_columns.PML_DEFINITION,
        PML_THRESHOLD,
        *OF_REPORT,
        portfolio_columns.BUDGET,
        portfolio_columns.AS_OF,
    ),
    constants=(
        *BUILDING_CONSTANTS,
        building_constants.PML_CONFIDENCE,
        building_constants.RETROFIT_LIFE,
        building_constants.DISCOUNT_RATE,
        *correlation.CONSTANTS,
        *SOURCE_CONSTANTS,
        FINITE_FROM,
        *intensity.CONSTANTS,
        *BORING_CONSTANTS,
    ),
    template="portfolio",
    order=4,
    button=Text("Portfolio loss", "ポートフォリオ全体の損失"),
)
