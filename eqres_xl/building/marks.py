"""Things that apply to some buildings and not to others, such as warnings and constants."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Mask

Item = TypeVar("Item", bound=Hashable)


@dataclass
class Marks(Generic[Item]):
    size: int
    masks: dict[Item, Mask] = field(default_factory=dict)

    def add(self, mask: ArrayLike, *items: Item) -> None:
        if np.count_nonzero(mask):
            rows = np.logical_or(np.zeros(self.size, dtype=bool), mask)
            for item in items:
                self.masks[item] = self.masks[item] | rows if item in self.masks else rows

    def by_row(self) -> list[list[Item]]:
        """Each building's items. Buildings with the same items share one list, which must not be changed."""
        kinds = np.zeros(self.size, dtype=np.int64)
        for count, mask in enumerate(self.masks.values(), 1):
            kinds = 2 * kinds + mask
            if count % 32 == 0:
                kinds = np.unique(kinds, return_inverse=True)[1]
        _, examples, kinds = np.unique(kinds, return_index=True, return_inverse=True)
        lists = [[item for item, mask in self.masks.items() if mask[row]] for row in examples]
        return [lists[kind] for kind in kinds.tolist()]
