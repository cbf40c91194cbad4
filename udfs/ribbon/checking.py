"""Check inputs: each column as it was read, and the errors or the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from eqres_xl.spec.errors import InputError
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text, Words, join, say

from ..failures import MAX_ERRORS, describe_failure
from ..protocol import Step
from . import messages
from .open_workbook import Press

_MAX_COLUMNS = 16

_USABLE = Text("{job}: the input can be used.", "{job}: この入力で計算できます。")
_READ_AS = Text("{table}, as read:", "「{table}」の読み取り結果:")
_COLUMN = Text("{letters}  {header} → {meaning}", "{letters}  {header} → {meaning}")
_WITH_UNIT = Text("{name} ({unit})", "{name}（{unit}）")
_NOT_USED = Text("not used", "不使用")
_HOW_TO_CHANGE = Text(
    'To have a column read otherwise, press Settings and fill in "Column meanings".',
    "読み方を変えるには、「設定」ボタンを押して「列の読み替え」に入力します。",
)
_IN_FULL = Text(
    "The workbook that has just opened lists every column as it was read, and every message.",
    "列の読み取り結果とメッセージの全件は、新しく開いたブックに一覧にしています。",
)
_ERRORS = Field("error", Text("Errors", "入力の誤り"), "text")
_WARNINGS = Field("warning", Text("Points to check", "確認していただきたい点"), "text")
_LINES = Text("\n", "\n")


def check(press: Press) -> list[Step]:
    """Check the input, and say how it was read.

    What a message has no room for opens as a workbook of its own, so the user's is never written to.
    """
    from eqres_xl.running.runner import check_job

    job = press.job
    tables, report, error = check_job(job, press.sources(job), press.options(job), stage=press.stage)
    if error:
        return _report_errors(error, tables, press)
    assert report is not None
    return _report_usable(messages.report_warnings(report), tables, press)


def _report_errors(error: InputError, tables: Sequence[ResultTable], press: Press) -> list[Step]:
    steps = messages.select_first_error(error, press)
    lines = [describe_failure(error)]
    if len(error.problems) <= MAX_ERRORS and _fit_in_message(tables):
        lines += _how_columns_were_read(tables)
    else:
        texts = [*(problem.text for problem in error.problems), *error.advice]
        steps.append(_open_in_full([_message_table(_ERRORS, texts, press), *tables], press))
        lines.append(_IN_FULL)
    return [*steps, ("complain", messages.paragraphs(lines, press))]


def _report_usable(warnings: Sequence[Text], tables: Sequence[ResultTable], press: Press) -> list[Step]:
    steps = []
    lines = [_USABLE.format(job=press.job.title), *messages.warning_paragraphs(warnings)]
    if len(warnings) <= messages.MAX_WARNINGS and _fit_in_message(tables):
        lines += _how_columns_were_read(tables)
    else:
        steps.append(_open_in_full([*tables, _message_table(_WARNINGS, warnings, press)], press))
        lines.append(_IN_FULL)
    return [*steps, ("say", messages.paragraphs(lines, press))]


def _fit_in_message(tables: Sequence[ResultTable]) -> bool:
    return all(table.key == "input_columns" and len(table) <= _MAX_COLUMNS for table in tables)


def _message_table(field: Field, texts: Sequence[Text], press: Press) -> ResultTable:
    return ResultTable("messages", field.label, {field: [messages.localised(text, press) for text in texts]})


def _how_columns_were_read(tables: Sequence[ResultTable]) -> list[Text]:
    """Return a paragraph for each of the user's tables, with a line for each of its columns."""
    paragraphs = []
    for table in tables:
        titles = table["table"]
        for title, rows in groupby(range(len(table)), key=titles.__getitem__):
            lines = [_column_line(table, row) for row in rows]
            paragraphs.append(join([_READ_AS.format(table=title), *lines], _LINES))
        paragraphs.append(_HOW_TO_CHANGE)
    return paragraphs


def _column_line(table: ResultTable, row: int) -> Text:
    meaning: Words = table["read_as"][row]
    if table["use"][row] == "unused":
        meaning = _NOT_USED
    unit = table["unit"][row]
    if say(unit, "en"):
        meaning = _WITH_UNIT.format(name=meaning, unit=unit)
    remark = table["remark"][row]
    if say(remark, "en"):
        meaning = join([meaning, remark], Text(": ", ": "))
    return _COLUMN.format(letters=table["column"][row], header=table["header"][row], meaning=meaning)


def _open_in_full(tables: Sequence[ResultTable], press: Press) -> Step:
    from .pages import write_tables

    path = press.scratch_file("check")
    write_tables([table for table in tables if len(table)], path, press.lang)
    return ("new", str(path))
