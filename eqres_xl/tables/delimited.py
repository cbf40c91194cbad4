"""Text to cells, whatever the separator."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.packed import PackedRows

# In order of preference, since a comma also appears inside numbers.
_SEPARATORS = ("\t", ";", "|", ",", "，", "、")
_SAMPLE_LINES = 200
_PIECE = 1 << 16  # characters
PACKED_FROM = 1 << 20  # characters
_OPEN_QUOTE = Text(
    'A cell opens with a quotation mark (") that is not closed, or is over 131,072 characters long. '
    "Close or remove the mark.",
    '引用符（"）が閉じていないセル、または 131,072 文字を超えるセルがあります。'
    "引用符を閉じるか削除してください。",
)


def split_cells(text: str, file: Words = "") -> Grid:
    """Split a text into a grid of cells. Its rows are numbered as Excel would show them."""
    if "```" in text:
        text = re.sub(r"(?m)^```\w*$", "", text)
    declared = re.match(r'"?sep=(.)"?\n', text)
    separator = declared[1] if declared else _separator(text)
    if separator == " ":
        return Grid([line.split() for line in text.split("\n")], file, separator=separator)
    if separator == "|":
        text = re.sub(r"(?m)^[-|: ]+$", "", text)  # the rule of a Markdown table
    rows = _records(text, separator, file)
    if len(text) > PACKED_FROM:
        return Grid(PackedRows.of(rows, text.count("\n") + 1), file, separator=separator)
    return Grid(list(rows), file, separator=separator)


def _separator(text: str) -> str:
    """Return the separator that cuts the most lines into the same number of cells."""
    lines = re.sub(r'"[^"]*"', "", text[: 1 << 17]).split("\n")[:_SAMPLE_LINES]

    def agreement(separator: str) -> tuple[int, int]:
        counts = Counter(line.count(separator) for line in lines if separator in line)
        # A tab or semicolon on every line outweighs the commas of the numbers between them.
        return counts.total(), max(counts.values(), default=0)

    best = max(_SEPARATORS, key=agreement)
    lines_with_best, _ = agreement(best)
    filled = [line.split() for line in lines if line.strip()]
    if 2 * lines_with_best > len(filled):
        return best
    spaced = Counter(len(words) for words in filled if len(words) > 1)
    if max(spaced.values(), default=0) > max(1, len(filled) / 2, 2 * lines_with_best):
        return " "
    return best if lines_with_best else ","


def _pieces(text: str) -> Iterator[io.StringIO]:
    """Yield the text in pieces of whole lines, since a StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _PIECE) + 1 or len(text)
        yield io.StringIO(text[start:end])
        start = end


def _records(text: str, separator: str, file: Words) -> Iterator[list[str]]:
    """Yield each row's cells. Raise InputError at a quotation mark that is not closed."""

    def reader(source: str, strict: bool) -> Any:
        lines = chain.from_iterable(_pieces(source))
        return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)

    records = reader(text, strict=True)
    lines: list[str] = []
    for row in count(1):
        before = records.line_num
        try:
            yield next(records)
        except StopIteration:
            return
        except csv.Error as error:
            # Text after a closing mark is harmless on one line; over several, rows have been swallowed.
            if records.line_num > before + 1 or "expected after" not in str(error):
                raise InputError([Problem(_OPEN_QUOTE, Place(file, row=row))]) from None
            if not lines:
                lines = text.split("\n")
            yield next(reader(lines[before][: csv.field_size_limit()], strict=False))
