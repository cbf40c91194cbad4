"""The results workbook, and that a file is written whole or not at all."""

import errno
import json
import os
import zipfile
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import range_to_tuple
from python_calamine import CalamineWorkbook

from eqres_xl.reports.save import save
from eqres_xl.reports.xlsx import tables
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.figures import Axis, Chart, Series
from eqres_xl.spec.workbooks import FORMAT_VERSION
from eqres_xl.tables.files import open_source
from tests.outputs import invented
from tests.support import convert


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    path = tmp_path_factory.mktemp("results") / "結果.xlsx"
    save(invented.report(with_map=True), path, "en")
    return path


def rows_of(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


def test_the_workbook_has_every_part_and_its_stamp(workbook):
    book = open_source(workbook)
    names = ["Summary", "Buildings", "Totals", "Detail a b", "Terms", "Assumptions", "Chart data"]
    assert [sheet.sheet for sheet in book.sheets] == names
    assert (book.kind, book.format_version) == ("results", FORMAT_VERSION)
    with zipfile.ZipFile(workbook) as archive:
        assert "xl/media/image1.png" in archive.namelist()
        for name in archive.namelist():
            if name.endswith(".xml"):
                ElementTree.fromstring(archive.read(name))
    assert [row[1:4] for row in rows_of(workbook, "Assumptions")[4:6]] == [
        [400, "m/s", "public"],
        [0.9, "", "user"],
    ]


def test_numbers_are_numbers_and_text_is_never_a_formula(workbook):
    rows = rows_of(workbook, "Buildings")[3:]
    assert [row[:3] for row in rows[:2]] == [
        ["007", "本社ビル", "AIJ 1993"],
        ["008", invented.NAMES[1], "AIJ 1993"],
    ]
    assert rows[3][1] == "<&> _x000D_ \ufffd"
    np.testing.assert_allclose([row[4] for row in rows], invented.main_table()["pml"], rtol=1e-11)
    book = openpyxl.load_workbook(workbook)
    assert not [cell for sheet in book for row in sheet for cell in row if cell.data_type == "f"]
    assert book["Buildings"]["F4"].number_format == "#,##0.00%_ _ "
    assert book["Buildings"].column_dimensions["D"].hidden


def test_charts_are_bound_to_the_points_that_a_log_axis_can_show(workbook):
    book = openpyxl.load_workbook(workbook)

    def cells(source):
        sheet, (column, top, _, bottom) = range_to_tuple(source.numRef.f)
        return [book[sheet].cell(row, column).value for row in range(top, bottom + 1)]

    lines, bars = book["Summary"]._charts
    assert [(cells(series.xVal), cells(series.yVal)) for series in lines.series] == [
        ([10, 100], [0.1, 0.002]),
        ([10, 100, 400], [0.2, 0.004, 1e-5]),
    ]
    assert cells(bars.series[0].val) == [1.5, 2.5]


def test_a_long_wave_keeps_its_peaks_and_its_signs(tmp_path):
    wave = np.random.default_rng(2).normal(size=20_000)
    chart = Chart("wave", invented.WEAK, Axis("t"), Axis("a"), [Series("a", np.arange(wave.size), wave)])
    save(replace(invented.report(), figures=lambda: [chart]), tmp_path / "a.xlsx", "en")
    drawn = [row[1] for row in rows_of(tmp_path / "a.xlsx", "Chart data")[3:]]
    assert len(drawn) < 4_000
    assert (min(drawn), max(drawn)) == pytest.approx((wave.min(), wave.max()))
    assert (
        openpyxl.load_workbook(tmp_path / "a.xlsx")["Summary"]._charts[0].y_axis.numFmt.formatCode
        == "General"
    )


def test_libreoffice_shows_the_formatted_values(workbook, soffice, tmp_path):
    to_csv = "csv:Text - txt - csv (StarCalc):44,34,76,1,,0,false,true,true,false,false,2"
    convert(soffice, [workbook], tmp_path, to_csv, seconds=180)
    assert '007,本社ビル,AIJ 1993,,"2,559.60",25.60%' in next(tmp_path.glob("*.csv")).read_text(
        "utf-8"
    ).replace("  ", "")


def test_a_table_longer_than_a_sheet_goes_on_to_another(tmp_path, monkeypatch):
    monkeypatch.setattr(tables, "MAX_ROWS", 2_503)
    save(invented.report(2_600), tmp_path / "a.xlsx", "en")
    ids = [
        row[0] for name in ("Buildings", "Buildings (2)") for row in rows_of(tmp_path / "a.xlsx", name)[3:]
    ]
    assert ids == invented.main_table(2_600)["id"]


def test_the_same_report_gives_the_same_bytes(workbook, tmp_path):
    save(invented.report(with_map=True), tmp_path / "again.xlsx", "en")
    assert (tmp_path / "again.xlsx").read_bytes() == workbook.read_bytes()


def test_the_extension_chooses_the_format(tmp_path):
    for name in ("a.CSV", "a.json", "a.geojson", "a.svg"):
        save(invented.report(), tmp_path / name, "en", table="detail", figure="parts")
    assert (tmp_path / "a.CSV").read_text("utf-8-sig").split() == ["loss", "1"]
    assert json.loads((tmp_path / "a.json").read_bytes())[0]["id"] == "007"
    assert json.loads((tmp_path / "a.geojson").read_bytes())["type"] == "FeatureCollection"
    picture = (tmp_path / "a.svg").read_text("utf-8")
    assert "Parts" in picture
    assert "Hazard" not in picture


@pytest.mark.parametrize(
    ("name", "choice", "says"),
    [
        ("a.pptx", {}, r"\.xlsx.*\.geojson"),
        ("a.docx", {}, "no report for Word"),
        ("missing/a.csv", {}, "does not exist"),
        ("a.csv", {"table": "x"}, r"buildings \(Buildings\).*detail"),
        ("a.png", {"figure": "x"}, "hazard.*parts"),
        ("a" * 300 + ".csv", {}, "too long"),
    ],
)
def test_refusals_say_what_to_do_and_leave_nothing(tmp_path, name, choice, says):
    with pytest.raises(InputError, match=says):
        save(invented.report(), tmp_path / name, "en", **choice)
    assert not list(tmp_path.iterdir())


def failing(error):
    def fail(*_):
        raise error

    return fail


@pytest.mark.parametrize(
    ("owner", "name", "error", "says"),
    [
        (os, "fsync", OSError(errno.ENOSPC, "No space left"), "disk is full"),
        (Path, "replace", PermissionError(errno.EACCES, "In use"), "open in Excel"),
        (os, "fsync", KeyboardInterrupt("stopped"), "stopped"),
    ],
)
def test_a_failure_keeps_the_old_file(tmp_path, monkeypatch, owner, name, error, says):
    path = tmp_path / "a.xlsx"
    path.write_bytes(b"old")
    monkeypatch.setattr(owner, name, failing(error))
    with pytest.raises((InputError, KeyboardInterrupt), match=says):
        save(invented.report(), path, "en")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, b"old")]


def test_an_input_or_a_read_only_file_is_not_replaced(tmp_path):
    path = tmp_path / "a.csv"
    path.write_bytes(b"old")
    with pytest.raises(InputError, match="is an input"):
        save(invented.report(), path, "en", inputs=[[tmp_path / "." / "a.csv"]])
    path.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save(invented.report(), path, "en")
    assert path.read_bytes() == b"old"
