"""Compiled look-ups on hazard curves. `HazardCurves` states the rules."""

from __future__ import annotations

import numpy as np

from eqres_xl.compute import Floats, Ints, kernel


@kernel()
def end_slopes(x: Floats, y: Floats) -> tuple[float, float, float]:
    """The slopes below and above a curve's points, and the log level under which it is flat."""
    below = (y[1] - y[0]) / (x[1] - x[0])
    last = len(x) - 1
    while last > 1 and y[last] == y[last - 1]:
        last -= 1
    above = (y[last] - y[last - 1]) / (x[last] - x[last - 1])
    floor = x[0] - y[0] / below if below < 0.0 and y[0] < 0.0 else x[0]
    return below, above, floor


@kernel()
def levels_at(start: Ints, log_level: Floats, log_rate: Floats, curve: Ints, rate: Floats) -> Floats:
    levels = np.zeros(len(rate))
    for i in range(len(rate)):
        x = log_level[start[curve[i]] : start[curve[i] + 1]]
        y = log_rate[start[curve[i]] : start[curve[i] + 1]]
        below, above, floor = end_slopes(x, y)
        target = np.log(rate[i])
        # A return period that is a row of the table must find that row despite rounding.
        k = len(x) - 1
        while k >= 0 and y[k] < target - 1e-12:
            k -= 1
        if k == len(x) - 1:
            levels[i] = np.exp(x[k] + (target - y[k]) / above)
        elif k >= 0:
            levels[i] = np.exp(x[k] + (target - y[k]) * (x[k + 1] - x[k]) / (y[k + 1] - y[k]))
        elif floor < x[0] and target <= 0.0:
            levels[i] = np.exp(x[0] + (target - y[0]) / below)
    return levels


@kernel()
def rates_at(start: Ints, log_level: Floats, log_rate: Floats, curve: Ints, level: Floats) -> Floats:
    rates = np.zeros(len(level))
    for i in range(len(level)):
        x = log_level[start[curve[i]] : start[curve[i] + 1]]
        y = log_rate[start[curve[i]] : start[curve[i] + 1]]
        _, above, floor = end_slopes(x, y)
        target = max(np.log(level[i]), floor)
        k = len(x) - 1
        while k > 0 and x[k] > target:
            k -= 1
        slope = above if k == len(x) - 1 else (y[k + 1] - y[k]) / (x[k + 1] - x[k])
        rates[i] = np.exp(y[k] + slope * (target - x[k]))
    return rates
