import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, special, stats

from eqres_xl.portfolio.damage_count import distribution, mean_correlation, quantile, standard_deviation


def both_damaged(p, rho):
    """For two like buildings, by Owen's T function."""
    return p - 2 * special.owens_t(special.ndtri(p), np.sqrt((1 - rho) / (1 + rho)))


def convolved(probabilities):
    pmf = np.ones(1)
    for p in probabilities:
        pmf = np.convolve(pmf, [1 - p, p])
    return pmf


@pytest.mark.parametrize("n", [1, 100, 100_000])
def test_the_three_closed_forms_of_figure_4(n):
    assert np.abs(distribution(0.5, 0, n) - stats.binom.pmf(np.arange(n + 1), n, 0.5)).max() < 1e-12
    assert np.abs(distribution(0.5, 0.5, n) * (n + 1) - 1).max() < 1e-8
    assert distribution(0.5, 1, n).tolist() == [0.5, *[0] * (n - 1), 0.5]


@pytest.mark.parametrize(("rho", "count"), [(0, 36), (0.1, 46), (0.3, 59), (0.5, 71), (0.7, 84), (1, 100)])
def test_the_counts_of_figure_5(rho, count):
    pmf = distribution(0.3, rho, 100)
    assert pmf @ np.arange(101) == pytest.approx(30, abs=1e-10)
    assert quantile(pmf, 0.9) == count


@pytest.mark.parametrize("rho", [1e-9, 0.01, 0.3, 0.9, 0.9999, 0.999999])
@pytest.mark.parametrize(("n", "p"), [(2, 0.3), (5000, 0.001), (100_000, 0.7)])
def test_variance_of_equal_buildings(n, p, rho):
    variance = n * p * (1 - p) + n * (n - 1) * (both_damaged(p, rho) - p * p)
    assert standard_deviation(distribution(p, rho, n)) ** 2 == pytest.approx(variance, rel=1e-6)


def test_different_buildings_against_adaptive_quadrature():
    random = np.random.default_rng(1)
    p, rho = random.uniform(0.02, 0.9, 25), random.uniform(0, 0.98, 25)

    def given_response(z):
        return stats.norm.pdf(z) * convolved(
            special.ndtr((special.ndtri(p) + np.sqrt(rho) * z) / np.sqrt(1 - rho))
        )

    expected = integrate.quad_vec(given_response, -9, 9, epsabs=1e-13, epsrel=0)[0]
    assert np.abs(distribution(p, rho) - expected).max() < 1e-11


def test_thousands_of_different_buildings_against_binomials():
    p, count, z = np.array([0.05, 0.3, 0.8]), np.array([1000, 1500, 500]), np.linspace(-7.5, 7.5, 601)
    expected = 0
    for response, weight in zip(z, stats.norm.pdf(z) * (z[1] - z[0]), strict=True):
        chances = special.ndtr((special.ndtri(p) + np.sqrt(0.3) * response) / np.sqrt(0.7))
        parts = [
            np.fft.rfft(stats.binom.pmf(np.arange(n + 1), n, c), 4096)
            for n, c in zip(count, chances, strict=True)
        ]
        expected = expected + weight * np.fft.irfft(np.prod(parts, axis=0))[:3001]
    all_different = np.repeat(p, count) + 1e-15 * np.arange(3000)
    for pmf in (distribution(p, 0.3, count), distribution(all_different, 0.3)):
        assert np.abs(pmf - expected).max() < 1e-11


@pytest.mark.slow
def test_a_hundred_thousand_different_buildings():
    # With probabilities Φ(t) for t normal, they act as equal buildings with more scatter of their own.
    n, rho, scatter = 100_000, 0.3, 0.5
    p = special.ndtr(-0.6 + scatter * special.ndtri((np.arange(n) + 0.5) / n))
    pmf = distribution(p, rho)
    assert pmf @ np.arange(n + 1) == pytest.approx(p.sum(), rel=1e-10)
    limit = n * special.ndtr(
        (-0.6 + np.sqrt(rho) * special.ndtri([0.1, 0.9])) / np.sqrt(1 - rho + scatter**2)
    )
    assert quantile(pmf, [0.1, 0.9]) == pytest.approx(limit, rel=3e-4)


def test_full_correlation_fails_buildings_in_order():
    assert distribution([0.1, 0.6, 0.3], 1, [1, 2, 1]) == pytest.approx([0.4, 0, 0.3, 0.2, 0.1])
    assert distribution([0.1, 0.6, 0.3], 0.9999, [1, 2, 1]) == pytest.approx(
        [0.4, 0, 0.3, 0.2, 0.1], abs=0.005
    )


def test_the_mean_correlation_is_over_pairs():
    assert mean_correlation(np.array([0.25, 0.64]), np.array([2, 1])) == pytest.approx((0.25 + 0.4 + 0.4) / 3)


CHANCES = st.floats(0, 1) | st.sampled_from([0.0, 1.0, 0.5])


@given(st.lists(st.tuples(CHANCES, st.integers(1, 400)), min_size=1, max_size=6), CHANCES)
def test_any_stock_keeps_its_mean_and_mirrors(rows, rho):
    p, count = np.transpose(rows)
    pmf = distribution(p, rho, count)
    assert pmf.min() >= 0
    assert pmf @ np.arange(len(pmf)) == pytest.approx(p @ count, abs=1e-7)
    assert np.abs(pmf[::-1] - distribution(1 - p, rho, count)).max() < 1e-9
    assert standard_deviation(pmf) ** 2 >= count @ (p * (1 - p)) - 1e-6


@given(st.lists(CHANCES, min_size=1, max_size=200))
def test_independent_buildings_match_convolution(p):
    assert np.abs(distribution(p, 0) - convolved(p)).max() < 1e-12
