"""Running a job: its inputs, options and constants gathered and checked, then its report completed."""

from __future__ import annotations

import importlib
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PureWindowsPath
from typing import Any, TypeAlias

from eqres_xl.jobs.job import Input, Job, Request, Stages, no_stages
from eqres_xl.spec import workbooks
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings, InputError, Place, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, join, say
from eqres_xl.tables import building_workbook, files
from eqres_xl.tables.cells import CellError, is_blank, parse_value
from eqres_xl.tables.grid import Book, Source
from eqres_xl.tables.reader import has_table
from eqres_xl.tables.settings import Entry, read_constants, read_settings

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
_UNKNOWN = Text(
    'This job takes no "{key}". It takes: {keys}.',
    "この計算に「{key}」という項目はありません。指定できるもの: {keys}。",
)


def run_job(
    job: Job,
    sources: Mapping[str, Any],
    options: Mapping[str, Any],
    *,
    overrides: Overrides = None,
    stage: Stages = no_stages,
) -> Report:
    """Raises InputError for bad input. None in `sources` or `options` means "not given"."""
    request = make_request(job, sources, options, overrides=overrides, stage=stage)
    report: Report = importlib.import_module(job.module).run(request)
    request.findings.check()
    report.warnings = list(dict.fromkeys([*request.findings.warnings, *report.warnings]))
    report.assumptions = [*request.constants.used(), *report.assumptions]
    stated = {field.key for field, _ in report.settings}
    report.settings += [(f, request.options[f.key]) for f in job.options if f.key not in stated]
    return report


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
    changed: dict[str, float] = {}
    for source in constants:
        changed |= {} if source is None else read_constants(source, job.constants, findings)
    findings.check()
    places = {key: entry.place for key, entry in entries.items()}
    return Request(inputs, values, Constants(changed), findings, stage, places, book)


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
        return {first.key: book} | found, {key: Entry(*entry) for key, entry in options.items()}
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


def _paths(book: Book, item: Input, entry: Entry) -> Path | list[Path]:
    """Files named in a cell, separated by semicolons or lines, from the workbook's own folder."""
    names = [name.strip(' "') for name in str(entry.cell).replace("\n", ";").split(";") if name.strip()]
    home = say(book.file, "en")
    for drive in {PureWindowsPath(name).drive.casefold() for name in names}:
        # Merely opening a share sends the user's Windows sign-in to it, and the workbook may be a stranger's.
        if drive.startswith("\\\\") and drive != PureWindowsPath(home).drive.casefold():
            raise InputError([Problem(_ELSEWHERE, entry.place)])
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
