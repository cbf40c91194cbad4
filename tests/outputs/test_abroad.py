"""A building outside Japan: a warning first, and no threshold."""

import csv
import json
import re

import numpy as np
import openpyxl
import pytest

import eqres_xl
from eqres_xl.inputs.buildings.abroad import ABROAD, ABROAD_FORMULA, is_abroad
from eqres_xl.reports.document.voice import limitation

ISTANBUL, TOKYO = "41.01,28.98", "35.68,139.77"
THRESHOLDS = re.compile(r"(?:is|not|has a PML) above \d+%")


@pytest.fixture
def command(tmp_path):
    """The words that run a job on an old wooden building at each of these places."""
    hazard, sources, buildings = (tmp_path / f"{name}.csv" for name in ("hazard", "sources", "buildings"))
    hazard.write_text("return_period,pgv\n50,30\n100,45\n475,90\n2500,150\n", "utf-8")
    sources.write_text(
        "name,shape,kind,rate,lat,lon,depth,magnitude\n"
        "A,point,crustal,0.01,41.0,29.0,10,7.5\nB,point,crustal,0.01,35.7,139.7,10,7.5\n",
        "utf-8",
    )
    more = {
        "assess": ["--hazard", hazard],
        "portfolio": ["--sources", sources],
        "bcp": ["--sources", sources, "--primary", "B1", "--pgv", 50],
    }

    def words(job, *places):
        rows = [f"B{n},{place},W,1970,25\n" for n, place in enumerate(places, 1)]
        buildings.write_text("id,lat,lon,structure,year,cost_total\n" + "".join(rows), "utf-8")
        return [job, buildings, *more[job]]

    return words


@pytest.mark.parametrize("places", [[ISTANBUL], [ISTANBUL, TOKYO]])
@pytest.mark.parametrize("job", ["assess", "portfolio", "bcp"])
def test_the_warning_comes_first_and_no_threshold_is_named(job, places, command, eqres, tmp_path):
    status, output, errors = eqres(*command(job, *places), "--out", tmp_path / "out.xlsx")
    assert status == 0, errors
    assert output.startswith("*** OUTSIDE JAPAN")
    assert not THRESHOLDS.search(" ".join(output.split()))
    front = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]
    cells = [cell for row in front.values for cell in row if isinstance(cell, str)]
    assert cells[1].startswith("OUTSIDE JAPAN")
    assert not THRESHOLDS.search(" ".join(cells))
    assert ("* above 15%" in " ".join(cells)) == (job == "portfolio" and TOKYO in places)
    document = json.loads(eqres(*command(job, *places), "--json")[1])
    first = document[0] if isinstance(document, list) else document
    assert first["warnings"][0].startswith("OUTSIDE JAPAN")


@pytest.mark.parametrize("job", ["assess", "portfolio"])
def test_a_building_in_japan_is_set_against_the_threshold(job, command, eqres):
    output = " ".join(eqres(*command(job, TOKYO))[1].split())
    assert THRESHOLDS.search(output)
    assert "OUTSIDE" not in output


@pytest.mark.parametrize("job", ["assess", "portfolio", "bcp"])
def test_only_the_row_abroad_has_the_warning(job, command, eqres, tmp_path):
    table = ["--table", "buildings"] if job == "portfolio" else []
    eqres(*command(job, ISTANBUL, TOKYO), *table, "--out", tmp_path / "out.csv")
    abroad, home = csv.DictReader((tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert abroad["warnings"].startswith(ABROAD.en)
    assert "OUTSIDE" not in home["warnings"]


@pytest.mark.slow
@pytest.mark.parametrize(("place", "judged"), [(ISTANBUL, False), (TOKYO, True)])
def test_the_live_workbook_places_the_pml_against_the_threshold_only_in_japan(
    place, judged, command, eqres, tmp_path
):
    _, buildings, *hazard = command("assess", place)
    status, _, errors = eqres("new", tmp_path / "live.xlsx", "--from", buildings, *hazard)
    assert status == 0, errors
    book = openpyxl.load_workbook(tmp_path / "live.xlsx", data_only=True)
    ((sheet, _),) = book.defined_names["report_remarks"].destinations
    printed = " ".join(cell for row in book[sheet].values for cell in row if isinstance(cell, str))
    assert ("PML is not above 15%" in printed) == judged
    assert (limitation(ABROAD).en in printed) != judged


def test_the_python_api_shows_it_first(command):
    _, buildings, _, hazard = command("assess", ISTANBUL)
    with pytest.warns(UserWarning, match="OUTSIDE JAPAN"):
        result = eqres_xl.run("assess", buildings, hazard=hazard)
    assert result.warnings[0] == ABROAD.en


def test_the_formula_draws_the_same_outline():
    formualizer = pytest.importorskip("formualizer")
    random = np.random.default_rng(0)
    lat, lon = random.uniform(23, 47, 150).round(3), random.uniform(121, 150, 150).round(3)
    book = formualizer.Workbook()
    book.add_sheet("S")
    found = []
    for row, place in enumerate(zip(lat.tolist(), lon.tolist(), strict=True), 1):
        for column, value in enumerate(place, 1):
            book.set_value("S", row, column, value)
        formula = ABROAD_FORMULA.replace("read_lat", f"A{row}").replace("read_lon", f"B{row}")
        book.set_formula("S", row, 3, "=" + formula)
        found.append(book.evaluate_cell("S", row, 3))
    assert found == is_abroad(lat, lon).tolist()
    assert 10 < sum(found) < 140
