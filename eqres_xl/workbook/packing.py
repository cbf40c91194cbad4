"""Making a file of the workbook: the municipalities' rows, the formulas' values and the charts' points."""

from __future__ import annotations

import io
import re
import zipfile
from functools import cache
from importlib.util import find_spec
from typing import Any

from openpyxl import Workbook
from python_calamine import CalamineWorkbook

from eqres_xl.reports.xlsx.book import draft_bytes
from eqres_xl.reports.xlsx.chart_cache import CHART_FOLDER, Lookup, with_points
from eqres_xl.workbook import titles
from eqres_xl.workbook.municipality_sheet import municipality_rows

_DIMENSION = re.compile(rb'(?<=<dimension ref=")[^"]*')


def can_store_values() -> bool:
    """Return whether formualizer is installed. It has no wheel for some computers.

    Without it, a workbook is calculated when it is opened.
    """
    return find_spec("formualizer") is not None


def draft_file(book: Workbook) -> bytes:
    """Return the file with the municipalities' rows added, uncompressed and with no values stored."""
    draft = io.BytesIO(draft_bytes(book))
    (municipality_part,) = (sheet.path.lstrip("/") for sheet in book if sheet.title in titles.MUNICIPALITIES)
    extent, rows = municipality_rows()
    file = io.BytesIO()
    with zipfile.ZipFile(draft) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == municipality_part:
                part = _DIMENSION.sub(extent.encode(), part, count=1)
                part = part.replace(b"</sheetData>", rows + b"</sheetData>")
            target.writestr(name, part)
    return file.getvalue()


def with_values(book: Workbook) -> bytes:
    """Return the file, with every formula's value if possible, for previews, Protected View and pandas."""
    draft = draft_file(book)
    if not can_store_values():
        return _compressed(draft, None)
    import formualizer

    recalculated = formualizer.recalculate_xlsx_bytes(draft)
    summary = recalculated["summary"]
    if summary["total_errors"]:
        raise RuntimeError(f"the building workbook has error cells: {summary['error_summary']}")
    stored = CalamineWorkbook.from_filelike(io.BytesIO(recalculated["bytes"]))
    rows = cache(lambda sheet: stored.get_sheet_by_name(sheet).to_python(skip_empty_area=False))

    def value_at(sheet: str, row: int, column: int) -> Any:
        return rows(sheet)[row - 1][column - 1]

    return _compressed(recalculated["bytes"], value_at)


def _compressed(data: bytes, value_at: Lookup | None) -> bytes:
    """Compress the file harder than results are, to keep it small enough to send. It carries no dates."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if value_at and name.startswith(CHART_FOLDER):
                part = with_points(part, value_at)
            target.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, compresslevel=9)
    return file.getvalue()
