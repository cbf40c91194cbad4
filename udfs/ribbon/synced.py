"""The file on this computer behind a OneDrive or SharePoint address, which Excel gives in place of a path."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from urllib.parse import unquote

_PROVIDERS = r"Software\SyncEngines\Providers\OneDrive"
_PERSONAL = re.compile(r"https://d\.docs\.live\.net/[^/]+/", re.IGNORECASE)
_BUSINESS = re.compile(r"https://[^/]+-my\.sharepoint\.[^/]+/personal/[^/]+/[^/]+/", re.IGNORECASE)


def is_web_address(name: str) -> bool:
    return "://" in name


def local_path(name: str, *, exists: bool = True) -> str:
    """The synced copy of the file at this address; failing that, or if it is no address, `name` itself.

    A file that is yet to be written (`exists=False`) is known by its folder.
    """
    if not is_web_address(name):
        return name
    for address in dict.fromkeys([name, unquote(name)]):
        for path in _candidates(address):
            with suppress(OSError, ValueError):
                is_there = path.is_file() if exists else path.parent.is_dir()
                if is_there:
                    return str(path)
    return name


def _candidates(address: str) -> Iterator[Path]:
    """Yield each path at which the file of this address could be."""
    for prefix, folder in _synced_folders(address):
        parts = address[len(prefix) :].split("/")
        if any(part in ("", "..") or re.search(r"[\\:]", part) for part in parts):
            continue
        yield folder.joinpath(*parts)
        # A library's subfolder can be synced alone, as "<site> - <subfolder>", under the library's address.
        for depth, part in enumerate(parts[:-1], 1):
            if folder.name == part or folder.name.endswith(f" - {part}"):
                yield folder.joinpath(*parts[depth:])


def _synced_folders(address: str) -> Iterator[tuple[str, Path]]:
    """Yield the start of the address that a synced folder stands for, and the folder, for each that fits."""
    personal = _PERSONAL.match(address)
    longest_first = sorted(registered_folders(), key=lambda entry: -len(entry[0]))
    for namespace, folder in longest_first:
        prefix = namespace.rstrip("/") + "/"
        if not address.casefold().startswith(prefix.casefold()):
            continue
        # The registered address of a personal OneDrive leaves out the account's number.
        if personal and personal.end() > len(prefix):
            prefix = personal[0]
        yield prefix, Path(folder)

    mac_folders = Path.home() / "Library" / "CloudStorage"
    mac_personal = mac_folders / "OneDrive-Personal"
    if personal:
        yield personal[0], Path(os.environ.get("ONEDRIVECONSUMER") or mac_personal)
    elif business := _BUSINESS.match(address):
        if named := os.environ.get("ONEDRIVECOMMERCIAL"):
            yield business[0], Path(named)
        else:
            for mac_folder in sorted(set(mac_folders.glob("OneDrive-*")) - {mac_personal}):
                yield business[0], mac_folder


def registered_folders() -> list[tuple[str, str]]:
    """The address and the folder of each library that OneDrive syncs, from Windows' registry."""
    libraries: list[tuple[str, str]] = []
    if sys.platform == "win32":
        import winreg

        with suppress(OSError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _PROVIDERS) as providers:
            for index in range(winreg.QueryInfoKey(providers)[0]):
                with suppress(OSError), winreg.OpenKey(providers, winreg.EnumKey(providers, index)) as key:
                    address = winreg.QueryValueEx(key, "UrlNamespace")[0]
                    folder = winreg.QueryValueEx(key, "MountPoint")[0]
                    libraries.append((str(address), str(folder)))
    return libraries
