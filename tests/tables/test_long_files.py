"""Long files: the same cells and results as short ones, in little memory."""

import csv
import io
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eqres_xl
from eqres_xl.inputs.buildings import columns
from eqres_xl.spec.buildings import BUILDINGS
from eqres_xl.spec.errors import Findings
from eqres_xl.tables.columns import parse_column
from eqres_xl.tables.delimited import split_cells
from eqres_xl.tables.jshis_amplification import mesh_amplification
from eqres_xl.tables.numbers import Notation
from eqres_xl.tables.packed import PackedRows, column_cells
from eqres_xl.tables.reader import read_table


@given(st.lists(st.lists(st.text("1あ ,", max_size=20), max_size=5), min_size=1, max_size=4))
def test_packed_rows_are_the_rows(tail):
    rows = [["a", "b"]] * 499 + tail
    packed = PackedRows.of(rows, len(rows) + 2)
    assert list(packed) == rows and [packed[-n] for n in range(1, 6)] == rows[:-6:-1]
    for index, cells in column_cells(packed[498:], [0, 3, 6]).items():
        assert cells.tolist() == column_cells(rows[498:], [index])[index].tolist()


def test_a_long_header_does_not_widen_the_cells_under_it():
    rows = [["a title of more than sixteen characters"], ["amplification"]] + [["1.5"]] * 600
    packed = PackedRows.of(rows, len(rows))
    assert packed.column(0).tolist() == [row[0] for row in rows]
    assert packed[2:].column(0).dtype == "U3"


def test_cells_of_several_lines_survive_being_read_in_pieces():
    rows, text = [[str(n), "一行目\n二行目\n"] for n in range(9_000)], io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    assert list(split_cells(text.getvalue()).rows) == rows


def memory(work):
    """The result, the bytes that it holds, and the most that were held."""
    tracemalloc.start()
    try:
        return work(), *tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()


@pytest.mark.slow
def test_a_table_does_not_keep_its_cells(write):
    size = 60_000
    path = write("a0,is_value,躯体,設備\n" + "".join(f"200.5,0.55,{n}.5,{n}.25\n" for n in range(size)))
    table, held, peak = memory(lambda: read_table(path, BUILDINGS, Findings()))
    assert table["cost_structure"][-1] == size - 0.5
    assert held < 100 * size and peak < 350 * size  # a list of each row's texts would be 350 bytes alone


@pytest.mark.slow
def test_an_amplification_file_is_streamed(write):
    others = "".join(f"{4800000011 + 100 * n}, 15, 180.5, 1.9612\n" for n in range(10_000))
    path = write("# CODE, JCODE, AVS, ARV\n" + others * 120 + "5339461111, 15, 300.0, 1.25\n")
    found, _, peak = memory(
        lambda: mesh_amplification(path, np.array([35.676]), np.array([139.763]), Findings())
    )
    assert found.tolist() == [1.25] and peak < path.stat().st_size / 3


def test_shared_columns_change_no_result(monkeypatch):
    frame = pd.DataFrame({"a0": 200, "is_value": np.linspace(0.3, 0.9, 7), "cost_total": [9] * 5 + [4] * 2})
    whole = eqres_xl.assess(frame)
    monkeypatch.setattr(columns, "_LONG", 2)
    pd.testing.assert_frame_equal(eqres_xl.assess(frame), whole)


@settings(max_examples=500)
@given(
    st.lists(st.sampled_from(["0", "1", "12", ",", ",000", ",345", "."]), min_size=1, max_size=4).map("".join)
)
def test_a_column_read_at_once_agrees_with_its_cells_one_by_one(cell):
    at_once, singly = (
        parse_column(BUILDINGS["cost_total"], [cell, end], Notation()) for end in ("1,000", "1億円")
    )
    assert at_once.errors == singly.errors
    np.testing.assert_equal(at_once.values, [singly.values[0], 1000])
