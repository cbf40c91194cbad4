import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import eqres_xl
from eqres_xl.jobs.response import JOB
from eqres_xl.jobs.response.readers.storeys import load_storeys
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import Findings, InputError
from tests.addin.dispatcher import call
from tests.response.models import EXAMPLE, NINE_STOREYS, quake
from tests.response.test_records import peer

HEADER = "storey,weight,height,shear_1,drift_1,shear_2,drift_2,shear_3,drift_3\n"
ROW = "1,3000,4,500,0.0005,1500,0.005,1600,0.02\n"
QUICK = ("--magnitudes", "6", "--runs", "120")


@pytest.fixture
def write(tmp_path):
    def run(text, name="storeys.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return run


@pytest.fixture
def document(eqres):
    def run(*arguments):
        status, out, err = eqres(*arguments, "--json")
        assert status == 0, err
        return json.loads(out)

    return run


@pytest.fixture(scope="module")
def example():
    return run_job(JOB, {"storeys": NINE_STOREYS, "buildings": EXAMPLE / "building.csv"}, {"runs": 200})


def test_the_example_sets_both_routes_side_by_side(example):
    by_is, by_response = example.table("comparison").records()
    assert (by_is["nel"], by_is["pml"], by_is["ael"]) == pytest.approx((16.243, 46.056, 0.1965), rel=3e-4)
    curves = example.tables[0]
    reached = np.minimum.accumulate(stats.lognorm.cdf(30.994, curves["log_std"], scale=curves["median"]))
    expected = 197 * reached @ np.diff(curves["loss_ratio"], prepend=0)
    assert (by_response["route"], by_response["nel_structure"]) == (
        "response",
        pytest.approx(expected, rel=1e-3),
    )
    assert by_response["nel"] - expected == pytest.approx(by_is["nel"] - by_is["nel_structure"], rel=1e-3)


def test_collapsed_runs_count_for_every_state(example):
    runs, states = example.table("runs"), example.table("states")
    assert runs["collapsed"].sum() > 5
    standing = runs["peak_drift"][~runs["collapsed"]]
    assert states["reached"] == [
        (standing >= limit).sum() + runs["collapsed"].sum() for limit in states["drift_limit"]
    ]
    assert runs["step_change"].max() < 0.01


def test_the_charts_show_the_runs(example):
    charts = {chart.key: chart for chart in example.figures()}
    assert list(charts) == ["fragility", "drift_pgv", "profiles", "hysteresis", "motion", "modes"]
    assert sum(len(s.x) for s in charts["drift_pgv"].series if s.style == "points") == 200
    assert np.abs(charts["hysteresis"].series[0].x).max() == pytest.approx(1 / 30, rel=0.1)


def test_assumed_constants_are_listed(example):
    status = {item.key: item.status for item in example.assumptions}
    assert [status[key] for key in ("damping", "simulation_kappa", "drift_limit_major")] == [
        "paper",
        "public",
        "assumed",
    ]


@pytest.mark.parametrize(("lang", "name"), [("en", "curves.csv"), ("ja", "curves.xlsx")])
@pytest.mark.slow
def test_other_jobs_take_the_curves_as_they_are(eqres, document, write, tmp_path, lang, name):
    curves = tmp_path / name
    states = document(
        "response", write(HEADER + ROW), *QUICK, "--curve", "A棟", "--lang", lang, "--out", curves
    )["states"]
    buildings = write("id,a0,lat,lon,structure_curve,cost_structure\n1,400,35,139,A棟,100\n", "buildings.csv")
    (assessed,) = document("assess", buildings, "--curves", curves)
    reached = [stats.lognorm.cdf(assessed["pgv"], s["log_std"], scale=s["median"]) for s in states]
    # The standard model goes by each state's grade, and the paper's by the loss ratio that is printed.
    by_grade = np.diff([0, 0.5, 3, 15, 62.5, 100])
    assert assessed["nel"] == pytest.approx(np.minimum.accumulate(reached) @ by_grade, rel=1e-6)
    (by_paper,) = document("assess", buildings, "--curves", curves, "--loss-model", "eqres")
    assert by_paper["nel"] == pytest.approx(np.minimum.accumulate(reached) @ [10, 0, 40, 50, 0], rel=1e-6)
    events = write("rate,lat,lon,depth,magnitude\n0.01,35,139,10,7.5\n", "events.csv")
    assert document("portfolio", buildings, "--curves", curves, "--sources", events)["ael"] > 0
    book = tmp_path / "building.xlsx"
    assert eqres("new", book, "--kind", "building", "--from", buildings, "--curves", curves)[0] == 0
    assert document("assess", book)[0]["nel"] == pytest.approx(assessed["nel"])


def test_a_seed_gives_one_result_on_any_number_of_threads(document, write, monkeypatch):
    results = []
    for threads, seed in ((1, 5), (3, 5), (1, 6)):
        monkeypatch.setenv("EQRES_THREADS", str(threads))
        results.append(document("response", write(HEADER + ROW), *QUICK, "--seed", seed))
    assert results[0] == results[1] != results[2]
    assert results[0]["periods"] == pytest.approx([2 * np.pi * np.sqrt(3000 / 9.80665 / 250_000)])


def test_settings_act_in_the_expected_direction(document, write):
    def worst(*settings):
        return document("response", write(HEADER + ROW), *QUICK, *settings)["states"][-1]

    usual = worst()
    for settings in (("--damping", "10%"), ("--damping-type", "initial"), ("--hysteresis", "kinematic")):
        assert worst(*settings)["reached"] < usual["reached"]
    widened = worst("--added-log-std", "0.4")
    assert (widened["median"], widened["log_std"]) == pytest.approx(
        (usual["median"], np.hypot(usual["log_std"], 0.4))
    )


def test_a_rare_state_is_reported_and_left_out(write):
    limits = write("state,drift_limit,loss_ratio\nsevere,1/11,100%\nlight,1/500,10%\n", "limits.csv")
    report = run_job(
        JOB, {"storeys": write(HEADER + ROW), "limits": limits}, {"pgv_range": "5,40", "magnitudes": 5}
    )
    assert report.tables[0]["state"] == ["light"]
    assert report.table("states")["fit"] == ["fitted", "too_rare"]
    assert "severe was reached in 0 of 1000 runs" in report.warnings[0].en


def test_runs_that_do_not_converge_are_counted(document, write):
    result = document(
        "response", write(HEADER + ROW), "--runs", 8, "--magnitudes", 5, "--set", "step_tolerance=1e-14"
    )
    assert result["runs"] == 8
    assert result["not_converged"] > 0
    assert any("did not settle" in warning for warning in result["warnings"])


def test_own_records_scaled_and_unscaled(document, eqres, write, tmp_path):
    waves = [quake(seed) for seed in range(6)]
    records = [write(peer(wave.acceleration), f"{n}.AT2") for n, wave in enumerate(waves)]
    sources = {"storeys": write(HEADER + ROW), "records": records}
    scaled = run_job(JOB, sources, {"seed": 3})
    assert (len(scaled.table("runs")), len(scaled.tables[0])) == (204, 5)
    assert all(any(words in w.en for w in scaled.warnings) for words in ("Only 6 records", "--seed"))
    unscaled = run_job(JOB, sources, {"unscaled": True})
    assert unscaled.table("runs")["pgv"] == pytest.approx([wave.pgv for wave in waves], rel=0.02)
    assert not len(unscaled.tables[0])
    one = ("response", sources["storeys"], "--records", records[0], "--unscaled")
    assert eqres(*one, "--out", tmp_path / "one.xlsx")[0] == 0
    assert document(*one)["states"][0]["median"] is None


def test_weak_records_scaled_far_up_get_a_warning(write):
    wave = quake(1)
    records = [write(peer(wave.acceleration * pgv / wave.pgv), f"{pgv}.AT2") for pgv in (30, 0.5)]
    sources = {"storeys": write(HEADER + ROW), "records": records}
    scaled, unscaled = (run_job(JOB, sources, {"runs": 4, "unscaled": each}) for each in (False, True))
    assert any("scaled up: 1, such as 0.5.AT2" in warning.en for warning in scaled.warnings)
    assert not any("scaled up" in warning.en for warning in unscaled.warnings)
    settings = {field.key: value for field, value in unscaled.settings}
    assert [settings[key] for key in ("runs", "magnitudes", "pgv_range")] == [2, None, None]


def test_the_template_runs_as_it_is(eqres, document, tmp_path):
    assert eqres("new", tmp_path / "new.xlsx", "--kind", "response", "--example", "--lang", "ja")[0] == 0
    assert len(document("response", tmp_path / "new.xlsx", "--runs", 4)["periods"]) == 3


def test_japanese_headers_units_and_displacements(write):
    header = "階,重量(tf),階高(cm),Q1(MN),δ1(cm),Q2(MN),δ2(cm),Q3(MN),R3\n"
    findings = Findings()
    model, _ = load_storeys(
        write(header + "2F,200,300,0.4,0.2,1,2,1,1/50\n1F,300,400,0.5,0.2,1.5,2,1.6,1/50\n"), findings
    )
    assert (findings.problems, findings.warnings) == ([], [])
    assert model.mass == pytest.approx([300, 200])
    assert model.displacement[0] == pytest.approx([0.002, 0.02, 0.08])
    assert model.shear[0] == pytest.approx([500, 1500, 1600])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (ROW + "3" + ROW[1:], "Storey 2 is missing"),
        (ROW + ROW, "already used"),
        (ROW.replace("0.005", "0.0004"), "column G (drift_2): Point 2 must lie"),
        (ROW.replace("1600", "9000"), "column H (shear_3): The curve gets steeper"),
        (ROW.replace("1500", "400"), "Only the third branch may fall"),
        (ROW.replace(",0.02", ","), "Give the drift angle"),
        (ROW.replace(",4,", ",4000,"), "out of range"),
        (ROW + "2,1,4,5e8,1e-6,6e8,0.005,6e8,0.02\n", "row 3: This storey is so stiff"),
        (ROW.replace("3000", "9e7"), "The first period is"),
    ],
)
def test_bad_storeys_are_refused(eqres, write, rows, words):
    status, _, err = eqres("response", write(HEADER + rows))
    assert status == 2
    assert words in err


def test_the_errors_of_all_inputs_come_at_once(write):
    limits = write("state,drift_limit,loss_ratio\na,0.01,0.5\nb,0.01,0.5\nc,0.2,0.1\n", "limits.csv")
    sources = {
        "storeys": write(HEADER + ROW.replace("500", "x", 1)),
        "limits": limits,
        "records": "absent.AT2",
    }
    with pytest.raises(InputError) as error:
        run_job(JOB, sources, {"pgv_range": "1,2,3"})
    for words in (
        "--pgv-range",
        "shear_1",
        "same drift limit",
        "stop as collapsed",
        "is less than",
        "absent.AT2",
    ):
        assert words in str(error.value)


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("".join(f"{n},{4000 - 1000 * n}" + ROW[6:] for n in (1, 2, 3)), "running totals"),
        (ROW + "2,3000,4,900,0.0005,2500,0.005,2600,0.02\n", "top storey is stronger"),
        (ROW.replace("3000", "3"), "Check the units"),
    ],
)
def test_likely_slips_get_a_warning(write, rows, words):
    findings = Findings()
    load_storeys(write(HEADER + rows), findings)
    assert words in findings.warnings[0].en


def test_periods_as_a_worksheet_function():
    rows = [[n, 980.665, 4, 400, 0.001, 800, 0.005, 900, 0.02] for n in (1, 2)]
    spilled = call("EQRES_PERIODS", [HEADER.strip().split(","), *rows])
    golden = (1 + 5**0.5) / 2
    assert [row[1] for row in spilled[1:]] == pytest.approx(
        2 * np.pi / 1000**0.5 * np.array([golden, 1 / golden])
    )


def test_the_curves_can_stand_for_the_whole_building(tmp_path):
    (storeys := tmp_path / "storeys.csv").write_text(JOB.inputs[0].example, "utf-8")
    building = pd.DataFrame([{"scenario_pgv": 80, "structure": "RC", "year": 2005, "cost_total": 500}])
    building["loss_model"] = "graded"
    result = eqres_xl.run("response", storeys, buildings=building, runs=200)
    curves, (by_era, by_response) = result.table(), result.json()["comparison"]
    assert curves[["loss_low", "loss_high"]].to_numpy()[:2].ravel() == pytest.approx(
        [0.005, 0.035, 0.035, 0.065]
    )
    assert (by_era["route"], by_era["loss_model"], by_response["loss_model"]) == (
        "after_1994",
        "graded",
        "graded",
    )
    again = eqres_xl.assess(building.assign(structure_curve=curves["curve"][0]), curves=curves)
    assert again["pml"][0] == pytest.approx(by_response["pml"]) != pytest.approx(by_era["pml"])
    limits = pd.DataFrame({"state": ["a"], "drift_limit": [0.005], "loss_low": [0.1], "loss_high": [0.3]})
    own = eqres_xl.run("response", storeys, limits=limits, runs=200).table()
    assert own[["loss_low", "loss_ratio", "loss_high"]].to_numpy()[0] == pytest.approx([0.1, 0.2, 0.3])


def under_standard(building, **options):
    frame = pd.DataFrame([{"scenario_pgv": 80, "cost_total": 500, **building}])
    rows = [line.split(",") for line in JOB.inputs[0].example.splitlines()]
    storeys = pd.DataFrame(rows[1:], columns=rows[0])
    return frame, eqres_xl.run("response", storeys, buildings=frame, magnitudes=6, **options)


def test_the_curves_carry_the_standard_models_grades_and_ranges():
    building, result = under_standard({"structure": "RC", "year": 2005, "use": "warehouse"}, runs=200)
    curves, (_, by_response) = result.table(), result.json()["comparison"]
    assert list(curves["grade"]) == ["cosmetic", "slight", "minor", "moderate", "major", "collapse"]
    assert curves["loss_high"][2] == pytest.approx(0.37 * 0.05 + 0.27 * 0.16 + 0.36 * 0.02)
    # A warehouse has 60% of its cost in its structure, whose ranges by grade have these means.
    reached = np.minimum.accumulate(stats.lognorm.cdf(80, curves["log_std"], scale=curves["median"]))
    means = np.diff([0, 0.005, 0.03, 0.15, 0.625, 1], prepend=0)
    assert by_response["nel_structure"] == pytest.approx(300 * reached @ means, rel=1e-6)
    again = eqres_xl.assess(building.assign(structure_curve="response"), curves=curves)
    assert again["pml"][0] == pytest.approx(by_response["pml"])


@pytest.mark.parametrize(
    ("building", "options", "frame", "hysteresis", "minor"),
    [
        ({"structure": "S", "year": 2005}, {}, "steel_frame", "kinematic", 0.012),
        ({"structure": "SRC", "year": 1975}, {}, "rc_old", "takeda", 0.0061),
        ({"is_value": 0.6}, {"hysteresis": "kinematic"}, "steel_frame", "kinematic", 0.012),
        (
            {"structure": "S"},
            {"frame_type": "steel_braced", "hysteresis": "takeda"},
            "steel_braced",
            "takeda",
            0.01,
        ),
        ({"structure": "RC"}, {"constants": {"drift_limit_minor": 0.009}}, "rc_frame", "takeda", 0.009),
        ({"structure": "S", "loss_model": "graded"}, {}, None, "takeda", 1 / 150),
    ],
)
def test_the_drift_limits_follow_the_type_of_frame(building, options, frame, hysteresis, minor):
    _, result = under_standard(building, runs=2, **options)
    settings = {field.key: value for field, value in result._report.settings}
    assert (settings["frame_type"], settings["hysteresis"]) == (frame, hysteresis)
    assert result.table("states")["drift_limit"].iloc[-4] == pytest.approx(minor)
    assert any("The drift limits are assumed" in warning for warning in result.warnings)
    assert any("one set for every type" in warning for warning in result.warnings) == (frame is None)
