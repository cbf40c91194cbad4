"""Reducing the many ways in which the same word is typed to one."""

from __future__ import annotations

import re
import unicodedata

from eqres_xl.spec.fields import TableSpec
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
    """Return a user's text without the spaces around it and the characters that do not show."""
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text)).strip()


def clean(text: str) -> str:
    """Return text that is ready to be parsed: half-width, with plain hyphens and spaces."""
    return _DASHES.sub("-", unicodedata.normalize("NFKC", _INVISIBLE.sub("", text))).strip()


def plain(text: str) -> str:
    """Return a name as names are compared: clean, in lower case, with no spaces or punctuation."""
    return _PUNCTUATION.sub("", clean(text).casefold())


def unit_spelling(text: str) -> str:
    """Return a unit in the form in which `Unit.spellings` lists it."""
    return "".join(clean(text).casefold().split())


def plain_titles(spec: TableSpec) -> set[str]:
    """Return the plain spelling of each name that this table's sheet may have."""
    return {plain(title) for title in (spec.key, *spec.title)}


def as_text(cell: object) -> str:
    """Return a cell's content as text. A number has up to 15 digits, as in Excel."""
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


def quoted(cell: object) -> str:
    """Return a cell's content on one line, and short enough for a message."""
    text = " ".join(as_typed(as_text(cell)[:200]).split())
    if len(text) > 40:
        return text[:39] + "…"
    return text


def name_key(name: str) -> str:
    """Return the form of a name that must be equal for one table to refer to another's row."""
    return clean(name).casefold()
