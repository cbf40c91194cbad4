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
    topics = [module.name for module in pkgutil.iter_modules(__path__)]
    topics.sort(key=lambda topic: topic != "building")
    by_topic = {}
    for topic in topics:
        members = vars(importlib.import_module(f"{__name__}.{topic}")).values()
        by_topic[topic] = {item.name: item for item in members if isinstance(item, Function)}
    return by_topic


@cache
def all_functions() -> dict[str, Function]:
    """Every function by its name, in the order of `functions_by_topic`."""
    by_name: dict[str, Function] = {}
    for functions in functions_by_topic().values():
        by_name.update(functions)
    return by_name
