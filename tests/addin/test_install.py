"""`eqres addin` and `eqres doctor`, on stand-in profiles."""

import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from eqres_xl.udfs.addin import doctor, excel_settings, machine, vba
from eqres_xl.udfs.addin.excel_settings import OFFICE, POLICY
from eqres_xl.udfs.addin.finding import fine
from eqres_xl.udfs.addin.package import read_stamp
from eqres_xl.udfs.functions import all_functions

from eqres_xl.spec.text import LANGS
from tests.addin.profiles import stand_in

WINDOWS_FILES = ["AppData/Roaming/Microsoft/Excel/XLSTART/EQRES-XL.xlam"]
MAC_FILES = [
    "Library/Application Scripts/com.microsoft.Excel/EQRES-XL.applescript",
    "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel/EQRES-XL.xlam",
]


@pytest.fixture
def become(monkeypatch):
    """Make the commands see this machine. Its Python is an empty file, so it is taken to start."""

    def use(stand_in):
        monkeypatch.setattr(machine, "this_machine", lambda: stand_in)
        monkeypatch.setattr(doctor, "_start", lambda _: fine("python", doctor.NO_EXCEL_HERE))
        return stand_in

    return use


@pytest.fixture
def installed(become, tmp_path, eqres):
    windows = become(stand_in("windows", tmp_path))
    assert eqres("addin", "install")[0] == 0
    return windows


@pytest.fixture
def complaints(eqres):
    def run():
        status, output, _ = eqres("doctor", "--json")
        found = {(item["check"], item["status"]) for item in json.loads(output) if item["status"] != "ok"}
        assert status == any(level == "fault" for _, level in found)
        return found

    return run


def files(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(("system", "expected"), [("windows", WINDOWS_FILES), ("macos", MAC_FILES)])
def test_install_and_remove_touch_only_their_own_files(become, tmp_path, eqres, complaints, system, expected):
    here = become(stand_in(system, tmp_path))
    here.startup_folder.mkdir(parents=True)
    (here.startup_folder / "PERSONAL.XLSB").touch()
    before = files(here.home)
    assert complaints() == {("addin", "fault")}
    for lang in LANGS:
        assert eqres("addin", "install", "--lang", lang)[0] == 0
        assert sorted(files(here.home) - before) == expected
        assert read_stamp(here.addin)[1:3] == (lang, str(here.python))
        assert complaints() == set()
    assert eqres("addin", "remove")[1].count("Removed") == len(expected)
    assert files(here.home) == before
    assert eqres("addin", "remove")[:2] == (0, "The add-in is not installed.\n")


def test_the_mac_script_names_the_interpreter(become, tmp_path, eqres, complaints):
    mac = become(stand_in("macos", tmp_path))
    eqres("addin", "install")
    script = mac.script.read_text(encoding="ascii")
    codes = re.search(r"string id \{(.*)\}", script)[1].split(", ")
    assert "".join(chr(int(code)) for code in codes) == str(mac.python)
    assert "on PressButton(request)" in script and "quoted form of request" in script
    mac.script.unlink()
    assert complaints() == {("stale", "fault")}


def test_refusals(become, tmp_path, eqres):
    become(stand_in("other", tmp_path))
    assert eqres("addin", "build", "--out", tmp_path / "地震 a.xlam")[0] == 0
    assert read_stamp(tmp_path / "地震 a.xlam")
    for words, reason in {
        ("install",): "needs Excel for Windows or macOS",
        ("remove",): "needs Excel for Windows or macOS",
        ("build", "--out", tmp_path / "a.xlsx"): ".xlam",
        ("build", "--out", tmp_path / "nowhere" / "a.xlam"): "does not exist",
        ("install", "--out", tmp_path / "a.xlam"): "only with",
    }.items():
        status, _, message = eqres("addin", *words)
        assert status == 2 and reason in message


@pytest.mark.parametrize("action", ["install", "remove"])
def test_a_file_that_excel_holds_is_left_whole(installed, eqres, monkeypatch, action):
    before, opener = installed.addin.read_bytes(), Path.open

    def locked(path, mode="w", *more, **options):
        if path == installed.addin and mode != "rb":
            raise PermissionError(13, "in use")
        return opener(path, mode, *more, **options)

    monkeypatch.setattr(Path, "open", locked)
    monkeypatch.setattr(Path, "unlink", locked)
    status, _, message = eqres("addin", action, "--lang", "ja")
    assert status == 2 and "Excel を終了" in message
    assert installed.addin.read_bytes() == before


def test_a_japanese_path_on_an_english_windows(become, tmp_path, eqres, complaints):
    english = become(stand_in("windows", tmp_path)._replace(code_page="cp1252"))
    status, _, message = eqres("addin", "install")
    assert status == 2 and "plain name" in message and not english.addin.exists()
    assert ("path", "fault") in complaints()
    short = become(english._replace(shorten=lambda _: r"C:\Users\AB~1\python.exe"))
    assert eqres("addin", "install")[0] == 0
    assert vba.command_line(short).startswith(r'"C:\Users\AB~1\python.exe" ')


def test_a_wrong_or_vanished_interpreter(installed, become, tmp_path, eqres, complaints):
    become(installed._replace(python=tmp_path / "other" / "python.exe"))
    assert complaints() == {("interpreter", "fault")}
    assert "another Python" in eqres("doctor")[1]
    installed.python.unlink()
    assert "is gone" in eqres("doctor")[1]


def test_an_upgrade_makes_the_add_in_stale_and_the_dll_mismatched(installed, become, eqres, complaints):
    become(installed._replace(xlwings_version="0.37.99"))
    assert complaints() == {("stale", "fault"), ("dll", "fault")}
    assert "but this xlwings needs xlwings64-0.37.99.dll" in eqres("doctor")[1]


def test_a_changed_function_makes_the_add_in_stale(installed, monkeypatch, complaints):
    monkeypatch.setattr(vba, "all_functions", lambda: dict(list(all_functions().items())[1:]))
    assert complaints() == {("stale", "fault")}


def test_missing_damaged_and_doubled_files(installed, complaints):
    next(installed.dll_folder.glob("xlwings32*")).unlink()
    shutil.copy(installed.addin, installed.startup_folder / "EQRES-XL - Copy.xlam")
    installed.addin.write_bytes(installed.addin.read_bytes()[:2000])
    Path(f"{installed.addin}:Zone.Identifier").write_bytes(b"[ZoneTransfer]\r\nZoneId=3\r\n")
    assert complaints() == {(check, "fault") for check in ("dll", "duplicate", "addin", "macros")}


def test_conda_onedrive_and_the_store(installed, become, eqres, complaints):
    records = installed.prefix / "conda-meta"
    records.mkdir()
    (records / f"xlwings-{installed.xlwings_version}-py_0.json").touch()
    assert complaints() == set()
    (records / "xlwings-0.29.1-py311_0.json").touch()
    environ = {
        **installed.environ,
        "OneDriveCommercial": str(installed.prefix.parent / installed.prefix.name),
    }
    become(installed._replace(environ=environ, base_prefix=Path("Program Files", "WindowsApps", "Python")))
    assert complaints() == {(check, "warning") for check in ("conda", "onedrive", "store")}
    assert eqres("addin", "install")[1].count("Warning") == 3


UNTRUSTED = (OFFICE + r"\Excel\Security\Trusted Locations", "alllocationsdisabled", 1)
DISABLED = b"\1\0\0\0" + r"c:\xlstart\eqres-xl.xlam".encode("utf-16-le")


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([(POLICY + r"\Common", "vbaoff", 1)], {("macros", "fault")}),
        ([(OFFICE + r"\Excel\Security", "disablealladdins", 1)], {("macros", "fault")}),
        ([(POLICY + r"\Excel\Security", "requireaddinsig", 1)], {("macros", "fault")}),
        (
            [(f"{root}\\Excel\\Security", "requireaddinsig", on) for root, on in ((POLICY, 0), (OFFICE, 1))],
            set(),
        ),
        ([(OFFICE + r"\Excel\Security", "vbawarnings", 4)], set()),
        ([UNTRUSTED], {("macros", "warning")}),
        ([UNTRUSTED, (POLICY + r"\Excel\Security", "vbawarnings", 4)], {("macros", "fault")}),
        ([(OFFICE + r"\Excel\Resiliency\DisabledItems", "1a", DISABLED)], {("macros", "fault")}),
        ([(excel_settings.DEFENDER_RULES, excel_settings.CHILD_PROCESS_RULE, "1")], {("macros", "fault")}),
        ([(OFFICE + r"\Excel\Options", "open1", r'"D:\EQRES-XL.xlam"')], {("duplicate", "warning")}),
    ],
)
def test_settings_that_block_the_add_in(tmp_path, values, expected):
    windows = stand_in("windows", tmp_path)
    for key, name, value in values:
        windows.registry(key)[name] = value
    found = [finding for finding in doctor.surroundings(windows) if finding.status != "ok"]
    assert {finding[:2] for finding in found} == expected
    assert all(finding.remedy.en and finding.remedy.ja for finding in found)


def test_doctor_reports_a_python_that_lacks_the_package(tmp_path):
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", tmp_path / "bare"], check=True)
    python = tmp_path / "bare" / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    finding = doctor.diagnose(machine.this_machine()._replace(python=python, system="other"))[0]
    assert finding.status == "fault" and "No module named 'eqres_xl'" in finding.message.en
