"""The damage states of a response analysis: their drift limits, and the loss that each carries."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats
from eqres_xl.inputs.buildings.curves import loss_ranges
from eqres_xl.jobs.response import columns
from eqres_xl.jobs.response.constants import COLLAPSE_DRIFT, DRIFT_LIMITS
from eqres_xl.jobs.response.frame_types import FrameType
from eqres_xl.spec import graded_constants, standard_constants
from eqres_xl.spec.building_constants import IS_STATES
from eqres_xl.spec.constants import Constants
from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.graded_columns import GRADED, STANDARD
from eqres_xl.spec.text import Text, Words, join
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import read_table

_SAME_LIMIT = Text(
    "Another state has the same drift limit. Give each state its own.",
    "ほかの被害状態と限界層間変形角が同じです。状態ごとに異なる値にしてください。",
)
_CHEAPER = Text(
    "This is less than for a state with a smaller drift limit. Check the ratios and the limits.",
    "限界層間変形角がより小さい被害状態の値を下回っています。比率と限界値を確認してください。",
)
_PAST_COLLAPSE = Text(
    "Runs stop as collapsed at a drift angle of {c:g}. Lower this limit, or raise the constant "
    "collapse_drift.",
    "解析は層間変形角 {c:g} で崩壊として打ち切ります。"
    "限界値を下げるか、定数 collapse_drift を大きくしてください。",
)
_LIMITS_FALL = Text(
    "The drift limits must rise in this order: {keys}.",
    "限界層間変形角は次の順に大きくしてください: {keys}。",
)
_ASSUMED_LIMITS = Text(
    "The drift limits are assumed ({limits}), and the curves depend directly on them. Give limits that suit "
    "this structure.",
    "限界層間変形角は仮定値（{limits}）で、曲線はこの値に直接左右されます。"
    "この建物に適した限界値を指定してください。",
)
_ONE_SET = Text(
    "These limits are one set for every type of frame, and are low for a ductile one, whose losses they "
    "overstate several times. Give the type (--frame-type).",
    "この限界値は架構形式によらない一律の値です。靭性のある架構には小さすぎ、損失を数倍過大に評価します。"
    "架構形式（--frame-type）を指定してください。",
)
_BY_TYPE = Text("{type}: {limits}", "{type}: {limits}")


class States(NamedTuple):
    """Damage states, mildest first."""

    names: Sequence[Words]
    limit: Floats  # drift angles, in rad
    loss_ratio: Floats  # the mean
    downtime_ratio: Floats
    loss_width: Floats  # of the range of loss
    grades: Sequence[str]  # "" for a state that keeps its own loss under the standard model


def read_limits(source: Source, constants: Constants, findings: Findings) -> States:
    """Read the user's damage states, and sort them by drift limit. Errors go into `findings`."""
    collapse = constants[COLLAPSE_DRIFT]
    table = read_table(source, columns.LIMITS, findings)
    limit = table["drift_limit"]
    repeats_earlier_row = np.tril(limit[:, None] == limit, -1).any(axis=1)
    table.reject(repeats_earlier_row, "drift_limit", _SAME_LIMIT)
    table.reject(limit > collapse, "drift_limit", _PAST_COLLAPSE.format(c=collapse))
    loss = loss_ranges(table)
    for key, ratio in (("loss_ratio", loss.mean), ("downtime_ratio", table["downtime_ratio"])):
        below_milder_state = ((limit[:, None] > limit) & (ratio[:, None] < ratio)).any(axis=1)
        table.reject(below_milder_state, key, _CHEAPER)
    order = np.argsort(limit)
    return States(
        names=table["state"][order].tolist(),
        limit=limit[order],
        loss_ratio=loss.mean[order],
        downtime_ratio=table["downtime_ratio"][order],
        loss_width=loss.width[order],
        grades=table["grade"][order].tolist(),
    )


def assumed_states(model: str, frame: FrameType | None, constants: Constants, findings: Findings) -> States:
    """Return the grades from slight to collapse, with assumed limits and the losses of this loss model."""
    limit = _assumed_limits(frame, constants, findings)
    names = [state.label for state in IS_STATES]
    grades = [state.key for state in IS_STATES]
    downtime = np.array([constants[state.downtime_ratio] for state in IS_STATES])
    if model == STANDARD:
        # As among the model's own medians, cosmetic damage begins at half of slight.
        cosmetic = standard_constants.FRAME_STATES[0]
        mean, width = _standard_ranges(constants)
        limit = np.append(limit[0] / 2, limit)
        downtime = np.append(0.0, downtime)
        return States([cosmetic.label, *names], limit, mean, downtime, width, [cosmetic.key, *grades])
    if model == GRADED:
        tops = np.array([constants[state.top] for state in graded_constants.STATES])
        # From slight up, a grade's loss runs from the top of the grade below. A collapse has no range.
        low = np.append(tops[:-2], tops[-1])
        high = tops[1:]
        return States(names, limit, (low + high) / 2, downtime, high - low, grades)
    mean = np.array([constants[state.loss_ratio] for state in IS_STATES])
    return States(names, limit, mean, downtime, np.zeros(len(mean)), grades)


def _assumed_limits(frame: FrameType | None, constants: Constants, findings: Findings) -> Floats:
    """Return the frame type's drift limits, or else the constants. A constant that the user set wins."""
    limits = []
    assumed = []
    for state, constant in zip(IS_STATES, DRIFT_LIMITS, strict=True):
        set_by_user = constant.key in constants.overrides
        limit = frame.limits[state.key] if frame and not set_by_user else constants[constant]
        limits.append(limit)
        if not set_by_user:
            assumed.append(join([state.label, f"1/{round(1 / limit, 1):.3g}"], Text(" ", " ")))
    if (np.diff(limits) <= 0).any():
        findings.error(_LIMITS_FALL.format(keys=join(constant.key for constant in DRIFT_LIMITS)))
    if limits[-1] > constants[COLLAPSE_DRIFT]:
        findings.error(_PAST_COLLAPSE.format(c=constants[COLLAPSE_DRIFT]), Place(header=DRIFT_LIMITS[-1].key))
    if assumed and frame:
        constants.cite(frame.assumption)
        findings.warn(_ASSUMED_LIMITS.format(limits=_BY_TYPE.format(type=frame.label, limits=join(assumed))))
    elif assumed:
        findings.warn(_ASSUMED_LIMITS.format(limits=join(assumed)))
        findings.warn(_ONE_SET)
    return np.array(limits)


def _standard_ranges(constants: Constants) -> tuple[Floats, Floats]:
    """Return the mean and width of each frame state's loss, for a building with the default cost shares.

    They are only displayed. The standard model itself goes by a state's grade and the building's own costs.
    """
    finish = constants[standard_constants.SHARES["finish"]]
    equipment = constants[standard_constants.SHARES["equipment"]]
    high = np.array(
        [
            (1 - finish - equipment) * constants[state.structure_top]
            + finish * constants[state.finish_top]
            + equipment * constants[state.equipment_top]
            for state in standard_constants.FRAME_STATES
        ]
    )
    low = np.append(0.0, high[:-1])
    return (low + high) / 2, high - low
