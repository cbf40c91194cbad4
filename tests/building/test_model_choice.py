"""Which loss model a row takes."""

import pytest

COSTS = {"cost_structure": 50, "cost_equipment": 30, "cost_finish": 20}
TOKYO = {"lat": 35.68, "lon": 139.77, "amplification": 1.5}
CURVE = {"curve": ["c"], "median": [60], "log_std": [0.5], "loss_ratio": [0.3]}


@pytest.mark.parametrize(
    ("row", "arguments", "model"),
    [
        ({"a0": 200, "cost_total": 100}, {}, "standard"),
        ({"a0": 200}, {}, "standard"),
        ({"a0": 200, **COSTS}, {}, "eqres"),
        ({"a0": 200, "cost_total": 100, **COSTS}, {}, "eqres"),
        ({"scenario_pgv": 50, **COSTS}, {}, "eqres"),
        (COSTS, {"hazard": {"pgv": [20, 60], "return_period": [50, 500]}}, "eqres"),
        ({"a0": 200, "isolated": "あり", **COSTS}, {}, "standard"),
        ({"a0": 200, "isolated": "なし", "strength_factor": 1, **COSTS}, {}, "eqres"),
        ({"a0": 200, "strength_factor": 1.25, **COSTS}, {}, "standard"),
        ({"a0": 200, "structure": "W", **COSTS}, {}, "standard"),
        (TOKYO | COSTS, {}, "standard"),
        (TOKYO | COSTS | {"a0": 200}, {}, "standard"),
        ({"address": "大阪市北区", "scenario_pgv": 50, **COSTS}, {}, "standard"),
        (TOKYO | COSTS | {"equipment_median": 200}, {}, "standard"),
        (TOKYO | COSTS | {"finish_curve": "c"}, {"curves": CURVE}, "standard"),
        (TOKYO | COSTS, {"loss_model": "eqres"}, "eqres"),
        (TOKYO | COSTS | {"loss_model": "graded"}, {"loss_model": "eqres"}, "graded"),
        ({"a0": 200, **COSTS}, {"loss_model": "graded"}, "graded"),
        ({"a0": 200, "loss_model": "標準モデル", **COSTS}, {}, "standard"),
    ],
)
def test_the_model_that_a_blank_gives(one, row, arguments, model):
    record = one({"is_value": 0.6} | row, **arguments)
    assert (record["loss_model"], record["pml_method"]) == (model, "beta" if model == "eqres" else "exact")


def test_a_jshis_curve_takes_the_standard_model(one, tmp_path):
    path = tmp_path / "P-Y2024-HZD-AVR-T30-53394611.csv"
    path.write_text("# BV, TTL_MTTL\n10,0.9\n30,0.4\n60,0.08\n120,0.003\n", "utf-8")
    assert one({"is_value": 0.6} | COSTS, hazard=path)["loss_model"] == "standard"


def test_models_side_by_side_give_what_each_gives_alone(assess, one):
    building = {"a0": 300, "structure": "RC", "year": 1975, **COSTS}
    rows = [building | {"loss_model": model} for model in ("eqres", "standard", "graded")]
    for row, together in zip(rows, assess(*rows).json(), strict=True):
        alone = one(row)
        for key in ("nel", "pml", "ael", "downtime_days", "nel_equipment"):
            assert together[key] == pytest.approx(alone[key], rel=1e-9)


@pytest.mark.parametrize("model", ["graded", "eqres"])
def test_the_older_models_ignore_the_new_facts_and_say_so(assess, model):
    row = {"a0": 300, "amplification": 2, "structure": "RC", "year": 1982, "loss_model": model, **COSTS}
    facts = {"seismic_code": "old", "qu_qun": 1.5, "zone_factor": 0.8, "storeys": 14, "use": "倉庫"}
    without_facts, with_facts = assess(row, row | facts).json()
    assert with_facts["pml"] == without_facts["pml"]
    assert any("Only the standard loss model" in warning for warning in with_facts["warnings"])


@pytest.mark.parametrize(
    ("model", "constant"),
    [("standard", "is_median_minor"), ("standard", "graded_top_minor"), ("graded", "standard_median_minor")],
)
def test_a_constant_that_the_model_does_not_read_is_warned_of(assess, model, constant):
    with pytest.warns(UserWarning, match=constant):
        value = 0.07 if "top" in constant else 120
        assess({"a0": 200, "is_value": 0.6}, loss_model=model, constants={constant: value})
