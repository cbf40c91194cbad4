"""Look-ups for the rows of a table, and what a row is told when one gives nothing.

A look-up that failed, and may yet succeed, is a fault of its rows. Where a service has nothing for a place,
the row goes on with the built-in figure and a warning.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from eqres_xl.compute import Mask
from eqres_xl.hazard.japan.territory import in_japan
from eqres_xl.hazard.mesh import mesh_codes
from eqres_xl.inputs.online import messages as say
from eqres_xl.inputs.online.lookups import Lookups, Outcomes
from eqres_xl.inputs.online.replies import Curve, LookupFailed
from eqres_xl.places.addresses import Match

if TYPE_CHECKING:
    from eqres_xl.inputs.sites.places import Places


def place_at_towns(places: Places, lookups: Lookups, matches: Mapping[int, Match]) -> None:
    """Move rows from their municipalities to their towns."""
    addresses = {row: places.table["address"][row] for row, match in matches.items() if match.rest}
    outcomes = lookups.towns({address: matches[row] for row, address in addresses.items()})
    for row, town in _values(places, "town", addresses, outcomes).items():
        places.lat[row], places.lon[row], places.located_by[row] = town.lat, town.lon, "town"
        places.matched_address[row] += town.name
    if lookups.towns_requested:
        places.warning_marks.add(_mask(places, matches.keys() - addresses.keys()), say.LACKING["town"])


def fetch_ground(places: Places, lookups: Lookups, needed: Mask) -> None:
    """Every row with a fine position gets its landform, and those `needed` their amplification too."""
    meshes = _meshes(places, np.isin(places.located_by, ("given", "town")), digits=10)
    outcomes = lookups.grounds(dict.fromkeys(meshes.values()))
    water = []
    for row, ground in _values(places, "ground", meshes, outcomes, needed).items():
        places.landform[row] = ground.landform
        if needed[row] and ground.amplification:
            places.amplification[row], places.ground_source[row] = ground.amplification, "online"
        elif needed[row]:
            water.append(row)
    places.warning_marks.add(_mask(places, water), say.LACKING["ground"])


def fetch_curves(places: Places, lookups: Lookups, rows: Mask) -> dict[int, Curve]:
    meshes = _meshes(places, rows, digits=8)
    return _values(places, "curve", meshes, lookups.curves(dict.fromkeys(meshes.values())))


def _meshes(places: Places, rows: Mask, digits: int) -> dict[int, str]:
    """Nothing is asked for a row with a fault in its place, or one outside Japan."""
    sound = rows & (places.located_by != "") & ~places.table.faulty.get("address", np.False_)
    sound[sound] = in_japan(places.lat[sound], places.lon[sound])
    codes = mesh_codes(places.lat[sound], places.lon[sound], digits)
    return dict(zip(np.flatnonzero(sound).tolist(), map(str, codes.tolist()), strict=True))


def _values(
    places: Places, kind: str, keys: Mapping[int, str], outcomes: Outcomes, needed: Mask | None = None
) -> dict[int, Any]:
    """What each row got. The others are told why they got nothing."""
    values, reasons, empty, unasked = {}, {}, [], []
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
    needed = np.ones(len(places), dtype=bool) if needed is None else needed
    places.table.reject(
        _mask(places, reasons) & needed,
        None,
        lambda row: say.FAILED.format(what=say.WHAT[kind], reason=reasons[row]),
    )
    places.warning_marks.add(_mask(places, empty) & needed, say.LACKING[kind])
    places.warning_marks.add(_mask(places, unasked) & needed, say.NOT_STORED.format(what=say.WHAT[kind]))
    places.warning_marks.add(_mask(places, [*reasons, *empty]) & ~needed, say.NO_LANDFORM)
    return values


def _mask(places: Places, rows: Any) -> Mask:
    mask = np.zeros(len(places), dtype=bool)
    mask[list(rows)] = True
    return mask
