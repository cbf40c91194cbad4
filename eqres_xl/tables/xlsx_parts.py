"""What an .xlsx holds beyond its values: errors, formulas with no value, styles and defined names."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from eqres_xl.spec.errors import Place
from eqres_xl.tables import limits
from eqres_xl.tables.formats import BUILT_IN_FORMATS, SheetExtras, Style, format_meaning
from eqres_xl.tables.grid import NoValue

_ADDRESS = re.compile(rb'\br="([A-Z]{1,3}\d{1,7})"')
_VALUE = re.compile(rb"<v>([^<]*)</v>")
_BARE_FORMULA = re.compile(rb"<f\b[^>]*?(?:/>|>[^<]*</f>)\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_WIDE_CELL = re.compile(rb' r="([A-Z]{2,3})\d+"[^>/]*>')


class Parts(NamedTuple):
    names: dict[str, str]  # the formula of each defined name
    sheets: dict[str, SheetExtras]  # by the sheet's name


class _Styles(NamedTuple):
    cells: dict[bytes, Style]  # those that change what a cell means, by their number
    struck_rules: list[bytes]  # the numbers of the conditional formats that strike through


def cell_position(address: str) -> tuple[int, int]:
    """Return the row and column of an address such as B7, counted from 0."""
    letters = address.rstrip("0123456789")
    column = sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters)))
    return max(int(address[len(letters) :]), 1) - 1, column - 1


def linked_paths(archive: zipfile.ZipFile, relationships: str) -> dict[str | None, str]:
    """Return the path in the archive of each file that the workbook links to, by the link's ID."""
    links = ElementTree.fromstring(archive.read(relationships))
    return {link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/") for link in links}


def read_member(archive: zipfile.ZipFile, path: str, default: bytes = b"") -> bytes:
    """Return a file of the archive, or `default` if there is none."""
    if path in archive.namelist():
        return archive.read(path)
    return default


def read_parts(archive: zipfile.ZipFile, file: str) -> Parts:
    """Read the defined names and each sheet's extras. Raise InputError if the sheets span too many cells."""
    workbook = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    paths = linked_paths(archive, "xl/_rels/workbook.xml.rels")
    members = set(archive.namelist())
    styles = _read_styles(read_member(archive, "xl/styles.xml", b"<none/>"))
    texts = _struck_texts(read_member(archive, "xl/sharedStrings.xml"))
    sheets = {}
    cell_count = 0
    for sheet in workbook.iterfind("{*}sheets/{*}sheet"):
        name = sheet.get("name", "")
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        if paths.get(link) in members:
            xml = _without_prefix(archive.read(paths[link]))
            cell_count += _used_cells(xml)
            limits.check_size(limits.CELLS, cell_count, limits.MAX_CELLS, Place(file, name))
            sheets[name] = _extras(xml, styles, texts)
    names = {}
    for defined in workbook.iterfind("{*}definedNames/{*}definedName"):
        if "localSheetId" not in defined.attrib:
            names[defined.get("name", "")] = defined.text or ""
    return Parts(names, sheets)


def _without_prefix(xml: bytes) -> bytes:
    """Remove the namespace prefix that some programs write before every tag, as in <x:c>."""
    prefix = re.search(rb"<(\w+:)worksheet\b", xml[:1000])
    if not prefix:
        return xml
    return xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")


def _used_cells(xml: bytes) -> int:
    """Return an upper bound on the rectangle that the values span, all of which calamine would allocate."""
    last_value = max(xml.rfind(b"</v>"), xml.rfind(b"</is>"), xml.rfind(b"</f>"), xml.rfind(b' t="e"'))
    if last_value <= 0:
        return 0
    position, _ = _cell_at(xml, last_value)
    if not position:
        return 0
    columns = {cell_position(letters.decode() + "1")[1] + 1 for letters in set(_WIDE_CELL.findall(xml))}
    return (position[0] + 1) * max(columns, default=26)


def _cell_at(xml: bytes, offset: int) -> tuple[tuple[int, int] | None, bytes]:
    """Return the position and the opening tag of the cell whose XML holds this offset."""
    start = xml.rfind(b"<c ", max(offset - (1 << 17), 0), offset + 1)
    if start < 0:
        return None, b""
    tag = xml[start : xml.find(b">", start) + 1]
    address = _ADDRESS.search(tag)
    if not address:
        return None, tag
    return cell_position(address[1].decode()), tag


def _extras(xml: bytes, styles: _Styles, texts: dict[bytes, ElementTree.Element]) -> SheetExtras:
    """Search a sheet's XML for styles, struck text, errors and formulas with no value."""
    extras = SheetExtras()
    if styles.cells:
        for style in re.finditer(rb' s="(%s)"[^>/]*>' % b"|".join(styles.cells), xml):
            position, tag = _cell_at(xml, style.start())
            if position and tag.endswith(style[0]):
                extras.add_style(position, styles.cells[style[1]])
    for offset, text in _rich_texts(xml, texts):
        position, _ = _cell_at(xml, offset)
        if position:
            extras.add_runs(position, _runs(text, position in extras.struck))
    for error in re.finditer(rb' t="e"', xml):
        position, tag = _cell_at(xml, error.start())
        if position and error[0] in tag and not tag.endswith(b"/>"):
            value = _VALUE.search(xml, error.end(), xml.find(b"</c>", error.end()))
            code = value[1].decode() if value else "#VALUE!"
            extras.set_value(position, code)
    for formula in _BARE_FORMULA.finditer(xml):
        position, tag = _cell_at(xml, formula.start())
        if position and b't="str"' not in tag:  # a formula that gives "" has a value
            extras.set_value(position, NoValue())
    extras.struck_by_rule = any(b' dxfId="%s"' % number in xml for number in styles.struck_rules)
    return extras


def _is_struck(font: ElementTree.Element | None) -> bool:
    if font is None:
        return False
    strike = font.find("{*}strike")
    return strike is not None and strike.get("val") not in ("0", "false")


def _read_styles(xml: bytes) -> _Styles:
    styles = ElementTree.fromstring(xml)
    codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
    for item in styles.iterfind("{*}numFmts/{*}numFmt"):
        codes[item.get("numFmtId", "")] = item.get("formatCode", "")
    meanings = {number: format_meaning(code) for number, code in codes.items()}
    struck = {str(n) for n, font in enumerate(styles.iterfind("{*}fonts/{*}font")) if _is_struck(font)}
    cells = {}
    for number, item in enumerate(styles.iterfind("{*}cellXfs/{*}xf")):
        style = Style(meanings.get(item.get("numFmtId", "")), item.get("fontId") in struck)
        if any(style):
            cells[b"%d" % number] = style
    rules = enumerate(styles.iterfind("{*}dxfs/{*}dxf"))
    return _Styles(cells, [b"%d" % number for number, rule in rules if _is_struck(rule.find("{*}font"))])


def _struck_texts(xml: bytes) -> dict[bytes, ElementTree.Element]:
    """Return the shared strings of which some run is struck through, by their number."""
    if b"strike" not in xml:
        return {}
    texts = enumerate(ElementTree.fromstring(xml).iterfind("{*}si"))
    return {b"%d" % n: text for n, text in texts if any(map(_is_struck, text.iterfind("{*}r/{*}rPr")))}


def _rich_texts(
    xml: bytes, shared: dict[bytes, ElementTree.Element]
) -> Iterator[tuple[int, ElementTree.Element]]:
    """Yield the sheet's texts that have struck runs, each after its offset in the XML."""
    if shared:
        for cell in re.finditer(rb' t="s"[^>]*>\s*<v>(\d+)</v>', xml):
            if cell[1] in shared:
                yield cell.start(), shared[cell[1]]
    if b"<strike" in xml:
        for inline in re.finditer(rb"<is>.*?</is>", xml, re.DOTALL):
            if b"<strike" in inline[0]:
                yield inline.start(), ElementTree.fromstring(inline[0])


def _runs(text: ElementTree.Element, cell_is_struck: bool) -> list[tuple[str, bool]]:
    """Return each run's text and whether it is struck through. A run with no font has the cell's."""
    runs = []
    for run in text.iterfind("{*}r"):
        font = run.find("{*}rPr")
        is_struck = cell_is_struck if font is None else _is_struck(font)
        runs.append((run.findtext("{*}t", ""), is_struck))
    return runs
