"""Which font draws a character in a PDF, and how wide it is.

Latin text is in Helvetica, which every PDF viewer has and whose widths are Arial's. The rest is in
IPAexGothic, or failing that DejaVu Sans; both come with matplotlib's packages and are embedded.
"""

from __future__ import annotations

import re
import unicodedata
from functools import cache, lru_cache

from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont

from eqres_xl.reports.font_files import font_file

_MISSING = "〓"  # the printer's mark for a character that no font has
_ACCENTED = re.compile(".[\u0300-\u036f\u3099\u309a]+")
_INVISIBLE = re.compile("[\u200b-\u200f\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_EMBEDDED = (
    ("IPAexGothic", "matplotlib_fontja", "fonts/*.ttf"),
    ("DejaVuSans", "matplotlib", "mpl-data/fonts/ttf/DejaVuSans.ttf"),
)


@cache
def _embedded(name: str, package: str, pattern: str) -> TTFont:
    """Load a font that comes with a package, and register it with ReportLab."""
    font = TTFont(name, font_file(package, pattern))
    pdfmetrics.registerFont(font)
    return font


@cache
def glyph(character: str, bold: bool) -> tuple[str, str]:
    """Return the font that draws a character, and the character that it draws."""
    if character.encode("cp1252", "ignore"):
        name = "Helvetica-Bold" if bold else "Helvetica"
        return name, character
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
    """Return the width of a line of text, in multiples of its type's size."""
    return sum(_character_ems(character, bold) for character in text)


def printable(text: str) -> str:
    """Join accents to their letters, and drop every invisible code but the line break."""
    # Normalising a whole name would also swap the old forms of kanji, such as 神, for the common ones.
    text = _ACCENTED.sub(lambda match: unicodedata.normalize("NFC", match[0]), text)
    return _INVISIBLE.sub("", text).replace("\t", " ")
