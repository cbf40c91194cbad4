"""The guide that the Help button opens. It needs no network."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from openpyxl import Workbook
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl import __version__
from eqres_xl.reports.xlsx.book import PRODUCT, add_sheet, new_workbook, workbook_bytes
from eqres_xl.reports.xlsx.styles import Style, put_across, set_widths
from eqres_xl.spec.text import Lang, Text, Words, say

from .everyday import EVERYDAY_NAMES, pointed_help
from .functions import all_functions
from .wording import argument_help, signature

_WIDTHS = (35, 80)
_RIBBON = Text("Ribbon", "リボン")
_FUNCTIONS = Text("Worksheet functions", "ワークシート関数")
_RIBBON_NOTES = (
    Text(
        "Make a workbook with New workbook, fill it in, and press the button for the result that you want. "
        "A table of your own works too, if its header names the columns.",
        "「新規ブック」でブックを作成して入力し、求めたい結果のボタンを押します。"
        "見出しに列名があれば、お手持ちの表もそのまま使えます。",
    ),
    Text(
        "Results go on sheets that EQRES-XL adds, and the next run writes over those. "
        "To keep a table, rename or "
        "copy its sheet. Your own sheets are never changed. A button's work cannot be undone with Ctrl+Z.",
        "結果は EQRES-XL が追加するシートに出力し、次の計算で上書きします。"
        "残したい表は、シートの名前を変えるかコピーしてください。"
        "それ以外のシートは変更しません。ボタンの操作は Ctrl+Z では元に戻せません。",
    ),
)
_SENDING = Text(
    "Before you send a workbook that has EQRES_ formulas, press Copy for a client. Without the add-in, the "
    "recipient is asked to update a link, and then sees #NAME? in those cells. Do not rename or move "
    "EQRES-XL.xlam: saved workbooks find the functions by its name and folder.",
    "EQRES_ 関数を使ったブックを送るときは、「提出用コピー」を押してください。"
    "アドインのない相手が開くと、リンクの更新を求められたうえ、そのセルが #NAME? になります。"
    "保存したブックは名前と場所でアドインを探すため、EQRES-XL.xlam の名前や場所は変えないでください。",
)
_FUNCTION_NOTES = (
    Text(
        "The functions need Excel for Windows. A range works wherever a number does, and the results spill. "
        "In Excel 2019 and earlier, select the cells for the results and enter with Ctrl+Shift+Enter.",
        "ワークシート関数には Windows 版の Excel が必要です。"
        "数値の代わりに範囲も指定でき、結果はスピルします。"
        "Excel 2019 以前では、結果を入れる範囲を選んで Ctrl+Shift+Enter で確定してください。",
    ),
    Text(
        "#N/A: a needed value is blank. #NUM!: a number is out of range. #VALUE!: other bad input. "
        "EQRES_WHY(cell) gives the reason in words. An argument in [ ] may be left out.",
        "#N/A は必要な値が空欄、#NUM! は数値が範囲外、#VALUE! はその他の入力の誤りです。"
        "理由は EQRES_WHY(セル) で表示できます。[ ] の引数は省略できます。",
    ),
)


class _Page:
    """A sheet of two columns, which is written from the top down."""

    def __init__(self, sheet: Worksheet, title: Text, notes: Iterable[Text], lang: Lang) -> None:
        self.sheet = sheet
        self.lang = lang
        self.row = 0  # the last that was written
        set_widths(sheet, _WIDTHS)
        self.line(f"{PRODUCT} {__version__}: {title(lang)}", "title")
        for note in notes:
            self.line(note, "text")

    def line(self, words: Words, style: Style) -> None:
        self.row += 1
        put_across(self.sheet, self.row, 1, len(_WIDTHS), say(words, self.lang), style)

    def section(self, title: Words) -> None:
        self.row += 1
        self.line(title, "section")

    def entry(self, name: Words, meaning: Text) -> None:
        self.row += 1
        put_across(self.sheet, self.row, 1, 1, say(name, self.lang), "label")
        put_across(self.sheet, self.row, 2, 2, meaning(self.lang), "wrapped")


def help_bytes(ribbon: Mapping[Text, Mapping[Text, Text]], lang: Lang) -> bytes:
    """Return the guide as an .xlsx file. `ribbon` holds each group's buttons, with their help."""
    book = new_workbook("help", lang, PRODUCT)
    _add_ribbon_page(book, ribbon, lang)
    _add_functions_page(book, lang)
    return workbook_bytes(book)


def _add_ribbon_page(book: Workbook, ribbon: Mapping[Text, Mapping[Text, Text]], lang: Lang) -> None:
    page = _Page(add_sheet(book, _RIBBON(lang)), _RIBBON, (*_RIBBON_NOTES, _SENDING), lang)
    for group, buttons in ribbon.items():
        page.section(group)
        for label, meaning in buttons.items():
            page.entry(label, meaning)


def _add_functions_page(book: Workbook, lang: Lang) -> None:
    page = _Page(add_sheet(book, _FUNCTIONS(lang)), _FUNCTIONS, (*_FUNCTION_NOTES, _SENDING), lang)
    page.section(Text("Everyday functions: start here", "よく使う関数（まずはここから）"))
    for name in EVERYDAY_NAMES:
        page.entry(name, all_functions()[name].help)
    page.section(Text("Specialist functions", "専門の関数"))
    for name, function in all_functions().items():
        if name not in EVERYDAY_NAMES:
            page.entry(name, function.help)
    for function in all_functions().values():
        page.section(function.name)
        page.line(pointed_help(function), "text")
        page.line(signature(function), "note")
        for argument in function.arguments:
            page.entry(argument.key, argument_help(argument))
