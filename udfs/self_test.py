"""A workbook that calls every worksheet function beside a value that is known without this program."""

from __future__ import annotations

from typing import Any

from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.utils import quote_sheetname
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.xlsx.book import add_sheet, new_workbook, workbook_bytes
from eqres_xl.reports.xlsx.styles import align, fill, put, put_across, set_widths
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.text import Lang, Text

from .declare import Function
from .functions import all_functions

KIND = "self-test"
VERDICT_CELL = "A3"
FIRST_ROW = 6
PASSED = Text("OK", "OK")
FAILED = Text("FAILED", "不一致")
ALL_PASSED = Text("All {n} functions work.", "{n} 個の関数はすべて正しく動作しています。")

_DIGITS = "0.0#####"
_TITLE = Text("Self-test", "動作確認")
_HEADING = Text("EQRES-XL self-test", "EQRES-XL 動作確認")
_INPUTS = Text("Test inputs", "確認用の入力")
_INVENTED = Text("These inputs are invented.", "これらの入力は架空のものです。")
_SOME_FAILED = Text(
    " of {n} functions do not give the expected value.", " 個の関数（全 {n} 個）が期待値と一致しません。"
)
_ADVICE = Text(
    "Needs the add-in, in Excel for Windows. "
    "If results show #NAME?, "
    'use Self-test on the EQRES-XL tab; if there is no such tab, or results fail, run "eqres doctor".',
    "Windows 版の Excel とアドインが必要です。"
    "結果が #NAME? のときは "
    "EQRES-XL タブの「動作確認」を使ってください。"
    "タブがないときや一致しないときは「eqres doctor」を実行してください。",
)
_COLUMNS = {
    Text("Function", "関数"): 36,
    Text("Result", "結果"): 14,
    Text("Expected", "期待値"): 14,
    Text("Check", "判定"): 10,
    Text("Where the expected value comes from", "期待値の根拠"): 64,
    Text("Reason for an error", "エラーの理由"): 40,
}


def _portable(value: Any) -> Any:
    """Round off a number's last digits, in which systems' exp and log differ."""
    return float(f"{value:.12g}") if isinstance(value, float) else value


class _Ranges:
    """The sheet that holds the examples' ranges, one under another."""

    def __init__(self, sheet: Worksheet, lang: Lang) -> None:
        self.sheet = sheet
        self.row = 3
        set_widths(sheet, [18] * 12)
        put_across(sheet, 1, 1, 6, _INVENTED(lang), "note")

    def add(self, title: str, rows: list[list[Any]]) -> str:
        """Write a range under its title, and return its address."""
        put_across(self.sheet, self.row, 1, 6, title, "section")
        top = self.row + 1
        bottom = self.row + len(rows)
        self.row = bottom + 2
        for number, row in enumerate(rows, top):
            for column, value in enumerate(row, 1):
                put(self.sheet, number, column, _portable(value), "input")
        return f"{quote_sheetname(self.sheet.title)}!A{top}:{column_letters(len(rows[0]))}{bottom}"


def self_test_bytes(lang: Lang) -> bytes:
    """Return the workbook as an .xlsx file, with a row for each function."""
    book = new_workbook(KIND, lang, _HEADING(lang))
    sheet = add_sheet(book, _TITLE(lang), landscape=True)
    ranges = _Ranges(add_sheet(book, _INPUTS(lang), landscape=True), lang)
    set_widths(sheet, _COLUMNS.values())
    put_across(sheet, 1, 1, len(_COLUMNS), _HEADING(lang), "title")
    put_across(sheet, 2, 1, len(_COLUMNS), _ADVICE(lang), "note")
    for column, heading in enumerate(_COLUMNS, 1):
        put_across(sheet, FIRST_ROW - 1, column, column, heading(lang), "header")
    functions = all_functions().values()
    for row, function in enumerate(functions, FIRST_ROW):
        _add_row(sheet, row, function, _formula(function, ranges), lang)
    _add_verdict(sheet, len(functions), lang)
    return workbook_bytes(book)


def _formula(function: Function, ranges: _Ranges) -> str:
    """Return the formula of the function's example. Its ranges are added to `ranges`."""
    example = function.example
    arguments = []
    for argument, value in zip(function.arguments, example.arguments, strict=False):
        if isinstance(value, list):
            arguments.append(ranges.add(f"{function.name}: {argument.key}", value))
        else:
            arguments.append(_literal(value))
    call = f"{function.name}({','.join(arguments).rstrip(',')})"
    if example.at:
        row, column = example.at
        return f"=INDEX({call},{row},{column})"
    return f"={call}"


def _literal(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        return '"' + value.replace('"', '""') + '"'
    return str(_portable(value)).upper()


def _add_row(sheet: Worksheet, row: int, function: Function, formula: str, lang: Lang) -> None:
    example = function.example
    put(sheet, row, 1, function.name, "label")
    put(sheet, row, 2, None, number_format=_DIGITS).value = formula
    expected = None if example.expected == "" else _portable(example.expected)
    put(sheet, row, 3, expected, number_format=_DIGITS)
    if isinstance(example.expected, str):
        agrees = f"EXACT(B{row},C{row})"
    else:
        agrees = f"AND(ISNUMBER(B{row}),ABS(B{row}-C{row})<={example.tolerance:G}*ABS(C{row}))"
    put(sheet, row, 4, None).value = f'=IF(IFERROR({agrees},FALSE),"{PASSED(lang)}","{FAILED(lang)}")'
    align(sheet.cell(row, 2), "right", indent=1)
    align(sheet.cell(row, 3), "right", indent=1)
    align(sheet.cell(row, 4), "center", indent=0)
    put_across(sheet, row, 5, 5, example.source(lang), "hint")
    put(sheet, row, 6, None, "hint").value = f'=IF(ISERROR(B{row}),IFERROR(EQRES_WHY(B{row}),""),"")'


def _add_verdict(sheet: Worksheet, count: int, lang: Lang) -> None:
    checks = f"D{FIRST_ROW}:D{FIRST_ROW + count - 1}"
    failures = f'({count}-COUNTIF($D${FIRST_ROW}:$D${FIRST_ROW + count - 1},"{PASSED(lang)}"))'
    all_passed = ALL_PASSED.format(n=count)(lang)
    some_failed = _SOME_FAILED.format(n=count)(lang)
    verdict = put_across(sheet, 3, 1, len(_COLUMNS), None, "result")
    verdict.value = f'=IF({failures}=0,"{all_passed}",{failures}&"{some_failed}")'
    sheet.row_dimensions[3].height = 28
    warning_style = {
        "font": Font(color="FF" + palette.WARNING_INK, bold=True),
        "fill": fill(palette.WARNING_FILL),
    }
    sheet.conditional_formatting.add(VERDICT_CELL, FormulaRule([f"{failures}>0"], **warning_style))
    sheet.conditional_formatting.add(
        checks, FormulaRule([f'D{FIRST_ROW}<>"{PASSED(lang)}"'], **warning_style)
    )
