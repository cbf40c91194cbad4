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
from eqres_xl.inputs.buildings.pml_warning_rules import pml_with_warnings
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

# The return periods of the risk curve, in years: ten in each decade from 10 to 10,000.
_CURVE_PERIODS = [*np.outer([10, 100, 1000], [10, 12, 15, 20, 25, 30, 40, 50, 60, 80]).ravel() / 10, 10_000]
_SIMULATING = Text("Simulating: {what}", "シミュレーション: {what}")
_NO_ROWS = np.zeros(0, dtype=np.int64)
MODE_LABELS = {mode.key: mode.label for mode in MODES}


class ScenarioPml(NamedTuple):
    """The PML in the scenario earthquake, in million yen, and that earthquake's main source.

    The earthquakes are ranked by mean loss. The scenario is a mixture of those about the rank at which their
    summed rate reaches that of the reference return period.
    """

    loss: Estimate
    # The main source's weightiest earthquake. None where those that cause loss are rarer than the period.
    event: int | None = None
    magnitude: float = np.nan  # the mean of the main source's earthquakes in the mixture
    source_share: float = np.nan  # the main source's weight in the mixture
    mean_loss: float = np.nan
    risk: Risk | None = None  # the draws of that mixture


class Study:
    """One portfolio's calculations, each made when it is first read. Money is in million yen."""

    def __init__(self, request: Request, inputs: Inputs) -> None:
        options = request.options
        self.request = request
        self.inputs = inputs
        self.portfolio = inputs.portfolio
        self.shaking = inputs.shaking
        self.definition = inputs.definition

        # The return periods that the user asked for, in years. The risk curve has these among its own.
        self.periods = np.array(list(dict.fromkeys(options["return_periods"])), dtype=float)
        self.reference_period: float = options["reference_period"]
        self.reference_rate = float(rate_of_return_period(self.reference_period))
        self.curve_periods = np.unique([*_CURVE_PERIODS, *self.periods, self.reference_period])
        self.curve_rates = rate_of_return_period(self.curve_periods)

        samples = options["samples"] or default_samples(self.portfolio.size)
        asked_rates = rate_of_return_period([*self.periods, self.reference_period])
        self.sampling = Sampling(samples + samples % 2, options["seed"], asked_rates)

        # The mode of correlation that the report is of, and all the modes that are simulated.
        self.mode: str = options["correlation"]
        self.modes = [self.mode]
        if self.mode == "all":
            self.mode = "spatial"
            self.modes = list(MODE_LABELS)

    def rows_of(self, periods: Floats | float) -> Ints:
        """Return the rows of the risk curve that have these return periods."""
        return np.asarray(np.searchsorted(self.curve_periods, periods))

    def simulating(self, what: Words) -> Progress:
        """Begin a stage of progress for a simulation."""
        return self.request.stage(_SIMULATING.format(what=what))

    @cached_property
    def spatial_correlation(self) -> SpatialCorrelation | None:
        """How the correlation of motion falls with distance. None unless the mode is spatial."""
        if self.mode != "spatial":
            return None
        return SpatialCorrelation.of(self.shaking.model.measure, self.request.constants)

    @cached_property
    def expected(self) -> Expected:
        """The exact mean losses, by building and by earthquake."""
        progress = self.request.stage(Text("Mean losses", "平均損失の計算"))
        return expected_losses(self.portfolio, self.shaking, progress)

    @cached_property
    def standalone(self) -> Standalone:
        """Each building's own risk curve, at the return periods of `curve_periods`."""
        progress = self.request.stage(Text("Single buildings' curves", "建物ごとのリスクカーブ"))
        return standalone_losses(
            self.portfolio.inventory, self.inputs.sites.hazard, self.curve_rates, progress
        )

    @cached_property
    def risks(self) -> dict[str, Risk]:
        """The simulated earthquakes and their losses, by mode of correlation."""
        return {mode: self._annual_risk(mode) for mode in self.modes}

    @cached_property
    def listed(self) -> Study:
        """The study of every building listed: those held now, and then any that a treatment buys."""
        if self.inputs.with_purchases is None:
            return self
        return Study(self.request, self.inputs.with_purchases)

    @property
    def risk(self) -> Risk:
        """The simulated earthquakes and their losses, in the report's mode of correlation."""
        return self.risks[self.mode]

    @cached_property
    def scenario_pmls(self) -> dict[str, ScenarioPml]:
        """The PML in the scenario earthquake, by mode of correlation."""
        return {mode: self.scenario_pml(risk.simulator, self.expected) for mode, risk in self.risks.items()}

    @cached_property
    def tail_shares(self) -> tuple[Floats, Floats]:
        """Each building's share of the losses beyond the reference return period, and its standard error."""
        risk = self.risk  # simulated before the next stage of progress begins
        progress = self.simulating(Text("shares of the tail", "テール寄与率"))
        return risk.building_shares(self.reference_rate, progress)

    @property
    def has_business_loss(self) -> bool:
        return bool(self.portfolio.inventory.daily_loss.any())

    @property
    def probable_losses(self) -> Floats:
        """Each building's loss at the reference return period on its own risk curve, shape (buildings,)."""
        return self.standalone.loss[:, self.rows_of(self.reference_period)]

    @property
    def rule(self) -> PmlRule:
        return self.inputs.buildings.pml_rule

    @cached_property
    def motion(self) -> Floats:
        """Each building's motion at the reference return period, as its loss model takes it."""
        return self.inputs.sites.hazard.level_at(self.reference_rate)

    @cached_property
    def own_pmls(self) -> Floats:
        """Each building's own PML by the report's definition, shape (buildings,)."""
        if self.definition == AT_MOTION:
            return pml_with_warnings(self.inputs.buildings, self.motion, self.rule)
        if self.definition == ON_RISK_CURVE:
            return self.probable_losses
        size = self.portfolio.size
        rates = np.full(size, self.reference_rate)
        basis = self.inputs.sites.basis(self.definition, np.arange(size), rates, self.rule)
        return basis.pml(self.portfolio.inventory)

    @cached_property
    def portfolio_pml(self) -> Estimate:
        """The PML of the portfolio as it is, by the report's definition."""
        return self.pml(self.risk, self.scenario_pmls[self.mode])

    def pml(self, risk: Risk, scenario: ScenarioPml, covers: Sequence[Cover] = ()) -> Estimate:
        """Return the PML of the portfolio in `risk`, by the report's definition and net of the covers."""
        if self.definition == ON_RISK_CURVE:
            return risk.retained.loss_at(self.reference_rate)
        if self.definition == IN_SCENARIO:
            return scenario.loss
        portfolio = risk.simulator.portfolio
        study = self if portfolio.size == self.portfolio.size else self.listed
        held = np.flatnonzero(portfolio.inventory.total_cost > 0)
        motion = study.motion_at(portfolio)
        own_pmls = np.zeros(portfolio.size)
        own_pmls[held] = pml_at(portfolio.inventory.take(held), motion[held], study.rule.take(held))
        ceded = ceded_loss(covers, own_pmls[:, None])[0]
        return Estimate(float(own_pmls.sum() - ceded))

    def pml_draws(self) -> tuple[Risk, float] | None:
        """Return the draws that the PML is read from, and the rate of exceedance at which it is read.

        Return None where the PML is a plain sum over the buildings, or where there is no scenario earthquake.
        """
        if self.definition == ON_RISK_CURVE:
            return self.risk, self.reference_rate
        scenario = self.scenario_pmls[self.mode].risk
        if self.definition == IN_SCENARIO and scenario is not None:
            return scenario, 1 - self.request.constants[PML_CONFIDENCE]
        return None

    @cached_property
    def unfitted_pml(self) -> float:
        """The portfolio's PML if no building were fitted to a reported PML. NaN where none is fitted."""
        fitted = np.flatnonzero(~np.isnan(self.inputs.buildings.fit.factor))
        if not len(fitted):
            return np.nan
        undone = Treatment(self.inputs.unfitted, retrofitted=fitted, moved=_NO_ROWS, covers=())
        progress = self.simulating(Text("before fitting", "調整前"))
        expected, risk = treated_risk(
            self.risk, self.expected, undone, self.sampling, self.spatial_correlation, progress
        )
        return self.pml(risk, self.scenario_pml(risk.simulator, expected)).value

    def scenario_pml(
        self, simulator: Simulator, expected: Expected, covers: Sequence[Cover] = ()
    ) -> ScenarioPml:
        """Find the scenario earthquake of the simulator's portfolio, and its PML net of the covers."""
        events = self.shaking.events
        confidence = self.request.constants[PML_CONFIDENCE]
        spread = self.request.constants[SCENARIO_SPREAD]
        mixture = neighbours_in_rank(events.rate, expected.event_loss, self.reference_rate, spread)
        if mixture is None or not expected.event_loss[mixture.events].any():
            return ScenarioPml(Estimate(0.0))
        # One earthquake needs fewer draws than all of them do.
        sampling = self.sampling._replace(samples=max(self.sampling.samples // 4 * 2, 1000))
        progress = self.simulating(Text("scenario PML", "シナリオPML"))
        risk = scenario_risk(simulator, mixture.events, sampling, covers, progress, mixture.weight)
        sources = events.source[mixture.events]
        source_weight = np.bincount(sources, mixture.weight)
        main_weight = mixture.weight * (sources == source_weight.argmax())
        return ScenarioPml(
            loss=risk.retained.loss_at(1 - confidence),
            event=int(mixture.events[main_weight.argmax()]),
            magnitude=float(np.average(events.magnitude[mixture.events], weights=main_weight)),
            source_share=float(source_weight.max()),
            mean_loss=float(mixture.weight @ expected.event_loss[mixture.events]),
            risk=risk,
        )

    def motion_at(self, portfolio: Portfolio) -> Floats:
        """Return `motion` for the same buildings, of which some may have moved."""
        before = self.portfolio
        same_place = (portfolio.lat == before.lat) & (portfolio.lon == before.lon)
        motion = self.motion * portfolio.amplification / before.amplification
        moved = np.flatnonzero(~same_place)
        if len(moved):
            hazard = own_hazard(portfolio.take(moved), self.shaking, self.request)
            motion[moved] = hazard.level_at(self.reference_rate)
        return motion

    def _annual_risk(self, mode: str) -> Risk:
        """Simulate the earthquakes in one mode of correlation.

        The draws also serve the buildings to buy, so that a purchase meets the very same earthquakes.
        """
        expected = self.expected
        simulator = self._simulator(mode)
        purchase_plan = None
        if self.inputs.with_purchases and mode == self.mode:
            buying_all = Treatment(self.inputs.with_purchases.portfolio, _NO_ROWS, _NO_ROWS, ())
            means, larger = treated_simulator(simulator, expected, buying_all, self.spatial_correlation)
            purchase_plan = plan_for(larger, means, self.sampling)
        progress = self.simulating(MODE_LABELS[mode])
        return annual_risk(simulator, expected, self.sampling, progress, purchase_plan)

    def _simulator(self, mode: str) -> Simulator:
        portfolio = self.portfolio
        if mode == "spatial":
            assert self.spatial_correlation
            split = self.shaking.model.split(self.request.constants)
            progress = self.request.stage(Text("Correlation between sites", "地点間の相関の計算"))
            residuals = Residuals.spatial(portfolio.vectors, split, self.spatial_correlation, progress)
        elif mode == "full":
            residuals = Residuals.full(portfolio.size)
        else:
            residuals = Residuals.independent(portfolio.size)
        return Simulator(portfolio, self.shaking, residuals)
