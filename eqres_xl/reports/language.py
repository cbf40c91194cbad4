"""The language to use when none is asked for."""

from __future__ import annotations

import os
import sys

from eqres_xl.spec.text import Lang

_JAPANESE = 0x11  # Windows' primary language identifier


def default_language() -> Lang:
    """Return the language of EQRES_LANG, or else that of the system."""
    for name in ("EQRES_LANG", "LC_ALL", "LC_MESSAGES", "LANG"):
        value = os.environ.get(name, "").strip()
        if value:
            return "ja" if value.lower().startswith(("ja", "jp")) else "en"
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _JAPANESE:
            return "ja"
    return "en"
