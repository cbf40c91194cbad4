"""What must hold for any building."""

import numpy as np
import pandas as pd
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import eqres_xl
from eqres_xl.building import losses
from eqres_xl.inputs.buildings import columns
from tests.building import reference

COSTS = [f"cost_{name}" for name in ("foundation", "structure", "equipment", "finish", "other")]
cost = st.just(0.0) | st.floats(0.1, 1e4)
fragility = st.fixed_dictionaries({"is_value": st.floats(0.05, 3)}) | st.fixed_dictionaries(
    {"structure": st.sampled_from(["RC", "SRC", "S", "LS"]), "year": st.integers(1950, 2025)}
)
rest = st.fixed_dictionaries(
    {
        **dict.fromkeys(COSTS, cost),
        "cost_structure": st.floats(1, 1e4),
        "a0": st.floats(30, 800),
        "amplification": st.floats(0.5, 3),
        "finish_log_std": st.floats(0.01, 2),
        "pml_method": st.sampled_from(["beta", "exact", "factor"]),
    }
)
buildings = st.builds(lambda first, second: first | second, fragility, rest)


@settings(max_examples=30)
@given(buildings, st.floats(0, 2000))
def test_branches_are_a_distribution(assess, row, motion):
    result = assess(row | {"scenario_pgv": motion})
    tree, record = result.table("event_tree"), result.json()[0]
    assert (tree["probability"] >= 0).all()
    assert tree["probability"].sum() == approx(1, abs=1e-12)
    assert tree["risk"].sum() == approx(record["nel"])
    assert 0 <= record["pml"] <= record["total_cost"] * (1 + 1e-12)


@given(buildings)
def test_nel_rises_with_shaking_and_falls_with_is(assess, row):
    shaken = assess(*(row | {"scenario_pgv": v} for v in np.geomspace(1, 1000, 12))).table()
    stronger = assess(*(row | {"is_value": value} for value in np.geomspace(0.1, 3, 8))).table()
    assert (np.diff(shaken["nel_ratio"]) >= -1e-12).all()
    assert shaken["nel_ratio"].iloc[-1] > shaken["nel_ratio"].iloc[0]
    assert (np.diff(stronger["nel_ratio"]) <= 1e-12).all()
    assert (np.diff(stronger["ael"]) < 1e-7 * stronger["ael"][0]).all()


@given(buildings, st.floats(0.01, 50))
def test_results_scale_with_cost(assess, row, scale):
    small, large = assess(row, row | {key: row[key] * scale for key in COSTS}).json()
    for key in ("nel", "pml_beta", "pml_exact", "ael", "probable_loss"):
        assert large[key] == approx(small[key] * scale, rel=1e-6, abs=1e-12)


@given(buildings, st.integers(2, 12))
def test_the_aij_law_as_a_table_gives_the_aij_result(one, row, points):
    levels = np.geomspace(row["a0"] / 30, row["a0"], points)
    table = one(row, hazard={"pgv": levels[::-1], "rate": reference.aij_rate(row["a0"], levels[::-1])})
    law = one(row)
    for key in ("pgv", "nel", "pml", "ael", "probable_loss", "annual_downtime_days"):
        assert table[key] == approx(law[key], rel=1e-4, abs=1e-9)


def test_a_long_table_worked_in_blocks_gives_the_same_results(monkeypatch):
    table = pd.DataFrame(
        {"a0": np.linspace(100, 400, 50), "amplification": 2, "is_value": 0.5, "cost_total": 9}
    )
    # These columns are uniform until a later block.
    table.loc[31, ["daily_loss", "retrofit_is_value"]] = (2, 0.7)
    table.loc[33:, "retrofit_is_value"] = 0.8
    whole = eqres_xl.assess(table)
    monkeypatch.setattr(losses, "_CHUNK", 7)
    monkeypatch.setattr(columns, "_LONG", 7)
    pd.testing.assert_frame_equal(eqres_xl.assess(table), whole)
    assert whole["business_loss"].gt(0).sum() == 1


def test_a_result_does_not_depend_on_its_neighbours_or_the_threads(monkeypatch):
    random = np.random.default_rng(1)
    size = 9000
    table = pd.DataFrame({key: random.uniform(1, 500, size) * (random.random(size) < 0.8) for key in COSTS})
    table = table.assign(
        cost_structure=100, a0=random.uniform(100, 400, size), is_value=random.uniform(0.2, 1, size)
    )
    monkeypatch.setenv("EQRES_THREADS", "3")
    together = eqres_xl.assess(table).select_dtypes("number")
    monkeypatch.setenv("EQRES_THREADS", "1")
    rows = [0, 4095, 4096, size - 1]
    alone = pd.concat([eqres_xl.assess(table.iloc[[row]]) for row in rows]).select_dtypes("number")
    np.testing.assert_allclose(together.iloc[rows], alone, rtol=1e-13)
