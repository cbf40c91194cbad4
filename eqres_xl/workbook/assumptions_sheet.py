"""Every constant with its status and source, a cell to override it, and whether this building uses it."""

from __future__ import annotations

from collections.abc import Mapping

from openpyxl.styles import Alignment

from eqres_xl.reports import conditions, palette
from eqres_xl.reports.display import unit_label
from eqres_xl.reports.xlsx.assumptions import write_status_key
from eqres_xl.reports.xlsx.styles import fill, put
from eqres_xl.spec.constants import STATUS_LABELS, Assumption, Constant
from eqres_xl.spec.japan import JAPAN_MODEL
from eqres_xl.spec.places import BUILT_IN_GROUND, POSITIONS
from eqres_xl.spec.text import Text
from eqres_xl.tables.building_workbook import OVERRIDE_PREFIX
from eqres_xl.workbook import titles
from eqres_xl.workbook.constant_uses import constant_uses
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import BLANK, const, first_of, quoted
from eqres_xl.workbook.page import DASH, Page, at, block
from eqres_xl.workbook.reading import out_of_range

_WIDTHS = (44, 8, 11, 11, 13, 9, 12, 54, 29)
_NOTE = Text(
    "Every constant of the calculation. Those that this building does not use are grey. To change one, type "
    "a value in the yellow cell.",
    "計算に使う定数の一覧です。この建物で使っていないものは灰色で示します。変更するときは黄色のセルに値を入力します。",
)
_HEADERS = (
    conditions.ITEM.label,
    Text("In use", "使用"),
    Text("Default", "既定値"),
    Text("Your value", "変更値"),
    Text("Value used", "採用値"),
    conditions.UNIT.label,
    conditions.STATUS.label,
    conditions.SOURCE.label,
    conditions.KEY.label,
)
IN_USE = "●"
_OUT_OF_RANGE = Text("Out of range", "範囲外です")
_HEADER_ROW = 4


def write_assumptions(page: Page, content: Content, curve_uses: Mapping[Constant, str]) -> None:
    """List the models and data behind the hazard, and then the constants.

    `curve_uses` gives, for each constant of a built-in curve, the condition under which such a curve is in
    use.
    """
    page.start(titles.ASSUMPTIONS, _NOTE, _WIDTHS)
    page.status(3, len(_WIDTHS))
    page.headers(_HEADER_ROW, _HEADERS)
    page.repeat_header(_HEADER_ROW)
    first = _HEADER_ROW + 1
    uses = constant_uses(curve_uses)
    models = _models(content)
    for row, (item, use) in enumerate(models.items(), first):
        for column in (3, 4):
            page.text(row, column, "")
        put(page.sheet, row, 5, item.value).alignment = page.SHRUNK
        if item.status == "user" and item.key in content.overrides:
            page.name(OVERRIDE_PREFIX + item.key, row, 5)  # so that reading back gives the same curve
        page.text(row, 7, STATUS_LABELS[item.status], side="center")
        _describe(page, row, item, use)
    top = first + len(models)
    for row, (constant, use) in enumerate(uses.items(), top):
        _describe(page, row, constant, use)
        _write_values(page, row, constant, content.overrides.get(constant.key))
    page.name("all_overrides", top, 4, len(uses))
    page.name("all_constants", top, 5, len(uses))
    count = row - first + 1
    page.name("constants_in_use", first, 2, count)
    for what, column in (("labels", 1), ("values", 5), ("units", 6), ("statuses", 7)):
        page.name(f"constant_{what}", first, column, count)
    page.alert(block(top, 5, len(uses)), f"ISTEXT({at(top, 5)})")
    page.fade(block(first, 1, count, len(_WIDTHS)), f'AND(ready,{at(first, 2, "c")}<>"{IN_USE}")')
    write_status_key(page.sheet, row + 2, len(_WIDTHS), page.lang)


def _models(content: Content) -> dict[Assumption, str]:
    """Return the models and data behind the hazard and the ground, each with the condition for its use."""
    models = {
        JAPAN_MODEL: 'hazard_source="japan"',
        POSITIONS: "by_address",
        BUILT_IN_GROUND: 'OR(ground_source="municipality",ground_source="mesh")',
    }
    saved = (item for item in content.model or () if item not in models)
    return models | dict.fromkeys(saved, "AND(current_hazard,NOT(by_stored_curve))")


def _describe(page: Page, row: int, item: Constant | Assumption, use: str) -> None:
    """Write an item's label, unit, source and key, and a mark while the condition `use` holds."""
    page.text(row, 1, item.label, "wrapped")
    page.formula(row, 2, f"IF({use},{quoted(IN_USE)},{quoted(DASH)})", when="ready", side="center")
    page.text(row, 6, unit_label(item), "hint", side="center")
    page.text(row, 8, item.source, "hint")
    page.text(row, 9, item.key, "hint", side="left", indent=1)
    if item.status in ("assumed", "calibrated"):
        page.sheet.cell(row, 7).fill = fill(palette.WARNING_FILL)


def _write_values(page: Page, row: int, constant: Constant, override: float | None) -> None:
    """Write a constant's default, the cell that overrides it, the value in force and its status."""
    field = constant.as_field
    typed = OVERRIDE_PREFIX + constant.key
    default = at(row, 3)
    page.number(row, 3, constant.value)
    page.inputs(row, 4, field, typed, [override])

    is_blank = f"TRIM({typed})={BLANK}"
    is_unusable = f"OR(ISLOGICAL({typed}),NOT(ISNUMBER({typed})),{out_of_range(field, typed)})"
    error = page.say(_OUT_OF_RANGE)
    value = first_of([(is_blank, default), (is_unusable, error)], typed)
    page.formula(row, 5, f"IFERROR({value},{error})", name=const(constant), side="right")

    default_status = page.say(STATUS_LABELS[constant.status])
    user_status = page.say(STATUS_LABELS["user"])
    cell = page.formula(row, 7, f"IF({at(row, 5)}={default},{default_status},{user_status})")
    cell.alignment = Alignment(horizontal="center", vertical="center")
    if constant.status in ("assumed", "calibrated"):
        cell.fill = fill(palette.WARNING_FILL)
