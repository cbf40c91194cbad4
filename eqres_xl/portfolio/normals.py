"""Normal random numbers that depend only on a key and a position, so on no order of work."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from eqres_xl.compute import kernel

Keys = NDArray[np.uint64]
Singles = NDArray[np.float32]

# Each building or site owns this many positions: one per component, then one for its ground motion.
STREAMS, MOTION_STREAM = 6, 5

# The normal quantile at 64 points in each octave of probability; linear between them, it is within 2e-5.
_QUANTILES = ndtri(np.ldexp(1 + np.arange(53 * 64) % 64 / 64, np.arange(53 * 64) // 64 - 53))
_SLOPES = np.diff(_QUANTILES) * 2.0**-46


@kernel(fastmath={"contract"})
def fill_normals(keys: Keys, position: int, out: Singles) -> None:
    """One number for each key, from that position of the SplitMix64 sequence which the key seeds."""
    offset = np.uint64(position + 1) * np.uint64(0x9E3779B97F4A7C15)
    for d in range(len(keys)):
        h = keys[d] + offset
        h = (h ^ (h >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
        h = (h ^ (h >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
        h ^= h >> np.uint64(31)
        # As a float, the uniform's exponent and six leading bits are its row of the table.
        bits = np.float64(np.int64(h >> np.uint64(12)) | 1).view(np.int64)
        row = np.uint64((bits >> 46) - (1023 << 6))
        value = np.float32(_QUANTILES[row] + (bits & (2**46 - 1)) * _SLOPES[row])
        out[d] = np.int32(np.float32(value).view(np.int32) ^ (np.int64(h) << 31)).view(np.float32)
