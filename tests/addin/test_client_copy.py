"""Copy for a client. The sample's XML follows ECMA-376's account of links, spills and shared formulas."""

import io
import re
import zipfile

import openpyxl
import pytest
from eqres_xl.udfs.ribbon.frozen import freeze

from eqres_xl.spec.errors import InputError
from tests.addin.excel import COMPLAINT, NEWS, YES
from tests.addin.linked_workbook import linked_workbook
from tests.support import convert


def parts(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def cells(data, **options):
    sheet = openpyxl.load_workbook(io.BytesIO(data), **options)["評価 1"]
    return {cell.coordinate: cell.value for row in sheet for cell in row if cell.value is not None}


def test_our_formulas_become_their_values_and_others_stay():
    original = linked_workbook()
    frozen = freeze(original)
    assert cells(frozen.content, data_only=True) == cells(original, data_only=True)
    formulas = {cell: text for cell, text in cells(frozen.content).items() if str(text).startswith("=")}
    assert formulas == {
        "C1": "=B1*2",
        "C2": "=SUM($E$2:$F$2,$E$1:$F$2)",
        "C3": '=[1]Rates!A1&" [2] EQRES_PML("',
        "H1": "=A1+1",
        "H2": "=A2+1",
        "B4": "=1+1",  # a text, which openpyxl shows alike
    }
    assert openpyxl.load_workbook(io.BytesIO(frozen.content))["評価 1"]["B4"].data_type == "s"
    assert (frozen.formulas, frozen.errors) == (7, ["評価 1!B3"])
    assert (frozen.hidden_sheets, frozen.other_links) == (["Memo"], 1)


def test_no_trace_of_the_add_in_is_left_and_other_parts_are_untouched():
    before, after = parts(linked_workbook()), parts(freeze(linked_workbook()).content)
    assert not [name for name, xml in after.items() if re.search(rb"(?i)xlam|externalLink1|calcChain", xml)]
    assert re.findall(rb'<definedName name="(\w+)"[^>]*>([^<]*)', after["xl/workbook.xml"]) == [
        (b"rate", b"[1]Rates!$A$1")
    ]
    for name in ("xl/styles.xml", "xl/worksheets/sheet2.xml", "xl/externalLinks/externalLink2.xml"):
        assert after[name] == before[name]


def test_libreoffice_with_no_add_in_calculates_the_copy_to_the_same_values(soffice, tmp_path):
    (tmp_path / "copy.xlsx").write_bytes(freeze(linked_workbook()).content)
    convert(soffice, [tmp_path / "copy.xlsx"], tmp_path / "out", "xlsx")
    calculated = cells((tmp_path / "out" / "copy.xlsx").read_bytes(), data_only=True)
    assert calculated == cells(linked_workbook(), data_only=True)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (("<v>30.99</v>", ""), 'Cell B1 of the sheet "評価 1" has not been calculated'),
        (("<formula>A1&gt;0", "<formula>A1&gt;design"), 'validation rule in "評価 1"'),
    ],
)
def test_what_cannot_become_a_value_is_refused(change, reason):
    with pytest.raises(InputError, match=reason):
        freeze(linked_workbook(change))


@pytest.mark.parametrize("mac", [False, True], ids=["windows", "macos"])
def test_the_button_copies_what_is_on_screen_and_changes_nothing(start_excel, own_book, tmp_path, mac):
    excel, path = start_excel(mac=mac), own_book([[475, 200]])
    saved = path.read_bytes()
    excel.open_workbook(path)
    excel.sheet().set_value("D3", "=EQRES_PGV(B3,C3)")
    excel.sheet().set_value("E3", "=D3*2")
    excel.application.Calculate()
    shown = "#VALUE!" if mac else pytest.approx(30.99, abs=0.005)  # a Mac has no functions
    before = excel.cells()
    copy = excel.outside.file_to_choose = tmp_path / "提出 用.xlsx"
    ((style, message),) = excel.press("client-copy")
    assert style == NEWS and "turned into values: 1." in message and ("1 show an error" in message) == mac
    sheet = openpyxl.load_workbook(copy).worksheets[0]
    assert (sheet["D3"].value, sheet["E3"].value) == (shown, "=D3*2")
    assert excel.cells() == before and excel.sheet().formula("D3") == "=EQRES_PGV(B3,C3)"
    assert path.read_bytes() == saved and excel.workbook.name == path.name
    assert not [file for file in (tmp_path / "temp").rglob("*") if file.is_file()]


def test_the_button_asks_before_replacing_and_refuses_a_wrong_target(start_excel, own_book, tmp_path):
    excel, path = start_excel(), own_book([[1]])
    assert "Open a workbook first" in excel.press("client-copy")[0][1]
    excel.open_workbook(path)
    copy = excel.outside.file_to_choose = tmp_path / "copy.xlsx"
    copy.write_bytes(b"mine")
    assert "Replace it?" in excel.press("client-copy")[0][1] and copy.read_bytes() == b"mine"
    excel.outside.answer = YES
    assert excel.press("client-copy")[1][0] == NEWS and zipfile.is_zipfile(copy)
    for chosen, reason in {path: "is an input", tmp_path / "copy.xlsm": "End the name with .xlsx"}.items():
        excel.outside.file_to_choose = chosen
        ((style, message),) = excel.press("client-copy")
        assert style == COMPLAINT and reason in message
