"""One case's table of damage states: each branch's curve, picked from the list of curves and scaled."""

from __future__ import annotations

from eqres_xl.building.models.standard import FRAME_CURVE
from eqres_xl.spec import building_constants as paper
from eqres_xl.spec import curves
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.graded_columns import STANDARD
from eqres_xl.spec.text import Text
from eqres_xl.workbook import figures
from eqres_xl.workbook import tree_formulas as tree
from eqres_xl.workbook.content import Content, Slot
from eqres_xl.workbook.curves_sheet import CLOSED_DAYS, GRADE_NUMBER, curve_key
from eqres_xl.workbook.formulas import BLANK, CURRENT, Case, const, first_of, or_else, quoted
from eqres_xl.workbook.page import CHANCE, DASH, FACTOR, MOTION, Page, at, block

_PARTS = len(COMPONENTS)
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
    "closed": (CLOSED_DAYS, f'0;;"{DASH}"'),
    "days": (Text("Days closed", "営業停止日数"), f'#,##0;;"{DASH}"'),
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
_HIGHS, _LEFT_WORKINGS = _LOWS + _PARTS, _LOWS + 2 * _PARTS + 1
_PLACES = {
    **{key: column for column, key in enumerate(_COLUMNS, 2)},
    **{key: column for column, key in enumerate(_WORKINGS, _LEFT_WORKINGS)},
}
FIRST_COLUMNS, SHOWN_COLUMNS = _LOWS - 1, _LEFT_WORKINGS - 2
WIDTHS = (16, 16, *[11.5] * (len(_COLUMNS) - 1), *[9.5] * (2 * _PARTS), 3, *[12] * len(_WORKINGS))
_NUMBERED = Text("State {n}", "状態{n}")
_SHORT_NAMES = {
    **COMPONENTS,
    "foundation": Text("Founda-tion", "基礎"),
    "equipment": Text("Equip-ment", "設備"),
}


def write_states(page: Page, content: Content, case: Case, top: int) -> int:
    """A row for each damage state that there is room for. Returns the row after the table."""
    title = Text("Damage states: {c} (medians in {u})", "被害状態（{c}、中央値は {u}）")
    page.section(top, title.format(c=case.label, u=figures.unit(content)), SHOWN_COLUMNS)
    for column, end in ((_LOWS, curves.LOSS_LOW), (_HIGHS, curves.LOSS_HIGH)):
        page.text(top + 1, column, end.label, "header", _PARTS)
        page.headers(top + 2, _SHORT_NAMES.values(), column, "optional")
    page.headers(top + 2, [Text("Branch", "分岐"), *(label for label, _ in _COLUMNS.values())])
    page.headers(top + 2, (label for label, _ in _WORKINGS.values()), _LEFT_WORKINGS, "optional")
    first = top + 3
    for row, slot in enumerate(content.slots, first):
        if slot[1]:
            _state(page, content, case, row, slot)
        else:
            _branch(page, content, case, row, slot[0])
        if case is CURRENT:
            _listing(page, row, slot, first)
    if case is CURRENT:
        for key in ("rank", "name", "base", "median", "log_std", "or_worse"):
            page.name(f"state_{key}s", first, _PLACES[key], len(content.slots))
        for key, column in (("lows", _LOWS), ("highs", _HIGHS)):
            page.name(f"state_{key}", first, column, len(content.slots), _PARTS)
    page.fold_columns(_LEFT_WORKINGS, _LEFT_WORKINGS + len(_WORKINGS) - 1)
    return row + 1


def _write(page: Page, row: int, key: str, formula: str, when: str, name: str = "") -> None:
    shown = (_COLUMNS | _WORKINGS)[key][1]
    page.formula(row, _PLACES[key], formula, shown, when=when, name=name).alignment = page.SHRUNK


def _branch(page: Page, content: Content, case: Case, row: int, component: str) -> None:
    """The row of no damage, with the names of the branch's columns, which begin there."""
    size = content.states[component] + 1
    for column in range(2, SHOWN_COLUMNS + 1):
        page.text(row, column, "")
    page.formula(row, 1, case(f"{component}_label"), style="label")
    _write(page, row, "label", page.say(paper.UNDAMAGED), case.ready, case.state(component, 0, "label"))
    chance = f"1-N({at(row + 1, _PLACES['or_worse'])})"
    _write(page, row, "chance", chance, case.ready, case.state(component, 0, "chance"))
    _write(page, row, "days", "0", case.ready)
    for column in range(_LOWS, _HIGHS + _PARTS):
        page.number(row, column, 0, _RATIO).alignment = page.SHRUNK
    for key in ("label", "log_std", "chance", "grade"):
        page.name(case(f"{component}_{key}s"), row, _PLACES[key], size)
    page.name(case(f"{component}_days"), row, _PLACES["days"], size)
    for key, column in (("lows", _LOWS), ("highs", _HIGHS)):
        page.name(case(f"{component}_{key}"), row, column, size, _PARTS)
    page.fade(block(row, 1, 1, SHOWN_COLUMNS), f'{at(row + 1, 2, "rc")}=""')


def _state(page: Page, content: Content, case: Case, row: int, slot: Slot) -> None:
    component, state = slot
    cell = {key: at(row, column) for key, column in _PLACES.items()}

    def listed(what: str) -> str:
        return f"INDEX(library_{what},{cell['row']})"

    base, log_std = listed("medians"), listed("log_stds")
    if state == 1 and component != "structure":
        single = f'{case.method(component)}="median"'
        own_median = or_else(case.typed(f"{component}_median"), const(paper.DEFAULT_MEDIANS[component]))
        own_log_std = or_else(f"read_{component}_log_std", const(paper.DEFAULT_LOG_STDS[component]))
        base, log_std = f"IF({single},{own_median},{base})", f"IF({single},{own_log_std},{log_std})"
    milder = at(row - 1, _PLACES["or_worse"]) if state > 1 else ""
    worse = f"-N({at(row + 1, _PLACES['or_worse'])})" if state < content.states[component] else ""
    period = "N(use_construction_days)"
    formulas = {
        "label": or_else(listed("labels"), page.say(_NUMBERED.format(n=state))),
        "base": base,
        "unfitted": cell["base"] + _factor(case, component),
        "median": f"{cell['unfitted']}*{case.fit}",
        "log_std": log_std,
        "or_worse": tree.exceedance("loss_motion", cell["median"], cell["log_std"], milder),
        "chance": cell["or_worse"] + worse,
        "downtime": listed("downtimes"),
        "closed": listed("days"),
        "days": f"MAX({cell['downtime']}*{period},MIN({cell['closed']},{period}))",
        "grade": listed("grades"),
        "range_row": cell["row"],
    }
    if component == "structure":
        frame = f"MATCH({quoted(curve_key(STANDARD, FRAME_CURVE))},library_keys,0)"
        by_grade = f'AND({case.flag("takes_design")},{case.method(component)}="curve",{cell["grade"]}>0)'
        formulas["range_row"] = f"IF({by_grade},{frame}+{cell['grade']}-1,{cell['row']})"
    page.text(row, 1, "", "label")
    _write(page, row, "row", _library_row(case, slot), case.ready)
    present = f'{cell["row"]}<>""'
    for key, formula in formulas.items():
        named = key in ("label", "unfitted", "median", "log_std", "chance")
        _write(page, row, key, formula, present, case.state(*slot, key) if named else "")
    for end, left in (("lows", _LOWS), ("highs", _HIGHS)):
        for part, key in enumerate(COMPONENTS):
            ratio = _ratio(case, component, key, f"INDEX(library_{end},{cell['range_row']},{part + 1})")
            if component == key == "foundation" and state > 1:
                ratio = f"IF({at(row - 1, _LOWS)}=1,1,{ratio})"  # worse than failure is failure
            page.formula(row, left + part, ratio, _RATIO, when=present).alignment = page.SHRUNK


def _library_row(case: Case, slot: Slot) -> str:
    """Blank where the branch's curve has no such state."""
    component, state = slot
    key, rows = (
        case(f"{component}_key"),
        case(f"{component}_rows") if case.retrofitted else f"{component}_rows",
    )
    own = f"IF(MAX({rows})>={state},built_in_rows+MATCH({state},{rows},0),{BLANK})"
    built_in = f"MATCH({key},library_keys,0)+{state - 1}"
    return first_of(
        [(f'{case.method(component)}="curve"', own), (f"COUNTIF(library_keys,{key})>={state}", built_in)]
    )


def _factor(case: Case, component: str) -> str:
    if component == "structure":
        return f"*{case('frame_factor')}"
    if component in ("equipment", "other"):
        return f'*IF({case.method(component)}="built_in",{case("equipment_factor")},1)'
    return ""


def _ratio(case: Case, branch: str, component: str, ratio: str) -> str:
    """A branch damages its own component. The frame and the built-in equipment damage others too."""
    if branch == component:
        return ratio
    if branch == "structure":
        return f"IF({case(f'{component}_apart')},0,{ratio})"
    if (branch, component) == ("equipment", "other"):
        return f'IF(AND({case.method(branch)}="built_in",NOT({case("other_apart")})),{ratio},0)'
    return "0"


def _listing(page: Page, row: int, slot: Slot, first: int) -> None:
    """Number the other branches' damage states that are in use, so that they can be listed without gaps."""
    component, state = slot
    before, label = at(row - 1, _PLACES["rank"]) if row > first else "0", at(row, _PLACES["label"])
    counted = f'+IF({label}="",0,1)' if state and component != "structure" else ""
    _write(page, row, "rank", before + counted, "")
    if state:
        _write(page, row, "name", f'{component}_label&": "&{label}', f'{label}<>""')
