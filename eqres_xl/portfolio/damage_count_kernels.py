"""The number of damaged buildings given the common response, by inverting its characteristic function."""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats, kernel

CERTAIN = 8.3  # Φ(−8.3) is 5e-17: beyond it a building's fate is settled
# From this variance of the count up, so many terms give the series of `add_series` to rounding error.
SERIES_VARIANCE, SERIES_TERMS = 200.0, 32
_NEGLIGIBLE = 32.0  # terms under exp(−32), or 1e-14, are left out


@kernel()
def _window(total: float, mean: float, variance: float) -> tuple[int, int, Floats]:
    """The first and last count that can occur, and the frequencies θ that matter.

    Bernstein's inequality bounds the counts, and exp(−σ²(1 − cos θ)) bounds the characteristic function,
    so a few dozen frequencies are enough for any number of buildings.
    """
    reach = _NEGLIGIBLE / 3 + math.sqrt(_NEGLIGIBLE**2 / 9 + 2 * _NEGLIGIBLE * variance)
    first, last = int(max(mean - reach, 0.0)), int(min(mean + reach + 1, total))
    period = (last - first + 1) | 1
    terms = period // 2
    if 2 * variance > _NEGLIGIBLE:
        terms = min(terms, int(math.acos(1 - _NEGLIGIBLE / variance) * period / (2 * math.pi)) + 1)
    angles = np.empty(terms)
    for j in range(terms):
        angles[j] = 2 * math.pi * (j + 1) / period
    return first, last, angles


@kernel(fastmath=True)
def _invert(
    first: int, last: int, angles: Floats, real: Floats, imag: Floats, weight: float, pmf: Floats
) -> None:
    cos, sin = np.empty(len(angles)), np.empty(len(angles))
    for j in range(len(angles)):
        cos[j], sin[j] = math.cos(angles[j]), math.sin(angles[j])
        a, b = math.cos(angles[j] * first), -math.sin(angles[j] * first)
        real[j], imag[j] = real[j] * a - imag[j] * b, real[j] * b + imag[j] * a
    period = (last - first + 1) | 1
    for k in range(first, last + 1):
        series = 0.0
        for j in range(len(angles)):
            series += real[j]
            real[j], imag[j] = real[j] * cos[j] + imag[j] * sin[j], imag[j] * cos[j] - real[j] * sin[j]
        pmf[k] += weight * (1 + 2 * series) / period


@kernel(fastmath=True)
def _product(p: Floats, count: Floats, angles: Floats) -> tuple[Floats, Floats]:
    """The characteristic function, Π (1 − p + p e^iθ)^count."""
    size = -(-len(angles) // 8) * 8  # whole vector registers
    fall, sin, real, imag = np.zeros(size), np.zeros(size), np.ones(size), np.zeros(size)
    for j in range(len(angles)):
        fall[j], sin[j] = 2 * math.sin(angles[j] / 2) ** 2, math.sin(angles[j])
    for i in range(len(p)):
        chance = p[i]
        if count[i] < 16:
            for _ in range(int(count[i])):
                for j in range(size):
                    a, b = 1 - chance * fall[j], chance * sin[j]
                    real[j], imag[j] = real[j] * a - imag[j] * b, real[j] * b + imag[j] * a
            continue
        for j in range(len(angles)):
            modulus = math.exp(0.5 * count[i] * math.log1p(-2 * chance * (1 - chance) * fall[j]))
            phase = count[i] * math.atan2(chance * sin[j], 1 - chance * fall[j])
            a, b = modulus * math.cos(phase), modulus * math.sin(phase)
            real[j], imag[j] = real[j] * a - imag[j] * b, real[j] * b + imag[j] * a
    return real, imag


@kernel()
def add_products(
    offset: Floats, slope: Floats, count: Floats, nodes: Floats, weights: Floats, pmf: Floats
) -> None:
    """At the node z, each of `count[i]` buildings is damaged with probability Φ(offset[i] + slope[i] z)."""
    p, open_count = np.empty(len(count)), np.empty(len(count))
    for node in range(len(nodes)):
        undecided = 0
        damaged = total = mean = variance = 0.0
        for i in range(len(count)):
            x = offset[i] + slope[i] * nodes[node]
            if x >= CERTAIN:
                damaged += count[i]
            elif x > -CERTAIN:
                chance = 0.5 * math.erfc(-x * math.sqrt(0.5))
                p[undecided], open_count[undecided] = chance, count[i]
                undecided += 1
                total += count[i]
                mean += count[i] * chance
                variance += count[i] * chance * (1 - chance)
        first, last, angles = _window(total, mean, variance)
        real, imag = _product(p[:undecided], open_count[:undecided], angles)
        _invert(first, last, angles, real, imag, weights[node], pmf[int(damaged) :])


@kernel(fastmath=True)
def power_sums(offset: Floats, slope: Floats, count: Floats, nodes: Floats) -> Floats:
    """(node, m): Σ count (2p − 1)^(m + 1). Unlike the distribution, these vary slowly with the response."""
    sums = np.empty((len(nodes), SERIES_TERMS))
    lean, power = np.empty(len(count)), np.empty(len(count))
    for node in range(len(nodes)):
        for i in range(len(count)):
            lean[i], power[i] = math.erf((offset[i] + slope[i] * nodes[node]) * math.sqrt(0.5)), count[i]
        for m in range(SERIES_TERMS):
            total = 0.0
            for i in range(len(count)):
                power[i] *= lean[i]
                total += power[i]
            sums[node, m] = total
    return sums


@kernel()
def add_series(total: float, sums: Floats, weights: Floats, pmf: Floats) -> None:
    """The same from power sums, as 1 − p + p e^iθ = e^(iθ/2) cos(θ/2) (1 + i (2p − 1) tan(θ/2))."""
    for node in range(len(weights)):
        first, last, angles = _window(total, (total + sums[node, 0]) / 2, (total - sums[node, 1]) / 4)
        real, imag = np.empty(len(angles)), np.empty(len(angles))
        for j in range(len(angles)):
            tangent = math.tan(angles[j] / 2)
            series = 0j
            for m in range(SERIES_TERMS, 0, -1):
                series = 1j * tangent * (sums[node, m - 1] / m - series)
            modulus = math.exp(series.real - 0.5 * total * math.log1p(tangent**2))
            phase = series.imag + total * angles[j] / 2
            real[j], imag[j] = modulus * math.cos(phase), modulus * math.sin(phase)
        _invert(first, last, angles, real, imag, weights[node], pmf)
