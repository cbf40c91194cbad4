"""The warnings that come with a table of hazard or fragility curves, as `running.handed_on` writes them."""

from __future__ import annotations

import ast
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from pathlib import PureWindowsPath

from eqres_xl.spec.curves import CURVES, HAZARD
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.sites import WARNINGS
from eqres_xl.spec.text import Text, Words, say
from eqres_xl.tables.table import Table

_HANDED_ON = (HAZARD.key, CURVES.key)
_MAX_CELLS = 10  # different cells that are repeated as warnings
_MAX_LENGTH = 3000  # characters
_CARRIED = Text(
    'The table "{title}" ({origin}) comes with this warning: {warning}',
    "「{title}」の表（{origin}）には次の注意事項が付いています: {warning}",
)
_MORE = Text(
    "{n:,} more are in its warnings column.",
    "ほか {n:,} 件は、その表の「注意事項」列にあります。",
)


@lru_cache(maxsize=64)
def with_warnings_column(spec: TableSpec) -> TableSpec:
    """Add the warnings column to a table that may have one. It is not declared, as templates omit it."""
    if spec.key not in _HANDED_ON or WARNINGS.key in spec.by_key:
        return spec
    return replace(spec, fields=(*spec.fields, WARNINGS))


def carried_words(table: Table | None) -> list[Words]:
    """Return what the table's warnings column says, in the language that it was saved in."""
    if table is None or table.spec.key not in _HANDED_ON or not table.has(WARNINGS.key):
        return []
    distinct = dict.fromkeys(table[WARNINGS.key].tolist())
    cells = list(filter(None, map(_as_one_text, distinct)))
    quoted: list[Words] = [_shortened(cell) for cell in cells[:_MAX_CELLS]]
    if len(cells) > _MAX_CELLS:
        quoted.append(_MORE.format(n=len(cells) - _MAX_CELLS))
    return quoted


def carried_warnings(table: Table) -> list[Text]:
    """Return the table's warnings as this run repeats them. They name the file without its folder."""
    origin = Text(*(PureWindowsPath(say(table.grid.file, lang)).name or "-" for lang in ("en", "ja")))
    title = table.spec.title
    return [_CARRIED.format(title=title, origin=origin, warning=words) for words in carried_words(table)]


def _as_one_text(cell: str) -> str:
    """A data frame holds a row's warnings as a list, which reaches the reader as Python prints it."""
    if cell.startswith(("[", "(")) and len(cell) <= _MAX_LENGTH * _MAX_CELLS:
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            items = ast.literal_eval(cell)
            if isinstance(items, list | tuple):
                return " / ".join(items)
    return cell


def _shortened(cell: str) -> str:
    if len(cell) <= _MAX_LENGTH:
        return cell
    return cell[:_MAX_LENGTH] + "…"
