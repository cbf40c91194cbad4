"""What makes Excel repair a workbook, or calculate it otherwise than LibreOffice, that a schema lets pass."""

import re
from collections import Counter
from graphlib import TopologicalSorter

from openpyxl.formula import Tokenizer
from openpyxl.utils import rows_from_range

# By function, the positions of the arguments that take a range as a whole; None for all.
RANGE_ARGUMENTS = {
    **dict.fromkeys(("SUM", "SUMPRODUCT", "MIN", "MAX", "COUNT", "COUNTA", "ROWS", "PRODUCT")),
    **dict.fromkeys(("INDEX", "SMALL", "LARGE", "COUNTIF"), (0,)),
    "COUNTIFS": range(0, 254, 2),
    "MATCH": (1,),
}
LIKE_A_CELL = re.compile(r"[a-z]{1,3}\d+|r\d*(c\d*)?|c\d*|true|false", re.IGNORECASE)
MAX_NESTING = 64


def _cells(area):
    return [cell for row in rows_from_range(area.replace("$", "")) for cell in row]


def layout_faults(book):
    """Each breach of Excel's limits on names, merged cells, validation and sizes."""
    yield from (f"name {name}" for name in book.defined_names if LIKE_A_CELL.fullmatch(name))
    yield from (f"name {name} twice" for name in _repeated(map(str.lower, book.defined_names)))
    for sheet in book:
        merged = (cell for area in sheet.merged_cells.ranges for cell in _cells(area.coord))
        yield from (f"{sheet.title}!{cell} merged twice" for cell in _repeated(merged))
        rules = sheet.data_validations.dataValidation
        starts = (area.coord.partition(":")[0] for rule in rules for area in rule.sqref)
        yield from (f"{sheet.title}!{cell} validated twice" for cell in _repeated(starts))
        for rule in rules:
            limits = {"errorTitle": 32, "promptTitle": 32, "error": 255, "prompt": 255, "formula1": 257}
            long = (key for key, limit in limits.items() if len(getattr(rule, key) or "") > limit)
            yield from (f"{sheet.title}!{rule.sqref} {key} too long" for key in long)
        if any((row.height or 0) > 409.5 for row in sheet.row_dimensions.values()):
            yield f"{sheet.title} has too tall a row"
        if any(column.width > 255 for column in sheet.column_dimensions.values()):
            yield f"{sheet.title} has too wide a column"


def _repeated(items):
    return [item for item, count in Counter(items).items() if count > 1]


def formula_faults(book):
    """Each formula that nests too deep, or where Excel would take one cell of a range in place of all.

    Raises CycleError for a circular reference, even through a branch that is not taken.
    """
    depends = {}
    for sheet in book:
        for cell in (cell for row in sheet.rows for cell in row if cell.data_type == "f"):
            own = depends[sheet.title, cell.coordinate] = set()
            for reference, calls in _references(cell.value):
                defined = book.defined_names.get(reference)
                title, _, area = (defined.attr_text if defined else reference).rpartition("!")
                target = (title.strip("'") or sheet.title, area.replace("$", ""))
                own.add(target)
                if ":" in area and target not in depends:
                    depends[target] = {(target[0], part) for part in _cells(area)}
                if len(calls) > MAX_NESTING or (":" in area and not _takes_range(calls)):
                    yield f"{sheet.title}!{cell.coordinate}: {reference}"
    TopologicalSorter(depends).prepare()


def _references(formula):
    """Each reference, with the (function, argument's position) of the calls around it, outermost first."""
    calls, tokens = [], Tokenizer(formula).items
    for index, token in enumerate(tokens):
        if token.type == "FUNC":
            calls = [*calls, (token.value[:-1], 0)] if token.subtype == "OPEN" else calls[:-1]
        elif token.type == "SEP":
            calls = [*calls[:-1], (calls[-1][0], calls[-1][1] + 1)]
        elif token.subtype == "RANGE":
            beside = tokens[max(0, index - 1) : index + 2]
            operated = any(other.type.startswith("OPERATOR") for other in beside)
            # Outside array entry, only SUMPRODUCT carries an operator through a range.
            in_sum = calls and calls[-1][0] == "SUMPRODUCT"
            yield token.value, [*calls, ("", 0)] if operated and not in_sum else calls


def _takes_range(calls):
    function, position = calls[-1] if calls else ("", 0)
    if function == "CHOOSE" and position:  # it hands on the range that it chooses
        return _takes_range(calls[:-1])
    positions = RANGE_ARGUMENTS.get(function, ())
    return positions is None or position in positions
