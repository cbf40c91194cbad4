"""Which sheet of a workbook to read: the one that the user names, and never a form's sample by choice."""

from __future__ import annotations

import re
from dataclasses import replace

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text, join
from eqres_xl.tables.files import open_source
from eqres_xl.tables.grid import Book, Grid, Source
from eqres_xl.tables.headers import Header, texts
from eqres_xl.tables.spelling import clean, plain, quoted

_SAMPLE = r"(?:記入|記載|入力|作成|回答)(?:例|見本|サンプル)|見本(?!市)|サンプル|\b(?:samples?|examples?)\b"
_SAMPLE_NAME = re.compile(
    rf"{_SAMPLE}|(?:^|[(\[【_ ])例\d*(?:$|[)\]】])|(?:記入|記載|入力)(?:要領|方法)|書き方"
)
_SAMPLE_TITLE = re.compile(rf"(?:^|[(\[【<〈《 ])(?:{_SAMPLE})\d*(?:$|[)\]】>〉》])")
_NO_SUCH_SHEET = Text(
    'There is no sheet "{name}". The sheets are: {sheets}.',
    "シート「{name}」がありません。次のシートがあります: {sheets}。",
)
_NO_SHEETS = Text(
    'The sheet "{name}" is asked for, but this is no workbook and has no sheets. Leave out --sheet.',
    "シート「{name}」が指定されていますが、ブックではないためシートがありません。--sheet を外してください。",
)


def only_sheet(source: Source | list[Source], name: str) -> Book | list[Book]:
    """Return the workbook, or each of several, with the named sheet alone, or else raise InputError."""
    if isinstance(source, list):
        return [_only_sheet(open_source(each), name) for each in source]
    return _only_sheet(open_source(source), name)


def _only_sheet(book: Book, name: str) -> Book:
    names = [grid.sheet for grid in book.sheets if grid.sheet]
    if not names:
        raise InputError([Problem(_NO_SHEETS.format(name=quoted(name)), Place(book.file))])
    named = [grid for grid in book.sheets if grid.sheet == name]
    if not named:
        named = [grid for grid in book.sheets if plain(grid.sheet) == plain(name)]
    if len(named) != 1:
        message = _NO_SUCH_SHEET.format(name=quoted(name), sheets=join(names))
        raise InputError([Problem(message, Place(book.file))])
    return replace(book, sheets=named)


def is_sample(grid: Grid, header: Header) -> bool:
    """Whether the sheet's name or title says that it shows how to fill in a form."""
    if _SAMPLE_NAME.search(clean(grid.sheet).casefold()):
        return True
    for row in grid.rows[: header.top]:
        if any(_SAMPLE_TITLE.search(title.casefold()) for title in texts(row)):
            return True
    return False
