"""The engineer's own words and settings, which the report holds beside its formulas."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from eqres_xl.inputs.particulars import typed_cells
from eqres_xl.running.job import Request
from eqres_xl.running.report_options import PML_THRESHOLD, WORD_TEMPLATE
from eqres_xl.spec.particulars import cell_name
from eqres_xl.tables.table import Table


def report_entries(request: Request, table: Table | None = None, row: int = 0) -> dict[str, Any]:
    """Return the report's entries by cell name, from the building's row or a workbook being remade."""
    entries = {cell_name(field.key): cell for field, cell in typed_cells(request, table, row).items()}
    entries[cell_name(PML_THRESHOLD.key)] = request.options[PML_THRESHOLD.key]
    if template := request.sources.get(WORD_TEMPLATE.key):
        entries[cell_name(WORD_TEMPLATE.key)] = str(Path(template).resolve())
    return entries
