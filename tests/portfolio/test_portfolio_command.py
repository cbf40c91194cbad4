"""`eqres portfolio` and its worksheet functions, as users meet them."""

import json
from functools import partial

import numpy as np
import openpyxl
import pytest

from eqres_xl.jobs.portfolio import JOB
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import InputError
from tests.addin.dispatcher import call
from tests.support import ROOT

EXAMPLES = ROOT / "workbooks" / "inputs" / "portfolio"
BUILDINGS = """\
id,lat,lon,amplification,is_value,cost_structure,cost_equipment,daily_loss,retrofit_is_value,retrofit_cost
007,35.68,139.77,1.5,0.4,613,307,2,0.8,90
B,35.45,139.63,1.6,0.7,411,203,1,,
C,35.60,140.10,1.2,0.6,509,251,,,
"""
EVENTS = """\
name,rate,lat,lon,depth,magnitude,kind
Bay,0.001,35.6,139.8,20,7.5,interplate
Boso,0.004,35.2,140.0,25,7.6,interplate
Boso,0.05,35.2,140.3,40,6.5,intraplate
Osaka,0.001,34.7,135.5,10,7.2,crustal
Unrated,0,35.6,139.8,10,7.0,crustal
"""
TREATMENTS = "treatment,action,buildings,lat,lon,deductible,limit,share\n"


@pytest.fixture
def analyse(write):
    def report(buildings=BUILDINGS, sources=EVENTS, treatments=None, curves=None, overrides=None, **options):
        texts = {"buildings": buildings, "sources": sources, "treatments": treatments, "curves": curves}
        paths = {key: write(f"{key}.csv", text) for key, text in texts.items() if text}
        return run_job(JOB, paths, {"samples": 20_000, **options}, overrides=overrides)

    return report


def errors(analyse, **inputs):
    with pytest.raises(InputError) as error:
        analyse(**inputs)
    return error.value.describe().splitlines()


def test_the_json_has_the_promised_keys_and_adds_up(eqres, write):
    arguments = ("--sources", write("e.csv", EVENTS), "--return-periods", "1000,475", "--seed", 3, "--json")
    status, output, _ = eqres("portfolio", write("b.csv", BUILDINGS), *arguments)
    result = json.loads(output)
    assert (status, result["total_cost"], result["return_periods"]) == (0, 2294, [1000, 475])
    assert result["losses"][0] > result["losses"][1] == result["probable_loss"]
    assert len(result["standard_errors"]) == 2
    assert [building["id"] for building in result["buildings"]] == ["007", "B", "C"]
    for table in ("buildings", "sources", "events"):
        assert sum(row["ael"] for row in result[table]) == pytest.approx(result["ael"])
    for table in ("buildings", "sources"):
        assert sum(row["tail_share"] for row in result[table]) == pytest.approx(1)
    assert (result["pml_source"], result["pml_magnitude"]) == ("Boso", 7.6)


@pytest.mark.parametrize(
    ("mode", "model"),
    [
        ("independent", "eqres"),
        ("spatial", "eqres"),
        ("full", "eqres"),
        ("spatial", "graded"),
        ("spatial", "standard"),
    ],
)
def test_one_building_agrees_with_its_assessment_on_the_japan_model(eqres, write, mode, model):
    header = "lat,lon,amplification,is_value,cost_foundation,cost_structure,cost_equipment,cost_finish"
    path = write(
        "one.csv", f"{header},daily_loss,loss_model\n35.68,139.77,1.5,0.56,40,197,190,144,2,{model}\n"
    )
    report = run_job(JOB, {"buildings": path}, {"correlation": mode, "return_periods": "100,475,2500"})
    totals, losses = report.table("portfolio").records()[0], report.tables[0]
    for row in losses.records():
        alone = json.loads(eqres("assess", path, "--return-period", row["return_period"], "--json")[1])[0]
        assert row["loss"] == pytest.approx(alone["probable_loss"], abs=4 * row["standard_error"] + 1e-6)
        assert row["standalone_sum"] == pytest.approx(alone["probable_loss"])
        # A graded state's tail holds the rare step to collapse, so it is sampled less closely.
        error = row["tail_value_at_risk_error"] / row["tail_value_at_risk"]
        assert row["tail_diversification"] == pytest.approx(0, abs=0.025 if model == "eqres" else 3.5 * error)
    assert totals["ael"] == pytest.approx(alone["ael"], rel=0.01)
    assert totals["annual_business_loss"] == pytest.approx(alone["annual_business_loss"], rel=0.01)


def test_spreading_out_lowers_the_curve_as_in_the_paper():
    def tail(case):
        paths = {"buildings": EXAMPLES / f"paper-{case}.csv", "curves": EXAMPLES / "paper-curves.csv"}
        options = {"model": "annaka-pga", "correlation": "independent", "return_periods": "100,475,1000"}
        table = run_job(JOB, paths, options).tables[0]
        return np.array([table["loss"], table["tail_value_at_risk"]]), table["tail_diversification"]

    (one, effect), (two, _), (ten, _) = map(tail, ("tokyo", "tokyo-nagoya", "ten-cities"))
    assert (one > two).all()
    assert (two > ten).all()
    assert min(effect) > 0.1


def test_the_three_modes_side_by_side_are_those_of_separate_runs(analyse):
    report = analyse(correlation="all")
    compared = report.table("correlation_losses")
    for mode in ("independent", "spatial", "full"):
        assert list(compared[f"loss_{mode}"]) == analyse(correlation=mode).tables[0]["loss"]
    assert list(compared["loss_spatial"]) == report.tables[0]["loss"]
    assert compared["loss_full"][-1] > compared["loss_independent"][-1]


def test_overridden_constants_take_effect(analyse):
    def tail(**given):
        row = analyse(samples=100_000, loss_model="eqres", **given).tables[0].records()[-1]
        return row["tail_value_at_risk"], row["tail_value_at_risk_error"]

    (tied, error), (full, full_error) = tail(overrides={"correlation_k_pgv": 1e-9}), tail(correlation="full")
    assert abs(tied - full) < 3.5 * np.hypot(error, full_error) < full - tail()[0]
    median = analyse(overrides={"pml_confidence": 0.5}).table("portfolio")["scenario_pml"][0]
    assert median < analyse().table("portfolio")["scenario_pml"][0]


def test_the_scenario_pml_is_the_ninetieth_percentile_of_its_earthquake(analyse):
    as_a_point = {"scenario_finite_from": 11}  # like the source that it repeats
    report = analyse(scenario="35.2, 140.0, 25, 7.6, interplate", samples=100_000, overrides=as_a_point)
    totals, ninety = report.table("portfolio").records()[0], report.table("scenario_losses").records()[5]
    error = np.hypot(totals["scenario_pml_error"], ninety["standard_error"])
    assert totals["scenario_pml"] == pytest.approx(ninety["loss"], abs=4 * error + 1e-6)
    assert report.table("scenario")["mean_loss"][0] == pytest.approx(totals["pml_mean_loss"], rel=2e-3)


@pytest.mark.parametrize("name", ["Boso", "ＢＯＳ", "unrated"])
def test_a_named_scenario(analyse, name):
    report = analyse(scenario=name)
    scenario, counts = report.table("scenario").records()[0], report.table("scenario_counts")
    assert sum(counts["damaged_probability"]) == pytest.approx(1)
    assert counts["damaged_exceedance"] == pytest.approx(np.cumsum(counts["damaged_probability"][::-1])[::-1])
    assert counts["count"] @ counts["damaged_probability"] == pytest.approx(scenario["mean_damaged"])
    assert sum(report.table("buildings")["scenario_mean_loss"]) == pytest.approx(scenario["mean_loss"])
    if name != "unrated":
        ael = next(row["ael"] for row in report.table("sources").records() if row["source"] == "Boso")
        assert scenario["mean_loss"] == pytest.approx(ael / 0.054, rel=2e-3)


@pytest.mark.parametrize("model", ["eqres", "standard"])
def test_treatments(analyse, model):
    analyse = partial(analyse, loss_model=model)
    rows = "fix,retrofit,,,,,,\ngo,move,007,34.7,135.5,,,\nall,insure,,,,,,\nlayer,insure,,,,100,400,50%\n"
    report, plain = analyse(treatments=TREATMENTS + rows, max_distance=200), analyse(max_distance=200)
    before, fix, go, everything, layer = report.table("treatments").records()
    assert report.tables[0]["loss"] == pytest.approx(plain.tables[0]["loss"])
    for row, old, new in ((fix, ",0.4,", ",0.8,"), (go, "35.68,139.77", "34.7,135.5")):
        afresh = analyse(BUILDINGS.replace(old, new), max_distance=200, samples=200_000).table("portfolio")
        assert row["ael"] == row["retained_ael"] == pytest.approx(afresh["ael"][0], rel=1e-3)
        error = np.hypot(row["retained_loss_error"], afresh["probable_loss_error"][0])
        assert row["retained_loss"] == pytest.approx(afresh["probable_loss"][0], abs=4 * error + 1e-6)
    assert fix["retrofit_cost"] == 90
    assert (everything["retained_loss"], everything["ceded_ael"]) == pytest.approx((0, before["ael"]))
    for key in ("retained_loss", "scenario_pml"):
        assert layer[key] == pytest.approx(before[key] - 0.5 * np.clip(before[key] - 100, 0, 400))
    worst = report.table("risk_curve")["loss"][-1]
    assert worst > (500 if model == "eqres" else 100)
    ceded = report.table("treatment_curves")["ceded_loss"][-1]
    assert ceded == pytest.approx(0.5 * min(worst - 100, 400))


def test_unlikely_insurance_terms_are_warned_of(analyse):
    rows = (
        "rate,insure,,,,0.05,,\nyen,insure,B,,,,5e8,\nlayer,insure,,,,100,400,50%\nwhole,insure,,,,0,400,\n"
    )
    report = analyse(treatments=TREATMENTS + rows)
    rate, yen = (warning.en for warning in report.warnings if "treatments.csv" in warning.en)
    assert "row 2, column F (deductible): This was read as 0.05 million yen" in rate
    assert (
        "row 3, column G (limit): 500,000,000 million yen is more than the insured buildings cost (614)"
        in yen
    )
    (note,) = (note.en for note in report.notes if "after the limit" in note.en)
    assert note.startswith("layer: ")
    assert "at most 200 million yen" in note


def test_a_retrofit_cost_is_shown_only_if_it_is_whole(analyse):
    buildings = BUILDINGS.replace("203,1,,", "203,1,0.9,")
    report = analyse(buildings, treatments=TREATMENTS + "one,retrofit,007,,,,,\nboth,retrofit,,,,,,\n")
    table = report.table("treatments")
    assert table["retrofit_cost"] == pytest.approx([np.nan, 90, np.nan], nan_ok=True)
    assert "retrofit_cost" in table.summary
    assert table["pml_source"][0] == report.table("portfolio")["pml_source"][0]
    assert [w.en[:5] for w in report.warnings if "not given for 1 of" in w.en] == ["both:"]


def test_charts_tell_apart_buildings_of_one_name(analyse):
    rows = "".join(
        f"{id},{name},35.6,139.8,0.5,100\n" for id, name in zip("abcd", ("X", "X", "Y", ""), strict=True)
    )
    figures = analyse("id,name,lat,lon,is_value,cost_structure\n" + rows).figures()
    bars = next(figure for figure in figures if figure.key == "top_buildings")
    assert sorted(bars.categories) == ["Y", "a X", "b X", "d"]


def test_rows_of_one_name_are_carried_out_together(analyse):
    rows = "対策名,対策の種類,対象の建物ID,免責金額（億円）,適用単位\n"
    rows += "案1,補強,００７,,\n案１,保険,007、Ｂ、C,1,1棟ごと\n"
    before, both = (
        analyse(treatments=rows, reference_period=5000, loss_model="eqres").table("treatments").records()
    )
    assert both["retained_ael"] < both["ael"] < before["ael"]
    assert 100 <= both["retained_loss"] <= 300 < before["retained_loss"]


def test_every_error_is_reported_at_once(analyse):
    rows = "a,retrofit,B,,,,,\nb,move,7,35,,,,\nc,insure,,35,,-1,,2\n"
    rows += "d,move,B,35,139,,,\nd,move,B,36,139,,,\ne,demolish,,,,,,\n"
    lines = errors(
        analyse,
        buildings=BUILDINGS.replace("35.60", ""),
        sources=EVENTS.replace("0.05", "-1"),
        treatments=TREATMENTS + rows,
        scenario="35,139,10,70",
    )
    wanted = [
        ("buildings.csv, row 4, column B", ""),
        ("treatments.csv, row 2, column C", "after retrofit"),
        ("treatments.csv, row 3, column C", 'the ID "7"'),
        ("treatments.csv, row 3, column E", "A move needs"),
        ("treatments.csv, row 4, column D", "only to the action"),
        ("treatments.csv, row 4, column F", ""),
        ("treatments.csv, row 4, column H", ""),
        ("treatments.csv, row 6, column C", "already moves"),
        ("treatments.csv, row 7, column B", ""),
        ("--scenario", "Magnitude"),
        ("sources.csv, row 4, column B", ""),
    ]
    assert len(lines) == len(wanted)
    for line, (place, words) in zip(lines, wanted, strict=True):
        assert place in line
        assert words in line


@pytest.mark.parametrize(
    ("inputs", "words"),
    [
        ({"model": "annaka-pga"}, "is needed here"),
        ({"scenario": "B"}, "Bay; Boso"),
        ({"scenario": "0,0,10,7", "max_distance": 300}, "too far off"),
        ({"max_distance": 1}, "within reach"),
        ({"return_periods": list(range(2, 60))}, "at most 50"),
        ({"treatments": TREATMENTS + "".join(f"{k},insure,,,,,,\n" for k in range(21))}, "At most 20"),
        ({"sources": None, "treatments": TREATMENTS + "a,move,B,48.9,2.3,,,\n"}, "row 2, column D"),
        (
            {
                "buildings": "lat,lon,is_value,structure_curve,cost_structure\n35,139,0.6,,9\n35,139,,x,9\n",
                "curves": "curve,state,measure,median,log_std,loss_ratio\nx,lost,pga,900,0.4,1\n",
            },
            "row 3: This building's fragility is in",
        ),
    ],
)
def test_refusals(analyse, inputs, words):
    assert words in errors(analyse, **inputs)[0]


@pytest.mark.parametrize("event", ["1e-5,35.6,139.8,10,7.5", "1,-35,-40,10,4"])
def test_rare_or_harmless_earthquakes_give_no_loss_and_a_warning(analyse, event):
    report = analyse(
        sources=f"rate,lat,lon,depth,magnitude\n{event}\n", treatments=TREATMENTS + "a,move,B,35,139,,,\n"
    )
    assert set(report.tables[0]["loss"]) == {0}
    assert any("scenario PML is 0" in warning.en for warning in report.warnings)
    assert report.figures()
    assert report.json()["scenario_pml"] == 0


def test_the_template_runs_and_its_results_make_a_workbook(eqres, tmp_path, write):
    template, results = tmp_path / "in.xlsx", tmp_path / "out.xlsx"
    assert (
        eqres("new", template, "--kind", "portfolio", "--from", write("b.csv", BUILDINGS), "--lang", "ja")[0]
        == 0
    )
    arguments = (
        "--sources",
        write("e.csv", EVENTS),
        "--scenario",
        "Bay",
        "--samples",
        2000,
        "--event-rows",
        2,
    )
    assert eqres("portfolio", template, *arguments, "--out", results)[0] == 0
    book = openpyxl.load_workbook(results)
    assert "007" in [cell.value for cell in book["By building"]["A"]]
    assert {"Risk curve", "Event loss table"} <= set(book.sheetnames)


def test_a_worksheet_function_gives_the_commands_figures(analyse):
    buildings, events = ([line.split(",") for line in text.splitlines()] for text in (BUILDINGS, EVENTS))
    spilled = call("EQRES_PORTFOLIO", buildings, "475,1000", "loss", None, events, None, None, None, 20_000)
    assert [row[0] for row in spilled[1:]] == analyse(return_periods="475,1000").tables[0]["loss"]
