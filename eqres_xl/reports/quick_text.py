"""Millions of numbers as text, by array operations: Python's own formatting is several times slower.

A column becomes a matrix of characters, a row for each number, padded with NUL bytes that are dropped last.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import chain, groupby
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

FIGURES = 12
Characters: TypeAlias = NDArray[np.uint8]
# The same bytes in every row, a matrix of characters, or the bytes of each row.
Part: TypeAlias = bytes | Characters | list[bytes]

_GROUP = 10_000  # digits are looked up four at a time
_DECIMALS = 16
_POWERS = 10 ** np.arange(_DECIMALS + 1)
_SMALLEST, _LARGEST = 1e-4, 1e11  # beyond these, Python formats the number


@cache
def _groups() -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """Each group's four characters, and after them the same without leading, or without trailing, zeros."""
    numbers = np.arange(_GROUP)[:, None]
    places = _POWERS[3::-1]
    full = (numbers // places % 10 + ord("0")).astype(np.uint8)
    trimmed = (full * (numbers >= places), full * (numbers % (places * 10) > 0))
    leading, trailing = (np.concatenate([full, short]).view(np.uint32).ravel() for short in trimmed)
    return leading, trailing


def decimals(values: NDArray[Any]) -> Characters:
    """Each number to 12 significant figures with no trailing zeros; nothing for one that is not finite."""
    size = np.abs(values.astype(float))
    usual = (size >= _SMALLEST) & (size < _LARGEST)
    unusual = np.flatnonzero(np.isfinite(size) & ~usual & (size > 0))
    scale = FIGURES - 1 - np.floor(np.log10(np.where(usual, size, 1))).astype(np.int64)
    power = _POWERS[scale]
    whole, fraction = np.divmod(np.rint(np.where(usual, size, 0) * power).astype(np.int64), power)
    fraction *= _POWERS[_DECIMALS - scale]

    leading, trailing = _groups()
    parts = []
    if (negative := usual & (values < 0)).any():
        parts.append(where(negative, b"-"))
    for place in _POWERS[8::-4][_POWERS[8::-4] <= whole.max(initial=0)]:
        upper = whole // place
        parts.append(_spelled(leading, upper - upper // _GROUP * _GROUP, upper < _GROUP))
    parts += [where((whole == 0) & (usual | (size == 0)), b"0"), where(fraction > 0, b".")]
    for place in _POWERS[12::-4]:
        if fraction.any():
            group = fraction // place
            fraction -= group * place
            parts.append(_spelled(trailing, group, fraction == 0))
    if unusual.size:
        texts = [b"%.*g" % (FIGURES if abs(value) < 1 else 16, value) for value in values[unusual].tolist()]
        spelled = np.zeros(len(values), f"S{max(map(len, texts))}")
        spelled[unusual] = texts
        parts.append(spelled.view(np.uint8).reshape(len(values), -1))
    return _side_by_side(parts, len(values))


def _spelled(table: NDArray[np.uint32], groups: NDArray[Any], trimmed: NDArray[np.bool_]) -> Characters:
    return table.take(groups + trimmed * _GROUP).view(np.uint8).reshape(-1, 4)


def where(mask: NDArray[np.bool_], text: bytes) -> Characters:
    """The text in the rows of the mask, and nothing in the others."""
    return np.array([b"", text]).take(mask.view(np.uint8)).view(np.uint8).reshape(len(mask), -1)


def join_rows(parts: Sequence[Part], count: int) -> bytes:
    """The parts of the first row, then those of the second, and so on for `count` rows."""
    columns: list[list[bytes]] = []
    for listed, run in groupby(parts, key=lambda part: isinstance(part, list)):
        if listed:
            columns += [part for part in run if isinstance(part, list)]
        else:
            matrix = _side_by_side([*run, b"\1"], count)
            columns.append(matrix.tobytes().translate(None, b"\0").split(b"\1")[:-1])
    return b"".join(chain.from_iterable(zip(*columns, strict=True)))


def _side_by_side(parts: Sequence[Part], count: int) -> Characters:
    """As np.hstack, but copying each part's row as one item, which is quicker."""
    items = [
        np.void(part) if isinstance(part, bytes) else np.asarray(part).view(f"V{np.shape(part)[1]}")[:, 0]
        for part in parts
    ]
    rows = np.empty(count, [(str(index), item.dtype) for index, item in enumerate(items)])
    for index, item in enumerate(items):
        rows[str(index)] = item
    return rows.view(np.uint8).reshape(count, -1)
