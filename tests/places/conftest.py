import csv

import pytest

from eqres_xl.jobs import all_jobs
from eqres_xl.running.runner import run_job
from tests.places.services import services  # noqa: F401


@pytest.fixture
def write(tmp_path):
    """Save rows, each a dict, as a CSV file."""

    def save(rows, name="rows.csv"):
        with (tmp_path / name).open("w", encoding="utf-8", newline="") as file:
            writer = csv.DictWriter(file, list(dict.fromkeys(key for row in rows for key in row)))
            writer.writeheader()
            writer.writerows(rows)
        return tmp_path / name

    return save


@pytest.fixture
def job(write):
    """`job("hazard", rows, ground="japan")` gives the report. Jobs of buildings get an RC block of 1990."""

    def run(name, rows, **given):
        declared = all_jobs()[name]
        if isinstance(rows, list):
            building = {"structure": "RC", "year": 1990, "cost_total": 1000}
            rows = write([building | row if name in ("assess", "portfolio") else row for row in rows])
        sources = {item.key: given.pop(item.key) for item in declared.inputs if item.key in given}
        return run_job(declared, {declared.inputs[0].key: rows} | sources, given)

    return run
