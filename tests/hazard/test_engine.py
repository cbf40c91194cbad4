import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eqres_xl.hazard import motion_arrays
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import KM_PER_DEGREE, destination, great_circle
from eqres_xl.hazard.ground_motion import find_model
from eqres_xl.hazard.mesh import SIDES, mesh_cell, mesh_codes
from eqres_xl.hazard.motion import distances, site_motion
from eqres_xl.hazard.recurrence import Cycle, bpt_probability
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.hazard.sources import Fault, Floating, area_points
from eqres_xl.spec.constants import Constants

LEVELS = np.geomspace(0.5, 400, 25)
LAT, LON = np.array([35.0, 35.7, 37.9]), np.array([139.0, 139.9, 143.0])


@pytest.fixture(params=["numpy", "kernels"])
def either_path(request, monkeypatch):
    monkeypatch.setattr(motion_arrays, "MOST_PAIRS", math.inf if request.param == "numpy" else 0)


def scattered(name="si-midorikawa-pgv", count=6000, **settings):
    rng = np.random.default_rng(5)
    lat, magnitude = np.sort(rng.uniform(33, 38, count)), rng.uniform(5, 8.5, count)
    place = lat, rng.uniform(138, 141, count), rng.uniform(2, 60, count)
    points = EventSet.points(10 ** (1.5 - 0.9 * magnitude), *place, magnitude, rng.integers(0, 3, count))
    radius, path = rng.uniform(0, 20, count), rng.normal(0, [0.1, 1e-3], (count, 2))
    points = replace(points, radius=radius, path=np.column_stack([path, np.full(count, 0.2)]))
    fault = Fault(np.array([34.8, 35.2, 35.5]), np.array([139.0, 139.1, 139.4]), 2, 50, 20)
    events = EventSet.joined([points, fault.events(0.002, 6.7, 0, Floating(4, 2, 5))])
    return Shaking(events, find_model(name, Constants()), **settings)


def direct_sum(shaking, lat, lon, levels):
    ln_median, sigma = site_motion(shaking.packed, lat, lon)
    z, cut = (np.log(levels)[:, None] - ln_median) / sigma, shaking.truncation
    tail = stats.norm.sf(np.clip(z, -cut, cut)) - stats.norm.sf(cut)
    return (tail / (1 - 2 * stats.norm.sf(cut)) if cut else z < 0) @ shaking.events.rate


@pytest.mark.parametrize("name", ["si-midorikawa-pgv", "sadigh-pga"])
@pytest.mark.parametrize("settings", [{}, {"truncation": 2}, {"truncation": 0}, {"max_distance": 90}])
def test_hazard_is_the_direct_sum(either_path, name, settings):
    shaking = scattered(name, **settings)
    rates = shaking.hazard(LAT, LON, LEVELS).rates
    direct = [direct_sum(shaking, *site, LEVELS) for site in zip(LAT, LON, strict=True)]
    np.testing.assert_allclose(
        rates, direct, rtol=0.005, atol=1e-12 if "truncation" not in settings else 1e-8
    )


def test_return_period_values_invert_the_curve(either_path):
    shaking, targets = scattered(), [1e-2, 1e-4, 1e-7]
    values = shaking.hazard(LAT, LON, (), [*targets, 1e3]).values
    assert (values[:, -1] == 0).all()
    np.testing.assert_allclose(shaking.hazard(LAT, LON, values[:, :-1]).rates, [targets] * 3, rtol=1e-5)


def test_without_scatter_a_value_is_an_events_median(either_path):
    events = EventSet.points([0.01, 0.001], 35, 139, 10, [6, 7])
    shaking = Shaking(events, find_model("annaka-pgv", Constants()), truncation=0)
    medians = shaking.model.median([6, 7, 7], 0, 10)
    assert shaking.hazard(35, 139, (), [0.005, 0.001, 0.0005]).values[0] == pytest.approx(medians)


def test_results_do_not_depend_on_threads_or_on_other_sites(monkeypatch):
    shaking = scattered(max_distance=150)
    lat, lon = np.resize(LAT, 900), np.resize(LON, 900)
    many = shaking.hazard(lat, lon, LEVELS).rates
    monkeypatch.setenv("EQRES_THREADS", "1")
    assert np.array_equal(shaking.hazard(lat, lon, LEVELS).rates, many)
    alone = shaking.near(lat[:1], lon[:1]).hazard(lat[0], lon[0], LEVELS).rates
    np.testing.assert_allclose(alone[0], many[0], rtol=1e-7)


@pytest.mark.parametrize(
    ("east", "rupture", "surface"),
    [(-12, 13, 12), (0, 5, 0), (10, 15 / 2**0.5, 0), (60, None, 60 - 200**0.5)],
)
def test_distances_to_a_dipping_plane(either_path, east, rupture, surface):
    events = Fault(np.array([-0.2, 0.2]), np.array([180.0, 180.0]), 5, 45, 20).events(1, 7, 0)
    lon = 180 + east / KM_PER_DEGREE
    rupture = rupture or math.hypot(surface, 5 + 200**0.5)
    assert distances(events, 0, lon) == pytest.approx([rupture], abs=1e-3)
    assert distances(events, 0, lon, "surface") == pytest.approx([surface], abs=1e-3)


def test_floating_ruptures_keep_their_area_round_a_bend():
    fault = Fault(np.array([35.0, 35.2, 35.3]), np.array([139.0, 139.0, 139.3]), 0, 90, 15)
    events = fault.events(0.01, 6.3, 0, Floating(4, 2, 1))
    areas = np.add.reduceat(events.patches.length * events.patches.width, events.patch_start[:-1])
    assert areas == pytest.approx(10**2.3)
    assert events.rate.sum() == pytest.approx(0.01)
    assert set(np.diff(events.patch_start)) == {1, 2}


@pytest.mark.parametrize("centre", [(35, 139), (-20, 180), (80, 10)])
def test_an_area_is_filled_evenly(centre):
    lat, lon, shares = area_points(*destination(*centre, np.arange(0, 360, 3), 200), 5)
    assert shares.sum() == pytest.approx(1)
    assert shares @ great_circle(*centre, lat, lon) == pytest.approx(200 * 2 / 3, rel=0.002)


@given(st.floats(50, 5000), st.floats(0, 3), st.floats(0.2, 1))
def test_bpt_is_the_inverse_gaussian(interval, cycles, alpha):
    law, elapsed = stats.invgauss(alpha**2, scale=interval / alpha**2), cycles * interval
    expected = -np.expm1(law.logsf(elapsed + 30) - law.logsf(elapsed))
    assert bpt_probability(interval, elapsed, alpha, 30) == pytest.approx(expected, rel=1e-6, abs=1e-12)


def test_bpt_far_overdue_tends_to_its_limiting_rate():
    assert bpt_probability(100, 1e5, 0.24, 1) == pytest.approx(-math.expm1(-1 / (200 * 0.24**2)), rel=1e-3)


@pytest.mark.parametrize(("interval", "elapsed", "alpha", "years"), [(88.2, 80, 0.22, 30), (20, 5, 0.6, 100)])
def test_a_cycle_counts_simulated_earthquakes(interval, elapsed, alpha, years):
    gaps = np.random.default_rng(1).wald(interval, interval / alpha**2, (100_000, 16))
    times = gaps[gaps[:, 0] > elapsed].cumsum(axis=1)
    counts, cycle = (times <= elapsed + years).sum(axis=1), Cycle(interval, elapsed, alpha)
    assert cycle.rate(years) == pytest.approx(counts.mean() / years, rel=0.01)
    each = np.array([0.01, 0.3, 1.0])
    simulated = 1 - ((1 - each[:, None]) ** counts).mean(axis=1)
    assert cycle.chance_within(years, each) == pytest.approx(simulated, rel=0.01)


@given(st.floats(20, 46), st.floats(122, 154), st.sampled_from(list(SIDES)))
def test_a_place_lies_in_its_mesh(lat, lon, digits):
    code = str(mesh_codes(lat, lon, digits))
    cell = mesh_cell(code)
    assert cell.south - 1e-8 <= lat <= cell.north and cell.west - 1e-8 <= lon <= cell.east
    assert len(code) == digits and str(mesh_codes(cell.south, cell.west, digits)) == code


def test_mesh_codes_by_hand():
    assert mesh_cell("5339-46-11") == pytest.approx((35.675, 35.675 + 1 / 120, 139.7625, 139.775))
    assert mesh_cell("53394611.0") == mesh_cell("53,394,611") == mesh_cell("5339-46-11")
    assert mesh_codes(35.681236, 139.767125) == 5339461132
    assert [mesh_cell(code) for code in ("53398", "533988", "5339461150", "tokyo")] == [None] * 4
