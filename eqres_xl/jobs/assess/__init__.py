"""`eqres assess`: a table of buildings in; NEL, PML, AEL and downtime out."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.inputs.assessment import COLUMN_OPTIONS, CONSTANTS
from eqres_xl.inputs.borings.declaration import BORING_INPUTS
from eqres_xl.inputs.buildings import LOSS_MODEL_OPTION, STOREY_TABLE_INPUT
from eqres_xl.inputs.earthquakes.source_options import AMPLIFICATION_INPUT, EXTRA_SOURCES_INPUT
from eqres_xl.inputs.sites.options import PLACE_INPUTS, PLACE_OPTIONS
from eqres_xl.running.job import Input, Job
from eqres_xl.running.report_options import PML_THRESHOLD, WORD_TEMPLATE
from eqres_xl.spec import buildings, curves
from eqres_xl.spec.particulars import OF_REPORT
from eqres_xl.spec.standard_columns import PML_DEFINITION
from eqres_xl.spec.text import SENTENCES, Text, join

_PML_DEFINITION_OPTION = replace(
    PML_DEFINITION,
    help=join([PML_DEFINITION.help, Text("Blank is motion.", "空欄なら地震動基準。")], SENTENCES),
)

JOB = Job(
    "assess",
    Text("Building assessment", "建物の地震リスク評価"),
    Text(
        "NEL, PML, AEL and downtime of each building, with the effect of a retrofit and the Is value needed "
        "for a target PML.",
        "建物ごとの NEL・PML・AEL・営業停止日数と、耐震補強の効果、目標の PML に必要な Is値を求めます。",
    ),
    (
        Input(
            "buildings",
            buildings.BUILDINGS,
            Text(
                "A table of buildings, or a filled-in building workbook.",
                "建物の表、または入力済みの建物ブック。",
            ),
            required=True,
            example="id,address,structure,year,is_value,cost_total\n"
            "A1,東京都千代田区,S,2015,,4200\n"
            "A2,大阪府大阪市北区,RC,1975,0.45,660\n"
            "A3,愛知県名古屋市中区,SRC,1990,,950\n",
        ),
        Input(
            "hazard",
            curves.HAZARD,
            Text(
                "A hazard table, a J-SHIS curve file or a saved J-SHIS API reply. "
                "It takes the place of A0 and of the built-in model.",
                "ハザード表、J-SHIS のハザード曲線のファイル、または API の応答。"
                "A0 や内蔵モデルより優先します。",
            ),
            example="pgv,return_period\n20,30\n40,100\n65,475\n95,2500\n",
        ),
        Input(
            "curves",
            curves.CURVES,
            Text("Your own fragility curves.", "独自のフラジリティ曲線の表。"),
            example="curve,state,measure,median,log_std,loss_ratio,downtime_ratio\n"
            "C1,DS1,pgv,60,0.5,0.2,0.1\nC1,DS2,pgv,120,0.5,1,1\n",
        ),
        AMPLIFICATION_INPUT,
        *PLACE_INPUTS,
        EXTRA_SOURCES_INPUT,
        STOREY_TABLE_INPUT,
        *BORING_INPUTS,
        WORD_TEMPLATE,
    ),
    (
        curves.YEARS,
        *COLUMN_OPTIONS,
        LOSS_MODEL_OPTION,
        *PLACE_OPTIONS,
        _PML_DEFINITION_OPTION,
        PML_THRESHOLD,
        *OF_REPORT,
    ),
    CONSTANTS,
    template="buildings",
    order=1,
    button=Text("Results by building", "建物別の結果一覧"),
)
