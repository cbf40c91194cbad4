"""Each selected earthquake's motion at the site, and the frequency line through them, model by model."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.hazard.catalog import UNKNOWN_KIND
from eqres_xl.hazard.catalog_statistics import FrequencyLine, frequency_line, tail_count
from eqres_xl.hazard.curves import rate_of_return_period
from eqres_xl.hazard.ground_motion import Model, spectrum_models
from eqres_xl.jobs.catalog.options import (
    CRUSTAL_DEPTH,
    DEPTH_CAP,
    GREATEST_PGA,
    GREATEST_PGD,
    GREATEST_PGV,
    INTERPLATE_DEPTH,
    LEAST_FIT_COUNT,
    STEEPEST_SLOPE,
    UNKNOWN_DEPTH,
    YEARLY,
)
from eqres_xl.jobs.catalog.selection import Selection
from eqres_xl.running.job import Request
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground_motion import CRUSTAL, INTERPLATE, INTRAPLATE, MEASURES
from eqres_xl.spec.text import Text

_LARGEST_MOTION = 1e7  # beyond this an equation has gone astray, and no line is fitted
_RESONANCE = 2.5  # a 5%-damped response spectrum's plateau over the peak motion; assumed
EXTRAPOLATION_LIMIT = 10  # see `Estimate.is_unfounded`
_NO_LINE = Text(
    "No line can be fitted with {model}: the strongest motions are all equal, or of no sensible size. "
    "Check the equation and the radius, and look for repeated rows or an epicentre right at the site.",
    "{model} では回帰線を引けません。上位の地震動がすべて同じ値か、現実的でない大きさです。"
    "式の係数と対象半径、カタログに重複行や評価地点と同じ位置の震央がないかを確認してください。",
)


class Sources(NamedTuple):
    """The earthquakes as `Model.median` takes them."""

    magnitude: Floats
    epicentral: Floats  # km
    depth: Floats  # km
    kind: Ints


class Estimate(NamedTuple):
    """One equation's motions and their frequency line. Motions are in its unit, and rates are annual."""

    model: Model
    motions: Floats  # one for each selected earthquake
    line: FrequencyLine
    greatest: float  # the motion past which a value is physically impossible

    @property
    def measure(self) -> Field:
        return MEASURES[self.model.measure]

    def motion_at(self, rates: Floats) -> Floats:
        """Read the line at these rates. The result is NaN where it is impossible or unfounded."""
        withheld = self.is_impossible(rates) | self.is_unfounded(rates)
        return np.where(withheld, np.nan, self.line.motion_at(rates))

    def observed_at(self, rates: Floats) -> Floats:
        """Read the earthquakes' own points at these rates. The result is NaN where it is impossible."""
        observed = self.line.observed_at(rates)
        return np.where(observed > self.greatest, np.nan, observed)

    def is_impossible(self, rates: Floats) -> Mask:
        return self.line.motion_at(rates) > self.greatest

    def is_unfounded(self, rates: Floats) -> Mask:
        """Mark the rates that lie too far past the record for the line to mean anything.

        Such a return period is over 10 times the years observed. In addition, either the record is under
        10 years long, or the line has passed 10 times the strongest motion in it.
        """
        rarest = self.line.rates[0]
        far_past_record = rates < rarest / EXTRAPOLATION_LIMIT
        short_record = rarest > 1 / EXTRAPOLATION_LIMIT
        runaway = self.line.motion_at(rates) > EXTRAPOLATION_LIMIT * self.line.ranked[0]
        return np.asarray(far_past_record & (runaway | short_record))

    @property
    def strongest_first(self) -> Ints:
        return np.argsort(-self.motions, kind="stable")


@dataclass(frozen=True)
class Analysis:
    selection: Selection
    sources: Sources
    return_periods: Floats
    estimates: Sequence[Estimate]  # the first is the main result
    spectral: Sequence[Estimate]  # by rising period

    @cached_property
    def rates(self) -> Floats:
        return rate_of_return_period(self.return_periods)

    @cached_property
    def periods(self) -> Floats:
        return np.array([estimate.model.period for estimate in self.spectral])

    @cached_property
    def spectra(self) -> Floats:
        """Spectral acceleration in cm/s², of shape (return periods, periods)."""
        columns = [estimate.motion_at(self.rates) for estimate in self.spectral]
        return np.reshape(columns, (len(columns), len(self.rates))).T


def analyse(selection: Selection, models: Sequence[Model], request: Request) -> Analysis:
    """Fit a frequency line for each model, and for each period of the response spectrum.

    A model with no line raises InputError. A period with none is left out of the spectrum.
    """
    constants = request.constants
    needs_kind = any(any(model.kind_terms) for model in models)
    sources = _sources(selection, needs_kind, request)
    count, steepest = _fit_rule(selection, request)

    def fit(model: Model) -> Estimate | None:
        with np.errstate(over="ignore"):
            medians = _medians(model, sources, constants)
            motions = medians * _site_factor(model, request.options["avs30"], constants)
        if not motions.max() < _LARGEST_MOTION:  # written so that NaN fails too
            return None
        line = frequency_line(motions, selection.coverage.years, count, steepest)
        if not line:
            return None
        return Estimate(model, motions, line, _greatest_motion(model, constants))

    estimates = []
    for model in models:
        estimate = fit(model)
        if estimate:
            estimates.append(estimate)
        else:
            request.findings.error(_NO_LINE.format(model=model.name))
    request.findings.check()
    spectral = [estimate for estimate in map(fit, spectrum_models()) if estimate]
    return_periods = np.array(request.options["return_periods"], dtype=float)
    return Analysis(selection, sources, return_periods, estimates, spectral)


def _fit_rule(selection: Selection, request: Request) -> tuple[int, float]:
    """Return how many of the strongest motions to fit, and the steepest slope allowed."""
    if request.options["fit_count"]:
        return int(request.options["fit_count"]), math.inf
    one_a_year = max(round(selection.coverage.years), LEAST_FIT_COUNT)
    if request.options["fit"] == YEARLY:
        return one_a_year, math.inf
    return min(tail_count(len(selection.events)), one_a_year), request.constants[STEEPEST_SLOPE]


def _greatest_motion(model: Model, constants: Constants) -> float:
    """Return the greatest motion that is physically possible, in the model's unit.

    A spectrum is bounded by acceleration at short periods, and by velocity at long ones.
    """
    peaks = {"pgv": GREATEST_PGV, "pga": GREATEST_PGA, "pgd": GREATEST_PGD}
    if model.measure in peaks:
        return constants[peaks[model.measure]]
    acceleration = constants[GREATEST_PGA]
    if model.period:
        acceleration = min(acceleration, constants[GREATEST_PGV] * math.tau / model.period)
    return _RESONANCE * acceleration


def _sources(selection: Selection, needs_kind: bool, request: Request) -> Sources:
    """Fill in missing depths and types of earthquake, and convert the magnitudes as the user asked."""
    constants = request.constants
    events = selection.events
    depth = events.depth
    kind = events.kind
    if np.isnan(depth).any():
        depth = np.where(np.isnan(depth), constants[UNKNOWN_DEPTH], depth)
    if needs_kind and (kind == UNKNOWN_KIND).any():
        shallow_enough = [depth <= constants[CRUSTAL_DEPTH], depth <= constants[INTERPLATE_DEPTH]]
        kind_by_depth = np.select(shallow_enough, [CRUSTAL, INTERPLATE], INTRAPLATE)
        kind = np.where(kind == UNKNOWN_KIND, kind_by_depth, kind)
    slope, offset = request.options["magnitude_conversion"] or (1.0, 0.0)
    return Sources(slope * events.magnitude + offset, selection.distance, depth, kind)


def _medians(model: Model, sources: Sources, constants: Constants) -> Floats:
    """Return each earthquake's median motion at the site.

    One deeper than the depth cap is lifted to it, and moved away so that its distance stays the same.
    """
    magnitude, epicentral, depth, kind = sources
    if model.equation.depth:
        lifted = np.minimum(depth, constants[DEPTH_CAP])
        weight = model.depth_weight + float(model.point_distance(0.0, 1.0))
        epicentral = np.sqrt(epicentral**2 + weight * (depth**2 - lifted**2))
        depth = lifted
    return model.median(magnitude, epicentral, depth, kind)


def _site_factor(model: Model, avs30: float | None, constants: Constants) -> float:
    """Return the model's amplification for the site, or 1 with no AVS30 or no rule for it."""
    if not avs30 or not model.site_term:
        return 1.0
    return float(model.site_term(np.array([avs30]), constants)[0])
