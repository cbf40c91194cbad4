"""One case's table of damage states: each branch's curve, picked from the list of curves and scaled."""

from __future__ import annotations

from eqres_xl.building.models.standard import FRAME_CURVE
from eqres_xl.spec import building_constants, curves
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures, tree_formulas
from eqres_xl.workbook.content import Content, Slot
from eqres_xl.workbook.curves_sheet import GRADE_NUMBER, LEAST_DOWNTIME, curve_key
from eqres_xl.workbook.formulas import BLANK, CURRENT, Case, const, first_of, or_else, quoted
from eqres_xl.workbook.page import CHANCE, DASH, FACTOR, MOTION, Page, at, block

_COMPONENT_COUNT = len(COMPONENTS)
_RATIO = f'0.0%;;"{DASH}"'
# Each column by its key: its heading and its number format.
_COLUMNS = {
    "label": (curves.STATE.label, ""),
    "base": (Text("Median of the curve", "曲線の中央値"), MOTION),
    "median": (Text("Median with its factors", "倍率を掛けた中央値"), MOTION),
    "log_std": (Text("ζ", "ζ"), FACTOR),
    "or_worse": (Text("This state or worse", "この状態以上の確率"), CHANCE),
    "chance": (Text("This state", "この状態の確率"), CHANCE),
    "downtime": (curves.DOWNTIME_RATIO.label, _RATIO),
    "closed": (LEAST_DOWNTIME, f'0;;"{DASH}"'),
    "days": (Text("Downtime (days)", "営業停止日数"), f'#,##0;;"{DASH}"'),
}
_WORKINGS = {
    "row": (Text("Row of the list of curves", "曲線の一覧の行"), "0"),
    "range_row": (Text("Row for its losses", "損失率をとる行"), "0"),
    "unfitted": (Text("Median before fitting", "調整前の中央値"), MOTION),
    "grade": (GRADE_NUMBER, "0"),
    "rank": (Text("Place in the list", "一覧での順番"), "0"),
    "name": (Text("Name in the list", "一覧での名前"), ""),
}
_LOWS = len(_COLUMNS) + 2
_HIGHS = _LOWS + _COMPONENT_COUNT
_LEFT_WORKINGS = _HIGHS + _COMPONENT_COUNT + 1
_COLUMN_OF = {
    **{key: column for column, key in enumerate(_COLUMNS, 2)},
    **{key: column for column, key in enumerate(_WORKINGS, _LEFT_WORKINGS)},
}
FIRST_COLUMNS = _LOWS - 1  # how many stand before the ranges of loss
SHOWN_COLUMNS = _LEFT_WORKINGS - 2  # and before the workings, which are folded away
WIDTHS = (16, 16, *[11.5] * (len(_COLUMNS) - 1), *[9.5] * (2 * _COMPONENT_COUNT), 3, *[12] * len(_WORKINGS))
_NUMBERED = Text("State {n}", "状態{n}")
_SHORT_NAMES = {
    **COMPONENTS,
    "foundation": Text("Founda-tion", "基礎"),
    "equipment": Text("Equip-ment", "設備"),
}


def write_states(page: Page, content: Content, case: Case, top: int) -> int:
    """Write a row for each damage state that there is room for. Return the row after the table."""
    title = Text("Damage states: {c} (medians in {u})", "被害状態（{c}、中央値は {u}）")
    page.section(top, title.format(c=case.label, u=figures.unit(content)), SHOWN_COLUMNS)
    for column, end in ((_LOWS, curves.LOSS_LOW), (_HIGHS, curves.LOSS_HIGH)):
        page.text(top + 1, column, end.label, "header", _COMPONENT_COUNT)
        page.headers(top + 2, _SHORT_NAMES.values(), column, "optional")
    page.headers(top + 2, [Text("Branch", "分岐"), *(label for label, _ in _COLUMNS.values())])
    page.headers(top + 2, (label for label, _ in _WORKINGS.values()), _LEFT_WORKINGS, "optional")
    first = top + 3
    for row, slot in enumerate(content.slots, first):
        component, state = slot
        if state > 0:
            _write_damage_state(page, content, case, row, slot)
        else:
            _write_no_damage(page, content, case, row, component)
        if case is CURRENT:
            _write_rank(page, row, slot, first)
    if case is CURRENT:
        for key in ("rank", "name", "base", "median", "log_std", "or_worse"):
            page.name(f"state_{key}s", first, _COLUMN_OF[key], len(content.slots))
        for key, column in (("lows", _LOWS), ("highs", _HIGHS)):
            page.name(f"state_{key}", first, column, len(content.slots), _COMPONENT_COUNT)
    page.fold_columns(_LEFT_WORKINGS, _LEFT_WORKINGS + len(_WORKINGS) - 1)
    return row + 1


def _write(page: Page, row: int, key: str, formula: str, when: str, name: str = "") -> None:
    cell_format = (_COLUMNS | _WORKINGS)[key][1]
    page.formula(row, _COLUMN_OF[key], formula, cell_format, when=when, name=name).alignment = page.SHRUNK


def _write_no_damage(page: Page, content: Content, case: Case, row: int, component: str) -> None:
    """Write a branch's first row, and name the branch's columns, which begin there."""
    size = content.states[component] + 1
    for column in range(2, SHOWN_COLUMNS + 1):
        page.text(row, column, "")
    page.formula(row, 1, case(f"{component}_label"), style="label")
    _write(
        page,
        row,
        "label",
        page.say(building_constants.UNDAMAGED),
        case.ready,
        case.state(component, 0, "label"),
    )
    chance = f"1-N({at(row + 1, _COLUMN_OF['or_worse'])})"
    _write(page, row, "chance", chance, case.ready, case.state(component, 0, "chance"))
    _write(page, row, "days", "0", case.ready)
    for column in range(_LOWS, _HIGHS + _COMPONENT_COUNT):
        page.number(row, column, 0, _RATIO).alignment = page.SHRUNK
    for key in ("label", "log_std", "chance", "grade"):
        page.name(case(f"{component}_{key}s"), row, _COLUMN_OF[key], size)
    page.name(case(f"{component}_days"), row, _COLUMN_OF["days"], size)
    for key, column in (("lows", _LOWS), ("highs", _HIGHS)):
        page.name(case(f"{component}_{key}"), row, column, size, _COMPONENT_COUNT)
    page.fade(block(row, 1, 1, SHOWN_COLUMNS), f'{at(row + 1, 2, "rc")}=""')


def _write_damage_state(page: Page, content: Content, case: Case, row: int, slot: Slot) -> None:
    component, state = slot
    cell = {key: at(row, column) for key, column in _COLUMN_OF.items()}

    def from_library(what: str) -> str:
        return f"INDEX(library_{what},{cell['row']})"

    base = from_library("medians")
    log_std = from_library("log_stds")
    if state == 1 and component != "structure":
        by_median = f'{case.method(component)}="median"'
        own_median = or_else(
            case.input(f"{component}_median"), const(building_constants.DEFAULT_MEDIANS[component])
        )
        own_log_std = or_else(
            f"read_{component}_log_std", const(building_constants.DEFAULT_LOG_STDS[component])
        )
        base = f"IF({by_median},{own_median},{base})"
        log_std = f"IF({by_median},{own_log_std},{log_std})"
    milder = at(row - 1, _COLUMN_OF["or_worse"]) if state > 1 else ""
    chance = cell["or_worse"]
    if state < content.states[component]:
        chance += f"-N({at(row + 1, _COLUMN_OF['or_worse'])})"
    period = "N(use_construction_days)"
    formulas = {
        "label": or_else(from_library("labels"), page.say(_NUMBERED.format(n=state))),
        "base": base,
        "unfitted": cell["base"] + _factor(case, component),
        "median": f"{cell['unfitted']}*{case.fit}",
        "log_std": log_std,
        "or_worse": tree_formulas.exceedance("loss_motion", cell["median"], cell["log_std"], milder),
        "chance": chance,
        "downtime": from_library("downtimes"),
        "closed": from_library("days"),
        "days": f"MAX({cell['downtime']}*{period},MIN({cell['closed']},{period}))",
        "grade": from_library("grades"),
        "range_row": cell["row"],
    }
    if component == "structure":
        # In the standard model, a user's state with a grade takes the frame's losses at that grade.
        frame = f"MATCH({quoted(curve_key(STANDARD, FRAME_CURVE))},library_keys,0)"
        by_grade = f'AND({case.flag("takes_design")},{case.method(component)}="curve",{cell["grade"]}>0)'
        formulas["range_row"] = f"IF({by_grade},{frame}+{cell['grade']}-1,{cell['row']})"
    page.text(row, 1, "", "label")
    _write(page, row, "row", _library_row(case, slot), case.ready)
    present = f'{cell["row"]}<>""'
    for key, formula in formulas.items():
        _write(page, row, key, formula, present)
        if key in ("label", "unfitted", "median", "log_std", "chance"):
            page.name(case.state(*slot, key), row, _COLUMN_OF[key])
    _write_loss_ranges(page, case, row, slot, present)


def _write_loss_ranges(page: Page, case: Case, row: int, slot: Slot, when: str) -> None:
    """Write a damage state's lowest and highest loss ratio in each component."""
    branch, state = slot
    range_row = at(row, _COLUMN_OF["range_row"])
    for end, left in (("lows", _LOWS), ("highs", _HIGHS)):
        for offset, component in enumerate(COMPONENTS):
            ratio = _loss_ratio(case, branch, component, f"INDEX(library_{end},{range_row},{offset + 1})")
            if branch == component == "foundation" and state > 1:
                ratio = f"IF({at(row - 1, _LOWS)}=1,1,{ratio})"  # worse than failure is failure
            page.formula(row, left + offset, ratio, _RATIO, when=when).alignment = page.SHRUNK


def _library_row(case: Case, slot: Slot) -> str:
    """Return the state's row in the list of curves, or a blank if the branch's curve has no such state."""
    component, state = slot
    key = case(f"{component}_key")
    rows = f"{component}_rows"
    if case.retrofitted:  # no other case can name a different curve
        rows = case(rows)
    own = f"IF(MAX({rows})>={state},built_in_rows+MATCH({state},{rows},0),{BLANK})"
    built_in = f"MATCH({key},library_keys,0)+{state - 1}"
    return first_of(
        [(f'{case.method(component)}="curve"', own), (f"COUNTIF(library_keys,{key})>={state}", built_in)]
    )


def _factor(case: Case, component: str) -> str:
    """Return the end of a formula that multiplies a branch's median by its factor, if it has one."""
    if component == "structure":
        return f"*{case('frame_factor')}"
    if component in ("equipment", "other"):
        return f'*IF({case.method(component)}="built_in",{case("equipment_factor")},1)'
    return ""


def _loss_ratio(case: Case, branch: str, component: str, ratio: str) -> str:
    """A branch damages its own component. The frame and the built-in equipment damage others too."""
    if branch == component:
        return ratio
    if branch == "structure":
        return f"IF({case(f'{component}_apart')},0,{ratio})"
    if (branch, component) == ("equipment", "other"):
        return f'IF(AND({case.method(branch)}="built_in",NOT({case("other_apart")})),{ratio},0)'
    return "0"


def _write_rank(page: Page, row: int, slot: Slot, first: int) -> None:
    """Number the other branches' damage states that are in use, so that they can be listed without gaps."""
    component, state = slot
    label = at(row, _COLUMN_OF["label"])
    rank = at(row - 1, _COLUMN_OF["rank"]) if row > first else "0"
    if state and component != "structure":
        rank += f'+IF({label}="",0,1)'
    _write(page, row, "rank", rank, "")
    if state:
        _write(page, row, "name", f'{component}_label&": "&{label}', f'{label}<>""')
