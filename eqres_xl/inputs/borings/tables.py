"""The result tables of the ground job."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.ground.liquefaction import pl_class
from eqres_xl.ground.velocity import ground_class
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.inputs.borings import results, wording
from eqres_xl.inputs.borings.profile import layers_of
from eqres_xl.inputs.borings.study import Study
from eqres_xl.places.ground_map import mapped_amplification
from eqres_xl.spec import sites
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.fields import Field
from eqres_xl.spec.places import BUILT_IN_GROUND
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import blank_value

Columns = dict[Field, Column]
_SIDE_BY_SIDE = 3  # up to this many logs, the summary has a column for each


def logs_table(studies: Sequence[Study], constants: Constants) -> ResultTable:
    """Return a row for each log. Users' formulas count these columns, so new ones go at the end."""
    logs = [study.log for study in studies]
    avs30 = np.array([study.avs30 for study in studies])
    lat, lon = np.array([(log.lat, log.lon) for log in logs]).T
    amplification = site_amplification(np.full(len(logs), np.nan), avs30, constants)
    built_in = mapped_amplification(lat, lon)
    if not np.isnan(built_in).all():
        constants.cite(BUILT_IN_GROUND)
    columns: Columns = {
        results.LOG_ID: [log.label for log in logs],
        results.AVS30: avs30,
        results.AMPLIFICATION: np.where(np.isnan(avs30), np.nan, amplification),
        results.BUILT_IN_AMPLIFICATION: built_in,
        **_period_columns(studies),
        results.WATER_DEPTH: [log.water_depth for log in logs],
        results.LENGTH: [log.length for log in logs],
        results.TEST_COUNT: [len(log.tests) for log in logs],
        sites.LAT: lat,
        sites.LON: lon,
        results.STATUS: [study.status for study in studies],
        results.FINDING: [wording.finding(study) for study in studies],
        results.FILE: [log.file for log in logs],
        results.LABORATORY_FILE: [log.laboratory_file for log in logs],
        sites.WARNINGS: [wording.warnings(study) for study in studies],
    }
    summary = ["id", "avs30", "amplification", "amplification_built_in", "ground_period", "ground_class"]
    by_level = [liquefaction_columns(study) for study in studies]
    for field in (results.PL, results.DCY):
        for index, pga in enumerate(studies[0].pgas):
            columns[results.at_pga(field, pga)] = [levels[field][index] for levels in by_level]
    title = Text("Logs", "ボーリング一覧")
    if len(logs) <= _SIDE_BY_SIDE:
        summary += ["base_depth", "water_depth", "length", results.STATUS.key]
        return ResultTable("logs", title, columns, summary=tuple(summary), layout="record")
    summary += [results.STATUS.key, *(results.at_pga(results.PL, pga).key for pga in studies[0].pgas)]
    return ResultTable("logs", title, columns, summary=tuple(summary))


def _period_columns(studies: Sequence[Study]) -> Columns:
    seconds = [math.nan] * len(studies)
    classes = [math.nan] * len(studies)
    base_depths = [math.nan] * len(studies)
    for row, study in enumerate(studies):
        if study.period:
            seconds[row] = study.period.seconds
            classes[row] = ground_class(study.period.seconds)
            if study.period.base_reached:
                base_depths[row] = study.period.depth
    return {results.GROUND_PERIOD: seconds, results.GROUND_CLASS: classes, results.BASE_DEPTH: base_depths}


def liquefaction_columns(study: Study) -> Columns:
    """Return a row for each acceleration, which is blank if the log cannot be assessed."""
    soil = study.resistance
    if soil is None:
        columns: Columns = {results.PGA: study.pgas}
        for field in (results.PL, results.PL_CLASS, results.DCY, results.LEAST_FL, results.THICKNESS):
            columns[field] = [blank_value(field)] * len(study.pgas)
        return columns
    levels = study.liquefaction
    return {
        results.PGA: study.pgas,
        results.PL: [level.pl for level in levels],
        results.PL_CLASS: [results.PL_CLASS.choices[pl_class(level.pl)].key for level in levels],
        results.DCY: [level.dcy for level in levels],
        results.LEAST_FL: [float(np.fmin.reduce(level.fl)) for level in levels],
        results.THICKNESS: [float(np.sum(soil.bottom - soil.top, where=level.fl < 1)) for level in levels],
    }


def depth_columns(study: Study) -> Columns:
    """Return the liquefaction calculation, with a row for each test. The log must have some."""
    tests = study.tests
    slices = study.slices
    soil = study.resistance
    layers = layers_of(study.log)
    assert slices is not None
    blank: Floats = np.full(len(tests.depth), np.nan)
    reason = tests.left_out.copy()
    if soil is None:
        reason[:] = "no_water_level"
    else:
        outside = soil.bottom <= soil.top  # it stands for no saturated ground above 20 m
        reason[outside] = np.where(tests.depth <= study.log.water_depth, "dry", "deep")[outside]
    columns: Columns = {
        results.DEPTH: tests.depth,
        results.SOIL: [layers[index].name for index in tests.layer],
        results.N_VALUE: tests.n_value,
        results.FINES: tests.fines,
        results.FINES_SOURCE: tests.fines_source,
        results.UNIT_WEIGHT: slices.unit_weight[slices.at(tests.depth)],
        results.WEIGHT_SOURCE: slices.weight_source[slices.at(tests.depth)],
        **dict.fromkeys(
            (
                results.TOTAL_STRESS,
                results.EFFECTIVE_STRESS,
                results.NA,
                results.RESISTANCE,
                results.STANDS_FOR,
            ),
            blank,
        ),
        results.REASON: reason,
    }
    if soil:
        columns[results.TOTAL_STRESS] = soil.total_stress
        columns[results.EFFECTIVE_STRESS] = soil.effective_stress
        columns[results.NA] = soil.na
        columns[results.RESISTANCE] = soil.ratio
        columns[results.STANDS_FOR] = np.where(reason == "", soil.bottom - soil.top, np.nan)
    for index, pga in enumerate(study.pgas):
        for field in (results.STRESS_RATIO, results.FL, results.STRAIN):
            values = blank
            if soil:
                values = getattr(study.liquefaction[index], field.key)
            columns[results.at_pga(field, pga)] = values
    return columns


def profile_columns(study: Study) -> Columns:
    """Return a row for each slice. The log must have some."""
    slices = study.slices
    layers = layers_of(study.log)
    assert slices is not None
    return {
        results.TOP: slices.edges[:-1],
        results.BOTTOM: slices.edges[1:],
        results.SOIL: [layers[index].name for index in slices.layer],
        results.N_VALUE: slices.n_value,
        results.VS: slices.vs,
        results.VS_SOURCE: slices.vs_source,
        results.PERIOD_VS: slices.period_vs,
        results.UNIT_WEIGHT: slices.unit_weight,
        results.WEIGHT_SOURCE: slices.weight_source,
    }


def liquefaction_table(studies: Sequence[Study]) -> ResultTable:
    """Return a row for each log and acceleration. A summary shows it only for a few logs with results."""
    columns = _stacked((study, liquefaction_columns(study)) for study in studies)
    title = Text("Liquefaction", "液状化判定結果")
    if len(studies) <= _SIDE_BY_SIDE and any(study.liquefaction for study in studies):
        return ResultTable("liquefaction", title, columns)
    return ResultTable("liquefaction", title, columns, summary=())


def detail_tables(studies: Sequence[Study]) -> list[ResultTable]:
    depths = _stacked((study, depth_columns(study)) for study in studies if study.log.tests)
    profile = _stacked((study, profile_columns(study)) for study in studies if study.slices)
    return [
        ResultTable("depths", Text("Calculation by depth", "深度別の計算"), depths),
        ResultTable("profile", Text("Vs profile", "S波速度構造"), profile),
    ]


def _stacked(tables: Iterable[tuple[Study, Columns]]) -> Columns:
    """Put one log's rows under another's, after a column that names the log."""
    labels: list[str] = []
    fields: dict[str, Field] = {}
    cells: dict[str, list[Any]] = {}
    for study, columns in tables:
        row_count = len(next(iter(columns.values())))
        labels += [study.log.label] * row_count
        for field, column in columns.items():
            values = column.tolist() if isinstance(column, np.ndarray) else column
            fields.setdefault(field.key, field)
            cells.setdefault(field.key, []).extend(values)
    stacked: Columns = {results.LOG_ID: labels}
    for key, field in fields.items():
        stacked[field] = cells[key]
    return stacked
