"""The result tables of the ground job."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.ground import liquefaction as aij
from eqres_xl.ground.velocity import ground_class
from eqres_xl.hazard.amplification import site_amplification
from eqres_xl.inputs.borings import results as r
from eqres_xl.inputs.borings import wording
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
_SIDE_BY_SIDE = 3


def logs_table(studies: Sequence[Study], constants: Constants) -> ResultTable:
    """A row for each log. Users' formulas refer to these columns by position, so new ones go at the end."""
    logs, periods = [study.log for study in studies], [study.period for study in studies]
    avs30 = np.array([study.avs30 for study in studies])
    lat, lon = np.array([(log.lat, log.lon) for log in logs]).T
    amplification = site_amplification(np.full(len(logs), np.nan), avs30, constants)
    built_in = mapped_amplification(lat, lon)
    if not np.isnan(built_in).all():
        constants.cite(BUILT_IN_GROUND)
    columns: Columns = {
        r.LOG_ID: [log.label for log in logs],
        r.AVS30: avs30,
        r.AMPLIFICATION: np.where(np.isnan(avs30), np.nan, amplification),
        r.BUILT_IN_AMPLIFICATION: built_in,
        r.GROUND_PERIOD: [period.seconds if period else math.nan for period in periods],
        r.GROUND_CLASS: [ground_class(period.seconds) if period else math.nan for period in periods],
        r.BASE_DEPTH: [period.depth if period and period.base_reached else math.nan for period in periods],
        r.WATER_DEPTH: [log.water_depth for log in logs],
        r.LENGTH: [log.length for log in logs],
        r.TEST_COUNT: [len(log.tests) for log in logs],
        sites.LAT: lat,
        sites.LON: lon,
        r.STATUS: [study.status for study in studies],
        r.FINDING: [wording.finding(study) for study in studies],
        r.FILE: [log.file for log in logs],
        r.LABORATORY_FILE: [log.laboratory_file for log in logs],
        sites.WARNINGS: [wording.warnings(study) for study in studies],
    }
    summary = ["id", "avs30", "amplification", "amplification_built_in", "ground_period", "ground_class"]
    by_level = [liquefaction_columns(study) for study in studies]
    for field in (r.PL, r.DCY):
        for index, pga in enumerate(studies[0].pgas):
            columns[r.at_pga(field, pga)] = [levels[field][index] for levels in by_level]
    title = Text("Logs", "ボーリング一覧")
    if len(logs) <= _SIDE_BY_SIDE:
        summary += ["base_depth", "water_depth", "length", r.STATUS.key]
        return ResultTable("logs", title, columns, summary=tuple(summary), layout="record")
    summary += [r.STATUS.key, *(r.at_pga(r.PL, pga).key for pga in studies[0].pgas)]
    return ResultTable("logs", title, columns, summary=tuple(summary))


def liquefaction_columns(study: Study) -> Columns:
    """A row for each acceleration, blank if the log cannot be assessed."""
    found, soil, size = study.liquefaction, study.resistance, len(study.pgas)
    if soil is None:
        fields = (r.PL, r.PL_CLASS, r.DCY, r.LEAST_FL, r.THICKNESS)
        return {r.PGA: study.pgas, **{field: [blank_value(field)] * size for field in fields}}
    return {
        r.PGA: study.pgas,
        r.PL: [level.pl for level in found],
        r.PL_CLASS: [r.PL_CLASS.choices[aij.pl_class(level.pl)].key for level in found],
        r.DCY: [level.dcy for level in found],
        r.LEAST_FL: [float(np.fmin.reduce(level.fl)) for level in found],
        r.THICKNESS: [float(np.sum(soil.bottom - soil.top, where=level.fl < 1)) for level in found],
    }


def depth_columns(study: Study) -> Columns:
    """The calculation, a row for each test. The log must have some."""
    tests, slices, soil, layers = study.tests, study.slices, study.resistance, layers_of(study.log)
    assert slices is not None
    blank: Floats = np.full(len(tests.depth), np.nan)
    reason = tests.left_out.copy()
    if soil is None:
        reason[:] = "no_water_level"
    else:
        outside = soil.bottom <= soil.top
        reason[outside] = np.where(tests.depth <= study.log.water_depth, "dry", "deep")[outside]
    columns: Columns = {
        r.DEPTH: tests.depth,
        r.SOIL: [layers[index].name for index in tests.layer],
        r.N_VALUE: tests.n_value,
        r.FINES: tests.fines,
        r.FINES_SOURCE: tests.fines_source,
        r.UNIT_WEIGHT: slices.unit_weight[slices.at(tests.depth)],
        r.WEIGHT_SOURCE: slices.weight_source[slices.at(tests.depth)],
        **dict.fromkeys((r.TOTAL_STRESS, r.EFFECTIVE_STRESS, r.NA, r.RESISTANCE, r.STANDS_FOR), blank),
        r.REASON: reason,
    }
    if soil:
        columns[r.TOTAL_STRESS] = soil.total_stress
        columns[r.EFFECTIVE_STRESS] = soil.effective_stress
        columns[r.NA] = soil.na
        columns[r.RESISTANCE] = soil.ratio
        columns[r.STANDS_FOR] = np.where(reason == "", soil.bottom - soil.top, np.nan)
    for index, pga in enumerate(study.pgas):
        for field in (r.STRESS_RATIO, r.FL, r.STRAIN):
            columns[r.at_pga(field, pga)] = getattr(study.liquefaction[index], field.key) if soil else blank
    return columns


def profile_columns(study: Study) -> Columns:
    """A row for each slice. The log must have some."""
    slices, layers = study.slices, layers_of(study.log)
    assert slices is not None
    return {
        r.TOP: slices.edges[:-1],
        r.BOTTOM: slices.edges[1:],
        r.SOIL: [layers[index].name for index in slices.layer],
        r.N_VALUE: slices.n_value,
        r.VS: slices.vs,
        r.VS_SOURCE: slices.vs_source,
        r.PERIOD_VS: slices.period_vs,
        r.UNIT_WEIGHT: slices.unit_weight,
        r.WEIGHT_SOURCE: slices.weight_source,
    }


def liquefaction_table(studies: Sequence[Study]) -> ResultTable:
    columns = _stacked((study, liquefaction_columns(study)) for study in studies)
    summary = None if len(studies) <= _SIDE_BY_SIDE and any(study.liquefaction for study in studies) else ()
    return ResultTable("liquefaction", Text("Liquefaction", "液状化判定結果"), columns, summary=summary)


def detail_tables(studies: Sequence[Study]) -> list[ResultTable]:
    depths = _stacked((study, depth_columns(study)) for study in studies if study.log.tests)
    profile = _stacked((study, profile_columns(study)) for study in studies if study.slices)
    return [
        ResultTable("depths", Text("Calculation by depth", "深度別の計算"), depths),
        ResultTable("profile", Text("Vs profile", "S波速度構造"), profile),
    ]


def _stacked(parts: Iterable[tuple[Study, Columns]]) -> Columns:
    """One log's rows under another's, after a column that names the log."""
    fields, cells = {r.LOG_ID.key: r.LOG_ID}, dict[str, list[Any]]({r.LOG_ID.key: []})
    for study, columns in parts:
        for field, column in columns.items():
            fields.setdefault(field.key, field)
            cells.setdefault(field.key, []).extend(
                column.tolist() if isinstance(column, np.ndarray) else column
            )
        cells[r.LOG_ID.key] += [study.log.label] * len(column)
    return {fields[key]: column for key, column in cells.items()}
