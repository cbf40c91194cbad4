"""A saved workbook, read as far as printing needs it."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from functools import cache
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.differential import DifferentialStyle
from openpyxl.utils.cell import range_boundaries, range_to_tuple
from openpyxl.worksheet.worksheet import Worksheet
from python_calamine import CalamineWorkbook

from eqres_xl.reports.pdf.number_formats import COMPARISONS

_TEST = re.compile(rf"(NOT\()?([\w$]+)(?:({'|'.join(COMPARISONS)})([-.\d]+))?\)?")
_ADDRESS = re.compile(r"\$[A-Z]+\$\d+")


class StoredWorkbook:
    """The sheets that print are those with a print area."""

    def __init__(self, data: bytes) -> None:
        reader = _PrintedSheetsReader(io.BytesIO(data), data_only=True)
        reader.read()
        self._book: Any = reader.wb
        self.title: str = self._book.properties.title or ""
        self.printed: list[Worksheet] = [sheet for sheet in self._book if sheet.print_area]
        values = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self._rows = cache(lambda sheet: values.get_sheet_by_name(sheet).to_python(skip_empty_area=False))

    def conditional_styles(self, sheet: Worksheet) -> dict[tuple[int, int], list[DifferentialStyle]]:
        """The conditional formats in force at each (row, column), the weakest first."""
        found: dict[tuple[int, int], list[DifferentialStyle]] = {}
        formats: Any = sheet.conditional_formatting
        rules = [(rule, group.sqref) for group in formats for rule in group.rules]
        for rule, ranges in sorted(rules, key=lambda pair: -pair[0].priority):
            if self._holds(sheet, rule.formula[0]):
                for cell in (cell for cells in ranges for cell in cells.cells):
                    found.setdefault(cell, []).append(rule.dxf)
        return found

    def _holds(self, sheet: Worksheet, formula: str) -> bool:
        """A printed sheet keeps to conditions on one name or fixed cell: x, NOT(x), or x against a number."""
        test = _TEST.fullmatch(formula)
        if not test:
            raise ValueError(f"the PDF cannot evaluate the conditional format {formula}")
        negated, operand, comparison, limit = test.groups()
        if _ADDRESS.fullmatch(operand):
            title, (column, row, *_) = sheet.title, range_boundaries(operand)
        else:
            title, (column, row, *_) = range_to_tuple(self._book.defined_names[operand].attr_text)
        value = self._rows(title.replace("''", "'"))[row - 1][column - 1]
        if comparison:
            value = isinstance(value, int | float) and COMPARISONS[comparison](value, float(limit))
        return bool(value) != bool(negated)


class _PrintedSheetsReader(ExcelReader):
    """Leaves the other sheets empty: reading the workings would take seconds."""

    def read_worksheets(self) -> None:
        parser: Any = self.parser
        listed, names = list(parser.find_sheets()), parser.defined_names.by_sheet()

        def printed_sheets() -> Iterator[Any]:
            for index, (sheet, part) in enumerate(listed):
                if "_xlnm.Print_Area" in names.get(index, {}):
                    yield sheet, part
                else:
                    self.wb.create_sheet(sheet.name)  # names are bound to sheets by position

        parser.find_sheets = printed_sheets
        super().read_worksheets()
