"""Names by which one table refers to another's rows."""

from __future__ import annotations

from eqres_xl.tables.spelling import clean


def name_key(name: str) -> str:
    """Return the form of a name that must be equal for one table to refer to another's row."""
    return clean(name).casefold()
