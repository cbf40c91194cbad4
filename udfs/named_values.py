"""One range of names and values that stands for many arguments.

The names run down its first column or across its first row. Each takes the values beside or under it, as if
they had been given as an argument of that name.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from eqres_xl.spec.errors import Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import Text
from eqres_xl.tables.spelling import plain, quoted

from .arguments import ArgumentError
from .cells import ERRORS, Cells, ExcelError, Origin, is_blank
from .declare import Argument, Each, One, Table

Pair = tuple[Argument, Cells]

_HEADERS = {plain(word) for word in ("value", "values", "値", "入力値", "内容")}
_NO_VALUES = Text(
    "Give names down the first column with their values beside them, or across the first row with their "
    "values under them.",
    "1列目に項目名とその右に値、または1行目に項目名とその下に値を並べた範囲を指定してください。",
)
_UNKNOWN = Text(
    '"{name}" is not a name that this function takes. Choose from: {keys}.',
    "「{name}」はこの関数で指定できる項目ではありません。次から選んでください: {keys}。",
)
_NO_NAME = Text(
    "This value has no name. Give it one, or clear it.",
    "この値には項目名がありません。項目名を入力するか、値を消してください。",
)
_TWICE = Text(
    "{key} is given twice. Give it once, as an argument or in this range.",
    "{key} が2回指定されています。引数かこの範囲のどちらかで、1回だけ指定してください。",
)


@dataclass(frozen=True)
class NamedValues(Table):
    """An argument whose range gives further arguments by name."""

    fields: tuple[Field, ...] = ()  # the fields that can be named
    kind: type[Argument] = Each  # the kind of argument that each of `fields` becomes
    options: tuple[Field, ...] = ()  # further fields, which take one value for the whole call

    @cached_property
    def by_name(self) -> dict[str, Argument]:
        """The arguments, under the plain spelling of each of their names."""
        arguments = [self.kind(field, optional=True) for field in self.fields]
        arguments += [One(field, optional=True) for field in self.options]
        by_name = {}
        for argument in arguments:
            field = argument.field
            for name in (*field.aliases, *field.label, *field.heading, field.key):
                by_name[plain(name)] = argument
        return by_name


def expand(pairs: Sequence[Pair]) -> list[Pair]:
    """The arguments, with those that a range of names and values stands for added."""
    by_key = {argument.key: (argument, cells) for argument, cells in pairs}
    for argument, cells in pairs:
        if not isinstance(argument, NamedValues) or cells.blank:
            continue
        for named, values in _named_arguments(argument, cells):
            if named.key in by_key and not by_key[named.key][1].blank:
                raise ArgumentError(ExcelError.VALUE, Problem(_TWICE.format(key=named.key), values.place()))
            by_key[named.key] = (named, values)
    return list(by_key.values())


def _named_arguments(argument: NamedValues, cells: Cells) -> Iterator[Pair]:
    """Yield the argument and the cells of each name that has a value."""
    if min(cells.shape) == 1 and max(cells.shape) != 2:
        error = ERRORS.get(cells.rows[0][0], ExcelError.VALUE)
        raise ArgumentError(error, Problem(_NO_VALUES, cells.place()))
    for name, name_index, values in _entries(argument, cells):
        is_header = name_index == 0 and plain(str(values.rows[0][0])) in _HEADERS
        if values.blank or is_header:
            continue
        if is_blank(name):
            raise ArgumentError(ExcelError.VALUE, Problem(_NO_NAME, values.place()))
        named = argument.by_name.get(plain(str(name)))
        if named is None:
            keys = ", ".join(field.key for field in (*argument.fields, *argument.options))
            message = _UNKNOWN.format(name=quoted(name), keys=keys)
            raise ArgumentError(ExcelError.VALUE, Problem(message, cells.place(name_index)))
        yield named, Cells(values.rows, named.key, values.origin)


def _entries(argument: NamedValues, cells: Cells) -> Iterator[tuple[Any, int, Cells]]:
    """Yield each name, the index of its cell, and its values.

    The names are in the first column, unless the first row holds more of those that the argument takes.
    """
    height, width = cells.shape
    first_row = cells.rows[0]
    first_column = [row[0] for row in cells.rows]
    if height == 1 or (
        width > 1 and _count_names(argument, first_column) >= _count_names(argument, first_row)
    ):
        for row, name in enumerate(first_column):
            yield name, row * width, _beside(cells, row)
    else:
        for column, name in enumerate(first_row):
            yield name, column, _under(cells, column)


def _count_names(argument: NamedValues, names: Sequence[Any]) -> int:
    return sum(plain(str(name)) in argument.by_name for name in names)


def _beside(cells: Cells, row: int) -> Cells:
    return Cells([cells.rows[row][1:]], cells.key, _moved(cells.origin, row, 1))


def _under(cells: Cells, column: int) -> Cells:
    return Cells([[row[column]] for row in cells.rows[1:]], cells.key, _moved(cells.origin, 1, column))


def _moved(origin: Origin | None, down: int, across: int) -> Origin | None:
    if origin is None:
        return None
    return origin.moved(down, across)
