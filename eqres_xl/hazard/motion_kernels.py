"""Compiled ground motion: rows of events at one site, or of sites for one event.

The row kernels make a branch-free pass that the compiler vectorises, then hand the few pairs that it
cannot serve (finite ruptures, NIED's near-source sigma, the far side of the Earth) to the full formulas.
"""

from __future__ import annotations

import math

import numpy as np

from eqres_xl.compute import Floats, Ints, kernel
from eqres_xl.hazard import motion_layout as at
from eqres_xl.hazard.geometry import EARTH_RADIUS
from eqres_xl.hazard.motion_layout import NO_MOTION, SIGMA, Packed

_SERIES_CHORD2 = 0.1  # about 2,000 km
_ANTIPODE_CHORD2 = 4 - 1e-12
_LN2 = math.log(2)
_SQRT_HALF_BITS = 0x3FE6A09E667F3BCD
FAST = {"fastmath": {"contract", "nsz", "arcp", "reassoc", "nnan"}}


@kernel(**FAST)
def _ln(x: float) -> float:
    """ln x to 1e-12 for a normal positive x, in arithmetic that vectorises where the library's does not."""
    bits = np.float64(x).view(np.int64)
    exponent = (bits - _SQRT_HALF_BITS) >> 52
    mantissa = np.int64(bits - (exponent << 52)).view(np.float64)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    q = s * s
    series = 1 + q * (1 / 3 + q * (1 / 5 + q * (1 / 7 + q * (1 / 9 + q * (1 / 11 + q / 13)))))
    return float(np.int32(exponent) * _LN2 + 2.0 * s * series)


@kernel(**FAST)
def _short_arc(chord2: float) -> float:
    """The great-circle distance for a squared unit chord up to _SERIES_CHORD2."""
    q = chord2 / 4
    series = 1 + q * (1 / 6 + q * (3 / 40 + q * (5 / 112 + q * (35 / 1152 + q * (63 / 2816)))))
    return EARTH_RADIUS * math.sqrt(chord2) * series


@kernel(**FAST)
def _arc(chord2: float) -> float:
    if chord2 <= _SERIES_CHORD2:
        return _short_arc(chord2)
    return 2 * EARTH_RADIUS * math.asin(min(math.sqrt(chord2) / 2, 1.0))


@kernel(inline="always", **FAST)
def _patch_chord2(patches: Floats, p: int, x: float, y: float, z: float) -> float:
    return float((x - patches[p, 0]) ** 2 + (y - patches[p, 1]) ** 2 + (z - patches[p, 2]) ** 2)


@kernel(**FAST)
def _short_stretch(c: float) -> float:
    """The arc over its sine, for a squared unit chord up to _SERIES_CHORD2."""
    return EARTH_RADIUS * (1 + c * (1 / 6 + c * (1 / 30 + c * (1 / 140 + c * (1 / 630 + c / 2772)))))


@kernel(inline="always", **FAST)
def _stretched_distance2(patches: Floats, p: int, stretch: float, x: float, y: float, z: float) -> float:
    along = x * patches[p, at.ALONG] + y * patches[p, at.ALONG + 1] + z * patches[p, at.ALONG + 2]
    across = x * patches[p, at.ACROSS] + y * patches[p, at.ACROSS + 1] + z * patches[p, at.ACROSS + 2]
    along, across = along * stretch, across * stretch
    down_dip = across * patches[p, at.COS_DIP] - patches[p, at.DEPTH] * patches[p, at.SIN_DIP]
    normal = across * patches[p, at.SIN_DIP] + patches[p, at.DEPTH] * patches[p, at.COS_DIP]
    past_end = max(abs(along) - patches[p, at.HALF_LENGTH], 0.0)
    past_edge = max(abs(down_dip) - patches[p, at.HALF_WIDTH], 0.0)
    return float(past_end * past_end + past_edge * past_edge + normal * normal)


@kernel(**FAST)
def _patch_distance2(patches: Floats, p: int, x: float, y: float, z: float) -> float:
    """The squared distance to a patch, in the plane that keeps distances from its centre true."""
    c = _patch_chord2(patches, p, x, y, z)
    if c > _ANTIPODE_CHORD2:
        return (math.pi * EARTH_RADIUS) ** 2
    stretch = _short_stretch(c) if c <= _SERIES_CHORD2 else _arc(c) / math.sqrt(c - c * c / 4)
    return _stretched_distance2(patches, p, stretch, x, y, z)


@kernel(inline="always", **FAST)
def _near_patch_distance2(patches: Floats, p: int, x: float, y: float, z: float) -> float:
    """As `_patch_distance2`, without branches; negative where the patch is too far off for the series."""
    c = _patch_chord2(patches, p, x, y, z)
    squared = _stretched_distance2(patches, p, _short_stretch(c), x, y, z)
    return squared if c <= _SERIES_CHORD2 else -1.0


@kernel(**FAST)
def _trench_distance(trench: Floats, x: float, y: float, z: float) -> float:
    """As `motion_arrays.trench_distance`."""
    if len(trench) == 0:
        return 0.0
    cosine = -1.0
    for k in range(len(trench)):
        start = (
            x * trench[k, at.ARC_START, 0] + y * trench[k, at.ARC_START, 1] + z * trench[k, at.ARC_START, 2]
        )
        ahead = (
            x * trench[k, at.ARC_AHEAD, 0] + y * trench[k, at.ARC_AHEAD, 1] + z * trench[k, at.ARC_AHEAD, 2]
        )
        end = x * trench[k, at.ARC_END, 0] + y * trench[k, at.ARC_END, 1] + z * trench[k, at.ARC_END, 2]
        past = x * trench[k, at.ARC_PAST, 0] + y * trench[k, at.ARC_PAST, 1] + z * trench[k, at.ARC_PAST, 2]
        if ahead >= 0 and past <= 0:
            cosine = max(cosine, math.sqrt(start * start + ahead * ahead))
        else:
            cosine = max(cosine, start, end)
    return _arc(max(2 - 2 * cosine, 0.0))


@kernel(inline="always", **FAST)
def _distance(e: Floats, start: Ints, patches: Floats, i: int, x: float, y: float, z: float) -> float:
    squared = 1e30
    if start[i] == start[i + 1]:
        chord2 = (x - e[at.X, i]) ** 2 + (y - e[at.Y, i]) ** 2 + (z - e[at.Z, i]) ** 2
        squared = max(_arc(chord2) - e[at.RADIUS, i], 0.0) ** 2
    for p in range(start[i], start[i + 1]):
        squared = min(squared, _patch_distance2(patches, p, x, y, z))
    return math.sqrt(squared + e[at.OFFSET2, i])


@kernel(**FAST)
def _sigma(e: Floats, i: int, d: float) -> float:
    """NIED's sigma within the event's reach."""
    if e[at.V_SIZE, i] == 0:
        nearness = _ln(at.CRUSTAL_FAR_KM / max(d, at.CRUSTAL_NEAR_KM)) / math.log(
            at.CRUSTAL_FAR_KM / at.CRUSTAL_NEAR_KM
        )
        return float(e[SIGMA, i] + at.CRUSTAL_RISE * nearness)
    pgv = e[at.V_SIZE, i] * math.exp(-e[at.V_DECAY, i] * d) / (d + e[at.V_NEAR, i])
    strength = min(max((pgv - at.WEAK_PGV) / (at.STRONG_PGV - at.WEAK_PGV), 0.0), 1.0)
    return float(e[SIGMA, i] - at.SUBDUCTION_FALL * strength)


@kernel(**FAST)
def _ln_median(e: Floats, i: int | np.uint64, d: float, from_trench: float) -> float:
    level = e[at.LEVEL, i] + e[at.PER_TRENCH_KM, i] * from_trench
    value = min(level, e[at.CEILING, i]) - e[at.SPREADING, i] * _ln(d + e[at.NEAR, i]) - e[at.DECAY, i] * d
    return float(value) if d <= e[at.CUT_OFF, i] else NO_MOTION


@kernel(**FAST)
def _near_point_distance(e: Floats, i: int | np.uint64, x: float, y: float, z: float) -> float:
    """D for an event without patches; negative where it is too far off for the series."""
    chord2 = (x - e[at.X, i]) ** 2 + (y - e[at.Y, i]) ** 2 + (z - e[at.Z, i]) ** 2
    beyond = max(_short_arc(chord2) - e[at.RADIUS, i], 0.0)
    return math.sqrt(beyond * beyond + e[at.OFFSET2, i]) if chord2 <= _SERIES_CHORD2 else -1.0


@kernel(**FAST)
def _event_row(
    packed: Packed, i: int, sites: Floats, from_trench: Floats, ln_median: Floats, sigma: Floats
) -> None:
    """Fill in the motion of event i at every site. `sites` has the shape (3, sites)."""
    (e, patch_start, patches, _), count = packed, sites.shape[1]
    distance = sigma  # borrowed until the last pass
    if patch_start[i] == patch_start[i + 1]:
        for j in range(count):
            distance[j] = _near_point_distance(e, i, sites[0, j], sites[1, j], sites[2, j])
    else:
        distance[:] = 1e30
        for p in range(patch_start[i], patch_start[i + 1]):
            for j in range(count):
                squared = _near_patch_distance2(patches, p, sites[0, j], sites[1, j], sites[2, j])
                distance[j] = min(distance[j], squared)
        for j in range(count):
            distance[j] = math.sqrt(distance[j] + e[at.OFFSET2, i]) if distance[j] >= 0 else -1.0
    for j in range(count):
        if distance[j] < 0:
            distance[j] = _distance(e, patch_start, patches, i, sites[0, j], sites[1, j], sites[2, j])
    for j in range(count):
        ln_median[j] = _ln_median(e, i, distance[j], from_trench[j])
    reach, far = e[at.REACH, i], e[SIGMA, i]
    for j in range(count):
        sigma[j] = _sigma(e, i, distance[j]) if distance[j] < reach else far


@kernel(**FAST)
def site_row(
    packed: Packed,
    first: int,
    x: float,
    y: float,
    z: float,
    distance: Floats,
    ln_median: Floats,
    sigma: Floats,
) -> None:
    """Fill in D and the motion at one site, for as many events from `first` on as the arrays hold.

    Past the cut-off, D may be too short.
    """
    (e, patch_start, patches, trench), count = packed, len(distance)
    start = np.uint64(first)  # an unsigned index spares the test for wrap-around, which stops vectorising
    for k in range(count):
        distance[k] = _near_point_distance(e, start + np.uint64(k), x, y, z)
    if patch_start[first] != patch_start[first + count]:
        for k in range(count):
            event = start + np.uint64(k)
            begin, end = np.uint64(patch_start[event]), np.uint64(patch_start[event + np.uint64(1)])
            # So far D is to the circle round the patches. Where that is past the cut-off, so are they.
            if begin != end and distance[k] <= e[at.CUT_OFF, event]:
                squared = 1e30
                for p in range(begin, end):
                    squared = min(squared, _near_patch_distance2(patches, p, x, y, z))
                distance[k] = math.sqrt(squared + e[at.OFFSET2, event]) if squared >= 0 else -1.0
    special = 0
    for k in range(count):
        sigma[k] = e[SIGMA, start + np.uint64(k)]
        special += distance[k] < max(e[at.REACH, start + np.uint64(k)], 0.0)
    for k in range(count if special else 0):
        i = first + k
        if distance[k] < 0:
            distance[k] = _distance(e, patch_start, patches, i, x, y, z)
        if distance[k] < e[at.REACH, i]:
            sigma[k] = _sigma(e, i, distance[k])
    from_trench = _trench_distance(trench, x, y, z)
    for k in range(count):
        ln_median[k] = _ln_median(e, start + np.uint64(k), distance[k], from_trench)


@kernel()
def event_rows(packed: Packed, events: Ints, sites: Floats, ln_median: Floats, sigma: Floats) -> None:
    from_trench = np.empty(sites.shape[1])
    for j in range(sites.shape[1]):
        from_trench[j] = _trench_distance(packed.trench, sites[0, j], sites[1, j], sites[2, j])
    for row in range(len(events)):
        _event_row(packed, events[row], sites, from_trench, ln_median[row], sigma[row])
