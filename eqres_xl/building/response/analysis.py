"""Runs the model under many motions, halving each run's time step until its peak drift settles."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from eqres_xl.building.response import kernels
from eqres_xl.building.response.model import ShearModel
from eqres_xl.building.response.motions import Motion
from eqres_xl.compute import Floats, Ints, Mask, Progress, map_chunks, no_progress

MAX_HALVINGS = 5
_STEPS_PER_PERIOD = 100
_STABILITY_MARGIN = 0.8
_FREE_PERIODS = 2  # run on after the motion ends, since the peak may still be to come


class Motions(Protocol):
    def __len__(self) -> int: ...
    def __getitem__(self, index: int, /) -> Motion: ...


class Run(NamedTuple):
    drift: Floats  # each storey's peak drift angle, up to the moment of any collapse
    stood: bool
    history: Floats  # (sample, storey, 2): displacement and spring shear; NaN after a collapse

    @property
    def demand(self) -> float:
        return float(self.drift.max()) if self.stood else math.inf


@dataclass(frozen=True)
class Runs:
    """A row per run."""

    motion: Ints
    scale: Floats
    pgv: Floats
    pga: Floats
    drift: Floats  # (run, storey)
    demand: Floats  # the largest drift of any storey; infinite after a collapse
    change: Floats  # in the demand at the last halving of the step, relative
    converged: Mask
    substeps: Ints
    step: Floats

    @property
    def collapsed(self) -> Mask:
        return np.isinf(self.demand)


def springs(model: ShearModel) -> Floats:
    return np.column_stack([model.displacement[:, :2], model.slopes])


def longest_step(model: ShearModel) -> float:
    """Return the longest time step in s: a hundredth of the first period, or less if stability needs it."""
    return min(_STABILITY_MARGIN * model.stable_step, float(model.periods[0]) / _STEPS_PER_PERIOD)


def shake(model: ShearModel, motion: Motion, scale: float, substeps: int, *, trace: bool = False) -> Run:
    """Integrate M ü + C u̇ + Q(u) = −M üg through one motion, whose acceleration is multiplied by `scale`.

    Args:
        substeps: The number of time steps to each sample of the motion.
        trace: Whether to keep the history of each storey's displacement in m and shear in kN.
    """
    rest = np.zeros(math.ceil(_FREE_PERIODS * model.periods[0] / motion.interval))
    ground = np.concatenate([motion.acceleration * (scale / 100), rest])
    history = np.full((len(ground) if trace else 0, model.size, 2), math.nan)
    history[:1] = 0.0
    peaks = np.empty(model.size)
    stood = kernels.integrate(
        model.mass,
        springs(model),
        model.collapse_displacement,
        model.degrading,
        float(model.unloading_exponent),
        model.damping_time,
        model.tangent_damping,
        ground,
        float(motion.interval),
        int(substeps),
        peaks,
        history,
    )
    return Run(peaks / model.height, stood, history)


def _change(coarse: Run, fine: Run) -> float:
    if coarse.demand == fine.demand:
        return 0.0
    return 1 - min(coarse.demand, fine.demand) / max(coarse.demand, fine.demand)


def settle(model: ShearModel, motion: Motion, scale: float, tolerance: float) -> tuple[Run, int, float]:
    """The run at the step where it settled, its substeps, and the change at the last halving.

    Of a run that never settles, the worse of the last two results is kept: dropping it would bias the
    fragility low, since such runs are mostly those on the verge of collapse.
    """
    substeps = math.ceil(motion.interval / longest_step(model))
    fine = shake(model, motion, scale, substeps)
    for _ in range(MAX_HALVINGS):
        substeps *= 2
        coarse, fine = fine, shake(model, motion, scale, substeps)
        if _change(coarse, fine) <= tolerance:
            return fine, substeps, _change(coarse, fine)
    if coarse.demand > fine.demand:
        return coarse, substeps // 2, _change(coarse, fine)
    return fine, substeps, _change(coarse, fine)


def analyse(
    model: ShearModel,
    motions: Motions,
    order: Ints,
    levels: Floats | None,
    tolerance: float,
    progress: Progress = no_progress,
) -> Runs:
    """Run the model under each motion, and return each run's peak drift angles in radians.

    Args:
        order: The motion of each run, shape (runs,).
        levels: The PGV in cm/s to which each run is scaled, shape (runs,). None leaves motions as they are.
        tolerance: The relative change in peak drift at which the time step is halved no more.
    """

    def one(index: int) -> tuple[object, ...]:
        motion = motions[int(order[index])]
        scale = 1.0 if levels is None else levels[index] / motion.pgv
        run, substeps, change = settle(model, motion, scale, tolerance)
        shaking = scale, scale * motion.pgv, scale * motion.pga
        stepping = change, change <= tolerance, substeps, motion.interval / substeps
        return *shaking, run.drift, run.demand, *stepping

    chunks = map_chunks(lambda start, stop: [one(i) for i in range(start, stop)], len(order), 4, progress)
    rows = [row for chunk in chunks for row in chunk]
    return Runs(order, *(np.array(column) for column in zip(*rows, strict=True)))
