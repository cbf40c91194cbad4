"""The risk of a portfolio: exact means, sampled curves, and single earthquakes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints, Progress, no_progress
from eqres_xl.portfolio.estimates import LossSample, Shares
from eqres_xl.portfolio.expected import Expected
from eqres_xl.portfolio.insurance import Cover
from eqres_xl.portfolio.plan import Draws, Plan, draw, even_plan, tail_plan, top_up
from eqres_xl.portfolio.simulation import Outcomes, Simulator

_FEWEST_SAMPLES, _MOST_SAMPLES, _BUILDING_DRAWS = 20_000, 100_000, 100_000_000
_HARMLESS = 1e-9  # of the worst event's mean loss; well above rounding, which differs between processors


def default_samples(buildings: int) -> int:
    """Return the default number of draws: 10⁸ / buildings, kept between 20,000 and 100,000.

    A large portfolio needs fewer, since its loss depends less on the luck of single buildings.
    """
    return int(np.clip(round(_BUILDING_DRAWS // buildings, -3), _FEWEST_SAMPLES, _MOST_SAMPLES))


class Sampling(NamedTuple):
    samples: int  # an even number
    seed: int
    rates: Floats  # the annual rates at which losses will be read


@dataclass(frozen=True)
class Risk:
    """Simulated earthquakes. Weights are annual rates, or probabilities where the earthquake is given."""

    simulator: Simulator
    draws: Draws
    outcomes: Outcomes
    plan: Plan | None = None  # that of the draws, where they stand for a year's earthquakes

    def sample(self, values: Floats) -> LossSample:
        return LossSample(self.draws.weight, values)

    @cached_property
    def loss(self) -> LossSample:
        return self.sample(self.outcomes.loss)

    @cached_property
    def business_loss(self) -> LossSample:
        return self.sample(self.outcomes.business_loss)

    @cached_property
    def total_loss(self) -> LossSample:
        return self.sample(self.outcomes.loss + self.outcomes.business_loss)

    @cached_property
    def ceded(self) -> LossSample:
        return self.sample(self.outcomes.ceded)

    @cached_property
    def retained(self) -> LossSample:
        return self.sample(np.maximum(self.outcomes.loss - self.outcomes.ceded, 0.0))

    @cached_property
    def ceded_business(self) -> LossSample:
        return self.sample(self.outcomes.ceded_business)

    @cached_property
    def retained_business(self) -> LossSample:
        return self.sample(np.maximum(self.outcomes.business_loss - self.outcomes.ceded_business, 0.0))

    @cached_property
    def retained_total(self) -> LossSample:
        """Damage and business loss in the same earthquake, net of insurance."""
        return self.sample(self.retained.loss + self.retained_business.loss)

    @cached_property
    def closed_days(self) -> LossSample:
        return self.sample(self.outcomes.closed_days)

    def building_shares(self, rate: float, progress: Progress = no_progress) -> tuple[Floats, Floats]:
        """Each building's share of the tail value at risk, and its standard error."""
        tail = self.loss.tail_weight(rate)
        return self.simulator.shares(self.draws, tail, progress).result()

    def source_shares(self, rate: float) -> tuple[Floats, Floats]:
        """Each source's share of the tail value at risk, and its standard error."""
        events = self.simulator.shaking.events
        terms = self.loss.tail_weight(rate) * self.outcomes.loss
        return Shares.by_group(terms, events.source[self.draws.event], len(events.names)).result()


def plan_for(simulator: Simulator, expected: Expected, sampling: Sampling) -> Plan:
    """Return the plan of draws for a year's earthquakes, which favours those that cause large losses."""
    loss_ratio = expected.event_loss / simulator.portfolio.total_cost
    # Leaving out harmless events also keeps the draws the same when more such events are in the set.
    harm = expected.event_loss + expected.event_business_loss
    rate = simulator.shaking.events.rate * (harm > _HARMLESS * harm.max())
    if not rate.any():
        rate = simulator.shaking.events.rate
    return tail_plan(rate, loss_ratio, simulator.residuals.between, sampling.samples, sampling.rates)


def annual_risk(
    simulator: Simulator,
    expected: Expected,
    sampling: Sampling,
    progress: Progress = no_progress,
    also: Plan | None = None,
) -> Risk:
    """Simulate the portfolio's losses, in million yen, in draws that each stand for an annual rate.

    The rate of exceeding a loss x is then ν(x) = Σ weight × [loss > x], summed over the draws.

    Args:
        expected: The exact mean losses, which guide the choice of draws.
        also: The plan of a larger portfolio, such as one with purchases, that must share these draws.
    """
    plan = plan_for(simulator, expected, sampling)
    draws = draw(plan, sampling.seed)
    if also is not None:
        draws, plan = top_up(draws, plan, also, [sampling.seed, 2])
    return Risk(simulator, draws, simulator.run(draws, (), progress), plan)


def scenario_risk(
    simulator: Simulator,
    events: Ints,
    sampling: Sampling,
    covers: Sequence[Cover] = (),
    progress: Progress = no_progress,
    weight: Floats | None = None,
) -> Risk:
    """Simulate the losses, in million yen, given that one of these events happens.

    The weights of the draws are probabilities, and sum to 1.

    Args:
        events: Positions in the simulator's event set, shape (k,).
        weight: How likely each is beside the others, shape (k,). By default it is the event's rate.
    """
    if weight is None:
        weight = simulator.shaking.events.rate[events]
    draws = draw(even_plan(weight / weight.sum(), sampling.samples), sampling.seed)
    draws = draws._replace(event=events[draws.event])
    return Risk(simulator, draws, simulator.run(draws, covers, progress))


def event_curve(event_rate: Floats, event_loss: Floats) -> tuple[Ints, Floats]:
    """Rank the events by mean loss, largest first. Return that order, and the annual rates summed along it.

    The arguments and both results have shape (events,).
    """
    order = np.argsort(-event_loss, kind="stable")
    return order, np.cumsum(event_rate[order])
