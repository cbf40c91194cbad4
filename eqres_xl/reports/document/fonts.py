"""Which font draws a character in a PDF, and how wide it is.

Latin text is in Helvetica, which every PDF viewer has and whose widths are Arial's. The rest is in
IPAexGothic, or failing that DejaVu Sans; both come with matplotlib's packages and are embedded.
"""

from __future__ import annotations

import importlib.util
import re
import unicodedata
from functools import cache, lru_cache
from pathlib import Path

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

_MISSING = "〓"  # the printer's mark for a character that no font has
_EMBEDDED = (
    ("IPAexGothic", "matplotlib_fontja", "fonts/*.ttf"),
    ("DejaVuSans", "matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf"),
)


@cache
def _embedded(name: str, package: str, pattern: str) -> TTFont:
    """Found without importing the package, which takes time and restyles the caller's plots."""
    found = importlib.util.find_spec(package)
    if found is None or found.origin is None:
        raise ModuleNotFoundError(f"No module named '{package}'", name=package)
    font = TTFont(name, next(Path(found.origin).parent.glob(pattern)))
    pdfmetrics.registerFont(font)
    return font


@cache
def glyph(character: str, bold: bool) -> tuple[str, str]:
    """The font that draws a character, and the character that it draws."""
    if character.encode("cp1252", "ignore"):
        return "Helvetica-Bold" if bold else "Helvetica", character
    for name, package, pattern in _EMBEDDED:
        if ord(character) in _embedded(name, package, pattern).face.charToGlyph:
            return name, character
    return glyph(_MISSING, bold)


@cache
def _character_ems(character: str, bold: bool) -> float:
    font, drawn = glyph(character, bold)
    return float(pdfmetrics.stringWidth(drawn, font, 1))


@lru_cache(maxsize=20_000)
def ems(text: str, bold: bool = False) -> float:
    return sum(_character_ems(character, bold) for character in text)


def printable(text: str) -> str:
    """Text with its accents joined to their letters, and no invisible codes but the line break."""
    # Normalising a whole name would also swap the old forms of kanji, such as 神, for the common ones.
    joined = re.sub(
        ".[\u0300-\u036f\u3099\u309a]+", lambda found: unicodedata.normalize("NFC", found[0]), text
    )
    return re.sub("[\u200b-\u200f\ufe00-\ufe0f\U000e0100-\U000e01ef]", "", joined).replace("\t", " ")
