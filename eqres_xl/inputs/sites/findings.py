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

_PL_FIELDS = tuple(results.at_pga(results.PL, pga) for pga in columns.PGA.default)
_NUMBERS = (results.BORING_AVS30, results.BUILT_IN_AMPLIFICATION, results.GROUND_PERIOD, *_PL_FIELDS)
_LISTED_KEYS = (
    *("id", "name", "boring", "ground_source", "boring_avs30", "amplification", "amplification_built_in"),
    *("ground_period", *(field.key for field in _PL_FIELDS), "liquefaction"),
)
_PRINTED_KEYS = ("id", "name", "amplification", "amplification_built_in", "liquefaction")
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
    # Each of its `studies` has a soil column (`inputs.borings.figures`) and tables (`inputs.borings.tables`).
    borings: SiteBorings | None


def site_finding(places: Places, row: int) -> SiteFinding:
    """Return one building's liquefaction finding. The user's own words win over the logs'."""
    table = places.table
    borings = places.borings.get(row)
    if table.given(LIQUEFACTION.key)[row]:
        return SiteFinding(table[LIQUEFACTION.key][row], True, borings)
    return SiteFinding(borings.finding if borings else "", False, borings)


def finding_columns(places: Places) -> dict[Field, Column]:
    """Return the result columns of each building's finding and boring logs.

    The ground period and the PLs are those of the log that governs the finding.
    """
    size = len(places)
    typed = places.table.given(LIQUEFACTION.key)
    by_field: dict[Field, NDArray[Any]] = {
        results.SITE_FINDING: repeated("", size),
        results.BORINGS: repeated("", size),
    }
    by_field |= {field: repeated(math.nan, size) for field in _NUMBERS}
    if not places.borings and not typed.any():
        return dict(by_field)
    by_field = {field: column.copy() for field, column in by_field.items()}
    for row in {*places.borings, *np.flatnonzero(typed).tolist()}:
        by_field[results.SITE_FINDING][row] = site_finding(places, row).liquefaction
    for row, borings in places.borings.items():
        worst = borings.governing
        by_field[results.BORINGS][row] = join(study.log.label for study in borings.studies)
        by_field[results.BORING_AVS30][row] = borings.avs30
        by_field[results.BUILT_IN_AMPLIFICATION][row] = borings.built_in
        by_field[results.GROUND_PERIOD][row] = worst.period.seconds if worst.period else math.nan
        for field, level in zip(_PL_FIELDS, worst.liquefaction, strict=False):
            by_field[field][row] = level.pl
    return dict(by_field)


def finding_tables(buildings: ResultTable) -> list[ResultTable]:
    """Return a table of the buildings that have a finding, or no table if none has.

    `buildings` is a table of results that has the `finding_columns`.
    """
    rows = np.flatnonzero(np.asarray(buildings[LIQUEFACTION.key], dtype=object) != "").tolist()
    if not rows:
        return []
    table = excerpt(buildings, _LISTED_KEYS, rows)
    return [replace(table, key="ground", title=_TITLE, note=NOT_IN_PML)]


def finding_blocks(buildings: ResultTable) -> Iterator[Block]:
    """Yield the chapter on ground and liquefaction, for a printed report on several buildings."""
    for table in finding_tables(buildings):
        rows = range(min(len(table), MOST_IN_APPENDIX))
        printed = excerpt(table, _PRINTED_KEYS, rows)
        yield Heading(_TITLE)
        yield Listing(replace(printed, note=NOT_IN_PML))


def finding_headline(buildings: ResultTable) -> list[Words | ResultTable]:
    """Return the first few findings, each with its ground, as lines for the console."""
    lines: list[Words | ResultTable] = []
    for table in finding_tables(buildings):
        for row in table.records()[:_MOST_ON_CONSOLE]:
            line = _finding_line(row)
            if len(buildings) > 1:
                line = _NAMED.format(id=row["id"], words=line)
            lines.append(line)
        if len(table) > _MOST_ON_CONSOLE:
            lines.append(_MORE.format(n=len(table) - _MOST_ON_CONSOLE))
        lines.append(NOT_IN_PML)
    return lines


def _finding_line(row: Mapping[str, Any]) -> Text:
    sentences = []
    if row.get(sites.GROUND_SOURCE.key) == "boring":
        sentences.append(_ground_sentence(row))
    finding = row[LIQUEFACTION.key]
    if isinstance(finding, Text):
        sentences.append(finding)
    else:  # the user's own words
        sentences.append(_OWN.format(finding=finding))
    return join(sentences, SENTENCES)


def _ground_sentence(row: Mapping[str, Any]) -> Text:
    """Describe the ground of a row of results that takes its ground from its boring logs."""
    built_in = row.get(results.BUILT_IN_AMPLIFICATION.key, math.nan)
    beside = BLANK if math.isnan(built_in) else _BESIDE.format(factor=built_in)
    return _GROUND.format(avs30=row[results.BORING_AVS30.key], factor=row["amplification"], beside=beside)
