"""Another firm's PML in an owner's list: which column is one, and whether its numbers are percentages."""

from __future__ import annotations

import re

import numpy as np

from eqres_xl.spec.errors import Findings, Place
from eqres_xl.spec.text import Text
from eqres_xl.tables.grid import Percent
from eqres_xl.tables.headers import cell_text
from eqres_xl.tables.leftovers import Leftovers
from eqres_xl.tables.names import BY_KEY, LOOSE, Column, unit_size
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.spelling import plain, quoted
from eqres_xl.tables.table import Table

_KEY = "reported_pml_ratio"
_OUR_RESULTS = re.compile(
    r"[na]el(?:率|ratio)?(?:百万円|millionyen)?|pmlratio|pml(?:百万円|millionyen)|locatedby"
)
_BARE = re.compile(r"(?:約 ?)?(\d*\.?\d+) ?(?:\(?(?:[※*]|注) ?\d*\)?|程度)?")
_LARGEST_FRACTION = 0.3  # assumed: from here to 1, a bare number may as well be a small percentage

_TAKEN = Text(
    "This column is taken as another firm's PML. If it is an earlier result of EQRES-XL, leave it out: "
    '--read-as "{header}=ignore".',
    "この列は他社が評価した PML値として読みました。EQRES-XL の以前の結果であれば、"
    "「列の読み替え」（--read-as）に「{header}=無視」と指定してください。",
)
_NOT_TAKEN = Text(
    "This column is not used, since it may be a result of EQRES-XL or a sum of money. If it is another "
    'firm\'s PML as a percentage, head it "Reported PML (%)".',
    "この列は EQRES-XL の結果か金額の可能性があるため、使っていません。"
    "他社が評価した PML（百分率）であれば、見出しを「PML値（%）」にしてください。",
)
_AS_PERCENT = Text(
    "Numbers with no % sign are read as percentages: {cell} is {cell}%.",
    "% のない数値は百分率として読みました（{cell} は {cell}%）。",
)
_AS_FRACTION = Text(
    "Numbers with no % sign are read as fractions: {cell} is {percent:g}%. If it is {cell}%, add (%) to the "
    "header.",
    "% のない数値は比率として読みました（{cell} は {percent:g}%）。"
    "{cell}% の意味であれば、見出しに（%）を付けてください。",
)
_UNCLEAR = Text(
    "This column is not used: {cell} may be {cell}% or {percent:g}%. Write the % sign in each cell.",
    "{cell} が {cell}% か {percent:g}% か判断できないため、この列は使っていません。"
    "各セルに % を付けてください。",
)


def settle_reported_pml(table: Table, leftovers: Leftovers, cells: Cells) -> None:
    """Decide whether each column of PML is another firm's, and whether its bare numbers are percentages.

    This changes the header's columns in `leftovers`, and their `cells`. Under the field's own key, numbers
    are always fractions.
    """
    header, findings = leftovers.header, table.findings
    is_results = any(_OUR_RESULTS.fullmatch(plain(text)) for path in header.paths for text in path)
    for column in header.columns:
        if column.field.key != _KEY or column.rank == BY_KEY:
            continue
        place = table.grid.place(header.row, column.index, column.text)
        column_cells = cells[column.index].tolist()
        in_header = any(unit_size(note, column.field) for note in (*column.notes, *column.groups))
        in_cells = any(isinstance(cell, Percent) or re.search("[%％]", str(cell)) for cell in column_cells)
        if column.rank == LOOSE and (is_results or not (in_header or in_cells or "率" in column.text)):
            findings.warn_and_advise(_NOT_TAKEN, place)
            leftovers.set_aside(column.index, cells)
            continue
        if not in_header:
            _settle_bare_numbers(column, leftovers, cells, in_cells, findings, place)
        if column.rank == LOOSE and column.index in cells:
            findings.warn(_TAKEN.format(header=column.text), place)


def _settle_bare_numbers(
    column: Column,
    leftovers: Leftovers,
    cells: Cells,
    beside_percentages: bool,
    findings: Findings,
    place: Place,
) -> None:
    """Read the numbers with no % sign as percentages or as fractions, by the largest of them."""
    column_cells = cells[column.index].astype(object)
    bare = {}
    for row, cell in enumerate(column_cells.tolist()):
        number = _BARE.fullmatch(cell_text(cell))
        if number and not isinstance(cell, Percent):
            bare[row] = float(number[1])
    if not bare:
        return
    largest = max(bare.values())
    wording = {"cell": quoted(largest), "percent": 100 * largest}
    if largest > 100:  # sums of money, of which the small ones would pass for percentages
        findings.warn_and_advise(_NOT_TAKEN, place)
        leftovers.set_aside(column.index, cells)
    elif largest > 1 or (beside_percentages and largest > _LARGEST_FRACTION):
        column_cells[list(bare)] = np.array([f"{number:.15g}%" for number in bare.values()], dtype=object)
        cells[column.index] = column_cells
        findings.warn(_AS_PERCENT.format(**wording), place)
    elif largest > _LARGEST_FRACTION:
        findings.warn_and_advise(_UNCLEAR.format(**wording), place)
        leftovers.set_aside(column.index, cells)
    else:
        findings.warn(_AS_FRACTION.format(**wording), place)
