"""A warning travels with the table that it is about."""

import csv

import openpyxl
import pytest

import eqres_xl
from tests.support import ROOT

INPUTS = ROOT / "workbooks" / "inputs"
CATALOG = ("catalog", INPUTS / "catalog" / "invented-earthquakes.csv", "--site", "38.26,140.88")
SOURCES = ("--sources", INPUTS / "hazard" / "sources.csv")


def one_line(text):
    return " ".join(text.split())


@pytest.fixture
def building(tmp_path):
    path = tmp_path / "building.csv"
    path.write_text("id,lat,lon,is_value,cost_total\nA,35.2,137.0,0.6,100\n", "utf-8")
    return path


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_a_catalogues_warnings_reach_the_assessment(suffix, building, eqres, tmp_path):
    curve = tmp_path / f"curve{suffix}"
    own = one_line(eqres(*CATALOG, "--out", curve)[1])
    assert (own.count("years observed are extrapolated"), own.count("It rests on")) == (1, 0)
    status, output, errors = eqres("assess", building, "--hazard", curve)
    assert status == 0, errors
    assert f"(curve{suffix}) comes with this warning" in one_line(output)
    assert "years observed are extrapolated" in one_line(output)


def test_a_curve_with_impossible_motions_is_refused_with_its_reason(building, eqres, tmp_path):
    eqres(*CATALOG, "--set", "catalog_greatest_pgv=15", "--out", tmp_path / "curve.csv")
    status, _, errors = eqres("assess", building, "--hazard", tmp_path / "curve.csv")
    assert status == 2
    assert "passes what the ground can physically do" in one_line(errors)


@pytest.mark.slow
def test_the_live_workbook_shows_them(building, eqres, tmp_path):
    eqres(*CATALOG, "--out", tmp_path / "curve.csv")
    eqres("new", tmp_path / "live.xlsx", "--from", building, "--hazard", tmp_path / "curve.csv")
    book = openpyxl.load_workbook(tmp_path / "live.xlsx", data_only=True)
    ((sheet, cell),) = book.defined_names["out_warnings"].destinations
    assert "years observed are extrapolated" in book[sheet][cell].value


def test_the_released_columns_keep_their_places_and_the_numbers_do_not_move(building, eqres, tmp_path):
    curve, bare = tmp_path / "curve.csv", tmp_path / "bare.csv"
    eqres(*CATALOG, "--out", curve)
    lines = curve.read_text("utf-8-sig").splitlines()
    rows = list(csv.reader(lines))
    assert rows[0] == ["return_period", "pgv", "observed", "extrapolated", "warnings"]
    assert [len(row) for row in rows] == [5] * 7
    bare.write_text("".join(",".join(line.split(",")[:2]) + "\n" for line in lines), "utf-8")
    for path in (curve, bare):
        eqres("assess", building, "--hazard", path, "--out", path.with_suffix(".tsv"))
    assert curve.with_suffix(".tsv").read_bytes() == bare.with_suffix(".tsv").read_bytes()


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_response_analysis_hands_on_its_assumed_limits(suffix, eqres, tmp_path):
    curves, building = tmp_path / f"curves{suffix}", tmp_path / "building.csv"
    storeys = INPUTS / "response" / "nine-storeys.csv"
    status, _, errors = eqres("response", storeys, "--runs", 60, "--curve", "mine", "--out", curves)
    assert status == 0, errors
    building.write_text("id,lat,lon,structure_curve,cost_total\nA,35.2,137.0,mine,100\n", "utf-8")
    for job, *more in (["assess"], ["portfolio", *SOURCES], ["bcp", *SOURCES, "--primary", "A", "--pgv", 50]):
        status, output, errors = eqres(job, building, "--curves", curves, *more)
        assert status == 0, errors
        _, _, names = one_line(output).partition("rests on values that are assumed, not published:")
        assert "drift" in names.partition("Warning")[0].lower(), job


def test_each_curve_of_several_has_them(eqres, tmp_path):
    plants = INPUTS / "hazard" / "plants.csv"
    eqres("hazard", plants, *SOURCES, "--out", tmp_path / "curves.csv")
    rows = list(csv.DictReader((tmp_path / "curves.csv").read_text("utf-8-sig").splitlines()))
    assert [row["id"] for row in rows if row["warnings"]] == list(dict.fromkeys(row["id"] for row in rows))


def test_a_data_frame_hands_them_on_as_plain_text(building):
    curve = eqres_xl.run("catalog", CATALOG[1], site=CATALOG[3]).table()
    warnings = eqres_xl.run("assess", building, hazard=curve).warnings
    (carried,) = (warning for warning in warnings if "comes with" in warning)
    assert "years observed are extrapolated" in carried
    assert "[" not in carried


def test_a_users_own_warning_is_repeated_once(building, eqres, tmp_path):
    curve = tmp_path / "curve.csv"
    curve.write_text("再現期間,最大速度,注意事項\n100,30,暫定値 {x}\n475,60,暫定値 {x}\n", "cp932")
    assert eqres("assess", building, "--hazard", curve)[1].count("暫定値") == 1
