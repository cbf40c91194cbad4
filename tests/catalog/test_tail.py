"""The default fit, and the motions that are never printed."""

import json
import math

import numpy as np
import pytest

from eqres_xl.hazard.catalog_statistics import frequency_line, tail_count
from eqres_xl.jobs.catalog import JOB
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid
from tests.support import ROOT

MANILA = {"site": "14.6,120.98", "return_periods": "100,475"}


@pytest.fixture
def world(shared_data):
    return {"catalog": shared_data / "catalogs" / "usgs_global_M6_1900-2023.csv"}


def test_manila_stays_near_its_record(world):
    report = run_job(JOB, world, MANILA)
    strongest, (century, rare) = report.table("strongest")["pgv"][0], report.json()["values"]
    assert century == pytest.approx(report.tables[0]["observed"][0], rel=0.2)
    assert strongest < rare < 3 * strongest


def test_the_yearly_rule_gives_its_released_line_but_no_impossible_motion(world):
    result = run_job(JOB, world, {**MANILA, "fit": "yearly"}).json()
    pgv, pga, _ = result["models"]
    assert pgv["values"][1] == pytest.approx(268.49, abs=0.01)
    assert np.isnan(pga["values"]).tolist() == [False, True]
    assert any("475 years (si-midorikawa-pga" in warning.en for warning in result["warnings"])


@pytest.mark.parametrize("seed", range(12))
def test_no_table_holds_an_impossible_motion(seed):
    random = np.random.default_rng(seed)
    size = int(random.integers(3, 40))
    columns = (
        random.integers(1900, 2020, size),
        35 + random.normal(0, 1, size) * random.random(size),
        np.full(size, 139.0),
        random.uniform(5, 8.5, size),
    )
    rows = [["year", "lat", "lon", "magnitude"], *np.transpose(columns).tolist()]
    options = {"site": "35,139", "return_periods": "100,475,1000", "fit": ("tail", "yearly")[seed % 2]}
    report = run_job(JOB, {"catalog": Grid(rows)}, options)
    for model, greatest in zip(report.json()["models"], (300, 2000, 500), strict=True):
        assert not (model["values"] > greatest).any()
    assert not (report.table("hazard_curve")["pgv"] > 300).any()
    assert not (report.table("spectra")["sa"] > 5000).any()
    assert not (report.table("spectra")["sv"] > 750.001).any()


def test_a_steep_line_is_turned_about_the_second_rank():
    line = frequency_line(80 / np.arange(1.0, 6) ** 2, 100, 5, steepest=1)
    assert (line.slope, line.flattened) == (-1, True)
    assert line.motion_at([2 / 100, 1 / 500]) == pytest.approx([20, 200])


def test_the_limit_on_the_slope_brings_no_jump():
    ranks = np.arange(1.0, 6)
    below, above = (frequency_line(ranks**-power, 100, 5, steepest=1) for power in (0.999, 1.001))
    assert (below.flattened, above.flattened) == (False, True)
    assert above.motion_at(1 / 475) == pytest.approx(below.motion_at(1 / 475), rel=0.005)


@pytest.mark.parametrize("size", [8, 30, 300])
def test_the_tail_finds_a_known_motion_whose_weak_end_is_cut_off(size):
    """Motion falls as 1/r with damping, from epicentres spread evenly over a disc of 400 km."""

    def motion(distance):
        return 10 ** (-0.002 * distance) / (distance + 10)

    random, rate = np.random.default_rng(size), 1 / 475
    true = motion(400 * math.sqrt(rate * 120 / size))
    draws = motion(400 * np.sqrt(random.random((300, size))))
    tail = [frequency_line(row, 120, tail_count(size), 1).motion_at(rate) / true for row in draws]
    yearly = [frequency_line(row, 120, 120).motion_at(rate) / true for row in draws]
    assert 0.7 < np.median(tail) < min(2, np.median(yearly))


@pytest.mark.parametrize("version", [1, 2])
def test_a_saved_workbook_keeps_its_fit_and_says_how_to_move_on(version, eqres):
    path = ROOT / "tests" / "release" / "saved" / f"format-{version}" / "catalog-ja.xlsx"
    kept, moved = (json.loads(eqres("catalog", path, "--json", *more)[1]) for more in ([], ["--fit", "tail"]))
    assert (kept["models"][0]["fit_count"], moved["models"][0]["fit_count"]) == (49, 24)
    assert "--fit tail" in " ".join(kept["warnings"])
    assert "--fit tail" not in " ".join(moved["warnings"])
