"""The Python side of the add-in: from the values that COM delivers to those that it takes back.

Calls go through xlwings' own dispatcher and converters. Excel's and COM's own time is not included.
"""

from __future__ import annotations

import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import numpy as np
from harness import best_time, report, run_eqres, run_process, start

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))

from eqres_xl.udfs.addin.vba import PYTHON_FLAGS
from eqres_xl.udfs.declare import Each
from eqres_xl.udfs.functions import all_functions

from tests.addin.dispatcher import FORMULA_CELL, dispatch, to_com


def formula(name: str, *given: Any) -> tuple[str, tuple[Any, ...], list[str]]:
    """What the wrapper sends."""
    return name, to_com(given), [FORMULA_CELL, *[""] * len(given)]


def buildings(count: int) -> list[list[Any]]:
    """Invented buildings, all different."""
    random = np.random.default_rng(1)
    header = ["id", "a0", "amplification", "is_value", "cost_structure", "cost_equipment", "cost_finish"]
    numbers = random.uniform([150, 1, 0.3, 100, 50, 50], [300, 2, 1, 900, 500, 400], (count, 6)).tolist()
    return [header, *([f"B{number}", *row] for number, row in enumerate(numbers))]


def scalar_seconds(name: str, repeats: int) -> float:
    """The median of calls whose first number differs each time, so that no stored result can serve."""
    given = list(all_functions()[name].example.arguments)
    varied = next((i for i, value in enumerate(given) if type(value) is float), None)
    times = []
    for _ in range(repeats + 1):
        if varied is not None:
            given[varied] *= 1 - 1e-6
        request = formula(name, *given)
        began = time.perf_counter()
        result = dispatch(*request)
        times.append(time.perf_counter() - began)
        assert type(result) is not int, f"{name} gave an error value"
    return statistics.median(times[1:])


def main() -> None:
    quick = start(__doc__)
    count = 200 if quick else 10_000
    request = formula("EQRES_ASSESS", buildings(count))
    assert len(dispatch(*request)) == count + 1
    report(f"EQRES_ASSESS, {count:,} rows", f"{best_time(lambda: dispatch(*request)):.3f} s", "1 s")
    for name, function in all_functions().items():
        if isinstance(function.arguments[0], Each):
            report(
                f"{name}, one warm call", f"{scalar_seconds(name, 5 if quick else 300) * 1e3:.3f} ms", "1 ms"
            )
    report(
        "Starting Python for Excel", f"{run_process([sys.executable, *PYTHON_FLAGS, 'probe']).seconds:.2f} s"
    )
    with tempfile.TemporaryDirectory() as folder:
        built = run_eqres("addin", "build", "--out", Path(folder) / "EQRES-XL.xlam")
    report("eqres addin build", f"{built.seconds:.2f} s")


if __name__ == "__main__":
    main()
