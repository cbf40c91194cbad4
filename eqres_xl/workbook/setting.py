"""A named cell of the Checks sheet, in which the input selects something."""

from __future__ import annotations

from typing import NamedTuple

from eqres_xl.spec.text import Text


class Setting(NamedTuple):
    name: str
    label: Text
    formula: str
