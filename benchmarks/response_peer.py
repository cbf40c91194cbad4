"""The shear model in OpenSees, for the benchmark and the tests. Units are kN, m, t and s."""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np
import openseespy.opensees as ops

from eqres_xl.building.response.model import ShearModel
from eqres_xl.building.response.motions import Motion
from eqres_xl.compute import Floats


def define_spring(model: ShearModel, storey: int) -> int:
    """The storey's material, built from the skeleton's points alone. Returns its tag."""
    tag = 10 * (storey + 1)
    (d1, d2, d3), (q1, q2, q3) = model.displacement[storey].tolist(), model.shear[storey].tolist()
    k1, k2, k3 = q1 / d1, (q2 - q1) / (d2 - d1), (q3 - q2) / (d3 - d2)
    if model.degrading:
        far = max(
            d3, 0.999 * float(model.collapse_displacement[storey])
        )  # OpenSees levels off past its last point
        points = [q1, d1, q2, d2, q2 + k3 * (far - d2), far]
        no_pinching_or_damage = (1.0, 1.0, 0.0, 0.0)
        mirrored = [-value for value in points]
        ops.uniaxialMaterial(
            "Hysteretic", tag, *points, *mirrored, *no_pinching_or_damage, model.unloading_exponent
        )
    else:
        ops.uniaxialMaterial("Steel01", tag + 1, (k1 - k2) * d1, k1 - k2, 0.0)
        ops.uniaxialMaterial("Steel01", tag + 2, (k2 - k3) * d2, k2 - k3, 0.0)
        ops.uniaxialMaterial("Elastic", tag + 3, k3)
        ops.uniaxialMaterial("Parallel", tag, tag + 1, tag + 2, tag + 3)
    return tag


def build(model: ShearModel) -> None:
    ops.wipe()
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(0, 0.0)
    ops.fix(0, 1)
    for storey in range(model.size):
        ops.node(storey + 1, 0.0, "-mass", float(model.weight[storey]) / 9.80665)
        spring = define_spring(model, storey)
        ops.element("zeroLength", storey + 1, storey, storey + 1, "-mat", spring, "-dir", 1, "-doRayleigh", 1)


def peak_drifts(model: ShearModel, motion: Motion, scale: float, substeps: int, folder: Path) -> Floats:
    """By Newmark's average acceleration with Newton iterations, in one call. NaN if it does not converge."""
    build(model)
    omega = math.sqrt(ops.eigen("-fullGenLapack" if model.size < 3 else "-genBandArpack", 1)[0])
    beta = 2 * model.damping / omega
    # The stiffness of the last converged step stands for the current one: with the trial stiffness, the
    # damping force jumps between iterations, and Newton's method fails at the corners.
    ops.rayleigh(0.0, 0.0, *((0.0, beta) if model.tangent_damping else (beta, 0.0)))
    ground = (motion.acceleration * scale / 100).tolist()
    ops.timeSeries("Path", 1, "-dt", motion.interval, "-values", *ground)
    ops.pattern("UniformExcitation", 1, 1, "-accel", 1)
    peaks = folder / "peaks.txt"
    ops.recorder("EnvelopeElement", "-file", str(peaks), "-eleRange", 1, model.size, "deformation")
    ops.wipeAnalysis()
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.system("ProfileSPD")
    ops.test("NormUnbalance", 1e-3, 50)
    ops.algorithm("Newton")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.analysis("Transient")
    failed = ops.analyze(len(ground) * substeps, motion.interval / substeps)
    ops.wipe()
    return np.full(model.size, math.nan) if failed else np.loadtxt(peaks, ndmin=2)[2] / model.height
