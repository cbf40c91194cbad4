"""Number formats, struck cells, sheets and web pages, in each kind of file that holds them."""

import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font

from eqres_xl import InputError
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.reader import read_table
from tests.support import convert

HEADER = ["名称", "所在地", "構造", "再調達価格"]
# Each shows 800 million yen.
FORMATS = {
    '0"."0,"万円"': 8e8,
    '0\\.00,,"億円"': 8e8,
    '#,##0,"千円"': 8e8,
    '#,##0,,"百万円";[Red]-#,##0,,"百万円"': 8e8,
    '0.0,,"M"': 8e8,
    '[>=100000000]0"."00,,"億円";[>=10000]0"."0,"万円";0"円"': 8e8,
    '"¥"#,##0': 8e8,
    '#,##0" 千円"_)': 8e5,
    '0"億"0000"万円"': 8e4,
    '0.0"億"': 8,
}


def workbook(*rows, header=HEADER):
    book = openpyxl.Workbook()
    for row in (header, *rows):
        book.active.append(row)
    return book


def read(path):
    findings = Findings()
    table = read_table(path, BUILDINGS, findings)
    findings.check()
    return table, "\n".join(warning.en for warning in findings.warnings)


@pytest.fixture
def saved(tmp_path):
    def save(book):
        book.save(tmp_path / "list.xlsx")
        return tmp_path / "list.xlsx"

    return save


@pytest.fixture
def ledger(saved):
    """A row for each format, the first with its structure corrected, and then a struck row."""
    book = workbook(*([f"棟{n}", f"港区芝{n}", "RC", value] for n, value in enumerate(FORMATS.values())))
    for row, code in enumerate(FORMATS, 2):
        book.active.cell(row, 4).number_format = code
    book.active["A2"] = "長い名称" * 3000  # which an .xls must split between its records
    book.active["C2"] = CellRichText(TextBlock(InlineFont(strike=True), "S"), TextBlock(InlineFont(), "RC"))
    book.active.append(["旧館", "港区", "S", "5億円"])
    for cell in book.active[book.active.max_row]:
        cell.font = Font(strike=True)
    return saved(book)


def check_ledger(path):
    table, warnings = read(path)
    assert table["cost_total"].tolist() == pytest.approx([800] * len(FORMATS))
    assert set(table["structure"]) == {"RC"} and "Only the rest is read: RC" in warnings
    assert '"旧館" is taken for a deletion' in warnings


def test_formats_and_struck_text(ledger):
    check_ledger(ledger)


@pytest.mark.parametrize("kind", ["xls", "ods", "xlsx"])
def test_the_same_as_libreoffice_saves_them(soffice, ledger, kind):
    convert(soffice, [ledger], ledger.parent / "saved", kind)
    check_ledger(ledger.parent / "saved" / f"list.{kind}")


@pytest.mark.parametrize(
    ("unit", "code", "stored", "outcome"),
    [
        ("(千円)", "#,##0,", 8e8, 800),
        ("(百万円)", "#,##0,", 8e5, 800),
        ("", "#,##0,,", 8e8, 800),
        ("", '#,##0"千円"', "800,000", 800),
        ("(円)", "#,##0,", 8e8, "disagree"),
        ("(千円)", "#,##0,,", 8e8, "disagree"),
        ("", '"$"#,##0', 800, "not a number"),
        ("", '#,##0"円/㎡"', 800, "not a number"),
    ],
)
def test_a_format_beside_the_headers_unit(saved, unit, code, stored, outcome):
    book = workbook(["本館", "港区", "RC", stored], header=[*HEADER[:3], f"再調達価格{unit}"])
    book.active["D2"].number_format = code
    if isinstance(outcome, str):
        with pytest.raises(InputError, match=outcome):
            read(saved(book))
    else:
        table, warnings = read(saved(book))
        assert (table["cost_total"][0], warnings) == (outcome, "")


def test_thousands_with_no_unit_anywhere_are_warned_of(saved):
    book = workbook(["本館", "港区", "RC", 8e5])
    book.active["D2"].number_format = "#,##0,"
    assert "divided by 1,000, and no unit is stated" in read(saved(book))[1]


def test_a_struck_name_alone_or_a_rule_that_strikes_is_warned_of(saved):
    book = workbook(["本館", "港区", "RC", 800])
    book.active["A2"].font = Font(strike=True)
    book.active.conditional_formatting.add("A2:D9", FormulaRule(['$E2="売却"'], font=Font(strike=True)))
    table, warnings = read(saved(book))
    assert (
        len(table) == 1
        and "struck through in row 2 (本館)" in warnings
        and "Conditional formatting" in warnings
    )


@pytest.fixture
def form():
    book = workbook(["見本ビル", "東京都港区", "RC", 1], header=HEADER)
    for name, cost in (("回答", 2), ("前年度", 3)):
        sheet = book.create_sheet(name)
        sheet.append(HEADER)
        sheet.append(["本館", "東京都港区", "RC", cost])
    return book


@pytest.mark.parametrize("name", ["記入例", "様式1(記載例)", "サンプル", "Example", "Sheet1"])
def test_a_sample_sheet_is_passed_over(saved, form, name):
    form.active.title = name
    if name == "Sheet1":
        form.active.insert_rows(1)
        form.active["A1"] = "調査票【記入例】"
    assert read(saved(form))[0].grid.sheet == "回答"


def test_the_sheet_that_is_named_is_read(results, refusal, saved, form, write):
    form["前年度"].sheet_state = "hidden"
    assert results("assess", saved(form), "--sheet", "前年度")[0]["total_cost"] == 3
    assert "The sheets are: Sheet, 回答, 前年度" in refusal("assess", saved(form), "--sheet", "今年度")
    assert "has no sheets" in refusal("assess", write("所在地,構造\n東京都港区,RC\n"), "--sheet", "回答")


def test_a_web_page_with_its_unit_merged_cells_and_struck_row(write):
    page = """<html><head><title>単位：円</title><style>.gone {text-decoration: line-through}</style></head>
    <body><p>単位：千円<table><tr><th rowspan=2>名称<th rowspan=2>構造
    <th colspan=2>Is値<th rowspan=2>再調達価格
    <tr><th>X<th>Y
    <tr><td>A&amp;Bビル<td rowspan="2">RC<td>0.7<td>0.4<td>900,000
    <tr><td>別館<td>0.5<td>0.6<td><s>1</s>400,000
    <tr class=gone><td>旧館<td>S<td>0.1<td>0.1<td>5</table>"""
    table, warnings = read(write(page, "list.xls"))
    rows = zip(*(table[key].tolist() for key in ("name", "structure", "is_value", "cost_total")), strict=True)
    assert list(rows) == [("A&Bビル", "RC", 0.4, 900), ("別館", "RC", 0.5, 400)] and "旧館" in warnings


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<html><frameset><frame src="sheet001.htm"></frameset></html>', "HTML"),
        ('<?xml version="1.0"?>\n<Workbook><Worksheet><Table/></Worksheet></Workbook>', "XML Spreadsheet"),
        ("MIME-Version: 1.0\n\n<html></html>", "MHTML"),
    ],
)
def test_other_markup_is_named(write, text, cause):
    with pytest.raises(InputError, match=cause):
        read(write(text, "list.xls"))


def test_members_written_with_backslashes(saved, tmp_path):
    path = saved(workbook(["本館", "港区", "RC", 800]))
    with zipfile.ZipFile(path) as archive, zipfile.ZipFile(tmp_path / "odd.xlsx", "w") as copy:
        for name in archive.namelist():
            item = zipfile.ZipInfo()
            item.filename = name.replace("/", "\\")
            copy.writestr(item, archive.read(name))
    assert read(tmp_path / "odd.xlsx")[0]["cost_total"].tolist() == [800]
