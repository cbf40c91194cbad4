"""A building's losses by its own table's fragility and by the fitted curves, side by side."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from eqres_xl.inputs.assessment.load import load_inputs
from eqres_xl.inputs.assessment.results import main_table
from eqres_xl.jobs.response import options
from eqres_xl.running.job import Request
from eqres_xl.spec import results, sites
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.columns import computed
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import STRENGTH
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Grid, Source
from eqres_xl.tables.reader import read_table

_COMPARED = (
    results.PGV,
    results.NEL,
    results.NEL_RATIO,
    results.PML,
    results.PML_RATIO,
    results.AEL,
    results.AEL_RATIO,
    results.DOWNTIME_DAYS,
    results.NEL_BY_COMPONENT["structure"],
    results.LOSS_MODEL,
)
# The columns that give way to the fitted curves, which already hold the building's strength. The loss model
# is written afresh, as the one that each row had.
_REPLACED = (
    *("structure_curve", "isolated", "strength_factor", "target_pml_ratio"),
    *(field.key for field in STRENGTH),
    *("reported_pml_ratio", "reported_by", "reported_pml_definition", "loss_model"),
)


def assess_as_given(request: Request) -> ResultTable:
    """Assess the buildings table as the user gave it, without the fitted curves."""
    return _assess(request, {"buildings": request.sources["buildings"]})


def _curve_cells(curves: ResultTable) -> Grid:
    """Write the fitted curves as a user's curves table."""
    records = [{**record, "state": str(number)} for number, record in enumerate(curves.records())]
    rows: list[list[Any]] = [list(records[0])]
    for record in records:
        # NaN alone differs from itself: it marks a state with no range of loss.
        rows.append([cell if cell == cell else None for cell in record.values()])
    return Grid(rows)


def compare(request: Request, given: ResultTable, curves: ResultTable) -> ResultTable:
    """Return two rows for each building: as given, and with the fitted curves for its structure."""
    buildings = _building_cells(request, given, curves["curve"][0])
    fitted = _assess(request, {"buildings": buildings, "curves": _curve_cells(curves)})
    columns: dict[Field, Column] = {
        sites.ID: _interleave(given["id"], given["id"]),
        options.ROUTE: _interleave(given["fragility_method"], ["response"] * len(given)),
    }
    for field in _COMPARED:
        columns[field] = _interleave(given[field.key], fitted[field.key])
    title = Text("Losses by each route", "評価法による損失の比較")
    return ResultTable("comparison", title, columns, layout="record" if len(given) == 1 else "rows")


def _building_cells(request: Request, given: ResultTable, curve: str) -> Grid:
    """Write the buildings table again, with this curve for each building's structure."""
    table = read_table(request.sources["buildings"], BUILDINGS, Findings())
    keys = [key for key in table.columns if key not in _REPLACED and not key.startswith("retrofit_")]
    rows: list[list[Any]] = [[*keys, "structure_curve", "loss_model"]]
    for row, model in zip(range(len(table)), given["loss_model"], strict=True):
        cells = [table[key][row] if table.given(key)[row] else None for key in keys]
        rows.append([*cells, curve, model])
    return Grid(rows)


def _interleave(first: Column, second: Column) -> list[Any]:
    values: list[Any] = []
    for pair in zip(first, second, strict=True):
        values.extend(pair)
    return values


def _assess(request: Request, sources: Mapping[str, Source]) -> ResultTable:
    """Assess these tables as the assess job does, and pass each building's warnings on to the request."""
    request = replace(request, sources=sources, options={"loss_model": request.options["loss_model"]})
    table = main_table(load_inputs(request), request)
    table = replace(table, columns=computed(table.columns, list(table.columns)))
    for warnings in table["warnings"]:
        for warning in warnings:
            request.findings.warn(warning)
    return table
