"""One cell to one checked value. Files, ranges, options and function arguments all go through this."""

from __future__ import annotations

import datetime
import math
import re
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import BLANK, Text, join
from eqres_xl.tables.grid import Divided, NoValue, Percent, is_blank
from eqres_xl.tables.numbers import NOT_A_NUMBER, Notation, is_money, parse_number, scaled, yen_size
from eqres_xl.tables.spelling import CellError, as_typed, clean, plain, quoted
from eqres_xl.tables.years import parse_year

__all__ = ["CellError", "blank_value", "find_choice", "is_blank", "parse_value"]

NUMERIC_KINDS = ("number", "integer", "ratio", "year", "flag")
MAX_LIST = 10_000
_LONGEST_LABEL = 12  # characters: a message names a choice with a longer label by its key

_EXCEL_ERROR = re.compile(
    r"#(?:N/A|(?:NULL|DIV/0|VALUE|REF|NUM|SPILL|CALC|FIELD|BLOCKED)!|NAME\?|#{2,})|Err:\d+"
)
_FLAGS = {
    **dict.fromkeys(("1", "true", "yes", "y", "on", "はい", "あり", "有", "有り", "する", "○", "〇"), 1.0),
    **dict.fromkeys(("0", "false", "no", "n", "off", "いいえ", "なし", "無", "無し", "しない", "×"), 0.0),
}
_ERROR_CELL = Text(
    "The cell holds the Excel error {cell}. Correct its formula, or type a value.",
    "セルが Excel のエラー {cell} になっています。数式を直すか、値を入力してください。",
)
_NO_VALUE = Text(
    "The cell holds a formula whose value is not stored. Open the workbook in Excel and save it.",
    "数式の計算結果が保存されていません。ブックを Excel で開いて保存し直してください。",
)
_NOT_A_CHOICE = Text(
    '"{cell}" is not one of the choices. Write one of: {choices}.',
    "「{cell}」は選択肢にありません。次のいずれかを入力してください: {choices}。",
)
_A_DATE = Text(
    "Excel has made a date of this cell ({cell}). Set its format to General and type the number again; "
    "type a fraction as =1/50.",
    "このセルは Excel で日付（{cell}）になっています。表示形式を「標準」にして数値を入力し直してください。"
    "分数は =1/50 のように入力します。",
)
_STORED_UNITS = (1, 1e3, 1e4, 1e6)  # in yen
_FORMAT_OR_HEADER = Text(
    "The cell holds {stored} and its number format shows {shown}, so the format and the header's unit "
    "disagree. Set the format to General, and state the unit of those numbers.",
    "セルの値は {stored} ですが、表示形式により {shown} と表示されており、見出しの単位と食い違います。"
    "表示形式を「標準」にして、その数値の単位を見出しに書いてください。",
)
_NOT_A_FLAG = Text('"{cell}" is neither yes nor no.', "「{cell}」ではなく、はい・いいえを入力してください。")
_NOT_WHOLE = Text("{cell} must be a whole number.", "{cell} ではなく、整数を入力してください。")
_TOO_LONG = Text("Give at most {n:,} numbers.", "数値は {n:,} 個までにしてください。")
_OUT_OF_RANGE = Text(
    "{value} is out of range. Give a value {rule}.{hint}",
    "{value} は範囲外です。{rule}の値を入力してください。{hint}",
)
_PERCENT_HINT = Text(" For a percentage, write {n}%.", "百分率なら {n}% と書いてください。")
_DEFAULT_NOTATION = Notation()


def value_type(field: Field) -> np.dtype[Any]:
    """Return the type of an array of the field's values."""
    return np.dtype(float if field.kind in NUMERIC_KINDS else object)


def blank_value(field: Field) -> Any:
    """Return what stands for a blank cell of this field: NaN, "", () or None."""
    if field.kind in NUMERIC_KINDS:
        return math.nan
    return {"numbers": (), "raw": None}.get(field.kind, "")


def parse_value(field: Field, cell: Any, notation: Notation = _DEFAULT_NOTATION) -> Any:
    """Return the cell's value, of the type that `fields.Kind` describes. Raise CellError if it has none."""
    if isinstance(cell, np.generic | np.ndarray):
        cell = cell.tolist()
    if is_blank(cell):
        return blank_value(field)
    if isinstance(cell, NoValue):
        raise CellError(_NO_VALUE)
    if isinstance(cell, str) and _EXCEL_ERROR.fullmatch(cell.strip()):
        raise CellError(_ERROR_CELL.format(cell=quoted(cell)))
    match field.kind:
        case "raw":
            return as_typed(cell) if isinstance(cell, str) else cell
        case "text":
            return _text(cell)
        case "choice":
            return _choice(field, cell)
        case "flag":
            return _flag(cell)
        case "numbers":
            return tuple(_checked(field, _number(field, item, notation)) for item in _items(cell))
        case "year":
            return _checked(field, parse_year(cell))
    return _checked(field, _number(field, cell, notation))


def find_choice(field: Field, cell: Any) -> str | None:
    """Return the key of the choice that the cell names, if it names one."""
    return _choice_keys(field).get(plain(_text(cell)))


@cache
def _choice_keys(field: Field) -> dict[str, str]:
    """Map every name of the field's choices, in its plain form, to the choice's key."""
    keys = {}
    for choice in field.choices:
        for name in (*choice.aliases, *choice.label):
            keys[plain(name)] = choice.key
    return keys | {plain(choice.key): choice.key for choice in field.choices}


def _choice(field: Field, cell: Any) -> str:
    key = find_choice(field, cell)
    if key is not None:
        return key
    names = []
    for choice in field.choices:
        japanese = choice.label.ja if len(choice.label.ja) <= _LONGEST_LABEL else choice.key
        names.append(Text(choice.key, japanese))
    raise CellError(_NOT_A_CHOICE.format(cell=quoted(cell), choices=join(names)))


def _flag(cell: Any) -> float:
    word = plain(_text(cell))
    if word not in _FLAGS:
        raise CellError(_NOT_A_FLAG.format(cell=quoted(cell)))
    return _FLAGS[word]


def _text(cell: Any) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        cell = cell.date()
    text = as_typed(str(cell))
    if text.startswith('="') and text.endswith('"') and text.count('"') == 2:
        return text[2:-1]  # A CSV file writes ="007" to keep the zeros in Excel.
    return text


def _items(cell: Any) -> list[Any]:
    if isinstance(cell, str):
        items = [item for item in re.split(r"[,;、\s]+", clean(cell).strip("[]{}()")) if item]
    elif isinstance(cell, list | tuple | range):
        items = list(cell)
    else:
        items = [cell]
    if len(items) > MAX_LIST:
        raise CellError(_TOO_LONG.format(n=MAX_LIST))
    return items


def _number(field: Field, cell: Any, notation: Notation) -> float:
    if isinstance(cell, Percent) and field.unit:
        cell = f"{100 * cell:.15g}%"  # read or refused as the same cell would be in a CSV
    if isinstance(cell, str):
        return parse_number(field, cell, notation)
    if isinstance(cell, datetime.date):
        raise CellError(_A_DATE.format(cell=quoted(cell)))
    if isinstance(cell, bool) or not isinstance(cell, int | float | Decimal | np.number):
        raise CellError(NOT_A_NUMBER.format(cell=quoted(cell)))
    if isinstance(cell, Divided) and notation.scale and is_money(field):
        _check_format_against_header(cell, notation.scale / yen_size(field))
    if isinstance(cell, Percent) or notation.scale is None:
        return float(cell)
    return scaled(float(cell), notation.scale)


def _check_format_against_header(cell: Divided, yen_in_unit: float) -> None:
    """A header gives the unit of the number shown, if the stored one is then in a unit that people use."""
    if not any(math.isclose(yen_in_unit / cell.divisor, size) for size in _STORED_UNITS):
        stored = f"{cell * cell.divisor:,.15g}"
        raise CellError(_FORMAT_OR_HEADER.format(stored=stored, shown=f"{cell:,.15g}"))


def _checked(field: Field, value: float) -> float:
    if not math.isfinite(value):
        raise CellError(NOT_A_NUMBER.format(cell=quoted(value)))
    if not field.minimum <= value <= field.maximum or (field.positive and value <= 0):
        hint = BLANK
        if field.kind == "ratio" and field.maximum < value <= 100 * field.maximum:
            hint = _PERCENT_HINT.format(n=f"{value:g}")
        raise CellError(_OUT_OF_RANGE.format(value=f"{value:.10g}", rule=_range_in_words(field), hint=hint))
    if field.kind == "integer" and value % 1:
        raise CellError(_NOT_WHOLE.format(cell=quoted(value)))
    return value + 0.0  # turns -0.0 into 0.0


def _range_in_words(field: Field) -> Text:
    def shown(limit: float) -> str:
        if field.kind == "year":
            return f"{limit:.0f}"
        figures = 15 if limit % 1 else 16
        return f"{limit:,.{figures}g}"

    parts = []
    if field.positive and field.minimum <= 0:
        parts.append(Text("above 0", "0 超"))
    elif math.isfinite(field.minimum):
        parts.append(Text("at least {n}", "{n} 以上").format(n=shown(field.minimum)))
    if math.isfinite(field.maximum):
        parts.append(Text("at most {n}", "{n} 以下").format(n=shown(field.maximum)))
    rule = join(parts, Text(" and ", " "))
    if field.unit:
        return Text("{r} ({u})", "{r}（{u}）").format(r=rule, u=field.unit.label)
    return rule
