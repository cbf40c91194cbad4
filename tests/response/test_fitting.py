import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import optimize, stats

from eqres_xl.building.response.fitting import fit_state

PGV = np.geomspace(10, 400, 200)


def fit(pgv, reached, motion=None):
    motion = np.arange(len(pgv)) if motion is None else motion
    return fit_state(pgv, np.asarray(reached), motion, confidence=0.9, fewest=5, largest_log_std=3)


def test_two_levels_have_a_closed_form():
    result = fit(np.repeat([50.0, 200.0], 100), np.concatenate([np.arange(100) < 20, np.arange(100) < 90]))
    log_std = np.log(4) / (stats.norm.ppf(0.9) - stats.norm.ppf(0.2))
    assert (result.median, result.log_std) == pytest.approx(
        (50 * np.exp(-stats.norm.ppf(0.2) * log_std), log_std)
    )


def test_the_fit_is_the_maximum_of_the_likelihood():
    reached = np.random.default_rng(1).lognormal(np.log(80), 0.4, 200) <= PGV

    def cost(x):
        return -stats.bernoulli.logpmf(reached, stats.lognorm.cdf(PGV, x[1], scale=x[0])).sum()

    best = optimize.minimize(cost, [70, 0.6], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-12})
    result = fit(PGV, reached)
    assert (result.median, result.log_std) == pytest.approx(best.x, rel=1e-5)


@pytest.mark.parametrize("records", [200, 20, 7, 3])
def test_ninety_percent_intervals_cover_the_truth(records):
    random, motion = np.random.default_rng(records), np.arange(200) % records
    fits = [fit(PGV, random.lognormal(np.log(100), 0.3, records)[motion] <= PGV, motion) for _ in range(500)]
    fits = [result for result in fits if result.outcome == "fitted"]
    assert len(fits) > 480
    for truth, name in ((100, "median_interval"), (0.3, "log_std_interval")):
        low, high = np.transpose([getattr(result, name) for result in fits])
        assert 0.85 < np.mean((low < truth) & (truth < high)) < 0.96


@pytest.mark.parametrize(
    ("reached", "outcome"),
    [
        (PGV > 1000, "too_rare"),
        (np.arange(200) % 50 == 49, "too_rare"),
        (PGV > 10.5, "too_common"),
        (PGV > 100, "no_scatter"),
        (PGV < 100, "no_trend"),
        (np.arange(200) % 2 == 1, "no_trend"),
    ],
)
def test_what_cannot_be_fitted_says_why(reached, outcome):
    result = fit(PGV, reached)
    assert (result.outcome, result.reached) == (outcome, reached.sum())
    assert np.isnan(result.median)


def test_one_record_shows_no_scatter_even_if_its_response_weaves():
    assert fit(PGV, (PGV > 100) ^ (np.abs(PGV - 120) < 5), np.zeros(200, dtype=int)).outcome == "no_scatter"


@given(st.integers(0, 10**6), st.integers(10, 300), st.floats(0.005, 5), st.integers(2, 300))
def test_any_fit_is_finite_and_inside_its_intervals(seed, size, log_std, records):
    random = np.random.default_rng(seed)
    pgv = random.lognormal(4, 1, size)
    result = fit(pgv, random.lognormal(4, log_std, size) < pgv, np.arange(size) % records)
    if result.outcome == "fitted":
        assert 0 < result.median_interval[0] < result.median < result.median_interval[1] < np.inf
        assert 0 < result.log_std_interval[0] < result.log_std < result.log_std_interval[1] < np.inf
    else:
        assert np.isnan(result.log_std)
