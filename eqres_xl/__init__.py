"""Earthquake risk for buildings.

The public API is what `__all__` names, and docs/python.md describes it. Every submodule is private.
"""

from __future__ import annotations

TYPE_CHECKING = False  # the command cannot catch Ctrl+C until this file has run, and typing is slow to import
if TYPE_CHECKING:
    from typing import Any

    from eqres_xl.api import InputError, Result, assess, run

__version__ = "0.3.1"
__all__ = ["InputError", "Result", "assess", "run"]


def __getattr__(name: str) -> Any:
    """Import the API on first use, since the command and Excel have no need of pandas."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from eqres_xl import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
