"""Measuring and wrapping text in which a Japanese character is two columns wide."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

# A piece that stays on one line: a run of narrow characters or one wide character, with the brackets
# that open before it and the punctuation that closes it; or a short name that English text quotes.
_PIECE = re.compile(
    r"""(?<= )(?:"[^\s"]{1,30}"|\([^\s()]{1,30}\))[.,:;]?(?:\s+|$)|"""
    r"[（「『［]*(?:[^\s\u2e80-\uffef]+|\S)[、。，．・）」』］：；ーァィゥェォッャュョっゃゅょ]*\s*|\s+"
)
_WIDEST_HEADING = 80
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029]+")


def text_width(text: str) -> int:
    """Return the width of text in half-width characters."""
    if text.isascii():
        return len(text)
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in text
        if not unicodedata.combining(character)
    )


def wrap(text: str, width: float, measure: Callable[[str], float] = text_width) -> list[str]:
    """Break text into lines: between words, or between Japanese characters."""
    if len(text) * 2 <= width and "\n" not in text:
        return [text]
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for piece in _PIECE.findall(paragraph):
            parts = [piece]
            if measure(piece.rstrip()) > width:
                parts = list(piece)  # it is too long for any line, so it breaks between characters
            for part in parts:
                if line and measure((line + part).rstrip()) > width:
                    lines.append(line.rstrip())
                    line = ""
                line += part
        lines.append(line.rstrip())
    return lines


def one_line(text: str) -> str:
    """Replace the line breaks and control codes in users' text, which would garble a table or a terminal."""
    return _CONTROLS.sub(" ", text)


def clip(text: str, width: int) -> str:
    """Cut text that is wider than `width` half-width characters, and end it with three dots."""
    if text_width(text) <= width:
        return text
    text = text[:width]
    while text_width(text) > width - 3:
        text = text[:-1]
    return text + "..."


def pad(text: str, width: int, right: bool = False) -> str:
    """Fill text out to `width` with spaces, aligned to the left or to the `right`."""
    gap = " " * (width - text_width(text))
    return gap + text if right else text + gap


def heading_width(heading: str) -> int:
    """Return the least width at which a heading fits on three lines, or two in Japanese, with whole words."""
    longest_word = max((len(word) for word in heading.split() if word.isascii()), default=0)
    most_lines = 3 if heading.isascii() else 2
    for width in range(max(longest_word, 6), _WIDEST_HEADING):
        if len(wrap(heading, width)) <= most_lines:
            return min(text_width(heading), width)
    return min(text_width(heading), _WIDEST_HEADING)
