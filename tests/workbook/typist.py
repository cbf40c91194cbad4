"""Types sets of input into workbooks open in LibreOffice. Runs in the Python that has `uno`.

It reads a task as JSON, and writes for each set the first sheet's rows as they are then calculated.
"""

import json
import sys
from functools import cache

from tests.office import load, running


def enter(cell, value):
    if value is None:
        cell.setFormula("")
    elif isinstance(value, bool):
        cell.setFormula("=TRUE()" if value else "=FALSE()")
    elif not isinstance(value, str):
        cell.setValue(value)
    elif value.startswith("="):
        cell.setFormula(value)
    else:
        cell.setString(value)


def calculate(document, sets):
    """The workbook's inputs are blank, and each set's are cleared again for the next."""
    sheet_named = cache(document.Sheets.getByName)
    # Every new proxy costs many round trips.
    cell_at = cache(lambda sheet, address: sheet_named(sheet).getCellRangeByName(address))
    results = document.Sheets[0].createCursor()
    results.gotoStartOfUsedArea(False)
    results.gotoEndOfUsedArea(True)
    for name, typed in sets.items():
        for sheet, address, value in typed:
            enter(cell_at(sheet, address), value)
        document.calculate()
        yield name, results.getDataArray()
        for sheet, address, _ in typed:
            enter(cell_at(sheet, address), None)


def main():
    task = json.load(sys.stdin)
    found = {}
    with running(task["soffice"], task["profile"]) as desktop:
        for path, sets in task["workbooks"].items():
            document = load(desktop, path)
            document.calculateAll()  # a cell that no entry touches would otherwise stay at 0
            document.enableAutomaticCalculation(False)
            document.addActionLock()  # nothing is laid out again after each entry
            document.lockControllers()
            found.update(calculate(document, sets))
            document.close(True)
    json.dump(found, sys.stdout)


if __name__ == "__main__":
    main()
