"""The number of buildings that one earthquake damages, when their damage is correlated."""

from __future__ import annotations

from eqres_xl.jobs.damage_count import columns as count_columns
from eqres_xl.running.job import Input, Job
from eqres_xl.spec.text import Text

_EXAMPLE = """\
id,buildings,probability
A,20,0.5
B,50,0.3
C,30,0.1
"""

JOB = Job(
    name="damage-count",
    title=Text("Damage count", "被害棟数"),
    help=Text(
        "The distribution of the number of buildings damaged in one earthquake, with correlated damage.",
        "被害の相関を考慮して、1回の地震による被害棟数の確率分布を求めます。",
    ),
    inputs=(Input("stock", count_columns.STOCK, example=_EXAMPLE),),
    options=count_columns.OPTIONS,
    constants=(),
    template="damage-count",
    order=5,
    example={"rho": 0.3},
)
