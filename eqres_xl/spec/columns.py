"""Result columns that are computed when they are first read, and the option that chooses among them."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column
from eqres_xl.spec.text import Text

COLUMNS = Field(
    "columns",
    Text("Result columns", "出力する列"),
    "text",
    help=Text(
        "The columns of the main table to compute and write, by key or heading, such as id,pml_ratio. Blank "
        "gives all.",
        "計算して出力する主表の列を、キーまたは見出しで指定します（例: id,PML率）。空欄ならすべての列。",
    ),
)
_NO_SUCH_COLUMN = Text(
    'The result has no column "{name}". Choose from: {keys}.',
    "結果に「{name}」という列はありません。次から選んでください: {keys}。",
)
# Computing the other columns adds to these two, so they are read last.
_READ_LAST = ("assumed_constants", "warnings")


class LazyColumns(Mapping[Field, Column]):
    """A column may be given as a function, which is called once, when the column is first read."""

    def __init__(self, columns: Mapping[Field, Column | Callable[[], Column]]) -> None:
        self.recipes: dict[Field, Any] = dict(columns)

    def __getitem__(self, field: Field) -> Column:
        if callable(self.recipes[field]):
            self.recipes[field] = self.recipes[field]()
        column: Column = self.recipes[field]
        return column

    def __contains__(self, field: object) -> bool:
        return field in self.recipes

    def __iter__(self) -> Iterator[Field]:
        return iter(self.recipes)

    def __len__(self) -> int:
        return len(self.recipes)


def computed(columns: Mapping[Field, Column], fields: Sequence[Field]) -> dict[Field, Column]:
    """Compute these columns, and return them in the order given."""
    computing_order = sorted(fields, key=lambda field: field.key in _READ_LAST)
    values = {field: columns[field] for field in computing_order}
    return {field: values[field] for field in fields}


def split_names(text: str, fields: Iterable[Field]) -> list[str]:
    """Split a list of column names at commas and line breaks.

    A line that is one whole name, such as "PML, beta", is not split.
    """
    if not text:
        return []
    by_name = _by_name(list(fields))
    names: list[str] = []
    for line in text.splitlines():
        if _normalised(line) in by_name:
            names.append(line)
        else:
            names += re.split("[,;、，；]", line)
    return [name.strip() for name in names if name.strip()]


def named_fields(fields: Iterable[Field], names: Sequence[str], place: Place) -> list[Field]:
    """Return the field that each name stands for. A name that stands for none raises InputError."""
    by_key = {field.key: field for field in fields}
    if all(name in by_key for name in names):
        return [by_key[name] for name in names]
    by_name = _by_name(list(by_key.values()))
    for name in names:
        if _normalised(name) not in by_name:
            message = _NO_SUCH_COLUMN.format(name=name, keys=", ".join(by_key))
            raise InputError([Problem(message, place)])
    return [by_name[_normalised(name)] for name in names]


def _by_name(fields: Sequence[Field]) -> dict[str, Field]:
    """Index the fields by every name that they answer to. A key outranks a label, and a label an alias.

    A label that has been reworded stays among the aliases, so that formulas that give it keep working.
    """
    by_name = {}
    for field in fields:
        for alias in field.aliases:
            by_name[_normalised(alias)] = field
            if field.unit:
                by_name[_normalised(f"{alias} ({field.unit.label.en})")] = field
    for field in fields:
        for label in (*field.label, *field.heading):
            by_name[_normalised(label)] = field
    for field in fields:
        by_name[_normalised(field.key)] = field
    return by_name


def _normalised(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
