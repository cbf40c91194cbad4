"""What the reader understood and what it left out, added to the report of any job."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from eqres_xl.running.handed_on import attach_warnings
from eqres_xl.spec.errors import Findings, Problem, row_ranges
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import USE
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import ForOperator, Text, Words, join

_MAX_CAUSES = 10
_MAX_NAMES = 5

_TABLE = Field("table", Text("Table", "表"), "text")
_ORIGIN = Field("file", Text("File", "ファイル"), "text")
_LETTERS = Field("column", Text("Column", "列"), "text")
_HEADER = Field("header", Text("Header", "見出し"), "text")
_MEANING = Field("read_as", Text("Read as", "読み取った項目"), "text")
_KEY = Field("key", Text("Key", "キー"), "text")
_UNIT = Field("unit", Text("Unit", "単位"), "text")
_REMARK = Field("remark", Text("Remark", "備考"), "text")
_ROW = Field("row", Text("Row", "行"), "integer", digits=0)
_NAME = Field("name", Text("ID or name", "ID・名称"), "text")
_REASON = Field("reason", Text("Reason", "理由"), "text")

_INCOMPLETE = Text(
    "INCOMPLETE: {n:,} of the {size:,} rows were skipped, and are in no result or total: {names}.",
    "【不完全】全 {size:,} 行のうち {n:,} 行を除いて計算しました。"
    "次の行は結果にも合計にも含まれていません: {names}。",
)
_SKIPPED = Text("Skipped: {problem}", "除外: {problem}")
_MORE_SKIPPED = ForOperator(
    "The table skipped_rows gives the reason for every row skipped.",
    "除いたすべての行の理由は、表「除いた行」（skipped_rows）にあります。",
)


def complete(report: Report, findings: Findings) -> None:
    """Give the report the account of its inputs, so that every kind of output has it."""
    report.input_tables += input_tables(findings)
    report.alerts += findings.alerts
    report.warnings[:] = dict.fromkeys([*findings.alerts, *report.warnings])
    skipped = _skipped_table(findings)
    if len(skipped):
        alert = _alert(findings, skipped)
        report.alerts.append(alert)
        report.warnings[:0] = [alert, *_causes(findings)]
    attach_warnings(report, findings)
    report.json = _with_warnings(report, skipped)


def input_tables(findings: Findings) -> list[ResultTable]:
    return [table for table in (_columns_table(findings), _skipped_table(findings)) if len(table)]


def _columns_table(findings: Findings) -> ResultTable:
    accounts = findings.reading.accounts.values()
    rows = [(account, column) for account in accounts for column in account.columns]
    return ResultTable(
        "input_columns",
        Text("Columns as read", "列の読み取り結果"),
        {
            _TABLE: [account.title for account, _ in rows],
            _LETTERS: [column.letters for _, column in rows],
            _HEADER: [column.header for _, column in rows],
            USE: [column.use for _, column in rows],
            _MEANING: [column.field.label if column.field else "" for _, column in rows],
            _UNIT: [column.unit for _, column in rows],
            _REMARK: [column.remark for _, column in rows],
            _KEY: [column.field.key if column.field else "" for _, column in rows],
            _ORIGIN: [account.origin for account, _ in rows],
        },
        Text(
            'To have a column read otherwise, give the setting "Column meanings" (--read-as HEADER=NAME).',
            "読み方を変えるには、設定「列の読み替え」（--read-as 見出し=項目名）を指定します。",
        ),
        summary=tuple(field.key for field in (_TABLE, _LETTERS, _HEADER, USE, _MEANING, _UNIT, _REMARK)),
    )


def _skipped_table(findings: Findings) -> ResultTable:
    names = findings.reading.names
    records = sorted(record for record in findings.skipped if record in names)
    problems = [findings.skipped[record] for record in records]
    return ResultTable(
        "skipped_rows",
        Text("Rows skipped", "除いた行"),
        {
            _ROW: [problem.place.row for problem in problems],
            _NAME: [names[record] for record in records],
            _HEADER: [problem.place.header for problem in problems],
            _REASON: [problem.message for problem in problems],
        },
    )


def _alert(findings: Findings, skipped: ResultTable) -> Text:
    tables = {table for table, _ in findings.skipped}
    size = sum(account.size for (table, _), account in findings.reading.accounts.items() if table in tables)
    names: list[Words] = [name for name in skipped["name"] if name]
    shown = join([*names[:_MAX_NAMES], *(["…"] if names[_MAX_NAMES:] else [])])
    rows = row_ranges(skipped["row"])
    who = Text("{rows} ({names})", "{rows}（{names}）").format(rows=rows, names=shown) if names else rows
    return _INCOMPLETE.format(n=len(skipped), size=size, names=who)


def skipped_problems(findings: Findings) -> list[Problem]:
    """The faults of the rows skipped, one for each cause."""
    grouped = Findings()
    for record in sorted(findings.skipped):
        grouped.error(findings.skipped[record].message, findings.skipped[record].place)
    return grouped.problems


def _causes(findings: Findings) -> list[Text]:
    problems = skipped_problems(findings)
    lines: list[Text] = [
        ForOperator(*_SKIPPED.format(problem=problem.text)) for problem in problems[:_MAX_CAUSES]
    ]
    return [*lines, _MORE_SKIPPED] if problems[_MAX_CAUSES:] else lines


def _with_warnings(report: Report, skipped: ResultTable) -> Callable[[], Any]:
    """A document that is a list has no place of its own for warnings, so each member carries them."""
    build, warnings, alerts = report.json, report.warnings, report.alerts

    def document() -> Any:
        whole = build()
        for member in whole if isinstance(whole, list) else [whole]:
            if isinstance(member, dict) and warnings:
                own = member.get("warnings") or []
                added = [warning for warning in warnings if warning not in own]
                member["warnings"] = list(dict.fromkeys([*alerts, *added, *own]))
        if isinstance(whole, dict) and len(skipped):
            whole |= {"incomplete": True, skipped.key: skipped.records()}
        return whole

    return document
