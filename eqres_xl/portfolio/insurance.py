"""What insurance pays for one earthquake."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints


class Cover(NamedTuple):
    """Pays share × min(max(loss − deductible, 0), limit), on the buildings' summed loss or on each one's."""

    buildings: Ints
    deductible: float = 0.0
    limit: float = np.inf
    share: float = 1.0
    per_building: bool = False


def ceded_loss(covers: Sequence[Cover], loss: Floats) -> Floats:
    """The payment in each draw, given the loss by building and draw.

    Every cover applies to the gross loss, so layers stack. No building recovers more than it lost.
    """
    paid = np.zeros_like(loss)
    for cover in covers:
        covered = loss[cover.buildings]
        claim = covered if cover.per_building else covered.sum(axis=0)
        payment = cover.share * np.clip(claim - cover.deductible, 0.0, cover.limit)
        paid[cover.buildings] += covered * (payment / np.where(claim > 0, claim, 1.0))
    return np.asarray(np.minimum(paid, loss).sum(axis=0))
