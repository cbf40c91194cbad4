"""A received workbook, and the folder that it came in, cannot choose the interpreter or supply code."""

import os
import re
import subprocess
import sys

import openpyxl
import pytest
from eqres_xl.udfs.addin import doctor
from eqres_xl.udfs.addin.machine import this_machine
from eqres_xl.udfs.addin.vba import PYTHON_FLAGS
from eqres_xl.udfs.protocol import FIELD, RECORD, records

from tests.addin.excel import vba_modules

SETTINGS = {"INTERPRETER": "received.exe", "INTERPRETER_WIN": "received.exe", "PYTHONPATH": "received"}


@pytest.fixture
def received(tmp_path):
    """A folder with all that xlwings' own add-in would take settings or code from."""
    folder = tmp_path / "received"
    folder.mkdir()
    book = openpyxl.Workbook()
    for title in ("xlwings.conf", "myaddin.conf", "EQRES-XL.conf", "server.py"):
        sheet = book.create_sheet(title)
        for row in SETTINGS.items():
            sheet.append(row)
    book.save(folder / "book.xlsx")
    (folder / "xlwings.conf").write_text("\n".join(f'"{k}","{v}"' for k, v in SETTINGS.items()), "utf-8")
    for module in ("xlwings", "numpy", "eqres_xl", "book", "sitecustomize"):
        (folder / f"{module}.py").write_text(f"open({str(folder / 'imported')!r}, 'w').close()", "utf-8")
    return folder


def test_the_command_and_the_dll_are_those_of_the_build(start_excel, windows, received):
    excel = start_excel()
    excel.open_workbook(received / "book.xlsx")
    path = list(sys.path)
    excel.call("EQRES_WHY", excel.range("A1"))
    excel.press("check")
    assert set(excel.outside.commands) == {f'"{windows.python}" -E -P -m eqres_xl.udfs.launch serve $(CLSID)'}
    assert excel.outside.libraries == [f"{windows.prefix}\\xlwings64-{windows.xlwings_version}.dll"]
    assert sys.path == path and not (received / "imported").exists()


@pytest.mark.slow
def test_python_starts_in_that_folder_without_importing_from_it(received, monkeypatch, tmp_path):
    monkeypatch.chdir(received)
    monkeypatch.setenv("PYTHONPATH", str(received))
    assert doctor.diagnose(this_machine())[0][:2] == ("python", "ok")
    request = FIELD.join(["press", "help", "ja", "", "0"]) + RECORD + FIELD.join(["folder", str(tmp_path)])
    done = subprocess.run([sys.executable, *PYTHON_FLAGS, "press", request], capture_output=True, check=True)
    ((word, path),) = records(done.stdout.decode())
    assert word == "new" and openpyxl.load_workbook(path).sheetnames[0] == "リボン"
    assert not (received / "imported").exists()


def test_without_the_flags_that_folder_would_be_imported_from(received):
    command = [sys.executable, *PYTHON_FLAGS[2:], "probe"]
    subprocess.run(command, cwd=received, env={**os.environ, "PYTHONPATH": ""}, capture_output=True)
    assert (received / "imported").exists()


@pytest.mark.parametrize("mac", [False, True])
def test_a_cell_can_reach_no_dll_and_the_vba_reads_no_settings(addin, mac):
    for name, source in vba_modules(addin(), Mac=mac).items():
        code = re.sub(r"(?m)^\s*'.*", "", source)
        assert not re.search(r"(?i)\.conf|GetConfig|\bShell\b|CreateObject|\.Exec\b|Application\.Run", code)
        if re.search(r"\bDeclare\b|AppleScriptTask|\bKill\b", code):
            assert "VB_Exposed = False" in code, f"{name} must be a private class"
