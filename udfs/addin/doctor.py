"""Finds what keeps the add-in from working. It changes no setting."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

from eqres_xl.spec.text import Text

from .excel_settings import settings_checks
from .finding import RUN_INSTALLER, Finding, fault, fine, warning
from .install import BAD_PATH, NO_EXCEL_HERE
from .machine import Machine, dll_name
from .package import Stamp, read_stamp, stamp
from .starting import start_checks
from .vba import apple_script

_INSTALL = Text(
    'Close Excel and run "eqres addin install".',
    "Excel を終了し、「eqres addin install」を実行してください。",
)
_REINSTALL_XLWINGS = Text(
    'Close Excel and run: "{python}" -m pip install --force-reinstall --no-deps xlwings=={version}',
    "Excel を終了し、次を実行してください: "
    '"{python}" -m pip install --force-reinstall --no-deps xlwings=={version}',
)
_MOVE_PYTHON = Text(
    "Install Python from python.org, put EQRES-XL in a local folder such as C:\\eqres, and install "
    "the add-in from there.",
    "python.org の Python を使い、C:\\eqres などのローカルフォルダーに EQRES-XL を入れて、"
    "そこからアドインをインストールしてください。",
)


def diagnose(machine: Machine) -> list[Finding]:
    """Run every check that applies to this computer."""
    findings = start_checks(machine)
    if machine.system == "other":
        return [*findings, warning("excel", NO_EXCEL_HERE)]
    return [*findings, *_addin(machine), *surroundings(machine)]


def surroundings(machine: Machine) -> Iterator[Finding]:
    """Check the folders, the Python and Excel's settings. `eqres addin install` also runs these checks."""
    yield from _onedrive(machine)
    yield from _conda(machine)
    if machine.system == "windows":
        yield _dll(machine)
        yield from _windows_python(machine)
        yield from settings_checks(machine)


def _install_remedy(machine: Machine) -> Text:
    return RUN_INSTALLER if machine.from_installer else _INSTALL


def _addin(machine: Machine) -> Iterator[Finding]:
    yield _addin_file(machine)
    yield from _copies(machine)


def _addin_file(machine: Machine) -> Finding:
    """Check that the add-in is there, whole, built for this Python, and up to date."""
    remedy = _install_remedy(machine)
    if not machine.addin.exists():
        message = Text(
            "The add-in is not installed ({path}).", "アドインがインストールされていません（{path}）。"
        )
        return fault("addin", message.format(path=machine.addin), remedy)
    built = read_stamp(machine.addin)
    if built is None:
        message = Text("{path} is damaged, or was changed.", "{path} が壊れているか、書き換えられています。")
        return fault("addin", message.format(path=machine.addin), remedy)
    if Path(built.python).parent.resolve() == machine.python.parent.resolve():
        return _freshness(machine, built)
    if Path(built.python).exists():
        message = Text(
            "The add-in uses another Python: {python}.", "アドインは別の Python（{python}）を使っています。"
        )
    else:
        message = Text(
            "The add-in's Python is gone: {python}.", "アドインが使う Python（{python}）がありません。"
        )
    return fault("interpreter", message.format(python=built.python), remedy)


def _freshness(machine: Machine, built: Stamp) -> Finding:
    now = stamp(machine._replace(python=Path(built.python)), built.lang)
    if built != now:
        message = Text(
            "The add-in is out of date. It was built from EQRES-XL {old.version} and xlwings "
            "{old.xlwings_version}; these are now {new.version} and {new.xlwings_version}.",
            "アドインが古くなっています。作成時は EQRES-XL {old.version}・xlwings {old.xlwings_version}、"
            "現在は {new.version}・{new.xlwings_version} です。",
        )
        return fault("stale", message.format(old=built, new=now), _install_remedy(machine))
    script = machine.script
    expected = apple_script(machine._replace(python=Path(built.python))).encode()
    if machine.system == "macos" and not (script.is_file() and script.read_bytes() == expected):
        message = Text("{path} is missing or out of date.", "{path} がないか、古くなっています。")
        return fault("stale", message.format(path=script), _install_remedy(machine))
    return fine("addin", Text("{path} is up to date.", "{path} は最新です。").format(path=machine.addin))


def _copies(machine: Machine) -> Iterator[Finding]:
    """Excel loads every file in its startup folder, so a second copy gives each function twice."""
    for path in sorted(machine.startup_folder.glob("*.xlam")):
        if path.name.lower() != machine.addin.name.lower() and read_stamp(path):
            message = Text(
                "A second copy of the add-in is loaded: {path}.", "アドインが重複しています: {path}。"
            )
            remedy = Text("Delete it.", "このファイルを削除してください。")
            yield fault("duplicate", message.format(path=path), remedy)


def _dll(machine: Machine) -> Finding:
    wanted = [dll_name(bits, machine.xlwings_version) for bits in (64, 32)]
    present = sorted(path.name for path in machine.dll_folder.glob("xlwings??-*.dll"))
    missing = [name for name in wanted if name not in present]
    if not missing:
        message = Text("{name} is in {folder}.", "{name} は {folder} にあります。")
        return fine("dll", message.format(name=wanted[0], folder=machine.dll_folder))
    message = Text("{name} is not in {folder}.", "{folder} に {name} がありません。")
    others = [name for name in present if name not in wanted]
    if others:
        message = Text(
            "{folder} has {other}, but this xlwings needs {name}.",
            "{folder} にあるのは {other} ですが、この xlwings には {name} が必要です。",
        )
    message = message.format(name=missing[0], folder=machine.dll_folder, other=", ".join(others))
    if machine.from_installer:
        return fault("dll", message, RUN_INSTALLER)
    remedy = _REINSTALL_XLWINGS.format(python=machine.python, version=machine.xlwings_version)
    return fault("dll", message, remedy)


def _conda(machine: Machine) -> Iterator[Finding]:
    records = machine.prefix / "conda-meta"
    if not records.is_dir():
        return
    versions = {path.name.split("-")[1] for path in records.glob("xlwings-[0-9]*.json")}
    others = sorted(versions - {machine.xlwings_version})
    if others:
        message = Text(
            "pip has put xlwings {pip} over conda's {conda}, so a conda update can break the add-in.",
            "conda の xlwings {conda} に pip の {pip} が上書きされています。"
            "conda の更新でアドインが動かなくなるおそれがあります。",
        )
        remedy = Text(
            "Install EQRES-XL in a conda environment of its own.",
            "EQRES-XL は専用の conda 環境にインストールしてください。",
        )
        yield warning("conda", message.format(pip=machine.xlwings_version, conda=others[0]), remedy)
    else:
        message = Text(
            "This is a conda environment. It need not be active.", "conda の環境です。activate は不要です。"
        )
        yield fine("conda", message)


def _onedrive(machine: Machine) -> Iterator[Finding]:
    roots = [
        Path(value)
        for name, value in machine.environ.items()
        if name.upper().startswith("ONEDRIVE") and value
    ]
    for path in (machine.prefix, machine.startup_folder):
        if any(map(path.is_relative_to, roots)) or any(part.startswith("OneDrive") for part in path.parts):
            message = Text(
                "{path} is in OneDrive, which can lock its files or move them off this computer.",
                "{path} は OneDrive の中にあります。"
                "同期でファイルがロックされたり、オンラインのみになったりします。",
            )
            remedy = Text(
                'Move it out of OneDrive, or mark the folder "Always keep on this device". '
                "Workbooks may stay there.",
                "OneDrive の外に移すか、フォルダーを「このデバイス上で常に保持する」にしてください。"
                "ブックは OneDrive に置けます。",
            )
            yield warning("onedrive", message.format(path=path), remedy)


def _windows_python(machine: Machine) -> Iterator[Finding]:
    if machine.command_python is None:
        yield fault("path", Text("{path}", "{path}").format(path=machine.python), BAD_PATH)
    if "WindowsApps" in machine.base_prefix.parts:
        message = Text(
            "This Python is from the Microsoft Store, which can hide the files that it writes from Excel.",
            "この Python は Microsoft Store 版です。書き込んだファイルが Excel から見えないことがあります。",
        )
        yield warning("store", message, _MOVE_PYTHON)
