"""Strict JSON: no NaN or Infinity, and wording in one language."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from eqres_xl.spec.text import Lang, Text


def plain(value: Any, lang: Lang) -> Any:
    """Convert a value to dicts, lists, strings and numbers. A number that is not finite becomes None."""
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, Text):
        return value(lang)
    if isinstance(value, np.generic | np.ndarray):
        return plain(value.tolist(), lang)
    if isinstance(value, list | tuple):
        return [plain(item, lang) for item in value]
    if isinstance(value, dict | Mapping):
        members = {}
        for key, item in value.items():
            if isinstance(item, float) and math.isfinite(item):
                members[key] = item  # most items are, and a call for each would be slow
            else:
                members[key] = plain(item, lang)
        return members
    return value


def json_pieces(document: Any, lang: Lang, *, ascii_only: bool = False) -> Iterator[str]:
    """Yield the document's text, with a line for each member of its outermost list or object."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode
    if isinstance(document, Mapping):
        brackets = "{}"
        members = (f"{encode(str(key))}: {encode(plain(item, lang))}" for key, item in document.items())
    elif isinstance(document, list):
        brackets = "[]"
        members = (encode(plain(item, lang)) for item in document)
    else:
        yield encode(plain(document, lang)) + "\n"
        return
    yield brackets[0]
    separator = "\n  "
    for member in members:
        yield separator + member
        separator = ",\n  "
    yield f"\n{brackets[1]}\n"
