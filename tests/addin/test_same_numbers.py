"""The command, the formula and the ribbon give the same numbers under the same names, in both languages.

The command reads CSV files and flags, the formula ranges and arguments, and the ribbon a filled template.
All the inputs are invented.
"""

import csv
import json
from typing import NamedTuple

import numpy as np
import pytest
from eqres_xl.udfs.functions import all_functions

from eqres_xl.jobs import all_jobs
from eqres_xl.spec.text import LANGS
from eqres_xl.templates import create
from tests.addin.dispatcher import call
from tests.addin.excel import assert_same_cells, saved_cells


class Task(NamedTuple):
    job: str
    tables: dict
    options: dict
    functions: dict  # each function, with keys that it and the command's JSON both have


def around_tokyo(prefix, count):
    low, high = [35.3, 139.3, 1, 0.3, 200, 100], [36.1, 140.2, 2, 0.9, 2000, 900]
    numbers = np.random.default_rng(count).uniform(low, high, (count, 6)).round(3).tolist()
    header = ["id", "lat", "lon", "amplification", "is_value", "cost_structure", "cost_equipment"]
    return [header, *([f"{prefix}{number}", *row] for number, row in enumerate(numbers))]


def fund():
    header, *rows = around_tokyo("F", 50)
    retrofits = [[1.0, 80] if number < 2 else [None, None] for number in range(len(rows))]
    return [[*header, "retrofit_is_value", "retrofit_cost"], *map(list.__add__, rows, retrofits)]


EARTHQUAKES = [
    ["name", "rate", "lat", "lon", "depth", "magnitude"],
    ["Trench", 0.004, 35.1, 139.4, 20, 7.9],
    ["Slab", 0.01, 35.7, 139.9, 40, 7.2],
    ["Offshore", 0.05, 36.2, 140.6, 50, 6.8],
]
TREATMENTS = [
    ["treatment", "action", "buildings", "deductible", "limit"],
    ["Retrofit", "retrofit", "F0,F1", None, None],
    ["Insurance", "insure", None, 1000, 5000],
]
COLUMNS_AS_READ = ("Columns as read", "列の読み取り結果")
OWNERS_LIST = [
    ["id", "address", "structure", "year", "cost_total", "ownership", "isolated"],
    ["本社", "東京都千代田区丸の内一丁目", "S", 2015, 4200, 0.5, None],
    ["支店", "大阪市北区", "RC", 1975, 660, None, None],
    ["倉庫", "千葉県市川市", "RC", 2012, 2500, None, "あり"],
    ["社宅", "静岡県浜松市中央区", "W", 1985, 30, None, None],
    ["工場", "札幌市中央区", "S", 1990, 800, None, None],
]
TASKS = {
    "one building's PML": Task(
        "assess",
        {
            "buildings": [
                ["id", "lat", "lon", "is_value", "cost_structure"],
                ["本社", 35.68, 139.77, 0.55, 1200],
            ]
        },
        {},
        {"EQRES_ASSESS": ("pgv", "nel", "pml", "pml_ratio", "ael")},
    ),
    "an owner's list": Task(
        "assess",
        {"buildings": OWNERS_LIST},
        {},
        {
            "EQRES_ASSESS": (
                "lat",
                "lon",
                "amplification",
                "pgv",
                "pml",
                "pml_ratio",
                "ael",
                "chance_collapse",
            )
        },
    ),
    "a fund of 50": Task(
        "portfolio",
        {"buildings": fund(), "treatments": TREATMENTS, "sources": EARTHQUAKES},
        {"samples": 2000, "seed": 7},
        {"EQRES_PORTFOLIO": (), "EQRES_PORTFOLIO_BUILDINGS": ("ael",), "EQRES_PORTFOLIO_TREATMENTS": ()},
    ),
    "a head office and 20 suppliers": Task(
        "bcp",
        {"sites": around_tokyo("S", 21), "sources": EARTHQUAKES},
        {"primary": "S0", "pgv": 50, "ground": "japan"},
        {"EQRES_BCP": ("pgv", "intensity")},
    ),
}


def squeezed(*parts):
    return "".join(c for part in parts for c in str(part or "") if c not in " \n()（）")


def sheet_columns(rows):
    """A sheet's table by heading, whether its records run down or across."""
    header, *body = rows[2:]
    values = [index for index, heading in enumerate(header) if heading in ("Value", "値")]
    if header[0] in ("Item", "項目") and values:
        return {squeezed(row[0], row[values[-1] + 1]): [row[i] for i in values] for row in body}
    return {squeezed(heading): [row[index] for row in body] for index, heading in enumerate(header)}


def filled_columns(rows):
    """A spilled table's columns that hold a number, by heading."""
    columns = {}
    for heading, *cells in zip(*rows, strict=True):
        if any(isinstance(cell, float) for cell in cells):
            columns[squeezed(heading)] = [None if cell == "" else cell for cell in cells]
    return columns


def without_named_model(rows):
    """A template names its loss model among the settings. The command is left to choose the same one."""
    return [row for row in rows if not (row[1:2] in (["Standard"], ["標準モデル"]) and "loss_model" in row)]


@pytest.mark.parametrize("lang", LANGS)
@pytest.mark.parametrize("task", TASKS.values(), ids=TASKS)
@pytest.mark.slow
def test_three_ways_one_answer(task, lang, eqres, start_excel, tmp_path):
    for key, rows in task.tables.items():
        with (tmp_path / f"{key}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(rows)
    paths = {key: tmp_path / f"{key}.csv" for key in task.tables}
    (_, main), *others = paths.items()
    flags = []
    for key, value in (*others, *task.options.items(), ("lang", lang)):
        flags += [f"--{key}", value]
    status, output, errors = eqres(task.job, main, *flags, "--json", "--out", tmp_path / "command.xlsx")
    assert status == 0, errors
    document = json.loads(output)
    records = document if isinstance(document, list) else document["buildings"]

    kind = all_jobs()[task.job].template
    create(kind, tmp_path / "book.xlsx", lang, paths, task.options)
    excel = start_excel(lang)
    excel.open_workbook(tmp_path / "book.xlsx")
    own = set(excel.cells())
    assert excel.press(f"run-{task.job}") == []
    # The first sheet and the columns as read tell where the input came from, which differs.
    _, *written = (sheet for sheet in excel.cells().items() if sheet[0] not in {*own, *COLUMNS_AS_READ})
    _, *saved = (s for s in saved_cells(tmp_path / "command.xlsx").items() if s[0] not in COLUMNS_AS_READ)
    assert_same_cells({name: without_named_model(rows) for name, rows in written}, dict(saved))

    tables = [sheet_columns(rows) for _, rows in written if len(rows) > 3]
    for name, keys in task.functions.items():

        def formula(name=name, **more):
            given = {**task.tables, **task.options, **more}
            return call(name, *(given.get(a.key) for a in all_functions()[name].arguments), lang=lang)

        spilled = filled_columns(formula())
        table = max(tables, key=lambda table: (len(spilled.keys() & table.keys()), -len(table)))
        assert len(spilled) > 2
        for heading, cells in spilled.items():
            near = [pytest.approx(c, rel=1e-11) if isinstance(c, float) else c for c in cells]
            assert table[heading] == near, (name, heading)  # a sheet stores 12 digits
        if keys:
            expected = [[record[key] for key in keys] for record in records]
            assert np.allclose(formula(columns=[list(keys)])[1:], expected, rtol=1e-12, atol=0)
