"""A job's template: a guide, a sheet for each input table, the settings and the constants."""

from __future__ import annotations

import io
from collections.abc import Sequence

from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.xlsx.book import add_sheet, new_workbook, write_workbook
from eqres_xl.reports.xlsx.styles import Style, align, link, put_across, set_widths
from eqres_xl.running.explain import command_line, explain_input
from eqres_xl.running.job import Job
from eqres_xl.spec.places import GROUND, REPLIES
from eqres_xl.spec.text import Lang, Text, Words, say
from eqres_xl.templates.filling import Filling, sample_cells
from eqres_xl.templates.sheets import add_constants, add_input, add_settings, settings_fields

_GUIDE = Text("Guide", "使い方")
_REQUIRED_LABELS = {True: Text("Required", "必須"), False: Text("Optional", "任意")}
_STEPS = (
    Text(
        "1. Fill in the sheets below: type or paste in the shaded cells, and go on further down as needed.",
        "1. 下の一覧のシートに入力します。色付きのセルに入力または貼り付けてください。"
        "行は下へ続けて増やせます。",
    ),
    Text("2. Save the workbook.", "2. ブックを保存します。"),
    Text(
        '3. With the add-in, press "{title}" on the EQRES-XL tab. Or run this, with your file\'s name:',
        "3. アドインをお使いなら、EQRES-XL タブの「{title}」を押します。"
        "コマンドの場合は、ファイル名を合わせて次を実行します。",
    ),
)
_TIPS = (
    Text(
        "Begin with the columns that have a dark header. The others may stay blank, or be deleted.",
        "まず見出しが濃い色の列に入力してください。薄い色の列は、空欄のままでも削除してもかまいません。",
    ),
    Text(
        "Columns may be in any order, and you may add columns of your own. Keep the sheets' names.",
        "列の順序は自由で、独自の列も追加できます。シート名は変えないでください。",
    ),
    Text(
        "To use another unit, change it in the header: (thousand yen) for (million yen), say.",
        "単位を変えるときは、見出しの単位を書き換えます（例:（百万円）を（千円）に）。",
    ),
    Text(
        'The values after "e.g." are invented, and are not read.',
        "「例:」の値は架空のもので、計算には使われません。",
    ),
)
_SETTINGS = Text("The conditions of the calculation.", "計算条件。")
_CONSTANTS = Text(
    "The constants behind the results, with their sources. Each can be overridden.",
    "結果が依拠する定数と、その出典。いずれも上書きできます。",
)


def template_bytes(job: Job, lang: Lang, filling: Filling, about: Text) -> bytes:
    """Return the template as a file. Its guide shows `about`, which says what it is filled in with."""
    book = new_workbook(job.template, lang, job.title(lang))
    guide = add_sheet(book, _GUIDE(lang), one_page=True)
    sheets: list[tuple[Worksheet, bool, Text]] = []  # each with whether it must be filled in, and its purpose
    appendices = {}
    for item in job.inputs:
        if spec := item.table:
            rows = filling.tables[item.key]
            if spec is REPLIES and not len(rows):
                continue  # nobody types these
            sheet, cells = add_input(book, item, spec, rows, sample_cells(item, lang), lang)
            appendices[sheet.title] = cells
            sheets.append((sheet, item.required, explain_input(item)))
    if settings_fields(job):
        required = bool(job.example.keys() - {GROUND.key}) or any(option.required for option in job.options)
        sheets.append((add_settings(book, job, filling.options, lang), required, _SETTINGS))
    if job.constants:
        sheets.append((add_constants(book, job.constants, filling.constants, lang), False, _CONSTANTS))
    _write_guide(guide, job, sheets, about, lang)
    file = io.BytesIO()
    write_workbook(book, file, appendices)
    return file.getvalue()


def _write_guide(
    sheet: Worksheet, job: Job, sheets: Sequence[tuple[Worksheet, bool, Text]], about: Text, lang: Lang
) -> None:
    set_widths(sheet, (24, 11, 76))

    def line(words: Words, style: Style) -> None:
        row = sheet.max_row + 1
        if style == "section":
            row += 1
        put_across(sheet, row, 1, 3, say(words, lang), style)

    put_across(sheet, 1, 1, 3, job.title(lang), "title")
    line(job.help, "text")
    if about.en:
        line(Text("Filled in with: {a}", "入力済みの内容: {a}").format(a=about), "warning")
    line(Text("Steps", "手順"), "section")
    for step in _STEPS:
        line(step.format(title=job.button_label), "text")
    line(command_line(job, f"{job.template}.xlsx", lang), "label")
    line(Text("Sheets", "シート一覧"), "section")
    for row, (other, required, purpose) in enumerate(sheets, sheet.max_row + 1):
        link(put_across(sheet, row, 1, 1, other.title, "link"), other.title)
        style: Style = "result" if required else "cell"
        align(put_across(sheet, row, 2, 2, _REQUIRED_LABELS[required](lang), style), "center")
        put_across(sheet, row, 3, 3, purpose(lang), "wrapped")
        if required:
            other.sheet_properties.tabColor = palette.NAVY
    line(Text("Tips", "入力のヒント"), "section")
    for tip in _TIPS:
        line(Text("• {tip}", "・{tip}").format(tip=tip), "text")
