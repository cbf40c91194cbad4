"""What the test asks of Excel. The buttons, templates and jobs come from their declarations."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import openpyxl

from eqres_xl import templates
from eqres_xl.jobs import all_jobs
from eqres_xl.running.job import Job
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.text import LANGS, Lang, Text, Words

from ... import self_test
from ...cells import ERRORS, ExcelError
from ...functions import all_functions
from ...protocol import COM_ERROR_BASE
from ...ribbon.buttons import Button, all_buttons
from .samples import LEDGER_COST, LEDGER_RANGE, Samples
from .session import Session

_VISIBLE = -1  # xlSheetVisible
_EXCEL_LINKS = 1  # xlExcelLinks
_CHART_OR_PICTURE = (3, 13)  # msoChart and msoPicture
_TOLERANCE = 1e-6  # relative
_DIFFERS = Text("{what}: expected {expected}, found {found}", "{what}: 期待値は {expected}、実際は {found}")
_PAGES = Text('Printed pages of "{sheet}"', "「{sheet}」の印刷ページ数")
_PRINTS_NOTHING = Text('The sheet "{sheet}" prints nothing.', "シート「{sheet}」は何も印刷されません。")
_FIGURES = Text('Charts and pictures of "{sheet}"', "「{sheet}」のグラフと図の数")
_LINKS = Text("Links to other files", "ほかのファイルへのリンク")
_SETTINGS = Text("Excel's settings", "Excel の設定")
_FAILED_FUNCTIONS = Text("Functions that fail", "期待値と一致しない関数")
_NEW_SHEETS = Text("Sheets added", "追加されたシートの数")
_NO_EFFECT = Text("The button did nothing.", "ボタンを押しても何も起こりませんでした。")
_NOT_SAVED = Text("{name} was not saved.", "{name} が保存されませんでした。")
_OPENED_DAMAGED = Text(
    "Excel opened a damaged file in silence, so this test cannot tell whether ours are repaired.",
    "壊れたファイルがエラーなしで開いたため、このテストでは修復の有無を判定できません。",
)

Values = dict[tuple[int, int], Any]  # a sheet's filled cells, by row and column


class Failed(Exception):
    def __init__(self, reason: Words) -> None:
        self.reason = reason


@dataclass(frozen=True)
class Check:
    key: str
    title: Text
    run: Callable[[Session, Samples], None]
    with_addin: bool = True
    restarts: bool = False  # needs an Excel, and so a Python, that has only just started


def all_checks() -> Iterator[Check]:
    """Yield the checks in order. A later check may open what an earlier one saved."""
    yield from _formula_checks()
    yield from _button_checks()
    yield from _file_checks()


def _formula_checks() -> Iterator[Check]:
    yield Check("functions", Text("Call every function, and save", "すべての関数の計算と保存"), _functions)
    title = Text("A spilled table, errors and merged cells", "スピル・エラー値・結合セル")
    yield Check("formulas", title, _formulas)
    saved = {"functions": Text("every function", "全関数"), "formulas": Text("spill", "スピル")}
    for name, what in saved.items():
        title = Text("Reopen in a new Excel ({w})", "Excel を起動し直して開く（{w}）").format(w=what)
        yield Check(f"reopen-{name}", title, partial(_reopen, name), restarts=True)
        title = Text("Open the client's copy with no add-in ({w})", "提出用コピーをアドインなしで開く（{w}）")
        yield Check(f"client-{name}", title.format(w=what), partial(_open_copy, name), with_addin=False)


def _button_checks() -> Iterator[Check]:
    jobs = {f"run-{name}": job for name, job in all_jobs().items()}
    for key, button in all_buttons().items():
        title = Text('Press "{label}"', "ボタン「{label}」").format(label=button.label)
        if key in jobs:
            yield Check(key, title, partial(_run_job, button, jobs[key]))
        else:
            yield Check(key, title, partial(_press, button))


def _file_checks() -> Iterator[Check]:
    yield Check("damaged", Text("Refuse a damaged file", "壊れたファイルの検出"), _refuse_damaged)
    for kind, name_of_kind in templates.kinds().items():
        for lang in LANGS:
            title = Text("Open and print a template: {t} ({l})", "ひな形を開いて印刷: {t}（{l}）")
            run = partial(_template, kind, lang)
            yield Check(f"template-{kind}-{lang}", title.format(t=name_of_kind, l=lang), run)
    yield Check("live", Text("Recalculate a building workbook", "1棟用ブックの再計算"), _live_workbook)
    for job in all_jobs().values():
        title = Text("Open and print results: {t}", "計算結果を開いて印刷: {t}").format(t=job.title)
        yield Check(f"results-{job.name}", title, partial(_results, job))


def _functions(session: Session, samples: Samples) -> None:
    _press_quietly(session, all_buttons()["self-test"])
    book = session.excel.ActiveWorkbook
    sheet = book.Worksheets(1)
    passed = self_test.PASSED(samples.lang)
    rows = enumerate(all_functions(), self_test.FIRST_ROW)
    failed = [name for row, name in rows if sheet.Range(f"D{row}").Value != passed]
    _expect(_FAILED_FUNCTIONS, failed, [])
    session.save_as(book, samples.folder / "functions.xlsx")


def _formulas(session: Session, samples: Samples) -> None:
    book = session.open(samples.ledger())
    sheet = book.Worksheets(1)
    skipped = [argument.key for argument in all_functions()["EQRES_ASSESS"].arguments].index("columns")
    table = f'=EQRES_ASSESS({LEDGER_RANGE}{"," * skipped}"total_cost")'
    try:
        sheet.Range("H1").Formula2 = table
        sheet.Range("I1").Formula2 = "=SUM(H1#)"
    except AttributeError:  # Excel 2019 and earlier do not spill
        sheet.Range("H1:H3").FormulaArray = table
        sheet.Range("I1").Formula = "=SUM(H1:H3)"
    _expect(table, sheet.Range("I1").Value, LEDGER_COST)
    sheet.Range("J1").Formula = "=EQRES_INTENSITY(A2)"
    sheet.Range("J2").Formula = '=ISNUMBER(FIND("A棟",EQRES_WHY(J1)))'
    _expect("EQRES_INTENSITY", sheet.Range("J1").Value, COM_ERROR_BASE + ExcelError.VALUE)
    _expect("EQRES_WHY", sheet.Range("J2").Value, True)
    session.save_as(book, samples.folder / "formulas.xlsx")


def _reopen(name: str, session: Session, samples: Samples) -> None:
    """Reopen a saved workbook as a user would the next morning, with no formula entered again."""
    path = samples.folder / f"{name}.xlsx"
    book = session.open(path)
    _expect_stored_values(session, book, path)
    before = _values(book.Worksheets(1))
    _press_quietly(session, all_buttons()["client-copy"], book, samples.folder / f"{name} copy.xlsx")
    _expect_values(book.Worksheets(1), before)


def _open_copy(name: str, session: Session, samples: Samples) -> None:
    book = session.open(samples.folder / f"{name} copy.xlsx")
    _expect(_LINKS, book.LinkSources(_EXCEL_LINKS), None)
    _expect_stored_values(session, book, samples.folder / f"{name}.xlsx")


def _press(button: Button, session: Session, samples: Samples) -> None:
    """Press a button that runs no job. It must do something, and leave the user's sheet and Excel alone."""
    book = session.open(samples.one_building())
    own = book.Worksheets(1)
    own.Range("A2").Select()
    before = _values(own)
    settings = session.settings()
    extensions = [extension for _, extension in button.saves]
    if button.copies_book:
        extensions = ["xlsx"]  # a copy has the format of its workbook
    for extension in extensions:
        path = samples.folder / f"{button.key}.{extension}"
        _press_quietly(session, button, book, path)
        if not path.exists():
            raise Failed(_NOT_SAVED.format(name=path.name))
    if not extensions:
        showed_message = _press_quietly(session, button, book)
        if not showed_message and len(session.workbooks()) == 1 and book.Worksheets.Count == 1:
            raise Failed(_NO_EFFECT)
    _expect_values(own, before)
    _expect(_LINKS, book.LinkSources(_EXCEL_LINKS), None)
    _expect(_SETTINGS, session.settings(), settings)


def _run_job(button: Button, job: Job, session: Session, samples: Samples) -> None:
    """The button adds what the command saves. It is pressed twice, since the second press refills."""
    book = session.open(samples.example(job.template))
    own = {sheet.Name: _values(sheet) for sheet in book.Worksheets}
    settings = session.settings()
    saved = list(session.open(samples.results(job)).Worksheets)
    _press_quietly(session, button, book)
    added = [sheet.Name for sheet in book.Worksheets if sheet.Name not in own]
    _expect(_NEW_SHEETS, len(added), len(saved))
    _press_quietly(session, button, book)
    _expect(_NEW_SHEETS, book.Worksheets.Count - len(own), len(saved))
    for name, original in zip(added, saved, strict=True):
        sheet = book.Worksheets(name)
        _expect_values(sheet, _numbers(_values(original)), only_numbers=True)
        _expect(_FIGURES.format(sheet=name), _figures(sheet), _figures(original))
    for name, values in own.items():
        _expect_values(book.Worksheets(name), values)
    _expect(_LINKS, book.LinkSources(_EXCEL_LINKS), None)
    _expect(_SETTINGS, session.settings(), settings)


def _refuse_damaged(session: Session, samples: Samples) -> None:
    """Excel must refuse a damaged file. Otherwise the opening of our own files would prove nothing."""
    path = samples.damaged()
    try:
        session.open(path)
    except Exception:
        return
    raise Failed(_OPENED_DAMAGED)


def _template(kind: str, lang: Lang, session: Session, samples: Samples) -> None:
    path = samples.template(kind, lang)
    _expect_pages(session.open(path), path)


def _results(job: Job, session: Session, samples: Samples) -> None:
    path = samples.results(job)
    _expect_pages(session.open(path), path)


def _live_workbook(session: Session, samples: Samples) -> None:
    path = samples.example(templates.BUILDING)
    book = session.open(path)
    stored = openpyxl.load_workbook(path, data_only=True)
    session.excel.CalculateFull()
    for name, defined in stored.defined_names.items():
        if name.startswith("out_") and ":" not in defined.attr_text:
            ((title, address),) = defined.destinations
            value = stored[title][address].value
            if isinstance(value, int | float):
                _expect(name, book.Worksheets(title).Range(address).Value2, value)
    _expect_pages(book, path)


def _press_quietly(session: Session, button: Button, book: Any = None, save_to: Path | None = None) -> bool:
    """A press that must bring no complaint. True if it showed another message."""
    messages = session.press(button, book, save_to)
    for message in messages:
        if message.is_complaint:
            raise Failed(message.text)
    return bool(messages)


def _expect_pages(book: Any, path: Path) -> None:
    """Every visible sheet prints, and a report adds no page break of its own."""
    written = openpyxl.load_workbook(path)
    for sheet in book.Worksheets:
        if sheet.Visible != _VISIBLE:
            continue
        pages = sheet.PageSetup.Pages.Count
        area = sheet.PageSetup.PrintArea
        if pages < 1 or (area and not _filled(sheet.Range(area))):
            raise Failed(_PRINTS_NOTHING.format(sheet=sheet.Name))
        if written[sheet.Name].page_setup.useFirstPageNumber:  # which marks a report
            expected = len(written[sheet.Name].row_breaks.brk) + 1
            _expect(_PAGES.format(sheet=sheet.Name), pages, expected)


def _expect_stored_values(session: Session, book: Any, path: Path) -> None:
    """The first sheet shows the values in this file, as it opens and after every formula is calculated."""
    stored: Values = {}
    for row in openpyxl.load_workbook(path, data_only=True).worksheets[0]:
        for cell in row:
            if cell.data_type == "e":
                stored[cell.row, cell.column] = COM_ERROR_BASE + ERRORS[cell.value]
            elif cell.value not in (None, ""):
                stored[cell.row, cell.column] = cell.value
    _expect_values(book.Worksheets(1), stored)
    session.excel.CalculateFull()
    _expect_values(book.Worksheets(1), stored)


def _expect_values(sheet: Any, expected: Values, only_numbers: bool = False) -> None:
    found = _values(sheet)
    if only_numbers:
        found = _numbers(found)
    name = sheet.Name
    for row, column in sorted(found.keys() | expected.keys()):
        address = f"{name}!{column_letters(column)}{row}"
        _expect(address, found.get((row, column)), expected.get((row, column)))


def _expect(what: Words, found: Any, expected: Any) -> None:
    if isinstance(found, float) and isinstance(expected, int | float):
        agrees = math.isclose(found, expected, rel_tol=_TOLERANCE, abs_tol=1e-12)
    else:
        agrees = found == expected
    if not agrees:
        raise Failed(_DIFFERS.format(what=what, expected=repr(expected), found=repr(found)))


def _figures(sheet: Any) -> int:
    """Charts and pictures. A filter's buttons and other controls are shapes too, and are not counted."""
    return sum(shape.Type in _CHART_OR_PICTURE for shape in sheet.Shapes)


def _values(sheet: Any) -> Values:
    return _filled(sheet.UsedRange)


def _numbers(values: Values) -> Values:
    return {place: value for place, value in values.items() if isinstance(value, float)}


def _filled(cells: Any) -> Values:
    block = cells.Value2
    rows: Sequence[Sequence[Any]] = block if isinstance(block, tuple) else [[block]]
    left = cells.Column
    filled = {}
    for row, values in enumerate(rows, cells.Row):
        for column, value in enumerate(values, left):
            if value not in (None, ""):
                filled[row, column] = value
    return filled
