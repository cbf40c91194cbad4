"""Text files of fixed-width records, read a column at a time."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Mask
from eqres_xl.spec.errors import MAX_PROBLEMS, Findings, Place
from eqres_xl.spec.text import Text

_COLUMN_NAME = Text("{label} (characters {first}–{last})", "{label}（{first}～{last}桁）")
_UNREADABLE = Text(
    '"{text}" cannot be read. Check that the line keeps to the columns of its format.',
    "「{text}」を読み取れません。行の桁位置が書式どおりか確認してください。",
)
_BLANK = Text("A value is needed here.", "値が必要です。")
_OUT_OF_RANGE = Text(
    '"{text}" reads as {value:g}, outside {low:g} to {high:g}. Correct it, or check the columns of the line.',
    "「{text}」は {value:g} と読まれ、{low:g}～{high:g} の範囲外です。値または行の桁位置を確認してください。",
)
_INTEGER = re.compile(rb" *[-+]?\d+")
_REAL = re.compile(rb" *[-+]?(\d+\.\d*|\.\d+) *")

# A parser takes a field that is not blank. It returns the field's number, or None if it cannot be read.
Parser = Callable[[bytes], "float | None"]


def integer_format(divisor: float = 1) -> Parser:
    """Return a parser of Fortran's I format, for a value that was multiplied by `divisor`."""
    return lambda text: int(text) / divisor if _INTEGER.fullmatch(text) else None


def real_format(decimals: int) -> Parser:
    """Return a parser of Fortran's F format, in which a number without a point has `decimals` implied."""
    parse_without_point = integer_format(10**decimals)
    return lambda text: float(text) if _REAL.fullmatch(text) else parse_without_point(text)


class Column(NamedTuple):
    """Characters `first` to `last` of a record, counted from 1 as format descriptions do."""

    label: Text
    first: int
    last: int
    parse: Parser
    low: float = -math.inf
    high: float = math.inf
    blank: float | None = None  # what a blank stands for; with None, a blank is an error


@dataclass(frozen=True)
class Records:
    """The lines of a file that hold data, with their line numbers."""

    lines: Sequence[bytes]
    numbers: Sequence[int]
    origin: Place

    @classmethod
    def of(cls, lines: Iterable[bytes], origin: Place, first: int = 1) -> Records:
        """Number the lines from `first`. Drop blank lines, comments that start with #, and DOS's end mark."""
        kept = {
            n: line for n, line in enumerate(lines, first) if line.strip(b" \t\x1a")[:1] not in (b"", b"#")
        }
        return cls(list(kept.values()), list(kept), origin)

    def __len__(self) -> int:
        return len(self.lines)

    def take(self, keep: Iterable[object]) -> Records:
        """Return the records for which `keep` is true."""
        rows = [row for row, kept in enumerate(keep) if kept]
        return Records([self.lines[row] for row in rows], [self.numbers[row] for row in rows], self.origin)

    def resemble(self, pattern: re.Pattern[bytes]) -> bool:
        """Whether at least half of the first lines match.

        Not all need to, so that a damaged line is reported as an error of its own format.
        """
        sample = self.lines[:20]
        return 2 * sum(bool(pattern.match(line[:200])) for line in sample) >= max(len(sample), 1)

    def place(self, row: int) -> Place:
        return replace(self.origin, row=self.numbers[row])

    def reject(self, mask: Mask | Sequence[bool], message: Text, findings: Findings) -> None:
        """Record an error at each line where `mask` is true."""
        for row in np.flatnonzero(mask).tolist():
            findings.error(message, self.place(row))

    def read(self, column: Column, findings: Findings) -> Floats:
        """Return the column's numbers. A field with an error gives NaN, and is recorded in `findings`."""
        width = column.last - column.first + 1
        texts = [line[column.first - 1 : column.last] for line in self.lines]
        results = {text: _parse_field(column, text.ljust(width)) for text in set(texts)}
        errors = {text: result for text, result in results.items() if isinstance(result, Text)}
        if errors:
            header = _COLUMN_NAME.format(label=column.label, first=column.first, last=column.last)
            rows = [row for row, text in enumerate(texts) if text in errors]
            for row in rows[:MAX_PROBLEMS]:
                findings.error(errors[texts[row]], replace(self.place(row), header=header))
            findings.omitted += len(rows[MAX_PROBLEMS:])
        values = {text: math.nan if text in errors else result for text, result in results.items()}
        return np.array([values[text] for text in texts], dtype=float)


def _parse_field(column: Column, text: bytes) -> float | Text:
    """Return the field's number, or the message of its error."""
    if not text.strip(b" "):
        return _BLANK if column.blank is None else column.blank
    value = column.parse(text)
    printable = re.sub(rb"[^ -~]", b"?", text).decode("ascii")
    if value is None:
        return _UNREADABLE.format(text=printable)
    if not column.low <= value <= column.high:
        return _OUT_OF_RANGE.format(text=printable, value=value, low=column.low, high=column.high)
    return value
