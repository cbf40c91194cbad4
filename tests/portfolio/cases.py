"""Invented portfolios, and plain reference calculations that share no code with the portfolio engine."""

import itertools

import numpy as np
from scipy.special import ndtr

from eqres_xl.building.inventory import Inventory
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.events import EventSet
from eqres_xl.hazard.geometry import great_circle
from eqres_xl.hazard.ground_motion import find_model
from eqres_xl.hazard.motion import motions
from eqres_xl.hazard.shaking import Shaking
from eqres_xl.portfolio.analysis import Sampling, annual_risk
from eqres_xl.portfolio.expected import expected_losses
from eqres_xl.portfolio.exposure import Portfolio
from eqres_xl.portfolio.residuals import Residuals
from eqres_xl.portfolio.simulation import Simulator
from eqres_xl.spec.constants import Constants

LAW = SpatialCorrelation(0.0837, 0.784)
SPLIT = (0.46 / np.hypot(0.46, 0.47), 0.47 / np.hypot(0.46, 0.47))
TOKYO = np.array([[35.68], [139.77]])
RATES = -np.log1p(-1 / np.array([100.0, 475.0, 2500.0]))
# Median, log deviation, loss ratio and downtime ratio. The structure's first two curves cross.
STATES = np.array(
    [
        [300, 0.6, 1.0, 1.0],
        [50, 0.4, 0.1, 0.0],
        [90, 0.8, 0.5, 0.5],
        [200, 0.6, 1.0, 1.0],
        [148, 0.9, 1.0, 0.0],
    ]
)


def portfolio_of(count, spread=0.3, seed=0):
    """Buildings around Tokyo, whose every loss is a whole number."""
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 9, (count, 5)) * np.array([1.0, 10.0, 3.0, 2.0, 0.0])
    inventory = Inventory(
        cost,
        rng.uniform(200, 400, count),
        rng.uniform(0.1, 1, count),
        np.tile(np.int32([0, 1, 4, 4, 4]), (count, 1)),
        np.tile(np.int8([1, 3, 1, 1, 0]), (count, 1)),
        rng.normal(0, 0.2, (count, 5)),
        np.tile([False, True, False, False, False], (count, 1)),
        np.log(STATES[:, 0]),
        STATES[:, 1].copy(),
        np.tile(STATES[:, [2]], 5),
        np.tile(STATES[:, [2]], 5),
        STATES[:, 3].copy(),
        np.zeros(len(STATES)),
    )
    lat, lon = TOKYO + rng.uniform(-spread, spread, (2, count))
    return Portfolio(inventory, lat, lon, rng.uniform(1, 2, count))


def shaking_of(count, model="si-midorikawa-pgv", **limits):
    rng = np.random.default_rng(1)
    magnitude = rng.uniform(5.5, 8.2, count)
    rate = 10 ** (-0.9 * magnitude)
    lat, lon = TOKYO + rng.uniform(-0.8, 0.8, (2, count))
    depth, kind = rng.uniform(8, 60, count), rng.integers(0, 3, count)
    events = EventSet.points(0.3 * rate / rate.sum(), lat, lon, depth, magnitude, kind, kind, ("a", "b", "c"))
    return Shaking(events, find_model(model, Constants()), **limits)


def simulator_of(portfolio, shaking, mode):
    if mode == "spatial":
        return Simulator(portfolio, shaking, Residuals.spatial(portfolio.vectors, SPLIT, LAW))
    return Simulator(portfolio, shaking, getattr(Residuals, mode)(portfolio.size))


def risk_of(portfolio, shaking, mode, samples=100_000, seed=1):
    simulator, expected = simulator_of(portfolio, shaking, mode), expected_losses(portfolio, shaking)
    return annual_risk(simulator, expected, Sampling(samples, seed, RATES))


def surface_motion(portfolio, shaking):
    ln_median, sigma = motions(shaking.packed, portfolio.vectors)
    return ln_median + np.log(portfolio.amplification), sigma


def state_chances(inventory, b, c, ln_motion):
    """The probability of no damage and of each state, with their loss and downtime ratios."""
    states = inventory.first[b, c] + np.arange(inventory.states[b, c])
    z = (ln_motion[..., None] - inventory.log_scale[b, c] - inventory.log_median[states]) / inventory.log_std[
        states
    ]
    exceedance = np.minimum.accumulate(ndtr(z), axis=-1)
    chances = -np.diff(exceedance, prepend=1.0, append=0.0)
    return chances, np.r_[0, inventory.loss_low[states, c]], np.r_[0, inventory.downtime_ratio[states]]


def branches(inventory, b, ln_motion):
    """Every branch of a building's event tree: its probability at each motion, loss and business loss."""
    parts = [state_chances(inventory, b, c, ln_motion) for c in range(5)]
    for path in itertools.product(*(range(len(part[1])) for part in parts)):
        chance = np.prod([part[0][..., s] for part, s in zip(parts, path, strict=True)], axis=0)
        ratio, days = (np.array([part[k][s] for part, s in zip(parts, path, strict=True)]) for k in (1, 2))
        loss = inventory.cost[b].sum() if ratio[0] == 1 else ratio @ inventory.cost[b]
        yield chance, loss, days.max() * inventory.construction_days[b] * inventory.daily_loss[b]


def quadrature(truncation=7.0, nodes=120):
    z, weight = np.polynomial.legendre.leggauss(nodes)
    weight = weight * np.exp(-0.5 * (truncation * z) ** 2)
    return truncation * z, weight / weight.sum()


def convolved(portfolio, shaking, mode):
    """The annual rate of each whole-number loss, by exact convolution."""
    z, weight = quadrature(min(shaking.truncation, 7.0))
    ln_median, sigma = surface_motion(portfolio, shaking)
    size = round(portfolio.total_cost) + 1
    transform = 1.0
    for b in range(portfolio.size):
        pmf = np.zeros((len(ln_median), len(z), size))
        for chance, loss, _ in branches(portfolio.inventory, b, ln_median[:, [b]] + sigma[:, [b]] * z):
            pmf[..., round(loss)] += chance
        if mode == "independent":
            pmf = (weight @ pmf)[:, None]
        transform = transform * np.fft.rfft(pmf)
    pmf = np.fft.irfft(transform, size)
    return shaking.events.rate @ (pmf[:, 0] if mode == "independent" else weight @ pmf)


def brute_force(portfolio, shaking, count):
    """Losses by draw and building, from plain Monte Carlo with the whole covariance matrix; and weights."""
    rng = np.random.default_rng(5)
    ln_median, sigma = surface_motion(portfolio, shaking)
    lat, lon, inventory = portfolio.lat, portfolio.lon, portfolio.inventory
    within = np.exp(-LAW.k * great_circle(lat[:, None], lon[:, None], lat, lon) ** LAW.delta)
    covariance = SPLIT[0] ** 2 + SPLIT[1] ** 2 * within
    event = np.arange(count) % len(ln_median)
    motion = ln_median[event] + sigma[event] * rng.multivariate_normal(0 * lat, covariance, count)
    loss = np.zeros_like(motion)
    for b in range(portfolio.size):
        ratios = []
        for c in range(5):
            chances, ratio, _ = state_chances(inventory, b, c, motion[:, b])
            ratios.append(ratio[(rng.random((count, 1)) > chances.cumsum(axis=1)[:, :-1]).sum(axis=1)])
        loss[:, b] = np.where(ratios[0] == 1, inventory.cost[b].sum(), inventory.cost[b] @ ratios)
    return loss, shaking.events.rate[event] / np.bincount(event)[event]
