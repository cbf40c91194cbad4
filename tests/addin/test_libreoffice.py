"""The self-test workbook, calculated as cell formulas by LibreOffice through the add-in's own wrappers."""

import io
import json
import subprocess

import openpyxl
import pytest
from eqres_xl.udfs import self_test
from eqres_xl.udfs.functions import all_functions

from tests.addin.dispatcher import SERVER, call, com_server
from tests.support import ROOT, uno_python

COUNT = len(all_functions())
SPOILT = self_test.FIRST_ROW + COUNT + 1  # a further row, for bad input


def frozen(value):
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def drive(soffice, task):
    command = [uno_python(soffice), "-m", "tests.addin.libreoffice_driver"]
    pipes = dict.fromkeys(("stdin", "stdout"), subprocess.PIPE)
    with subprocess.Popen(command, cwd=ROOT, text=True, **pipes) as driver:
        print(json.dumps({**task, "soffice": soffice}), file=driver.stdin, flush=True)
        for message in map(json.loads, driver.stdout):
            if "result" in message:
                return message["result"]
            reply = com_server().CallUDF(SERVER, message["function"], frozen(message["arguments"]))
            print(json.dumps(reply), file=driver.stdin, flush=True)
    raise AssertionError("LibreOffice gave no result")


@pytest.fixture(scope="module")
def calculated(soffice, addin, tmp_path_factory):
    folder = tmp_path_factory.mktemp("libreoffice")
    book = openpyxl.load_workbook(io.BytesIO(self_test.self_test_bytes("ja")))
    sheet = book.worksheets[0]
    first = all_functions()["EQRES_PGV"].example.arguments
    rest = "".join("," + ("" if value is None else json.dumps(value)) for value in first[1:])
    sheet.cell(SPOILT, 1, f'=EQRES_PGV("abc"{rest})')
    sheet.cell(SPOILT, 2, f"=EQRES_PGV(-1{rest})")
    sheet["H1"], sheet["H2"], sheet["H3"] = first[0], str(first[0]), 2 * first[0]
    book.save(folder / "self-test.xlsx")
    task = {
        "addin": str(addin("ja")),
        "workbook": str(folder / "self-test.xlsx"),
        "profile": str(folder / "profile"),
        "array_formulas": {"I1:I3": f"=EQRES_PGV(H1:H3{rest.replace(',', ';')})"},
    }
    return drive(soffice, task)


@pytest.mark.parametrize(("index", "name"), list(enumerate(all_functions())))
def test_each_function_gives_its_expected_value(calculated, index, name):
    row = calculated["shown"][self_test.FIRST_ROW - 1 + index]
    assert (row[0], row[3]) == (name, self_test.PASSED.ja), row


def test_the_verdict_says_so(calculated):
    assert calculated["shown"][2][0] == self_test.ALL_PASSED.format(n=COUNT).ja


def test_bad_input_gives_error_values(calculated):
    """LibreOffice shows the value of CVErr by its number: these are #VALUE! and #NUM!."""
    assert calculated["shown"][SPOILT - 1][:2] == ["Error 2015", "Error 2036"]


def test_a_range_gives_an_array(calculated):
    first, *rest = all_functions()["EQRES_PGV"].example.arguments
    expected = [[call("EQRES_PGV", value, *rest)] for value in (first, first, 2 * first)]
    assert calculated["arrays"]["I1:I3"] == expected
