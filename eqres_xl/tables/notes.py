"""The text around a table: titles, notes and headings, and the units and periods that they state."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, NamedTuple

from eqres_xl.spec import units
from eqres_xl.spec.errors import Place
from eqres_xl.spec.fields import TableSpec
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.spelling import clean, unit_spelling

_MAGNITUDES = {"thousand": "千", "k": "千", "000": "千", "million": "百万", "billion": "十億", "bn": "十億"}
_YEN = re.compile(
    r"(?<![\d.,数億万千百十])(?P<ja>(?:100万|1,?000|10億|十億|千万|百万|十万|億|万|千)円?|円)"
    r"(?! ?(?:米?ドル|us|\$|ユーロ|人民元|ウォン|以上|以下|超|程度|/ ?(?:坪|m|人|件))"
    r"|未満(?!.{0,2}(?:切|四捨)))"
    r"|(?<![\d.] )\b(?P<before>thousand|million|billion)s?(?: of)?(?: japanese)? (?:yen|jpy)\b"
    r"|(?:\bjpy|\byen|¥) ?(?:in )?'?(?P<after>thousand|million|billion|mn|mm|m|bn|k|000)s?\b"
    r"|\bin (?P<bare>thousand|million|billion)s\b"
    r"|\b(?:yen|jpy)\b(?! ?\d)"
)
# A unit written as a power of ten times another, such as 単位:10千円 or "Unit: 100 million yen".
_MULTIPLE = re.compile(
    r"((?:単位|\bunits?|\bin)[ :=は]*|\()(?:[x×] ?)?(?:¥ ?|jpy ?)?(1[0,]*)? ?"
    r"(千|万|百万|億|thousands?|millions?|k|m|'?000s)? ?(円|(?:of )?yen|jpy)?(?=$|[\s)\]、。;・])"
)
_ZEROS = {"千": 3, "万": 4, "百万": 6, "億": 8, "thousand": 3, "million": 6, "k": 3, "m": 6, "000": 3}
_BY_ZEROS = {3: "千円", 4: "万円", 5: "十万円", 6: "百万円", 7: "千万円", 8: "億円", 9: "十億円"}
_SOME_UNIT = re.compile(r"(?:単位|\bunits?) ?[:=は] ?(\d+$|[^\s()、。;]*(?:円|¥|yen|jpy|000)[^\s()、。;]*)")
FOREIGN = re.compile(r"ドル|ユーロ|人民元|ウォン|usd|us\$|\$|\beur(?:os?)?\b|€|\bgbp\b|\bcny\b|dollars?")
_INTRODUCED = re.compile(r"(?:単位|\bunits?|\bin|金額は?|価格は|通貨|currency|[(\[【〔<])[ :=は]*$")
_CONCLUDED = re.compile(r" ?(?:単位|表示|表記|で(?:表示|表記|記載|記入|入力))")
_UNIT_LIST = re.compile(r"(?:単位|\bunits?)[ :=は]*([^()\[\]。]+)|[(\[](%)[)\]]|[(\[は](m/s(?:ec)?2?)\b")
PERIOD_LABEL = (
    r"(?:対象|評価|想定|供用|投資)?期間|対象年数|(?:investigation|exposure)[ _](?:time|period)|time ?span"
)
_NUMERALS = {"三十年": "30年", "五十年": "50年", "ヶ年": "年", "ヵ年": "年", "カ年": "年", "か年": "年"}
_PERIOD = re.compile(
    rf"(?:今後|向こう|(?<!観測)(?<!記録)(?:{PERIOD_LABEL})(?: ?\((?:年|years?))?[ :=は]*|\bnext |\bt ?= ?)"
    r"(\d{1,3})(?:\.0*)?(?![\d.]| ?(?:s|秒))"
    r"|(?<![\d.])(?<!平成)(?<!昭和)(?<!令和)(?<!過去)(\d{1,3}) ?年"
    r"(?:間|以内|の?(?:超過|発生)?確率|超過|$|[・、,])"
    r"|(?:\b|_)(?:with)?in[ _](\d{1,3})[ _-]?(?:years?|yrs?|y)(?![a-z])"
    r"|(?<![\d.])(\d{1,3})[ _-]?(?:years?|yrs?|y)(?![a-z])(?![ -]return)"
    r"|(?<![a-z0-9])t(30|50)(?![0-9])"
)
_RETURN_PERIOD = re.compile(r"(?:再現期間|return period)(?: ?\(\w+\))?[ :=は]*(?:of )?[\d,]+ ?(?:年|years?)?")


@dataclass
class Note:
    """Text that stands around a table. Any that is left unused is reported."""

    text: str
    place: Place
    where: Literal["above", "among", "below", "name"]  # of the rows; "name" is the sheet's name
    used: bool = False


class StatedUnit(NamedTuple):
    spelling: str  # a key of `units.MONEY.spellings`, or else a foreign currency
    subject: str  # the words before it, which may say what it is the unit of
    plainly: bool  # as in 単位:千円, and not merely mentioned
    note: Note


def notes_above(grid: Grid, header: Header, spec: TableSpec) -> list[Note]:
    """Return the sheet's name, and the text down to the header's end that is no part of the header."""
    notes = []
    if grid.sheet:
        notes.append(Note(clean(grid.sheet), grid.place(), "name"))
    rows = [texts(cells) for cells in grid.rows[: header.body]]
    # Our templates have their title, help, hints and samples in the four rows above the header.
    titles = {clean(title) for title in spec.title}
    is_template = header.row == 4 and rows[0][:1] and rows[0][0] in titles and any(rows[1]) and any(rows[2])
    for offset, row in enumerate(rows):
        if offset >= header.top:
            row = [text for text, path in zip(row, header.paths, strict=False) if text not in path]
        elif is_template:
            row = [text for text in row if re.match(r"\(?(?:単位|units?) ?:", text, re.IGNORECASE)]
        text = " ".join(filter(None, row)).strip("# ")
        if text and not text.startswith("sep="):
            notes.append(Note(text, grid.place(offset), "above"))
    return notes


def money_units(note: Note) -> Iterator[StatedUnit]:
    """Yield the units of money in a note.

    One that is plainly stated but not understood is given as it is written, so that it can be refused.
    """
    text = _MULTIPLE.sub(_in_one_word, note.text.casefold())
    matches = sorted([*_YEN.finditer(text), *FOREIGN.finditer(text)], key=re.Match.start)
    if not matches:
        other = _SOME_UNIT.search(text)
        if other and "/" not in other[1]:
            yield StatedUnit(other[1], text[: other.start()], True, note)
    previous_end = 0
    for match in matches:
        before = text[previous_end : match.start()]
        after = text[match.end() :]
        previous_end = match.end()
        if match.re is FOREIGN:
            before = re.sub(r"(?:千|百万|米|us ?|thousands?|millions?|of| )+$", "", before)
        plainly = bool(_INTRODUCED.search(before) or _CONCLUDED.match(after)) or match[0] == text
        subject = re.split(r"[、。;,]", before)[-1]
        if match.re is FOREIGN:
            if plainly:
                yield StatedUnit(match[0], subject, True, note)
            continue
        english = match["before"] or match["after"] or match["bare"]
        if english:
            yield StatedUnit(_MAGNITUDES.get(english, "百万") + "円", subject, True, note)
            continue
        spelling = match["ja"] or ""
        # 円, 千 and 万 alone are also parts of names.
        is_whole_word = len(spelling) > 1 and spelling.endswith("円")
        if is_whole_word or (plainly and re.match(r"$|[\s)\]】〕>、。,;・/単表で未\d]", after)):
            spelling = spelling.removesuffix("円") + "円"
            assert spelling in units.MONEY.spellings
            yield StatedUnit(spelling, subject, plainly, note)


def _in_one_word(match: re.Match[str]) -> str:
    """Rewrite a match of `_MULTIPLE`, such as 単位:10千円, with the unit's usual name: 単位:万円."""
    lead, number, magnitude, currency = match.groups("")
    in_yen = currency or re.search("¥|jpy|000s", match[0]) or ("単位" in lead and not magnitude.isascii())
    zeros = number.count("0") + _ZEROS.get(magnitude.strip("'s"), 0)
    is_unit = in_yen and zeros in _BY_ZEROS and (lead != "(" or match[0].isascii())  # (100億円) is a sum
    if is_unit:
        return lead + _BY_ZEROS[zeros]
    return match[0]


def other_units(note: Note) -> list[str]:
    """Return the units listed in a note such as 単位:m/s、%."""
    spellings = []
    for groups in _UNIT_LIST.findall(note.text.casefold()):
        listed = re.split(r"[ ,、・;:は]", "".join(groups))
        spellings += [unit_spelling(unit) for unit in listed if unit]
    return spellings


def periods(text: str) -> list[float]:
    """Return the periods in years that this text gives to probabilities. A return period is none."""
    text = re.sub("|".join(_NUMERALS), lambda match: _NUMERALS[match[0]], clean(text).casefold())
    text = _RETURN_PERIOD.sub("", text).replace(")", " ").strip()
    numbers = [float("".join(groups)) for groups in _PERIOD.findall(text)]
    return [years for years in numbers if years > 0]
