import numpy as np
import pytest

from eqres_xl.building.response import simulation
from eqres_xl.building.response.analysis import shake
from eqres_xl.building.response.motions import recorded, scaling_plan
from tests.response.models import ROCK, quake, uniform

# What Boore's SMSIM prints for these parameters at M 6 and 20 km (in pyRVT's test data, "bt15_wna").
SMSIM_FOURIER = {
    0.05: 0.276101,
    0.1978: 3.65071,
    0.887: 14.9485,
    3.977: 15.584,
    17.83: 3.46765,
    29.4: 0.906746,
}
SMSIM_DURATION = 7.459
SMSIM_SPECTRAL_DISPLACEMENT = {0.24: 0.2603, 0.6: 0.9093, 1.7: 2.335}  # cm at 5%, by random vibration theory


@pytest.fixture(scope="module")
def ensemble():
    return [simulation.simulate(ROCK, 6, 20, np.random.default_rng(seed)) for seed in range(300)]


def test_spectrum_and_duration_match_smsim():
    ours = simulation.fourier_amplitude(ROCK, 6, 20, np.array(list(SMSIM_FOURIER)))
    assert ours == pytest.approx(list(SMSIM_FOURIER.values()), rel=3e-3)
    assert simulation.duration(ROCK, 6, 20) == pytest.approx(SMSIM_DURATION, rel=1e-3)


def test_motions_have_that_spectrum_on_average(ensemble):
    power = np.mean([np.abs(np.fft.rfft(m.acceleration) * m.interval) ** 2 for m in ensemble], axis=0)
    frequency = np.fft.rfftfreq(len(ensemble[0].acceleration), simulation.INTERVAL)
    for centre in (0.887, 3.977):
        band = np.abs(frequency / centre - 1) < 0.15
        assert np.sqrt(power[band].mean()) == pytest.approx(SMSIM_FOURIER[centre], rel=0.04)


@pytest.mark.parametrize("period", SMSIM_SPECTRAL_DISPLACEMENT)
def test_their_response_spectrum_matches_smsim(ensemble, period):
    oscillator = uniform(stiffness=100 * (2 * np.pi / period) ** 2, damping=0.05)
    peaks = [400 * shake(oscillator, wave, 1, 4).demand for wave in ensemble]
    assert np.mean(peaks) == pytest.approx(SMSIM_SPECTRAL_DISPLACEMENT[period], rel=0.06)


def test_the_envelope_meets_its_definition():
    assert simulation.envelope(ROCK, np.array([0, 0.2, 1])) == pytest.approx([0, 1, 0.05])


def test_stronger_and_longer_with_magnitude_and_weaker_with_distance():
    assert quake(1, 7.5).pgv > 2 * quake(1, 6).pgv
    assert len(quake(1, 7.5).acceleration) > 1.5 * len(quake(1, 6).acceleration)
    near, far = (simulation.fourier_amplitude(ROCK, 7, km, np.array([1.0])) for km in (10, 100))
    assert near > 4 * far


def test_a_suite_is_seeded_and_fills_its_ranges():
    first, again, other = (simulation.draw_suite(ROCK, 50, (6, 8), (5, 80), seed) for seed in (1, 1, 2))
    assert np.array_equal(first[7].acceleration, again[7].acceleration)
    assert first[7].pgv != other[7].pgv
    assert np.histogram(first.magnitude, 5, (6, 8))[0].tolist() == [10] * 5
    assert np.median(first.distance) == pytest.approx(20, rel=0.01)
    assert first[49].pgv > 5 * first[0].pgv


@pytest.mark.parametrize("offset", [0, 30])
def test_pgv_of_a_wavelet_survives_an_offset(offset):
    time = np.arange(-20, 20, 0.005)
    velocity = 50 * np.cos(2 * np.pi * time) * np.exp(-((time / 3) ** 2))
    assert recorded(0.005, np.gradient(velocity, time) + offset, 0.1).pgv == pytest.approx(50, rel=1e-3)


def test_a_simulated_pgv_is_the_integral_of_its_acceleration():
    wave = quake(4, 7.5)
    assert np.abs(np.cumsum(wave.acceleration)).max() * wave.interval == pytest.approx(wave.pgv, rel=0.01)


def test_each_record_is_run_equally_often_over_the_whole_range():
    order, levels = scaling_plan(7, 200, 10, 400)
    assert np.bincount(order).tolist() == [29] * 7
    assert levels[[0, -1]] == pytest.approx([10, 400])
    assert levels[order == 3].min() < 12 < 350 < levels[order == 3].max()
