"""From the rest of an address, after its municipality, to a town of a list."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from statistics import fmean
from typing import NamedTuple

from eqres_xl.places.municipalities import FORMER_WARDS, Municipality, all_municipalities
from eqres_xl.places.spelling import plain_name, with_digits

_CHOME = re.compile(r"(.+?)((?:[二三四五六七八九]?十)?[一二三四五六七八九]?|\d+)丁目?")
_DISTRICT = re.compile(r"(\D{2,4})区(.+)")  # of a merged city, since dropped from its towns' names
_STREETS = re.compile(r"^.*(?:[上下]ケ?[るル]|[東西]入[るル]?)")  # 四条通室町東入
_NO_CHOME = 0  # stands for the 丁目 of a town that has none
_SAME_TOWN = 0.02  # degrees of latitude plus longitude, within which two namesakes count as one town


class Town(NamedTuple):
    name: str
    lat: float
    lon: float


class TownMatch(NamedTuple):
    end: int  # how many characters of the text it takes to name the town
    town: Town


def lists_to_search(place: Municipality) -> list[Municipality]:
    """Return the municipalities under which a town list may hold this one's towns."""
    if place.kind == "city":
        near = (other for other in all_municipalities() if other.prefecture == place.prefecture)
        return [other for other in near if other.name.startswith(place.name) and other != place]
    names = list(FORMER_WARDS.get(place.name, ()))
    for new_ward, former_wards in FORMER_WARDS.items():
        if place.name in former_wards:
            names.append(new_ward)
    if not names:
        return [place]
    return [place, *(other for other in all_municipalities() if other.name in names)]


class TownList:
    """One municipality's towns. Rows that share a name, as a town's 小字 do, count at their mean."""

    def __init__(self, towns: Iterable[Town]) -> None:
        # By the name without its 丁目, and then by the number of the 丁目.
        self._by_stem: dict[str, dict[int, list[Town]]] = {}
        for town in towns:
            stem, chome = _split_chome(plain_name(town.name))
            self._by_stem.setdefault(_key(stem), {}).setdefault(chome, []).append(town)
        self._stem_of_short_form: dict[str, str] = {}
        for stem in self._by_stem:
            for short in _short_forms(stem):
                self._stem_of_short_form.setdefault(short, stem)

    def find(self, rest: str, *, after_streets: bool = False) -> TownMatch | None:
        """Find the town that `rest` begins with. In Kyoto it may stand `after_streets`."""
        text = _key(rest)
        if after_streets:
            text = _STREETS.sub("", text)
        matches = []
        at_start = self._at_start(text, rest)
        if at_start:
            matches.append(at_start)
        matches += self._after_district(text)
        if after_streets:
            matches += self._after_streets(text)
        return max(matches, key=lambda match: match.end, default=None)

    def _after_district(self, text: str) -> Iterator[TownMatch]:
        """Yield the matches of a text that begins with a former district, whose name a town may keep."""
        district = _DISTRICT.fullmatch(text)
        if not district:
            return
        for spelling in (district[2], district[1] + district[2]):
            match = self._at_start(spelling, "")
            if not match:
                continue
            end = match.end + len(text) - len(spelling)
            if end > district.start(2):
                yield TownMatch(end, match.town)

    def _after_streets(self, text: str) -> Iterator[TownMatch]:
        """Yield each 町 further on in the text.

        The name that ends last is the town's: those before it are streets, which towns may share.
        """
        for start in range(1, len(text)):
            match = self._at_start(text[start:], "")
            if match and text[start + match.end - 1] == "町":
                yield TownMatch(start + match.end, match.town)

    def _at_start(self, text: str, written: str) -> TownMatch | None:
        """Find the longest name that begins `text`. `written` is that text before `_key` dropped its 字."""
        for length in range(len(text), 0, -1):
            stem, after = text[:length], text[length:]
            ends_here = not after or after[0].isdigit() or after[0] in "-(甲乙丙"
            if stem not in self._by_stem and ends_here:
                stem = self._stem_of_short_form.get(stem, stem)
            if stem not in self._by_stem:
                continue
            # One character begins many a name, so it counts only where the name plainly ends.
            if length > 1 or ends_here or "字" in written[1:].replace("大字", ""):
                return TownMatch(length, _town_of_chome(self._by_stem[stem], after))
        return None


def find_town(lists: Iterable[TownList], place: Municipality, rest: str) -> Town | None:
    """Find the town with the longest name that fits, in any of the lists.

    Return None if there is none, or if `place` is a whole city and two of its wards have such a town.
    """
    after_streets = place.name.startswith("京都市")
    matches = []
    for towns in lists:
        match = towns.find(rest, after_streets=after_streets)
        if match:
            matches.append(match)
    if not matches:
        return None
    longest = max(match.end for match in matches)
    first, *others = [match.town for match in matches if match.end == longest]
    if place.kind == "city":
        for other in others:
            if abs(other.lat - first.lat) + abs(other.lon - first.lon) > _SAME_TOWN:
                return None
    return first


def _split_chome(name: str) -> tuple[str, int]:
    """Return a name without its 丁目, and the number of that 丁目."""
    chome = _CHOME.fullmatch(name)
    if chome and chome[2]:
        return chome[1], int(with_digits(chome[2]))
    return name, _NO_CHOME


def _key(name: str) -> str:
    """Return a name as it is compared: without 大字 and 字, and with digits for its numerals."""
    return with_digits(re.sub("大字|字", "", name.lstrip(",、")))


def _short_forms(stem: str) -> list[str]:
    """Return other spellings of a town's name: 北1西 for 北1条西, and 町 or 通 dropped or added."""
    forms = [re.sub(r"(?<=\d)条(?=[東西南北])", "", stem), stem + "町", stem + "り"]
    if len(stem) > 2 and stem[-1] in "町通り":
        forms.append(stem[:-1])
    return forms


def _town_of_chome(by_chome: dict[int, list[Town]], after: str) -> Town:
    """Return the 丁目 whose number `after` begins with, or else the town as a whole."""
    number = re.match(r"(\d{1,2})(丁|-|ノ|$|[^\d番号])", after)
    chome = int(number[1]) if number else _NO_CHOME
    towns = by_chome.get(chome) or by_chome.get(_NO_CHOME)
    if towns:
        name = towns[0].name
    else:
        towns = list(chain.from_iterable(by_chome.values()))
        name, _ = _split_chome(towns[0].name)
    lat = fmean(town.lat for town in towns)
    lon = fmean(town.lon for town in towns)
    return Town(name, round(lat, 6), round(lon, 6))
