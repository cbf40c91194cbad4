"""What insurance pays for one earthquake."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints


class Cover(NamedTuple):
    """Pays share × min(max(claim − deductible, 0), limit), on the buildings' summed claim or on each one's.

    The claim is the damage, the business loss, or their sum. Money is in million yen.
    """

    buildings: Ints
    deductible: float | Floats = 0.0  # with `per_building`, it may be a column with one for each
    limit: float = np.inf
    share: float = 1.0
    per_building: bool = False
    for_damage: bool = True
    for_profit: bool = False


def payments(covers: Sequence[Cover], loss: Floats, business_loss: Floats) -> tuple[Floats, Floats]:
    """The payments for damage and for business loss in each draw, given both by building and draw.

    Every cover applies to the gross loss, so layers stack. A payment is split in proportion to the parts of
    its claim, and no building recovers more than it lost.
    """
    paid, paid_business = np.zeros_like(loss), np.zeros_like(loss)
    for cover in covers:
        damage = loss[cover.buildings] * cover.for_damage
        profit = business_loss[cover.buildings] * cover.for_profit
        claim = damage + profit
        if not cover.per_building:
            claim = claim.sum(axis=0)
        payment = cover.share * np.clip(claim - cover.deductible, 0.0, cover.limit)
        part_paid = payment / np.where(claim > 0, claim, 1.0)
        paid[cover.buildings] += damage * part_paid
        paid_business[cover.buildings] += profit * part_paid
    return np.minimum(paid, loss).sum(axis=0), np.minimum(paid_business, business_loss).sum(axis=0)


def ceded_loss(covers: Sequence[Cover], loss: Floats) -> Floats:
    """Return the payment in each draw, in million yen, for damage of shape (buildings, draws) alone."""
    return payments(covers, loss, np.zeros_like(loss))[0]
