"""Japan's regional mesh codes (JIS X 0410), from the 80 km mesh of 4 digits to the 125 m mesh of 11."""

from __future__ import annotations

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Mask

# The finest cells in a degree of latitude and of longitude; and those along a cell's side, by its digits.
_PER_LAT, _PER_LON = 960, 640
SIDES = {4: 640, 6: 80, 8: 8, 9: 4, 10: 2, 11: 1}
_CODE = re.compile(r"(\d\d)([0-7]\d)(?:([0-7])([0-7])(?:(\d)(\d)([1-4]{0,3}))?)?", re.ASCII)


class Cell(NamedTuple):
    south: float
    north: float
    west: float
    east: float

    @property
    def centre(self) -> tuple[float, float]:
        return (self.south + self.north) / 2, (self.west + self.east) / 2


def has_mesh(lat: Floats, lon: Floats) -> Mask:
    """Return true for each place, in degrees, whose mesh code has the usual number of digits."""
    return (lat >= 20 / 3) & (lat < 200 / 3) & (lon >= 100) & (lon < 180)


def mesh_codes(lat: ArrayLike, lon: ArrayLike, digits: int = 10) -> Ints:
    """Return the mesh code of each place, in degrees.

    A place on a boundary, give or take rounding, belongs to the cell to its north or east.
    """
    y = np.floor(np.multiply(lat, _PER_LAT) + 1e-6).astype(np.int64)
    x = np.floor(np.subtract(lon, 100) * _PER_LON + 1e-6).astype(np.int64)
    code = y // 640 * 100 + x // 640
    code = code * 100 + y % 640 // 80 * 10 + x % 640 // 80
    code = code * 100 + y % 80 // 8 * 10 + x % 80 // 8
    for side in (4, 2, 1):
        code = code * 10 + y // side % 2 * 2 + x // side % 2 + 1
    return np.asarray(code // 10 ** (11 - digits))


def mesh_cell(code: str) -> Cell | None:
    """The cell of a code, which may have separators or be written as a number; None if it is no code."""
    code = re.sub(r"[-,\s]|\.0+$", "", code)
    match = _CODE.fullmatch(code)
    if not match:
        return None
    *pairs, halves = match.groups(default="")
    y, x = (
        sum(int(n or 0) * side for n, side in zip(pairs[i::2], (640, 80, 8), strict=True)) for i in (0, 1)
    )
    for half, side in zip(halves, (4, 2, 1), strict=False):
        y, x = y + (int(half) - 1) // 2 * side, x + (int(half) - 1) % 2 * side
    side = SIDES[len(code)]
    return Cell(y / _PER_LAT, (y + side) / _PER_LAT, 100 + x / _PER_LON, 100 + (x + side) / _PER_LON)
