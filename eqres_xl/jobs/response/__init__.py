"""Fragility curves from the nonlinear response of a shear model."""

from __future__ import annotations

from eqres_xl.inputs import assessment
from eqres_xl.jobs.response import columns, constants, options
from eqres_xl.running.job import Input, Job
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.text import Text

JOB = Job(
    "response",
    Text("Response analysis", "応答解析"),
    Text(
        "Fragility curves from nonlinear response analysis of a lumped-mass shear model.",
        "質点系せん断モデルの非線形地震応答解析から、フラジリティ曲線を求めます。",
    ),
    (
        Input(
            "storeys",
            columns.STOREYS,
            required=True,
            example="storey,weight,height,shear_1,drift_1,shear_2,drift_2,shear_3,drift_3\n"
            "3,3600,3.5,900,0.0005,2700,0.005,3000,0.02\n"
            "2,3400,3.5,1400,0.0005,4200,0.005,4600,0.02\n"
            "1,3500,4,1750,0.0005,5250,0.005,5800,0.02\n",
        ),
        Input(
            "limits",
            columns.LIMITS,
            example="state,drift_limit,loss_ratio,downtime_ratio\nD1,0.005,0.1,0\nD2,0.01,0.5,0.5\nD3,0.02,1,1\n",
        ),
        Input(
            "records",
            columns.RECORDS,
            Text(
                "Your own records, or folders of them: K-NET or KiK-net ASCII, PEER AT2, or columns of time "
                "and acceleration. Without any, motions are simulated.",
                "地震波のファイルまたはフォルダー。"
                "K-NET・KiK-net ASCII、PEER AT2、時刻と加速度の列に対応します。"
                "指定がなければ模擬地震動を作成します。",
            ),
            many=True,
            example="record,time,acceleration\nA,0,0\nA,0.01,1.2\nA,0.02,-0.8\n",
        ),
        Input(
            "buildings",
            BUILDINGS,
            Text(
                "This building's row of a buildings table, to compare its losses by Is value, or by "
                "structure and era, with those by the fitted curves.",
                "この建物の行を書いた建物の表。"
                "Is値（または構造種別・年代）による損失と、推定した曲線による損失を比較します。",
            ),
            example="id,address,is_value,cost_total\nA,東京都千代田区,0.6,300\n",
        ),
    ),
    options.OPTIONS,
    (*constants.CONSTANTS, *assessment.CONSTANTS),
    template="response",
    order=7,
)
