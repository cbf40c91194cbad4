"""The result tables of a response analysis."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.response.model import ShearModel
from eqres_xl.jobs.response import columns as storeys
from eqres_xl.jobs.response import options as response
from eqres_xl.jobs.response.study import Study
from eqres_xl.spec import curves
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text

_LEADING_MODES = 5


def curves_table(study: Study) -> ResultTable:
    """The fitted states, exactly as the other jobs read a curves table."""
    rows, states = study.fitted, study.states
    half_width = np.where(states.loss_width > 0, states.loss_width / 2, np.nan)
    columns: dict[Field, Column] = {
        curves.CURVE: [study.curve] * len(rows),
        curves.STATE: [states.names[row] for row in rows],
        curves.MEASURE: ["pgv"] * len(rows),
        response.MEDIAN: [study.fits[row].median for row in rows],
        curves.LOG_STD: [study.fits[row].log_std for row in rows],
        curves.LOSS_RATIO: states.loss_ratio[rows],
        curves.DOWNTIME_RATIO: states.downtime_ratio[rows],
        curves.LOSS_LOW: np.maximum(states.loss_ratio - half_width, 0.0)[rows],
        curves.LOSS_HIGH: np.minimum(states.loss_ratio + half_width, 1.0)[rows],
        curves.GRADE: [states.grades[row] for row in rows],
    }
    shown: tuple[str, ...] = ("curve", "state", "median", "log_std", "loss_ratio", "downtime_ratio")
    shown += ("loss_low", "loss_high") if states.loss_width.any() else ()
    return ResultTable("curves", curves.CURVES.title, columns, summary=shown if rows else (), handed_on=())


def states_table(study: Study) -> ResultTable:
    fits = study.fits
    medians = np.array([fit.median_interval for fit in fits])
    log_stds = np.array([fit.log_std_interval for fit in fits])
    columns: dict[Field, Column] = {
        curves.STATE: study.states.names,
        storeys.DRIFT_LIMIT: study.states.limit,
        response.REACHED: [fit.reached for fit in fits],
        response.FIT: [fit.outcome for fit in fits],
        response.MEDIAN: [fit.median for fit in fits],
        **dict(zip(response.MEDIAN_BOUNDS, medians.T, strict=True)),
        curves.LOG_STD: [fit.log_std for fit in fits],
        **dict(zip(response.LOG_STD_BOUNDS, log_stds.T, strict=True)),
    }
    shown = tuple(field.key for field in columns if field.key not in ("fit", "median", "log_std"))
    return ResultTable("states", Text("Confidence intervals", "信頼区間"), columns, summary=shown)


def modes_table(model: ShearModel, count: int = _LEADING_MODES) -> ResultTable:
    columns: dict[Field, Column] = {
        response.MODE: np.arange(1, model.size + 1)[:count],
        response.PERIOD: model.periods[:count],
        response.MASS_SHARE: model.mass_shares[:count],
    }
    return ResultTable("modes", Text("Periods", "固有周期"), columns)


def springs_table(model: ShearModel) -> ResultTable:
    carried = np.cumsum(model.weight[::-1])[::-1]
    columns = {
        storeys.STOREY: np.arange(1, model.size + 1),
        storeys.WEIGHT: model.weight,
        storeys.HEIGHT: model.height,
        response.STIFFNESS: model.slopes[:, 0] / 1000,
        **dict(zip(response.SLOPE_RATIOS, model.slopes[:, 1:].T / model.slopes[:, 0], strict=True)),
        response.YIELD_COEFFICIENT: model.shear[:, 1] / carried,
    }
    return ResultTable("springs", Text("Storey springs", "層ばね"), {f: c[::-1] for f, c in columns.items()})


def runs_table(study: Study) -> ResultTable:
    runs, suite = study.runs, study.suite
    unknown = np.full(len(runs.pgv), np.nan)
    columns: dict[Field, Column] = {
        response.RUN: np.arange(1, len(runs.pgv) + 1),
        storeys.RECORD: [study.motion_names[index] for index in runs.motion],
        response.MAGNITUDE: suite.magnitude[runs.motion] if suite else unknown,
        response.DISTANCE: suite.distance[runs.motion] if suite else unknown,
        response.SCALE: runs.scale,
        curves.PGV: runs.pgv,
        curves.PGA: runs.pga,
        response.PEAK_DRIFT: runs.drift.max(axis=1),
        storeys.STOREY: runs.drift.argmax(axis=1) + 1,
        response.COLLAPSED: runs.collapsed,
        response.CONVERGED: runs.converged,
        response.TIME_STEP: runs.step,
        response.STEP_CHANGE: runs.change,
    }
    return ResultTable("runs", Text("Runs", "解析ケース"), columns)


def drifts_table(study: Study) -> ResultTable:
    run, storey = np.indices(study.runs.drift.shape).reshape(2, -1) + 1
    columns = {response.RUN: run, storeys.STOREY: storey, response.PEAK_DRIFT: study.runs.drift.ravel()}
    return ResultTable("drifts", Text("Drift by storey", "各層の最大変形角"), columns)
