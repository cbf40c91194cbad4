import json

import numpy as np
import pytest
from scipy.special import ndtr

from eqres_xl.hazard.curves import HazardCurves
from eqres_xl.jobs.bcp import JOB
from eqres_xl.reports.save import save
from eqres_xl.running.runner import run_job
from eqres_xl.spec.errors import Findings, InputError
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.hazard import load_hazard
from tests.addin.dispatcher import call
from tests.bcp import simulation

EVENTS = [["rate", "lat", "lon", "depth", "magnitude"], *simulation.EVENTS.tolist()]
SITES = [
    ["id", "lat", "lon", "amplification"],
    *([f"00{i}", *s] for i, s in enumerate(simulation.SITES.tolist())),
]
IS_MEDIANS = np.array([50, 100, 150, 200, 250]) / 0.4


def run(sites=SITES, events=EVENTS, files=None, **options):
    tables = {"sites": sites, "sources": events}
    sources = {key: Grid(rows) for key, rows in tables.items() if rows} | (files or {})
    return run_job(JOB, sources, {"primary": "35.69,139.69", "model": "annaka-pgv"} | options)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        run(*arguments, **options)
    return caught.value.describe()


def with_columns(**columns):
    return [
        SITES[0] + list(columns),
        *(row + list(more) for row, *more in zip(SITES[1:], *columns.values(), strict=True)),
    ]


def warnings(report):
    return " ".join(warning.en for warning in report.warnings)


def write(path, rows):
    path.write_text("\n".join(",".join(map(str, row)) for row in rows), encoding="utf-8")
    return path


def test_the_command_gives_a_list_in_input_order(eqres, tmp_path):
    files = write(tmp_path / "sites.csv", SITES), "--sources", write(tmp_path / "events.csv", EVENTS)
    status, out, _ = eqres("bcp", *files, "--primary", "35.69,139.69", "--pgv", 37, "--json")
    rows = json.loads(out)
    assert status == 0
    assert [row["id"] for row in rows] == ["000", "001", "002", "003", "004", "005"]
    assert rows[0]["pgv"] == 37
    assert [row["intensity"] for row in rows] == pytest.approx(
        [2.68 + 1.72 * np.log10(row["pgv"]) for row in rows]
    )


@pytest.mark.parametrize(
    ("given", "intensity", "name"),
    [("5強", 5.0, "5+"), ("震度６弱", 5.5, "6-"), ("6+", 6.0, "6+"), (5.7, 5.7, "6-"), ("震度7", 6.5, "7")],
)
def test_the_primary_site_gets_back_its_intensity(given, intensity, name):
    first = run(intensity=given).json()[0]
    assert (first["intensity"], first["intensity_p90"], first["intensity_class"]) == (
        intensity,
        intensity,
        name,
    )
    assert first["probability_5_upper"] == 1


def test_a_bare_seven_is_the_instrumental_value_and_says_so():
    report = run(intensity=7)
    assert report.json()[0]["intensity"] == 7
    assert "write 6.5" in warnings(report)


def test_a_motion_given_directly_takes_the_place_of_a_templates(eqres, tmp_path):
    assert eqres("new", tmp_path / "plan.xlsx", "--kind", "bcp", "--example")[0] == 0
    assert json.loads(eqres("bcp", tmp_path / "plan.xlsx", "--json")[1])[0]["intensity"] == 5.5
    assert json.loads(eqres("bcp", tmp_path / "plan.xlsx", "--pgv", 30, "--json")[1])[0]["pgv"] == 30


def test_a_return_period_is_read_from_the_hazard_at_the_surface():
    pgv = run(return_period=475).json()[0]["pgv"]
    rate = simulation.EVENTS[:, 0] @ ndtr(
        np.log(simulation.surface_medians()[:, 0] / pgv) / np.hypot(0.46, 0.47)
    )
    assert 1 - np.exp(-rate) == pytest.approx(1 / 475, rel=1e-4)
    assert run(pgv=pgv).table("primary")["return_period"][0] == pytest.approx(475, rel=1e-4)


def test_the_primary_site_may_be_named_or_lie_outside_the_table():
    named = with_columns(name=["本社", "", "", "", "", ""])
    expected = run(pgv=50).tables[0]["pgv"]
    for primary in ("000", "本社", "35.69003, 139.69003"):
        assert list(run(named, primary=primary, pgv=50).tables[0]["pgv"]) == list(expected)
    others = [SITES[0], *SITES[2:]]
    assert run(others, pgv=50, primary_amplification=1.4).tables[0]["pgv"] == pytest.approx(expected[1:])
    assert "primary site has no amplification" in warnings(run(others, pgv=50))
    assert '"000" lies 111 m from' in warnings(run(primary="35.691,139.69", pgv=50))


def test_losses_and_joint_outage_agree_with_simulated_damage():
    is_value, days = np.array([0.2, 0.3, 0.4, 0.25]), np.array([400, 300, 200, 100])
    blank = [None, None]
    sites = with_columns(
        is_value=[*is_value, *blank],
        cost_structure=[100] * 4 + blank,
        construction_days=[*days.tolist(), *blank],
        daily_loss=[2] * 4 + blank,
    )
    table = run(sites, pgv=60, outage_days=100, loss_model="eqres").tables[0]
    motion = simulation.simulate(60.0)[1][:, :4].repeat(20, axis=0)
    strength = is_value * np.exp(0.6 * np.random.default_rng(2).standard_normal(motion.shape))
    state = np.searchsorted(IS_MEDIANS, motion / strength)
    downtime = np.array([0, 0, 0, 0.5, 1, 1])[state] * days
    out = downtime > 100
    simulated = {
        "expected_loss": 100 * np.array([0, 0.1, 0.1, 0.5, 1, 1])[state],
        "downtime_days": downtime,
        "business_loss": 2 * downtime,
        "outage_probability": out,
        "joint_outage_probability": out & out[:, :1],
    }
    for key, values in simulated.items():
        assert table[key][:4] == pytest.approx(values.mean(axis=0), rel=0.04), key
        assert np.isnan(table[key][4:]).all()
    assert table["outage_probability"][3] == 0  # its whole rebuilding takes no more than the tolerable time


def test_a_building_without_costs_has_only_a_chance_of_outage():
    report = run(with_columns(is_value=[None, 0.3, None, None, None, None]), pgv=60)
    row = report.json()[1]
    assert 0.01 < row["outage_probability"] < 0.5
    assert np.isnan([row["expected_loss"], row["downtime_days"], row["joint_outage_probability"]]).all()
    assert "length of a closure is unknown" in row["warnings"][-1].en
    assert "joint outage is left blank" in warnings(report)


def test_the_likeliest_earthquakes_are_the_simulated_ones():
    names = ["name", "A", "B", "C", "D", "E"]
    report = run(events=[[*row, name] for row, name in zip(EVENTS, names, strict=True)], pgv=60)
    table, shares = report.table("earthquakes"), np.bincount(simulation.simulate(60.0)[0])
    order = np.argsort(-shares)
    assert list(table["source"][:3]) == [names[1 + event] for event in order[:3]]
    assert table["share"] == pytest.approx(shares[order] / shares.sum(), abs=0.02)
    assert list(table["magnitude"][:3]) == list(simulation.EVENTS[order[:3], 4])
    alone = run(events=[EVENTS[0], EVENTS[1 + order[0]]], pgv=60).tables[0]["pgv"]
    assert report.table("scenarios")["pgv"][:6] == pytest.approx(alone)


def test_hazard_curves_repeat_the_result_at_each_return_period_and_load_back(tmp_path):
    report = run(return_period=475)
    curves = report.table("hazard_curve")
    assert curves["pgv"][curves["primary_return_period"] == 475] == pytest.approx(report.tables[0]["pgv"])
    save(report, tmp_path / "curves.csv", "ja", table="hazard_curve")
    findings = Findings()
    loaded = load_hazard(tmp_path / "curves.csv", None, findings)
    findings.check()
    assert HazardCurves.from_points(loaded.points).level_at(-np.log(1 - 1 / 475), 3) == pytest.approx(
        report.tables[0]["pgv"][3]
    )


def test_a_grid_has_its_hazard_curves_in_a_row_for_each_point():
    report = run(sites=None, return_period=475, radius=30, spacing=10)
    assert report.table("grid_curves")["pgv_given_475"] == pytest.approx(report.tables[0]["pgv"])


@pytest.mark.parametrize(
    ("pgv", "wording"), [(10_000, "above the"), (900, "above the"), (0.001, "as weak as")]
)
def test_a_motion_that_the_sources_can_hardly_produce_is_warned_of(pgv, wording):
    report = run(events=EVENTS[:2], pgv=pgv, radius=50, spacing=25)
    assert "can hardly produce" in warnings(report) and wording in warnings(report)
    for table in (*report.tables, *report.details()):
        numbers = [
            np.asarray(c, dtype=float) for f, c in table.columns.items() if f.kind in ("number", "ratio")
        ]
        assert np.isfinite(numbers).all(), table.key
    assert "can hardly produce" not in warnings(run(pgv=60))


def test_a_grid_fills_the_circle_and_agrees_with_sites_at_its_points():
    report = run(None, pgv=44)
    grid = report.tables[0]
    assert len(grid) == pytest.approx(np.pi * 40**2, rel=0.01)
    assert 199 < max(grid["distance"]) < 200.001
    assert list(grid["pgv"][grid["distance"] == 0]) == [44]
    some = [["lat", "lon"], *zip(grid["lat"][::500].tolist(), grid["lon"][::500].tolist(), strict=True)]
    assert run(some, pgv=44).tables[0]["pgv"] == pytest.approx(grid["pgv"][::500])
    assert sum(report.table("by_distance")["point_count"]) == len(grid)


def test_jshis_amplification_applies_at_both_ends_of_a_grid(tmp_path):
    # Invented values for the meshes of the primary site and of the grid point 1 km north of it.
    rows = [["# CODE", "JCODE", "AVS", "ARV"], [5339452531, 8, 250, 1.5], [5339453531, 8, 150, 2.25]]
    files = {"amplification": [write(tmp_path / "amplification.csv", rows)]}
    options = {"primary": "35.6885,139.6895", "radius": 1, "spacing": 1}
    soil, rock = run(None, files=files, pgv=60, **options), run(None, pgv=40, **options)
    assert soil.tables[0]["pgv"] / rock.tables[0]["pgv"] == pytest.approx([2.25, 1, 1.5, 1, 1])
    assert "3 of the 5 grid points" in warnings(soil)


def test_geojson_has_closed_cells_then_sites_with_longitude_first(tmp_path):
    save(run(intensity="6-", radius=20, spacing=10), tmp_path / "map.geojson", "ja")
    features = json.loads((tmp_path / "map.geojson").read_text("utf-8"))["features"]
    assert [f["properties"]["layer"] for f in features] == ["grid"] * 13 + ["site"] * 6 + ["primary"]
    x, y = np.transpose(features[0]["geometry"]["coordinates"][0])
    assert (x[0], y[0]) == (x[-1], y[-1])
    area = (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 * 111.195**2 * np.cos(np.radians(35.69))
    assert area == pytest.approx(100, rel=1e-3)
    assert features[-1]["geometry"]["coordinates"] == [139.69, 35.69]
    assert features[-1]["properties"]["color"] == "#FF2800"


def test_the_map_shows_the_results_in_jma_colours():
    report = run(intensity="6-", radius=20, spacing=10)
    figure = report.figures()[0]
    assert list(figure.layers[0].values) == list(report.table("grid")["intensity"])
    shown = np.searchsorted(figure.scale.bounds, figure.layers[0].values[6], side="right")
    assert (figure.scale.labels[shown].ja, figure.scale.colors[shown]) == ("6弱", "#FF2800")


@pytest.mark.parametrize(
    ("options", "wording"),
    [
        ({}, "Give the shaking"),
        ({"pgv": 40, "intensity": "6-"}, "Give only one"),
        ({"intensity": "6中"}, "not a JMA intensity"),
        ({"pgv": 0}, "--pgv"),
        ({"pgv": 40, "primary": "139.69,35.69"}, "latitude first"),
        ({"pgv": 40, "primary": "nowhere"}, "The IDs begin: 000"),
        ({"pgv": 40, "model": "annaka-pga"}, "PGV is needed"),
        ({"pgv": 40, "spacing": 0.1}, "limit is 100,000"),
        ({"pgv": 40, "radius": 5, "spacing": 6}, "larger than the radius"),
        ({"pgv": 40, "radius": 500, "primary": "84,0"}, "beyond latitude 85"),
        ({"pgv": 40, "percentiles": "0.1,0.9"}, "--percentiles"),
        ({"pgv": 40, "percentiles": list(range(1, 30))}, "at most 9"),
        ({"return_period": 10}, "only once in 20 years"),
    ],
)
def test_bad_options_are_refused_with_a_remedy(options, wording):
    assert wording in refusal(**options)


def test_all_errors_are_reported_at_once():
    sites = with_columns(cost_structure=[None, 100, None, None, None, None])
    sites[4][1] = "north"
    text = refusal(sites, [*EVENTS, [0.1, 35, 139, 10, "big"]], intensity="8")
    assert all(part in text for part in ("row 3", "no fragility", "row 5, column B", "not a JMA", "big"))


def test_the_japan_model_is_the_default_and_warns_of_sites_abroad():
    sites = [
        ["id", "lat", "lon"],
        ["Yokohama", 35.44, 139.64],
        ["Fukuoka", 33.59, 130.4],
        ["Bangkok", 13.7, 100.5],
    ]
    report = run(sites, None, intensity="6弱", model=None)
    near, far, abroad = report.tables[0]["intensity"]
    assert 5 < near < 6 and abroad < far < 4
    assert "The first are: Bangkok" in warnings(report)


def test_the_worksheet_function_spills_the_same_table():
    cells = call("EQRES_BCP", SITES, "000", "6弱", None, None, [["id", "pgv"]], None, None, None, EVENTS)
    expected = run(intensity="6-", model=None).tables[0]["pgv"]
    assert [row[1] for row in cells[1:]] == pytest.approx(expected)
