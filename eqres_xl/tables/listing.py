"""Rows of a table, named in a warning."""

from __future__ import annotations

from itertools import chain

from eqres_xl.spec.errors import row_ranges
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.spelling import quoted
from eqres_xl.tables.table import Table

_MAX_NAMED = 5
_NAMED = Text("{name} ({rows})", "{name}（{rows}）")
_MORE = Text("{n:,} more ({rows})", "ほか {n:,} 棟（{rows}）")


def warn_of_rows(table: Table, message: Text, rows: list[int]) -> None:
    """Warn of these rows, if there are any. `message` has a place {rows} for them."""
    if rows:
        listed = listed_rows(table, [[row] for row in rows])
        table.findings.warn_and_advise(message.format(rows=listed), table.place())


def listed_rows(table: Table, groups: list[list[int]]) -> Text:
    """Name each group of rows by the ID and name of its first, and by their numbers in the sheet."""
    labels = [key for key in ("id", "name") if table.has(key)]
    some_column = next(iter(table.columns))

    def numbers(rows: list[int]) -> Text:
        return row_ranges(table.place(row, some_column).row for row in rows)

    parts = []
    for rows in groups[:_MAX_NAMED]:
        name = quoted(" ".join(table[key][rows[0]] for key in labels))
        if name:
            parts.append(_NAMED.format(name=name, rows=numbers(rows)))
        else:
            parts.append(numbers(rows))
    rest = groups[_MAX_NAMED:]
    if rest:
        shown = list(chain.from_iterable(rest[:1000]))
        parts.append(_MORE.format(n=len(rest), rows=numbers(shown)))
    return join(parts, Text("; ", "、"))
