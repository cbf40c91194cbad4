"""Which field a column's header names, with its groups, brackets and units taken into account."""

from __future__ import annotations

import difflib
import itertools
import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.namings import SUBJECT
from eqres_xl.tables.spelling import plain, unit_spelling

Role = Literal[
    "whole",  # gives the field by itself
    "part",  # one of several that the field's rule combines
    "alone",  # a part that does not mention the field, such as 昇降機
    "total",  # says that it is the sum of its parts
    "minutes",
    "seconds",
    "unknown",  # stands under the field's name, with a name of its own that is not understood
    "unlike",  # has the field's name, and a word that makes it something else
]

BRACKETS = re.compile(r"[(\[{【〔<〈]([^()\[\]{}【】〔〕<>〈〉]*)[)\]}】〕>〉]")
NUMBER = re.compile(r"[-+(¥]?[\d.,]+%?\)?")
PERCENT = {"%": 0.01, "percent": 0.01, "pct": 0.01, "パーセント": 0.01}
_UNITS = [unit for unit in vars(units).values() if isinstance(unit, units.Unit)]
ALL_UNITS = set(PERCENT).union(*(unit.spellings for unit in _UNITS))
SUBDIVISIONS: dict[Role, str] = {"seconds": "秒|sec(?:onds?)?|′′", "minutes": "分|min(?:utes?)?|′"}
_TOTAL = re.compile(r"合計|小計|総計|総額|計$|(?:sub)?total")
_FOOTNOTE_MARK = re.compile(r"\(?(?:[※*]|注)\d*\)?$")
_MAX_FRAGMENTS = 7  # of one header, since every combination of them is tried

# A column's rank says how exactly its header names the field. The lower rank wins.
BY_USER = -1  # the user stated the column's meaning
BY_KEY = 0
BY_LABEL = 1
BY_ALIAS = 2
LOOSE = 3


@dataclass(frozen=True)
class Column:
    """A column of the user's table, and the field that its header names."""

    field: Field
    index: int
    text: str  # its header
    rank: int
    notes: tuple[str, ...] = ()  # the rest of its own header: a unit, or a remark
    groups: tuple[str, ...] = ()  # the rest of the headings above it
    role: Role = "whole"

    @property
    def lenient(self) -> bool:
        """Whether a cell that cannot be read becomes a blank with a warning, and not an error."""
        return self.field.naming.lenient and self.rank > BY_KEY


class _Fragment(NamedTuple):
    """A piece of a header: one of its cells without the brackets, or the text in one of the brackets."""

    text: str
    level: int  # its row, from the top of the header
    is_name: bool  # it is outside the brackets


class _Match(NamedTuple):
    field: Field
    rank: int
    role: Role


def _unit_sizes(field: Field) -> dict[str, float]:
    if field.unit is not None:
        labels = {unit_spelling(label): 1.0 for label in field.unit.label}
        return {**labels, **field.unit.spellings}
    if field.kind in ("ratio", "number"):
        return PERCENT
    return {}


def unit_size(note: str, field: Field) -> float | None:
    """Return the size, in the field's own unit, of the unit that a note states. None if it does not fit."""
    sizes = _unit_sizes(field)
    spelling = _bare_unit(note)
    for option in (spelling, spelling.removeprefix("in"), *re.split(r"[,、・;]|(?<=%)/(?=\d)", spelling)):
        if option in sizes:
            return sizes[option]
    return None


def _bare_unit(text: str) -> str:
    """Strip the words that often stand beside a unit, such as 単位 and 税込."""
    return re.sub(
        r"^(?:金額)?(?:単位|units?):?|単位$|/?(?:消費)?税(?:込み?|抜き?|別)[/:]?", "", unit_spelling(text)
    )


def is_unit(text: str) -> bool:
    return _bare_unit(text) in ALL_UNITS


def closest(text: str, by_name: dict[str, Any]) -> Any:
    """Return the value under the name that `text` looks like a misspelling of, or None."""
    name = plain(text)
    if len(name) <= 2:
        return None
    cutoff = 0.8 if name.isascii() else 0.74
    matches = difflib.get_close_matches(name, list(by_name), 1, cutoff)
    return by_name[matches[0]] if matches else None


@lru_cache(maxsize=64)
def field_names(spec: TableSpec) -> dict[str, tuple[Field, int]]:
    """Map every name of the table's fields, in its plain form, to the field and the name's rank."""
    names: dict[str, tuple[Field, int]] = {}
    for field in spec.fields:
        names.update({plain(alias): (field, BY_ALIAS) for alias in field.aliases})
    for field in spec.fields:
        names.update({plain(label): (field, BY_LABEL) for label in field.label})
    return names | {plain(field.key): (field, BY_KEY) for field in spec.fields}


@lru_cache(maxsize=8192)
def resolve(path: tuple[str, ...], spec: TableSpec) -> Column | None:
    """Return the column that these header cells name, from the top one down. The caller sets its index."""
    fragments = _fragments(path, spec)
    names = [fragment for fragment in fragments if not is_unit(fragment.text)]
    column = _best_column(names, fragments, spec)
    # 年 is a unit, and in a catalogue also a name. So units that do not fit the field are tried as names.
    more_names = [
        fragment
        for fragment in fragments
        if fragment in names or not column or not unit_size(fragment.text, column.field)
    ]
    if more_names != names:
        other = _best_column(more_names, fragments, spec)
        if other and (not column or other.role != "unknown"):
            column = other
    if not column:
        return None
    return replace(column, text=" ".join(path))


def _fragments(path: tuple[str, ...], spec: TableSpec) -> list[_Fragment]:
    fragments = []
    for level, text in enumerate(path):
        if level == 0 and NUMBER.fullmatch(text):
            continue
        if re.fullmatch(r"\d\d?", text):  # Under a name, storeys go by number.
            text += "階"
        pieces = BRACKETS.split(_FOOTNOTE_MARK.sub("", text) or text, maxsplit=3)
        outside = " ".join(filter(None, pieces[::2])).strip()
        name, unit = _split_unit(outside, spec)
        if name.strip("-"):
            fragments.append(_Fragment(name, level, is_name=True))
        for note in (unit, *pieces[1::2]):
            if note.strip():
                fragments.append(_Fragment(note, level, is_name=False))
    return fragments[-_MAX_FRAGMENTS:]


def _split_unit(text: str, spec: TableSpec) -> tuple[str, str]:
    """Split a name from a unit that has no brackets, as in depth_km."""
    if plain(text) in field_names(spec) or is_unit(text):
        return text, ""
    for cut in range(1, len(text)):
        unit = text[cut:].strip("_/ ")
        is_set_apart = text[cut - 1] in "_/ " or not unit[:1].isascii() or unit == "%"
        if not is_set_apart or not is_unit(unit):
            continue
        match = _match(plain(text[:cut].rstrip("/")), spec)
        if match and unit_size(unit, match.field):
            return text[:cut].rstrip("_/ "), unit
    return text, ""


def _best_column(names: list[_Fragment], fragments: list[_Fragment], spec: TableSpec) -> Column | None:
    """Try the combinations of `names`: first those with the name nearest the data, and the longer first."""
    lowest = max((name for name in names if name.is_name), key=lambda name: name.level, default=None)
    combinations: list[tuple[_Fragment, ...]] = []
    for length in range(len(names), 0, -1):
        combinations += itertools.combinations(names, length)
    combinations.sort(key=lambda combination: lowest not in combination)
    per_day = any(re.search(r"円/日|yen/day", unit_spelling(fragment.text)) for fragment in fragments)
    for combination in combinations:
        if not any(fragment.is_name for fragment in combination):
            continue
        words = [plain(fragment.text) for fragment in combination]
        spellings = ["".join(words), "".join(reversed(words))]
        if per_day:
            spellings.append("".join(words) + "日額")
        for spelling in spellings:
            match = _match(spelling, spec)
            if match:
                return _column(match, combination, fragments, lowest, spec)
    return None


def _column(
    match: _Match,
    matched: tuple[_Fragment, ...],
    fragments: list[_Fragment],
    lowest: _Fragment | None,
    spec: TableSpec,
) -> Column:
    """Make the column of a match. The fragments that did not match become its notes and groups."""
    field, rank, role = match
    rest = []
    for fragment in fragments:
        if fragment in matched:
            continue
        # A second name of the same field, as where a row of keys stands over a row of labels, adds nothing.
        other = _match(plain(fragment.text), spec)
        if not other or other.field is not field:
            rest.append(fragment)
    unlike = field.naming.unlike
    if unlike and any(re.search(unlike, plain(fragment.text)) for fragment in rest):
        role = "unlike"
    elif lowest in rest:
        role = "unknown"
    own_level = max(fragment.level for fragment in matched if fragment.is_name)
    notes = tuple(fragment.text for fragment in rest if fragment.level >= own_level)
    groups = tuple(fragment.text for fragment in reversed(rest) if fragment.level < own_level)
    return Column(field, 0, "", rank, notes, groups, role)


@lru_cache(maxsize=16384)
def _match(name: str, spec: TableSpec) -> _Match | None:
    """Find the field of a plain name: exactly, as minutes or seconds, with further words, or loosely."""
    names = field_names(spec)
    if name in names:
        field, rank = names[name]
        if field.naming.alone and re.fullmatch(field.naming.alone, name):
            return _Match(field, rank, "part")
        return _Match(field, rank, "whole")
    for role, pattern in SUBDIVISIONS.items():
        angle = names.get(re.sub(f"(?:{pattern})$", "", name))
        if angle and angle[0].unit is units.DEGREES:
            return _Match(angle[0], BY_ALIAS, role)
    for field, cores in _cores(spec).items():
        core, role = _core(name, field)
        if core in cores:
            return _Match(field, BY_ALIAS, "part" if role == "alone" else role)
        if not core and role == "alone":
            return _Match(field, BY_ALIAS, role)
    return _loose_match(name, spec)


def _loose_match(name: str, spec: TableSpec) -> _Match | None:
    """Match one of a field's looser names, or a name with a particle or a subject, as in 建築物の構造."""
    bare = re.sub(rf"^{SUBJECT}(?=.)", "", name.replace("の", ""))
    for field in spec.fields:
        if field.naming.loosely and re.fullmatch(field.naming.loosely, bare):
            return _Match(field, LOOSE, "whole")
    if not bare or bare == name:
        return None
    match = _match(bare, spec)
    if match is None and "建物" + bare in field_names(spec):
        field, _ = field_names(spec)["建物" + bare]
        match = _Match(field, LOOSE, "whole")
    # 施設番号 may repeat in each of a site's buildings, and 施設設備 is hardly a cost.
    if match is None or match.field.key == "id" or match.field.naming.combine == "sum":
        return None
    return match._replace(rank=LOOSE)


@lru_cache(maxsize=64)
def _cores(spec: TableSpec) -> dict[Field, set[str]]:
    """For each field whose name may have further words around it, return its names without such words."""
    cores = {}
    for field in spec.fields:
        if field.naming.parts or field.naming.alone or field.naming.fillers:
            names = (field.key, *field.label, *field.aliases)
            cores[field] = {_core(plain(name), field)[0] for name in names} - {""}
    return cores


def _core(name: str, field: Field) -> tuple[str, Role]:
    """Strip the words around a field's name. Return the rest, and the role that those words give."""
    naming = field.naming
    role: Role = "whole"
    steps: list[tuple[str, Role | None]] = [
        (naming.alone, "alone"),
        (naming.fillers, None),
        (naming.parts, "part"),
    ]
    for pattern, implied_role in steps:
        if not pattern:
            continue
        name, count = re.subn(pattern, "", name)
        if count and implied_role and role == "whole":
            role = implied_role
    if naming.combine == "sum" and not name.startswith("total"):
        name, count = _TOTAL.subn("", name)
        if count and role == "whole":
            role = "total"
    return name, role
