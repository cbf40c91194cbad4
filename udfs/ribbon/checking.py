"""Check inputs: each column as it was read, and the faults or the warnings."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby

from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text, Words, join, say

from ..failures import MOST_FAULTS, describe_failure
from ..protocol import Step
from . import messages
from .live import Press

_MOST_COLUMNS = 16

_ALL_WELL = Text("{job}: the input can be used.", "{job}: この入力で計算できます。")
_READ_AS = Text("{table}, as read:", "「{table}」の読み取り結果:")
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
_FAULTS = Field("fault", Text("Faults", "入力の誤り"), "text")
_WARNINGS = Field("warning", Text("Points to check", "確認していただきたい点"), "text")
_LINES = Text("\n", "\n")


def check(press: Press) -> list[Step]:
    """What a message has no room for opens as a workbook of its own, so the user's is never written to."""
    from eqres_xl.running.runner import check_job

    job = press.job
    tables, report, error = check_job(job, press.sources(job), press.options(job), stage=press.stage)
    if error:
        steps, word = messages.to_first_fault(error, press), "complain"
        found = [*(problem.text for problem in error.problems), *error.advice]
        lines, fits = [describe_failure(error)], len(error.problems) <= MOST_FAULTS
    else:
        assert report is not None
        steps, word, found = [], "say", messages.report_warnings(report)
        lines = [_ALL_WELL.format(job=job.title), *messages.listed(found)]
        fits = len(found) <= messages.MOST_WARNINGS
    if fits and all(table.key == "input_columns" and len(table) <= _MOST_COLUMNS for table in tables):
        lines += [text for table in tables for text in (*_columns(table), _HOW_TO_CHANGE)]
    else:
        field = _FAULTS if error else _WARNINGS
        listed = ResultTable("messages", field.label, {field: [messages.localised(t, press) for t in found]})
        steps.append(_open_in_full([listed, *tables] if error else [*tables, listed], press))
        lines.append(_IN_FULL)
    return [*steps, (word, messages.paragraphs(lines, press))]


def _columns(table: ResultTable) -> list[Text]:
    """A paragraph for each of the user's tables, with a line for each of its columns."""

    def line(row: int) -> Text:
        meaning: Words = table["read_as"][row] if table["use"][row] != "unused" else _NOT_USED
        if say(table["unit"][row], "en"):
            meaning = _WITH_UNIT.format(name=meaning, unit=table["unit"][row])
        parts = [meaning, *([table["remark"][row]] if say(table["remark"][row], "en") else [])]
        return Text("{letters}  {header} → {meaning}", "{letters}  {header} → {meaning}").format(
            letters=table["column"][row], header=table["header"][row], meaning=join(parts, Text(": ", ": "))
        )

    groups = groupby(range(len(table)), key=lambda row: table["table"][row])
    return [join([_READ_AS.format(table=title), *map(line, rows)], _LINES) for title, rows in groups]


def _open_in_full(tables: Sequence[ResultTable], press: Press) -> Step:
    from .pages import write_tables

    path = press.scratch_file("check")
    write_tables([table for table in tables if len(table)], path, press.lang)
    return ("new", str(path))
