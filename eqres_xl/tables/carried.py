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
_MOST = 10  # different cells
_LONGEST = 3000  # characters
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
    """The column is no part of the table's declaration, since a template has no use for it."""
    if spec.key not in _HANDED_ON or WARNINGS.key in spec.by_key:
        return spec
    return replace(spec, fields=(*spec.fields, WARNINGS))


def carried_words(table: Table | None) -> list[Words]:
    """What the table's warnings column says, in the language that it was saved in."""
    if table is None or table.spec.key not in _HANDED_ON or not table.has(WARNINGS.key):
        return []
    cells = [text for cell in dict.fromkeys(table[WARNINGS.key].tolist()) if (text := _unlisted(cell))]
    quoted: list[Words] = [_shortened(cell) for cell in cells[:_MOST]]
    if len(cells) > _MOST:
        quoted.append(_MORE.format(n=len(cells) - _MOST))
    return quoted


def carried_warnings(table: Table) -> list[Text]:
    """They name the file without its folder."""
    origin = Text(*(PureWindowsPath(say(table.grid.file, lang)).name or "-" for lang in ("en", "ja")))
    title = table.spec.title
    return [_CARRIED.format(title=title, origin=origin, warning=words) for words in carried_words(table)]


def _unlisted(cell: str) -> str:
    """A data frame holds a row's warnings as a list, which reaches the reader as Python prints it."""
    if cell.startswith(("[", "(")) and len(cell) <= _LONGEST * _MOST:
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            if isinstance(items := ast.literal_eval(cell), list | tuple):
                return " / ".join(items)
    return cell


def _shortened(cell: str) -> str:
    if len(cell) <= _LONGEST:
        return cell
    return cell[:_LONGEST] + "…"
