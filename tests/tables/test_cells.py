"""Single cells as people type them."""

import datetime
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.curves import PROBABILITY
from eqres_xl.tables.cells import CellError, parse_value

FIELDS = {**BUILDINGS.by_key, "probability": PROBABILITY}


@pytest.mark.parametrize(
    ("key", "cell", "expected"),
    [
        *[
            ("cost_structure", cell, 1234.5)
            for cell in ("1,234.5", "１，２３４．５", "1 234.5", " 1234.5\u00a0")
        ],
        *[("cost_structure", cell, 197) for cell in ("197百万円", "1億9700万円", "1.97億円", "197,000千円")],
        *[("cost_structure", cell, 197) for cell in ("¥197,000,000", "1.97E+02", "'197", '="197"')],
        ("cost_structure", "1億5千万円", 150),
        *[("lon", cell, -70.5) for cell in ("−70.5", "▲70.5", "(70.5)", "70.5-", "70.5W", "70°30'W")],
        *[("lat", cell, 35.51) for cell in ("35°30′36″N", "北緯35度30分36秒", "35.51°")],
        *[("probability", cell, 0.005) for cell in ("0.5%", "０．５％", "1/200", "5×10^-3")],
        *[("year", cell, 1975) for cell in ("昭和50年", "S50", "Ｓ５０．３", "s50/3/1", "1975年3月竣工")],
        *[("year", cell, 1975) for cell in ("1975/3/1", "3/1/1975", "1 Mar 1975", "March 1, 1975", "1,975")],
        *[("year", cell, 1975) for cell in (datetime.date(1975, 3, 1), 27454, 197503, "19750301", 1975.3)],
        ("year", "1975-03-01T00:00:00+09:00", 1975),
        ("year", "1975年(昭和50年)", 1975),
        ("year", "平成元年", 1989),
        ("year", "1.975", 1975),
        ("year", "R2", 2020),
        *[("structure", cell, "RC") for cell in ("RC造", "ｒｃ", "鉄筋コンクリート造")],
        ("structure", "鉄骨造", "S"),
        ("id", 7.0, "7"),
        ("id", " 007 ", "007"),
        ("name", "ヒ\u3099ル", "ビル"),
    ],
)
def test_spellings(key, cell, expected):
    assert parse_value(FIELDS[key], cell) == approx(expected)


@pytest.mark.parametrize(
    ("key", "cell"),
    [
        *[
            ("cost_structure", cell)
            for cell in ("1,23", "1,2345", "1.2.3", "12 34", "197ドル", "¥197", "5%", True)
        ],
        *[
            ("cost_structure", cell)
            for cell in ("nan", math.inf, "1e999", "1_000", datetime.date(2020, 1, 5))
        ],
        *[("year", cell) for cell in (50, "昭和70年", "Mar-75", "1975-1981", math.nan, math.inf)],
        ("lat", "35°70'"),
        ("structure", "RC造一部S造"),
        ("name", "#REF!"),
    ],
)
def test_what_is_unclear_is_refused(key, cell):
    with pytest.raises(CellError):
        parse_value(FIELDS[key], cell)


@given(st.floats(0, 1e9), st.sampled_from(["{:,.3f}", "{:.3f}", "{:,.3f}百万円"]), st.booleans())
def test_a_written_number_reads_back(number, pattern, wide):
    text = pattern.format(number)
    if wide:
        text = "".join(chr(ord(c) + 0xFEE0) if c.isascii() else c for c in text)
    assert parse_value(FIELDS["cost_structure"], text) == float(f"{number:.3f}")


@given(
    st.lists(
        st.text("0123456789.,-+e/%()¥億万千円年昭S°'N ²٣", min_size=1, max_size=9), min_size=40, max_size=40
    )
)
def test_any_text_gives_a_value_in_range_or_a_message(cells):
    for field in (FIELDS[key] for key in ("cost_structure", "lat", "year", "probability")):
        for cell in filter(str.strip, cells):
            try:
                assert field.minimum <= parse_value(field, cell) <= field.maximum
            except CellError as error:
                assert error.message.en != error.message.ja
