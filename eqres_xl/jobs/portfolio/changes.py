"""Which changes since an earlier list moved the portfolio's PML."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.compute import Floats, Ints
from eqres_xl.jobs.portfolio import results as portfolio_results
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
from eqres_xl.tables.reader import Table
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
    portfolio_results.PML,
    key="pml_change",
    label=Text("Change in PML", "PML の増減"),
    help=Text("From the row above.", "上の行からの増減。"),
)
_KINDS = ("bought", "sold", "reassessed", "revalued")  # purchases first, so that something is always held
_MOST_NAMED = 20  # changes that get a row each
_SAME_RATIO = 1e-3  # relative
_SAME_DEGREES = 1e-5
_SAME_COST = 1e-9  # relative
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

    earlier_row: Ints  # its row in the earlier list, or _ABSENT
    kind: NDArray[Any]  # one of _KINDS, or "" if it is unchanged

    def rise(self, before: Floats, now: Floats) -> Floats:
        """Return each property's value now less that before, which are given by the rows of the two lists.

        A property counts as 0 in a list that lacks it.
        """
        before = np.where(self.earlier_row == _ABSENT, 0.0, before[self.earlier_row])
        now = np.pad(now, (0, len(self.earlier_row) - len(now)))
        return now - before


def changes(study: Study, earlier: Earlier) -> ResultTable:
    """Return the table that leads from the earlier PML to the present one, a change at a time.

    Its rows are the earlier list, what the changes leave unexplained, each step, and the present list.
    """
    pairs = _pair_properties(study, earlier)
    steps = _steps(pairs, np.abs(pairs.rise(earlier.ael, study.expected.ael)))
    rises = _pml_rises(study, earlier, pairs, steps)
    step_rises = [rise.value for rise in rises]
    # Adding 0.0 turns a rounded -0.0 into 0.0.
    unexplained = round(study.portfolio_pml.value - earlier.pml - sum(step_rises), 6) + 0.0
    pml = np.maximum(earlier.pml + np.cumsum([0.0, unexplained, *step_rises, 0.0]), 0.0)

    old_cost = earlier.study.portfolio.inventory.total_cost
    added_cost = pairs.rise(old_cost, study.portfolio.inventory.total_cost)
    step_costs = [added_cost[rows].sum() for rows in steps]
    cost = old_cost.sum() + np.cumsum([0.0, 0.0, *step_costs, 0.0])

    names = [_id_and_name(study, earlier, pairs, rows) for rows in steps]
    blank = Estimate(np.nan, np.array([np.nan]))
    columns: dict[Field, Column] = {
        CHANGE: ["earlier", "other", *(pairs.kind[rows[0]] for rows in steps), "now"],
        sites.ID: ["", "", *(id for id, _ in names), ""],
        sites.NAME: ["", "", *(name for _, name in names), ""],
        **with_errors(PML_CHANGE, [blank, replace(blank, value=unexplained), *rises, blank]),
        portfolio_results.PML: pml,
        results.TOTAL_COST: cost,
        portfolio_results.PML_RATIO: fraction(pml, cost),
    }
    return ResultTable("changes", TITLE, columns, _NOTE)


def _pair_properties(study: Study, earlier: Earlier) -> _Pairs:
    """Find each present property in the earlier list, and say how it has changed."""
    by_id = _ids_identify([earlier.study.inputs.buildings.table, study.inputs.buildings.table])
    unmatched = {key: row for row, key in enumerate(_property_keys(earlier.study, by_id))}
    earlier_row = np.array([unmatched.pop(key, _ABSENT) for key in _property_keys(study, by_id)])
    old = earlier.study.portfolio.take(earlier_row)
    new = study.portfolio
    old_cost = old.inventory.total_cost
    cost = new.inventory.total_cost

    same_risk = np.hypot(old.lat - new.lat, old.lon - new.lon) < _SAME_DEGREES
    for before, now in ((earlier.probable_loss, study.probable_losses), (earlier.ael, study.expected.ael)):
        same_risk &= np.isclose(before[earlier_row] / old_cost, now / cost, rtol=_SAME_RATIO, atol=1e-10)
    kind = np.full(len(earlier_row), "", dtype=object)
    kind[~np.isclose(old_cost, cost, rtol=_SAME_COST, atol=0)] = "revalued"
    kind[~same_risk] = "reassessed"
    kind[earlier_row == _ABSENT] = "bought"

    sold_rows = np.array(list(unmatched.values()), dtype=np.int64)
    sold_kind = np.full(len(sold_rows), "sold", dtype=object)
    return _Pairs(np.concatenate([earlier_row, sold_rows]), np.concatenate([kind, sold_kind]))


def _ids_identify(tables: Sequence[Table]) -> bool:
    """Return whether a property is best recognised in both lists by its ID."""
    if not all(table.given("id").all() for table in tables):
        return False
    all_named = all(table.given("name").all() for table in tables)
    # A list with no IDs is numbered from 1, and so are its results. Such numbers shift when a row goes.
    return not (all_named and all(_is_numbered(table) for table in tables))


def _is_numbered(table: Table) -> bool:
    return bool(table.ids.tolist() == [str(row + 1) for row in range(len(table))])


def _property_keys(study: Study, by_id: bool) -> list[tuple[str, int]]:
    """Return each property's ID, or else its name or position, with a count that tells repeats apart."""
    table = study.inputs.buildings.table
    seen: Counter[str] = Counter()
    keys = []
    for row in range(len(table)):
        if by_id:
            key = clean(table.ids[row])
        else:
            position = f"{study.portfolio.lat[row]:.5f},{study.portfolio.lon[row]:.5f}"
            key = plain(table["name"][row]) or position
        seen[key] += 1
        keys.append((key, seen[key]))
    return keys


def _steps(pairs: _Pairs, size: Floats) -> list[Ints]:
    """Return the properties of each step. The largest changes get a step each, and the rest one per kind."""
    order = np.argsort(-size, kind="stable")
    named = order[np.isin(pairs.kind[order], ["bought", "sold", "reassessed"])][:_MOST_NAMED]
    steps = []
    for kind in _KINDS:
        steps += [np.array([row]) for row in named if pairs.kind[row] == kind]
        rest = np.setdiff1d(np.flatnonzero(pairs.kind == kind), named)
        if len(rest):
            steps.append(rest)
    return steps


def _id_and_name(study: Study, earlier: Earlier, pairs: _Pairs, rows: Ints) -> tuple[str, Words]:
    if len(rows) > 1:
        return "", _SEVERAL.format(n=len(rows))
    table = study.inputs.buildings.table
    row = rows[0]
    if pairs.kind[row] == "sold":
        table = earlier.study.inputs.buildings.table
        row = pairs.earlier_row[row]
    return table.ids[row], table["name"][row]


def _pml_rises(study: Study, earlier: Earlier, pairs: _Pairs, steps: list[Ints]) -> list[Estimate]:
    """Return the rise in the portfolio's PML at each step."""
    if study.definition == AT_MOTION:
        rise = pairs.rise(earlier.motion_pml, study.own_pmls)
        return [Estimate(float(rise[rows].sum())) for rows in steps]
    drawn = study.pml_draws()
    if drawn is None or not steps:
        return [Estimate(0.0)] * len(steps)
    risk, rate = drawn
    undoing = _undoing(study, earlier, pairs)
    expected, undone = treated_simulator(risk.simulator, study.expected, undoing, study.spatial_correlation)
    draws = risk.draws
    if study.definition == ON_RISK_CURVE:
        draws = topped_up(risk, undone, expected, study.sampling)
    group = np.zeros(len(pairs.earlier_row), dtype=np.int64)  # 0 holds the unchanged
    for step, rows in enumerate(steps, 1):
        group[rows] = step
    groups = len(steps) + 1
    size = study.portfolio.size
    before = undone.group_losses(draws, group, groups, study.simulating(TITLE))
    after = risk.simulator.group_losses(draws, group[:size], groups, study.simulating(TITLE))
    return stepwise_changes(draws.weight, before, after, rate)[1:]


def _undoing(study: Study, earlier: Earlier, pairs: _Pairs) -> Treatment:
    """Return the treatment that turns the present portfolio back into the earlier one."""
    present = study.portfolio
    old = earlier.study.portfolio
    from_earlier = np.isin(pairs.kind, ["reassessed", "sold"])
    rows = np.where(from_earlier, present.size + pairs.earlier_row, np.arange(len(pairs.earlier_row)))
    undone = present.joined(old).take(rows)
    revalued = np.flatnonzero(pairs.kind == "revalued")
    factor = old.inventory.total_cost[pairs.earlier_row[revalued]] / present.inventory.total_cost[revalued]
    undone.inventory.cost[revalued] *= factor[:, None]
    size = present.size
    distance = np.hypot(undone.lat[:size] - present.lat, undone.lon[:size] - present.lon)
    return Treatment(
        portfolio=undone.holding(pairs.kind != "bought"),
        retrofitted=np.flatnonzero(pairs.kind != ""),
        moved=np.flatnonzero(distance >= _SAME_DEGREES),
        covers=(),
    )
