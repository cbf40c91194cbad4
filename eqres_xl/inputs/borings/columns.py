"""The tables and options that the ground job reads."""

from __future__ import annotations

from dataclasses import replace

from eqres_xl.spec import sites, units
from eqres_xl.spec.fields import Choice, Field, TableSpec
from eqres_xl.spec.ground import KN_PER_M3, METRES, PERCENT
from eqres_xl.spec.text import Text

MAX_DEPTH = 3000.0  # m
MAX_TESTS = 2000  # of one log

LOG_ID = Field(
    "id",
    Text("Boring", "ボーリング名"),
    "text",
    help=Text(
        "Needed only for several logs. Blank continues the log above. A building's ID gives it to that "
        "building.",
        "複数のボーリングを入力するときに使います。空欄は上の行の続きです。建物の ID にすると、"
        "その建物に対応づけます。",
    ),
    aliases=("boring id", "boring no", "borehole", "log", "孔番", "孔名", "ボーリングNo", *sites.ID.aliases),
)
DEPTH = Field(
    "depth",
    Text("Depth", "深度"),
    unit=METRES,
    help=Text("Of the test, below the surface.", "地表面から試験位置までの深さ。"),
    aliases=("深さ", "試験深度", "計算深度", "test depth"),
    positive=True,
    maximum=MAX_DEPTH,
    required=True,
    digits=2,
)
N_VALUE = Field(
    "n_value",
    Text("N value", "N値"),
    "raw",
    help=Text(
        "Blows for 30 cm, or blows over centimetres, such as 50/12.",
        "標準貫入試験の N値。50/12 のように、打撃回数/貫入量（cm）でも入力できます。",
    ),
    aliases=("n", "spt", "spt n", "blows", "実測N値", "換算N値"),
)
SOIL = Field(
    "soil",
    Text("Soil", "土質"),
    "text",
    help=Text("Its name on the log, such as silty sand.", "柱状図の土質名（例: シルト質砂）。"),
    aliases=("soil type", "soil name", "土質名", "土質区分", "地質", "地質名"),
)
FINES = Field(
    "fines",
    Text("Fines Fc", "細粒分含有率 Fc"),
    unit=PERCENT,
    help=Text("Blank is assumed from the soil's name.", "空欄なら土質名から仮定します。"),
    aliases=("fc", "fines content", "細粒分含有率", "細粒分"),
    minimum=0,
    maximum=100,
    digits=0,
)
UNIT_WEIGHT = Field(
    "unit_weight",
    Text("Unit weight", "単位体積重量"),
    unit=KN_PER_M3,
    help=Text(
        "From the row above down to this one. Blank is assumed from the soil's name.",
        "上の行からこの行の深度までの値。空欄なら土質名から仮定します。",
    ),
    aliases=("γ", "γt", "単位重量", "湿潤単位体積重量", "湿潤重量", "湿潤密度"),
    minimum=10,
    maximum=30,
    digits=1,
)
WATER_DEPTH = Field(
    "water_depth",
    Text("Water depth", "地下水位"),
    unit=METRES,
    help=Text(
        "Below the surface, as a positive number. One row of a log is enough.",
        "地表面からの深さ（正の値）。ボーリングごとに1行だけ入力すれば足ります。",
    ),
    aliases=("water level", "water table", "groundwater", "孔内水位", "水位", "地下水位深度"),
    minimum=0,
    maximum=MAX_DEPTH,
    digits=2,
)
VS = Field(
    "vs",
    Text("Vs", "S波速度"),
    unit=units.SOIL_SPEED,
    help=Text(
        "From PS logging, from the row above down to this one. Blank is estimated from N.",
        "PS検層による、上の行からこの行の深度までの値。空欄なら N値から推定します。",
    ),
    aliases=("shear wave velocity", "せん断波速度"),
    minimum=30,
    maximum=5000,
    digits=0,
)
LOGS = TableSpec(
    "logs",
    Text("Boring logs", "ボーリング柱状図"),
    (LOG_ID, DEPTH, N_VALUE, SOIL, FINES, UNIT_WEIGHT, WATER_DEPTH, VS, sites.LAT, sites.LON),
    Text(
        "A row for each standard penetration test: its depth, N value and soil, and the water depth. "
        "For boring XML, give its file instead: in a workbook, on the Settings sheet.",
        "標準貫入試験ごとに1行。深度・N値・土質と、地下水位を入力します。"
        "ボーリング XML は、ファイルで指定します（ブックでは「設定」シート）。",
    ),
    max_rows=100_000,
)

TOP = Field(
    "top",
    Text("From depth", "上端深度"),
    unit=METRES,
    help=Text("Blank is the surface.", "空欄なら地表面から。"),
    aliases=("from", "上端"),
    minimum=0,
    maximum=MAX_DEPTH,
    digits=2,
)
BOTTOM = Field(
    "bottom",
    Text("To depth", "下端深度"),
    unit=METRES,
    help=Text("Blank is the bottom of the log.", "空欄なら孔底まで。"),
    aliases=("to", "下端"),
    positive=True,
    maximum=MAX_DEPTH,
    digits=2,
)
ASSESSED = Field(
    "assessed",
    Text("Assessed", "判定対象"),
    "flag",
    help=Text(
        "Yes assesses this soil whatever its fines; no leaves it out, as for a diluvial layer.",
        "「はい」は細粒分によらず判定し、「いいえ」は判定から除きます（洪積層など）。",
    ),
)
_IN_PLACE = Text("In place of the log's, or the assumed one.", "柱状図の値または仮定値に代えて使います。")
CORRECTIONS = TableSpec(
    "corrections",
    Text("Log corrections", "柱状図の補正"),
    (
        replace(LOG_ID, help=Text("Blank is every log.", "空欄ならすべてのボーリング。")),
        TOP,
        BOTTOM,
        replace(FINES, help=_IN_PLACE),
        replace(UNIT_WEIGHT, help=_IN_PLACE),
        ASSESSED,
        WATER_DEPTH,
    ),
    Text(
        "Your own fines content, unit weight or water depth for a log, by range of depth. A later row wins.",
        "ボーリングの細粒分含有率・単位体積重量・地下水位を、深度の範囲ごとに上書きします。下の行が優先します。",
    ),
    max_rows=2000,
)

WATER_OPTION = replace(
    WATER_DEPTH,
    help=Text(
        "Below the surface, for every log, in place of its own.",
        "地表面からの深さ。すべてのボーリングで、柱状図の水位に代えて使います。",
    ),
)
PGA = Field(
    "pga",
    Text("Peak accelerations", "地表面水平加速度"),
    "numbers",
    units.ACCELERATION,
    Text("At the surface, for liquefaction. At most four.", "液状化判定に用いる αmax。4個まで。"),
    positive=True,
    minimum=10,
    maximum=2000,
    default=(150.0, 200.0, 350.0),
)
MAX_PGAS = 4
VS_METHOD = Field(
    "vs_method",
    Text("Vs from N", "Vs の推定式"),
    "choice",
    help=Text(
        "For AVS30, where there is no PS logging. The ground period always takes road_bridge.",
        "PS検層のない深度で、AVS30 に用いる式。地盤周期には常に道路橋示方書の式を使います。",
    ),
    choices=(
        Choice("imai", Text("Imai", "今井式"), ("今井",)),
        Choice("road_bridge", Text("Highway bridges", "道路橋示方書"), ("道路橋", "道示")),
    ),
    default="imai",
)
