"""Simulated motions by the stochastic point-source method (Boore 2003).

Windowed Gaussian noise is given the Fourier amplitudes of an omega-squared source, path and site.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from eqres_xl.building.response.motions import Motion, low_cut, peak_velocity
from eqres_xl.compute import Floats

INTERVAL = 0.01  # s
_MARGIN = 8.0  # s of quiet on either side, into which the filters spread
_FREE_SURFACE, _ONE_COMPONENT = 2.0, math.sqrt(0.5)
# The tables below are those of SMSIM's parameter file for active crustal regions.
# Path duration (s) against distance (km); the last point extends the final slope of 0.156 s/km.
_PATH_DURATION = ((0, 7, 45, 125, 175, 270, 1270), (0, 2.4, 8.4, 10.9, 17.4, 34.2, 190.2))
# Crustal amplification against frequency (Hz), for rock of Vs30 = 760 m/s.
_SITE_FREQUENCIES = np.geomspace(0.01, 80, 25)
_SITE_FACTORS = (
    *(1.00, 1.01, 1.02, 1.02, 1.04, 1.06, 1.09, 1.13, 1.18, 1.25, 1.32, 1.41, 1.51),
    *(1.64, 1.80, 1.99, 2.18, 2.38, 2.56, 2.75, 2.95, 3.17, 3.42, 3.68, 3.96),
)


@dataclass(frozen=True)
class Region:
    stress: float  # bar
    density: float  # g/cm³
    shear_speed: float  # km/s
    radiation: float
    spreading_distance: float  # km; amplitudes fall as 1/R up to it, and as 1/√R beyond
    quality: float  # Q at 1 Hz
    quality_exponent: float
    kappa: float  # s
    window_peak: float  # ε: when the envelope peaks, as a share of its length
    window_end: float  # η: its height at the end
    window_length: float  # over the duration of the motion
    low_cut: float  # Hz


def _moment(magnitude: float) -> float:
    """In dyne·cm."""
    return float(10 ** (1.5 * magnitude + 16.05))


def _corner(region: Region, magnitude: float) -> float:
    return float(4.906e6 * region.shear_speed * (region.stress / _moment(magnitude)) ** (1 / 3))


def _point_distance(magnitude: float, distance: float) -> float:
    """A point source stands for a fault when it is set back by a depth that grows with magnitude."""
    return math.hypot(distance, 10 ** min(-1.72 + 0.43 * magnitude, -0.405 + 0.235 * magnitude))


def duration(region: Region, magnitude: float, distance: float) -> float:
    path = np.interp(_point_distance(magnitude, distance), *_PATH_DURATION)
    return 1 / _corner(region, magnitude) + float(path)


def fourier_amplitude(region: Region, magnitude: float, distance: float, frequency: Floats) -> Floats:
    """Of one horizontal acceleration, in cm/s, at a distance in km from the rupture."""
    r = _point_distance(magnitude, distance)
    constant = region.radiation * _FREE_SURFACE * _ONE_COMPONENT * 1e-20
    constant /= 4 * math.pi * region.density * region.shear_speed**3
    source = constant * _moment(magnitude) / (1 + (frequency / _corner(region, magnitude)) ** 2)
    spreading = 1 / math.sqrt(r * min(r, region.spreading_distance))
    travel = r / (region.quality * frequency**region.quality_exponent * region.shear_speed)
    site = np.interp(np.log(frequency), np.log(_SITE_FREQUENCIES), np.log(_SITE_FACTORS))
    gain = np.exp(site - math.pi * frequency * (travel + region.kappa))
    return np.asarray((2 * math.pi * frequency) ** 2 * source * spreading * gain)


def envelope(region: Region, time: Floats) -> Floats:
    """Saragoni and Hart's window, for times as shares of its length. Its peak is 1."""
    peak = region.window_peak
    power = -peak * math.log(region.window_end) / (1 + peak * (math.log(peak) - 1))
    return np.asarray((time / peak * np.exp(1 - time / peak)) ** power)


def simulate(region: Region, magnitude: float, distance: float, random: np.random.Generator) -> Motion:
    length = math.ceil(region.window_length * duration(region, magnitude, distance) / INTERVAL)
    margin = round(_MARGIN / INTERVAL)
    size = 256 * math.ceil((length + 2 * margin) / 256)
    noise = np.zeros(size)
    noise[margin : margin + length] = random.standard_normal(length)
    noise[margin : margin + length] *= envelope(region, np.arange(1, length + 1) / length)
    frequency = np.fft.rfftfreq(size, INTERVAL).astype(float)
    # By Parseval's theorem, the norm of the noise is the root mean square of its spectrum.
    spectrum = np.fft.rfft(noise / (np.linalg.norm(noise) * INTERVAL)) * low_cut(frequency, region.low_cut)
    spectrum[1:] *= fourier_amplitude(region, magnitude, distance, frequency[1:])
    return Motion(INTERVAL, np.fft.irfft(spectrum, size), peak_velocity(spectrum, frequency, size))


@dataclass(frozen=True)
class Suite:
    """Seeded motions, made when asked for. Each has a stream of its own, so their order does not matter."""

    region: Region
    magnitude: Floats
    distance: Floats
    seed: int

    def __len__(self) -> int:
        return len(self.magnitude)

    def __getitem__(self, index: int) -> Motion:
        if index >= len(self):
            raise IndexError(index)
        random = np.random.default_rng([self.seed, 1, index])
        return simulate(self.region, self.magnitude[index], self.distance[index], random)


def draw_suite(
    region: Region, count: int, magnitudes: tuple[float, float], distances: tuple[float, float], seed: int
) -> Suite:
    """Draw `count` earthquakes within these ranges of moment magnitude and of distance in km.

    They form a Latin hypercube, even in magnitude and in the logarithm of distance. The weakest comes first,
    so that scaling them to rising levels changes each as little as it can.
    """
    random = np.random.default_rng([seed, 0])
    first, second = ((random.permutation(count) + 0.5) / count for _ in range(2))
    magnitude = magnitudes[0] + first * (magnitudes[1] - magnitudes[0])
    distance = distances[0] * (distances[1] / distances[0]) ** second
    order = np.argsort(
        [_mean_square_velocity(region, *pair) for pair in zip(magnitude, distance, strict=True)],
        kind="stable",
    )
    return Suite(region, magnitude[order], distance[order], seed)


def _mean_square_velocity(region: Region, magnitude: float, distance: float) -> float:
    """Up to a constant factor."""
    frequency = np.geomspace(region.low_cut, 10, 20)
    power = fourier_amplitude(region, magnitude, distance, frequency) ** 2 / frequency
    return float(power.sum()) / duration(region, magnitude, distance)
