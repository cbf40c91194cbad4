"""The storeys of a response analysis."""

from __future__ import annotations

import numpy as np

from eqres_xl.building.response.model import ShearModel
from eqres_xl.compute import Floats
from eqres_xl.jobs.response import columns
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Source
from eqres_xl.tables.reader import Table, read_table

_ROUNDING = 1.01  # three points typed for one straight line may give slopes that differ a little
_USUAL_PERIODS = (0.005, 0.1)  # s per metre of height; outside, a unit is probably wrong

_GAP = Text(
    "Storey {n} is missing. Number the storeys 1, 2, 3 and so on, with no gap.",
    "第{n}層がありません。層には 1、2、3 と欠番なく番号を付けてください。",
)
_NO_DRIFT = Text(
    "Give the drift angle (drift_{n}) or the displacement (displacement_{n}).",
    "層間変形角{n}または層間変位{n}を入力してください。",
)
_BOTH = Text(
    "The drift angle and the displacement disagree. Give only one of them.",
    "層間変形角と層間変位が一致しません。どちらか一方だけを入力してください。",
)
_NOT_BEYOND = Text(
    "Point {n} must lie at a larger drift than point {m}.", "第{n}点の変形は、第{m}点より大きくしてください。"
)
_FALLS_EARLY = Text(
    "Shear 2 must be at least shear 1. Only the third branch may fall.",
    "層せん断力2は層せん断力1以上にしてください。負勾配にできるのは第3勾配だけです。",
)
_STIFFENS = Text(
    "The curve gets steeper toward point {n}. Each branch must be no steeper than the one before.",
    "第{n}点に向かって勾配が大きくなっています。各勾配は、その前の勾配以下にしてください。",
)
_CUMULATIVE = Text(
    "The weights fall steadily with height, as running totals do. Each must be that of one floor alone.",
    "重量が上の層ほど一様に小さく、累計（ΣWi）のように見えます。各層単独の重量 Wi を入力してください。",
)
_UPSIDE_DOWN = Text(
    "The top storey is stronger than the lowest. Check that storey 1 is the lowest.",
    "最上層の耐力が最下層より大きくなっています。第1層が最下層であることを確認してください。",
)
_ODD_PERIOD = Text(
    "The first period, {t:.3g} s, is unusual for a height of {h:.3g} m. Check the units of weight, shear and "
    "drift.",
    "1次固有周期 {t:.3g} 秒は、高さ {h:.3g} m の建物としては不自然です。"
    "重量・層せん断力・変形の単位を確認してください。",
)


def load_storeys(source: Source, findings: Findings) -> tuple[ShearModel, Table]:
    """Read the storeys as a model with the default hysteresis and damping, and return their table too.

    Errors go into `findings`, which the caller must check before using the model.
    """
    earlier_errors = len(findings.problems)
    table = read_table(source, columns.STOREYS, findings)
    number = table["storey"]
    absent = np.setdiff1d(np.arange(1, len(table) + 1), number)
    if len(absent) and np.isfinite(number).all() and len(set(number)) == len(table):
        findings.error(_GAP.format(n=int(absent[0])), table.place(key="storey"))
    displacement = np.column_stack([_displacement(table, point) for point in (1, 2, 3)])
    shear = np.column_stack([table[field.key] for field in columns.SHEARS])
    _check_skeletons(table, displacement, shear)
    order = np.argsort(number)
    model = ShearModel(table["weight"][order], table["height"][order], displacement[order], shear[order])
    if len(findings.problems) == earlier_errors:
        _warn_of_oddities(model, table, findings)
    return model, table


def _displacement(table: Table, point: int) -> Floats:
    """Return each storey's displacement at one point of its skeleton, in m, from either column."""
    angle = f"drift_{point}"
    length = f"displacement_{point}"
    by_angle = table[angle] * table["height"]
    by_length = table[length] / 1000
    if table.has(angle) or table.has(length):
        key = angle if table.has(angle) else length
        table.reject(~table.given(angle) & ~table.given(length), key, _NO_DRIFT.format(n=point))
    else:
        table.findings.error(_NO_DRIFT.format(n=point), table.place())
    table.reject(np.abs(by_angle / by_length - 1) > 0.05, length, _BOTH)
    return np.where(table.given(length), by_length, by_angle)


def _check_skeletons(table: Table, displacement: Floats, shear: Floats) -> None:
    """Reject skeletons that turn back, stiffen or fall too early. The arrays have shape (storeys, 3)."""
    increment = np.diff(displacement, prepend=0.0)
    slope = np.diff(shear, prepend=0.0) / np.where(increment > 0, increment, np.nan)
    table.reject(shear[:, 1] < shear[:, 0], "shear_2", _FALLS_EARLY)
    for n in (2, 3):
        by_length = table.given(f"displacement_{n}")
        for key, rows in ((f"displacement_{n}", by_length), (f"drift_{n}", ~by_length)):
            table.reject(rows & (increment[:, n - 1] <= 0), key, _NOT_BEYOND.format(n=n, m=n - 1))
        steeper = (slope[:, n - 1] > _ROUNDING * slope[:, n - 2]) & (slope[:, n - 2] >= 0)
        table.reject(steeper, f"shear_{n}", _STIFFENS.format(n=n))


def _warn_of_oddities(model: ShearModel, table: Table, findings: Findings) -> None:
    """Warn of likely slips: cumulative weights, storeys numbered from the top, and wrong units."""
    weight = model.weight
    height = model.height.sum()
    if model.size > 2 and (np.diff(weight) < 0).all() and weight[0] > 0.7 * model.size * weight[-1]:
        findings.warn(_CUMULATIVE, table.place(key="weight"))
    if model.shear[-1, 1] > model.shear[0, 1]:
        findings.warn(_UPSIDE_DOWN, table.place(key="storey"))
    if not _USUAL_PERIODS[0] <= model.periods[0] / height <= _USUAL_PERIODS[1]:
        findings.warn(_ODD_PERIOD.format(t=model.periods[0], h=height), table.place())
