"""The engineer's own words, from a building's row, a building workbook's report cells or the settings."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from eqres_xl.reports import closing
from eqres_xl.running.job import Request
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Block, Facts, Heading, Paragraph
from eqres_xl.spec.particulars import (
    ADDRESSEE,
    AUTHOR,
    CHECKER,
    COLUMNS,
    DATE,
    DOCUMENTS_REVIEWED,
    FIRM,
    REMARKS,
    SITE_VISIT,
    cell_name,
)
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.cells import is_blank
from eqres_xl.tables.spelling import as_text
from eqres_xl.tables.table import Table
from eqres_xl.tables.years import SERIALS, serial_date

Particulars = Mapping[Field, Words]

_DATED = (DATE, SITE_VISIT)
_IN_PARAGRAPHS = (DOCUMENTS_REVIEWED, SITE_VISIT, REMARKS)
_SIGNED = (FIRM, AUTHOR, CHECKER, DATE)
_TITLE = Text("The engineer's review", "調査内容と所見")
_SIGNATURES = Text("Issue of the report", "報告書の作成")


def typed_cells(request: Request, table: Table | None = None, row: int = 0) -> dict[Field, Any]:
    """Return the particulars' cells that are filled, as they were typed.

    A building's own cell wins over a setting, which stands for every building.
    """
    names = request.workbook.names if request.workbook else {}
    typed = {}
    for field in COLUMNS:
        cells = [request.options.get(field.key)]
        named_range = names.get(cell_name(field.key))
        if named_range:
            for line in named_range.rows:
                cells.extend(line)
        if table is not None and table.has(field.key):
            cells.append(table[field.key][row])
        filled = [cell for cell in cells if not is_blank(cell)]
        if filled:
            typed[field] = filled[-1]
    return typed


def particulars(request: Request, table: Table | None = None, row: int = 0) -> Particulars:
    """Return the particulars that are filled, as a report prints them."""
    cells = typed_cells(request, table, row)
    return {field: cell_words(cell, may_be_date=field in _DATED) for field, cell in cells.items()}


def cell_words(cell: Any, *, may_be_date: bool) -> Words:
    """Return a cell as text. With `may_be_date`, a number in the range of Excel's dates is read as one."""
    if may_be_date and isinstance(cell, int | float) and SERIALS[0] <= cell <= SERIALS[1]:
        cell = serial_date(cell)
    if isinstance(cell, datetime.date):
        return Text(f"{cell.year}-{cell.month:02}-{cell.day:02}", f"{cell.year}年{cell.month}月{cell.day}日")
    return as_text(cell).strip("\r\n")


def opening(stated: Particulars, subject: Words | None) -> Iterator[Block]:
    """Yield what stands under the title: the subject and the addressee."""
    if subject:
        yield Paragraph(subject, "subject")
    if ADDRESSEE in stated:
        yield Paragraph(stated[ADDRESSEE])


def review(stated: Particulars) -> Iterator[Block]:
    """Yield the chapter of documents, visit, remarks and signatures. There is none if nothing is stated."""
    written = [field for field in _IN_PARAGRAPHS if field in stated]
    signed = [(field.label, stated[field]) for field in _SIGNED if field in stated]
    if written:
        yield Heading(_TITLE)
    for field in written:
        yield Heading(field.label, "part")
        yield Paragraph(stated[field])
    if signed:
        yield Heading(_SIGNATURES, "part" if written else "chapter")
        yield Facts(signed)


def report_blocks(
    request: Request,
    report: Report,
    body: Iterable[Block],
    method: Sequence[tuple[Text, Words]],
    appendices: Iterable[Block] = (),
) -> list[Block]:
    """Return a job's own chapters and appendices, set among the sections that every report has."""
    stated = particulars(request)
    return [
        *opening(stated, request.options["subject"]),
        *body,
        *closing.limitations(report),
        *review(stated),
        *appendices,
        *closing.basis(report, method),
    ]
