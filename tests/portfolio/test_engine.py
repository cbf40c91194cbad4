"""The engine against exact convolution, quadrature and a plain simulation."""

import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import ndtr

from eqres_xl.building.scenario_pml import neighbours_in_rank
from eqres_xl.hazard.events import EventSet
from eqres_xl.portfolio.analysis import Sampling, annual_risk, scenario_risk
from eqres_xl.portfolio.estimates import LossSample
from eqres_xl.portfolio.expected import expected_losses
from eqres_xl.portfolio.insurance import Cover, ceded_loss
from eqres_xl.portfolio.treatments import Treatment, treated_risk
from tests.portfolio import cases
from tests.portfolio.cases import RATES, portfolio_of, risk_of, shaking_of, simulator_of

NONE = np.array([], dtype=np.int64)
LEVELS = np.array([0, 10, 30, 60, 100, 150])


def exceedance(rates):
    return rates[::-1].cumsum()[::-1] - rates


def means_by_quadrature(portfolio, shaking):
    """Shape (2, events, buildings): the mean physical and business loss."""
    z, weight = cases.quadrature(min(shaking.truncation, 7.0), 200)
    ln_median, sigma = cases.surface_motion(portfolio, shaking)
    means = np.zeros((2, *ln_median.shape))
    for b in range(portfolio.size):
        for chance, *losses in cases.branches(portfolio.inventory, b, ln_median[:, [b]] + sigma[:, [b]] * z):
            means[:, :, b] += np.outer(losses, chance @ weight)
    return means


@pytest.mark.parametrize(
    ("model", "limits"),
    [
        ("si-midorikawa-pgv", {}),
        ("annaka-pgv", {}),
        ("sadigh-pga", {}),
        ("si-midorikawa-pgv", {"truncation": 2.0}),
        ("si-midorikawa-pgv", {"truncation": 0.0}),
        ("si-midorikawa-pgv", {"max_distance": 60.0}),
    ],
)
def test_means_match_quadrature_over_the_event_tree(model, limits):
    portfolio, shaking = portfolio_of(3), shaking_of(60, model, **limits)
    loss, business = means_by_quadrature(portfolio, shaking)
    expected, rate = expected_losses(portfolio, shaking), shaking.events.rate
    assert expected.ael == pytest.approx(rate @ loss, rel=2e-3)
    assert expected.annual_business_loss == pytest.approx(rate @ business, rel=2e-3)
    tolerance = 0.01 if "truncation" in limits else 2e-3  # less scatter hides less of the interpolation
    assert expected.event_loss == pytest.approx(loss.sum(axis=1), rel=tolerance, abs=1e-4)
    assert expected.event_business_loss == pytest.approx(business.sum(axis=1), rel=tolerance, abs=1e-4)


@pytest.mark.parametrize("zeta", [0.001, 0.05, 0.4, 1.5])
def test_the_mean_of_one_state_is_the_closed_form(zeta):
    portfolio, shaking = portfolio_of(1), shaking_of(40)
    inventory = portfolio.inventory._replace(states=np.array([[0, 0, 1, 0, 0]]), log_std=np.full(5, zeta))
    ln_median, sigma = cases.surface_motion(portfolio, shaking)
    chance = ndtr((ln_median - inventory.log_scale[0, 2] - np.log(148)) / np.hypot(sigma, zeta))
    expected = expected_losses(portfolio._replace(inventory=inventory), shaking)
    assert expected.ael == pytest.approx(inventory.cost[0, 2] * shaking.events.rate @ chance, rel=0.01)


@pytest.mark.parametrize("truncation", [np.inf, 1.5])
@pytest.mark.parametrize("mode", ["independent", "full"])
def test_small_portfolios_match_exact_convolution(mode, truncation):
    portfolio, shaking = portfolio_of(4), shaking_of(30, truncation=truncation)
    exact = cases.convolved(portfolio, shaking, mode)
    above, sample = exceedance(exact), risk_of(portfolio, shaking, mode, 200_000).loss
    rates, errors = sample.rates_above(LEVELS)
    assert (abs(rates - above[LEVELS]) < 3.5 * errors).all()
    assert (errors < 0.06 * rates).all()
    for rate in RATES:
        loss, tail = np.argmax(above <= rate), sample.tail_value(rate)
        assert sample.loss_at(rate).value == pytest.approx(loss, rel=0.02, abs=1)
        exact_tail = loss + exact @ np.maximum(np.arange(len(exact)) - loss, 0) / rate
        assert tail.value == pytest.approx(exact_tail, abs=3.5 * tail.error)


@pytest.mark.slow
@pytest.mark.parametrize(("count", "draws"), [(5, 360_000), (60, 48_000)])
def test_spatial_correlation_matches_a_plain_simulation(count, draws):
    portfolio, shaking = portfolio_of(count, spread=0.15), shaking_of(12)
    portfolio.lat[1], portfolio.lon[1] = portfolio.lat[0], portfolio.lon[0]
    loss, weight = cases.brute_force(portfolio, shaking, draws)
    levels = portfolio.total_cost * np.array([0.02, 0.1, 0.2, 0.35, 0.5])
    terms = (weight * (loss.sum(axis=1) > levels[:, None])).reshape(len(levels), -1, 12)
    plain, plain_variance = terms.sum(axis=(1, 2)), terms.var(axis=1).sum(axis=1) * terms.shape[1]

    def worst_gap(risk):
        rates, errors = risk.loss.rates_above(levels)
        return max(abs(rates - plain) / np.sqrt(errors**2 + plain_variance))

    risk = risk_of(portfolio, shaking, "spatial")
    assert worst_gap(risk) < 3.5
    assert worst_gap(risk_of(portfolio, shaking, "independent")) > 7
    assert worst_gap(risk_of(portfolio, shaking, "full")) > 3.5
    in_tail = weight * (loss.sum(axis=1) > risk.loss.loss_at(RATES[1]).value)
    shares = in_tail @ loss / (in_tail @ loss).sum()
    assert risk.building_shares(RATES[1])[0] == pytest.approx(shares, abs=0.25 / count * 0.4)


def test_buildings_at_one_site_share_their_motion_unless_independent():
    portfolio, shaking = portfolio_of(4, spread=0.0), shaking_of(30)
    rates, errors = risk_of(portfolio, shaking, "spatial").loss.rates_above(LEVELS)
    assert (abs(rates - exceedance(cases.convolved(portfolio, shaking, "full"))[LEVELS]) < 3.5 * errors).all()


@pytest.mark.parametrize("mode", ["independent", "spatial", "full"])
def test_the_sampled_means_are_the_exact_ones_in_every_mode(mode):
    portfolio, shaking = portfolio_of(20), shaking_of(500)
    risk, expected = risk_of(portfolio, shaking, mode), expected_losses(portfolio, shaking)
    assert risk.draws.weight @ risk.outcomes.loss == pytest.approx(expected.ael.sum(), rel=0.02)
    business = expected.annual_business_loss.sum()
    assert risk.draws.weight @ risk.outcomes.business_loss == pytest.approx(business, rel=0.02)


@pytest.mark.parametrize("mode", ["independent", "spatial", "full"])
@pytest.mark.slow
def test_standard_errors_match_the_scatter_between_seeds(mode):
    portfolio, shaking = portfolio_of(8), shaking_of(300)
    portfolio.inventory.cost[:] *= np.random.default_rng(0).uniform(0.8, 1.2, (8, 5))
    simulator, expected = simulator_of(portfolio, shaking, mode), expected_losses(portfolio, shaking)
    moved = portfolio._replace(lat=portfolio.lat + 0.5 * (np.arange(8) == 2))
    treatment = Treatment(moved, NONE, np.array([2]), [Cover(np.arange(8), 40, 150, 0.8)])
    law = cases.LAW if mode == "spatial" else None
    rows = []
    for seed in range(100):
        sampling = Sampling(4000, seed, RATES)
        risk = annual_risk(simulator, expected, sampling)
        means, after = treated_risk(risk, expected, treatment, sampling, law)
        estimates = [
            *map(risk.loss.loss_at, RATES[1:]),
            risk.loss.tail_value(RATES[1]),
            risk.total_loss.loss_at(RATES[1]),
            risk.loss.loss_at(RATES[1]) - after.retained.loss_at(RATES[1]),
            after.ceded.mean_beside(after.loss, means.ael.sum()),
            scenario_risk(simulator, np.array([expected.event_loss.argmax()]), sampling).loss.loss_at(0.1),
        ]
        pairs = [risk.loss.rates_above([80]), risk.building_shares(RATES[1]), risk.source_shares(RATES[1])]
        rows.append([(e.value, e.error) for e in estimates] + [(v[0], error[0]) for v, error in pairs])
    values, errors = np.transpose(rows)
    ratio = values.std(axis=1, ddof=1) / np.sqrt(np.mean(errors**2, axis=1))
    assert ratio == pytest.approx(np.ones(len(ratio)), abs=0.25)


def test_standard_errors_cover_the_exact_loss_where_the_curve_moves_in_steps():
    portfolio, shaking = portfolio_of(2), shaking_of(30)
    above = exceedance(cases.convolved(portfolio, shaking, "independent"))
    simulator, expected = simulator_of(portfolio, shaking, "independent"), expected_losses(portfolio, shaking)
    misses = []
    for seed in range(60):
        sample = annual_risk(simulator, expected, Sampling(4000, seed, RATES)).loss
        for rate in np.geomspace(1e-2, 1e-4, 10):
            estimate = sample.loss_at(rate)
            misses.append(abs(estimate.value - np.argmax(above <= rate)) / max(estimate.error, 1e-9))
    assert np.mean(np.array(misses) > 2) < 0.12
    assert np.mean(np.array(misses) > 0.5) > 0.15


def test_the_tail_gets_far_more_than_its_share_of_the_draws():
    risk = risk_of(portfolio_of(30), shaking_of(2000), "spatial", 20_000)
    in_tail = risk.outcomes.loss > risk.loss.loss_at(RATES[1]).value
    assert in_tail.mean() > 0.2 > 20 * RATES[1] / 0.3


def test_a_seed_gives_the_same_bits_on_any_number_of_threads(monkeypatch):
    portfolio, shaking, results = portfolio_of(300), shaking_of(700), []
    for threads, seed in [("1", 1), ("2", 1), ("5", 1), ("1", 2)]:
        monkeypatch.setenv("EQRES_THREADS", threads)
        risk = risk_of(portfolio, shaking, "spatial", 4000, seed)
        parts = [*risk.outcomes, *risk.building_shares(RATES[1]), *expected_losses(portfolio, shaking)]
        results.append(np.concatenate(parts).tobytes())
    assert results[0] == results[1] == results[2] != results[3]


def test_rounding_in_the_means_does_not_change_the_draws():
    portfolio, shaking = portfolio_of(3), shaking_of(3000)
    simulator, expected = simulator_of(portfolio, shaking, "spatial"), expected_losses(portfolio, shaking)
    rng, drawn = np.random.default_rng(0), []
    ratio = np.repeat(10 ** rng.uniform(-16, -1, 1500), 2)  # with ties, as a regular grid of sources gives
    for noise in rng.normal(0, 1e-16, (2, 3000)):
        loss = portfolio.total_cost * np.where(ratio + noise > 1e-14, ratio + noise, 0.0)
        noisy = expected._replace(event_loss=loss, event_business_loss=0 * loss)
        drawn.append(annual_risk(simulator, noisy, Sampling(4000, 1, RATES)).draws)
    assert np.array_equal(drawn[0].event, drawn[1].event)
    assert drawn[0].weight == pytest.approx(drawn[1].weight, rel=1e-9)


def test_memory_does_not_grow_with_events_times_buildings(monkeypatch):
    monkeypatch.setenv("EQRES_THREADS", "1")
    portfolio, shaking = portfolio_of(1500), shaking_of(10_000, "annaka-pgv")
    risk_of(portfolio_of(2), shaking, "full", 10)
    tracemalloc.start()
    risk_of(portfolio, shaking, "full", 10_000).building_shares(RATES[1])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1500 * 10_000 * 8 / 6


def test_a_scenario_counts_damaged_and_closed_buildings():
    portfolio, shaking = portfolio_of(6), shaking_of(30)
    event = int(np.argmax(expected_losses(portfolio, shaking).event_loss))
    z, weight = cases.quadrature()
    ln_median, sigma = cases.surface_motion(portfolio, shaking)
    risk = scenario_risk(
        simulator_of(portfolio, shaking, "full"), np.array([event]), Sampling(100_000, 1, RATES)
    )
    for kind, counts in ((1, risk.outcomes.damaged), (2, risk.outcomes.closed)):
        pmf = np.ones((len(z), 1))
        for b in range(6):
            tree = cases.branches(portfolio.inventory, b, ln_median[event, b] + sigma[event, b] * z)
            hit = sum(branch[0] for branch in tree if branch[kind] > 0)[:, None]
            pmf = np.pad(pmf * (1 - hit), ((0, 0), (0, 1))) + np.pad(pmf * hit, ((0, 0), (1, 0)))
        assert np.bincount(counts.astype(int), risk.draws.weight, 7) == pytest.approx(weight @ pmf, abs=0.004)


def test_the_event_at_a_rate_is_where_the_rates_of_worse_events_reach_it():
    rate, loss = np.array([0.01, 0.001, 0.002, 0.1]), np.array([5.0, 50.0, 20.0, 1.0])
    found = [neighbours_in_rank(rate, loss, target, 0.001) for target in (0.0005, 0.001, 0.0021, 0.01, 0.2)]
    assert [near and near.events.tolist() for near in found] == [[1], [1, 2], [2], [0], None]
    assert found[1].weight == pytest.approx([0.5, 0.5])


def test_a_treatment_agrees_with_analysing_the_changed_portfolio_afresh():
    portfolio, near = portfolio_of(6), shaking_of(100)
    far = EventSet.points(0.004, 34.7, 135.5, 10, 7.2)
    shaking = replace(near, events=EventSet.joined([near.events, far]))
    after = portfolio.take(np.arange(6))
    after.lat[:2], after.lon[:2] = 34.7, 135.5
    after.inventory.log_scale[3] += 0.7
    treatment = Treatment(after, np.array([3]), np.array([0, 1]), ())
    before = risk_of(portfolio, shaking, "spatial")
    sampling = Sampling(100_000, 1, RATES)
    means, risk = treated_risk(before, expected_losses(portfolio, shaking), treatment, sampling, cases.LAW)
    for mine, fresh in zip(means, expected_losses(after, shaking), strict=True):
        assert mine == pytest.approx(fresh, abs=1e-9)
    rates, errors = risk.loss.rates_above(LEVELS)
    fresh, fresh_errors = risk_of(after, shaking, "spatial", seed=9).loss.rates_above(LEVELS)
    assert (abs(rates - fresh) < 3.5 * np.hypot(errors, fresh_errors)).all()
    assert (errors < 1.5 * fresh_errors).all()


def test_insurance_matches_exact_convolution():
    portfolio, shaking = portfolio_of(4), shaking_of(30)
    exact, expected = cases.convolved(portfolio, shaking, "full"), expected_losses(portfolio, shaking)
    paid = 0.75 * np.clip(np.arange(len(exact)) - 20, 0, 80)
    treatment = Treatment(portfolio, NONE, NONE, [Cover(np.arange(4), 20, 80, 0.75)])
    _, risk = treated_risk(
        risk_of(portfolio, shaking, "full"), expected, treatment, Sampling(0, 1, RATES), None
    )
    ceded = risk.ceded.mean_beside(risk.loss, expected.ael.sum())
    assert ceded.value == pytest.approx(exact @ paid, abs=3.5 * ceded.error)
    rate, error = risk.retained.rates_above(30)
    assert rate == pytest.approx(exact[np.arange(len(exact)) - paid > 30].sum(), abs=3.5 * error)


def test_covers_worked_by_hand():
    loss, both = np.array([[0.0, 30.0, 100.0], [5.0, 10.0, 300.0]]), np.arange(2)
    assert ceded_loss([Cover(both, 20)], loss) == pytest.approx([0, 20, 380])
    assert ceded_loss([Cover(both, 20, 100, 0.5)], loss) == pytest.approx([0, 10, 50])
    assert ceded_loss([Cover(both, 20, 100, 0.5, per_building=True)], loss) == pytest.approx([0, 5, 90])
    assert ceded_loss([Cover(both, 0, 30), Cover(both, 30, 70)], loss) == pytest.approx([5, 40, 100])
    assert ceded_loss([Cover(both), Cover(both[:1])], loss) == pytest.approx([5, 40, 400])


@settings(max_examples=100)
@given(
    st.lists(st.tuples(st.floats(1e-4, 1), st.integers(0, 6)), min_size=1, max_size=8),
    st.floats(1e-3, 3),
)
def test_quantiles_and_tails_follow_their_definitions(pairs, rate):
    weight, loss = np.array(pairs * 2, dtype=float).T
    sample = LossSample(weight, loss)
    smallest = next(x for x in range(7) if weight[loss > x].sum() <= rate * (1 + 1e-9))
    assert sample.loss_at(rate).value == smallest
    assert smallest <= sample.tail_value(rate).value <= loss.max() + 1e-6
    assert sample.tail_weight(rate) @ loss / rate == pytest.approx(sample.tail_value(rate).value)
