"""Buildings as the engine sees them: replacement costs and lognormal damage states."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints, Mask

COMPONENTS = ("foundation", "structure", "equipment", "finish", "other")
FOUNDATION, STRUCTURE, EQUIPMENT, FINISH, OTHER = range(len(COMPONENTS))


class Inventory(NamedTuple):
    """n buildings, each with five components. Kernels take it as it is.

    Component c of building b branches the event tree with the damage states
    `first[b, c] + (0 .. states[b, c] - 1)` of the shared state arrays, mildest first. At surface motion V,

        P(state s or worse) = Φ((ln V − log_scale[b, c] − log_median[s]) / log_std[s]),

    capped at that of the state before. The branches are independent given V (EQRES paper, §2).

    The structure's branch is the frame's, which damages every component that `follows_frame`. At most one
    of those other components has states too. That branch is the frame's partner: it damages the same
    components, and each end of a component's range of loss is the larger of the two branches'. Any other
    branch damages its own component alone. A foundation state with a loss ratio of 1 is a failure: it loses
    the whole building and takes the whole construction period.

    A building's components all fall at the same place in their ranges, so a path's loss is spread evenly
    between the sums of their ends. A path closes the building for the longest of its states' times.
    """

    cost: Floats  # (n, 5), million yen
    construction_days: Floats  # (n,)
    daily_loss: Floats  # (n,), million yen a day
    first: NDArray[np.int32]  # (n, 5)
    states: NDArray[np.int8]  # (n, 5)
    log_scale: Floats  # (n, 5)
    follows_frame: Mask  # (n, 5)
    log_median: Floats  # (states,)
    log_std: Floats  # (states,)
    loss_low: Floats  # (states, 5), as a ratio of each component's cost
    loss_high: Floats  # (states, 5)
    downtime_ratio: Floats  # (states,), of the construction period
    closed_days: Floats  # (states,), at least, but no more than the construction period

    @property
    def size(self) -> int:
        return len(self.cost)

    @property
    def total_cost(self) -> Floats:
        return np.asarray(self.cost.sum(axis=1))

    @property
    def branch_bound(self) -> Ints:
        """At least the number of branches in each building's event tree."""
        return np.asarray((self.states + 1).prod(axis=1))

    def take(self, rows: Ints | Sequence[int] | slice) -> Inventory:
        """The given buildings, which may repeat. Their arrays are copies, unless `rows` is a slice."""
        index = rows if isinstance(rows, slice) else np.asarray(rows, dtype=np.int64)
        return self._replace(
            cost=self.cost[index],
            construction_days=self.construction_days[index],
            daily_loss=self.daily_loss[index],
            first=self.first[index],
            states=self.states[index],
            log_scale=self.log_scale[index],
            follows_frame=self.follows_frame[index],
        )

    def scaled(self, factor: Floats) -> Inventory:
        """With all of each building's medians times its factor."""
        return self._replace(log_scale=self.log_scale + np.log(factor)[:, None])
