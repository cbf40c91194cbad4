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

from .arguments import Fault
from .cells import ERRORS, Cells, ExcelError, is_blank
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
    fields: tuple[Field, ...] = ()  # what can be named
    kind: type[Argument] = Each  # as what each is read
    options: tuple[Field, ...] = ()  # what can be named too, with one value for the whole call

    @cached_property
    def by_name(self) -> dict[str, Argument]:
        arguments = [self.kind(field, optional=True) for field in self.fields]
        arguments += [One(field, optional=True) for field in self.options]
        return {
            plain(name): argument
            for argument in arguments
            for name in (
                *argument.field.aliases,
                *argument.field.label,
                *argument.field.heading,
                argument.key,
            )
        }


def expand(pairs: Sequence[Pair]) -> list[Pair]:
    """The arguments, with those that a range of names and values stands for added."""
    found = {argument.key: (argument, cells) for argument, cells in pairs}
    for argument, cells in pairs:
        if not isinstance(argument, NamedValues) or cells.blank:
            continue
        for named, values in _named(argument, cells):
            if named.key in found and not found[named.key][1].blank:
                raise Fault(ExcelError.VALUE, Problem(_TWICE.format(key=named.key), values.place()))
            found[named.key] = (named, values)
    return list(found.values())


def _named(argument: NamedValues, cells: Cells) -> Iterator[Pair]:
    """Those that have a value."""
    if min(cells.shape) == 1 and max(cells.shape) != 2:
        error = ERRORS.get(cells.rows[0][0], ExcelError.VALUE)
        raise Fault(error, Problem(_NO_VALUES, cells.place()))
    across, down = list(cells.rows[0]), [row[0] for row in cells.rows]
    by_row = len(down) == 1 or (len(across) > 1 and _known(argument, down) >= _known(argument, across))
    for index, name in enumerate(down if by_row else across):
        values = _beside(cells, index) if by_row else _under(cells, index)
        if values.blank or (index == 0 and plain(str(values.rows[0][0])) in _HEADERS):
            continue
        if is_blank(name):
            raise Fault(ExcelError.VALUE, Problem(_NO_NAME, values.place()))
        named = argument.by_name.get(plain(str(name)))
        if named is None:
            keys = ", ".join(field.key for field in (*argument.fields, *argument.options))
            place = cells.place(index * len(across) if by_row else index)
            raise Fault(ExcelError.VALUE, Problem(_UNKNOWN.format(name=quoted(name), keys=keys), place))
        yield named, Cells(values.rows, named.key, values.origin)


def _known(argument: NamedValues, names: Sequence[Any]) -> int:
    return sum(plain(str(name)) in argument.by_name for name in names)


def _beside(cells: Cells, row: int) -> Cells:
    origin = cells.origin and cells.origin._replace(
        row=cells.origin.row + row, column=cells.origin.column + 1
    )
    return Cells([cells.rows[row][1:]], cells.key, origin)


def _under(cells: Cells, column: int) -> Cells:
    origin = cells.origin and cells.origin._replace(
        row=cells.origin.row + 1, column=cells.origin.column + column
    )
    return Cells([[row[column]] for row in cells.rows[1:]], cells.key, origin)
