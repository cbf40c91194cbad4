"""Results as people see them: labels for keys, one language, and numbers with a format."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeGuard

import numpy as np

from eqres_xl.reports.rounding import (
    LEAST_PML,
    UNDER_LEAST,
    days_decimals,
    money_decimals,
    pml_format,
    rounded,
)
from eqres_xl.spec import units
from eqres_xl.spec.constants import Assumption, Constant
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import Column, ResultTable
from eqres_xl.spec.text import BLANK, Lang, Text, say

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
        """The number format that writes them so in Excel."""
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
        suffix = ""
        if self.percent:
            value = 100 * value
            suffix = "%"
        text = rounded(value, self.decimals) + suffix
        if not self.grouped:
            text = text.replace(",", "")
        return text


def unit_label(item: Field | Constant | Assumption) -> Text:
    """Return the unit's label, which is blank where there is no unit."""
    return item.unit.label if item.unit else BLANK


def is_numeric(field: Field) -> bool:
    return field.kind in _NUMERIC_KINDS


def is_number_array(column: Column) -> TypeGuard[np.ndarray]:
    return isinstance(column, np.ndarray) and column.ndim == 1 and column.dtype.kind in "fiu"


def is_pml_ratio(field: Field) -> bool:
    return field.kind == "ratio" and "pml_ratio" in field.key and field.key != "target_pml_ratio"


def report_field(field: Field, values: Column) -> Field:
    """Return the field with the decimals that a report gives it.

    Money takes the decimals that a sentence would give its median value, and days those of their least.
    """
    if is_pml_ratio(field):
        return replace(field, digits=1)
    if field.unit is units.DAYS:
        return replace(field, digits=days_decimals(min(_sizes(values), default=0.0)))
    if field.unit in _MONEY:
        sizes = _sizes(values)
        if not sizes.size:
            return replace(field, digits=0)
        return replace(field, digits=money_decimals(float(np.median(sizes))))
    return field


def for_report(table: ResultTable) -> ResultTable:
    """Return the table with the decimals that a report gives each column."""
    columns = {report_field(field, column): column for field, column in table.columns.items()}
    return replace(table, columns=columns)


def notation(field: Field, values: Column = (), lang: Lang | None = None) -> Notation:
    """Choose how to write a column's numbers: with the field's own decimals, or else to suit the values."""
    percent = field.kind == "ratio"
    if field.kind in ("integer", "year"):
        return Notation(0, grouped=field.kind == "integer")
    if field.digits is not None:
        pml_in = lang if is_pml_ratio(field) else None
        return Notation(field.digits, percent, pml_in=pml_in)
    if not len(values):
        return Notation(2, percent)
    sizes = _sizes(values)
    if not sizes.size:
        return Notation(0, percent)
    if percent:
        sizes = sizes * 100
    return _fitted_notation(sizes, percent=percent)


def _fitted_notation(sizes: np.ndarray, *, percent: bool) -> Notation:
    """Give the largest of these positive numbers four figures, and the smallest two."""
    # These are powers of ten. The margin counts 0.9999999999999998 as 1, which is how it will be shown.
    largest = math.floor(math.log10(sizes.max()) + 1e-9)
    smallest = math.floor(math.log10(sizes.min()) + 1e-9)
    decimals = max(0, _SIGNIFICANT - 1 - largest, 1 - smallest)
    scientific_below = 2 if percent else 1
    if largest >= 15 or (decimals > _MOST_DECIMALS and largest < scientific_below):
        return Notation(_SIGNIFICANT - 1, scientific=True)
    if decimals > _MOST_DECIMALS:
        decimals = _SIGNIFICANT - 1
    while decimals and np.allclose(sizes, sizes.round(decimals - 1), rtol=1e-12, atol=0):
        decimals -= 1  # round figures, such as return periods, need no trailing zeros
    return Notation(decimals, percent)


def number_format(field: Field, values: Column = (), lang: Lang | None = None) -> str:
    """Return the Excel number format of a column. Leave out `values` for a cell that holds a formula."""
    if is_numeric(field):
        return notation(field, values, lang).excel
    return "@" if field.kind == "text" else "General"


def _sizes(values: Column) -> np.ndarray:
    """Return the absolute values of the column's finite numbers, without its zeros."""
    if not is_number_array(values):
        values = [value for value in values if isinstance(value, int | float | np.number)]
    sizes = np.abs(np.asarray(values, dtype=float))
    return sizes[np.isfinite(sizes) & (sizes > 0)]


def display_value(field: Field, value: Any, lang: Lang) -> Cell:
    """Return a value as people see it: a finite number, a string, or None for a blank."""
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
    """Return a row's warnings, or a list of numbers, as the text of one cell."""
    if all(isinstance(item, str | Text) for item in items):
        return " / ".join(say(item, lang) for item in items)
    texts = []
    for item in items:
        if isinstance(item, str | Text):
            texts.append(say(item, lang))
        else:
            texts.append(f"{item:.12g}")
    return ", ".join(texts)


def convert_column(column: Column, convert: Callable[[Any], Any]) -> list[Any]:
    """Convert every cell. A value that rows share, such as a list of the same warnings, is converted once."""
    values = column.tolist() if isinstance(column, np.ndarray) else list(column)
    identities = list(map(id, values))
    converted: dict[int, Any] = {}
    converted_lists: dict[tuple[int, ...], Any] = {}
    for identity, value in dict(zip(identities, values, strict=True)).items():
        if type(value) is not list:
            converted[identity] = convert(value)
            continue
        items = tuple(map(id, value))
        if items not in converted_lists:
            converted_lists[items] = convert(value)
        converted[identity] = converted_lists[items]
    return list(map(converted.__getitem__, identities))


def display_column(field: Field, column: Column, lang: Lang) -> list[Cell]:
    """Return `display_value` of each cell."""
    if not is_number_array(column) or field.kind == "flag":
        return convert_column(column, lambda value: display_value(field, value, lang))
    cells = column.tolist()
    for row in np.flatnonzero(~np.isfinite(column)).tolist():
        cells[row] = display_value(field, cells[row], lang)
    return list(cells)


def display_rows(table: ResultTable, lang: Lang) -> list[list[Cell]]:
    """Return a row of headings, and then the table's rows as people see them."""
    headings: list[Cell] = [field.heading(lang) for field in table.columns]
    columns = [display_column(field, column, lang) for field, column in table.columns.items()]
    return [headings, *map(list, zip(*columns, strict=True))]


def display_texts(field: Field, column: Column, lang: Lang) -> list[str]:
    """Return each cell of a column as text, with its numbers formatted."""
    write_number = notation(field, column, lang)
    texts = []
    for cell in display_column(field, column, lang):
        if cell is None:
            texts.append("")
        elif isinstance(cell, str):
            texts.append(cell)
        else:
            texts.append(write_number(cell))
    return texts


def setting_text(field: Field, value: Any, lang: Lang) -> str:
    """Return an option's value with every digit, as a user would type it."""
    cell = display_value(field, value, lang)
    if cell is None or isinstance(cell, str):
        return cell or ""
    if field.kind == "ratio":
        return f"{cell * 100:.12g}%"
    return f"{cell:.12g}"


def value_text(field: Field, value: Any) -> Text:
    """Return `setting_text` in both languages."""
    return Text(setting_text(field, value, "en"), setting_text(field, value, "ja"))
