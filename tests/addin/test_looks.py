"""Merged cells, struck-through rows and number formats mean through a button what they mean in the file."""

import json

import openpyxl
import pytest
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import read_block
from eqres_xl.udfs.ribbon.open_workbook import Press
from openpyxl.styles import Font
from pyopenvba.interpreter import MISSING

from eqres_xl.tables.files import open_source
from tests.addin.excel import assert_same_cells, saved_cells

LEDGER = [
    ["名称", "所在地", "構造", "建築年", "再調達価格", "持分"],
    ["A棟", "東京都港区", "RC", 1990, 800_000_000, 0.5],
    ["B棟", None, "S", 2001, 1_200_000_000, None],
    ["C棟", None, "SRC", 1978, 500_000_000, None],
    ["旧倉庫", "大阪市北区", "S", 1970, 300_000_000, 1],
    ["支店", "大阪市北区", "RC", 2010, 900_000_000, 1],
]


@pytest.fixture
def ledger(own_book):
    path = own_book(LEDGER, [(f"F{row}", '0"."00,,"億円"') for row in range(4, 9)] + [("G4", "0%")])
    book = openpyxl.load_workbook(path)
    for area in ("C4:C6", "G4:G6", "B10:D11"):
        book.active.merge_cells(area)
    for cell in book.active["B7:G7"][0]:
        cell.font = Font(strike=True)
    book.save(path)
    return path


def test_a_button_passes_the_reader_the_grid_of_the_file(start_excel, ledger):
    excel = start_excel("ja")
    excel.open_workbook(ledger)
    excel.press("check")
    request, *blocks = excel.outside.requests[-1]
    live, saved = Press(request, blocks).book.sheets[0], open_source(ledger).sheets[0]
    assert sorted(live.merged) == sorted(saved.merged) and len(live.merged) == 3
    assert live.struck == saved.struck and len(live.struck) == 6
    assert [row[5] for row in live.rows[3:8]] == [row[5] for row in saved.rows[3:8]]


@pytest.mark.slow
def test_a_button_and_a_formula_give_the_results_of_the_file(start_excel, ledger, eqres, tmp_path):
    assert eqres("assess", ledger, "--out", tmp_path / "out.xlsx", "--lang", "ja")[0] == 0
    excel = start_excel("ja")
    excel.open_workbook(ledger)
    columns = excel.sheet("Notes").sheet.vba_get("Range", ["A2"])
    columns.vba_set("Value", "total_cost")
    _, *costs = excel.call("EQRES_ASSESS", *positional(buildings=excel.range("B3:G8"), columns=columns))
    assert costs == [[row["total_cost"]] for row in json.loads(eqres("assess", ledger, "--json")[1])]
    assert costs[:3] == [[400], [600], [250]]  # the merged share is each wing's
    own = set(excel.cells())
    assert excel.press("run-assess") == []
    new = {name: rows for name, rows in excel.cells().items() if name not in own}
    assert_same_cells(new, saved_cells(tmp_path / "out.xlsx"))


def test_a_rule_that_strikes_through_brings_the_warning_of_the_file(start_excel, own_book):
    excel = start_excel()
    excel.open_workbook(own_book([["a0", "is_value", "cost_structure"], [200, 0.6, 100]]))
    assert "Conditional formatting" not in excel.press("check")[0][1]
    excel.sheet().sheet.striking_rules = 1
    assert "Conditional formatting may strike" in excel.press("check")[0][1]


def test_a_format_does_not_change_an_argument_that_is_no_table(start_excel, ledger):
    excel = start_excel()
    excel.open_workbook(ledger)
    expected = [[excel.call("EQRES_NEL", 60.0, 0.6, float(row[4]))] for row in LEDGER[1:]]
    assert excel.call("EQRES_NEL", 60.0, 0.6, excel.range("F4:F8")) == expected


def positional(**given):
    return [given.get(argument.key, MISSING) for argument in all_functions()["EQRES_ASSESS"].arguments]


def test_the_struck_part_of_a_text_is_left_out():
    grid = read_block([["𠮷田棟 SRC"]], ["Book:Sheet:2:3", "partly:1:1:00000100"]).sheet_grid("Book")
    assert grid.rows[1][2] == "𠮷田棟 RC" and grid.corrected == {(1, 2)}
