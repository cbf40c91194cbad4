"""Turning our formulas into their stored values, in the XML of a workbook that Excel has saved.

Only the parts that name the add-in are edited, so charts, pictures and all else stay exactly as they were.
"""

from __future__ import annotations

import io
import posixpath
import re
import zipfile
from collections.abc import Collection
from dataclasses import dataclass, field
from html import escape, unescape
from urllib.parse import unquote

from openpyxl.utils import absolute_coordinate
from openpyxl.worksheet.cell_range import CellRange

from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Text

from ..functions import all_functions

_WORKBOOK = "xl/workbook.xml"
_RELATIONS = "xl/_rels/workbook.xml.rels"
_TYPES = "[Content_Types].xml"
_CALCULATION_ORDER = "xl/calcChain.xml"  # lists the formula cells. Excel rebuilds it where it is missing.
_ADDIN_FILE = re.compile(r"eqres-xl\.xlam$", re.IGNORECASE)

_CELL = re.compile(r"<c\b([^>]*)(?<!/)>(.*?)</c>", re.DOTALL)
_CELL_FORMULA = re.compile(r"<f\b([^>]*?)(?:/>|>([^<]*)</f>)")
_DEFINED_NAME = re.compile(r"<definedName\b([^>]*)(?<!/)>([^<]*)</definedName>")
_TABLE_FORMULA = re.compile(r"<(calculatedColumnFormula|totalsRowFormula)\b[^>]*(?<!/)>([^<]*)</\1>")
# Every element that holds a formula: in cells, names, charts, tables, conditional formats and validation.
_ANY_FORMULA = re.compile(
    r"(<(?:\w+:)?(?:f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula)(?:\s[^>]*)?(?<!/)>)"
    r"([^<]+)"
)
_STRING = r'"[^"]*"'
_QUOTED_SHEET = r"'(?:[^']|'')*'"
_SPILL = re.compile(rf"_xlfn\.ANCHORARRAY\((?:({_QUOTED_SHEET}|[^'!()]+)!)?([$A-Z\d]+)\)")
_LINK_NUMBER = re.compile(rf"{_STRING}|(?<![\w\[\]])\[(\d+)\]")  # but not a table's column, as in Fund[2025]

_NO_VALUE = Text(
    'Cell {cell} of the sheet "{sheet}" has not been calculated. Press F9, and try again.',
    "シート「{sheet}」のセル {cell} が計算されていません。F9 キーを押してから、やり直してください。",
)
_STILL_NEEDED = Text(
    'A chart, conditional format or validation rule in "{place}" uses an EQRES_ function, and cannot be '
    "turned into a value. Put that formula in a cell, have the rule refer to the cell, and try again.",
    "「{place}」のグラフ・条件付き書式・入力規則が EQRES_ 関数を使っているため、値に変換できません。"
    "その数式をセルに移し、セルを参照する形に変えてから、やり直してください。",
)


@dataclass
class Frozen:
    """A workbook that needs no add-in, and what its sender should know of it."""

    content: bytes = b""
    formulas: int = 0  # turned into values
    errors: list[str] = field(default_factory=list)  # the cells among them that show an error
    hidden_sheets: list[str] = field(default_factory=list)
    other_links: int = 0  # to workbooks of the user's
    is_calculated_by_hand: bool = False
    has_macros: bool = False


def is_workbook(data: bytes) -> bool:
    """False for .xls, .xlsb, CSV, and a workbook that is encrypted."""
    if not zipfile.is_zipfile(io.BytesIO(data)):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return _WORKBOOK in archive.namelist()


def freeze(data: bytes) -> Frozen:
    """Return this .xlsx or .xlsm file with values in place of our formulas, and no link to the add-in.

    Raises InputError if such a formula has no stored value, or stands where no value can.
    """
    package = _Package(data)
    frozen = Frozen()
    sheets = package.sheets()
    ours = _OurFormulas()
    _drop_names(package, ours)
    spills: dict[tuple[str, str], str] = {}  # each spill's range, by its sheet and first cell
    for title, part in sheets.items():
        sheet = _Sheet(title, ours, frozen)
        package[part] = _CELL.sub(sheet.freeze_cell, package[part])
        spills |= {(title, first): area.coord for first, area in sheet.spills.items()}

    links = package.links()
    dropped = [number for number, part in enumerate(links, 1) if package.leads_to_addin(part)]
    titles = {part: title for title, part in sheets.items()}
    for part in package.with_formulas():
        xml = _without_table_formulas(package[part], ours)
        package[part] = _rewritten(xml, titles.get(part, part), ours, spills, dropped)
    for number in dropped:
        package.remove(links[number - 1])
    package.remove(_CALCULATION_ORDER)

    frozen.hidden_sheets = package.hidden_sheets()
    frozen.other_links = len(links) - len(dropped)
    frozen.is_calculated_by_hand = 'calcMode="manual"' in package[_WORKBOOK]
    frozen.has_macros = "macroEnabled.main" in package[_TYPES]
    frozen.content = package.to_bytes()
    return frozen


class _OurFormulas:
    """Recognises the formulas that call one of our functions, directly or through a defined name."""

    def __init__(self) -> None:
        self._words = set(all_functions())

    def add_name(self, name: str) -> None:
        self._words.add(name.upper())

    def include(self, formula: str) -> bool:
        """Return whether this formula, as the XML holds it, is one of ours."""
        code = re.sub(rf"{_STRING}|{_QUOTED_SHEET}|\[[^\[\]]*\]", " ", unescape(formula))
        words = re.findall(r"[\w.\\]+(?![\w.\\!])", code)  # a word before ! is a sheet
        return any(word.upper().removeprefix("_XLUDF.") in self._words for word in words)


def _drop_names(package: _Package, ours: _OurFormulas) -> None:
    """Remove the defined names that call our functions. One can use another, so repeat until none is left."""

    def keep_or_drop(match: re.Match[str]) -> str:
        attributes, formula = match.groups()
        if not ours.include(formula):
            return match[0]
        ours.add_name(_attribute(attributes, "name"))
        return ""

    while True:
        xml = _DEFINED_NAME.sub(keep_or_drop, package[_WORKBOOK])
        if xml == package[_WORKBOOK]:
            return
        package[_WORKBOOK] = xml.replace("<definedNames></definedNames>", "")


def _without_table_formulas(xml: str, ours: _OurFormulas) -> str:
    """Remove those of our formulas that an Excel table keeps for its columns and totals."""

    def keep_or_drop(match: re.Match[str]) -> str:
        return "" if ours.include(match[2]) else match[0]

    return _TABLE_FORMULA.sub(keep_or_drop, xml)


class _Sheet:
    """Freezes a sheet's cells in order, so it meets a shared or spilled formula before its other cells."""

    def __init__(self, title: str, ours: _OurFormulas, frozen: Frozen) -> None:
        self.title = title
        self.ours = ours
        self.frozen = frozen
        self.shared: set[str] = set()  # the numbers of our formulas that were filled down or across
        self.spills: dict[str, CellRange] = {}  # by first cell

    def freeze_cell(self, cell: re.Match[str]) -> str:
        """Return a cell's XML: as a value if its formula is ours, and otherwise unchanged."""
        attributes, content = cell.groups()
        formula = _CELL_FORMULA.search(content)
        if formula is None:
            return cell[0]
        formula_attributes, formula_text = formula.groups()
        address = _attribute(attributes, "r")
        kind = _attribute(formula_attributes, "t")
        if formula_text:
            is_ours = self.ours.include(formula_text)
        elif kind == "shared":
            is_ours = _attribute(formula_attributes, "si") in self.shared
        else:  # an empty element, which marks a cell that a formula spills into
            is_ours = any(area.issuperset(CellRange(address)) for area in self.spills.values())
        if not is_ours:
            return cell[0]

        if kind == "shared":
            self.shared.add(_attribute(formula_attributes, "si"))
        if kind == "array":
            self.spills[address] = CellRange(_attribute(formula_attributes, "ref"))
        if formula_text or kind == "shared":
            self.frozen.formulas += 1
        return self._as_value(address, attributes, content)

    def _as_value(self, address: str, attributes: str, content: str) -> str:
        kind = _attribute(attributes, "t")
        value = re.search(r"<v\b[^>]*(?<!/)>([^<]+)</v>", content)
        attributes = re.sub(r'\scm="\d+"', "", attributes)  # which marks a formula that spills
        if kind == "str":
            attributes = attributes.replace('t="str"', 't="inlineStr"')
            text = value[1] if value else ""
            return f'<c{attributes}><is><t xml:space="preserve">{text}</t></is></c>'
        if value is None:
            raise InputError(_NO_VALUE.format(sheet=self.title, cell=address))
        if kind == "e":
            self.frozen.errors.append(f"{self.title}!{address}")
        return f"<c{attributes}>{value[0]}</c>"


def _rewritten(
    xml: str, place: str, ours: _OurFormulas, spills: dict[tuple[str, str], str], dropped: Collection[int]
) -> str:
    """Return a part's XML, with its remaining formulas adjusted to the frozen spills and the dropped links.

    `place` is its sheet's title, if it is a sheet.
    """

    def fixed_range(match: re.Match[str]) -> str:
        """A1# means nothing once A1 holds no formula."""
        sheet = re.sub("^'|'$", "", match[1] or place).replace("''", "'")
        area = spills.get((sheet, match[2].replace("$", "")))
        if area is None:
            return match[0]
        if match[1]:
            return f"{match[1]}!{absolute_coordinate(area)}"
        return absolute_coordinate(area)

    def renumbered(match: re.Match[str]) -> str:
        """Formulas name another workbook by its place in the list of links."""
        if match[1] is None:
            return match[0]
        number = int(match[1])
        if number in dropped:
            raise InputError(_STILL_NEEDED.format(place=place))
        return f"[{number - sum(other < number for other in dropped)}]"

    def rewrite(match: re.Match[str]) -> str:
        if ours.include(match[2]):
            raise InputError(_STILL_NEEDED.format(place=place))
        old = unescape(match[2])
        new = _LINK_NUMBER.sub(renumbered, _SPILL.sub(fixed_range, old))
        if new == old:
            return match[0]
        return match[1] + escape(new, quote=False)

    return _ANY_FORMULA.sub(rewrite, xml)


def _attribute(tag: str, name: str) -> str:
    match = re.search(rf'(?:^|\s)(?:\w+:)?{name}="([^"]*)"', tag)
    return unescape(match[1]) if match else ""


class _Package:
    """The parts of a workbook's zip. Indexing gives a part's XML as text."""

    def __init__(self, data: bytes) -> None:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._parts = {name: archive.read(name) for name in archive.namelist()}

    def __getitem__(self, part: str) -> str:
        return self._parts[part].decode()

    def __setitem__(self, part: str, xml: str) -> None:
        self._parts[part] = xml.encode()

    def _related(self) -> dict[str, str]:
        """The parts that the workbook refers to, by the relationship's id."""
        related = {}
        for tag in re.findall(r"<Relationship\b[^>]*>", self[_RELATIONS]):
            related[_attribute(tag, "Id")] = posixpath.join("/xl", _attribute(tag, "Target")).lstrip("/")
        return related

    def sheets(self) -> dict[str, str]:
        """Each sheet's part, by its title."""
        related = self._related()
        tags = re.findall(r"<sheet\b[^>]*>", self[_WORKBOOK])
        return {_attribute(tag, "name"): related[_attribute(tag, "id")] for tag in tags}

    def hidden_sheets(self) -> list[str]:
        tags = re.findall(r'<sheet\b[^>]*\bstate="(?:hidden|veryHidden)"[^>]*>', self[_WORKBOOK])
        return [_attribute(tag, "name") for tag in tags]

    def links(self) -> list[str]:
        """The part of each link to another file, in the order by which formulas number them from 1."""
        related = self._related()
        tags = re.findall(r"<externalReference\b[^>]*>", self[_WORKBOOK])
        return [related[_attribute(tag, "id")] for tag in tags]

    def leads_to_addin(self, link: str) -> bool:
        relations = self._parts.get(_relations_of(link), b"").decode()
        targets = re.findall(r'\bTarget="([^"]*)"', relations)
        return any(_ADDIN_FILE.search(unquote(target)) for target in targets)

    def with_formulas(self) -> list[str]:
        """The parts that can hold formulas."""
        holders = re.compile(r"xl/(workbook|(worksheets|charts|tables)/[^/]+)\.xml")
        return [part for part in self._parts if holders.fullmatch(part)]

    def remove(self, part: str) -> None:
        """Remove a part that the workbook refers to, with every mention of it."""
        self._parts.pop(part, None)
        self._parts.pop(_relations_of(part), None)
        self[_TYPES] = re.sub(rf'<Override\b[^>]*"/{re.escape(part)}"[^>]*/>', "", self[_TYPES])
        for key, target in self._related().items():
            if target == part:
                self[_RELATIONS] = re.sub(rf'<Relationship\b[^>]*\bId="{key}"[^>]*/>', "", self[_RELATIONS])
                workbook = re.sub(rf'<externalReference\b[^>]*:id="{key}"[^>]*/>', "", self[_WORKBOOK])
                self[_WORKBOOK] = workbook.replace("<externalReferences></externalReferences>", "")

    def to_bytes(self) -> bytes:
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, content in self._parts.items():
                archive.writestr(name, content)
        return file.getvalue()


def _relations_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"
