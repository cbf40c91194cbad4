"""What a template is filled in with: users' tables, read as a job would read them, or its sample rows."""

from __future__ import annotations

import csv
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from eqres_xl.jobs.job import Input, Job
from eqres_xl.reports.display import display_value
from eqres_xl.reports.explain import flag
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Lang, Text
from eqres_xl.tables.cells import CellError, find_choice, parse_value
from eqres_xl.tables.grid import Grid
from eqres_xl.tables.reader import Table, read_table

_EXAMPLE = Text("the invented example", "架空の記入例")


@dataclass
class Filling:
    tables: dict[str, ResultTable] = field(default_factory=dict)
    options: dict[str, Any] = field(default_factory=dict)
    constants: Mapping[str, Any] = field(default_factory=dict)
    warnings: list[Text] = field(default_factory=list)


def read_filling(job: Job, sources: Mapping[str, Any], options: Mapping[str, Any], overrides: Any) -> Filling:
    findings, filling = Findings(), Filling()
    for item in job.inputs:
        given = sources.get(item.key, [])
        given = given if isinstance(given, list) else [given]
        if item.table:
            tables = [read_table(source, item.table, findings) for source in given]
            filling.tables[item.key] = _as_typed(item.table, tables)
        elif given:
            filling.options[item.key] = os.fspath(given[0])
    for option in job.options:
        try:
            if options.get(option.key) is not None:
                filling.options[option.key] = _typed(option, parse_value(option, options[option.key]))
        except CellError as error:
            findings.error(error.message, Place(header=flag(option.key)))
    filling.constants = overrides or {}
    findings.check()
    filling.warnings = findings.warnings
    return filling


def _as_typed(spec: TableSpec, tables: list[Table]) -> ResultTable:
    """Every column of the spec, in its own unit, blank where the user's was."""
    columns: dict[Field, list[Any]] = {column: [] for column in spec.fields}
    for table in tables:
        for column, cells in columns.items():
            values = np.where(table.given(column.key), table[column.key], None).tolist()
            cells += [_typed(column, value) for value in values] if column.kind == "raw" else values
    return ResultTable(spec.key, spec.title, columns)


def _typed(column: Field, value: Any) -> Any:
    """A raw cell as a choice or a number, if it is one."""
    if column.kind != "raw" or not isinstance(value, str):
        return value
    if key := find_choice(column, value):
        return key
    with suppress(ValueError):
        if f"{float(value):.15g}" == value and np.isfinite(float(value)):
            return float(value)
    return value


def _example_rows(item: Input) -> list[list[str]]:
    return list(csv.reader(item.example.strip().splitlines(), skipinitialspace=True))


def example_sources(job: Job, rows: int | None = None) -> dict[str, Any]:
    """The sample rows of the inputs that the job cannot run without."""
    needed = [item for item in job.inputs if item.example and (item.required or item is job.inputs[0])]
    grids = {item: Grid(_example_rows(item)[: rows and rows + 1], _EXAMPLE) for item in needed}
    return {item.key: [grid] if item.many else grid for item, grid in grids.items()}


def sample_cells(item: Input, lang: Lang) -> dict[str, str]:
    """The first value that the sample rows give for each column."""
    if not item.example or item.table is None:
        return {}
    keys, *rows = _example_rows(item)
    cells = {key: cell for row in reversed(rows) for key, cell in zip(keys, row, strict=False) if cell}
    columns = [column for column in item.table.fields if column.key in cells]
    return {c.key: str(display_value(c, find_choice(c, cells[c.key]) or cells[c.key], lang)) for c in columns}
