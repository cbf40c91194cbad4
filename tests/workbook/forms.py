"""Filling in a building workbook as a user would, and having LibreOffice calculate it."""

import io
import re
import zipfile
from xml.sax.saxutils import escape

import openpyxl
from openpyxl.utils import rows_from_range

from eqres_xl.tables.files import open_source
from eqres_xl.workbook.build import build_workbook
from eqres_xl.workbook.packing import draft_file
from tests.support import ROOT

ERRORS = "error_cells"
WORKINGS = (
    *("first_problem", "hazard_source", "structure_method", "loss_model", "located_by", "ground_source"),
    *("use_amplification", "use_lat", "matched_address", "motion_intensity_class", "chance_6_lower"),
    "path_count",
)
INPUTS = ROOT / "workbooks" / "inputs" / "building"
WAREHOUSE = {
    "buildings": INPUTS / "warehouse.csv",
    "hazard": INPUTS / "invented-hazard-T30.csv",
    "curves": INPUTS / "warehouse-curves.csv",
}
RETROFIT = {"buildings": INPUTS / "retrofit.csv"}  # on the Japan model


class Form:
    """A workbook with no stored values, built once. It is filled in by editing its XML, which is quick.

    An added first sheet gathers the results and counts the error cells, so that they are read at once.
    """

    def __init__(self, content, lang):
        self.book = book = build_workbook(content, lang)
        self.lang = lang
        ((sheet, cell), *_) = self.cells("below_hazard")
        book[sheet][cell].number_format = "0"  # only a cell that is in the file can be filled in
        errors = "+".join(f"SUMPRODUCT(1*ISERROR('{s.title}'!{s.dimensions}))" for s in book)
        wanted = [name for name in book.defined_names if name.startswith("out_")]
        probe = book.create_sheet("Probe", 0)
        for name in (*wanted, *WORKINGS):
            probe.append([name, f'=IF({name}="","",{name})'])
        probe.append([ERRORS, f"={errors}"])
        with zipfile.ZipFile(io.BytesIO(draft_file(book))) as archive:
            self._parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def cells(self, name):
        ((sheet, cells),) = self.book.defined_names[name].destinations
        return [(sheet, row[0]) for row in rows_from_range(cells.replace("$", ""))]

    def typed(self, entries):
        """Each (sheet, cell, value) of the entries, which map a name to a value or to a column of them."""
        for name, values in entries.items():
            column = values if isinstance(values, list) else [values]
            for (sheet, cell), value in zip(self.cells(name), column, strict=False):
                yield sheet, cell, value

    def fill(self, path, entries):
        parts = dict(self._parts)
        for sheet, cell, value in self.typed(entries):
            part = self.book[sheet].path.lstrip("/")
            old = re.search(rf'<c r="{cell}"( s="\d+")?[^>]*?(/>|>.*?</c>)', parts[part])
            new = f'<c r="{cell}"{old[1]}{_content(value)}</c>'
            parts[part] = parts[part][: old.start()] + new + parts[part][old.end() :]
        with zipfile.ZipFile(path, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, text)
        return path


def _content(value):
    if value is None:
        return ">"
    if isinstance(value, bool):
        return f' t="b"><v>{int(value)}</v>'
    if not isinstance(value, str):
        return f"><v>{float(value)!r}</v>"
    if value.startswith("="):
        return f"><f>{escape(value[1:])}</f>"
    return f' t="inlineStr"><is><t xml:space="preserve">{escape(value)}</t></is>'


def save_with(source, entries, path):
    """Save a copy of a workbook with these named cells set, as a script would with openpyxl."""
    book = openpyxl.load_workbook(source)
    for name, value in entries.items():
        ((sheet, area),) = book.defined_names[name].destinations
        book[sheet][area.partition(":")[0].replace("$", "")] = value
    book.save(path)


def formula_cells(sheets):
    for sheet in sheets:
        for row in sheet.rows:
            yield from (cell for cell in row if cell.data_type == "f")


def stored(path):
    """Return the value that the file stores in the first cell of each defined name."""
    return {name: cells.rows[0][0] for name, cells in open_source(path).names.items()}
