"""Cells that users fill in: their format, drop-down, range check and hint, all from the Field."""

from __future__ import annotations

import math

from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports.display import NO, YES, is_numeric
from eqres_xl.reports.explain import allowed
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Lang, Text

# Excel repairs a file whose validation texts are longer than these.
_MAX_TITLE = 32
_MAX_MESSAGE = 255
_LARGEST = 1e300


def input_format(field: Field) -> str:
    """Return the number format of an input cell, which never rounds away what was typed."""
    if field.kind in ("text", "numbers"):  # else Excel makes 7 of "007", and 100475 of "100,475"
        return "@"
    return "0.0###%" if field.kind == "ratio" else "General"


def list_items(field: Field, lang: Lang) -> list[str]:
    """Return what a field's drop-down offers."""
    if field.kind == "flag":
        return [YES(lang), NO(lang)]
    return [choice.label(lang) for choice in field.choices]


def validate(
    sheet: Worksheet, cells: str, field: Field, lang: Lang, *, strict: bool = True, source: str = ""
) -> DataValidation:
    """Give a range such as "C5" or "C5:C999" the field's drop-down or range check, and its hint.

    Unless `strict`, Excel asks before accepting another value, such as 「昭和50年」 for a year. `source` is
    a range that lists the choices, needed when they pass 255 characters or hold a comma.
    """
    rule = _rule(field, lang, source)
    rule.allow_blank = rule.showErrorMessage = True
    rule.errorStyle = "stop" if strict else "warning"
    rule.errorTitle = _clip(field.label(lang), _MAX_TITLE)
    rule.error = _clip(_error_message(field)(lang), _MAX_MESSAGE)
    if field.help.en:
        rule.showInputMessage = True
        rule.promptTitle = rule.errorTitle
        rule.prompt = _clip(field.help(lang), _MAX_MESSAGE)
    rule.add(cells)
    if rule.type or rule.prompt:
        sheet.add_data_validation(rule)
    return rule


def _rule(field: Field, lang: Lang, source: str) -> DataValidation:
    items = list_items(field, lang)
    if items:
        fits_inline = len(",".join(items)) <= _MAX_MESSAGE and not any("," in item for item in items)
        if not source and not fits_inline:
            items = [choice.key for choice in field.choices]  # the reader takes keys as well as labels
        listed = ",".join(items).replace('"', '""')
        return DataValidation("list", formula1=source or f'"{listed}"')
    if not is_numeric(field):
        return DataValidation()
    lowest = 1 / _LARGEST if field.positive else -_LARGEST
    low = max(field.minimum, lowest)
    high = min(field.maximum, _LARGEST)
    if field.kind in ("number", "ratio"):
        return DataValidation("decimal", f"{low:.15G}", f"{high:.15G}", operator="between")
    return DataValidation("whole", f"{float(math.ceil(low)):.15G}", f"{high:.15G}", operator="between")


def _error_message(field: Field) -> Text:
    if field.choices or field.kind == "flag":
        return Text("Choose from the list.", "一覧から選んでください。")
    what = Text("a number", "数値")
    if field.kind in ("integer", "year"):
        what = Text("a whole number", "整数")
    if allowed(field).en:
        wording = Text("Enter {what} ({range}).", "{what}を入力してください（{range}）。")
        return wording.format(what=what, range=allowed(field))
    return Text("Enter {what}.", "{what}を入力してください。").format(what=what)


def _clip(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"
