"""What Excel starts: `serve CLSID` on Windows, `press REQUEST` on macOS. `eqres doctor` runs `probe`."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Mapping
from importlib import import_module
from pathlib import Path

# xlwings imports these for converters that the add-in does not use, while Excel waits for the server.
_NOT_FOR_XLWINGS = ("matplotlib", "numpy", "pandas", "PIL", "plotly", "polars")


def main(command: str, argument: str = "") -> None:
    """Run one of the three commands. `press` and `probe` write their answer to standard output."""
    _prepare_process()
    if command == "press":
        from .ribbon.press import press

        sys.stdout.buffer.write(press(argument, []).encode("utf-8", "replace"))
        return
    if sys.platform == "win32":
        _import_xlwings()
    if command == "serve":
        import_module("xlwings.com_server").serve(argument)
    else:
        from .addin.probe import examine

        sys.stdout.write(examine())


def _prepare_process() -> None:
    # Excel's current folder may be a received workbook's, and libraries look there for settings and programs.
    os.chdir(sys.prefix)
    if sys.platform != "win32":
        return
    from eqres_xl.folders import keep_font_list

    os.environ.update(garbled(os.environ, _user_environment()))
    keep_font_list()
    libraries = Path(sys.base_prefix) / "Library" / "bin"
    if libraries.is_dir():  # what activating a conda environment would do
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"
        os.add_dll_directory(str(libraries))


def _user_environment() -> Mapping[str, str]:
    """The variables that Windows gives this user's programs."""
    import pywintypes
    import win32api
    import win32profile
    import win32security

    access = win32security.TOKEN_QUERY | win32security.TOKEN_DUPLICATE
    try:
        token = win32security.OpenProcessToken(win32api.GetCurrentProcess(), access)
        return win32profile.CreateEnvironmentBlock(token, False)
    except pywintypes.error:
        return {}


def garbled(received: Mapping[str, str], true: Mapping[str, str]) -> dict[str, str]:
    """Return the true values of the received variables that differ from them only outside ASCII.

    xlwings' DLL passes the environment in a code page, so C:\\Users\\山田 may arrive as C:\\Users\\??.
    """
    mended = {}
    for name, value in true.items():
        ascii_pieces = re.split(r"[^\0-\x7f]+", value)
        pattern = r"[^\\;]+".join(map(re.escape, ascii_pieces))
        received_value = received.get(name.upper(), value)
        if received_value != value and re.fullmatch(pattern, received_value):
            mended[name.upper()] = value
    return mended


def _import_xlwings() -> None:
    """Import xlwings' server with the slow libraries hidden. A None in `sys.modules` fails its import."""
    hidden = [name for name in _NOT_FOR_XLWINGS if name not in sys.modules]
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import_module("xlwings.com_server")  # raises what is wrong with pywin32, which xlwings passes over
    finally:
        for name in hidden:
            del sys.modules[name]


if __name__ == "__main__":
    status = 0
    try:
        main(*sys.argv[1:])
    except Exception:
        import traceback

        traceback.print_exc()
        status = 1
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # skips xlwings' exit handler, which ends every Excel that has no workbook open
