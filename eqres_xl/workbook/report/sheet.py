"""The report's sheet."""

from __future__ import annotations

from eqres_xl.reports.xlsx.book import mark_as_report
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.page import Page
from eqres_xl.workbook.report.basis import write_basis, write_word_cells
from eqres_xl.workbook.report.building import write_building
from eqres_xl.workbook.report.conclusion import write_conclusion
from eqres_xl.workbook.report.flow import Flow


def write_report(page: Page, content: Content) -> None:
    """Write the report. Call this after the other sheets, since its chart is bound to their cells."""
    flow = Flow(page)
    write_conclusion(flow, content)
    write_building(flow, content)
    write_basis(flow, content)
    flow.end_print_area()
    write_word_cells(flow, content)
    flow.write_workings()
    mark_as_report(page.sheet)
