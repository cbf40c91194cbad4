"""A small job never loads numba, and gives the numbers of the compiled kernels."""

import json
import subprocess
import sys

import pandas as pd
from pytest import approx

import eqres_xl
from tests.building.reference import OFFICE

SCRIPT = """
import sys
from eqres_xl.cli.main import main
status = main(["assess", "in.csv", "--json", "--out", "out.xlsx"])
sys.exit(status or 9 * ("numba" in sys.modules))
"""


def test_the_same_numbers(tmp_path):
    rows = [
        OFFICE | {"retrofit_is_value": 0.8, "retrofit_cost": 20},
        {
            "structure": "LS",
            "year": 1990,
            "cost_structure": 9,
            "cost_foundation": 1,
            "lat": 35.0,
            "lon": 135.8,
        },
        OFFICE | {"scenario_pgv": 0},
    ]
    pd.DataFrame(rows).to_csv(tmp_path / "in.csv", index=False)
    output = subprocess.run(
        [sys.executable, "-c", SCRIPT], cwd=tmp_path, capture_output=True, check=True
    ).stdout
    for interpreted, compiled in zip(
        json.loads(output), eqres_xl.run("assess", tmp_path / "in.csv").json(), strict=True
    ):
        assert interpreted == {
            key: approx(v, rel=1e-6) if isinstance(v, float) else v for key, v in compiled.items()
        }
