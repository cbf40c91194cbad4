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
# They record what the other columns met as those were computed, so they are read last.
_ACCOUNTS = ("assumed_constants", "warnings")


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
    """These columns, in this order."""
    found = {field: columns[field] for field in sorted(fields, key=lambda field: field.key in _ACCOUNTS)}
    return {field: found[field] for field in fields}


def split_names(text: str, known: Iterable[Field]) -> list[str]:
    """Names stand between commas, or on lines of their own. A heading, such as "PML, beta", can hold one."""
    headings = {_plain(name) for field in known for name in (*field.label, *field.heading)}
    names: list[str] = []
    for line in text.splitlines():
        names += [line] if _plain(line) in headings else re.split("[,;、，；]", line)
    return [name.strip() for name in names if name.strip()]


def named_fields(known: Iterable[Field], names: Sequence[str], place: Place) -> list[Field]:
    """By key, label or heading, in either language. Raises InputError for a name that is none of these."""
    fields = list(known)
    by_name = {field.key: field for field in fields}
    if all(name in by_name for name in names):
        return [by_name[name] for name in names]
    by_name = {_plain(name): field for field in fields for name in (*field.label, *field.heading)}
    by_name |= {_plain(field.key): field for field in fields}
    for name in names:
        if _plain(name) not in by_name:
            keys = ", ".join(field.key for field in fields)
            raise InputError([Problem(_NO_SUCH_COLUMN.format(name=name, keys=keys), place)])
    return [by_name[_plain(name)] for name in names]


def _plain(name: str) -> str:
    return "".join(unicodedata.normalize("NFKC", name).casefold().split())
