"""Storey springs, and step-by-step integration by central differences."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats, kernel

# Columns of a storey's springs: the skeleton's two corners and three slopes.
D1, D2, K1, K2, K3 = range(5)
# Columns of a degrading spring's memory: each for the positive side, then for the negative side mirrored.
PEAK, PEAK_SHEAR, UNLOADING, RELOADING = 0, 2, 4, 6


@kernel(inline="always")
def _skeleton(springs: Floats, i: int, x: float) -> float:
    first, second = min(x, springs[i, D1]), min(x, springs[i, D2])
    return springs[i, K1] * first + springs[i, K2] * (second - first) + springs[i, K3] * (x - second)


@kernel(inline="always")
def _kinematic(springs: Floats, memory: Floats, i: int, x: float, change: float) -> float:
    """A linear spring beside two elastic-plastic ones, which gives Masing's rule."""
    first = min(max(memory[i, 0] + change, -springs[i, D1]), springs[i, D1])
    second = min(max(memory[i, 1] + change, -springs[i, D2]), springs[i, D2])
    memory[i, 0], memory[i, 1] = first, second
    return springs[i, K1] * first + springs[i, K2] * (second - first) + springs[i, K3] * (x - second)


@kernel(inline="always")
def _degrading(
    springs: Floats, memory: Floats, i: int, x: float, change: float, shear: float, exponent: float
) -> float:
    """Unload at a stiffness that falls with the peak; from zero shear, aim at the peak on the other side."""
    ahead = 0 if change >= 0 else 1
    sign = 1.0 - 2.0 * ahead
    x, change, shear = sign * x, sign * change, sign * shear
    peak, peak_shear = memory[i, PEAK + ahead], memory[i, PEAK_SHEAR + ahead]
    unloading, reloading = memory[i, UNLOADING + ahead], memory[i, RELOADING + ahead]
    unloading_behind, on_skeleton = memory[i, UNLOADING + 1 - ahead], _skeleton(springs, i, x)
    first_slope, first_corner = springs[i, K1], springs[i, D1]
    if x > peak:
        peak, peak_shear, shear = x, on_skeleton, on_skeleton
        # Unloading below the secant stiffness would create energy.
        unloading = reloading = max(first_slope * (first_corner / x) ** exponent, shear / x)
    elif shear > 0:
        shear = min(shear + unloading * change, peak_shear - reloading * (peak - x))
    else:
        shear += unloading_behind * change
        if shear > 0:
            origin = x - shear / unloading_behind
            reloading = peak_shear / (peak - origin)
            shear = reloading * (x - origin)
    memory[i, PEAK + ahead], memory[i, PEAK_SHEAR + ahead] = peak, peak_shear
    memory[i, UNLOADING + ahead], memory[i, RELOADING + ahead] = unloading, reloading
    return sign * shear


@kernel()
def _new_memory(springs: Floats, degrading: bool) -> Floats:
    memory = np.zeros((len(springs), 8))
    if degrading:
        for i in range(len(springs)):
            for side in range(2):
                memory[i, PEAK + side] = springs[i, D1]
                memory[i, PEAK_SHEAR + side] = springs[i, D1] * springs[i, K1]
                memory[i, UNLOADING + side] = memory[i, RELOADING + side] = springs[i, K1]
    return memory


@kernel()
def cycle(springs: Floats, degrading: bool, exponent: float, path: Floats) -> Floats:
    """The shear in the first of the springs as it is pushed along a path of displacements."""
    memory = _new_memory(springs, degrading)
    shears = np.empty(len(path))
    x = shear = 0.0
    for step in range(len(path)):
        if degrading:
            shear = _degrading(springs, memory, 0, path[step], path[step] - x, shear, exponent)
        else:
            shear = _kinematic(springs, memory, 0, path[step], path[step] - x)
        x, shears[step] = path[step], shear
    return shears


@kernel(fastmath={"contract"})
def integrate(
    mass: Floats,
    springs: Floats,
    collapse: Floats,
    degrading: bool,
    exponent: float,
    damping_time: float,
    tangent_damping: bool,
    ground: Floats,
    interval: float,
    substeps: int,
    peaks: Floats,
    history: Floats,
) -> bool:
    """Shake the model from rest, and return whether it stood. `ground` is in m/s², linear between samples.

    Fills `peaks` with each storey's largest displacement, and `history` (sample, storey, 2), unless it is
    empty, with displacement and spring shear.

    A damper proportional to the current stiffness carries `damping_time` times the rate of the spring's
    shear. Taking that rate from the last two steps needs no tangent and no iteration at a corner.
    """
    n = len(mass)
    h = interval / substeps
    memory = _new_memory(springs, degrading)
    inverse_mass = h * h / mass
    damper = damping_time / h
    x, shear, last_rise, force = np.zeros(n), np.zeros(n), np.zeros(n), np.zeros(n + 1)
    # Each floor's movement in one step, after that of the base, which is nil. From rest, the first is half.
    move = np.full(n + 1, 0.5 * h * h * ground[0])
    move[0] = 0.0
    peaks[:] = 0.0
    for sample in range(len(ground) - 1):
        slope = (ground[sample + 1] - ground[sample]) / substeps
        for substep in range(substeps):
            base = h * h * (ground[sample] + slope * substep)
            for i in range(n):
                move[i + 1] += (force[i + 1] - force[i]) * inverse_mass[i] - base
            for i in range(n):
                change = move[i + 1] - move[i]
                x[i] += change
                if degrading:
                    new = _degrading(springs, memory, i, x[i], change, shear[i], exponent)
                else:
                    new = _kinematic(springs, memory, i, x[i], change)
                rise = new - shear[i] if tangent_damping else springs[i, K1] * change
                if rise * change < 0:  # a falling skeleton must not drive the motion through its damper
                    rise = 0.0
                force[i] = new + damper * (1.5 * rise - 0.5 * last_rise[i])
                shear[i], last_rise[i] = new, rise
                peaks[i] = max(peaks[i], abs(x[i]))
        standing = True
        for i in range(n):
            standing &= peaks[i] < collapse[i] and abs(x[i]) < collapse[i]
            if len(history):
                history[sample + 1, i, 0], history[sample + 1, i, 1] = x[i], shear[i]
        if not standing:
            return False
    return True
