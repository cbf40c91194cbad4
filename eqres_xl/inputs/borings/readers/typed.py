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
from eqres_xl.tables.grid import Source
from eqres_xl.tables.numbers import Notation, decimal_mark
from eqres_xl.tables.reader import Table, read_table
from eqres_xl.tables.spelling import clean, name_key, quoted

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
    """Read a table with a row for each test, and return a log for each name in it. Raises InputError."""
    table = read_table(source, columns.LOGS, findings)
    tests = _tests(table)
    fines = table["fines"][~np.isnan(table["fines"])]
    if fines.size and 0 < fines.max() <= 1 and (fines % 1).any():
        findings.warn(_FRACTIONS, table.place(key="fines"))
    findings.check()
    logs = [_log(table, name, np.array(rows), tests) for name, rows in _rows_by_log(table).items()]
    findings.check()
    return logs


def _rows_by_log(table: Table) -> dict[str, list[int]]:
    """Group the rows by name. A blank continues the log above, or at the top joins the first one named."""
    rows: dict[str, list[int]] = {}
    name = next(filter(None, table["id"]), "")
    for row, cell in enumerate(table["id"].tolist()):
        name = cell or name
        rows.setdefault(name, []).append(row)
    return rows


def _tests(table: Table) -> dict[int, PenetrationTest]:
    """Return the penetration test of each row that has an N value."""
    cells = table["n_value"].tolist()
    notation = Notation(decimal_comma=decimal_mark(cell for cell in cells if isinstance(cell, str)) == ",")
    tests = {}
    errors = {}
    for row, cell in enumerate(cells):
        if cell is None or cell in _NO_TEST:
            continue
        try:
            tests[row] = PenetrationTest(table["depth"][row], *_blows(cell, notation))
        except CellError as error:
            errors[row] = error.message
    table.reject(table.mask(errors), "n_value", errors.__getitem__)
    return tests


def _blows(cell: Any, notation: Notation) -> tuple[float, float]:
    """Return the blows and their penetration in cm, from such as 12, 50/15, >50, 50以上 or 自沈."""
    if not isinstance(cell, str):
        return parse_value(_BLOWS, cell), FULL_PENETRATION
    text = clean(cell)
    if "自沈" in text:
        return 0.0, FULL_PENETRATION
    if "貫入不能" in text:
        return 50.0, 0.0
    fraction = re.fullmatch(r"(\d{1,3}) ?/ ?(\d{1,2}(?:\.\d)?|1\d\d ?cm) ?(?:cm)?", text)
    if fraction:
        return float(fraction[1]), float(fraction[2].removesuffix("cm"))
    number = re.sub(r"^[>≧≥]=? ?(?=\d)|(?<=\d) ?(?:以上|超|[+<])$", "", text)
    return parse_value(_BLOWS, number, notation), FULL_PENETRATION


def _log(table: Table, name: str, rows: Ints, tests: dict[int, PenetrationTest]) -> Log:
    """Build one log from its rows. Each row describes the ground from the row above down to its own depth."""
    limits.check_size(limits.ROWS, len(rows), columns.MAX_TESTS, table.place())
    if (np.diff(table["depth"][rows]) < 0).all():  # typed from the bottom up
        rows = rows[::-1]
    steps = np.diff(table["depth"][rows])
    _reject(table, rows[1:][steps == 0], "depth", _SAME_DEPTH)
    _reject(table, rows[1:][steps < 0], "depth", _OUT_OF_ORDER)

    layers = []
    samples = []
    shear_layers = []
    top = 0.0
    cells = [table[key][rows].tolist() for key in ("depth", "soil", "fines", "unit_weight", "vs")]
    for depth, soil_name, fines, unit_weight, velocity in zip(*cells, strict=True):
        layers.append(Layer(depth, soil_name, _soil(soil_name, fines)))
        samples.append(Sample(depth, fines, unit_weight))
        if velocity > 0:
            shear_layers.append(ShearLayer(top, depth, velocity))
        top = depth

    file = table.grid.file if isinstance(table.grid.file, str) else ""
    return Log(
        id=name or Path(file).stem or "1",
        file=file,
        layers=layers,
        tests=[tests[row] for row in rows.tolist() if row in tests],
        shear_layers=shear_layers,
        water_depth=_only_value(table, rows, "water_depth"),
        lat=_only_value(table, rows, "lat"),
        lon=_only_value(table, rows, "lon"),
        typed=True,
        samples=samples,
    )


def _soil(name: str, fines: float) -> str:
    """Classify a soil by its name, or by its fines content where the name says nothing."""
    soil = classify_soil(name)
    if soil != "unknown" or math.isnan(fines):
        return soil
    return "clay" if fines >= _MOSTLY_FINES else "sand"


def _only_value(table: Table, rows: Ints, key: str) -> float:
    """Return the one value that a log's rows give in this column, or NaN. A second value is an error."""
    given = rows[~np.isnan(table[key][rows])]
    if not len(given):
        return math.nan
    value = float(table[key][given[0]])
    _reject(table, given[table[key][given] != value], key, _DIFFERS.format(value=value))
    return value


def _reject(table: Table, rows: Ints, key: str, message: Text) -> None:
    if len(rows):
        table.reject(table.mask(rows.tolist()), key, message)


def apply_corrections(source: Source, logs: Sequence[Log], findings: Findings) -> None:
    """Read the table of corrections, and add each row to the logs that it names. Raises InputError."""
    table = read_table(source, columns.CORRECTIONS, findings)
    top = np.nan_to_num(table["top"])
    bottom = np.nan_to_num(table["bottom"], nan=math.inf)
    table.reject(bottom <= top, "bottom", _UPSIDE_DOWN)
    logs_by_row = [_logs_named(name, logs) for name in table["id"]]
    ids = join(log.label for log in logs[:_IDS_LISTED])
    no_such_log = [not row_logs for row_logs in logs_by_row]
    table.reject(no_such_log, "id", lambda row: _NO_SUCH_LOG.format(id=quoted(table["id"][row]), ids=ids))
    findings.check()
    corrects_tests = table.any_given(["fines", "assessed"])
    for row, row_logs in enumerate(logs_by_row):
        correction = Correction(
            top[row], bottom[row], table["fines"][row], table["unit_weight"][row], table["assessed"][row]
        )
        covers_a_test = any(_has_test_within(log, correction) for log in row_logs)
        if not covers_a_test and corrects_tests[row]:
            findings.warn(_NOTHING_TO_CORRECT, table.place(row))
        for log in row_logs:
            log.corrections.append(correction)
            if table.given("water_depth")[row]:
                log.override_water_depth(float(table["water_depth"][row]))


def _logs_named(name: str, logs: Sequence[Log]) -> Sequence[Log]:
    """Return the logs that go by this name. A blank name means them all."""
    if not name:
        return logs
    return [log for log in logs if name_key(name) in log_names(log)]


def _has_test_within(log: Log, correction: Correction) -> bool:
    return any(correction.top <= test.depth <= correction.bottom for test in log.tests)


def log_names(log: Log) -> set[str]:
    """Return what another table may call a log: its own name, its label, or its file's name."""
    return {name_key(name) for name in (log.id, log.label, Path(log.file).stem) if name}
