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
    """formualizer has no wheel for some computers. There, a workbook is calculated when it is opened."""
    return find_spec("formualizer") is not None


def whole_draft(book: Workbook) -> bytes:
    """The file, uncompressed and with no values stored."""
    draft, whole = draft_bytes(book), io.BytesIO()
    (listing,) = (sheet.path.lstrip("/") for sheet in book if sheet.title in titles.MUNICIPALITIES)
    extent, rows = municipality_rows()
    with zipfile.ZipFile(io.BytesIO(draft)) as source, zipfile.ZipFile(whole, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name == listing:
                part = _DIMENSION.sub(extent.encode(), part, count=1).replace(
                    b"</sheetData>", rows + b"</sheetData>"
                )
            target.writestr(name, part)
    return whole.getvalue()


def with_values(book: Workbook) -> bytes:
    """The file, storing every formula's value if it can, for previews, Protected View and pandas."""
    draft = whole_draft(book)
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
    """Compressed harder than results are, to stay small enough to send. The archive carries no dates."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if value_at and name.startswith(CHART_FOLDER):
                part = with_points(part, value_at)
            target.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED, compresslevel=9)
    return file.getvalue()
