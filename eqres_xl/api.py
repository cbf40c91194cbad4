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

_FLAG = re.compile(r"""(?<![\w-])--([a-z][a-z-]*)(?: (?:"([^"=]*)=([^"]*)"|(\d[\d.]*\b)))?""")
_NO_SUCH = Text(
    '"{name}" is not one of: {known}.', "「{name}」は指定できません。次から選んでください: {known}。"
)


class _Rows(NamedTuple):
    """The data frame that a result's rows came from, and the reader's account of it."""

    frame: pd.DataFrame
    account: Account

    def positions(self, ids: Sequence[str]) -> list[int] | None:
        """In the frame, if these are the IDs of all the rows that were assessed."""
        offsets = (self.account.offsets - self.frame.columns.nlevels).tolist()
        known = dict(zip(self.account.ids(), offsets, strict=True))
        return [known[name] for name in ids] if len(ids) == len(known) and known.keys() == set(ids) else None

    def own_ids(self, positions: list[int]) -> Any:
        if self.account.id_column is None:
            return None
        named = [level for level in self.frame.index.names if level and level not in self.frame.columns]
        return (
            (self.frame.reset_index(named) if named else self.frame)
            .iloc[positions, self.account.id_column]
            .array
        )


class Result:
    """What `run` returns. Only `run` makes one."""

    def __init__(
        self, job: Job, report: Report, lang: Lang, inputs: list[object], rows: _Rows | None
    ) -> None:
        self._job, self._report, self._lang, self._inputs, self._rows = job, report, lang, inputs, rows

    def __repr__(self) -> str:
        main = self._report.tables[0]
        shown = [key for key in main.summary or () if key in {field.key for field in main.columns}]
        table = self.table()[shown] if shown else self.table()
        count = len(self.warnings)
        return "\n".join(
            [
                f"<eqres_xl.Result of {self._job.name!r}: {self._report.title(self._lang)}>",
                *(alert(self._lang) for alert in self._report.alerts),
                table.dropna(axis=1, how="all").to_string(
                    max_rows=10, max_cols=10, float_format="{:.5g}".format
                ),
                f".table(key): {', '.join(table.key for table in self._report.tables)}, and more in .tables",
                f".warnings: {count}",
            ]
        )

    @property
    def tables(self) -> list[str]:
        """The keys that `table` takes, the main table's first."""
        report = self._report
        own = [table.key for table in (*report.tables, *report.details())]
        return [*own, "assumptions", "settings", *(table.key for table in report.input_tables)]

    @property
    def warnings(self) -> list[str]:
        found = [*self._report.alerts, *all_warnings(self._report)]
        return [_in_python(warning, self._job)(self._lang) for warning in found]

    def table(self, key: str | None = None, *, text_ids: bool = True) -> pd.DataFrame:
        """A result table, by default the main one, with the keys of JSON and CSV as its columns.

        A table with a row for each row of a data frame has that frame's index. Its `id` is text; with
        `text_ids=False` it is as the frame has it, or from a file whole numbers where all are.
        """
        columns = save.find_table(self._report, key).columns
        table = pd.DataFrame({field.key: self._column(column) for field, column in columns.items()})
        if "id" not in table:
            return table
        positions = self._rows.positions(table["id"].tolist()) if self._rows else None
        if not text_ids:
            own = self._rows.own_ids(positions) if self._rows and positions is not None else None
            table["id"] = _whole_numbers(table["id"]) if own is None else own
        if self._rows and positions is not None:
            index = self._rows.frame.index
            index = index if positions == list(range(len(index))) else index[positions]
            # pandas refuses to sort or merge by a name that is both a column and a level of the index.
            table.index = index.set_names([None if name in table else name for name in index.names])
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
    given = {"skip_bad_rows": skip_bad_rows, "read_as": read_as}
    return _run(job, first, constants, lang, arguments | {k: v for k, v in given.items() if v is not None})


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
    jobs, language = all_jobs(), lang or default_language()
    if name.replace("_", "-") not in jobs:
        raise InputError(_NO_SUCH.format(name=name, known=join(jobs)))
    if language not in LANGS:
        raise InputError(_NO_SUCH.format(name=language, known=join(LANGS)))
    job, spoken = jobs[name.replace("_", "-")], LANGS[LANGS.index(language)]
    keys = [item.key for item in job.inputs]
    sources = {key: arguments.pop(key, None) for key in keys}
    if first is not None and sources[keys[0]] is not None:
        raise TypeError(f"run() got {keys[0]!r} both by position and by name")
    sources[keys[0]] = sources[keys[0]] if first is None else first
    if isinstance(meanings := arguments.get(READ_AS.key), Mapping):
        arguments[READ_AS.key] = "\n".join(f"{header}={field}" for header, field in meanings.items())
    cells = {key: _as_cells(source, key) for key, source in sources.items()}
    try:
        request = make_request(job, cells, arguments, overrides=_as_cells(constants, "constants"))
        report = run_request(job, request)
    except InputError as error:
        raise _python_error(error, job, spoken if lang else "en") from None
    for warning in report.warnings:
        warnings.warn(_in_python(warning, job)(spoken), stacklevel=3)
    frame, rows = sources[keys[0]], None
    if isinstance(frame, pd.DataFrame):
        account = request.findings.reading.accounts.get((job.skippable or "", cells[keys[0]].place().text))
        rows = _Rows(frame, account) if account and not account.turned else None
    return Result(job, report, spoken, [*sources.values(), constants], rows)


def _as_cells(source: Any, name: str) -> Any:
    """A data frame under the name of its argument, by which messages then call it."""
    if isinstance(source, list | tuple):
        return [_as_cells(item, f"{name}[{position}]") for position, item in enumerate(source)]
    return frame_cells(source, f"DataFrame {name}") if isinstance(source, pd.DataFrame) else source


def _whole_numbers(ids: pd.Series[str]) -> pd.Series[Any]:
    with suppress(ValueError, OverflowError):
        numbers = ids.astype("int64")
        if (numbers.astype(str) == ids).all():
            return numbers
    return ids


def _python_error(error: InputError, job: Job, lang: Lang) -> InputError:
    def reworded(problem: Problem) -> Problem:
        header = problem.place.header
        place = (
            problem.place if problem.place.column else replace(problem.place, header=_in_python(header, job))
        )
        return replace(
            problem, message=_in_python(problem.message, job), place=place if header else problem.place
        )

    found = InputError(
        map(reworded, error.problems), error.omitted, (_in_python(a, job) for a in error.advice)
    )
    found.lang = lang
    return found


def _in_python(words: Words, job: Job) -> Text:
    """The command's flags as keyword arguments: --years 30 becomes years=30."""
    flags = {option.key for option in job.options if option.kind == "flag"}
    keys = {item.key for item in job.inputs} | {option.key for option in job.options} | {"constants"}

    def argument(match: re.Match[str]) -> str:
        key = match[1].replace("-", "_")
        if key == "check":
            return 'Result.table("input_columns")'
        if key not in keys:
            return match[0]
        if match[2] is not None:
            return f'{key}={{"{match[2]}": "{match[3]}"}}'
        return f"{key}={match[4] or ('True' if key in flags else '...')}"

    return Text(*(_FLAG.sub(argument, text) for text in join([words])))
