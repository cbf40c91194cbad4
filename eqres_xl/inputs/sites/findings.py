"""The liquefaction finding of each building, and the figures of its boring logs, for results and reports."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from eqres_xl.inputs.borings import columns, results
from eqres_xl.inputs.buildings.columns import repeated
from eqres_xl.inputs.sites.places import Places
from eqres_xl.reports.chapters import MOST_IN_APPENDIX, excerpt
from eqres_xl.spec import sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.ground import LIQUEFACTION, NOT_IN_PML
from eqres_xl.spec.pages import Block, Heading, Listing
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import BLANK, SENTENCES, Text, Words, join

if TYPE_CHECKING:
    from eqres_xl.inputs.borings.sites import SiteBorings

_PLS = tuple(results.at_pga(results.PL, pga) for pga in columns.PGA.default)
_NUMBERS = (results.BORING_AVS30, results.BUILT_IN_AMPLIFICATION, results.GROUND_PERIOD, *_PLS)
_LISTED = (
    *("id", "name", "boring", "ground_source", "boring_avs30", "amplification", "amplification_built_in"),
    *("ground_period", *(field.key for field in _PLS), "liquefaction"),
)
_MOST_ON_CONSOLE = 5

_TITLE = Text("Ground and liquefaction", "地盤と液状化")
_GROUND = Text(
    "By boring, AVS30 is {avs30:.0f} m/s and the amplification {factor:.2f}{beside}.",
    "ボーリングによる AVS30 は {avs30:.0f} m/s、地盤増幅率は {factor:.2f}{beside}。",
)
_BESIDE = Text(" (built-in: {factor:.2f})", "（内蔵値は {factor:.2f}）")
_OWN = Text("Liquefaction finding: {finding}", "液状化の所見: {finding}")
_NAMED = Text("[{id}] {words}", "［{id}］{words}")
_MORE = Text("--table ground lists {n:,} more.", "ほか {n:,} 棟は --table ground で表示します。")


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


def finding_tables(buildings: ResultTable) -> list[ResultTable]:
    """From a table of results that has `finding_columns`: its buildings that have a finding, if any do."""
    rows = np.flatnonzero(np.asarray(buildings[LIQUEFACTION.key], dtype=object) != "").tolist()
    if not rows:
        return []
    table = excerpt(buildings, _LISTED, rows)
    return [replace(table, key="ground", title=_TITLE, note=NOT_IN_PML)]


def finding_blocks(buildings: ResultTable) -> Iterator[Block]:
    """The chapter of a printed report on several buildings."""
    for table in finding_tables(buildings):
        rows = range(min(len(table), MOST_IN_APPENDIX))
        printed = excerpt(
            table, ("id", "name", "amplification", "amplification_built_in", "liquefaction"), rows
        )
        yield Heading(_TITLE)
        yield Listing(replace(printed, note=NOT_IN_PML))


def finding_headline(buildings: ResultTable) -> list[Words | ResultTable]:
    """For the console: the first few findings, each with its ground."""
    lines: list[Words | ResultTable] = []
    for table in finding_tables(buildings):
        for row in table.records()[:_MOST_ON_CONSOLE]:
            finding = row[LIQUEFACTION.key]
            sentences = [finding if isinstance(finding, Text) else _OWN.format(finding=finding)]
            if row.get(sites.GROUND_SOURCE.key) == "boring":
                sentences.insert(0, _ground_sentence(row))
            words = join(sentences, SENTENCES)
            lines.append(_NAMED.format(id=row["id"], words=words) if len(buildings) > 1 else words)
        if len(table) > _MOST_ON_CONSOLE:
            lines.append(_MORE.format(n=len(table) - _MOST_ON_CONSOLE))
        lines.append(NOT_IN_PML)
    return lines


def _ground_sentence(row: Mapping[str, Any]) -> Text:
    """Of a row of results whose ground is that of its logs."""
    built_in = row.get(results.BUILT_IN_AMPLIFICATION.key, math.nan)
    beside = BLANK if math.isnan(built_in) else _BESIDE.format(factor=built_in)
    return _GROUND.format(avs30=row[results.BORING_AVS30.key], factor=row["amplification"], beside=beside)
