"""The standard loss model: its check values, a plain restatement, and what must hold for any building."""

import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from eqres_xl import InputError
from tests.building import reference
from tests.building.test_graded import exceeded, says

SITE = {"a0": 300, "amplification": 2, "cost_total": 100}
NEW = {"structure": "RC", "year": 2010}
# Computed apart from this program, in % of the total cost: NEL, PML, AEL and probable loss.
CHECKS = [
    (NEW, (3.100, 6.760, 0.04023, 3.283)),
    ({"is_value": 0.4}, (7.359, 16.41, 0.09350, 6.461)),
    ({"structure": "RC", "year": 1975}, (6.405, 14.15, 0.08209, 6.066)),
    ({"structure": "S", "year": 1968}, (10.57, 21.25, 0.1310, 8.422)),
    (NEW | {"qu_qun": 1.25, "zone_factor": 0.9}, (3.249, 6.908, 0.04225, 3.412)),
    (NEW | {"storeys": 20}, (1.460, 3.912, 0.02118, 1.514)),
    (NEW | {"isolated": "yes"}, (0.6258, 1.655, 0.01115, 0.5377)),
    (NEW | {"use": "warehouse"}, (2.472, 5.616, 0.03466, 2.406)),
]
# The ends of each state's range in %, with no damage first.
STRUCTURE = [(0, 0), (0, 0), (0, 1), (1, 5), (5, 25), (25, 100), (100, 100)]
FINISH = [(0, 0), (0, 1), (1, 6), (6, 16), (16, 35), (35, 100), (100, 100)]
AT_LEAST = [(0, 0), (0, 0), (0, 0), (0, 2), (2, 16), (16, 100), (100, 100)]
EQUIPMENT = [(0, 0), (0, 4), (4, 16), (16, 44)]
FRAME_MEDIANS, EQUIPMENT_MEDIANS = (33, 65, 130, 250, 440, 620), (65, 130, 260)
COSTS = {
    "cost_foundation": 8,
    "cost_structure": 30,
    "cost_finish": 22,
    "cost_equipment": 25,
    "cost_other": 15,
}
METRICS = ("nel", "pml", "ael", "probable_loss", "downtime_days")

strengths = st.one_of(
    st.fixed_dictionaries({"is_value": st.floats(0.05, 3)}),
    st.fixed_dictionaries({"qu_qun": st.floats(0.3, 4)}),
    st.fixed_dictionaries(
        {"structure": st.sampled_from(["RC", "SRC", "S", "LS"]), "year": st.integers(1950, 2025)}
    ),
)
extras = st.fixed_dictionaries(
    {"a0": st.floats(30, 800), "amplification": st.floats(0.5, 3)},
    optional={
        "isolated": st.booleans(),
        "strength_factor": st.floats(0.5, 2),
        "storeys": st.integers(1, 50),
        "zone_factor": st.floats(0.7, 1.2),
        "use": st.sampled_from(["office", "倉庫"]),
    },
)
buildings = st.builds(lambda first, second: first | second | {"cost_total": 100}, strengths, extras)


def chances(medians, motion, strength=1.0):
    return reference.chances([(median * strength, 0.6) for median in medians], np.array(float(motion)))


@pytest.mark.parametrize(("building", "printed"), CHECKS)
def test_check_values(one, building, printed):
    record = one(SITE | building)
    assert (record["loss_model"], record["pml_method"]) == ("standard", "exact")
    assert (record["pgv"], record["loss_pgv"]) == approx((92.98, 80.53), abs=0.005)
    assert [record[key] for key in ("nel", "pml", "ael", "probable_loss")] == approx(printed, rel=0.002)


@settings(max_examples=20)
@given(st.floats(0.1, 1.5), st.floats(10, 400), st.floats(10, 600))
def test_against_the_28_paths_written_out(assess, is_value, motion, period):
    row = {"scenario_pgv": motion, "is_value": is_value, "construction_days": period, **COSTS}
    result = assess(row, loss_model="standard")
    weights = np.outer(
        chances(FRAME_MEDIANS, motion, is_value / 0.7), chances(EQUIPMENT_MEDIANS, motion)
    ).ravel()
    paths = list(itertools.product(range(7), range(4)))
    equipment = np.array([np.maximum(AT_LEAST[f], EQUIPMENT[e]) for f, e in paths]) / 100
    structure, finish = (np.array([table[f] for f, _ in paths]) / 100 for table in (STRUCTURE, FINISH))
    ranges = 38 * structure + 22 * finish + 40 * equipment
    days = [max([0, 0, 0, 0, 0.5, 1, 1][f] * period, min([0, 5, 30, 120][e], period)) for f, e in paths]
    record = result.json()[0]
    by_component = {"foundation": 8 * structure, "structure": 30 * structure, "finish": 22 * finish}
    for part, ends in (by_component | {"equipment": 25 * equipment, "other": 15 * equipment}).items():
        assert record[f"nel_{part}"] == approx(weights @ ends.mean(axis=1), rel=1e-6, abs=1e-8)
    assert record["nel"] == approx(weights @ ranges.mean(axis=1), rel=1e-6, abs=1e-8)
    assert record["downtime_days"] == approx(weights @ days, rel=1e-6, abs=1e-7)
    assert record["pml"] in (0, approx(100)) or exceeded(weights, ranges, record["pml"]) == approx(0.1)
    assert result.table("event_tree")["probability"].tolist() == approx(weights, abs=1e-9)
    assert result.table("damage_states")["nel"].sum() == approx(record["nel"])


@settings(max_examples=25)
@given(buildings)
def test_one_percent_more_shaking_never_raises_a_pml_by_fifteen(assess, row):
    motions = 5 * 1.01 ** np.arange(640)
    pml = assess(*(row | {"scenario_pgv": v} for v in motions)).table()["pml_ratio"].to_numpy()
    assert (np.diff(pml) >= -1e-12).all() and pml[0] < pml[-1]
    counted = pml[:-1] >= 0.02
    assert (pml[1:][counted] <= 1.15 * pml[:-1][counted]).all()


@settings(max_examples=20)
@given(buildings, st.sampled_from(["is_value", "qu_qun", "strength_factor", "zone_factor", "storeys"]))
def test_pml_never_rises_with_strength(assess, row, key):
    values = {"zone_factor": np.linspace(0.7, 1.2, 20), "storeys": range(1, 41)}.get(
        key, np.geomspace(0.1, 5, 40)
    )
    table = assess(*(row | {key: value} for value in values)).table()
    for metric in METRICS:
        assert (np.diff(table[metric]) <= 1e-6 * table[metric].max()).all()


@settings(max_examples=20)
@given(buildings)
def test_a_cost_split_in_the_default_shares_changes_nothing(assess, row):
    shares = (60, 20, 20) if row.get("use") == "倉庫" else (37, 27, 36)
    parts = dict(zip(("cost_structure", "cost_finish", "cost_equipment"), shares, strict=True))
    total, split = assess(row, row | parts | {"cost_total": None}, loss_model="standard").json()
    for key in (*METRICS, "nel_finish", "construction_days"):
        assert split[key] == approx(total[key], rel=1e-9)


def test_soft_ground_lessens_only_an_amplified_motion_and_not_for_wood(assess):
    rows = [SITE | NEW | {"amplification": value} for value in (1, 1.5, 1.5001, 3)]
    others = (SITE | NEW | {"scenario_pgv": 90}, SITE | {"structure": "W", "year": 2010})
    table = assess(*rows, *others).table()
    assert (table["loss_pgv"] / table["pgv"]).tolist() == approx([1, 1, 1, 0.5**0.5, 1, 1], abs=1e-4)
    assert table["ael"][4] == approx(0.04023, rel=0.002)


def test_height_helps_an_old_frame_nothing_but_its_equipment(assess):
    old = SITE | {"structure": "RC", "year": 1975}
    low, tall = assess(old, old | {"storeys": 20}).json()
    assert tall["nel_structure"] == approx(low["nel_structure"])
    assert tall["nel_equipment"] < low["nel_equipment"]
    strength = assess(*(SITE | NEW | {"storeys": n} for n in (1, 10, 11, 30, 60))).table()["frame_strength"]
    assert strength.tolist() == approx(np.sqrt([1, 1, 1.1, 3, 3]))


def test_wood_is_one_whole_whose_half_collapse_runs_to_all_of_it(assess):
    result = assess({"structure": "W", "year": 1975, "scenario_pgv": 70, "cost_total": 100})
    weights = reference.chances([(69 / 6, 0.43), (23, 0.43), (69, 0.43), (119, 0.45)], np.array(70.0))[1:]
    ranges = [(0, 0.5), (0.5, 9.5), (9.5, 100), (100, 100)]
    assert len(result.table("event_tree")) == 5
    assert result.json()[0]["nel"] == approx(weights @ np.mean(ranges, axis=1))


def test_equipment_with_its_own_median_is_a_branch_and_other_keeps_the_table(assess):
    row = {"scenario_pgv": 90, "loss_model": "standard", **NEW, **COSTS}
    result = assess(row, row | {"equipment_median": 120, "equipment_log_std": 0.5})
    plain, own = result.json()
    assert own["nel_equipment"] == approx(25 * reference.chances([(120, 0.5)], np.array(90.0))[1])
    for key in ("nel_structure", "nel_finish", "nel_other", "downtime_days"):
        assert own[key] == approx(plain[key])
    assert (result.table("event_tree")["id"] == "2").sum() == 7 * 4 * 2


def test_a_foundation_fails_only_by_a_median_of_its_own(assess):
    row = {"scenario_pgv": 90, "loss_model": "standard", **NEW, **COSTS}
    result = assess(row, row | {"foundation_median": 90})
    plain, failing = result.json()
    assert failing["nel"] == approx(50 + (plain["nel"] - plain["nel_foundation"]) / 2)
    assert result.table("damage_states").groupby("id")["nel"].sum().tolist() == approx(
        [plain["nel"], failing["nel"]]
    )


def test_a_curve_with_the_frames_medians_and_grades_is_the_frame(assess):
    grades = ["cosmetic", "slight", "minor", "moderate", "major", "collapse"]
    curves = {
        "curve": ["c"] * 6,
        "median": FRAME_MEDIANS,
        "log_std": [0.6] * 6,
        "loss_ratio": [0.01, 0.02, 0.03, 0.04, 0.05, 0.06],
        "downtime_ratio": [0, 0, 0, 0.5, 1, 1],
        "grade": grades,
    }
    built_in, own = assess(SITE | NEW, SITE | {"structure_curve": "c"}, curves=curves).json()
    for key in (*METRICS, "chance_minor"):
        assert own[key] == approx(built_in[key])


def test_machinery_adds_nothing_to_the_construction_period(one):
    record = one({"scenario_pgv": 90, "loss_model": "standard", **NEW, **COSTS})
    assert record["construction_days"] == approx(60 * 85**0.28)


@pytest.mark.parametrize("facts", [{"year": 1970}, {"year": 2000, "storeys": 25, "strength_factor": 1.25}])
def test_the_required_is_just_meets_the_target(one, assess, facts):
    row = SITE | {"structure": "RC"} | facts
    needed = one(row | {"target_pml_ratio": 0.08})["required_is"]
    enough, short = assess(row | {"is_value": needed}, row | {"is_value": needed - 0.001}).json()
    assert enough["pml_ratio"] <= 0.08 < short["pml_ratio"]


def test_a_retrofit_is_the_building_with_that_is(assess):
    old = SITE | {"structure": "SRC", "year": 1972, "storeys": 12}
    before, after = assess(old | {"retrofit_is_value": 0.65}, old | {"is_value": 0.65}).json()
    assert (before["retrofit_pml"], before["retrofit_ael"]) == approx((after["pml"], after["ael"]))


def test_a_lone_cost_of_the_structure_is_warned_of(one):
    row = {"lat": 35.68, "lon": 139.77, "scenario_pgv": 50, "cost_structure": 100, **NEW}
    assert says(one(row), "Only the structure has a cost")
    assert not says(one(row | {"cost_finish": 5}), "Only the structure has a cost")


def test_calibrated_constants_say_so(assess):
    result = assess(SITE | NEW)
    status = result.table("assumptions").set_index("key")["status"]
    assert status["standard_top_finish_minor"] == status["standard_soft_ground_from"] == "calibrated"
    assert "standard_soft_ground_from" in result.json()[0]["assumed_constants"]


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        (
            {"standard_top_finish_minor": 0.02},
            "standard_top_finish_minor is below standard_top_finish_slight",
        ),
        ({"standard_share_finish": 0.7}, "add up to over 100%"),
    ],
)
def test_constants_that_do_not_fit_together_are_refused(one, constants, message):
    with pytest.raises(InputError, match=message):
        one(SITE | NEW, constants=constants)
