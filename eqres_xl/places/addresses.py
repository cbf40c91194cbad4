"""From an address, as people write it, to its municipality.

Names are matched from the start of the address and never by likeness, so a doubtful one is not placed.
"""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from eqres_xl.places.municipalities import Municipality, all_municipalities
from eqres_xl.places.spelling import plain_name
from eqres_xl.places.stored import stored_arrays

_LONGEST_NAME = 16
_LONGEST_ADDRESS = 200
_POSTAL_CODE = re.compile(r"(?:〒|郵便番号:?|^)\s*(\d{3})\s*[-‐‑–—―−ー]?\s*(\d{4})(?!\d)")
# What may stand before an address: a country, a label, a note in brackets.
_PREAMBLE = re.compile(
    r"(?:日本国?[,、]?(?=[〒\d]|..[都道府県]|...県)|japan,?|[(\[【][^)\]】]{0,12}[)\]】]"
    r"|(?:住居表示|地番|所在地|住所):?|[〒,、・:\"'「\s])*",
    re.IGNORECASE,
)
_BARE_TOWN = re.compile(r"[^郡町村]+町(\d|[一二三四五六七八九十]+(丁目|番))")
# Other names in use for a municipality that is otherwise unchanged.
_ALSO_CALLED = {
    "三宅村": ("三宅島三宅村",),
    "八丈町": ("八丈島八丈町",),
    "丹波篠山市": ("篠山市",),
    "那珂川市": ("筑紫郡那珂川町",),
    "富谷市": ("黒川郡富谷町",),
    "滝沢市": ("岩手郡滝沢村",),
}


class Match(NamedTuple):
    """`municipality` is None where the address names none, or several: see `choices`."""

    municipality: Municipality | None
    rest: str = ""  # what follows the municipality, in plain spelling
    choices: tuple[Municipality, ...] = ()
    ambiguous: bool = False  # whether `choices` all fit, and are not merely alike
    other_postal_code: bool = False  # whether its postal code is that of another prefecture
    name_alone: bool = False  # whether it is a 町 or 村 with no prefecture, district or postal code


def match_address(address: str) -> Match:
    text, by_code = _without_postal_code(address[:_LONGEST_ADDRESS])
    if not text:
        return Match(by_code)
    prefecture, named, rest = _named(text)
    if len(named) > 1:
        named = _narrowed(named, rest, by_code)
    if len(named) > 1:
        return Match(None, rest, tuple(named), ambiguous=True)
    if not named:
        return Match(None, choices=_alike(prefecture, rest))
    (place,) = named
    if other := _second_address(rest, place):
        return Match(None, rest, (place, other), ambiguous=True)
    # 栄町1-2 is far likelier a town whose city was left out than the municipality of that name.
    if "郡" in place.name and place != by_code and not prefecture and _BARE_TOWN.match(text):
        return Match(None, choices=(place,))
    written = text.removesuffix(rest)
    name_alone = (
        written.endswith(("町", "村")) and "郡" not in written[1:] and not prefecture and place != by_code
    )
    other_postal_code = bool(by_code and by_code.prefecture != place.prefecture)
    return Match(place, rest, other_postal_code=other_postal_code, name_alone=name_alone)


def _second_address(rest: str, first: Municipality) -> Municipality | None:
    """Another municipality, written with its prefecture, as where a cell lists two sites."""
    for ending in re.finditer("[都道府県]", rest):
        for start in (ending.end() - 3, ending.end() - 4):
            if start >= 0 and (prefecture := _prefectures().get(rest[start : ending.end()])):
                named, _ = _longest(rest[ending.end() :], prefecture)
                if named and first not in named:
                    return named[0]
    return None


def _without_postal_code(address: str) -> tuple[str, Municipality | None]:
    """The address in plain spelling from its first name on, and its postal code's municipality."""
    text = unicodedata.normalize("NFKC", address).strip()
    if not text.startswith(("(〒", "[〒")):
        text = _after_preamble(text)
    code = _POSTAL_CODE.search(text)
    if code:
        text = text[: code.start()] + text[code.end() :]
    return plain_name(_after_preamble(text)), _of_postal_code(int(code[1] + code[2])) if code else None


def _after_preamble(text: str) -> str:
    preamble = _PREAMBLE.match(text)
    return text[preamble.end() :] if preamble else text


def _of_postal_code(code: int) -> Municipality | None:
    ranges = stored_arrays("postal.npz")
    index = int(np.searchsorted(ranges["first"], code, side="right")) - 1
    if index < 0 or code > ranges["first"][index] + ranges["span"][index]:
        return None
    return _by_code()[int(ranges["municipality"][index])]


def _named(text: str) -> tuple[str, list[Municipality], str]:
    """The prefecture if one is written, the municipalities that fit, and the text after them."""
    if written := _prefectures().get(text[:3]) or _prefectures().get(text[:4]):
        rest = text[len(written) :].removeprefix(text[: len(written)]).lstrip(",、")
        return written, *_longest(rest, written)
    named, rest = _longest(text, "")
    if not named:
        for spelling, prefecture in _prefectures().items():
            if text.startswith(spelling[:-1]):  # 東京千代田区
                named, rest = _longest(text[len(prefecture) - 1 :], prefecture)
                return (prefecture, named, rest) if named else ("", [], text)
    return "", named, rest


def _longest(text: str, prefecture: str) -> tuple[list[Municipality], str]:
    for length in range(min(len(text), _LONGEST_NAME), 1, -1):
        named = _by_name().get(text[:length], ())
        if named := [place for place in named if prefecture in ("", place.prefecture)]:
            return named, text[length:]
    return [], text


def _narrowed(named: list[Municipality], rest: str, by_code: Municipality | None) -> list[Municipality]:
    """Namesakes are told apart by a postal code, and Tokyo's wards from other cities' by their towns."""
    if by_code in named:
        return [place for place in named if place == by_code]
    return [place for place in named if rest.startswith(tuple(place.stems.split()))] or named


def _alike(prefecture: str, text: str) -> tuple[Municipality, ...]:
    """What an address that fits nothing may have meant: the name in another prefecture, or a similar one."""
    if elsewhere := _longest(text, "")[0]:
        return tuple(elsewhere)
    written = re.match(r"(?:.{1,4}郡)?(.{1,7}?[市区町村])", text)
    if not written:
        return ()
    known = {}
    for name, named in _by_name().items():
        if name[0] == written[1][0] or name[-2:] == written[1][-2:]:
            places = [place for place in named if prefecture in ("", place.prefecture)]
            if places:
                known[name] = places
    close = difflib.get_close_matches(written[1], known, n=3, cutoff=0.65)
    return tuple(dict.fromkeys(place for name in close for place in known[name]))


@cache
def _prefectures() -> dict[str, str]:
    """By their plain spelling."""
    return {
        plain_name(name): name for name in dict.fromkeys(place.prefecture for place in all_municipalities())
    }


@cache
def _by_code() -> dict[int, Municipality]:
    return {int(place.code): place for place in all_municipalities()}


@cache
def _by_name() -> dict[str, list[Municipality]]:
    """Under its whole name, and under that name less its district or city."""
    named = defaultdict(list)
    for place in all_municipalities():
        short = re.fullmatch(r".+?郡(.+[町村])|.+?市(.+区)", place.name)
        names = [place.name, *_ALSO_CALLED.get(place.name, ()), *([short[1] or short[2]] if short else [])]
        for name in names:
            named[plain_name(name)].append(place)
    return dict(named)
