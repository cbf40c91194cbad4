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
from eqres_xl.udfs.protocol import reply

from eqres_xl.places.municipalities import municipalities
from tests.addin.dispatcher import FORMULA_CELL, SERVER, com_server, dispatch, to_com
from tests.addin.presses import finish

# In milliseconds. The functions that search, or give every result of a building, have no target.
TARGETS = {"EQRES_JAPAN_PGV": 5, "EQRES_BUILDING": 3, "EQRES_REQUIRED_IS": None}


def formula(name: str, *given: Any) -> tuple[str, tuple[Any, ...], list[str]]:
    """What the wrapper sends."""
    return name, to_com(given), [FORMULA_CELL, *[""] * len(given)]


def buildings(count: int) -> list[list[Any]]:
    """Invented buildings, all different."""
    random = np.random.default_rng(1)
    header = ["id", "a0", "amplification", "is_value", "cost_structure", "cost_equipment", "cost_finish"]
    numbers = random.uniform([150, 1, 0.3, 100, 50, 50], [300, 2, 1, 900, 500, 400], (count, 6)).tolist()
    return [header, *([f"B{number}", *row] for number, row in enumerate(numbers))]


def owners_list(count: int) -> list[list[Any]]:
    """Invented buildings, each in another municipality."""
    random = np.random.default_rng(2)
    places = random.choice([place.full_name for place in municipalities()], count, replace=False).tolist()
    structures = random.choice(["RC", "S", "SRC", "W"], count).tolist()
    years, costs = random.integers([1960, 50], [2025, 5000], (count, 2)).T.tolist()
    return [
        ["所在地", "構造", "建築年", "再調達価格"],
        *map(list, zip(places, structures, years, costs, strict=True)),
    ]


def press_assess(rows: list[list[Any]]) -> None:
    """From the block of cells to the workbook whose sheets Excel copies."""
    book = [("book", "Book1", "List", 0, 1), ("sheet", "List", "", 1), ("block", "Book1:List:1:1")]
    request = reply([("press", "run-assess", "ja", "", ""), *book])
    (word, path), *_ = finish(lambda *call: com_server().CallUDF(SERVER, *call), request, [to_com(rows)])
    assert word == "open", path
    Path(path).unlink()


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
    addresses = owners_list(20 if quick else 500)
    title = f"Building assessment button, {len(addresses) - 1} addresses"
    began = time.perf_counter()
    press_assess(addresses)
    report(f"{title}, first press", f"{time.perf_counter() - began:.2f} s")
    report(f"{title}, warm", f"{best_time(lambda: press_assess(addresses)):.2f} s", "3 s")
    request = formula("EQRES_ASSESS", buildings(count))
    assert len(dispatch(*request)) == count + 1
    report(f"EQRES_ASSESS, {count:,} rows", f"{best_time(lambda: dispatch(*request)):.3f} s", "1 s")
    for name, function in all_functions().items():
        if isinstance(function.arguments[0], Each):
            seconds, target = scalar_seconds(name, 5 if quick else 300), TARGETS.get(name, 1)
            report(f"{name}, one warm call", f"{seconds * 1e3:.3f} ms", f"{target} ms" if target else "")
    report(
        "Starting Python for Excel", f"{run_process([sys.executable, *PYTHON_FLAGS, 'probe']).seconds:.2f} s"
    )
    with tempfile.TemporaryDirectory() as folder:
        built = run_eqres("addin", "build", "--out", Path(folder) / "EQRES-XL.xlam")
    report("eqres addin build", f"{built.seconds:.2f} s")


if __name__ == "__main__":
    main()
