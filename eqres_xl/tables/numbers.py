"""Numbers as people write them: with separators, signs, units and degrees."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple, TypeVar

from eqres_xl.compute import Floats
from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import CellError, clean, quoted, unit_spelling

_Numbers = TypeVar("_Numbers", float, Floats)

_MAX_LENGTH = 100
_SMALLEST_YEN = 10_000  # below this, "¥197" is more likely a sum in some larger unit than 197 yen
_FORCED_TEXT = re.compile(r"""^(?:="(.*)"|'(.*))$""")  # the two ways to make Excel keep digits as text
_YEN_SIGN = re.compile(r"[¥\\]\s*|jpy\s*", re.IGNORECASE)
_NUMBER = re.compile(r"(\d[\d.,' ]*|[.,]\d+)(?:e([-+]?\d+)|[×x*]10\^?([-+]?\d+))?\s*(.*)", re.IGNORECASE)
# A line break, a tab or a full-width space between digits separates no thousands.
_TWO_NUMBERS = re.compile(r"\d[^\d\n\r\t]*[\n\r\t]\D*\d|\d *\u3000\s*\d{3}")
_FRACTION = re.compile(r"(\d+(?:\.\d+)?) ?/ ?([1-9][\d,]*(?:\.\d+)?)")
_JAPANESE_FRACTION = re.compile(r"([1-9][\d,]*)分の(\d[\d,]*)")
_WITH_POINT = re.compile(r"(?:\d+|[1-9]\d{0,2}([,' ])(?:\d{3}\1|\d{2},)*\d{3})?(?:\.\d*)?")
_YEN_PARTS = re.compile(r"(?:([\d,]+)億)?(?:(\d)千(?=万|\d+万))?(?:([\d,]*)万)?(?:(\d)千|([\d,]+))?円?")
_ANGLE = re.compile(
    r"(北緯|南緯|東経|西経|[nsew])?(\d+(?:\.\d+)?)(?:[°度:]"
    r"(?:(\d+(?:\.\d+)?)(?:['′’分:](?:(\d+(?:\.\d+)?)(?:[\"”秒]|''|′′)?)?)?)?)?([nsew])?"
)
_COMMA_DECIMAL = re.compile(
    r"\D*(?:0,\d+|\d{4,},\d+|[\d. ]*\d,(?:\d{1,2}|\d{4,})|\d+(?:\.\d{3})+,\d+)(?![\d,.])"
)
_POINT_DECIMAL = re.compile(
    r"\D*(?:0\.\d+|\d{4,}\.\d+|[\d, ]*\d\.(?:\d{1,2}|\d{4,})|\d+(?:,\d{3})+[.,]\d+)(?![\d.])"
)

NOT_A_NUMBER = Text(
    '"{cell}" is not a number. Write one such as 1234.5.',
    "「{cell}」は数値として読めません。1234.5 のように入力してください。",
)
_SEVERAL_NUMBERS = Text(
    '"{cell}" is two or more numbers in one cell. Give each its own row, or write one number.',
    "「{cell}」は、1つのセルに複数の数値があります。行を分けるか、数値を1つにしてください。",
)
_WRONG_UNIT = Text(
    '"{cell}" is not a number in {unit}. Write the number alone.',
    "「{cell}」は {unit} の数値として読めません。数値だけを入力してください。",
)
_YEN_UNCLEAR = Text(
    'The unit of "{cell}" is unclear. State it in the header, such as (million yen), or remove the sign.',
    "「{cell}」の単位がはっきりしません。見出しに（百万円）などの単位を書くか、記号を除いてください。",
)


class Notation(NamedTuple):
    """How a column's numbers are written. `scale` is the size of its header's unit, if it states one."""

    scale: float | None = None
    decimal_comma: bool = False


def is_money(field: Field) -> bool:
    return field.unit is not None and "円" in field.unit.spellings


def yen_size(field: Field) -> float:
    """Return one yen in the unit of a field of money."""
    assert field.unit is not None
    return field.unit.spellings["円"]


def decimal_mark(cells: Iterable[str]) -> str:
    """Return the comma or the point, if the cells show which is their decimal mark. Otherwise return ""."""
    texts = [clean(cell[:_MAX_LENGTH]) for cell in cells]
    if any(map(_POINT_DECIMAL.match, texts)):
        return "."
    if any(map(_COMMA_DECIMAL.match, texts)):
        return ","
    return ""


def _takes_fractions(field: Field) -> bool:
    """Probabilities and drift angles are written 1/475 and 1/200."""
    return field.kind == "ratio" or (field.unit is not None and "rad" in field.unit.spellings)


def scaled(value: _Numbers, scale: float) -> _Numbers:
    """Multiply by `scale`. For 0.001 it divides by 1000 instead, so that 197,000 gives exactly 197."""
    if scale >= 1:
        return value * scale
    return value / round(1 / scale, 6)


def parse_number(field: Field, cell: str, notation: Notation) -> float:
    """Return the number in the field's own unit. A unit in the cell outweighs the header's."""
    not_a_number = CellError(NOT_A_NUMBER.format(cell=quoted(cell)))
    if len(cell) > _MAX_LENGTH:
        raise not_a_number
    if _TWO_NUMBERS.search(cell):
        raise CellError(_SEVERAL_NUMBERS.format(cell=quoted(cell)))
    sign, text = _split_sign(_FORCED_TEXT.sub(r"\1\2", clean(cell)))
    yen_sign = _YEN_SIGN.match(text) if is_money(field) else None
    if yen_sign:
        inner_sign, text = _split_sign(text[yen_sign.end() :])
        sign *= inner_sign
    if field.unit is units.DEGREES and not notation.decimal_comma:
        angle = _angle(text)
        if angle is not None:
            return sign * angle
    fraction = _fraction(field, text)
    if fraction is not None:
        return sign * fraction
    parts = _NUMBER.fullmatch(text)
    if parts is None:
        raise not_a_number
    digits = _digits(parts[1].strip(), notation.decimal_comma)
    if digits is None:
        raise not_a_number
    exponent = parts[2] or parts[3] or 0
    value = float(f"{digits}e{exponent}")
    unit = unit_spelling(parts[4])
    if unit:
        return sign * _in_unit(field, value, unit, text)
    if yen_sign and notation.scale is None:
        if 0 < value < _SMALLEST_YEN:
            raise CellError(_YEN_UNCLEAR.format(cell=quoted(cell)))
        return sign * _in_unit(field, value, "円", text)
    return sign * scaled(value, notation.scale or 1.0)


def _fraction(field: Field, text: str) -> float | None:
    """Return the value of 1/200 or 4分の1, if the field may be written so."""
    if _takes_fractions(field) and (parts := _FRACTION.fullmatch(text)):
        numerator, denominator = parts.groups()
    elif field.kind == "ratio" and (parts := _JAPANESE_FRACTION.fullmatch(text)):
        denominator, numerator = parts.groups()
    else:
        return None
    return float(numerator.replace(",", "")) / float(denominator.replace(",", ""))


def _split_sign(text: str) -> tuple[int, str]:
    """Return 1 or -1, and the rest of the text. Accounts also write ▲5, (5) and 5- for -5."""
    negative = re.fullmatch(r"[-▲△]\s*(.+)|\((.+)\)|(.+)-", text)
    if negative:
        return -1, negative[negative.lastindex or 0]
    return 1, text.removeprefix("+")


def _digits(text: str, decimal_comma: bool) -> str | None:
    """Return the digits and decimal point, or None if the thousands are not properly grouped."""
    if decimal_comma:
        text = text.translate(str.maketrans(",.", ".,"))
    if not _WITH_POINT.fullmatch(text):
        return None
    return re.sub(r"[,' ]", "", text)


def _in_unit(field: Field, value: float, unit: str, text: str) -> float:
    """Convert a value with a `unit` after it to the field's unit. `text` may also be such as 1億9700万円."""
    if unit == "%" and field.unit is None:
        return value / 100
    if unit == "倍" and field.unit is None:
        return value
    if field.unit is None:
        raise CellError(NOT_A_NUMBER.format(cell=quoted(text)))
    if unit in field.unit.spellings:
        return scaled(value, field.unit.spellings[unit])
    parts = None
    if is_money(field) and not re.search(r"\d\s+\d", text):
        parts = _YEN_PARTS.fullmatch(unit_spelling(text))
    # 8億5000 may be short for 8億5000万円.
    if parts is None or not re.search("万|円$", text):
        raise CellError(_WRONG_UNIT.format(cell=quoted(text), unit=field.unit.label))
    sizes = zip(parts.groups(""), (1e8, 1e7, 1e4, 1e3, 1.0), strict=True)
    total = sum(float(part.replace(",", "") or 0) * size for part, size in sizes)
    return scaled(total, yen_size(field))


def _angle(text: str) -> float | None:
    """Return the degrees in 35°41'22"N, 北緯35度41分22秒 or 35 41 22, or None if the text is no angle."""
    text = re.sub(r"^(\d{1,3})([ .-])(\d\d?)\2(\d\d?(?:\.\d+)?)$", r"\1:\3:\4", text)
    if re.search(r"\d \d", text):
        return None
    parts = _ANGLE.fullmatch(text.casefold().replace(" ", ""))
    if parts is None:
        return None
    degrees, minutes, seconds = (float(part or 0) for part in parts.group(2, 3, 4))
    if max(minutes, seconds) >= 60:
        return None
    sign = -1 if (parts[1] or parts[5]) in ("s", "w", "南緯", "西経") else 1
    return sign * (degrees + minutes / 60 + seconds / 3600)
