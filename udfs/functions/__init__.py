"""The worksheet functions: every `Function` at the top level of a module here.

Building the add-in imports all of these modules, so each imports the engine inside its function bodies.
"""

from __future__ import annotations

import importlib
import pkgutil
from functools import cache

from ..declare import Function


@cache
def functions_by_topic() -> dict[str, dict[str, Function]]:
    """Each module's functions by name, as declared. The building's come first."""
    topics = sorted((found.name for found in pkgutil.iter_modules(__path__)), key="building".__ne__)
    found = {}
    for topic in topics:
        members = vars(importlib.import_module(f"{__name__}.{topic}")).values()
        found[topic] = {item.name: item for item in members if isinstance(item, Function)}
    return found


@cache
def all_functions() -> dict[str, Function]:
    """Every function by its name, in the order of `functions_by_topic`."""
    return {name: item for functions in functions_by_topic().values() for name, item in functions.items()}
