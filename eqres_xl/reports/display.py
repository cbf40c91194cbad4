"""Results as people see them: labels for keys, one language, and numbers with a format."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeGuard

import numpy as np

from eqres_xl.reports.rounding import LEAST_PML, UNDER_LEAST, money_decimals, pml_format, rounded
from eqres_xl.spec import units
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import Lang, Text, say

Cell = float | int | str | None

YES = Text("yes", "はい")
NO = Text("no", "いいえ")
_NUMERIC_KINDS = ("number", "integer", "ratio", "year")
_SIGNIFICANT = 4
_MOST_DECIMALS = 6
_MONEY = (units.MONEY, units.MONEY_PER_YEAR, units.MONEY_PER_DAY)


@dataclass(frozen=True)
class Notation:
    """How the numbers of one column are written, the same way in Excel and on the console."""

    decimals: int
    percent: bool = False
    scientific: bool = False
    grouped: bool = True
    pml_in: Lang | None = None  # the language in which to say that a PML is next to nothing

    @property
    def excel(self) -> str:
        fraction = "." + "0" * self.decimals if self.decimals else ""
        if self.scientific:
            return f"0{fraction}E+00"
        code = "#,##0" if self.grouped else "0"
        code += fraction
        if self.percent:
            code += "%"
        if self.pml_in:
            return pml_format(self.pml_in, code)
        return code

    def __call__(self, value: float) -> str:
        if self.scientific:
            return f"{value:.{self.decimals}E}"
        if self.pml_in and value < LEAST_PML:
            return UNDER_LEAST(self.pml_in)
        text = rounded(100 * value, self.decimals) + "%" if self.percent else rounded(value, self.decimals)
        return text if self.grouped else text.replace(",", "")


def is_numeric(field: Field) -> bool:
    return field.kind in _NUMERIC_KINDS


def is_number_array(column: Column) -> TypeGuard[np.ndarray]:
    return isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "fiu"


def is_pml_ratio(field: Field) -> bool:
    return field.kind == "ratio" and "pml_ratio" in field.key and field.key != "target_pml_ratio"


def report_field(field: Field, values: Column) -> Field:
    """The field with the digits that a report gives it. A column of money has those of its middle value."""
    if is_pml_ratio(field) or field.unit is units.DAYS:
        return replace(field, digits=1)
    if field.unit in _MONEY:
        sizes = _sizes(values)
        return replace(field, digits=money_decimals(float(np.median(sizes))) if sizes.size else 0)
    return field


def for_report(table: ResultTable) -> ResultTable:
    columns = {report_field(field, column): column for field, column in table.columns.items()}
    return replace(table, columns=columns)


def notation(field: Field, values: Column = (), lang: Lang | None = None) -> Notation:
    """The field's digits, or else enough to give its largest value four figures and its smallest two."""
    percent = field.kind == "ratio"
    if field.kind in ("integer", "year"):
        return Notation(0, grouped=field.kind == "integer")
    if field.digits is not None:
        return Notation(field.digits, percent, pml_in=lang if is_pml_ratio(field) else None)
    sizes = _sizes(values) * (100 if percent else 1)
    if not sizes.size:
        return Notation(0 if len(values) else 2, percent)
    # The margin counts 0.9999999999999998 as 1, which is how it will be shown.
    largest, smallest = (math.floor(math.log10(size) + 1e-9) for size in (sizes.max(), sizes.min()))
    decimals = max(0, _SIGNIFICANT - 1 - largest, 1 - smallest)
    if largest >= 15 or (decimals > _MOST_DECIMALS and largest < (2 if percent else 1)):
        return Notation(_SIGNIFICANT - 1, scientific=True)
    if decimals > _MOST_DECIMALS:
        decimals = _SIGNIFICANT - 1
    while decimals and np.allclose(sizes, sizes.round(decimals - 1), rtol=1e-12, atol=0):
        decimals -= 1  # round figures, such as return periods, need no trailing zeros
    return Notation(decimals, percent)


def number_format(field: Field, values: Column = (), lang: Lang | None = None) -> str:
    """The Excel number format of a column of results. Without `values`, of a cell that holds a formula."""
    if is_numeric(field):
        return notation(field, values, lang).excel
    return "@" if field.kind == "text" else "General"


def _sizes(values: Column) -> np.ndarray:
    if not is_number_array(values):
        values = [value for value in values if isinstance(value, int | float | np.number)]
    sizes = np.abs(np.asarray(values, dtype=float))
    return sizes[np.isfinite(sizes) & (sizes > 0)]


def display_value(field: Field, value: Any, lang: Lang) -> Cell:
    """A finite number, a string, or None for a blank."""
    if type(value) is str and not field.choices:
        return value or None
    if isinstance(value, np.generic | np.ndarray):
        value = value.tolist()
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, Text):
        return value(lang) or None
    if isinstance(value, list | tuple):
        return list_text(value, lang) or None
    if isinstance(value, bool) or (field.kind == "flag" and isinstance(value, int | float)):
        return (YES if value else NO)(lang)
    if isinstance(value, int | float):
        if math.isfinite(value):
            return value
        return "∞" if value > 0 else "-∞"
    labels = (choice.label(lang) for choice in field.choices if choice.key == value)
    return next(labels, str(value)) or None


def list_text(items: Sequence[Any], lang: Lang) -> str:
    """A row's warnings, or a list of numbers, in one cell."""
    if all(isinstance(item, str | Text) for item in items):
        return " / ".join(say(item, lang) for item in items)
    return ", ".join(say(item, lang) if isinstance(item, str | Text) else f"{item:.12g}" for item in items)


def convert_column(column: Column, convert: Callable[[Any], Any]) -> list[Any]:
    """Convert every cell; one that rows share, such as a list of the same warnings, only once."""
    values = column.tolist() if isinstance(column, np.ndarray) else list(column)
    identities = list(map(id, values))
    converted: dict[int, Any] = {}
    alike: dict[tuple[int, ...], Any] = {}
    for identity, value in dict(zip(identities, values, strict=True)).items():
        if type(value) is not list:
            converted[identity] = convert(value)
        elif (items := tuple(map(id, value))) in alike:
            converted[identity] = alike[items]
        else:
            converted[identity] = alike[items] = convert(value)
    return list(map(converted.__getitem__, identities))


def display_column(field: Field, column: Column, lang: Lang) -> list[Cell]:
    if not is_number_array(column) or field.kind == "flag":
        return convert_column(column, lambda value: display_value(field, value, lang))
    cells = column.tolist()
    for row in np.flatnonzero(~np.isfinite(column)).tolist():
        cells[row] = display_value(field, cells[row], lang)
    return list(cells)


def display_rows(table: ResultTable, lang: Lang, start: int = 0, stop: int | None = None) -> list[list[Cell]]:
    """Rows `start` to `stop` of a table, under a row of headings when `start` is 0."""
    columns = [display_column(field, column[start:stop], lang) for field, column in table.columns.items()]
    headings: list[list[Cell]] = [[field.heading(lang) for field in table.columns]] if start == 0 else []
    return headings + [list(row) for row in zip(*columns, strict=True)]


def display_texts(field: Field, column: Column, lang: Lang) -> list[str]:
    """A column as its cells read, numbers included."""
    write = notation(field, column, lang)
    return [
        "" if cell is None else cell if isinstance(cell, str) else write(cell)
        for cell in display_column(field, column, lang)
    ]


def setting_text(field: Field, value: Any, lang: Lang) -> str:
    """An option's value with every digit, as a user would type it."""
    cell = display_value(field, value, lang)
    if cell is None or isinstance(cell, str):
        return cell or ""
    return f"{cell * 100:.12g}%" if field.kind == "ratio" else f"{cell:.12g}"
