"""The result tables of a response analysis."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.response.model import ShearModel
from eqres_xl.jobs.response import options
from eqres_xl.jobs.response.columns import DRIFT_LIMIT, HEIGHT, RECORD, STOREY, WEIGHT
from eqres_xl.jobs.response.study import Study
from eqres_xl.spec import curves
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Text

_LEADING_MODES = 5


def curves_table(study: Study) -> ResultTable:
    """Return the fitted states, exactly as the other jobs read a curves table."""
    rows = study.fitted
    states = study.states
    half_width = np.where(states.loss_width > 0, states.loss_width / 2, np.nan)
    columns: dict[Field, Column] = {
        curves.CURVE: [study.curve] * len(rows),
        curves.STATE: [states.names[row] for row in rows],
        curves.MEASURE: ["pgv"] * len(rows),
        options.MEDIAN: [study.fits[row].median for row in rows],
        curves.LOG_STD: [study.fits[row].log_std for row in rows],
        curves.LOSS_RATIO: states.loss_ratio[rows],
        curves.DOWNTIME_RATIO: states.downtime_ratio[rows],
        curves.LOSS_LOW: np.maximum(states.loss_ratio - half_width, 0.0)[rows],
        curves.LOSS_HIGH: np.minimum(states.loss_ratio + half_width, 1.0)[rows],
        curves.GRADE: [states.grades[row] for row in rows],
    }
    summary = []
    if rows:
        summary += ["curve", "state", "median", "log_std", "loss_ratio", "downtime_ratio"]
        if states.loss_width.any():
            summary += ["loss_low", "loss_high"]
    return ResultTable("curves", curves.CURVES.title, columns, summary=tuple(summary), handed_on=())


def states_table(study: Study) -> ResultTable:
    """Return a row for each state, fitted or not, with the confidence intervals of its curve."""
    fits = study.fits
    medians = np.array([fit.median_interval for fit in fits])
    log_stds = np.array([fit.log_std_interval for fit in fits])
    columns: dict[Field, Column] = {
        curves.STATE: study.states.names,
        DRIFT_LIMIT: study.states.limit,
        options.REACHED: [fit.reached for fit in fits],
        options.FIT: [fit.outcome for fit in fits],
        options.MEDIAN: [fit.median for fit in fits],
        **dict(zip(options.MEDIAN_BOUNDS, medians.T, strict=True)),
        curves.LOG_STD: [fit.log_std for fit in fits],
        **dict(zip(options.LOG_STD_BOUNDS, log_stds.T, strict=True)),
    }
    summary = tuple(field.key for field in columns if field.key not in ("fit", "median", "log_std"))
    return ResultTable("states", Text("Confidence intervals", "信頼区間"), columns, summary=summary)


def modes_table(model: ShearModel, count: int = _LEADING_MODES) -> ResultTable:
    columns: dict[Field, Column] = {
        options.MODE: np.arange(1, model.size + 1)[:count],
        options.PERIOD: model.periods[:count],
        options.MASS_SHARE: model.mass_shares[:count],
    }
    return ResultTable("modes", Text("Periods", "固有周期"), columns)


def springs_table(model: ShearModel) -> ResultTable:
    """Return each storey's stiffness and strength, with the top storey first."""
    carried = np.cumsum(model.weight[::-1])[::-1]
    columns = {
        STOREY: np.arange(1, model.size + 1),
        WEIGHT: model.weight,
        HEIGHT: model.height,
        options.STIFFNESS: model.slopes[:, 0] / 1000,
        **dict(zip(options.SLOPE_RATIOS, model.slopes[:, 1:].T / model.slopes[:, 0], strict=True)),
        options.YIELD_COEFFICIENT: model.shear[:, 1] / carried,
    }
    top_first = {field: column[::-1] for field, column in columns.items()}
    return ResultTable("springs", Text("Storey springs", "層ばね"), top_first)


def runs_table(study: Study) -> ResultTable:
    """Return a row for each run. Magnitude and distance are blank for the user's records."""
    runs = study.runs
    magnitude = distance = np.full(len(runs.pgv), np.nan)
    if study.suite:
        magnitude = study.suite.magnitude[runs.motion]
        distance = study.suite.distance[runs.motion]
    columns: dict[Field, Column] = {
        options.RUN: np.arange(1, len(runs.pgv) + 1),
        RECORD: [study.motion_names[index] for index in runs.motion],
        options.MAGNITUDE: magnitude,
        options.DISTANCE: distance,
        options.SCALE: runs.scale,
        curves.PGV: runs.pgv,
        curves.PGA: runs.pga,
        options.PEAK_DRIFT: runs.drift.max(axis=1),
        STOREY: runs.drift.argmax(axis=1) + 1,
        options.COLLAPSED: runs.collapsed,
        options.CONVERGED: runs.converged,
        options.TIME_STEP: runs.step,
        options.STEP_CHANGE: runs.change,
    }
    return ResultTable("runs", Text("Runs", "解析ケース"), columns)


def drifts_table(study: Study) -> ResultTable:
    """Return the peak drift of each storey in each run."""
    run, storey = np.indices(study.runs.drift.shape).reshape(2, -1) + 1
    columns = {options.RUN: run, STOREY: storey, options.PEAK_DRIFT: study.runs.drift.ravel()}
    return ResultTable("drifts", Text("Drift by storey", "各層の最大変形角"), columns)
