"""Worksheet functions for boring logs that are typed into a sheet."""

from __future__ import annotations

from eqres_xl.inputs.borings.declaration import JOB
from eqres_xl.spec.text import Text

from ..declare import Example
from ..job_function import job_function

_HEADER = ["depth", "n_value", "soil", "fines", "unit_weight", "water_depth"]
_LAYERS = [
    ["depth", "n_value", "soil"],
    [0.5, 2, "sand"],
    [3.3, 5, "sand"],
    [5.2, 3, "clay"],
    [11.2, 10, "sand"],
    [20.7, 2, "clay"],
    [24.7, 12, "sand"],
]
# The top of the first example in the AIJ's recommendations. Nothing below it liquefies at 200 gal.
_AIJ_EXAMPLE = [
    _HEADER,
    [1, 8, "sand", 25, 17, 2],
    [2, 3, "sand", 31, 17, 2],
    [3, 2, "sand", 8, 18, 2],
    [4, 2, "sand", 5, 18, 2],
    [5, 12, "sand", 4, 18, 2],
    [6, 10, "sand", 3, 18, 2],
    [7, 15, "sand", 5, 18, 2],
    [8, 10, "sand", 22, 18, 2],
]
_LIQUEFACTION_KEYS = ("logs", "pga", "water_depth", "log_corrections")

GROUND = job_function(
    "EQRES_GROUND",
    Text(
        "AVS30, site amplification, the ground period and class, PL and Dcy of boring logs: a row for each.",
        "柱状図の AVS30・地盤増幅率・地盤周期・地盤種別・PL値・Dcy を、1本につき1行の表で返します。",
    ),
    JOB,
    ("logs", "columns", "water_depth", "pga", "vs_method", "log_corrections"),
    example=Example(
        (_LAYERS, "ground_period"),
        0.683,
        Text("4 Σ H/Vs, by the Specifications for Highway Bridges.", "道路橋示方書による 4ΣH/Vs。"),
        at=(2, 1),
        tolerance=1e-3,
    ),
)
LIQUEFACTION = job_function(
    "EQRES_LIQUEFACTION",
    Text(
        "PL, its class and Dcy of a boring log, a row for each acceleration, by the AIJ's method.",
        "建築基礎構造設計指針による PL値・液状化の危険度・Dcy を、加速度ごとの表で返します。",
    ),
    JOB,
    _LIQUEFACTION_KEYS,
    result="liquefaction",
    example=Example(
        (_AIJ_EXAMPLE, 200),
        9.91,
        Text(
            "PL of the AIJ's first example at 200 gal.",
            "建築基礎構造設計指針の計算例1の、200 gal での PL値。",
        ),
        at=(2, 3),
        tolerance=1e-3,
    ),
)
FL = job_function(
    "EQRES_FL",
    Text(
        "The liquefaction calculation of a boring log, by depth: stresses, Na, R, L, FL and strain.",
        "液状化判定の計算（応力・補正N値・R・L・FL値・ひずみ）を、試験深度ごとの表で返します。",
    ),
    JOB,
    _LIQUEFACTION_KEYS,
    result="depths",
    example=Example(
        (_AIJ_EXAMPLE, 200, None, None, "fl_200"),
        0.398,
        Text("FL at 4 m in the AIJ's first example.", "建築基礎構造設計指針の計算例1の、深度4 mの FL値。"),
        at=(5, 1),
        tolerance=2e-3,
    ),
)
