"""The files that `eqres new` writes: their stored values, their form, and reading them back."""

import io
import json
import random
import re
import unicodedata
import zipfile

import formualizer
import pytest
from python_calamine import CalamineWorkbook

from eqres_xl.spec.errors import InputError
from eqres_xl.tables.files import open_source
from eqres_xl.tables.grid import Grid
from eqres_xl.workbook import file_names, write_workbooks
from eqres_xl.workbook.from_tables import MAX_WORKBOOKS
from eqres_xl.workbook.risk_sheets import PERIODS
from tests.support import convert
from tests.workbook import cases
from tests.workbook.bad_inputs import BAD_INPUTS, SOUND
from tests.workbook.forms import RETROFIT, WAREHOUSE, stored


def edited(path, folder, parts, pattern, replacement):
    """A copy in the folder, with a substitution made in the parts whose names end so."""
    with (
        zipfile.ZipFile(io.BytesIO(path.read_bytes())) as source,
        zipfile.ZipFile(folder / path.name, "w") as copy,
    ):
        for part in source.namelist():
            data = source.read(part)
            copy.writestr(part, re.sub(pattern, replacement, data.decode()) if part.endswith(parts) else data)
    return folder / path.name


def calculate(path):
    path.write_bytes(formualizer.recalculate_xlsx_bytes(path.read_bytes())["bytes"])
    return path


@pytest.fixture(scope="module")
def recalculated(written, soffice, tmp_path_factory):
    """The folder where LibreOffice has saved the files, after calculating them with no stored value."""
    bare = tmp_path_factory.mktemp("bare")
    folder = tmp_path_factory.mktemp("recalculated")
    for path in written.values():
        edited(path, bare, ".xml", "(?<=</f>)<v>[^<]*</v>", "")
        assert stored(bare / path.name)["out_pml"] != stored(path)["out_pml"]
    convert(soffice, list(bare.iterdir()), folder, "xlsx")
    return folder


@pytest.mark.parametrize("name", ["warehouse", "retrofit"])
def test_every_stored_value_is_the_one_that_libreoffice_finds(written, recalculated, name):
    ours, theirs = (CalamineWorkbook.from_path(p) for p in (written[name], recalculated / f"{name}.xlsx"))
    numbers = 0
    for sheet in ours.sheet_names:
        mine = filled_cells(ours, sheet)
        other = filled_cells(theirs, sheet)
        assert mine.keys() == other.keys(), sheet
        for place, cell in mine.items():
            if isinstance(cell, str):
                assert narrow(cell) == narrow(other[place]), (sheet, place)
            else:
                numbers += 1
                assert abs(cell - other[place]) <= 1e-7 * abs(cell) + 1e-9, (sheet, place)
    assert numbers > 6000


def filled_cells(book, sheet):
    cells = {}
    for row, values in enumerate(book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)):
        cells |= {(row, column): value for column, value in enumerate(values) if value != ""}
    return cells


def narrow(text):
    """Whether ASC narrows katakana differs between programs."""
    return unicodedata.normalize("NFKC", text)


@pytest.mark.parametrize(("name", "sources"), [("warehouse", WAREHOUSE), ("retrofit", RETROFIT)])
def test_a_workbook_shows_and_reads_back_as_the_tables_it_came_from(written, recalculated, name, sources):
    engine = cases.assess(sources)
    cells = stored(written[name])
    assert cells["hazard_source"] == engine["hazard_source"]
    for path in (written[name], recalculated / f"{name}.xlsx"):
        back = cases.assess({"buildings": path})
        assert (back["hazard_source"], back["warnings"]) == (engine["hazard_source"], engine["warnings"])
        for key in ("pgv", "nel", "pml", "ael", "business_loss"):
            assert back[key] == pytest.approx(engine[key], rel=1e-9)
            assert cells[f"out_{key}"] == pytest.approx(engine[key], rel=1e-3)


@pytest.mark.slow
def test_the_risk_curve_is_the_engine_at_each_return_period(written):
    names = open_source(written["warehouse"]).names
    for column, years in enumerate(PERIODS):
        engine = cases.assess(WAREHOUSE, {"return_period": years})
        for key in ("nel", "pml"):
            assert names[f"risk_{key}"].rows[0][column] == pytest.approx(engine[key], rel=1e-4, abs=1e-6)


@pytest.mark.slow
def test_a_table_keeps_its_own_terms_and_names_its_file(written, tmp_path):
    (remade,) = write_workbooks(tmp_path / "again.xlsx", "ja", {"buildings": written["warehouse"]})
    for cells in map(stored, (written["warehouse"], remade)):
        assert (cells["in_years"], cells["hazard_origin"]) == (30, "invented-hazard-T30.csv")


@pytest.mark.slow
@pytest.mark.parametrize("number", [0, 8, 23])
def test_reading_back_takes_every_table_option_and_constant(form, tmp_path, number):
    entries = cases.entries(number)
    path = form(cases.layout_of(number), cases.lang_of(number)).fill(tmp_path / "in.xlsx", entries)
    back = cases.assess({"buildings": path})
    direct = cases.assess(*cases.as_job(entries))
    for key in ("pml", "ael", "business_loss", "retrofit_ael", "retrofit_benefit"):
        assert back[key] == pytest.approx(direct[key], rel=1e-12, nan_ok=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("bad_input", "place"),
    [("cost in words", 'sheet "Input", row {}, column B'), ("table overrun", 'sheet "Hazard", row {}')],
)
def test_an_error_is_reported_at_its_cell(form, tmp_path, eqres, bad_input, place):
    blank = form("blank", "en")
    entries = BAD_INPUTS[bad_input][0]
    status, _, error = eqres("assess", blank.fill(tmp_path / "in.xlsx", SOUND | entries))
    assert status == 2
    assert place.format(blank.cells(list(entries)[-1])[0][1][1:]) in " ".join(error.split())


@pytest.mark.slow
def test_many_buildings_give_a_workbook_each_with_the_published_values(tmp_path, eqres):
    table = tmp_path / "two.csv"
    table.write_text(
        "id,name,a0,amplification,is_value,structure,year,piloti,cost_foundation,cost_structure,"
        "cost_equipment,cost_finish,cost_other,construction_days\n"
        "007,=1+1,200,,0.56,,,,,197,190,144,17,\n"
        "../B,本館,200,1.5,,RC,1975,0.9,40,300,200,160,0,400\n",
        encoding="utf-8",
    )
    assert eqres("new", tmp_path / "out.xlsx", "--kind", "building", "--from", table)[0] == 0
    first, second = sorted((tmp_path / "out").iterdir())
    assert (first.name, second.name) == ("007_=1+1.xlsx", "B_本館.xlsx")
    keys = ("pgv", "nel", "pml_beta", "pml_exact", "pml_by_factor", "ael", "probable_loss", "downtime_days")
    for path, values in (
        (first, (30.994, 16.243, 46.056, 19.7, 53.60, 0.1965, 0, 0.1467)),
        (second, (46.492, 52.259, 176.91, 200, 172.45, 0.5727, 160, 21.52)),
    ):
        cells = stored(path)
        assert [cells[f"out_{key}"] for key in keys] == pytest.approx(values, rel=3e-4)
    (record,) = json.loads(eqres("assess", first, "--json")[1])
    assert (record["id"], record["name"]) == ("007", "=1+1")


def test_file_names_are_safe_and_distinct():
    titles = ["a/b:c", "A/B:C", "CON", "nul.txt", "..", "", "x. ", "~$x\x00", "長" * 200]
    stems = ["a_b_c", "A_B_C_2", "_CON", "_nul.txt", "building", "building_2", "x", "x_2", "長" * 60]
    assert file_names(titles) == [f"{stem}.xlsx" for stem in stems]


def test_what_cannot_be_written_is_refused_before_any_file_is(written, tmp_path):
    many = {f"in_{key}": value for key, value in (("a0", 200), ("is_value", 1), ("cost_structure", 1))}
    header, row = cases.as_job(many)[0]["buildings"].rows
    with pytest.raises(InputError, match="at most 500 workbooks"):
        write_workbooks(tmp_path / "out", "en", {"buildings": Grid([header, *[row] * (MAX_WORKBOOKS + 1)])})
    rows = cases.curve_rows(random.Random(0), "C", 12)
    deep = (
        SOUND
        | cases.columns("curves", rows)
        | {f"in_{key}_curve": "C" for key in ("structure", *cases.PARTS[:2])}
    )
    with pytest.raises(InputError, match="1,000 paths"):
        write_workbooks(tmp_path / "out", "en", cases.as_job(deep)[0])
    assert not list(tmp_path.iterdir())
    with pytest.raises(InputError, match="never written over"):
        write_workbooks(written["warehouse"], "en", {"buildings": written["warehouse"]})


@pytest.mark.slow
def test_an_input_whose_row_was_deleted_is_not_taken_for_blank(form, tmp_path):
    path = form("blank", "en").fill(tmp_path / "in.xlsx", SOUND)
    lost = edited(path, tmp_path, "xl/workbook.xml", r'(?<="in_cost_finish">)[^<]*', "'Input'!#REF!")
    with pytest.raises(InputError, match="in_cost_finish"):
        cases.assess({"buildings": lost})


@pytest.mark.slow
def test_a_row_inserted_in_a_table_is_noticed(form, tmp_path):
    path = form("blank", "en").fill(tmp_path / "in.xlsx", SOUND)
    longer = edited(path, tmp_path, "xl/workbook.xml", r'("in_hazard_rate">[^<]*\$)88', r"\g<1>89")
    assert "Rows were inserted" in stored(calculate(longer))["first_problem"]
