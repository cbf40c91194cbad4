import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from eqres_xl.jobs.response.readers.records import load_records
from eqres_xl.spec.errors import Findings, InputError

COUNTS = np.round(4000 * np.sin(np.arange(200) / 5)).astype(int)
GAL = COUNTS / 40


def lines(cells, per_line):
    return "\n".join("".join(cells[i : i + per_line]) for i in range(0, len(cells), per_line)) + "\n"


def knet(counts=COUNTS, direction="E-W"):
    header = {
        "Origin Time": "2001/01/01 00:00:00",
        "Station Code": "XXX000",
        "Sampling Freq(Hz)": "100Hz",
        "Duration Time(s)": len(counts) // 100,
        "Dir.": direction,
        "Scale Factor": "2000(gal)/80000",
        "Memo.": "Invented 123",
    }
    return "".join(f"{k:<18}{v}\n" for k, v in header.items()) + lines([f"{n - 1800:8d} " for n in counts], 8)


def peer(gal=GAL, size="NPTS= {n:6d}, DT=   .0100 SEC,", style="15.7E", component="090"):
    titles = f"PEER NGA STRONG MOTION DATABASE RECORD\nInvented, 1/1/2001, Nowhere, {component}\n"
    titles += f"ACCELERATION TIME SERIES IN UNITS OF G\n{size.format(n=len(gal))}\n"
    return titles + lines([format(value / 980.665, style) for value in gal], 5)


def columns(gal=GAL, header="time,acceleration\n", separator=",", time=None):
    time = np.arange(len(gal)) / 100 if time is None else time
    return header + "".join(f"{t:.4f}{separator}{a:.9g}\n" for t, a in zip(time, gal, strict=True))


@pytest.fixture
def read(tmp_path):
    def run(*contents):
        paths = [tmp_path / f"record{n}.txt" for n in range(len(contents))]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        findings = Findings()
        records = load_records(paths, findings)
        findings.check()
        return records, " ".join(warning.en for warning in findings.warnings)

    return run


FORMS = {
    "peer": peer(),
    "peer, older header": peer(size="{n}    0.0100    NPTS, DT"),
    "peer, touching columns": peer(style="14.7E"),
    "peer, padded with zeros": peer() + "  0.0  0.0\n",
    "peer, unit in words": peer().replace("IN UNITS OF G", "\nThe units are (g)"),
    "peer, Windows": peer().replace("\n", "\r\n").encode("utf-16"),
    "columns": columns(),
    "columns in g": columns(GAL / 980.665, "Time (s),Acc (g)\n"),
    "columns in Japanese": columns(GAL / 100, "入力波\n時刻(秒)\t加速度(m/s2)\n", "\t").encode("cp932"),
    "no header": columns(header=""),
    "no header, spaces": columns(header="# a remark\n", separator="    "),
    "header, spaces": columns(header="time  acc(gal)\n", separator="  "),
    "late start": columns(time=5 + np.arange(200) / 100),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_record(read, form):
    (record,), _ = read(FORMS[form])
    assert record.interval == 0.01
    assert record.acceleration == pytest.approx(GAL, rel=1e-6)


def test_knet_counts_are_scaled_and_lose_their_offset(read):
    (record,), _ = read(knet())
    assert record.interval == 0.01
    assert record.acceleration == pytest.approx(GAL - GAL.mean())


def test_a_table_holds_several_records():
    names = ["a"] + [None] * 99 + ["b"] * 100
    frame = pd.DataFrame({"record": names, "time": np.arange(200) % 100 / 50, "acceleration": GAL})
    first, second = load_records([frame], Findings())
    assert (first.name, second.name, second.interval) == ("a", "b", 0.02)
    assert second.acceleration == pytest.approx(GAL[100:])


def test_uneven_samples_are_interpolated(read):
    time = np.cumsum(np.tile([0.01, 0.02, 0.02], 30))
    (record,), warnings = read(columns(100 * time, time=time))
    assert "interpolated" in warnings
    assert np.diff(record.acceleration) == pytest.approx(100 * record.interval)


def test_vertical_and_repeated_records_are_left_out(read):
    records, warnings = read(
        knet(), knet(), knet(-COUNTS, "U-D"), knet(2 * COUNTS, "6"), peer(component="UP")
    )
    assert [record.name for record in records] == ["record0.txt"]
    assert "left out: 3" in warnings
    assert "repeats record0.txt" in warnings


@pytest.mark.parametrize("component", ["UP", "DWN (CDMG)", "V", "Z", "HNZ", "BHZ00", "UD2"])
def test_peer_names_vertical_components_in_many_ways(read, component):
    records, _ = read(
        peer(-GAL, component=component), peer(component="BH100"), peer(2 * GAL, component="HNE")
    )
    assert [record.name for record in records] == ["record1.txt", "record2.txt"]


def test_borehole_records_are_kept_with_a_warning(read):
    records, warnings = read(*(knet(n * COUNTS, str(n)) for n in range(1, 7)))
    assert len(records) == 4
    assert "boreholes are among those used: 2, such as record0.txt" in warnings


def test_a_folder_gives_its_records_in_order(tmp_path):
    for name, text in {"b.AT2": peer(), "a.EW": knet(), "b.VT2": "x", "desktop.ini": "x"}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert [record.name for record in load_records([tmp_path], Findings())] == ["a.EW", "b.AT2"]


BAD_FILES = {
    "promises 200 samples, and the file has 80": "\n".join(knet().split("\n")[:17]),
    "row 6: The header needs": knet().replace("/80000", "/0"),
    'row 8: "-18O0" is not a number': knet().replace("-1800", "-18O0", 1),
    "All the records are vertical": knet(direction="U-D"),
    "promises 300 samples": peer(size="NPTS= 300, DT= .01"),
    "promises 100 samples": peer(size="NPTS= 100, DT= .01"),
    "are 0 s apart": peer(size="NPTS= {n}, DT= 0"),
    "K-NET ASCII format": "#K-NET CSV\n#Time,RelativeTime(s),N-S(gal)\n2001/01/01 00:00:00.00,0.00,1.5\n",
    "velocity or displacement": peer().replace("ACCELERATION", "VELOCITY"),
    '"nan" is not a number': peer().replace("0.0000000E+00", "nan", 1),
    "exceeds": peer(GAL * 1e4),
    "holds no motion": columns(np.full(50, 3.0)),
    "at least 10 samples": columns(GAL[:3]),
    "row 102, column A (time): The time must be later": columns(time=np.arange(200) % 100 / 100),
    "row 101, column A (time): The time jumps": columns(header="", time=np.r_[0:100, 900:1000] / 100),
    "are 10 s apart": columns(time=10 * np.arange(200)),
    "two columns": "0,1,2,3\n" * 20,
    "No header": "#DIV/0!,1\n" + columns(header=""),
    "empty": "",
}


@pytest.mark.parametrize("words", BAD_FILES)
def test_errors_are_named(read, words):
    with pytest.raises(InputError) as error:
        read(BAD_FILES[words])
    assert words in str(error.value)
    assert "record0.txt" in str(error.value)


def test_the_errors_of_all_files_come_at_once(read):
    with pytest.raises(InputError) as error:
        read(*BAD_FILES.values())
    assert len({problem.place.file for problem in error.value.problems}) == len(BAD_FILES)


@given(
    st.lists(st.integers(-(10**6), 10**6), min_size=100, max_size=100).filter(np.ptp), st.sampled_from("kpc")
)
@settings(max_examples=30)
def test_any_samples_come_back(read, counts, form):
    gal = np.array(counts) / 40
    (record,), _ = read({"k": knet(counts), "p": peer(gal), "c": columns(gal)}[form])
    assert record.acceleration == pytest.approx(gal - gal.mean() * (form == "k"), rel=1e-6, abs=1e-6)


SCRAPS = st.binary(max_size=6) | st.sampled_from(
    [b"\n", b" ", b",", b"-", b".", b"0", b"e999", b"e300", b"e-300", b"nan", b"9" * 30, b'"', b"NPTS", b"\t"]
)


@given(
    st.sampled_from([knet(), peer(), columns(), FORMS["no header, spaces"]]),
    st.lists(st.tuples(st.integers(0, 260) | st.integers(0, 3000), st.integers(0, 20), SCRAPS), max_size=4),
    st.none() | st.integers(0, 3000),
)
@settings(max_examples=300)
def test_a_damaged_file_gives_a_sound_record_or_a_clear_error(read, text, edits, length):
    data = text.encode()
    for position, removed, scrap in edits:
        data = data[:position] + scrap + data[position + removed :]
    try:
        records, _ = read(data[:length])
    except InputError as error:
        assert all("record0.txt" in problem.text.ja for problem in error.problems)
    else:
        assert records
        assert all(np.isfinite(r.acceleration).all() and 1e-4 <= r.interval <= 0.1 for r in records)
