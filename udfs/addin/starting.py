"""The doctor's trial run: Python is started as Excel starts it, and made to work."""

from __future__ import annotations

import json
import subprocess
import tempfile
from typing import NamedTuple

from eqres_xl import __version__
from eqres_xl.spec.text import Text

from .finding import RUN_INSTALLER, Finding, fault, fine, warning
from .machine import Machine, dll_name
from .vba import PYTHON_FLAGS, command_line

_SECONDS = 180  # xlwings' DLL itself waits 120

_WORKS = Text(
    "EQRES-XL {version} starts in {python}, and runs a compiled calculation.",
    "EQRES-XL {version} は {python} で起動し、コンパイル済みの計算を実行できます。",
)
_FAILS = Text("Excel would fail to use {python}: {why}", "Excel から {python} を使えません: {why}")
_USE_PIP = Text(
    "Install EQRES-XL into this Python with pip. The add-in ignores PYTHONPATH and the current folder.",
    "この Python に pip で EQRES-XL をインストールしてください。"
    "アドインは PYTHONPATH と現在のフォルダーを使いません。",
)
_RUNTIME = Text(
    "Install Microsoft's Visual C++ Redistributable (x64), or use the EQRES-XL installer, which has its own.",
    "Microsoft の「Visual C++ 再頒布可能パッケージ」（x64）をインストールするか、"
    "これを同梱している EQRES-XL のインストーラーを使ってください。",
)
_ANSWERS = Text(
    "Started through xlwings' DLL, as Excel starts it, Python answers a formula.",
    "Excel と同じ方法（xlwings の DLL）で起動した Python が、数式に応答します。",
)
_SILENT = Text(
    "Python works by itself, but not when started as Excel starts it: {why}",
    "Python は単独では動きますが、Excel と同じ方法で起動すると動きません: {why}",
)
_SECURITY = Text(
    "Ask your administrator whether security software stops {python} or xlwings' DLL beside it.",
    "セキュリティソフトが {python} や xlwings の DLL を止めていないか、管理者に確認してください。",
)
_NOT_COMPILED = Text(
    "The calculations are not compiled for this version, so the first use of each can take a minute.",
    "このバージョンの計算はコンパイルされていないため、各計算の初回に 1 分ほどかかることがあります。",
)
_COMPILE = Text('Run "eqres addin compile".', "「eqres addin compile」を実行してください。")


class _Trial(NamedTuple):
    failure: str
    compiled: bool = False


def start_checks(machine: Machine) -> list[Finding]:
    """Start Python, on Windows through xlwings' DLL, and report whether it works.

    The DLL tells only that Python ended, so after a failure Python is started alone to learn why.
    """
    served = None
    if machine.system == "windows":
        served = _through_dll(machine)
    trial = served
    if trial is None or trial.failure:
        trial = _run(machine, *PYTHON_FLAGS, "probe")
    if trial.failure:
        message = _FAILS.format(python=machine.python, why=trial.failure)
        return [fault("python", message, _remedy(machine, trial.failure))]

    findings = [fine("python", _WORKS.format(version=__version__, python=machine.python))]
    if served and served.failure:
        remedy = _SECURITY.format(python=machine.python)
        findings.append(fault("server", _SILENT.format(why=served.failure), remedy))
    elif served:
        findings.append(fine("server", _ANSWERS))
    if not trial.compiled:
        remedy = RUN_INSTALLER if machine.from_installer else _COMPILE
        findings.append(warning("kernels", _NOT_COMPILED, remedy))
    return findings


def _remedy(machine: Machine, failure: str) -> Text:
    """Return what to do about a Python that fails by itself."""
    if machine.from_installer:
        return RUN_INSTALLER
    if machine.system == "windows" and "dll" in failure.lower():
        return _RUNTIME
    return _USE_PIP


def _through_dll(machine: Machine) -> _Trial:
    """Try the server from a new process, which can be ended if the server hangs. The server ends with it."""
    dll = machine.dll_folder / dll_name(64, machine.xlwings_version)
    return _run(machine, "-E", "-P", "-m", "eqres_xl.udfs.addin.link", str(dll), command_line(machine))


def _run(machine: Machine, *arguments: str) -> _Trial:
    """Run Python, and read the JSON on the last line of its output.

    The output goes to files: whatever inherited a pipe and lived on would keep us waiting.
    """
    try:
        with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
            status = subprocess.call(
                [str(machine.python), *arguments],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=errors,
                timeout=_SECONDS,
            )
            output.seek(0)
            errors.seek(0)
            if status == 0:
                return _Trial(**json.loads(output.read().rpartition(b"\n")[2]))
            lines = errors.read().decode(machine.code_page, "replace").strip().splitlines()
            if lines:
                return _Trial(lines[-1])
            return _Trial(f"exit status {status}")
    except (OSError, ValueError, subprocess.TimeoutExpired) as error:
        return _Trial(str(error))
