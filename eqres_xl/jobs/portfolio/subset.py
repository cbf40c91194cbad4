"""Some of a list's buildings, once the whole list has been checked, placed and fitted."""

from __future__ import annotations

from dataclasses import fields, replace
from typing import Any

import numpy as np

from eqres_xl.building.facts import ModelChoice
from eqres_xl.building.marks import Marks
from eqres_xl.building.tracing import TracedConstants
from eqres_xl.compute import Ints
from eqres_xl.inputs.buildings.design import Design
from eqres_xl.inputs.buildings.load import Buildings, Fit
from eqres_xl.inputs.sites.places import Places
from eqres_xl.spec.text import Text


def some_buildings(buildings: Buildings, rows: Ints) -> Buildings:
    """Return these rows of the buildings, in this order, with their fits and warnings."""
    models = {model: chosen[rows] for model, chosen in buildings.models.rows.items() if chosen[rows].any()}
    facts = replace(buildings.facts, **_arrays(buildings.facts, rows), models=ModelChoice(len(rows), models))
    return replace(
        buildings,
        table=buildings.table.take(rows),
        facts=facts,
        design=Design._make(column[rows] for column in buildings.design),
        storeys=None,
        has_retrofit=buildings.has_retrofit[rows],
        estimated_cost=buildings.estimated_cost[rows],
        amplification=buildings.amplification[rows],
        measure=buildings.measure[rows],
        strength=buildings.strength[rows],
        inventory=buildings.inventory.take(rows),
        retrofitted=buildings.retrofitted.take(rows),
        fit=Fit._make(column[rows] for column in buildings.fit),
        warning_marks=_some_warnings(buildings.warning_marks, rows),
        traced=TracedConstants(buildings.traced.constants, Marks(len(rows))),
    )


def some_places(places: Places, rows: Ints) -> Places:
    """Return these rows of the places, in this order, with their borings and warnings."""
    row_list = rows.tolist()
    return replace(
        places,
        **_arrays(places, rows),
        table=places.table.take(rows),
        municipality=[places.municipality[row] for row in row_list],
        warning_marks=_some_warnings(places.warning_marks, rows),
        borings={new: places.borings[row] for new, row in enumerate(row_list) if row in places.borings},
    )


def _arrays(record: Any, rows: Ints) -> dict[str, Any]:
    """Return these rows of each array in a dataclass, by the names of its fields."""
    values = {field.name: getattr(record, field.name) for field in fields(record)}
    return {name: value[rows] for name, value in values.items() if isinstance(value, np.ndarray)}


def _some_warnings(warning_marks: Marks[Text], rows: Ints) -> Marks[Text]:
    by_row = warning_marks.by_row()
    taken: Marks[Text] = Marks(len(rows))
    for new, row in enumerate(rows.tolist()):
        for warning in by_row[row]:
            taken.masks.setdefault(warning, np.zeros(len(rows), dtype=bool))[new] = True
    return taken
