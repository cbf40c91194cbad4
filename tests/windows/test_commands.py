"""Each command in a process of its own on Windows, with its output in the system's code page."""

import json
import locale
import os
import shutil
import subprocess
import sys
import zipfile
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import pytest
from eqres_xl.udfs.addin import excel_settings, install, starting
from eqres_xl.udfs.addin.machine import this_machine
from packaging.requirements import Requirement

from eqres_xl.cli.main import all_commands
from eqres_xl.jobs import all_jobs
from eqres_xl.spec.errors import InputError

pytestmark = [pytest.mark.slow, pytest.mark.skipif(sys.platform != "win32", reason="needs Windows or Wine")]
# These change the user's add-in and registry, so they run only in a Windows that was made for them.
disposable = pytest.mark.skipif("EQRES_CODE_PAGE" not in os.environ, reason="needs a disposable Windows")
ARGUMENTS = {"new": ["新規 ブック.xlsx"], "addin": ["build", "--out", "アドイン.xlam"]}


def run(*arguments, cwd=None, status=0):
    """The language and the cache folder are left to Windows, as a user leaves them."""
    ours = {"EQRES_LANG", "LC_ALL", "EQRES_CACHE"}
    environment = {key: value for key, value in os.environ.items() if key not in ours}
    done = subprocess.run(
        [sys.executable, "-m", "eqres_xl", *arguments],
        cwd=cwd,
        env=environment,
        capture_output=True,
        timeout=300,
    )
    output, errors = (stream.decode(locale.getencoding()) for stream in (done.stdout, done.stderr))
    assert done.returncode == status, output + errors
    return output


@disposable
def test_this_is_the_windows_that_was_asked_for():
    assert locale.getencoding() == "cp" + os.environ["EQRES_CODE_PAGE"]
    assert not Path.home().name.isascii() and this_machine().from_installer
    assert ("使い方" in run("--help")) == (locale.getencoding() == "cp932")


def test_every_library_has_what_it_requires_on_windows():
    for distribution in metadata.distributions():
        for need in map(Requirement, distribution.requires or ()):
            if need.marker is None or need.marker.evaluate({"extra": ""}):
                assert need.specifier.contains(metadata.version(need.name), prereleases=True), need


@pytest.mark.parametrize("name", all_jobs())
def test_job(name, example, tmp_path):
    source, target = example(all_jobs()[name].template), tmp_path / "計算 結果.xlsx"
    output = run(name, source.name, "--out", target, cwd=source.parent)
    assert output and (locale.getencoding() != "cp932" or "?" not in output)
    assert zipfile.ZipFile(target).testzip() is None


@pytest.mark.parametrize("name", sorted(set(all_commands()) - {*all_jobs(), "doctor", "towns"}))
def test_other_command(name, tmp_path):
    run(name, *ARGUMENTS.get(name, ()), cwd=tmp_path)
    assert any(tmp_path.iterdir())


def test_a_town_list_is_prepared(tmp_path):
    header = "都道府県名,市区町村名,大字町丁目名,緯度,経度"
    town = "東京都,千代田区,丸の内一丁目,35.681,139.767"
    (tmp_path / "住所.csv").write_text(f"{header}\n{town}\n", encoding="utf-8")
    run("towns", "install", "住所.csv", "--out", "町丁目.zip", cwd=tmp_path)
    assert "東京都千代田区" in zipfile.ZipFile(tmp_path / "町丁目.zip").namelist()


@disposable
def test_the_doctor_passes_an_installed_add_in_and_reads_intunes_policy(eqres):
    import winreg

    here = this_machine()
    install.install(here, "ja")
    key = excel_settings.INTUNE_POLICY.partition("\\")[2]
    with winreg.CreateKey(winreg.HKEY_LOCAL_MACHINE, key) as policy:
        winreg.SetValueEx(policy, "ASRRules", 0, winreg.REG_SZ, f"{excel_settings.WIN32_CALLS_RULE}=6")
        try:
            found = {item["check"]: item["status"] for item in json.loads(run("doctor", "--json"))}
        finally:
            winreg.DeleteValue(policy, "ASRRules")
    fine = dict.fromkeys(("python", "server", "addin", "dll"), "ok")
    assert found == fine | {"excel": "warning", "macros": "warning"}

    with here.addin.open("rb"), pytest.raises(InputError, match="Close Excel"):
        install.remove(here)
    assert eqres("addin", "remove")[0] == 0 and not here.addin.exists()


@disposable
def test_the_doctor_finds_the_visual_cpp_runtime_missing(tmp_path):
    here = this_machine()
    for path in here.prefix.iterdir():
        if path.is_file() and path.name != "msvcp140.dll":
            shutil.copy(path, tmp_path)
    folders = [path for path in sys.path if "site-packages" in path]
    (tmp_path / "python311._pth").write_text("\n".join(["python311.zip", ".", *folders]), encoding="utf-8")
    (finding,) = starting.start_checks(here._replace(python=tmp_path / "python.exe", prefix=tmp_path))
    assert finding[:2] == ("python", "fault") and "Visual C++" in finding.remedy.en, finding


@disposable
def test_onedrives_folders_are_read_from_the_registry(tmp_path):
    import winreg

    from eqres_xl.udfs.ribbon.synced import local_path

    (tmp_path / "物件.xlsx").touch()
    site = "https://firm.example/sites/a/Shared Documents/"
    path = r"Software\SyncEngines\Providers\OneDrive\a"
    try:
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, path) as key:
            winreg.SetValueEx(key, "UrlNamespace", 0, winreg.REG_SZ, site)
            winreg.SetValueEx(key, "MountPoint", 0, winreg.REG_SZ, str(tmp_path))
        assert local_path(site + "物件.xlsx") == str(tmp_path / "物件.xlsx")
    finally:
        with suppress(OSError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, path)
