"""The PDF of a printed sheet, read back by pypdf."""

import io
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.chart import Reference
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import FormulaRule
from openpyxl.styles import Font
from openpyxl.worksheet.pagebreak import Break
from PIL import Image as Pixels
from pypdf import PdfReader

from eqres_xl.reports.pdf import workbook_pdf
from eqres_xl.reports.pdf.number_formats import shown
from eqres_xl.reports.rounding import MONEY_FORMAT, money_text, pml_format, pml_text
from eqres_xl.reports.xlsx.book import add_sheet, mark_as_report, new_workbook, workbook_bytes
from eqres_xl.reports.xlsx.charts import Plot, bar_chart, place, xy_chart
from eqres_xl.reports.xlsx.styles import put, put_across, set_widths
from eqres_xl.spec.figures import Axis
from tests.report.pages import overfull_cells, page_texts
from tests.support import convert

FORMATTED = [
    (1234.5, "#,##0", "1,235"),
    (2.675, "0.00", "2.68"),
    (-0.004, "0.00", "0.00"),
    (-1234.56, "#,##0.0", "-1,234.6"),
    (0.04595, "0.0%", "4.6%"),
    (0.0001, "0.0##%", "0.01%"),
    (0.000123, "0.000E+00", "1.230E-04"),
    (0.0, '[<0.001]"0.1%未満";0.0%', "0.1%未満"),
    (99.96, MONEY_FORMAT, "100.0"),
    (0.456, MONEY_FORMAT, "0.46"),
    (2500, "[>=1000]#,##0;General", "2,500"),
    (0.25, "[>=1000]#,##0;General", "0.25"),
    (0, '0;;"–"', "–"),
    (-1, '#,##0.0;"–"', "–"),
    (77.5, '#,##0" cm/s"', "78 cm/s"),
    ("1-2", "@", "1-2"),
    (date(2026, 4, 1), 'yyyy"年"m"月"d"日"', "2026年4月1日"),
    (date(2026, 4, 1), "yyyy-mm-dd", "2026-04-01"),
]


def printed(fill, lang="ja", rows=40):
    """A workbook whose first sheet is filled by `fill` and is all that prints."""
    book = new_workbook("results", lang, "報告書")
    sheet, workings = add_sheet(book, "Report"), add_sheet(book, "Workings")
    set_widths(sheet, [22] * 4)
    workings["A1"] = "not for the client"
    fill(sheet, workings)
    sheet.print_area = f"A1:D{rows}"
    mark_as_report(sheet)
    return workbook_bytes(book)


@pytest.mark.parametrize(("value", "code", "text"), FORMATTED)
def test_number_formats(value, code, text):
    assert shown(value, code) == text


def test_libreoffice_shows_the_same_numbers(soffice, tmp_path):
    def fill(sheet, _):
        for row, (value, code, _) in enumerate(FORMATTED, 1):
            put(sheet, row, 1, value, number_format=code)

    (tmp_path / "formats.xlsx").write_bytes(printed(fill))
    as_shown = "csv:Text - txt - csv (StarCalc):9,34,76"
    convert(soffice, [tmp_path / "formats.xlsx"], tmp_path, as_shown, seconds=180)
    assert (tmp_path / "formats.csv").read_text("utf-8").splitlines() == [text for *_, text in FORMATTED]


@given(st.floats(0, 1), st.floats(0, 1e7))
def test_a_cell_and_a_sentence_round_alike(ratio, amount):
    assert shown(ratio, pml_format("en")) == pml_text(ratio).en
    assert shown(amount, MONEY_FORMAT) + " million yen" == money_text(amount).en


def test_text_can_be_copied_and_the_japanese_font_is_embedded():
    words = ["髙島屋𠮷田ビル（東館）", "Café (a\\b) ζ ≥ 0.6 ×", "ｶﾞｰﾃﾞﾝ①", "Ελλάδα ğ", "서울"]

    def fill(sheet, _):
        for row, text in enumerate(words, 1):
            put_across(sheet, row, 1, 4, text, "subject")
        put(sheet, 9, 1, "ヒ\u3099ル")

    data = workbook_pdf(printed(fill))
    (text,) = page_texts(data)
    assert all("".join(word.split()) in text for word in [*words, "ビル"])
    assert "notfortheclient" not in text
    reader = PdfReader(io.BytesIO(data), strict=True)
    japanese = reader.pages[0]["/Resources"]["/Font"]["/IPAexGothic"]["/DescendantFonts"][0]
    assert "/FontFile2" in japanese["/FontDescriptor"]
    assert reader.metadata.title == "報告書"
    assert [round(float(side)) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    assert len(data) < 40_000
    assert data == workbook_pdf(printed(fill))


def test_pages_break_where_told_and_where_full_and_repeat_their_heading():
    def fill(sheet, _):
        for row in range(1, 81):
            put(sheet, row, 1, f"<row{row}>")
            sheet.row_dimensions[row].height = 20
        sheet.row_dimensions[5].hidden = True
        sheet.print_title_rows = "2:2"
        sheet.row_breaks.append(Break(id=10))

    pages = page_texts(workbook_pdf(printed(fill, rows=80)))
    rows = [[row for row in range(1, 81) if f"<row{row}>" in page] for page in pages]
    # 748 points between the margins hold 37 rows.
    assert rows == [[1, 2, 3, 4, 6, 7, 8, 9, 10], [2, *range(11, 47)], [2, *range(47, 81)]]
    assert [page[-3:] for page in pages] == ["1/3", "2/3", "3/3"]


def test_workbooks_print_in_turn_each_numbered_from_one():
    books = [printed(lambda sheet, _, name=name: put(sheet, 1, 1, name)) for name in ("first", "second")]
    pages = page_texts(workbook_pdf(*books))
    assert [(page[:5], page[-3:]) for page in pages] == [("first", "1/1"), ("secon", "1/1")]


def test_text_that_a_spreadsheet_would_clip_is_set_smaller_and_not_lost():
    words = "液状化の検討が必要です。" * 30

    def fill(sheet, _):
        put_across(sheet, 1, 1, 4, words, "text")
        put_across(sheet, 2, 1, 4, words, "text")
        sheet.row_dimensions[2].height = 40

    book = printed(fill)
    assert overfull_cells(book) == ["A2"]
    assert words * 2 in page_texts(workbook_pdf(book))[0]


@pytest.mark.parametrize(
    ("rule", "red"), [("$A$2=3", True), ("$A$2>3", False), ("NOT($A$3)", True), ("$A$3", False)]
)
def test_a_conditional_format_follows_its_cell(rule, red):
    def fill(sheet, _):
        for row, value in enumerate(("words", 3, False), 1):
            put(sheet, row, 1, value)
        sheet.conditional_formatting.add("A1", FormulaRule([rule], font=Font(color="FFFF0000")))

    page = PdfReader(io.BytesIO(workbook_pdf(printed(fill)))).pages[0]
    assert (b"1 0 0 rg" in page.get_contents().get_data()) == red


def test_charts_and_pictures_are_drawn():
    def fill(sheet, workings):
        for row in (("north", 12, 0.1), ("south", 47, 0.001), ("west", None, None)):
            workings.append(row)
        names, x, y = (Reference(workings, column, 2, column, 4) for column in (1, 2, 3))
        chance = Axis("Chance", log=True, percent=True)
        place(
            sheet,
            xy_chart("Curve", Axis("Loss"), chance, [Plot("a", x, y), Plot("b", x, y, "points")], "en"),
            "A1:D12",
        )
        place(sheet, bar_chart("Bars", Axis("Count"), [Plot("c", names, x)], "en", sideways=True), "A13:D24")
        picture = io.BytesIO()
        Pixels.new("RGB", (30, 20), "#123456").save(picture, "PNG")
        sheet.add_image(Image(picture), "B26")

    data = workbook_pdf(printed(fill, "en"))
    (text,) = page_texts(data)
    assert all(part in text for part in ("Curve", "Loss", "Chance", "0.1%1%10%", "northsouthwest", "4050"))
    (picture,) = PdfReader(io.BytesIO(data)).pages[0].images
    assert (picture.image.size, picture.image.getpixel((0, 0))) == ((30, 20), (0x12, 0x34, 0x56))
