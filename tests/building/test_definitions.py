"""The three definitions of PML, and the fit to a PML that another firm has reported."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from eqres_xl import InputError
from eqres_xl.building.scenario_pml import neighbours_in_rank
from tests.building.test_graded import says

DEFINITIONS = ["motion", "scenario", "risk_curve"]
TOKYO = {
    "lat": 35.68,
    "lon": 139.77,
    "amplification": 1.8,
    "structure": "RC",
    "year": 1978,
    "cost_total": 100,
}
BY_LAW = {"a0": 300, "amplification": 2, "structure": "RC", "year": 2010, "cost_total": 100}


def test_the_risk_curves_pml_is_the_probable_loss(assess):
    default, chosen = (assess(BY_LAW, pml_definition=each).json()[0] for each in (None, "risk_curve"))
    assert (default["pml_definition"], chosen["pml_definition"]) == ("motion", "risk_curve")
    assert chosen["pml"] == approx(3.283, rel=0.002) == default["probable_loss"]
    assert chosen["nel"] == default["nel"]


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_every_pml_of_a_run_has_its_definition(assess, definition):
    planned = TOKYO | {"retrofit_is_value": 0.6, "target_pml_ratio": 0.08}
    result = assess(planned, TOKYO | {"is_value": 0.6}, pml_definition=definition)
    record, retrofitted = result.json()
    # A scenario's earthquakes are ranked for each building, so two can meet slightly different ones.
    close = 0.02 if definition == "scenario" else 1e-9
    assert record["retrofit_pml"] == approx(retrofitted["pml"], rel=close)
    assert record["pml_ratio_strong"] < record["pml_ratio"] < record["pml_ratio_weak"]
    curve = result.table("risk_curve").set_index(["id", "return_period"])
    assert curve.loc[("1", 475), "pml"] == approx(record["pml"])
    at_required = assess(TOKYO | {"is_value": record["required_is"]}, pml_definition=definition).json()[0]
    assert at_required["pml_ratio"] == approx(0.08, rel=max(close, 0.005))


def test_the_scenario_pml_moves_smoothly(assess):
    by_period = [TOKYO | {"return_period": 400 * 1.02**step} for step in range(15)]
    by_place = [TOKYO | {"lon": 139.77 + 0.002 * step} for step in range(10)]
    for rows in (by_period, by_place):
        pml = assess(*rows, pml_definition="scenario").table()["pml"].to_numpy()
        assert np.abs(np.diff(np.log(pml))).max() < 0.02


def test_neighbours_are_weighted_by_their_share_of_a_lognormal_rate():
    rate, loss = np.array([0.004, 0.001, 0.1, 0.001]), np.array([5.0, 9.0, 1.0, 7.0])
    near = neighbours_in_rank(rate, loss, 0.002, 0.2)
    assert dict(zip(near.events, near.weight, strict=True)) == approx({3: 0.5, 0: 0.5})
    near = neighbours_in_rank(rate, loss, 0.002 * np.exp(0.2), 0.2)
    assert near.weight[0] == approx(norm.cdf(-1), abs=0.002)
    assert neighbours_in_rank(rate, loss, 0.2, 0.2) is None


@pytest.mark.parametrize(
    ("row", "definition", "message"),
    [
        (BY_LAW, "scenario", "Japan model"),
        ({"is_value": 0.6, "scenario_pgv": 50}, "risk_curve", "needs the building's"),
    ],
)
def test_a_definition_that_cannot_be_met_is_refused(one, row, definition, message):
    with pytest.raises(InputError, match=message):
        one(row, pml_definition=definition)
    with pytest.raises(InputError, match=message):
        one(row | {"reported_pml_ratio": 0.1, "reported_pml_definition": definition})


@pytest.mark.parametrize("definition", DEFINITIONS)
def test_a_fitted_building_gives_the_reported_pml_and_says_how(assess, definition):
    reported = {"reported_pml_ratio": "7.5%", "reported_by": "A {社}"}
    fitted, plain = assess(TOKYO | reported, TOKYO, pml_definition=definition).json()
    assert fitted["pml_ratio"] == approx(0.075, rel=1e-4)
    assert fitted["unfitted_pml_ratio"] == approx(plain["pml_ratio"])
    assert (fitted["reported_by"], fitted["reported_pml_definition"]) == ("A {社}", definition)
    assert says(fitted, "reported by A {社}") and says(fitted, f"× {fitted['fit_factor']:.2f}")
    assert says(fitted, f"is {plain['pml_ratio']:.1%}")
    assert plain["fit_factor"] is None and not says(plain, "Fitted")


def test_the_factor_is_on_all_medians_at_475_years_whatever_the_run_asks(one):
    reported = {"reported_pml_ratio": 0.05, "reported_pml_definition": "risk_curve"}
    fitted = one(BY_LAW | reported | {"return_period": 100})
    same = one(BY_LAW | {"a0": 300 / fitted["fit_factor"], "return_period": 100})
    assert [fitted[key] for key in ("nel", "pml", "ael")] == approx(
        [same[key] for key in ("nel", "pml", "ael")], rel=1e-3
    )
    assert one(BY_LAW | reported)["probable_loss_ratio"] == approx(0.05, rel=1e-4)


def test_a_retrofit_keeps_the_factor(assess):
    row = BY_LAW | {"is_value": 0.4, "reported_pml_ratio": 0.12}
    fitted = assess(row | {"retrofit_is_value": 0.4, "target_pml_ratio": 0.12}).json()[0]
    assert fitted["retrofit_pml_ratio"] == approx(0.12, rel=1e-4)
    assert fitted["required_is"] == approx(0.4, abs=0.0011)


def test_an_extreme_or_impossible_fit_is_warned_of(assess):
    rows = [BY_LAW | {"reported_pml_ratio": ratio} for ratio in (0.06, 0.005, 0.6, 1.0)]
    records = assess(*rows, BY_LAW | {"reported_pml_ratio": 0.7, "loss_model": "graded"}).json()
    assert [says(row, "outside 0.5 to 2") for row in records[:4]] == [False, True, True, True]
    assert [says(row, "No factor on the medians") for row in records] == [False] * 4 + [True]
