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
    "whole",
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
ALL_UNITS = {
    spelling for unit in vars(units).values() if isinstance(unit, units.Unit) for spelling in unit.spellings
} | set(PERCENT)
SUBDIVISIONS: dict[Role, str] = {"seconds": "秒|sec(?:onds?)?|′′", "minutes": "分|min(?:utes?)?|′"}
_TOTAL = re.compile(r"合計|小計|総計|総額|計$|(?:sub)?total")
_FOOTNOTE_MARK = re.compile(r"\(?(?:[※*]|注)\d*\)?$")
_MAX_ATOMS = 7
LOOSE = 3  # the rank of a name that gives way to any other


@dataclass(frozen=True)
class Column:
    field: Field
    index: int
    text: str
    # 0 if the header is the field's key, 1 a label, 2 an alias, 3 a looser name; -1 if the user named it.
    rank: int
    notes: tuple[str, ...] = ()  # the rest of its own header: a unit, or a remark
    scale: float | None = None
    groups: tuple[str, ...] = ()  # the rest of the headings above it
    role: Role = "whole"

    @property
    def lenient(self) -> bool:
        return self.field.naming.lenient and self.rank > 0


class _Atom(NamedTuple):
    """A header's cell without its brackets, or one of the brackets."""

    text: str
    level: int
    is_name: bool


def sizes(field: Field) -> dict[str, float]:
    if field.unit is None:
        return PERCENT if field.kind in ("ratio", "number") else {}
    return {**{unit_spelling(label): 1.0 for label in field.unit.label}, **field.unit.spellings}


def size(note: str, field: Field) -> float | None:
    """The size of the unit that this note states, if the field has such a unit."""
    known, spelling = sizes(field), _bare_unit(note)
    options = (spelling, spelling.removeprefix("in"), *re.split(r"[,、・;]|(?<=%)/(?=\d)", spelling))
    return next((known[option] for option in options if option in known), None)


def _bare_unit(text: str) -> str:
    return re.sub(
        r"^(?:金額)?(?:単位|units?):?|単位$|/?(?:消費)?税(?:込み?|抜き?|別)[/:]?", "", unit_spelling(text)
    )


def is_unit(text: str) -> bool:
    return _bare_unit(text) in ALL_UNITS


def closest(text: str, fields: dict[str, Any]) -> Any:
    """The value under the name that `text` looks like a misspelling of, or None."""
    name = plain(text)
    cutoff = 0.8 if name.isascii() else 0.74
    found = difflib.get_close_matches(name, list(fields), 1, cutoff) if len(name) > 2 else []
    return fields[found[0]] if found else None


@lru_cache(maxsize=64)
def field_names(spec: TableSpec) -> dict[str, tuple[Field, int]]:
    names: dict[str, tuple[Field, int]] = {}
    for field in spec.fields:
        names.update({plain(alias): (field, 2) for alias in field.aliases})
    for field in spec.fields:
        names.update({plain(label): (field, 1) for label in field.label})
    return names | {plain(field.key): (field, 0) for field in spec.fields}


@lru_cache(maxsize=8192)
def resolve(path: tuple[str, ...], spec: TableSpec) -> Column | None:
    """The column that these header cells name, from the top one down. Its index is left to the caller."""
    atoms = _atoms(path, spec)
    names = [atom for atom in atoms if not is_unit(atom.text)]
    column = _best(names, atoms, spec)
    unfit = [a for a in atoms if a not in names and not (column and size(a.text, column.field))]
    if unfit:  # 年 is a unit, and in a catalogue also a name
        other = _best([atom for atom in atoms if atom in names or atom in unfit], atoms, spec)
        column = other if other and (not column or other.role != "unknown") else column
    return replace(column, text=" ".join(path)) if column else None


def _atoms(path: tuple[str, ...], spec: TableSpec) -> list[_Atom]:
    atoms = []
    for level, text in enumerate(path):
        if NUMBER.fullmatch(text):
            if not level:
                continue
            text += "階" if re.fullmatch(r"\d\d?", text) else ""  # under a name, storeys go by number
        pieces = BRACKETS.split(_FOOTNOTE_MARK.sub("", text) or text, maxsplit=3)
        name, unit = _without_unit(" ".join(filter(None, pieces[::2])).strip(), spec)
        if name.strip("-"):
            atoms.append(_Atom(name, level, True))
        atoms += [_Atom(note, level, False) for note in (unit, *pieces[1::2]) if note.strip()]
    return atoms[-_MAX_ATOMS:]


def _without_unit(text: str, spec: TableSpec) -> tuple[str, str]:
    """Splits off a unit that has no brackets, as in depth_km."""
    if plain(text) in field_names(spec) or is_unit(text):
        return text, ""
    for cut in range(1, len(text)):
        unit = text[cut:].strip("_/ ")
        apart = text[cut - 1] in "_/ " or not unit[:1].isascii() or unit == "%"
        found = _named(plain(text[:cut].rstrip("/")), spec) if apart and is_unit(unit) else None
        if found and size(unit, found[0]):
            return text[:cut].rstrip("_/ "), unit
    return text, ""


def _best(names: list[_Atom], atoms: list[_Atom], spec: TableSpec) -> Column | None:
    """The match that takes in the lowest name, and as much else as it can."""
    leaf = max((atom for atom in names if atom.is_name), key=lambda atom: atom.level, default=None)
    subsets = [kept for n in range(len(names), 0, -1) for kept in itertools.combinations(names, n)]
    per_day = any(re.search(r"円/日|yen/day", unit_spelling(atom.text)) for atom in atoms)
    for kept in sorted(subsets, key=lambda kept: leaf not in kept):
        if not any(atom.is_name for atom in kept):
            continue
        words = [plain(atom.text) for atom in kept]
        spellings = ["".join(words), "".join(reversed(words))] + ["".join(words) + "日額"] * per_day
        if found := next(filter(None, (_named(name, spec) for name in spellings)), None):
            return _column(found, kept, atoms, leaf, spec)
    return None


def _column(
    found: tuple[Field, int, Role],
    kept: tuple[_Atom, ...],
    atoms: list[_Atom],
    leaf: _Atom | None,
    spec: TableSpec,
) -> Column:
    field, rank, role = found
    naming = field.naming
    own_level = max(atom.level for atom in kept if atom.is_name)
    # A second name of the same field, as where a row of keys stands over a row of labels, says nothing more.
    rest = [a for a in atoms if a not in kept and (_named(plain(a.text), spec) or (None,))[0] is not field]
    if naming.unlike and any(re.search(naming.unlike, plain(atom.text)) for atom in rest):
        role = "unlike"
    elif leaf in rest:
        role = "unknown"
    notes = tuple(atom.text for atom in rest if atom.level >= own_level)
    groups = tuple(atom.text for atom in reversed(rest) if atom.level < own_level)
    return Column(field, 0, "", rank, notes, None, groups, role)


@lru_cache(maxsize=16384)
def _named(name: str, spec: TableSpec) -> tuple[Field, int, Role] | None:
    known = field_names(spec)
    if name in known:
        field, rank = known[name]
        return (
            field,
            rank,
            "part" if field.naming.alone and re.fullmatch(field.naming.alone, name) else "whole",
        )
    for part, pattern in SUBDIVISIONS.items():
        angle = known.get(re.sub(f"(?:{pattern})$", "", name))
        if angle and angle[0].unit is units.DEGREES:
            return angle[0], 2, part
    for field, cores in _cores(spec).items():
        core, role = _core(name, field)
        if core in cores or (not core and role == "alone"):
            return field, 2, "part" if core and role == "alone" else role
    return _loosely_named(name, spec)


def _loosely_named(name: str, spec: TableSpec) -> tuple[Field, int, Role] | None:
    """With a particle or a subject, as in 建築物の構造, or by one of a field's looser names."""
    bare = re.sub(rf"^{SUBJECT}(?=.)", "", name.replace("の", ""))
    for field in spec.fields:
        if field.naming.loosely and re.fullmatch(field.naming.loosely, bare):
            return field, LOOSE, "whole"
    if not bare or bare == name:
        return None
    found = _named(bare, spec)
    if found is None and "建物" + bare in field_names(spec):
        found = field_names(spec)["建物" + bare][0], LOOSE, "whole"
    # 施設番号 may repeat in each of a site's buildings, and 施設設備 is hardly a cost.
    if found is None or found[0].key == "id" or found[0].naming.combine == "sum":
        return None
    return found[0], LOOSE, found[2]


@lru_cache(maxsize=64)
def _cores(spec: TableSpec) -> dict[Field, set[str]]:
    """The names of the fields that take further words, without any such word."""
    return {
        field: {_core(plain(name), field)[0] for name in (field.key, *field.label, *field.aliases)} - {""}
        for field in spec.fields
        if field.naming.parts or field.naming.alone or field.naming.fillers
    }


def _core(name: str, field: Field) -> tuple[str, Role]:
    """Strip the words around a field's name. Return the rest, and the role that those words give."""
    naming = field.naming
    role: Role = "whole"
    steps: list[tuple[str, Role | None]] = [
        (naming.alone, "alone"),
        (naming.fillers, None),
        (naming.parts, "part"),
    ]
    for pattern, marks in steps:
        if not pattern:
            continue
        name, count = re.subn(pattern, "", name)
        if count and marks and role == "whole":
            role = marks
    if naming.combine == "sum" and not name.startswith("total"):
        name, count = _TOTAL.subn("", name)
        if count and role == "whole":
            role = "total"
    return name, role
