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
    """The template's tables by input key, its settings and overrides, and warnings about their sources."""

    tables: dict[str, ResultTable]
    options: dict[str, Any]
    constants: Mapping[str, float]
    warnings: list[Text]


def read_filling(
    job: Job, sources: Mapping[str, Any], options: Mapping[str, Any], overrides: Overrides, folder: Path
) -> Filling:
    """Gather what a run would, but require nothing. `folder` is where the template will be."""
    request = make_request(_with_nothing_required(job), sources, options, overrides=overrides)
    settings = _settings(job, request)
    constants = {**carry_over(request, job.constants), **request.constants.overrides}
    filling = Filling({}, settings, constants, request.findings.warnings)
    tables: dict[str, list[Table]] = {}
    hazard = None
    for item in job.inputs:
        given = _sources_of(request, item)
        linked = _is_linked(item, given)
        if linked and given:
            filling.options[item.key] = "; ".join(_relative_path(folder, path) for path in given)
            request.findings.warn(_LINKED.format(paths=filling.options[item.key]))
        if item.table is curves.HAZARD and given:
            hazard = load_hazard(given[0], filling.options.get("years"), request.findings)
            filling.tables[item.key] = _hazard_rows(hazard)
            if hazard.years != 1:  # the probabilities' period, which a header or a file name may state
                filling.options["years"] = hazard.years
        elif item.table:
            copied = [] if linked else given
            tables[item.key] = [read_table(source, item.table, request.findings) for source in copied]
            filling.tables[item.key] = _as_typed(item.table, tables[item.key])
    request.findings.check()

    if LOSS_MODEL.key in request.options and LOSS_MODEL.key not in request.places:
        for table in itertools.chain(*tables.values()):
            if LOSS_MODEL.key in table.spec.by_key:
                _name_loss_models(filling, table, request, _current_hazard(job, table, request, hazard))
    if (
        EXTRA_SOURCES.key in tables
        and uses_japan(request)
        and not hazard
        and JAPAN_MODEL.key in request.notes
    ):
        request.findings.warn(request.notes[JAPAN_MODEL.key])
    return filling


def _with_nothing_required(job: Job) -> Job:
    inputs = tuple(replace(item, required=False) for item in job.inputs)
    options = tuple(replace(option, required=False) for option in job.options)
    return replace(job, inputs=inputs, options=options)


def _settings(job: Job, request: Request) -> dict[str, Any]:
    """Return the values for the Settings sheet: the user's, over those that a template starts with."""
    settings = _starting_options(job, request)
    for option in job.options:
        if option.key in request.places:
            settings[option.key] = _choice_or_number(option, request.options[option.key])
    settings.pop(SHEET.key, None)  # it names a sheet of the file that was read, and none of the template
    if settings.get(ONLINE.key):
        request.findings.warn(NOT_KEPT.format(names="--online"))
    return settings


def _sources_of(request: Request, item: Input) -> list[Any]:
    sources = request.sources.get(item.key, [])
    return list(sources) if isinstance(sources, list | tuple) else [sources]


def _is_linked(item: Input, sources: list[Any]) -> bool:
    """Return whether the Settings sheet must point to these files, since no sheet can hold them."""
    if item.table is None:
        return True
    return item.many and any(_is_other_format(source, item.table) for source in sources)


def _name_loss_models(filling: Filling, table: Table, request: Request, current_hazard: Mask | bool) -> None:
    """Write out the models that the rows take now, so that nothing typed later changes them.

    The settings name one model, and a row that takes another names its own.
    """
    models = model_names(table, request, current_hazard)
    blank = ~table.given(LOSS_MODEL.key)
    taken = set(models[blank].tolist())
    if not taken:
        return
    # The paper's model needs costs by component, so it would not suit every row that may be added.
    common = EQRES if taken == {EQRES} else min(taken - {EQRES})
    filling.options[LOSS_MODEL.key] = common
    rows = filling.tables[table.spec.key]
    stated = list(rows[LOSS_MODEL.key])
    for row in np.flatnonzero(blank & (models != common)).tolist():
        stated[row] = str(models[row])
    columns = {**rows.columns, table.spec[LOSS_MODEL.key]: stated}
    filling.tables[table.spec.key] = replace(rows, columns=columns)


def _current_hazard(job: Job, table: Table, request: Request, hazard: HazardTable | None) -> Mask | bool:
    """Return True for the rows whose hazard would be the Japan model's or J-SHIS's."""
    if hazard:
        return hazard.from_jshis
    if any(item.key == SOURCES.key for item in job.inputs):
        return uses_japan(request)
    return table.any_given(["address", "lat", "lon"]) & ~table.given("a0")


def _starting_options(job: Job, request: Request) -> dict[str, Any]:
    """Return the settings that are filled in unless the user gave them."""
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


def _relative_path(folder: Path, path: str | os.PathLike[str]) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # on another drive
        return str(Path(path).resolve())


def _hazard_rows(hazard: HazardTable) -> ResultTable:
    """Return the hazard table's rows. An annual probability has no column of its own, and becomes a rate."""
    rows = _as_typed(curves.HAZARD, [hazard.table])
    if not hazard.table.has(curves.ANNUAL_PROBABILITY.key):
        return rows
    rates = []
    for rate, probability in zip(rows["rate"], _cells(curves.ANNUAL_PROBABILITY, hazard.table), strict=True):
        if rate is None and probability is not None:
            rate = float(rate_of_probability(min(probability, 1 - 1e-15)))
        rates.append(rate)
    return replace(rows, columns={**rows.columns, curves.HAZARD["rate"]: rates})


def _as_typed(spec: TableSpec, tables: list[Table]) -> ResultTable:
    """Join the tables, with every column of the spec in its own unit, blank where the user's was."""
    columns: dict[Field, list[Any]] = {column: [] for column in spec.fields}
    for table in tables:
        for column, cells in columns.items():
            cells.extend(_cells(column, table))
    return ResultTable(spec.key, spec.title, columns)


def _cells(column: Field, table: Table) -> list[Any]:
    if not table.has(column.key):
        return [None] * len(table)
    cells = zip(table[column.key].tolist(), table.given(column.key), strict=True)
    return [_choice_or_number(column, value) if given else None for value, given in cells]


def _choice_or_number(column: Field, value: Any) -> Any:
    """Return a raw cell as a choice's key or a number, if it is one. Other cells stay as they are."""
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
    """Return the sample rows of the inputs that the job cannot run without, or the first `rows` of each."""
    end = rows and rows + 1  # the header is one more
    sources: dict[str, Any] = {}
    for item in job.inputs:
        if item.example and (item.required or item is job.inputs[0]):
            grid = Grid(_example_rows(item)[:end], EXAMPLE)
            sources[item.key] = [grid] if item.many else grid
    return sources


def sample_cells(item: Input, lang: Lang) -> dict[str, str]:
    """Return the first value that the sample rows give for each column, as it is displayed."""
    if not item.example or item.table is None:
        return {}
    keys, *rows = _example_rows(item)
    first_cells: dict[str, str] = {}
    for row in rows:
        for key, cell in zip(keys, row, strict=False):
            if cell:
                first_cells.setdefault(key, cell)
    samples = {}
    for column in item.table.fields:
        if column.key in first_cells:
            cell = first_cells[column.key]
            samples[column.key] = str(display_value(column, find_choice(column, cell) or cell, lang))
    return samples
