"""The Python API: pandas tables or files in, pandas tables out."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from eqres_xl.jobs import all_jobs
from eqres_xl.jobs.runner import run_job
from eqres_xl.reports import save
from eqres_xl.reports.json_text import json_pieces, plain
from eqres_xl.reports.language import default_language
from eqres_xl.reports.summary import all_warnings
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import LANGS, Lang, Text, join

__all__ = ["InputError", "Result", "assess", "run"]

Table = pd.DataFrame | str | os.PathLike[str]

_NO_SUCH = Text(
    '"{name}" is not one of: {known}.', "「{name}」は指定できません。次から選んでください: {known}。"
)


class Result:
    """What `run` returns. Only `run` makes one."""

    def __init__(self, report: Report, lang: Lang, inputs: list[object]) -> None:
        self._report, self._lang, self._inputs = report, lang, inputs

    @property
    def tables(self) -> list[str]:
        """The keys that `table` takes, the main table's first."""
        own = [table.key for table in (*self._report.tables, *self._report.details())]
        return [*own, "assumptions", "settings"]

    @property
    def warnings(self) -> list[str]:
        return [warning(self._lang) for warning in all_warnings(self._report)]

    def table(self, key: str | None = None) -> pd.DataFrame:
        """A result table, by default the main one, with the keys of JSON and CSV as its columns."""
        columns = save.find_table(self._report, key).columns
        return pd.DataFrame({field.key: self._column(column) for field, column in columns.items()})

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
    **arguments: Any,
) -> Result:
    """Run a job by its command's name, such as "hazard" or "portfolio".

    `first` is the command's positional file, and `arguments` are its flags with "_" for "-". Any table may be
    a data frame or a path. `constants` overrides constants by key. Raises InputError for bad input.
    """
    jobs, language = all_jobs(), lang or default_language()
    name = job.replace("_", "-")
    if name not in jobs:
        raise InputError(_NO_SUCH.format(name=job, known=join(jobs)))
    if language not in LANGS:
        raise InputError(_NO_SUCH.format(name=language, known=join(LANGS)))
    keys = [item.key for item in jobs[name].inputs]
    sources = {key: arguments.pop(key, None) for key in keys} | ({} if first is None else {keys[0]: first})
    report = run_job(jobs[name], sources, arguments, overrides=constants)
    return Result(report, "ja" if language == "ja" else "en", [*sources.values(), constants])


def assess(
    buildings: Table,
    hazard: Table | None = None,
    curves: Table | None = None,
    *,
    constants: Mapping[str, float] | Table | None = None,
    lang: str | None = None,
    **options: Any,
) -> pd.DataFrame:
    """A row of results for each building, in input order: `run("assess", ...).table()`.

    A building's own warnings are in its row. Those about the input as a whole, such as a misspelt column,
    are issued as Python warnings.
    """
    result = run("assess", buildings, hazard=hazard, curves=curves, constants=constants, lang=lang, **options)
    for warning in result._report.warnings:
        warnings.warn(warning(result._lang), stacklevel=2)
    return result.table()
