import numpy as np
import pytest
from scipy import stats

from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.geometry import great_circle, unit_vectors
from eqres_xl.portfolio.normals import fill_normals
from eqres_xl.portfolio.residuals import NEIGHBOURS, Residuals
from tests.portfolio.cases import LAW, SPLIT, portfolio_of

KEYS = np.random.PCG64(3).random_raw(200_000)


def wanted(lat, lon):
    return np.exp(-LAW.k * great_circle(lat[:, None], lon[:, None], lat, lon) ** LAW.delta)


def implied(residuals):
    """The within-event covariance that the weights produce."""
    system = np.eye(len(residuals.own))
    np.subtract.at(system, (np.arange(len(system))[:, None], residuals.neighbours), residuals.weights)
    factor = np.linalg.solve(system, np.diag(residuals.own))[residuals.site]
    return factor @ factor.T


def test_the_numbers_are_normal_and_unrelated():
    numbers = np.empty((12, len(KEYS)), np.float32)
    for position, row in enumerate(numbers):
        fill_normals(KEYS, position, row)
    assert stats.kstest(numbers.ravel(), "norm").pvalue > 0.01
    assert np.mean(abs(numbers) > 3.5) == pytest.approx(2 * stats.norm.sf(3.5), rel=0.1)
    for values in (numbers, abs(numbers)):
        assert np.corrcoef(values) == pytest.approx(np.eye(12), abs=0.01)


@pytest.mark.parametrize(
    ("count", "spread", "tolerance"),
    [(NEIGHBOURS + 1, 0.2, 1e-4), (800, 0.02, 0.015), (800, 0.3, 0.015), (800, 4, 0.015)],
)
def test_the_field_has_the_stated_correlation(count, spread, tolerance):
    portfolio = portfolio_of(count, spread)
    covariance, law = (
        implied(Residuals.spatial(portfolio.vectors, SPLIT, LAW)),
        wanted(portfolio.lat, portfolio.lon),
    )
    assert abs(covariance - law).max() < tolerance
    assert covariance.sum() == pytest.approx(law.sum(), rel=0.01)


def test_drawn_residuals_have_that_correlation_after_a_move_too():
    lat, lon = np.array([35.0, 35.0, 35.05, 35.3, 38.0]), np.array([139.0, 139.0, 139.0, 139.2, 141.0])
    common = np.random.default_rng(0).normal(size=len(KEYS))
    before = Residuals.spatial(unit_vectors(lat, lon), SPLIT, LAW)
    lat[[1, 4]], lon[[1, 4]] = [35.3, 35.1], [139.2, 139.1]
    after = before.moved(np.array([1, 4]), unit_vectors(lat[[1, 4]], lon[[1, 4]]), LAW)
    old, new = (each.at_sites(common, KEYS)[each.site] for each in (before, after))
    assert np.cov(new) == pytest.approx(SPLIT[0] ** 2 + SPLIT[1] ** 2 * wanted(lat, lon), abs=0.01)
    assert (old[0] == old[1]).all()
    assert (old[[0, 2, 3]] == new[[0, 2, 3]]).all()


@pytest.mark.parametrize(("k", "correlation"), [(1e-15, np.ones((60, 60))), (1000.0, np.eye(60))])
def test_the_extremes_of_the_law(k, correlation):
    residuals = Residuals.spatial(portfolio_of(60).vectors, SPLIT, SpatialCorrelation(k, 1.0))
    assert implied(residuals) == pytest.approx(correlation, abs=1e-5)
