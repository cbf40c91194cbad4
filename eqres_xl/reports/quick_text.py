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
def _digit_tables() -> tuple[NDArray[np.uint32], NDArray[np.uint32]]:
    """Return two tables of the digits of 0 to 9,999, whose entries are four characters each.

    The first half of each table has all four digits. Its second half has NUL in place of the leading zeros
    in the first table, and in place of the trailing zeros in the second.
    """
    numbers = np.arange(_GROUP)[:, None]
    places = _POWERS[3::-1]
    full = (numbers // places % 10 + ord("0")).astype(np.uint8)
    no_leading_zeros = full * (numbers >= places)
    no_trailing_zeros = full * (numbers % (places * 10) > 0)
    leading = np.concatenate([full, no_leading_zeros]).view(np.uint32).ravel()
    trailing = np.concatenate([full, no_trailing_zeros]).view(np.uint32).ravel()
    return leading, trailing


def decimals(values: NDArray[Any]) -> Characters:
    """Write each number to 12 significant figures, without trailing zeros. NaN and infinity are blank."""
    size = np.abs(values.astype(float))
    usual = (size >= _SMALLEST) & (size < _LARGEST)
    unusual = np.flatnonzero(np.isfinite(size) & ~usual & (size > 0))
    scale = FIGURES - 1 - np.floor(np.log10(np.where(usual, size, 1))).astype(np.int64)
    power = _POWERS[scale]
    integer, fraction = np.divmod(np.rint(np.where(usual, size, 0) * power).astype(np.int64), power)
    fraction *= _POWERS[_DECIMALS - scale]

    leading, trailing = _digit_tables()
    parts = []
    negative = usual & (values < 0)
    if negative.any():
        parts.append(where(negative, b"-"))
    for place in _POWERS[8::-4][_POWERS[8::-4] <= integer.max(initial=0)]:
        upper = integer // place
        parts.append(_digits(leading, upper - upper // _GROUP * _GROUP, upper < _GROUP))
    parts.append(where((integer == 0) & (usual | (size == 0)), b"0"))
    parts.append(where(fraction > 0, b"."))
    for place in _POWERS[12::-4]:
        if fraction.any():
            group = fraction // place
            fraction -= group * place
            parts.append(_digits(trailing, group, fraction == 0))
    if unusual.size:
        parts.append(_formatted_by_python(values, unusual))
    return _side_by_side(parts, len(values))


def _formatted_by_python(values: NDArray[Any], rows: NDArray[np.intp]) -> Characters:
    """Write the very small or very large numbers in these rows, and nothing in the others."""
    texts = []
    for value in values[rows].tolist():
        figures = FIGURES if abs(value) < 1 else 16
        texts.append(b"%.*g" % (figures, value))
    column = np.zeros(len(values), f"S{max(map(len, texts))}")
    column[rows] = texts
    return column.view(np.uint8).reshape(len(values), -1)


def _digits(table: NDArray[np.uint32], groups: NDArray[Any], trimmed: NDArray[np.bool_]) -> Characters:
    """Look up groups of four digits in one of `_digit_tables`, without their outer zeros where `trimmed`."""
    return table.take(groups + trimmed * _GROUP).view(np.uint8).reshape(-1, 4)


def where(mask: NDArray[np.bool_], text: bytes) -> Characters:
    """Write the text in the rows of the mask, and nothing in the others."""
    return np.array([b"", text]).take(mask.view(np.uint8)).view(np.uint8).reshape(len(mask), -1)


def join_rows(parts: Sequence[Part], count: int) -> bytes:
    """Join the parts of the first row, then those of the second, and so on for `count` rows."""
    columns: list[list[bytes]] = []
    for is_list, run in groupby(parts, key=lambda part: isinstance(part, list)):
        if is_list:
            columns += [part for part in run if isinstance(part, list)]
        else:
            # Byte 1 marks the end of each row, so that the rows can be split once the padding is dropped.
            matrix = _side_by_side([*run, b"\1"], count)
            columns.append(matrix.tobytes().translate(None, b"\0").split(b"\1")[:-1])
    return b"".join(chain.from_iterable(zip(*columns, strict=True)))


def _side_by_side(parts: Sequence[Part], count: int) -> Characters:
    """Do as np.hstack does, but copy each part's row as one item, which is quicker."""
    items: list[Any] = []
    for part in parts:
        if isinstance(part, bytes):
            items.append(np.void(part))
        else:
            matrix = np.asarray(part)
            items.append(matrix.view(f"V{matrix.shape[1]}")[:, 0])
    rows = np.empty(count, [(str(index), item.dtype) for index, item in enumerate(items)])
    for index, item in enumerate(items):
        rows[str(index)] = item
    return rows.view(np.uint8).reshape(count, -1)
