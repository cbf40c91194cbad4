"""Look-ups for the rows of a table, and what a row is told when one gives nothing.

A look-up that failed, and may yet succeed, is an error in its rows. Where a service has nothing for a
place, the row goes on with the built-in figure and a warning.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from eqres_xl.compute import Mask
from eqres_xl.hazard.japan.territory import in_japan
from eqres_xl.hazard.mesh import mesh_codes
from eqres_xl.inputs.online import messages
from eqres_xl.inputs.online.lookups import Lookups, Outcomes
from eqres_xl.inputs.online.replies import Curve, LookupFailed
from eqres_xl.places.addresses import Match

if TYPE_CHECKING:
    from eqres_xl.inputs.sites.places import Places


def place_at_towns(places: Places, lookups: Lookups, matches: Mapping[int, Match]) -> None:
    """Move rows from their municipalities to their towns."""
    addresses = {row: places.table["address"][row] for row, match in matches.items() if match.rest}
    outcomes = lookups.towns({address: matches[row] for row, address in addresses.items()})
    for row, town in _values_by_row(places, "town", addresses, outcomes).items():
        places.lat[row] = town.lat
        places.lon[row] = town.lon
        places.located_by[row] = "town"
        places.matched_address[row] += town.name
    if lookups.towns_requested:
        places.warning_marks.add(
            places.table.mask(matches.keys() - addresses.keys()), messages.LACKING["town"]
        )


def fetch_ground(places: Places, lookups: Lookups, needed: Mask) -> None:
    """Give every row with a fine position its landform, and the `needed` rows their amplification too."""
    meshes = _meshes(places, np.isin(places.located_by, ("given", "town")), digits=10)
    outcomes = lookups.grounds(dict.fromkeys(meshes.values()))
    water = []
    for row, ground in _values_by_row(places, "ground", meshes, outcomes, needed).items():
        places.landform[row] = ground.landform
        if needed[row] and ground.amplification:
            places.amplification[row] = ground.amplification
            places.ground_source[row] = "online"
        elif needed[row]:
            water.append(row)
    places.warning_marks.add(places.table.mask(water), messages.LACKING["ground"])


def fetch_curves(places: Places, lookups: Lookups, rows: Mask) -> dict[int, Curve]:
    """Return J-SHIS's hazard curve for each of these rows that has one, by row."""
    meshes = _meshes(places, rows, digits=8)
    outcomes = lookups.curves(dict.fromkeys(meshes.values()))
    return _values_by_row(places, "curve", meshes, outcomes)


def _meshes(places: Places, rows: Mask, digits: int) -> dict[int, str]:
    """Return the rows' mesh codes. A row with an error in its place, or outside Japan, gets none."""
    usable = rows & (places.located_by != "") & ~places.table.has_error.get("address", np.False_)
    usable[usable] = in_japan(places.lat[usable], places.lon[usable])
    codes = mesh_codes(places.lat[usable], places.lon[usable], digits)
    return dict(zip(np.flatnonzero(usable).tolist(), map(str, codes.tolist()), strict=True))


def _values_by_row(
    places: Places, kind: str, keys: Mapping[int, str], outcomes: Outcomes, needed: Mask | None = None
) -> dict[int, Any]:
    """Return what was found for each row, and give the other rows an error or a warning.

    `keys` has each row's key among the outcomes. A row that is not `needed` lacks only its landform.
    """
    values = {}
    reasons = {}  # for which look-ups failed
    empty = []
    unasked = []
    for row, key in keys.items():
        outcome = outcomes.get(key)
        if outcome is None:
            unasked.append(row)
        elif isinstance(outcome, LookupFailed):
            reasons[row] = outcome.reason
        elif outcome.value is None:
            empty.append(row)
        else:
            values[row] = outcome.value
    if needed is None:
        needed = np.ones(len(places), dtype=bool)
    places.table.reject(
        places.table.mask(reasons) & needed,
        None,
        lambda row: messages.FAILED.format(what=messages.WHAT[kind], reason=reasons[row]),
    )
    places.warning_marks.add(places.table.mask(empty) & needed, messages.LACKING[kind])
    places.warning_marks.add(
        places.table.mask(unasked) & needed, messages.NOT_STORED.format(what=messages.WHAT[kind])
    )
    places.warning_marks.add(places.table.mask([*reasons, *empty]) & ~needed, messages.NO_LANDFORM)
    return values
