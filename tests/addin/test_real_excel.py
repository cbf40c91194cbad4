"""The add-in in Excel itself. This is the one test that needs Windows and Excel; it skips anywhere else.

It starts an Excel of its own, and loads a fresh build in place of any installed one.
"""

import sys

import pytest
from eqres_xl.udfs import self_test
from eqres_xl.udfs.addin.excel_settings import EXCEL_PROGRAM
from eqres_xl.udfs.addin.install import build
from eqres_xl.udfs.addin.machine import ADDIN_NAME, read_registry, this_machine
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import COM_ERROR_BASE

from eqres_xl.reports.xlsx.book import PRODUCT

pytestmark = pytest.mark.skipif(
    sys.platform != "win32" or not read_registry(EXCEL_PROGRAM), reason="needs Excel for Windows"
)


@pytest.fixture(scope="module")
def excel(tmp_path_factory):
    import win32com.client

    path = tmp_path_factory.mktemp("地震 リスク") / ADDIN_NAME
    build(this_machine(), "ja", path)
    application = win32com.client.DispatchEx("Excel.Application")  # loads nothing from XLSTART
    try:
        application.DisplayAlerts = False
        application.Workbooks.Add()
        application.Workbooks.Open(str(path))
        yield application
    finally:
        application.Quit()


def press(excel, key):
    excel.Run(f"'{ADDIN_NAME}'!EqresPress", key)


def test_the_self_test_passes(excel):
    press(excel, "self-test|0")
    sheet = excel.ActiveWorkbook.Worksheets(1)
    verdict = self_test.ALL_PASSED.format(n=len(all_functions())).ja
    assert sheet.Range(self_test.VERDICT_CELL).Value == verdict, sheet.UsedRange.Value


def test_bad_input_is_an_error_value_with_a_reason(excel):
    sheet = excel.Workbooks.Add().Worksheets(1)
    sheet.Range("A1").Value = "abc"
    sheet.Range("B1").Formula = "=EQRES_INTENSITY(A1)"
    sheet.Range("C1").Formula = "=EQRES_WHY(B1)"
    assert sheet.Range("B1").Value == COM_ERROR_BASE + 2015
    assert "abc" in sheet.Range("C1").Value


def test_assess_twice_keeps_links_and_leaves_no_others(excel, eqres, tmp_path):
    eqres("new", tmp_path / "建物.xlsx", "--kind", "buildings", "--example")
    book = excel.Workbooks.Open(str(tmp_path / "建物.xlsx"))
    own = book.Worksheets.Count
    press(excel, "run-assess|1")
    names = [sheet.Name for sheet in book.Worksheets]
    link = book.Worksheets.Add(book.Worksheets(1)).Range("A1")
    link.Formula = f"='{names[own + 1]}'!A1"
    press(excel, "run-assess|1")
    assert sorted(sheet.Name for sheet in book.Worksheets if sheet.Index > 1) == sorted(names)
    assert isinstance(link.Value, str) and book.LinkSources(1) is None
    summary = book.Worksheets(names[own])
    assert summary.ChartObjects().Count and PRODUCT in summary.Range("A2").Value
    assert excel.Calculation == -4105 and excel.EnableEvents
