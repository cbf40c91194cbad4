"""Every worksheet function and button, through xlwings' real DLL and the COM server that it starts."""

import json
import os
import shutil
import sys
import tempfile
import time
import zipfile
from itertools import chain
from pathlib import Path

import openpyxl
import pytest
from eqres_xl.udfs.addin import precompile, vba
from eqres_xl.udfs.addin.link import Link, LinkError
from eqres_xl.udfs.addin.machine import dll_name, this_machine
from eqres_xl.udfs.failures import STOPPED
from eqres_xl.udfs.functions import all_functions
from eqres_xl.udfs.protocol import COM_ERROR_BASE, RECORD, records, reply
from eqres_xl.udfs.ribbon.buttons import all_buttons

from eqres_xl.folders import cache_folder
from eqres_xl.jobs import all_jobs
from tests.addin.presses import finish, request_for
from tests.windows.answers import check_example, connect, formula

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "win32", reason="needs Windows or Wine")]

COMPILED_HERE = (
    "' '.join(k.name for k in __import__('eqres_xl.compute').compute.KERNELS"
    " if k.signatures and k._compiled.stats.cache_misses)"
)


@pytest.fixture(autouse=True, scope="module")
def excels_environment():
    """A server gets nothing of the tests' own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("EQRES_CACHE")
        yield


@pytest.fixture(scope="module")
def link():
    assert precompile.kernels_ready() or precompile.compile_kernels()
    started = connect()
    yield started
    started.close()


@pytest.fixture(scope="module")
def one_building(tmp_path_factory):
    """An owner's own sheet, with all that any button needs."""
    book, path = openpyxl.Workbook(), tmp_path_factory.mktemp("owner") / "物件 一覧.xlsx"
    book.active.append(
        ["id", "lat", "lon", "is_value", "cost_structure", "retrofit_is_value", "retrofit_cost"]
    )
    book.active.append(["本社ビル", 35.68, 139.77, 0.45, 800, 0.75, 60])
    book.save(path)
    return path


def value_in_server(link, expression):
    return link.server.Var(link.server.Eval(expression))


def press(link, key, path, **options):
    request, blocks = request_for(key, path, "ja", **options)
    steps = finish(link.call, request, blocks)
    if steps[0][0] == "snapshot":
        snapshot = shutil.copy(path, steps[0][1])
        steps = finish(link.call, request + RECORD + reply([("copy", snapshot)]), blocks)
    return steps


def test_the_server_has_the_users_own_folders(link):
    assert value_in_server(link, "__import__('tempfile').gettempdir()") == tempfile.gettempdir()
    assert value_in_server(link, "__import__('os').environ['APPDATA']") == os.environ["APPDATA"]
    folder = value_in_server(link, "str(__import__('eqres_xl.folders').folders.cache_folder())")
    assert folder == str(cache_folder())


def test_the_server_registers_before_it_loads_the_engine():
    fresh = connect(restarts=5)
    loaded = value_in_server(fresh, "' '.join(__import__('sys').modules)").split()
    assert not {"numpy", "pandas", "matplotlib", "numba"} & set(loaded)
    assert formula(fresh, "EQRES_PGV", 475, 200) == pytest.approx(30.99, abs=0.005)
    fresh.close()


@pytest.mark.parametrize("name", all_functions())
def test_function(link, name):
    check_example(link, name)


def test_errors_and_their_reasons_cross(link):
    not_available = COM_ERROR_BASE + 2042  # as pywin32 reads VT_ERROR
    places = RECORD.join(["ブック:結果:1:1", "ブック:入力:1:1", ""])
    column = [[475.0], [not_available], ["四百"], [None]]
    result = link.call("call_function", ["EQRES_PGV", "ja", places, column, 200.0])
    assert result == ((pytest.approx(30.99, abs=0.005),), (2042,), (2015,), (2042,))
    reason = link.call("call_function", ["EQRES_WHY", "ja", RECORD + "ブック:結果:3:1", None])
    assert "四百" in reason and "入力" in reason


@pytest.mark.parametrize("key", all_buttons())
def test_button(link, example, one_building, tmp_path, key):
    """A question is left unanswered, so nothing goes online."""
    button = all_buttons()[key]
    job = all_jobs().get(key.removeprefix("run-"))
    path = None
    if button.reads_cells or button.copies_book:
        path = example(job.template) if job else one_building
    extensions = ["xlsx"] if button.copies_book else [extension for _, extension in button.saves]
    for target in [tmp_path / f"評価書.{extension}" for extension in extensions] or [""]:
        steps = press(link, key, path, export_path=target, row=2)
        assert steps[0][0] and "complain" not in [step[0] for step in steps], steps
        assert not target or target.stat().st_size > 100
        for field in set(chain.from_iterable(steps)):
            if field.endswith(".xlsx") and field[1] == ":":  # a path, after its drive's letter
                assert zipfile.ZipFile(field).testzip() is None


def test_a_button_can_be_cancelled(link, example):
    request, blocks = request_for("run-response", example("response"), "ja")
    assert records(link.call("press_button", [request, *blocks]))[0][0] == "progress"
    link.call("cancel_button", ["ja"])
    assert records(link.call("await_button", ["ja"])) == [["complain", STOPPED.ja]]
    assert formula(link, "EQRES_PGV", 475, 200) == pytest.approx(30.99, abs=0.005)


def test_nothing_above_waited_for_the_compiler(link):
    assert json.loads(link.run("eqres_xl.udfs.addin.probe", "examine")) == {"failure": "", "compiled": True}
    assert value_in_server(link, COMPILED_HERE) == ""


def test_after_python_dies_the_add_ins_next_command_starts_another():
    import pywintypes

    first = connect(restarts=1)
    process = value_in_server(first, "__import__('os').getpid()")
    os.kill(process, 9)
    with pytest.raises(pywintypes.com_error) as failure:
        for _ in range(100):
            formula(first, "EQRES_PGV", 475, 200)
            time.sleep(0.1)
    source = (Path(vba.__file__).parent.parent / "vba" / "XlwingsLink.cls").read_text(encoding="ascii")
    assert f"&H{failure.value.hresult & 0xFFFFFFFF:X}" in source  # which the VBA takes for a lost server
    second = connect(restarts=2)
    assert value_in_server(second, "__import__('os').getpid()") != process
    assert formula(second, "EQRES_PGV", 475, 200) == pytest.approx(30.99, abs=0.005)
    second.close()


def test_a_server_that_ends_at_once_is_reported():
    here = this_machine()
    with pytest.raises(LinkError, match="exited before"):
        Link(here.dll_folder / dll_name(64, here.xlwings_version), f'"{here.command_python}" -c pass')
