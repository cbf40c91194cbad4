"""The engine's results that formulas cannot give, and the test that the input is still what they are for.

A scenario PML needs the Japan model's earthquakes. On the risk curve, formulas give PML itself, but not its
range or the required Is: each trial would take an annual integral of its own.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from eqres_xl.spec import curves
from eqres_xl.spec.fields import Field
from eqres_xl.tables.building_workbook import ADDRESS_PARTS, input_name
from eqres_xl.workbook.content import WORKBOOK_CONSTANTS, Content
from eqres_xl.workbook.formulas import quoted
from eqres_xl.workbook.page import DASH

AT_THE_MOTION = 'pml_definition="motion"'
# The inputs that change no loss ratio. The address is watched as a whole.
_WITHOUT_EFFECT = {
    *("id", "name", "reported_by", "liquefaction", "cost_total", "ownership", "construction_days"),
    *("daily_loss", "retrofit_cost", "retrofit_life", "discount_rate"),
    *(field.key for field in ADDRESS_PARTS),
}


def stored(content: Content, key: str) -> str:
    """Return the engine's figure while the input is as the workbook was made, and otherwise a dash."""
    if key not in content.stored:
        return quoted(DASH)
    return f"IF(AND(as_made),{content.stored[key]:.15G},{quoted(DASH)})"


def unchanged(content: Content, field: Field) -> str:
    """Return the condition that one input is as the workbook was made."""
    if field.key in _WITHOUT_EFFECT:
        return "TRUE"
    return _equal(f"read_{field.key}", content.inputs.get(field.key, ""))


def rest_unchanged(content: Content) -> Iterator[str]:
    """Yield the same conditions for the address, constants and tables. Sums stand for the long lists."""
    overrides = [value for key, value in content.overrides.items() if key in WORKBOOK_CONSTANTS]
    yield _equal("place_label", content.address)
    yield _equal("COUNT(all_overrides)", len(overrides))
    yield _equal("SUM(all_overrides)", sum(overrides))
    for table, rows in ((curves.HAZARD, content.hazard), (curves.CURVES, content.curves)):
        for field in table.fields:
            values = [row[field.key] for row in rows if field.key in row]
            if values and field.kind in ("number", "ratio"):
                yield _equal(f"SUM({input_name(field, table)})", sum(values))
    yield _equal("SUM(hazard_filled)", len(content.hazard))
    graded_states = sum("grade" in row for row in content.curves)
    yield _equal(f"COUNTA({input_name(curves.GRADE, curves.CURVES)})", graded_states)


def _equal(cell: str, value: Any) -> str:
    if isinstance(value, str):
        return f"{cell}={quoted(' '.join(value.split()))}"
    return f"IF(ISNUMBER({cell}),ABS({cell}-({value:.15G}))<={1e-11 * abs(value):.3G},FALSE)"
