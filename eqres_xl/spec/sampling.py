"""The options of the jobs that draw random numbers."""

from __future__ import annotations

from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text

SEED = Field(
    "seed",
    Text("Random seed", "乱数シード"),
    "integer",
    help=Text("The same seed gives the same results.", "同じシードなら同じ結果になります。"),
    minimum=0,
    maximum=2**32 - 1,
    default=1,
    digits=0,
)
