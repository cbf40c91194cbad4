"""Folding the many ways in which the same word is typed."""

from __future__ import annotations

import re
import unicodedata

from eqres_xl.spec.text import Text

_INVISIBLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u00ad\u200b\u200e\u200f\u2060\ufeff\ud800-\udfff]")
_DASHES = re.compile("[‐‑‒–—―−﹣]")
_PUNCTUATION = re.compile(r"[\s_\-.,・:*※#'\"()\[\]{}【】〔〕<>〈〉「」]")


class CellError(ValueError):
    """A cell that cannot be read. The message says why and what to write instead."""

    def __init__(self, message: Text) -> None:
        super().__init__(message.en)
        self.message = message


def as_typed(text: str) -> str:
    """A user's own text, without the spaces around it and the characters that do not show."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def clean(text: str) -> str:
    """Text to be parsed: half-width, with plain hyphens and spaces."""
    return _DASHES.sub("-", unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))).strip()


def plain(text: str) -> str:
    """A name without its width, case, spaces and punctuation."""
    return _PUNCTUATION.sub("", clean(text).casefold())


def unit_spelling(text: str) -> str:
    """The form in which `Unit.spellings` lists a unit."""
    return "".join(clean(text).casefold().split())


def quoted(cell: object) -> str:
    """A cell's content, short enough for a message."""
    text = f"{cell:.15g}" if isinstance(cell, float) else " ".join(as_typed(str(cell)[:200]).split())
    return text if len(text) <= 40 else text[:39] + "…"
