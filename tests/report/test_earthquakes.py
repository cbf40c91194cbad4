"""A site's main earthquakes and scenario PML, against closed forms and against the other jobs."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from scipy.stats import norm

import eqres_xl
from eqres_xl.building.scenario_pml import loss_ratios
from eqres_xl.hazard.japan import japan_events
from eqres_xl.hazard.motion import Motion
from eqres_xl.inputs.assessment.load import load_inputs
from eqres_xl.jobs.assess import JOB
from eqres_xl.jobs.assess.chapter.faults import nearby_faults, nearest_fault
from eqres_xl.jobs.assess.earthquakes import MOST_BUILDINGS
from eqres_xl.running.runner import make_request, run_job
from eqres_xl.spec.constants import Constants

TOKYO = {"lat": 35.68, "lon": 139.77, "amplification": 1.5}
KOCHI = {"lat": 33.56, "lon": 133.53, "amplification": 2.0}
KOTO = {"lat": 35.67, "lon": 139.82, "amplification": 2.0}
OSAKA = {"lat": 34.69, "lon": 135.46, "amplification": 1.5}
BUILDING = {"is_value": 0.6, "cost_total": 1000}


def assessed(*rows, **sources):
    return run_job(JOB, {"buildings": pd.DataFrame(rows), **sources}, {})


@pytest.mark.parametrize(("median", "sigma"), [(20, 0.4), (60, 0.5), (150, 0.35)])
def test_the_loss_in_one_earthquake_has_a_closed_form(median, sigma):
    """A lognormal motion on lognormal fragility only widens the fragility."""
    row = pd.DataFrame([{"scenario_pgv": 50, "loss_model": "graded", **BUILDING}])
    building = load_inputs(make_request(JOB, {"buildings": row}, {})).buildings.inventory
    medians = 1.5 * np.array([25, 50, 100, 150, 200, 250])
    low, high = np.array([[0, 0.5, 3.5, 6.5, 13.5, 100], [0.5, 3.5, 6.5, 13.5, 46.5, 100]]) / 100
    chance = -np.diff(norm.cdf(np.log(median / medians) / math.hypot(0.6, sigma)), append=0)

    def exceeded(loss):
        return (chance * np.clip((high - loss) / np.maximum(high - low, 1e-12), 0, 1)).sum()

    upper = 1 if chance[-1] > 0.1 else brentq(lambda loss: exceeded(loss) - 0.1, 0, 0.99)
    expected = ((chance * (low + high) / 2).sum(), upper)
    motion = Motion(np.log([median]), np.array([sigma]))
    assert loss_ratios(building, motion, np.ones(1), 0.9) == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("place", [TOKYO, KOCHI])
def test_the_scenario_pml_is_that_of_a_portfolio_of_one(place):
    (own,) = assessed(place | BUILDING).table("scenario_pml").records()
    (fund,) = (
        eqres_xl.run("portfolio", pd.DataFrame([place | BUILDING])).table("portfolio").to_dict("records")
    )
    assert own["source"].en == fund["pml_source"]
    assert own["mean_loss_ratio"] == pytest.approx(fund["pml_mean_loss"] / 1000, rel=0.005)
    assert own["scenario_pml_ratio"] == pytest.approx(fund["scenario_pml_ratio"], rel=0.03)


def test_the_groups_are_those_of_the_hazard_job():
    own = assessed(TOKYO | BUILDING).table("earthquakes")
    hazard = eqres_xl.run("hazard", pd.DataFrame([TOKYO]), return_periods=[475])
    groups, sources = hazard.table("by_group")[: len(own)], hazard.table("by_source")
    assert len(own) == 5
    assert [name.en for name in own["source"]] == groups["group"].tolist()
    assert own["share"] == pytest.approx(groups["share"].tolist(), abs=0.003)
    for key in ("magnitude", "distance"):
        assert own[key] == pytest.approx(groups[key].tolist(), rel=0.005)
        members = sources[sources["group"] == groups["group"][0]]
        assert len(members) > 1
        assert np.average(members[key], weights=members["share"]) == pytest.approx(groups[key][0], rel=0.005)


def test_koto_is_led_by_the_earthquakes_under_it_and_lists_the_sagami_trough():
    rows = list(assessed(KOTO | BUILDING).table("earthquakes").records())
    assert rows[0]["source"].en.startswith("Southern Kanto M7")
    assert 6.7 < rows[0]["magnitude"] < 7.4 and rows[0]["distance"] < 50
    assert {"Sagami Trough M8 earthquakes", "Nankai Trough earthquakes"} <= {row["source"].en for row in rows}


@pytest.mark.parametrize(("key", "step"), [("return_period", 5), ("lat", 0.002), ("lon", 0.002)])
@pytest.mark.parametrize("place", [KOTO, OSAKA])
def test_a_small_step_moves_the_earthquakes_little(place, key, step):
    start = place | BUILDING | {"return_period": 475}
    report = assessed(*(start | {key: start[key] + n * step} for n in range(MOST_BUILDINGS)))
    scenarios, main = report.table("scenario_pml"), report.table("earthquakes")
    leading = [main["id"].index(site) for site in scenarios["id"]]
    assert len(leading) == MOST_BUILDINGS
    assert np.abs(np.diff(np.log(scenarios["scenario_pml_ratio"]))).max() < 0.03
    for column in ("magnitude", "distance", "pgv", "upper_loss_ratio"):
        assert np.abs(np.diff(np.log(main[column])[leading])).max() < 0.02


@pytest.mark.parametrize(
    ("place", "names"),
    [
        (KOTO, {"Tokyo inland M7.3", "Kanto 1923", "Nankai Trough largest case"}),
        (OSAKA, {"Uemachi fault earthquake", "Nankai Trough largest case"}),
        (KOCHI, {"Nankai Trough largest case"}),
        (TOKYO | {"lat": 33.59, "lon": 130.40}, {"Kego fault (south-east) earthquake"}),
        (TOKYO | {"lat": 45.41, "lon": 141.68}, {"Kuril Trench M8.8"}),  # weak, but the strongest
    ],
)
def test_a_site_gets_the_named_earthquakes_that_matter_there(place, names):
    table = assessed(place | BUILDING).table("named_earthquakes")
    assert names <= {name.en for name in table["earthquake"]}
    assert len(table) <= 5 and table["pgv"] == sorted(table["pgv"], reverse=True)


@pytest.mark.parametrize("building", [BUILDING, {"structure": "RC", "year": 1975, "cost_total": 1000}])
def test_a_named_earthquake_gives_the_loss_of_the_portfolios_scenario(building):
    row = OSAKA | building | {"amplification": 2.2}
    for own in assessed(row).table("named_earthquakes").records():
        fund = eqres_xl.run("portfolio", pd.DataFrame([row]), scenario=own["earthquake"].ja)
        assert own["mean_loss_ratio"] == pytest.approx(
            fund.table("scenario")["mean_loss"][0] / 1000, rel=0.01
        )
        losses = fund.table("scenario_losses").set_index("non_exceedance")
        assert own["upper_loss_ratio"] == pytest.approx(losses["loss_ratio"][0.9], rel=0.05)


def test_only_buildings_in_the_japan_model_get_earthquakes():
    rows = [{"id": "law", "a0": 200, **TOKYO}, {"id": "bare", "scenario_pgv": 50}]
    rows += [{"id": f"m{number}", **KOCHI} for number in range(MOST_BUILDINGS + 1)]
    report = assessed(*(row | BUILDING for row in rows))
    assert report.table("scenario_pml")["id"] == [f"m{number}" for number in range(MOST_BUILDINGS)]
    curve = pd.DataFrame({"pgv": [20, 65], "return_period": [30, 475]})
    rows = [{"id": "bedrock", **TOKYO}, {"id": "surface", **TOKYO, "amplification": 1}]
    rows.append({"id": "abroad", "lat": 37.8, "lon": -122.4, "amplification": 1.5})
    assert assessed(*(row | BUILDING for row in rows), hazard=curve).table("scenario_pml")["id"] == [
        "bedrock"
    ]


@pytest.mark.parametrize(
    ("lat", "lon", "words"),
    [
        (34.70, 135.50, "Uemachi"),
        (35.70, 139.41, "Tachikawa"),
        (33.56, 133.53, "a minor fault"),
        (27.09, 142.19, "no active fault"),
    ],
)
def test_the_nearest_fault(lat, lon, words):
    assert words in nearest_fault(nearby_faults(japan_events(Constants()), lat, lon)).en
