import numpy as np
import pytest
from pytest import approx

from tests.building.reference import OFFICE

WEAK = OFFICE | {"a0": 400, "is_value": 0.3, "daily_loss": 1.5}


@pytest.mark.parametrize("discount", [0.0, 0.03])
def test_benefit_cost_ratio(assess, discount):
    plan = {"retrofit_is_value": 0.7, "retrofit_cost": 25, "retrofit_life": 20, "discount_rate": discount}
    both, before, after = assess(WEAK | plan, WEAK, WEAK | {"is_value": 0.7}).json()
    assert (both["retrofit_pml"], both["retrofit_ael"]) == (after["pml"], after["ael"])
    assert both["pml_reduction"] == approx(before["pml"] - after["pml"])
    saved = (
        before["ael"] - after["ael"] + 1.5 * (before["annual_downtime_days"] - after["annual_downtime_days"])
    )
    present_value = sum(saved / (1 + discount) ** year for year in range(1, 21))
    assert both["benefit_cost_ratio"] == approx(present_value / 25)
    assert before["retrofit_pml"] is before["benefit_cost_ratio"] is None


def test_a_new_is_value_or_median_replaces_a_curve(one):
    curves = {"curve": ["c"], "median": [40], "log_std": [0.5], "loss_ratio": [0.8]}
    row = WEAK | {"structure_curve": "c", "finish_curve": "c"}
    result = one(row | {"retrofit_is_value": 0.7, "retrofit_finish_median": 300}, curves=curves)
    assert result["retrofit_nel"] == one(WEAK | {"is_value": 0.7, "finish_median": 300})["nel"]
    assert any("different methods" in warning for warning in result["warnings"])


@pytest.mark.parametrize("method", ["beta", "exact", "factor"])
def test_required_is_agrees_with_a_scan(assess, one, method):
    row = WEAK | {"pml_method": method, "cost_structure": 900}
    values = np.arange(10, 2001) / 1000
    ratios = assess(*(row | {"is_value": value} for value in values)).table()["pml_ratio"].to_numpy()
    for target in (0.25, 0.4, 0.7):
        expected = values[np.flatnonzero(ratios > target)[-1] + 1]
        assert one(row, target_pml_ratio=target)["required_is"] == approx(expected)


def test_a_target_that_no_is_reaches_or_that_all_do(one):
    result = one(WEAK, target_pml_ratio="5%")
    assert result["required_is"] is None
    assert result["lowest_pml_ratio"] > 0.05
    assert any("No Is value reaches" in warning for warning in result["warnings"])
    assert any("met at every Is" in warning for warning in one(WEAK, target_pml_ratio=1)["warnings"])
