"""The number of buildings that one earthquake damages, when their damage is correlated."""

from __future__ import annotations

from eqres_xl.jobs.damage_count import columns as damage_count
from eqres_xl.running.job import Input, Job
from eqres_xl.spec.text import Text

JOB = Job(
    "damage-count",
    Text("Damage count", "被害棟数"),
    Text(
        "The distribution of the number of buildings damaged in one earthquake, with correlated damage.",
        "被害の相関を考慮して、1回の地震による被害棟数の確率分布を求めます。",
    ),
    (Input("stock", damage_count.STOCK, example="id,buildings,probability\nA,20,0.5\nB,50,0.3\nC,30,0.1\n"),),
    damage_count.OPTIONS,
    (),
    template="damage-count",
    order=5,
    example={"rho": 0.3},
)
