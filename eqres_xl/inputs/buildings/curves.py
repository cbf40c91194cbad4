"""The user's own fragility curves."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from eqres_xl.building.curves import Curve, State, for_all
from eqres_xl.compute import Floats, Mask
from eqres_xl.spec.curves import CURVES, MAX_STATES
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text
from eqres_xl.spec.units import ACCELERATION, VELOCITY
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import name_key, unit_spelling

_STATE = Text("State {n}", "状態{n}")
_TOO_MANY = Text(
    "A curve can have at most {n} damage states. Merge some.",
    "1つの曲線の被害状態は {n} 個までです。いくつかをまとめてください。",
)
_MIXED = Text(
    "The states of one curve must all be in PGV or all in PGA.",
    "1つの曲線の被害状態は、すべて最大速度か、すべて最大加速度にそろえてください。",
)
_OUT_OF_ORDER = Text(
    "This state has a higher median than another of the same curve, but a lower loss ratio. Check both.",
    "同じ曲線のほかの被害状態より中央値が大きいのに、損失率が小さくなっています。両方を確認してください。",
)
_TWICE = Text(
    "This curve already has a state of this name. Remove the row, or rename it.",
    "この曲線には同じ名前の被害状態がすでにあります。行を削除するか、名前を変えてください。",
)
_NO_LOSS = Text(
    "The state has no loss. Give a loss ratio, or the lowest and the highest loss ratio.",
    "損失の指定がありません。損失率か、損失率の下限と上限を入力してください。",
)
_HALF_A_RANGE = Text(
    "Give both the lowest and the highest loss ratio, or neither.",
    "損失率の下限と上限は、両方を入力するか、両方を空欄にしてください。",
)
_REVERSED = Text(
    "The highest loss ratio is below the lowest. Check both.",
    "損失率の上限が下限を下回っています。両方を確認してください。",
)
_OFF_CENTRE = Text(
    "A loss is spread evenly over its range, so the loss ratio must be the range's middle. Correct it, or "
    "leave it blank.",
    "損失は範囲内に一様に分布するものとするため、損失率は範囲の中央の値になります。直すか、"
    "空欄にしてください。",
)
_CENTRE_TOLERANCE = 0.0005  # a loss ratio may be rounded to 0.1%
_UNIT_CLASH = Text(
    "The header's unit does not fit this row's measure. Remove the unit, or correct the measure.",
    "見出しの単位が、この行の地震動指標と合いません。単位を除くか、地震動指標を直してください。",
)


class LossRanges(NamedTuple):
    """The lowest, the highest and the mean loss ratio of each damage state."""

    low: Floats
    high: Floats
    mean: Floats

    @property
    def width(self) -> Floats:
        return self.high - self.low


@dataclass(frozen=True)
class UserCurves:
    curves: list[Curve]
    positions: dict[str, int]  # by `name_key`
    table: Table | None = None


def load_curves(source: Source | None, findings: Findings) -> UserCurves:
    """Read and check the curves table. A curve's rows may come in any order, as its states are ranked."""
    if source is None:
        return UserCurves([], {})
    table = read_table(source, CURVES, findings)
    _check_header_unit(table)
    loss = loss_ranges(table)
    groups: dict[str, list[int]] = {}
    for row, name in enumerate(table["curve"].tolist()):
        groups.setdefault(name_key(name), []).append(row)
    bad_rows = {message: np.zeros(len(table), dtype=bool) for message in (_TOO_MANY, _MIXED, _TWICE)}
    curves = [_curve(table, loss, rows, bad_rows) for rows in groups.values()]
    table.reject(bad_rows[_TOO_MANY], "curve", _TOO_MANY.format(n=MAX_STATES))
    table.reject(bad_rows[_MIXED], "measure", _MIXED)
    table.reject(bad_rows[_TWICE], "state", _TWICE)
    return UserCurves(curves, {name: position for position, name in enumerate(groups)}, table)


def range_errors(low: str, high: str, stated: str) -> dict[str, Text]:
    """Return the live workbook's condition for each error of `loss_ranges`, given one state's cells."""
    off_centre = f"ABS({stated}-({low}+{high})/2)>{_CENTRE_TOLERANCE:g}*(1+1E-9)"
    return {
        f'{low}&{high}&{stated}=""': _NO_LOSS,
        f"COUNT({low},{high})=1": _HALF_A_RANGE,
        f"N({high})<N({low})": _REVERSED,
        f"IF(COUNT({low},{high},{stated})=3,{off_centre},FALSE)": _OFF_CENTRE,
    }


def loss_ranges(table: Table) -> LossRanges:
    """Read the columns loss_ratio, loss_low and loss_high, and record their errors.

    A state with a loss ratio alone has a range of no width.
    """
    low, high, stated = table["loss_low"], table["loss_high"], table["loss_ratio"]
    table.reject(~table.any_given(["loss_ratio", "loss_low", "loss_high"]), "loss_ratio", _NO_LOSS)
    for key, other in (("loss_low", "loss_high"), ("loss_high", "loss_low")):
        table.reject(table.given(other) & ~table.given(key), key, _HALF_A_RANGE)
    table.reject(high < low, "loss_high", _REVERSED)
    middle = (low + high) / 2
    table.reject(np.abs(stated - middle) > _CENTRE_TOLERANCE * (1 + 1e-9), "loss_ratio", _OFF_CENTRE)
    has_range = ~np.isnan(middle)
    return LossRanges(
        low=np.where(has_range, low, stated),
        high=np.where(has_range, high, stated),
        mean=np.where(has_range, middle, stated),
    )


def _curve(table: Table, loss: LossRanges, rows: list[int], bad_rows: dict[Text, Mask]) -> Curve:
    """Build one curve from its rows of the table, and mark in `bad_rows` those that have each error."""
    bad_rows[_TOO_MANY][rows[MAX_STATES : MAX_STATES + 1]] = True
    rows = rows[:MAX_STATES]
    measure = table["measure"][rows[0]]
    names = table["state"][rows].tolist()
    bad_rows[_MIXED][rows] = table["measure"][rows] != measure
    bad_rows[_TWICE][rows] = [bool(name) and name in names[:k] for k, name in enumerate(names)]
    # Rows in order of loss are in order of severity, even where fitted medians are not.
    if (np.diff(loss.mean[rows]) <= 0).any():
        rows = sorted(rows, key=lambda row: (table["median"][row], loss.mean[row]))
    for row in np.compress(np.diff(loss.mean[rows]) < 0, rows[1:]):
        table.findings.warn(_OUT_OF_ORDER, table.place(row, "loss_ratio"))
    states = []
    for number, row in enumerate(rows, 1):
        state = State(
            label=table["state"][row] or _STATE.format(n=number),
            median=float(table["median"][row]),
            log_std=float(table["log_std"][row]),
            low=for_all(float(loss.low[row])),
            high=for_all(float(loss.high[row])),
            downtime_ratio=float(table["downtime_ratio"][row]),
            grade=table["grade"][row],
        )
        states.append(state)
    return Curve(states, measure)


def _check_header_unit(table: Table) -> None:
    """Take a blank measure from the median's header, so that a median in "(gal)" is never read as a PGV."""
    stated = {unit_spelling(note) for note in table.columns["median"].notes}
    for measure, unit in (("pgv", VELOCITY), ("pga", ACCELERATION)):
        if stated & set(unit.spellings):
            table["measure"][~table.given("measure")] = measure
            table.reject(table["measure"] != measure, "median", _UNIT_CLASH)
