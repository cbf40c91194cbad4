"""What a table's cells show, taken together, of how its numbers are written."""

from __future__ import annotations

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from eqres_xl.spec.text import Text
from eqres_xl.tables.cells import NUMERIC_KINDS
from eqres_xl.tables.columns import Parsed
from eqres_xl.tables.names import Column
from eqres_xl.tables.numbers import decimal_mark
from eqres_xl.tables.scales import cost_keys
from eqres_xl.tables.spelling import clean, quoted
from eqres_xl.tables.table import Table

Cells = dict[int, NDArray[Any]]  # by the column's index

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
    numeric = (c.index for c in columns if c.field.kind in NUMERIC_KINDS and c.field.kind != "year")
    texts = [cell for index in numeric for cell in raw[index].tolist() if cell]
    with_comma = [text for text in texts if "," in text]
    if not with_comma:
        return False
    mark = decimal_mark({*with_comma, *(text for text in texts if "." in text)})
    if not mark and table.grid.separator == ";" and re.search(r"\d,\d", with_comma[0]):
        table.findings.warn(_COMMA_UNCLEAR.format(cell=quoted(with_comma[0])), table.place())
    return mark == ","


def check_cell_units(table: Table, columns: list[Column], raw: Cells, read: dict[int, Parsed]) -> None:
    """Beside 8億円, a bare 8 is hardly million yen. `columns` are those of money with no unit stated."""
    example, bare_costs = "", []
    for column in columns:
        cells, parsed = raw[column.index], read[column.index]
        words = [] if parsed.bare else [cell for cell in cells.tolist() if type(cell) is str]
        written = "".join(words)
        other = ""
        if _OTHER_UNIT.search(clean(written)):  # One search of all the cells is quicker than one of each.
            other = next((word for word in words if _OTHER_UNIT.search(clean(word))), "")
        is_cost = column.field.key in cost_keys(table.spec)
        if other:
            rows = np.flatnonzero(parsed.values > 0).tolist()
            bare = [row for row in rows if re.fullmatch(r"[\d.,\s]+", clean(str(cells[row])))]
            parsed.errors.update(dict.fromkeys(bare, _UNIT_MISSING.format(cell=quoted(other))))
            if is_cost:
                example = other
        elif is_cost and "円" not in written and (parsed.values > 0).any():
            bare_costs.append(column)
    if example and bare_costs:
        place = table.place(None, column=bare_costs[0])
        table.findings.warn(_UNIT_ELSEWHERE.format(cell=quoted(example)), place)
