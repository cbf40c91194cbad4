"""Starting, stamping and saving a workbook. The same content always gives the same bytes."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Iterable, Mapping
from datetime import datetime
from typing import IO, BinaryIO

from openpyxl import Workbook
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet
from openpyxl.writer.excel import ExcelWriter

from eqres_xl import __version__
from eqres_xl.reports.xlsx.chart_cache import CHART_FOLDER, Lookup, with_points
from eqres_xl.reports.xlsx.styles import cell_text, font, named_styles
from eqres_xl.spec.text import Lang
from eqres_xl.spec.workbooks import FORMAT_NAME, FORMAT_VERSION, KIND_NAME

PRODUCT = "EQRES-XL"
MAX_ROWS = 1_048_576
MAX_COLUMNS = 16_384
_MAX_SHEET_NAME = 31
_FIXED_DATE = datetime(2000, 1, 1)

# Rows of ready XML to add at the end of a sheet (see `bulk`), with the range that the sheet then spans.
Appendix = tuple[str, Iterable[bytes]]


def new_workbook(kind: str, lang: Lang, title: str = "") -> Workbook:
    """Return a workbook with no sheets, with the product's styles, stamped as ours and of this kind."""
    book = Workbook()
    book.remove(book.worksheets[0])
    # openpyxl has no public way to set the default font, which blank cells and column widths follow.
    book._fonts = IndexedList([font(lang)])
    book._named_styles["Normal"].font = font(lang)
    for style in named_styles(lang):
        book.add_named_style(style)
    book.defined_names[FORMAT_NAME] = DefinedName(FORMAT_NAME, attr_text=str(FORMAT_VERSION))
    book.defined_names[KIND_NAME] = DefinedName(KIND_NAME, attr_text=f'"{kind}"')
    book.properties.creator = PRODUCT
    book.properties.title = cell_text(title) or None
    book.properties.created = book.properties.modified = _FIXED_DATE
    return book


def add_sheet(book: Workbook, title: str, *, landscape: bool = False, one_page: bool = False) -> Worksheet:
    """Add a sheet without gridlines that prints on A4, one page wide, under a legal name of its own."""
    sheet: Worksheet = book.create_sheet(_free_name(book, title))
    sheet.sheet_view.showGridLines = False
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_setup.orientation = "landscape" if landscape else "portrait"
    sheet.page_setup.fitToWidth = 1
    sheet.page_setup.fitToHeight = 1 if one_page else 0
    sheet.page_margins = PageMargins(left=0.6, right=0.6, top=0.6, bottom=0.7, header=0.3, footer=0.35)
    footer = sheet.oddFooter
    assert footer is not None
    for part, text in ((footer.left, PRODUCT), (footer.center, "&A"), (footer.right, "&P / &N")):
        part.text = text
        part.size = 8
    return sheet


def mark_as_report(sheet: Worksheet) -> None:
    """Give this sheet a report's footer, which names the version, and number its pages from 1."""
    footer = sheet.oddFooter
    assert footer is not None
    footer.left.text = f"{PRODUCT} {__version__}"
    footer.center.text = None
    sheet.page_setup.firstPageNumber = 1
    sheet.page_setup.useFirstPageNumber = True


def _free_name(book: Workbook, title: str) -> str:
    """Return the title as a legal sheet name, with a number after it if the workbook has that name."""
    stem = re.sub(r"[\\/*?:\[\]\s]+", " ", cell_text(title)).strip("' ") or "Sheet"
    taken = {existing.casefold() for existing in book.sheetnames} | {"history"}  # Excel reserves History
    name = stem[:_MAX_SHEET_NAME].rstrip("' ")
    number = 1
    while name.casefold() in taken:
        number += 1
        suffix = f" ({number})"
        name = stem[: _MAX_SHEET_NAME - len(suffix)].rstrip("' ") + suffix
    return name


def workbook_bytes(book: Workbook) -> bytes:
    file = io.BytesIO()
    write_workbook(book, file)
    return file.getvalue()


def draft_bytes(book: Workbook) -> bytes:
    """Return the workbook as openpyxl writes it, uncompressed, for `repack` to finish."""
    draft = io.BytesIO()
    with zipfile.ZipFile(draft, "w") as archive:
        ExcelWriter(book, archive).write_data()  # Workbook.save would stamp the time
    return draft.getvalue()


def write_workbook(book: Workbook, file: BinaryIO, appendices: Mapping[str, Appendix] | None = None) -> None:
    """Write the workbook, adding each appendix to the sheet whose name it is filed under."""
    draft = draft_bytes(book)
    parts = {book[name].path.lstrip("/"): appendix for name, appendix in (appendices or {}).items()}
    repack(draft, file, lambda sheet, row, column: book[sheet].cell(row, column).value, parts)


def repack(
    data: bytes, file: BinaryIO, value_at: Lookup, appendices: Mapping[str, Appendix] | None = None
) -> None:
    """Copy a workbook's parts into a compressed archive that carries no dates. Charts get their points."""
    with (
        zipfile.ZipFile(io.BytesIO(data)) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:  # dated 1980, the earliest that a zip can state
                content = source.read(name)
                if name.startswith(CHART_FOLDER):
                    content = with_points(content, value_at)
                if appendices and name in appendices:
                    _write_with_rows(part, content, appendices[name])
                else:
                    part.write(content)


def _write_with_rows(part: IO[bytes], sheet_xml: bytes, appendix: Appendix) -> None:
    """Write a sheet with the appendix's rows after its own, and with the range that it then spans."""
    extent, rows = appendix
    head, end, tail = sheet_xml.partition(b"</sheetData>")
    part.write(re.sub(rb'(?<=<dimension ref=")[^"]*', extent.encode(), head, count=1))
    for block in rows:
        part.write(block)
    part.write(end + tail)
