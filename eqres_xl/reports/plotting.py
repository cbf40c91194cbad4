"""What Excel's charts and matplotlib's pictures do alike with a figure's series."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray

from eqres_xl.spec.figures import Axis


def flat_floats(values: ArrayLike) -> NDArray[np.float64]:
    return np.asarray(values, dtype=float).ravel()


def plottable(values: ArrayLike, axis: Axis) -> NDArray[np.float64]:
    """Return the values with NaN, a break in the line, for those that the axis cannot show.

    Excel raises an alert for a zero on a log axis.
    """
    numbers = flat_floats(values)
    can_show = np.isfinite(numbers)
    if axis.log:
        can_show &= numbers > 0
    return np.where(can_show, numbers, np.nan)


def series_color_index(stated: int | None, position: int) -> int:
    """Return a series' place in the palette: the one that it states, or else its position in the chart."""
    return position if stated is None else stated
