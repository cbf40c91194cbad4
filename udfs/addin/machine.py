"""What the add-in needs to know of this computer: its Python, Excel's folders and the registry."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Literal, NamedTuple

ADDIN_NAME = "EQRES-XL.xlam"
SCRIPT_NAME = "EQRES-XL.applescript"
INSTALLER_PYTHON = "eqres-python"  # the name of its folder

System = Literal["windows", "macos", "other"]
_SYSTEMS: dict[str, System] = {"win32": "windows", "darwin": "macos"}


def dll_name(bits: int, version: str) -> str:
    return f"xlwings{bits}-{version}.dll"


def read_registry(key: str) -> Mapping[str, object]:
    """The values of a key such as HKEY_CURRENT_USER\\Software, by lower-case name; empty if it is missing."""
    if sys.platform != "win32":
        return {}
    import winreg

    hive, _, path = key.partition("\\")
    access = winreg.KEY_READ | winreg.KEY_WOW64_64KEY
    try:
        with winreg.OpenKey(getattr(winreg, hive), path, 0, access) as opened:
            values = (winreg.EnumValue(opened, index) for index in range(winreg.QueryInfoKey(opened)[1]))
            return {name.lower(): value for name, value, _ in values}
    except OSError:
        return {}


def short_path(path: str) -> str:
    """The 8.3 form of a Windows path, where the drive keeps one."""
    if sys.platform != "win32":
        return path
    import ctypes

    buffer = ctypes.create_unicode_buffer(32_768)
    if ctypes.windll.kernel32.GetShortPathNameW(path, buffer, len(buffer)):
        return buffer.value
    return path


class Machine(NamedTuple):
    """The facts of a computer. Tests make their own, to stand in for Windows or macOS."""

    system: System
    home: Path
    environ: Mapping[str, str]
    python: Path
    prefix: Path  # of the environment
    base_prefix: Path  # of the Python that the environment was made from
    xlwings_version: str
    dll_folder: Path
    code_page: str = "utf-8"  # of the programs that do not use Unicode
    registry: Callable[[str], Mapping[str, object]] = read_registry
    shorten: Callable[[str], str] = short_path

    @property
    def startup_folder(self) -> Path:
        """The user's own folder whose files Excel loads, and by default trusts."""
        if self.system == "macos":
            office = self.home / "Library" / "Group Containers" / "UBF8T346G9.Office"
            return office / "User Content.localized" / "Startup.localized" / "Excel"
        roaming = Path(self.environ.get("APPDATA") or self.home / "AppData" / "Roaming")
        return roaming / "Microsoft" / "Excel" / "XLSTART"

    @property
    def addin(self) -> Path:
        return self.startup_folder / ADDIN_NAME

    @property
    def script(self) -> Path:
        return self.home / "Library" / "Application Scripts" / "com.microsoft.Excel" / SCRIPT_NAME

    @property
    def from_installer(self) -> bool:
        """Whether this is the installer's own Python, which has no pip."""
        return self.prefix.name == INSTALLER_PYTHON

    @property
    def command_python(self) -> str | None:
        """The interpreter's path as xlwings' DLL can start it, or None.

        The DLL takes its command in the system's code page, and expands "$(" in it.
        """
        for path in (str(self.python), self.shorten(str(self.python))):
            if "$(" not in path and path.encode(self.code_page, "replace").decode(self.code_page) == path:
                return path
        return None


def this_machine() -> Machine:
    """Return the facts of this computer and of the running Python."""
    xlwings = metadata.distribution("xlwings")
    code_page = "mbcs" if os.name == "nt" else "utf-8"
    return Machine(
        system=_SYSTEMS.get(sys.platform, "other"),
        home=Path.home(),
        environ=os.environ,
        python=Path(sys.executable),
        prefix=Path(sys.prefix),
        base_prefix=Path(sys.base_prefix),
        xlwings_version=xlwings.version,
        dll_folder=_dll_folder(xlwings),
        code_page=code_page,
    )


def _dll_folder(xlwings: metadata.Distribution) -> Path:
    """pip puts the DLLs at the top of the environment, or of the user's own folder after `--user`."""
    for file in xlwings.files or ():
        if file.suffix == ".dll":
            dll = Path(str(file.locate())).resolve()
            if dll.is_file():
                return dll.parent
    return Path(sys.prefix)
