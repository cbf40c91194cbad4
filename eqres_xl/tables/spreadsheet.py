"""Workbooks to cells. calamine reads the values, and the `*_parts` modules add what it leaves out."""

from __future__ import annotations

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.text import Text
from eqres_xl.spec.workbooks import FORMAT_NAME, FORMAT_VERSION, KIND_NAME
from eqres_xl.tables import limits
from eqres_xl.tables.binary_parts import xls_extras, xlsb_extras
from eqres_xl.tables.formats import SheetExtras
from eqres_xl.tables.grid import Book, Grid, Span
from eqres_xl.tables.ods_parts import ods_extras
from eqres_xl.tables.xlsx_parts import Parts, cell_position, read_parts

_MAX_NAMED_CELLS = 100_000
_REFERENCE = re.compile(r"(?:'((?:[^']|'')+)'|([^'!]+))!([A-Z]{1,3}\d{1,7})(?::([A-Z]{1,3}\d{1,7}))?")
_DAMAGE = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, ParseError, UnicodeDecodeError)
# An encrypted .xlsx is a container of the older kind, with a stream of this name.
_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_RIGHTS_MANAGED = "DRMEncrypted".encode("utf-16-le")
_DAMAGED = Text(
    "The workbook is damaged, or is not an Excel file. Open it in Excel and save it again as .xlsx.",
    "ブックが壊れているか、Excel のファイルではありません。Excel で開いて .xlsx として保存し直してください。",
)
_PASSWORD = Text(
    "The workbook is protected by a password. Save a copy without one.",
    "ブックがパスワードで保護されています。パスワードのないコピーを保存してください。",
)
_RESTRICTED = Text(
    "The workbook is encrypted by a sensitivity label or rights management. Save a copy without it.",
    "ブックが秘密度ラベルまたはアクセス制限（IRM）で暗号化されています。保護のないコピーを保存してください。",
)
_NEWER = Text(
    "The workbook has format version {found}, and this EQRES-XL reads up to {known}. Update EQRES-XL.",
    "このブックの形式は版 {found} で、この EQRES-XL が読めるのは版 {known} までです。"
    "EQRES-XL を更新してください。",
)
_ONLY_VALUES = Text(
    "In this file, error cells such as #N/A are read as blank, and number formats and struck-through cells "
    "are not seen. Save as .xlsx to have them checked.",
    "このファイルでは #N/A などのエラーのセルを空欄として読み、表示形式と取り消し線は読み取れません。"
    ".xlsx で保存すると検査できます。",
)
STRUCK_BY_RULE = Text(
    'Conditional formatting may strike through cells of the sheet "{sheet}". They are read like any other, '
    "so delete the rows that should not count.",
    "シート「{sheet}」には、取り消し線を付ける条件付き書式があります。そのセルも通常どおり読むため、"
    "計算に含めない行は削除してください。",
)


def read_workbook(data: bytes, file: str) -> Book:
    """Return the sheets of an .xlsx, .xlsb, .xls or .ods file. Raise InputError if it cannot be opened."""
    parts = None
    with _damage_reported(file):
        if data.startswith(b"PK"):
            data = _checked_archive(data, file)
            parts, extras = _zipped_parts(data, file)
        else:
            extras = xls_extras(data)
            if extras is None and _ENCRYPTED in data:
                message = _RESTRICTED if _RIGHTS_MANAGED in data else _PASSWORD
                raise InputError([Problem(message, Place(file))])
    book = _read_sheets(data, file, parts, extras or [])
    if parts:
        return stamped(book, parts.names)
    if extras is None:
        return replace(book, warnings=[_ONLY_VALUES])
    return book


@contextmanager
def _damage_reported(file: str) -> Iterator[None]:
    """Make an InputError of what a damaged file makes the libraries raise. Any other error is our bug."""
    try:
        yield
    except BaseException as error:
        missing_part = isinstance(error, KeyError) and "in the archive" in str(error)
        locked = isinstance(error, RuntimeError) and re.search(
            "encrypted|encryption|patched data|compression method|zip file version", str(error)
        )
        panic = type(error).__name__ == "PanicException"  # of calamine, and no Exception
        if not (isinstance(error, _DAMAGE) or missing_part or locked or panic):
            raise
        message = _PASSWORD if isinstance(error, PasswordError) else _DAMAGED
        raise InputError([Problem(message, Place(file))]) from error


def _check_version(version: int, file: str) -> None:
    if version > FORMAT_VERSION:
        raise InputError([Problem(_NEWER.format(found=version, known=FORMAT_VERSION), Place(file))])


def _checked_archive(data: bytes, file: str) -> bytes:
    """Return the archive if it is of a safe size, with slashes where some programs write backslashes."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        items = archive.infolist()
        size = sum(item.file_size for item in items)
        limits.check_size(limits.UNPACKED_SIZE, size, limits.MAX_UNPACKED_BYTES, Place(file), limits.MEGABYTE)
        if any(item.header_offset < 0 for item in items):
            raise zipfile.BadZipFile
        if not any("\\" in item.orig_filename for item in items):
            return data
        mended = io.BytesIO()
        with zipfile.ZipFile(mended, "w") as copy:
            for item in items:
                copy.writestr(item.filename.replace("\\", "/"), archive.read(item))
    return mended.getvalue()


def _zipped_parts(data: bytes, file: str) -> tuple[Parts | None, list[SheetExtras] | None]:
    """Return an .xlsx file's parts, or else the extras of each sheet of an .xlsb or .ods file."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.namelist()
        if "xl/workbook.xml" in members:
            return read_parts(archive, file), None
        if "xl/workbook.bin" in members:
            return None, xlsb_extras(archive)
        if "META-INF/manifest.xml" in members and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise InputError([Problem(_PASSWORD, Place(file))])
        return None, ods_extras(archive)


def _read_sheets(data: bytes, file: str, parts: Parts | None, in_order: list[SheetExtras]) -> Book:
    """Read the values, and apply each sheet's extras: those in `parts`, or else those `in_order`."""
    with _damage_reported(file):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    by_name = dict(zip(workbook.sheet_names, in_order, strict=False))
    if parts:
        by_name = parts.sheets
    grids = []
    warnings = []
    for sheet in sheets:
        with _damage_reported(file):
            cells = workbook.get_sheet_by_name(sheet.name)
            rows: list[list[Any]] = cells.to_python(skip_empty_area=False)
            ranges = cells.merged_cell_ranges
        extras = by_name.get(sheet.name, SheetExtras())
        if ranges is not None:
            extras.merged = [Span(*first, *last) for first, last in ranges]
        grids.append(extras.applied_to(rows, file, sheet.name))
        if extras.struck_by_rule:
            warnings.append(STRUCK_BY_RULE.format(sheet=sheet.name))
    hidden = frozenset(sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible)
    return Book(grids, file, hidden=hidden, warnings=warnings)


def stamped(book: Book, names: dict[str, str]) -> Book:
    """Add its kind, format version and named cells to a book that this product wrote.

    `names` gives the formula of each defined name. Any other book is returned as it is.
    """
    stamp = names.get(FORMAT_NAME, "").strip('="')
    if not stamp.isdecimal():
        return book
    _check_version(int(stamp), str(book.file))
    sheets = {grid.sheet: grid for grid in book.sheets}
    named = {name: _named_cells(sheets, formula) for name, formula in names.items()}
    return replace(
        book,
        kind=names.get(KIND_NAME, "").strip('="'),
        format_version=int(stamp),
        names={name: cells for name, cells in named.items() if cells},
    )


def _named_cells(sheets: dict[str, Grid], formula: str) -> Grid | None:
    """Return the cells of a defined name, or None unless it is one range of a moderate size."""
    reference = _REFERENCE.fullmatch(formula.lstrip("=").replace("$", ""))
    if reference is None:
        return None
    quoted_sheet, bare_sheet, first, last = reference.groups()
    sheet = sheets.get((quoted_sheet or bare_sheet).replace("''", "'"))
    if sheet is None:
        return None
    top, left = cell_position(first)
    bottom, right = cell_position(last or first)
    width = right + 1 - left
    if not 0 < (bottom + 1 - top) * width <= _MAX_NAMED_CELLS:
        return None
    rows = []
    for offset in range(top, bottom + 1):
        cells: list[Any] = []
        if offset < len(sheet.rows):
            cells += sheet.rows[offset][left : right + 1]
        rows.append(cells + [""] * (width - len(cells)))
    return Grid(rows, sheet.file, sheet.sheet, top + 1, left + 1)
