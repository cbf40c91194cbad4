"""The assessment against check values, the paper's Fig. 2, closed forms and brute force."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.stats import beta, norm

from tests.building import reference
from tests.building.reference import OFFICE

PILOTI = {
    **{"a0": 200, "amplification": 1.5, "structure": "RC", "year": 1975, "piloti": 0.9},
    **{"cost_foundation": 40, "cost_structure": 300, "cost_equipment": 200, "cost_finish": 160},
    **{"cost_other": 0, "construction_days": 400},
}
KEYS = ["pgv", "nel", "pml_beta", "pml_exact", "pml_by_factor", "ael", "probable_loss"]
KEYS += ["downtime_days", "annual_downtime_days"]
DEFAULT = [(148, 0.9, 1, 0)]


@pytest.mark.parametrize(
    ("row", "expected"),
    [
        (OFFICE, [30.994, 16.243, 46.056, 19.7, 53.60, 0.1965, 0, 0.1467, 0.0315]),
        (PILOTI, [46.492, 52.259, 176.91, 200, 172.45, 0.5727, 160, 21.52, 0.2619]),
    ],
)
def test_check_values(one, row, expected):
    result = one(row)
    assert [result[key] for key in KEYS] == approx(expected, rel=1e-3, abs=5e-5)  # printed to 4 places
    assert result["pml"] == result["pml_beta"]


def test_the_tree_of_fig_2(assess):
    """The figure gives each component's probability; a median is chosen to have it at 30 cm/s."""
    median = {p: 30 / math.exp(norm.ppf(p)) for p in (0.1, 0.3, 0.4, 0.6)}
    row = {"scenario_pgv": 30, "structure_curve": "c", "cost_structure": 10}
    for component, cost, p in (("foundation", 4, 0.1), ("equipment", 15, 0.4), ("finish", 8, 0.6)):
        row |= {f"cost_{component}": cost, f"{component}_median": median[p], f"{component}_log_std": 1}
    curves = {"curve": ["c"], "median": [median[0.3]], "log_std": [1], "loss_ratio": [1]}
    tree = assess(row, curves=curves).table("event_tree")
    assert tree["loss"].tolist() == [0, 8, 15, 23, 10, 18, 25, 33, 37]
    printed = [0.15, 0.23, 0.10, 0.16, 0.06, 0.10, 0.04, 0.06, 0.1]
    assert tree["probability"].tolist() == approx(printed, abs=0.01)
    assert tree["risk"].sum() == approx(16.12)


@pytest.mark.parametrize("seed", range(12))
def test_ael_is_the_closed_form(one, seed):
    random = np.random.default_rng(seed)
    count = random.integers(2, 30)
    levels = np.cumsum(random.uniform(2, 300 / count, count))
    rates = 0.3 * np.exp(-np.cumsum(random.uniform(0.5, 1.5, count) * np.diff(np.log([1.5, *levels])) * 2.5))
    median = random.uniform(30, 400)
    log_std = random.choice([0.02, 0.3, 0.9, 1.5])
    factor = random.uniform(1, 2)
    row = {"is_value": 0.5, "cost_structure": 100, "cost_finish": 70, "amplification": factor}
    row |= {"finish_median": median, "finish_log_std": log_std, "construction_days": 300}
    result = one(row, hazard={"pgv": levels, "rate": rates})
    reached = [reference.state_rate(levels * factor, rates, m, z) for m, z, *_ in reference.by_is(0.5)]
    finish = reference.state_rate(levels * factor, rates, median, log_std)
    assert result["ael"] == approx(100 * np.dot(reached, [0.1, 0, 0.4, 0.5, 0]) + 70 * finish, rel=1e-5)
    assert result["annual_downtime_days"] == approx(300 * np.dot(reached, [0, 0, 0.5, 0.5, 0]), rel=1e-5)


@pytest.mark.parametrize(
    ("structure", "year", "states"),
    [("RC", 1975, [(4.85, 0.612), (5.33, 0.575)]), ("LS", 1990, [(5.28, 0.865), (6.19, 1.101)])],
)
def test_every_branch_and_metric_by_brute_force(assess, structure, year, states):
    """Light steel's curves cross, so this covers the cap as well."""
    result = assess(PILOTI | {"structure": structure, "year": year, "piloti": None, "return_period": 1000})
    record, tree = result.json()[0], result.table("event_tree")
    curves = [
        (math.exp(m), z, *ratios) for (m, z), ratios in zip(states, [(0.735, 0.73), (1, 1)], strict=True)
    ]
    components, foundation = [(300, curves), (200, DEFAULT), (160, DEFAULT)], (40, 300, 0.6)
    edges = np.geomspace(300 / 15 * (-math.log(0.99)) ** 0.54, 1e6, 20_001)
    weights = -np.diff(reference.aij_rate(300, edges))
    over_all = reference.branches(components, np.sqrt(edges[1:] * edges[:-1]), foundation)
    rate, loss, closed = np.array([(p @ weights, x, d) for p, x, d in over_all]).T
    chance = np.array([p for p, _, _ in reference.branches(components, record["pgv"], foundation)])

    assert tree["probability"].to_numpy() == approx(chance, abs=1e-9)
    assert tree["loss"].to_numpy() == approx(loss)
    assert tree["rate"].to_numpy() == approx(rate, rel=2e-4)
    assert record["ael"] == approx(rate @ loss, rel=1e-4)
    assert record["annual_downtime_days"] == approx(400 * rate @ closed, rel=1e-4)
    assert record["probable_loss"] == approx(min(x for x in loss if rate[loss > x].sum() <= -math.log(0.999)))
    assert record["pml_exact"] == approx(min(x for x in loss if chance[loss <= x].sum() >= 0.9))
    mean, variance = chance @ loss / 700, chance @ (loss - chance @ loss) ** 2 / 700**2
    weight = mean * (1 - mean) / variance - 1
    assert record["pml_beta"] == approx(700 * beta.ppf(0.9, mean * weight, (1 - mean) * weight), rel=1e-6)
    curve = result.table("loss_curve")
    assert curve["rate"].to_numpy() == approx([rate[loss >= x - 1e-6].sum() for x in curve["loss"]], rel=2e-4)


def test_breakdowns_add_up(assess):
    result = assess(PILOTI | {"daily_loss": 2})
    record, states = result.json()[0], result.table("damage_states")
    assert states[["nel", "ael"]].sum().tolist() == approx([record["nel"], record["ael"]])
    for component, nel in states.groupby("component")["nel"].sum().items():
        assert record[f"nel_{component}"] == approx(nel)
    assert record["nel_foundation"] == approx(700 * norm.cdf(math.log(record["pgv"] / 300) / 0.6))
    assert record["total_loss"] == approx(record["nel"] + 2 * record["downtime_days"])
    at_475 = result.table("risk_curve").set_index("return_period").loc[475]
    assert at_475[["nel", "pml", "probable_loss"]].tolist() == approx([52.259, 176.91, 160], rel=1e-4)


def test_all_or_nothing_has_no_beta_distribution(one):
    curves = {"curve": ["c"], "median": [40], "log_std": [0.5], "loss_ratio": [1]}
    result = one({"a0": 200, "structure_curve": "c", "cost_structure": 80}, curves=curves)
    assert result["pml"] == 80
    assert any("No beta distribution" in warning for warning in result["warnings"])


def test_scenario_without_a_hazard(one):
    result = one({"is_value": 0.4, "cost_structure": 100, "scenario_pgv": 50, "amplification": 2})
    assert result["pgv"] == 50
    assert result["nel"] == approx(
        sum(p * x for p, x, _ in reference.branches([(100, reference.by_is(0.4))], 50))
    )
    assert result["ael"] is result["probable_loss"] is None
    assert one(OFFICE, scenario_pgv=0)["pml"] == 0


def test_curves_and_hazard_in_pga(one):
    curves = {"curve": ["c"], "measure": ["pga"], "median": [600], "log_std": [0.5], "loss_ratio": [0.5]}
    hazard = {"pga": [100, 400, 900], "return_period": [30, 475, 5000]}
    result = one({"structure_curve": "c", "cost_structure": 80}, curves=curves, hazard=hazard)
    assert (result["pgv"], result["pga"]) == (None, approx(400))
    assert result["nel"] == approx(40 * norm.cdf(math.log(400 / 600) / 0.5))


def test_amplification_from_avs30(one):
    assert one(OFFICE | {"avs30": 200})["pgv"] == approx(30.9944 * 2**0.852, rel=1e-5)


@pytest.mark.parametrize(
    ("structure", "year", "log_median", "warning"),
    [
        ("RC", 1971, 4.72, None),
        ("RC", 1972, 4.85, None),
        ("S", 1981, 4.49, None),
        ("S", 1982, 5.01, None),
        ("SRC", 1994, 5.33, "no SRC"),
        ("LS", 1995, 5.28, "end at 1994"),
        ("S", None, 4.69, "all eras"),
    ],
)
def test_murao_eras(assess, structure, year, log_median, warning):
    result = assess({"scenario_pgv": 30, "structure": structure, "year": year, "cost_structure": 1})
    assert result.table("damage_states")["median"][0] == approx(math.exp(log_median))
    assert warning is None or any(warning in text for text in result.warnings)


def test_piloti_applies_to_rc_by_era_only(one):
    assert one(PILOTI | {"piloti": "あり"})["nel"] == approx(52.259, rel=1e-4)
    assert one(PILOTI | {"piloti": "uneven"})["nel"] == one(PILOTI | {"piloti": 0.8})["nel"]
    assert one(PILOTI | {"piloti": 0})["nel"] == one(PILOTI | {"piloti": None})["nel"]
    with_is = one(OFFICE | {"structure": "RC", "piloti": "full"})
    assert with_is["nel"] == one(OFFICE)["nel"]
    assert any("piloti" in warning for warning in with_is["warnings"])


def test_constants_are_listed_and_can_be_overridden(assess):
    plain, changed = assess(OFFICE), assess(OFFICE, constants={"equipment_median": 200})
    assert changed.json()[0]["nel"] == assess(OFFICE | {"equipment_median": 200}).json()[0]["nel"]
    assert "equipment_median" in plain.json()[0]["assumed_constants"]
    assert "equipment_median" not in changed.json()[0]["assumed_constants"]
    statuses = changed.table("assumptions").set_index("key")["status"]
    assert statuses[["equipment_median", "aij_exponent", "is_log_std"]].tolist() == [
        "user",
        "inferred",
        "paper",
    ]
    assert "foundation_median" not in statuses
