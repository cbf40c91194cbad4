"""The liquefaction finding of each building, and the figures of its boring logs, for results and reports."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.jobs.buildings.columns import repeated
from eqres_xl.jobs.ground import columns, results
from eqres_xl.jobs.places import Places
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground import LIQUEFACTION
from eqres_xl.spec.report import Column
from eqres_xl.spec.text import Words, join

if TYPE_CHECKING:
    from eqres_xl.jobs.ground.sites import SiteBorings

_PLS = tuple(results.at_pga(results.PL, pga) for pga in columns.PGA.default)
_NUMBERS = (results.BORING_AVS30, results.BUILT_IN_AMPLIFICATION, results.GROUND_PERIOD, *_PLS)


class SiteFinding(NamedTuple):
    """What a report says of one building's ground."""

    liquefaction: Words  # the user's own words, or else the finding from the logs; "" with neither
    is_own: bool
    # Each of its `studies` has a soil column (`ground.figures`), tables (`ground.tables`) and a printed
    # chapter (`ground.pages.log_blocks`).
    borings: SiteBorings | None


def site_finding(places: Places, row: int) -> SiteFinding:
    table, borings = places.table, places.borings.get(row)
    if table.given(LIQUEFACTION.key)[row]:
        return SiteFinding(table[LIQUEFACTION.key][row], True, borings)
    return SiteFinding(borings.finding if borings else "", False, borings)


def finding_columns(places: Places) -> dict[Field, Column]:
    """The period and the PLs are those of the log that governs the finding."""
    size, typed = len(places), places.table.given(LIQUEFACTION.key)
    found: dict[Field, NDArray[Any]] = {
        results.SITE_FINDING: repeated("", size),
        results.BORINGS: repeated("", size),
    }
    found |= {field: repeated(math.nan, size) for field in _NUMBERS}
    if not places.borings and not typed.any():
        return {**found}
    found = {field: column.copy() for field, column in found.items()}
    for row in {*places.borings, *np.flatnonzero(typed).tolist()}:
        found[results.SITE_FINDING][row] = site_finding(places, row).liquefaction
    for row, borings in places.borings.items():
        worst = borings.governing
        found[results.BORINGS][row] = join(study.log.label for study in borings.studies)
        found[results.BORING_AVS30][row] = borings.avs30
        found[results.BUILT_IN_AMPLIFICATION][row] = borings.built_in
        found[results.GROUND_PERIOD][row] = worst.period.seconds if worst.period else math.nan
        for field, level in zip(_PLS, worst.liquefaction, strict=False):
            found[field][row] = level.pl
    return {**found}
