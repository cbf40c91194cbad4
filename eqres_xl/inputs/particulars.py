"""The engineer's own words, from a building's row, a building workbook's report cells or the settings."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from eqres_xl.reports import closing
from eqres_xl.running.job import Request
from eqres_xl.spec import particulars as spec
from eqres_xl.spec.fields import Field
from eqres_xl.spec.pages import Block, Facts, Heading, Paragraph
from eqres_xl.spec.report import Report
from eqres_xl.spec.text import Text, Words
from eqres_xl.tables.cells import is_blank
from eqres_xl.tables.table import Table
from eqres_xl.tables.years import EXCEL_EPOCH, SERIALS

Particulars = Mapping[Field, Words]

_DATED = (spec.DATE, spec.SITE_VISIT)
_IN_PARAGRAPHS = (spec.DOCUMENTS_REVIEWED, spec.SITE_VISIT, spec.REMARKS)
_SIGNED = (spec.FIRM, spec.AUTHOR, spec.CHECKER, spec.DATE)
_TITLE = Text("The engineer's review", "調査内容と所見")
_SIGNATURES = Text("Issue of the report", "報告書の作成")


def typed_cells(request: Request, table: Table | None = None, row: int = 0) -> dict[Field, Any]:
    """The cells that are filled. A building's own wins over a setting, which stands for every building."""
    names = request.workbook.names if request.workbook else {}
    found = {}
    for field in spec.COLUMNS:
        cells = [request.options.get(field.key)]
        if named := names.get(spec.cell_name(field.key)):
            cells += [cell for line in named.rows for cell in line]
        if table is not None and table.has(field.key):
            cells.append(table[field.key][row])
        if filled := [cell for cell in cells if not is_blank(cell)]:
            found[field] = filled[-1]
    return found


def particulars(request: Request, table: Table | None = None, row: int = 0) -> Particulars:
    cells = typed_cells(request, table, row)
    return {field: cell_words(cell, may_be_date=field in _DATED) for field, cell in cells.items()}


def cell_words(cell: Any, *, may_be_date: bool) -> Words:
    if may_be_date and isinstance(cell, int | float) and SERIALS[0] <= cell <= SERIALS[1]:
        cell = EXCEL_EPOCH + datetime.timedelta(int(cell))
    if isinstance(cell, datetime.date):
        return Text(f"{cell.year}-{cell.month:02}-{cell.day:02}", f"{cell.year}年{cell.month}月{cell.day}日")
    return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip("\r\n")


def opening(stated: Particulars, subject: Words | None) -> Iterator[Block]:
    """What stands under the title."""
    if subject:
        yield Paragraph(subject, "subject")
    if spec.ADDRESSEE in stated:
        yield Paragraph(stated[spec.ADDRESSEE])


def review(stated: Particulars) -> Iterator[Block]:
    """The chapter of documents, visit, remarks and signatures. There is none if nothing is stated."""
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
    """A job's own chapters and appendices, among the parts that every report has."""
    stated = particulars(request)
    return [
        *opening(stated, request.options["subject"]),
        *body,
        *closing.limitations(report),
        *review(stated),
        *appendices,
        *closing.basis(report, method),
    ]
