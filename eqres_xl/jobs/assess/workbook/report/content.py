"""The engineer's own words, which the report holds beside its formulas."""

from __future__ import annotations

from typing import Any

from eqres_xl.jobs.job import Request
from eqres_xl.tables.cells import is_blank

# The defined names of the cells that the engineer fills in.
REMARKS, FIRM, AUTHOR, DATE = OWN_CELLS = ("report_remarks", "report_firm", "report_author", "report_date")


def own_words(request: Request) -> dict[str, Any]:
    """By the names in OWN_CELLS. They are carried over from a workbook that is being remade."""
    names = request.workbook.names if request.workbook else {}
    typed = {name: cell for name in OWN_CELLS if name in names for line in names[name].rows for cell in line}
    return {name: cell for name, cell in typed.items() if not is_blank(cell)}
