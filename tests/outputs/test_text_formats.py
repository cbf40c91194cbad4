"""CSV, JSON and console text, read back by Python's own parsers."""

import csv
import io
import json
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from eqres_xl.reports.console import report_lines, table_lines
from eqres_xl.reports.csv_text import csv_pieces
from eqres_xl.reports.display import display_texts, notation, report_field
from eqres_xl.reports.json_text import json_pieces
from eqres_xl.reports.lines import text_width, wrap
from eqres_xl.reports.quick_text import decimals, join_rows
from eqres_xl.reports.rounding import days_text
from eqres_xl.reports.summary import all_warnings
from eqres_xl.spec import results, sites
from eqres_xl.spec.fields import Field
from eqres_xl.spec.report import ResultTable
from eqres_xl.spec.text import Text
from tests.outputs import invented

X = Field("x", Text("x", "x"))


def table_of(columns):
    return ResultTable("t", Text("T", "表"), columns)


def read_csv(table, separator=","):
    data = b"".join(csv_pieces(table, "ja", separator))
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))


def spelled(values):
    return join_rows([decimals(np.array(values)), b"\n"], len(values)).decode().splitlines()


def test_numbers_are_spelled_as_python_spells_them():
    random = np.random.default_rng(0)
    values = random.choice([-1, 1], 50_000) * 10 ** random.uniform(-8, 11, 50_000)
    values = [*values.tolist(), *(10.0**n for n in range(-6, 11)), 0.1 + 0.2, 9.9999999999999, 10_000.0001]
    expected = [f"{value:.12g}" for value in values]
    texts = spelled(values)
    # Scaling in binary can tip a near tie in the twelfth figure.
    assert sum(text != other for text, other in zip(texts, expected, strict=True)) < 20
    np.testing.assert_allclose([float(text) for text in texts], values, rtol=5.1e-12)
    assert texts[50_000:] == expected[50_000:]


@given(st.lists(st.floats(), min_size=1))
def test_any_number_survives_or_is_blank(values):
    for value, text in zip(values, spelled(values), strict=True):
        assert float(text) == pytest.approx(value, rel=1e-11, abs=0) if math.isfinite(value) else text == ""


def test_zeros_and_whole_numbers():
    assert spelled([0.0, -0.0, 475.0]) == ["0", "0", "475"]
    assert spelled([0, -3, 100_000_000, 123_456_789_012_345]) == ["0", "-3", "100000000", "123456789012345"]


@pytest.mark.parametrize("separator", [",", "\t"])
def test_csv_has_keys_blanks_and_every_row(separator):
    table = invented.main_table(5_003)
    header, *rows = read_csv(table, separator)
    assert header == [field.key for field in table.columns]
    assert [row[0] for row in rows] == table["id"]
    np.testing.assert_allclose([float(row[4]) for row in rows], table["pml"], rtol=1e-11)
    assert rows[0][1:4] == ["本社ビル", "aij", ""]
    assert rows[2][1] == invented.NAMES[2]
    assert [row[-1] for row in rows[:2]] == ["", "曲線は仮定です。"]


@pytest.mark.parametrize("text", ["=1+1", "+A1", "-A1", "@SUM(1)", "\t=1", " =1", "＝1", "-1+1"])
def test_csv_text_never_starts_a_formula(text):
    assert read_csv(table_of({sites.NAME: [text, "-5"]}))[1:] == [["'" + text], ["-5"]]


@given(st.lists(st.text(st.characters(exclude_categories=["Cs"])), min_size=1, max_size=5))
def test_csv_text_comes_back(texts):
    rows = read_csv(table_of({sites.NAME: texts, X: np.ones(len(texts))}))[1:]
    assert all(row[0] in (text, "'" + text) and row[1] == "1" for row, text in zip(rows, texts, strict=True))


@pytest.mark.parametrize("wrapped", [lambda d: d, lambda d: [d, d]])
def test_json_is_strict(wrapped):
    document = {"a": np.array([1.5, np.nan, np.inf]), "b": (invented.WEAK,), "c": np.int64(2), "d": math.nan}
    text = "".join(json_pieces(wrapped(document), "ja", ascii_only=True))
    expected = {"a": [1.5, None, None], "b": ["曲線は仮定です。"], "c": 2, "d": None}
    assert text.isascii()
    assert json.loads(text, parse_constant=pytest.fail) == wrapped(expected)


@pytest.mark.parametrize("lang", ["ja", "en"])
@pytest.mark.parametrize("width", [45, 79, 120])
def test_console_fits_and_cuts_long_tables(lang, width):
    lines = list(report_lines(invented.report(1_000), lang, width))
    text = "\n".join(lines)
    assert max(map(text_width, lines)) <= width
    assert "026" in text
    assert "027" not in text
    assert "1,000" in text
    assert "\x07" not in text


def test_console_columns_line_up_under_japanese_text():
    table = table_of({sites.NAME: ["本社ビル", "HQ"], results.PML: np.array([1234.5, 6.0])})
    assert list(table_lines(table, "en", 80))[1:] == [
        "Name              PML",
        "          million yen",
        "--------  -----------",
        "本社ビル     1,234.50",
        "HQ               6.00",
    ]


def test_a_warning_that_rows_share_is_said_once():
    assert (
        all_warnings(invented.report(100))[1].en == "[ID 008, 010, 012 and 47 more] The curves are assumed."
    )


@given(st.text("ab 建物。（）", max_size=80), st.integers(4, 30))
def test_wrapping_keeps_the_text_within_the_width(text, width):
    lines = wrap(text, width)
    assert "".join(lines).replace(" ", "") == text.replace(" ", "")
    assert max(map(text_width, lines)) <= width


@pytest.mark.parametrize(
    ("values", "expected"),
    [([100, 475], "100"), ([0.0021, 0.5], "0.0021"), ([1e-9, 0.1], "1.000E-09"), ([12345.6], "12,346")],
)
def test_a_column_shows_its_smallest_value(values, expected):
    assert notation(X, values)(values[0]) == expected


@pytest.mark.parametrize("width", [21, 23, 66, 68])
def test_a_japanese_name_in_an_english_message_stays_on_one_line(width):
    text = 'Row 1, column C (診断値): not used. State its meaning: --read-as "診断値=NAME".'
    assert " ".join(wrap(text, width)) == text


@pytest.mark.parametrize(
    ("days", "shown"),
    [([293.8], ["294"]), ([2.34], ["2.3"]), ([293.8, 12.2], ["294", "12"]), ([293.8, 0.4], ["293.8", "0.4"])],
)
def test_a_report_rounds_days_as_a_sentence_rounds_the_least_of_them(days, shown):
    assert display_texts(report_field(results.DOWNTIME_DAYS, days), days, "en") == shown
    assert days_text(days[-1]) == shown[-1]
