"""A portfolio's three PMLs, its reported PMLs, and one building beside its own assessment."""

import json

import numpy as np
import openpyxl
import pytest

from eqres_xl.jobs import assess, bcp, portfolio
from eqres_xl.reports.console import report_lines
from eqres_xl.reports.json_text import plain
from eqres_xl.reports.save import save
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid
from tests.addin.dispatcher import call

DEFINITIONS = ("motion", "scenario", "risk_curve")
FUND = [
    [
        "id",
        "lat",
        "lon",
        "amplification",
        "structure",
        "year",
        "cost_total",
        "floor_area",
        "PML値",
        "評価会社",
    ],
    ["A", 35.68, 139.77, 2.2, "RC", 1975, 900, None, "9%", "Invented Risk"],
    ["B", 35.45, 139.63, 1.2, "S", 2010, None, 5000, None, None],
]
EVENTS = [
    ["name", "rate", "lat", "lon", "depth", "magnitude"],
    ["Near", 0.002, 35.6, 139.8, 15, 7.3],
    ["Far", 0.02, 35.2, 140.2, 30, 7.0],
]


def analyse(buildings=FUND, events=EVENTS, treatments=None, **options):
    tables = {"buildings": buildings, "sources": events, "treatments": treatments}
    sources = {key: Grid(rows) for key, rows in tables.items() if rows}
    return run_job(portfolio.JOB, sources, {"samples": 20_000, **options})


def assessed(buildings, **options):
    return run_job(assess.JOB, {"buildings": Grid(buildings)}, options).tables[0]


def random_building(seed):
    random = np.random.default_rng(seed)
    facts = {
        "lat": random.uniform(34.9, 36),
        "lon": random.uniform(137, 139.8),
        "amplification": random.uniform(1, 2.6),
        "structure": ("RC", "S", "W", "SRC")[seed % 4],
        "year": int(random.integers(1960, 2024)),
        "storeys": int(random.integers(1, 4 if seed % 4 == 2 else 35)),
        "use": ("office", "warehouse")[seed % 2],
        "cost_total": random.uniform(100, 9000),
        "daily_loss": 1,
    }
    if seed % 4 == 3:
        facts |= {"reported_pml_ratio": 0.07, "reported_pml_definition": "motion", "finish_median": 120}
    return [list(facts), list(facts.values())]


@pytest.mark.parametrize("seed", range(4))
def test_one_buildings_portfolio_curve_is_its_own(seed):
    building, periods = random_building(seed), (50, 475, 2500)
    report = analyse(building, None, return_periods=list(periods), samples=100_000)
    header, row = building
    own = assessed([[*header, "return_period"], *([*row, period] for period in periods)])
    losses, (totals,) = report.tables[0], report.table("portfolio").records()
    assert losses["standalone_sum"] == pytest.approx(own["probable_loss"], rel=1e-6)
    allowed = 4 * np.array(losses["standard_error"]) + 0.01 * own["probable_loss"]
    assert (np.abs(losses["loss"] - own["probable_loss"]) <= allowed).all()
    for key in ("ael", "annual_business_loss"):
        assert totals[key] == pytest.approx(own[key][0], rel=0.01)
    for key in ("pgv", "amplification", "pml"):
        assert report.table("buildings")[key][0] == pytest.approx(own[key][1], rel=1e-6)


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_one_building_has_the_pml_of_its_assessment_by_each_definition(definition):
    building = random_building(0)
    report = analyse(building, None, pml_definition=definition, samples=100_000)
    (own,) = assessed(building, pml_definition=definition)["pml"]
    (totals,) = report.table("portfolio").records()
    assert report.table("buildings")["pml"][0] == pytest.approx(own, rel=1e-3)
    assert totals["pml"] == pytest.approx(own, abs=4 * totals["pml_error"] + 0.01 * own)


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_the_chosen_definition_holds_throughout(definition):
    cover = [["treatment", "action", "share"], ["half", "insure", 0.5]]
    report = analyse(treatments=cover, pml_definition=definition)
    totals, buildings = report.json(), report.table("buildings")
    expected = {"motion": sum(buildings["pml"]), "scenario": totals["scenario_pml"]}
    assert totals["pml"] == pytest.approx(expected.get(definition, totals["probable_loss"]))
    assert report.table("treatments")["pml"] == pytest.approx([totals["pml"], totals["pml"] / 2])
    assert {totals["pml_definition"], *buildings["pml_definition"]} == {definition}
    assert (buildings["reported_pml_definition"][0], buildings["pml_ratio"][0]) == (
        definition,
        pytest.approx(0.09, rel=1e-3),
    )
    console = " ".join(report_lines(report, "en", 1000))
    assert f"The portfolio PML is {totals['pml_ratio']:.1%}" in console
    words = {
        "motion": "at its site's",
        "scenario": "475-year earthquake: mainly",
        "risk_curve": "risk curve:",
    }
    assert [key for key, phrase in words.items() if phrase in console] == [definition]


def test_with_no_definition_the_report_is_of_the_risk_curve_and_released_keys_keep_their_meanings(tmp_path):
    unreported = [row[:-2] for row in FUND]
    report, by_motion = analyse(unreported), analyse(unreported, pml_definition="motion")
    assert report.json()["pml"] == report.json()["probable_loss"]
    buildings = report.table("buildings")
    assert buildings["pml_ratio"] == pytest.approx(by_motion.table("buildings")["pml_ratio"])
    listed = [line for line in report_lines(report, "en", 1000) if line.startswith("A ")]
    assert f"{buildings['probable_loss_ratio'][0]:.1%}" in listed[0]
    report.pages = None  # its map takes most of the time
    report.figures = tuple
    save(report, tmp_path / "fund.xlsx", "en")
    sheet = openpyxl.load_workbook(tmp_path / "fund.xlsx")["By building"]
    hidden = {cell.value: sheet.column_dimensions[cell.column_letter].hidden for cell in sheet[3]}
    assert (hidden["PML ratio"], hidden["Probable loss ratio"]) == (True, False)


def test_a_fit_and_an_estimated_cost_are_named_with_our_own_figures_beside_them():
    report, unfitted = analyse(), analyse([row[:-2] for row in FUND], samples=200_000)
    totals, (fitted, estimated) = report.json(), report.table("buildings").records()
    assert fitted["probable_loss_ratio"] == pytest.approx(0.09, rel=1e-3)
    assert fitted["unfitted_pml_ratio"] == pytest.approx(
        unfitted.table("buildings")["probable_loss_ratio"][0]
    )
    assert totals["unfitted_pml_ratio"] == pytest.approx(unfitted.json()["pml_ratio"], rel=0.05)
    assert totals["unfitted_pml_ratio"] != pytest.approx(totals["pml_ratio"], rel=0.1)
    assert (estimated["cost_source"], estimated["total_cost"]) == ("floor_area", pytest.approx(5000 * 0.355))
    console = " ".join(report_lines(report, "en", 1000))
    for words in (
        "Invented Risk",
        "On the risk curve",
        f"× {fitted['fit_factor']:.2f}",
        "from the floor area",
    ):
        assert words in console
    listings = [block.table for block in report.pages().blocks if hasattr(block, "table")]
    assert [table["reported_by"] for table in listings if table.key == "buildings"] == [["Invented Risk"]]
    assert "Estimate" in json.dumps(plain(listings[0].records(), "en"))


def test_the_scenario_pml_moves_smoothly_from_one_earthquake_to_the_next():
    """The two earthquakes change places at a rate of 0.0021, where a single one's PML would jump."""
    rates, summaries = np.geomspace(0.001, 0.004, 15), []
    for rate in rates:
        events = [EVENTS[0], ["Near", rate, *EVENTS[1][2:]], EVENTS[2]]
        summaries.append(analyse([row[:-2] for row in FUND], events).table("portfolio").records()[0])
    pml = np.log([totals["scenario_pml"] for totals in summaries])
    assert pml[-1] - pml[0] > 1
    assert np.diff(pml).max() < (pml[-1] - pml[0]) / 3
    assert [totals["pml_source"] for totals in summaries] == ["Far" if r < 0.0021 else "Near" for r in rates]
    assert (
        min(totals["pml_source_share"] for totals in summaries)
        < 0.65
        < 0.99
        < summaries[0]["pml_source_share"]
    )


def test_a_moved_building_is_as_if_it_had_been_listed_there():
    unreported = [row[:-2] for row in FUND]
    move = [
        ["treatment", "action", "buildings", "lat", "lon", "amplification"],
        ["go", "move", "B", 35.6, 139.9, 2.4],
    ]
    moved = analyse(unreported, treatments=move, pml_definition="motion").table("treatments").records()[1]
    there = [*unreported[:2], ["B", 35.6, 139.9, 2.4, "S", 2010, 5000 * 0.355, None]]
    afresh = analyse(there, pml_definition="motion").json()
    assert (moved["pml"], moved["ael"]) == pytest.approx((afresh["pml"], afresh["ael"]), rel=1e-3)


def test_the_worksheet_function_takes_the_definition():
    blanks = [None] * 15
    spilled = call("EQRES_PORTFOLIO_PML", FUND, "pml", None, EVENTS, *blanks, "motion")
    assert spilled[1][0] == pytest.approx(analyse(pml_definition="motion").json()["pml"])


def test_bcp_reads_soft_ground_as_a_portfolio_does():
    """At the primary site the motion is given, so the loss is that of an assessment at that motion."""
    header = ["id", "lat", "lon", "amplification", "structure", "year", "cost_total"]
    sites = Grid([header, ["A", 35.68, 139.77, 2.4, "RC", 2010, 900]])
    report = run_job(
        bcp.JOB, {"sites": sites, "sources": Grid(EVENTS)}, {"primary": "A", "pgv": 40, "radius": 5}
    )
    (site,) = report.json()
    at_motion = assessed([[*header[4:], "scenario_pgv"], ["RC", 2010, 900, site["pgv"] * np.sqrt(1.5 / 2.4)]])
    assert site["expected_loss"] == pytest.approx(at_motion["nel"][0], rel=1e-3)
