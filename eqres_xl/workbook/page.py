"""A worksheet in one language, with short ways to write words, formulas, names and inputs."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from string import Formatter
from typing import Any, Literal

from openpyxl.cell.cell import Cell
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Alignment, Border, Font, PatternFill
from openpyxl.styles import Side as BorderSide
from openpyxl.styles.cell_style import StyleArray
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.hyperlink import Hyperlink
from openpyxl.worksheet.worksheet import Worksheet

from eqres_xl.reports import palette
from eqres_xl.reports.display import display_value, number_format
from eqres_xl.reports.xlsx import styles
from eqres_xl.reports.xlsx.charts import place
from eqres_xl.reports.xlsx.inputs import input_format, validate
from eqres_xl.reports.xlsx.styles import Style
from eqres_xl.spec.fields import Choice, Field
from eqres_xl.spec.text import Lang, Text, Words, say
from eqres_xl.workbook.formulas import BLANK, by_key, quoted

Side = Literal["left", "center", "right"]

# Number formats.
SMALL = "0.000E+00"
AMOUNT = "#,##0.00"
MOTION = "#,##0.0"
CHANCE = "0.000%"
FACTOR = "0.000"
PERCENT = "0.0%"
SHARE = "0.00%"
DASH = "–"
FLAG = f'0;;"{DASH}"'
# Excel plots text as 1, 2, 3 along the x axis, and as 0 on the y axis. So a missing value lies off the chart.
OFF_CHART = "-1"
PLOTTED = f'#,##0.0;"{DASH}"'
CHECK_INPUT = Text("Check input", "入力を確認")
_FADED = "98A2AE"
_UNIT_IN_BRACKETS = re.compile(r" ?([(（][^(（]+[)）])$")
# A year may be an era name, a choice its key and a piloti a number: there Excel asks instead of refusing.
_STRICT = ("number", "ratio")


def at(row: int, column: int, fixed: str = "") -> str:
    """Return a cell's address, such as B3. "r" in `fixed` puts a $ on the row, and "c" on the column."""
    column_mark = "$" if "c" in fixed else ""
    row_mark = "$" if "r" in fixed else ""
    return f"{column_mark}{get_column_letter(column)}{row_mark}{row}"


def block(row: int, column: int, rows: int = 1, columns: int = 1, fixed: str = "") -> str:
    """Return the address of a range, such as B3:C9, from its top left cell and its size."""
    first = at(row, column, fixed)
    last = at(row + rows - 1, column + columns - 1, fixed)
    return first if first == last else f"{first}:{last}"


@cache
def _alignment(side: Side, indent: int, wrapped: bool) -> Alignment:
    return Alignment(horizontal=side, vertical="center", indent=indent, wrap_text=wrapped)


@cache
def _font(lang: Lang, size: float, color: str, bold: bool) -> Font:
    return styles.font(lang, size, color, bold=bold)


class Page:
    """One sheet. Rows and columns count from 1, and `span` is a number of columns to merge."""

    # For words that a formula gives, whose length cannot be known in advance.
    SHRUNK = Alignment(horizontal="right", vertical="center", shrink_to_fit=True)
    SHRUNK_LEFT = Alignment(horizontal="left", vertical="center", shrink_to_fit=True)
    SHRUNK_CENTRED = Alignment(horizontal="center", vertical="center", shrink_to_fit=True)

    def __init__(self, sheet: Worksheet, lang: Lang) -> None:
        self.sheet = sheet
        self.lang = lang
        self._looks: dict[tuple[Style, str], StyleArray] = {}

    def start(self, title: Text, note: Words, widths: Sequence[float], span: int = 0) -> None:
        """Set the column widths, and write the title and what the sheet is for."""
        styles.set_widths(self.sheet, widths)
        self.text(1, 1, title, "title", span or len(widths))
        self.text(2, 1, note, "note", span or len(widths))

    def text(
        self,
        row: int,
        column: int,
        words: Words,
        style: Style = "cell",
        span: int = 1,
        side: Side | None = None,
        indent: int = 0,
    ) -> Cell:
        cell = styles.put_across(self.sheet, row, column, column + span - 1, say(words, self.lang), style)
        return self._aligned(cell, side, indent)

    def number(
        self, row: int, column: int, value: float, cell_format: str = "", style: Style = "cell"
    ) -> Cell:
        return styles.put(self.sheet, row, column, value, style, cell_format)

    def formula(
        self,
        row: int,
        column: int,
        formula: str,
        cell_format: str = "",
        style: Style = "cell",
        *,
        when: str = "",
        name: str = "",
        span: int = 1,
        side: Side | None = None,
        indent: int = 0,
    ) -> Cell:
        """Write a formula in this number format. It is blank unless the condition `when` holds."""
        cell = self._styled_cell(row, column, style, cell_format)
        styles.merge_across(cell, column + span - 1)
        cell.value = f"=IF({when},{formula},{BLANK})" if when else f"={formula}"
        if name:
            self.name(name, row, column)
        return self._aligned(cell, side, indent)

    def result(
        self, row: int, column: int, field: Field, name: str, formula: str, when: str, style: Style = "cell"
    ) -> Cell:
        """Write a result. It shows words while the input has an error, and a dash unless `when` holds."""
        if when != "ready":
            formula = f"IF({when},{formula},{quoted(DASH)})"
        formula = f"IF(ready,{formula},{self.say(CHECK_INPUT)})"
        cell = self.formula(row, column, formula, number_format(field), style, name=name)
        cell.alignment = self.SHRUNK
        return cell

    def section(self, row: int, words: Words, span: int, column: int = 1) -> None:
        self.text(row, column, words, "section", span)
        self.height(row, 24)

    def headers(self, row: int, labels: Iterable[Words], first: int = 1, style: Style = "header") -> None:
        for column, label in enumerate(labels, first):
            # A unit goes on a line of its own, where it would otherwise be broken in the middle.
            self.text(row, column, _UNIT_IN_BRACKETS.sub(r"\n\1", say(label, self.lang)), style)

    def inputs(
        self,
        row: int,
        column: int,
        field: Field,
        name: str,
        values: Sequence[Any],
        span: int = 1,
        *,
        drop_down: str = "",
    ) -> None:
        """Write a column of cells for the user to fill in, with the field's drop-down or range check.

        `drop_down` is a formula for the cells that a text field's drop-down offers.
        """
        for line, value in enumerate(values, row):
            displayed = display_value(field, value, self.lang)
            cell = styles.put(self.sheet, line, column, displayed, "input", input_format(field))
            cell.alignment = self.SHRUNK_LEFT if span > 1 else self.SHRUNK
            if span > 1:
                self.sheet.merge_cells(block(line, column, 1, span))
        self.name(name, row, column, len(values))
        if drop_down:
            field = replace(field, choices=(Choice(field.key, field.label),))
        cells = block(row, column, len(values))
        validate(self.sheet, cells, field, self.lang, strict=field.kind in _STRICT, source=drop_down)

    def link(self, row: int, column: int, words: Words, target: str, side: Side | None = None) -> Cell:
        """Write words that jump to a defined name, or to a cell given with its sheet."""
        cell = self.text(row, column, words, "link", side=side)
        cell.hyperlink = Hyperlink(ref=cell.coordinate, location=target)
        return cell

    def ref(self, row: int, column: int, rows: int = 1, columns: int = 1) -> str:
        """Return a range's fixed address with its sheet, for use on another sheet."""
        return f"'{self.sheet.title}'!{block(row, column, rows, columns, 'rc')}"

    def name(self, name: str, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        """Define a name for a cell or a range, throughout the workbook."""
        names = self.sheet.parent.defined_names
        assert name not in names, name
        names[name] = DefinedName(name, attr_text=self.ref(row, column, rows, columns))

    def say(self, words: Words, **formulas: str) -> str:
        """Return words as a formula, with each `{slot}` or `{slot:.1%}` filled by another formula."""
        if not formulas:
            return quoted(say(words, self.lang))
        pieces = []
        for literal, slot, slot_format, _ in Formatter().parse(say(words, self.lang)):
            if literal:
                pieces.append(quoted(literal))
            if slot and slot_format and slot_format.endswith("%"):
                pieces.append(f"TEXT({formulas[slot]},{quoted(format(0, slot_format))})")
            elif slot:
                pieces.append(formulas[slot])
        return "&".join(pieces)

    def label_of(self, field: Field, cell: str, otherwise: str = BLANK) -> str:
        """Return the formula that turns a cell's choice key into its label."""
        return by_key(cell, {choice.key: self.say(choice.label) for choice in field.choices}, otherwise)

    def alert(self, cells: str, condition: str) -> None:
        """Colour cells as a warning while the condition, written for the first of them, holds."""
        ink = Font(color="FF" + palette.WARNING_INK, bold=True)
        rule = FormulaRule([condition], font=ink, fill=styles.fill(palette.WARNING_FILL))
        self.sheet.conditional_formatting.add(cells, rule)

    def fade(self, cells: str, condition: str) -> None:
        """Grey the cells' text while the condition holds."""
        rule = FormulaRule([condition], font=Font(color="FF" + _FADED))
        self.sheet.conditional_formatting.add(cells, rule)

    def shade(self, cells: str, condition: str) -> None:
        """Highlight the cells while the condition holds."""
        rule = FormulaRule([condition], font=Font(bold=True), fill=styles.fill(palette.TINT))
        self.sheet.conditional_formatting.add(cells, rule)

    def fold_columns(self, first: int, last: int) -> None:
        """Fold columns of workings away, to open with the + above them."""
        for column in range(first, last + 1):
            dimension = self.sheet.column_dimensions[get_column_letter(column)]
            dimension.outlineLevel = 1
            dimension.hidden = True
        self.sheet.column_dimensions[get_column_letter(last + 1)].collapsed = True

    def fold_rows(self, first: int, last: int, *, closed: bool = True) -> None:
        """Fold rows away, to open with the + beside the row above them."""
        outline = self.sheet.sheet_properties.outlinePr
        assert outline is not None
        outline.summaryBelow = False
        self.sheet.sheet_format.outlineLevelRow = 1
        for row in range(first, last + 1):
            dimension = self.sheet.row_dimensions[row]
            dimension.outlineLevel = 1
            dimension.hidden = closed

    def repeat_header(self, row: int, freeze: bool = True) -> None:
        """Print this row on every page. With `freeze`, it also stays on the screen."""
        self.sheet.print_title_rows = f"{row}:{row}"
        if freeze:
            self.sheet.freeze_panes = at(row + 1, 1)

    def status(self, row: int, span: int, otherwise: str = BLANK, alert: str = "NOT(ready)") -> None:
        """Write a line that shows the input's first error, or the formula `otherwise` if there is none."""
        self.formula(row, 1, f"IF(ready,{otherwise},first_problem)", style="note", span=span)
        self.alert(at(row, 1), alert)
        self.height(row, 40)

    def box(self, row: int, column: int, rows: int, columns: int, fill: PatternFill) -> None:
        """Make a block of cells one panel, set off from its neighbours by a white line."""
        gap = BorderSide("thick", color="FF" + palette.WHITE)
        for line in range(row, row + rows):
            for offset in range(columns):
                cell = self.sheet.cell(line, column + offset)
                cell.fill = fill
                cell.border = Border(left=gap, right=gap)

    def chart(self, chart: Any, row: int, column: int, rows: int, columns: int) -> None:
        place(self.sheet, chart, block(row, column, rows, columns))

    def target(self, name: str) -> str:
        """Return the cells behind a defined name, for charts, which cannot take the name itself."""
        return str(self.sheet.parent.defined_names[name].attr_text)

    def height(self, row: int, points: float) -> None:
        self.sheet.row_dimensions[row].height = points

    def resize(self, cell: Cell, size: float, color: str = palette.INK, bold: bool = False) -> Cell:
        cell.font = _font(self.lang, size, color, bold)
        return cell

    def _styled_cell(self, row: int, column: int, style: Style, cell_format: str) -> Cell:
        """Return a cell with this look. openpyxl is slow to find a style by name, so each is found once."""
        look = self._looks.get((style, cell_format))
        if look is None:
            cell = styles.put(self.sheet, row, column, None, style, cell_format)
            self._looks[style, cell_format] = StyleArray(cell._style)
        else:
            cell = self.sheet.cell(row, column)
            cell._style = StyleArray(look)
        return cell

    @staticmethod
    def _aligned(cell: Cell, side: Side | None, indent: int = 0) -> Cell:
        if side:
            cell.alignment = _alignment(side, indent, bool(cell.alignment.wrap_text))
        return cell
