"""The fixed-width formats, against records written here column by column. All earthquakes are invented."""

import calendar
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eqres_xl.jobs.catalog.readers.files import load_catalog, load_faults, load_map_lines
from eqres_xl.spec.errors import Findings, InputError
from eqres_xl.tables.grid import Grid


def jma(
    when="2001020304050607",
    lat=" 353000",
    lon=" 1394500",
    depth=" 50  ",
    size="65J",
    event="1",
    name="架空沖",
):
    line = f"J{when} 012{lat} 034{lon} 056{depth}   {size}   71{event}   3 97".encode()
    return line + name.encode("cp932").ljust(22) + b"12345K"


def erisa(year=1885, date=209, lon=14200, lat=3750, magnitude=600):
    return f"{1:5}{year:5}{date:5}{lon:5}{lat:5}{magnitude:5}".encode()


@pytest.fixture
def write(tmp_path):
    def written(*lines, end=b"\r\n"):
        (tmp_path / "data.txt").write_bytes(end.join(lines) + end)
        return tmp_path / "data.txt"

    return written


def checked(load, path):
    findings = Findings()
    result = load(path, findings)
    findings.check()
    return result


def facts(path):
    events = checked(load_catalog, path).events
    columns = events.year, events.month, events.day, events.lat, events.lon, events.depth, events.magnitude
    return np.column_stack(columns)


def test_a_jma_record_is_96_bytes_and_read_in_degrees_and_minutes(write):
    assert len(jma()) == 96
    assert facts(write(jma())).tolist() == [[2001, 2, 3, 35.5, 139.75, 50, 6.5]]
    assert load_catalog(write(jma()), Findings()).events.region[0] == "架空沖"


@pytest.mark.parametrize(("text", "km"), [(" 50  ", 50), (" 553 ", 55.3), ("  668", 6.68), ("   4 ", 0.4)])
def test_blanks_after_a_depth_are_missing_decimals(write, text, km):
    assert facts(write(jma(depth=text)))[0, 5] == km


@pytest.mark.parametrize(("text", "value"), [("03v", 0.3), ("-1v", -0.1), ("A9v", -1.9), ("C0v", -3.0)])
def test_small_magnitudes_are_coded(write, text, value):
    assert facts(write(jma(size=text)))[0, 6] == value


def test_the_sign_of_the_degrees_covers_the_minutes(write):
    assert facts(write(jma(lat="- 03000", lon="- 7130  ")))[0, 3:5].tolist() == [-0.5, -71.5]


def test_jma_records_that_are_left_out_are_counted(write):
    station = b"4110000 03040512 3 28".ljust(96)
    lines = [jma(), station, jma(size="   "), jma(event="3"), jma(lat=" " * 7), jma(), b"# a note", b""]
    loaded = load_catalog(write(*lines), Findings())
    assert (loaded.records, len(loaded.events)) == (5, 1)
    assert loaded.left_out == {
        "not_earthquake": 1,
        "no_magnitude": 1,
        "no_place": 1,
        "no_date": 0,
        "repeated": 1,
    }


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_jma_file_may_be_saved_again_in_another_encoding(tmp_path, encoding):
    (tmp_path / "h").write_text(jma().decode("cp932") + "\n", encoding=encoding)
    events = load_catalog(tmp_path / "h", Findings()).events
    assert (events.lat[0], events.region[0]) == (35.5, "架空沖")


def test_records_may_be_pasted_down_a_column():
    rows = [
        ["Catalogue", None],
        ["date", "lat"],
        [jma().decode("cp932"), None],
        [jma(size="7xJ").decode("cp932")],
    ]
    assert facts(Grid(rows[:3]))[0, 6] == 6.5
    with pytest.raises(InputError, match="row 4, Magnitude"):
        facts(Grid(rows))


def test_every_error_is_named_by_line_and_columns(write):
    path = write(jma(), jma(lat=" 357500"), jma(when="2001023004050607"), jma()[:40], jma(), jma())
    with pytest.raises(InputError) as caught:
        facts(path)
    assert [problem.place.row for problem in caught.value.problems] == [2, 3, 4]
    assert "Latitude (characters 25–28)" in caught.value.describe("en")
    assert "緯度（25～28桁）" in caught.value.describe("ja")


@pytest.mark.parametrize(
    "line", [b"    1 1885  20914200 3750  600", b"1\t1885\t20914200\t3750\t600", b"1 1885 209 14200 3750 600"]
)
def test_the_earthquake_sample_of_erisa_p(write, line):
    np.testing.assert_equal(facts(write(line)), [[1885, 2, 9, 37.5, 142.0, np.nan, 6.0]])


@pytest.mark.parametrize("form", ["{:2}{:5}{:6}", "{} {}{}", "{}\t{}\t{}", "{:2}{:6}{:6}"])
def test_the_map_sample_of_erisa_p(write, form):
    points = [(3, 45465, 141980), (2, 45453, 141975), (3, 45445, 141993)]
    lat, lon = checked(load_map_lines, write(*(form.format(*point).encode() for point in points)))
    np.testing.assert_equal(
        [lat, lon], [[45.465, 45.453, np.nan, 45.445], [141.98, 141.975, np.nan, 141.993]]
    )


def test_map_lines_with_five_columns_of_longitude(write):
    assert np.ravel(checked(load_map_lines, write(b" 32870077200"))).tolist() == [28.7, 77.2]


@pytest.mark.parametrize(
    "line",
    [
        b"    1 145.22279  44.14548 145.21451  44.13654",
        b"    1  14522279   4414548  14521451   4413654",
        b"1\t145.22279\t44.14548\t145.21451\t44.13654",
        b"start_lon,start_lat,end_lon,end_lat\n145.22279,44.14548,145.21451,44.13654",
    ],
)
def test_the_fault_sample_of_erisa_p(write, line):
    expected = [[44.14548, 44.13654, np.nan], [145.22279, 145.21451, np.nan]]
    np.testing.assert_equal(checked(load_faults, write(line)), expected)


@st.composite
def days(draw):
    year, month = draw(st.integers(1600, 2100)), draw(st.integers(1, 12))
    return year, month, draw(st.integers(1, calendar.monthrange(year, month)[1]))


@given(
    days(),
    st.integers(-539999, 539999),
    st.integers(-1079999, 1079999),
    st.integers(0, 70000),
    st.integers(0, 95),
)
def test_any_jma_record_reads_back(write, day, lat, lon, depth, magnitude):
    def angle(hundredths, width):
        degrees, minutes = divmod(abs(hundredths), 6000)
        return f"{'-' if hundredths < 0 else ' '}{degrees:{width}}{minutes:04}"

    when = "{}{:02}{:02}23595999".format(*day)
    line = jma(when, angle(lat, 2), angle(lon, 3), f"{depth:5}", f"{magnitude:02}J")
    assert facts(write(line))[0] == pytest.approx([*day, lat / 6000, lon / 6000, depth / 100, magnitude / 10])


@given(days(), st.integers(-9000, 9000), st.integers(-9999, 18000), st.integers(1, 950))
def test_any_erisa_earthquake_reads_back(write, day, lat, lon, magnitude):
    line = erisa(day[0], 100 * day[1] + day[2], lon, lat, magnitude)
    expected = [*day, lat / 100, lon / 100, math.nan, magnitude / 100]
    assert facts(write(line))[0] == pytest.approx(expected, nan_ok=True)


FORMATS = {
    "jma": (facts, [jma(when=f"200{n}020304050607") for n in range(4)]),
    "earthquakes": (facts, [erisa(year=1885 + n) for n in range(4)]),
    "map": (
        lambda path: np.array(checked(load_map_lines, path)),
        [b" 345465141980"] + [b" 245453141975"] * 3,
    ),
    "faults": (
        lambda path: np.array(checked(load_faults, path)),
        [b"    1 145.22279  44.14548 145.21451  44.13654"] * 4,
    ),
}


@pytest.mark.parametrize("format", FORMATS)
def test_a_character_lost_or_gained_never_changes_a_value_unnoticed(write, format):
    read, lines = FORMATS[format]
    sound, line, refused = read(write(*lines)), lines[1], 0
    for at in range(len(line)):
        for damaged in (
            line[:at] + line[at + 1 :],
            *(line[:at] + extra + line[at:] for extra in (b" ", b"1")),
        ):
            try:
                np.testing.assert_equal(read(write(lines[0], damaged, *lines[2:])), sound, err_msg=damaged)
            except InputError as error:
                refused += 1
                assert {problem.place.row for problem in error.problems} == {2}
    assert refused > len(line)


NOISE = st.binary(max_size=4) | st.text("0123456789 -.+eA#,\t\r\n\x00\x1a", max_size=8).map(str.encode)
EDITS = st.lists(st.tuples(st.integers(0, 400), st.integers(0, 8), NOISE), min_size=1, max_size=5)


@pytest.mark.parametrize("format", FORMATS)
@settings(max_examples=120)
@given(edits=EDITS)
def test_a_damaged_file_gives_a_clear_error_or_sound_values(write, format, edits):
    read, lines = FORMATS[format]
    data = b"\n".join(lines)
    for at, length, noise in edits:
        at %= len(data) + 1
        data = data[:at] + noise + data[at + length :]
    try:
        values = read(write(data))
    except InputError as error:
        assert all(problem.place.file and all(problem.message) for problem in error.problems)
        return
    lat, lon = values[:, 3:5].T if read is facts else values
    assert not (np.abs(lat) > 90).any()
    assert not (np.abs(lon) > 360).any()
    if read is facts:
        assert (values[:, 1:3] <= [12, 31]).all()
        assert (np.abs(values[:, 6]) < 10).all()
