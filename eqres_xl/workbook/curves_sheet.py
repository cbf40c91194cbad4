"""Every curve that a branch can take, a row for each damage state: the loss models', and then the user's."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence

from eqres_xl.building.curves import Number, State, for_all
from eqres_xl.building.models import MODELS
from eqres_xl.spec import building_constants, curves
from eqres_xl.spec.component_columns import COMPONENTS
from eqres_xl.spec.constants import Constant
from eqres_xl.spec.graded_constants import GRADES
from eqres_xl.spec.text import Text
from eqres_xl.workbook import titles
from eqres_xl.workbook.content import Content
from eqres_xl.workbook.formulas import CURRENT, RETROFIT, TRIAL, any_of, by_key
from eqres_xl.workbook.page import FACTOR, FLAG, MOTION, PERCENT, Page, at
from eqres_xl.workbook.terms import Term, Terms

# The curves of a component with one damage state. Its median and ζ come from the input.
ONE_STATE, FAILING_FOUNDATION = "one state", "foundation"
LEAST_DOWNTIME = Text("Downtime, at least (days)", "営業停止日数の下限")
GRADE_NUMBER = Text("Grade, from 1 for cosmetic", "被災度の番号（ごく軽微が 1）")
_NOTE = Text(
    "Each loss model's curves, from the constants on the Assumptions sheet and before any factor on their "
    "medians. Your own curves follow them.",
    "「前提条件」シートの定数による各損失モデルの曲線（中央値に倍率を掛ける前）と、独自の曲線の一覧です。",
)
_COLUMNS = {"keys": 1, "labels": 2, "medians": 3, "log_stds": 4, "downtimes": 5, "days": 6, "grades": 7}
_LOWS = 8  # the first of a column for each component
_HIGHS = _LOWS + len(COMPONENTS)
_IN_USE = _HIGHS + len(COMPONENTS)
_FIRST_ROW = 5


def curve_key(model: str, curve: str) -> str:
    return f"{model} {curve}"


def write_curves(page: Page, content: Content) -> dict[Constant, str]:
    """List the curves. Return, for each constant that they read, when such a curve is in use."""
    page.start(titles.CURVES, _NOTE, [26, 16, *[11] * (_IN_USE - 2)], span=10)
    fields = (curves.CURVE, curves.STATE, curves.MEDIAN, curves.LOG_STD, curves.DOWNTIME_RATIO)
    ends = []
    for end in (curves.LOSS_LOW, curves.LOSS_HIGH):
        ends += [Text("{c}: {f}", "{c}の{f}").format(c=name, f=end.label) for name in COMPONENTS.values()]
    labels = [*(field.label for field in fields), LEAST_DOWNTIME, GRADE_NUMBER, *ends, Text("In use", "使用")]
    page.headers(_FIRST_ROW - 1, labels)
    page.repeat_header(_FIRST_ROW - 1)
    row = _FIRST_ROW
    use_flags = defaultdict(list)
    for key, states, constants in _built_in_curves():
        page.formula(row, _IN_USE, f"IF({_is_chosen(at(row, 1))},1,0)", FLAG, side="right")
        for constant in constants:
            use_flags[constant].append(page.ref(row, _IN_USE))
        for state in states:
            _write_state(page, row, key, state)
            row += 1
    page.text(3, 1, Text("Rows before your own", "独自の曲線の前の行数"), "label")
    page.number(3, 2, row - _FIRST_ROW)
    page.name("built_in_rows", 3, 2)
    for line in range(1, content.curve_rows + 1):
        _write_own_state(page, row, line)
        row += 1
    for name, column in _COLUMNS.items():
        page.name(f"library_{name}", _FIRST_ROW, column, row - _FIRST_ROW)
    for name, column in (("lows", _LOWS), ("highs", _HIGHS)):
        page.name(f"library_{name}", _FIRST_ROW, column, row - _FIRST_ROW, len(COMPONENTS))
    return {constant: f"SUM({','.join(cells)})>0" for constant, cells in use_flags.items()}


def _built_in_curves() -> Iterator[tuple[str, Sequence[State], set[Constant]]]:
    """Yield each curve's key, its states as formulas, and the constants that they read."""
    for model in MODELS.values():
        for name, make in model.curves.items():
            terms = Terms()
            yield curve_key(model.key, name), make(terms).states, terms.read
    damaged = State(building_constants.DAMAGED, 1.0, 1.0, for_all(1.0), for_all(1.0))
    yield ONE_STATE, [damaged], set()
    yield FAILING_FOUNDATION, [damaged._replace(downtime_ratio=1.0)], set()


def _is_chosen(key: str) -> str:
    """Return the condition that the building uses this curve: as it is, retrofitted, or in the Is search."""
    chosen = []
    for case in (CURRENT, RETROFIT, TRIAL):
        branches = (f"{case(f'{component}_key')}={key}" for component in ("structure", "equipment", "other"))
        chosen.append(f"AND({case.ready},{any_of(branches)})")
    return any_of(chosen)


def _write_state(page: Page, row: int, key: str, state: State) -> None:
    page.text(row, 1, key, "label")
    page.text(row, 2, state.label)
    grade_number = GRADES.index(state.grade) + 1 if state.grade else 0
    numbers: list[tuple[Number, str]] = [
        (state.median, MOTION),
        (state.log_std, FACTOR),
        (state.downtime_ratio, PERCENT),
        (state.closed_days, "0"),
        (grade_number, FLAG),
        *((ratio, PERCENT) for ratio in (*state.low, *state.high)),
    ]
    for column, (number, cell_format) in enumerate(numbers, 3):
        if isinstance(number, Term):
            page.formula(row, column, number.text, cell_format, when="ready")
        else:
            page.number(row, column, number, cell_format)


def _write_own_state(page: Page, row: int, line: int) -> None:
    def typed(key: str) -> str:
        return f"INDEX(curves_{key},{line})"

    grades = {grade: str(number) for number, grade in enumerate(GRADES, 1)}
    page.text(row, 1, Text("Your own, row {n}", "独自の曲線 {n}行目").format(n=line), "label")
    formulas = [
        (typed("state"), ""),
        (typed("median"), MOTION),
        (typed("log_std"), FACTOR),
        (f"N({typed('downtime_ratio')})", PERCENT),
        ("0", "0"),
        (by_key(typed("grade"), grades, "0"), FLAG),
    ]
    for end in ("low", "high"):  # a user's curve has the same range for every component
        formulas += [(typed(end), PERCENT)] * len(COMPONENTS)
    for column, (formula, cell_format) in enumerate(formulas, 2):
        page.formula(row, column, formula, cell_format)
