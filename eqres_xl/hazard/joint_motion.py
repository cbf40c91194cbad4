"""Draws of the motion at several sites in one earthquake, with the correlation between them."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtri

from eqres_xl.compute import Floats
from eqres_xl.hazard.conditional import Condition, Sites, residual_correlation
from eqres_xl.hazard.correlation import SpatialCorrelation
from eqres_xl.hazard.geometry import great_circle, unit_vectors
from eqres_xl.hazard.motion import motions, pack


def draw_motions(
    condition: Condition, sites: Sites, rho: Floats, between: float, within: SpatialCorrelation, draws: int
) -> Floats:
    """Draw ln surface motion, in the model's unit, with shape (draws, sites).

    It is ln amplification + ln median + σ ε. The residuals ε have the mean ρ ε₀ and the covariance R − ρ ρᵀ,
    where ε₀ is the primary site's residual and R the correlation between the sites. The same inputs always
    give the same draws.

    Args:
        rho: Each site's correlation with the primary site, shape (sites,). It is 0 in a scenario.
        between, within: As for `residual_correlation`.
    """
    distance = great_circle(sites.lat[:, None], sites.lon[:, None], sites.lat, sites.lon)
    covariance = residual_correlation(distance, between, within) - np.outer(rho, rho)
    # The symmetric root allows sites at one place, and does not depend on the eigenvectors' signs.
    variances, axes = np.linalg.eigh(covariance)
    root = axes * np.sqrt(np.maximum(variances, 0.0)) @ axes.T
    # Raw bits, because NumPy keeps those, and not its distributions, the same from release to release.
    bits = np.random.PCG64(1).random_raw((draws, len(rho)))
    normal = ndtri(((bits >> 12) + 0.5) * 2.0**-52)
    event = np.searchsorted(np.cumsum(condition.weight), (np.arange(draws) + 0.5) / draws)
    residual = np.outer(condition.epsilon[event], rho) + normal @ root
    packed = pack(condition.events, condition.model)
    ln_median, sigma = motions(packed, unit_vectors(sites.lat, sites.lon), event)
    return np.asarray(np.log(sites.amplification) + ln_median + sigma * residual)
