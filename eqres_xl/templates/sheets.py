"""The sheets of a template that users fill in."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import Cell
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports.conditions import ITEM, MEANING, SOURCE, STATUS, UNIT
from eqres_xl.reports.display import display_value, is_numeric, setting_text, unit_label
from eqres_xl.reports.explain import REQUIRED, sentences
from eqres_xl.reports.lines import text_width
from eqres_xl.reports.summary import is_blank
from eqres_xl.reports.xlsx.assumptions import mark_status
from eqres_xl.reports.xlsx.book import MAX_ROWS, Appendix, add_sheet
from eqres_xl.reports.xlsx.bulk import appendix
from eqres_xl.reports.xlsx.inputs import input_format, validate
from eqres_xl.reports.xlsx.styles import Style, align, put, put_across, put_heading, set_widths, style_name
from eqres_xl.reports.xlsx.tables import body_width, header_text, header_width
from eqres_xl.running.explain import explain_input
from eqres_xl.running.job import Input, Job
from eqres_xl.spec import workbooks
from eqres_xl.spec.constants import STATUS_LABELS, Constant
from eqres_xl.spec.errors import column_letters
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.places import ONLINE
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.sites import ID, NAME
from eqres_xl.spec.text import Lang, Text
from eqres_xl.spec.units import Unit

HINT_ROW = 3
SAMPLE_ROW = 4
HEADER_ROW = 5
_SHADED_ROWS = 20
_HINT_LINES = 5
_MANY_COLUMNS = 24
_PRINTED_WIDTH = 175
_SAMPLE = Text("e.g. {value}", "例: {value}")
_DEFAULT = Text("Default", "既定値")
_OPTIONAL_SHEET = Text("This sheet may stay empty.", "このシートは空欄のままでもかまいません。")
_SETTINGS_NOTE = Text(
    "Type in the shaded cells. A blank cell takes the default.",
    "色付きのセルに入力します。空欄なら既定値を使います。",
)
_CONSTANTS_NOTE = Text(
    "This sheet may stay as it is. To override a constant, type a value in its shaded cell.",
    "通常は入力不要です。定数を上書きするときだけ、色付きのセルに値を入力します。",
)
_COMMAS = Text("Separate the values with commas.", "複数の値はカンマで区切ります。")
_INSTEAD = Text(
    'Files to read in place of the sheet "{title}".', "シート「{title}」の代わりに読み込むファイル。"
)
_SEMICOLONS = Text("Separate several with semicolons.", "複数あるときはセミコロンで区切ります。")
_FILE = Unit(Text("file", "ファイル"), {})
_PATH = Text(
    "Type the path, in full or from this workbook's folder.",
    "フルパス、またはこのブックのフォルダーからのパスを入力します。",
)


def _hint(field: Field) -> Text:
    if field.required:
        return sentences(REQUIRED, field.help)
    return sentences(field.help)


def add_input(
    book: Workbook, item: Input, spec: TableSpec, rows: ResultTable, samples: Mapping[str, str], lang: Lang
) -> tuple[Worksheet, Appendix]:
    """Add a table's sheet, and return it with its rows, which are written in bulk as the file is saved.

    Hints and samples stand above the header, where the reader seeks no data.
    """
    rows = _main_columns_first(rows, samples)
    sample_texts = {key: _SAMPLE.format(value=value)(lang) for key, value in samples.items()}
    widths = [
        _column_width(field, column, sample_texts.get(field.key, ""), lang)
        for field, column in rows.columns.items()
    ]
    sheet = add_sheet(book, spec.title(lang), landscape=sum(widths) > 100)
    sheet.sheet_view.showGridLines = True
    sheet.page_setup.fitToWidth = math.ceil(sum(widths) / _PRINTED_WIDTH)
    set_widths(sheet, widths)
    note = sentences(spec.help if spec.help.en else item.help)
    if not item.required:
        note = sentences(note, _OPTIONAL_SHEET)
    put_heading(sheet, spec.title(lang), note(lang), widths)
    style_ids = []
    for index, field in enumerate(rows.columns, 1):
        _set_up_column(sheet, index, field, sample_texts.get(field.key), lang)
        style_ids.append(_input_style_id(sheet, field))
    sheet.freeze_panes = f"A{HEADER_ROW + 1}"
    sheet.print_title_rows = f"{HEADER_ROW}:{HEADER_ROW}"
    selection = sheet.sheet_view.selection[0]
    selection.activeCell = selection.sqref = f"A{HEADER_ROW + 1}"
    blanks = [None] * max(_SHADED_ROWS - len(rows), 5)
    padded = {field: [*column, *blanks] for field, column in rows.columns.items()}
    return sheet, appendix(ResultTable(spec.key, spec.title, padded), HEADER_ROW + 1, style_ids, lang)


def _column_width(field: Field, column: Any, sample: str, lang: Lang) -> float:
    """Return a width in characters that fits the header, the cells and the sample, and wraps the hint."""
    widest = max(11, header_width(field, lang), body_width(field, column, lang), text_width(sample))
    for_hint = min(26, text_width(_hint(field)(lang)) // _HINT_LINES + 4)
    return max(min(40, widest + 3), for_hint)


def _set_up_column(sheet: Worksheet, index: int, field: Field, sample: str | None, lang: Lang) -> None:
    """Write a column's hint, sample and header, and give it its number format and its check."""
    hint = _hint(field)(lang)
    align(put_across(sheet, HINT_ROW, index, index, hint or None, "boxed"), "left", vertical="top")
    align(put_across(sheet, SAMPLE_ROW, index, index, sample, "boxed"), "center")
    style: Style = "header" if field.required or sample else "optional"
    put_across(sheet, HEADER_ROW, index, index, header_text(field, lang), style)
    # The whole column has the format, so that 007 stays text however far down it is typed.
    letter = column_letters(index)
    sheet.column_dimensions[letter].number_format = input_format(field)
    validate(sheet, f"{letter}{HEADER_ROW + 1}:{letter}{MAX_ROWS}", field, lang, strict=False)


def _input_style_id(sheet: Worksheet, field: Field) -> int:
    """Register the look of this field's input cells with the workbook, and return its number."""
    cell = Cell(sheet)
    cell.style = style_name("input")
    cell.number_format = input_format(field)
    return cell.style_id


def _main_columns_first(rows: ResultTable, samples: Mapping[str, str]) -> ResultTable:
    """Reorder a wide table, so that what a new user must type is on the first screen."""
    if len(rows.columns) <= _MANY_COLUMNS:
        return rows

    def rank(field: Field) -> int:
        if field.required or field.key in (ID.key, NAME.key, *samples):
            return 0
        return 2 if is_blank(rows.columns[field]) else 1

    fields = sorted(rows.columns, key=rank)
    return replace(rows, columns={field: rows.columns[field] for field in fields})


def settings_fields(job: Job) -> list[Field]:
    """Return a job's options, and the paths of its inputs that are, or may be, files of another format."""
    # Only the user, by a flag or a button, may open a connection: a workbook cannot.
    options = [option for option in job.options if option.key != ONLINE.key]
    paths = [_path_field(item) for item in job.inputs if item.table is None or item.many]
    return options + paths


def _path_field(item: Input) -> Field:
    meaning = _INSTEAD.format(title=item.table.title) if item.table else explain_input(item)
    meaning = sentences(meaning, _PATH)
    if item.many:
        meaning = sentences(meaning, _SEMICOLONS)
    return Field(item.key, item.path_label, "text", _FILE, help=meaning)


def add_settings(book: Workbook, job: Job, values: Mapping[str, Any], lang: Lang) -> Worksheet:
    """Add the Settings sheet, with a row for each setting. `values` fill it in, by key."""
    spec = workbooks.SETTINGS
    headings = [spec["setting"].label, spec["value"].label, UNIT.label, _DEFAULT, MEANING.label]
    sheet = _add_form(book, spec.title, _SETTINGS_NOTE, headings, (34, 28, 13, 22, 68), lang)
    for row, field in enumerate(settings_fields(job), 4):
        value = display_value(field, values.get(field.key), lang)
        meaning = _hint(field)
        if field.kind == "numbers":
            meaning = sentences(meaning, _COMMAS)
        sample = job.example.get(field.key)
        if sample is not None:
            meaning = sentences(meaning, _SAMPLE.format(value=sample))
        put_across(sheet, row, 1, 1, field.label(lang), "label")
        # A raw option such as 35.68,139.77 must reach the job as it was typed.
        cell_format = "@" if field.kind == "raw" else input_format(field)
        align(put(sheet, row, 2, value, "input", cell_format), "left")
        unit = unit_label(field)(lang)
        default = setting_text(field, field.default, lang)
        for column, hint in enumerate([unit, default, meaning(lang)], 3):
            put_across(sheet, row, column, column, hint or None, "hint")
        validate(sheet, f"B{row}", field, lang, strict=is_numeric(field) and field.kind != "year")
    return sheet


def add_constants(
    book: Workbook, constants: Sequence[Constant], values: Mapping[str, Any], lang: Lang
) -> Worksheet:
    """Add the Constants sheet, with a row for each constant. `values` are the overrides, by key."""
    spec = workbooks.CONSTANTS
    headings = [ITEM.label, spec["value"].label, _DEFAULT, UNIT.label, STATUS.label, SOURCE.label]
    widths = (44, 12, 11, 12, 11, 50, 32)
    sheet = _add_form(book, spec.title, _CONSTANTS_NOTE, [*headings, spec["constant"].label], widths, lang)
    for row, constant in enumerate(dict.fromkeys(constants), 4):
        put_across(sheet, row, 1, 1, constant.label(lang), "label")
        put(sheet, row, 2, values.get(constant.key), "input")
        align(put(sheet, row, 3, constant.value), "right", indent=1)
        unit = unit_label(constant)(lang) or None
        put_across(sheet, row, 4, 4, unit, "hint")
        mark_status(put(sheet, row, 5, STATUS_LABELS[constant.status](lang)), constant.status)
        put_across(sheet, row, 6, 6, constant.source(lang), "hint")
        put_across(sheet, row, 7, 7, constant.key, "hint")
        validate(sheet, f"B{row}", constant.as_field, lang)
    return sheet


def _add_form(
    book: Workbook, title: Text, note: Text, headings: Sequence[Text], widths: Sequence[int], lang: Lang
) -> Worksheet:
    sheet = add_sheet(book, title(lang), landscape=True)
    set_widths(sheet, widths)
    put_heading(sheet, title(lang), note(lang), widths)
    for column, heading in enumerate(headings, 1):
        put_across(sheet, 3, column, column, heading(lang), "header")
    sheet.freeze_panes = "A4"
    sheet.print_title_rows = "3:3"
    return sheet
