"""Velocity, period and liquefaction against published examples and closed forms."""

import csv
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eqres_xl.ground import liquefaction, velocity
from eqres_xl.inputs.borings.readers.soil_names import classify_soil
from tests.ground.logs import HEADER, ground, uniform


def levels(report, key="pl"):
    return [level[key] for level in report.json()[0]["liquefaction"]]


def test_the_first_example_of_the_aij(shared_data):
    with (shared_data / "borings" / "aij_example_1.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    tests = [row for row in rows if row["gal"] == "150.0"]
    weights = np.diff([0, *(float(row["total_stress_kpa"]) for row in tests)])
    log = [(r["depth_m"], r["n"], None, r["fines_pct"], w, 2) for r, w in zip(tests, weights, strict=True)]
    report = ground([HEADER, *log])
    depths, printed = report.table("depths").records(), []
    for row in rows:
        ours, gal = depths[int(row["depth_m"]) - 1], row["gal"].removesuffix(".0")
        assert ours["effective_stress"] == pytest.approx(float(row["effective_stress_kpa"]))
        assert ours[f"fl_{gal}"] == pytest.approx(float(row["fl"] or "nan"), abs=6e-4, nan_ok=True)
        if row["strain_pct_printed_in_aij"]:
            printed.append(ours[f"strain_{gal}"] == float(row["strain_pct_printed_in_aij"]))
    assert printed == [True, True, False, True, True]
    # At 350 gal the half metre under the test at the water level adds 1.3 to the 25.0 of the tests below it.
    assert levels(report) == pytest.approx([4.56, 9.91, 25.0 + 0.29 * 8.875 * 0.5], abs=0.01)
    assert levels(report, "dcy")[1] == pytest.approx(4 + 8 + 0.5 + 2 + 0.5)


def test_the_ground_period_of_a_worked_example():
    layers = [
        (0.5, 2, "砂"),
        (3.3, 5, "砂"),
        (5.2, 3, "粘土"),
        (11.2, 10, "砂"),
        (20.7, 2, "粘土"),
        (24.7, 12, "砂"),
    ]
    (log,) = ground([HEADER[:3], *layers, (30, 50, "砂礫")]).json()
    assert (round(log["ground_period"], 3), log["ground_class"], log["base_depth"]) == (0.683, 2, 24.7)


def test_a_thin_firm_lens_is_no_base():
    rows = [HEADER[:3], (4, 8, "sand"), (5, 50, "gravel"), (12, 8, "clay"), (13, 50, "gravel")]
    assert ground(rows).json()[0]["base_depth"] == 12
    assert ground(rows, constants={"base_thickness": 1}).json()[0]["base_depth"] == 4


@pytest.mark.parametrize(("method", "speed"), [("imai", 97 * 8**0.314), ("road_bridge", 160)])
def test_uniform_ground_has_the_velocity_of_its_n(method, speed):
    (log,) = ground(uniform(8, depth=12), vs_method=method).json()
    assert log["avs30"] == pytest.approx(speed)
    assert log["amplification"] == pytest.approx((400 / speed) ** 0.852)
    assert log["ground_period"] == pytest.approx(4 * 12 / 160)
    assert math.isnan(log["base_depth"])
    assert any("lower bounds" in warning.en for warning in log["warnings"])


def test_avs30_is_the_travel_time_mean_of_ps_logging():
    (log,) = ground([("depth", "n_value", "vs"), (10, 50, 100), (20, 1, 400), (45, 1, 800)]).json()
    assert log["avs30"] == pytest.approx(30 / (10 / 100 + 10 / 400 + 10 / 800))
    assert log["ground_period"] == pytest.approx(0.4)


def test_the_classes_part_where_the_standards_say():
    assert [velocity.ground_class(period) for period in (0, 0.2, 0.21, 0.75, 0.76)] == [1, 1, 2, 2, 3]
    assert [liquefaction.pl_class(pl) for pl in (0, 0.01, 5, 5.01, 15, 15.01)] == [0, 1, 1, 2, 2, 3]


def test_ground_with_no_resistance_has_the_greatest_pl():
    rows = [HEADER, *((z, 0, "sand", 0, 18, 0) for z in range(1, 26))]
    assert levels(ground(rows)) == pytest.approx([100] * 3)
    assert levels(ground(rows), "dcy") == pytest.approx([0.08 * 2000] * 3)


@given(st.lists(st.integers(0, 49), min_size=2, max_size=22), st.floats(0, 21), st.floats(0, 35))
def test_pl_moves_smoothly_and_the_right_way(blows, water, fines):
    depth = np.arange(1.0, len(blows) + 1)

    def pl(more_blows=0, deeper=0.0, pga=250):
        soil = liquefaction.resistance(
            depth,
            np.add(blows, more_blows),
            np.full(len(depth), fines),
            18 * depth,
            water + deeper,
            depth > 0,
        )
        return liquefaction.liquefaction(soil, pga, 7.5).pl

    assert 0 <= pl(more_blows=1) <= pl() <= pl(pga=300) <= 100
    assert abs(pl(deeper=0.01) - pl()) < 0.25


def test_silty_sand_is_assessed_only_while_its_fines_are_unmeasured():
    assert levels(ground(uniform(3, "シルト質砂")))[-1] > 15
    measured = [("fines",), (39,)]
    assert levels(ground(uniform(3, "シルト質砂"), corrections=measured)) == [0, 0, 0]
    chosen = [("fines", "assessed"), (39, "yes")]
    assert levels(ground(uniform(3, "シルト質砂"), corrections=chosen)) == levels(
        ground(uniform(3, "シルト質砂"))
    )


def test_what_is_assumed_is_marked_and_can_be_overridden():
    corrections = [("top", "bottom", "fines", "unit_weight"), (2, 3, 5, 20)]
    report = ground(uniform(depth=4), corrections=corrections, constants={"fines_sand": 10})
    depths = report.table("depths")
    assert depths["fines"] == [10, 5, 5, 10]
    assert depths["fines_source"] == ["assumed", "given", "given", "assumed"]
    assert depths["unit_weight_source"] == ["assumed", "assumed", "given", "assumed"]
    assert depths["total_stress"] == pytest.approx([18, 36, 56, 74])


@pytest.mark.parametrize(
    ("name", "soil"),
    [
        *[("細砂", "sand"), ("礫混じり砂", "sand"), ("砂質土", "sand"), ("砂・シルト互層", "sand")],
        *[("ｼﾙﾄ混り細砂", "sand_with_silt"), ("Sand with silt", "sand_with_silt")],
        *[("シルト質砂", "silty_sand"), ("盛土（粘土質砂）", "silty_sand"), ("clayey sand", "silty_sand")],
        *[("玉石混り砂礫", "gravel"), ("粘土質砂礫", "silty_gravel"), ("sandy gravel", "gravel")],
        *[("砂質シルト", "sandy_silt"), ("砂混りシルト", "clay"), ("高有機質土(腐植土)", "clay")],
        *[("砂岩", "rock"), ("砂岩頁岩互層", "rock"), ("凝灰角礫岩", "rock"), ("sandstone", "rock")],
        *[("埋土", "fill"), ("コンクリート", "fill"), ("崩積土", "unknown"), ("", "unknown")],
    ],
)
def test_soil_names(name, soil):
    assert classify_soil(name) == soil
