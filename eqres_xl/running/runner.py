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
from eqres_xl.running.job import Input, Job, Request, Stages, flag_place, no_stages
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

_SHARED_OPTIONS = {SKIP_BAD_ROWS.key, READ_AS.key, SHEET.key, COLUMNS.key}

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
    """Run a job and return its report. Raise InputError for bad input.

    None in `sources` or `options` means "not given".
    """
    return run_request(job, make_request(job, sources, options, overrides=overrides, stage=stage))


def check_job(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Checked:
    """Check a job's inputs. The whole job runs, so that what passes here cannot fail in `run_job`."""
    request = None
    try:
        request = make_request(job, sources, options, overrides=overrides, stage=stage)
        report = run_request(job, request)
    except InputError as error:
        if request is None:
            return Checked([], None, error)
        return Checked(account.input_tables(request.findings), None, error)
    return Checked(report.input_tables, report, None)


def run_request(job: Job, request: Request) -> Report:
    """Run a job, and complete its report with the warnings, assumptions and settings of the run.

    Afterwards `request.findings` holds the reader's account, whether or not the run succeeded.
    """
    report, main_columns = _run_good_rows(job, request)
    warnings = [*request.findings.warnings, *request.notes_that_apply(), *report.warnings]
    report.warnings = list(dict.fromkeys(warnings))
    report.assumptions = [*request.constants.used(), *report.assumptions]
    _add_settings(report, job, request)
    report.word_template = request.sources.get(WORD_TEMPLATE.key)
    account.complete(report, request.findings)
    if request.options.get(COLUMNS.key):
        return _with_columns(report, main_columns)
    return report


def _add_settings(report: Report, job: Job, request: Request) -> None:
    """List the options that the job has not listed itself. One that all jobs share is listed only if set."""
    listed = {field.key for field, _ in report.settings}
    for field in job.options:
        value = request.options[field.key]
        if field.key not in listed and (value or field.key not in _SHARED_OPTIONS):
            report.settings.append((field, value))


def _main_columns(report: Report, request: Request) -> dict[Field, Column]:
    """Compute the columns of the main table that the user chose, or else all of them."""
    columns = report.tables[0].columns
    names = split_names(request.options.get(COLUMNS.key) or "", columns)
    if names:
        return computed(columns, named_fields(columns, names, request.place(COLUMNS.key)))
    return computed(columns, list(columns))


def _with_columns(report: Report, columns: dict[Field, Column]) -> Report:
    """Return the report with only these columns in its main table. Its figures and pages still read all."""
    full_table, *others = report.tables
    if full_table.handed_on is not None:  # its warnings travel with it
        columns = {**columns, WARNINGS: full_table.columns[WARNINGS]}
    main = replace(full_table, columns=columns, summary=None, hidden=())
    warnings = report.warnings
    if all(field.key != WARNINGS.key for field in columns):
        warnings = [*warnings, *row_warnings(full_table, warnings)]
    return replace(report, tables=[main, *others], json=main.records, headline=None, warnings=warnings)


def _run_good_rows(job: Job, request: Request) -> tuple[Report, dict[Field, Column]]:
    """Run the job, and return its report with the main table's computed columns.

    A job finds errors in stages. So with --skip-bad-rows, the rows that a stage rejects are set aside and the
    job starts again, until it passes.
    """
    run = importlib.import_module(job.module).run
    initial = request.findings
    may_skip = bool(request.options.get(SKIP_BAD_ROWS.key))
    skipped: dict[Record, Problem] = {}
    while True:
        request.findings = Findings(
            warnings=list(initial.warnings),
            reading=Reading(initial.reading.meanings, initial.reading.main_table),
            bad_rows={} if may_skip else None,
            skipped=skipped,
        )
        try:
            report: Report = run(request)
            main_columns = _main_columns(report, request)
            _check_meanings(request)
            request.findings.check()
            return report, main_columns
        except InputError as error:
            bad_rows = _rows_to_skip(job, error, request.findings) if may_skip else {}
            if bad_rows.keys() <= skipped.keys():
                _add_advice(error, job, request)
                raise
            skipped = bad_rows | skipped


def _rows_to_skip(job: Job, error: InputError, findings: Findings) -> dict[Record, Problem]:
    """Return the error of each bad row, or none if skipping them would not help or would leave no row."""
    if not _is_in_skippable_rows(job, error):
        return {}
    errors = {problem.place.record: problem for problem in error.problems if problem.place.record}
    errors |= findings.bad_rows or {}
    bad_rows = {record: problem for record, problem in errors.items() if record[0] == job.skippable}
    if len(bad_rows) >= _count_rows_read(job, findings):
        return {}
    return bad_rows


def _is_in_skippable_rows(job: Job, error: InputError) -> bool:
    """True if every error lies in a row of the table whose rows can be skipped."""
    records = [problem.place.record for problem in error.problems]
    return all(record and record[0] == job.skippable for record in records)


def _count_rows_read(job: Job, findings: Findings) -> int:
    """Count the rows of the skippable table that this attempt read."""
    accounts = findings.reading.accounts
    return sum(len(read.offsets) for (table, _), read in accounts.items() if table == job.skippable)


def _add_advice(error: InputError, job: Job, request: Request) -> None:
    """Complete the error that ends a run, with the reader's advice and the errors of any rows skipped."""
    findings = request.findings
    error.advice = list(dict.fromkeys([*error.advice, *findings.advice, *_unmatched_meanings(request)]))
    if findings.skipped:
        error.problems[:0] = account.skipped_errors(findings)
    elif not request.options.get(SKIP_BAD_ROWS.key) and _is_in_skippable_rows(job, error):
        bad_rows: set[int] = set()
        for problem in error.problems:
            bad_rows.update(problem.rows)
        if len(bad_rows) < _count_rows_read(job, findings):
            error.advice.append(MAY_SKIP)


def _unmatched_meanings(request: Request) -> list[Text]:
    """Return a message for each header of --read-as that no table had."""
    reading = request.findings.reading
    return [
        _NO_SUCH_HEADER.format(header=header, name=name)
        for header, name in reading.meanings.items()
        if header not in reading.met
    ]


def _check_meanings(request: Request) -> None:
    for message in _unmatched_meanings(request):
        request.findings.error(message, request.place(READ_AS.key))


def _parse_meanings(entry: Entry | None, findings: Findings) -> dict[str, str]:
    """Parse "HEADER=NAME; ..." into the name for each header."""
    if entry is None:
        return {}
    meanings: dict[str, str] = {}
    for item in re.split(r"[;\n]", unicodedata.normalize("NFKC", str(entry.cell))):
        if not item.strip():
            continue
        header, _, name = (side.strip() for side in item.rpartition("="))
        if not (header and name):
            findings.error(_BAD_MEANING.format(given=item.strip()), entry.place)
        elif meanings.get(header, name) != name:
            findings.error(_TWO_MEANINGS.format(header=header, a=meanings[header], b=name), entry.place)
        else:
            meanings[header] = name
    return meanings


def make_request(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Request:
    """Gather and check a job's inputs, options and constants. Raise InputError with all their errors.

    A workbook given as the first input also supplies whatever is not given separately.
    """
    findings = Findings()
    _check_keys(sources, [item.key for item in job.inputs], findings)
    _check_keys(options, [field.key for field in job.options], findings)
    inputs = {key: source for key, source in sources.items() if not _is_absent(source)}
    entries = {key: Entry(value, flag_place(key)) for key, value in options.items() if not is_blank(value)}
    constant_sources = list(overrides) if isinstance(overrides, list) else [overrides]

    first = job.inputs[0].key
    book = _leading_workbook(job, inputs)
    if book is not None:
        sheets, settings = _contents(job, book, findings)
        constant_sources.insert(0, sheets.pop(workbooks.CONSTANTS.key, None))
        del inputs[first]
        inputs = sheets | inputs
        entries = settings | entries
    _check_inputs(job, inputs, findings)

    values = {field.key: _parse_option(field, entries.get(field.key), findings) for field in job.options}
    if values.get(SHEET.key) and first in inputs:
        inputs[first] = only_sheet(inputs[first], values[SHEET.key])
    meanings = _parse_meanings(entries.get(READ_AS.key), findings)
    findings.reading = Reading(meanings, job.main_table.key if job.main_table else "")

    changed: dict[str, float] = {}
    for source in constant_sources:
        if source is not None:
            changed |= read_constants(source, job.constants, findings)
    findings.check()

    places = {key: replace(entry.place, is_setting=True) for key, entry in entries.items()}
    request = Request(inputs, values, Constants(changed), findings, stage, places, book)
    migrate(request)
    return request


def _check_keys(given: Mapping[str, Any], declared: list[str], findings: Findings) -> None:
    for key in given.keys() - declared:
        findings.error(_UNKNOWN.format(key=key, keys=join(declared)))


def _check_inputs(job: Job, inputs: dict[str, Any], findings: Findings) -> None:
    """Record the required inputs that are missing, and make a list of each input that takes many files."""
    for item in job.inputs:
        if item.key in inputs:
            if item.many and not isinstance(inputs[item.key], list | tuple):
                inputs[item.key] = [inputs[item.key]]
        elif item.required:
            name = item.table.title if item.table else item.key
            findings.error(_NEEDED.format(name=name, help=item.help))


def _is_absent(source: object) -> bool:
    return source is None or (isinstance(source, list | tuple | str) and not source)


def _leading_workbook(job: Job, inputs: Mapping[str, Any]) -> Book | None:
    """Open the first input, if it is a workbook. Raise InputError for a workbook of results."""
    first = inputs.get(job.inputs[0].key)
    if isinstance(first, list | tuple) and len(first) == 1:
        first = first[0]
    if isinstance(first, Book):
        return first
    if not files.is_path(first):
        return None
    files.check_exists(first)  # before any error about an option that the workbook would have set
    if not files.is_workbook(first):
        return None
    book = files.open_source(first)
    if book.kind == workbooks.RESULTS_KIND:
        raise InputError([Problem(_RESULTS, Place(book.file))])
    return book


def _contents(job: Job, book: Book, findings: Findings) -> tuple[dict[str, Any], dict[str, Entry]]:
    """Return the inputs and the options that a workbook holds, each by key."""
    if book.kind == building_workbook.KIND:
        return _building_workbook_contents(job, book)
    first, *others = job.inputs
    inputs: dict[str, Any] = {item.key: book for item in others if item.table and has_table(book, item.table)}
    # In this job's own template, an optional first table may be left empty.
    if first.required or book.kind != job.template or not first.table or has_table(book, first.table):
        inputs[first.key] = book
    if has_table(book, workbooks.CONSTANTS):
        inputs[workbooks.CONSTANTS.key] = book
    if not has_table(book, workbooks.SETTINGS):
        return inputs, {}
    by_path = [item for item in job.inputs if item.table is None or item.many]
    path_fields = [Field(item.key, item.path_label, "text") for item in by_path]
    strict = book.kind in (None, job.template)
    settings = read_settings(book, [*job.options, *path_fields], findings, strict=strict)
    for item in by_path:
        if item.key in settings:
            inputs[item.key] = _paths(book, item, settings.pop(item.key))
    return inputs, settings


def _building_workbook_contents(job: Job, book: Book) -> tuple[dict[str, Any], dict[str, Entry]]:
    """Return the inputs and the options that a live building workbook holds in its named cells."""
    inputs: dict[str, Any] = {job.inputs[0].key: book}
    wanted = {workbooks.CONSTANTS.key, *(item.key for item in job.inputs)}
    for key, source in building_workbook.building_sources(book).items():
        if key in wanted:
            inputs[key] = source
    settings = {key: Entry(*entry) for key, entry in building_workbook.building_options(book).items()}
    threshold = _report_cell(book, PML_THRESHOLD.key)
    if threshold and PML_THRESHOLD in job.options:
        settings[PML_THRESHOLD.key] = threshold
    template = _report_cell(book, WORD_TEMPLATE.key)
    if template and WORD_TEMPLATE in job.inputs:
        inputs[WORD_TEMPLATE.key] = _paths(book, WORD_TEMPLATE, template)
    return inputs, settings


def _report_cell(book: Book, key: str) -> Entry | None:
    """Return a setting that is typed under a building workbook's report, or None if it is blank."""
    cells = book.names.get(cell_name(key))
    if cells is None or not cells.rows or not cells.rows[0] or is_blank(cells.rows[0][0]):
        return None
    return Entry(cells.rows[0][0], cells.place(0, 0))


def _paths(book: Book, item: Input, entry: Entry) -> Path | list[Path]:
    """Return the files that a cell names, between semicolons or on lines, from the workbook's own folder."""
    names = [name.strip(' "') for name in str(entry.cell).replace("\n", ";").split(";") if name.strip()]
    book_path = say(book.file, "en")
    for drive in {PureWindowsPath(name).drive.casefold() for name in names}:
        # Merely opening a share sends the user's Windows sign-in to it, and the workbook may be a stranger's.
        if drive.startswith("\\\\") and drive != PureWindowsPath(book_path).drive.casefold():
            raise InputError([Problem(_ELSEWHERE, entry.place)])
    all_absolute = all(PureWindowsPath(name).is_absolute() or Path(name).is_absolute() for name in names)
    if "://" in book_path and not all_absolute:
        raise InputError([Problem(_ON_THE_WEB, entry.place)])
    paths = [Path(book_path).parent / name for name in names or [str(entry.cell)]]
    return paths if item.many else paths[0]


def _parse_option(field: Field, entry: Entry | None, findings: Findings) -> Any:
    """Return an option's value, or its default where it is not given. Return None after an error."""
    if entry is None:
        if field.required:
            findings.error(_NEEDED.format(name=field.label, help=field.help), flag_place(field.key))
        return bool(field.default) if field.kind == "flag" else field.default
    try:
        value = parse_value(field, entry.cell)
    except CellError as error:
        findings.error(error.message, replace(entry.place, header=entry.place.header or field.label))
        return None
    if field.kind == "numbers" and not value:
        return field.default
    if field.kind == "flag":
        return bool(value)
    if field.kind == "integer":
        return int(value)
    return value
