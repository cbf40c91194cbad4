"""Things that apply to some buildings and not to others, such as warnings and constants."""

from __future__ import annotations

from collections.abc import Callable, Hashable
from dataclasses import dataclass, field
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from eqres_xl.compute import Floats, Ints, Mask

Item = TypeVar("Item", bound=Hashable)


@dataclass
class Marks(Generic[Item]):
    size: int
    masks: dict[Item, Mask] = field(default_factory=dict)
    # For each item that holds a building's own figure: each building's position among its forms, or -1.
    _figured: list[tuple[Ints, list[Item]]] = field(default_factory=list)

    @property
    def items(self) -> list[Item]:
        """Those that apply to any building."""
        return [*self.masks, *(item for _, forms in self._figured for item in forms)]

    def add(self, mask: ArrayLike, *items: Item) -> None:
        if np.count_nonzero(mask):
            rows = np.logical_or(np.zeros(self.size, dtype=bool), mask)
            for item in items:
                self.masks[item] = self.masks[item] | rows if item in self.masks else rows

    def add_figured(self, mask: Mask, figures: Floats, form: Callable[[float], Item]) -> None:
        """Give each of these buildings `form(its figure)`. Round the figures, so that the forms are few."""
        if np.count_nonzero(mask):
            distinct, position = np.unique(figures[mask], return_inverse=True)
            positions = np.full(self.size, -1)
            positions[mask] = position
            self._figured.append((positions, [form(figure) for figure in distinct.tolist()]))

    def add_each(self, rows: Ints, items: list[Item]) -> None:
        """Give each of these buildings an item of its own."""
        if items:
            positions = np.full(self.size, -1)
            positions[rows] = np.arange(len(rows))
            self._figured.append((positions, items))

    def by_row(self) -> list[list[Item]]:
        """Each building's items. Buildings with the same items share one list, which must not be changed."""
        kinds = np.zeros(self.size, dtype=np.int64)
        for count, mask in enumerate(self.masks.values(), 1):
            kinds = 2 * kinds + mask
            if count % 32 == 0:
                kinds = np.unique(kinds, return_inverse=True)[1]
        for positions, forms in self._figured:
            kinds = np.unique(kinds).searchsorted(kinds) * (len(forms) + 1) + positions + 1
        distinct = np.unique(kinds)  # with its index and inverse, it would take several times the memory
        kinds, examples = distinct.searchsorted(kinds), np.zeros(len(distinct), dtype=np.int64)
        examples[kinds] = np.arange(self.size)
        lists = [[item for item, mask in self.masks.items() if mask[row]] for row in examples]
        for positions, forms in self._figured:
            for items, position in zip(lists, positions[examples].tolist(), strict=True):
                items.extend(forms[position : position + 1] if position >= 0 else ())
        return [lists[kind] for kind in kinds.tolist()]
