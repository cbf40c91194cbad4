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
from eqres_xl.tables.spelling import CellError, as_text, clean, plain, quoted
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
_ERA_STATED_ONCE = re.compile(r"([mtshr]|昭和?|平成?|令和?)(\d\d?年?度? ?[~〜・、,] ?)(?=\d\d?(?!\d))")
# What Excel, Access and databases show for a date that was left empty.
_NO_DATE = re.compile(
    r"[0:/.\- ]+|9999(?:[-/.]?(?:12|99)(?:[-/.]?(?:31|99))?)?|(?:0001|1753)[-/]0?1[-/]0?1.*"
)
_YEARS_TYPED = range(1900, 2051)  # which a cell formatted as a date shows in 1905
# An earlier year gets a closer look: the 1904 date system shows such a year in 1909.
EARLIEST_PLAIN_YEAR = 1912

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


class Interpretation(NamedTuple):
    """How a cell is read. `cell` stands in its place, and is "" for a blank. `why` explains any choice."""

    cell: str
    why: Text = BLANK
    implies: Implied | None = None


def interpret(field: Field, cell: object) -> Interpretation | None:
    """Interpret a cell that is no plain value. Return None if it has no single meaning."""
    text = clean(as_text(cell)).casefold()
    if len(text) > 100:
        return None
    unmarked = _MARKS.sub("", text).strip()
    reader = _year if field.kind == "year" else _READERS.get(field.naming.cells or "")
    if reader:
        interpretation = reader(field, unmarked)
        if interpretation:
            return interpretation
    if unmarked and unmarked != text:
        return Interpretation(unmarked)
    return None


def reinterpret(field: Field, cell: object, value: object) -> Interpretation | None:
    """Interpret a cell that reads as a plain `value`, but may not mean it. Return None if it does."""
    if field.naming.cells == "structure" and may_be_s_and_rc(str(cell)):
        return Interpretation(str(value), _S_AND_RC)
    if field.naming.cells == "year":
        return _reinterpret_year(cell, quoted(value))
    return None


def _reinterpret_year(cell: object, year: str) -> Interpretation | None:
    """Catch a year that Excel has made a date, a date that stands for a blank, and a remark in brackets."""
    date = parse_date(cell)
    if date and (date - EXCEL_EPOCH).days in _YEARS_TYPED:
        return Interpretation(str((date - EXCEL_EPOCH).days), _YEAR_AS_DATE.format(year=year))
    is_year_alone = re.fullmatch(r"\D*\d+(?:年度?)?", quoted(cell))
    if int(year) in (1899, 1900) and not (is_year_alone and len(quoted(cell)) < 8):
        return Interpretation("")
    early = int(year) < EARLIEST_PLAIN_YEAR and (not is_year_alone or int(year) in (1899, 1900, 1905))
    if early or date == datetime.date(1970, 1, 1):
        return Interpretation(year, _EARLY_DATE)
    for remark in re.findall(r"\((.*?)\)", clean(str(cell))):
        if re.fullmatch(r"[新旧]耐震(?:基準)?", remark):
            return Interpretation(year, implies=_CODES[remark[0]])
        if not _agrees_with_year(remark, int(year)):
            return Interpretation(year, _UNREAD.format(words=quoted(remark)))
    return None


def _agrees_with_year(remark: str, year: int) -> bool:
    """Whether the remark repeats the year, as in 1975年(昭和50年), or changes nothing, as a weekday does."""
    try:
        return parse_year(remark) == year
    except CellError:
        return bool(re.fullmatch(r"[月火水木金土日]|竣工|新築|完成|[※*注] ?\d*|築\d+年", remark))


def _is_value(field: Field, text: str) -> Interpretation | None:
    """Take the lowest of X:0.81 / Y:0.42, the bound of 0.6以上, and a blank for 未診断."""
    numbers = _DECIMAL.findall(text)
    if _NO_INDEX.fullmatch(plain(text)) and not (numbers and text[0].isdigit()):
        return Interpretation("")
    if not numbers or re.match(r"[-~〜]|.*<", text):  # negative, or only an upper bound
        return None
    other_words = _AROUND_INDEX.sub("", plain(_DECIMAL.sub("/", text)))
    if other_words:
        return None
    lowest = min(numbers, key=float)
    if len(numbers) > 1:
        return Interpretation(lowest, _LOWEST)
    if re.search(_AT_LEAST, text):
        return Interpretation(lowest, _BOUND)
    return Interpretation(lowest)


def _structure(field: Field, text: str) -> Interpretation | None:
    structure = read_structure(text)
    if structure is None or not find_choice(field, structure.key):
        return None
    reasons = []
    if may_be_s_and_rc(text):
        reasons.append(_S_AND_RC)
    if structure.mixed:
        reasons.append(_MAIN)
    elif structure.nearest:
        reasons.append(_NEAREST)
    if structure.unread:
        reasons.append(_UNREAD.format(words=quoted(" ".join(structure.unread))))
    implies = ISOLATED if structure.isolated else None
    return Interpretation(structure.key, join(reasons, Text("; ", "。")), implies)


def _storeys(field: Field, text: str) -> Interpretation | None:
    """Take the storeys above ground from such as 地上8階地下1階."""
    text = re.sub(r"平[屋家]", " 1階", text)
    rest = re.sub(r"(?:地下|塔屋|ph|b) ?\d+ ?(?:階|f)?付?", " ", text)
    numbers = re.findall(r"\d+(?:\.\d+)?", rest)
    if not numbers or not re.search(r"[階fb]|地上|stor|floor", text):
        return None
    if len(numbers) > 1 and "一部" not in text:
        return None
    return Interpretation(max(numbers, key=float))


def _isolation(field: Field, text: str) -> Interpretation | None:
    isolation = read_isolation(text)
    if isolation is None:
        return None
    isolated, understood = isolation
    if not understood:
        return Interpretation("no", _NO_ISOLATION)
    return Interpretation("yes" if isolated else "no")


def _seismic_code(field: Field, text: str) -> Interpretation | None:
    """新耐震相当 and 適合 say how a building was judged, and not what it was designed to."""
    if re.fullmatch(r"旧(?:耐震(?:基準)?|基準) ?[(・、 ].*", text):
        return Interpretation(OLD_CODE)
    if re.fullmatch(r"新耐震(?:基準)? ?\((?:1981|s56|昭和56|2000)[\d./年月日]*(?:以降|基準|~)?\)", text):
        return Interpretation(NEW_CODE)
    return None


def _year(field: Field, text: str) -> Interpretation | None:
    """Take the earliest of several years, 1982 for 新耐震, and a blank for a date that stands for none."""
    if _NO_DATE.fullmatch(text) and not field.required:
        return Interpretation("")
    if re.fullmatch(r"新耐震(?:基準)?", text):
        return Interpretation(str(NEW_CODE_YEAR), _FIRST_OF_CODE, _CODES["新"])
    text = _ERA_STATED_ONCE.sub(r"\1\2\1", text)  # S47~49 becomes S47~S49.
    try:
        parts = filter(str.strip, _SEVERAL_YEARS.split(re.sub(r"増築|改築|改修", "", text)))
        years = [parse_year(part) for part in parts]
    except CellError:
        return None
    if len(years) < 2:
        return None
    return Interpretation(f"{min(years):.0f}", _OLDEST)


_READERS: dict[str, Callable[[Field, str], Interpretation | None]] = {
    "index": _is_value,
    "structure": _structure,
    "storeys": _storeys,
    "isolation": _isolation,
    "code": _seismic_code,
}
