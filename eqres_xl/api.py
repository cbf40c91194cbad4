"""The Python API: pandas tables or files in, pandas tables out."""

from __future__ import annotations

import json
import os
import re
import warnings
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd

from eqres_xl.jobs import all_jobs
from eqres_xl.reports import save
from eqres_xl.reports.json_text import json_pieces, plain
from eqres_xl.reports.language import default_language
from eqres_xl.reports.summary import all_warnings
from eqres_xl.running.job import Job
from eqres_xl.running.runner import make_request, run_request
from eqres_xl.spec.errors import InputError, Problem
from eqres_xl.spec.reading import READ_AS, Account
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import LANGS, Lang, Text, Words, join
from eqres_xl.tables.files import frame_cells

__all__ = ["InputError", "Result", "assess", "run"]

Table = pd.DataFrame | str | os.PathLike[str]

# A flag in a message, with the "header=field" or the number that may follow it.
_FLAG = re.compile(
    r"(?<![\w-])--(?P<name>[a-z][a-z-]*)"
    r'(?: (?:"(?P<header>[^"=]*)=(?P<field>[^"]*)"|(?P<number>\d[\d.]*\b)))?'
)
_NO_SUCH = Text(
    '"{name}" is not one of: {known}.', "「{name}」は指定できません。次から選んでください: {known}。"
)


class _Rows(NamedTuple):
    """The data frame that a result's rows came from, and the reader's account of it."""

    frame: pd.DataFrame
    account: Account

    def positions(self, ids: Sequence[str]) -> list[int] | None:
        """Return each ID's position in the frame, or None unless these are all the rows assessed."""
        offsets = (self.account.offsets - self.frame.columns.nlevels).tolist()
        position_of = dict(zip(self.account.ids(), offsets, strict=True))
        if len(ids) != len(position_of) or set(ids) != position_of.keys():
            return None
        return [position_of[name] for name in ids]

    def own_ids(self, positions: list[int]) -> Any:
        """Return the IDs at these positions in the frame's own type, or None if it has no IDs."""
        if self.account.id_column is None:
            return None
        frame = self.frame
        # The reader counts the named levels of the index as columns.
        levels = [level for level in frame.index.names if level and level not in frame.columns]
        if levels:
            frame = frame.reset_index(levels)
        return frame.iloc[positions, self.account.id_column].array

    def index_for(self, table: pd.DataFrame, positions: list[int]) -> pd.Index[Any]:
        """Return the frame's index at these positions, as the index of a table of results."""
        index = self.frame.index
        if positions != list(range(len(index))):
            index = index[positions]
        # pandas refuses to sort or merge by a name that is both a column and a level of the index.
        return index.set_names([None if name in table else name for name in index.names])


class Result:
    """What `run` returns. Only `run` makes one."""

    def __init__(
        self, job: Job, report: Report, lang: Lang, inputs: list[object], rows: _Rows | None
    ) -> None:
        self._job = job
        self._report = report
        self._lang = lang
        self._inputs = inputs
        self._rows = rows

    def __repr__(self) -> str:
        report = self._report
        table = self.table()
        summary = [key for key in report.tables[0].summary or () if key in table]
        if summary:
            table = table[summary]
        table = table.dropna(axis=1, how="all")
        keys = ", ".join(result.key for result in report.tables)
        lines = [
            f"<eqres_xl.Result of {self._job.name!r}: {report.title(self._lang)}>",
            *(alert(self._lang) for alert in report.alerts),
            table.to_string(max_rows=10, max_cols=10, float_format="{:.5g}".format),
            f".table(key): {keys}, and more in .tables",
            f".warnings: {len(self.warnings)}",
        ]
        return "\n".join(lines)

    @property
    def tables(self) -> list[str]:
        """The keys that `table` takes, the main table's first."""
        report = self._report
        results = [table.key for table in (*report.tables, *report.details())]
        return [*results, "assumptions", "settings", *(table.key for table in report.input_tables)]

    @property
    def warnings(self) -> list[str]:
        """Every warning of the run, alerts first."""
        texts = [*self._report.alerts, *all_warnings(self._report)]
        return [_in_python(warning, self._job)(self._lang) for warning in texts]

    def table(self, key: str | None = None, *, text_ids: bool = True) -> pd.DataFrame:
        """A result table, by default the main one, with the keys of JSON and CSV as its columns.

        A table with a row for each row of a data frame has that frame's index. Its `id` is text; with
        `text_ids=False` it is as the frame has it, or from a file whole numbers where all are.
        """
        columns = save.find_table(self._report, key).columns
        table = pd.DataFrame({field.key: self._column(column) for field, column in columns.items()})
        if "id" not in table:
            return table
        own_ids = None
        if self._rows:
            positions = self._rows.positions(table["id"].tolist())
            if positions is not None:
                table.index = self._rows.index_for(table, positions)
                if not text_ids:
                    own_ids = self._rows.own_ids(positions)
        if own_ids is not None:
            table["id"] = own_ids
        elif not text_ids:
            table["id"] = _whole_numbers(table["id"])
        return table

    def json(self) -> Any:
        """What the command prints with --json, as lists and dictionaries."""
        return json.loads("".join(json_pieces(self._report.json(), self._lang)))

    def save(
        self, path: str | os.PathLike[str], *, table: str | None = None, figure: str | None = None
    ) -> None:
        """Write a workbook, CSV, JSON or picture, by the extension, as the command's --out does."""
        save.save(self._report, path, self._lang, table=table, figure=figure, inputs=self._inputs)

    def _column(self, column: Any) -> Any:
        if isinstance(column, np.ndarray) and column.dtype != object:
            return column
        return [plain(cell, self._lang) for cell in column]


def run(
    job: str,
    first: Table | list[Table] | None = None,
    /,
    *,
    constants: Mapping[str, float] | Table | None = None,
    lang: str | None = None,
    skip_bad_rows: bool | None = None,
    read_as: Mapping[str, str] | str | None = None,
    **arguments: Any,
) -> Result:
    """Run a job by its command's name, such as "hazard" or "portfolio".

    `first` is the command's positional file, and `arguments` are its flags with "_" for "-". Any table may be
    a data frame or a path. `constants` overrides constants by key. `read_as` gives the field that each of
    your own headers means. Raises InputError for bad input, and issues the warnings that are not about one
    row as Python warnings.
    """
    if skip_bad_rows is not None:
        arguments["skip_bad_rows"] = skip_bad_rows
    if read_as is not None:
        arguments["read_as"] = read_as
    return _run(job, first, constants, lang, arguments)


def assess(
    buildings: Table,
    hazard: Table | None = None,
    curves: Table | None = None,
    *,
    constants: Mapping[str, float] | Table | None = None,
    lang: str | None = None,
    return_period: float | None = None,
    scenario_pgv: float | None = None,
    years: float | None = None,
    pml_method: Literal["beta", "exact", "factor"] | None = None,
    pml_factor: float | None = None,
    target_pml_ratio: float | None = None,
    loss_model: Literal["standard", "graded", "eqres"] | None = None,
    ground: Literal["japan", "none"] | None = None,
    online: bool | None = None,
    skip_bad_rows: bool | None = None,
    read_as: Mapping[str, str] | str | None = None,
    text_ids: bool = True,
    **options: Any,
) -> pd.DataFrame:
    """A row of results for each building, with the index of `buildings`: `run("assess", ...).table()`.

    A building's own warnings are in its row. Those about the input as a whole, such as a misspelt column,
    are issued as Python warnings. `options` are the command's other flags, such as `amplification`.
    """
    options |= {
        "hazard": hazard,
        "curves": curves,
        "return_period": return_period,
        "scenario_pgv": scenario_pgv,
        "years": years,
        "pml_method": pml_method,
        "pml_factor": pml_factor,
        "target_pml_ratio": target_pml_ratio,
        "loss_model": loss_model,
        "ground": ground,
        "online": online,
        "skip_bad_rows": skip_bad_rows,
        "read_as": read_as,
    }
    return _run("assess", buildings, constants, lang, options).table(text_ids=text_ids)


def _run(name: str, first: Any, constants: Any, lang: str | None, arguments: dict[str, Any]) -> Result:
    job = _find_job(name)
    language = _find_language(lang or default_language())
    sources = _take_sources(job, first, arguments)
    meanings = arguments.get(READ_AS.key)
    if isinstance(meanings, Mapping):
        arguments[READ_AS.key] = "\n".join(f"{header}={field}" for header, field in meanings.items())
    cells = {key: _as_cells(source, key) for key, source in sources.items()}
    try:
        request = make_request(job, cells, arguments, overrides=_as_cells(constants, "constants"))
        report = run_request(job, request)
    except InputError as error:
        error_language = language if lang else "en"  # English, unless a language was asked for
        raise _python_error(error, job, error_language) from None
    for warning in report.warnings:
        warnings.warn(_in_python(warning, job)(language), stacklevel=3)

    rows = None
    first_key = job.inputs[0].key
    if isinstance(sources[first_key], pd.DataFrame):
        account = request.findings.reading.accounts.get((job.skippable or "", cells[first_key].place().text))
        if account and not account.turned:
            rows = _Rows(sources[first_key], account)
    return Result(job, report, language, [*sources.values(), constants], rows)


def _find_job(name: str) -> Job:
    jobs = all_jobs()
    job = jobs.get(name.replace("_", "-"))
    if job is None:
        raise InputError(_NO_SUCH.format(name=name, known=join(jobs)))
    return job


def _find_language(name: str) -> Lang:
    for lang in LANGS:
        if lang == name:
            return lang
    raise InputError(_NO_SUCH.format(name=name, known=join(LANGS)))


def _take_sources(job: Job, first: Any, arguments: dict[str, Any]) -> dict[str, Any]:
    """Remove the job's input tables from `arguments`, and return them with `first`, by key."""
    sources = {item.key: arguments.pop(item.key, None) for item in job.inputs}
    if first is not None:
        first_key = job.inputs[0].key
        if sources[first_key] is not None:
            raise TypeError(f"run() got {first_key!r} both by position and by name")
        sources[first_key] = first
    return sources


def _as_cells(source: Any, name: str) -> Any:
    """Return a data frame as cells, which messages call by the argument's name. Other sources are kept."""
    if isinstance(source, list | tuple):
        return [_as_cells(item, f"{name}[{position}]") for position, item in enumerate(source)]
    if isinstance(source, pd.DataFrame):
        return frame_cells(source, f"DataFrame {name}")
    return source


def _whole_numbers(ids: pd.Series[str]) -> pd.Series[Any]:
    """Return the IDs as integers if all of them are written as integers, and otherwise unchanged."""
    with suppress(ValueError, OverflowError):
        numbers = ids.astype("int64")
        if (numbers.astype(str) == ids).all():
            return numbers
    return ids


def _python_error(error: InputError, job: Job, lang: Lang) -> InputError:
    """Return the error with keyword arguments in place of the command's flags."""

    def reworded(problem: Problem) -> Problem:
        place = problem.place
        if place.header and not place.column:  # it may name a flag, where a column's header never does
            place = replace(place, header=_in_python(place.header, job))
        return replace(problem, message=_in_python(problem.message, job), place=place)

    problems = [reworded(problem) for problem in error.problems]
    advice = [_in_python(sentence, job) for sentence in error.advice]
    python_error = InputError(problems, error.omitted, advice)
    python_error.lang = lang
    return python_error


def _in_python(words: Words, job: Job) -> Text:
    """The command's flags as keyword arguments: --years 30 becomes years=30."""
    flags = {option.key for option in job.options if option.kind == "flag"}
    keys = {item.key for item in job.inputs} | {option.key for option in job.options} | {"constants"}

    def argument(match: re.Match[str]) -> str:
        key = match["name"].replace("-", "_")
        if key == "check":
            return 'Result.table("input_columns")'
        if key not in keys:
            return match[0]
        header, field, number = match.group("header", "field", "number")
        if header is not None:
            return f'{key}={{"{header}": "{field}"}}'
        if number:
            return f"{key}={number}"
        if key in flags:
            return f"{key}=True"
        return f"{key}=..."

    return Text(*(_FLAG.sub(argument, text) for text in join([words])))
