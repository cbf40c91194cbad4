"""What Excel needs of the workbook and LibreOffice would forgive."""

import re
import zipfile
from graphlib import CycleError
from xml.etree import ElementTree

import pytest
from openpyxl import Workbook

from eqres_xl.spec import particulars
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.tables.files import open_source
from tests.excel_rules import formula_faults, layout_faults
from tests.workbook.forms import formula_cells

EXCEL_2007 = """ABS AND ASC BETADIST BETAINV CHAR CHOOSE COUNT COUNTA COUNTIF COUNTIFS EXP FIND FIXED IF
IFERROR INDEX INT ISERROR ISLOGICAL ISNUMBER LARGE LEFT LEN LN LOG10 MATCH MAX MID MIN MOD MONTH N NORMSDIST
NORMSINV NOT OR PRODUCT RIGHT ROUND ROUNDDOWN ROUNDUP ROW ROWS SMALL SQRT SUBSTITUTE SUM SUMPRODUCT TEXT TRIM
UPPER VALUE YEAR"""


@pytest.mark.slow
@pytest.mark.parametrize(("layout", "lang"), [("blank", "en"), ("blank", "ja"), ("wide", "ja")])
def test_formulas_and_names_keep_within_what_excel_2016_takes(form, layout, lang):
    book = form(layout, lang).book
    formulas = [cell.value for cell in formula_cells(book)]
    literals = re.compile(r'"(?:[^"]|"")*"')
    assert max(map(len, formulas)) <= 8192
    assert max(len(text) for formula in formulas for text in literals.findall(formula)) <= 255
    code = re.sub(r"'[^']*'!", "", literals.sub("", "\n".join(formulas)))
    assert set(re.findall(r"([\w.]+)\(", code)) <= set(EXCEL_2007.split())
    assert set(re.findall(r"\b[a-z]\w+", code)) <= set(book.defined_names)
    reported = {field.key for field in particulars.COLUMNS}  # which have cells of the report instead
    assert {f"in_{field.key}" for field in BUILDINGS.fields if field.key not in reported} <= set(
        book.defined_names
    )
    assert not list(layout_faults(book))


@pytest.mark.slow
def test_no_formula_needs_array_entry_or_is_circular(form):
    assert not [fault for fault in formula_faults(form("blank", "en").book) if not fault.startswith("Probe")]


def test_the_rules_find_what_they_look_for():
    book = Workbook()
    sheet = book.active
    sheet["B1"] = "=SUMPRODUCT((A1:A3>1)*A1:A3)+INDEX(A1:A3,2)"
    sheet["B2"] = "=SUM(A1:A3*2)"
    sheet["B3"] = "=SUMPRODUCT(IF(A1:A3>1,1,0))"
    sheet["B4"] = "=INDEX(C1,A1:A3)"
    assert [fault[6:8] for fault in formula_faults(book)] == ["B2", "B3", "B4"]
    sheet["A2"] = "=IF(FALSE,B1,0)"
    with pytest.raises(CycleError):
        list(formula_faults(book))
    sheet.merged_cells.ranges.update(type(sheet.merged_cells)("D1:E1 E1:F1").ranges)
    assert list(layout_faults(book)) == ["Sheet!E1 merged twice"]


@pytest.mark.slow
def test_both_languages_have_the_same_names_on_the_same_cells(form):
    def addresses(lang):
        names = form("blank", lang).book.defined_names
        return {name: defined.attr_text.rpartition("!")[2] for name, defined in names.items()}

    assert addresses("en") == addresses("ja")


@pytest.mark.slow
def test_the_charts_are_bound_to_cells_and_store_their_points(written, form):
    with zipfile.ZipFile(written["retrofit"]) as archive:
        charts = [ElementTree.fromstring(archive.read(n)) for n in archive.namelist() if "charts/chart" in n]
    assert len(charts) == 6  # hazard 1, fragility 2, report 1, retrofit 2
    references = [found for chart in charts for found in chart.iterfind(".//{*}numRef")]
    assert all(found.find("{*}numCache/{*}pt") is not None for found in references)
    points = {
        found.findtext("{*}f"): [float(value.text) for value in found.iterfind(".//{*}v")]
        for found in references
    }
    (row,) = open_source(written["retrofit"]).names["plot_pml"].rows
    assert points[form("blank", "ja").book.defined_names["plot_pml"].attr_text] == pytest.approx(
        row, rel=1e-6
    )


@pytest.mark.slow
def test_no_line_is_drawn_for_a_retrofit_that_is_not_given(written):
    """Excel plots empty text as 0, so the line is moved off the chart."""
    names = open_source(written["warehouse"]).names
    assert set(names["retrofit_plot_motions"].rows[0]) == {-1}
    assert [names["plot_motions"].rows[0][end] for end in (0, -1)] == [0, 300]
