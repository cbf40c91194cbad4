"""The sites that are buildings: the standard model, retrofits, and what is unknown."""

import math

import numpy as np
import pytest
from scipy.stats import norm

from eqres_xl.jobs.assess import JOB as ASSESS
from eqres_xl.jobs.bcp import JOB
from eqres_xl.running.runner import run_job
from eqres_xl.tables.grid import Grid

SOURCES = [
    ["name", "shape", "kind", "rate", "lat", "lon", "depth", "magnitude"],
    ["Trough", "point", "interplate", 0.01, 35.3, 139.7, 20, 8.2],
    ["Trough", "point", "interplate", 0.02, 35.5, 139.7, 20, 7.1],
]
HQ = {"id": "HQ", "lat": 35.69, "lon": 139.69, "structure": "RC", "year": 2005, "cost_total": 1000}


def grid(*rows):
    keys = list(dict.fromkeys(key for row in rows for key in row))
    return Grid([keys, *([row.get(key) for key in keys] for row in rows)])


def run(*rows, more=None, **options):
    sources = {"sites": grid(*rows), "sources": Grid(SOURCES), **(more or {})}
    return run_job(JOB, sources, {"primary": "HQ", "pgv": 80, **options})


def reaching(median, pgv=80):
    return norm.cdf(math.log(pgv / median) / 0.6)


def words(report):
    return " ".join(item.en for item in report.headline() if hasattr(item, "en"))


@pytest.mark.parametrize(("days", "median"), [(0, 65), (5, 130), (14, 130), (30, 260), (120, math.inf)])
def test_equipment_closes_a_building_for_its_days(days, median):
    """The equipment's states close it for 5, 30 and 120 days, and moderate damage to the frame for 200."""
    (row,) = run(HQ | {"construction_days": 400}, outage_days=days).json()
    equipment = reaching(median) if median < math.inf else 0
    assert row["outage_probability"] == pytest.approx(1 - (1 - equipment) * (1 - reaching(250)), rel=1e-4)
    assert row["closure_probability"] == pytest.approx(1 - (1 - reaching(65)) * (1 - reaching(250)), rel=1e-4)


@pytest.mark.parametrize(
    "facts",
    [
        {"qu_qun": 1.5},
        {"zone_factor": 0.8},
        {"seismic_code": "new"},
        {"permit_date": "1981-06-01"},
        {"use": "倉庫"},
        {"cost_total": None, "floor_area": 5000},
    ],
)
def test_design_facts_give_the_loss_that_the_assessment_does(facts):
    site = HQ | {"year": 1982}
    (row,), (plain,) = run(site | facts).json(), run(site).json()
    building = site | facts | {"scenario_pgv": 80, "amplification": 1}
    (assessed,) = run_job(ASSESS, {"buildings": grid(building)}, {}).json()
    assert row["expected_loss"] == pytest.approx(assessed["nel"], rel=1e-4)
    assert row["downtime_days"] == pytest.approx(assessed["downtime_days"], rel=1e-4)
    assert row["expected_loss"] != pytest.approx(plain["expected_loss"], rel=0.01)


def test_soft_ground_lowers_the_motion_that_losses_are_read_at():
    (soft,), (firm,) = run(HQ | {"amplification": 2.4}).json(), run(HQ, pgv=80 * math.sqrt(1.5 / 2.4)).json()
    assert soft["pgv"] == pytest.approx(80)
    assert soft["expected_loss"] == pytest.approx(firm["expected_loss"], rel=1e-4)


def test_a_reported_pml_is_fitted_and_shown():
    report = run(HQ | {"reported_pml_ratio": 0.02, "reported_by": "Firm A"})
    (fit,) = report.table("reported_pmls").records()
    assert (fit["reported_by"], fit["reported_pml_definition"]) == ("Firm A", "motion")
    assert fit["unfitted_pml_ratio"] > 0.02
    unfitted = run(HQ, pgv=80 / fit["fit_factor"]).json()[0]
    assert report.json()[0]["expected_loss"] == pytest.approx(unfitted["expected_loss"], rel=1e-4)
    assert "Firm A" in repr(report.pages().blocks)


def test_a_retrofit_gives_what_the_stronger_building_would():
    weak = HQ | {"year": 1975, "is_value": 0.3}
    (row,) = run(weak | {"補強後Is値": 0.7, "retrofit_cost": 50}, outage_days=14).json()
    before, after = (run(weak | {"is_value": value}, outage_days=14).json()[0] for value in (0.3, 0.7))
    for key in ("expected_loss", "downtime_days", "outage_probability"):
        assert (row[key], row[f"retrofit_{key}"]) == pytest.approx((before[key], after[key]))
        assert np.isnan(before[f"retrofit_{key}"])


def test_a_site_may_have_its_is_values_in_the_storey_table_alone():
    site = {key: HQ[key] for key in ("id", "lat", "lon")}
    storeys = Grid([["id", "storey", "direction", "is_value"], ["HQ", 1, "X", 0.4], ["HQ", 2, "X", 0.9]])
    (row,), (typed,) = run(site, more={"storey_table": storeys}).json(), run(site | {"is_value": 0.4}).json()
    assert row["outage_probability"] == typed["outage_probability"]


def test_an_unknown_outage_is_not_counted_as_none():
    untimed = HQ | {"id": "S1", "lat": 35.6, "cost_total": None}
    report = run(HQ, untimed, {"id": "S2", "lat": 35.5, "lon": 139.7}, outage_days=14)
    known, unknown, _ = report.json()
    (totals,) = report.table("totals").records()
    assert (totals["outage_building_count"], totals["unassessed_site_count"]) == (1, 1)
    assert unknown["closure_probability"] > 0.3
    most = known["outage_probability"] + unknown["closure_probability"]
    assert totals["expected_outages_at_most"] == pytest.approx(most)
    assert "Of the 1 buildings with a known time" in words(report)
    assert "are not counted, and may close too" in words(report)
    assert any("unknown, not zero, at 2 of the 3 sites (S1, S2)" in warning.en for warning in report.warnings)


def test_the_conclusion_gives_a_source_no_magnitude_of_its_own():
    report = run(HQ)
    assert sorted(report.table("earthquakes")["magnitude"]) == [7.1, 8.2]
    assert words(report).endswith("The likeliest source is: Trough (100.0%).")
