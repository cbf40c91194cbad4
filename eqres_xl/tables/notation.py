"""What a table's cells show, taken together, of how its numbers are written."""

from __future__ import annotations

import re

import numpy as np

from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import NUMERIC_KINDS
from eqres_xl.tables.columns import ParsedColumn
from eqres_xl.tables.names import Column
from eqres_xl.tables.numbers import decimal_mark
from eqres_xl.tables.packed import Cells
from eqres_xl.tables.scales import cost_keys
from eqres_xl.tables.spelling import clean, quoted
from eqres_xl.tables.table import Table

_OTHER_UNIT = re.compile(r"(?<!百)[万千億]|[\d,]円|[¥\\]|thousand|billion")
_COMMA_UNCLEAR = Text(
    'The comma in numbers such as "{cell}" is read as a thousands separator.',
    "「{cell}」などのカンマは、桁区切りとして読みました。",
)
_UNIT_MISSING = Text(
    'This number has no unit, but others in the column have, such as "{cell}". Give it one, or state the '
    "unit in the header.",
    "この列には「{cell}」のように単位付きのセルがありますが、この数値には単位がありません。"
    "単位を付けるか、見出しに単位を書いてください。",
)
_UNIT_ELSEWHERE = Text(
    'Numbers with no unit are read as million yen, although other costs are written like "{cell}".',
    "ほかの価格は「{cell}」のように書かれていますが、単位のない数値は百万円として読みました。",
)


def uses_decimal_comma(table: Table, columns: list[Column], raw: Cells) -> bool:
    """Only a text file can have decimal commas, and only if its own numbers show it."""
    if table.grid.separator in ("", ","):
        return False
    texts: list[str] = []
    for column in columns:
        if column.field.kind in NUMERIC_KINDS and column.field.kind != "year":
            texts += filter(None, raw[column.index].tolist())
    with_comma = [text for text in texts if "," in text]
    if not with_comma:
        return False
    mark = decimal_mark({*with_comma, *(text for text in texts if "." in text)})
    if not mark and table.grid.separator == ";" and re.search(r"\d,\d", with_comma[0]):
        table.findings.warn(_COMMA_UNCLEAR.format(cell=quoted(with_comma[0])), table.place())
    return mark == ","


def check_cell_units(
    table: Table, columns: list[Column], raw: Cells, parsed_columns: dict[int, ParsedColumn]
) -> None:
    """Report bare numbers among sums that have a unit: beside 8億円, a bare 8 is hardly million yen.

    `columns` are those of money with no unit stated. The errors are added to `parsed_columns`.
    """
    cost_with_unit = ""
    bare_costs = []
    for column in columns:
        cells = raw[column.index]
        parsed = parsed_columns[column.index]
        texts = []
        if not parsed.only_numbers:
            texts = [cell for cell in cells.tolist() if type(cell) is str]
        written = "".join(texts)
        example = ""
        if _OTHER_UNIT.search(clean(written)):  # One search of all the cells is quicker than one of each.
            example = next((text for text in texts if _OTHER_UNIT.search(clean(text))), "")
        is_cost = column.field.key in cost_keys(table.spec)
        if example:
            rows = np.flatnonzero(parsed.values > 0).tolist()
            bare = [row for row in rows if re.fullmatch(r"[\d.,\s]+", clean(str(cells[row])))]
            parsed.errors.update(dict.fromkeys(bare, _UNIT_MISSING.format(cell=quoted(example))))
            if is_cost:
                cost_with_unit = example
        elif is_cost and "円" not in written and (parsed.values > 0).any():
            bare_costs.append(column)
    if cost_with_unit and bare_costs:
        place = table.place(None, column=bare_costs[0])
        table.findings.warn(_UNIT_ELSEWHERE.format(cell=quoted(cost_with_unit)), place)
