import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from eqres_xl.hazard.catalog import Catalog, coverage
from eqres_xl.hazard.catalog_statistics import frequency_line, gutenberg_richter, mainshocks
from eqres_xl.hazard.extent import extent_of


def catalog(time, lat=35.0, magnitude=6.0, month=1):
    return Catalog(
        *np.broadcast_arrays(np.asarray(time, float), month, 1, lat, 139.0, 10.0, magnitude, 0, "")
    )


def test_the_line_is_least_squares_of_log_motion_on_log_rate():
    motions = np.random.default_rng(1).lognormal(2, 1, 200)
    line = frequency_line(motions, 50, 40)
    theirs = stats.linregress(np.log10(np.arange(1, 41) / 50), np.log10(sorted(motions, reverse=True)[:40]))
    assert line[:3] == pytest.approx((theirs.intercept, theirs.slope, theirs.rvalue**2))
    assert line.observed_at(1 / 50) == pytest.approx(motions.max())
    assert math.isnan(line.observed_at(1 / 51))


def test_equal_wild_or_too_few_motions_make_no_line():
    assert frequency_line(np.array([1, 1e-50, 1e-90]), 10, 5) is None
    assert frequency_line(np.ones(5), 10, 5) is None
    assert frequency_line(np.array([2.0, 1.0, 0.0]), 10, 5) is None


@pytest.mark.parametrize("b", [0.7, 1.0, 1.3])
@pytest.mark.parametrize("step", [0.1, 0.01, 1e-9])
def test_the_b_value_of_a_known_law_is_recovered(b, step):
    exact = 5 - step / 2 + np.random.default_rng(2).exponential(1 / (b * math.log(10)), 40_000)
    law = gutenberg_richter(step * np.rint(exact / step), 100, 5.0)
    assert law.b == pytest.approx(b, abs=3 * law.b_error)
    assert law.rate_at(5.0) == pytest.approx(400)


def test_aftershocks_lie_within_both_windows():
    """For magnitude 7 the windows are 71 km and 918 days; a degree of latitude is 111 km."""
    events = catalog(
        [2000, 2002.4, 2002.6, 2000.1, 2000.1, 1999.9], [35, 35, 35, 35.6, 35.7, 35], [7, 5, 5, 5, 5, 6]
    )
    assert mainshocks(events).tolist() == [True, False, True, False, True, False]


DENSE = np.arange(1950.01, 2000, 0.02)


def test_years_without_a_record_are_not_observed():
    covered = coverage(catalog(DENSE[(DENSE < 1970) | (DENSE > 1973)]), 1900, 2020, 10)
    assert (covered.start, covered.end, covered.gaps.tolist(), covered.years) == (
        1950,
        2000,
        [1970, 1971, 1972],
        47,
    )


def test_quiet_years_of_a_sparse_catalogue_are_observed():
    assert coverage(catalog([1903.5, 1923.5, 1950.5, 1995.5]), 1900, 1999, 10).years == 100


def test_a_catalogue_may_start_and_stop_in_mid_year():
    assert coverage(catalog(np.linspace(2020.5, 2022.5, 500)), None, None, 10).years == pytest.approx(2)
    assert coverage(catalog(np.repeat([2020.5, 2021.5], 250), month=0), None, None, 10).years == 2


@given(st.lists(st.floats(1900, 1999.99), min_size=1, max_size=40), st.integers(1, 30))
def test_every_earthquake_falls_in_the_time_observed(times, copies):
    events = catalog(np.repeat(times, copies))
    covered = coverage(events, None, None, 10)
    assert covered.years > 0
    assert covered.start <= events.time.min() <= events.time.max() <= covered.end
    assert not np.isin(events.year, covered.gaps).any()


def test_an_extent_crosses_the_date_line():
    assert extent_of([-15, -20, -18], [177, -175, 179]) == (-20, -15, 177, 185)


@given(st.lists(st.floats(0, 170), min_size=1, max_size=8), st.floats(-360, 360))
def test_an_extent_is_as_wide_wherever_it_lies(offsets, shift):
    lon = np.add(offsets, shift)
    extent = extent_of(np.zeros(len(lon)), lon)
    assert extent.east - extent.west == pytest.approx(np.ptp(offsets), abs=1e-9)
    assert extent.contains(0, lon).all()
