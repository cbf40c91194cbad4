"""Each building's replacement cost by component: as given, split from one total, or from its floor area."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.building.facts import ModelChoice
from eqres_xl.building.inventory import COMPONENTS, STRUCTURE
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.inputs.buildings.columns import by_component, column
from eqres_xl.inputs.buildings.design import warehouses
from eqres_xl.inputs.buildings.loss_model import COMPONENT_COSTS
from eqres_xl.spec import standard_constants
from eqres_xl.spec.graded_constants import COST_TOLERANCE
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

BUILDING_COSTS = [key for key in COMPONENT_COSTS if key != "cost_other"]
# The type whose unit cost is taken. Is values are of concrete buildings, so no type means RC.
COST_TYPE = {"W": "W", "SRC": "SRC", "RC": "RC", "": "RC", "S": "S", "LS": "S"}

_ZERO_COST = Text(
    "The replacement costs add up to 0. Give one, or leave it blank to have the ratios alone.",
    "再調達価格が 0 です。価格を入力してください。空欄にすれば損失率だけを求めます。",
)
_NO_STRUCTURE = Text(
    "Other components have costs, but the structure's is blank. Give it, "
    "or give one total cost in place of them all.",
    "ほかの部位には価格がありますが、躯体が空欄です。躯体の価格を入力するか、"
    "部位別の代わりに全体の再調達価格を入力してください。",
)
_COSTS_DIFFER = Text(
    "The total cost is {total:,.10g} million yen, but the components add up to {parts:,.10g}. "
    "Correct one of them, or give the total alone.",
    "再調達価格は {total:,.10g} 百万円ですが、部位別の価格の合計は {parts:,.10g} 百万円です。"
    "どちらかを直すか、全体の価格だけを入力してください。",
)
_SHARES_TOO_LARGE = Text(
    "The shares of finish and equipment in one total cost add up to over 100%. Lower the constant {a} or "
    "{b}.",
    "再調達価格に占める仕上げと設備の割合の合計が 100% を超えています。"
    "定数 {a} か {b} を小さくしてください。",
)


class Costs(NamedTuple):
    by_component: Floats  # (n, 5), million yen, as `Facts.cost`
    has_cost: Mask
    estimated: Mask  # from the floor area


def read_costs(table: Table, models: ModelChoice, constants: TracedConstants, *, needs_loss: bool) -> Costs:
    """Return each building's costs, and record the errors in them."""
    cost = by_component(table, "cost_{}", 0.0)
    total = column(table, "cost_total")
    estimated = models.takes_design & (column(table, "floor_area") > 0)
    estimated &= ~table.any_given([*BUILDING_COSTS, "cost_total"])
    by_components = table.any_given(COMPONENT_COSTS) & ~estimated
    _check_costs(table, cost.sum(axis=1), by_components, needs_loss=needs_loss)
    if np.count_nonzero(estimated):
        total = np.where(estimated, _from_floor_area(table, estimated, constants), total)
    has_cost = np.where(by_components, cost.any(axis=1), total > 0)
    # A building with no cost gets a total of 1, unless its model needs each component's.
    from_total = (~by_components & has_cost) | (~has_cost & ~models.parts_apart)
    if np.count_nonzero(from_total):
        cost = cost.copy()
        cost[from_total, STRUCTURE] = np.where(has_cost, total, 1.0)[from_total]
        _split_total(cost, table, from_total & models.takes_design, constants)
    return Costs(cost, has_cost, estimated)


def _check_costs(table: Table, summed: Floats, by_components: Mask, *, needs_loss: bool) -> None:
    """Record the errors in the costs. `summed` is the sum of each building's costs by component."""
    total = column(table, "cost_total")
    unreadable = np.zeros(len(table), dtype=bool)
    for key in table.filled.keys() & {*COMPONENT_COSTS, "cost_total"}:
        unreadable |= table.given(key) & np.isnan(table[key])
    has_sum = by_components & ~unreadable
    table.reject(
        has_sum & (np.abs(summed - total) > COST_TOLERANCE * total),
        "cost_total",
        lambda row: _COSTS_DIFFER.format(total=total[row], parts=summed[row]),
    )
    if needs_loss:
        no_structure = by_components & ~table.any_given(["cost_structure", "cost_total"])
        table.reject(no_structure, "cost_structure", _NO_STRUCTURE)
        table.reject(has_sum & (summed == 0) & ~(total > 0), "cost_structure", _ZERO_COST)
        table.reject(~by_components & (total == 0), "cost_total", _ZERO_COST)


def _split_total(cost: Floats, table: Table, rows: Mask, constants: TracedConstants) -> None:
    """Move the shares of finish and equipment out of the structure's cost, which holds the total."""
    warehouse = warehouses(table)
    for shares, chosen in (
        (standard_constants.SHARES, rows & ~warehouse),
        (standard_constants.WAREHOUSE_SHARES, rows & warehouse),
    ):
        if not np.count_nonzero(chosen):
            continue
        values = {component: constants.read(share, chosen) for component, share in shares.items()}
        if sum(values.values()) > 1:
            table.findings.error(_SHARES_TOO_LARGE.format(a=shares["finish"].key, b=shares["equipment"].key))
        total = cost[chosen, STRUCTURE]
        for component, share in values.items():
            cost[chosen, COMPONENTS.index(component)] = total * share
        cost[chosen, STRUCTURE] = total * (1 - sum(values.values()))


def _from_floor_area(table: Table, rows: Mask, constants: TracedConstants) -> Floats:
    """Return the floor area times the unit cost of its prefecture and type, in million yen."""
    region = cost_regions(table, rows)
    structure = column(table, "structure")
    unit_cost = np.full(len(table), np.nan)
    for position, key in enumerate(standard_constants.COST_REGIONS):
        for structure_type, cost_type in COST_TYPE.items():
            chosen = rows & (region == position) & (structure == structure_type)
            unit_cost[chosen] = constants.read(standard_constants.UNIT_COSTS[key, cost_type], chosen)
    warehouse = rows & warehouses(table)
    unit_cost[warehouse] *= constants.read(standard_constants.WAREHOUSE_COST, warehouse)
    return np.asarray(column(table, "floor_area") * unit_cost / 1000)


def cost_regions(table: Table, rows: Mask) -> Ints:
    """Return positions in COST_REGIONS, by the address or else by the nearest municipality."""
    from eqres_xl.places.addresses import match_address
    from eqres_xl.places.municipalities import nearest_prefectures

    addresses = column(table, "address")
    lat = column(table, "lat")
    lon = column(table, "lon")
    prefectures = {}
    for address in set(addresses[rows].tolist()) - {""}:
        municipality = match_address(address).municipality
        if municipality:
            prefectures[address] = municipality.prefecture
    prefecture = np.full(len(table), "", dtype=object)
    prefecture[rows] = [prefectures.get(address, "") for address in addresses[rows]]
    by_position = rows & (prefecture == "") & ~np.isnan(lat + lon)
    prefecture[by_position] = nearest_prefectures(lat[by_position], lon[by_position])
    region = np.zeros(len(table), dtype=np.int64)
    for position, name in enumerate(standard_constants.COST_REGIONS.values()):
        region[prefecture == name.ja] = position
    return region
