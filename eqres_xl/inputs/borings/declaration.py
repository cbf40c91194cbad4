"""The inputs that take boring logs. The ground job is declared here, since `--boring` reads its template."""

from __future__ import annotations

from eqres_xl.inputs.borings import columns
from eqres_xl.running.job import Input, Job
from eqres_xl.running.report_options import SUBJECT, WORD_TEMPLATE
from eqres_xl.spec import ground, sites
from eqres_xl.spec.particulars import OF_REPORT
from eqres_xl.spec.text import Text

_LOG = """\
id,depth,n_value,soil,fines,unit_weight,water_depth
B-1,1.3,4,盛土,,18,1.5
B-1,2.3,6,細砂,12,18,
B-1,3.3,9,細砂,8,18,
B-1,4.3,3,シルト,,16,
B-1,5.3,50,砂礫,,20,
"""
_CORRECTIONS = Input(
    "log_corrections", columns.CORRECTIONS, example="top,bottom,fines,unit_weight\n2,4,18,18.5\n"
)

# The jobs for buildings declare these inputs, and `inputs.borings.sites` reads them.
BORING_INPUTS = (
    Input(
        "boring",
        columns.LOGS,
        Text(
            "Boring XML or a table of logs, for the ground and liquefaction. With several buildings, a log "
            "is matched by its name or its file's name to an ID, or else by position.",
            "地盤と液状化の評価に使う、ボーリング XML または柱状図の表。複数棟では、"
            "ボーリング名かファイル名を建物の ID と照合し、該当がなければ位置で対応づけます。",
        ),
        many=True,
        example=_LOG,
    ),
    _CORRECTIONS,
)
BORING_CONSTANTS = (*ground.CONSTANTS, ground.BORING_REACH)

JOB = Job(
    "ground",
    Text("Ground and liquefaction", "地盤・液状化判定"),
    Text(
        "AVS30, site amplification, the ground period and liquefaction (FL, PL and Dcy), from boring logs.",
        "ボーリング柱状図から、AVS30・地盤増幅率・地盤周期と、液状化（FL値・PL値・Dcy）を求めます。",
    ),
    (
        Input(
            "logs",
            columns.LOGS,
            Text(
                "MLIT's boring XML (BED), its laboratory files (STB), a folder of them, or a table with a "
                "row for each test.",
                "国土交通省のボーリング交換用データ（BED）と土質試験結果一覧表（STB）の XML、そのフォルダー、"
                "または試験ごとに1行の表。",
            ),
            required=True,
            many=True,
            example=_LOG,
        ),
        _CORRECTIONS,
        WORD_TEMPLATE,
    ),
    (columns.WATER_OPTION, columns.PGA, columns.VS_METHOD, SUBJECT, *OF_REPORT),
    (*ground.CONSTANTS, *sites.CONSTANTS),
    template="ground",
    order=8,
)
