"""Sales, purchases, marginal effects and policies in the engine."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eqres_xl.portfolio.analysis import Sampling, annual_risk, plan_for
from eqres_xl.portfolio.expected import expected_losses
from eqres_xl.portfolio.insurance import Cover, payments
from eqres_xl.portfolio.marginal import marginal_losses
from eqres_xl.portfolio.treatments import Treatment, treated_risk, treated_simulator
from tests.portfolio.cases import LAW, RATES, portfolio_of, risk_of, shaking_of, simulator_of

NONE = np.zeros(0, dtype=np.int64)
MODES = ["independent", "spatial", "full"]
SHAKING = shaking_of(40)


def traded(listed, now, after, mode, samples=2000, seed=1):
    """The risk of the first `now` buildings, and the means and risk of those marked in `after`."""
    held, law = listed.take(np.arange(now)), LAW if mode == "spatial" else None
    simulator, expected = simulator_of(held, SHAKING, mode), expected_losses(held, SHAKING)
    sampling = Sampling(samples, seed, RATES)
    means, larger = treated_simulator(simulator, expected, Treatment(listed, NONE, NONE, ()), law)
    before = annual_risk(simulator, expected, sampling, also=plan_for(larger, means, sampling))
    trade = Treatment(listed.holding(after), NONE, NONE, (), np.flatnonzero(~after[:now]))
    return before, *treated_risk(before, expected, trade, sampling, law)


@settings(max_examples=15, deadline=None, derandomize=True)
@given(st.sampled_from(MODES), st.integers(0, 1000), st.sets(st.integers(0, 4), min_size=1, max_size=4))
def test_a_sale_never_raises_and_a_purchase_never_lowers_the_loss_in_any_draw(mode, seed, chosen):
    listed, rows = portfolio_of(10, seed=seed), np.arange(10)
    before, _, sold = traded(listed, 5, (rows < 5) & ~np.isin(rows, list(chosen)), mode, seed=seed)
    _, _, bought = traded(listed, 5, (rows < 5) | np.isin(rows - 5, list(chosen)), mode, seed=seed)
    for less, more in ((sold, before), (before, bought)):
        assert np.array_equal(less.draws.weight, more.draws.weight)
        assert (np.array(less.outcomes) <= np.array(more.outcomes)).all()
        assert less.outcomes.loss.sum() < more.outcomes.loss.sum()
        assert (less.loss.losses_at(RATES) <= more.loss.losses_at(RATES)).all()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kept", [[0, 2, 3], [0, 1, 2, 3, 4, 6]], ids=["sale", "purchase"])
def test_a_trade_agrees_with_a_run_of_the_list_that_it_leaves(mode, kept):
    listed = portfolio_of(7)
    _, means, risk = traded(listed, 5, np.isin(np.arange(7), kept), mode, samples=40_000)
    left = listed.take(np.array(kept))
    assert means.event_loss == pytest.approx(expected_losses(left, SHAKING).event_loss, abs=1e-9)
    fresh = risk_of(left, SHAKING, mode, samples=40_000, seed=9)
    for name, levels in (("loss", [10, 40, 100]), ("business_loss", [30, 150]), ("closed_days", [100, 250])):
        rates, errors = getattr(risk, name).rates_above(levels)
        fresh_rates, fresh_errors = getattr(fresh, name).rates_above(levels)
        assert (abs(rates - fresh_rates) < 3.5 * np.hypot(errors, fresh_errors)).all()


def test_each_marginal_effect_is_that_of_selling_the_building():
    portfolio = portfolio_of(5)
    portfolio.inventory.cost[0] *= 50.3  # without it, the loss lies far below the draws that are tried first
    risk, expected = risk_of(portfolio, SHAKING, "spatial", 10_000), expected_losses(portfolio, SHAKING)
    for row, effect in enumerate(marginal_losses(risk, RATES[1])):
        sale = Treatment(portfolio.holding(np.arange(5) != row), NONE, NONE, (), np.array([row]))
        _, after = treated_risk(risk, expected, sale, Sampling(10_000, 1, RATES), LAW)
        fall = risk.loss.loss_at(RATES[1]) - after.loss.loss_at(RATES[1])
        assert (effect.value, effect.error) == pytest.approx((fall.value, fall.error), abs=1e-6)


def test_the_downtime_gives_the_business_loss():
    portfolio = portfolio_of(4)
    risk = risk_of(portfolio, SHAKING, "spatial", 2000)
    days = risk.simulator.losses(risk.draws).days
    assert days.any()
    assert portfolio.inventory.daily_loss @ days == pytest.approx(risk.outcomes.business_loss)
    assert np.array_equal(days.max(axis=0), risk.outcomes.closed_days)


def test_cover_for_business_loss_worked_by_hand():
    damage, profit, both = np.array([[10.0], [30.0]]), np.array([[0.0], [160.0]]), np.arange(2)

    def paid(*terms, **more):
        return np.ravel(payments([Cover(both, *terms, **more)], damage, profit)).tolist()

    assert paid(20) == pytest.approx([20, 0])
    assert paid(20, for_damage=False, for_profit=True) == pytest.approx([0, 140])
    assert paid(20, 100, for_profit=True) == pytest.approx([20, 80])
    assert paid(np.array([[4.0], [25.0]]), per_building=True) == pytest.approx([11, 0])
