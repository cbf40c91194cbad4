import json

import numpy as np
import pytest
from scipy import stats

from eqres_xl.jobs.damage_count import JOB
from eqres_xl.running.runner import run_job
from tests.addin.dispatcher import call
from tests.support import ROOT

EQUAL = ("--buildings", 100, "--probability", 0.3)
LOG_STDS = ("--response-log-std", 0.3, "--capacity-log-std", 0.4)
DIFFERENT = ROOT / "workbooks" / "inputs" / "damage_count" / "different.csv"


@pytest.fixture
def count(eqres, tmp_path):
    """The JSON, or the error. A first argument with a line break is the file's content."""

    def run(first, *arguments):
        if "\n" in str(first):
            (tmp_path / "stock.csv").write_text(first, encoding="utf-8")
            first = tmp_path / "stock.csv"
        status, out, err = eqres("damage-count", first, *arguments, "--json")
        assert status in (0, 2)
        return err if status else json.loads(out)

    return run


def test_equal_buildings(count):
    result = count(*EQUAL, "--rho", 0.3, "--compare", "0,0.1,0.5,0.7")
    assert (len(result["pmf"]), result["mean"], result["count_90"]) == (101, pytest.approx(30), 59)
    assert [case["count_90"] for case in result["compared"]] == [36, 46, 71, 84]


def test_log_deviations_stand_for_rho(count):
    assert count(*EQUAL, *LOG_STDS)["pmf"] == pytest.approx(count(*EQUAL, "--rho", 0.36)["pmf"])
    assert count(*EQUAL, "--response-log-std", 0.4, "--capacity-log-std", 0)["count_90"] == 100
    assert count(*EQUAL, "--response-log-std", 0, "--capacity-log-std", 0.4)["count_90"] == 36


@pytest.mark.parametrize("rho", [0, 0.3])
def test_different_capacities_sharpen_the_peak_as_in_figures_6_and_7(count, rho):
    result = count(DIFFERENT, "--rho", rho)
    equal = result["compared"][-1]
    assert (result["mean"], equal["case"]) == (pytest.approx(30), "equal")
    assert result["std"] < equal["std"]
    assert max(result["pmf"]) > max(equal["pmf"])


def test_medians_against_a_simulation_of_responses_and_capacities(count):
    result = count("棟数,最大速度,耐力中央値,ζA,ζC\n3,60,80,0.5,\n2,40,90,,0.6\n", *LOG_STDS)
    random = np.random.default_rng(1)
    response = np.repeat([60, 40], [3, 2]) * np.exp(
        np.repeat([0.5, 0.3], [3, 2]) * random.standard_normal((400_000, 1))
    )
    capacity = random.lognormal(np.log([80, 80, 80, 90, 90]), [0.4, 0.4, 0.4, 0.6, 0.6], response.shape)
    assert result["pmf"] == pytest.approx(np.bincount((response > capacity).sum(axis=1)) / 400_000, abs=0.003)


def test_equation_12(count):
    result = count("response_median,capacity_median\n50,100\n60,80\n", *LOG_STDS)
    response = 0.3 * stats.lognorm.mean(0.3, scale=np.array([50, 60]))
    capacity = 0.4 * stats.lognorm.mean(0.4, scale=np.array([100, 80]))
    assert (result["rho"], result["linear_rho"]) == pytest.approx(
        (0.36, np.prod(response / np.hypot(response, capacity)))
    )


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--rho", 0.3), "--buildings"),
        (EQUAL, "Give ρ"),
        ((*EQUAL, "--response-log-std", 0.3), "Give ρ"),
        ((*EQUAL, "--rho", 0.3, *LOG_STDS), "not both"),
        ((*EQUAL, "--rho", 1.1), "out of range"),
        ((*EQUAL, "--response-log-std", 0, "--capacity-log-std", 0), "cannot both be 0"),
        (("--buildings", 100_001, "--probability", 0.3, "--rho", 0), "100,000"),
        (("buildings,probability\n60000,0.1\n60000,0.2\n", "--rho", 0), "120,000 buildings"),
        (("id,probability\na,0.1\nb,\n", "--rho", 0), "row 3, column B"),
        (("id,is_value\na,0.6\n", "--rho", 0), "Give the damage probability"),
        (("probability\n0.1\n", "--rho", 0, "--buildings", 5), "Leave out one"),
        (("response_median,capacity_median\n50,100\n", "--rho", 0.3), "in place of ρ"),
        (("probability,capacity_log_std\n0.1,0.3\n0.2,\n", "--response-log-std", 0.3), "as a setting"),
        (
            ("probability,ζC\n0.1,0.3\n0.2,\n", "--response-log-std", 0.3, "--capacity-log-std", 0),
            "others are not",
        ),
    ],
)
def test_errors_are_named(count, arguments, words):
    assert words in count(*arguments)


def test_charts_of_a_large_stock_keep_its_peak_and_show_progress():
    seen = []
    options = {"buildings": 100_000, "probability": 0.3, "rho": 0}
    report = run_job(JOB, {}, options, stage=lambda name: lambda done, total: seen.append(done / total))
    (line,) = report.figures()[0].series
    assert len(line.x) < 2500
    assert line.y.max() == pytest.approx(stats.binom.pmf(30_000, 100_000, 0.3))
    assert seen[-1] == 1


def test_a_narrow_comparison_does_not_flatten_the_result():
    chart = run_job(JOB, {}, {"buildings": 100_000, "probability": 0.3, "rho": 0.3}).figures()[0]
    assert chart.y.maximum == pytest.approx(1.25 * chart.series[0].y.max(), rel=1e-3)


def test_the_template_runs_with_a_table_and_without(eqres, count, tmp_path):
    assert eqres("new", tmp_path / "a.xlsx", "--kind", "damage-count", "--example")[0] == 0
    assert count(tmp_path / "a.xlsx")["mean"] == pytest.approx(28)
    assert eqres("new", tmp_path / "b.xlsx", "--kind", "damage-count")[0] == 0
    assert count(tmp_path / "b.xlsx", *EQUAL, "--rho", 0.3)["count_90"] == 59


def test_worksheet_functions():
    assert np.ravel(call("EQRES_DAMAGE_QUANTILE", 100, 0.3, [[0.5], [0], [0.5]])).tolist() == [71, 36, 71]
    spilled = call("EQRES_DAMAGE_COUNT", None, None, 0, [["probability"], [0.5], [0.2]])
    assert np.array(spilled[1:]) == pytest.approx(np.array([[0, 0.4, 1], [1, 0.5, 0.6], [2, 0.1, 0.1]]))
    assert np.ravel(call("EQRES_DAMAGE_RHO", 0.3, 0.4, None, 0.4, 0.3))[0] == pytest.approx(0.6 * 0.8)
    assert np.ravel(call("EQRES_DAMAGE_RHO", 0.4, 0.2, 0.5))[0] == pytest.approx(0.5)
    assert np.ravel(call("EQRES_DAMAGE_RHO", 0, 0))[0] == "#NUM!"
