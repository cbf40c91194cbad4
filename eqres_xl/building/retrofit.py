"""What a retrofit is worth, and how strong it must be."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.curves import Curve
from eqres_xl.building.fragility import state_arrays
from eqres_xl.building.inventory import STRUCTURE, Inventory
from eqres_xl.building.pml_basis import PmlBasis
from eqres_xl.compute import Floats, Ints, Mask

IS_STEP = 0.001
LOWEST_IS, HIGHEST_IS = 0.01, 10.0
# PML need not fall steadily with Is, so the search comes down a ladder before it bisects.
LADDER = np.round(np.geomspace(HIGHEST_IS, LOWEST_IS, 41) / IS_STEP).astype(np.int64)


def annuity_factor(discount_rate: Floats, years: Floats) -> Floats:
    """The present value of 1 at the end of each year: (1 − (1 + r)^−n) / r, which is n at r = 0."""
    positive = discount_rate > 0
    rate = np.where(positive, discount_rate, 1.0)
    return np.where(positive, -np.expm1(-years * np.log1p(rate)) / rate, years)


class RequiredIs(NamedTuple):
    value: Floats  # NaN where HIGHEST_IS does not reach the target, and LOWEST_IS where every value does
    lowest_pml: Floats  # with a structure that is never damaged


def required_is(
    inventory: Inventory, by_is: Curve, basis: PmlBasis, target: Floats, strength: Floats
) -> RequiredIs:
    """Find the lowest Is value, in steps of 0.001, from which PML stays at or under the target.

    Args:
        by_is: The structure's curve at an Is value of 1. It replaces whatever modelled the structure.
        target: The greatest acceptable PML in million yen, shape (n,).
        strength: A further factor on that curve's medians, shape (n,).
    """
    trial = _with_structure(inventory, by_is)

    def pml_at(rows: Ints, is_value: Floats | float) -> Floats:
        trial.log_scale[rows, STRUCTURE] = np.log(is_value * strength[rows])
        return basis.take(rows).pml(trial.take(rows))

    def meets(rows: Ints, steps: Ints) -> Mask:
        return np.asarray(pml_at(rows, np.asarray(steps * IS_STEP)) <= target[rows] * (1 + 1e-12))

    everyone = np.arange(inventory.size)
    passes, fails = np.zeros((2, inventory.size), dtype=np.int64)
    rows = everyone
    for steps in LADDER:
        met = meets(rows, steps)
        passes[rows[met]], fails[rows[~met]] = steps, steps
        rows = rows[met]
        if not len(rows):
            break
    while len(rows := np.flatnonzero((fails > 0) & (passes - fails > 1))):
        middle = (passes[rows] + fails[rows]) // 2
        met = meets(rows, middle)
        passes[rows[met]], fails[rows[~met]] = middle[met], middle[~met]
    return RequiredIs(np.where(passes > 0, passes / round(1 / IS_STEP), np.nan), pml_at(everyone, 1e30))


def _with_structure(inventory: Inventory, curve: Curve) -> Inventory:
    trial = inventory.take(np.arange(inventory.size))
    trial.first[:, STRUCTURE], trial.states[:, STRUCTURE] = len(inventory.log_median), len(curve.states)
    added = state_arrays(curve.states).items()
    return trial._replace(**{name: np.concatenate([getattr(trial, name), more]) for name, more in added})
