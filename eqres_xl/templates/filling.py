"""What a template is filled in with: users' tables, read as a job would read them, or its sample rows."""

from __future__ import annotations

import csv
import itertools
import os
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from eqres_xl.compute import Mask
from eqres_xl.hazard.curves import rate_of_probability
from eqres_xl.inputs.buildings.loss_model import model_names
from eqres_xl.inputs.earthquakes.sources import uses_japan
from eqres_xl.reports.display import display_value
from eqres_xl.running.job import Input, Job, Request
from eqres_xl.running.migration import carry_over, kept_options
from eqres_xl.running.runner import Overrides, make_request
from eqres_xl.spec import curves
from eqres_xl.spec.fields import Field, TableSpec
from eqres_xl.spec.graded_columns import EQRES, LOSS_MODEL, STANDARD
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.places import GROUND, ONLINE
from eqres_xl.spec.reading import SHEET
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.sources import EXTRA_SOURCES, SOURCES
from eqres_xl.spec.text import Lang, Text
from eqres_xl.spec.workbooks import NOT_KEPT
from eqres_xl.tables.cells import find_choice
from eqres_xl.tables.files import is_path, is_workbook, read_text, text_book
from eqres_xl.tables.grid import Grid, Source
from eqres_xl.tables.hazard import HazardTable, load_hazard
from eqres_xl.tables.headers import SEARCH_ROWS, find_header
from eqres_xl.tables.reader import Table, read_table

EXAMPLE = Text("an invented example", "架空の記入例")
_LINKED = Text(
    "The Settings sheet points to {paths}, which is not copied in. Keep it with the workbook.",
    "{paths} は内容を取り込まず、「設定」シートから参照します。ブックと一緒に保管してください。",
)


@dataclass
class Filling:
    tables: dict[str, ResultTable]
    options: dict[str, Any]
    constants: Mapping[str, float]
    warnings: list[Text]


def read_filling(
    job: Job, sources: Mapping[str, Any], options: Mapping[str, Any], overrides: Overrides, folder: Path
) -> Filling:
    """Gather what a run would, but require nothing. `folder` is where the template will be."""
    inputs = tuple(replace(item, required=False) for item in job.inputs)
    lenient = replace(job, inputs=inputs, options=tuple(replace(o, required=False) for o in job.options))
    request = make_request(lenient, sources, options, overrides=overrides)
    typed = {o.key: _typed(o, request.options[o.key]) for o in job.options if o.key in request.places}
    typed = _starting_options(job, request) | typed
    typed.pop(SHEET.key, None)  # it names a sheet of the file that was read, and none of the template
    if typed.get(ONLINE.key):
        request.findings.warn(NOT_KEPT.format(names="--online"))
    constants = {**carry_over(request, job.constants), **request.constants.overrides}
    filling = Filling({}, typed, constants, request.findings.warnings)
    read: dict[str, list[Table]] = {}
    hazard = None
    for item in job.inputs:
        found = request.sources.get(item.key, [])
        given: list[Any] = list(found) if isinstance(found, list | tuple) else [found]
        linked = item.table is None or (item.many and any(_is_other_format(s, item.table) for s in given))
        if linked and given:
            filling.options[item.key] = "; ".join(_seen_from(folder, path) for path in given)
            request.findings.warn(_LINKED.format(paths=filling.options[item.key]))
        if item.table is curves.HAZARD and given:
            hazard = load_hazard(given[0], filling.options.get("years"), request.findings)
            filling.tables[item.key] = _hazard(hazard, filling.options)
        elif item.table:
            read[item.key] = [] if linked else [read_table(s, item.table, request.findings) for s in given]
            filling.tables[item.key] = _as_typed(item.table, read[item.key])
    request.findings.check()
    if LOSS_MODEL.key in request.options and LOSS_MODEL.key not in request.places:
        for table in itertools.chain(*read.values()):
            if LOSS_MODEL.key in table.spec.by_key:
                _name_loss_models(filling, table, request, _current_hazard(job, table, request, hazard))
    if EXTRA_SOURCES.key in read and uses_japan(request) and not hazard and JAPAN_MODEL.key in request.notes:
        request.findings.warn(request.notes[JAPAN_MODEL.key])
    return filling


def _name_loss_models(filling: Filling, table: Table, request: Request, current_hazard: Mask | bool) -> None:
    """Write out the models that the rows take now, so that nothing typed later changes them.

    The settings name one model, and a row that takes another names its own.
    """
    models = model_names(table, request, current_hazard)
    blank = ~table.given(LOSS_MODEL.key)
    taken = set(models[blank].tolist())
    if not taken:
        return
    # The paper's model needs costs by part, so it would not suit every row that may be added.
    common = EQRES if taken == {EQRES} else min(taken - {EQRES})
    filling.options[LOSS_MODEL.key] = common
    rows = filling.tables[table.spec.key]
    stated = list(rows[LOSS_MODEL.key])
    for row in np.flatnonzero(blank & (models != common)).tolist():
        stated[row] = str(models[row])
    filling.tables[table.spec.key] = replace(
        rows, columns={**rows.columns, table.spec[LOSS_MODEL.key]: stated}
    )


def _current_hazard(job: Job, table: Table, request: Request, hazard: HazardTable | None) -> Mask | bool:
    """The rows whose hazard would be the Japan model's or J-SHIS's."""
    if hazard:
        return hazard.from_jshis
    if any(item.key == SOURCES.key for item in job.inputs):
        return uses_japan(request)
    return table.any_given(["address", "lat", "lon"]) & ~table.given("a0")


def _starting_options(job: Job, request: Request) -> dict[str, Any]:
    """Settings that are filled in unless the user gave them."""
    starting = {key: value for key, value in job.example.items() if key == GROUND.key}
    starting |= kept_options(request)
    if LOSS_MODEL.key in request.options and not request.kept_loss_models:
        starting[LOSS_MODEL.key] = STANDARD
    return starting


def _is_other_format(source: Source, spec: TableSpec) -> bool:
    """Whether this is a file with no such table in it, such as JMA's records, which the job reads itself."""
    if not is_path(source) or is_workbook(source):
        return False
    if Path(source).is_dir():
        return True
    top = "\n".join(read_text(source).split("\n", SEARCH_ROWS)[:SEARCH_ROWS])
    header = find_header(text_book(top, "").sheets[0], spec)
    return header is None or len(header.keys) < 2


def _seen_from(folder: Path, path: str | os.PathLike[str]) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return str(Path(path).resolve())


def _hazard(hazard: HazardTable, options: dict[str, Any]) -> ResultTable:
    """The period of the probabilities, which a header or a file name may state, becomes a setting."""
    rows, annual = _as_typed(curves.HAZARD, [hazard.table]), curves.ANNUAL_PROBABILITY
    if hazard.years != 1:
        options["years"] = hazard.years
    if not hazard.table.has(annual.key):
        return rows
    rates = _cells(annual, hazard.table)
    rates = [None if p is None else float(rate_of_probability(min(p, 1 - 1e-15))) for p in rates]
    rates = [own if own is not None else rate for own, rate in zip(rows["rate"], rates, strict=True)]
    return replace(rows, columns={**rows.columns, curves.HAZARD["rate"]: rates})


def _as_typed(spec: TableSpec, tables: list[Table]) -> ResultTable:
    """Every column of the spec, in its own unit, blank where the user's was."""
    columns = {column: [cell for table in tables for cell in _cells(column, table)] for column in spec.fields}
    return ResultTable(spec.key, spec.title, columns)


def _cells(column: Field, table: Table) -> list[Any]:
    if not table.has(column.key):
        return [None] * len(table)
    values = [
        v if given else None
        for v, given in zip(table[column.key].tolist(), table.given(column.key), strict=True)
    ]
    return [_typed(column, value) for value in values] if column.kind == "raw" else values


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
    grids = {item: Grid(_example_rows(item)[: rows and rows + 1], EXAMPLE) for item in needed}
    return {item.key: [grid] if item.many else grid for item, grid in grids.items()}


def sample_cells(item: Input, lang: Lang) -> dict[str, str]:
    """The first value that the sample rows give for each column."""
    if not item.example or item.table is None:
        return {}
    keys, *rows = _example_rows(item)
    cells = {key: cell for row in reversed(rows) for key, cell in zip(keys, row, strict=False) if cell}
    columns = [column for column in item.table.fields if column.key in cells]
    return {c.key: str(display_value(c, find_choice(c, cells[c.key]) or cells[c.key], lang)) for c in columns}
