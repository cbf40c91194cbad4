"""The table by storey and direction, whose lowest Is value and Qu/Qun govern each building."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from eqres_xl.compute import Floats, Ints, Mask
from eqres_xl.inputs.buildings.columns import column, numbers
from eqres_xl.running.job import Request
from eqres_xl.spec import sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.storey_table import (
    BELOW_CRITERION,
    CRITERIA,
    CTU_SD,
    DIRECTION,
    FIGURES,
    GOVERNS,
    IS_VALUE,
    QU_QUN,
    STOREY,
    STOREY_TABLE,
)
from eqres_xl.spec.text import Text
from eqres_xl.tables.reader import read_table
from eqres_xl.tables.spelling import name_key, quoted
from eqres_xl.tables.table import Table

_GOVERNING = (IS_VALUE, QU_QUN)
_NO_VALUE = Text(
    "The row has no figure. Give an Is value, CTU·SD, Qu/Qun or Ds, or remove the row.",
    "この行には値がありません。Is値・CTU・SD・Qu/Qun・Ds のいずれかを入力するか、行を削除してください。",
)
_NO_ID = Text(
    "There are several buildings, so each row needs the ID of the building that it belongs to.",
    "建物が複数あるため、各行に、その行が属する建物の ID を入力してください。",
)
_NO_BUILDING = Text(
    'No building has the ID or the name "{id}", so its rows are not used.',
    "ID または名称が「{id}」の建物がないため、その行は使っていません。",
)
_DIFFERS = Text(
    "The building's {name} is {own:g}, and the lowest in the table by storey is {lowest:g}. The lower is "
    "used.",
    "建物の{name}は {own:g}、各階の表の最小値は {lowest:g} です。小さいほうを使いました。",
)
_NOTE = Text(
    "The lowest Is value, or else the lowest Qu/Qun, sets the building's strength. The criteria are an Is of "
    "0.6 Z, a CTU·SD of 0.3 Z and a Qu/Qun of 1, with the indices of ground and use taken as 1.",
    "Is値（なければ Qu/Qun）の最小値で建物の耐力を定めます。"
    "判定値は Is = 0.6Z、CTU・SD = 0.3Z、Qu/Qun = 1 で、地盤指標と用途指標は 1 としています。",
)


class Storeys(NamedTuple):
    """The rows of the table by storey that belong to a building."""

    table: Table
    building: Ints  # each row's position in the buildings table

    def lowest(self, key: str, size: int) -> Floats:
        """Return the lowest value of a column for each of `size` buildings, or NaN for one with none."""
        lowest = np.full(size, np.nan)
        np.fmin.at(lowest, self.building, self.table[key])
        return lowest


def apply_storey_table(buildings: Table, request: Request) -> Storeys | None:
    """Write each building's lowest Is value and Qu/Qun into its row. Errors are recorded, not raised."""
    source = request.sources.get(STOREY_TABLE.key)
    if source is None:
        return None
    table = read_table(source, STOREY_TABLE, request.findings)
    table.reject(~table.any_given(field.key for field in FIGURES), IS_VALUE.key, _NO_VALUE)
    building = _match_buildings(table, buildings)
    matched = np.flatnonzero(building >= 0)
    storeys = Storeys(table.take(matched), building[matched])
    for field in _GOVERNING:
        _write_lowest(buildings, field, storeys.lowest(field.key, len(buildings)))
    return storeys


def _match_buildings(table: Table, buildings: Table) -> Ints:
    """Return the building of each row, by ID or name, or -1 where there is no such building.

    As in a diagnosis report, a blank ID is that of the row above.
    """
    ids = table["id"].tolist()
    if len(buildings) == 1 and len(set(ids) - {""}) <= 1 and not buildings.given("id").any():
        return np.zeros(len(table), dtype=np.int64)
    by_name = {name_key(name): row for row, name in enumerate(column(buildings, "name").tolist()) if name}
    by_name |= {name_key(name): row for row, name in enumerate(buildings.ids.tolist())}
    building = np.full(len(table), -1)
    needs_id = np.zeros(len(table), dtype=bool)
    warned_of = set()
    current = 0 if len(buildings) == 1 else None
    for row, name in enumerate(ids):
        if name:
            current = by_name.get(name_key(name), -1)
            if current == -1 and name not in warned_of:
                warned_of.add(name)
                table.findings.warn(_NO_BUILDING.format(id=quoted(name)), table.place(row, "id"))
        if current is None:
            needs_id[row] = True
        else:
            building[row] = current
    table.reject(needs_id, "id", _NO_ID)
    return building


def _write_lowest(buildings: Table, field: Field, lowest: Floats) -> None:
    """Give each building the lower of its own value and its storeys' lowest, and warn if they differ."""
    has_lowest = ~np.isnan(lowest)
    if not has_lowest.any():
        return
    own = column(buildings, field.key)
    for row in np.flatnonzero(has_lowest & ~np.isnan(own) & (own != lowest)).tolist():
        message = _DIFFERS.format(name=field.label, own=own[row], lowest=lowest[row])
        buildings.findings.warn(message, buildings.place(row, field.key))
    buildings.values[field.key] = np.fmin(own, lowest)
    buildings.filled[field.key] = buildings.given(field.key) | has_lowest


def low_in_strength(storeys: Storeys, buildings: Table) -> Mask:
    """True for the buildings whose Is meets its criterion, but whose CTU·SD does not."""
    zone = numbers(buildings, "zone_factor", 1.0)
    brittle = storeys.lowest("ctu_sd", len(buildings)) < CRITERIA[CTU_SD] * zone
    return np.asarray(brittle & (column(buildings, "is_value") >= CRITERIA[IS_VALUE] * zone))


def storey_results(storeys: Storeys, buildings: Table) -> ResultTable:
    """Return the user's rows, marked where they are below their criteria and where they govern."""
    table, building = storeys
    zone = numbers(buildings, "zone_factor", 1.0)[building]
    below = np.zeros(len(table), dtype=bool)
    for field, criterion in CRITERIA.items():
        scale = 1.0 if field is QU_QUN else zone
        below |= table[field.key] < np.round(criterion * scale, 9)
    is_value = column(buildings, "is_value")[building]
    qu_qun = column(buildings, "qu_qun")[building]
    governs = np.where(np.isnan(is_value), table["qu_qun"] == qu_qun, table["is_value"] == is_value)
    columns: dict[Field, Column] = {
        sites.ID: buildings.ids[building],
        **{field: table[field.key] for field in (STOREY, DIRECTION, *FIGURES)},
        BELOW_CRITERION: below.astype(float),
        GOVERNS: governs.astype(float),
    }
    return ResultTable("storeys", STOREY_TABLE.title, columns, _NOTE)
