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
from eqres_xl.inputs.buildings.loss_model import PART_COSTS
from eqres_xl.spec import standard_constants as standard
from eqres_xl.spec.graded_constants import COST_TOLERANCE
from eqres_xl.spec.text import Text
from eqres_xl.tables.table import Table

BUILDING_PARTS = [key for key in PART_COSTS if key != "cost_other"]
# The type whose unit cost is taken. Is values are of concrete buildings, so no type means RC.
COST_TYPE = {"W": "W", "SRC": "SRC", "RC": "RC", "": "RC", "S": "S", "LS": "S"}

_ZERO_COST = Text(
    "The replacement costs add up to 0. Give one, or leave it blank to have the ratios alone.",
    "再調達価格が 0 です。価格を入力してください。空欄にすれば損失率だけを求めます。",
)
_NO_STRUCTURE = Text(
    "Other parts have costs, but the structure's is blank. Give it, "
    "or give one total cost in place of them all.",
    "ほかの部位には価格がありますが、躯体が空欄です。躯体の価格を入力するか、"
    "部位別の代わりに全体の再調達価格を入力してください。",
)
_COSTS_DIFFER = Text(
    "The total cost is {total:,.10g} million yen, but the parts add up to {parts:,.10g}. "
    "Correct one of them, "
    "or give the total alone.",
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
    """Return each building's costs, and record the faults in them."""
    cost, total = by_component(table, "cost_{}", 0.0), column(table, "cost_total")
    estimated = models.takes_design & (column(table, "floor_area") > 0)
    estimated &= ~table.any_given([*BUILDING_PARTS, "cost_total"])
    in_parts = table.any_given(PART_COSTS) & ~estimated
    _check(table, cost.sum(axis=1), in_parts, needs_loss=needs_loss)
    if np.count_nonzero(estimated):
        total = np.where(estimated, _from_floor_area(table, estimated, constants), total)
    has_cost = np.where(in_parts, cost.any(axis=1), total > 0)
    # A building with no cost gets a total of 1, unless its model needs each part's.
    whole = (~in_parts & has_cost) | (~has_cost & ~models.parts_apart)
    if np.count_nonzero(whole):
        cost = cost.copy()
        cost[whole, STRUCTURE] = np.where(has_cost, total, 1.0)[whole]
        _split(cost, table, whole & models.takes_design, constants)
    return Costs(cost, has_cost, estimated)


def _check(table: Table, parts: Floats, in_parts: Mask, *, needs_loss: bool) -> None:
    total, unread = column(table, "cost_total"), np.zeros(len(table), dtype=bool)
    for key in table.filled.keys() & {*PART_COSTS, "cost_total"}:
        unread |= table.given(key) & np.isnan(table[key])
    table.reject(
        in_parts & ~unread & (np.abs(parts - total) > COST_TOLERANCE * total),
        "cost_total",
        lambda row: _COSTS_DIFFER.format(total=total[row], parts=parts[row]),
    )
    if needs_loss:
        no_structure = in_parts & ~table.any_given(["cost_structure", "cost_total"])
        table.reject(no_structure, "cost_structure", _NO_STRUCTURE)
        table.reject(in_parts & ~unread & (parts == 0) & ~(total > 0), "cost_structure", _ZERO_COST)
        table.reject(~in_parts & (total == 0), "cost_total", _ZERO_COST)


def _split(cost: Floats, table: Table, rows: Mask, constants: TracedConstants) -> None:
    """Move the shares of finish and equipment out of the structure's cost, which holds the total."""
    warehouse = warehouses(table)
    for shares, chosen in (
        (standard.SHARES, rows & ~warehouse),
        (standard.WAREHOUSE_SHARES, rows & warehouse),
    ):
        if not np.count_nonzero(chosen):
            continue
        values = {part: constants.read(share, chosen) for part, share in shares.items()}
        if sum(values.values()) > 1:
            table.findings.error(_SHARES_TOO_LARGE.format(a=shares["finish"].key, b=shares["equipment"].key))
        total = cost[chosen, STRUCTURE]
        for part, share in values.items():
            cost[chosen, COMPONENTS.index(part)] = total * share
        cost[chosen, STRUCTURE] = total * (1 - sum(values.values()))


def _from_floor_area(table: Table, rows: Mask, constants: TracedConstants) -> Floats:
    """Return the floor area times the unit cost of its prefecture and type, in million yen."""
    region, structure = cost_regions(table, rows), column(table, "structure")
    unit_cost = np.full(len(table), np.nan)
    for position, key in enumerate(standard.COST_REGIONS):
        for typed, cost_type in COST_TYPE.items():
            chosen = rows & (region == position) & (structure == typed)
            unit_cost[chosen] = constants.read(standard.UNIT_COSTS[key, cost_type], chosen)
    warehouse = rows & warehouses(table)
    unit_cost[warehouse] *= constants.read(standard.WAREHOUSE_COST, warehouse)
    return np.asarray(column(table, "floor_area") * unit_cost / 1000)


def cost_regions(table: Table, rows: Mask) -> Ints:
    """Return positions in COST_REGIONS, by the address or else by the nearest municipality."""
    from eqres_xl.places.addresses import match_address
    from eqres_xl.places.municipalities import nearest_prefectures

    addresses, lat, lon = (column(table, key) for key in ("address", "lat", "lon"))
    prefectures = {}
    for address in set(addresses[rows].tolist()):
        if address and (place := match_address(address).municipality):
            prefectures[address] = place.prefecture
    prefecture = np.full(len(table), "", dtype=object)
    prefecture[rows] = [prefectures.get(address, "") for address in addresses[rows]]
    by_position = rows & (prefecture == "") & ~np.isnan(lat + lon)
    prefecture[by_position] = nearest_prefectures(lat[by_position], lon[by_position])
    region = np.zeros(len(table), dtype=np.int64)
    for position, name in enumerate(standard.COST_REGIONS.values()):
        region[prefecture == name.ja] = position
    return region
