"""Conditional hazard for business continuity."""

from __future__ import annotations

from eqres_xl.inputs.buildings import BUILDING_CONSTANTS, LOSS_MODEL_OPTION, STOREY_TABLE_INPUT
from eqres_xl.inputs.earthquakes.source_options import AMPLIFICATION_INPUT, SOURCE_CONSTANTS, SOURCE_INPUTS
from eqres_xl.inputs.sites.options import PLACE_INPUTS, PLACE_OPTIONS
from eqres_xl.jobs.bcp import columns as bcp_columns
from eqres_xl.running.job import Input, Job
from eqres_xl.running.report_options import SUBJECT, WORD_TEMPLATE
from eqres_xl.spec import correlation, curves, intensity
from eqres_xl.spec.particulars import OF_REPORT
from eqres_xl.spec.scenarios import SCENARIO
from eqres_xl.spec.source_constants import FINITE_FROM
from eqres_xl.spec.sources import MODEL
from eqres_xl.spec.text import Text

_EXAMPLE = """id,name,lat,lon,amplification,is_value,structure,year,cost_structure,cost_equipment,daily_loss
HQ,Tokyo,35.6895,139.6917,1.4,0.7,,,2400,900,30
P1,Kawasaki,35.52,139.72,2.0,,S,1985,1200,1500,20
S1,Mito,36.37,140.47,1.5,,,,,,
"""

JOB = Job(
    name="bcp",
    title=Text("Conditional hazard (BCP)", "条件付ハザード（BCP）"),
    help=Text(
        "Given the shaking at one site, what happens to the others in the same earthquake. Or what "
        "happens to all in a scenario.",
        "ある拠点が指定の揺れに見舞われたとき、同じ地震でほかの拠点がどうなるかを評価します。"
        "想定地震でも評価できます。",
    ),
    inputs=(
        Input(
            "sites",
            bcp_columns.SITES,
            Text(
                "Your offices, plants and suppliers. Leave it out for a map alone.",
                "本社・工場・取引先などの地点の表。マップだけを作るときは省略できます。",
            ),
            example=_EXAMPLE,
        ),
        Input("curves", curves.CURVES, curves.CURVES.help),
        *SOURCE_INPUTS,
        AMPLIFICATION_INPUT,
        *PLACE_INPUTS,
        WORD_TEMPLATE,
        STOREY_TABLE_INPUT,
    ),
    options=(
        *bcp_columns.OPTIONS,
        MODEL,
        *PLACE_OPTIONS,
        LOSS_MODEL_OPTION,
        SUBJECT,
        *OF_REPORT,
        SCENARIO,
        bcp_columns.SUPPLIERS,
    ),
    constants=(
        bcp_columns.EVENT_LIMIT,
        *correlation.BY_MEASURE["pgv"],
        *intensity.CONSTANTS,
        *SOURCE_CONSTANTS,
        *BUILDING_CONSTANTS,
        FINITE_FROM,
    ),
    template="bcp",
    order=6,
    documents=(".geojson",),
    example={"primary": "35.6895,139.6917", "intensity": "6-", "ground": "japan"},
)
