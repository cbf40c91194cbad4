"""Set response analysis beside the simple route for invented buildings: the table of docs/response.md.

python scripts/compare_routes.py

Each building has just the lateral strength that the code requires, so the simple route takes it at
Qu/Qun = 1. The old one has an Is value instead. No figure here was adjusted to bring the routes together.
"""

from __future__ import annotations

import warnings
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import eqres_xl
from eqres_xl.jobs.response.constants import DRIFT_LIMITS

ADDRESS = "東京都千代田区"
FLOOR_WEIGHT = 5000.0  # kN
OVERSTRENGTH = 1.5  # to show what strength beyond the calculated one does; it is no estimate
CORNER_PERIOD = 0.6  # s, of the code's ground class 2


class Case(NamedTuple):
    name: str
    structure: str
    storeys: int
    ds: float  # the code's structural characteristic factor: strength over the elastic demand at C0 = 1
    yield_drift: float
    frame_type: str
    facts: dict[str, float]


CODE_STRENGTH = {"year": 2010, "qu_qun": 1.0}
CASES = (
    Case("Steel frame", "S", 3, 0.25, 1 / 120, "steel_frame", CODE_STRENGTH),
    Case("Steel frame", "S", 10, 0.25, 1 / 120, "steel_frame", CODE_STRENGTH),
    Case("Braced steel", "S", 5, 0.35, 1 / 250, "steel_braced", CODE_STRENGTH),
    Case("RC frame", "RC", 5, 0.3, 1 / 150, "rc_frame", CODE_STRENGTH),
    Case("RC frame", "RC", 20, 0.3, 1 / 150, "rc_frame", CODE_STRENGTH),
    Case("RC with walls", "RC", 5, 0.55, 1 / 250, "rc_wall", CODE_STRENGTH),
    Case("Old RC, Is 0.4", "RC", 4, 0.4, 1 / 250, "rc_old", {"year": 1975, "is_value": 0.4}),
)


def storeys_of(case: Case) -> pd.DataFrame:
    """Each storey yields at Ds × Rt × Ai × the weight that it carries."""
    is_steel = case.structure == "S"
    height = 4.0 if is_steel else 3.2
    period = case.storeys * height * (0.03 if is_steel else 0.02)
    if period < 2 * CORNER_PERIOD:
        rt = 1 - 0.2 * max(period / CORNER_PERIOD - 1, 0) ** 2
    else:
        rt = 1.6 * CORNER_PERIOD / period
    carried = np.arange(case.storeys, 0, -1) / case.storeys
    ai = 1 + (1 / np.sqrt(carried) - carried) * 2 * period / (1 + 3 * period)
    strength = case.ds * rt * ai * carried * case.storeys * FLOOR_WEIGHT
    # Concrete cracks at a third of its strength and a tenth of its yield drift. Steel softens near yield.
    first_shear, first_drift = (0.8, 0.6) if is_steel else (1 / 3, 0.1)
    columns = {
        "storey": np.arange(1, case.storeys + 1),
        "weight": FLOOR_WEIGHT,
        "height": height,
        "shear_1": first_shear * strength,
        "drift_1": first_drift * case.yield_drift,
        "shear_2": strength,
        "drift_2": case.yield_drift,
        "shear_3": 1.1 * strength,
        "drift_3": 1 / 50,
    }
    return pd.DataFrame(columns)


def routes(case: Case, overstrength: float = 1.0, **options: Any) -> dict[str, Any]:
    """The --json document. Overstrength multiplies the springs' shears, unknown to the simple route."""
    facts = {"address": ADDRESS, "structure": case.structure, "storeys": case.storeys, **case.facts}
    building = pd.DataFrame([facts | {"cost_total": 1000.0}])
    storeys = storeys_of(case)
    storeys[["shear_1", "shear_2", "shear_3"]] *= overstrength
    found: dict[str, Any] = eqres_xl.run(
        "response", storeys, buildings=building, frame_type=case.frame_type, **options
    ).json()
    return found


def main() -> None:
    warnings.simplefilter("ignore", UserWarning)
    one_set = {constant.key: constant.value for constant in DRIFT_LIMITS}
    header = ["Building", "Storeys", "Ds", "Period, s", "Simple route", "One set of limits", "Limits by type"]
    print("| " + " | ".join([*header, f"The same, {OVERSTRENGTH:g} times as strong"]) + " |")
    print("|---" * 8 + "|")
    for case in CASES:
        analyses = [routes(case, constants=one_set), routes(case), routes(case, OVERSTRENGTH)]
        simple, period = analyses[0]["comparison"][0]["pml_ratio"], analyses[0]["periods"][0]
        cells = [case.name, str(case.storeys), f"{case.ds:.2f}", f"{period:.2f}", f"{simple:.1%}"]
        for analysis in analyses:
            pml = analysis["comparison"][1]["pml_ratio"]
            cells.append(f"{pml:.1%} (× {pml / simple:.1f})")
        print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    main()
