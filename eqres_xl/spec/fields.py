"""How a column, option or result is declared. Readers, templates, help and reference pages derive from it."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from eqres_xl.spec.text import BLANK, Text
from eqres_xl.spec.units import Unit

Kind = Literal[
    "number",  # float; NaN when blank
    "integer",  # a whole float; NaN when blank
    "ratio",  # a fraction, read from "5%" or under a "(%)" header too, and shown as a percentage
    "year",  # a Western year as a float, read from era names and dates too
    "text",  # str; "" when blank
    "choice",  # the key of one of `choices`; "" when blank
    "flag",  # 1.0 or 0.0; NaN when blank. As an option, a bool
    "numbers",  # a tuple of floats, written "100,475"; () when blank
    "raw",  # the cell as it is, for a job's own parser; None when blank
]
# The kinds of cell that may say more than a value: see `tables.remarks`.
CellStyle = Literal["index", "structure", "storeys", "isolation", "year", "date", "code"]


@dataclass(frozen=True)
class Choice:
    key: str
    label: Text
    aliases: tuple[str, ...] = ()


@dataclass(frozen=True)
class Naming:
    """How a column's header may differ from the field's names.

    The strings are regular expressions. They are matched against the header in lower case, without spaces or
    punctuation.
    """

    # How several columns that are parts of the field become one value.
    combine: Literal["lowest", "sum", "join"] | None = None
    parts: str = ""  # words beside the name that mark one part, such as X方向
    alone: str = ""  # the names of parts that stand by themselves, such as 昇降機
    fillers: str = ""  # words beside the name that change nothing, such as 現状
    unlike: str = ""  # words that make the column something else, such as 目標
    total_of: tuple[str, ...] = ()  # the keys of the columns beside which a bare 合計 is this field
    cells: CellStyle | None = None  # what its cells may hold beside the value
    loosely: str = ""  # further names, which give way to any other column for the field
    levels: tuple[str, ...] = ()  # rising levels, such as of diagnosis; the column of the highest is used
    # Ledgers have such a column for purposes of their own. What cannot be read in it is blank, with a
    # warning, unless the header is the field's key or the user has named the column.
    lenient: bool = False


@dataclass(frozen=True, eq=False)
class Field:
    """One column, option or result. A header may be the key, either label, or an alias."""

    key: str
    label: Text
    kind: Kind = "number"
    unit: Unit | None = None
    help: Text = BLANK
    aliases: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()
    minimum: float = -math.inf
    maximum: float = math.inf
    positive: bool = False
    required: bool = False
    default: Any = None
    digits: int | None = None  # decimals shown (of the percentage, for a ratio); None is 4 significant digits
    naming: Naming = Naming()

    @cached_property
    def choice_labels(self) -> dict[str, Text]:
        """The label of each choice, by its key."""
        return {choice.key: choice.label for choice in self.choices}

    @cached_property
    def heading(self) -> Text:
        """The label with its unit, as a table shows it. The reader accepts it as a header."""
        if self.unit is None:
            return self.label
        return Text("{label} ({unit})", "{label}（{unit}）").format(label=self.label, unit=self.unit.label)


@dataclass(frozen=True, eq=False)
class TableSpec:
    """One kind of input table. `title` also names its sheet in a template."""

    key: str
    title: Text
    fields: tuple[Field, ...]
    help: Text = BLANK
    unique: str | None = None  # the key of a column whose values must not repeat
    max_rows: int = 1_000_000

    @cached_property
    def by_key(self) -> dict[str, Field]:
        return {field.key: field for field in self.fields}

    def __getitem__(self, key: str) -> Field:
        return self.by_key[key]
