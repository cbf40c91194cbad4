"""J-SHIS hazard curves: the downloaded CSV file, and a saved reply of the API."""

from __future__ import annotations

import json
import re
from dataclasses import replace
from pathlib import PureWindowsPath

from eqres_xl.spec import curves
from eqres_xl.spec.errors import InputError, Place, Problem
from eqres_xl.spec.fields import TableSpec
from eqres_xl.spec.text import Text, say
from eqres_xl.tables.grid import Book, Grid
from eqres_xl.tables.headers import find_header
from eqres_xl.tables.spelling import quoted

# BV is PGV on Vs 400 bedrock, and TTL_MTTL the probability from all earthquakes.
CURVE_FILE = TableSpec(
    "hazard",
    curves.HAZARD.title,
    (replace(curves.PGV, aliases=("BV",)), replace(curves.PROBABILITY, aliases=("TTL_MTTL",))),
    curves.HAZARD.help,
)
_PERIOD = re.compile(r"(?<![A-Za-z0-9])T(30|50)(?![0-9])", re.IGNORECASE)
_NOT_A_REPLY = Text(
    "This is not a J-SHIS hazard-curve reply: it needs sim.value and prob.value, two lists of equal length. "
    "Save the reply again.",
    "J-SHIS のハザード曲線の応答として読めません。同じ長さの sim.value と prob.value が必要です。"
    "応答を保存し直してください。",
)
_SOME_EARTHQUAKES = Text(
    "This curve covers only one group of earthquakes (eqcode {code}), so it understates the hazard. "
    "That of all earthquakes has the eqcode TTL_MTTL.",
    "この曲線は一部の地震（eqcode {code}）だけのものなので、ハザードを過小に評価します。"
    "すべての地震を考慮した曲線の eqcode は TTL_MTTL です。",
)


def is_curve_file(book: Book) -> bool:
    """Whether a sheet has J-SHIS's column for all earthquakes, TTL_MTTL."""
    for grid in book.sheets:
        header = find_header(grid, CURVE_FILE)
        if header and any("TTL" in column.text.upper() for column in header.columns):
            return True
    return False


def stated_years(book: Book) -> float | None:
    """Return the period of the probabilities, from the file's name or the sheet that Excel named after it."""
    for name in (PureWindowsPath(say(book.file, "en")).name, *(grid.sheet for grid in book.sheets)):
        years = _years_in(name)
        if years:
            return years
    return None


def _years_in(text: str) -> float | None:
    period = _PERIOD.search(text)
    return float(period[1]) if period else None


def reply_cells(text: str, file: str) -> tuple[Book, float | None]:
    """Return a reply of the API as the cells of a curve file, and the period in years that it states."""
    try:
        reply = json.loads(text)
        points = list(zip(reply["sim"]["value"], reply["prob"]["value"], strict=True))
        if not isinstance(reply["sim"]["value"], list) or not isinstance(reply["prob"]["value"], list):
            raise TypeError
        years = _years_in(json.dumps(reply))
        code = re.search(r'"eqcode": "([^"]*)"', json.dumps(reply))
    except (ValueError, TypeError, KeyError, RecursionError):
        raise InputError([Problem(_NOT_A_REPLY, Place(file))]) from None
    rows = [["BV", "TTL_MTTL"]]
    origins = {}
    for position, (level, probability) in enumerate(points):
        rows.append([str(level), str(probability)])
        origins[position + 1, 0] = Place(file, header=f"sim.value[{position}]")
        origins[position + 1, 1] = Place(file, header=f"prob.value[{position}]")
    warnings = []
    if code and code[1].upper() != "TTL_MTTL":
        warnings.append(_SOME_EARTHQUAKES.format(code=quoted(code[1])))
    book = Book([Grid(rows, file, origins=origins)], file, warnings=warnings)
    return book, years
