"""Boring XML and typed logs, as they really come."""

import csv
import json
import math

import openpyxl
import pytest

from eqres_xl.inputs.borings.readers.boring_xml import read_log
from eqres_xl.spec.errors import InputError
from eqres_xl.tables import xml_document
from tests.ground.logs import HEADER, LAYER_TAGS, boring_xml, element, ground, laboratory_xml, save, uniform


def figures(report):
    (log,) = report.json()
    return [log["avs30"], log["ground_period"], *(level["pl"] for level in log["liquefaction"])]


def warnings(report):
    return " ".join(warning.en for warning in report.json()[0]["warnings"])


def test_real_logs_agree_with_their_index(shared_data):
    folder = shared_data / "borings"
    with (folder / "INDEX.csv").open(encoding="utf-8") as file:
        index = list(csv.DictReader(file))
    for row in index:
        path = folder / row["file"]
        log = read_log(xml_document.read_xml(path), path)
        counts = (
            len(log.layers),
            len(log.tests),
            sum(test.blows for test in log.tests),
            len(log.shear_layers),
        )
        assert counts == tuple(int(row[key]) for key in ("layers", "spt_tests", "sum_of_blows", "ps_layers"))
        shift = 0.004 if row["datum_code"] == "0" else 1e-6
        assert (log.lat, log.lon) == pytest.approx((float(row["lat"]), float(row["lon"])), abs=shift)
        assert log.length == pytest.approx(float(row["length_m"]), abs=0.5)
    logs = ground(folder).json()
    assert len(logs) == len(index)
    assert sum(bool(log["laboratory_file"]) for log in logs) == len(list(folder.glob("*STB*")))


@pytest.mark.parametrize("version", LAYER_TAGS)
@pytest.mark.parametrize("encoding", ["cp932", "utf-8", "utf-8-sig", "utf-16"])
def test_every_version_and_encoding_gives_the_same(tmp_path, version, encoding):
    report = ground(save(tmp_path / "BED0001.XML", boring_xml(version), encoding))
    assert report.table("depths")["n_value"] == [4, 6, 5, 9, 2, 1, 3, 38, 100, 100]
    assert report.table("depths")["soil"] == ["細砂"] * 3 + ["細砂"] + ["シルト"] * 3 + ["砂礫"] * 3
    assert figures(report) == figures(ground(save(tmp_path / "usual.xml", boring_xml())))


def test_centimetres_in_a_file_of_millimetres_are_noticed(tmp_path):
    text = boring_xml("4.00").replace(">300<", ">30<").replace(">150<", ">15<")
    report = ground(save(tmp_path / "a.xml", text))
    assert figures(report) == figures(ground(save(tmp_path / "b.xml", boring_xml())))
    assert "are in cm" in warnings(report)


def test_the_tokyo_datum_is_shifted_by_its_known_offset(tmp_path):
    """In Tokyo the world datum is about 11.7″ further north and 11.6″ further west."""
    (log,) = ground(save(tmp_path / "a.xml", boring_xml(datum="00"))).json()
    assert (3600 * (log["lat"] - 35.65), 3600 * (log["lon"] - 139.8)) == pytest.approx((11.7, -11.6), abs=0.3)


@pytest.mark.parametrize(
    ("readings", "depth"),
    [((4.2, 2.5, -99.99), 2.5), ((0.0, 3.0), 3.0), ((0.0,), 0.0), ((-0.4, 1.0), 0.0), ((9999.0, 1.0), 1.0)],
)
def test_the_shallowest_real_water_level_is_used(tmp_path, readings, depth):
    assert ground(save(tmp_path / "a.xml", boring_xml(water=readings))).json()[0]["water_depth"] == depth


@pytest.mark.parametrize(
    ("lacking", "cause"),
    [
        ({"water": ()}, "no water level"),
        ({"water": (-99.99, 999.99)}, "no water level"),
        ({"blows": ()}, "no N"),
    ],
)
def test_a_log_that_cannot_be_assessed_is_never_safe(eqres, tmp_path, lacking, cause):
    path = save(tmp_path / "a.xml", boring_xml(**lacking))
    status, out, error = eqres("ground", path, "--json", "--out", tmp_path / "a.pdf")
    (log,) = json.loads(out)
    assert (status, cause in error, cause in log["finding"]) == (0, True, True)
    assert [(level["pl"], level["dcy"], level["pl_class"] or None) for level in log["liquefaction"]] == [
        (None,) * 3
    ] * 3


def test_a_water_depth_can_be_supplied(tmp_path):
    dry, wet = save(tmp_path / "dry.xml", boring_xml(water=())), save(tmp_path / "wet.xml", boring_xml())
    assert figures(ground(dry, water_depth=1.5)) == figures(ground(wet))
    assert figures(ground(dry, corrections=[("id", "water_depth"), ("b-1", 1.5)])) == figures(ground(wet))
    with pytest.raises(InputError, match='No log is named "B-9"'):
        ground(dry, corrections=[("id", "water_depth"), ("B-9", 1.5)])


def test_a_log_that_stops_in_soft_ground_says_so():
    (log,) = ground(uniform(3, "clay", depth=8)).json()
    assert (log["liquefaction_status"], "may be higher" in log["finding"].en) == ("partial", True)
    assert (
        ground([*uniform(3, "clay", depth=8), (9, 50, "gravel")]).json()[0]["liquefaction_status"]
        == "assessed"
    )


def test_ps_logging_comes_before_n_values(tmp_path):
    logging = element("S波試験", 上端深度=0, 下端深度=30, 速度=250) + element("S波試験", 速度="")
    for blows in ((), (4, 6)):
        report = ground(save(tmp_path / "a.xml", boring_xml(blows=blows, more=logging)))
        assert report.json()[0]["avs30"] == pytest.approx(250)


@pytest.mark.parametrize(
    ("log", "laboratory", "named"),
    [
        ("x-BED0001.xml", "x-STB0001.xml", False),
        ("DATA/BED0002.XML", "TEST/STB0002.XML", False),
        ("a.xml", "b.xml", True),
    ],
)
def test_the_laboratory_file_gives_fines_and_weights(tmp_path, log, laboratory, named):
    samples = laboratory_xml((2.15, 6, 3, 2.0), (5.15, -1, -1, -1))
    paths = [save(tmp_path / log, boring_xml()), save(tmp_path / laboratory, samples)]
    depths = ground(*paths[: 1 + named]).table("depths")
    assert depths["fines"][:5] == [9, 9, 9, 9, 97]
    assert depths["fines_source"][:5] == ["layer", "measured", "layer", "layer", "assumed"]
    assert depths["unit_weight"][3:5] == pytest.approx([19.6133, 17])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (boring_xml()[:900], "broken or cut short"),
        ("", "broken or cut short"),
        (boring_xml().replace("3.00", "5.00"), 'version "5.00"'),
        ("<html/>", "neither a boring log"),
        (laboratory_xml(), "No log was given"),
        ("<a>" * 40 + "</a>" * 40, "nested more than 32"),
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "entity"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "beside.txt">]><a>&b;</a>', "entity"),
    ],
    ids=range(8),
)
def test_bad_xml_is_refused_by_name(eqres, tmp_path, text, cause):
    status, _, error = eqres("ground", save(tmp_path / "bad.xml", text))
    assert (status, "bad.xml" in error, cause in " ".join(error.split())) == (2, True, True)


def test_a_sample_that_was_only_sieved_has_the_rest_as_fines(tmp_path):
    sieved = laboratory_xml((2.15, -1, -1, -1)).replace(
        "<シルト分>", "<礫分>5</礫分><砂分>89</砂分><シルト分>"
    )
    save(tmp_path / "STB0001.XML", sieved)
    assert ground(save(tmp_path / "BED0001.XML", boring_xml())).table("depths")["fines"][1] == 6


def test_the_dtd_is_never_read(tmp_path):
    save(tmp_path / "BED0300.DTD", "not a DTD <<<")
    assert ground(save(tmp_path / "a.xml", boring_xml())).json()[0]["tests"] == 10


def test_xml_past_the_limit_of_size_is_refused(tmp_path):
    with pytest.raises(InputError, match="limit is 10"):
        ground(save(tmp_path / "a.xml", boring_xml(more=" " * xml_document.MAX_BYTES)))


def test_n_values_as_they_are_written_on_a_log():
    written = ["12", "50/15", "1/45", ">50", "50以上", "モンケン自沈", "貫入不能", "-", 7.5]
    depths = ground([HEADER[:2], *enumerate(written, 1)]).table("depths")
    assert depths["n_value"] == pytest.approx([12, 100, 2 / 3, 50, 50, 0, 300, 7.5])


def test_a_japanese_sheet_with_percent_cells_and_densities(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["深度（m）", "N値", "土質名", "細粒分含有率", "単位体積重量（t/m3）", "地下水位"])
    for depth in range(1, 6):
        book.active.append([depth, 6, "細砂" if depth == 1 else "〃", 0.12, 1.8, 1 if depth == 1 else None])
        book.active.cell(depth + 1, 4).number_format = "0%"
    book.save(tmp_path / "log.xlsx")
    plain = [HEADER, *((z, 6, "sand", 12, 1.8 * 9.80665, 1) for z in range(1, 6))]
    assert figures(ground(tmp_path / "log.xlsx")) == pytest.approx(figures(ground(plain)))


def test_a_table_holds_several_logs():
    rows = [("id", *HEADER[:3]), ("A", 1, 4, "sand"), (None, 2, 4, "sand"), ("B", 1, 30, "sand")]
    logs = ground(rows).json()
    assert [(log["id"], log["tests"], math.isnan(log["water_depth"])) for log in logs] == [
        ("A", 2, True),
        ("B", 1, True),
    ]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ((2, 5, "sand"), r"row 4, column A.*already has a row"),
        ((1.5, 5, "sand"), r"row 4, column A.*out of order"),
        ((3, "many", "sand"), r"row 4, column B.*not a number"),
        ((3, -1, "sand"), r"row 4, column B.*out of range"),
        ((3, 5, "sand", 20, 1.8), r"row 4, column E.*out of range"),
        ((3, 5, "sand", 20, 18, 2.5), r"row 4, column F.*earlier row of this log gives 1"),
    ],
)
def test_a_bad_row_is_named(row, cause):
    with pytest.raises(InputError, match=cause):
        ground([*uniform(depth=2), row])
