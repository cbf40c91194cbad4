from dataclasses import replace

import numpy as np
import pytest

from eqres_xl.hazard import trench
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.geometry import azimuth, destination, great_circle, unit_vectors
from eqres_xl.hazard.japan import bedrock_curves, curves, in_japan, japan_events, japan_shaking
from eqres_xl.hazard.motion import distances, motions, site_motion
from eqres_xl.hazard.motion_layout import NO_MOTION
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.source_constants import NANKAI_PROBABILITY
from scripts.derive_japan.compare import PLACES

RATES = rate_of_return_period([100, 475, 1000, 2500])
KOTO, CHICHIJIMA = (35.67, 139.82), (27.09, 142.19)


def of_source(events, name):
    return events.take(events.source == [one.en for one in events.names].index(name))


@pytest.fixture(scope="module")
def japan():
    return japan_shaking(Constants())


@pytest.mark.parametrize(
    ("lat", "lon", "national"),
    [
        (35.68, 139.77, [40.5, 65.2, 78.1, 95.0]),
        (34.70, 135.51, [32.0, 52.2, 65.3, 87.4]),
        (35.18, 136.91, [46.5, 74.1, 87.4, 103.6]),
    ],
)
def test_three_cities_against_jshis_2024(japan, lat, lon, national):
    assert japan.hazard(lat, lon, (), RATES).values[0] == pytest.approx(national, rel=0.1)


def test_where_the_model_applies():
    capitals = np.reshape(PLACES.replace(",", " ").split(), (-1, 3))[:, 1:].astype(float)
    # Tsushima, Yonaguni, Hateruma, Minami-daito, Oki, Sado, Rebun, Nemuro, Goto, Aogashima, Hahajima
    islands = [
        (34.67, 129.46),
        (24.46, 122.95),
        (24.06, 123.78),
        (25.83, 131.23),
        (36.2, 133.3),
        (38.3, 138.5),
    ]
    islands += [(27.68, 142.14), (24.78, 141.32)]  # Mukojima, Ioto
    islands += [(45.4, 141.0), (43.38, 145.8), (32.7, 128.65), (32.46, 139.76), (26.64, 142.16)]
    assert in_japan(*np.vstack([capitals, islands]).T).all()
    # Busan, Jeju, Ulleung, Taipei, Vladivostok, Sakhalin, Guam, the open Pacific, a wrong sign
    abroad = [(35.1, 129.04), (33.5, 126.5), (37.5, 130.9), (25.03, 121.56), (43.1, 131.9), (45.95, 142.1)]
    abroad += [(13.4, 144.8), (35, 150), (-35.68, 139.77), (37.57, 126.98), (46.96, 142.73)]
    assert not in_japan(*np.transpose(abroad)).any()


def test_yonaguni_has_its_own_great_earthquakes(japan):
    events = japan.events
    own = events.source == [name.en for name in events.names].index("Yonaguni M7.8 earthquakes")
    assert events.rate[own].sum() == pytest.approx(1 / 100)  # J-SHIS's interval
    assert distances(events.take(own), 24.47, 123.0).min() < 50


def test_nankai_grows_with_the_year_of_evaluation():
    def nankai(**overrides):
        events = japan_events(Constants(overrides))
        return events.rate[
            events.source == [name.ja for name in events.names].index("南海トラフの地震")
        ].sum()

    # J-SHIS gives 71.3% for 30 years from 2017, and 3 in 8 cycles break in two halves.
    assert nankai(renewal_start_year=2017) == pytest.approx(0.713 / 30 * 1.375, rel=0.01)
    assert nankai(renewal_start_year=2040) > nankai() > nankai(renewal_start_year=2017)


def test_building_curves_give_the_same_motions_as_the_hazard_job(japan):
    lat, lon = np.array([35.68, 33.56, 43.06, 35.68]), np.array([139.77, 133.53, 141.35, 139.77])
    site_curves, interpolated = bedrock_curves(japan, lat, lon)
    assert not interpolated
    exact = japan.hazard(lat, lon, (), RATES).values
    np.testing.assert_allclose(site_curves.level_at(RATES, np.arange(4)[:, None]), exact, rtol=0.005)


def test_many_buildings_are_interpolated_closely(japan, monkeypatch):
    monkeypatch.setattr(curves, "_EXACT_UP_TO", 0)
    lat, lon = np.random.default_rng(2).uniform([34.5, 135.2], [35.0, 135.8], (400, 2)).T
    site_curves, interpolated = bedrock_curves(japan, lat, lon)
    assert interpolated
    exact = japan.hazard(lat, lon, (), RATES).values
    np.testing.assert_allclose(site_curves.level_at(RATES, np.arange(400)[:, None]), exact, rtol=0.02)


@pytest.mark.parametrize("limit", [3.0, 1000.0])
@pytest.mark.parametrize("site", [KOTO, CHICHIJIMA, (39.72, 140.10), (42.98, 144.38), (24.78, 141.32)])
def test_the_trench_correction_takes_the_sites_own_distance(site, limit):
    """Against NIED's equation, with the distance found by walking along the axis."""
    lat, lon = np.array([trench.AXIS_LAT, trench.AXIS_LON])
    legs = lat[:-1], lon[:-1], lat[1:], lon[1:]
    walked = destination(*legs[:2], azimuth(*legs), np.linspace(0, 1, 2000)[:, None] * great_circle(*legs))
    km = great_circle(*site, *walked).min()
    shaking = japan_shaking(Constants({"trench_correction_limit": limit}))
    events, plain = shaking.events, replace(shaking, model=replace(shaking.model, takes_path_terms=False))
    corrected, uncorrected = (site_motion(s.packed, *site).ln_median for s in (shaking, plain))
    pacific = np.array([name.en.startswith(("Pacific", "Northern Sanriku")) for name in events.names])
    below = np.maximum(events.depth - 30, 0) * pacific[events.source] * (corrected != NO_MOTION)
    expected = np.minimum(10 ** ((9.905e-3 - 4.021e-5 * km) * below), limit)
    np.testing.assert_allclose(np.exp(corrected - uncorrected), expected, rtol=1e-4)
    assert site != CHICHIJIMA or expected.max() == pytest.approx(min(limit, 11.46), rel=0.005)
    compiled = motions(shaking.packed, unit_vectors([site[0]], [site[1]])).ln_median[:, 0]
    np.testing.assert_allclose(compiled, corrected, atol=1e-8)


def test_large_slab_earthquakes_under_tokyo_keep_their_planes(japan):
    """J-SHIS's are vertical, 28 by 32 km, of M7.1 to 7.3, and under Koto begin 28 km down."""
    large = of_source(japan.events, "Philippine Sea slab, southern Kanto")
    large = large.take(large.magnitude > 7)
    assert (np.diff(large.patch_start) == 1).all() and (large.patches.dip == 90).all()
    assert np.average(large.magnitude, weights=large.rate) == pytest.approx(7.186, abs=0.01)
    assert distances(large, *KOTO).min() == pytest.approx(28, abs=1.5)


@pytest.mark.parametrize(
    ("name", "place", "least_magnitude", "percent"),
    [
        ("Uemachi fault zone", (34.69, 135.50), 7.0, 2.9),
        ("Itoigawa–Shizuoka Tectonic Line fault zone", (36.15, 138.0), 7.0, 22),
        ("Kuril Trench giant earthquake (17th-century type)", (42.4, 144.9), 8.8, 13),
    ],
)
def test_thirty_year_chances_are_those_of_the_national_mean_case(
    japan, name, place, least_magnitude, percent
):
    """NIED's of 2024. The Kuril giant's aperiodicity was chosen with its figure in view."""
    events = of_source(japan.events, name)
    through = distances(events, *place) < distances(events, *place).min() + 3
    chance = 30 * events.rate[through & (events.magnitude >= least_magnitude)].sum()
    assert 100 * chance == pytest.approx(percent, rel=0.1)


def test_chances_where_nankai_dominates_follow_its_cycle(japan):
    """Against a simulation of 30-year histories, which knows nothing of the closed form."""
    kochi, level, histories = (33.559, 133.531), [25.0], 200_000
    rng, (nankai, *_) = np.random.default_rng(3), japan.renewals
    gaps = rng.wald(88.2, 88.2 / 0.22**2, 2 * histories)
    breaks = gaps[gaps > 80][:histories] <= 110
    rates = japan.event_rates(*kochi, level)[0]
    own = japan.events.source == japan.events.source[0]
    exceeds = rng.random((histories, 9)) < rates[own] / japan.events.rate[own]

    def pattern_exceeds(first, stop):
        shares = japan.events.rate[first:stop]
        return exceeds[
            np.arange(histories), rng.choice(range(first, stop), histories, p=shares / shares.sum())
        ]

    whole = rng.random(histories) < 0.625
    by_nankai = breaks & np.where(whole, pattern_exceeds(0, 5), pattern_exceeds(5, 7) | pattern_exceeds(7, 9))
    simulated = (by_nankai | (rng.poisson(30 * rates[~own].sum(), histories) > 0)).mean()
    chance = japan.chances_within(30, *kochi, level, japan.hazard(*kochi, level).rates)[0, 0]
    assert chance == pytest.approx(simulated, abs=0.004)
    assert chance > 0.15 - np.expm1(-30 * rates.sum())
    assert [half.rate.sum() for half in nankai.halves] == pytest.approx([0.375, 0.375], abs=0.001)


@pytest.mark.parametrize("start", [1900, 2026, 2040])
@pytest.mark.parametrize("probability", [0.2, 0.9])
def test_nankai_can_be_given_its_probability(start, probability):
    japan = japan_shaking(Constants({"nankai_probability": probability, "renewal_start_year": start}))
    nankai = japan.events.source == japan.events.source[0]
    if start < 1946:
        cycles = japan.events.rate[nankai].sum() / 1.375
        assert -np.expm1(-30 * cycles) == pytest.approx(probability, rel=0.002)
    else:
        alone = replace(japan.take(nankai), renewals=japan.renewals[:1])
        rates = alone.hazard(33.56, 133.53, [1e-3]).rates
        assert alone.chances_within(30, 33.56, 133.53, [1e-3], rates) == pytest.approx(probability, rel=0.002)


def test_the_stated_nankai_probability_is_the_models_own():
    def stated(**overrides):
        japan_shaking(constants := Constants(overrides))
        return next(used.value for used in constants.used() if used.key == NANKAI_PROBABILITY.key)

    assert stated() == NANKAI_PROBABILITY.value
    assert stated(renewal_start_year=2017) == 0.71  # J-SHIS's


def test_a_kept_model_still_follows_and_records_its_constants(japan):
    constants = Constants()
    assert japan_shaking(constants) is japan_shaking(Constants())
    assert {"si_midorikawa_bedrock_factor", "trench_correction_limit"} <= {c.key for c in constants.used()}
    on_vs600 = japan_shaking(Constants({"si_midorikawa_bedrock_factor": 1}))
    ours, lower = (shaking.hazard(35.68, 139.77, (), RATES).values for shaking in (japan, on_vs600))
    np.testing.assert_allclose(ours / lower, 1.41, rtol=0.001)
