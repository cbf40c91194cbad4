"""Named scenarios in `bcp`, and the chance that any supplier stops."""

import numpy as np
import pandas as pd
import pytest

import eqres_xl
from eqres_xl.spec.errors import InputError

QUAKE = pd.DataFrame([{"name": "Q", "rate": 0.01, "lat": 35.0, "lon": 135.0, "depth": 10, "magnitude": 7.0}])
PLANTS = pd.DataFrame(
    {
        "id": ["A", "B", "C"],
        "lat": [35.05, 35.06, 35.2],
        "lon": [135.0, 135.02, 135.1],
        "amplification": [2.2, 1.5, 1.8],
        "structure": ["RC", "S", "RC"],
        "year": [1975, 1990, 1985],
        "cost_total": [1000.0, 500.0, 800.0],
        "daily_loss": [2.0, 1.0, 0.0],
    }
)


def bcp(sites=PLANTS, **options):
    return eqres_xl.run("bcp", sites, sources=QUAKE, lang="en", **options)


def any_stops(sites=PLANTS, **options):
    return bcp(sites, scenario="Q", **options).table("scenario_totals").iloc[0]


def test_a_scenario_agrees_with_the_portfolios_own_sums_and_simulation():
    fund = eqres_xl.run("portfolio", PLANTS, sources=QUAKE, scenario="Q", samples=40_000, lang="en")
    ours = bcp(scenario="Q").table("site_losses").set_index("id").sort_index()
    theirs = fund.table("site_losses").set_index("id").sort_index()
    for key in ("pgv", "intensity", "mean_loss", "downtime_days", "mean_business_loss"):
        assert ours[key].to_numpy() == pytest.approx(theirs[key].to_numpy(), rel=0.01)
    simulated = fund.table("scenario_counts")["closed_exceedance"][1]
    assert any_stops()["any_outage_probability"] == pytest.approx(simulated, abs=0.012)
    assert simulated < 1 - np.prod(1 - ours["outage_probability"]) - 0.02  # they shake together


def test_a_site_beyond_the_cut_off_has_the_same_intensity_in_both_jobs_and_no_portfolio_loss():
    plants = PLANTS.copy()
    plants.loc[2, ["lat", "lon"]] = [35.7, 139.7]  # 430 km from the earthquake
    fund = eqres_xl.run("portfolio", plants, sources=QUAKE, scenario="Q", max_distance=400, samples=1000)
    in_portfolio = fund.table("site_losses").set_index("id").loc["C"]
    in_bcp = bcp(plants, scenario="Q").table("site_losses").set_index("id").loc["C"]
    assert in_portfolio["intensity"] > 1
    for key in ("pgv", "intensity"):
        assert in_portfolio[key] == pytest.approx(in_bcp[key], rel=1e-3)
    assert in_portfolio["mean_loss"] == 0


def test_one_named_supplier_stops_as_often_as_its_row_says():
    own = bcp(scenario="Q", outage_days=10).table("site_losses").set_index("id")["outage_probability"]["B"]
    assert any_stops(suppliers="B", outage_days=10)["any_outage_probability"] == pytest.approx(own, abs=0.01)
    given = bcp(primary="A", intensity="6+", suppliers="B")
    own = given.table("sites").set_index("id")["outage_probability"]["B"]
    assert given.table("suppliers")["any_outage_probability"][0] == pytest.approx(own, abs=0.01)


def test_suppliers_need_no_cost_and_those_of_unknown_construction_are_counted_apart():
    bare = PLANTS.drop(columns=["cost_total", "daily_loss"])
    bare.loc[3, ["id", "lat", "lon"]] = ["D", 35.1, 135.0]
    row = any_stops(bare, outage_days=30)
    assert row["any_outage_probability"] == pytest.approx(any_stops()["any_outage_probability"], abs=0.01)
    counts = row[["supplier_count", "untimed_supplier_count", "unassessed_supplier_count"]]
    assert counts.tolist() == [3, 3, 1]
    assert pd.isna(row["mean_loss"])


@pytest.mark.parametrize(
    ("sites", "options", "message"),
    [
        (PLANTS, {"scenario": "Q", "suppliers": "A,Z"}, 'name "Z"'),
        (PLANTS, {"scenario": "Q", "intensity": "6-"}, "primary site is needed"),
        (PLANTS, {}, "primary site is needed"),
        (None, {"scenario": "Q"}, "table of sites"),
    ],
)
def test_what_is_missing_is_named(sites, options, message):
    with pytest.raises(InputError, match=message):
        bcp(sites, **options)
