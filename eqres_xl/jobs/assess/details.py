"""The tables behind each building's results: its event tree, damage states and risk curves."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.event_tree import NOT_REACHED, EventTree, event_tree, exceedance, state_range
from eqres_xl.building.facts import WOOD
from eqres_xl.building.inventory import COMPONENTS, STRUCTURE, Inventory
from eqres_xl.compute import Floats, Ints
from eqres_xl.hazard.curves import probability_of_rate, rate_of_return_period
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.assessment.results import blank_unknown
from eqres_xl.spec import curves, results, sites
from eqres_xl.spec.building_constants import UNDAMAGED
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.standard_columns import AT_MOTION
from eqres_xl.spec.text import Text, Words

MAX_DETAILED = 100
RETURN_PERIODS = (10, 20, 30, 50, 100, 200, 300, 475, 1000, 2500, 5000)

_BRANCH_RATE = replace(
    curves.RATE,
    label=Text("Annual rate", "年発生頻度"),
    help=Text(
        "Times a year that it occurs, over all motions.", "すべての揺れを考えた、1年あたりの発生回数。"
    ),
)
_LOSS_RATE = replace(
    curves.RATE,
    help=Text("Times a year that the loss is this or more.", "損失がその額以上となる、1年あたりの回数。"),
)
_DAYS = replace(
    results.DOWNTIME_DAYS, help=Text("The downtime in this branch.", "その分岐での営業停止日数。"), digits=0
)
_OF_TOTAL = Text("Over the building's total cost.", "建物の再調達価格に対する比率。")
_SHARE_LOW, _SHARE_HIGH = (replace(end, help=_OF_TOTAL) for end in (curves.LOSS_LOW, curves.LOSS_HIGH))

_TREE_NOTE = Text(
    "Every branch at the assessed motion. A building's risks add up to its NEL.",
    "評価した揺れでのすべての分岐。建物ごとのリスクの合計が NEL です。",
)
_STATES_NOTE = Text(
    "Probabilities are each component's own. NEL and AEL leave out what a foundation's failure or the "
    "frame's damage already counts, so they add up to the building's.",
    "確率は部位ごとの値です。NEL と AEL は基礎被害や架構の被害で数えた分を除いてあり、"
    "合計が建物の値になります。",
)
_RISK_CURVE_NOTE = Text("The results at the motion of each return period.", "各再現期間の揺れでの評価結果。")
_LOSS_CURVE_NOTE = Text(
    "How often each loss is reached, over all motions. Within a range of loss, the rate is linear.",
    "すべての揺れを考えたときに、各損失額以上となる頻度。損失に幅のある区間では直線的に変わります。",
)

Columns = dict[Field, Any]


def building_tree(inputs: Inputs, row: int, inventory: Inventory | None = None) -> EventTree:
    """Return one building's event tree at its assessed motion, by default before any retrofit."""
    hazard = inputs.hazard if inputs.has_hazard[row] else None
    return event_tree(inventory or inputs.buildings.inventory, row, inputs.loss_motion[row], hazard)


def state_labels(inputs: Inputs, row: int, component: int) -> list[Words]:
    """Return the labels of a component's damage states, with "no damage" first."""
    inventory = inputs.buildings.inventory
    first = inventory.first[row, component]
    return [UNDAMAGED, *inputs.buildings.state_labels[first : first + inventory.states[row, component]]]


def detail_tables(inputs: Inputs) -> list[ResultTable]:
    """Return the event trees, damage states, risk curves and loss curves of the first buildings."""
    trees = [building_tree(inputs, row) for row in range(min(len(inputs.table), MAX_DETAILED))]
    branches = {row: _branch_columns(inputs, row, tree) for row, tree in enumerate(trees)}
    states = {row: _state_columns(inputs, row, tree) for row, tree in enumerate(trees)}
    risk_curves, loss_curves = {}, {}
    for row, tree in enumerate(trees):
        if inputs.has_hazard[row]:
            periods = np.union1d(RETURN_PERIODS, inputs.table["return_period"][row])
            risk_curves[row] = risk_curve(inputs, row, periods)
            loss_curves[row] = _loss_curve(inputs, row, tree)
    contents = (
        ("event_tree", Text("Event tree", "イベントツリー"), branches, _TREE_NOTE),
        ("damage_states", Text("Damage states", "被害状態別の内訳"), states, _STATES_NOTE),
        ("risk_curve", Text("Risk curve", "リスクカーブ"), risk_curves, _RISK_CURVE_NOTE),
        ("loss_curve", Text("Loss exceedance curve", "損失超過曲線"), loss_curves, _LOSS_CURVE_NOTE),
    )
    tables = []
    for key, title, by_building, note in contents:
        if by_building:
            tables.append(ResultTable(key, title, _stack(inputs, by_building), note))
    return tables


def _stack(inputs: Inputs, by_building: dict[int, Columns]) -> Columns:
    """Put the buildings' columns one under another, after a column of their IDs."""
    blocks = list(by_building.values())
    fields = list(blocks[0])
    lengths = [len(block[fields[0]]) for block in blocks]
    building_rows = np.repeat(list(by_building), lengths)
    columns = {}
    for field in fields:
        columns[field] = _concatenate([block[field] for block in blocks])
    columns = blank_unknown(columns, inputs.buildings, building_rows)
    return {sites.ID: inputs.table.ids[building_rows].tolist(), **columns}


def _concatenate(columns: list[Any]) -> Any:
    if isinstance(columns[0], np.ndarray):
        return np.concatenate(columns)
    return list(chain.from_iterable(columns))


def _branch_columns(inputs: Inputs, row: int, tree: EventTree) -> Columns:
    """Return one building's event tree, with a row for each branch."""
    columns: Columns = {}
    for component, field in enumerate(results.BRANCH_STATES.values()):
        labels = state_labels(inputs, row, component)
        if len(labels) == 1:  # the component has no damage states
            columns[field] = [""] * len(tree.states)
        else:
            columns[field] = branch_labels(labels, tree.states[:, component])
    total = inputs.buildings.inventory.cost[row].sum()
    return columns | {
        results.PROBABILITY: tree.probability,
        results.LOSS: tree.loss,
        results.RISK: tree.probability * tree.loss,
        _DAYS: tree.downtime_days,
        _BRANCH_RATE: tree.rate,
        results.LOSS_SHARE: tree.loss / total,
        _SHARE_LOW: (tree.loss - tree.width / 2) / total,
        _SHARE_HIGH: (tree.loss + tree.width / 2) / total,
    }


def branch_labels(labels: list[Words], states: Ints) -> list[Words]:
    """Return the label of a component's state on each branch, or "" where the branch ends before it."""
    return ["" if state == NOT_REACHED else labels[state] for state in states]


def _state_columns(inputs: Inputs, row: int, tree: EventTree) -> Columns:
    """Return one building's damage states, with a row for each state of each component."""
    records: list[dict[Field, Any]] = []
    for component in range(len(COMPONENTS)):
        records.extend(_state_records(inputs, row, component, tree))
    columns: Columns = {}
    for field in records[0]:
        cells = [record[field] for record in records]
        columns[field] = cells if field.kind in ("text", "choice") else np.array(cells)
    return columns


def structure_scope(inputs: Inputs, row: int) -> str:
    """Return what the structure's branch stands for: "structure", "frame" or the whole "building"."""
    model = inputs.buildings.models.of(row)
    if model.parts_apart:
        return "structure"
    if model.one_whole or inputs.buildings.facts.structure[row] == WOOD:
        return "building"
    return "frame"


def component_key(inputs: Inputs, row: int, component: int) -> str:
    """Return what a component's branch stands for in this building: a key of `results.COMPONENT`."""
    if component == STRUCTURE:
        return structure_scope(inputs, row)
    return COMPONENTS[component]


def _state_records(inputs: Inputs, row: int, component: int, tree: EventTree) -> Iterator[dict[Field, Any]]:
    """Yield each damage state of one component: its curve, its chance, and what it adds to NEL and AEL."""
    inventory = inputs.buildings.inventory
    reached = np.append(exceedance(inventory, row, component, inputs.loss_motion[row : row + 1]), 0.0)
    loss_added = tree.loss_added_by(component)
    for k, label in enumerate(state_labels(inputs, row, component)[1:]):
        state = inventory.first[row, component] + k
        low, high = state_range(inventory, row, component, state)
        branches = tree.states[:, component] == k + 1
        alone = np.flatnonzero(branches)[0]  # the branch on which nothing else is damaged
        yield {
            results.COMPONENT: component_key(inputs, row, component),
            curves.STATE: label,
            curves.MEDIAN: np.exp(inventory.log_median[state] + inventory.log_scale[row, component]),
            curves.LOG_STD: inventory.log_std[state],
            results.EXCEEDANCE: reached[k],
            results.PROBABILITY: reached[k] - reached[k + 1],
            curves.LOSS_RATIO: (low + high) / 2,
            curves.DOWNTIME_RATIO: tree.downtime_ratio[alone],
            results.LOSS: tree.loss[alone],
            results.NEL: (loss_added * tree.probability)[branches].sum(),
            results.AEL: (loss_added * tree.rate)[branches].sum(),
            curves.LOSS_LOW: low,
            curves.LOSS_HIGH: high,
        }


def surface_motions(inputs: Inputs, row: int, periods: Floats) -> Floats:
    """Return one building's surface motion at each return period, in cm/s or cm/s²."""
    hazard = inputs.surface_hazard.take(np.array([row]))
    return np.minimum(hazard.level_at(rate_of_return_period(periods)), curves.PGA.maximum)


def risk_curve(inputs: Inputs, row: int, periods: Floats, inventory: Inventory | None = None) -> Columns:
    """Return one building's motion and losses at each return period, by default before any retrofit."""
    building = (inventory or inputs.buildings.inventory).take([row])
    hazard = inputs.hazard.take(np.array([row]))
    rates = rate_of_return_period(periods)
    # The building, once for each return period: as a row of `building`, and as a row of the whole table.
    own_rows = np.zeros(len(periods), dtype=np.int64)
    table_rows = own_rows + row
    loss_motion = np.minimum(hazard.level_at(rates), curves.PGA.maximum)
    shaken = losses.scenario_losses(building, loss_motion, inputs.rule.confidence, own_rows)
    if inputs.definition == AT_MOTION:
        pml = losses.pml(shaken, inputs.rule.take(table_rows))
    else:
        basis = inputs.sites.basis(inputs.definition, table_rows, rates, inputs.rule)
        pml = basis.pml(building.take(own_rows))
    probable = losses.annual_losses(building, hazard, rates[None]).probable_loss[0]
    motion = surface_motions(inputs, row, periods)
    in_pga = inputs.buildings.measure[row] == "pga"
    blank = np.full(len(periods), np.nan)
    return {
        curves.RETURN_PERIOD: periods,
        curves.ANNUAL_PROBABILITY: 1 / periods,
        results.PGV: blank if in_pga else motion,
        results.NEL: shaken.mean,
        results.PML: pml,
        results.PROBABLE_LOSS: probable,
        results.DOWNTIME_DAYS: shaken.downtime_days,
        results.PGA: motion if in_pga else blank,
        results.NEL_RATIO: shaken.mean / shaken.total_cost,
        results.PML_RATIO: pml / shaken.total_cost,
        results.PROBABLE_LOSS_RATIO: probable / shaken.total_cost,
    }


def _loss_curve(inputs: Inputs, row: int, tree: EventTree) -> Columns:
    loss, rate = tree.loss_curve()
    return {
        results.LOSS: loss,
        _LOSS_RATE: rate,
        curves.ANNUAL_PROBABILITY: probability_of_rate(rate),
        results.LOSS_SHARE: loss / inputs.buildings.inventory.cost[row].sum(),
    }
