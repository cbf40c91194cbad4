"""Every declared function through xlwings' dispatcher and converters, and through its VBA wrapper."""

import datetime
import math

import numpy as np
import pytest
from eqres_xl.udfs.cells import ERRORS
from eqres_xl.udfs.declare import Each, Example, Many, One, Reference, function
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import COM_ERROR_BASE
from hypothesis import given
from hypothesis import strategies as st
from pyopenvba.interpreter import MISSING, VBAErrorValue

from eqres_xl.spec.fields import Field
from eqres_xl.spec.text import BLANK, LANGS, Text
from tests.addin.dispatcher import FORMULA_CELL, as_rows, call, dispatch, from_com, why

EVERY = pytest.mark.parametrize("declared", all_functions().values(), ids=all_functions())
OMITTED = -2147352572  # how COM marks an argument that was left out


def picked(result, example):
    return result[example.at[0] - 1][example.at[1] - 1] if example.at else result


def expected(example):
    value = example.expected
    return value if isinstance(value, str) else pytest.approx(value, rel=example.tolerance, abs=0)


def with_argument(declared, index, value):
    arguments = [*declared.example.arguments, *[None] * len(declared.arguments)][: len(declared.arguments)]
    arguments[index] = value
    return call(declared.name, *arguments)


def first_cell(result):
    return result[0][0] if isinstance(result, list) else result


def parsed(declared):
    return [(i, a) for i, a in enumerate(declared.arguments) if not isinstance(a, Reference)]


@EVERY
@pytest.mark.parametrize("lang", LANGS)
def test_the_example(declared, lang):
    example = declared.example
    assert picked(call(declared.name, *example.arguments, lang=lang), example) == expected(example)


@pytest.mark.slow
@EVERY
def test_numbers_as_text_give_the_same(declared):
    def as_text(value):
        if isinstance(value, list):
            return [as_text(item) for item in value]
        return f" {value!r} " if type(value) in (int, float) else value

    arguments = list(declared.example.arguments)
    assert call(declared.name, *as_text(arguments)) == call(declared.name, *arguments)


@EVERY
def test_an_error_cell_in_any_argument_gives_an_error_with_a_reason(declared):
    for index, argument in parsed(declared):
        result = first_cell(with_argument(declared, index, [["#DIV/0!"]]))
        assert result == "#DIV/0!", argument.key
        assert why() and "could not finish" not in why(), argument.key


@EVERY
def test_a_blank_is_never_zero(declared):
    for index, argument in parsed(declared):
        if not argument.optional:
            assert first_cell(with_argument(declared, index, [[None]])) == "#N/A", argument.key
            assert f'sheet "{argument.key}", row 1' in why()


@pytest.mark.slow
@EVERY
def test_nonsense_gives_a_reason_and_never_a_bug(declared):
    for index, argument in parsed(declared):
        for value in ("たぶん", -1e300, [[True, datetime.datetime(2020, 1, 1)], [None, "?"]]):
            with_argument(declared, index, value)
            assert "could not finish" not in (why() or ""), (argument.key, value, why())


@EVERY
def test_a_range_works_where_a_number_does(declared):
    alone = call(declared.name, *declared.example.arguments)
    for index, value in enumerate(declared.example.arguments):
        if type(value) in (int, float):
            assert with_argument(declared, index, [[value]]) == alone
            if isinstance(declared.arguments[index], Each):
                good, bad, again = with_argument(declared, index, [[value], ["abc"], [value]])
                assert good == again == pytest.approx(alone[0] if isinstance(alone, list) else [alone])
                assert set(bad) == {"#VALUE!"} and "row 2" in why(row=2)


@pytest.mark.slow
def test_every_wrapper_carries_its_example(start_excel):
    excel = start_excel()

    def argument(value):
        if value is None:
            return MISSING
        if type(value) is int:
            return float(value)
        if not isinstance(value, list):
            return value
        excel.add_workbook()
        for r, row in enumerate(value, 1):
            for c, cell in enumerate(row):
                if cell is not None:
                    typed = f"'{cell}" if type(cell) is str else float(cell)
                    excel.sheet().set_value(f"{chr(65 + c)}{r}", typed)
        return excel.range(f"A1:{chr(64 + len(value[0]))}{len(value)}")

    excel.add_workbook()
    for declared in all_functions().values():
        result = excel.call(declared.name, *map(argument, declared.example.arguments))
        assert as_rows(result) == call(declared.name, *declared.example.arguments), declared.name


def test_a_wrapper_gives_error_values_and_why_explains_them(start_excel):
    excel = start_excel("ja")
    excel.add_workbook()
    for address, value in {
        "A1": 50.0,
        "A2": "abc",
        "A4": VBAErrorValue(2045),
        "A5": -1.0,
        "C1": 50.0,
    }.items():
        excel.sheet().set_value(address, value)
    errors = [["#VALUE!"], ["#N/A"], ["#VALUE!"], ["#NUM!"]]
    assert excel.call("EQRES_FRAGILITY", excel.range("A:A"), 50.0, 0.5, cell="D1") == [[0.5], *errors]
    assert excel.call("EQRES_WHY", excel.range("D2")).startswith("シート「Sheet1」、2行目、A列（pgv）")
    assert excel.call("EQRES_FRAGILITY", excel.range("A1:C1"), 50.0, 0.5) == [0.5, "#N/A", 0.5]
    assert excel.call("EQRES_FRAGILITY", excel.range("A1,B1"), 50.0, 0.5) == "#REF!"


def test_without_the_dll_why_names_it_and_python_is_not_retried_for_each_cell(start_excel):
    excel = start_excel()
    excel.add_workbook()
    excel.outside.dll_is_missing = True
    assert [excel.call("EQRES_FRAGILITY", 1.0, 1.0, 1.0) for _ in range(3)] == ["#VALUE!"] * 3
    reason = excel.call("EQRES_WHY", excel.range("Z1"))
    assert "eqres doctor" in reason and "xlwings64-" in reason and len(excel.outside.libraries) == 1


def test_on_a_mac_why_says_that_functions_need_windows(start_excel):
    excel = start_excel(mac=True)
    excel.add_workbook()
    assert excel.call("EQRES_FRAGILITY", 1.0, 1.0, 1.0) == "#VALUE!"
    assert "need Excel for Windows" in excel.call("EQRES_WHY", excel.range("Z1"))


def test_a_job_function_takes_constants_and_chosen_columns():
    table = [["a0", "is_value", "cost_structure"], [200, 0.5, 100]]
    chosen, constants = [["nel", "pml_by_factor"]], [["constant", "value"], ["pml_factor", 2]]
    _, (nel, pml) = call("EQRES_ASSESS", table, None, None, None, chosen, constants)
    assert pml == pytest.approx(2 * nel)
    assert call("EQRES_ASSESS", table, None, None, None, "nell") == "#VALUE!" and "no column" in why()


def test_an_add_in_of_another_release():
    assert dispatch("EQRES_PGV", [100.0, 300.0], ["", "", ""]) == pytest.approx(20)
    assert dispatch("EQRES_PGV", [100.0, 300.0, OMITTED], [""] * 4) == pytest.approx(20)
    assert from_com(dispatch("EQRES_GONE", [1.0], [FORMULA_CELL, ""])) == "#NAME?"
    assert "eqres addin install" in why()


def test_a_newer_error_value_is_not_read_as_a_number():
    assert from_com(dispatch("EQRES_FRAGILITY", [COM_ERROR_BASE + 2045, 1.0, 1.0], [""] * 4)) == "#VALUE!"


@pytest.fixture
def declare(monkeypatch):
    """Declare EQRES_X, with arguments of these kinds named a, b, ..."""

    def add(body, *kinds):
        arguments = [kind(Field(key, Text(key, key))) for kind, key in zip(kinds, "abc", strict=False)]
        declared = function("EQRES_X", BLANK, *arguments, example=Example((), 0, BLANK))(body)
        monkeypatch.setitem(all_functions(), "EQRES_X", declared)

    return add


def test_ranges_broadcast_as_in_excel(declare):
    declare(lambda call: call["a"] - call["b"], Each, Each)
    cell = st.integers(-9, 9) | st.sampled_from([None, "#REF!"])

    @given(st.lists(cell, min_size=2, max_size=4), st.lists(cell, min_size=2, max_size=4))
    def check(down, across):
        def result(a, b):
            for value in (a, b):
                if value is None:
                    return "#N/A"
                if value == "#REF!":
                    return value
            return a - b

        assert call("EQRES_X", [[a] for a in down], [across]) == [
            [result(a, b) for b in across] for a in down
        ]

    check()
    assert call("EQRES_X", [[1], [2]], [[1], [2], [3]]) == "#VALUE!" and "a 2×1, b 3×1" in why()
    assert call("EQRES_X", [[1]] * 2000, [[1] * 2000]) == "#VALUE!" and "the limit is" in why()


def test_shapes_that_an_argument_cannot_take(declare):
    declare(lambda call: call["a"] + call["b"].sum(), One, Many)
    assert call("EQRES_X", 1, [[2], [3], [None]]) == 6
    assert call("EQRES_X", 1, [[2], [None], [3]]) == "#N/A"
    assert call("EQRES_X", [[1, 1]], 2) == "#VALUE!" and "one value" in why()
    assert call("EQRES_X", 1, [[1, 2], [3, 4]]) == "#VALUE!" and "one row or one column" in why()


def test_results_that_a_cell_cannot_hold(declare):
    declare(lambda call: [np.nan, math.inf, "長" * 300], One)
    assert call("EQRES_X", 1) == [["#N/A"], ["#NUM!"], ["長" * 254 + "…"]]
    assert why(row=3) == "長" * 300


def test_a_bug_gives_an_error_value_and_no_traceback(declare, tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    declare(lambda call: 1 / call["a"], One)
    assert call("EQRES_X", 0) in ERRORS and "ZeroDivisionError" in why() and "Traceback" not in why()
    assert call("EQRES_X", 2) == 0.5 and why() == ""


def test_text_that_a_function_itself_rejects_is_a_value_error():
    assert call("EQRES_INTENSITY_PGV", [["6弱"], ["強い"]])[1] == ["#VALUE!"]
    assert call("EQRES_JAPAN_PGV", 48.9, 2.3) == "#NUM!"
