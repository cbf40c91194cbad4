"""Where EQRES-XL keeps its files for a user."""

from __future__ import annotations

import os
import sys
from pathlib import Path


def cache_folder() -> Path:
    """EQRES_CACHE, or else our folder among the user's caches."""
    if chosen := os.environ.get("EQRES_CACHE"):
        return Path(chosen)
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "EQRES-XL" / "Cache"
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Caches" / "EQRES-XL"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "eqres-xl"


def keep_font_list() -> None:
    """On Windows, have matplotlib keep its list of fonts in our folder, which the uninstaller removes."""
    if sys.platform == "win32":
        # Never the inherited value, which xlwings' DLL may have garbled.
        os.environ["MPLCONFIGDIR"] = str(cache_folder() / "matplotlib")


def own_town_list() -> Path:
    """Where the user's town list is installed. It is no cache: clearing it would change results."""
    if sys.platform == "win32":
        folder = Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData/Local") / "EQRES-XL"
    elif sys.platform == "darwin":
        folder = Path.home() / "Library" / "Application Support" / "EQRES-XL"
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "eqres-xl"
    return folder / "towns.zip"


def installed_town_list() -> Path | None:
    """The list that EQRES_TOWNS names, or else the user's own, or else one that came with the installer."""
    if chosen := os.environ.get("EQRES_TOWNS"):
        return None if chosen == "none" else Path(chosen)
    bundled = Path(sys.prefix) / "towns.zip"
    return next((path for path in (own_town_list(), bundled) if path.is_file()), None)
