"""From the rest of an address, after its municipality, to a town of a list."""

from __future__ import annotations

import re
from collections.abc import Iterable
from statistics import fmean
from typing import NamedTuple

from eqres_xl.places.municipalities import FORMER_WARDS, Municipality, all_municipalities
from eqres_xl.places.spelling import plain_name, with_digits

_CHOME = re.compile(r"(.+?)((?:[二三四五六七八九]?十)?[一二三四五六七八九]?|\d+)丁目?")
_DISTRICT = re.compile(r"(\D{2,4})区(.+)")  # of a merged city, since dropped from its towns' names
_STREETS = re.compile(r"^.*(?:[上下]ケ?[るル]|[東西]入[るル]?)")  # 四条通室町東入
_WHOLE = 0  # stands for the 丁目 of a town that has none


class Town(NamedTuple):
    name: str
    lat: float
    lon: float


def lists_to_search(place: Municipality) -> list[Municipality]:
    """The municipalities under which a town list may hold this one's towns."""
    if place.kind == "city":
        near = (other for other in all_municipalities() if other.prefecture == place.prefecture)
        return [other for other in near if other.name.startswith(place.name) and other != place]
    names = [
        *FORMER_WARDS.get(place.name, ()),
        *(new for new, old in FORMER_WARDS.items() if place.name in old),
    ]
    return [place, *(other for other in all_municipalities() if names and other.name in names)]


class TownList:
    """One municipality's towns. Rows that share a name, as a town's 小字 do, count at their mean."""

    def __init__(self, towns: Iterable[Town]) -> None:
        self._parts: dict[str, dict[int, list[Town]]] = {}
        for town in towns:
            stem, chome = _split(plain_name(town.name))
            self._parts.setdefault(_key(stem), {}).setdefault(chome, []).append(town)
        self._short: dict[str, str] = {}
        for stem in self._parts:
            for short in _short_forms(stem):
                self._short.setdefault(short, stem)

    def find(self, rest: str, *, after_streets: bool = False) -> tuple[int, Town] | None:
        """How much of `rest` names a town, and the town. In Kyoto it may stand `after_streets`."""
        text = _STREETS.sub("", _key(rest)) if after_streets else _key(rest)
        found = self._at_start(text, rest)
        longest = found[0] if found else 0
        if district := _DISTRICT.fullmatch(text):
            for spelling in (district[2], district[1] + district[2]):
                inner = self._at_start(spelling, "")
                if not inner:
                    continue
                end = inner[0] + len(text) - len(spelling)
                if end > max(district.start(2), longest):
                    longest, found = end, (end, inner[1])
        if after_streets:
            # The name that ends last is the town's: those before it are streets, which towns may share.
            for start in range(1, len(text)):
                later = self._at_start(text[start:], "")
                if not later:
                    continue
                end = start + later[0]
                if text[end - 1] == "町" and end > longest:
                    longest, found = end, (end, later[1])
        return found

    def _at_start(self, text: str, written: str) -> tuple[int, Town] | None:
        for length in range(len(text), 0, -1):
            stem, after = text[:length], text[length:]
            ends_here = not after or after[0].isdigit() or after[0] in "-(甲乙丙"
            if stem not in self._parts and ends_here:
                stem = self._short.get(stem, stem)
            # One character begins many a name, so it counts only where the name plainly ends.
            if stem in self._parts and (length > 1 or ends_here or "字" in written[1:].replace("大字", "")):
                return length, _part(self._parts[stem], after)
        return None


def find_town(lists: Iterable[TownList], place: Municipality, rest: str) -> Town | None:
    """The longest name in any of the lists; None if there is none, or two wards of a whole city have it."""
    after_streets = place.name.startswith("京都市")
    found = [town for towns in lists if (town := towns.find(rest, after_streets=after_streets))]
    best = [town for length, town in found if length == max(length for length, _ in found)]
    if not best or (
        place.kind == "city" and max(abs(t.lat - best[0].lat) + abs(t.lon - best[0].lon) for t in best) > 0.02
    ):
        return None
    return best[0]


def _split(name: str) -> tuple[str, int]:
    chome = _CHOME.fullmatch(name)
    return (chome[1], int(with_digits(chome[2]))) if chome and chome[2] else (name, _WHOLE)


def _key(name: str) -> str:
    return with_digits(re.sub("大字|字", "", name.lstrip(",、")))


def _short_forms(stem: str) -> list[str]:
    """Other ways to write a town before its number: 北1西 for 北1条西, and 町 or 通 dropped or added."""
    forms = [re.sub(r"(?<=\d)条(?=[東西南北])", "", stem), stem + "町", stem + "り"]
    return [*forms, stem[:-1]] if len(stem) > 2 and stem[-1] in "町通り" else forms


def _part(parts: dict[int, list[Town]], after: str) -> Town:
    """The 丁目 that the next number gives, or else the town as a whole."""
    number = re.match(r"(\d{1,2})(丁|-|ノ|$|[^\d番号])", after)
    chome = int(number[1]) if number else _WHOLE
    towns = parts.get(chome) or parts.get(_WHOLE)
    name = towns[0].name if towns else ""
    if not towns:
        towns = [town for part in parts.values() for town in part]
        name = _split(towns[0].name)[0]
    return Town(name, round(fmean(t.lat for t in towns), 6), round(fmean(t.lon for t in towns), 6))
