"""A table that another job reads takes its run's warnings with it, in a last column.

A column survives what a comment or a second file would not: CSV, a sheet, a spilled formula, a data frame,
and copying and pasting. `tables.carried` repeats it to whoever reads the table.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from eqres_xl.reports.summary import some_of
from eqres_xl.spec.curves import CURVE
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.report import Report, ResultTable
from eqres_xl.spec.sites import ID, WARNINGS
from eqres_xl.spec.text import Text

_MOST_NAMED = 6
_ASSUMED = Text(
    "It rests on values that are assumed, not published: {names}.",
    "公表値ではない仮定の値に基づいています: {names}。",
)


def attach_warnings(report: Report, findings: Findings) -> None:
    """Give each table that is marked `handed_on` its column of warnings."""
    warnings = _result_warnings(report, findings)
    details = report.details
    report.tables = [_with_warnings(table, warnings) for table in report.tables]
    report.details = lambda: [_with_warnings(table, warnings) for table in details()]


def _result_warnings(report: Report, findings: Findings) -> list[Text]:
    """Return the warnings that are about the results, with one that names any assumed values.

    A warning that begins with an input table's name is about that table's layout, and is left out.
    """
    inputs = tuple(account.origin.en for account in findings.reading.accounts.values() if account.origin.en)
    warnings = [warning for warning in report.warnings if not warning.en.startswith(inputs)]
    assumed = [item.label for item in report.assumptions if item.status == "assumed"]
    if assumed:
        warnings.append(_ASSUMED.format(names=some_of(assumed, _MOST_NAMED)))
    return warnings


def _with_warnings(table: ResultTable, warnings: list[Text]) -> ResultTable:
    """Put the warnings in the first row of each curve, so that one curve copied out still has them."""
    if table.handed_on is None:
        return table
    cell = [*table.handed_on, *warnings]
    cells: list[Sequence[Text]] = [()] * len(table)
    for row in _first_rows(table):
        cells[row] = cell
    return replace(table, columns={**table.columns, WARNINGS: cells})


def _first_rows(table: ResultTable) -> list[int]:
    """Return the first row of each site or curve. A table that names neither is one curve."""
    if not len(table):
        return []
    for field, column in table.columns.items():
        if field.key in (ID.key, CURVE.key):
            names = np.asarray(column, dtype=object)
            return [0, *(np.flatnonzero(names[1:] != names[:-1]) + 1).tolist()]
    return [0]
