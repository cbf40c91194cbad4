import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.hazard.japan import japan_events, japan_shaking
from eqres_xl.hazard.motion import distances, site_motion
from eqres_xl.hazard.scaling import scaled_ruptures
from eqres_xl.inputs.earthquakes.named_earthquakes import named_earthquakes
from eqres_xl.inputs.earthquakes.scenario_choice import choose_scenarios, read_scenarios
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import say

BY_NAME = {earthquake.name.en: earthquake for earthquake in named_earthquakes()}
KOBE, KUMAMOTO, TOKYO = (34.69, 135.19), (32.80, 130.71), (35.68, 139.77)


@pytest.mark.parametrize(
    ("kind", "magnitude", "area"),
    [(0, 7, 10**2.88), (0, 7.8, 10**3.608), (1, 8, 10**4.14), (1, 9, 10**5.092), (2, 7, 10**3.005)],
)
def test_the_area_is_the_published_one(kind, magnitude, area):
    point = EventSet.points(1, 35, 139, 15, magnitude, kind)
    plane = scaled_ruptures(point, aspect=2, strike=30, dip=None).patches
    assert plane.length * plane.width == pytest.approx([area])


@given(st.integers(0, 2), st.floats(5, 9), st.floats(0, 100), st.floats(5, 175), st.floats(0, 360))
def test_a_rupture_is_underground_and_holds_its_hypocentre(kind, magnitude, depth, dip, strike):
    point = EventSet.points(1, 35, 139, depth, magnitude, kind)
    rupture = scaled_ruptures(point, aspect=2, strike=strike, dip=dip)
    plane = rupture.patches
    half_height = plane.width[0] * math.sin(math.radians(dip)) / 2
    assert plane.depth[0] - half_height >= -1e-9
    assert kind or plane.depth[0] + half_height <= max(18, depth) + 1e-9
    # Lifted by the hypocentre's depth, the plane passes through the epicentre.
    lifted = replace(rupture, patches=plane._replace(depth=plane.depth - depth))
    assert distances(lifted, 35, 139)[0] < 0.02 * plane.width[0]


def test_without_a_strike_no_direction_is_favoured():
    ruptures = scaled_ruptures(EventSet.points(1, 0, 0, 10, 7), aspect=2, strike=None, dip=None)
    assert ruptures.rate.sum() == pytest.approx(1)
    north, east = (np.sort(distances(ruptures, *site)) for site in ((0.3, 0), (0, 0.3)))
    np.testing.assert_allclose(north, east, atol=1e-6)


@pytest.mark.parametrize(
    ("name", "corners", "km"),
    [
        ("Kobe 1995", [(34.609, 134.994), (34.458, 134.872), (34.590, 135.013), (34.819, 135.338)], 1),
        ("Kumamoto 2016", [(32.772, 130.795), (32.809, 130.770), (32.934, 130.992)], 1),
        ("Tohoku 2011", [(35.990, 142.975), (36.523, 140.978), (39.891, 142.068)], 35),
    ],
)
def test_named_planes_reach_the_corners_that_the_usgs_gives(name, corners, km):
    outline = BY_NAME[name].event.patches.outlines()
    assert max(np.nanmin(great_circle(*corner, *outline)) for corner in corners) < km


def test_the_faults_that_earthquakes_are_mistaken_for_are_in_the_model():
    names = {name.en for name in japan_events(Constants()).names}
    assert {earthquake.source for earthquake in named_earthquakes()} - names == {
        "",
        "Kitakami-teichi-seien fault zone",  # too rare for the model
    }


def choose(typed, place, **overrides):
    """The scenario for one building on the Japan model, and the warnings."""
    request = Request({}, {"scenario": typed}, Constants(overrides))
    lat, lon = np.array([place]).T
    asked = read_scenarios(request)
    request.findings.check()
    (scenario,) = choose_scenarios(request, asked, japan_shaking(Constants()).near(lat, lon), lat, lon)
    return scenario, " ".join(warning.en for warning in request.findings.warnings)


@pytest.mark.parametrize(
    ("typed", "place", "name"),
    [
        ("関東大震災", TOKYO, "Kanto 1923"),
        ("大正関東地震", TOKYO, "Kanto 1923"),
        ("ＫＯＢＥ", KOBE, "Kobe 1995"),
        ("阪神淡路大震災", KOBE, "Kobe 1995"),
        ("東北地方太平洋沖地震", TOKYO, "Tohoku 2011"),
        ("熊本地震", KUMAMOTO, "Kumamoto 2016"),
        ("能登半島地震", TOKYO, "Noto 2024"),
        ("Noto", TOKYO, "Noto 2024"),
        ("首都直下地震", TOKYO, "Tokyo inland M7.3"),
        ("2011", TOKYO, "Tohoku-oki giant earthquake (2011 type)"),  # a source comes first
        *((name, TOKYO, "Tokyo inland M7.3") for name in BY_NAME["Tokyo inland M7.3"].name),
    ],
)
def test_earthquakes_answer_to_the_names_that_people_use(typed, place, name):
    assert say(choose(typed, place)[0].name, "en") == name


def test_futagawa_says_what_it_mixes():
    scenario, warnings = choose("Futagawa", KUMAMOTO)
    assert "M6.4 to M6.7" in scenario.note.en
    assert "Mw 6.4 to 6.7" in warnings and "Kumamoto 2016" in warnings


def test_a_hypocentre_with_its_strike_shakes_kobe_as_the_fault_does():
    def median(typed, **overrides):
        shaking = choose(typed, KOBE, **overrides)[0].shaking
        return np.exp(site_motion(shaking.packed, *KOBE).ln_median) @ shaking.events.rate

    hypocentre = "34.6,135.04,16,6.9"
    point, mixed = median(hypocentre, scenario_finite_from=11), median(hypocentre)
    model = japan_shaking(Constants()).model
    assert point == pytest.approx(model.median(6.9, great_circle(34.6, 135.04, *KOBE), 16))
    assert point < mixed < median(f"{hypocentre},,50") == pytest.approx(median("Kobe 1995"), rel=0.1)
    assert "No strike" in choose(hypocentre, KOBE)[1] and not choose(f"{hypocentre},地殻内,50,80", KOBE)[1]


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("34.6,135.04,16,6.9,crustal,50,0", "Dip: 0 is out of range"),
        ("34.6,135.04,16,6.9,50", "Earthquake type"),
        ("Tohoku 2011", "more than 400 km"),
        ("Osaka 1900", "Kobe 1995"),
    ],
)
def test_a_scenario_that_cannot_be_used_is_refused(typed, words):
    with pytest.raises(InputError) as error:
        choose(typed, KOBE)
    assert words in error.value.describe()


def test_an_extra_fault_raises_a_buildings_motion_and_serves_as_a_scenario(eqres, tmp_path):
    buildings, faults = tmp_path / "buildings.csv", tmp_path / "faults.csv"
    buildings.write_text("lat,lon,amplification,is_value,cost_total\n37.29,136.77,1,0.4,1000\n", "utf-8")
    header = "name,lat,lon,depth,strike,dip,length,width,magnitude,interval\n"
    faults.write_text(header + "Monzen-oki,37.18,136.48,0,62,60,23,17,6.6,2000\n", "utf-8")

    def run(job, *flags):
        status, out, err = eqres(job, buildings, "--json", *flags)
        assert status == 0, err
        return json.loads(out)

    (without,), (added,) = run("assess"), run("assess", "--extra-sources", faults)
    assert any("Noto" in warning for warning in without["warnings"])
    assert added["pgv"] > 1.05 * without["pgv"]
    fund = run("portfolio", "--extra-sources", faults, "--scenario", "Monzen", "--samples", 1000)
    assert fund["scenario"][0]["scenario"] == "Monzen-oki" and fund["scenario"][0]["mean_loss"] > 0


@pytest.mark.parametrize(
    ("typed", "place", "name", "magnitudes"),
    [
        ("南海トラフ巨大地震", KOBE, "Nankai Trough largest case", (9.1, 9.1)),
        ("Nankai", KOBE, "Nankai Trough earthquakes", (8.2, 9.1)),
        ("上町断層帯の地震", KOBE, "Uemachi fault earthquake", (7.0, 7.0)),
        ("警固断層帯の地震", KUMAMOTO, "Kego fault (south-east) earthquake", (6.7, 6.7)),
        ("上町断層帯", KOBE, "Uemachi fault zone", (6.5, 7.0)),
        ("南関東のM7", TOKYO, "Southern Kanto M7 earthquakes (Philippine Sea plate)", (5.1, 7.8)),
    ],
)
def test_a_name_gives_one_rupture_a_source_or_a_group(typed, place, name, magnitudes):
    scenario, _ = choose(typed, place)
    magnitude = scenario.shaking.events.magnitude
    assert say(scenario.name, "en") == name
    assert (magnitude.min(), magnitude.max()) == pytest.approx(magnitudes, abs=0.05)


def test_a_fault_zone_points_to_its_whole_rupture():
    assert '"Uemachi fault earthquake"' in choose("Uemachi", KOBE)[0].note.en


def test_every_named_earthquake_answers_to_each_of_its_names():
    shaking = japan_shaking(Constants())
    shaking = shaking.take(np.unique(shaking.events.source, return_index=True)[1])
    for earthquake in named_earthquakes():
        for typed in (*earthquake.name, *earthquake.aliases):
            request = Request({}, {"scenario": typed}, Constants())
            (scenario,) = choose_scenarios(
                request, read_scenarios(request), shaking, earthquake.event.lat, earthquake.event.lon
            )
            assert scenario.name == earthquake.name, typed
