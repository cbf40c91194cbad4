"""Putting the add-in where Excel loads it, and taking it away. Only the user's own folders are touched."""

from __future__ import annotations

from pathlib import Path

from eqres_xl.reports.files import make_folder, refusal, write_bytes
from eqres_xl.spec.errors import InputError
from eqres_xl.spec.text import Lang, Text

from .machine import Machine
from .package import addin_bytes, read_stamp, stamp
from .vba import apple_script

NO_EXCEL_HERE = Text(
    "The add-in needs Excel for Windows or macOS. On this system, use the commands and the workbooks.",
    "アドインには Windows 版または Mac 版の Excel が必要です。この環境ではコマンドとブックを使ってください。",
)
BAD_PATH = Text(
    "Excel cannot start Python from this path, because of a character in it. "
    "Install EQRES-XL, with its Python, in a folder with a plain name, such as C:\\eqres.",
    "パスに含まれる文字のため、Excel からこの Python を起動できません。"
    "C:\\eqres など、半角英数字だけのフォルダーに EQRES-XL（と Python）をインストールしてください。",
)
_IN_USE = Text(
    "The file cannot be changed; Excel may be using it. Close Excel, and try again.",
    "ファイルを変更できません。Excel が使用している可能性があります。"
    "Excel を終了してから、やり直してください。",
)
_NOT_XLAM = Text(
    "An add-in's name must end in .xlam.", "アドインのファイル名の拡張子は .xlam にしてください。"
)
_NOT_FOR_HERE = Text(
    "This is not an add-in that this version of EQRES-XL built for {python}.",
    "このバージョンの EQRES-XL が {python} 用に作成したアドインではありません。",
)


def build(machine: Machine, lang: Lang, path: Path) -> None:
    """Write the add-in for this Python and language to `path`."""
    if path.suffix.lower() != ".xlam":
        raise refusal(path, _NOT_XLAM)
    if machine.system == "windows" and machine.command_python is None:
        raise refusal(machine.python, BAD_PATH)
    write_bytes(path, addin_bytes(machine, lang))


def install(machine: Machine, lang: Lang, signed: Path | None = None) -> list[Path]:
    """Build the add-in for this Python, or copy a firm's signed one. Returns the files written."""
    paths = _files(machine)
    for path in paths:
        make_folder(path.parent)
    _check_not_in_use(machine.addin)
    if signed is None:
        build(machine, lang, machine.addin)
    else:
        _copy_signed(machine, signed)
    if machine.system == "macos":
        write_bytes(machine.script, apple_script(machine).encode("ascii"))
    return paths


def _check_not_in_use(path: Path) -> None:
    try:
        if path.is_file():
            path.open("r+b").close()
    except OSError:
        raise refusal(path, _IN_USE) from None


def _copy_signed(machine: Machine, signed: Path) -> None:
    built = read_stamp(signed)
    if built is None or built != stamp(machine, built.lang):
        raise refusal(signed, _NOT_FOR_HERE.format(python=machine.python))
    write_bytes(machine.addin, signed.read_bytes())


def remove(machine: Machine) -> list[Path]:
    """Remove the add-in, and return the files that were removed."""
    paths = [path for path in _files(machine) if path.exists()]
    for path in paths:
        try:
            path.unlink()
        except OSError:
            raise refusal(path, _IN_USE) from None
    return paths


def _files(machine: Machine) -> list[Path]:
    if machine.system == "other":
        raise InputError(NO_EXCEL_HERE)
    if machine.system == "macos":
        return [machine.addin, machine.script]
    return [machine.addin]
