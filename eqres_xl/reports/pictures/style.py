"""Colours, fonts and wording that every picture shares."""

from __future__ import annotations

import re
import threading
import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib.style
from matplotlib import font_manager

from eqres_xl.reports.font_files import font_file
from eqres_xl.spec.figures import PALETTE
from eqres_xl.spec.text import Lang, Words, say

INK = "#222222"
MUTED = "#666666"
DPI = 150

_SETTINGS: dict[str, Any] = {
    "font.size": 9.5,
    "text.color": INK,
    "text.parse_math": False,
    "axes.titlesize": 11.5,
    "axes.titlelocation": "left",
    "axes.titlepad": 9,
    "axes.edgecolor": MUTED,
    "axes.labelcolor": INK,
    "axes.linewidth": 0.7,
    "axes.axisbelow": True,
    "xtick.color": MUTED,
    "ytick.color": MUTED,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "xtick.labelsize": 8.5,
    "ytick.labelsize": 8.5,
    "legend.fontsize": 8.5,
    "legend.title_fontsize": 9,
    "legend.frameon": False,
    "svg.hashsalt": "eqres-xl",
    "pdf.fonttype": 42,
}
# matplotlib reads its settings from one table per process, so pictures are drawn one at a time.
_LOCK = threading.Lock()


@cache
def _japanese_font() -> str:
    """Register matplotlib-fontja's font, and return its name."""
    path = font_file("matplotlib_fontja", "fonts/*.ttf")
    font_manager.fontManager.addfont(path)
    return font_manager.get_font(str(path)).family_name


@contextmanager
def house_style(lang: Lang) -> Iterator[None]:
    """Draw with our settings, whatever the caller's are, and leave the caller's as they were."""
    with _LOCK, warnings.catch_warnings():
        # A character that neither font has is drawn as a box, which says as much as the warning.
        warnings.filterwarnings("ignore", message="Glyph .* missing from")
        fonts = ["DejaVu Sans", _japanese_font()]
        if lang == "ja":
            fonts.reverse()
        with matplotlib.style.context(["default", {**_SETTINGS, "font.family": fonts}]):
            yield


def color(index: int) -> str:
    return PALETTE[index % len(PALETTE)]


def width_of(text: str) -> int:
    """Return the width of text in half-width characters."""
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def phrase(words: Words, lang: Lang, width: int = 60, lines: int = 1) -> str:
    """Return words without control characters, wrapped to `width` and cut short after `lines` lines."""
    text = re.sub(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+", " ", say(words, lang)[:1000]).strip()
    rows = [""]
    # A row may end after a Latin word or any other character, but never before closing punctuation.
    for piece in re.findall(rf"[（「]?(?:[!-ɏ]{{1,{width - 2}}}|.)[、。）」]? *", text):
        if rows[-1] and width_of(rows[-1] + piece.rstrip()) > width:
            rows.append("")
        rows[-1] += piece
    wrapped = "\n".join(row.rstrip() for row in rows[:lines])
    if len(rows) > lines:
        wrapped += "…"
    return wrapped
