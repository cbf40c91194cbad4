"""The calculations of one run, each made once and shown as a stage of progress."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eqres_xl.building.losses import PmlRule, pml_at
from eqres_xl.building.scenario_pml import neighbours_in_rank
from eqres_xl.compute import Floats, Ints, Progress
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.inputs.buildings.pml import pml_rule
from eqres_xl.inputs.buildings.pml_warning_rules import explained_pml
from eqres_xl.jobs.portfolio.columns import MODES
from eqres_xl.jobs.portfolio.inputs import Inputs, own_hazard
from eqres_xl.portfolio.analysis import Risk, Sampling, annual_risk, default_samples, plan_for, scenario_risk
from eqres_xl.portfolio.estimates import Estimate
from eqres_xl.portfolio.expected import Expected, expected_losses
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.insurance import Cover, ceded_loss
from eqres_xl.portfolio.residuals import Residuals
from eqres_xl.portfolio.simulation import Simulator
from eqres_xl.portfolio.standalone import Standalone, standalone_losses
from eqres_xl.portfolio.treatments import Treatment, treated_risk, treated_simulator
from eqres_xl.running.job import Request
from eqres_xl.spec.building_constants import PML_CONFIDENCE
from eqres_xl.spec.standard_columns import AT_MOTION, IN_SCENARIO, ON_RISK_CURVE
from eqres_xl.spec.standard_constants import SCENARIO_SPREAD
from eqres_xl.spec.text import Text, Words

_CURVE_PERIODS = [*np.outer([10, 100, 1000], [10, 12, 15, 20, 25, 30, 40, 50, 60, 80]).ravel() / 10, 10_000]
_SIMULATING = Text("Simulating: {what}", "シミュレーション: {what}")
MODE_LABELS = {mode.key: mode.label for mode in MODES}


class ScenarioPml(NamedTuple):
    """The loss in a mixture of the earthquakes about the reference period's rank, and their main source."""

    loss: Estimate
    # That source's weightiest earthquake. None where those that cause loss are rarer than the period.
    event: int | None = None
    magnitude: float = np.nan  # the mean of that source's
    source_share: float = np.nan
    mean_loss: float = np.nan
    risk: Risk | None = None  # the draws of that mixture


class Study:
    def __init__(self, request: Request, inputs: Inputs) -> None:
        options = request.options
        self.request, self.inputs = request, inputs
        self.portfolio, self.shaking = inputs.portfolio, inputs.shaking
        self.definition = inputs.definition
        self.periods = np.array(list(dict.fromkeys(options["return_periods"])), dtype=float)
        self.reference: float = options["reference_period"]
        self.reference_rate = float(rate_of_return_period(self.reference))
        self.curve_periods = np.unique([*_CURVE_PERIODS, *self.periods, self.reference])
        self.curve_rates = rate_of_return_period(self.curve_periods)
        samples = options["samples"] or default_samples(self.portfolio.size)
        asked = rate_of_return_period([*self.periods, self.reference])
        self.sampling = Sampling(samples + samples % 2, options["seed"], asked)
        compare = options["correlation"] == "all"
        self.mode: str = "spatial" if compare else options["correlation"]
        self.modes = list(MODE_LABELS) if compare else [self.mode]

    def rows_of(self, periods: Floats | float) -> Ints:
        """Where these return periods are among the curve's."""
        return np.asarray(np.searchsorted(self.curve_periods, periods))

    def simulating(self, what: Words) -> Progress:
        return self.request.stage(_SIMULATING.format(what=what))

    @cached_property
    def law(self) -> SpatialCorrelation | None:
        measure = self.shaking.model.measure
        return SpatialCorrelation.of(measure, self.request.constants) if self.mode == "spatial" else None

    @cached_property
    def expected(self) -> Expected:
        progress = self.request.stage(Text("Mean losses", "平均損失の計算"))
        return expected_losses(self.portfolio, self.shaking, progress)

    @cached_property
    def standalone(self) -> Standalone:
        """At the curve's return periods."""
        progress = self.request.stage(Text("Single buildings' curves", "建物ごとのリスクカーブ"))
        return standalone_losses(
            self.portfolio.inventory, self.inputs.sites.hazard, self.curve_rates, progress
        )

    @cached_property
    def risks(self) -> dict[str, Risk]:
        return {mode: self._annual_risk(mode) for mode in self.modes}

    @cached_property
    def listed(self) -> Study:
        """That of every building listed: those held now, and then any that a treatment buys."""
        if self.inputs.with_purchases is None:
            return self
        return Study(self.request, self.inputs.with_purchases)

    @property
    def risk(self) -> Risk:
        return self.risks[self.mode]

    @cached_property
    def pmls(self) -> dict[str, ScenarioPml]:
        return {mode: self.scenario_pml(risk.simulator, self.expected) for mode, risk in self.risks.items()}

    @cached_property
    def tail_shares(self) -> tuple[Floats, Floats]:
        risk = self.risk
        return risk.building_shares(
            self.reference_rate, self.simulating(Text("shares of the tail", "テール寄与率"))
        )

    @cached_property
    def rule(self) -> PmlRule:
        return pml_rule(self.inputs.buildings, self.request.constants)

    @cached_property
    def motion(self) -> Floats:
        """At each building and the reference return period, as its loss model takes it."""
        return self.inputs.sites.hazard.level_at(self.reference_rate)

    @cached_property
    def own_pmls(self) -> Floats:
        """Each building's, by the report's definition."""
        if self.definition == AT_MOTION:
            return explained_pml(self.inputs.buildings, self.motion, self.rule)
        if self.definition == ON_RISK_CURVE:
            return self.standalone.loss[:, self.rows_of(self.reference)]
        size = self.portfolio.size
        rates = np.full(size, self.reference_rate)
        basis = self.inputs.sites.basis(self.definition, np.arange(size), rates, self.rule)
        return basis.pml(self.portfolio.inventory)

    def pml(self, risk: Risk, scenario: ScenarioPml, covers: Sequence[Cover] = ()) -> Estimate:
        """That of the portfolio that `risk` simulates, by the report's definition and net of the covers."""
        if self.definition == ON_RISK_CURVE:
            return risk.retained.loss_at(self.reference_rate)
        if self.definition == IN_SCENARIO:
            return scenario.loss
        portfolio = risk.simulator.portfolio
        study = self if portfolio.size == self.portfolio.size else self.listed
        held = np.flatnonzero(portfolio.inventory.total_cost > 0)
        own = np.zeros(portfolio.size)
        own[held] = pml_at(
            portfolio.inventory.take(held), study.motion_at(portfolio)[held], study.rule.take(held)
        )
        return Estimate(float(own.sum() - ceded_loss(covers, own[:, None])[0]))

    def pml_draws(self) -> tuple[Risk, float] | None:
        """The draws that the PML is read from, and the rate at which. None where it is a plain sum."""
        if self.definition == ON_RISK_CURVE:
            return self.risk, self.reference_rate
        scenario = self.pmls[self.mode].risk
        if self.definition == IN_SCENARIO and scenario is not None:
            return scenario, 1 - self.request.constants[PML_CONFIDENCE]
        return None

    @cached_property
    def unfitted_pml(self) -> float:
        """The portfolio's PML if no building were fitted to a reported one; NaN where none is."""
        fitted = np.flatnonzero(~np.isnan(self.inputs.buildings.fit.factor))
        if not len(fitted):
            return np.nan
        undone = Treatment(self.inputs.unfitted, fitted, fitted[:0], ())
        progress = self.simulating(Text("before fitting", "調整前"))
        expected, risk = treated_risk(self.risk, self.expected, undone, self.sampling, self.law, progress)
        return self.pml(risk, self.scenario_pml(risk.simulator, expected)).value

    def scenario_pml(
        self, simulator: Simulator, expected: Expected, covers: Sequence[Cover] = ()
    ) -> ScenarioPml:
        """Net of the covers."""
        constants, events = self.request.constants, self.shaking.events
        confidence, spread = constants[PML_CONFIDENCE], constants[SCENARIO_SPREAD]
        near = neighbours_in_rank(events.rate, expected.event_loss, self.reference_rate, spread)
        if near is None or not expected.event_loss[near.events].any():
            return ScenarioPml(Estimate(0.0))
        # One earthquake needs fewer draws than all of them do.
        sampling = self.sampling._replace(samples=max(self.sampling.samples // 4 * 2, 1000))
        progress = self.simulating(Text("scenario PML", "シナリオPML"))
        risk = scenario_risk(simulator, near.events, sampling, covers, progress, near.weight)
        sources = events.source[near.events]
        by_source = np.bincount(sources, near.weight)
        of_main = near.weight * (sources == by_source.argmax())
        return ScenarioPml(
            loss=risk.retained.loss_at(1 - confidence),
            event=int(near.events[of_main.argmax()]),
            magnitude=float(np.average(events.magnitude[near.events], weights=of_main)),
            source_share=float(by_source.max()),
            mean_loss=float(near.weight @ expected.event_loss[near.events]),
            risk=risk,
        )

    def motion_at(self, portfolio: Portfolio) -> Floats:
        """As `motion`, for the same buildings, of which some may have moved."""
        before = self.portfolio
        same_place = (portfolio.lat == before.lat) & (portfolio.lon == before.lon)
        motion = self.motion * portfolio.amplification / before.amplification
        if len(moved := np.flatnonzero(~same_place)):
            hazard = own_hazard(portfolio.take(moved), self.shaking, self.request)
            motion[moved] = hazard.level_at(self.reference_rate)
        return motion

    def _annual_risk(self, mode: str) -> Risk:
        """The draws also serve the buildings to buy, so that a purchase meets the very same earthquakes."""
        expected, simulator, also = self.expected, self._simulator(mode), None
        if self.inputs.with_purchases and mode == self.mode:
            none = np.zeros(0, dtype=np.int64)
            buying_all = Treatment(self.inputs.with_purchases.portfolio, none, none, ())
            means, larger = treated_simulator(simulator, expected, buying_all, self.law)
            also = plan_for(larger, means, self.sampling)
        return annual_risk(simulator, expected, self.sampling, self.simulating(MODE_LABELS[mode]), also)

    def _simulator(self, mode: str) -> Simulator:
        portfolio = self.portfolio
        if mode == "spatial":
            assert self.law
            split = self.shaking.model.split(self.request.constants)
            progress = self.request.stage(Text("Correlation between sites", "地点間の相関の計算"))
            residuals = Residuals.spatial(portfolio.vectors, split, self.law, progress)
        else:
            residuals = (Residuals.full if mode == "full" else Residuals.independent)(portfolio.size)
        return Simulator(portfolio, self.shaking, residuals)
