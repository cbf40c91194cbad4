"""Formulas that read what the user typed as the table reader would, and say what is wrong with it."""

from __future__ import annotations

import math
from collections.abc import Iterable

from eqres_xl.reports.display import NO, YES
from eqres_xl.reports.xlsx.inputs import allowed
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Text
from eqres_xl.workbook.formulas import BLANK, any_of, first_of, quoted
from eqres_xl.workbook.page import Page

UNREADABLE = '"?"'

# The words for no and for yes.
FLAG_WORDS = ((*NO, "0", "FALSE", "なし", "無", "×"), (*YES, "1", "TRUE", "あり", "有", "○"))
ERAS = {"明治": 1867, "大正": 1911, "昭和": 1925, "平成": 1988, "令和": 2018}
_ENTER_NUMBER = Text("Enter a number ({range}).", "数値を入力してください（{range}）。")
_ENTER_YEAR = Text(
    "Enter a year, such as 1975 or 昭和50年, not a date.",
    "1975、昭和50年のように年を入力してください（日付は不可）。",
)
_CHOOSE = Text("Choose one of {range}.", "{range} から選んでください。")
_CHOOSE_OR_NUMBER = Text(
    "Choose one of {range}, or enter a factor above 0 and up to 1.",
    "{range} から選ぶか、0 より大きく 1 以下の係数を入力してください。",
)
_YES_OR_NO = Text("Choose yes or no.", "「はい」か「いいえ」を選んでください。")
_ENTER_WHOLE = Text("Enter a whole number ({range}).", "整数を入力してください（{range}）。")
_HOLDS_ERROR = Text("The cell holds an error. Type it again.", "セルがエラーです。入力し直してください。")


def tidied(cell: str) -> str:
    """Return the cell as trimmed, half-width text."""
    return f'IF(ISLOGICAL({cell}),IF({cell},"TRUE","FALSE"),TRIM(ASC({cell})))'


def read(field: Field, cell: str, text: str = "") -> str:
    """Return the cell as a number, a choice's key or trimmed text: "" if blank, and "?" if unreadable.

    `text` is a cell that holds it `tidied`, which keeps the formula of a long list of choices short.
    """
    if field.kind == "text":
        return f'IFERROR(TRIM(SUBSTITUTE({cell},"\u3000"," ")),{UNREADABLE})'
    text = text or f"TRIM(ASC({cell}))"
    steps = [(f'{text}=""', BLANK)]
    if field.kind == "flag":
        steps += [(_among(text, words), str(value)) for value, words in enumerate(FLAG_WORDS)]
    else:
        steps += [(_spelled(text, choice), quoted(choice.key)) for choice in field.choices]
    if field.kind in ("flag", "choice"):
        return f"IFERROR({first_of(steps, UNREADABLE)},{UNREADABLE})"
    if field.choices:  # a piloti of 0 means none, which is its first choice
        steps.append((f'{text}="0"', quoted(field.choices[0].key)))
    steps += [(f"ISLOGICAL({cell})", UNREADABLE), (f"ISNUMBER({cell})", cell)]
    return f"IFERROR({first_of(steps, _number_in(field, text))},{UNREADABLE})"


def _spelled(text: str, choice: Choice) -> str:
    return _among(text, (choice.key, *choice.label, *choice.aliases))


def _among(text: str, words: Iterable[str]) -> str:
    return any_of(f"{text}={word}" for word in dict.fromkeys(map(narrowed, words)))


def narrowed(word: str) -> str:
    """Return a word to compare with what ASC gives. ASC narrows katakana too, so it goes on both sides."""
    return quoted(word.upper()) if word.isascii() else f"ASC({quoted(word.upper())})"


def _number_in(field: Field, text: str) -> str:
    """Read a number stored as text. The exponent keeps VALUE from taking "1/2" or "3-4" for a date."""
    if field.kind == "ratio":
        return f'VALUE({text}&IF(RIGHT({text})="%","","E0"))'
    if field.kind != "year":
        return f'VALUE({text}&"E0")'
    digits = f'SUBSTITUTE(SUBSTITUTE({text},"年",""),"元","1")'
    eras = [
        (f"LEFT({text},2)={quoted(era)}", f'{start}+VALUE(MID({digits},3,9)&"E0")')
        for era, start in ERAS.items()
    ]
    return first_of(eras, f'VALUE({digits}&"E0")')


def input_error(page: Page, field: Field, value: str) -> tuple[str, str]:
    """Return the condition under which the value from `read` is unusable, and the message for that."""
    return _unusable(field, value), page.say(_advice(field))


def _unusable(field: Field, value: str) -> str:
    unreadable = f"{value}={UNREADABLE}"
    if field.kind in ("text", "choice", "flag"):
        return unreadable
    return f"IF(ISNUMBER({value}),{out_of_range(field, value)},{unreadable})"


def out_of_range(field: Field, value: str) -> str:
    """Return the condition that a number breaks the field's limits, or is not whole where it must be."""
    limits = []
    if field.positive:
        limits.append(f"{value}<=0")
    if math.isfinite(field.minimum) and not (field.positive and field.minimum <= 0):
        limits.append(f"{value}<{field.minimum:.15G}")
    if math.isfinite(field.maximum):
        limits.append(f"{value}>{field.maximum:.15G}")
    if field.kind in ("year", "integer"):
        limits.append(f"{value}<>INT({value})")
    return any_of(limits)


def _advice(field: Field) -> Text:
    by_kind = {
        "text": _HOLDS_ERROR,
        "choice": _CHOOSE,
        "raw": _CHOOSE_OR_NUMBER,
        "year": _ENTER_YEAR,
        "flag": _YES_OR_NO,
        "integer": _ENTER_WHOLE,
    }
    return by_kind.get(field.kind, _ENTER_NUMBER).format(range=allowed(field))
