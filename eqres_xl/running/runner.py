"""Running a job: its inputs, options and constants gathered and checked, then its report completed."""

from __future__ import annotations

import importlib
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, NamedTuple, TypeAlias

from eqres_xl.reports.summary import row_warnings
from eqres_xl.running import account
from eqres_xl.running.job import Input, Job, Request, Stages, no_stages
from eqres_xl.running.migration import migrate
from eqres_xl.running.report_options import PML_THRESHOLD, WORD_TEMPLATE
from eqres_xl.spec import workbooks
from eqres_xl.spec.columns import COLUMNS, computed, named_fields, split_names
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings, InputError, Place, Problem, Record
from eqres_xl.spec.fields import Field
from eqres_xl.spec.particulars import cell_name
from eqres_xl.spec.reading import READ_AS, SHEET, SKIP_BAD_ROWS, Reading
from eqres_xl.spec.report import Column, Report, ResultTable
from eqres_xl.spec.sites import WARNINGS
from eqres_xl.spec.text import Text, join, say
from eqres_xl.tables import building_workbook, files
from eqres_xl.tables.cells import CellError, is_blank, parse_value
from eqres_xl.tables.grid import Book, Source
from eqres_xl.tables.reader import has_table
from eqres_xl.tables.settings import Entry, read_constants, read_settings
from eqres_xl.tables.sheets import only_sheet

# Constants' values by key, or a constants table, or a list of these in which later ones win.
Overrides: TypeAlias = "Mapping[str, Any] | Source | list[Mapping[str, Any] | Source] | None"

_NEEDED = Text("{name} is needed. {help}", "「{name}」の指定が必要です。{help}")
_RESULTS = Text(
    "This workbook holds results. Give the file of inputs that they were computed from.",
    "これは計算結果のブックです。計算のもとになった入力のファイルを指定してください。",
)
_ELSEWHERE = Text(
    "A workbook may not name a file on another computer. "
    "Copy the file beside the workbook, or use a drive letter.",
    "ブックからほかのコンピューター上のファイルは指定できません。"
    "ブックと同じ場所にコピーするか、ドライブ文字で指定してください。",
)
_ON_THE_WEB = Text(
    "This workbook is open from the web (OneDrive or SharePoint), and no synced copy of its folder was found "
    "on this computer. Give the file's full path, or sync the folder.",
    "このブックは Web 上（OneDrive・SharePoint）から開かれており、このコンピューターに同期フォルダーが"
    "見つかりません。ファイルをフルパスで指定するか、フォルダーを同期してください。",
)
MAY_SKIP = Text(
    'To go on with the other rows, give --skip-bad-rows (the setting "Skip bad rows").',
    "ほかの行だけで計算するには、--skip-bad-rows（設定「誤りのある行を除く」）を指定します。",
)
_BAD_MEANING = Text(
    'Write HEADER=NAME, such as Score=is_value, and not "{given}". Separate several with semicolons.',
    "「{given}」ではなく、診断結果=Is値 のように「見出し=項目名」の形で書いてください。"
    "複数あるときはセミコロンで区切ります。",
)
_TWO_MEANINGS = Text(
    '"{header}" is given two meanings, "{a}" and "{b}". Keep one.',
    "「{header}」に「{a}」と「{b}」の2通りの読み方が指定されています。どちらか一方にしてください。",
)
_NO_SUCH_HEADER = Text(
    '"{header}" cannot be read as "{name}": either no table has such a column, or its table has no field of '
    "that name. --check lists the headers.",
    "「{header}」を「{name}」として読めません。その見出しの列がないか、その表にない項目名です。"
    "見出しは --check（入力チェック）で確認できます。",
)
_UNKNOWN = Text(
    'This job takes no "{key}". It takes: {keys}.',
    "この計算に「{key}」という項目はありません。指定できるもの: {keys}。",
)


class Checked(NamedTuple):
    """What a check of the inputs found: the columns as read, and the warnings or else the error."""

    tables: list[ResultTable]
    report: Report | None
    error: InputError | None


def run_job(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Report:
    """Raises InputError for bad input. None in `sources` or `options` means "not given"."""
    return run_request(job, make_request(job, sources, options, overrides=overrides, stage=stage))


def check_job(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Checked:
    """The whole job runs, so that what passes here cannot fail there."""
    request = None
    try:
        request = make_request(job, sources, options, overrides=overrides, stage=stage)
        report = run_request(job, request)
    except InputError as error:
        return Checked(account.input_tables(request.findings) if request else [], None, error)
    return Checked(report.input_tables, report, None)


def run_request(job: Job, request: Request) -> Report:
    """Afterwards `request.findings` holds the reader's account, whether or not the run succeeded."""
    report, main = _run_good_rows(job, request)
    warnings = [*request.findings.warnings, *request.notes_that_apply(), *report.warnings]
    report.warnings = list(dict.fromkeys(warnings))
    report.assumptions = [*request.constants.used(), *report.assumptions]
    stated = {field.key for field, _ in report.settings}
    stated |= {
        field.key for field in (SKIP_BAD_ROWS, READ_AS, SHEET, COLUMNS) if not request.options.get(field.key)
    }
    report.settings += [(f, request.options[f.key]) for f in job.options if f.key not in stated]
    report.word_template = request.sources.get(WORD_TEMPLATE.key)
    account.complete(report, request.findings)
    if request.options.get(COLUMNS.key):
        return _with_columns(report, main)
    return report


def _main_columns(report: Report, request: Request) -> dict[Field, Column]:
    """Those that the user chose, or all. Only these are computed."""
    columns = report.tables[0].columns
    if names := split_names(request.options.get(COLUMNS.key) or "", columns):
        return computed(columns, named_fields(columns, names, request.place(COLUMNS.key)))
    return computed(columns, list(columns))


def _with_columns(report: Report, columns: dict[Field, Column]) -> Report:
    """The report with only these columns in its main table. Its figures and pages read the whole one."""
    whole, *others = report.tables
    if whole.handed_on is not None:  # its warnings travel with it
        columns = {**columns, WARNINGS: whole.columns[WARNINGS]}
    main = replace(whole, columns=columns, summary=None, hidden=())
    warnings = report.warnings
    if all(field.key != WARNINGS.key for field in columns):
        warnings = [*warnings, *row_warnings(whole, warnings)]
    return replace(report, tables=[main, *others], json=main.records, headline=None, warnings=warnings)


def _run_good_rows(job: Job, request: Request) -> tuple[Report, dict[Field, Column]]:
    """A job finds faults in stages, so the rows that each stage rejects are set aside and it starts again."""
    run, start = importlib.import_module(job.module).run, request.findings
    skipping = bool(request.options.get(SKIP_BAD_ROWS.key))
    skipped: dict[Record, Problem] = {}
    while True:
        findings = request.findings = Findings(
            warnings=list(start.warnings),
            reading=Reading(start.reading.meanings, start.reading.main_table),
            bad_rows={} if skipping else None,
            skipped=skipped,
        )
        try:
            report: Report = run(request)
            main = _main_columns(report, request)
            _check_meanings(request)
            findings.check()
            return report, main
        except InputError as error:
            in_rows = all(p.place.record and p.place.record[0] == job.skippable for p in error.problems)
            found = {p.place.record: p for p in error.problems if p.place.record} | (findings.bad_rows or {})
            bad = {record: problem for record, problem in found.items() if record[0] == job.skippable}
            left = sum(
                len(a.offsets) for (key, _), a in findings.reading.accounts.items() if key == job.skippable
            )
            if skipping and in_rows and len(bad) < left and bad.keys() - skipped.keys():
                skipped = bad | skipped
                continue
            error.advice = list(dict.fromkeys([*error.advice, *findings.advice, *_unmet(request)]))
            if skipped:
                error.problems[:0] = account.skipped_problems(findings)
            elif in_rows and not skipping and len({r for p in error.problems for r in p.rows}) < left:
                error.advice.append(MAY_SKIP)
            raise


def _unmet(request: Request) -> list[Text]:
    reading = request.findings.reading
    return [
        _NO_SUCH_HEADER.format(header=header, name=name)
        for header, name in reading.meanings.items()
        if header not in reading.met
    ]


def _check_meanings(request: Request) -> None:
    for message in _unmet(request):
        request.findings.error(message, request.place(READ_AS.key))


def _meanings(entry: Entry | None, findings: Findings) -> dict[str, str]:
    """From "HEADER=NAME; ...", the name for each header."""
    meanings: dict[str, str] = {}
    for item in re.split(r"[;\n]", unicodedata.normalize("NFKC", str(entry.cell))) if entry else ():
        header, _, name = (part.strip() for part in item.rpartition("="))
        if entry and header and name and meanings.get(header, name) != name:
            findings.error(_TWO_MEANINGS.format(header=header, a=meanings[header], b=name), entry.place)
        elif header and name:
            meanings[header] = name
        elif entry and item.strip():
            findings.error(_BAD_MEANING.format(given=item.strip()), entry.place)
    return meanings


def make_request(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Request:
    """A workbook given as the first input also supplies whatever is not given separately."""
    findings = Findings()
    for given, known in ((sources, job.inputs), (options, job.options)):
        keys = [item.key for item in known]
        for key in given.keys() - keys:
            findings.error(_UNKNOWN.format(key=key, keys=join(keys)))
    inputs = {key: source for key, source in sources.items() if not _is_absent(source)}
    entries = {key: Entry(value, _flag(key)) for key, value in options.items() if not is_blank(value)}
    constants = list(overrides) if isinstance(overrides, list) else [overrides]
    book = _leading_workbook(job, inputs)
    if book is not None:
        sheets, settings = _contents(job, book, findings)
        constants.insert(0, sheets.pop(workbooks.CONSTANTS.key, None))
        del inputs[job.inputs[0].key]
        inputs, entries = sheets | inputs, settings | entries
    for item in job.inputs:
        if item.key in inputs and item.many and not isinstance(inputs[item.key], list | tuple):
            inputs[item.key] = [inputs[item.key]]
        if item.required and item.key not in inputs:
            findings.error(_NEEDED.format(name=item.table.title if item.table else item.key, help=item.help))
    values = {field.key: _option(field, entries.get(field.key), findings) for field in job.options}
    if values.get(SHEET.key) and job.inputs[0].key in inputs:
        inputs[job.inputs[0].key] = only_sheet(inputs[job.inputs[0].key], values[SHEET.key])
    main = job.inputs[0].table if job.inputs else None
    findings.reading = Reading(_meanings(entries.get(READ_AS.key), findings), main.key if main else "")
    changed: dict[str, float] = {}
    for source in constants:
        changed |= {} if source is None else read_constants(source, job.constants, findings)
    findings.check()
    places = {key: replace(entry.place, is_setting=True) for key, entry in entries.items()}
    request = Request(inputs, values, Constants(changed), findings, stage, places, book)
    migrate(request)
    return request


def _is_absent(source: object) -> bool:
    return source is None or (isinstance(source, list | tuple | str) and not source)


def _flag(key: str) -> Place:
    return Place(header="--" + key.replace("_", "-"))


def _leading_workbook(job: Job, inputs: Mapping[str, Any]) -> Book | None:
    first = inputs.get(job.inputs[0].key)
    if isinstance(first, list | tuple) and len(first) == 1:
        first = first[0]
    if files.is_path(first):
        files.check_exists(first)  # before any complaint of an option that the workbook would have set
        book = files.open_source(first) if files.is_workbook(first) else None
        if book and book.kind == workbooks.RESULTS_KIND:
            raise InputError([Problem(_RESULTS, Place(book.file))])
        return book
    return first if isinstance(first, Book) else None


def _contents(job: Job, book: Book, findings: Findings) -> tuple[dict[str, Any], dict[str, Entry]]:
    """The inputs and the options that a workbook holds."""
    first, *others = job.inputs
    if book.kind == building_workbook.KIND:
        found: dict[str, Any] = dict(building_workbook.building_sources(book))
        keys = {workbooks.CONSTANTS.key, *(item.key for item in job.inputs)}
        found = {key: source for key, source in found.items() if key in keys}
        options = building_workbook.building_options(book)
        settings = {key: Entry(*entry) for key, entry in options.items()}
        if PML_THRESHOLD in job.options and (threshold := _report_cell(book, PML_THRESHOLD.key)):
            settings[PML_THRESHOLD.key] = threshold
        if WORD_TEMPLATE in job.inputs and (template := _report_cell(book, WORD_TEMPLATE.key)):
            found[WORD_TEMPLATE.key] = _paths(book, WORD_TEMPLATE, template)
        return {first.key: book} | found, settings
    found = {item.key: book for item in others if item.table and has_table(book, item.table)}
    # In this job's own template, an optional first table may be left empty.
    if first.required or book.kind != job.template or not first.table or has_table(book, first.table):
        found[first.key] = book
    if has_table(book, workbooks.CONSTANTS):
        found[workbooks.CONSTANTS.key] = book
    if not has_table(book, workbooks.SETTINGS):
        return found, {}
    paths = {item.key: item for item in job.inputs if item.table is None or item.many}
    fields = [*job.options, *(Field(key, item.path_label, "text") for key, item in paths.items())]
    settings = read_settings(book, fields, findings, strict=book.kind in (None, job.template))
    found |= {key: _paths(book, item, settings.pop(key)) for key, item in paths.items() if key in settings}
    return found, settings


def _report_cell(book: Book, key: str) -> Entry | None:
    """A setting that is typed under a building workbook's report."""
    cells = book.names.get(cell_name(key))
    if cells is None or not cells.rows or not cells.rows[0] or is_blank(cells.rows[0][0]):
        return None
    return Entry(cells.rows[0][0], cells.place(0, 0))


def _paths(book: Book, item: Input, entry: Entry) -> Path | list[Path]:
    """Files named in a cell, separated by semicolons or lines, from the workbook's own folder."""
    names = [name.strip(' "') for name in str(entry.cell).replace("\n", ";").split(";") if name.strip()]
    home = say(book.file, "en")
    for drive in {PureWindowsPath(name).drive.casefold() for name in names}:
        # Merely opening a share sends the user's Windows sign-in to it, and the workbook may be a stranger's.
        if drive.startswith("\\\\") and drive != PureWindowsPath(home).drive.casefold():
            raise InputError([Problem(_ELSEWHERE, entry.place)])
    if "://" in home and not all(PureWindowsPath(n).is_absolute() or Path(n).is_absolute() for n in names):
        raise InputError([Problem(_ON_THE_WEB, entry.place)])
    paths = [Path(home).parent / name for name in names or [str(entry.cell)]]
    return paths if item.many else paths[0]


def _option(field: Field, entry: Entry | None, findings: Findings) -> Any:
    if entry is None:
        if field.required:
            findings.error(_NEEDED.format(name=field.label, help=field.help), _flag(field.key))
        return bool(field.default) if field.kind == "flag" else field.default
    try:
        value = parse_value(field, entry.cell)
    except CellError as error:
        findings.error(error.message, replace(entry.place, header=entry.place.header or field.label))
        return None
    if field.kind == "numbers" and not value:
        return field.default
    return {"flag": bool, "integer": int}.get(field.kind, lambda value: value)(value)
