"""Stand-in Windows and macOS profiles, with spaces and Japanese in every path."""

from collections import defaultdict

from eqres_xl.udfs.addin.excel_settings import EXCEL_PROGRAM
from eqres_xl.udfs.addin.machine import dll_name, this_machine


def stand_in(system, folder):
    """A healthy machine under `folder`. Set a registry value with `machine.registry(key)[name] = value`."""
    home = folder / "利用者 A & B"
    prefix = home / "地震 リスク (venv)"
    python = prefix / ("Scripts/python.exe" if system == "windows" else "bin/python")
    python.parent.mkdir(parents=True)
    python.touch()
    real = this_machine()
    if system == "windows":
        for bits in (32, 64):
            (prefix / dll_name(bits, real.xlwings_version)).touch()
    return real._replace(
        system=system,
        home=home,
        environ={"APPDATA": str(home / "AppData" / "Roaming")},
        python=python,
        prefix=prefix,
        base_prefix=folder / "Python",
        dll_folder=prefix,
        code_page="cp932" if system == "windows" else "utf-8",
        registry=defaultdict(dict, {EXCEL_PROGRAM: {"": "EXCEL.EXE"}}).__getitem__,
        shorten=str,
    )
