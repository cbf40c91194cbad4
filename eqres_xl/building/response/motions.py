"""Ground motions, their peak velocity, and the levels to which they are scaled."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints

_FILTER_ORDER = 4


@dataclass(frozen=True)
class Motion:
    interval: float  # s
    acceleration: Floats  # cm/s²
    pgv: float  # cm/s

    @property
    def pga(self) -> float:
        return float(np.abs(self.acceleration).max())


def low_cut(frequency: Floats, corner: float) -> Floats:
    """The gain of a Butterworth filter run forward and backward."""
    power = (frequency / corner) ** (2 * _FILTER_ORDER)
    return np.asarray(power / (1 + power))


def peak_velocity(spectrum: NDArray[np.complex128], frequency: Floats, size: int) -> float:
    """From the real FFT of an acceleration of `size` samples."""
    integral = np.zeros(len(spectrum), dtype=complex)
    integral[1:] = spectrum[1:] / (2j * math.pi * frequency[1:])
    return float(np.abs(np.fft.irfft(integral, size)).max())


def recorded(interval: float, acceleration: Floats, corner: float) -> Motion:
    """Return a record as a motion. `acceleration` is in cm/s², sampled every `interval` s.

    The record itself is not filtered. Only its PGV is taken after a low cut at `corner` Hz, since a slight
    offset would swamp the integral.
    """
    padding = min(math.ceil(1.5 * _FILTER_ORDER / corner / interval), 1 << 20)
    size = 1 << (len(acceleration) + padding).bit_length()
    frequency = np.fft.rfftfreq(size, interval).astype(float)
    spectrum = np.fft.rfft(acceleration - acceleration.mean(), size) * low_cut(frequency, corner)
    return Motion(interval, acceleration, peak_velocity(spectrum, frequency, size))


def scaling_plan(motions: int, runs: int, lowest: float, highest: float) -> tuple[Ints, Floats]:
    """Return each run's motion, and its PGV from `lowest` to `highest` cm/s. Both have shape (runs,).

    The levels are even in the logarithm, and the motions take them in turn. Every motion is run equally
    often, so there may be a few more runs than were asked for.
    """
    total = motions * math.ceil(runs / motions)
    return np.arange(total) % motions, np.geomspace(lowest, highest, total)
