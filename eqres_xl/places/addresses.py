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

from eqres_xl.places.municipalities import Municipality, all_municipalities, municipalities_by_code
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
_OTHER_NAMES = {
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
    """Find the municipality that an address begins with, or that its postal code alone gives."""
    text, by_code = _without_postal_code(address[:_LONGEST_ADDRESS])
    if not text:
        return Match(by_code)
    prefecture, named, rest = _leading_municipalities(text)
    if len(named) > 1:
        named = _narrowed(named, rest, by_code)
    if len(named) > 1:
        return Match(None, rest, tuple(named), ambiguous=True)
    if not named:
        return Match(None, choices=_suggestions(prefecture, rest))
    (place,) = named
    other = _second_address(rest, place)
    if other:
        return Match(None, rest, (place, other), ambiguous=True)
    is_confirmed = bool(prefecture) or place == by_code
    # 栄町1-2 is far likelier a town whose city was left out than the municipality of that name.
    if not is_confirmed and "郡" in place.name and _BARE_TOWN.match(text):
        return Match(None, choices=(place,))
    written = text.removesuffix(rest)
    name_alone = not is_confirmed and written.endswith(("町", "村")) and "郡" not in written[1:]
    other_postal_code = by_code is not None and by_code.prefecture != place.prefecture
    return Match(place, rest, other_postal_code=other_postal_code, name_alone=name_alone)


def _second_address(rest: str, first: Municipality) -> Municipality | None:
    """Find another municipality that is written with its prefecture, as where a cell lists two sites."""
    for ending in re.finditer("[都道府県]", rest):
        end = ending.end()
        for length in (3, 4):  # of a prefecture's name
            if length > end:
                continue
            prefecture = _prefectures().get(rest[end - length : end])
            if not prefecture:
                continue
            named, _ = _longest_name(rest[end:], prefecture)
            if named and first not in named:
                return named[0]
    return None


def _without_postal_code(address: str) -> tuple[str, Municipality | None]:
    """Return the address in plain spelling from its first name on, and its postal code's municipality."""
    text = unicodedata.normalize("NFKC", address).strip()
    if not text.startswith(("(〒", "[〒")):
        text = _after_preamble(text)
    code = _POSTAL_CODE.search(text)
    municipality = None
    if code:
        text = text[: code.start()] + text[code.end() :]
        municipality = _of_postal_code(int(code[1] + code[2]))
    return plain_name(_after_preamble(text)), municipality


def _after_preamble(text: str) -> str:
    preamble = _PREAMBLE.match(text)
    return text[preamble.end() :] if preamble else text


def _of_postal_code(code: int) -> Municipality | None:
    ranges = stored_arrays("postal.npz")
    index = int(np.searchsorted(ranges["first"], code, side="right")) - 1
    if index < 0 or code > ranges["first"][index] + ranges["span"][index]:
        return None
    code_of_municipality = int(ranges["municipality"][index])
    return municipalities_by_code()[f"{code_of_municipality:05d}"]


def _leading_municipalities(text: str) -> tuple[str, list[Municipality], str]:
    """Return the prefecture if one is written, the municipalities that fit, and the text after them."""
    prefecture = _prefectures().get(text[:3]) or _prefectures().get(text[:4])
    if prefecture:
        spelling = text[: len(prefecture)]
        after_prefecture = text[len(prefecture) :].removeprefix(spelling).lstrip(",、")  # it may stand twice
        named, rest = _longest_name(after_prefecture, prefecture)
        return prefecture, named, rest
    named, rest = _longest_name(text, "")
    if named:
        return "", named, rest
    for spelling, prefecture in _prefectures().items():
        if text.startswith(spelling[:-1]):  # without its last character, as in 東京千代田区
            named, rest = _longest_name(text[len(prefecture) - 1 :], prefecture)
            if named:
                return prefecture, named, rest
            break
    return "", [], text


def _longest_name(text: str, prefecture: str) -> tuple[list[Municipality], str]:
    """Return the municipalities of the longest name that begins the text, and what follows that name.

    A blank `prefecture` stands for any.
    """
    for length in range(min(len(text), _LONGEST_NAME), 1, -1):
        namesakes = _by_name().get(text[:length], ())
        named = [place for place in namesakes if prefecture in ("", place.prefecture)]
        if named:
            return named, text[length:]
    return [], text


def _narrowed(named: list[Municipality], rest: str, by_code: Municipality | None) -> list[Municipality]:
    """Namesakes are told apart by a postal code, and Tokyo's wards from other cities' by their towns."""
    if by_code in named:
        return [place for place in named if place == by_code]
    return [place for place in named if rest.startswith(tuple(place.stems.split()))] or named


def _suggestions(prefecture: str, text: str) -> tuple[Municipality, ...]:
    """Return what an unmatched address may have meant: that name in another prefecture, or a similar one."""
    elsewhere, _ = _longest_name(text, "")
    if elsewhere:
        return tuple(elsewhere)
    written = re.match(r"(?:.{1,4}郡)?(.{1,7}?[市区町村])", text)
    if not written:
        return ()
    candidates = {}
    for name, named in _by_name().items():
        if name[0] == written[1][0] or name[-2:] == written[1][-2:]:
            places = [place for place in named if prefecture in ("", place.prefecture)]
            if places:
                candidates[name] = places
    suggested = []
    for name in difflib.get_close_matches(written[1], candidates, n=3, cutoff=0.65):
        suggested += candidates[name]
    return tuple(dict.fromkeys(suggested))


@cache
def _prefectures() -> dict[str, str]:
    """Return the prefectures' names, by their plain spelling."""
    names = dict.fromkeys(place.prefecture for place in all_municipalities())
    return {plain_name(name): name for name in names}


@cache
def _by_name() -> dict[str, list[Municipality]]:
    """Return the municipalities under their whole names, and under those names less district or city."""
    named = defaultdict(list)
    for place in all_municipalities():
        names = [place.name, *_OTHER_NAMES.get(place.name, ())]
        short = re.fullmatch(r".+?郡(.+[町村])|.+?市(.+区)", place.name)
        if short:
            names.append(short[1] or short[2])
        for name in names:
            named[plain_name(name)].append(place)
    return dict(named)
