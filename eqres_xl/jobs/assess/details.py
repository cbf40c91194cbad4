"""The tables behind each building's results: its event tree, damage states and risk curves."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from eqres_xl.building import losses
from eqres_xl.building.event_tree import NOT_REACHED, EventTree, event_tree, exceedance, state_range
from eqres_xl.building.facts import WOOD
from eqres_xl.building.inventory import COMPONENTS, STRUCTURE, Inventory
from eqres_xl.compute import Floats
from eqres_xl.hazard.curves import probability_of_rate, rate_of_return_period
from eqres_xl.inputs.assessment.load import Inputs
from eqres_xl.inputs.assessment.results import blank_unknown
from eqres_xl.spec import curves, sites
from eqres_xl.spec import results as r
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
    r.DOWNTIME_DAYS, help=Text("Days closed in this branch.", "その分岐での営業停止日数。"), digits=0
)
_OF_TOTAL = Text("Over the building's total cost.", "建物の再調達価格に対する比率。")
_SHARE_LOW, _SHARE_HIGH = (replace(end, help=_OF_TOTAL) for end in (curves.LOSS_LOW, curves.LOSS_HIGH))

Block = dict[Field, Any]


def building_tree(inputs: Inputs, row: int, inventory: Inventory | None = None) -> EventTree:
    hazard = inputs.hazard if inputs.has_hazard[row] else None
    return event_tree(inventory or inputs.buildings.inventory, row, inputs.loss_motion[row], hazard)


def state_labels(inputs: Inputs, row: int, component: int) -> list[Words]:
    """The component's states, "no damage" first."""
    inventory = inputs.buildings.inventory
    first = inventory.first[row, component]
    return [UNDAMAGED, *inputs.buildings.state_labels[first : first + inventory.states[row, component]]]


def detail_tables(inputs: Inputs) -> list[ResultTable]:
    rows = range(min(len(inputs.table), MAX_DETAILED))
    trees = [building_tree(inputs, row) for row in rows]
    with_hazard = [row for row in rows if inputs.has_hazard[row]]

    def stacked(
        key: str, title: Text, note: Text, block: Callable[[int], Block], of: Any
    ) -> list[ResultTable]:
        blocks = {row: block(row) for row in of}
        if not blocks:
            return []
        owners = np.repeat(list(blocks), [len(next(iter(columns.values()))) for columns in blocks.values()])
        columns = {field: _joined([b[field] for b in blocks.values()]) for field in blocks[of[0]]}
        columns = blank_unknown(columns, inputs.buildings, owners)
        return [ResultTable(key, title, {sites.ID: inputs.table.ids[owners].tolist(), **columns}, note)]

    return [
        *stacked(
            "event_tree",
            Text("Event tree", "イベントツリー"),
            Text(
                "Every branch at the assessed motion. A building's risks add up to its NEL.",
                "評価した揺れでのすべての分岐。建物ごとのリスクの合計が NEL です。",
            ),
            lambda row: _branches(inputs, row, trees[row]),
            rows,
        ),
        *stacked(
            "damage_states",
            Text("Damage states", "被害状態別の内訳"),
            Text(
                "Probabilities are each component's own. NEL and AEL leave out what a foundation's failure "
                "or the frame's damage already counts, so they add up to the building's.",
                "確率は部位ごとの値です。NEL と AEL は基礎被害や架構の被害で数えた分を除いてあり、"
                "合計が建物の値になります。",
            ),
            lambda row: _damage_states(inputs, row, trees[row]),
            rows,
        ),
        *stacked(
            "risk_curve",
            Text("Risk curve", "リスクカーブ"),
            Text("The results at the motion of each return period.", "各再現期間の揺れでの評価結果。"),
            lambda row: risk_curve(
                inputs, row, np.union1d(RETURN_PERIODS, inputs.table["return_period"][row])
            ),
            with_hazard,
        ),
        *stacked(
            "loss_curve",
            Text("Loss exceedance curve", "損失超過曲線"),
            Text(
                "How often each loss is reached, over all motions. Within a range of loss, "
                "the rate is linear.",
                "すべての揺れを考えたときに、各損失額以上となる頻度。"
                "損失に幅のある区間では直線的に変わります。",
            ),
            lambda row: _loss_curve(inputs, row, trees[row]),
            with_hazard,
        ),
    ]


def _joined(parts: list[Any]) -> Any:
    if isinstance(parts[0], np.ndarray):
        return np.concatenate(parts)
    return [cell for part in parts for cell in part]


def _branches(inputs: Inputs, row: int, tree: EventTree) -> Block:
    def names(component: int) -> list[Words]:
        labels = state_labels(inputs, row, component)
        states = tree.states[:, component]
        return [labels[state] if state != NOT_REACHED and len(labels) > 1 else "" for state in states]

    total = inputs.buildings.inventory.cost[row].sum()
    return {
        **{field: names(component) for component, field in enumerate(r.BRANCH_STATES.values())},
        r.PROBABILITY: tree.probability,
        r.LOSS: tree.loss,
        r.RISK: tree.probability * tree.loss,
        _DAYS: tree.downtime_days,
        _BRANCH_RATE: tree.rate,
        r.LOSS_SHARE: tree.loss / total,
        _SHARE_LOW: (tree.loss - tree.width / 2) / total,
        _SHARE_HIGH: (tree.loss + tree.width / 2) / total,
    }


def _damage_states(inputs: Inputs, row: int, tree: EventTree) -> Block:
    fields = [r.COMPONENT, curves.STATE, curves.MEDIAN, curves.LOG_STD, r.EXCEEDANCE, r.PROBABILITY]
    fields += [curves.LOSS_RATIO, curves.DOWNTIME_RATIO, r.LOSS, r.NEL, r.AEL]
    fields += [curves.LOSS_LOW, curves.LOSS_HIGH]
    columns = zip(*_state_rows(inputs, row, tree), strict=True)
    return {
        f: list(c) if f.kind in ("text", "choice") else np.array(c)
        for f, c in zip(fields, columns, strict=True)
    }


def structure_part(inputs: Inputs, row: int) -> str:
    """What the structure's branch stands for: a key of `results.COMPONENT`."""
    model = inputs.buildings.models.of(row)
    if model.parts_apart:
        return "structure"
    return "building" if model.one_whole or inputs.buildings.facts.structure[row] == WOOD else "frame"


def _state_rows(inputs: Inputs, row: int, tree: EventTree) -> Iterator[tuple[Any, ...]]:
    inventory = inputs.buildings.inventory
    for c, component in enumerate(COMPONENTS):
        reached = np.append(exceedance(inventory, row, c, inputs.loss_motion[row : row + 1]), 0.0)
        added = tree.loss_added_by(c)
        for k, label in enumerate(state_labels(inputs, row, c)[1:]):
            s, branches = inventory.first[row, c] + k, tree.states[:, c] == k + 1
            median = np.exp(inventory.log_median[s] + inventory.log_scale[row, c])
            curve = (median, inventory.log_std[s], reached[k], reached[k] - reached[k + 1])
            low, high = state_range(inventory, row, c, s)
            alone = np.flatnonzero(branches)[0]  # the path on which nothing else is damaged
            means = ((added * weights)[branches].sum() for weights in (tree.probability, tree.rate))
            part = structure_part(inputs, row) if c == STRUCTURE else component
            downtime = tree.downtime_ratio[alone]
            yield part, label, *curve, (low + high) / 2, downtime, tree.loss[alone], *means, low, high


def risk_curve(inputs: Inputs, row: int, periods: Floats, inventory: Inventory | None = None) -> Block:
    one, hazard = (inventory or inputs.buildings.inventory).take([row]), inputs.hazard.take(np.array([row]))
    rates, same = rate_of_return_period(periods), np.zeros(len(periods), dtype=np.int64)
    motion = np.minimum(inputs.surface_hazard.take(np.array([row])).level_at(rates), curves.PGA.maximum)
    loss_motion = np.minimum(hazard.level_at(rates), curves.PGA.maximum)
    in_pga = inputs.buildings.measure[row] == "pga"
    shaken = losses.scenario_losses(one, loss_motion, inputs.rule.confidence, same)
    blank, pml = np.full(len(periods), np.nan), losses.pml(shaken, inputs.rule.take(same + row))
    if inputs.definition != AT_MOTION:
        pml = inputs.sites.basis(inputs.definition, same + row, rates, inputs.rule).pml(one.take(same))
    probable = losses.annual_losses(one, hazard, rates[None]).probable_loss[0]
    return {
        curves.RETURN_PERIOD: periods,
        curves.ANNUAL_PROBABILITY: 1 / periods,
        r.PGV: blank if in_pga else motion,
        r.NEL: shaken.mean,
        r.PML: pml,
        r.PROBABLE_LOSS: probable,
        r.DOWNTIME_DAYS: shaken.downtime_days,
        r.PGA: motion if in_pga else blank,
        r.NEL_RATIO: shaken.mean / shaken.total_cost,
        r.PML_RATIO: pml / shaken.total_cost,
        r.PROBABLE_LOSS_RATIO: probable / shaken.total_cost,
    }


def _loss_curve(inputs: Inputs, row: int, tree: EventTree) -> Block:
    loss, rate = tree.loss_curve()
    return {
        r.LOSS: loss,
        _LOSS_RATE: rate,
        curves.ANNUAL_PROBABILITY: probability_of_rate(rate),
        r.LOSS_SHARE: loss / inputs.buildings.inventory.cost[row].sum(),
    }
