"""Which changes since an earlier list moved the portfolio's PML."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints
from eqres_xl.jobs.portfolio import results as out
from eqres_xl.jobs.portfolio.earlier import Earlier
from eqres_xl.jobs.portfolio.study import Study
from eqres_xl.jobs.portfolio.tables import fraction, with_errors
from eqres_xl.portfolio.estimates import Estimate
from eqres_xl.portfolio.marginal import stepwise_changes
from eqres_xl.portfolio.treatments import Treatment, topped_up, treated_simulator
from eqres_xl.spec import results, sites
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION, ON_RISK_CURVE
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.spelling import clean, plain

TITLE = Text("Changes since the earlier list", "前回からの PML の変動")
CHANGE = Field(
    "change",
    Text("Change", "変動の要因"),
    "choice",
    help=Text(
        "Reassessed: its place or its own loss ratio differs. Revalued: only its cost or share held does.",
        "評価の変更は、位置または物件単独の損失率が変わったもの。価格の変更は、価格か持分だけが変わったもの。",
    ),
    choices=(
        Choice("earlier", Text("Earlier", "前回")),
        Choice("bought", Text("Bought", "取得")),
        Choice("sold", Text("Sold", "売却")),
        Choice("reassessed", Text("Reassessed", "評価の変更")),
        Choice("revalued", Text("Revalued", "価格の変更")),
        Choice("other", Text("Method, sampling", "計算方法・誤差")),
        Choice("now", Text("Now", "今回")),
    ),
)
PML_CHANGE = replace(
    out.PML,
    key="pml_change",
    label=Text("Change in PML", "PML の増減"),
    help=Text("From the row above.", "上の行からの増減。"),
)
_KINDS = ("bought", "sold", "reassessed", "revalued")  # purchases first, so that something is always held
_MOST_NAMED = 20  # changes that get a row each
_SAME_RATIO, _SAME_DEGREES, _SAME_COST = 1e-3, 1e-5, 1e-9
_ABSENT = -1
_SEVERAL = Text("{n:,} properties", "{n:,} 物件")
_NOTE = Text(
    "The changes are made in this order, on the same simulated earthquakes, and each row gives the portfolio "
    "after its own. Another order would share the total out a little differently.",
    "同じシミュレーションの地震で、変更を上から順に反映し、各行に反映後のポートフォリオの値を示します。"
    "順序を変えると、増減の内訳は多少変わります。",
)


class _Pairs(NamedTuple):
    """Every property of either list: the present ones, and then those that were sold."""

    was: Ints  # its row in the earlier list, or _ABSENT
    kind: NDArray[Any]  # of _KINDS, or "" if it is unchanged

    def earlier(self, values: Floats) -> Floats:
        return np.where(self.was == _ABSENT, 0.0, values[self.was])

    def present(self, values: Floats) -> Floats:
        return np.pad(values, (0, len(self.was) - len(values)))


def changes(study: Study, earlier: Earlier) -> ResultTable:
    pairs = _paired(study, earlier)
    steps = _steps(pairs, np.abs(pairs.present(study.expected.ael) - pairs.earlier(earlier.ael)))
    rises = _pml_rises(study, earlier, pairs, steps)
    now = study.pml(study.risk, study.pmls[study.mode]).value
    rest = Estimate(round(now - earlier.pml - sum(rise.value for rise in rises), 6) + 0.0)
    pml = earlier.pml + np.cumsum([0.0, rest.value, *(rise.value for rise in rises), 0.0])
    old_cost = earlier.study.portfolio.inventory.total_cost
    added = pairs.present(study.portfolio.inventory.total_cost) - pairs.earlier(old_cost)
    cost = old_cost.sum() + np.cumsum([0.0, 0.0, *(added[rows].sum() for rows in steps), 0.0])
    names = [_named(study, earlier, pairs, rows) for rows in steps]
    blank = Estimate(np.nan, np.array([np.nan]))
    columns: dict[Field, Column] = {
        CHANGE: ["earlier", "other", *(pairs.kind[rows[0]] for rows in steps), "now"],
        sites.ID: ["", "", *(id for id, _ in names), ""],
        sites.NAME: ["", "", *(name for _, name in names), ""],
        **with_errors(PML_CHANGE, [blank, replace(blank, value=rest.value), *rises, blank]),
        out.PML: np.maximum(pml, 0.0),
        results.TOTAL_COST: cost,
        out.PML_RATIO: fraction(np.maximum(pml, 0.0), cost),
    }
    return ResultTable("changes", TITLE, columns, _NOTE)


def _paired(study: Study, earlier: Earlier) -> _Pairs:
    old_keys, keys = _keys(earlier.study, study)
    old_rows = {key: row for row, key in enumerate(old_keys)}
    was = np.array([old_rows.pop(key, _ABSENT) for key in keys])
    old, new = earlier.study.portfolio.take(was), study.portfolio
    old_cost, cost = old.inventory.total_cost, new.inventory.total_cost
    probable_loss = study.standalone.loss[:, study.rows_of(study.reference)]
    same = np.hypot(old.lat - new.lat, old.lon - new.lon) < _SAME_DEGREES
    for before, after in ((earlier.probable_loss, probable_loss), (earlier.ael, study.expected.ael)):
        same &= np.isclose(before[was] / old_cost, after / cost, rtol=_SAME_RATIO, atol=1e-10)
    kind = np.full(len(was), "", dtype=object)
    kind[~np.isclose(old_cost, cost, rtol=_SAME_COST, atol=0)] = "revalued"
    kind[~same] = "reassessed"
    kind[was == _ABSENT] = "bought"
    sold = np.array(list(old_rows.values()), dtype=np.int64)
    return _Pairs(
        np.concatenate([was, sold]), np.concatenate([kind, np.full(len(sold), "sold", dtype=object)])
    )


def _keys(*studies: Study) -> list[list[tuple[str, int]]]:
    """What tells one property in both lists: its ID, or with none its name, or else its position."""
    tables = [study.inputs.buildings.table for study in studies]
    # A list with no IDs is numbered from 1, and so are its results. Such numbers shift when a row goes.
    numbered = [table.ids.tolist() == [str(row + 1) for row in range(len(table))] for table in tables]
    named = all(table.given("name").all() for table in tables)
    by_id = all(table.given("id").all() for table in tables) and not (named and all(numbered))
    found = []
    for study, table in zip(studies, tables, strict=True):
        seen: Counter[str] = Counter()
        keys = []
        for row in range(len(table)):
            key = (
                plain(table["name"][row]) or f"{study.portfolio.lat[row]:.5f},{study.portfolio.lon[row]:.5f}"
            )
            if by_id:
                key = clean(table.ids[row])
            seen[key] += 1
            keys.append((key, seen[key]))
        found.append(keys)
    return found


def _steps(pairs: _Pairs, size: Floats) -> list[Ints]:
    """The properties of each row. The largest changes get one each, and the rest one for each kind."""
    order = np.argsort(-size, kind="stable")
    named = order[np.isin(pairs.kind[order], ["bought", "sold", "reassessed"])][:_MOST_NAMED]
    steps = []
    for kind in _KINDS:
        steps += [np.array([row]) for row in named if pairs.kind[row] == kind]
        rest = np.setdiff1d(np.flatnonzero(pairs.kind == kind), named)
        if len(rest):
            steps.append(rest)
    return steps


def _named(study: Study, earlier: Earlier, pairs: _Pairs, rows: Ints) -> tuple[str, Words]:
    if len(rows) > 1:
        return "", _SEVERAL.format(n=len(rows))
    table, row = study.inputs.buildings.table, rows[0]
    if pairs.kind[row] == "sold":
        table, row = earlier.study.inputs.buildings.table, pairs.was[row]
    return table.ids[row], table["name"][row]


def _pml_rises(study: Study, earlier: Earlier, pairs: _Pairs, steps: list[Ints]) -> list[Estimate]:
    if study.definition == AT_MOTION:
        rise = pairs.present(study.own_pmls) - pairs.earlier(earlier.motion_pml)
        return [Estimate(float(rise[rows].sum())) for rows in steps]
    drawn = study.pml_draws()
    if drawn is None or not steps:
        return [Estimate(0.0)] * len(steps)
    risk, rate = drawn
    expected, undone = treated_simulator(
        risk.simulator, study.expected, _undoing(study, earlier, pairs), study.law
    )
    draws = risk.draws
    if study.definition == ON_RISK_CURVE:
        draws = topped_up(risk, undone, expected, study.sampling)
    group = np.zeros(len(pairs.was), dtype=np.int64)  # 0 holds the unchanged
    for step, rows in enumerate(steps, 1):
        group[rows] = step
    groups, size = len(steps) + 1, study.portfolio.size
    before = undone.group_losses(draws, group, groups, study.simulating(TITLE))
    after = risk.simulator.group_losses(draws, group[:size], groups, study.simulating(TITLE))
    return stepwise_changes(draws.weight, before, after, rate)[1:]


def _undoing(study: Study, earlier: Earlier, pairs: _Pairs) -> Treatment:
    """The treatment that turns the present portfolio back into the earlier one."""
    present, old = study.portfolio, earlier.study.portfolio
    from_earlier = np.isin(pairs.kind, ["reassessed", "sold"])
    rows = np.where(from_earlier, present.size + pairs.was, np.arange(len(pairs.was)))
    undone = present.joined(old).take(rows)
    revalued = np.flatnonzero(pairs.kind == "revalued")
    factor = old.inventory.total_cost[pairs.was[revalued]] / present.inventory.total_cost[revalued]
    undone.inventory.cost[revalued] *= factor[:, None]
    size = present.size
    distance = np.hypot(undone.lat[:size] - present.lat, undone.lon[:size] - present.lon)
    return Treatment(
        portfolio=undone.holding(pairs.kind != "bought"),
        retrofitted=np.flatnonzero(pairs.kind != ""),
        moved=np.flatnonzero(distance >= _SAME_DEGREES),
        covers=(),
    )
