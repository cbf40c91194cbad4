"""What Excel starts: `serve CLSID` on Windows, `press REQUEST` on macOS. `eqres doctor` runs `probe`."""

from __future__ import annotations

import os
import sys
from importlib import import_module
from pathlib import Path


def main(command: str, argument: str = "") -> None:
    _settle()
    if command == "press":
        from .ribbon.press import press

        sys.stdout.buffer.write(press(argument, []).encode("utf-8", "replace"))
        return
    if sys.platform == "win32":
        import_module("xlwings.com_server")  # raises what is wrong with pywin32, which xlwings passes over
    import_module("eqres_xl.udfs.server").all_functions()
    if command == "serve":
        import_module("xlwings.com_server").serve(argument)


def _settle() -> None:
    # Excel's current folder may be a received workbook's, and libraries look there for settings and programs.
    os.chdir(sys.prefix)
    libraries = Path(sys.base_prefix) / "Library" / "bin"
    if sys.platform == "win32" and libraries.is_dir():  # what activating a conda environment would do
        os.environ["PATH"] = f"{libraries}{os.pathsep}{os.environ.get('PATH', '')}"
        os.add_dll_directory(str(libraries))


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
