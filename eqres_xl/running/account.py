"""What the reader understood and what it left out, added to the report of any job."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from eqres_xl.running.handed_on import attach_warnings
from eqres_xl.spec.errors import Findings, Problem, row_ranges
from eqres_xl.spec.fields import Field
from eqres_xl.spec.reading import USE
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.text import ForOperator, Text, Words, first_few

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
    """Add the account of the inputs to the report, so that every kind of output has it."""
    report.input_tables += input_tables(findings)
    report.alerts += findings.alerts
    report.warnings[:] = dict.fromkeys([*findings.alerts, *report.warnings])
    skipped = _skipped_table(findings)
    if len(skipped):
        alert = _incomplete_alert(findings, skipped)
        report.alerts.append(alert)
        report.warnings[:0] = [alert, *_causes(findings)]
    attach_warnings(report, findings)
    report.json = _json_with_warnings(report, skipped)


def input_tables(findings: Findings) -> list[ResultTable]:
    """Return the tables of the columns as read and of the rows skipped, leaving out one that is empty."""
    tables = [_columns_table(findings), _skipped_table(findings)]
    return [table for table in tables if len(table)]


def _columns_table(findings: Findings) -> ResultTable:
    rows = []
    for account in findings.reading.accounts.values():
        for column in account.columns:
            rows.append((account, column))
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
    errors = [findings.skipped[record] for record in records]
    return ResultTable(
        "skipped_rows",
        Text("Rows skipped", "除いた行"),
        {
            _ROW: [error.place.row for error in errors],
            _NAME: [names[record] for record in records],
            _HEADER: [error.place.header for error in errors],
            _REASON: [error.message for error in errors],
        },
    )


def _incomplete_alert(findings: Findings, skipped: ResultTable) -> Text:
    """Say how many rows were skipped, and which."""
    tables = {table for table, _ in findings.skipped}
    size = sum(account.size for (table, _), account in findings.reading.accounts.items() if table in tables)
    names: list[Words] = [name for name in skipped["name"] if name]
    rows = row_ranges(skipped["row"])
    if names:
        shown = first_few(names, _MAX_NAMES)
        rows = Text("{rows} ({names})", "{rows}（{names}）").format(rows=rows, names=shown)
    return _INCOMPLETE.format(n=len(skipped), size=size, names=rows)


def skipped_errors(findings: Findings) -> list[Problem]:
    """Return the errors of the rows skipped, one for each cause."""
    grouped = Findings()
    for record in sorted(findings.skipped):
        grouped.error(findings.skipped[record].message, findings.skipped[record].place)
    return grouped.problems


def _causes(findings: Findings) -> list[Text]:
    """Return a warning for each of the first few reasons why rows were skipped."""
    errors = skipped_errors(findings)
    warnings: list[Text] = []
    for error in errors[:_MAX_CAUSES]:
        warnings.append(ForOperator(*_SKIPPED.format(problem=error.text)))
    if len(errors) > _MAX_CAUSES:
        warnings.append(_MORE_SKIPPED)
    return warnings


def _json_with_warnings(report: Report, skipped: ResultTable) -> Callable[[], Any]:
    """Wrap the report's JSON builder, so that the document has the run's warnings and the rows skipped.

    A document that is a list has no place of its own for warnings, so each member carries them.
    """
    build, warnings, alerts = report.json, report.warnings, report.alerts

    def build_with_warnings() -> Any:
        document = build()
        members = document if isinstance(document, list) else [document]
        for member in members:
            if isinstance(member, dict) and warnings:
                own = member.get("warnings") or []
                added = [warning for warning in warnings if warning not in own]
                member["warnings"] = list(dict.fromkeys([*alerts, *added, *own]))
        if isinstance(document, dict) and len(skipped):
            document |= {"incomplete": True, skipped.key: skipped.records()}
        return document

    return build_with_warnings
