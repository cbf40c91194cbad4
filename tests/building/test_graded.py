"""The graded loss model: its check values, a plain restatement, and what must hold for any building."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import eqres_xl
from eqres_xl import InputError
from tests.building import reference

SITE = {"a0": 200, "amplification": 2.5, "cost_total": 100}
# Computed apart from this program, in % of the total cost: NEL, PML, AEL and probable loss.
CHECKS = [
    ({"is_value": 0.6}, ("2.271", "4.590", "0.0383", "2.542")),
    ({"is_value": 0.4}, ("6.191", "9.665", "0.0811", "4.267")),
    ({"structure": "RC", "year": 1975}, ("6.218", "11.100", "0.0903", "5.621")),
    ({"structure": "S", "year": 1990}, ("5.639", "10.550", "0.0812", "5.559")),
    ({"structure": "S", "year": 2010}, ("1.853", "4.590", "0.0294", "2.542")),
    ({"structure": "S", "year": 2010, "isolated": "yes"}, ("0.4136", "1.362", "0.0081", "0.3404")),
    ({"structure": "W", "year": 1975}, ("40.78", "100", "0.3838", "63.01")),
    ({"structure": "W", "year": 2005}, ("4.427", "8.264", "0.0559", "5.404")),
]
RANGES = [(0, 0.005), (0.005, 0.035), (0.035, 0.065), (0.065, 0.135), (0.135, 0.465), (1, 1)]
TOPS = [f"graded_top_{state}" for state in ("cosmetic", "slight", "minor", "moderate", "major")]
COSTS = {"cost_structure": 50, "cost_equipment": 30, "cost_finish": 20}
TOKYO = {"lat": 35.68, "lon": 139.77, "amplification": 1.5}
RANGED = {
    "curve": ["c", "c"],
    "median": [60, 140],
    "log_std": [0.5, 0.7],
    "loss_low": [0.02, 0.1],
    "loss_high": [0.2, 0.9],
}

facts = st.fixed_dictionaries({"is_value": st.floats(0.05, 3)}) | st.fixed_dictionaries(
    {"structure": st.sampled_from(["RC", "SRC", "S", "LS", "W"]), "year": st.integers(1950, 2025)}
)
extras = st.fixed_dictionaries(
    {"a0": st.floats(30, 800), "amplification": st.floats(0.5, 3)},
    optional={"isolated": st.booleans(), "strength_factor": st.floats(0.5, 2)},
)
buildings = st.builds(lambda first, second: first | second | {"cost_total": 100}, facts, extras)


@pytest.fixture(scope="module")
def assess(assess):
    """With the graded model wherever a row names none."""
    return lambda *rows, **arguments: assess(*rows, **{"loss_model": "graded"} | arguments)


@pytest.fixture(scope="module")
def one(assess):
    return lambda row, **arguments: assess(row, **arguments).json()[0]


def says(result, words):
    return any(words in warning for warning in result["warnings"])


def exceeded(weights, ranges, loss):
    """The weight of exceeding a loss, where each range's weight is spread evenly over it."""
    shares = (
        np.clip((high - loss) / (high - low), 0, 1) if high > low else high > loss for low, high in ranges
    )
    return sum(weight * share for weight, share in zip(weights, shares, strict=True))


@pytest.mark.parametrize(("building", "printed"), CHECKS)
def test_check_values(one, building, printed):
    record = one(SITE | building)
    assert (record["loss_model"], record["pml_method"]) == ("graded", "exact")
    assert record["pgv"] == approx(77.486, abs=5e-4)
    for key, text in zip(("nel", "pml", "ael", "probable_loss"), printed, strict=True):
        last_digit = 10.0 ** -len(text.partition(".")[2]) / 2
        assert record[key] == approx(float(text), rel=0.002, abs=last_digit if "." in text else 0), key


@settings(max_examples=25)
@given(st.floats(0.15, 1.5), st.floats(100, 400))
def test_against_the_closed_form_and_a_root_finder(one, is_value, a0):
    record = one({"a0": a0, "amplification": 1, "is_value": is_value, "cost_total": 1})
    medians = np.array([25, 50, 100, 150, 200, 250]) * is_value / 0.4
    chances = reference.chances([(median, 0.6) for median in medians], np.array(record["pgv"]))
    levels = np.array([10.0, 50.0])
    reached = [reference.state_rate(levels, reference.aij_rate(a0, levels), m, 0.6) for m in medians]
    rates, means = -np.diff([*reached, 0]), np.mean(RANGES, axis=1)
    squares = [(low**2 + low * high + high**2) / 3 for low, high in RANGES]

    def quantile(weights, limit):
        if exceeded(weights, RANGES, 0) <= limit:
            return 0
        return brentq(lambda loss: exceeded(weights, RANGES, loss) - limit, 0, 1, xtol=1e-12)

    assert [record[key] for key in record if key.startswith("chance_")] == approx(chances, abs=1e-9)
    assert record["nel"] == approx(chances[1:] @ means, rel=1e-6, abs=1e-10)
    assert record["loss_std"] ** 2 == approx(chances[1:] @ squares - record["nel"] ** 2, rel=1e-4, abs=1e-10)
    assert record["pml"] == approx(quantile(chances[1:], 0.1), abs=1e-8)
    assert record["ael"] == approx(rates @ means, rel=1e-4)
    assert record["probable_loss"] == approx(quantile(rates, -math.log(1 - 1 / 475)), rel=1e-3, abs=1e-6)


@given(buildings)
def test_pml_never_falls_as_shaking_rises(assess, row):
    pml = assess(*(row | {"scenario_pgv": v} for v in np.geomspace(1, 3000, 60))).table()["pml"]
    assert (np.diff(pml) >= -1e-9).all()
    assert pml.iloc[0] < pml.iloc[-1] == approx(100)


@given(buildings)
def test_pml_never_rises_with_is(assess, row):
    rows = (row | {"structure": "RC", "is_value": value} for value in np.geomspace(0.02, 10, 60))
    table = assess(*rows).table()
    for key in ("pml", "nel", "probable_loss"):
        assert (np.diff(table[key]) <= 1e-9).all()
        assert table[key].iloc[0] > table[key].iloc[-1]


@given(buildings, st.integers(0, 4), st.floats(0, 1))
def test_pml_never_falls_as_a_range_rises(assess, row, state, step):
    rows = [row | {"structure": "S", "scenario_pgv": v} for v in np.geomspace(10, 400, 12)]
    top, ceiling = RANGES[state][1], RANGES[state + 1][1]
    raised = assess(*rows, constants={TOPS[state]: min(top + step * (ceiling - top), ceiling)}).table()
    plain = assess(*rows).table()
    for key in ("pml", "nel", "ael", "probable_loss"):
        assert (raised[key] >= plain[key] - 1e-9).all()
    assert step < 0.01 or (raised["ael"] > plain["ael"]).all()


@given(st.sampled_from(["loss_low", "loss_high"]), st.integers(0, 1), st.floats(0, 0.08))
def test_pml_never_falls_as_a_range_of_ones_own_rises(assess, end, state, step):
    rows = [{"structure_curve": "c", "scenario_pgv": v, "cost_total": 1} for v in np.geomspace(10, 400, 12)]
    raised = RANGED | {end: [value + step * (k == state) for k, value in enumerate(RANGED[end])]}
    before, after = (assess(*rows, curves=curves).table()["pml"] for curves in (RANGED, raised))
    assert (after >= before - 1e-12).all()


def test_pml_moves_smoothly_up_to_the_step_to_collapse(assess):
    motions = np.arange(5, 250, 0.25)
    table = assess(*({"is_value": 0.6, "scenario_pgv": v} for v in motions)).table()
    standing = table["chance_collapse"] <= 0.1
    pml = table["pml_ratio"][standing].to_numpy()
    # A jump would stay as large however fine the steps of motion are.
    assert np.diff(pml).max() < 0.3 * np.diff(pml[::4]).max()
    assert table["pml_ratio"][standing].max() == approx(0.465, abs=0.002)
    assert (table["pml_ratio"][~standing] == 1).all()
    warned = [any("chance of collapse" in w for w in row) for row in table["warnings"]]
    assert warned == (~standing).tolist()


@pytest.mark.parametrize("structure", ["RC", "S"])
@pytest.mark.parametrize("motion", [20, 50, 80, 120, 150])
def test_a_newer_building_never_has_a_higher_pml(assess, structure, motion):
    rows = ({"structure": structure, "year": y, "scenario_pgv": motion} for y in (1965, 1975, 1990, 2010))
    pml = assess(*rows).table()["pml_ratio"]
    assert (pml[3] <= pml[:3] + 1e-12).all()


@given(buildings)
def test_the_sensitivity_is_the_pml_with_other_medians(assess, row):
    factor = row.get("strength_factor", 1)
    record, weak, strong = assess(*(row | {"strength_factor": factor * f} for f in (1, 0.8, 1.25))).json()
    assert record["pml_ratio_weak"] == approx(weak["pml_ratio"], abs=1e-9)
    assert record["pml_ratio_strong"] == approx(strong["pml_ratio"], abs=1e-9)
    assert sum(value or 0 for key, value in record.items() if key.startswith("chance_")) == approx(1)


def test_ownership_scales_money_and_nothing_else(assess):
    row = SITE | {"is_value": 0.4, "daily_loss": 2, "retrofit_is_value": 0.7, "retrofit_cost": 9}
    whole, part = assess(row, row | {"ownership": "40%"}).json()
    for key in ("total_cost", "nel", "pml", "ael", "probable_loss", "business_loss", "retrofit_benefit"):
        assert part[key] == approx(0.4 * whole[key])
    for key in ("pml_ratio", "ael_ratio", "downtime_days", "construction_days", "benefit_cost_ratio"):
        assert part[key] == approx(whole[key])


def test_with_no_cost_the_ratios_stand_and_money_is_null(assess):
    row = {"a0": 200, "amplification": 2.5, "is_value": 0.4, "retrofit_is_value": 0.6, "ownership": 0.5}
    result = assess(row, row | {"construction_days": 300, "daily_loss": 2}, row | {"cost_total": 70})
    no_cost, with_period, with_cost = result.json()
    for key in ("nel_ratio", "pml_ratio", "ael_ratio", "probable_loss_ratio", "retrofit_pml_ratio"):
        assert no_cost[key] == approx(with_cost[key]) and no_cost[key] > 0
    money = ("total_cost", "nel", "pml", "ael", "probable_loss", "retrofit_pml", "total_loss", "pml_beta")
    assert [no_cost[key] for key in (*money, "business_loss", "downtime_days")] == [None] * 10
    assert with_period["nel"] is None and with_period["business_loss"] == approx(with_period["downtime_days"])
    curve = result.table("risk_curve").set_index("id")
    assert curve.loc["1", "pml"].isna().all() and curve.loc["3", "pml"].notna().all()
    assert curve.loc["1", "pml_ratio"].tolist() == approx(curve.loc["3", "pml_ratio"].tolist())


def test_costs_by_component_count_as_their_sum(assess):
    row = SITE | {"is_value": 0.5, "loss_model": "graded"}
    total, parts = assess(row, row | COSTS | {"cost_structure": 40, "cost_foundation": 10}).json()
    for key in ("nel", "pml", "ael", "probable_loss", "downtime_days"):
        assert parts[key] == approx(total[key])


def test_a_component_with_its_own_curve_stays_a_branch(assess):
    row = {"scenario_pgv": 90, "is_value": 0.6, "loss_model": "graded", "equipment_curve": "c", **COSTS}
    result = assess(row, curves=RANGED)
    motion = np.array(90.0)
    whole = reference.chances([(median * 1.5, 0.6) for median in (25, 50, 100, 150, 200, 250)], motion)
    own = reference.chances([(60, 0.5), (140, 0.7)], motion)
    ranges = [
        (70 * low + 30 * own_low, 70 * high + 30 * own_high)
        for low, high in [(0, 0), *RANGES]
        for own_low, own_high in [(0, 0), (0.02, 0.2), (0.1, 0.9)]
    ]
    weights, record = np.outer(whole, own).ravel(), result.json()[0]
    assert len(result.table("event_tree")) == 21
    assert record["nel"] == approx(weights @ np.mean(ranges, axis=1))
    assert exceeded(weights, ranges, record["pml"]) == approx(0.1)
    assert record["nel_equipment"] == approx(30 * own[1:] @ [0.11, 0.5])


def test_a_curve_of_ones_own_stands_for_the_whole_building(one):
    record = one({"scenario_pgv": 90, "structure_curve": "c", "cost_total": 200}, curves=RANGED)
    chances = reference.chances([(60, 0.5), (140, 0.7)], np.array(90.0))[1:]
    assert record["nel"] == approx(200 * chances @ [0.11, 0.5])
    assert exceeded(chances, [(4, 40), (20, 180)], record["pml"]) == approx(0.1)
    assert record["chance_none"] is None


def test_the_loss_curve_passes_through_the_probable_losses(assess):
    result = assess(SITE | {"is_value": 0.5})
    curve, risk = result.table("loss_curve"), result.table("risk_curve")
    assert curve["loss"].tolist() == approx([0.5, 3.5, 6.5, 13.5, 46.5, 100])
    within = risk[risk["probable_loss"].between(0.5, 46.5)]
    rates = np.interp(within["probable_loss"], curve["loss"], curve["rate"])
    assert len(within) > 3 and rates == approx(-np.log1p(-within["annual_probability"].to_numpy()))


@pytest.mark.parametrize("factor", [1, 1.25])
def test_the_required_is_just_meets_the_target(one, assess, factor):
    row = SITE | {"structure": "RC", "year": 1970, "strength_factor": factor}
    needed = one(row | {"target_pml_ratio": 0.08})["required_is"]
    enough, short = assess(row | {"is_value": needed}, row | {"is_value": needed - 0.001}).json()
    assert enough["pml_ratio"] <= 0.08 < short["pml_ratio"]


def test_a_retrofit_by_isolation_or_strength(assess):
    old = SITE | {"structure": "W", "year": 1975}
    rows = (old | {"retrofit_strength_factor": 2}, old | {"retrofit_isolated": "yes"}, old | {"isolated": 1})
    stronger, isolated, built_so = assess(*rows).json()
    assert stronger["pml"] == approx(100)
    assert stronger["retrofit_pml"] == approx(isolated["retrofit_pml"]) == built_so["pml"]


def test_the_papers_model_at_a_strong_motion_gives_the_graded_pml_too(assess):
    row = {"is_value": 0.6, "a0": 200, "loss_model": "eqres", **COSTS}
    result = assess(row | {"amplification": 2.5}, row | {"amplification": 1})
    strong, mild = result.json()
    assert strong["graded_pml_ratio"] == approx(0.0459, abs=1e-4) and says(strong, "a PML of 4.6%")
    assert mild["graded_pml_ratio"] is None and not says(mild, "graded model")
    assert not result.table("assumptions")["key"].str.startswith("graded_").any()


def test_a_beta_pml_below_nel_is_warned_of(one):
    record = one({"is_value": 0.6, "scenario_pgv": 8, "loss_model": "eqres", **COSTS})
    assert record["pml"] < record["nel"] and says(record, "The beta PML is below NEL")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ({"is_value": 0.6, "scenario_pgv": 151}, "above 150 cm/s"),
        ({"is_value": 0.6, "storeys": 16}, "over 15 storeys"),
        ({"structure": "W"}, "No year is given for this wooden"),
        ({"structure": "W", "year": 2000, "is_value": 1.0}, "this one is not used"),
        ({"structure": "W", "year": 2000, "target_pml_ratio": 0.1}, "no required Is"),
        ({"is_value": 0.6, "equipment_median": 100}, "but no cost"),
        ({"is_value": 0.6, "isolated": 1, "loss_model": "eqres", **COSTS}, "they are not applied"),
    ],
)
def test_warnings(one, row, words):
    assert says(one(SITE | row), words)
    assert not says(one(SITE | {"is_value": 0.6, "storeys": 15}), words)


def test_a_constant_of_the_other_model_is_not_dropped_in_silence(one):
    assert says(one(SITE | {"is_value": 0.6}, constants={"equipment_median": 99}), "equipment_median")


@pytest.mark.parametrize(
    ("row", "arguments", "message"),
    [
        (COSTS | {"cost_total": 110}, {}, "110 million yen, but the components add up to 100"),
        ({"cost_total": 0}, {}, "add up to 0"),
        ({"loss_model": "eqres"}, {}, "needs costs by component"),
        (COSTS | {"structure": "W"}, {"loss_model": "eqres"}, "no curves for wood"),
        ({"structure": "W", "retrofit_is_value": 1}, {}, "do not apply to wood"),
        ({"ownership": 50}, {}, "ownership"),
        ({}, {"constants": {"graded_top_minor": 0.02}}, "graded_top_minor is below graded_top_slight"),
        ({}, {"curves": RANGED | {"loss_high": [0.2, None]}}, "Give both"),
        ({}, {"curves": RANGED | {"loss_high": [0.01, 0.9]}}, "below the lowest"),
        ({}, {"curves": RANGED | {"loss_ratio": [0.11, 0.4]}}, "the range's middle"),
        ({}, {"curves": {"curve": ["c"], "median": [60], "log_std": [0.5]}}, "has no loss"),
    ],
)
def test_refusals(one, row, arguments, message):
    with pytest.raises(InputError, match=message):
        one(SITE | {"is_value": 0.6} | row, **arguments)


@pytest.mark.parametrize("building", [{"is_value": 0.45}, {"structure": "W", "year": 2005, "ownership": 0.5}])
@pytest.mark.parametrize("correlation", ["spatial", "independent"])
def test_one_buildings_portfolio_curve_is_its_own(building, correlation):
    table = pd.DataFrame([TOKYO | building | {"cost_total": 1000, "loss_model": "graded"}])
    own = eqres_xl.run("assess", table)
    periods = [50, 100, 200, 475, 1000]
    fund = eqres_xl.run("portfolio", table, correlation=correlation, return_periods=periods, samples=400_000)
    sampled = fund.table("risk_curve").set_index("return_period").loc[periods]
    exact = own.table("risk_curve").set_index("return_period").loc[periods, "probable_loss"]
    # The exact curve rests on a hazard curve of 33 points, which holds it to about 1%.
    assert (np.abs(sampled["loss"] - exact) <= 4 * sampled["standard_error"] + 0.01 * exact).all()
    assert (sampled["standard_error"] < 0.05 * exact).all()
    assert fund.json()["ael"] == approx(own.json()[0]["ael"], rel=0.01)


def test_a_portfolio_needs_costs_to_weigh_by():
    with pytest.raises(InputError, match="weighs its buildings"):
        eqres_xl.run("portfolio", pd.DataFrame([TOKYO | {"is_value": 0.6}]))
