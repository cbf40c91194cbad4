"""Logs that a user typed into a table, and the table of corrections to any log."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from eqres_xl.compute import Ints
from eqres_xl.inputs.borings import columns
from eqres_xl.inputs.borings.log import (
    FULL_PENETRATION,
    Correction,
    Layer,
    Log,
    PenetrationTest,
    Sample,
    ShearLayer,
)
from eqres_xl.inputs.borings.readers.soil_names import classify_soil
from eqres_xl.spec.errors import Findings
from eqres_xl.spec.text import Text, join
from eqres_xl.tables import limits
from eqres_xl.tables.cells import CellError, parse_value
from eqres_xl.tables.curves import name_key
from eqres_xl.tables.grid import Source
from eqres_xl.tables.numbers import Notation, decimal_mark
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import clean, quoted

_BLOWS = replace(columns.N_VALUE, kind="number", minimum=0, maximum=2000)
_NO_TEST = ("-", "ー", "―", "—", "−")
_MOSTLY_FINES = 50.0  # %, from which a soil with no name counts as clay
_IDS_LISTED = 8

_SAME_DEPTH = Text(
    "This log already has a row at this depth. If this is another boring, name it in the column id.",
    "このボーリングには同じ深度の行が既にあります。別のボーリングなら、「ボーリング名」の列で区別してください。",
)
_OUT_OF_ORDER = Text(
    "The depth is out of order. Correct it, or if another boring begins here, name it in the column id.",
    "深度の順序が前後しています。値を直すか、ここから別のボーリングなら「ボーリング名」の列で区別してください。",
)
_DIFFERS = Text(
    "An earlier row of this log gives {value:g}. A log has only one; correct it or leave it blank.",
    "このボーリングの上の行には {value:g} とあります。値は1つだけなので、直すか空欄にしてください。",
)
_FRACTIONS = Text(
    "No fines content is above 1, so these look like fractions. Write percentages: 25 for 25%.",
    "細粒分含有率がすべて 1 以下で、割合のように見えます。25% なら 25 と入力してください。",
)
_NO_SUCH_LOG = Text(
    'No log is named "{id}". The logs are: {ids}.', "「{id}」というボーリングはありません。あるもの: {ids}。"
)
_UPSIDE_DOWN = Text("This must be deeper than the top.", "上端深度より深い値にしてください。")
_NOTHING_TO_CORRECT = Text(
    "No test of the log lies in this range, so its fines content and its choice of what to assess are not "
    "used. A test in XML stands 0.15 m below its start.",
    "この範囲に標準貫入試験がないため、細粒分含有率と判定対象の指定は使っていません。"
    "XML の試験深度は、開始深度の 0.15 m 下です。",
)


def read_typed_logs(source: Source, findings: Findings) -> list[Log]:
    """Raises InputError."""
    table = read_table(source, columns.LOGS, findings)
    tests = _tests(table)
    fines = table["fines"][~np.isnan(table["fines"])]
    if fines.size and 0 < fines.max() <= 1 and (fines % 1).any():
        findings.warn(_FRACTIONS, table.place(key="fines"))
    findings.check()
    groups: dict[str, list[int]] = {}
    name = next(filter(None, table["id"]), "")
    for row, written in enumerate(table["id"].tolist()):
        name = written or name
        groups.setdefault(name, []).append(row)
    logs = [_log(table, name, np.array(rows), tests) for name, rows in groups.items()]
    findings.check()
    return logs


def _tests(table: Table) -> dict[int, PenetrationTest]:
    """By row, for the rows that have an N value."""
    cells = table["n_value"].tolist()
    notation = Notation(decimal_comma=decimal_mark(cell for cell in cells if isinstance(cell, str)) == ",")
    tests, faults = {}, {}
    for row, cell in enumerate(cells):
        if cell is None or cell in _NO_TEST:
            continue
        try:
            tests[row] = PenetrationTest(table["depth"][row], *_blows(cell, notation))
        except CellError as error:
            faults[row] = error.message
    table.reject([row in faults for row in range(len(table))], "n_value", faults.__getitem__)
    return tests


def _blows(cell: Any, notation: Notation) -> tuple[float, float]:
    """The blows and their penetration in cm, from 12, 50/15, >50, 50以上 or 自沈."""
    if not isinstance(cell, str):
        return parse_value(_BLOWS, cell), FULL_PENETRATION
    text = clean(cell)
    if "自沈" in text:
        return 0.0, FULL_PENETRATION
    if "貫入不能" in text:
        return 50.0, 0.0
    if parts := re.fullmatch(r"(\d{1,3}) ?/ ?(\d{1,2}(?:\.\d)?|1\d\d ?cm) ?(?:cm)?", text):
        return float(parts[1]), float(parts[2].removesuffix("cm"))
    number = re.sub(r"^[>≧≥]=? ?(?=\d)|(?<=\d) ?(?:以上|超|[+<])$", "", text)
    return parse_value(_BLOWS, number, notation), FULL_PENETRATION


def _log(table: Table, name: str, rows: Ints, tests: dict[int, PenetrationTest]) -> Log:
    limits.check_size(limits.ROWS, len(rows), columns.MAX_TESTS, table.place())
    if (np.diff(table["depth"][rows]) < 0).all():
        rows = rows[::-1]
    names = table["soil"][rows].tolist()
    depth, fines, weight, velocity = (
        table[key][rows].tolist() for key in ("depth", "fines", "unit_weight", "vs")
    )
    _reject(table, rows[1:][np.diff(depth) == 0], "depth", _SAME_DEPTH)
    _reject(table, rows[1:][np.diff(depth) < 0], "depth", _OUT_OF_ORDER)
    file = table.grid.file if isinstance(table.grid.file, str) else ""
    return Log(
        name or Path(file).stem or "1",
        file,
        [Layer(*row[:2], _soil(*row[1:])) for row in zip(depth, names, fines, strict=True)],
        [tests[row] for row in rows.tolist() if row in tests],
        [ShearLayer(*row) for row in zip([0.0, *depth], depth, velocity, strict=False) if row[2] > 0],
        water_depth=_only_value(table, rows, "water_depth"),
        lat=_only_value(table, rows, "lat"),
        lon=_only_value(table, rows, "lon"),
        typed=True,
        samples=[Sample(*row) for row in zip(depth, fines, weight, strict=True)],
    )


def _soil(name: str, fines: float) -> str:
    soil = classify_soil(name)
    if soil != "unknown" or math.isnan(fines):
        return soil
    return "clay" if fines >= _MOSTLY_FINES else "sand"


def _only_value(table: Table, rows: Ints, key: str) -> float:
    given = rows[~np.isnan(table[key][rows])]
    if not len(given):
        return math.nan
    value = float(table[key][given[0]])
    _reject(table, given[table[key][given] != value], key, _DIFFERS.format(value=value))
    return value


def _reject(table: Table, rows: Ints, key: str, message: Text) -> None:
    if len(rows):
        table.reject(np.isin(np.arange(len(table)), rows), key, message)


def apply_corrections(source: Source, logs: Sequence[Log], findings: Findings) -> None:
    """Raises InputError."""
    table = read_table(source, columns.CORRECTIONS, findings)
    top, bottom = np.nan_to_num(table["top"]), np.nan_to_num(table["bottom"], nan=math.inf)
    table.reject(bottom <= top, "bottom", _UPSIDE_DOWN)
    named = [[log for log in logs if not name or name_key(name) in log_names(log)] for name in table["id"]]
    ids = join(log.label for log in logs[:_IDS_LISTED])
    unknown = [not found for found in named]
    table.reject(unknown, "id", lambda row: _NO_SUCH_LOG.format(id=quoted(table["id"][row]), ids=ids))
    findings.check()
    for row, found in enumerate(named):
        correction = Correction(
            top[row], bottom[row], *(table[key][row] for key in ("fines", "unit_weight", "assessed"))
        )
        tested = any(top[row] <= test.depth <= bottom[row] for log in found for test in log.tests)
        if not tested and table.any_given(["fines", "assessed"])[row]:
            findings.warn(_NOTHING_TO_CORRECT, table.place(row))
        for log in found:
            log.corrections.append(correction)
            if table.given("water_depth")[row]:
                log.water_depth, log.water_readings = float(table["water_depth"][row]), []


def log_names(log: Log) -> set[str]:
    """What another table may call a log: its own name, or its file's."""
    return {name_key(name) for name in (log.id, log.label, Path(log.file).stem) if name}
