"""What a cell's number format and font say about its value, in a workbook of any kind."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from eqres_xl.spec.errors import Place
from eqres_xl.tables import limits
from eqres_xl.tables.grid import Divided, Grid, Percent, Position, Span
from eqres_xl.tables.spelling import clean

Amend: TypeAlias = Callable[[Any], Any]  # from a cell's stored value to the value that it means

BUILT_IN_FORMATS = {9: "0%", 10: "0.00%"}  # those that change a meaning, by their number

_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\!_*].|general|g/標準|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[([<>]=?|=|<>)(-?\d+(?:\.\d+)?(?:e\+?\d+)?)\]", re.IGNORECASE)
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_MAGNITUDES = {"k": "千", "m": "百万", "mm": "百万", "mn": "百万", "bn": "十億", "b": "十億"}
_YEN_UNIT = re.compile(r"([十百千万億]*)円(?:/[日年])?|[十百千万億]+")
_OTHER_UNIT = re.compile(r"%|坪|.*(?:ドル|ユーロ|ウォン|[$€£]|usd|eur).*|.*円/.+")
_FOREIGN_SIGN = re.compile(r"[$€£]|usd|eur")
_NUMBER_AS_TEXT = re.compile(r"(?:[0-9]{1,15}|[0-9]{1,3}(?:[, \xa0\u202f][0-9]{3}){1,4})(?:\.[0-9]+)?")
_SURELY_YEN = 1e6  # as million yen this would be a trillion, which no building costs


class Style(NamedTuple):
    amend: Amend | None
    struck: bool


@dataclass
class SheetExtras:
    """What a sheet holds beyond the values that calamine reads."""

    amendments: list[tuple[Position, Amend]] = field(default_factory=list)
    struck: set[Position] = field(default_factory=set)
    corrected: set[Position] = field(default_factory=set)
    merged: list[Span] | None = None  # for the kinds of file in which calamine does not see them
    struck_by_rule: bool = False  # conditional formatting may strike cells through

    def add_style(self, position: Position, style: Style | None) -> None:
        if style is None:
            return
        if style.amend:
            self.amendments.append((position, style.amend))
        if style.struck:
            self.struck.add(position)

    def set_value(self, position: Position, value: object) -> None:
        self.amendments.append((position, lambda _: value))

    def add_runs(self, position: Position, runs: list[tuple[str, bool]]) -> None:
        """Record text in several fonts, given as runs that each say whether they are struck through."""
        kept = "".join(text for text, struck in runs if not struck)
        if not any(struck and text.strip() for text, struck in runs):
            self.struck.discard(position)
        elif kept.strip():
            self.struck.discard(position)
            self.corrected.add(position)
            self.set_value(position, kept)
        else:
            self.struck.add(position)

    def applied_to(self, rows: list[list[Any]], file: str, sheet: str = "") -> Grid:
        """Amend a sheet's values in place, adding any cell that they lack, and return them as a grid."""
        place = Place(file, sheet)
        for (row, column), amend in self.amendments:
            limits.check_size(limits.ROWS, row + 1, limits.MAX_LINES, place)
            limits.check_size(limits.CELLS, column + 1, limits.MAX_CELLS, place)
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = amend(rows[row][column])
        struck = frozenset(self.struck)
        corrected = frozenset(self.corrected)
        return Grid(rows, file, sheet, merged=self.merged, struck=struck, corrected=corrected)


class _Section(NamedTuple):
    """One of the parts of a format that semicolons separate."""

    condition: re.Match[str] | None
    before: str  # the literal text before the digits
    after: str
    divisor: int  # the stored number over the number that `after` is the unit of
    percent: bool


def format_meaning(code: str) -> Amend | None:
    """Return how a number format changes what a number means, or None if it does not.

    A format may make it a percentage, give an ID its leading zeros, scale it, or name its unit.
    """
    if re.fullmatch(r"0{2,20}", code):
        return partial(_with_leading_zeros, len(code))
    tokens: list[list[str]] = [[]]
    for token in _TOKEN.findall(code):
        if token == ";":
            tokens.append([])
        else:
            tokens[-1].append(token)
    sections = [_section(part) for part in tokens]
    if all(type(_shown(section, _SURELY_YEN)) is float for section in sections):
        return None
    return partial(_as_formatted, sections)


def _with_leading_zeros(digits: int, value: Any) -> Any:
    if type(value) in (int, float) and value >= 0 and value % 1 == 0:
        return f"{value:0{digits}.0f}"
    return value


def _as_formatted(sections: list[_Section], value: Any) -> Any:
    if type(value) in (int, float):
        return _shown(_section_for(value, sections), value)
    if type(value) is str and _NUMBER_AS_TEXT.fullmatch(value):
        # Excel shows no unit after text, but the format still tells what unit the digits are in.
        number = float(re.sub(r"[,\s]", "", value))
        shown = _shown(_section_for(number, sections), number)
        if isinstance(shown, str):
            return shown
    return value


def _section(tokens: list[str]) -> _Section:
    digits = [n for n, token in enumerate(tokens) if token.casefold() in ("0", "#", "?", "general", "g/標準")]
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    if not digits:
        return _Section(condition, "", "", 1, False)
    # Each comma that ends the whole digits, or all the digits, shows the number in thousands.
    end = digits[-1] + 1
    integer_part = ""
    if "." in tokens[:end]:
        integer_part = "".join(tokens[: tokens.index(".")])
    tail = "".join(tokens[end:]).lstrip(".")
    commas = len(integer_part) - len(integer_part.rstrip(",")) + len(tail) - len(tail.lstrip(","))
    divisor = 1000**commas
    # A point that is only text, as in 0"."0,"万円", makes decimals of the whole digits after it.
    for index in range(digits[0], end):
        if tokens[index] != "." and _literal(tokens[index]) == ".":
            divisor *= 10 ** sum(digit > index for digit in digits)
    before = "".join(map(_literal, tokens[: digits[0]]))
    after = "".join(map(_literal, tokens[end:]))
    return _Section(condition, before.strip(" ()"), after.strip(" ().,-"), divisor, "%" in tokens)


def _literal(token: str) -> str:
    """Return the text that a token of a format shows."""
    if token.startswith("[$"):  # a currency's sign, and a locale
        return clean(token[2:-1].partition("-")[0]).casefold()
    if len(token) > 1 and token[0] in "[_*":
        return ""
    if len(token) == 2 and token[0] in "\\!":
        token = token[1]
    return clean(token.strip('"')).casefold().replace("\\", "¥")


def _section_for(value: float, sections: list[_Section]) -> _Section:
    for section in sections:
        condition = section.condition
        if condition is None or _COMPARISONS[condition[1]](value, float(condition[2])):
            return section
    return _Section(None, "", "", 1, False)


def _shown(section: _Section, value: float) -> Any:
    """Return the value as a user would type what the cell shows, but with all its digits."""
    if section.percent:
        return Percent(value)
    if not value:
        return value
    number = value / section.divisor
    unit = section.after
    if _FOREIGN_SIGN.search(section.before):
        return f"{section.before}{number:.15g}"
    if section.divisor > 1:
        unit = _MAGNITUDES.get(unit.removesuffix("円"), unit)
    if _YEN_UNIT.fullmatch(unit) and "円" not in unit:
        unit += "円"
    if _YEN_UNIT.fullmatch(unit) or _OTHER_UNIT.fullmatch(unit):
        return f"{number:.15g}{unit}"
    if section.divisor > 1:
        return Divided(number, section.divisor)
    if section.before == "¥" and value >= _SURELY_YEN:
        return f"¥{number:.15g}"
    return value
