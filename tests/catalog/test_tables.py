"""Catalogues as tables, and the published catalogues."""

import datetime
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eqres_xl.hazard.catalog import coverage
from eqres_xl.hazard.extent import Extent
from eqres_xl.jobs.catalog.readers.files import load_catalog
from eqres_xl.spec.errors import Findings, InputError
from eqres_xl.tables.grid import Grid

NOON_ON_1_SEPTEMBER_1923 = 1923 + 243.5 / 365


def load(header, *rows, **options):
    return load_catalog(Grid([header.split(","), *rows], "table"), Findings(), **options)


def timed(header, *cells):
    return load(header + ",lat,lon,mag", [*cells, 35, 139, 7]).events


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("time", ["1923-09-01T12:00:00.000Z"]),
        ("time", ["1923-09-01 12:00+09:00"]),
        ("日時", ["１９２３年９月１日１２時００分"]),
        ("発生日", ["大正12年9月1日"]),
        ("date", ["1 Sep 1923 12:00 PM"]),
        ("date", ["September 1, 1923"]),
        ("date", [19230901]),
        ("date", [8645.5]),
        ("time", [datetime.datetime(1923, 9, 1, 12)]),
        ("date,time", [datetime.datetime(1923, 9, 1), datetime.time(12)]),
        ("date,time", ["1923/9/1", 0.5]),
        ("date,time", ["1923.09.01", "1200"]),
        ("year,month,day,time", [1923, 9, 1, "12:00:00"]),
        ("YEAR,MONTH,DAY,HH,MM,SS", [1923, 9, 1, 12, 0, -1]),
        ("yyyy,mm,dd", [1923, 9, 1]),
        ("年,月,日", [1923, 9, 1]),
        ("year", [NOON_ON_1_SEPTEMBER_1923]),
    ],
)
def test_times_as_people_write_them(header, cells):
    events = timed(header, *cells)
    assert events.time[0] == pytest.approx(NOON_ON_1_SEPTEMBER_1923, abs=1e-8)
    assert (events.month[0], events.day[0]) == (9, 1)


def test_one_of_excels_day_numbers_keeps_its_time_of_day():
    assert timed("date", 8645.25).time[0] == pytest.approx(1923 + 243.25 / 365, abs=1e-8)


def test_old_dates_keep_their_year():
    assert timed("date", "684-11-29").year[0] == 684
    assert timed("date", "1500-02-29").day[0] == 29
    assert timed("time", "2016-12-31T23:59:60.5Z").year[0] == 2016


def test_the_order_of_day_and_month_is_never_guessed():
    def months(*dates):
        return load("date,lat,lon,mag", *([date, 35, 139, 7] for date in dates)).events.month.tolist()

    assert months("01/09/1923", "17/01/1995") == [9, 1]
    assert months("01/09/1923", "01/17/1995") == [1, 1]
    assert months("01/09/1923", "02/03/1995") == [0, 0]


@pytest.mark.parametrize(
    "cell", ["1923-02-30", "1923-13-01", "yesterday", "25:00", "1923-09-01 2500x", 1e12, True]
)
def test_a_bad_date_is_named(cell):
    with pytest.raises(InputError, match=r"row 2, column A \(date\)"):
        timed("date", cell)


@given(st.text("0123456789-/.: T年月日時分昭和sep", max_size=20) | st.floats() | st.integers())
def test_any_date_is_read_or_refused(cell):
    try:
        events = timed("time", cell)
    except InputError:
        return
    assert 0 <= events.month[0] <= 12
    assert abs(events.time[0]) <= 10_000


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ([-10, -24, 0], [10, 24, 0]),
        ([10, -1, 30], [10, math.nan, 30]),
        ([10, -1, -1.2, 30, 5], [10, 0, 0, 30, 5]),
        ([-1, -5, -999], [1, 5, math.nan]),
        (["10 km", "不明", None], [10, math.nan, math.nan]),
    ],
)
def test_depths(written, read):
    events = load("year,lat,lon,mag,depth", *([2000, 35, 139, 6, depth] for depth in written)).events
    np.testing.assert_equal(events.depth, read)


def test_a_stray_negative_depth_is_refused():
    with pytest.raises(InputError, match=r"row 4, column E \(depth\): This depth's sign"):
        load("year,lat,lon,mag,depth", *([2000, 35, 139, 6, depth] for depth in (10, 20, -50)))


def test_only_earthquakes_are_kept():
    kinds = ["earthquake", "quarry blast", "nuclear explosion", "発破", "mainshock", None]
    loaded = load("year,lat,lon,mag,type", *([2000, 35, 139, 6, kind] for kind in kinds))
    assert (len(loaded.events), loaded.left_out["not_earthquake"]) == (3, 3)


def test_files_that_overlap_count_an_earthquake_once():
    part = Grid([["time", "lat", "lon", "mag"], ["2000-01-01 10:00", 35, 190, 6], ["2000-01-02", 35, 139, 6]])
    loaded = load_catalog([part, part], Findings())
    assert loaded.left_out["repeated"] == 1
    assert loaded.events.lon.tolist() == [-170, 139, 139]


def test_the_magnitude_column_can_be_chosen():
    row = [1995, 34.6, 135.0, 7.3, 6.9]
    assert load("year,lat,lon,magnitude,Mw", row, magnitude_column="Mw").events.magnitude[0] == 6.9
    with pytest.raises(InputError, match='no column "Ms"'):
        load("year,lat,lon,magnitude,Mw", row, magnitude_column="Ms")


def test_missing_columns_are_all_named():
    with pytest.raises(InputError, match=r'(?s)no column "date".*no column "magnitude"'):
        load("lat,lon", [35, 139])


# The counts are those that the files' description gives.
@pytest.mark.parametrize(
    ("name", "records", "earthquakes", "no_depth", "missing_years"),
    [
        ("usgs_global_M6_1900-2023.csv", 13_927, 13_857, 54, []),
        ("jma_shallow_M4.5_1926-2007.csv", 13_724, 13_724, 0, []),
        ("jma_felt_M5_raw96col.dat", 7_228, 7_228, 0, [1966, 2000, 2003, 2004, 2005, 2007, 2008]),
        ("jma_hypocentre_sample_96col.txt", 8, 8, 0, []),
        ("southasia_SACAT1900_2008v2.txt", 50_332, 50_332, 879, []),
    ],
)
def test_published_catalogues(shared_data, name, records, earthquakes, no_depth, missing_years):
    findings = Findings()
    loaded = load_catalog(shared_data / "catalogs" / name, findings)
    assert (loaded.records, len(loaded.events)) == (records, earthquakes)
    assert np.isnan(loaded.events.depth).sum() == no_depth
    assert coverage(loaded.events, None, None, 10).gaps.tolist() == missing_years
    assert all("Columns not used" in warning.en for warning in findings.warnings)


def test_jma_records_agree_with_anothers_conversion(shared_data):
    """The R package ETAS holds JMA's catalogue in decimal degrees. Earlier years differ in part."""
    folder = shared_data / "catalogs"
    ours = load_catalog(folder / "jma_felt_M5_raw96col.dat", Findings()).events
    ours = ours.take((ours.year >= 1998) & (ours.year <= 2006) & (ours.depth <= 100))
    ours = ours.take(Extent(27, 45, 128, 145).contains(ours.lat, ours.lon))
    path = folder / "jma_shallow_M4.5_1926-2007.csv"
    theirs = np.loadtxt(path, delimiter=",", skiprows=1, usecols=(2, 3, 4, 5))
    rows = np.column_stack([ours.lon, ours.lat, ours.magnitude, -ours.depth])
    matched = [(np.abs(theirs - row) < 1e-4).all(axis=1).any() for row in rows]
    assert sum(matched) == len(matched) == 168


def test_nan_stands_for_unknown():
    loaded = load("year,lat,lon,depth,mag", [1990, 35, 139, "NaN", 6], [1991, 35, 139, 10, "nan"])
    assert np.isnan(loaded.events.depth).tolist() == [True]
    assert loaded.left_out["no_magnitude"] == 1


def test_times_in_several_zones_go_to_the_first():
    times = ("1995-01-01T05:46+09:00", "1994-12-31T20:46Z", "1994-12-31 17:16-0330", "1995/1/1 5:46 JST")
    loaded = load("time,lat,lon,mag", *([time, 35, 135, 7] for time in times))
    assert (loaded.events.year.tolist(), loaded.left_out["repeated"]) == ([1995], 3)
    assert "time zone" in loaded.notes[0].en


def test_two_agencies_records_of_the_same_earthquakes_count_once():
    def warnings(*clocks):
        findings, header = Findings(), ["time", "lat", "lon", "mag"]
        files = [
            Grid([header, *([f"{year}-{clock}", 35 + i / 10, 139, 6 + i / 5] for year in range(1990, 2000))])
            for i, clock in enumerate(clocks)
        ]
        return len(load_catalog(files, findings).events), " ".join(text.en for text in findings.warnings)

    for other_clock in ("06-02 05:00:04", "06-02 14:00:04", "06-01 20:00", "06-02"):
        count, text = warnings("06-02 05:00", other_clock)
        assert count == 10 and "10 records" in text
    assert warnings("06-02 05:00", "06-09 14:00") == (20, "")


def test_an_aftershock_in_another_file_is_kept():
    header = ["time", "lat", "lon", "mag"]
    main = [[f"{year}-06-02 05:00", 35, 139, 6] for year in range(1990, 2000)]
    aftershock = ["1995-06-02 05:20", 35.05, 139, 5.9]
    loaded = load_catalog([Grid([header, *main]), Grid([header, *main, aftershock])], Findings())
    assert len(loaded.events) == 11


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("date,lat,lon,mw,mo,fac", ["1995-01-17 05:46:52", 34.6, 135, 6.9, 2.43, 19]),
        ("year,month,day,lat,lon,mw,Mo", [1995, 1, 17, 34.6, 135, 6.9, 2.43e19]),
        ("yr,mo,dy,hr,min,sec,lat,lon,mag", [1995, 1, 17, 5, 75, 80, 34.6, 135, 6.9]),
        ("date,lat,lon,mag", ["1995-01-1705:46:52.00", 34.6, 135, 6.9]),
        ("time,lat,lon,mag", ["1995-01-17 05:60:71", 34.6, 135, 6.9]),
        ("DATE,LAT,LON,TYPE,MAG,TYPE,MAG", ["1995-01-17", 34.6, 135, "mb", 6.9, "MS", 6.9]),
        (
            "Origin Time(UT),Latitude(deg),Longitude(deg),JMA Magnitude(Mj),Mo(Nm),MT Magnitude(Mw)",
            ["1995/01/17,05:46:52.00", 34.6, 135, 7.3, 2.4e19, 6.9],
        ),
    ],
)
def test_agencies_own_layouts(header, row):
    events = load(header, row).events
    assert (events.year[0], events.month[0], events.day[0], events.magnitude[0]) == (1995, 1, 17, 6.9)


@pytest.mark.parametrize(
    ("header", "row", "message"),
    [
        ("year,lat,lon,mag", [95, 34.6, 135, 6.9], "below 100"),
        ("date,lat,lon,MAG,MAG", ["1995-01-17", 34.6, 135, 6.1, 6.9], "both give Magnitude, and they differ"),
        ("year,lat,lon,mag", [1995, 34.6, 135, 33], r"at most 9\.8\."),
    ],
)
def test_what_has_two_readings_is_refused(header, row, message):
    with pytest.raises(InputError, match=message):
        load(header, row)
