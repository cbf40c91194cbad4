"""Cells that say more than a value, such as 0.45(X) or SRC造一部S造, where they still have one reading."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable
from typing import NamedTuple

from eqres_xl.spec.fields import Field
from eqres_xl.spec.namings import DIRECTION_OR_STOREY
from eqres_xl.spec.standard_columns import NEW_CODE, OLD_CODE
from eqres_xl.spec.text import BLANK, Text, join
from eqres_xl.tables.cells import find_choice
from eqres_xl.tables.spelling import CellError, clean, plain, quoted
from eqres_xl.tables.structures import may_be_s_and_rc, read_isolation, read_structure
from eqres_xl.tables.years import EXCEL_EPOCH, parse_date, parse_year

NEW_CODE_YEAR = 1982  # the first whole year of the seismic code of June 1981

_MARKS = re.compile(
    r"^(?:約|概算|approx\.? ?|ca\.? ?)|(?:\(?(?:[※*]|注) ?\d*\)?|\((?:概算|推定|暫定|想定)\)|程度|頃)$"
)
_NO_INDEX = re.compile(
    r"未診断|未実施|未調査|未了|(?:耐震)?診断(?:なし|無し?|不要|未実施|未了|対象外|予定|中|済み?)|対象外|不要|"
    r"新耐震(?:基準)?.*|[新旧]基準|旧耐震(?:基準)?|耐震性(?:あり|有り?|なし|無し?)|"
    r"(?:[hr平令]?[成和]?\d+(?:年度?)?)?(?:耐震)?(?:補強|改修|化)(?:工事)?(?:済み?|完了|不要|予定|中)(?:[hr平令]?[成和]?\d+(?:年度?)?)?"
)
_DECIMAL = re.compile(r"\d*\.\d+")
_AT_LEAST = r"以上|超|[≧≥>]=?"
_AROUND_INDEX = re.compile(
    rf"{DIRECTION_OR_STOREY}|{_AT_LEAST}|is値?|最小値?|最低|min|(?:耐震)?(?:補強|改修)(?:[前後]|済み?)|現状|第?[123一二三]次(?:診断)?|[=/~〜→、;]"
)
_SEVERAL_YEARS = re.compile(
    r"[・、,;~〜→\n]|及び|から|(?<=\d{4})[-/ ](?=\d{4}(?!\d))|[-/ ](?=[mtshr明大昭平令])"
)
# What Excel, Access and databases show for a date that was left empty.
_NO_DATE = re.compile(
    r"[0:/.\- ]+|9999(?:[-/.]?(?:12|99)(?:[-/.]?(?:31|99))?)?|(?:0001|1753)[-/]0?1[-/]0?1.*"
)
_YEARS_TYPED = range(1900, 2051)  # which a cell formatted as a date shows in 1905
_DOUBTFUL_BEFORE = 1912  # the 1904 date system shows such a year in 1909

_LOWEST = Text("the lowest", "最小の値")
_BOUND = Text("its lower bound", "下限の値")
_MAIN = Text("the main structure of a mixed one", "混構造のため、主たる構造")
_NEAREST = Text("the nearest type that has curves", "被害関数のある最も近い構造")
_OLDEST = Text("the earliest", "最も古い年")
_S_AND_RC = Text(
    "if it is partly steel and partly RC, write the main one",
    "S造と RC造の混構造なら、主たる構造を入力してください",
)
_UNREAD = Text('"{words}" is not understood, and is not applied', "「{words}」は解釈できず、反映していません")
_NO_ISOLATION = Text(
    "it does not plainly say that the building is base-isolated", "建物全体が免震であると明記されていないため"
)
_YEAR_AS_DATE = Text(
    "Excel shows that year as this date in a cell formatted for dates; if {year} is meant, type it alone",
    "日付の表示形式のセルに年だけを入力すると、この日付になります。{year}年が正しければ、年だけを入力してください",
)
_EARLY_DATE = Text(
    "check it: Excel and other programs show such a date for a year typed alone, or for none",
    "年だけの入力や空欄がこのような日付で表示されることがあるため、確認してください",
)
_FIRST_OF_CODE = Text("the first year of the 1981 code", "新耐震基準の最初の年")


class Implied(NamedTuple):
    """What a cell also says of another field, as RC造（免震） does."""

    key: str
    value: float | str


ISOLATED = Implied("isolated", 1.0)
_CODES = {"新": Implied("seismic_code", NEW_CODE), "旧": Implied("seismic_code", OLD_CODE)}


class Reading(NamedTuple):
    """What stands in the cell's place: "" for a blank. `why` says what was chosen, if anything was."""

    cell: str
    why: Text = BLANK
    implies: Implied | None = None


def read_remark(field: Field, cell: object) -> Reading | None:
    """The reading of a cell that is no plain value, if it has one."""
    text = clean(f"{cell:.15g}" if isinstance(cell, float) else str(cell)).casefold()
    if len(text) > 100:
        return None
    reader = _year if field.kind == "year" else _READERS.get(field.naming.cells or "")
    unmarked = _MARKS.sub("", text).strip()
    if reader and (found := reader(field, unmarked)):
        return found
    if unmarked and unmarked != text:
        return Reading(unmarked)
    return None


def second_thoughts(field: Field, cell: object, value: object) -> Reading | None:
    """Of a cell that is a plain `value` on its face, but may not mean it."""
    if field.naming.cells == "structure" and may_be_s_and_rc(str(cell)):
        return Reading(str(value), _S_AND_RC)
    if field.naming.cells != "year":
        return None
    year, date = quoted(value), parse_date(cell)
    if date and (date - EXCEL_EPOCH).days in _YEARS_TYPED:
        return Reading(str((date - EXCEL_EPOCH).days), _YEAR_AS_DATE.format(year=year))
    is_year_alone = re.fullmatch(r"\D*\d+(?:年度?)?", quoted(cell))
    if int(year) in (1899, 1900) and not (is_year_alone and len(quoted(cell)) < 8):
        return Reading("")
    early = int(year) < _DOUBTFUL_BEFORE and (not is_year_alone or int(year) in (1899, 1900, 1905))
    if early or date == datetime.date(1970, 1, 1):
        return Reading(year, _EARLY_DATE)
    for remark in re.findall(r"\((.*?)\)", clean(str(cell))):
        if re.fullmatch(r"[新旧]耐震(?:基準)?", remark):
            return Reading(year, implies=_CODES[remark[0]])
        if not _is_same_year(remark, int(year)):
            return Reading(year, _UNREAD.format(words=quoted(remark)))
    return None


def _is_same_year(remark: str, year: int) -> bool:
    """As in 1975年(昭和50年), or a remark that changes nothing, such as the day of the week."""
    try:
        return parse_year(remark) == year
    except CellError:
        return bool(re.fullmatch(r"[月火水木金土日]|竣工|新築|完成|[※*注] ?\d*|築\d+年", remark))


def _index(field: Field, text: str) -> Reading | None:
    numbers = _DECIMAL.findall(text)
    if _NO_INDEX.fullmatch(plain(text)) and not (numbers and text[0].isdigit()):
        return Reading("")
    if not numbers or re.match(r"-|.*<", text) or _AROUND_INDEX.sub("", plain(_DECIMAL.sub("/", text))):
        return None
    why = _LOWEST if len(numbers) > 1 else _BOUND if re.search(_AT_LEAST, text) else BLANK
    return Reading(min(numbers, key=float), why) if not text.startswith(("~", "〜")) else None


def _structure(field: Field, text: str) -> Reading | None:
    found = read_structure(text)
    if found is None or not find_choice(field, found.key):
        return None
    reasons = []
    if may_be_s_and_rc(text):
        reasons.append(_S_AND_RC)
    if found.mixed:
        reasons.append(_MAIN)
    elif found.nearest:
        reasons.append(_NEAREST)
    if found.unread:
        reasons.append(_UNREAD.format(words=quoted(" ".join(found.unread))))
    return Reading(found.key, join(reasons, Text("; ", "。")), ISOLATED if found.isolated else None)


def _storeys(field: Field, text: str) -> Reading | None:
    text = re.sub(r"平[屋家]", " 1階", text)
    rest = re.sub(r"(?:地下|塔屋|ph|b) ?\d+ ?(?:階|f)?付?", " ", text)
    numbers = re.findall(r"\d+(?:\.\d+)?", rest)
    if not numbers or not re.search(r"[階fb]|地上|stor|floor", text):
        return None
    if len(numbers) > 1 and "一部" not in text:
        return None
    return Reading(max(numbers, key=float))


def _isolation(field: Field, text: str) -> Reading | None:
    found = read_isolation(text)
    if found is None:
        return None
    isolated, understood = found
    return Reading("yes" if isolated else "no", BLANK if understood else _NO_ISOLATION)


def _code(field: Field, text: str) -> Reading | None:
    """新耐震相当 and 適合 say how a building was judged, and not what it was designed to."""
    if re.fullmatch(r"旧(?:耐震(?:基準)?|基準) ?[(・、 ].*", text):
        return Reading(OLD_CODE)
    if re.fullmatch(r"新耐震(?:基準)? ?\((?:1981|s56|昭和56|2000)[\d./年月日]*(?:以降|基準|~)?\)", text):
        return Reading(NEW_CODE)
    return None


def _year(field: Field, text: str) -> Reading | None:
    if _NO_DATE.fullmatch(text) and not field.required:
        return Reading("")
    if re.fullmatch(r"新耐震(?:基準)?", text):
        return Reading(str(NEW_CODE_YEAR), _FIRST_OF_CODE, _CODES["新"])
    text = re.sub(
        r"([mtshr]|昭和?|平成?|令和?)(\d\d?年?度? ?[~〜・、,] ?)(?=\d\d?(?!\d))", r"\1\2\1", text
    )  # S47~49
    try:
        parts = filter(str.strip, _SEVERAL_YEARS.split(re.sub(r"増築|改築|改修", "", text)))
        years = [parse_year(part) for part in parts]
    except CellError:
        return None
    return Reading(f"{min(years):.0f}", _OLDEST) if len(years) > 1 else None


_READERS: dict[str, Callable[[Field, str], Reading | None]] = {
    "index": _index,
    "structure": _structure,
    "storeys": _storeys,
    "isolation": _isolation,
    "code": _code,
}
