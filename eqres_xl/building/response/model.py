"""The lumped-mass shear model and its modes. Units are kN, m, t and s."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.spec.units import GRAVITY


@dataclass(frozen=True)
class ShearModel:
    """Storeys from the lowest up. Each has the floor above it as its mass, and a tri-linear spring.

    The skeleton runs from the origin through three points, the same in both directions, and keeps its third
    slope beyond the last.
    """

    weight: Floats  # (n,)
    height: Floats  # (n,)
    displacement: Floats  # (n, 3), across the storey
    shear: Floats  # (n, 3)
    degrading: bool = True  # Takeda-type; otherwise kinematic
    damping: float = 0.03  # of critical, in the first mode
    tangent_damping: bool = True  # proportional to the current stiffness; otherwise to the initial
    unloading_exponent: float = 0.4
    collapse_drift: float = 0.1

    @property
    def size(self) -> int:
        return len(self.weight)

    @cached_property
    def mass(self) -> Floats:
        return self.weight / (GRAVITY / 100)

    @cached_property
    def slopes(self) -> Floats:
        return np.diff(self.shear, prepend=0.0) / np.diff(self.displacement, prepend=0.0)

    @cached_property
    def collapse_displacement(self) -> Floats:
        """Where a storey has collapsed: at the collapse drift, or where a falling skeleton reaches 0."""
        falling = self.slopes[:, 2] < 0
        spent = np.full(self.size, math.inf)
        spent[falling] = self.displacement[falling, 2] - self.shear[falling, 2] / self.slopes[falling, 2]
        return np.minimum(self.collapse_drift * self.height, spent)

    @cached_property
    def _modes(self) -> tuple[Floats, Floats]:
        to_drift = np.eye(self.size) - np.eye(self.size, k=-1)
        # Singular values keep the low modes accurate even beside a very stiff storey.
        factor = np.sqrt(self.slopes[:, :1]) * to_drift / np.sqrt(self.mass)
        _, frequencies, shapes = np.linalg.svd(factor)
        return frequencies[::-1], shapes[::-1]

    @property
    def frequencies(self) -> Floats:
        """Circular, lowest first."""
        return self._modes[0]

    @property
    def periods(self) -> Floats:
        return 2 * math.pi / self.frequencies

    @property
    def mass_shares(self) -> Floats:
        """Each mode's effective mass over the total."""
        return np.asarray((self._modes[1] @ np.sqrt(self.mass)) ** 2 / self.mass.sum())

    @property
    def participation(self) -> Floats:
        """(mode, floor): each shape times its participation factor."""
        shapes, root = self._modes[1], np.sqrt(self.mass)
        return np.asarray((shapes @ root)[:, None] * shapes / root)

    @property
    def damping_time(self) -> float:
        """The damping coefficient over the stiffness, 2h/ω₁."""
        return float(2 * self.damping / self.frequencies[0])

    @property
    def stable_step(self) -> float:
        """The step h at which the integration turns unstable: the root of h² + 4βh = 4/ω² in the top mode."""
        beta, omega = self.damping_time, float(self.frequencies[-1])
        return 2 / omega**2 / (math.hypot(beta, 1 / omega) + beta)
