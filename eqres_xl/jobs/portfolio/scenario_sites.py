"""Each building's shaking, loss and downtime in one earthquake, which is a scenario or was observed."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from eqres_xl.building.uncertain_motion import Consequences, consequences
from eqres_xl.compute import Floats
from eqres_xl.hazard.intensity import intensity_class, intensity_of_pgv, pgv_of_intensity
from eqres_xl.hazard.motion import motions, pack
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.inputs.earthquakes.scenario_choice import Scenario
from eqres_xl.inputs.observed.sites import Observation
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import fraction
from eqres_xl.portfolio.expected import expected_losses
from eqres_xl.spec import scenarios, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.intensity import CLASSES
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text, Words

_PAIRS = 1_000_000  # of events and buildings, held at once
_NODES = 12  # of the quadrature across a class of intensity
_NEEDS_PGV = Text(
    "An observed intensity gives PGV, but these buildings' fragilities are in PGA. Use curves in PGV.",
    "観測震度から求まるのは最大速度ですが、建物のフラジリティが最大加速度に対するものです。"
    "最大速度の曲線を指定してください。",
)


class SiteLosses(NamedTuple):
    """One earthquake, with an entry for each building. A building with no report has NaN."""

    name: Words
    pgv: Floats  # at the surface, in cm/s
    intensity: Floats
    loss: Floats  # the mean, in million yen
    downtime_days: Floats  # the mean
    basis: Sequence[str]  # where the intensity comes from, as a key of `scenarios.BASIS`
    low_loss: Floats  # at the ends of an observed class
    high_loss: Floats
    closure: Floats  # the chance of closing, where the intensity was observed


def in_scenario(study: Study, scenario: Scenario) -> SiteLosses:
    """Return each building's median motion in the scenario, and its mean loss and downtime."""
    portfolio = study.portfolio
    request = study.request
    blank = np.full(portfolio.size, np.nan)
    # At 1 a day, the business loss is the downtime. The rates sum to 1, so a year is one earthquake.
    by_the_day = portfolio._replace(
        inventory=portfolio.inventory._replace(daily_loss=np.ones(portfolio.size))
    )
    means = expected_losses(by_the_day, scenario.shaking, request.stage(scenarios.SCENARIO.label))
    pgv = blank
    if scenario.shaking.model.measure == "pgv":
        pgv = _median_motion(scenario.shaking, portfolio.vectors) * study.inputs.buildings.amplification
    return SiteLosses(
        name=scenario.name,
        pgv=pgv,
        intensity=np.maximum(intensity_of_pgv(pgv, request.constants), 0.0),
        loss=means.ael,
        downtime_days=means.annual_business_loss,
        basis=["scenario"] * portfolio.size,
        low_loss=blank,
        high_loss=blank,
        closure=blank,
    )


def _median_motion(shaking: Shaking, vectors: Floats) -> Floats:
    """Return the median motion on bedrock at sites given as unit vectors, of shape (3, sites).

    Of several ruptures, it is the mean of their medians, weighted by their chances. The cut-off distance
    limits only the losses: once an earthquake has happened it shakes every site, as it does in `bcp`.
    """
    packed = pack(shaking.events, shaking.model)
    chance = shaking.events.rate
    total = np.zeros(vectors.shape[1])
    step = max(_PAIRS // len(total), 1)
    for start in range(0, len(chance), step):
        rows = slice(start, start + step)
        ln_median, _ = motions(packed, vectors, rows)
        total += chance[rows] @ np.exp(ln_median)
    return total


def as_observed(study: Study, observation: Observation) -> SiteLosses:
    """Return each building's mean loss and downtime at its observed intensity.

    An observed motion is at the surface, so it takes no amplification and no factor for soft ground.
    """
    constants = study.request.constants
    inventory = study.portfolio.inventory
    if study.shaking.model.measure != "pgv":
        raise study.request.findings.fail(_NEEDS_PGV)
    low, high = np.array([(reading.low, reading.high) for reading in observation.readings]).T
    is_reported = ~np.isnan(low)

    def mean_over(position: Floats, weight: Floats) -> Consequences:
        """Average over these positions in each building's class, from 0 at its foot to 1 at its top."""
        intensity = np.nan_to_num(low[:, None] + np.outer(high - low, position))
        weights = np.tile(weight, (inventory.size, 1))
        means = consequences(inventory, pgv_of_intensity(intensity, constants), weights, np.zeros(len(low)))
        return Consequences._make(np.where(is_reported, values, np.nan) for values in means)

    # Every intensity in the class is equally likely. Gauss and Legendre's rule is for -1 to 1.
    nodes, weights = np.polynomial.legendre.leggauss(_NODES)
    mean = mean_over((nodes + 1) / 2, weights / 2)
    middle = (low + high) / 2
    return SiteLosses(
        name=observation.name,
        pgv=pgv_of_intensity(middle, constants),
        intensity=middle,
        loss=mean.loss,
        downtime_days=mean.downtime_days,
        basis=observation.basis,
        low_loss=mean_over(np.zeros(1), np.ones(1)).loss,
        high_loss=mean_over(np.ones(1), np.ones(1)).loss,
        closure=mean.outage,
    )


def site_table(study: Study, earthquakes: Sequence[SiteLosses]) -> ResultTable:
    """Return the earthquakes in turn, each with all the buildings in the order in which to inspect them."""
    columns: dict[Field, list[Any]] = {}
    for earthquake in earthquakes:
        for field, values in _ordered_columns(study, earthquake).items():
            columns.setdefault(field, []).extend(values)
    return ResultTable("site_losses", scenarios.SITE_LOSSES, columns, summary=())


def _ordered_columns(study: Study, earthquake: SiteLosses) -> dict[Field, list[Any]]:
    portfolio = study.portfolio
    table = study.inputs.buildings.table
    ratio = fraction(earthquake.loss, portfolio.inventory.total_cost)
    basis = np.array(earthquake.basis)
    # A silent station may be where the damage is worst, so those sites come first.
    urgency = np.where(basis == "awaited", np.inf, np.nan_to_num(ratio, nan=-1.0))
    order = np.argsort(-urgency, kind="stable")
    positions = intensity_class(earthquake.intensity)
    classes = [""] * portfolio.size
    for row in np.flatnonzero(~np.isnan(earthquake.intensity)):
        classes[row] = CLASSES[positions[row]].key
    columns: dict[Field, Any] = {
        scenarios.EARTHQUAKE: [earthquake.name] * portfolio.size,
        sites.ID: table.ids,
        scenarios.PGV: earthquake.pgv,
        scenarios.INTENSITY: earthquake.intensity,
        scenarios.MEAN_LOSS: earthquake.loss,
        scenarios.DOWNTIME_DAYS: earthquake.downtime_days,
        sites.NAME: table["name"],
        scenarios.RANK: np.where(basis == "unknown", np.nan, np.argsort(order) + 1),
        scenarios.INTENSITY_CLASS: classes,
        scenarios.BASIS: earthquake.basis,
        scenarios.MEAN_LOSS_RATIO: ratio,
        scenarios.BUSINESS_LOSS: earthquake.downtime_days * portfolio.inventory.daily_loss,
        scenarios.LOW_LOSS: earthquake.low_loss,
        scenarios.HIGH_LOSS: earthquake.high_loss,
        sites.LAT: portfolio.lat,
        sites.LON: portfolio.lon,
    }
    return {field: [values[row] for row in order.tolist()] for field, values in columns.items()}
