"""The worksheet functions: every `Function` at the top level of a module here.

Building the add-in imports all of these modules, so each imports the engine inside its function bodies.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from ..declare import Function


@cache
def all_functions() -> dict[str, Function]:
    """Every function by its name, by topic with the building's first, and then as declared."""
    topics = sorted((found.name for found in pkgutil.iter_modules(__path__)), key="building".__ne__)
    modules = [importlib.import_module(f"{__name__}.{topic}") for topic in topics]
    return {
        item.name: item for module in modules for item in vars(module).values() if isinstance(item, Function)
    }
