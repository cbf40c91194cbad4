"""Worksheet functions for business continuity: conditional hazard, scenarios and suppliers."""

from __future__ import annotations

from eqres_xl.jobs.bcp import JOB
from eqres_xl.spec.text import Text

from ..declare import Example
from ..job_function import PLACE_KEYS, job_function

_SITE = [["id", "lat", "lon"], ["plant", 35.44, 139.64]]
_EARTHQUAKE = [["rate", "lat", "lon", "depth", "magnitude"], [0.004, 35.1, 139.4, 20, 7.9]]
_BY_HAND = Text(
    "One invented earthquake: its medians at the two sites, and their correlation, put into the paper's eq. "
    "8.",
    "架空の1地震。2地点の中央値と相関係数を、論文の式(8)に代入した値。",
)

BCP = job_function(
    "EQRES_BCP",
    Text(
        "The shaking, loss and outage at each site, given the intensity, "
        "PGV or return period at a primary site.",
        "主地点の震度・最大速度・再現期間を条件として、各地点の揺れ・損失・停止確率を返します。",
    ),
    JOB,
    [
        *("sites", "primary", "intensity", "pgv", "return_period", "columns", "primary_amplification"),
        *("outage_days", "percentiles", "sources", "model", "curves", "equations", "radius", "spacing"),
    ],
    last=(*PLACE_KEYS, "extra_sources"),
    example=Example(
        (_SITE, "35.69,139.69", None, 50, None, "pgv", None, None, None, _EARTHQUAKE, "annaka-pgv"),
        24.36753 * (50 / 16.13279) ** 0.651575,
        _BY_HAND,
        at=(2, 1),
    ),
)

_SURE_TO_STOP = [
    ["id", "lat", "lon", "is_value", "cost_structure", "loss_model"],
    ["plant", 35.1, 139.4, 0.01, 60, "eqres"],
]
_SCENARIO_EXAMPLE = (_SURE_TO_STOP, "35.1,139.4,5,8,crustal,0")
_SURE = Text(
    "An invented building, worth 60, that is sure to be lost in that earthquake.",
    "その地震で確実に全損する、価格 60 の架空の建物。",
)
_SCENARIO_KEYS = ("columns", "outage_days", "sources", "model", "curves", "equations")

SCENARIO = job_function(
    "EQRES_BCP_SCENARIO",
    Text(
        "The shaking, loss and outage at each site in one or more scenarios.",
        "想定地震（複数可）による各地点の揺れ・損失・停止確率を返します。",
    ),
    JOB,
    ["sites", "scenario", *_SCENARIO_KEYS],
    result="site_losses",
    last=(*PLACE_KEYS, "extra_sources"),
    example=Example((*_SCENARIO_EXAMPLE, "mean_loss"), 60, _SURE, at=(2, 1), tolerance=1e-4),
)
SUPPLIERS = job_function(
    "EQRES_BCP_SUPPLIERS",
    Text(
        "The chance that any of the named suppliers stops, in each scenario.",
        "想定地震ごとに、指定した取引先のいずれかが停止する確率を返します。",
    ),
    JOB,
    ["sites", "scenario", "suppliers", *_SCENARIO_KEYS],
    result="scenario_totals",
    last=(*PLACE_KEYS, "extra_sources"),
    example=Example(
        (*_SCENARIO_EXAMPLE, "plant", "any_outage_probability"), 1, _SURE, at=(2, 1), tolerance=1e-4
    ),
)
