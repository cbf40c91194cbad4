"""Worksheet functions for the number of damaged buildings."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.jobs.damage_count import JOB, columns
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text

from ..declare import Call, Each, Example, function
from ..job_function import job_function

_UNIFORM = Text(
    "Shizuma and Nakamura, Fig. 4: at a probability of 0.5 and ρ = 0.5, all 101 counts are equally likely.",
    "静間・中村 図-4: 損傷確率 0.5、ρ = 0.5 では、101 通りの被害棟数がすべて等確率になる。",
)
_CONFIDENCE = Field(
    "confidence",
    Text("Non-exceedance probability", "非超過確率"),
    "ratio",
    help=Text("90% by default.", "省略すると 90%。"),
    positive=True,
    maximum=0.999999,
    default=0.9,
)
_MEAN_RATIO = Field(
    "mean_ratio",
    Text("Mean response over mean capacity", "応答の平均 ÷ 耐力の平均"),
    help=Text(
        "Mean response over mean capacity, for eq. 12. Left out, it is 1, which gives eq. 11 in logarithms.",
        "式(12)で使う、応答の平均 ÷ 耐力の平均。省略すると 1 で、対数で表した式(11)になります。",
    ),
    minimum=1e-9,
    maximum=1e9,
    default=1.0,
)
_FIRST_BUILDING = (columns.RESPONSE_LOG_STD, columns.CAPACITY_LOG_STD, _MEAN_RATIO)
_SECOND_BUILDING = tuple(
    replace(
        field,
        key=f"{field.key}_2",
        help=Text(
            "The same for the second building, if it differs.", "2棟目の値。1棟目と同じなら省略します。"
        ),
        default=None,
    )
    for field in _FIRST_BUILDING
)

DAMAGE_COUNT = job_function(
    "EQRES_DAMAGE_COUNT",
    Text(
        "The probability of each number of damaged buildings, for equal buildings or for a table of "
        "different ones.",
        "被害棟数ごとの確率を表で返します。同じ条件の建物にも、条件の異なる建物の表にも使えます。",
    ),
    JOB,
    ["buildings", "probability", "rho", "stock", "response_log_std", "capacity_log_std"],
    last=("read_as", "skip_bad_rows"),
    example=Example((100, 0.5, 0.5), 1 / 101, _UNIFORM, at=(32, 2)),
)


@function(
    "EQRES_DAMAGE_QUANTILE",
    Text(
        "The number of damaged buildings that is not exceeded with the given probability, among equal "
        "buildings.",
        "同じ条件の建物について、指定した確率で超えない被害棟数を返します。",
    ),
    Each(columns.BUILDINGS),
    Each(columns.PROBABILITY),
    Each(columns.RHO),
    Each(_CONFIDENCE, optional=True),
    example=Example((100, 0.5, 0.5), 90, _UNIFORM),
)
def damage_quantile(call: Call) -> Floats:
    """Return each element's number of buildings. Equal cases share one distribution."""
    from eqres_xl.portfolio.damage_count import distribution, quantile

    cases = np.column_stack([call["probability"], call["rho"], call["buildings"]])
    distinct, case_of_element = np.unique(cases, axis=0, return_inverse=True)
    counts = np.empty(call.size)
    for index, case in enumerate(distinct):
        rows = case_of_element.ravel() == index
        counts[rows] = quantile(distribution(*case), call["confidence"][rows])
    return counts


@function(
    "EQRES_DAMAGE_RHO",
    Text(
        "The correlation coefficient of two buildings' damage, from the log deviations of their shared "
        "response and their own capacities.",
        "共通の応答と建物ごとの耐力の対数標準偏差から、2棟の被害の相関係数を返します。",
    ),
    Each(columns.RESPONSE_LOG_STD),
    Each(columns.CAPACITY_LOG_STD),
    *(Each(field, optional=True) for field in (_MEAN_RATIO, *_SECOND_BUILDING)),
    example=Example(
        (0.3, 0.4),
        0.36,
        Text("Shizuma and Nakamura, eq. 11: 0.3²/(0.3² + 0.4²).", "静間・中村 式(11): 0.3²/(0.3² + 0.4²)。"),
    ),
)
def damage_rho(call: Call) -> Floats:
    """Return each element's correlation. A blank value of the second building is that of the first."""
    from eqres_xl.jobs.damage_count.stock import NO_SCATTER
    from eqres_xl.portfolio.damage_count import response_share

    first = np.array([call[field.key] for field in _FIRST_BUILDING])
    second = np.array([call[field.key] for field in _SECOND_BUILDING])
    second = np.where(np.isnan(second), first, second)
    # Rows 0 and 1 are the log deviations of response and of capacity.
    call.reject(first[0] + first[1] == 0, "capacity_log_std", NO_SCATTER)
    call.reject(second[0] + second[1] == 0, "capacity_log_std_2", NO_SCATTER)
    with np.errstate(invalid="ignore"):
        return np.asarray(np.sqrt(response_share(*first) * response_share(*second)))
