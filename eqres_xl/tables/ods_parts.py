"""What an .ods file holds beyond the values that calamine reads: error cells, styles and merged cells."""

from __future__ import annotations

import itertools
import zipfile
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from eqres_xl.tables import limits
from eqres_xl.tables.binary_parts import ERRORS, OTHER_ERROR
from eqres_xl.tables.formats import SheetExtras, Style, format_meaning
from eqres_xl.tables.grid import Position, Span

_MAX_COLUMNS = 1 << 14
_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style")


def ods_extras(archive: zipfile.ZipFile) -> list[SheetExtras]:
    """Return each sheet's extras, in the workbook's order."""
    styles = _Styles()
    if "styles.xml" in archive.namelist():
        for element in ElementTree.fromstring(archive.read("styles.xml")).iter():
            styles.add(element)
    sheets: list[_Sheet] = []
    with archive.open("content.xml") as content:
        for event, element in ElementTree.iterparse(content, ("start", "end")):
            tag = _tag(element)
            if event == "start":
                if tag == "table":
                    sheets.append(_Sheet(styles))
            elif not sheets:
                styles.add(element)
            elif tag == "table-column":
                sheets[-1].add_column(element)
            elif tag == "table-row":
                sheets[-1].add_row(element)
                element.clear()
    return [sheet.extras for sheet in sheets]


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _attribute(element: Element, name: str) -> str:
    return next((value for key, value in element.items() if key.endswith("}" + name)), "")


def _count(element: Element, name: str, default: int = 1) -> int:
    count = _attribute(element, name)
    return int(count) if count.isdecimal() else default


class _Styles:
    def __init__(self) -> None:
        self._numbers: dict[str, Element] = {}
        self._cells: dict[str, Element] = {}
        self._resolved: dict[str, Style] = {}

    def add(self, element: Element) -> None:
        if _tag(element) in _NUMBER_STYLES:
            self._numbers[_attribute(element, "name")] = element
        elif _tag(element) == "style":
            self._cells[_attribute(element, "name")] = element

    def get(self, name: str) -> Style:
        """Return a cell style. What it does not state, it takes from its parent."""
        if name in self._resolved or name not in self._cells:
            return self._resolved.get(name, Style(None, False))
        element = self._cells.pop(name)  # so that a circle of parents ends
        amend, struck = self.get(_attribute(element, "parent-style-name"))
        number_style = _attribute(element, "data-style-name")
        if number_style:
            amend = format_meaning(self._code(number_style))
        for font in element.iterfind("{*}text-properties"):
            line = _attribute(font, "text-line-through-style") or _attribute(font, "text-line-through-type")
            if line:
                struck = line != "none"
        self._resolved[name] = Style(amend, struck)
        return self._resolved[name]

    def _code(self, name: str) -> str:
        """Return a number style as a format code of Excel's."""
        if name not in self._numbers:
            return ""
        sections = []
        for rule in self._numbers[name].iterfind("{*}map"):
            condition = _attribute(rule, "condition").removeprefix("value()").replace("!=", "<>")
            applied = self._numbers.get(_attribute(rule, "apply-style-name"))
            if applied is not None:
                sections.append(f"[{condition}]{_section(applied)}")
        return ";".join([*sections, _section(self._numbers[name])])


def _section(style: Element) -> str:
    if _tag(style) == "percentage-style":
        return "0%"
    code = ""
    for part in style:
        if _tag(part) in ("text", "currency-symbol"):
            code += '"' + "".join(part.itertext()).replace('"', "") + '"'
        elif _tag(part) == "number":
            code += "0"
            for text in part.iterfind("{*}embedded-text"):
                if text.text == ".":
                    code += '"."' + "0" * min(_count(text, "position", 0), 20)
            code += "," * (_attribute(part, "display-factor").partition(".")[0].count("0") // 3)
    return code


def _error_text(cell: Element) -> str:
    text = ""
    for line in cell.iterfind("{*}p"):
        text += "".join(line.itertext())
    if text in ERRORS.values() or text.startswith("Err:"):
        return text
    return OTHER_ERROR


class _Sheet:
    """Collects a sheet's extras from its columns and rows, in the order of the file."""

    def __init__(self, styles: _Styles) -> None:
        self._merged: list[Span] = []
        self.extras = SheetExtras(merged=self._merged)
        self._styles = styles
        self._column_styles: list[str] = []
        self._row = 0

    def add_column(self, column: Element) -> None:
        repeats = min(_count(column, "number-columns-repeated"), _MAX_COLUMNS - len(self._column_styles))
        self._column_styles += [_attribute(column, "default-cell-style-name")] * repeats

    def add_row(self, row: Element) -> None:
        end = self._row + _count(row, "number-rows-repeated")
        rows = range(self._row, min(end, limits.MAX_LINES))
        column = 0
        for cell in row:
            repeats = _count(cell, "number-columns-repeated")
            if _attribute(cell, "value-type"):
                style = _attribute(cell, "style-name") or _attribute(row, "default-cell-style-name")
                for position in itertools.product(rows, range(column, min(column + repeats, _MAX_COLUMNS))):
                    self._add_cell(cell, position, style)
            column += repeats
        self._row = end

    def _add_cell(self, cell: Element, position: Position, style: str) -> None:
        row, column = position
        if not style and column < len(self._column_styles):
            style = self._column_styles[column]
        self.extras.add_style(position, self._styles.get(style))
        height = _count(cell, "number-rows-spanned")
        width = _count(cell, "number-columns-spanned")
        if height * width > 1:
            self._merged.append(Span(row, column, row + height - 1, column + width - 1))
        if any(name.endswith("}value-type") and value == "error" for name, value in cell.items()):
            self.extras.set_value(position, _error_text(cell))
        elif cell.find("{*}p/{*}span") is not None:
            self.extras.add_runs(position, self._runs(cell, position in self.extras.struck))

    def _runs(self, cell: Element, cell_is_struck: bool) -> list[tuple[str, bool]]:
        runs = []
        for line in cell.iterfind("{*}p"):
            runs.append((line.text or "", cell_is_struck))
            for span in line:
                style = self._styles.get(_attribute(span, "style-name"))
                runs.append(("".join(span.itertext()), style.struck))
                runs.append((span.tail or "", cell_is_struck))
            runs.append(("\n", False))
        return runs[:-1]
