"""Motions and hazard at a few sites, in plain numpy.

The kernels give the same numbers many times faster, but loading the compiler takes a second and its first
use many more, which a user with one site should not wait for.
"""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard import motion_layout as at
from eqres_xl.hazard.events import patch_rows
from eqres_xl.hazard.geometry import EARTH_RADIUS
from eqres_xl.hazard.motion_layout import NO_MOTION, Packed

MOST_PAIRS = 1_200_000  # of events and sites; past it, the kernels repay their loading
_HALVINGS = 32
_NUDGE = 1e-100  # gives a heading to a site right over a patch's centre, or opposite it


def _dot(vectors: Floats, site: Floats) -> Floats:
    """Of shape (3, n) with (3,). A matrix product would wake BLAS's threads, at a greater cost."""
    return np.asarray(np.einsum("in,i->n", vectors, site))


def arc(offset: Floats) -> Floats:
    """The distances over the surface, in km, for differences of unit vectors of shape (3, n)."""
    chord = np.sqrt(np.einsum("in,in->n", offset, offset))
    return np.asarray(2 * EARTH_RADIUS * np.arcsin(np.minimum(chord / 2, 1.0)))


def _patch_distances2(p: Floats, site: Floats) -> Floats:
    km = arc(p[at.CENTRE : at.CENTRE + 3] - site[:, None])
    along, across = _dot(p[at.ALONG : at.ALONG + 3], site), _dot(p[at.ACROSS : at.ACROSS + 3], site)
    along += _NUDGE
    stretch = km / np.sqrt(along**2 + across**2)
    along, across = along * stretch, across * stretch
    down_dip = across * p[at.COS_DIP] - p[at.DEPTH] * p[at.SIN_DIP]
    normal = across * p[at.SIN_DIP] + p[at.DEPTH] * p[at.COS_DIP]
    past_end = np.maximum(abs(along) - p[at.HALF_LENGTH], 0.0)
    past_edge = np.maximum(abs(down_dip) - p[at.HALF_WIDTH], 0.0)
    return np.asarray(past_end**2 + past_edge**2 + normal**2)


def trench_distance(trench: Floats, site: Floats) -> float:
    """From the site with this unit vector to the nearest point of the arcs; 0 where there are none."""
    if not len(trench):
        return 0.0
    start, ahead, end, past = (trench @ site).T
    abreast = (ahead >= 0) & (past <= 0)
    cosine = np.where(abreast, np.hypot(start, ahead), np.maximum(start, end)).max()
    return EARTH_RADIUS * math.acos(min(cosine, 1.0))


def _sigma(e: Floats, d: Floats) -> Floats:
    span = math.log(at.CRUSTAL_FAR_KM / at.CRUSTAL_NEAR_KM)
    nearness = np.log(at.CRUSTAL_FAR_KM / np.maximum(d, at.CRUSTAL_NEAR_KM)) / span
    pgv = e[at.V_SIZE] * np.exp(-e[at.V_DECAY] * d) / (d + e[at.V_NEAR])
    strength = np.clip((pgv - at.WEAK_PGV) / (at.STRONG_PGV - at.WEAK_PGV), 0.0, 1.0)
    return e[at.SIGMA] + np.where(
        e[at.V_SIZE] == 0, at.CRUSTAL_RISE * nearness, -at.SUBDUCTION_FALL * strength
    )


def site_row(packed: Packed, site: Floats) -> Floats:
    """Rows of D, ln median and sigma for every event, at the site with this unit vector."""
    e = packed.events
    squared = np.maximum(arc(e[at.X : at.Z + 1] - site[:, None]) - e[at.RADIUS], 0.0) ** 2
    finite = np.flatnonzero(np.diff(packed.patch_start))
    squared[finite] = np.minimum.reduceat(
        _patch_distances2(packed.patches.T, site), packed.patch_start[finite]
    )
    d = np.sqrt(squared + e[at.OFFSET2])
    level = np.minimum(
        e[at.LEVEL] + e[at.PER_TRENCH_KM] * trench_distance(packed.trench, site), e[at.CEILING]
    )
    ln_median = level - e[at.SPREADING] * np.log(d + e[at.NEAR]) - e[at.DECAY] * d
    sigma, near = e[at.SIGMA].copy(), d < e[at.REACH]
    sigma[near] = _sigma(e[:, near], d[near])
    return np.array([d, np.where(d <= e[at.CUT_OFF], ln_median, NO_MOTION), sigma])


def chance(z: Floats, tail: Floats) -> Floats:
    """That the residual exceeds z."""
    position = ((z - at.Z_FIRST) * at.Z_STEPS).clip(0.0, len(tail) - 2.0)
    k = position.astype(np.int64)
    below = tail[k]
    return np.asarray(below + (position - k) * (tail[k + 1] - below))


def within_reach(packed: Packed, site: Floats) -> Ints:
    """The events that the cut-off may not silence."""
    e = packed.events
    angle = (e[at.CUT_OFF] + e[at.RADIUS]) / EARTH_RADIUS
    # 1 - angle²/2 is never above the angle's cosine.
    close = _dot(e[at.X : at.Z + 1], site) >= 1 - 1e-12 - angle * angle / 2
    return np.flatnonzero(close)


def _terms(packed: Packed, rate: Floats, site: Floats, merge: bool) -> Floats:
    """Rows of rate, ln median and sigma."""
    rows = within_reach(packed, site)
    patch_start, patches = patch_rows(packed.patch_start, rows)
    near = Packed(
        packed.events.take(rows, axis=1), patch_start, packed.patches.take(patches, axis=0), packed.trench
    )
    _, ln_median, sigma = site_row(near, site)
    weight = rate[rows]
    felt = (ln_median != NO_MOTION) & (weight > 0)
    weight, ln_median, sigma = weight[felt], ln_median[felt], sigma[felt]
    if not merge or not len(weight):
        return np.array([weight, ln_median, np.maximum(sigma, 1e-12)])
    column = np.clip((ln_median - at.LN_FIRST) * at.LN_STEPS, 0, at.LN_BINS - 1).astype(np.int64)
    index = (sigma * at.SIGMA_STEPS).astype(np.int64) * at.LN_BINS + column
    index -= index.min()
    total = np.bincount(index, weight)
    used = np.flatnonzero(total > 0)
    means = (np.bincount(index, weight * value)[used] / total[used] for value in (ln_median, sigma))
    return np.array([total[used], *means])


def _rates(terms: Floats, tail: Floats, ln_levels: Floats) -> Floats:
    weight, ln_median, sigma = terms
    return np.asarray(np.einsum("ln,n->l", chance((ln_levels[:, None] - ln_median) / sigma, tail), weight))


def site_hazard(
    packed: Packed,
    rate: Floats,
    sites: Floats,
    tail: Floats,
    merge: bool,
    ln_levels: Floats,
    target_rates: Floats,
) -> tuple[Floats, Floats]:
    """As `exceedance_kernels.site_hazard`."""
    rates, levels = np.empty(ln_levels.shape), np.empty((len(sites), len(target_rates)))
    for j, site in enumerate(sites):
        terms = _terms(packed, rate, site, merge)
        rates[j] = _rates(terms, tail, ln_levels[j])
        low = np.full(len(target_rates), -at.LN_RANGE)
        for step in at.LN_RANGE / 2.0 ** np.arange(_HALVINGS if len(target_rates) else 0):
            low += step * (_rates(terms, tail, low + step) >= target_rates)
        levels[j] = np.where(low > -at.LN_RANGE, np.exp(low), 0.0)
    return rates, levels
